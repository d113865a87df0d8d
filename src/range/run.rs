//! One scan as the range took it.

use crate::geometry::{Coordinates, Vec3};
use crate::numeric::range;
use crate::radiation::{Frequency, Place, Sample};
use crate::scan::Points;

/// The readings of one scan that count, with what an error may depend on.
#[derive(Clone)]
pub(crate) struct Run<'a> {
    pub frequency: Frequency,
    pub points: &'a Points,
    pub samples: &'a [Sample],
    /// The place of each reading among all samples of the points.
    indices: &'a [usize],
    times: Vec<f64>,
    pub is_plane: bool,
    /// Whether the points are a regular grid, which the fast operator can move but not bend.
    pub is_lattice: bool,
    /// The largest reading.
    pub peak: f64,
    /// Whether one phase reference holds over the readings.
    pub has_phase: bool,
    /// Whether a time gate has taken out the late echoes.
    pub is_gated: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        frequency: Frequency,
        points: &'a Points,
        samples: &'a [Sample],
        indices: &'a [usize],
        peak: f64,
    ) -> Self {
        let mut times = points.times().to_vec();
        if times.iter().all(|&time| time == times[0]) {
            times = (0..points.rows().len()).map(|row| row as f64).collect();
        }
        let (first, last) = range(times.iter().copied());
        times.iter_mut().for_each(|time| {
            *time = 2.0 * (*time - first) / (last - first).max(f64::MIN_POSITIVE) - 1.0
        });
        let is_lattice = points.lattice(1e-9 * frequency.wavelength()).is_some();
        Self {
            frequency,
            points,
            samples,
            indices,
            times,
            is_plane: points.plane_z().is_some(),
            is_lattice,
            peak,
            has_phase: true,
            is_gated: false,
        }
    }

    pub fn with_phase(self, has_phase: bool) -> Self {
        Self { has_phase, ..self }
    }

    pub fn gated(self, is_gated: bool) -> Self {
        Self { is_gated, ..self }
    }

    pub fn with_peak(self, peak: f64) -> Self {
        Self { peak, ..self }
    }

    pub fn point(&self, reading: usize) -> usize {
        self.indices[reading] / self.channels()
    }

    pub fn channels(&self) -> usize {
        self.points.components().len()
    }

    pub fn channel(&self, reading: usize) -> usize {
        self.indices[reading] % self.channels()
    }

    pub fn time(&self, reading: usize) -> f64 {
        self.times[self.point(reading)]
    }

    /// When each point was read, from −1 to 1.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The points in the order in which they were read.
    pub fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.times.len()).collect();
        order.sort_by(|&a, &b| self.times[a].total_cmp(&self.times[b]));
        order
    }

    /// The middle of the points, and the distance from there to a corner of their box.
    pub fn extent(&self) -> (Vec3, f64) {
        let (low, high) = Vec3::bounds(self.samples.iter().map(|sample| sample.place.vector()));
        ((low + high) * 0.5, (high - low).norm() / 2.0)
    }

    /// Whether one of the points' three coordinates is an angle.
    pub fn is_angle(&self, axis: usize) -> bool {
        match self.points.coordinates() {
            Coordinates::Cartesian => false,
            Coordinates::Cylindrical => axis == 1,
            _ => axis > 0,
        }
    }

    /// Moves a reading's sample as its positioner would along a coordinate, by metres or radians.
    pub fn advance(&self, reading: usize, sample: &mut Sample, axis: usize, by: f64) {
        let coordinates = self.points.coordinates();
        let (theta, phi) = coordinates.angles(self.points.rows()[self.point(reading)]);
        let [outward, _, around] = Vec3::spherical_frame(theta, phi);
        match (coordinates, axis) {
            (Coordinates::Cartesian, _) => shift(sample, [Vec3::X, Vec3::Y, Vec3::Z][axis] * by),
            (Coordinates::Cylindrical, 0) => shift(sample, around.cross(Vec3::Z) * by),
            (Coordinates::Cylindrical, 2) => shift(sample, Vec3::Z * by),
            (Coordinates::Cylindrical, _) | (_, 2) => turn(sample, Vec3::ZERO, Vec3::Z * by),
            (_, 1) => turn(sample, Vec3::ZERO, around * by),
            _ => shift(sample, outward * by),
        }
    }
}

/// Moves a sample, unless it is in the far field.
pub(super) fn shift(sample: &mut Sample, by: Vec3) {
    if let Place::Near(point) = &mut sample.place {
        *point += by;
    }
}

/// Turns a sample and its probe about a pivot, by the length of `rotation` in radians.
pub(super) fn turn(sample: &mut Sample, pivot: Vec3, rotation: Vec3) {
    let angle = rotation.norm();
    if angle == 0.0 {
        return;
    }
    let (axis, (sin, cos)) = (rotation.unit(), angle.sin_cos());
    let turned = |v: Vec3| v * cos + axis.cross(v) * sin + axis * (axis.dot(v) * (1.0 - cos));
    (sample.axis, sample.facing) = (turned(sample.axis), turned(sample.facing));
    sample.place = match sample.place {
        Place::Near(point) => Place::Near(pivot + turned(point - pivot)),
        Place::Far(direction) => Place::Far(turned(direction)),
    };
}
