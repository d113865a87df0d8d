//! The manipulating methods on a line of sources and its far field.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use crate::blaschke::minimum_phase;
use crate::convergence::{Solution, StopRule, relax};
use crate::error::ensure;
use crate::inverse::phaseless::{Magnitudes, quasi_gerchberg_saxton};
use crate::numeric::{add_scaled, fft, relative_error, scaled};
use crate::operator::{Dense, Operator};
use crate::{Complex, Result};

/// The far field of a line of sources at `samples` points.
///
/// # Errors
///
/// `Error::Input` if there are no samples, or fewer than sources. `Error::TooLarge` if there are
/// too many.
pub fn far_field(sources: &[Complex], samples: usize) -> Result<Vec<Complex>> {
    ensure!(
        samples >= sources.len().max(1),
        "the field needs at least as many samples as there are sources"
    );
    crate::scan::check_count(samples as f64)?;
    Ok(fft::spectrum(sources, samples))
}

fn check(modulus: &[f64], reference: f64) -> Result<()> {
    ensure!(
        !modulus.is_empty() && modulus.iter().all(|size| *size >= 0.0 && size.is_finite()),
        "the modulus must be finite and not negative"
    );
    ensure!(
        reference > 0.0 && reference.is_finite(),
        "the reference must have a positive amplitude"
    );
    Ok(())
}

/// The causal field with this real part: Im E = −𝓗{Re E}.
fn causal(real: &[f64]) -> Vec<Complex> {
    real.iter().zip(fft::hilbert(real)).map(|(&re, im)| Complex::new(re, -im)).collect()
}

/// The antenna's field from |A + E|, if it is weak beside the reference: (3-72) drops |E|².
///
/// # Errors
///
/// `Error::Input` if the modulus is empty, negative or not finite, or the reference is not
/// positive.
pub fn weak_reference(modulus: &[f64], reference: f64) -> Result<Vec<Complex>> {
    check(modulus, reference)?;
    Ok(causal(
        &modulus
            .iter()
            .map(|size| (size * size - reference * reference) / (2.0 * reference))
            .collect::<Vec<_>>(),
    ))
}

/// Misell's iteration (3-73) for a semi-weak field, which takes |E|² from the step before. The
/// coefficients of the solution are the field.
///
/// # Errors
///
/// As [`weak_reference`]. `Error::Solve` if the iteration diverges.
pub fn semi_weak_reference(modulus: &[f64], reference: f64, rule: &StopRule) -> Result<Solution> {
    relax(weak_reference(modulus, reference)?, 1.0, rule, |field| {
        let real = |(size, value): (&f64, &Complex)| {
            (size * size - reference * reference - value.norm_sqr()) / (2.0 * reference)
        };
        let next = causal(&modulus.iter().zip(field).map(real).collect::<Vec<_>>());
        let change = relative_error(field, &next);
        (next, change)
    })
}

/// Off-axis holography (3-76): the sources at the places `antenna`, from the transform of |A + E|².
/// They are exact if the antenna starts at least its own length from the reference.
///
/// # Errors
///
/// As [`weak_reference`]. `Error::Input` if `antenna` runs backward, or past half the samples.
pub fn hologram(modulus: &[f64], reference: f64, antenna: Range<usize>) -> Result<Vec<Complex>> {
    check(modulus, reference)?;
    ensure!(
        antenna.start <= antenna.end && antenna.end <= modulus.len() / 2,
        "the intensity needs twice as many samples as the antenna's far end"
    );
    let correlation =
        fft::sequence(&modulus.iter().map(|size| (size * size).into()).collect::<Vec<Complex>>());
    Ok(scaled(&correlation[antenna], reference.recip()))
}

/// Zero shifting (3-79): the antenna's field from |A + E|. It is exact if A exceeds |E| everywhere,
/// which moves every zero of A + E to one side.
///
/// # Errors
///
/// As [`weak_reference`]. `Error::Input` if the modulus has a zero.
pub fn zero_shifting(modulus: &[f64], reference: f64) -> Result<Vec<Complex>> {
    check(modulus, reference)?;
    Ok(minimum_phase(modulus)?.into_iter().map(|value| value - reference).collect())
}

/// The falling half of a sinc over `length` sources, with its first null at `null`, beyond them.
pub fn sinc_window(length: usize, null: f64) -> Vec<f64> {
    (0..length)
        .map(|n| PI * n as f64 / null)
        .map(|x| if x == 0.0 { 1.0 } else { x.sin() / x })
        .collect()
}

/// Apodisation (figure 3-10): the sources, up to a phase, from the modulus of the field that they
/// give through `window`. It is right only if the window moved every zero to one side, which the
/// modulus cannot show.
///
/// # Errors
///
/// `Error::Input` if the modulus or the window has a zero, or the window is the longer.
pub fn apodisation(modulus: &[f64], window: &[f64]) -> Result<Vec<Complex>> {
    ensure!(
        window.len() <= modulus.len() && window.iter().all(|weight| weight.is_normal()),
        "the window must be nowhere zero, and no longer than the modulus"
    );
    Ok(fft::sequence(&minimum_phase(modulus)?)
        .into_iter()
        .zip(window)
        .map(|(source, weight)| source / weight)
        .collect())
}

/// Sali's half-aperture masking: `length` sources from the moduli with the first half open, the
/// second half open, and both.
///
/// Each half is found from its support, starting from sources that rise towards the middle; the
/// third modulus sets the phase between them. It suits apertures that are strongest in the middle.
///
/// # Errors
///
/// `Error::Input` if `length` is under 2, or the moduli differ in length or have under twice that
/// many samples. `Error::TooLarge` if the transform is too large to store. `Error::Solve` if the
/// iteration diverges.
pub fn half_apertures(moduli: [&[f64]; 3], length: usize, rule: &StopRule) -> Result<Vec<Complex>> {
    let samples = moduli[2].len();
    ensure!(
        length >= 2 && length <= samples / 2,
        "the moduli need twice as many samples as there are sources"
    );
    let transform = Dense::from_fn(samples, length, |m, n| {
        Complex::cis(-TAU * (m * n) as f64 / samples as f64)
    })?;
    let half = |second: bool| {
        let support: Vec<bool> = (0..length).map(|n| (2 * n >= length) == second).collect();
        let rising = |n: usize| {
            Complex::from_polar(
                0.5f64.powf((n as f64 - (length as f64 - 1.0) / 2.0).abs()) * f64::from(support[n]),
                0.01 * (n * n) as f64,
            )
        };
        let data = Magnitudes::new(moduli[usize::from(second)].to_vec())?;
        Ok(quasi_gerchberg_saxton(
            &transform,
            &data,
            &support,
            &(0..length).map(rising).collect::<Vec<_>>(),
            rule,
        )?
        .coefficients)
    };
    let (first, second): (Vec<Complex>, Vec<Complex>) = (half(false)?, half(true)?);
    // |E₁ + c E₂|² − |E₁|² − |E₂|² is linear in c, and the halves do not overlap, so one sum gives it.
    let (a, b) = (transform.apply(&first), transform.apply(&second));
    let cross: Vec<Complex> = a.iter().zip(&b).map(|(a, b)| 2.0 * a * b.conj()).collect();
    let excess = (0..samples).map(|m| moduli[2][m].powi(2) - a[m].norm_sqr() - b[m].norm_sqr());
    let turn: Complex = cross.iter().zip(excess).map(|(cross, excess)| cross * excess).sum();
    let mut whole = first;
    add_scaled(&mut whole, Complex::cis(turn.arg()), &second);
    Ok(whole)
}
