//! Rounds of starts, until independent ones confirm an answer.

use super::effort::Effort;
use super::outcome::{Minima, Recovered};
use super::recovery::Recovery;
use super::search::Search;
use super::stage::Candidate;
use crate::error::ensure;
use crate::inverse::phaseless::modes::RESOLVED;
use crate::{Complex, Result};

/// A field that is given has its own weak modes, which are kept down to this.
const GIVEN: f64 = 1e-3;
/// Modes down to this tell one minimum from another, for a caller that then fits its own model.
const ENOUGH: f64 = 1e-4;

impl Recovery<'_> {
    /// Searches, polishes and compares.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the data, the starting fields or the layout do not match the operator.
    /// `Error::Solve` if the search breaks down.
    pub fn solve(&self) -> Result<Recovered> {
        self.search(3.0 * RESOLVED)?.finish()
    }

    /// The minima, for a caller that finishes them by a model of its own.
    pub(crate) fn minima(&self) -> Result<Minima> {
        self.search(ENOUGH)?.minima()
    }

    fn search(&self, weakest: f64) -> Result<Search<'_>> {
        self.data.check(self.operator, None)?;
        ensure!(
            self.guesses
                .iter()
                .chain(&self.only_from)
                .all(|field| field.len() == self.operator.rows()),
            "a starting field needs a value for every reading"
        );
        ensure!(
            self.layout.as_ref().is_none_or(|(positions, reach)| positions.len()
                == self.operator.columns()
                && *reach > 0.0),
            "the layout needs a position for every unknown, and a positive reach"
        );
        ensure!(
            self.layout
                .iter()
                .all(|(positions, reach)| positions.iter().all(|at| at.norm() / reach < 1e15)),
            "the positions of the layout must be finite, and within 1e15 times its reach"
        );
        Search::run(self, weakest)
    }
}

impl<'a> Search<'a> {
    fn run(recovery: &'a Recovery<'a>, weakest: f64) -> Result<Self> {
        let (stage, mut carried) = recovery.learn_prior(weakest)?;
        let mut search = Self { recovery, stage, polished: Vec::new(), rough: Vec::new() };
        let given = recovery.only_from.iter().chain(&recovery.leads);
        search.polish(given.map(|field| search.candidate(field, GIVEN, true)).collect());
        if recovery.only_from.is_some() {
            return Ok(search);
        }
        let effort = Effort::of(recovery);
        for round in 0..effort.rounds {
            search.round(round, &effort, std::mem::take(&mut carried))?;
            if search.confirmations() >= effort.confirmations {
                break;
            }
        }
        search.try_rivals()?;
        Ok(search)
    }

    /// Reflects fresh starts and those `carried` over, and polishes the ends.
    fn round(&mut self, round: usize, effort: &Effort, carried: Vec<Vec<Complex>>) -> Result<()> {
        let recovery = self.recovery;
        let mut fields = recovery.fresh_starts(&self.stage, round + 1)?;
        let fresh = fields.len() - carried.len().min(fields.len() / 4);
        fields.splice(fresh.., carried);
        let ([strong, weak], stage) = (effort.cutoffs, &self.stage);
        let first = stage.reflect(recovery, &fields, strong, &effort.betas(round, false));
        let fields = Vec::from_iter(first.into_iter().map(|fit| fit.field));
        let ends = stage.reflect(recovery, &fields, weak, &effort.betas(round, true));
        let ends = ends.into_iter().enumerate();
        self.polish(ends.map(|(at, fit)| Candidate::new(recovery.data, fit, at < fresh)).collect());
        Ok(())
    }
}
