//! Scans and settings, checked and turned into an operator with its data.

use std::ops::Range;
use std::sync::Arc;

use super::settings::Settings;
use super::source_grid::SourceGrid;
use crate::error::{ensure, input};
use crate::inverse::model::Track;
use crate::inverse::phaseless;
use crate::numeric::{norm, random};
use crate::operator::{Operator, Planner, Weighted};
use crate::radiation::{Frequency, IMPEDANCE, Kind, Sample, Sources};
use crate::sampling::{Survey, seen_from};
use crate::scan::Scan;
use crate::uniqueness::{Obstacle, obstacle};
use crate::{Complex, Result};

pub(super) struct Problem {
    pub frequency: Frequency,
    pub scans: Vec<Scan>,
    /// Whether phase is fitted.
    pub has_phase: bool,
    /// The readings that count, scan after scan.
    pub samples: Vec<Sample>,
    pub values: Vec<Complex>,
    /// The place of each among its scan's values.
    pub indices: Vec<usize>,
    /// For each scan, which of its readings are neighbours.
    pub tracks: Vec<Track>,
    /// The rows of each scan.
    pub ranges: Vec<Range<usize>>,
    /// The π of each row: the user's, times what puts all scans on one scale.
    pub weights: Vec<f64>,
    pub grid: SourceGrid,
    /// The scans against the source surface, if the user gave one.
    pub survey: Option<Survey>,
    pub planner: Planner,
    pub operator: Arc<dyn Operator>,
}

impl Problem {
    pub fn new(settings: &Settings) -> Result<Self> {
        let first =
            settings.scans.first().ok_or_else(|| input!("there is no scan to reconstruct from"))?;
        let frequency = first.frequency();
        ensure!(
            settings.rule.noise.is_none_or(|noise| noise > 0.0 && noise < 1.0),
            "the noise must be above zero and below the level of the scan"
        );
        ensure!(
            settings.floor.is_none_or(|floor| floor > 0.0 && floor < 1.0),
            "the floor must be above zero and below the peak of the scan"
        );
        ensure!(
            settings.accuracy > 0.0 && settings.accuracy < 1.0,
            "the accuracy must be above zero and below the level of the field, such as -30dB"
        );
        settings.tolerances.check(frequency.wavelength())?;
        let method = settings.method;
        let without = settings.scans.iter().find(|scan| !scan.has_phase());
        if let (Some(scan), Some(true)) = (without, method.needs_phase()) {
            return Err(input!(
                "--method {method} needs phase, and {} has none; use auto or a method for magnitudes",
                scan.name()
            ));
        }
        ensure!(
            without.is_some() || method.needs_phase() != Some(false),
            "--method {method} works on magnitudes; add --drop-phase to use it on scans that have phase"
        );
        let has_phase = without.is_none();
        let scans: Vec<Scan> = settings.scans.iter().map(|scan| scan.clone().snapped()).collect();
        let (mut samples, mut values, mut weights, mut ranges) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for scan in &scans {
            ensure!(
                scan.frequency().matches(frequency),
                "{} is at {} but {} at {frequency}; scans solved together need one frequency",
                scan.name(),
                scan.frequency(),
                first.name()
            );
            let start = samples.len();
            for (sample, value, weight) in scan.readings() {
                samples.push(sample);
                values.push(value);
                weights.push(
                    weight
                        * if sample.kind == Kind::Magnetic { IMPEDANCE * IMPEDANCE } else { 1.0 },
                );
            }
            ensure!(
                samples.len() > start,
                "{} has no sample with a value and a weight above zero",
                scan.name()
            );
            ensure!(norm(&values[start..]) > 0.0, "the field in {} is all zeros", scan.name());
            ranges.push(start..samples.len());
        }
        let grid = SourceGrid::new(settings, &scans, &samples, has_phase)?;
        let planner = Planner::new(frequency)
            .kind(settings.operator)
            .probe(settings.probe.clone())
            .tolerance(settings.rule.noise.map_or(1e-4, |noise| (0.1 * noise).clamp(1e-9, 1e-4)));
        let operator = planner.plan(&grid.basis, &samples)?.into();
        let indices: Vec<usize> = scans.iter().flat_map(Scan::counted).collect();
        let seen = seen_from(&grid.surface, frequency.wavelength());
        let track = |(scan, rows): (&Scan, &Range<usize>)| {
            let per_point = scan.points().components().len();
            let components: Vec<usize> =
                indices[rows.clone()].iter().map(|i| i % per_point).collect();
            Track::new(
                rows.clone(),
                samples[rows.clone()].iter().map(|s| seen(s).0).collect(),
                &components,
            )
        };
        let tracks = scans.iter().zip(&ranges).map(track).collect();
        let survey = settings.surface.as_ref().and_then(|_| Survey::of(&scans, &grid.surface));
        let mut problem = Self {
            survey,
            frequency,
            scans,
            has_phase,
            samples,
            values,
            indices,
            tracks,
            ranges,
            weights,
            grid,
            planner,
            operator,
        };
        problem.balance_scans();
        Ok(problem)
    }

    /// Weighs each scan by how strongly random sources reach it. That depends on geometry alone, so
    /// it evens out distance and units without raising a scan that holds mostly noise.
    fn balance_scans(&mut self) {
        if self.ranges.len() < 2 {
            return;
        }
        let sources = random::gaussian(&mut random::stream(0, 0), self.operator.columns());
        let reached = self.operator.apply(&sources);
        for rows in &self.ranges {
            let scale =
                |row: usize| if self.samples[row].kind == Kind::Magnetic { IMPEDANCE } else { 1.0 };
            let power = rows.clone().map(|row| (reached[row] * scale(row)).norm_sqr()).sum::<f64>()
                / rows.len() as f64;
            if power > 0.0 {
                self.weights[rows.clone()].iter_mut().for_each(|weight| *weight /= power);
            }
        }
    }

    /// Whether the scans lie on more than one surface.
    pub fn has_distances(&self) -> bool {
        self.scans.len() > 1
            && obstacle(self.frequency, &self.samples) != Some(Obstacle::OneSurface)
    }

    /// The number of places with a reading.
    pub fn points(&self) -> usize {
        self.samples.chunk_by(|a, b| a.place == b.place).count()
    }

    pub fn weighted(&self) -> Result<Weighted<'_>> {
        Weighted::new(self.operator.as_ref(), &self.weights)
    }

    /// The values with each scan's gain taken out.
    pub fn aligned(&self, gains: &[Complex]) -> Vec<Complex> {
        self.ranges
            .iter()
            .zip(gains)
            .flat_map(|(rows, gain)| {
                self.values[rows.clone()].iter().map(move |value| value / gain)
            })
            .collect()
    }

    /// Which readings are at the detector's floor, and so only upper bounds.
    pub fn at_floor(&self, floor: Option<f64>) -> Vec<bool> {
        let of_scan = |rows: &Range<usize>| {
            let sizes: Vec<f64> = self.values[rows.clone()].iter().map(|v| v.norm()).collect();
            phaseless::at_floor(&sizes, floor)
        };
        self.ranges.iter().flat_map(of_scan).collect()
    }

    pub fn sources(&self, coefficients: &[Complex]) -> Result<Sources> {
        Ok(Sources::from_basis(self.frequency, &self.grid.basis, coefficients)?
            .valid_in(self.grid.region.clone()))
    }
}
