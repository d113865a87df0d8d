//! The methods for magnitudes that are chosen by name, each run once.

use super::part::{Part, blocks};
use crate::convergence::Solution;
use crate::inverse::phaseless::{self, Descent};
use crate::inverse::reconstruction::estimate::found::Estimate;
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::ZERO;
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result};

/// The method's answer in each block, with the record of the strongest.
pub(in crate::inverse::reconstruction::estimate) fn by_name(
    problem: &Problem,
    settings: &Settings,
) -> Result<Estimate> {
    let (groups, mut runs) = (PhaseGroups::magnitudes(problem.samples.len()), Vec::new());
    let mut coefficients = vec![ZERO; problem.grid.basis.len()];
    for block in blocks(problem, settings, &groups) {
        let run = Part::new(problem, settings, &block, &groups, None)?.single_run()?;
        block.place(&run.coefficients, &mut coefficients);
        runs.push(run);
    }
    let warnings = runs.iter().flat_map(|run| run.warnings.clone()).collect();
    let solution = Solution { coefficients, warnings, ..runs.swap_remove(0) };
    Ok(Estimate::new(solution, vec![Complex::ONE; problem.scans.len()], settings.method))
}

impl Part<'_> {
    /// One run of a named method, from the user's start or the one that the method is known by.
    fn single_run(&self) -> Result<Solution> {
        let Settings { method, seed, rule, choices, start, .. } = self.settings;
        if method.projects() {
            return self.project();
        }
        let (operator, data) = (self.operator()?, self.data(self.surfaces.clone())?);
        let is_spectral =
            matches!(method, Method::Raar | Method::AmplitudeFlow | Method::GaussNewton);
        let start = match is_spectral && start.is_none() && choices.start.is_none() {
            true => phaseless::spectral_start(&operator, &data, *seed)?,
            false => self.start(&operator)?,
        };
        let moca = |descent| phaseless::moca(&operator, &data, descent, &start, rule);
        match method {
            Method::MocaSteepestDescent => moca(Descent::Steepest),
            Method::MocaConjugateGradient => moca(Descent::ConjugateGradient),
            Method::Moca => moca(Descent::LevenbergMarquardt),
            Method::Raar => {
                phaseless::raar(&operator, &data, choices.cutoff.unwrap_or(0.03), &start, rule)
            }
            Method::AmplitudeFlow => phaseless::amplitude_flow(&operator, &data, &start, rule),
            _ => phaseless::gauss_newton(&operator, &data, &start, rule),
        }
    }
}
