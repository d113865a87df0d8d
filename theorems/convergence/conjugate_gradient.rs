//! **(3-23), (3-25).** The conjugate gradient's gradients are orthogonal, and after N steps its residual
//! is zero.
//!
//! *Conditions.* The dipoles are far enough apart for their fields to be independent (§3.2.1.1).
//!
//! *Why.* Step n minimises the residual over the span of the first n gradients, so the next
//! gradient is at right angles to them all, and N of them fill the space. Rounding brings old
//! directions back, the faster the larger the condition number.

use huygens::convergence::StopRule;
use huygens::inverse::with_phase::{conjugate_gradient, steepest_descent};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.2.1.3b, (3-23), (3-25)",
    setting: "Vector fields of a line, on a sphere",
    verdict: Verdict::Holds,
    examine,
};

const N: usize = 8;

fn line(pitch: f64) -> Result<Dense> {
    dense(&line_of_dipoles(N, pitch, Vec3::Z), &Points::sphere(9.0, 10.0)?.samples())
}

fn after(steps: usize, operator: &Dense, feeds: &[Complex]) -> Result<Vec<Complex>> {
    Ok(conjugate_gradient(operator, &operator.apply(feeds), &StopRule::exactly(steps))?
        .coefficients)
}

/// The largest cosine between two of the first four gradients.
fn largest_cosine(operator: &Dense, feeds: &[Complex]) -> Result<f64> {
    let (mut gradients, mut cosines) = (Vec::<Vec<Complex>>::new(), Vec::new());
    for steps in 1..=4 {
        let error = moved(&after(steps, operator, feeds)?, -1.0, feeds);
        let new = operator.adjoint(&operator.apply(&error));
        cosines
            .extend(gradients.iter().map(|old| dot(old, &new).norm() / (norm(old) * norm(&new))));
        gradients.push(new);
    }
    Ok(worst(cosines))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = || (0.45..0.9, vec(phasor(), N));
    evidence.holds("N steps leave no residual", 24, 1e-8, case(), |(pitch, feeds)| {
        let operator = line(pitch)?;
        Ok(relative_error(&operator.apply(&after(N, &operator, &feeds)?), &operator.apply(&feeds)))
    });
    evidence.holds("they reach the sources", 24, 1e-8, case(), |(pitch, feeds)| {
        Ok(relative_error(&after(N, &line(pitch)?, &feeds)?, &feeds))
    });
    evidence.holds("the gradients are orthogonal", 16, 1e-8, case(), |(pitch, feeds)| {
        largest_cosine(&line(pitch)?, &feeds)
    });

    let (feeds, fair) = (chirp(N, 1.0), line(0.45)?);
    let plain = steepest_descent(&fair, &fair.apply(&feeds), &StopRule::exactly(N))?.coefficients;
    evidence.fails_if("the directions are not conjugate", 1e-6, relative_error(&plain, &feeds));
    let crowded = relative_error(&after(N, &line(0.05)?, &feeds)?, &feeds);
    evidence.fails_if("the dipoles are λ/20 apart: the error of the sources", 0.1, crowded);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
