//! The method `auto`: the problem handed to the statistical model.

mod currents;
mod minima;
mod model;
mod sharing;
mod sites;

use rayon::prelude::*;

use self::model::Model;
use self::sharing::shared_out;
use super::found::{Estimate, Posterior};
use super::gains;
use super::magnitude::Starts;
use crate::convergence::StopReason;
use crate::estimation::{self, Corrected, Drawn, Fit, Origin, select_terms};
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::{dot, norm, scaled, with_modulus};
use crate::range::Cause;

use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
    starts: Option<Starts>,
) -> Result<(Estimate, Option<Posterior>)> {
    let model = Model::new(problem, settings);
    let (fits, searched) = minima::first_fits(&model, starts)?;
    let each = fits.into_par_iter().with_max_len(1).map(|fit| select_terms(fit, model.allowed()));
    let mut all: Vec<Corrected<'_>> = each.collect::<Result<_>>()?;
    let ranking = minima::rank(&all.iter().map(Corrected::fit).collect::<Vec<_>>());
    let corrected = all.swap_remove(ranking.best);
    // The errors are drawn about the fit before this, whose residual shows the noise without bias.
    let fit = &*corrected.fit().allowing_for_hidden_errors();
    let (gains, turn) = gains_of(problem, fit);
    let (unit, names) =
        (turn * model.unit, Vec::from_iter(problem.scans.iter().map(crate::Scan::name)));
    // The field must stay as fitted, to well under its misfit.
    let finished = |unknowns: &[Complex]| {
        shared_out(problem, &model.even_weights(), scaled(unknowns, unit), 0.3 * fit.residual(..))
    };
    let currents = finished(&fit.point.unknowns)?;

    let is_cut_short = searched.as_ref().is_some_and(|searched| searched.starts.is_cut_short);
    let reason = if is_cut_short { StopReason::IterationLimit } else { fit.stop_reason };
    let mut estimate = Estimate::new(fit.solution(currents.clone(), reason)?, gains, Method::Auto);
    estimate.outliers = (0..fit.outliers.len()).filter(|&row| fit.outliers[row]).collect();
    estimate.corrections =
        Vec::from_iter(corrected.corrections(&names, settings.seed).into_iter().map(|own| own.1));
    estimate.explained = corrected.explained(fit).map(|field| scaled(&field, unit));
    let fitted = Vec::from_iter(fit.observations().scans.iter().map(|scan| scan.has_free_gain));
    let warnings = &mut estimate.solution.warnings;
    warnings.extend(gains::notes(problem, &fitted, &estimate.gains));
    warnings.extend(outlier_notes(problem, &estimate.outliers));
    warnings.extend(corrected.suspicions(&names));
    if model.is_close() {
        let message = "The scan is so close that the sources can imitate spikes and noise. Outliers were not looked for, and the error bars may hold too little noise unless --noise states it.";
        warnings.push(Warning::note(WarningCode::NotChecked, message));
    }
    if let Some(searched) = searched {
        let count: usize = ranking.same.iter().map(|&fit| searched.confirmations[fit]).sum();
        estimate.is_confirmed = Some(count >= searched.starts.confirmations.needed);
        estimate.rivals = ranking.rivals;
        estimate.rivals.extend(searched.starts.turned_parts(fit));
        for rival in &mut estimate.rivals {
            rival.currents = finished(&rival.currents)?;
        }
        estimate.starts = searched.starts.all;
    }
    if !settings.error_bars || norm(&currents) == 0.0 {
        return Ok((estimate, None));
    }
    let (far, has_fixtures) = (model.unseen()?, !problem.grid.fixtures.is_empty());
    let mut draws = estimation::Posterior::new(
        &corrected,
        &settings.range,
        far.as_deref(),
        has_fixtures,
        settings.seed,
    )?;
    draws.scale(unit);
    draws.errors.push(minima::as_errors(&currents, &estimate.rivals));
    // On a plane as wide as the scan, these are a stray field, or the field of an antenna behind it, which
    // goes on past the rim. Either way nothing bears them out.
    if settings.surface.is_none() {
        let outlying = model.currents.sites.outlying(&currents, problem.frequency.wavelength());
        draws.errors.push(Drawn::new(Cause::Truncation, Origin::Data, vec![outlying]));
    }
    let lit_radius = model.currents.sites.lit_radius(fit.prior_variances());
    Ok((estimate, Some(Posterior { mean: currents, draws, lit_radius })))
}

/// The gain of each scan against the first, and the factor that the first gives the currents. Where all
/// phases were free, the scans that have one still tell it.
fn gains_of(problem: &Problem, fit: &Fit<'_>) -> (Vec<Complex>, Complex) {
    let turn = |scan: usize| {
        let rows = || problem.ranges[scan].clone();
        match scan < problem.anchors && fit.observations().is_phaseless() {
            true => with_modulus(dot(&fit.point.signal[rows()], &problem.values[rows()]), 1.0),
            false => Complex::ONE,
        }
    };
    let (scans, level) = (&fit.observations().scans, fit.shrinkage());
    let gain = |(scan, gain): (usize, &Complex)| {
        let turn = if scan < problem.anchors { turn(scan) / turn(0) } else { Complex::ONE };
        gain * turn * if scans[scan].has_free_gain { level } else { 1.0 }
    };
    (fit.point.gains.iter().enumerate().map(gain).collect(), turn(0) / level)
}

fn outlier_notes(problem: &Problem, outliers: &[usize]) -> Vec<Warning> {
    /// Over this many outliers, each within as many readings of the last, are no chance.
    const BURST: usize = 6;
    let of_scan = |(scan, rows): (&crate::Scan, &std::ops::Range<usize>)| {
        let own = Vec::from_iter(outliers.iter().filter(|row| rows.contains(row)));
        let count = own.len();
        let mut message = format!(
            "Far outside the noise, and left out: {count} of the {} readings in {}. The report lists them.",
            rows.len(),
            scan.name()
        );
        let burst = own.chunk_by(|a, b| *b - *a <= BURST).map(<[_]>::len).max().unwrap_or(0);
        if burst > BURST {
            message += &format!(
                " {burst} of them were read in one stretch. There the fit can keep wrong readings and leave out sound ones, which the error bars do not allow for: delete that stretch and run again."
            );
        }
        (count > 0).then(|| Warning::note(WarningCode::Outliers, message))
    };
    problem.scans.iter().zip(&problem.ranges).filter_map(of_scan).collect()
}
