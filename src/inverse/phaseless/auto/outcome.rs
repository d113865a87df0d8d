//! What a search hands back.

use super::effort::Effort;
use super::search::{DIFFERENT, Search, as_good};
use super::stage::Candidate;
use crate::convergence::{History, Solution};
use crate::inverse::phaseless::misfit::Misfit;
use crate::numeric::{dot, fitted_error, norm, scaled};
use crate::{Complex, Error, Result};

/// The most minima that are handed on.
const MOST: usize = 4;

/// Where one start ended.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Start {
    /// The relative error of its magnitudes.
    pub residual: f64,
    /// The relative distance of its field from the answer, one constant fitted.
    pub distance: f64,
    /// Whether it was followed to its minimum; only the promising ones are.
    pub polished: bool,
}

/// What a [`Recovery`](super::Recovery) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// The best answer, at the level of the first surface.
    pub solution: Solution,
    /// The gain of each surface against the first.
    pub gains: Vec<f64>,
    /// Every start.
    pub starts: Vec<Start>,
    /// How many independent starts reached the answer, to within the noise.
    pub confirmations: usize,
    /// A different field that fits as well, if one was found.
    pub rival: Option<Start>,
    /// The relative error of the field that the noise should cause; unknown without factoring.
    pub uncertainty: Option<f64>,
    /// The correlation of each error with its neighbour: near zero if only noise is left.
    pub smoothness: f64,
}

/// The different fields that fit about as well as the best.
#[derive(Clone)]
pub(crate) struct Minima {
    /// The sources of each, best first, at the level of the first surface.
    pub sources: Vec<Vec<Complex>>,
    /// The gain of each surface against the first.
    pub gains: Vec<f64>,
    pub starts: Vec<Start>,
    pub confirmations: Confirmations,
    /// Whether the most iterations cut the best start short.
    pub is_cut_short: bool,
}

/// Counts of independent starts.
#[derive(Clone, Copy)]
pub(crate) struct Confirmations {
    /// Those that reached the best minimum.
    pub reached: usize,
    /// Those that must, for it to be trusted.
    pub needed: usize,
}

/// Whether a field with this residual, at this distance from the answer, is another one that fits as
/// well as the answer's `best`.
pub(crate) fn is_twin(residual: f64, distance: f64, best: f64) -> bool {
    residual <= as_good(best) && distance > DIFFERENT.max(4.0 * best)
}

impl Search<'_> {
    fn starts(&self) -> Vec<Start> {
        let start = |own: &Candidate, polished: bool| Start {
            residual: own.residual,
            distance: fitted_error(&own.fit.field, &self.best().fit.field),
            polished,
        };
        let rough = self.rough.iter().map(|own| start(own, false));
        self.polished.iter().map(|own| start(own, true)).chain(rough).collect()
    }

    /// A candidate's sources. `factor` is what the first surface was multiplied by.
    fn sources(&self, candidate: &Candidate, factor: f64) -> Result<Vec<Complex>> {
        // The free global phase is set by a sum, which rounding cannot flip as it could a peak.
        let reference: Vec<Complex> =
            self.recovery.data.values.iter().map(|value| value.powi(4).into()).collect();
        let turn = dot(&candidate.fit.field, &reference).arg();
        let sources =
            scaled(&self.stage.sources(candidate), Complex::from_polar(factor.recip(), turn));
        let is_finite = candidate.residual.is_finite() && norm(&sources).is_finite();
        is_finite
            .then_some(sources)
            .ok_or_else(|| Error::Solve("the phase recovery diverged".into()))
    }

    pub(super) fn minima(&self) -> Result<Minima> {
        let (best, misfit) = (self.best(), Misfit::plain(self.recovery.data));
        // A smooth misfit is the range's, and a wrong field may take up much of that.
        let limit = as_good(best.residual) + self.smoothness() * best.residual;
        let mut distinct: Vec<&Candidate> = Vec::new();
        for candidate in &self.polished {
            if distinct.is_empty()
                || distinct.len() < MOST
                    && candidate.residual <= limit
                    && distinct.iter().all(|other| self.differ(candidate, other))
            {
                distinct.push(candidate);
            }
        }
        let factors = |candidate: &Candidate| misfit.evaluate(&[], &candidate.fit.field).factors;
        Ok(Minima {
            sources: distinct
                .iter()
                .map(|one| self.sources(one, factors(one)[0]))
                .collect::<Result<_>>()?,
            gains: gains(&factors(best)),
            starts: self.starts(),
            confirmations: Confirmations {
                reached: self.confirmations(),
                needed: Effort::of(self.recovery).confirmations,
            },
            is_cut_short: best.is_falling && best.steps >= self.recovery.rule.max_iterations,
        })
    }

    /// Finishes the best answer by Gauss-Newton.
    pub(super) fn finish(&self) -> Result<Recovered> {
        let (starts, best, rule) = (self.starts(), self.best(), &self.recovery.rule);
        let is_rival = |start: &&Start| is_twin(start.residual, start.distance, best.residual);
        let rival = starts
            .iter()
            .filter(is_rival)
            .max_by(|a, b| a.distance.total_cmp(&b.distance))
            .copied();
        let finished = self.stage.finish(self.recovery.data, best.clone(), rule)?;
        let (sources, mut monitor) =
            (self.sources(&finished.candidate, finished.at.factors[0])?, rule.monitor());
        monitor.history = History(finished.candidate.history);
        Ok(Recovered {
            solution: monitor.finish(sources, finished.reason)?,
            gains: gains(&finished.at.factors),
            starts,
            confirmations: self.confirmations(),
            rival,
            uncertainty: finished.spread,
            smoothness: finished.at.smoothness(),
        })
    }
}

fn gains(factors: &[f64]) -> Vec<f64> {
    factors.iter().map(|factor| factors[0] / factor).collect()
}
