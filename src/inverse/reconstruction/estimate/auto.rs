//! The method `auto` with phase: the problem handed to the statistical model.

use std::f64::consts::PI;

use super::found::{Estimate, Posterior};
use super::gains;
use crate::Result;
use crate::geometry::Surface;
use crate::inverse::model::{Draws, Fit, Readings, Sites};
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::norm;
use crate::operator::{Operator, Planner, Weighted};
use crate::radiation::{Place, Sample};
use crate::sampling::even_weights;
use crate::warning::{Warning, WarningCode};

/// Within this many wavelengths of a dipole, its stored field outweighs the radiated one.
const CLOSE: f64 = 0.5 / PI;

pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
) -> Result<(Estimate, Option<Posterior>)> {
    let (operator, evenness) = (problem.weighted()?, evenness(problem));
    let weights: Vec<f64> = problem.weights.iter().zip(&evenness).map(|(a, b)| a * b).collect();
    // The model refines the gains, so a rough fit will do.
    let rough = settings.rule.clone().tolerance(0.01).stagnation(0.05);
    let readings = Readings {
        operator: &operator,
        values: operator.weigh(&problem.values),
        tracks: &problem.tracks,
        gains: gains::fit(problem, &Weighted::new(problem.operator.as_ref(), &weights)?, &rough)?,
        evenness,
        close: problem.grid.clearance < CLOSE * problem.frequency.wavelength(),
    };
    let sites = Sites::new(&problem.grid.basis, problem.grid.spacing);
    let fit = Fit::new(&readings, &sites, &settings.rule)?;

    let mut estimate = Estimate::new(fit.solution()?, fit.gains.clone(), Method::Auto);
    estimate.outliers = (0..fit.outliers.len()).filter(|&row| fit.outliers[row]).collect();
    estimate.solution.warnings.extend(gains::notes(problem, &readings.gains, &fit.gains));
    estimate.solution.warnings.extend(outlier_notes(problem, &estimate.outliers));
    if readings.close {
        let message = "The scan is so close that the sources can imitate spikes and noise. Outliers were not looked for, and the error bars may hold too little noise unless --noise states it.";
        estimate.solution.warnings.push(Warning::note(WarningCode::NotChecked, message));
    }
    let draws = (settings.error_bars && norm(&fit.currents) > 0.0).then(|| {
        let far = (!is_surrounded(problem)).then(|| to_all_directions(problem)).transpose()?;
        Draws::of(&fit, settings.seed, far.as_deref())
    });
    Ok((estimate, draws.transpose()?.map(|draws| Posterior { mean: fit.currents, draws })))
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
