//! Arithmetic that every layer shares. Public here: the error measures that the reports quote.

pub(crate) mod dense;
pub(crate) mod quadrature;
pub(crate) mod radial;
pub(crate) mod random;
pub(crate) mod thinning;

pub(crate) use huygens_kernels::{fft, float, simd, slices};

use crate::error::ensure;
use crate::{Complex, Result};

/// The imaginary unit.
pub(crate) const J: Complex = Complex::I;
pub(crate) const ZERO: Complex = Complex::ZERO;

/// An amplitude ratio in decibels, floored at −400 dB so that zero stays a number.
pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.max(1e-20).log10()
}

/// The amplitude ratio of a level in decibels.
pub fn from_decibels(level: f64) -> f64 {
    10f64.powf(level / 20.0)
}

/// The inner product `aᴴ b`. The shorter of the two goes on with zeros.
pub fn dot(a: &[Complex], b: &[Complex]) -> Complex {
    let length = a.len().min(b.len());
    slices::dot(&a[..length], &b[..length])
}

/// The Euclidean norm.
pub fn norm(a: &[Complex]) -> f64 {
    dot(a, a).re.sqrt()
}

/// `‖a − b‖ / ‖b‖`. The shorter of the two goes on with zeros, so what it lacks counts as error.
/// [`checked_relative_error`] refuses such a pair.
///
/// ```
/// use huygens::{Complex, numeric::{fitted_error, relative_error}};
/// let b = [Complex::ONE, Complex::I];
/// let a = b.map(|value| 2.0 * value);
/// assert_eq!(relative_error(&a, &b), 1.0);
/// assert!(fitted_error(&a, &b) < 1e-15);
/// ```
pub fn relative_error(a: &[Complex], b: &[Complex]) -> f64 {
    let mut errors = difference(a, b);
    let longer = if a.len() > b.len() { a } else { b };
    errors.extend_from_slice(&longer[errors.len()..]);
    norm(&errors) / norm(b)
}

/// The [`relative_error`] of two vectors that must be of one length.
///
/// # Errors
///
/// `Error::Input` if their lengths differ, or `b` is all zeros.
pub fn checked_relative_error(a: &[Complex], b: &[Complex]) -> Result<f64> {
    ensure!(a.len() == b.len(), "{} values cannot be compared with {}", a.len(), b.len());
    ensure!(norm(b) != 0.0, "the reference is all zeros, so no error can be relative to it");
    Ok(relative_error(a, b))
}

/// The constant `c` that minimises `‖c a − b‖`; zero if `a` is.
pub fn fit_constant(a: &[Complex], b: &[Complex]) -> Complex {
    let power = dot(a, a).re;
    if power > 0.0 { dot(a, b) / power } else { ZERO }
}

/// The [`relative_error`] left after one complex constant is fitted to `a`.
pub fn fitted_error(a: &[Complex], b: &[Complex]) -> f64 {
    relative_error(&scaled(a, fit_constant(a, b)), b)
}

/// The value below which `fraction` of the values lie; `None` if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, fraction: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let rank = (values.len().checked_sub(1)? as f64 * fraction.clamp(0.0, 1.0)).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// How far errors go together with those that follow: their greatest correlation over a few lags, so
/// that components may alternate. It is about zero for noise, and one for a smooth misfit.
pub(crate) fn smoothness<T: Copy + Into<Complex>>(errors: &[T]) -> f64 {
    let product = |lag: usize| {
        let pairs = errors.iter().zip(errors.iter().skip(lag));
        pairs.map(|(&a, &b)| (a.into().conj() * b.into()).re).sum::<f64>()
    };
    largest((1..=4).map(product)) / product(0).max(f64::MIN_POSITIVE)
}

pub(crate) fn difference(a: &[Complex], b: &[Complex]) -> Vec<Complex> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub(crate) fn scaled(a: &[Complex], factor: impl Into<Complex>) -> Vec<Complex> {
    let factor = factor.into();
    a.iter().map(|a| a * factor).collect()
}

/// `y += factor · x`.
pub(crate) fn add_scaled(y: &mut [Complex], factor: impl Into<Complex>, x: &[Complex]) {
    let length = y.len().min(x.len());
    slices::add_scaled(&mut y[..length], factor.into(), &x[..length]);
}

/// Scales to unit norm, unless all is zero, and returns the norm that it had.
pub(crate) fn normalise(a: &mut [Complex]) -> f64 {
    let length = norm(a);
    if length > 0.0 {
        let inverse = length.recip();
        a.iter_mut().for_each(|a| *a *= inverse);
    }
    length
}

/// The largest of values that are not negative; zero if there are none.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// The least and the greatest value.
pub(crate) fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let empty = (f64::INFINITY, f64::NEG_INFINITY);
    values.into_iter().fold(empty, |(low, high), v| (low.min(v), high.max(v)))
}

/// The index of the greatest value; zero if there are none.
pub(crate) fn index_of_largest(values: impl IntoIterator<Item = f64>) -> usize {
    let best = values.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(0, |(index, _)| index)
}

/// Part of a buffer that is kept for reuse, with any content. It starts on a cache line where it
/// can, so that no vector straddles two.
pub(crate) fn grown<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    const LINE: usize = 64;
    let spare = LINE / size_of::<T>();
    if buffer.len() < length + spare {
        buffer.resize(length + spare, T::default());
    }
    let start = (LINE - buffer.as_ptr().addr() % LINE) % LINE / size_of::<T>();
    &mut buffer[start..start + length]
}

pub(crate) fn select<T: Copy>(values: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| values[index]).collect()
}

/// The magnitude, without the cost of `hypot`'s guard against overflow.
#[inline]
pub(crate) fn modulus(value: Complex) -> f64 {
    value.norm_sqr().sqrt()
}

/// The value of this magnitude with the phase of `value`, or none if that is zero.
#[inline]
pub(crate) fn with_modulus(value: Complex, magnitude: f64) -> Complex {
    let size = modulus(value);
    if size > 0.0 { value * (magnitude / size) } else { magnitude.into() }
}
