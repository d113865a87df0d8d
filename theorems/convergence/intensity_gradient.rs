//! **(3-88) to (3-96).** The gradient of ξ = Σ (|Eₘ|² − |E|²)² is −4 Tᴴ diag(E)(|Eₘ|² − |E|²), and
//! its curvature near the minimum is 4 Tᴴ diag(E²) T̄.
//!
//! *Conditions.* The gradient is right. The curvature needs its Hermitian half too.
//!
//! *Why.* A change δE moves an intensity by 2 Re Ē δE, so near the minimum
//! ξ = Σ (2 Re Ē δE)² = 2 Σ |Ē δE|² + 2 Re Σ (Ē δE)². (3-96) is the second sum. Along the global
//! phase the two cancel, and alone it is negative.

use huygens::inverse::phaseless::{Magnitudes, intensity_functional};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.2b, (3-88) to (3-96)",
    setting: "Random operators",
    verdict: Verdict::Conditional,
    examine,
};

/// Central differences of a quartic err by the square of the step.
const STEP: f64 = 1e-4;

/// ξ at a step behind `sources`, at them and a step ahead, for the magnitudes of `truth`.
fn functional(
    operator: &Dense,
    truth: &[Complex],
    sources: &[Complex],
    along: &[Complex],
) -> Result<[f64; 3]> {
    let data = Magnitudes::of(&operator.apply(truth))?;
    let at = |step| intensity_functional(operator, &data, &moved(sources, step, along));
    Ok([at(-STEP)?.0, at(0.0)?.0, at(STEP)?.0])
}

fn error_of_gradient(
    operator: &Dense,
    truth: &[Complex],
    sources: &[Complex],
    along: &[Complex],
) -> Result<f64> {
    let (_, gradient) =
        intensity_functional(operator, &Magnitudes::of(&operator.apply(truth))?, sources)?;
    let [behind, _, ahead] = functional(operator, truth, sources, along)?;
    let slope = (ahead - behind) / (2.0 * STEP);
    Ok((dot(&gradient, along).re - slope).abs() / (norm(&gradient) * norm(along)))
}

/// Half the second derivative at the minimum.
struct Curvature {
    by_differences: f64,
    hermitian: f64,
    symmetric: f64,
}

fn curvature(operator: &Dense, sources: &[Complex], along: &[Complex]) -> Result<Curvature> {
    let [behind, here, ahead] = functional(operator, sources, sources, along)?;
    let (field, change) = (operator.apply(sources), operator.apply(along));
    let products: Vec<Complex> =
        field.iter().zip(change).map(|(e, change)| e.conj() * change).collect();
    Ok(Curvature {
        by_differences: (ahead - 2.0 * here + behind) / (2.0 * STEP * STEP),
        hermitian: 2.0 * norm(&products).powi(2),
        symmetric: 2.0 * products.iter().map(|product| product.powi(2).re).sum::<f64>(),
    })
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let (entries, four) = (|| vec(phasor(), 30 * 4), || vec(phasor(), 4));
    let (statement, case) =
        ("the gradient matches finite differences", (entries(), four(), four(), four()));
    evidence.holds(statement, 64, 1e-6, case, |(entries, truth, sources, along)| {
        error_of_gradient(&matrix(4, &entries)?, &truth, &sources, &along)
    });
    let (statement, case) = ("both halves together are the curvature", (entries(), four(), four()));
    evidence.holds(statement, 64, 1e-6, case, |(entries, sources, along)| {
        let found = curvature(&matrix(4, &entries)?, &sources, &along)?;
        Ok(((found.hermitian + found.symmetric) / found.by_differences - 1.0).abs())
    });

    let sources = [Complex::ONE, Complex::new(0.3, 0.5)];
    let global_phase = sources.map(|value| value * Complex::I);
    let found = curvature(&matrix(2, &chirp(20, 1.0))?, &sources, &global_phase)?;
    let miss = (found.symmetric - found.by_differences).abs() / found.hermitian;
    evidence.needs("the Hermitian half: the miss along the global phase", 0.5, miss);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
