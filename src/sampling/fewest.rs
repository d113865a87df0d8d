//! The fewest points of a scan that determine the rest: the open question of §6.2.
//!
//! The currents on the antenna's surface are taken as white and Gaussian. Points are chosen from a
//! regular plan one at a time, each time the one whose readings are least foreseen by those before.
//! That is the greatest increase of log det(I + TᴴT/σ²).

use faer::Mat;

use super::route::{length, short_route};
use super::{ScanPlan, sheet_spacing, source_spacing};
use crate::error::ensure;
use crate::geometry::{Coordinates, Surface};
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{add_scaled, dot, index_of_largest, normalise};
use crate::operator::{Dense, Planner};
use crate::radiation::{Currents, Frequency, Ground};
use crate::scan::Points;
use crate::{Complex, Error, Result};

/// The share of the accuracy that the error of white currents may take. One antenna strays from
/// that mean, and its solver does not know the noise.
const MARGIN: f64 = 0.5;
/// The noise that the choice allows for, over the accuracy.
const NOISE: f64 = 0.25;

/// The few points of a regular plan that determine the field at all of its points.
///
/// They do so only for an antenna within the surface that they were chosen for, so the
/// reconstruction must be given that surface.
///
/// ```
/// use huygens::{Frequency, Surface, sampling::FewestPoints};
/// let (antenna, range) = (Surface::cylinder(0.03, 0.3), Surface::sphere(1.0));
/// let fewest = FewestPoints::new(Frequency::from_hz(3e9), &antenna, &range, 0.01)?;
/// assert!(4 * fewest.points.rows().len() < fewest.regular.points.rows().len());
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FewestPoints {
    /// The points, in an order of short travel, with both tangential components.
    pub points: Points,
    /// The plan that they were chosen from.
    pub regular: ScanPlan,
    /// The length of the straight way through them, in metres.
    pub travel: f64,
}

impl FewestPoints {
    /// Points on `scan`, a plane, sphere or cylinder, whose readings with phase give the field all
    /// over it to a relative `accuracy`.
    ///
    /// # Errors
    ///
    /// As for [`ScanPlan::new`]; if a flat antenna is not scanned on a plane; and if the field of
    /// every source at every point of the regular plan takes more than 2 GiB.
    pub fn new(
        frequency: Frequency,
        antenna: &Surface,
        scan: &Surface,
        accuracy: f64,
    ) -> Result<Self> {
        Self::over(None, frequency, antenna, scan, accuracy)
    }

    /// The same over a ground, if there is one.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new) and [`ScanPlan::over`].
    pub fn over(
        ground: impl Into<Option<Ground>>,
        frequency: Frequency,
        antenna: &Surface,
        scan: &Surface,
        accuracy: f64,
    ) -> Result<Self> {
        let ground = ground.into();
        let regular = ScanPlan::over(ground, frequency, antenna, scan, accuracy, 1.0)?;
        ensure!(
            !antenna.is_flat() || scan.is_flat(),
            "currents on a plane stand for one side of it only; for a scan around the antenna, give a closed --source such as a box"
        );
        ensure!(accuracy >= 1e-6, "the fewest points can be chosen down to an accuracy of -120dB");
        let candidates = &regular.points;
        let fields = fields(frequency, (antenna, ground), candidates, accuracy)?;
        let chosen =
            Belief::new(fields, areas(candidates), NOISE * accuracy).choose(MARGIN * accuracy);

        let places = candidates.positions();
        let route = short_route(&chosen.iter().map(|&point| places[point]).collect::<Vec<_>>());
        let rows = route.iter().map(|&stop| candidates.rows()[chosen[stop]]).collect();
        let points = Points::new(candidates.coordinates(), rows, candidates.components())?;
        Ok(Self { travel: length(&points.positions()), points, regular })
    }
}

/// The field of each source on the antenna's surface, in two rows for each point.
fn fields(
    frequency: Frequency,
    (antenna, ground): (&Surface, Option<Ground>),
    points: &Points,
    accuracy: f64,
) -> Result<Matrix> {
    let distances = points.positions().into_iter().map(|place| antenna.distance(place));
    let clearance = distances.fold(f64::INFINITY, f64::min);
    let usual = source_spacing(frequency, antenna, clearance, 0.1 * accuracy);
    let patches = antenna.patches(sheet_spacing(antenna, usual))?;
    let currents = if antenna.is_flat() { Currents::Magnetic } else { Currents::Both };
    let (basis, samples) = (currents.basis_on(antenna, &patches), points.samples());
    dense::check_size(samples.len(), basis.len()).map_err(|_| {
        Error::TooLarge(format!(
            "choosing among {} points for {} sources needs more than the limit of 2 GiB of memory; use the regular plan",
            points.rows().len(),
            basis.len()
        ))
    })?;
    Ok(Dense::of(
        Planner::new(frequency)
            .ground(ground)
            .applies(1)
            .tolerance(1e-9)
            .plan(&basis, &samples)?
            .as_ref(),
    )?
    .0)
}

/// The area that each point of a regular plan stands for, up to a factor.
fn areas(points: &Points) -> Vec<f64> {
    let on_sphere = points.coordinates() == Coordinates::Spherical;
    let area = |place: crate::Vec3| if on_sphere { place.x.hypot(place.y) } else { 1.0 };
    points.positions().into_iter().map(area).collect()
}

/// What the readings taken so far leave unknown of the field at each point.
struct Belief {
    fields: Matrix,
    areas: Vec<f64>,
    /// The variances of each point's two readings, and their covariance.
    unknown: Vec<([f64; 2], Complex)>,
    /// The deviation of a reading's noise.
    noise: f64,
    /// An orthonormal basis of what was read: the currents, and then each reading's noise.
    read: Vec<Vec<Complex>>,
}

impl Belief {
    /// Before any reading. `noise` is relative to the RMS of the field.
    fn new(fields: Matrix, areas: Vec<f64>, noise: f64) -> Self {
        let unknown = vec![([0.0; 2], Complex::ZERO); areas.len()];
        let mut belief = Self { fields, areas, unknown, noise: 0.0, read: Vec::new() };
        add_covariance(&mut belief.unknown, &belief.fields, 1.0);
        belief.noise = noise * belief.mean_variance().sqrt();
        belief
    }

    fn mean_variance(&self) -> f64 {
        let each = self.unknown.iter().zip(&self.areas).map(|(([a, b], _), area)| area * (a + b));
        each.sum::<f64>() / (2.0 * self.areas.iter().sum::<f64>())
    }

    /// Takes points until the field's relative error is down to `error`, or none is left.
    fn choose(mut self, error: f64) -> Vec<usize> {
        let (goal, floor) = (error * error * self.mean_variance(), self.noise * self.noise);
        let (mut chosen, mut is_free) = (Vec::new(), vec![true; self.areas.len()]);
        while self.mean_variance() > goal && chosen.len() < is_free.len() {
            let determinant = |(([a, b], both), &is_free): (&([f64; 2], Complex), &bool)| {
                // Points that symmetry makes equal must not be told apart by rounding.
                let relative = ((a + floor) * (b + floor) - both.norm_sqr()) / (floor * floor);
                if is_free { f64::from(relative.ln() as f32) } else { f64::NEG_INFINITY }
            };
            let point = index_of_largest(self.unknown.iter().zip(&is_free).map(determinant));
            self.take(point);
            is_free[point] = false;
            chosen.push(point);
        }
        chosen
    }

    /// Learns both readings of a point.
    fn take(&mut self, point: usize) {
        let sources = self.fields.ncols();
        for row in [2 * point, 2 * point + 1] {
            let mut new: Vec<Complex> = self.fields.row(row).iter().map(Complex::conj).collect();
            new.resize(sources + self.read.len(), Complex::ZERO);
            new.push(self.noise.into());
            for old in &self.read {
                let overlap = dot(old, &new[..old.len()]);
                add_scaled(&mut new[..old.len()], -overlap, old);
            }
            normalise(&mut new);
            self.read.push(new);
        }
        let latest = &self.read[self.read.len() - 2..];
        let currents = Mat::from_fn(sources, 2, |source, which| latest[which][source]);
        let learnt = dense::product(self.fields.as_ref(), currents.as_ref());
        add_covariance(&mut self.unknown, &learnt, -1.0);
    }
}

/// Adds or takes away what each column, with a random amplitude of unit variance, puts at each point.
fn add_covariance(points: &mut [([f64; 2], Complex)], fields: &Matrix, sign: f64) {
    for column in 0..fields.ncols() {
        let pairs = fields.col_as_slice(column).as_chunks().0;
        for ((variances, both), [first, second]) in points.iter_mut().zip(pairs) {
            variances[0] += sign * first.norm_sqr();
            variances[1] += sign * second.norm_sqr();
            *both += sign * first * second.conj();
        }
    }
}
