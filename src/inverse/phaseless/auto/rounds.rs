//! Rounds of starts, until independent ones confirm an answer.

use super::Recovery;
use super::stage::{Candidate, Stage};
use crate::inverse::phaseless::misfit::Misfit;
use crate::numeric::fitted_error;
use crate::{Complex, Result};

/// The weakest singular value that the search keeps, in each round. A small space has few false
/// minima; a large one tells the true minimum from its neighbours.
pub(super) const CUTOFFS: [f64; 6] = [0.1, 0.03, 0.01, 0.2, 0.06, 0.02];
/// A field that is given has its own weak modes, which are kept down to this.
const GIVEN: f64 = 1e-3;

/// A candidate, and whether it owes nothing to the others.
pub(super) struct Entry {
    pub candidate: Candidate,
    pub independent: bool,
}

/// What a recovery has found so far.
pub(super) struct Search<'a> {
    pub recovery: &'a Recovery<'a>,
    pub stage: Stage<'a>,
    /// The ends that were followed to a minimum, best first.
    pub polished: Vec<Entry>,
    pub rough: Vec<Entry>,
    /// The minima met so far, each with the better one that freeing its nulls leads to, if any.
    pub annealed: Vec<(Vec<Complex>, Option<Candidate>)>,
}

impl<'a> Search<'a> {
    pub fn run(recovery: &'a Recovery<'a>) -> Result<Self> {
        let (stage, mut carried) = recovery.learn_prior()?;
        let mut search =
            Self { recovery, stage, polished: Vec::new(), rough: Vec::new(), annealed: Vec::new() };
        let given = recovery.only_from.iter().chain(&recovery.leads);
        search.polish(given.map(|field| search.entry(field, GIVEN, true)).collect());
        if recovery.only_from.is_some() {
            return Ok(search);
        }
        let (mut confirmed, mut earlier) = (false, f64::INFINITY);
        for round in 0..if recovery.factor { CUTOFFS.len() } else { 2 } {
            let steps =
                if confirmed { recovery.steps(0).div_ceil(2) } else { recovery.steps(round) };
            search.round(round, carried, steps)?;
            confirmed = !search.is_suspect()
                && search.confirmations() >= if recovery.factor { 3 } else { 2 };
            // All starts in one space can share a false minimum, so the answer must also outlast a short
            // round in the next.
            let residual = search.best().residual;
            let lasted = residual > 0.99 * std::mem::replace(&mut earlier, residual) - 1e-5;
            if confirmed && (lasted || !recovery.has_spare_modes()) {
                break;
            }
            carried = recovery.shaken(search.best(), round);
        }
        search.try_rivals()?;
        Ok(search)
    }

    pub fn best(&self) -> &Candidate {
        &self.polished[0].candidate
    }

    /// The nearest field of the stage, down to singular values of `cutoff`.
    pub fn entry(&self, field: &[Complex], cutoff: f64, independent: bool) -> Entry {
        Entry {
            candidate: Candidate::new(self.recovery.data, self.stage.project(field, cutoff)),
            independent,
        }
    }

    /// Reflects fresh starts and those `carried` over, and polishes the promising ends.
    fn round(&mut self, round: usize, carried: Vec<Vec<Complex>>, steps: usize) -> Result<()> {
        let cutoff = if self.recovery.whole_space { 0.0 } else { CUTOFFS[round] };
        let fresh = self.recovery.fresh_starts(&self.stage, round + 1, cutoff)?;
        let count = fresh.len() - carried.len().min(fresh.len() / 4);
        let starts: Vec<Vec<Complex>> = fresh.into_iter().take(count).chain(carried).collect();
        let ends =
            self.stage.search(self.recovery.data, &starts, cutoff, steps).into_iter().enumerate();
        let promising = self.promising(
            ends.map(|(index, candidate)| Entry { candidate, independent: index < count })
                .collect(),
        );
        self.polish(promising);
        Ok(())
    }

    /// The correlation of each error of the best answer with its neighbour.
    pub fn smoothness(&self) -> f64 {
        Misfit::plain(self.recovery.data).evaluate(&[], &self.best().fit.field).smoothness()
    }

    /// Starts can agree on a false minimum, which leaves a large misfit with a pattern in it. In a
    /// whole space that tells nothing, as whatever the model lacks leaves a pattern too.
    fn is_suspect(&self) -> bool {
        !self.recovery.whole_space && self.best().residual > 0.02 && self.smoothness() > 0.5
    }

    /// The number of independent starts that fit as well as the best and differ from it by no more
    /// than the noise.
    pub fn confirmations(&self) -> usize {
        let best = self.best();
        let agrees = |other: &Candidate| {
            other.residual <= 1.1 * best.residual + 1e-4
                && fitted_error(&other.fit.field, &best.fit.field) <= 1.5 * best.residual + 1e-3
        };
        self.polished.iter().filter(|entry| entry.independent && agrees(&entry.candidate)).count()
    }
}

impl Recovery<'_> {
    pub(super) fn has_spare_modes(&self) -> bool {
        self.factor && !self.whole_space
    }

    /// The steps of RAAR in a round.
    pub(super) fn steps(&self, round: usize) -> usize {
        let scheduled = if self.factor { 200 + 100 * round } else { 60 + 40 * round };
        scheduled.min(self.rule.max_iterations.max(1))
    }
}
