//! **(3-23), (3-25).** The conjugate gradient's gradients are orthogonal, and it ends in N steps.
//!
//! *Condition:* the operator is well conditioned. Otherwise rounding destroys the orthogonality, and
//! N steps are not enough.

use huygens::convergence::StopRule;
use huygens::inverse::with_phase::{conjugate_gradient, steepest_descent};

use crate::support::*;

pub const THESIS: &str = "§3.2.1.3b, (3-23), (3-25)";
const N: usize = 8;

fn line(pitch: f64) -> Result<Dense> {
    dense(&(0..N).map(|n| Dipole::electric(Vec3::X * (pitch * (n as f64 - 3.5)), Vec3::Z)).collect::<Vec<_>>(), &Points::sphere(9.0, 10.0)?.samples())
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = || (0.45..0.9, vec(phasor(), N));
    evidence.holds("N steps reach the sources", 24, 1e-8, case(), |(pitch, f)| {
        let operator = line(pitch)?;
        Ok(relative_error(&conjugate_gradient(&operator, &operator.apply(&f), &StopRule::exactly(N))?.coefficients, &f))
    });
    evidence.holds("the gradients are orthogonal", 16, 1e-8, case(), |(pitch, f)| {
        let operator = line(pitch)?;
        let gradient = |steps| {
            let found = conjugate_gradient(&operator, &operator.apply(&f), &StopRule::exactly(steps))?.coefficients;
            Ok(operator.adjoint(&operator.apply(&found.iter().zip(&f).map(|(a, b)| a - b).collect::<Vec<_>>())))
        };
        let all: Vec<Vec<Complex>> = (1..=4).map(gradient).collect::<Result<_>>()?;
        Ok(worst((0..4).flat_map(|i| (0..i).map(move |j| (i, j))).map(|(i, j)| dot(&all[i], &all[j]).norm() / (norm(&all[i]) * norm(&all[j])))))
    });
    let f: Vec<Complex> = (0..N).map(|n| Complex::cis((n * n) as f64)).collect();
    let (fair, crowded) = (line(0.45)?, line(0.05)?);
    evidence.fails_if("the directions are not conjugate", 1e-6, relative_error(&steepest_descent(&fair, &fair.apply(&f), &StopRule::exactly(N))?.coefficients, &f));
    evidence.needs("a well-conditioned operator", 0.1, relative_error(&conjugate_gradient(&crowded, &crowded.apply(&f), &StopRule::exactly(N))?.coefficients, &f));
    Ok(())
}
