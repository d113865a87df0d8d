//! Estimating the feeds and how well they are known.

mod fit;
mod readings;
mod scatter;

pub(super) use readings::Readings;

use faer::Mat;
use rayon::prelude::*;

use self::fit::{Fit, Nuisance};
use self::readings::Pose;
use super::array::{Array, Unit};
use super::response::Response;
use crate::blaschke::Grid;
use crate::error::ensure;
use crate::inverse::ScanFit;
use crate::inverse::phaseless::{Magnitudes, Recovery, Start};
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{fitted_error, largest, norm, quantile, random};
use crate::operator::{Dense, Operator};
use crate::radiation::Probe;
use crate::scan::Scan;
use crate::uniqueness::obstacle;
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Error, Result};

/// The feeds against nominal, up to a common factor.
pub(super) struct Estimate {
    pub unit: Unit,
    pub response: Response,
    pub feeds: Vec<Complex>,
    /// Of the real and imaginary part of each feed in turn.
    pub covariance: Mat<f64>,
    /// Whether the scans' boresight was fitted, which hides a linear phase across the columns.
    pub hides_tilt: bool,
    pub residual: f64,
    /// The median relative error of the stronger half of the readings.
    pub typical_error: f64,
    /// The correlation of each weighted error with the next.
    pub smoothness: f64,
    pub slope: Option<f64>,
    pub starts: Vec<Start>,
    pub doubt: Option<Warning>,
    /// What the model gives for each reading, and the gain of each scan.
    predicted: Vec<Complex>,
    gains: Vec<Complex>,
}

impl Estimate {
    pub fn new(
        array: &Array,
        unit: Unit,
        readings: &Readings,
        probe: &Probe,
        seed: u64,
    ) -> Result<Self> {
        let (response, count) =
            (Response::new(array, Some(unit), readings.frequency)?, array.count(unit));
        ensure!(
            readings.count() > 2 * count + 8,
            "{} readings are too few to judge {count} {unit}s",
            readings.count()
        );
        let mut poses = vec![Pose::default(); readings.ranges.len()];
        let model = |poses: &[Pose]| response.at(&readings.posed(poses), probe);
        let matrix = model(&poses)?;
        let nominal = dense::apply(matrix.as_ref(), &vec![Complex::ONE; count]);
        ensure!(
            readings.ranges.iter().all(|rows| norm(&nominal[rows.clone()]) > 0.0),
            "the array radiates none of the components in a scan"
        );

        // On an arc, a tenth of a degree of boresight shows in every null.
        let hides_tilt = readings.along_curves && !readings.has_phase;
        let wavelength = readings.frequency.wavelength();
        let nudges = if hides_tilt {
            vec![[1e-5, 0.0, 0.0], [0.0, 1e-3 * wavelength, 0.0], [0.0, 0.0, 1e-3 * wavelength]]
        } else {
            Vec::new()
        };
        let nudged =
            nudges.iter().map(|&nudge| Ok((model(&vec![nudge; poses.len()])?, nudge.iter().sum())));
        let nuisance = Nuisance {
            unmoved: matrix.clone(),
            nudged: nudged.collect::<Result<_>>()?,
            spreads: [0.2f64.to_radians(), 0.2 * wavelength, 0.2 * wavelength],
        };

        let (mut fit, starts, doubt) = if readings.has_phase {
            (
                Fit::new(readings, &nuisance, matrix, vec![Complex::ONE; count]).solved(),
                Vec::new(),
                None,
            )
        } else {
            search(readings, &nuisance, matrix, seed)?
        };
        if hides_tilt {
            poses = fit.poses();
            fit = fit.moved(model(&poses)?).solved();
        }
        let undetermined = || Error::Solve("the scans do not determine the feeds".into());
        let (errors, predicted) = (fit.errors(), fit.predicted());
        let smoothness = crate::numeric::smoothness(&errors);
        // Errors that go together tell less than their number suggests.
        let inflation = (1.0 + smoothness.min(0.95)) / (1.0 - smoothness.min(0.95));
        let covariance = fit.covariance().ok_or_else(undetermined)? * inflation;
        let (residual, typical_error) = readings.misfit(&predicted);
        Ok(Self {
            unit,
            response,
            covariance,
            hides_tilt,
            residual,
            typical_error,
            smoothness,
            slope: fit.slope(),
            starts,
            doubt,
            predicted,
            gains: fit.gains(),
            feeds: fit.feeds,
        })
    }

    pub fn fits(&self, readings: &Readings) -> Result<Vec<ScanFit>> {
        let level = quantile(self.feeds.iter().map(|feed| feed.norm()), 0.5).unwrap_or(1.0);
        let fit = |((scan, rows), gain): ((&Scan, &std::ops::Range<usize>), &Complex)| {
            let (mut predicted, each) =
                (self.predicted[rows.clone()].iter().copied(), scan.points().components().len());
            let used = |(index, value): (usize, &Option<Complex>)| {
                value
                    .filter(|_| scan.weights().get(index / each) != Some(&0.0))
                    .and_then(|_| predicted.next())
            };
            let fitted = Scan::with_gaps(
                scan.frequency(),
                scan.points().clone(),
                scan.values().iter().enumerate().map(used).collect(),
            )?;
            let residual = crate::numeric::relative_error(
                &self.predicted[rows.clone()],
                &readings.values[rows.clone()],
            );
            Ok(ScanFit {
                measured: scan.clone(),
                fitted,
                gain: gain * level,
                residual,
                outliers: Vec::new(),
            })
        };
        readings.scans.iter().zip(&readings.ranges).zip(&self.gains).map(fit).collect()
    }
}

/// The best fit to magnitudes, the starts that led to it, and what speaks against it.
fn search<'a>(
    readings: &'a Readings,
    nuisance: &'a Nuisance,
    matrix: Matrix,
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
            * largest(values.iter().map(|value| value.re));
        weights.extend(values.iter().map(|value| gain / value.re.hypot(knee)));
        sizes.extend(values.iter().map(|value| value.re / value.re.hypot(knee)));
        scans.extend(rows.clone().map(|_| scan));
    }
    let operator = Dense(Matrix::from_fn(matrix.nrows(), matrix.ncols(), |row, column| {
        matrix[(row, column)] * weights[row]
    }));
    let data = Magnitudes::new(sizes)?
        .on_surfaces(scans)?
        .with_upper_bounds(readings.bounds.clone())?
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
    let mut fits: Vec<Fit<'_>> = starts
        .into_par_iter()
        .map(|start| Fit::new(readings, nuisance, matrix.clone(), start).solved())
        .collect();
    fits.sort_by(|a, b| a.deviance().total_cmp(&b.deviance()));
    let best = fits.remove(0);
    let differs = |other: &Fit<'_>| {
        other.feeds.iter().zip(&best.feeds).any(|(a, b)| {
            (a.norm() / norm(&other.feeds) - b.norm() / norm(&best.feeds)).abs()
                * (feeds.len() as f64).sqrt()
                > 0.4
        })
    };
    let rival =
        fits.iter().find(|other| other.deviance() < best.deviance() + 12.0 && differs(other));
    let searched = fitted_error(&operator.apply(&feeds), &operator.apply(&best.feeds)) < 0.2;
    let one_surface = obstacle(readings.frequency, &readings.samples)
        == Some(crate::uniqueness::Obstacle::OneSurface);
    let doubt = match rival
        .map(|other| fitted_error(&other.feeds, &best.feeds))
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
            "Magnitudes at one distance can fit several sets of feeds, so none is blamed. Add a scan at a clearly different distance.",
        )),
        None => None,
    };
    Ok((best, found.starts, doubt))
}

/// The Cramér-Rao bound on each feed's level against the mean level, as a fraction of nominal, for
/// magnitudes with Gaussian errors of `sigma_db` and an unknown gain on each of the `scans`.
///
/// Only the places of the scans matter. `feeds` are the true ones, against nominal.
pub fn cramer_rao_bound(
    array: &Array,
    unit: Unit,
    scans: &[Scan],
    feeds: &[Complex],
    sigma_db: f64,
) -> Result<Vec<f64>> {
    ensure!(
        feeds.len() == array.count(unit) && sigma_db > 0.0,
        "every {unit} needs its feed, and the error must be positive"
    );
    let readings = Readings::new(
        &scans.iter().cloned().map(Scan::without_phase).collect::<Vec<_>>(),
        array,
        None,
    )?;
    let matrix = Response::new(array, Some(unit), readings.frequency)?
        .at(&readings.samples, &Probe::ideal())?;
    let covariance = fit::ideal_covariance(&matrix, &readings.ranges, feeds, sigma_db)
        .ok_or_else(|| Error::Solve("the scans do not determine the feeds".into()))?;
    Ok(super::verdict::against_reference(array, unit, feeds, &covariance, false)
        .into_iter()
        .map(|relative| relative.level_deviation)
        .collect())
}
