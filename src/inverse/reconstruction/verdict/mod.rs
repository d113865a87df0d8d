//! The verdict: the error against the accuracy asked for, and what the data cannot determine.

mod accuracy;
mod convention;
mod coverage;
mod floor;
mod gain;
mod phase;
mod range;

use super::answer::Answer;
use super::estimate::Estimate;
use super::level::Level;
use super::problem::Problem;
use super::rivals::Rival;
use super::settings::Settings;
use crate::Result;
use crate::inverse::uncertainty::Uncertainty;
use crate::scan::Scan;
use crate::warning::Warning;

/// Everything that should be known of an answer, worst first.
pub(super) fn warnings(
    problem: &Problem,
    settings: &Settings,
    estimate: &Estimate,
    answer: &Answer,
    bars: Option<&Uncertainty>,
    rivals: &[Rival],
    level: Option<&Level>,
) -> Result<Vec<Warning>> {
    let mut warnings = estimate.solution.warnings.clone();
    warnings.extend(problem.scans.iter().flat_map(Scan::warnings));
    warnings.extend(problem.scans.iter().filter_map(convention::time_convention));
    warnings.extend(accuracy::Accuracy { problem, settings, answer, bars }.warnings());
    warnings.extend(phase::warnings(problem, settings, estimate, answer, bars, rivals));
    warnings.extend(range::warnings(settings, estimate, bars));
    warnings.extend(coverage::warnings(
        problem,
        &answer.survey,
        answer.residual(0..problem.samples.len()),
    ));
    if let Some(level) = level {
        warnings.extend(gain::warnings(problem, settings, answer, bars, level));
    }
    floor::add_to(&mut warnings, problem, estimate, answer)?;
    warnings.sort_by_key(|warning| std::cmp::Reverse(warning.trust));
    Ok(warnings)
}
