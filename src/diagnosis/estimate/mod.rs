//! Estimating the feeds, and how well the noise and the range leave them known.

mod fit;
mod linear;
mod model;
mod range;
mod scatter;
mod search;

pub(super) use fit::{Fit, of_unit_rms};
pub(super) use linear::pin_common_factor;
pub(super) use model::{Model, Nuisance};

use std::sync::Arc;

use faer::Mat;

use self::model::State;
use self::range::Corrected;
use super::array::{Array, Unit};
use super::readings::{Pose, Readings};
use super::response::Response;
use super::settings::Settings;
use crate::error::ensure;
use crate::estimation::smooth_share;
use crate::inverse::ScanFit;
use crate::inverse::phaseless::Start;
use crate::numeric::dense::{self, Matrix, RealCholesky};
use crate::numeric::float::Float;
use crate::numeric::{norm, quantile};
use crate::radiation::Sample;
use crate::range::{Correct, Correction};
use crate::scan::Scan;
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Error, Result};

/// What the scans are of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    /// A unit that stands where its description says.
    Described,
    /// One that was mounted in the place of a reference, and so may lie a little aside.
    Remounted,
    /// The reference itself, whose feeds are near nominal.
    Reference,
}

/// The feeds against nominal, up to a common factor.
pub(super) struct Estimate {
    pub unit: Unit,
    pub response: Arc<Response>,
    pub feeds: Vec<Complex>,
    /// Of the real and imaginary part of each feed in turn.
    pub covariance: Mat<f64>,
    /// For each feed, its variance over what it would be were all others known.
    pub entanglement: Vec<f64>,
    /// Whether the scans' boresight was fitted, which hides a linear phase across the columns.
    pub hides_tilt: bool,
    pub residual: f64,
    /// The median relative error of the stronger half of the readings.
    pub typical_error: f64,
    /// The correlation of each weighted error with the next.
    pub smoothness: f64,
    /// The part of the misfit that is no noise, over the field.
    pub unexplained: f64,
    pub slope: Option<f64>,
    pub starts: Vec<Start>,
    pub doubt: Option<Warning>,
    pub notes: Vec<Warning>,
    pub corrections: Vec<Correction>,
    /// The readings less those, and where they were taken.
    pub corrected: (Arc<Vec<Complex>>, Vec<Sample>),
    pub fits: Vec<ScanFit>,
}

impl Nuisance {
    /// `model` gives the matrix for some poses of the scans, and `matrix` is that for none.
    pub fn new(
        readings: &Readings,
        settings: &Settings,
        matrix: &Arc<Matrix>,
        model: impl Fn(&[Pose]) -> Result<Matrix>,
    ) -> Result<Self> {
        let step = 1e-3 * readings.frequency.wavelength();
        let nudged =
            |nudge: Pose| Ok((model(&vec![nudge; readings.scans.len()])?, nudge.iter().sum()));
        // On an arc, a tenth of a degree of boresight shows in every null.
        let has_poses = readings.along_curves
            && readings.groups.shared().is_empty()
            && settings.correct.contains(&Correct::Pose);
        let nudges = [[1e-5, 0.0, 0.0], [0.0, step, 0.0], [0.0, 0.0, step]];
        let nudged =
            has_poses.then(|| nudges.into_iter().map(nudged).collect::<Result<_>>()).transpose()?;
        Ok(Self {
            poses: nudged.map(|nudged| (matrix.clone(), nudged)),
            has_slope: readings.has_magnitudes() && settings.correct.contains(&Correct::Linearity),
            has_outliers: settings.correct.contains(&Correct::Outliers),
        })
    }
}

impl Estimate {
    pub fn new(
        array: &Array,
        unit: Unit,
        readings: &Readings,
        settings: &Settings,
        subject: Subject,
    ) -> Result<Self> {
        let (response, count) =
            (Arc::new(Response::new(array, Some(unit), readings.frequency)?), array.count(unit));
        ensure!(
            readings.count() > 2 * count + 8,
            "the scan is too small: {} readings are too few to judge {count} {unit}s",
            readings.values.len()
        );
        let model = |poses: &[Pose]| response.at(&readings.posed(poses), &settings.probe);
        let (matrix, ones) =
            (Arc::new(response.at(&readings.samples, &settings.probe)?), vec![Complex::ONE; count]);
        let nominal = dense::apply(Matrix::as_ref(&matrix), &ones);
        ensure!(
            readings.ranges.iter().all(|rows| norm(&nominal[rows.clone()]) > 0.0),
            "the array radiates none of the components in a scan"
        );
        let nuisance = Nuisance::new(readings, settings, &matrix, model)?;
        let mut fit = Fit::new(Model::new(readings, &nuisance, matrix.clone(), ones));
        let (mut starts, mut doubt) = (Vec::new(), None);
        match readings.anchor() {
            None if subject != Subject::Reference => {
                (fit, starts, doubt) = search::search(readings, &nuisance, &matrix, settings.seed)?
            }
            anchor => {
                if let Some(feeds) = anchor.and_then(|scan| fit.least_squares(scan)) {
                    fit.model = Model::new(readings, &nuisance, matrix.clone(), feeds);
                }
                fit = fit.solved();
            }
        }
        drop(matrix);
        let mut samples = readings.samples.clone();
        if nuisance.poses.is_some() {
            fit.model.built_at = fit.model.poses();
            samples = readings.posed(&fit.model.built_at);
            fit = fit.on(Arc::new(response.at(&samples, &settings.probe)?)).solved();
        }
        let corrected =
            Corrected::new(fit, samples, &response, settings, subject == Subject::Remounted)?;

        let (fit, state) = (&corrected.fit, corrected.fit.state());
        let (linear, errors) = (fit.linear(&state), fit.kept_errors(&state));
        let normal = fit.curvature(&linear);
        let stiffness: Vec<f64> = (0..2 * count).map(|i| normal[(i, i)]).collect();
        let factor = RealCholesky::new(normal)
            .ok_or_else(|| Error::Solve("the scans do not determine the feeds".into()))?;
        let mut covariance = factor.inverse();
        let entanglement = (0..count)
            .map(|n| {
                [2 * n, 2 * n + 1].map(|i| covariance[(i, i)] * stiffness[i]).iter().sum::<f64>()
                    / 2.0
            })
            .collect();
        let smoothness = smooth_share(&readings.tracks, &linear.weigh(&errors), &state.predicted);
        // Errors that go together tell less than their number suggests.
        covariance *= (1.0 + smoothness.min(0.95)) / (1.0 - smoothness.min(0.95));
        let corrections = corrected.corrections();
        let mut notes = Correction::notes(&corrections);
        for (cause, draws) in corrected.doubts(&state, &linear, &factor)? {
            let scale = (draws.len() as f64).sqrt().recip();
            let draws =
                Mat::from_fn(covariance.nrows(), draws.len(), |i, draw| draws[draw][i] * scale);
            f64::multiply(covariance.as_mut(), true, draws.as_ref(), draws.transpose());
            let unused = |cause| {
                format!(
                    "The tolerance for {cause} does not apply to these scans, and was not used."
                )
            };
            notes.extend(
                cause
                    .filter(|_| draws.ncols() == 0)
                    .map(|cause| Warning::note(WarningCode::NotChecked, unused(cause))),
            );
        }
        if let left_out @ 1.. = fit.outliers.iter().filter(|&&out| out).count() {
            notes.push(Warning::note(
                WarningCode::Outliers,
                format!("{left_out} readings were far outside the noise, and were left out."),
            ));
        }
        // Noise alone correlates this much.
        let by_chance = 2.0 / (errors.len() as f64).sqrt();
        let (residual, typical_error) = readings.misfit(&errors);
        Ok(Self {
            unit,
            feeds: fit.model.feeds.clone(),
            covariance,
            entanglement,
            hides_tilt: nuisance.poses.is_some(),
            residual,
            typical_error,
            smoothness,
            unexplained: residual
                * (smooth_share(&readings.tracks, &errors, &state.predicted) - by_chance)
                    .max(0.0)
                    .sqrt(),
            slope: nuisance.has_slope.then(|| fit.model.slope()),
            starts,
            doubt,
            notes,
            corrections,
            fits: (0..readings.scans.len())
                .map(|scan| scan_fit(&corrected, &state, scan))
                .collect::<Result<_>>()?,
            corrected: (fit.model.values.clone(), corrected.samples.clone()),
            response: response.clone(),
        })
    }
}

/// One scan beside what the feeds and the range's errors give together.
fn scan_fit(corrected: &Corrected<'_>, state: &State, scan: usize) -> Result<ScanFit> {
    let (fit, model, readings) =
        (&corrected.fit, &corrected.fit.model, corrected.fit.model.readings);
    let (measured, rows, turn): (&Scan, _, _) =
        (&readings.scans[scan], readings.ranges[scan].clone(), corrected.turn(state, scan));
    let mut values = vec![None; measured.values().len()];
    for row in rows.clone() {
        let (raw, own, predicted) = (readings.values[row], model.values[row], state.predicted[row]);
        values[readings.indices[row]] = Some(match measured.has_phase() {
            true => predicted * turn + raw - own,
            false => predicted * if own.norm() > 0.0 { raw.norm() / own.norm() } else { 1.0 },
        });
    }
    let level = quantile(model.feeds.iter().map(|feed| feed.norm()), 0.5).unwrap_or(1.0);
    Ok(ScanFit {
        measured: measured.clone(),
        fitted: Scan::with_gaps(measured.frequency(), measured.points().clone(), values)?,
        gain: turn * model.gain(scan) * level,
        residual: norm(&fit.kept_errors(state)[rows.clone()])
            / norm(&readings.values[rows.clone()]),
        outliers: rows.filter(|&row| fit.outliers[row]).map(|row| readings.indices[row]).collect(),
    })
}
