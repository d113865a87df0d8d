//! A pattern along one great circle.

use super::ellipse::{Ellipse, is_near_pole};
use super::far::FarField;
use crate::geometry::{CVec3, Turn, Vec3};
use crate::numeric::decibels;
use crate::radiation::Place;
use crate::{Complex, Result};

/// The far field along the great circle that leaves the peak in one direction.
#[derive(Clone, Debug)]
pub struct Cut {
    /// Degrees from the peak.
    angles: Vec<f64>,
    directions: Vec<Vec3>,
    fields: Vec<CVec3>,
    /// The index of the peak.
    middle: usize,
    heading: Vec3,
    /// At right angles to the circle's plane.
    normal: Vec3,
    /// The middle of the sources.
    centre: Vec3,
    wavenumber: f64,
}

impl Cut {
    pub(super) fn new(far: &FarField<'_>, peak: Vec3, tangent: Vec3, order: usize) -> Result<Self> {
        let steps = (8 * order).max(720) as isize;
        let at = |step: isize| {
            let angle = 180.0 * step as f64 / steps as f64;
            (angle, peak * angle.to_radians().cos() + tangent * angle.to_radians().sin())
        };
        let reach = |sign: isize| {
            (1..=steps).take_while(|&i| far.sources.hold_at(Place::Far(at(sign * i).1))).count()
        };
        let middle = reach(-1);
        let (angles, directions): (Vec<f64>, Vec<Vec3>) =
            (-(middle as isize)..=reach(1) as isize).map(at).unzip();
        let fields = far.each(&directions, |_, field| field)?;
        Ok(Self {
            fields,
            angles,
            directions,
            middle,
            heading: tangent,
            normal: peak.cross(tangent),
            centre: far.sources.enclosing_sphere().0,
            wavenumber: far.sources.frequency().wavenumber(),
        })
    }

    pub(super) fn turned(mut self, turn: Turn) -> Self {
        self.directions.iter_mut().for_each(|direction| *direction = turn.of(*direction));
        self.fields.iter_mut().for_each(|field| *field = turn.of(*field));
        let [heading, normal, centre] =
            [self.heading, self.normal, self.centre].map(|v| turn.of(v));
        Self { heading, normal, centre, ..self }
    }

    /// The angle of each point from the peak, in degrees.
    pub fn angles_deg(&self) -> &[f64] {
        &self.angles
    }

    /// The unit vector of each point.
    pub fn directions(&self) -> &[Vec3] {
        &self.directions
    }

    /// The total field at each point, in dB against the peak.
    pub fn levels_db(&self) -> Vec<f64> {
        let peak = self.peak_field();
        self.fields.iter().map(|field| decibels(field.norm_sqr().sqrt() / peak)).collect()
    }

    /// The unit vector along which it leaves the peak, towards positive angles.
    pub fn heading(&self) -> Vec3 {
        self.heading
    }

    pub(crate) fn fields(&self) -> &[CVec3] {
        &self.fields
    }

    /// The place of the angle zero, which stays where it is when an error moves the peak.
    pub(crate) fn origin(&self) -> usize {
        self.angles.partition_point(|&angle| angle < 0.0)
    }

    /// The direction and the field at an angle, between the two nearest points.
    pub(super) fn at(&self, angle_deg: f64) -> (Vec3, CVec3) {
        let (angle, last) = ((angle_deg + 180.0).rem_euclid(360.0) - 180.0, self.angles.len() - 1);
        let after = self.angles.partition_point(|&own| own <= angle).max(1).min(last);
        let before = after.saturating_sub(1);
        let step = (self.angles[after] - self.angles[before]).max(f64::MIN_POSITIVE);
        let share = ((angle - self.angles[before]) / step).clamp(0.0, 1.0);
        (
            self.directions[before] * (1.0 - share) + self.directions[after] * share,
            self.fields[before] * (1.0 - share) + self.fields[after] * share,
        )
    }

    pub(super) fn wavenumber(&self) -> f64 {
        self.wavenumber
    }

    /// The gradient in direction of the phase of a source at the sources' middle.
    pub(super) fn phase_slope(&self) -> Vec3 {
        self.centre * self.wavenumber
    }

    pub(super) fn is_closed(&self) -> bool {
        self.angles[self.angles.len() - 1] - self.angles[0] > 359.9
    }

    /// A vector at the peak, carried along the circle to a point as in Ludwig's third definition.
    pub(crate) fn carried(&self, index: usize, vector: CVec3) -> CVec3 {
        self.normal.phasor(vector.dot(self.normal))
            + self.normal.cross(self.directions[index]).phasor(vector.dot(self.heading))
    }

    /// The product of the field at a point with a vector that is carried there.
    pub(crate) fn part(&self, index: usize, vector: CVec3) -> Complex {
        self.fields[index].dot(self.carried(index, vector))
    }

    /// Its plane in words, such as `φ = 90°`. With the peak's polarisation, an E- or H-plane is named too.
    pub(crate) fn plane(&self, polarisation: Option<Ellipse>) -> String {
        /// The sine of how far a plane may be from the one that it is named for: 10°.
        const NEAR: f64 = 0.174;
        let peak = self.directions[self.origin()];
        let phi = |v: Vec3, turn: f64| v.angles().1.to_degrees().round().rem_euclid(turn) + 0.0;
        let place = match self.normal.z.abs() {
            _ if is_near_pole(peak) => format!("φ = {}°", phi(self.heading, 180.0)),
            tilt if tilt < 0.02 => format!("φ = {}°", phi(peak, 360.0)),
            tilt if tilt > 0.9998 => "θ = 90°".into(),
            _ => match Ellipse::new(peak, self.heading.phasor(1.0)).tilt_deg().round() {
                tilt if tilt.abs() == 90.0 => "across θ".into(),
                tilt => format!("{tilt}° from θ"),
            },
        };
        let major = polarisation.filter(|e| !e.is_nearly_circular()).map(|e| e.major_axis());
        match major {
            Some(major) if major.dot(self.normal).abs() < NEAR => format!("E-plane, {place}"),
            Some(major) if major.dot(self.heading).abs() < NEAR => format!("H-plane, {place}"),
            _ => place,
        }
    }

    /// |r E| at the peak.
    pub(crate) fn peak_field(&self) -> f64 {
        self.fields[self.middle].norm_sqr().sqrt()
    }

    /// The cut with a field added at each point, and its peak moved to the top of the same lobe.
    pub(crate) fn plus(&self, added: impl Iterator<Item = CVec3>) -> Self {
        let fields: Vec<CVec3> = self.fields.iter().zip(added).map(|(&a, b)| a + b).collect();
        let higher = |at: &usize| {
            let beside = [at.wrapping_sub(1), at + 1].into_iter().filter(|&i| i < fields.len());
            beside.into_iter().find(|&i| fields[i].norm_sqr() > fields[*at].norm_sqr())
        };
        let middle = std::iter::successors(Some(self.middle), higher).last().unwrap_or(self.middle);
        Self {
            angles: self.angles.clone(),
            directions: self.directions.clone(),
            fields,
            middle,
            ..*self
        }
    }

    /// The angle of the peak, from the parabola through the three highest points.
    pub(crate) fn peak_angle_deg(&self) -> f64 {
        let (middle, angle) = (self.middle, self.angles[self.middle]);
        let Some([left, top, right]) = self.fields.get(middle.wrapping_sub(1)..middle + 2) else {
            return angle;
        };
        let [left, top, right] = [left, top, right].map(|field| field.norm_sqr());
        let share = (right - left) / (2.0 * (2.0 * top - left - right)).max(f64::MIN_POSITIVE);
        angle + share * (self.angles[middle + 1] - angle)
    }

    /// The part of the field that is orthogonal to the polarisation at the peak, in dB against the
    /// peak. The polarisation is carried along the circle, as in Ludwig's third definition.
    pub fn cross_polar_db(&self) -> Vec<f64> {
        let peak = self.fields[self.middle];
        let cross = peak.cross(self.directions[self.middle]);
        let level = |index| decibels(self.part(index, cross).norm() / peak.norm_sqr());
        (0..self.fields.len()).map(level).collect()
    }

    /// The width between the half-power points, if the pattern falls that far on both sides.
    pub fn beamwidth_deg(&self) -> Option<f64> {
        let (levels, half_power) = (self.levels_db(), decibels(std::f64::consts::FRAC_1_SQRT_2));
        let crossing = |inner: usize, outer: usize| {
            let share = (levels[inner] - half_power) / (levels[inner] - levels[outer]);
            self.angles[inner] + share * (self.angles[outer] - self.angles[inner])
        };
        let right = (self.middle..levels.len()).find(|&i| levels[i] < half_power)?;
        let left = (0..self.middle).rev().find(|&i| levels[i] < half_power)?;
        Some(crossing(right - 1, right) - crossing(left + 1, left))
    }

    /// The highest lobe beyond the half-power points of the main one.
    pub(crate) fn side_lobe_level_db(&self, counts: impl Fn(Vec3) -> bool) -> Option<f64> {
        let levels = self.levels_db();
        let last = levels.len() - 1;
        let right = (self.middle..=last).find(|&i| levels[i] < -3.0).unwrap_or(last);
        let left = (0..self.middle).rev().find(|&i| levels[i] < -3.0).unwrap_or(0);
        // A full circle closes at its ends, where a back lobe has its top.
        let closed = self.is_closed();
        let is_top = |&i: &usize| match i {
            0 => closed && levels[0] >= levels[1] && levels[0] >= levels[last - 1],
            _ => i < last && levels[i] > levels[i - 1] && levels[i] >= levels[i + 1],
        };
        let lobes = (0..left).chain(right + 1..=last).filter(is_top);
        lobes.filter(|&i| counts(self.directions[i])).map(|i| levels[i]).reduce(f64::max)
    }
}
