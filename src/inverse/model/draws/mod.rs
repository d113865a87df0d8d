//! Errors that the fitted currents may have, drawn from the posterior one cause at a time.
//!
//! Each draw is a solve like the last of the fit, on an error in the place of the readings.

mod loose;
mod noise;
mod respond;
mod smooth;
mod unseen;

pub(crate) use unseen::Unseen;

use super::fit::Fit;
use crate::numeric::scaled;
use crate::operator::Operator;
use crate::{Complex, Result};

/// Errors of the currents. Within one cause, each draw is as likely as another.
pub(crate) struct Draws {
    /// From the fixed noise, and from the noise that grows with the signal.
    pub noise: [Vec<Vec<Complex>>; 2],
    /// From the part of the misfit that is smooth.
    pub smooth: Vec<Vec<Complex>>,
    /// From what the scans differ by, which includes their noise.
    pub disagreement: Vec<Vec<Complex>>,
    /// From changes that readings without phase barely show.
    pub loose: Vec<Vec<Complex>>,
    pub unseen: Vec<Unseen>,
    /// The radius over which the currents are strong.
    pub lit_radius: f64,
    /// Whether the fixed noise is the user's, which the misfit did not show.
    pub noise_is_stated: bool,
}

impl Draws {
    /// `far` is the operator to the whole far field, unless the scans see all that the sources radiate.
    pub fn of(fit: &Fit<'_>, seed: u64, far: Option<&dyn Operator>) -> Result<Self> {
        let (noise, (unseen, disagreement)) = rayon::join(
            || fit.noise_responses(seed, far.is_some()),
            || {
                rayon::join(
                    || far.map_or(Ok(Vec::new()), |far| fit.unseen(far, seed)),
                    || fit.disagreement(),
                )
            },
        );
        let noise = noise?;
        let mut factors =
            if fit.readings.sparse { [1.0, 0.0] } else { fit.true_over_apparent(&noise) };
        let power = fit.smooth_power(&noise, factors);
        let (smooth, loose) = if fit.readings.is_loose() {
            (fit.descents_under_smooth_errors(power, seed)?, fit.loose_errors(seed)?)
        } else {
            (fit.smooth_errors(power, seed), Vec::new())
        };
        // A stated noise that the misfit does not show is taken to be there all the same.
        let [fixed, growing] = fit.noise.means();
        let stated = (fit.stated_variance() - factors[1] * growing) / fixed;
        let noise_is_stated = stated > factors[0];
        factors[0] = factors[0].max(stated);
        let noise = [0, 1].map(|part| {
            noise[part].iter().map(|draw| scaled(&draw.currents, factors[part].sqrt())).collect()
        });
        let lit_radius = fit.sites.lit_radius(&fit.prior);
        Ok(Self {
            noise,
            smooth,
            loose,
            disagreement: disagreement?,
            unseen: unseen?,
            lit_radius,
            noise_is_stated,
        })
    }
}
