//! **The theorem of Hayes, Lim and Oppenheim.** The modulus fixes the sources, but for a phase and
//! a shift, and the logarithmic Hilbert transform (3-39) gives the phase.
//!
//! *Conditions.* All zeros are on one side of the unit circle.
//!
//! *Why.* The modulus fixes each zero up to its mirror image, and the condition picks one of the
//! two. The logarithm of the field is then analytic on the other side.

use huygens::blaschke::{Zeros, minimum_phase, spectral_factor};
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.6b; (3-39)",
    setting: "Scalar sources on a line",
    verdict: Verdict::Holds,
    examine,
};

/// Sources with these zeros and a real first element, and their far field.
fn sources_and_field(gain: f64, zeros: Vec<Complex>) -> Result<[Vec<Complex>; 2]> {
    let sources = Zeros::new(gain.into(), zeros)?.sequence();
    let field = far_field(&sources, 512)?;
    Ok([sources, field])
}

fn error_by_hilbert(gain: f64, zeros: Vec<Complex>) -> Result<f64> {
    let [_, field] = sources_and_field(gain, zeros)?;
    Ok(relative_error(&minimum_phase(&magnitudes(&field))?, &field))
}

fn error_by_factoring(gain: f64, zeros: Vec<Complex>) -> Result<f64> {
    let [sources, field] = sources_and_field(gain, zeros)?;
    Ok(relative_error(&spectral_factor(&magnitudes(&field), sources.len())?, &sources))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = || (0.1..10.0, vec(zero(0.3..0.85), 1..7));
    evidence.holds("the Hilbert transform gives the field", 64, 1e-7, case(), |(gain, zeros)| {
        error_by_hilbert(gain, zeros)
    });
    let statement = "the roots of the autocorrelation give the sources, at their true size";
    evidence.holds(statement, 64, 1e-7, case(), |(gain, zeros)| error_by_factoring(gain, zeros));

    let mixed = || vec![Complex::new(0.5, 0.2), Complex::new(0.0, 2.0)];
    evidence.fails_if("a zero is outside, for the transform", 0.1, error_by_hilbert(1.0, mixed())?);
    evidence.fails_if("a zero is outside, for the roots", 0.1, error_by_factoring(1.0, mixed())?);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
