//! The benchmark, with solvers that are Python's functions.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use huygens::benchmark::{self, Answer, Budget, Problem, Setup, Solver, Suite};
use huygens::operator::Operator;
use huygens::{Complex, Error};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::bridge::{Interrupt, SolveError, interruptible, packed, raised, unpacked};
use crate::scan::Scan;

/// Its values, whether they are currents and not a field, and the solver's verdict.
type AnswerParts<'py> = (Bound<'py, PyBytes>, bool, Option<bool>);
/// The antenna, geometry, phase, seed and draw, and then the step, separation, noise and stretch.
type SetupParts = (String, String, String, u64, u32, [Option<f64>; 4]);

fn answer_of((values, are_currents, is_trusted): AnswerParts<'_>) -> Answer {
    let make = if are_currents { Answer::currents } else { Answer::field };
    is_trusted.into_iter().fold(make(unpacked(values.as_bytes())), Answer::trusted)
}

fn setup_of((antenna, geometry, phase, seed, draw, set): SetupParts) -> huygens::Result<Setup> {
    let setup = Setup::new(antenna, geometry.parse()?, phase.parse()?, seed).draw(draw);
    let each =
        [Setup::step, Setup::separation, Setup::noise_db, Setup::stretch].into_iter().zip(set);
    Ok(each.fold(setup, |setup, (set, value)| value.into_iter().fold(setup, set)))
}

fn product(
    py: Python<'_>,
    by: &dyn Operator,
    vector: &[u8],
    is_adjoint: bool,
) -> PyResult<Py<PyBytes>> {
    let vector: Vec<Complex> = unpacked(vector);
    let image = if is_adjoint { by.checked_adjoint(&vector) } else { by.checked_apply(&vector) };
    Ok(packed(py, &image.map_err(raised)?))
}

#[pyclass(frozen, module = "huygens._native")]
pub struct Modes(benchmark::Modes);

#[pymethods]
impl Modes {
    fn strengths(&self) -> Vec<f64> {
        self.0.strengths().to_vec()
    }

    fn apply(&self, py: Python<'_>, vector: &[u8], is_adjoint: bool) -> PyResult<Py<PyBytes>> {
        product(py, self.0.basis(), vector, is_adjoint)
    }
}

/// A problem of the benchmark.
#[pyclass(frozen, module = "huygens._native")]
pub struct Trial(Problem);

#[pymethods]
impl Trial {
    fn phase(&self) -> String {
        self.0.phase().to_string()
    }

    fn scans(&self) -> Vec<Scan> {
        self.0.scans().iter().cloned().map(Scan::from).collect()
    }

    fn shape(&self) -> (usize, usize) {
        (self.0.operator().rows(), self.0.operator().columns())
    }

    fn readings(&self, py: Python<'_>) -> Py<PyBytes> {
        packed(py, self.0.readings())
    }

    fn groups(&self) -> Vec<usize> {
        self.0.groups()
    }

    fn apply(&self, py: Python<'_>, vector: &[u8], is_adjoint: bool) -> PyResult<Py<PyBytes>> {
        product(py, self.0.operator(), vector, is_adjoint)
    }

    fn project(&self, py: Python<'_>, field: &[u8]) -> PyResult<Py<PyBytes>> {
        Ok(packed(py, &self.0.project(&unpacked(field)).map_err(raised)?))
    }

    fn misfit(&self, field: &[u8]) -> PyResult<f64> {
        self.0.misfit(&unpacked(field)).map_err(raised)
    }

    fn random_field(&self, py: Python<'_>, number: u64) -> Py<PyBytes> {
        packed(py, &self.0.random_field(number))
    }

    fn modes(&self, py: Python<'_>, cutoff: f64) -> PyResult<Modes> {
        py.detach(|| self.0.modes(cutoff)).map(Modes).map_err(raised)
    }

    fn spend(&self, products: u64) {
        self.0.spend(products);
    }
}

#[pyclass(frozen, module = "huygens._native")]
pub struct Case(Arc<benchmark::Case>);

#[pymethods]
impl Case {
    #[new]
    fn new(py: Python<'_>, setup: SetupParts) -> PyResult<Self> {
        interruptible(py, |_| Ok(Self(Arc::new(benchmark::Case::new(&setup_of(setup)?)?))))
    }

    fn problem(&self) -> Trial {
        Trial(self.0.problem())
    }

    fn score(&self, py: Python<'_>, answer: AnswerParts<'_>) -> PyResult<f64> {
        let (case, answer) = (self.0.clone(), answer_of(answer));
        interruptible(py, move |_| case.score(&answer))
    }

    fn limit_db(&self, py: Python<'_>) -> PyResult<f64> {
        let case = self.0.clone();
        interruptible(py, move |_| case.limit_db())
    }
}

/// The first exception of a solver that is not a `SolveError`. That is a bug, and no result.
type Fault = Arc<Mutex<Option<PyErr>>>;

fn solver_of(
    name: String,
    function: Py<PyAny>,
    fault: Fault,
    interrupt: Interrupt,
) -> huygens::Result<Solver> {
    Solver::new(name, move |problem, attempt| {
        interrupt.check();
        Python::attach(|py| {
            let answer = function.bind(py).call1((Trial(problem.clone()), attempt));
            answer.and_then(|own| own.extract()).map(answer_of).map_err(|error| {
                let message = error.value(py).to_string();
                if !error.is_instance_of::<SolveError>(py) {
                    fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                }
                Error::Solve(message)
            })
        })
    })
}

#[pyclass(frozen, module = "huygens._native")]
pub struct Results(benchmark::Results);

#[pymethods]
impl Results {
    /// Some functions, each with its name and whether it restarts, and some of ours, on one problem.
    #[staticmethod]
    fn run(
        py: Python<'_>,
        setup: SetupParts,
        own: Vec<(String, Py<PyAny>, bool)>,
        others: Vec<String>,
        budget: (f64, Option<u64>),
    ) -> PyResult<Self> {
        let fault = Fault::default();
        let seen = fault.clone();
        let results = interruptible(py, move |interrupt| {
            let mut solvers = Vec::new();
            for (name, function, restarts) in own {
                let solver = solver_of(name, function, seen.clone(), interrupt.clone())?;
                solvers.push(if restarts { solver } else { solver.once() });
            }
            let ours = huygens_baselines::all()?.into_iter();
            solvers.extend(ours.filter(|own| others.iter().any(|name| name == own.name())));
            let budget = budget.1.map_or(Budget::Seconds(budget.0), Budget::Products);
            Suite::of([setup_of(setup)?]).run(&solvers, budget)
        })?;
        let fault = fault.lock().unwrap_or_else(PoisonError::into_inner).take();
        fault.map_or(Ok(Self(results)), Err)
    }

    #[staticmethod]
    fn read(path: PathBuf) -> PyResult<Self> {
        benchmark::Results::read(path).map(Self).map_err(raised)
    }

    fn joined(&self, others: &Self) -> PyResult<Self> {
        self.0.clone().joined(others.0.clone()).map(Self).map_err(raised)
    }

    fn json(&self) -> String {
        self.0.to_json()
    }

    fn table(&self, phase: &str) -> PyResult<String> {
        Ok(self.0.table(phase.parse().map_err(raised)?))
    }

    fn write(&self, folder: PathBuf) -> PyResult<()> {
        self.0.write(folder).map_err(raised)
    }
}

#[pyfunction]
pub fn benchmark_solvers() -> PyResult<Vec<String>> {
    Ok(huygens_baselines::all().map_err(raised)?.iter().map(|own| own.name().into()).collect())
}

/// The antenna, geometry and phase of each problem.
#[pyfunction]
pub fn benchmark_suite(is_full: bool, seed: u64) -> Vec<(String, String, String)> {
    let suite = if is_full { Suite::full(seed) } else { Suite::quick(seed) };
    let parts =
        |own: &Setup| (own.antenna().into(), own.geometry().to_string(), own.phase().to_string());
    suite.setups().iter().map(parts).collect()
}
