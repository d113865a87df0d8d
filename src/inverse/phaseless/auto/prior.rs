//! Learning where the sources are strong.

use std::collections::BTreeMap;

use super::effort::Effort;
use super::recovery::Recovery;
use super::search::rank;
use super::stage::{Candidate, Stage};
use crate::geometry::Vec3;
use crate::inverse::phaseless::modes::{Factors, Modes};
use crate::numeric::largest;
use crate::{Complex, Result};

/// The weight of the darkest source against the brightest.
const FLOOR: f64 = 0.02;

/// Answers within this factor of the least residual shape the prior.
const NEARLY: f64 = 1.4;

impl<'a> Recovery<'a> {
    /// The stage to work in, with modes down to `weakest`, and fields already found on the way to it.
    pub(super) fn learn_prior(&self, weakest: f64) -> Result<(Stage<'a>, Vec<Vec<Complex>>)> {
        let (operator, effort) = (self.operator, Effort::of(self));
        if let Some(rings) = self.rings {
            let modes = Modes::on_rings(operator, rings, weakest)?;
            return Ok((Stage::Factored { operator, modes }, Vec::new()));
        }
        let factors = self.factor.then(|| Factors::new(operator, weakest)).transpose()?;
        let stage = |prior: Option<&[f64]>, cutoff: f64| match &factors {
            Some(own) => own.modes(prior, cutoff).map(|modes| Stage::Factored { operator, modes }),
            None => Ok(Stage::free(operator, prior)),
        };
        let Some((positions, reach)) = &self.layout else {
            return Ok((stage(None, weakest)?, Vec::new()));
        };
        let (mut prior, mut carried, strong) = (None, Vec::new(), effort.cutoffs[0].max(weakest));
        for round in 0..if self.factor { 2 } else { 1 } {
            let stage = stage(prior.as_deref(), strong)?;
            let ends = match &self.only_from {
                Some(field) => vec![stage.project(field, strong)],
                None => {
                    let mut starts = self.fresh_starts(&stage, effort.rounds + 1 + round)?;
                    starts.splice(..0, self.leads.iter().cloned());
                    starts.truncate(effort.starts.max(self.leads.len()));
                    // The outline of the antenna shows long before the last false minimum is left.
                    let betas = Vec::from_iter(effort.betas(0, true).into_iter().step_by(2));
                    stage.reflect(self, &starts, strong, &betas)
                }
            };
            let candidate = |fit| Candidate::new(self.data, fit, true);
            let mut found = Vec::from_iter(ends.into_iter().map(candidate));
            rank(&mut found);
            // Every answer that is nearly as good has a say, so that a rival is not ruled out.
            found.truncate(
                found.partition_point(|other| other.residual <= NEARLY * found[0].residual).max(1),
            );
            let mut powers = vec![0.0; positions.len()];
            for candidate in &found {
                powers
                    .iter_mut()
                    .zip(stage.sources(candidate))
                    .for_each(|(power, source)| *power += source.norm_sqr());
            }
            prior = Some(envelope(positions, &powers, *reach));
            carried = vec![found.swap_remove(0).fit.field];
        }
        Ok((stage(prior.as_deref(), weakest)?, carried))
    }
}

/// The local RMS of some sources, blurred over `reach` and scaled to a peak near 1.
///
/// As a prior it leaves a third of the freedom that a plane much larger than the antenna has, which
/// is what magnitudes need in order to determine the rest.
fn envelope(positions: &[Vec3], powers: &[f64], reach: f64) -> Vec<f64> {
    let cell = |position: &Vec3| position.map(|c| (c / (3.0 * reach)).floor() as i64).to_array();
    let mut cells: BTreeMap<[i64; 3], Vec<usize>> = BTreeMap::new();
    positions
        .iter()
        .enumerate()
        .for_each(|(index, position)| cells.entry(cell(position)).or_default().push(index));
    let mut levels = vec![0.0; positions.len()];
    for ([x, y, z], members) in &cells {
        let around =
            (0..27).filter_map(|i| cells.get(&[x + i % 3 - 1, y + i / 3 % 3 - 1, z + i / 9 - 1]));
        let neighbours: Vec<usize> = around.flatten().copied().collect();
        for &index in members {
            let (mut sum, mut total) = (0.0, 0.0);
            for &other in &neighbours {
                let offset = (positions[other] - positions[index]) * reach.recip();
                // A Gaussian, near enough, that ends at three deviations.
                let weight = (1.0 - offset.dot(offset) / 9.0).max(0.0).powi(4);
                (sum, total) = (sum + weight * powers[other], total + weight);
            }
            levels[index] = (sum / total).sqrt();
        }
    }
    let peak = largest(levels.iter().copied()).max(f64::MIN_POSITIVE);
    levels.into_iter().map(|level| level / peak + FLOOR).collect()
}
