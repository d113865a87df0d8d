//! Trying the fields that theory says may fit as well as the answer.

use super::search::{Search, rank};
use super::stage::{Candidate, Stage};
use crate::inverse::phaseless::space::is_small;
use crate::numeric::{add_scaled, norm};
use crate::operator::Operator;
use crate::uniqueness::Identifiability;
use crate::{Complex, Result};

/// How many of the given rivals are followed to their minima.
const MOST: usize = 2;
/// A rival or a stride has no fine detail worth keeping under this singular value.
const CUTOFF: f64 = 0.02;
/// The stride along the loosest direction, over the field. It is twice what makes a different answer.
const STRIDE: f64 = 0.4;

impl Search<'_> {
    /// Follows the given rivals, and strides either way along the direction that the readings hold
    /// least, if they start near enough to fitting.
    pub(super) fn try_rivals(&mut self) -> Result<()> {
        let Some(rivals) = &self.recovery.rivals else { return Ok(()) };
        let best = self.best();
        let given = rivals(&self.stage.sources(best))?;
        let mut candidates: Vec<Candidate> =
            given.iter().map(|field| self.candidate(field, CUTOFF, false)).collect();
        rank(&mut candidates);
        candidates.truncate(MOST);
        if let Some(loosest) = self.loosest()? {
            candidates.extend([STRIDE, -STRIDE].map(|stride| {
                let mut field = best.fit.field.clone();
                add_scaled(&mut field, stride * norm(&best.fit.field), &loosest);
                self.candidate(&field, CUTOFF, false)
            }));
        }
        candidates.retain(|own| own.residual < 0.1 + 2.0 * best.residual);
        self.polish(candidates);
        Ok(())
    }

    /// The change of the best field, of unit norm, that the readings show least. It is known only for
    /// modes that can be stored.
    fn loosest(&self) -> Result<Option<Vec<Complex>>> {
        let Stage::Factored { modes, .. } = &self.stage else { return Ok(None) };
        let (basis, groups) = (modes.leading(CUTOFF), &self.recovery.data.groups);
        if !is_small(basis.rows(), basis.columns()) {
            return Ok(None);
        }
        let amounts = basis.adjoint(&self.best().fit.field);
        let changes = Identifiability::loosest(&basis, groups, &amounts, 1)?;
        Ok(changes.first().map(|change| basis.apply(change)))
    }
}
