//! What a search has found so far, and how the ends of a round are followed to their minima.

use super::Recovery;
use super::effort::Effort;
use super::stage::{Candidate, Stage};
use crate::Complex;
use crate::inverse::phaseless::misfit::Misfit;
use crate::inverse::phaseless::modes::RESOLVED;
use crate::numeric::fitted_error;

/// The most descents of one polish.
const MOST_DESCENTS: usize = 8;
/// The damping has stopped falling once a descent leaves this share of the residual.
const SETTLED: f64 = 0.8;

/// Fields that are further apart than this are different answers, whatever the noise.
pub(super) const DIFFERENT: f64 = 0.18;

/// The largest residual that noise could not tell from the `best`. Below −60 dB, differences in fit are
/// those of the model and of where the descent stopped.
pub(super) fn as_good(best: f64) -> f64 {
    (1.1 * best).hypot(1e-3)
}

pub(super) struct Search<'a> {
    pub recovery: &'a Recovery<'a>,
    pub stage: Stage<'a>,
    /// The ends that were followed to a minimum, best first.
    pub polished: Vec<Candidate>,
    /// Those that were given up on the way.
    pub rough: Vec<Candidate>,
}

pub(super) fn rank(candidates: &mut [Candidate]) {
    candidates.sort_by(|a, b| a.residual.total_cmp(&b.residual));
}

impl Search<'_> {
    pub fn best(&self) -> &Candidate {
        &self.polished[0]
    }

    /// The nearest field of the stage, down to singular values of `cutoff`.
    pub fn candidate(&self, field: &[Complex], cutoff: f64, is_independent: bool) -> Candidate {
        Candidate::new(self.recovery.data, self.stage.project(field, cutoff), is_independent)
    }

    /// Descends from all candidates on one cost. Its damping follows the best residual down to the
    /// noise, which lets in the weak modes only once the strong ones are right.
    pub fn polish(&mut self, mut candidates: Vec<Candidate>) {
        let (Recovery { data, rule, .. }, effort) = (self.recovery, Effort::of(self.recovery));
        let mut is_last = false;
        rank(&mut candidates);
        for descent in 0..MOST_DESCENTS {
            let kept = effort.descending[descent.min(1)].min(candidates.len());
            self.rough.extend(candidates.drain(kept..));
            let Some(best) = candidates.first() else { break };
            let (before, left) = (best.residual, rule.max_iterations - best.steps);
            let steps = effort.descents[usize::from(is_last)].min(left);
            if steps == 0 {
                break;
            }
            // An earlier round may know the noise better, and all are compared under one damping.
            let earlier = self.polished.first().filter(|own| descent > 0 && own.residual < before);
            let (misfit, damping) = self.stage.misfit(data, earlier.unwrap_or(best), rule);
            self.stage.descend(&misfit, &mut candidates, steps, rule);
            candidates.iter_mut().for_each(|own| own.damping = damping);
            rank(&mut candidates);
            let after = candidates[0].residual;
            rule.show(after);
            if is_last || after < 10.0 * RESOLVED {
                break;
            }
            is_last = after > SETTLED * before;
        }
        self.polished.extend(candidates);
        rank(&mut self.polished);
    }

    /// The correlation of each error of the best answer with its neighbour.
    pub fn smoothness(&self) -> f64 {
        Misfit::plain(self.recovery.data).evaluate(&[], &self.best().fit.field).smoothness()
    }

    /// Whether two candidates are further apart than the noise, or a descent that ended early, would leave them.
    pub fn differ(&self, a: &Candidate, b: &Candidate) -> bool {
        let least = (2.0 * self.best().residual).clamp(DIFFERENT / 4.0, DIFFERENT);
        fitted_error(&a.fit.field, &b.fit.field) > least
    }

    /// The number of independent starts that reached the best answer.
    pub fn confirmations(&self) -> usize {
        let agrees = |own: &&Candidate| {
            own.residual <= as_good(self.best().residual) && !self.differ(own, self.best())
        };
        self.polished.iter().filter(|own| own.is_independent).filter(agrees).count()
    }
}
