//! The figures of a pattern that has an error added.

use super::directions::Directions;
use crate::Complex;
use crate::geometry::CVec3;
use crate::pattern::Pattern;
use crate::sampling::ValidAngle;

/// One number for each figure.
#[derive(Clone, Copy, Default)]
pub(super) struct Figures {
    pub directivity_db: f64,
    pub power: f64,
    pub pointing_deg: [f64; 2],
    pub beamwidths_deg: [Option<f64>; 2],
    pub side_lobe_level_db: Option<f64>,
}

/// A pattern, with its field in the directions at which errors are given.
pub(super) struct Perturbed<'a> {
    pub pattern: &'a Pattern,
    pub valid: Option<ValidAngle>,
    pub directions: &'a Directions,
    pub field: &'a [CVec3],
}

impl Perturbed<'_> {
    /// The figures with `factor` times an error added, up to constants that no error changes.
    pub fn figures(&self, error: &[CVec3], factor: Complex) -> Figures {
        let cover = self.field.iter().zip(error).zip(&self.directions.solid_angles);
        let power: f64 = cover.map(|((&f, &e), angle)| (f + e * factor).norm_sqr() * angle).sum();
        let cuts = [0, 1].map(|index| {
            let errors = error[self.directions.cuts[index].clone()].iter().map(|&e| e * factor);
            self.pattern.cuts()[index].plus(errors)
        });
        let peak = cuts[0].peak_field().max(cuts[1].peak_field());
        let counts = |direction| self.valid.is_none_or(|valid| valid.contains(direction));
        Figures {
            directivity_db: 10.0 * (peak * peak / power).log10(),
            power,
            pointing_deg: cuts.each_ref().map(|cut| cut.peak_angle_deg()),
            beamwidths_deg: cuts.each_ref().map(|cut| cut.beamwidth_deg()),
            side_lobe_level_db: cuts
                .iter()
                .filter_map(|cut| cut.side_lobe_level_db(counts))
                .reduce(f64::max),
        }
    }
}

impl Figures {
    /// Adds `weight` times the square of each figure's change. A figure that an error takes away
    /// altogether counts as changed by its whole size.
    pub fn add_change(&mut self, from: &Self, to: &Self, weight: f64) {
        let square = |from: f64, to: f64| weight * (to - from).powi(2);
        let add = |sum: &mut Option<f64>, from: Option<f64>, to: Option<f64>| {
            *sum = from.map(|from| sum.unwrap_or(0.0) + square(from, to.unwrap_or(0.0)));
        };
        self.directivity_db += square(from.directivity_db, to.directivity_db);
        self.power += square(1.0, to.power / from.power);
        for cut in 0..2 {
            self.pointing_deg[cut] += square(from.pointing_deg[cut], to.pointing_deg[cut]);
            add(&mut self.beamwidths_deg[cut], from.beamwidths_deg[cut], to.beamwidths_deg[cut]);
        }
        add(&mut self.side_lobe_level_db, from.side_lobe_level_db, to.side_lobe_level_db);
    }
}
