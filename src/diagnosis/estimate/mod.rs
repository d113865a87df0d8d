//! Estimating the feeds, and how well the noise and the range leave them known.

mod feeds;
mod search;

pub(super) use feeds::{of_unit_rms, pin_common_factor};

use std::sync::Arc;

use faer::Mat;

use self::feeds::{FEED_VARIANCE, Feeds};
use super::array::{Array, Unit};
use super::readings::Readings;
use super::response::Response;
use super::settings::Settings;
use crate::error::ensure;
use crate::estimation::{Corrected, Drawn, Fit, ForwardModel, Posterior, select_terms};
use crate::inverse::ScanFit;
use crate::inverse::phaseless::Start;
use crate::numeric::dense::RealCholesky;
use crate::numeric::float::Float;
use crate::numeric::{ZERO, add_scaled, fit_constant, norm, quantile, scaled};
use crate::operator::Dense;
use crate::range::{Cause, Correct, Correction, Mounting};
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
    /// Whether the scans' boresight is in doubt, which hides a linear phase across the columns.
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
    pub fits: Vec<ScanFit>,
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
        let model = Arc::new(Feeds {
            matrix: Arc::new(Dense(response.at(&readings.samples, &readings.planner)?)),
            response: response.clone(),
            planner: readings.planner.clone(),
            weight_range: readings.weight_range(),
        });
        let nominal = model.predict(&vec![Complex::ONE; count]);
        ensure!(
            readings.ranges.iter().all(|rows| norm(&nominal[rows.clone()]) > 0.0),
            "the array radiates none of the components in a scan"
        );
        // An antenna in service turns about an axis that is known only roughly.
        let may_lie_aside = subject == Subject::Remounted || readings.along_curves;
        let mounting = if may_lie_aside { Mounting::Shifted } else { Mounting::Fixed };
        let from = |start: Vec<Complex>| readings.fit(model.clone(), (start, &nominal), mounting);
        let (first, starts, doubt) = match (readings.anchor(), subject) {
            (Some(_), _) => (from(vec![ZERO; count])?, Vec::new(), None),
            (None, Subject::Reference) => (from(vec![Complex::ONE; count])?, Vec::new(), None),
            (None, _) => search::search(readings, &model.matrix.0, &from, settings.seed)?,
        };
        let corrected = select_terms(first, readings.allowed())?;
        let (fit, names) = (corrected.fit(), Vec::from_iter(readings.scans.iter().map(Scan::name)));
        let of_range = Posterior::of_range(&corrected, &settings.range, settings.seed)?;
        let (covariance, entanglement) = covariance(fit, &of_range.errors)?;

        // The first cut lies off only against the model, which is no proof of a fault of the range.
        let (mut placing, mut corrections) = (Vec::new(), Vec::new());
        for (scan, own) in corrected.corrections(&names, settings.seed) {
            match (scan, own.term) {
                (0, Cause::Pose) if subject != Subject::Remounted => placing.push(own),
                _ => corrections.push(own),
            }
        }
        let mut notes = Correction::notes(&corrections);
        if !placing.is_empty() {
            let shift = placing.iter().fold(0.0, |length, own| own.value.hypot(length));
            let message = format!(
                "The model fits better {shift:.0} mm from its stated place against {}, and was fitted there. Either the cut lies that far off, or the model's pattern across it is wrong. --correct none keeps the stated place.",
                names[0]
            );
            notes.push(Warning::note(WarningCode::Corrected, message));
        }
        notes.extend(corrected.suspicions(&names));
        notes.extend(of_range.range.notes(&settings.range));
        if let left_out @ 1.. = fit.outliers.iter().filter(|&&out| out).count() {
            let message =
                format!("{left_out} readings were far outside the noise, and were left out.");
            notes.push(Warning::note(WarningCode::Outliers, message));
        }
        // Noise alone correlates this much.
        let by_chance = 2.0 / (readings.values.len() as f64).sqrt();
        let (residual, typical_error) =
            readings.misfit(&scaled(&fit.kept_residual(), readings.unit));
        let allows = |correct: Correct| settings.correct.contains(&correct);
        // The slope is reported in dB for every 10 dB.
        let slope =
            corrections.iter().find(|own| own.term == Cause::Linearity).map(|own| own.value / 10.0);
        Ok(Self {
            unit,
            response,
            feeds: fit.point.unknowns.clone(),
            covariance,
            entanglement,
            hides_tilt: readings.along_curves
                && readings.groups.shared().is_empty()
                && allows(Correct::Pose),
            residual,
            typical_error,
            smoothness: fit.weighed_smoothness(),
            unexplained: residual * (fit.smoothness() - by_chance).max(0.0).sqrt(),
            slope: (readings.has_magnitudes() && allows(Correct::Linearity))
                .then(|| slope.unwrap_or(0.0)),
            starts,
            doubt,
            notes,
            corrections,
            fits: scan_fits(readings, &corrected)?,
        })
    }
}

/// The covariance of the feeds from the noise and the range, and their entanglement.
fn covariance(fit: &Fit<'_>, of_range: &[Drawn]) -> Result<(Mat<f64>, Vec<f64>)> {
    let (feeds, mut precision) = (&fit.point.unknowns, fit.information());
    pin_common_factor(&mut precision, feeds);
    let stiffness = Vec::from_iter(
        (0..2 * feeds.len()).map(|i| (1.0 + 1e-12) * precision[(i, i)] + 2.0 / FEED_VARIANCE),
    );
    stiffness.iter().enumerate().for_each(|(i, &own)| precision[(i, i)] = own);
    let mut covariance = RealCholesky::new(precision)
        .ok_or_else(|| Error::Solve("the scans do not determine the feeds".into()))?
        .inverse();
    let inflation = |i: usize| covariance[(i, i)] * stiffness[i];
    let entanglement =
        (0..feeds.len()).map(|n| (inflation(2 * n) + inflation(2 * n + 1)) / 2.0).collect();
    let each = of_range.iter().flat_map(|own| {
        Drawn::factors(own.parts).into_iter().map(move |factor| (&own.draws, factor))
    });
    for (draws, factor) in each {
        let mut errors = Mat::zeros(stiffness.len(), draws.len());
        for (column, draw) in errors.col_iter_mut().zip(draws) {
            let mut error = scaled(draw, factor / (draws.len() as f64).sqrt());
            let common = fit_constant(feeds, &error);
            add_scaled(&mut error, -common, feeds);
            let parts = error.iter().flat_map(|own| [own.re, own.im]);
            column.iter_mut().zip(parts).for_each(|(cell, part)| *cell = part);
        }
        f64::multiply(covariance.as_mut(), true, errors.as_ref(), errors.transpose());
    }
    Ok((covariance, entanglement))
}

/// Each scan beside what the feeds and the range's errors give together.
fn scan_fits(readings: &Readings, corrected: &Corrected<'_>) -> Result<Vec<ScanFit>> {
    let (fit, unit) = (corrected.fit(), readings.unit);
    let field = corrected.explained(fit).unwrap_or_else(|| fit.predict(&fit.point.unknowns));
    let level = quantile(fit.point.unknowns.iter().map(|feed| feed.norm()), 0.5).unwrap_or(1.0);
    let (residual, scans) = (fit.kept_residual(), readings.scans.iter().zip(&readings.ranges));
    let of_scan = |((measured, rows), gain): ((&Scan, &std::ops::Range<usize>), &Complex)| {
        let mut values = vec![None; measured.values().len()];
        rows.clone().for_each(|row| values[readings.indices[row]] = Some(field[row] * gain * unit));
        Ok(ScanFit {
            measured: measured.clone(),
            fitted: Scan::with_gaps(measured.frequency(), measured.points().clone(), values)?,
            gain: gain * unit * level,
            residual: unit * norm(&residual[rows.clone()]) / norm(&readings.values[rows.clone()]),
            outliers: rows
                .clone()
                .filter(|&row| fit.outliers[row])
                .map(|row| readings.indices[row])
                .collect(),
        })
    };
    scans.zip(&fit.point.gains).map(of_scan).collect()
}
