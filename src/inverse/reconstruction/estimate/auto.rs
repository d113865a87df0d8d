//! The method `auto` with phase: the problem handed to the statistical model.

use std::f64::consts::PI;
use std::sync::Arc;

use super::found::{Estimate, Posterior};
use super::gains;
use crate::Result;
use crate::geometry::Surface;
use crate::inverse::calibration::{Setup, calibrate};
use crate::inverse::model::{Draws, Fit, Readings, Sites};
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::{largest, norm};
use crate::operator::{Operator, Planner, Weighted};
use crate::radiation::{Place, Sample};
use crate::range::{Correct, Run};
use crate::sampling::even_weights;
use crate::warning::{Warning, WarningCode};

/// Within this many wavelengths of a dipole, its stored field outweighs the radiated one.
const CLOSE: f64 = 0.5 / PI;

pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
) -> Result<(Estimate, Option<Posterior>)> {
    let allowed = settings.correct.as_deref().unwrap_or(Correct::ALL);
    let sites = Sites::new(&problem.grid.basis, problem.grid.spacing);
    let first = Fit::new(
        readings(problem, settings, allowed.contains(&Correct::Outliers))?,
        &sites,
        &settings.rule,
    )?;
    let setup = setup(problem, settings, &sites, &first);
    let calibrated = calibrate(&setup, first, allowed, problem.has_distances())?;
    let fit = calibrated.fit();

    let mut estimate = Estimate::new(fit.solution()?, fit.gains.clone(), Method::Auto);
    estimate.outliers = (0..fit.outliers.len()).filter(|&row| fit.outliers[row]).collect();
    estimate.corrections = calibrated.corrections(
        &problem.scans.iter().map(crate::Scan::name).collect::<Vec<_>>(),
        settings.seed,
    );
    estimate.explained = calibrated.explained();
    estimate.solution.warnings.extend(gains::notes(problem, &fit.readings.gains, &fit.gains));
    estimate.solution.warnings.extend(outlier_notes(problem, &estimate.outliers));
    if fit.readings.close {
        let message = "The scan is so close that the sources can imitate spikes and noise. Outliers were not looked for, and the error bars may hold too little noise unless --noise states it.";
        estimate.solution.warnings.push(Warning::note(WarningCode::NotChecked, message));
    }
    if !settings.error_bars || norm(&fit.currents) == 0.0 {
        return Ok((estimate, None));
    }
    let far = (!is_surrounded(problem)).then(|| to_all_directions(problem)).transpose()?;
    let draws = Draws::of(fit, settings.seed, far.as_deref())?;
    let range = calibrated.errors(&settings.tolerances, settings.seed)?;
    Ok((estimate, Some(Posterior { mean: fit.currents.clone(), draws, range })))
}

fn readings<'a>(problem: &'a Problem, settings: &Settings, screened: bool) -> Result<Readings<'a>> {
    let (operator, evenness) =
        (Weighted::shared(problem.operator.clone(), &problem.weights)?, evenness(problem));
    let weights: Vec<f64> = problem.weights.iter().zip(&evenness).map(|(a, b)| a * b).collect();
    // The model refines the gains, so a rough fit will do.
    let rough = settings.rule.clone().tolerance(0.01).stagnation(0.05);
    let close = problem.grid.clearance < CLOSE * problem.frequency.wavelength();
    Ok(Readings {
        values: operator.weigh(&problem.values),
        operator: Arc::new(operator),
        tracks: &problem.tracks,
        gains: gains::fit(problem, &Weighted::new(problem.operator.as_ref(), &weights)?, &rough)?,
        evenness,
        close,
        screened: screened && !close,
    })
}

/// Each scan's peak is that of the fitted field, which holds no spike.
fn setup<'a>(
    problem: &'a Problem,
    settings: &'a Settings,
    sites: &'a Sites,
    fit: &Fit<'_>,
) -> Setup<'a> {
    let run = |scan: usize| {
        let rows = || problem.ranges[scan].clone();
        let peak =
            largest(rows().map(|row| {
                (fit.field[row] * fit.gains[scan]).norm() / problem.weights[row].sqrt()
            }));
        Run::new(
            problem.frequency,
            problem.scans[scan].points(),
            &problem.samples[rows()],
            &problem.indices[rows()],
            peak.max(f64::MIN_POSITIVE.sqrt()),
        )
    };
    Setup {
        runs: (0..problem.scans.len()).map(run).collect(),
        ranges: &problem.ranges,
        samples: &problem.samples,
        values: &problem.values,
        weights: &problem.weights,
        planner: &problem.planner,
        operator: problem.operator.clone(),
        surface: &problem.grid.surface,
        basis: &problem.grid.basis,
        sites,
        rule: &settings.rule,
    }
}

/// The operator to both components of the far field, in as many directions as it has values.
fn to_all_directions(problem: &Problem) -> Result<Box<dyn Operator>> {
    let count = problem.grid.freedom + 200.0;
    let patches = Surface::sphere(1.0).patches((4.0 * PI / count).sqrt())?;
    let within =
        patches.iter().filter(|patch| problem.grid.region.contains(Place::Far(patch.position)));
    let samples: Vec<Sample> = within
        .flat_map(|patch| patch.tangents.map(|axis| Sample::far(patch.position, axis)))
        .collect();
    Planner::new(problem.frequency).tolerance(1e-2).applies(2).plan(&problem.grid.basis, &samples)
}

/// Whether the scans see every wave that the sources can radiate: all round, finely enough, and in
/// two components at every point.
fn is_surrounded(problem: &Problem) -> bool {
    let whole = |scan: &crate::Scan| scan.missing() == 0 && scan.points().components().len() > 1;
    let closed = problem.survey.as_ref().is_some_and(|survey| {
        survey.valid_angle.is_some() && survey.edge_level_db.is_none() && survey.step_ratio <= 1.0
    });
    closed && problem.scans.iter().any(whole) && problem.points() >= problem.grid.points_needed()
}

/// Weights that even out each scan that is no regular grid and has none of the user's.
fn evenness(problem: &Problem) -> Vec<f64> {
    let wavelength = problem.frequency.wavelength();
    let of_scan = |(scan, rows): (&crate::Scan, &std::ops::Range<usize>)| {
        let uneven =
            scan.weights().is_empty() && scan.points().lattice(wavelength / 20.0).is_none();
        let samples = &problem.samples[rows.clone()];
        let weights = uneven.then(|| even_weights(samples, &problem.grid.surface, wavelength));
        weights.flatten().unwrap_or_else(|| vec![1.0; rows.len()])
    };
    problem.scans.iter().zip(&problem.ranges).flat_map(of_scan).collect()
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
