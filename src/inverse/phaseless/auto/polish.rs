//! Following the best ends of a round to their minima.

use rayon::prelude::*;

use super::stage::{Candidate, Stage};
use super::{DIFFERENT, Entry, Recovery};
use crate::Complex;
use crate::numeric::fitted_error;

impl Recovery<'_> {
    /// Splits a round into those worth polishing, the best few and any near-equal rivals, and the rest.
    pub(super) fn promising(&self, mut entries: Vec<Entry>) -> (Vec<Entry>, Vec<Entry>) {
        entries.sort_by(|a, b| a.candidate.residual.total_cmp(&b.candidate.residual));
        let (best, few) = (entries[0].candidate.residual, if self.factor { 4 } else { 2 });
        let (mut chosen, mut rest) = (Vec::<Entry>::new(), Vec::new());
        for entry in entries {
            let alike =
                chosen.iter().filter(|other| other.independent == entry.independent).count();
            let is_new = || {
                chosen.iter().all(|other| {
                    fitted_error(&entry.candidate.fit.field, &other.candidate.fit.field) > DIFFERENT
                })
            };
            let rival = entry.candidate.residual < 1.5 * best && chosen.len() < 2 * few && is_new();
            if alike < if entry.independent { few } else { few / 2 } || rival {
                chosen.push(entry)
            } else {
                rest.push(entry)
            }
        }
        (chosen, rest)
    }

    /// Takes each entry to its minimum. `annealed` holds the minima met so far, each with the better
    /// one that it leads to, if any.
    pub(super) fn polish(
        &self,
        stage: &Stage<'_>,
        entries: Vec<Entry>,
        annealed: &mut Vec<(Vec<Complex>, Option<Candidate>)>,
    ) -> Vec<Entry> {
        let (data, noise) = (self.data, self.rule.noise);
        let descend = |entry: Entry| {
            let candidate = stage.polish(data, entry.candidate, noise);
            self.rule.monitor().record(candidate.residual);
            Entry { candidate, ..entry }
        };
        let mut entries: Vec<Entry> =
            entries.into_par_iter().with_max_len(1).map(descend).collect();
        if !self.has_spare_modes() {
            return entries;
        }
        let (known, mut new, mut minima) = (annealed.len(), Vec::new(), Vec::new());
        for Entry { candidate, .. } in &entries {
            let field = &candidate.fit.field;
            let same = annealed
                .iter()
                .position(|(other, _)| fitted_error(other, field) < 0.3 * candidate.residual);
            minima.push(same.unwrap_or_else(|| {
                new.push(candidate);
                annealed.push((field.clone(), None));
                annealed.len() - 1
            }));
        }
        annealed[known..]
            .par_iter_mut()
            .zip(new)
            .with_max_len(1)
            .for_each(|((_, better), candidate)| *better = stage.anneal(data, candidate, noise));
        for (entry, minimum) in entries.iter_mut().zip(minima) {
            annealed[minimum].1.iter().for_each(|better| entry.candidate = better.clone());
        }
        entries
    }
}
