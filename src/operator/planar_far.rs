//! The far field of a planar grid by FFT (2-95), in any directions.
//!
//! The grid's spectrum is computed twice as finely as it needs, and interpolated with the
//! "exponential of semicircle" window of Barnett, Magland and af Klinteberg.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::ports::{EMPTY, Kernel, Pair, Ports, Toward};
use crate::Complex;
use crate::geometry::{Axis, Lattice, Vec3};
use crate::numeric::ZERO;
use crate::numeric::fft::{self, Inverse};
use crate::numeric::quadrature::gauss_legendre;

/// The interpolation along one axis.
struct Interpolation {
    length: usize,
    width: usize,
    /// For each source point, its bin and the inverse of the window's transform there.
    sources: Vec<(usize, f64)>,
    /// For each direction, the first bin that it reads.
    firsts: Vec<usize>,
    /// For each direction, `width` weights.
    weights: Vec<f64>,
}

impl Interpolation {
    /// `wavenumbers` are the components of k r̂ along the axis.
    fn new(
        axis: Axis,
        positions: impl Iterator<Item = f64>,
        wavenumbers: &[f64],
        width: usize,
    ) -> Self {
        let length = fft::fast_length((2 * axis.count).max(2 * width));
        let half_width = width as f64 / 2.0;
        let window = |x: f64| (2.30 * width as f64 * ((1.0 - x * x).max(0.0).sqrt() - 1.0)).exp();
        let nodes: Vec<_> =
            gauss_legendre(3 * width + 8).into_iter().map(|(x, w)| (x, w * window(x))).collect();
        let site = |index: usize| {
            let site = index as isize - (axis.count / 2) as isize;
            let angle = TAU * site as f64 * half_width / length as f64;
            let transform: f64 = nodes.iter().map(|(x, weight)| weight * (angle * x).cos()).sum();
            (fft::wrapped_bin(site, length), (half_width * transform).recip())
        };
        let sites: Vec<_> = (0..axis.count).map(site).collect();
        let mut weights = vec![0.0; wavenumbers.len() * width];
        let fill = |(weights, wavenumber): (&mut [f64], &f64)| {
            let centre = wavenumber * axis.step * length as f64 / TAU;
            let first = (centre - half_width).ceil();
            weights
                .iter_mut()
                .enumerate()
                .for_each(|(i, w)| *w = window((first + i as f64 - centre) / half_width));
            fft::wrapped_bin(first as isize, length)
        };
        let firsts =
            weights.par_chunks_mut(width).zip(wavenumbers).with_min_len(256).map(fill).collect();
        Self {
            length,
            width,
            sources: positions.map(|p| sites[axis.site(p) as usize]).collect(),
            firsts,
            weights,
        }
    }

    /// The bins and weights of one direction.
    fn taps(&self, direction: usize) -> impl Iterator<Item = (usize, f64)> {
        let bins = (self.firsts[direction]..)
            .map(|bin| if bin < self.length { bin } else { bin - self.length });
        bins.zip(self.weights[direction * self.width..][..self.width].iter().copied())
    }
}

pub(super) struct PlanarFar {
    x: Interpolation,
    y: Interpolation,
    /// For each direction, the phase of the grid's middle site.
    phases: Vec<Complex>,
    /// The `(half, axis)` of each Cartesian component that the sources have.
    components: Vec<(usize, usize)>,
}

impl PlanarFar {
    /// The window's width in bins: each gives about a digit.
    pub fn width(tolerance: f64) -> usize {
        ((-tolerance.log10()).ceil() as usize + 2).clamp(4, 16)
    }

    pub fn new(
        lattice: Lattice,
        sources: &Ports,
        directions: &[Vec3],
        wavenumber: f64,
        tolerance: f64,
    ) -> Self {
        let along = |axis: Axis, pick: fn(&Vec3) -> f64| {
            let wavenumbers: Vec<f64> = directions.iter().map(|d| wavenumber * pick(d)).collect();
            Interpolation::new(
                axis,
                sources.points.iter().map(pick),
                &wavenumbers,
                Self::width(tolerance),
            )
        };
        let middle = |axis: Axis| axis.value((axis.count / 2) as isize);
        let centre = Vec3::new(middle(lattice.x), middle(lattice.y), lattice.z);
        Self {
            x: along(lattice.x, |p| p.x),
            y: along(lattice.y, |p| p.y),
            phases: directions.iter().map(|d| Complex::cis(wavenumber * d.dot(centre))).collect(),
            components: (0..6)
                .map(|i| (i / 3, i % 3))
                .filter(|&(half, axis)| sources.uses(half, axis))
                .collect(),
        }
    }

    /// Each source point's cell in a grid with x running fastest, and its correction.
    fn cells(&self) -> impl Iterator<Item = (usize, f64)> {
        self.x
            .sources
            .iter()
            .zip(&self.y.sources)
            .map(|(x, y)| (y.0 * self.x.length + x.0, x.1 * y.1))
    }

    fn radiate(&self, moments: impl Iterator<Item = Complex>) -> Vec<Complex> {
        let mut grid = vec![ZERO; self.x.length * self.y.length];
        self.cells()
            .zip(moments)
            .for_each(|((cell, correction), moment)| grid[cell] += moment * correction);
        let spectrum = fft::transform_and_transpose(grid, self.x.length, Inverse);
        let interpolate = |(direction, phase): (usize, &Complex)| {
            let column = |(x, weight): (usize, f64)| {
                let column = &spectrum[x * self.y.length..][..self.y.length];
                self.y.taps(direction).map(|(y, weight)| column[y] * weight).sum::<Complex>()
                    * weight
            };
            self.x.taps(direction).map(column).sum::<Complex>() * phase
        };
        self.phases.par_iter().enumerate().with_min_len(256).map(interpolate).collect()
    }

    /// The transpose of [`radiate`](Self::radiate).
    fn receive(&self, waves: impl Iterator<Item = Complex>) -> Vec<Complex> {
        let mut spectrum = vec![ZERO; self.x.length * self.y.length];
        for (direction, (wave, phase)) in waves.zip(&self.phases).enumerate() {
            for (x, weight) in self.x.taps(direction) {
                let (column, wave) =
                    (&mut spectrum[x * self.y.length..][..self.y.length], wave * phase * weight);
                self.y.taps(direction).for_each(|(y, weight)| column[y] += wave * weight);
            }
        }
        let grid = fft::transform_and_transpose(spectrum, self.y.length, Inverse);
        self.cells().map(|(cell, correction)| grid[cell] * correction).collect()
    }
}

impl Kernel for PlanarFar {
    const NAME: &'static str = "planar-far";

    fn sum(&self, toward: Toward, _: &Ports, moments: &[Pair], to: &Ports) -> Vec<Pair> {
        let mut fields = vec![EMPTY; to.points.len()];
        for &(half, axis) in &self.components {
            let values = moments.iter().map(|pair| pair[half].to_array()[axis]);
            let sums =
                if toward == Toward::Samples { self.radiate(values) } else { self.receive(values) };
            fields
                .iter_mut()
                .zip(sums)
                .for_each(|(field, sum)| field[half] += Vec3::AXES[axis].phasor(sum));
        }
        fields
    }
}
