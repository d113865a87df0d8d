//! The method `auto`: the problem handed to the statistical model.

mod minima;
mod model;

use rayon::prelude::*;

use self::model::Model;
use super::found::{Estimate, Posterior};
use super::gains;
use super::magnitude::Starts;
use crate::Result;
use crate::convergence::StopReason;
use crate::inverse::calibration::{Calibrated, calibrate};
use crate::inverse::model::{Draws, Fit};
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::uncertainty::Drawn;
use crate::numeric::{dot, norm, with_modulus};
use crate::warning::{Warning, WarningCode};

pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
    starts: Option<Starts>,
) -> Result<(Estimate, Option<Posterior>)> {
    let model = Model::new(problem, settings);
    let (fits, searched) = minima::first_fits(&model, starts)?;
    let (setup, distances) = (model.setup(&fits[0]), problem.has_distances());
    let each = fits
        .into_par_iter()
        .with_max_len(1)
        .map(|fit| calibrate(&setup, fit, model.allowed(), distances));
    let mut all: Vec<Calibrated<'_>> = each.collect::<Result<_>>()?;
    let ranking = minima::rank(&all.iter().map(Calibrated::fit).collect::<Vec<_>>());
    let mut calibrated = all.swap_remove(ranking.best);
    let has_bars = settings.error_bars && norm(&calibrated.fit().currents) > 0.0;
    let errors = has_bars.then(|| errors(&model, &mut calibrated)).transpose()?;
    // The errors are those of the looser fit, whose misfit shows the noise without bias.
    calibrated.fit_mut().make_firm()?;
    let fit = calibrated.fit();

    let is_cut_short = searched.as_ref().is_some_and(|searched| searched.starts.is_cut_short);
    let reason = if is_cut_short { StopReason::IterationLimit } else { fit.stop_reason };
    let mut estimate = Estimate::new(fit.solution(reason)?, gains_of(problem, fit), Method::Auto);
    estimate.outliers = (0..fit.outliers.len()).filter(|&row| fit.outliers[row]).collect();
    estimate.corrections = calibrated.corrections(
        &problem.scans.iter().map(crate::Scan::name).collect::<Vec<_>>(),
        settings.seed,
    );
    estimate.explained = calibrated.explained();
    estimate.solution.warnings.extend(gains::notes(problem, &fit.readings.gains, &fit.gains));
    estimate.solution.warnings.extend(outlier_notes(problem, &estimate.outliers));
    if let Some(searched) = searched {
        estimate.confirmations =
            Some(ranking.same.iter().map(|&fit| searched.confirmations[fit]).sum());
        estimate.rivals = ranking.rivals;
        estimate.rivals.extend(searched.starts.turned_parts(fit));
        estimate.starts = searched.starts.all;
    }
    if fit.readings.close {
        let message = "The scan is so close that the sources can imitate spikes and noise. Outliers were not looked for, and the error bars may hold too little noise unless --noise states it.";
        estimate.solution.warnings.push(Warning::note(WarningCode::NotChecked, message));
    }
    let posterior = errors.map(|(draws, mut range)| {
        range.push(minima::as_errors(&fit.currents, &estimate.rivals));
        Posterior { mean: fit.currents.clone(), draws, range }
    });
    Ok((estimate, posterior))
}

/// The errors of the currents: the model's own, and those from the range.
fn errors(model: &Model<'_>, calibrated: &mut Calibrated<'_>) -> Result<(Draws, Vec<Drawn>)> {
    let Settings { seed, tolerances, .. } = model.settings;
    if calibrated.fit().readings.is_loose() {
        calibrated.doubt_every_term()?;
    }
    let draws = Draws::of(calibrated.fit(), *seed, model.unseen()?.as_deref())?;
    Ok((draws, calibrated.errors(tolerances, *seed)?))
}

/// Where all phases were free, a scan that has one still differs from the first by it.
fn gains_of(problem: &Problem, fit: &Fit<'_>) -> Vec<crate::Complex> {
    let mut gains = fit.gains.clone();
    for (gain, rows) in gains
        .iter_mut()
        .zip(&problem.ranges)
        .take(problem.anchors)
        .skip(1)
        .filter(|_| fit.readings.is_loose())
    {
        *gain *= with_modulus(dot(&fit.field[rows.clone()], &problem.values[rows.clone()]), 1.0);
    }
    gains
}

fn outlier_notes(problem: &Problem, outliers: &[usize]) -> Vec<Warning> {
    let of_scan = |(scan, rows): (&crate::Scan, &std::ops::Range<usize>)| {
        let count = outliers.iter().filter(|row| rows.contains(row)).count();
        let message = format!(
            "Far outside the noise, and left out: {count} of the {} readings in {}. The report lists them.",
            rows.len(),
            scan.name()
        );
        (count > 0).then(|| Warning::note(WarningCode::Outliers, message))
    };
    problem.scans.iter().zip(&problem.ranges).filter_map(of_scan).collect()
}
