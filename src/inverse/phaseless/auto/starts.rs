//! The fields that each round starts from.

use super::Recovery;
use super::stage::{Candidate, Stage};
use crate::inverse::phaseless::raar_batch::BATCH;
use crate::inverse::phaseless::spectral::{concentrate, consistent};
use crate::numeric::{norm, random};
use crate::{Complex, Result};

impl Recovery<'_> {
    /// Starting fields: guesses, one spectral start, and random fields.
    pub(super) fn fresh_starts(
        &self,
        stage: &Stage<'_>,
        round: usize,
        cutoff: f64,
    ) -> Result<Vec<Vec<Complex>>> {
        // Groups need fewer starts, and theirs do not share the lanes of one kernel.
        let count = if !self.factor {
            4
        } else if self.data.has_groups() {
            BATCH / 2
        } else {
            2 * BATCH
        };
        let guessed = (count / 2).max(3);
        let guesses = self
            .guesses
            .iter()
            .cycle()
            .skip((round - 1) * guessed)
            .take(guessed.min(self.guesses.len()));
        let seed = self.seed.wrapping_add((round as u64) << 40);
        let spectral = match stage {
            Stage::Factored(modes, _) if self.data.has_groups() => {
                Some(consistent(self.data, modes.leading(cutoff))?)
            }
            Stage::Factored(..) => {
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

    /// The best answer as it is, and with ever more of its weak parts scrambled: that is where a
    /// nearly right answer is wrong.
    pub(super) fn shaken(&self, best: &Candidate, round: usize) -> Vec<Vec<Complex>> {
        let (field, mut rng) = (&best.fit.field, random::stream(self.seed, 1000 + round as u64));
        let rms = norm(field) / (field.len() as f64).sqrt();
        let levels: &[f64] =
            if self.factor { &[0.0, 0.1, 0.2, 0.4, 0.6, 1.0, 1.5, 2.5] } else { &[0.0] };
        let shake = |level: &f64| {
            field
                .iter()
                .zip(random::gaussian(&mut rng, field.len()))
                .map(|(value, noise)| value + noise * (level * rms))
                .collect()
        };
        levels.iter().map(shake).collect()
    }
}
