//! The feeds from scans without a common phase, whose misfit has many minima.

use rayon::prelude::*;

use super::feeds::of_unit_rms;
use crate::blaschke::Grid;
use crate::diagnosis::readings::Readings;
use crate::estimation::Fit;
use crate::inverse::phaseless::{Magnitudes, Recovery, Start};
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{fitted_error, largest, norm, random};
use crate::operator::{Dense, Operator};
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Result};

/// The best fit to magnitudes, the starts that led to it, and what speaks against it.
pub(super) fn search<'a>(
    readings: &Readings,
    matrix: &Matrix,
    fit_from: &(dyn Fn(Vec<Complex>) -> Result<Fit<'a>> + Sync),
    seed: u64,
) -> Result<(Fit<'a>, Vec<Start>, Option<Warning>)> {
    // A fault shows in the side lobes, which a logarithmic detector reads as well as the beam.
    let nominal = dense::apply(matrix.as_ref(), &vec![Complex::ONE; matrix.ncols()]);
    let (mut weights, mut sizes, mut scans) = (Vec::new(), Vec::new(), Vec::new());
    for (scan, rows) in readings.ranges.iter().enumerate() {
        let (values, gain) = (
            &readings.values[rows.clone()],
            norm(&readings.values[rows.clone()]) / norm(&nominal[rows.clone()]),
        );
        let knee = if readings.along_curves { 0.03 } else { 0.3 }
            * largest(values.iter().map(|value| value.norm()));
        weights.extend(values.iter().map(|value| gain / value.norm().hypot(knee)));
        sizes.extend(values.iter().map(|value| value / value.norm().hypot(knee)));
        scans.extend(rows.clone().map(|_| scan));
    }
    let operator = Dense(Matrix::from_fn(matrix.nrows(), matrix.ncols(), |row, column| {
        matrix[(row, column)] * weights[row]
    }));
    let data = Magnitudes::in_groups(&sizes, readings.groups.clone(), readings.bounds.clone())
        .on_surfaces(scans)?
        .unknown_gains(true);
    let guess = |number: u64| {
        operator.apply(
            &random::gaussian(&mut random::stream(seed, 9000 + number), matrix.ncols())
                .iter()
                .map(|error| 1.0 + 0.4 * error)
                .collect::<Vec<_>>(),
        )
    };
    let found = Recovery::new(&operator, &data)
        .seed(seed)
        .whole_space()
        .guesses((0..64).map(guess).collect())
        .solve()?;

    // The mirror image of the feeds has the same far field, and is the rival that noise can favour.
    let feeds = found.solution.coefficients;
    let starts = [
        feeds.clone(),
        Grid::new(feeds.len(), feeds.clone())?.flipped().values().to_vec(),
        vec![Complex::ONE; feeds.len()],
    ];
    let mut fits: Vec<Fit<'_>> =
        starts.into_par_iter().map(|start| fit_from(of_unit_rms(&start))).collect::<Result<_>>()?;
    let again = fits.par_iter().map(|fit| fit_from(faults_alone(&fit.point.unknowns)));
    fits.extend(again.collect::<Result<Vec<_>>>()?);
    fits.sort_by(|a, b| a.deviance().total_cmp(&b.deviance()));
    let best = fits.remove(0);
    let differs = |other: &Fit<'_>| {
        other.point.unknowns.iter().zip(&best.point.unknowns).any(|(a, b)| {
            (a.norm() / norm(&other.point.unknowns) - b.norm() / norm(&best.point.unknowns)).abs()
                * (feeds.len() as f64).sqrt()
                > 0.4
        })
    };
    let rival =
        fits.iter().find(|other| other.deviance() < best.deviance() + 12.0 && differs(other));
    let searched =
        fitted_error(&operator.apply(&feeds), &operator.apply(&best.point.unknowns)) < 0.2;
    let one_surface = readings.is_one_surface();
    let doubt = match rival
        .map(|other| fitted_error(&other.point.unknowns, &best.point.unknowns))
        .or(found.rival.filter(|_| searched && one_surface).map(|start| start.distance))
    {
        Some(distance) => {
            let message = format!(
                "Two sets of feeds that differ by {:.0} % fit the magnitudes equally well, so none is blamed. Add a scan at another distance or height; scans along one cut can only judge columns (--by column).",
                100.0 * distance
            );
            Some(Warning::new(WarningCode::Twin, Trust::Ambiguous, message))
        }
        None if one_surface => Some(Warning::new(
            WarningCode::OneSurface,
            Trust::Ambiguous,
            "Without one phase across it, a scan at one distance can fit several sets of feeds, so none is blamed. Add a scan at a clearly different distance.",
        )),
        None => None,
    };
    Ok((best, found.starts, doubt))
}

/// The feeds that are more than half off their mean, among nominal ones. A wrong minimum has a side lobe
/// in the wrong phase, which is a small ripple across all feeds, and this start is free of it.
fn faults_alone(feeds: &[Complex]) -> Vec<Complex> {
    let mean = feeds.iter().sum::<Complex>() / feeds.len() as f64;
    let own = |feed: &Complex| if (feed - mean).norm() > mean.norm() / 2.0 { *feed } else { mean };
    of_unit_rms(&Vec::from_iter(feeds.iter().map(own)))
}
