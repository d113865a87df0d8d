//! The errors that have no term of their own: a smooth gain, and a stray field.
//!
//! Each is G w for white w. Currents can imitate most of either, and the rest shows in the residual as a
//! correlation, which ‖Gᴴ r‖² measures. They are never corrected. They count in the error bars, and a
//! specific term must explain the residual better than they do.

use std::sync::Arc;

use rayon::prelude::*;

use super::drawn::{Drawn, Origin};
use super::fit::Fit;
use super::observations::ScanRows;
use super::track::Track;
use crate::geometry::{Cells, Vec3};
use crate::numeric::random::{self, Rng};
use crate::numeric::{ZERO, add_scaled};
use crate::operator::{Operator, Planner};
use crate::range::{Cause, stray_dipoles};
use crate::{Complex, Result};

/// The scales of a gain that varies with place, in steps of the scan, and of one that varies with time,
/// in its lines. Each has a variance in proportion to its length, which makes the correlation about
/// exponential. What is slower than all of these leaves no trace in a scan.
const STEPS: [f64; 3] = [1.5, 4.5, 13.5];
const LINES: [f64; 4] = [0.15, 0.6, 2.4, 9.6];
/// The dipoles of a stray field, and the bounds in wavelengths of their distance from the currents. The
/// nearer ones are a part of the antenna that its model lacks, and the further ones a mast or a cable.
const STRAY_DIPOLES: usize = 96;
const STRAY_REACH: [f64; 3] = [0.1, 0.5, 3.0];

/// The scale of a broad gain, over the size of the scan.
const BROAD: f64 = 0.4;

/// Gains over place, over time and over the whole scan, and stray fields from near and from further away.
pub(super) const COUNT: usize = 5;
pub(super) const BROAD_GAIN: usize = 2;
/// Each is taken to have at most this many times the power that it leaves in the residual. The third
/// and fourth are how a source surface that is too small shows, and what currents make of that is no error.
pub(super) const MOST_HIDDEN: [f64; COUNT] = [30.0, 30.0, 1.0, 1.0, 30.0];

/// The general errors, at the variances that a residual showed.
pub(super) struct GeneralErrors {
    pub operators: [Box<dyn Operator>; COUNT],
    pub variances: [f64; COUNT],
    /// The noise beside them, over that of the fit's noise model.
    pub noise: f64,
}

impl GeneralErrors {
    /// Some errors of the readings from each cause.
    pub fn draws(&self, count: usize, seed: u64) -> [Drawn; 2] {
        let rng = &mut random::stream(seed, 404);
        [Cause::SmoothGain, Cause::StrayField]
            .map(|cause| Drawn::new(cause, Origin::Data, self.draws_of(cause, count, rng)))
    }

    /// Those of one cause, if it is there.
    pub fn draws_of(&self, cause: Cause, count: usize, rng: &mut Rng) -> Vec<Vec<Complex>> {
        let of_kind =
            |k: usize| if k <= BROAD_GAIN { Cause::SmoothGain } else { Cause::StrayField };
        let kinds =
            Vec::from_iter((0..COUNT).filter(|&k| of_kind(k) == cause && self.variances[k] > 0.0));
        let error = |_| {
            let mut sum = vec![ZERO; self.operators[0].rows()];
            for &k in &kinds {
                add_scaled(
                    &mut sum,
                    self.variances[k].sqrt(),
                    &draw(self.operators[k].as_ref(), rng),
                );
            }
            sum
        };
        (0..count).filter(|_| !kinds.is_empty()).map(error).collect()
    }
}

fn places(scan: &ScanRows<'_>, firsts: &[usize]) -> Vec<Vec3> {
    firsts.iter().map(|&row| scan.track.places()[row]).collect()
}

/// G of each general error. The `seed` places the stray dipoles.
pub(super) fn operators(fit: &Fit<'_>, seed: u64) -> Result<[Box<dyn Operator>; COUNT]> {
    let rng = &mut random::stream(seed, 405);
    let gain = |scales: &Scales| Box::new(Gain::new(fit, scales)) as Box<dyn Operator>;
    Ok([
        gain(&|scan, firsts| {
            (places(scan, firsts), STEPS.map(|steps| steps * scan.track.spacing()).into())
        }),
        gain(&|scan, firsts| {
            let line = 2.0 / (firsts.len() as f64).sqrt();
            let times = firsts.iter().map(|&row| Vec3::X * scan.run.time(row)).collect();
            (times, LINES.map(|lines| lines * line).into())
        }),
        gain(&|scan, firsts| {
            let (low, high) = Vec3::bounds(scan.track.places().iter().copied());
            (places(scan, firsts), vec![BROAD * (high - low).norm()])
        }),
        stray_field(fit, [STRAY_REACH[0], STRAY_REACH[1]], rng)?,
        stray_field(fit, [STRAY_REACH[1], STRAY_REACH[2]], rng)?,
    ])
}

/// Dipoles within a reach of the currents, in wavelengths.
fn stray_field(fit: &Fit<'_>, reach: [f64; 2], rng: &mut Rng) -> Result<Box<dyn Operator>> {
    let (observations, frequency) = (fit.observations(), fit.observations().scans[0].run.frequency);
    let (dipoles, factors) = fit.objective.model.sources(&fit.point.unknowns)?;
    let reach = reach.map(|reach| reach * frequency.wavelength());
    let basis =
        stray_dipoles((&dipoles, &factors), observations.samples, reach, STRAY_DIPOLES, rng);
    Planner::new(frequency).tolerance(1e-3).applies(2).plan(&basis, observations.samples)
}

/// The signal times a random gain of about unit variance, which is another for each scan.
struct Gain {
    signal: Vec<Complex>,
    /// The first row of each point, and the end of the last.
    firsts: Vec<usize>,
    layers: Vec<Layer>,
}

/// White values on a grid of one scale, interpolated to the points of one scan.
struct Layer {
    first_point: usize,
    places: Arc<[Vec3]>,
    cells: Cells,
    amplitude: f64,
}

impl Layer {
    fn len(&self) -> usize {
        self.cells.len()
    }

    fn each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for (point, &place) in (self.first_point..).zip(&*self.places) {
            self.cells.each(place, |cell, share| visit(point, cell, self.amplitude * share));
        }
    }
}

/// The places of a scan's points, from their first rows, and the sizes of its grids.
type Scales = dyn Fn(&ScanRows<'_>, &[usize]) -> (Vec<Vec3>, Vec<f64>);

impl Gain {
    fn new(fit: &Fit<'_>, scales: &Scales) -> Self {
        let (mut firsts, mut layers) = (Vec::new(), Vec::new());
        for scan in &fit.observations().scans {
            let own = Vec::from_iter(scan.track.points().map(|rows| rows.start - scan.rows.start));
            let (first_point, (places, sizes)) = (firsts.len(), scales(scan, &own));
            firsts.extend(own.iter().map(|row| row + scan.rows.start));
            let (places, total) = (Arc::<[Vec3]>::from(places), sizes.iter().sum::<f64>());
            layers.extend(sizes.iter().map(|&size| Layer {
                first_point,
                places: places.clone(),
                cells: Cells::around(&places, size),
                amplitude: (size / total.max(f64::MIN_POSITIVE)).sqrt(),
            }));
        }
        firsts.push(fit.point.signal.len());
        Self { signal: fit.point.signal.clone(), firsts, layers }
    }
}

impl Operator for Gain {
    fn rows(&self) -> usize {
        self.signal.len()
    }

    fn columns(&self) -> usize {
        self.layers.iter().map(Layer::len).sum()
    }

    fn apply(&self, mut white: &[Complex]) -> Vec<Complex> {
        let mut gains = vec![ZERO; self.firsts.len() - 1];
        for layer in &self.layers {
            layer.each(|point, cell, share| gains[point] += white[cell] * share);
            white = &white[layer.len()..];
        }
        let points = self.firsts.windows(2).zip(gains);
        points
            .flat_map(|(rows, g)| self.signal[rows[0]..rows[1]].iter().map(move |m| m * g))
            .collect()
    }

    fn adjoint(&self, errors: &[Complex]) -> Vec<Complex> {
        let overlap = |rows: &[usize]| {
            (rows[0]..rows[1]).map(|row| self.signal[row].conj() * errors[row]).sum()
        };
        let overlaps: Vec<Complex> = self.firsts.windows(2).map(overlap).collect();
        let of_layer = |layer: &Layer| {
            let mut sums = vec![ZERO; layer.len()];
            layer.each(|point, cell, share| sums[cell] += overlaps[point] * share);
            sums
        };
        self.layers.par_iter().flat_map_iter(of_layer).collect()
    }

    fn name(&self) -> String {
        "gain".into()
    }
}

/// A weighed residual, less the gain on the weighed signal that fits it around each point.
pub(super) fn less_smooth_gain(
    fit: &Fit<'_>,
    signal: &[Complex],
    residual: &[Complex],
) -> Vec<Complex> {
    let of_scan = |track: &Track| {
        let cells = Cells::around(track.places(), STEPS[0] * track.spacing());
        let blur = |value: &dyn Fn(usize) -> f64| {
            cells.blur(track.places(), &Vec::from_iter(track.rows.clone().map(value)))
        };
        let overlap = |row: usize| signal[row].conj() * residual[row];
        let (re, im) = (blur(&|row| overlap(row).re), blur(&|row| overlap(row).im));
        let power = blur(&|row| signal[row].norm_sqr() + f64::MIN_POSITIVE.sqrt());
        let left = |(at, row): (usize, usize)| {
            residual[row] - signal[row] * Complex::new(re[at], im[at]) / power[at]
        };
        Vec::from_iter(track.rows.clone().enumerate().map(left))
    };
    fit.observations().tracks().flat_map(of_scan).collect()
}

/// A draw of G w.
pub(super) fn draw(error: &dyn Operator, rng: &mut Rng) -> Vec<Complex> {
    error.apply(&random::gaussian(rng, error.columns()))
}
