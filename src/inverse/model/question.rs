//! What a finished fit can be asked about errors that it did not model.

use super::block::{self, Split};
use super::fit::Fit;
use super::system::Stop;
use crate::numeric::norm;
use crate::{Complex, Result};

/// The misfit of noise alone correlates with its neighbours by up to this much.
const WHITE: f64 = 0.2;

impl Fit<'_> {
    /// Readings on the scale on which their noise is white, less what the scans' gains could explain.
    pub fn weigh(&self, values: &[Complex]) -> Vec<Complex> {
        self.system.weigh(values)
    }

    /// The misfit, and then each of some weighed errors, split by what currents can make of them.
    /// A `trial` only has to show whether there is a rest.
    pub fn split(&self, errors: Vec<Vec<Complex>>, trial: bool) -> Vec<Split> {
        let steps = if trial {
            4 * (1 + self.effort.rounds)
        } else {
            (200 / errors.len().max(1)).clamp(12, 30)
        };
        let sides = [self.weigh(&self.misfit)].into_iter().chain(errors).collect();
        block::solve(&self.system, sides, 0.25 * self.system.damping, steps)
    }

    /// What an error of the readings would do to the currents.
    pub fn response(&self, error: &[Complex]) -> Result<Vec<Complex>> {
        let floor = 0.03 * norm(&self.weigh(error));
        self.respond(error, Stop { floor, least_gain: self.effort.rough_gain, ..self.stop() })
    }

    /// The share of the draws that a small problem would get.
    pub fn share_of_draws(&self) -> f64 {
        self.effort.draws as f64 / 4.0
    }

    /// The share of a misfit's power that is smoother than noise.
    pub fn smooth_share(&self, misfit: &[Complex]) -> f64 {
        let of_scan = self.readings.tracks.iter().map(|track| {
            let (misfit, field) = (&misfit[track.rows.clone()], &self.field[track.rows.clone()]);
            norm(misfit).powi(2) * (track.smoothness(misfit, field) - WHITE).max(0.0)
                / (1.0 - WHITE)
        });
        of_scan.sum::<f64>() / norm(misfit).powi(2).max(f64::MIN_POSITIVE)
    }

    /// Whether this fit of corrected readings bears the correction out. Its misfit must have lost a
    /// fair part of the `expected` share, or be no worse from currents that are clearly more compact.
    pub fn improves_on(&self, before: &Self, expected: f64) -> bool {
        let [now, then] = [self, before].map(|fit| {
            let kept = (0..fit.misfit.len()).filter(|&row| !self.outliers[row]);
            kept.map(|row| before.weights[row] * fit.misfit[row].norm_sqr()).sum::<f64>()
        });
        let shrinking = before.prior.iter().zip(&self.prior).map(|(then, now)| (then / now).ln());
        let is_tighter = shrinking.sum::<f64>() > 0.1 * self.prior.len() as f64;
        now < (1.0 - 0.3 * expected.min(1.0)) * then || (is_tighter && now < 2.0 * then)
    }
}
