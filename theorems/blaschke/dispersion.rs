//! **(3-47).** The phase is the Hilbert transform of the log modulus, plus twice the angle to each
//! zero on the far side, plus a linear term and a constant.
//!
//! *Conditions.* Those zeros, and the position of the support, are known.
//!
//! *Why.* Dividing by a Blaschke factor for each such zero keeps the modulus and clears that side.
//! The logarithm is then analytic there, so its real part gives its imaginary part. The factors
//! and the shift of the support put back the rest.

use huygens::blaschke::{Zeros, dispersion_phase};
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.1, (3-47)",
    setting: "Scalar sources on a line",
    verdict: Verdict::Holds,
    examine,
};

/// The far field of the sources with these zeros, moved along by `delay` places.
fn field_of(zeros: &[Complex], delay: usize) -> Result<Vec<Complex>> {
    let sources = Zeros::new(Complex::ONE, zeros.to_vec())?.sequence();
    far_field(&[vec![Complex::ZERO; delay], sources].concat(), 512)
}

/// The error of the field that (3-47) makes of the modulus, when told these zeros and this delay.
fn error(field: &[Complex], outer_zeros: &[Complex], delay: usize) -> Result<f64> {
    let modulus = magnitudes(field);
    let phase = dispersion_phase(&modulus, outer_zeros, delay)?;
    let found = modulus.iter().zip(phase).map(|(&size, phase)| Complex::from_polar(size, phase));
    Ok(fitted_error(&found.collect::<Vec<_>>(), field))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = (vec(zero(0.2..0.85), 0..5), vec(zero(1.2..4.0), 0..5), 0..6usize);
    evidence.holds("the three terms give the phase", 64, 1e-9, case, |(inner, outer, delay)| {
        error(&field_of(&[inner, outer.clone()].concat(), delay)?, &outer, delay)
    });

    let outer = [Complex::new(1.0, 1.5)];
    evidence.fails_if("a zero is left out", 0.1, error(&field_of(&outer, 0)?, &[], 0)?);
    evidence.fails_if("the linear term is left out", 0.1, error(&field_of(&outer, 2)?, &outer, 0)?);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
