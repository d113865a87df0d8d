//! What noise does to the currents, and how much of it there is.

use super::respond::each_draw;
use crate::inverse::model::fit::Fit;
use crate::inverse::model::noise::fit_parts;
use crate::inverse::model::system::Stop;
use crate::numeric::{difference, largest, random};
use crate::{Complex, Result};

/// What the fit makes of some noise.
pub(super) struct Response {
    pub currents: Vec<Complex>,
    pub misfit: Vec<Complex>,
}

impl Fit<'_> {
    /// The responses to the fixed and to the growing noise, which share the draws by their power.
    ///
    /// Noise enters the waves that the scans barely see only in late steps, which gain little. So
    /// scans that are `open` get more steps, and more draws, as their error varies with direction.
    pub(super) fn noise_responses(&self, seed: u64, open: bool) -> Result<[Vec<Response>; 2]> {
        let (means, stop) = (self.noise.means(), self.stop());
        let (draws, fewest) = if self.curvature.is_some() {
            (2 * self.effort.draws, 0)
        } else if open {
            (self.effort.draws, (self.history.len() * 3 / 5).min(30))
        } else {
            (self.effort.draws.min(2), 0)
        };
        let stop = Stop { fewest, least_gain: 0.4 * stop.least_gain, ..stop };
        let responses = |part: usize| -> Result<Vec<Response>> {
            let share = means[part] / (means[0] + means[1]);
            if part == 1 && share < 0.02 {
                return Ok(Vec::new());
            }
            let respond = |rng: &mut random::Rng| {
                let mut noise = random::gaussian(rng, self.misfit.len());
                noise
                    .iter_mut()
                    .zip(&self.noise.parts)
                    .for_each(|(e, parts)| *e *= parts[part].sqrt());
                let currents = self.respond(&noise, stop)?;
                let mut misfit = difference(&noise, &self.readings.operator.apply(&currents));
                if self.readings.phases.is_some() {
                    misfit = self.unweigh(&self.weigh(&misfit));
                }
                Ok(Response { currents, misfit })
            };
            let count = ((draws as f64 * share).round() as usize).max(1);
            each_draw(count, seed, 1 + part as u64, respond).into_iter().collect()
        };
        let (fixed, growing) = rayon::join(|| responses(0), || responses(1));
        Ok([fixed?, growing?])
    }

    /// The fit takes up part of the noise, most where the field is strong, so the misfit understates
    /// it. These factors on the two variances make the misfit of drawn noise as large as the real one.
    pub(super) fn true_over_apparent(&self, responses: &[Vec<Response>; 2]) -> [f64; 2] {
        let left = [0, 1].map(|part| self.left_in_misfit(part, &responses[part]));
        fit_parts(0..self.misfit.len(), |row| {
            (!self.outliers[row] && self.readings.square(row, self.misfit[row]).is_some())
                .then(|| (self.misfit[row].norm_sqr(), [left[0][row], left[1][row]]))
        })
    }

    /// The variance of one part of the noise that stays in each reading's misfit. The share that stays
    /// is pooled over the readings of a scan within 6 dB of one level.
    fn left_in_misfit(&self, part: usize, responses: &[Response]) -> Vec<f64> {
        const BINS: usize = 8;
        /// A misfit that keeps less than this tells of the model's error, and no longer of the noise.
        const LEAST: f64 = 0.1;
        let (levels, variance) = (&self.noise.levels, |row: usize| self.noise.parts[row][part]);
        let mut left = vec![0.0; self.misfit.len()];
        for track in self.readings.tracks {
            let peak = largest(levels[track.rows.clone()].iter().copied());
            let bin = |row: usize| (((peak / levels[row]).log2() / 2.0) as usize).min(BINS - 1);
            let mut sums = [[0.0; 2]; BINS];
            for row in track.rows.clone().filter(|&row| !self.outliers[row]) {
                let sums = &mut sums[bin(row)];
                sums[0] += responses.iter().map(|draw| draw.misfit[row].norm_sqr()).sum::<f64>();
                sums[1] += responses.len() as f64 * variance(row);
            }
            for row in track.rows.clone() {
                let [stayed, put] = sums[bin(row)];
                left[row] = if put > 0.0 {
                    variance(row)
                        * (stayed / put)
                            .max(LEAST * self.readings.phases.map_or(1.0, |own| own.shown(row)))
                } else {
                    0.0
                };
            }
        }
        left
    }
}
