//! Whether scans that are sparse by the rules for a grid determine the field all the same.
//!
//! Those rules suit a grid and an antenna that fills its sphere. Points that were chosen for the
//! antenna's shape can be far fewer. So the scans are put to the test on random currents.

use super::problem::Problem;
use super::settings::Settings;
use crate::Result;
use crate::convergence::StopRule;
use crate::inverse::with_phase::lsqr;
use crate::numeric::{difference, norm, random, select};
use crate::operator::{Operator, Weighted};
use crate::sampling::{ValidAngle, even_weights};

/// Well-spread points need under half of these steps.
const MOST_STEPS: usize = 200;
/// The misfit at which the fit has shown what it can, over the accuracy.
const CLOSE_ENOUGH: f64 = 0.01;

impl Problem {
    /// The problem of a job, with its sparse scans put to the test.
    pub fn tested(settings: &Settings) -> Result<Self> {
        let mut problem = Self::untested(settings)?;
        problem.test_sparse_scans(settings.accuracy)?;
        Ok(problem)
    }

    /// Whether the step is too long for the antenna's size, or the points too few.
    pub fn is_sparse(&self) -> bool {
        self.survey
            .as_ref()
            .is_some_and(|survey| survey.step_ratio > 1.0 || self.has_too_few(survey))
    }

    pub fn has_too_few(&self, survey: &crate::sampling::Survey) -> bool {
        self.grid.surface.is_closed()
            && !survey.along_curves
            && self.points() < self.grid.points_needed()
    }

    /// Tests sparse scans with phase. If they pass, their error is kept as [`Self::aliasing`].
    fn test_sparse_scans(&mut self, accuracy: f64) -> Result<()> {
        // A whole grid aliases reflections all to one place, so its rules stand. A round one fills π/4.
        let is_picked = self.scans.iter().any(|scan| scan.points().thins_a_grid(0.75));
        if !self.has_phase() || !self.is_sparse() || !is_picked {
            return Ok(());
        }
        let (directions, far) = self.to_all_directions()?;
        let [field, missed] = self.trial(accuracy)?.map(|currents| far.apply(&currents));
        let error_within = |angle: ValidAngle| {
            let is_within = |&row: &usize| angle.contains(directions[row].place.vector());
            let rows: Vec<usize> = (0..directions.len()).filter(is_within).collect();
            Some(norm(&select(&missed, &rows)) / norm(&select(&field, &rows)))
                .filter(|&e| e < accuracy)
        };
        let Some(survey) = &mut self.survey else { return Ok(()) };
        // Gaps between sparse points can pass for the edge of a scan that has none.
        let is_level = self.planner.ground.is_some_and(|ground| ground.up() == crate::Vec3::Z);
        let everywhere = ValidAngle::between(0.0, if is_level { 90.0 } else { 180.0 });
        if !self.grid.surface.is_flat() && error_within(everywhere).is_some() {
            (survey.valid_angle, survey.edge_level_db) = (Some(everywhere), None);
            survey.along_curves = false;
        }
        self.aliasing = survey.valid_angle.and_then(error_within);
        Ok(())
    }

    /// White currents, and what a fit to their noiseless readings misses of them.
    fn trial(&self, accuracy: f64) -> Result<[Vec<crate::Complex>; 2]> {
        let mut weights = self.weights.clone();
        let even = even_weights(&self.samples, &self.grid.surface, self.frequency.wavelength());
        weights
            .iter_mut()
            .zip(even.into_iter().flatten())
            .for_each(|(weight, even)| *weight *= even);
        let operator = Weighted::new(self.operator.as_ref(), &weights)?;
        let currents = random::gaussian(&mut random::stream(0, 0), operator.columns());
        let rule = StopRule::new().max_iterations(MOST_STEPS).tolerance(CLOSE_ENOUGH * accuracy);
        let found = lsqr(&operator, &operator.apply(&currents), &rule)?.coefficients;
        let missed = difference(&currents, &found);
        Ok([currents, missed])
    }
}
