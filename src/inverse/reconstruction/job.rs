//! The steps of one reconstruction, in order.

use super::answer::Answer;
use super::estimate::{self, Starts};
use super::ignored::Ignored;
use super::level::Level;
use super::problem::Problem;
use super::result::{Reconstructed, ScanFit};
use super::rivals::Rival;
use super::settings::Settings;
use super::{bars, verdict};
use crate::Result;
use crate::inverse::uncertainty::Uncovered;
use crate::warning::Trust;

/// `starts` are those of a search that has already run.
pub(super) fn run(settings: &Settings, starts: Option<Starts>) -> Result<Reconstructed> {
    let mut problem = Problem::tested(settings)?;
    estimate::correct_reflection(&mut problem)?;
    let level = settings.known.level(problem.frequency, &problem.scans, &settings.range.sizes())?;
    let (estimate, posterior) = estimate::solve(&problem, settings, starts)?;
    let answer = Answer::new(&problem, &estimate)?;
    let of_range = posterior.as_ref().map(|own| own.draws.range.clone());
    let mut uncertainty = posterior
        .map(|posterior| bars::of(&problem, settings, &estimate, &answer, posterior))
        .transpose()?;
    if let (Some(bars), Some(Level { stated_db: None, .. })) = (&mut uncertainty, level) {
        bars.not_covered.push(Uncovered::Calibration);
    }
    let rivals: Vec<Rival> = estimate
        .rivals
        .iter()
        .map(|other| Rival::new(&problem, &answer, other))
        .collect::<Result<_>>()?;
    let mut warnings = verdict::warnings(
        &problem,
        settings,
        &estimate,
        &answer,
        uncertainty.as_ref(),
        &rivals,
        level.as_ref(),
    )?;
    warnings.extend(of_range.iter().flat_map(|own| own.notes(&settings.range)));
    let mut as_given = Vec::from_iter(0..problem.scans.len());
    as_given.sort_by_key(|&scan| problem.order[scan]);
    let fits = as_given.into_iter().map(|scan| ScanFit::new(&problem, &estimate, &answer, scan));
    Ok(Reconstructed {
        fits: fits.collect::<Result<_>>()?,
        ignored: Ignored::all(&problem, &estimate.solution.coefficients)?,
        residual: answer.residual(0..problem.samples.len()),
        sources: answer.sources,
        surface: problem.grid.surface,
        pattern: answer.pattern,
        uncertainty,
        corrections: estimate.corrections,
        accuracy: settings.accuracy,
        trust: Trust::of(&warnings),
        warnings,
        survey: answer.survey,
        method: estimate.method.to_string(),
        operator: problem.operator.name(),
        samples: problem.samples.len(),
        unknowns: problem.grid.basis.len(),
        stop_reason: estimate.solution.stop_reason,
        history: estimate.solution.history,
        starts: estimate.starts,
        rivals,
        job: settings.fingerprint(),
        level,
    })
}
