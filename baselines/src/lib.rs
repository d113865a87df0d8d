//! The solvers that the benchmark of `huygens` compares: the library's named methods, and baselines from
//! the literature that it has no other use for. Each file is one method.

mod amplitude;
mod hio;
mod kornprobst;
mod local;
mod named;
mod phaselift;
mod wirtinger;

use huygens::Result;
use huygens::benchmark::{Phase, Solver};

/// `auto` and every other solver, each on the problems that it is meant for.
///
/// # Errors
///
/// None, unless a name here is malformed.
pub fn all() -> Result<Vec<Solver>> {
    let unless = |phase: Phase| move |own: &huygens::benchmark::Problem| own.phase() != phase;
    let mut solvers = vec![Solver::auto()];
    solvers.extend(named::with_phase()?);
    solvers.extend(named::without_phase()?);
    solvers.extend([
        Solver::new("hio", hio::attempt)?.only(unless(Phase::Measured)),
        Solver::new("wirtinger-flow", wirtinger::attempt)?.only(|own| own.phase() == Phase::Absent),
        Solver::new("reweighted-amplitude-flow", amplitude::attempt)?.only(unless(Phase::Measured)),
        Solver::new("phaselift", phaselift::attempt)?.once().only(phaselift::is_small),
        Solver::new("kornprobst", kornprobst::attempt)?
            .once()
            .only(|own| own.phase() == Phase::Groups),
    ]);
    Ok(solvers)
}
