//! **(3-88) to (3-96).** The gradient of ξ is −4 Tᴴ diag(E)(|Eₘ|² − |E|²), and its curvature near the
//! minimum is 4 Tᴴ diag(E²) T̄.
//!
//! The gradient is right. *Condition:* the curvature also needs its Hermitian half. Whole, it gives
//! Σ (2 Re Ē δE)², which is zero along the global phase, where (3-96) alone is negative.

use huygens::inverse::phaseless::{Magnitudes, intensity_functional};

use crate::support::*;

pub const THESIS: &str = "§3.3.2.2b, (3-88) to (3-96)";
/// Central differences of a quartic err by the square of the step.
const STEP: f64 = 1e-4;

/// The first and second derivatives of ξ along a direction, by central differences.
fn differences(operator: &Dense, data: &Magnitudes, f: &[Complex], along: &[Complex]) -> Result<[f64; 2]> {
    let at = |t: f64| intensity_functional(operator, data, &f.iter().zip(along).map(|(f, d)| f + d * t).collect::<Vec<_>>()).map(|found| found.0);
    Ok([(at(STEP)? - at(-STEP)?) / (2.0 * STEP), (at(STEP)? - 2.0 * at(0.0)? + at(-STEP)?) / (STEP * STEP)])
}

/// Half the second derivative at the minimum, as the Hermitian and the complex-symmetric half.
fn halves(operator: &Dense, f: &[Complex], along: &[Complex]) -> [f64; 2] {
    let products: Vec<Complex> = operator.apply(f).iter().zip(operator.apply(along)).map(|(field, change)| field.conj() * change).collect();
    [2.0 * norm(&products).powi(2), 2.0 * products.iter().map(|product| (product * product).re).sum::<f64>()]
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = || (vec(phasor(), 30 * 4), vec(phasor(), 4), vec(phasor(), 4), vec(phasor(), 4));
    evidence.holds("the gradient matches finite differences", 64, 1e-6, case(), |(entries, truth, f, along)| {
        let operator = matrix(4, &entries)?;
        let data = Magnitudes::of(&operator.apply(&truth))?;
        let gradient = intensity_functional(&operator, &data, &f)?.1;
        Ok((dot(&gradient, &along).re - differences(&operator, &data, &f, &along)?[0]).abs() / (norm(&gradient) * norm(&along)))
    });
    evidence.holds("both halves together are the curvature", 64, 1e-6, case(), |(entries, f, _, along)| {
        let operator = matrix(4, &entries)?;
        let measured = differences(&operator, &Magnitudes::of(&operator.apply(&f))?, &f, &along)?[1] / 2.0;
        Ok((halves(&operator, &f, &along).iter().sum::<f64>() / measured - 1.0).abs())
    });
    let (operator, f) = (matrix(2, &(0..20).map(|i| Complex::cis(f64::from(i * i))).collect::<Vec<_>>())?, [Complex::ONE, Complex::new(0.3, 0.5)]);
    let along = f.map(|value| value * Complex::I);
    let (measured, [hermitian, symmetric]) = (differences(&operator, &Magnitudes::of(&operator.apply(&f))?, &f, &along)?[1] / 2.0, halves(&operator, &f, &along));
    evidence.needs("the Hermitian half", 0.5, (symmetric - measured).abs() / hermitian);
    Ok(())
}
