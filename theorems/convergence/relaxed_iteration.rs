//! **(3-27).** f ← f + λ(ℑ{f} − f) converges to the one solution for 0 < λ ≤ 1.
//!
//! *Conditions:* the constraints behind ℑ are convex, and λ is in range.

use huygens::convergence::{StopRule, relax};
use huygens::inverse::with_phase::relaxed_iteration;

use crate::support::*;

pub const THESIS: &str = "§3.2.1.3c, (3-27)";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = || (vec(phasor(), 40 * 5), vec(phasor(), 5), 0.2..=1.0);
    evidence.holds("it reaches the sources, and the residual never grows", 32, 1e-8, case(), |(entries, f, relaxation)| {
        let operator = matrix(5, &entries)?;
        let solution = relaxed_iteration(&operator, &operator.apply(&f), relaxation, &StopRule::new().tolerance(1e-11).max_iterations(5000))?;
        Ok(relative_error(&solution.coefficients, &f).max(solution.history.largest_rise()))
    });
    // Projecting on two lines at an angle α shrinks the error by cos²α, and relaxed, by 1 − λ sin²α.
    evidence.holds("the rate is that of the angle between the constraints", 32, 1e-9, (0.2..1.2f64, 0.2..=1.0), |(angle, relaxation)| {
        let project = |f: &[Complex]| (vec![(Complex::cis(angle) * (f[0] * Complex::cis(-angle)).re).re.into()], f[0].norm());
        let rate = relax(vec![Complex::ONE], relaxation, &StopRule::exactly(20), project)?.history.rate();
        Ok((rate.unwrap_or(f64::NAN) - (1.0 - relaxation * angle.sin().powi(2))).abs())
    });
    let identity = matrix(1, &[Complex::ONE])?;
    evidence.fails_if("λ is 2.5", 1.0, relaxed_iteration(&identity, &[Complex::ONE], 2.5, &StopRule::exactly(20))?.history.last());
    // The two points −1 and 2 are not convex; with Re f ≥ 0 the solution is 2, and 0 is a trap.
    let trapped = |f: &[Complex]| (vec![if f[0].re < 0.5 { 0.0 } else { 2.0 }.into()], (f[0] - 2.0).norm());
    evidence.fails_if("a constraint is not convex", 1.0, relax(vec![0.3.into()], 0.8, &StopRule::exactly(50), trapped)?.history.last());
    Ok(())
}
