//! **§3.3.2.2c.** Projecting a noisy |E|² on the span of the products Ψₙ Ψₘ* makes the field's
//! amplitudes worse, on average.
//!
//! *Conditions.* The noise is proportional to the level, and the pattern has low side lobes, as in
//! the thesis. The projection must also be without weights. With the π of (3-3) set by the noise, it helps.
//!
//! *Why.* The true intensity lies in the span, so the projection cannot raise the error of the
//! intensities. But it spreads the noise of the beam over the side lobes, where the square root
//! magnifies it.

use huygens::inverse::reference_wave::far_field;
use huygens::operator::Weighted;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.2c, (3-100)",
    setting: "Scalar patterns of lines",
    verdict: Verdict::Conditional,
    examine,
};

const DIRECTIONS: usize = 128;

/// The error after the projection over that before.
struct Ratios {
    intensities: f64,
    amplitudes: f64,
}

/// Each reading is weighed by its own intensity to the power of −`exponent`.
fn project(sources: &[Complex], noise: &[f64], exponent: i32) -> Result<Ratios> {
    // For a line of N sources the products are the harmonics from 1 − N to N − 1.
    let highest = sources.len() - 1;
    let products = Dense::from_fn(DIRECTIONS, 2 * highest + 1, |direction, column| {
        let harmonic = column as f64 - highest as f64;
        Complex::cis(TAU * harmonic * direction as f64 / DIRECTIONS as f64)
    })?;
    let field = far_field(sources, DIRECTIONS)?;
    let truth: Vec<Complex> = field.iter().map(|value| value.norm_sqr().into()).collect();
    let noisy: Vec<Complex> = truth.iter().zip(noise).map(|(value, e)| value * (1.0 + e)).collect();
    let floor = 1e-8 * worst(noisy.iter().map(|own| own.re));
    let weights = Vec::from_iter(noisy.iter().map(|own| own.re.max(floor).powi(-exponent)));
    let weighted = Weighted::new(&products, &weights)?;
    let projected =
        products.apply(&FieldSpace::new(&weighted)?.sources(&weighted.weigh(&noisy), 0.0));

    let roots = |values: &[Complex]| -> Vec<Complex> {
        values.iter().map(|value| value.re.max(0.0).sqrt().into()).collect()
    };
    let amplitude_error = |values: &[Complex]| distance(&roots(values), &roots(&truth));
    Ok(Ratios {
        intensities: distance(&projected, &truth) / distance(&noisy, &truth),
        amplitudes: amplitude_error(&projected) / amplitude_error(&noisy),
    })
}

/// A line with a cos² taper.
fn tapered(count: usize) -> Vec<Complex> {
    (1..=count).map(|n| (PI * n as f64 / (count + 1) as f64).sin().powi(2).into()).collect()
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let noise = || vec(-0.1..0.1, DIRECTIONS);
    // A single draw of the noise can be lucky.
    let statement = "the amplitudes get worse: the ratio of errors, before to after, over 16 draws";
    evidence.holds(statement, 16, 1.0, (8..24usize, vec(noise(), 16)), |(count, draws)| {
        let ratios = draws.iter().map(|noise| Ok(project(&tapered(count), noise, 0)?.amplitudes));
        Ok(draws.len() as f64 / ratios.sum::<Result<f64>>()?)
    });
    let statement = "the intensities never do: the ratio of their errors, after to before";
    evidence.holds(statement, 64, 1.0, (vec(phasor(), 2..12), noise()), |(sources, noise)| {
        Ok(project(&sources, &noise, 0)?.intensities)
    });

    let noise: Vec<f64> = chirp(DIRECTIONS, 1.0).iter().map(|value| 0.1 * value.im).collect();
    let gain = project(&complex(&[1.0, 0.2, 0.1, 0.1]), &noise, 0)?.amplitudes.recip();
    evidence.fails_if("the pattern has no low parts: the ratio, before to after", 1.0, gain);
    let gain = project(&tapered(12), &noise, 2)?.amplitudes.recip();
    evidence.needs("no weights: with them, the ratio of errors, before to after", 1.0, gain);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
