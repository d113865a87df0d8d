//! **(3-71) to (3-80).** A reference wave makes one modulus enough.
//!
//! *Conditions:* for zero shifting, the reference is stronger than the field everywhere, which by
//! Rouché's theorem clears one side of zeros. For a hologram, it stands at least the antenna's
//! length away, which separates the image from the autocorrelation.

use huygens::blaschke::Zeros;
use huygens::inverse::reference_wave::{far_field, hologram, zero_shifting};

use crate::support::*;

pub const THESIS: &str = "§3.3.2.1a, (3-71) to (3-80)";

/// The reference, a gap, and the antenna from `offset` on.
fn with_reference(reference: f64, offset: usize, antenna: &[Complex]) -> Vec<Complex> {
    [vec![reference.into()], vec![Complex::ZERO; offset - 1], antenna.to_vec()].concat()
}

/// The error of zero shifting, and the largest zero, for a reference `strength` times the peak field.
fn shifted(antenna: &[Complex], strength: f64) -> Result<[f64; 2]> {
    let field = far_field(&with_reference(0.0, 1, antenna), 2048)?;
    let reference = strength * worst(magnitudes(&field));
    let total = with_reference(reference, 1, antenna);
    let error = relative_error(&zero_shifting(&magnitudes(&far_field(&total, 2048)?), reference)?, &field);
    Ok([error, worst(magnitudes(Zeros::of(&total)?.zeros()))])
}

fn imaged(antenna: &[Complex], offset: usize, reference: f64) -> Result<f64> {
    let modulus = magnitudes(&far_field(&with_reference(reference, offset, antenna), 64)?);
    Ok(relative_error(&hologram(&modulus, reference, offset..offset + antenna.len())?, antenna))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let antenna = || vec(phasor(), 2..8);
    evidence.holds("a strong reference leaves no zero outside", 32, 1.0, (antenna(), 1.01..3.0), |(f, strength)| Ok(shifted(&f, strength)?[1]));
    evidence.holds("and then the modulus gives the field", 32, 1e-9, (antenna(), 1.3..3.0), |(f, strength)| Ok(shifted(&f, strength)?[0]));
    evidence.holds("an offset reference of any strength gives the image", 32, 1e-10, (antenna(), 0..8usize, 0.1..3.0), |(f, extra, reference)| imaged(&f, f.len() + extra, reference));
    let f: Vec<Complex> = (0..5).map(|n| Complex::cis(f64::from(n * n))).collect();
    evidence.fails_if("the reference is weak", 0.1, shifted(&f, 0.2)?[0]);
    evidence.fails_if("the reference is too close", 0.1, imaged(&f, 2, 1.0)?);
    Ok(())
}
