//! Fourier transforms on top of rustfft. None is normalised; forward is e^{−j…}.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rayon::prelude::*;
pub use rustfft::FftDirection::{self, Forward, Inverse};
use rustfft::{Fft, FftPlanner};

use crate::{Complex, ZERO};

pub type Plan<F = f64> = Arc<dyn Fft<F>>;

/// A transform from a planner that the whole process shares, so that twiddles are made once.
pub fn plan(length: usize, direction: FftDirection) -> Plan {
    static PLANNER: LazyLock<Mutex<FftPlanner<f64>>> = LazyLock::new(|| FftPlanner::new().into());
    PLANNER.lock().unwrap_or_else(PoisonError::into_inner).plan_fft(length, direction)
}

/// The same in single precision.
pub(crate) fn single_plan(length: usize, direction: FftDirection) -> Plan<f32> {
    static PLANNER: LazyLock<Mutex<FftPlanner<f32>>> = LazyLock::new(|| FftPlanner::new().into());
    PLANNER.lock().unwrap_or_else(PoisonError::into_inner).plan_fft(length, direction)
}

/// The least length of the form 2ᵃ 3ᵇ 5ᶜ with a ≥ 2 and c ≤ 1, which rustfft does fastest.
pub fn fast_length(at_least: usize) -> usize {
    let odd_parts = [1, 3, 9, 27, 81, 5, 15, 45];
    let lengths = odd_parts.map(|odd| odd * at_least.div_ceil(odd).next_power_of_two().max(4));
    lengths.into_iter().fold(usize::MAX, usize::min)
}

/// The least length from `at_least` that is a multiple of `step` and has no prime factor above 7.
pub fn smooth_length(at_least: usize, step: usize) -> usize {
    let is_smooth = |length: &usize| {
        [2, 3, 5, 7].iter().fold(*length, |mut rest, prime| {
            while rest % prime == 0 {
                rest /= prime;
            }
            rest
        }) == 1
    };
    (at_least.max(1).next_multiple_of(step)..).step_by(step).find(is_smooth).unwrap_or(at_least)
}

/// The signed frequency of a bin.
#[inline]
pub fn signed_bin(bin: usize, length: usize) -> isize {
    if 2 * bin < length { bin as isize } else { bin as isize - length as isize }
}

/// The bin of a signed frequency.
#[inline]
pub fn wrapped_bin(frequency: isize, length: usize) -> usize {
    frequency.rem_euclid(length as isize) as usize
}

/// Transforms every row of a row-major array, on all threads.
pub fn transform_rows(values: &mut [Complex], width: usize, direction: FftDirection) {
    let fft = plan(width, direction);
    let rows_per_task = (16_384 / width).max(1);
    values.par_chunks_mut(width * rows_per_task).for_each(|rows| fft.process(rows));
}

pub fn transposed(values: &[Complex], width: usize) -> Vec<Complex> {
    const TILE: usize = 8;
    let height = values.len() / width;
    let mut result = vec![ZERO; values.len()];
    result.par_chunks_mut(TILE * height).with_min_len(8).enumerate().for_each(|(tile, columns)| {
        for (y, row) in values.chunks_exact(width).enumerate() {
            for (x, value) in row[tile * TILE..].iter().take(TILE).enumerate() {
                columns[x * height + y] = *value;
            }
        }
    });
    result
}

/// The two-dimensional transform of a row-major array, left transposed.
pub fn transform_and_transpose(
    mut values: Vec<Complex>,
    width: usize,
    direction: FftDirection,
) -> Vec<Complex> {
    transform_rows(&mut values, width, direction);
    let mut columns = transposed(&values, width);
    transform_rows(&mut columns, values.len() / width, direction);
    columns
}

/// The Hilbert transform of one period of a real signal: it turns cos into sin.
pub fn hilbert(signal: &[f64]) -> Vec<f64> {
    let (length, mut planner) = (signal.len(), realfft::RealFftPlanner::new());
    let (mut samples, mut spectrum) = (signal.to_vec(), vec![ZERO; length / 2 + 1]);
    planner
        .plan_fft_forward(length)
        .process(&mut samples, &mut spectrum)
        .expect("the lengths match");
    for (bin, value) in spectrum.iter_mut().enumerate() {
        *value = if bin == 0 || 2 * bin == length {
            ZERO
        } else {
            Complex::new(value.im, -value.re) / length as f64
        };
    }
    planner
        .plan_fft_inverse(length)
        .process(&mut spectrum, &mut samples)
        .expect("the lengths match and the end bins are real");
    samples
}

/// The transform of a sequence padded with zeros, or folded, to `length`.
pub fn spectrum(sequence: &[Complex], length: usize) -> Vec<Complex> {
    let mut values = vec![ZERO; length];
    (0..length).cycle().zip(sequence).for_each(|(bin, value)| values[bin] += value);
    if length > 0 {
        plan(length, Forward).process(&mut values);
    }
    values
}

/// The inverse of [`spectrum`].
pub fn sequence(spectrum: &[Complex]) -> Vec<Complex> {
    let scale = (spectrum.len() as f64).recip();
    let mut values: Vec<Complex> = spectrum.iter().map(|value| value * scale).collect();
    plan(values.len(), Inverse).process(&mut values);
    values
}
