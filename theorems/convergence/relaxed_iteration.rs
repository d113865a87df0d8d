//! **(3-27).** f ← f + λ(ℑ{f} − f) converges to the one solution for 0 < λ ≤ 1.
//!
//! *Conditions.* The constraints behind ℑ are convex, and λ is in range.
//!
//! *Why.* A projection on a convex set brings no two points farther apart, and nor does its mean
//! with the identity. For two lines at an angle α, each step shrinks the error by 1 − λ sin²α.

use huygens::convergence::{Solution, StopReason, StopRule, relax};
use huygens::inverse::with_phase::relaxed_iteration;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.2.1.3c, (3-27)",
    setting: "Random operators, and two lines",
    verdict: Verdict::Holds,
    examine,
};

/// Projects in turn on the real axis and on a line at `angle` to it, from 1. They meet at 0.
fn between_lines(angle: f64, relaxation: f64, rule: &StopRule) -> Result<Solution> {
    let along = Complex::cis(angle);
    relax(vec![Complex::ONE], relaxation, rule, |point| {
        let on_line = along * (point[0] * along.conj()).re;
        (vec![on_line.re.into()], point[0].norm())
    })
}

fn rate(angle: f64, relaxation: f64) -> f64 {
    1.0 - relaxation * angle.sin().powi(2)
}

/// Whether each rule stops at the step that the rate foretells, and says why.
fn stops_on_time(angle: f64, relaxation: f64) -> Result<bool> {
    let steps_to = |level: f64| 1 + (level.ln() / rate(angle, relaxation).ln()).ceil() as usize;
    let patient = || StopRule::new().max_iterations(10_000);
    let rules = [
        (patient().tolerance(1e-4), StopReason::Converged, steps_to(1e-4)),
        (patient().noise(0.01), StopReason::NoiseLevel, steps_to(0.01)),
        (StopRule::exactly(5), StopReason::IterationLimit, 5),
        // Ten steps never gain all that there is.
        (patient().tolerance(0.0).stagnation(1.0), StopReason::Stagnated, 11),
    ];
    for (rule, reason, steps) in rules {
        let solution = between_lines(angle, relaxation, &rule)?;
        if (solution.stop_reason, solution.history.iterations()) != (reason, steps) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = (vec(phasor(), 40 * 5), vec(phasor(), 5), 0.2..=1.0);
    let statement = "it reaches the sources, and the residual never grows";
    evidence.holds(statement, 32, 1e-8, case, |(entries, sources, relaxation)| {
        let (operator, rule) =
            (matrix(5, &entries)?, StopRule::new().tolerance(1e-11).max_iterations(5000));
        let solution = relaxed_iteration(&operator, &operator.apply(&sources), relaxation, &rule)?;
        Ok(relative_error(&solution.coefficients, &sources).max(solution.history.largest_rise()))
    });
    let lines = || (0.2..1.2f64, 0.2..=1.0);
    evidence.holds("the rate is 1 − λ sin²α", 32, 1e-9, lines(), |(angle, relaxation)| {
        let history = between_lines(angle, relaxation, &StopRule::exactly(20))?.history;
        Ok((history.rate().unwrap_or(f64::NAN) - rate(angle, relaxation)).abs())
    });
    evidence.always(
        "the stop rules end it when that rate says",
        16,
        lines(),
        |(angle, relaxation)| stops_on_time(angle, relaxation),
    );

    let identity = matrix(1, &[Complex::ONE])?;
    let overshot = relaxed_iteration(&identity, &[Complex::ONE], 2.5, &StopRule::exactly(20))?;
    evidence.fails_if("λ is 2.5: the rise of the residual", 1.0, overshot.history.largest_rise());
    // The two points −1 and 2 are not convex. With Re f ≥ 0 the solution is 2, and 0 is a trap.
    let nearest =
        |f: &[Complex]| (complex(&[if f[0].re < 0.5 { 0.0 } else { 2.0 }]), (f[0] - 2.0).norm());
    let trapped = relax(vec![0.3.into()], 0.8, &StopRule::exactly(50), nearest)?;
    evidence.fails_if("a constraint is not convex", 1.0, trapped.history.last());
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
