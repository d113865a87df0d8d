//! The error bars of an answer.

use super::answer::Answer;
use super::estimate::{Estimate, Posterior};
use super::problem::Problem;
use crate::Result;
use crate::inverse::uncertainty::{Propagation, Uncertainty, Uncovered};
use crate::numeric::difference;
use crate::uniqueness::{Obstacle, obstacle};

pub(super) fn of(
    problem: &Problem,
    estimate: &Estimate,
    answer: &Answer,
    posterior: &Posterior,
) -> Result<Uncertainty> {
    let propagation = Propagation {
        basis: &problem.grid.basis,
        samples: &problem.samples,
        sources: &answer.sources,
        pattern: &answer.pattern,
        valid: answer.survey.valid_angle,
    };
    let currents = &estimate.solution.coefficients;
    let offset = (*currents != posterior.mean).then(|| difference(currents, &posterior.mean));
    propagation.bars(&posterior.draws, offset, not_covered(problem))
}

/// One scan fits as well with any smooth error as without it. A second one on another surface shows
/// the errors that differ between the two, but not those of the probe and receiver that both share.
fn not_covered(problem: &Problem) -> Vec<Uncovered> {
    use Uncovered::*;
    let alone = problem.scans.len() == 1
        || obstacle(problem.frequency, &problem.samples) == Some(Obstacle::OneSurface);
    let differing = [Position, Drift, Leakage, Echoes].into_iter().filter(|_| alone);
    let unmeasured = problem.grid.one_polarisation.then_some(CrossPolarisation);
    differing.chain([Linearity, Probe]).chain(unmeasured).collect()
}
