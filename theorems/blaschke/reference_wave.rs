//! **(3-71) to (3-79).** A reference wave makes one modulus enough.
//!
//! *Conditions.* For zero shifting, the reference is stronger than the field everywhere. For a
//! hologram, it stands at least the antenna's length away.
//!
//! *Why.* By Rouché's theorem the sum has as many zeros on one side as a stronger reference has,
//! which is none, so (3-39) gives its phase. In a hologram the transform of the intensity holds the
//! sources, moved by the offset, beside their autocorrelation.

use huygens::blaschke::Zeros;
use huygens::inverse::reference_wave::{far_field, hologram, zero_shifting};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.1a, (3-71) to (3-79)",
    setting: "Scalar sources on a line",
    verdict: Verdict::Holds,
    examine,
};

const DIRECTIONS: usize = 2048;

/// The reference, a gap, and the antenna from `offset` on.
fn with_reference(reference: f64, offset: usize, antenna: &[Complex]) -> Vec<Complex> {
    [vec![reference.into()], vec![Complex::ZERO; offset - 1], antenna.to_vec()].concat()
}

/// The antenna's own field, and the antenna beside a reference `strength` times that field's peak.
fn beside_reference(antenna: &[Complex], strength: f64) -> Result<[Vec<Complex>; 2]> {
    let field = far_field(&with_reference(0.0, 1, antenna), DIRECTIONS)?;
    let both = with_reference(strength * worst(magnitudes(&field)), 1, antenna);
    Ok([field, both])
}

fn error_of_shifting(antenna: &[Complex], strength: f64) -> Result<f64> {
    let [field, both] = beside_reference(antenna, strength)?;
    let modulus = magnitudes(&far_field(&both, DIRECTIONS)?);
    Ok(relative_error(&zero_shifting(&modulus, both[0].re)?, &field))
}

fn error_of_hologram(antenna: &[Complex], offset: usize, reference: f64) -> Result<f64> {
    let modulus = magnitudes(&far_field(&with_reference(reference, offset, antenna), 64)?);
    Ok(relative_error(&hologram(&modulus, reference, offset..offset + antenna.len())?, antenna))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let antenna = || vec(phasor(), 2..8);
    let statement = "a strong reference leaves no zero outside the circle";
    evidence.always(statement, 32, (antenna(), 1.01..3.0), |(antenna, strength)| {
        let [_, both] = beside_reference(&antenna, strength)?;
        Ok(Zeros::of(&both)?.zeros().iter().all(|zero| zero.norm() < 1.0))
    });
    let statement = "and then the modulus gives the field";
    evidence.holds(statement, 32, 1e-9, (antenna(), 1.3..3.0), |(antenna, strength)| {
        error_of_shifting(&antenna, strength)
    });
    let statement = "an offset reference of any strength gives the image";
    evidence.holds(
        statement,
        32,
        1e-10,
        (antenna(), 0..8usize, 0.1..3.0),
        |(antenna, gap, reference)| error_of_hologram(&antenna, antenna.len() + gap, reference),
    );

    evidence.fails_if("the reference is weak", 0.1, error_of_shifting(&chirp(5, 1.0), 0.2)?);
    evidence.fails_if(
        "the reference is too close",
        0.1,
        error_of_hologram(&chirp(5, 1.0), 2, 1.0)?,
    );
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
