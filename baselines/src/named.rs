//! The methods that `--method` names.

use huygens::benchmark::{Answer, Modes, Phase, Problem, Solver};
use huygens::convergence::StopRule;
use huygens::inverse::phaseless::{self, Descent, SuccessiveProjections};
use huygens::{Complex, Method, Reconstruction, Result, Trust};

use crate::local;

fn methods(needs_phase: bool) -> impl Iterator<Item = Method> {
    Method::ALL.iter().copied().filter(move |own| own.needs_phase() == Some(needs_phase))
}

/// Each as the command runs it. The transforms take the near scan alone.
pub fn with_phase() -> Result<Vec<Solver>> {
    let solver = |method: Method| {
        let is_planar = matches!(method, Method::Fourier | Method::Extension);
        let attempt = move |problem: &Problem, _| {
            let near = || Reconstruction::new([problem.scans()[0].clone()]);
            let job = match method {
                _ if is_planar && !problem.source().is_flat() => near(),
                Method::Modes if is_on_planes(problem) => near(),
                Method::Fourier | Method::Extension | Method::Modes => {
                    near().surface(problem.source().clone())
                }
                _ => problem.reconstruction(),
            };
            let found = job.method(method).error_bars(false).solve()?;
            Ok(Answer::sources(found.sources).trusted(found.trust == Trust::Ok))
        };
        let suits = move |own: &Problem| {
            let is_a_cut = own.source().area() == 0.0;
            own.phase() == Phase::Measured
                && (!is_planar || is_on_planes(own))
                && !(method == Method::Modes && is_a_cut)
        };
        Ok(Solver::new(method.name(), attempt)?.once().only(suits))
    };
    methods(true).map(solver).collect()
}

fn is_on_planes(problem: &Problem) -> bool {
    problem.scans()[0].points().plane_z().is_some()
}

/// Each on the shared modes. Those that can use the phase within groups take those problems too.
pub fn without_phase() -> Result<Vec<Solver>> {
    let solver = |method: Method| {
        let attempt = move |problem: &Problem, number| {
            local::attempt(problem, number, |modes, start, searches| {
                run(method, problem, modes, &start, searches)
            })
        };
        let takes_groups =
            matches!(method, Method::Raar | Method::AmplitudeFlow | Method::QuasiGerchbergSaxton);
        let suits = move |own: &Problem| {
            own.phase() == Phase::Absent || takes_groups && own.phase() == Phase::Groups
        };
        Ok(Solver::new(method.name(), attempt)?.only(suits))
    };
    methods(false).map(solver).collect()
}

fn run(
    method: Method,
    problem: &Problem,
    modes: &Modes,
    start: &[Complex],
    searches: bool,
) -> Result<Vec<Complex>> {
    let (basis, data) = (modes.basis(), problem.magnitudes());
    let up_to = |steps: usize| {
        StopRule::new().max_iterations(steps).stagnation(if searches { 2e-3 } else { 1e-4 })
    };
    let moca = |descent, steps| phaseless::moca(basis, data, descent, start, &up_to(steps));
    // Some store a copy of the modes, and each of their steps stands for this many products with it.
    let (solution, products) = match method {
        Method::Raar if !searches => return local::refine(problem, modes, start),
        Method::Raar => (phaseless::raar(basis, data, 0.0, start, &StopRule::exactly(400)), 0),
        Method::AmplitudeFlow => (phaseless::amplitude_flow(basis, data, start, &up_to(300)), 0),
        Method::GaussNewton => {
            (phaseless::gauss_newton(basis, data, start, &up_to(15)), start.len())
        }
        Method::Moca => (moca(Descent::LevenbergMarquardt, 15), start.len()),
        Method::MocaConjugateGradient => (moca(Descent::ConjugateGradient, 300), 0),
        Method::MocaSteepestDescent => (moca(Descent::Steepest, 300), 0),
        Method::QuasiGerchbergSaxton => {
            let inside = vec![true; start.len()];
            (phaseless::quasi_gerchberg_saxton(basis, data, &inside, start, &up_to(300)), 0)
        }
        // The modes hold the support already, which leaves nothing between MPS and its forerunners.
        _ => (SuccessiveProjections::new(basis, data).solve(start, &up_to(100)), 2),
    };
    let solution = solution?;
    problem.spend((products * solution.history.iterations()) as u64);
    Ok(solution.coefficients)
}
