//! A reconstruction's far field and error bars, held against the antenna that was scanned.

use huygens::{Reconstructed, Uncertainty};

use crate::common::*;
use crate::random_range::Geometry;

/// Far fields on a grid, of which the directions within some angles of θ are judged.
pub struct Judge {
    points: Points,
    /// For each sample, the root of its solid angle if it is judged, or else zero.
    weights: Vec<f64>,
}

pub struct Score {
    pub error_db: f64,
    pub stated_db: f64,
    /// The share of the judged samples, and of all, that lie within the 95 % band.
    pub held: [f64; 2],
    /// The error of the directivity, over its stated deviation.
    pub directivity: f64,
}

impl Judge {
    /// Judges the angle that is valid for all of these. If that is empty it judges every direction,
    /// or the worst runs would score as free of error.
    pub fn new(found: &[&Reconstructed]) -> Result<Self> {
        let points = Points::far_field(found[0].sources.region().theta_range(), [3.0, 6.0])?;
        let directions = Vec::from_iter(points.samples().iter().map(|own| own.place.vector()));
        let weights = |found: &[&Reconstructed]| {
            Vec::from_iter(directions.iter().map(|&direction| {
                let mut valid = found.iter().filter_map(|found| found.survey.valid_angle);
                f64::from(valid.all(|valid| valid.contains(direction)))
                    * direction.x.hypot(direction.y).sqrt()
            }))
        };
        let valid = Some(weights(found)).filter(|own| own.iter().any(|&weight| weight > 0.0));
        Ok(Self { weights: valid.unwrap_or_else(|| weights(&[])), points })
    }

    fn field(&self, sources: &Sources) -> Result<Vec<Complex>> {
        Ok(sources.scan(&self.points)?.filled_values())
    }

    fn weigh(&self, values: &[Complex]) -> Vec<Complex> {
        values.iter().zip(&self.weights).map(|(value, weight)| value * weight).collect()
    }

    /// The error of one far field against another, with a constant fitted.
    pub fn error_db(&self, found: &Sources, truth: &Sources) -> Result<f64> {
        Ok(decibels(fitted_error(
            &self.weigh(&self.field(found)?),
            &self.weigh(&self.field(truth)?),
        )))
    }

    /// The error that the bars state for the judged directions, over the field there.
    pub fn stated(&self, found: &Reconstructed) -> Result<f64> {
        let deviations: Vec<Complex> =
            bars(found).far_field_std(&self.points)?.into_iter().map(Complex::from).collect();
        Ok(norm(&self.weigh(&deviations)) / norm(&self.weigh(&self.field(&found.sources)?)))
    }

    pub fn score(&self, found: &Reconstructed, antenna: &Sources) -> Result<Score> {
        let (field, truth, bars) = (self.field(&found.sources)?, self.field(antenna)?, bars(found));
        let truth = times(&truth, fit_constant(&self.weigh(&truth), &self.weigh(&field)));
        let deviations = bars.far_field_std(&self.points)?;
        let holds = |&row: &usize| {
            (field[row] - truth[row]).norm() <= Uncertainty::BAND_95 * deviations[row]
        };
        let held = [true, false].map(|only_judged| {
            let rows = (0..field.len()).filter(|&row| !only_judged || self.weights[row] > 0.0);
            rows.clone().filter(holds).count() as f64 / rows.count() as f64
        });
        let exact = antenna.clone().valid_in(found.sources.region().clone()).pattern()?;
        Ok(Score {
            error_db: decibels(relative_error(&self.weigh(&field), &self.weigh(&truth))),
            stated_db: bars.error_db,
            held,
            directivity: (found.pattern.directivity_dbi() - exact.directivity_dbi())
                / bars.directivity_db,
        })
    }
}

pub fn bars(found: &Reconstructed) -> &Uncertainty {
    found.uncertainty.as_ref().expect("the error bars are on")
}

/// How well the bars of many runs held.
pub struct Tally {
    /// The median of the stated error less the true one, in dB.
    pub excess_db: f64,
    /// In per cent: the runs understated by over 6 dB, and the samples within the band.
    pub understated: f64,
    pub held: [f64; 2],
    /// In per cent, the directivities within two stated deviations.
    pub directivities: f64,
}

impl Tally {
    pub const HEADER: [&str; 6] = [
        "Runs",
        "Stated less true error (dB)",
        "Under by 6 dB (%)",
        "In the band, valid angle (%)",
        "In the band, everywhere (%)",
        "Directivity within 2σ (%)",
    ];

    /// Adds a table with a row for each geometry and one for all, and gives a chart of the runs.
    pub fn by_geometry<'a>(
        report: &mut Report,
        scores: impl Fn(Option<Geometry>) -> Vec<&'a Score>,
    ) -> Chart {
        let mut chart =
            Chart::new("Stated against true error", "True error (dB)", "Stated error (dB)");
        let mut rows = Vec::new();
        for geometry in Geometry::ALL {
            let (name, own) = (format!("{geometry:?}"), scores(Some(geometry)));
            rows.push(Self::row(report, &name.to_lowercase(), &name, &own));
            chart = chart.dots(name, own.iter().map(|score| (score.error_db, score.stated_db)));
        }
        rows.push(Self::row(report, "all", "All", &scores(None)));
        report.table(&Self::HEADER, rows);
        chart
    }

    pub fn of(scores: &[&Score]) -> Self {
        let percent = |value: &dyn Fn(&Score) -> f64| {
            100.0 * scores.iter().map(|score| value(score)).sum::<f64>() / scores.len() as f64
        };
        Self {
            excess_db: median(&entry(scores, |score| score.stated_db - score.error_db)),
            understated: percent(&|score| f64::from(score.stated_db < score.error_db - 6.0)),
            held: [0, 1].map(|zone| percent(&|score| score.held[zone])),
            directivities: percent(&|score| f64::from(score.directivity.abs() < 2.0)),
        }
    }

    /// Records the tally of these runs, as a row under [`Self::HEADER`].
    pub fn row(report: &mut Report, key: &str, label: &str, scores: &[&Score]) -> Vec<String> {
        // One run may fall the other side of a limit on another processor.
        let (tally, one_run) = (Self::of(scores), (110.0 / scores.len() as f64).max(0.5));
        let in_band = Tolerance::towards(95.0, 0.5);
        vec![
            format!("{label}: {}", scores.len()),
            report.number(format!("{key}.excess"), tally.excess_db, Tolerance::towards(0.0, 0.3)),
            report.number(
                format!("{key}.understated"),
                tally.understated,
                Tolerance::lower(one_run),
            ),
            report.number(format!("{key}.held"), tally.held[0], in_band),
            report.number(format!("{key}.held_everywhere"), tally.held[1], in_band),
            report.number(
                format!("{key}.directivity"),
                tally.directivities,
                Tolerance::towards(TWO_SIGMA_PERCENT, 2.0 * one_run),
            ),
        ]
    }
}
