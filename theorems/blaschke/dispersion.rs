//! **(3-47).** The phase is the Hilbert transform of the log modulus, plus twice the angle to each
//! zero on the far side, plus a linear term and a constant.
//!
//! *Condition:* those zeros and the position of the support are known.

use huygens::blaschke::{Zeros, dispersion_phase};
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const THESIS: &str = "§3.3.1.1, (3-47)";

fn error(zeros: Vec<Complex>, delay: usize, told_zeros: &[Complex], told_delay: usize) -> Result<f64> {
    let field = far_field(&[vec![Complex::ZERO; delay], Zeros::new(Complex::ONE, zeros)?.sequence()].concat(), 512)?;
    let phase = dispersion_phase(&magnitudes(&field), told_zeros, told_delay)?;
    Ok(fitted_error(&field.iter().zip(phase).map(|(value, phase)| Complex::from_polar(value.norm(), phase)).collect::<Vec<_>>(), &field))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.holds("the three terms give the phase", 64, 1e-9, (vec(zero(0.2..0.85), 0..5), vec(zero(1.2..4.0), 0..5), 0..6usize), |(inner, outer, delay)| {
        error([inner, outer.clone()].concat(), delay, &outer, delay)
    });
    let outer = [Complex::new(1.0, 1.5)];
    evidence.fails_if("a zero is left out", 0.1, error(outer.to_vec(), 0, &[], 0)?);
    evidence.fails_if("the linear term is left out", 0.1, error(outer.to_vec(), 2, &outer, 0)?);
    Ok(())
}
