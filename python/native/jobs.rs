//! The subcommands. Each takes the command's options as words, and returns its warnings with its result.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use huygens::cli::{RESULT_FILES, Request, write_sweep};
use huygens::formats::Output;
use huygens::inverse::{Draws, LinearProblem};
use huygens::{Complex, Frequency, Reconstructed, Reconstruction};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::bridge::{InputError, interruptible, packed, raised, unpacked};
use crate::scan::{Scan, blank, owned};
use crate::sources::Sources;

/// The name and the content of each file, in the order that they are written.
type Files = Vec<(String, Option<String>)>;

fn requested<T: Send + 'static>(
    py: Python<'_>,
    options: Vec<String>,
    work: impl FnOnce(&mut Request) -> huygens::Result<T> + Send + 'static,
) -> PyResult<(T, Vec<String>)> {
    interruptible(py, move |_| {
        let mut request = Request::new(options);
        Ok((work(&mut request)?, request.warnings().to_vec()))
    })
}

#[pyclass(frozen, module = "huygens._native")]
pub struct Job(Arc<Reconstruction>);

#[pymethods]
impl Job {
    #[staticmethod]
    fn of(py: Python<'_>, scans: Vec<Scan>, options: Vec<String>) -> PyResult<(Self, Vec<String>)> {
        requested(py, options, |request| Ok(Self(Arc::new(request.reconstruction(owned(scans))?))))
    }

    fn is_done_in(&self, py: Python<'_>, folder: PathBuf) -> bool {
        py.detach(|| self.0.is_done_in(folder))
    }

    fn solve(&self, py: Python<'_>) -> PyResult<Solved> {
        let job = Reconstruction::clone(&self.0);
        interruptible(py, move |interrupt| {
            Ok(Solved(Arc::new(job.observe(move |_| interrupt.check()).solve()?)))
        })
    }

    fn problem(&self, py: Python<'_>) -> PyResult<Problem> {
        let job = self.0.clone();
        interruptible(py, move |_| job.linear_problem().map(Problem))
    }
}

#[pyclass(frozen, module = "huygens._native")]
pub struct Solved(Arc<Reconstructed>);

#[pymethods]
impl Solved {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| self.0.to_json()).map_err(raised)
    }

    fn sources(&self) -> Sources {
        self.0.sources.clone().into()
    }

    fn files(&self, py: Python<'_>) -> PyResult<Files> {
        let result = self.0.clone();
        interruptible(py, move |_| {
            Ok(RESULT_FILES.map(String::from).into_iter().zip(result.files()?).collect())
        })
    }

    fn draws(&self, py: Python<'_>) -> PyResult<Option<Vec<u8>>> {
        let result = self.0.clone();
        interruptible(py, move |_| result.draws().map(Draws::to_npy).transpose())
    }

    #[staticmethod]
    fn names() -> [&'static str; 6] {
        RESULT_FILES
    }
}

#[pyclass(frozen, module = "huygens._native")]
pub struct Problem(LinearProblem);

#[pymethods]
impl Problem {
    fn shape(&self) -> (usize, usize) {
        (self.0.operator().rows(), self.0.operator().columns())
    }

    fn readings(&self, py: Python<'_>) -> Py<PyBytes> {
        packed(py, self.0.readings())
    }

    fn apply(&self, py: Python<'_>, vector: &[u8], is_adjoint: bool) -> PyResult<Py<PyBytes>> {
        let (operator, vector) = (self.0.operator(), unpacked::<Complex>(vector));
        if vector.len() != if is_adjoint { operator.rows() } else { operator.columns() } {
            return Err(InputError::new_err("the vector does not fit the operator"));
        }
        Ok(packed(
            py,
            &py.detach(|| {
                if is_adjoint { operator.adjoint(&vector) } else { operator.apply(&vector) }
            }),
        ))
    }

    fn sources(&self, currents: &[u8]) -> PyResult<Sources> {
        self.0.sources(&unpacked(currents)).map(Sources::from).map_err(raised)
    }
}

/// The files, and the outcome in a sentence.
#[pyfunction]
pub fn diagnose(
    py: Python<'_>,
    scans: Vec<Scan>,
    array: PathBuf,
    reference: Vec<Scan>,
    options: Vec<String>,
) -> PyResult<((Files, String), Vec<String>)> {
    requested(py, options, move |request| {
        let found = request.diagnosis(&array, owned(scans), owned(reference))?.solve()?;
        Ok((
            found.files()?.map(|(name, content)| (name.into(), Some(content))).into(),
            found.summary(),
        ))
    })
}

#[pyfunction]
pub fn predict(
    py: Python<'_>,
    model: Sources,
    at: Scan,
    options: Vec<String>,
    with_errors: bool,
) -> PyResult<(Scan, Vec<String>)> {
    let make = if with_errors { Request::simulate } else { Request::predict };
    requested(py, options, move |request| make(request, &model.0, at.0.points()).map(Scan::from))
}

#[pyfunction]
pub fn plan(py: Python<'_>, options: Vec<String>) -> PyResult<((Scan, String), Vec<String>)> {
    requested(py, options, |request| {
        let (points, text) = request.plan()?;
        // Points have no frequency of their own.
        Ok((blank(Frequency::from_hz(1e9), points)?, text))
    })
}

#[pyfunction]
pub fn save(
    py: Python<'_>,
    folder: PathBuf,
    files: Vec<(String, Option<PyBackedBytes>)>,
    inputs: Vec<PathBuf>,
) -> PyResult<()> {
    let write = || {
        let mut output = Output::protecting(inputs);
        files.into_iter().try_for_each(|(name, content)| match content {
            Some(bytes) => output.add(folder.join(name), &*bytes),
            None => output.supersede(folder.join(name)),
        })?;
        output.commit()
    };
    py.detach(write).map_err(raised)
}

#[pyfunction]
pub fn save_sweep(
    py: Python<'_>,
    top: PathBuf,
    folders: Vec<PathBuf>,
    inputs: Vec<PathBuf>,
) -> PyResult<()> {
    let mut output = Output::protecting(inputs);
    py.detach(|| write_sweep(&top, &folders, &mut output).and_then(|()| output.commit()))
        .map_err(raised)
}

#[pyfunction]
pub fn folder_of(hz: f64) -> String {
    huygens::formats::folder_of(Frequency::from_hz(hz))
}

#[pyfunction]
pub fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| huygens::cli::run(words))
}
