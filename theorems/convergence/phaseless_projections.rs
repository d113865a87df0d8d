//! **§3.3.2.2.** Successive projections on two magnitudes reach the one solution.
//!
//! *Refuted.* The fields of a given modulus are not a convex set, so the theorem of global
//! convergence does not apply: the iteration stalls on fixed points far from the solution.
//!
//! *Repaired:* the error never grows, and restarted reflections do reach the solution.

use huygens::convergence::StopRule;
use huygens::inverse::phaseless::{Magnitudes, SuccessiveProjections};

use crate::support::*;

pub const THESIS: &str = "§3.3.2.2";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let basis: Vec<Dipole> = (0..12).map(|n| Dipole::electric(Vec3::X * (0.7 * (f64::from(n) - 5.5)), Vec3::Y)).collect();
    let arc = |radius: f64| (-44..=44).map(move |i| Sample::electric(Vec3::spherical_frame(f64::from(2 * i).to_radians(), 0.0)[0] * radius, Vec3::Y));
    let operator = dense(&basis, &arc(8.0).chain(arc(16.0)).collect::<Vec<_>>())?;
    let run = |f: &[Complex], start: &[Complex], steps| SuccessiveProjections::new(&operator, &Magnitudes::of(&operator.apply(f))?).solve(start, &StopRule::exactly(steps));

    evidence.holds("the error never grows", 32, 1e-12, (vec(phasor(), 12), vec(phasor(), 12)), |(f, start)| Ok(run(&f, &start, 100)?.history.largest_rise().max(0.0)));
    let f: Vec<Complex> = (0..12).map(|n| Complex::cis(f64::from(n * n))).collect();
    let stalled = run(&f, &[Complex::ONE; 12], 5000)?.coefficients;
    evidence.refuted_by("a fixed point that is not the solution", relative_error(&run(&f, &stalled, 2)?.coefficients, &stalled), fitted_error(&stalled, &f));
    generically_unique(evidence, &operator);
    Ok(())
}
