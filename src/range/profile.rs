//! The power of a sweep against delay, and the filter that keeps some of those delays.

use std::f64::consts::TAU;

use crate::Complex;
use crate::numeric::dense::{Matrix, adjoint_product, product, solve_lu};

/// Past this many frequencies, a plain window resolves well enough.
const MOST_REFINED: usize = 128;
const REFINEMENTS: usize = 40;
/// Keeps the covariance invertible where there is no noise.
const FLOOR: f64 = 1e-9;

/// A sweep as waves of random amplitude at many delays.
pub(super) struct Profile {
    /// Evenly over one period, in seconds.
    pub delays: Vec<f64>,
    pub powers: Vec<f64>,
    /// Row d is the conjugate of what delay d gives at each frequency.
    steering: Matrix,
}

impl Profile {
    /// The likeliest powers, given one row of `readings` for each sample and one column for each
    /// frequency. They resolve finer than a Fourier transform, and have no side lobes.
    pub fn new(hertz: &[f64], period: f64, readings: &Matrix) -> Self {
        let size = hertz.len();
        let count = if size > MOST_REFINED { 2 * size } else { 6 * size };
        let delays: Vec<f64> = (0..count).map(|step| period * step as f64 / count as f64).collect();
        let steering = Matrix::from_fn(count, size, |d, f| {
            Complex::cis(TAU * (hertz[f] - hertz[0]) * delays[d])
        });
        let gram = adjoint_product(readings.as_ref(), readings.as_ref());
        let seen = Matrix::from_fn(size, size, |a, b| gram[(b, a)] / readings.nrows() as f64);
        let waves = Matrix::from_fn(size, count, |f, d| steering[(d, f)].conj());
        let along = |a: &Matrix, b: &Matrix, d: usize| {
            crate::numeric::dot(a.col_as_slice(d), b.col_as_slice(d)).re.max(0.0)
        };

        let hann = |f: usize| (TAU * (f as f64 + 0.5) / (2 * size) as f64).sin().powi(2);
        let windowed = Matrix::from_fn(size, count, |f, d| waves[(f, d)] * hann(f));
        let through = product(seen.as_ref(), windowed.as_ref());
        let powers = (0..count)
            .map(|d| along(&windowed, &through, d) / (0.375 * (size * count) as f64))
            .collect();
        let mut profile = Self { delays, powers, steering };
        for _ in (0..REFINEMENTS).filter(|_| size <= MOST_REFINED) {
            let whitened = solve_lu(&profile.covariance(|_| true), &waves);
            let through = product(seen.as_ref(), whitened.as_ref());
            for (d, power) in profile.powers.iter_mut().enumerate() {
                *power *= (along(&whitened, &through, d)
                    / along(&waves, &whitened, d).max(f64::MIN_POSITIVE))
                .sqrt();
            }
        }
        profile
    }

    /// The covariance between frequencies of the waves that are kept, by their place among the delays.
    fn covariance(&self, keeps: impl Fn(usize) -> bool) -> Matrix {
        let (count, size) = self.steering.shape();
        let kept: Vec<f64> =
            (0..count).map(|d| if keeps(d) { self.powers[d] } else { 0.0 }).collect();
        let weighed = Matrix::from_fn(count, size, |d, f| self.steering[(d, f)] * kept[d]);
        let mut covariance = adjoint_product(self.steering.as_ref(), weighed.as_ref());
        (0..size).for_each(|f| covariance[(f, f)] *= 1.0 + FLOOR);
        covariance
    }

    /// The likeliest part of the readings that came at the delays kept: Wiener's filter.
    pub fn filter(&self, readings: &Matrix, keeps: impl Fn(usize) -> bool) -> Matrix {
        let filter = solve_lu(&self.covariance(|_| true), &self.covariance(keeps));
        let transposed =
            Matrix::from_fn(filter.nrows(), filter.ncols(), |a, b| filter[(a, b)].conj());
        product(readings.as_ref(), transposed.as_ref())
    }
}
