//! The error from what the scans do not reach.

use std::f64::consts::FRAC_PI_2;

use super::directions::Directions;
use super::radiator::Radiator;
use super::term::{Term, far_field};
use crate::Result;
use crate::estimation::Unseen;
use crate::geometry::{CVec3, Cells, Vec3};
use crate::radiation::{Region, Sources};
use crate::sampling::ValidAngle;

/// The fitted field has already lost about half of itself where it is compared with the draws.
const LOST: f64 = 2.0;
/// The side lobes of an aperture with a hard edge fall with this power of the distance from its beam.
const DECAY: f64 = 1.5;

/// An answer's far field, as far as truncation needs it.
pub(super) struct Truncation<'a> {
    pub radiator: &'a Radiator,
    pub sources: &'a Sources,
    pub peak: Vec3,
    pub valid: Option<ValidAngle>,
    pub directions: &'a Directions,
    pub field: &'a [CVec3],
}

impl Truncation<'_> {
    /// What the scans miss of currents drawn from the prior.
    ///
    /// The prior radiates evenly, and an antenna does not. So the draws are scaled until the part of
    /// them that is found matches the antenna's field where the scans begin to lose sight of it.
    /// That scale comes second.
    pub fn missed(&self, unseen: &[Unseen], cells: &Cells) -> Result<(Term, f64)> {
        let (directions, cover) = (self.directions, self.directions.cover());
        let both = unseen.iter().map(|own| (own.missed.clone(), own.found.clone()));
        let [mut errors, found] =
            <[Vec<_>; 2]>::from(both.unzip()).map(|own| self.radiator.radiate(&own));
        errors.iter_mut().for_each(|error| directions.keep_measured(error));
        let [missed, found] = [&errors, &found].map(|draws| {
            let at = |index: usize| draws.iter().map(|draw| draw[index].norm_sqr()).sum::<f64>();
            (0..cover.len()).map(|index| at(index) / draws.len() as f64).collect::<Vec<_>>()
        });
        let [near_missed, near_found] = [&missed, &found].map(|powers| cells.blur(cover, powers));
        let (mut antenna, mut prior) = (0.0, f64::MIN_POSITIVE);
        for (index, angle) in directions.solid_angles.iter().enumerate() {
            let lost = near_missed[index]
                / (near_missed[index] + near_found[index]).max(f64::MIN_POSITIVE);
            antenna += angle * lost * lost * self.field[index].norm_sqr();
            prior += angle * lost * lost * found[index];
        }
        let scale = LOST * (antenna / prior).sqrt();
        for (index, &direction) in directions.all.iter().enumerate() {
            let scale = scale * self.decay(direction);
            errors.iter_mut().for_each(|error| error[index] = error[index] * scale);
        }
        Ok((Term::truncation(errors), scale))
    }

    /// How far the antenna's side lobes fall from the edge of the valid angle to a direction past it.
    fn decay(&self, direction: Vec3) -> f64 {
        let Some(valid) = self.valid.filter(|valid| !valid.contains(direction)) else { return 1.0 };
        let (theta, phi) = direction.angles();
        let edge =
            theta.max(valid.theta_min_deg.to_radians()).min(valid.theta_max_deg.to_radians());
        let from_peak = |direction: Vec3| (direction - self.peak).norm().max(f64::MIN_POSITIVE);
        (from_peak(Vec3::spherical_frame(edge, phi)[0]) / from_peak(direction))
            .clamp(0.1, 1.0)
            .powf(DECAY)
    }

    /// Currents on a plane stand for an antenna only if the plane is endless, and a scan sees only its
    /// middle. So from the valid angle to the horizon, the error grows to the level of the field
    /// halfway there, in either polarisation.
    pub fn towards_horizon(&self) -> Result<Option<Term>> {
        let edge = match (self.sources.region(), self.valid) {
            (Region::Above(_), Some(valid)) => valid.theta_max_deg.to_radians(),
            (Region::Below(_), Some(valid)) => valid.theta_min_deg.to_radians(),
            _ => return Ok(None),
        };
        let directions = &self.directions.all;
        let share = |index: usize| {
            ((directions[index].angles().0 - edge) / (FRAC_PI_2 - edge)).clamp(0.0, 1.0)
        };
        let outside: Vec<usize> =
            (0..directions.len()).filter(|&index| share(index) > 1e-6).collect();
        let halfway = |&index: &usize| {
            let (theta, phi) = directions[index].angles();
            Vec3::spherical_frame((theta + edge) / 2.0, phi)[0]
        };
        let fields = far_field(self.sources, &outside.iter().map(halfway).collect::<Vec<_>>())?;
        let mut errors = vec![vec![CVec3::ZERO; directions.len()]; 2];
        for (index, field) in outside.into_iter().zip(fields) {
            let size = field.norm_sqr().sqrt() * share(index).powf(1.5);
            for (error, axis) in errors.iter_mut().zip(directions[index].tangents()) {
                error[index] = axis.phasor(size);
            }
        }
        Ok(Some(Term::truncation(errors)))
    }
}
