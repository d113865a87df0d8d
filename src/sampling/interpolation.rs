//! Band-limited interpolation (§2.4.2).

use std::f64::consts::{PI, TAU};

use crate::Complex;
use crate::numeric::fft;

/// The sampling series (2-81) at `position`, counted in steps from the first sample.
///
/// With `oversampling` above 1 the spare band pays for a Gaussian window, and the error of ending
/// the series falls exponentially with the distance to its nearer end.
///
/// ```
/// use huygens::{Complex, sampling::interpolate};
/// let wave = |x: f64| Complex::cis(2.0 * x);
/// let samples: Vec<Complex> = (0..101).map(|i| wave(f64::from(i))).collect();
/// assert!((interpolate(&samples, 50.3, 1.5) - wave(50.3)).norm() < 1e-10);
/// ```
pub fn interpolate(samples: &[Complex], position: f64, oversampling: f64) -> Complex {
    let room = position.min(samples.len() as f64 - 1.0 - position).max(1.0);
    let narrowing = PI * (1.0 - oversampling.recip()).max(0.0) / (2.0 * room);
    let weight = |offset: f64| {
        if offset == 0.0 {
            1.0
        } else {
            (PI * offset).sin() / (PI * offset) * (-narrowing * offset * offset).exp()
        }
    };
    samples.iter().enumerate().map(|(index, sample)| sample * weight(position - index as f64)).sum()
}

/// The trigonometric series through samples that are evenly spread round a circle, at `angle`
/// radians from the first.
pub fn interpolate_periodic(samples: &[Complex], angle: f64) -> Complex {
    let count = samples.len();
    let term = |(bin, amount): (usize, Complex)| {
        let turn = fft::signed_bin(bin, count) as f64 * (angle % TAU);
        amount * if 2 * bin == count { turn.cos().into() } else { Complex::cis(turn) }
            / count as f64
    };
    fft::spectrum(samples, count).into_iter().enumerate().map(term).sum()
}
