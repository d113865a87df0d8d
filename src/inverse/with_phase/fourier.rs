//! Inversion by Fourier transform, between a planar aperture and a parallel plane (§3.2.2, §3.2.3).

use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use crate::convergence::{Solution, StopRule, relax};
use crate::error::ensure;
use crate::geometry::{Axis, Lattice, Surface};
use crate::numeric::fft::{self, Forward, Inverse};
use crate::numeric::{ZERO, relative_error};
use crate::radiation::Frequency;
use crate::{Complex, Result};

/// One field on a larger grid would take over 160 GB.
const MAX_CELLS: f64 = 1e10;

/// The relation Ẽx = Ψ̃ M̃y, Ẽy = −Ψ̃ M̃x (4-1) between an aperture and a parallel scan plane.
///
/// Both planes share one [`grid`](Self::grid): the scan's, enlarged. Everything here is scalar:
/// pass Ex to get My, or −Ey to get Mx.
#[derive(Clone, Debug)]
pub struct FourierPlane {
    scan: Lattice,
    grid: Lattice,
    frequency: Frequency,
    /// The largest sin θ that the filter passes.
    bandwidth: f64,
    /// sin² θ and the phase of Ψ̃, for the bins of one quadrant with y running fastest.
    waves: Arc<OnceLock<Vec<(f64, Complex)>>>,
}

impl FourierPlane {
    /// For a scan on `scan`, an aperture at `aperture_z`, and a grid at least `enlargement` times
    /// as wide as the scan. The filter passes every propagating wave.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the grid is a line, the enlargement is not from 1 to 16, or the frequency
    /// is out of range. `Error::TooLarge` if the enlarged grid could not be held.
    pub fn new(
        frequency: Frequency,
        scan: Lattice,
        aperture_z: f64,
        enlargement: f64,
    ) -> Result<Self> {
        ensure!(scan.is_two_dimensional(), "Fourier inversion needs a two-dimensional grid");
        ensure!((1.0..=16.0).contains(&enlargement), "the enlargement must be from 1 to 16");
        let cells = scan.x.count as f64 * scan.y.count as f64 * enlargement.powi(2);
        if cells > MAX_CELLS {
            return Err(crate::Error::TooLarge(format!(
                "an enlarged grid of {cells:.1e} points is past the limit of {MAX_CELLS:.0e}"
            )));
        }
        let enlarged = |axis: Axis| {
            let count = fft::fast_length((axis.count as f64 * enlargement).ceil() as usize);
            Axis {
                start: axis.value(-(((count - axis.count) / 2) as isize)),
                step: axis.step,
                count,
            }
        };
        let grid = Lattice { x: enlarged(scan.x), y: enlarged(scan.y), z: aperture_z };
        Ok(Self {
            scan,
            grid,
            frequency: frequency.validated()?,
            bandwidth: 1.0,
            waves: Arc::default(),
        })
    }

    /// Narrows the filter H̃ of (4-2) to waves with sin θ up to `bandwidth`.
    #[must_use]
    pub fn bandwidth(self, bandwidth: f64) -> Self {
        Self { bandwidth: bandwidth.min(1.0), ..self }
    }

    /// The enlarged grid, on the aperture.
    pub fn grid(&self) -> &Lattice {
        &self.grid
    }

    /// A field given on the scan's grid, placed on the enlarged one among zeros. Values that it
    /// lacks are zero too, and those past the last point are left out.
    pub fn embed(&self, field: &[Complex]) -> Vec<Complex> {
        let mut enlarged = vec![ZERO; self.grid.x.count * self.grid.y.count];
        self.measured_cells().zip(field).for_each(|(cell, value)| enlarged[cell] = *value);
        enlarged
    }

    /// The part of a field on the enlarged grid that the scan covers; empty if the field ends
    /// before that part does.
    pub fn crop(&self, field: &[Complex]) -> Vec<Complex> {
        let covered: Option<_> =
            self.measured_cells().map(|cell| field.get(cell).copied()).collect();
        covered.unwrap_or_default()
    }

    /// The moments on the aperture, from a field on the enlarged grid: (3-29) with the filter (4-2).
    /// There are none unless it has a value at each point of that grid.
    pub fn invert(&self, field: &[Complex]) -> Vec<Complex> {
        self.filter(field, |size, phase| phase.conj() / size)
    }

    /// The filtered field on the enlarged scan plane, from the moments on the aperture. It is empty
    /// unless there is one at each point of the enlarged grid.
    pub fn radiate(&self, moments: &[Complex]) -> Vec<Complex> {
        self.filter(moments, |size, phase| phase * size)
    }

    /// The field that some moments put on the scan's own points, with no filter.
    pub fn predict(&self, moments: &[Complex]) -> Vec<Complex> {
        self.crop(&self.clone().bandwidth(1.0).radiate(moments))
    }

    /// The filtered moments of their own field, once `impose` has changed the part that the scan covers.
    pub(crate) fn revised(
        &self,
        moments: &[Complex],
        impose: impl Fn(&[Complex]) -> Vec<Complex>,
    ) -> Vec<Complex> {
        let mut field = self.clone().bandwidth(1.0).radiate(moments);
        let imposed = impose(&self.crop(&field));
        self.measured_cells().zip(imposed).for_each(|(cell, value)| field[cell] = value);
        self.invert(&field)
    }

    /// The number of points of the scan.
    pub(crate) fn scanned(&self) -> usize {
        self.scan.x.count * self.scan.y.count
    }

    /// Extends a truncated scan by (3-35): measurements, bandwidth and support are imposed in turn.
    /// The coefficients are the moments on the enlarged grid; their [`radiate`](Self::radiate) is
    /// the extended field.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the field is not on the scan's grid, or the support holds no point of the
    /// aperture's. `Error::Solve` if the iteration diverges.
    pub fn extend(
        &self,
        field: &[Complex],
        support: &Surface,
        rule: &StopRule,
    ) -> Result<Solution> {
        ensure!(
            field.len() == self.scanned(),
            "the field must have a value at every point of the scan"
        );
        let slack = 1e-6 * self.grid.x.step;
        let inside: Vec<bool> =
            self.grid.points().into_iter().map(|p| support.distance(p) <= slack).collect();
        ensure!(inside.contains(&true), "the support holds no point of the aperture's grid");
        relax(vec![ZERO; inside.len()], 1.0, rule, |moments| {
            let mut extended = self.radiate(moments);
            let residual = relative_error(&self.crop(&extended), field);
            self.measured_cells().zip(field).for_each(|(cell, value)| extended[cell] = *value);
            let supported = self
                .invert(&extended)
                .into_iter()
                .zip(&inside)
                .map(|(m, &inside)| if inside { m } else { ZERO });
            (supported.collect(), residual)
        })
    }

    fn measured_cells(&self) -> impl Iterator<Item = usize> {
        let (x, y) = (
            self.grid.x.site(self.scan.x.start) as usize,
            self.grid.y.site(self.scan.y.start) as usize,
        );
        (y..y + self.scan.y.count).flat_map(move |row| {
            (x..x + self.scan.x.count).map(move |column| row * self.grid.x.count + column)
        })
    }

    /// Multiplies the spectrum within the filter by a function of the size and the phase of Ψ̃, and the rest by zero.
    fn filter(&self, values: &[Complex], factor: impl Fn(f64, Complex) -> Complex) -> Vec<Complex> {
        let Lattice { x, y, z } = self.grid;
        if values.len() != x.count * y.count {
            return Vec::new();
        }
        let (distance, k) = (self.scan.z - z, self.frequency.wavenumber());
        let waves = self.waves.get_or_init(|| {
            let sines = |axis: Axis| {
                (0..=axis.count / 2)
                    .map(move |bin| TAU * bin as f64 / (axis.count as f64 * axis.step * k))
            };
            let squares = sines(x).flat_map(|u| sines(y).map(move |v| u * u + v * v));
            squares
                .map(|own| (own, Complex::cis(-k * distance.abs() * (1.0 - own).max(0.0).sqrt())))
                .collect()
        });
        let (size, scale) =
            (-0.5 * distance.signum() / (x.step * y.step), (values.len() as f64).recip());
        let mut spectrum = fft::transform_and_transpose(values.to_vec(), x.count, Forward);
        for (column, line) in spectrum.chunks_mut(y.count).enumerate() {
            let waves = &waves[column.min(x.count - column) * (y.count / 2 + 1)..];
            for (row, value) in line.iter_mut().enumerate() {
                let (square, phase) = waves[row.min(y.count - row)];
                *value *= if square <= self.bandwidth.powi(2) {
                    factor(size, phase) * scale
                } else {
                    ZERO
                };
            }
        }
        fft::transform_and_transpose(spectrum, y.count, Inverse)
    }
}
