//! How far each solve of a fit goes. This is all that the size of a problem decides.

use super::fit::{Fit, ROUNDS};
use super::regularisation::Limits;
use super::solver::{LinearSolver, Tolerance};
use super::system::System;

/// The share of the error's power that a solve may add by ending early.
const NEGLIGIBLE_ERROR: f64 = 0.05;
/// A solve that only has to show where the antenna is ends with this share of its cost to spare.
const ROUGH: f64 = 0.25;
/// It also ends with this share of the readings' power to spare, or after this many steps.
const ROUGH_FLOOR: f64 = 1e-4;
const ROUGH_STEPS: usize = 40;
/// The share of the cost that a step must gain: for few readings, in a small problem and in a large one.
const LEAST_GAIN: [f64; 3] = [2e-4, 0.01, 0.04];
/// Before this many steps, a small problem asks less of each. A fit that nears the noise then gets
/// there, and one that creeps after the model's own error still ends.
const PATIENCE: f64 = 160.0;
/// A Gauss-Newton step is solved until a further third as many iterations would add this share to its gain.
const FORCING: f64 = 0.03;
/// The most linear steps of one descent.
const MOST_STEPS: usize = 200;
/// The most steps for a random error, if the Hessian was factored.
const PRECONDITIONED_STEPS: usize = 8;

impl Fit<'_> {
    pub(super) fn steps_left(&self) -> usize {
        self.rule.max_iterations.saturating_sub(self.history.len())
    }

    /// The share of the cost that a solve may leave: that of the error which the noise makes, times
    /// [`NEGLIGIBLE_ERROR`]. Without phase the error lies in a few directions, and so does this.
    pub(super) fn tolerance(&self) -> f64 {
        match self.is_cross_validated() {
            true => (NEGLIGIBLE_ERROR * (1.0 - self.residual_share)).max(2.0 * self.least_gain()),
            false => (self.point.signal.len() as f64).recip().max(1e-4),
        }
    }

    /// A large problem learns more from each round.
    pub(super) fn rounds(&self) -> usize {
        self.draws(ROUNDS).max(2)
    }

    /// One for a small problem, and less in proportion to the size of a larger one.
    pub(super) fn smallness(&self) -> f64 {
        /// Up to this many readings and unknowns, the solves cost less than the report.
        const SMALL: f64 = 8000.0;
        (SMALL / (self.point.signal.len() + self.point.unknowns.len()) as f64).min(1.0)
    }

    /// The share of the cost that a step must gain to be worth its time.
    fn least_gain(&self) -> f64 {
        let least =
            if self.observations().is_ill_conditioned { LEAST_GAIN[0] } else { LEAST_GAIN[1] };
        // The noise of scans without phase would hide the progress of those with it.
        let referenced = self.observations().scans.iter().filter(|scan| scan.groups.is_none());
        let share = referenced.map(|scan| scan.rows.len()).sum::<usize>() as f64
            / self.point.signal.len() as f64;
        (least / self.smallness().sqrt()).min(LEAST_GAIN[2]) * share.powi(3)
    }

    pub(super) fn limits(&self) -> Limits {
        Limits {
            least_gain: self.least_gain(),
            patience: PATIENCE * self.smallness(),
            least_noise: self.least_noise(),
            steps: (2 * self.steps_left()).div_ceil(5),
        }
    }

    /// How many random vectors make an average. A large problem needs few, as each has many readings.
    pub(super) fn draws(&self, most: usize) -> usize {
        (most as f64 * self.smallness()).round().max(1.0) as usize
    }

    /// A usual number of draws, or fewer in a problem so large that they would fill the memory.
    pub(super) fn within_memory(&self, usual: usize) -> usize {
        /// Up to this many readings and unknowns, all the draws take some 100 MB.
        const ROOM: usize = 130_000;
        (usual * ROOM / (self.point.signal.len() + self.point.unknowns.len())).clamp(1, usual)
    }

    /// Only far enough to show where the antenna is, and how large the noise.
    pub(super) fn descend_roughly(&mut self) {
        self.descend_to(Tolerance {
            of_cost: ROUGH,
            of_decrease: ROUGH_FLOOR,
            steps: self.steps_left().min(ROUGH_STEPS),
        });
    }

    pub(super) fn descend(&mut self) {
        let (of_decrease, most) = match self.objective.observations.is_phaseless() {
            true => (FORCING, MOST_STEPS),
            false => (0.0, usize::MAX),
        };
        self.descend_to(Tolerance {
            of_cost: self.tolerance(),
            of_decrease,
            steps: self.steps_left().min(most),
        });
    }

    /// The solver that made this fit, for other right-hand sides.
    pub(super) fn solver<'b>(&'b self, system: &'b System) -> LinearSolver<'b> {
        let of_cost = self.tolerance();
        let steps = if self.preconditioner.is_some() {
            PRECONDITIONED_STEPS
        } else {
            (2 * self.steps).clamp(20, 400)
        };
        let of_decrease = if self.is_cross_validated() { 0.0 } else { 1e-4 };
        LinearSolver {
            system,
            preconditioner: self.preconditioner.as_deref().map(|own| own as _),
            damping: self.objective.damping,
            tolerance: Tolerance { of_cost, of_decrease, steps },
        }
    }
}
