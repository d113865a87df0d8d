//! Patterns on the sphere of directions, and their exact resampling.
//!
//! A pattern is its θ and φ components on Gauss-Legendre rings. It is stored as its *spectrum*: on
//! each ring, the Fourier series in φ. Along θ the term m is a polynomial in cos θ, times sin θ if m
//! is even, so one real matrix for each parity takes it to other rings.

use std::f64::consts::TAU;
use std::ops::Range;

use faer::{Mat, MatMut, MatRef};

use crate::Complex;
use crate::geometry::Vec3;
use crate::numeric::fft::{self, Forward, Inverse, Plan};
use crate::numeric::quadrature::gauss_legendre;
use crate::numeric::simd::MAX_LANES;
use crate::numeric::{ZERO, dense};

/// The highest harmonic of a pattern from within kr = `size`, to about `digits` digits.
pub(super) fn bandwidth(size: f64, digits: f64) -> usize {
    (size + 1.8 * digits.powf(2.0 / 3.0) * size.cbrt()).ceil() as usize + 1
}

/// The least length from `at_least` that fills whole vectors and transforms quickly.
pub(super) fn ring_length(at_least: usize) -> usize {
    let is_smooth = |length: &usize| {
        [2, 3, 5, 7].iter().fold(*length, |mut rest, prime| {
            while rest % prime == 0 {
                rest /= prime;
            }
            rest
        }) == 1
    };
    (at_least.next_multiple_of(MAX_LANES)..).step_by(MAX_LANES).find(is_smooth).unwrap_or(at_least)
}

/// Rings of equally spaced directions. They are the same after any reflection in an axis.
pub(super) struct Grid {
    pub order: usize,
    /// cos θ and the weight of each ring.
    pub rings: Vec<(f64, f64)>,
    pub around: usize,
    plans: [Plan; 2],
}

impl Grid {
    pub fn new(order: usize) -> Self {
        Self::with_rings(order, gauss_legendre(order + 1), ring_length(2 * order + 1))
    }

    pub fn with_rings(order: usize, rings: Vec<(f64, f64)>, around: usize) -> Self {
        Self {
            order,
            rings,
            around,
            plans: [Forward, Inverse].map(|direction| fft::plan(around, direction)),
        }
    }

    /// r̂, θ̂ and φ̂ of every direction, ring after ring.
    pub fn frames(&self) -> Vec<[Vec3; 3]> {
        let ring = |&(cos, _): &(f64, f64)| {
            (0..self.around).map(move |i| {
                Vec3::spherical_frame(cos.acos(), TAU * i as f64 / self.around as f64)
            })
        };
        self.rings.iter().flat_map(ring).collect()
    }

    /// The length of one ring's spectrum, which is indexed by parity, component and m.
    pub fn row(&self) -> usize {
        4 * (self.order + 1)
    }

    pub fn spectrum_length(&self) -> usize {
        self.rings.len() * self.row()
    }

    /// Room for both components on one ring.
    pub fn ring(&self) -> Ring<'_> {
        let scratch =
            self.plans.iter().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0);
        Ring { grid: self, values: vec![ZERO; 2 * self.around], scratch: vec![ZERO; scratch] }
    }
}

pub(super) struct Ring<'a> {
    grid: &'a Grid,
    /// The θ component all the way round, and then the φ component.
    pub values: Vec<Complex>,
    scratch: Vec<Complex>,
}

impl Ring<'_> {
    /// Pairs each term of a row, which may be of a lower order than the grid's, with its bin.
    #[inline(always)]
    fn each_term(around: usize, row_length: usize, mut visit: impl FnMut(usize, usize)) {
        let width = row_length / 4;
        for (part, (parity, component)) in [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().enumerate()
        {
            // The terms run from m = parity − order in steps of two.
            let (order, start, base) = (width - 1, part * width, component * around);
            let negative = (order + 1 - parity) / 2;
            (0..negative).for_each(|j| visit(start + j, base + around - order + parity + 2 * j));
            (negative..width - parity)
                .for_each(|j| visit(start + j, base + parity + 2 * j - order));
        }
    }

    /// Sets the values from one ring's spectrum.
    pub fn synthesise(&mut self, row: &[Complex]) {
        self.values.fill(ZERO);
        Self::each_term(self.grid.around, row.len(), |term, bin| self.values[bin] = row[term]);
        self.grid.plans[1].process_with_scratch(&mut self.values, &mut self.scratch);
    }

    /// Writes the spectrum of the values, which are lost.
    pub fn analyse(&mut self, row: &mut [Complex]) {
        self.grid.plans[0].process_with_scratch(&mut self.values, &mut self.scratch);
        let (scale, length) = ((self.grid.around as f64).recip(), row.len());
        Self::each_term(self.grid.around, length, |term, bin| row[term] = self.values[bin] * scale);
        // The odd half has one term fewer.
        [row[length / 4 * 3 - 1], row[length - 1]] = [ZERO; 2];
    }
}

/// From the rings of one grid to those of another.
pub(super) struct Resampler {
    matrices: [Mat<f64>; 2],
    row: usize,
}

impl Resampler {
    pub fn new(from: &Grid, to: &Grid) -> Self {
        let sine = |cos: f64| (1.0 - cos * cos).sqrt();
        // Barycentric interpolation, whose weights are known for Gauss's nodes.
        let weights: Vec<f64> = from
            .rings
            .iter()
            .zip([1.0, -1.0].iter().cycle())
            .map(|(&(x, w), sign)| sign * sine(x) * w.sqrt())
            .collect();
        let term = |ring: usize, node: usize| {
            let gap = to.rings[ring].0 - from.rings[node].0;
            weights[node] / if gap == 0.0 { 1e-100 } else { gap }
        };
        let sums: Vec<f64> = (0..to.rings.len())
            .map(|ring| (0..weights.len()).map(|node| term(ring, node)).sum())
            .collect();
        let matrix = |parity: usize| {
            Mat::from_fn(to.rings.len(), weights.len(), |ring, node| {
                let even = (from.order + parity).is_multiple_of(2);
                term(ring, node) / sums[ring]
                    * if even { sine(to.rings[ring].0) / sine(from.rings[node].0) } else { 1.0 }
            })
        };
        Self { matrices: [0, 1].map(matrix), row: from.row() }
    }

    /// Writes a spectrum on some of the new rings.
    pub fn refine(&self, spectrum: &[Complex], rings: Range<usize>, fine: &mut [Complex]) {
        self.multiply(spectrum, fine, false, |matrix| matrix.subrows(rings.start, rings.len()));
    }

    /// Adds the transpose of [`refine`](Self::refine) to a spectrum.
    pub fn add_coarsened(&self, fine: &[Complex], rings: Range<usize>, spectrum: &mut [Complex]) {
        self.multiply(fine, spectrum, true, |matrix| {
            matrix.subrows(rings.start, rings.len()).transpose()
        });
    }

    fn multiply(
        &self,
        from: &[Complex],
        to: &mut [Complex],
        add: bool,
        part: impl Fn(MatRef<'_, f64>) -> MatRef<'_, f64>,
    ) {
        let (half, from, to) =
            (self.row, bytemuck::cast_slice(from), bytemuck::cast_slice_mut::<_, f64>(to));
        let rows = to.len() / (2 * half);
        let from = MatRef::from_row_major_slice(from, from.len() / (2 * half), 2 * half);
        let mut to = MatMut::from_row_major_slice_mut(to, rows, 2 * half);
        for (parity, matrix) in self.matrices.iter().enumerate() {
            dense::real_product(
                to.as_mut().subcols_mut(parity * half, half),
                add,
                part(matrix.as_ref()),
                from.subcols(parity * half, half),
            );
        }
    }
}
