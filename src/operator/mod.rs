//! The linear map **E** = T **f** from source coefficients to samples (2-92), and its adjoint.
//!
//! Entry (i, n) of T is what sample i reads of dipole n of the basis. A [`Planner`] picks the
//! fastest way to apply it; solvers see only the [`Operator`] trait.
//!
//! ```
//! use huygens::operator::{Planner, adjoint_mismatch};
//! use huygens::{Currents, Frequency, Points, Surface};
//!
//! let basis = Currents::Both.basis(&Surface::sphere(0.5).patches(0.4)?);
//! let samples = Points::sphere(3.0, 20.0)?.samples();
//! let operator = Planner::new(Frequency::from_wavelength(1.0)).plan(&basis, &samples)?;
//! assert_eq!((operator.rows(), operator.columns()), (samples.len(), basis.len()));
//! assert!(adjoint_mismatch(operator.as_ref(), 0) < 1e-13);
//! # Ok::<(), huygens::Error>(())
//! ```

mod combine;
mod cost;
mod dense;
mod direct;
mod multilevel;
mod next_reflection;
mod planar;
mod planar_far;
mod planar_layout;
mod planner;
mod ports;
mod predict;
mod reflected;
mod regridded;
mod surroundings;
pub(crate) mod waves;

pub use combine::Weighted;
pub(crate) use combine::{Beside, Counted, Rows, Scaled, Stack, Sum};
pub use dense::Dense;
pub(crate) use planar_far::PlanarPattern;
pub use planner::{OperatorKind, Planner};

use std::ops::Range;

use rayon::prelude::*;

use crate::error::ensure;
use crate::numeric::{ZERO, dot, norm, normalise, random};
use crate::{Complex, Result};

/// A linear map and its adjoint.
///
/// # Panics
///
/// As with a slice, a vector of the wrong length or a column past the last is a mistake in the program,
/// and may panic. [`checked_apply`](Self::checked_apply) and [`checked_adjoint`](Self::checked_adjoint)
/// take vectors of any length.
pub trait Operator: Send + Sync {
    /// The number of samples.
    fn rows(&self) -> usize;

    /// The number of unknowns.
    fn columns(&self) -> usize;

    /// T x.
    fn apply(&self, x: &[Complex]) -> Vec<Complex>;

    /// Tᴴ y.
    fn adjoint(&self, y: &[Complex]) -> Vec<Complex>;

    /// T x, for an x whose length is not known to be right.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless it has a value for each column.
    fn checked_apply(&self, x: &[Complex]) -> Result<Vec<Complex>> {
        let columns = self.columns();
        ensure!(x.len() == columns, "{columns} unknowns need as many values, not {}", x.len());
        Ok(self.apply(x))
    }

    /// Tᴴ y, for a y whose length is not known to be right.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless it has a value for each row.
    fn checked_adjoint(&self, y: &[Complex]) -> Result<Vec<Complex>> {
        let rows = self.rows();
        ensure!(y.len() == rows, "{rows} samples need as many values, not {}", y.len());
        Ok(self.adjoint(y))
    }

    /// The name of the algorithm, for reports.
    fn name(&self) -> String;

    /// T x for several x at once.
    fn apply_many(&self, xs: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        xs.par_iter().map(|x| self.apply(x)).collect()
    }

    /// Tᴴ y for several y at once.
    fn adjoint_many(&self, ys: &[Vec<Complex>]) -> Vec<Vec<Complex>> {
        ys.par_iter().map(|y| self.adjoint(y)).collect()
    }

    /// One column of T.
    fn column(&self, index: usize) -> Vec<Complex> {
        self.column_sum(index..index + 1)
    }

    /// The sum of some adjacent columns: the field of an element that is made of several dipoles.
    fn column_sum(&self, columns: Range<usize>) -> Vec<Complex> {
        let mut ones = vec![ZERO; self.columns()];
        ones[columns].fill(Complex::ONE);
        self.apply(&ones)
    }
}

/// How far ⟨y, T x⟩ is from ⟨Tᴴ y, x⟩ for seeded random vectors, relative to ‖y‖ ‖T x‖.
pub fn adjoint_mismatch(operator: &dyn Operator, seed: u64) -> f64 {
    let mut rng = random::stream(seed, 0);
    let (x, y) = (
        random::gaussian(&mut rng, operator.columns()),
        random::gaussian(&mut rng, operator.rows()),
    );
    let image = operator.apply(&x);
    (dot(&y, &image) - dot(&operator.adjoint(&y), &x)).norm() / (norm(&y) * norm(&image))
}

/// About the norm of each row, from the images of a few random vectors.
pub(crate) fn row_norms(operator: &dyn Operator) -> Vec<f64> {
    let probes = Vec::from_iter(
        (0..8).map(|draw| random::gaussian(&mut random::stream(0, draw), operator.columns())),
    );
    let images = operator.apply_many(&probes);
    (0..operator.rows())
        .map(|row| (images.iter().map(|image| image[row].norm_sqr()).sum::<f64>() / 8.0).sqrt())
        .collect()
}

/// The largest singular value, from below, by power iteration.
pub(crate) fn spectral_norm(operator: &dyn Operator) -> f64 {
    let mut x = random::gaussian(&mut random::stream(0, 0), operator.columns());
    let mut square = normalise(&mut x);
    for _ in 0..12 {
        x = operator.adjoint(&operator.apply(&x));
        square = normalise(&mut x);
    }
    square.sqrt()
}
