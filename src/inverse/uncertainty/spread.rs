//! The covariance of the far field's error, as it varies with direction.

use crate::geometry::{CVec3, Cells, Vec3};

/// E[e eᴴ] in Cartesian components, which have no seam at the poles: the diagonal, and then the real
/// and imaginary parts of xy, yz and zx.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Covariance([f64; 9]);

fn products(v: CVec3) -> [f64; 9] {
    let [xy, yz, zx] = [v.x * v.y.conj(), v.y * v.z.conj(), v.z * v.x.conj()];
    [v.x.norm_sqr(), v.y.norm_sqr(), v.z.norm_sqr(), xy.re, xy.im, yz.re, yz.im, zx.re, zx.im]
}

impl Covariance {
    /// Counts one error with this weight.
    pub fn add(&mut self, error: CVec3, weight: f64) {
        self.add_scaled(&Self(products(error)), weight);
    }

    fn add_scaled(&mut self, other: &Self, factor: f64) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, part)| *sum += factor * part);
    }

    /// The variance of the whole vector.
    pub fn total(&self) -> f64 {
        self.0[..3].iter().sum()
    }

    /// The variance of `axis` · e.
    pub fn of(&self, axis: CVec3) -> f64 {
        let terms = self.0.iter().zip(products(axis.conj())).enumerate();
        terms
            .map(|(index, (a, b))| if index < 3 { a * b } else { 2.0 * a * b })
            .sum::<f64>()
            .max(0.0)
    }
}

/// Covariances that a few draws gave in many directions, averaged over neighbouring ones.
#[derive(Clone)]
pub(super) struct Spread {
    cells: Cells,
    /// In each cell, the weighted sum of the covariances, and the sum of the weights.
    sums: Vec<(Covariance, f64)>,
}

impl Spread {
    pub fn new(cells: Cells, covariances: impl Iterator<Item = (Vec3, Covariance)>) -> Self {
        let mut sums = vec![(Covariance::default(), 0.0); cells.len()];
        for (direction, covariance) in covariances {
            cells.each(direction, |cell, share| {
                sums[cell].0.add_scaled(&covariance, share);
                sums[cell].1 += share;
            });
        }
        Self { cells, sums }
    }

    pub fn at(&self, direction: Vec3) -> Covariance {
        let (mut sum, mut weight) = (Covariance::default(), 0.0);
        self.cells.each(direction, |cell, share| {
            sum.add_scaled(&self.sums[cell].0, share);
            weight += share * self.sums[cell].1;
        });
        Covariance(sum.0.map(|part| if weight > 0.0 { part / weight } else { 0.0 }))
    }
}

impl std::fmt::Debug for Spread {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Spread({} cells)", self.sums.len())
    }
}
