//! **The theorem of Hayes, Lim and Oppenheim.** The modulus fixes the sources, but for a phase and a
//! shift, and the logarithmic Hilbert transform (3-39) gives the phase.
//!
//! *Condition:* all zeros are on one side of the unit circle.

use huygens::blaschke::{Zeros, minimum_phase, spectral_factor};
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const THESIS: &str = "§3.3.1.6b; (3-39)";

/// The errors of two independent routes: the Hilbert transform, and the roots of the autocorrelation.
fn errors(zeros: Vec<Complex>) -> Result<[f64; 2]> {
    let sources = Zeros::new(Complex::I, zeros)?.sequence();
    let field = far_field(&sources, 512)?;
    let modulus = magnitudes(&field);
    Ok([fitted_error(&minimum_phase(&modulus)?, &field), fitted_error(&spectral_factor(&modulus, sources.len())?, &sources)])
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.holds("the modulus gives the sources", 64, 1e-7, vec(zero(0.3..0.85), 1..7), |zeros| Ok(worst(errors(zeros)?)));
    // Double zeros on the circle are found to the square root of the precision, before they are paired.
    let uniform = [Complex::ONE; 6];
    evidence.check("factorisation copes with nulls", 1e-6, fitted_error(&spectral_factor(&magnitudes(&far_field(&uniform, 11)?), 6)?, &uniform));
    for error in errors(vec![Complex::new(0.5, 0.2), Complex::new(0.0, 2.0)])? {
        evidence.fails_if("one zero is outside", 0.1, error);
    }
    Ok(())
}
