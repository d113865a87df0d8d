//! The fields that each round starts from.

use super::Recovery;
use super::effort::Effort;
use super::stage::Stage;
use crate::inverse::phaseless::modes::Modes;
use crate::inverse::phaseless::space::is_small;
use crate::inverse::phaseless::spectral::{concentrate, consistent};
use crate::numeric::random;
use crate::operator::Operator;
use crate::{Complex, Result};

impl Recovery<'_> {
    /// Starting fields: guesses, one spectral start, and random fields.
    pub(super) fn fresh_starts(
        &self,
        stage: &Stage<'_>,
        round: usize,
    ) -> Result<Vec<Vec<Complex>>> {
        let Effort { starts: count, cutoffs: [cutoff, _], .. } = Effort::of(self);
        let guessed = (count / 2).max(3);
        let guesses = self
            .guesses
            .iter()
            .cycle()
            .skip((round - 1) * guessed)
            .take(guessed.min(self.guesses.len()) * usize::from(self.recipe.guesses));
        let seed = self.seed.wrapping_add((round as u64) << 40);
        let can_store =
            |modes: &Modes| is_small(self.data.values.len(), modes.leading(cutoff).columns());
        let spectral = match stage {
            _ if !self.recipe.guesses => None,
            Stage::Factored { modes, .. } if self.data.has_groups() && can_store(modes) => {
                Some(consistent(self.data, &modes.leading(cutoff))?)
            }
            Stage::Factored { .. } => {
                Some(concentrate(self.data, seed, |field| stage.project(field, cutoff).field))
            }
            Stage::Free { .. } => None,
        };
        let random = (1..).map(|start| {
            stage
                .project(
                    &random::gaussian(&mut random::stream(seed, start), self.data.values.len()),
                    cutoff,
                )
                .field
        });
        Ok(guesses.cloned().chain(spectral).chain(random).take(count).collect())
    }
}
