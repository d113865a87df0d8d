//! A small system taken apart into its modes, for readings that leave none over to show the noise.
//!
//! Along the eigenvector k of A Aᴴ, the readings have the variance σ² (sₖ² + μ²). So the weakest
//! modes show the damping μ, although any readings can be fitted.

use crate::numeric::dense::{self, Matrix};
use crate::operator::{Dense, Operator};
use crate::{Complex, Result};

/// The dampings that are tried, in steps of 1 dB down from the strongest mode.
const DAMPINGS: i32 = 100;
/// The likelihood is flat below the weakest mode, so the most noise within this of its top is taken.
const AS_LIKELY: f64 = 1.0;

pub(super) struct Spectrum {
    /// The sₖ², falling.
    squares: Vec<f64>,
    modes: Matrix,
}

impl Spectrum {
    pub fn of(system: &dyn Operator) -> Result<Self> {
        let adjoint = Dense::of(system)?.0.adjoint().to_owned();
        let (squares, modes) = dense::hermitian_eigen(&dense::gram(adjoint.as_ref()))?;
        Ok(Self { squares: squares.into_iter().map(|square| square.max(0.0)).collect(), modes })
    }

    /// (A Aᴴ + μ²)⁻¹ y, whose image under Aᴴ is the likeliest currents.
    pub fn inverse(&self, data: &[Complex], damping: f64) -> Vec<Complex> {
        let mut parts = dense::apply_adjoint(self.modes.as_ref(), data);
        parts.iter_mut().zip(&self.squares).for_each(|(part, s)| *part /= s + damping * damping);
        dense::apply(self.modes.as_ref(), &parts)
    }

    /// The likeliest damping, and the variance of the noise that goes with it.
    pub fn noise(&self, data: &[Complex]) -> (f64, f64) {
        let (parts, count) = (dense::apply_adjoint(self.modes.as_ref(), data), data.len() as f64);
        let candidate = |step: i32| {
            let floor = self.squares[0] * 10f64.powf(-0.1 * f64::from(step));
            let shares = parts.iter().zip(&self.squares).map(|(y, s)| y.norm_sqr() / (s + floor));
            let prior = shares.sum::<f64>() / count;
            let volume: f64 = self.squares.iter().map(|s| (s + floor).ln()).sum();
            (-volume - count * prior.ln(), (floor.sqrt(), prior * floor))
        };
        let candidates: Vec<_> = (0..=DAMPINGS).map(candidate).collect();
        let best = candidates.iter().map(|tried| tried.0).fold(f64::MIN, f64::max);
        let first = candidates.iter().find(|tried| tried.0 >= best - AS_LIKELY);
        first.unwrap_or(&candidates[0]).1
    }
}
