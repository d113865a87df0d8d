//! **§3.3.2.2c.** Projecting a noisy |E|² on the span of the products Ψₙ Ψₘ* makes the noise worse.
//!
//! *Refuted* in the norm of the intensities: the true intensity lies in the span, and an orthogonal
//! projection never moves a point away from it.
//!
//! *Repaired:* it can be worse in the norm of the amplitudes. Noise that is proportional to the level
//! is spread from the beam into the nulls, where the square root magnifies it.

use huygens::inverse::reference_wave::far_field;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const THESIS: &str = "§3.3.2.2c, (3-100)";
const SAMPLES: usize = 128;

/// The error after projection over that before: of the intensities, and of the amplitudes.
fn change(sources: &[Complex], noise: &[f64]) -> Result<[f64; 2]> {
    // For a line of N sources the products are the harmonics from 1 − N to N − 1.
    let count = sources.len();
    let products = Dense::from_fn(SAMPLES, 2 * count - 1, |m, n| Complex::cis(TAU * m as f64 * (n as f64 + 1.0 - count as f64) / SAMPLES as f64))?;
    let truth: Vec<Complex> = far_field(sources, SAMPLES)?.iter().map(|value| value.norm_sqr().into()).collect();
    let noisy: Vec<Complex> = truth.iter().zip(noise).map(|(intensity, noise)| intensity * (1.0 + noise)).collect();
    let projected = FieldSpace::new(&products)?.project(&noisy);
    let roots = |intensities: &[Complex]| intensities.iter().map(|value| value.re.max(0.0).sqrt().into()).collect::<Vec<Complex>>();
    Ok([relative_error(&projected, &truth) / relative_error(&noisy, &truth), relative_error(&roots(&projected), &roots(&truth)) / relative_error(&roots(&noisy), &roots(&truth))])
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.holds("projection never raises the error of the intensities", 64, 1.0, (vec(phasor(), 2..12), vec(-0.1..0.1, SAMPLES)), |(f, noise)| Ok(change(&f, &noise)?[0]));
    let noise: Vec<f64> = (0..SAMPLES).map(|m| 0.1 * ((m * m) as f64).sin()).collect();
    let tapered: Vec<Complex> = (1..=12).map(|n| (PI * f64::from(n) / 13.0).sin().powi(2).into()).collect();
    let [intensities, amplitudes] = change(&tapered, &noise)?;
    evidence.refuted_by("a tapered line, whose error falls", 0.0, 1.0 - intensities);
    evidence.check("its amplitudes do get worse", 1.0, amplitudes.recip());
    Ok(())
}
