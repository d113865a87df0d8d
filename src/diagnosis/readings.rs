//! The scans of a diagnosis as one list of readings.

use std::ops::Range;
use std::sync::Arc;

use super::array::Array;
use super::settings::Settings;
use crate::convergence::StopRule;
use crate::error::{ensure, input};
use crate::estimation::{Allowed, Fit, ForwardModel, Observations, ScanRows, Track};
use crate::geometry::{Surface, Vec3};
use crate::inverse::phaseless::at_floor;
use crate::numeric::{dot, largest, norm, quantile, scaled, select, with_modulus};
use crate::operator::Planner;
use crate::radiation::{Frequency, IMPEDANCE, Kind, Sample};
use crate::range::{Correct, Mounting, Run};
use crate::sampling::{Survey, seen_from};
use crate::scan::Scan;
use crate::uniqueness::{Obstacle, PhaseGroups, obstacle_in_groups};
use crate::{Complex, Result};

pub(super) struct Readings {
    pub frequency: Frequency,
    pub scans: Vec<Scan>,
    /// A sphere that holds the array.
    pub antenna: Surface,
    pub along_curves: bool,
    pub samples: Vec<Sample>,
    pub values: Vec<Complex>,
    pub weights: Vec<f64>,
    /// Whether a magnitude is at the detector's floor.
    pub bounds: Vec<bool>,
    /// The place of each among its scan's values.
    pub indices: Vec<usize>,
    pub ranges: Vec<Range<usize>>,
    pub tracks: Vec<Track>,
    /// A scan with phase is one group, as its phase against the array is unknown.
    pub groups: Arc<PhaseGroups>,
    /// The estimator sees the readings in this unit, which is the largest of them.
    pub unit: f64,
    corrections: Vec<Correct>,
    are_chosen: bool,
    /// It knows the probes and the ground.
    pub planner: Planner,
    rule: StopRule,
}

impl Readings {
    /// Whether all are at one distance, with no phase to join them.
    pub fn is_one_surface(&self) -> bool {
        let obstacle = obstacle_in_groups(self.frequency, &self.samples, &self.groups);
        matches!(obstacle, Some(Obstacle::OneSurface | Obstacle::BetweenGroups))
    }

    pub fn new(scans: &[Scan], array: &Array, settings: &Settings) -> Result<Self> {
        let frequency = scans.first().ok_or_else(|| input!("there is no scan"))?.frequency();
        let (centre, radius) =
            Vec3::enclosing_sphere(array.elements().iter().map(|element| element.position));
        let antenna = Surface::sphere(radius + frequency.wavelength() / 4.0).at(centre);
        let along_curves = scans
            .chunks(1)
            .all(|scan| Survey::of(scan, &antenna).is_some_and(|survey| survey.along_curves));
        let (mut samples, mut values, mut weights, mut ranges) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let region = array.region();
        for (index, scan) in scans.iter().enumerate() {
            let start = samples.len();
            for (sample, value, weight) in scan.readings() {
                ensure!(
                    region.contains(sample.place),
                    "{} has samples behind the array's ground plane, where the model has no field",
                    scan.name()
                );
                samples.push(sample);
                values.push(value);
                weights.push(
                    weight * if sample.kind == Kind::Magnetic { IMPEDANCE.powi(2) } else { 1.0 },
                );
            }
            ensure!(norm(&values[start..]) > 0.0, "the field in {} is all zeros", scan.name());
            if let Some(ground) = &settings.ground {
                let places = samples[start..].iter().map(|sample| sample.place);
                ground.check_places(
                    &format!("the sample of {}", scan.name()),
                    places,
                    frequency,
                )?;
            }
            settings.probes.mark(index, &mut samples[start..]);
            ranges.push(start..samples.len());
        }
        let indices: Vec<usize> = scans.iter().flat_map(Scan::counted).collect();
        let rows = || {
            ranges
                .iter()
                .enumerate()
                .flat_map(|(scan, rows)| rows.clone().map(move |row| (scan, row)))
        };
        let groups = PhaseGroups::new(
            rows().map(|(scan, row)| Some((scan, scans[scan].group_of(indices[row])?))),
        );
        let (mut bounds, mut tracks) = (vec![false; values.len()], Vec::new());
        for (scan, rows) in scans.iter().zip(&ranges) {
            let alone: Vec<usize> = rows.clone().filter(|&row| groups.is_alone(row)).collect();
            let sizes: Vec<f64> =
                select(&values, &alone).iter().map(|value| value.norm()).collect();
            alone
                .iter()
                .zip(at_floor(&sizes, settings.floor))
                .for_each(|(&row, bound)| bounds[row] = bound);
            let (seen, each) =
                (seen_from(&antenna, frequency.wavelength()), scan.points().components().len());
            let components: Vec<usize> =
                indices[rows.clone()].iter().map(|index| index % each).collect();
            tracks.push(Track::new(
                rows.clone(),
                samples[rows.clone()].iter().map(|s| seen(s).0).collect(),
                &components,
            ));
        }
        let (scans, groups) = (scans.to_vec(), Arc::new(groups));
        // Along a cut time is angle, and any error of the element's pattern would pass for a drift or an echo.
        let is_seen =
            |own: &Correct| !along_curves || !matches!(own, Correct::Drift | Correct::Echo);
        Ok(Self {
            unit: largest(values.iter().map(|value| value.norm())),
            corrections: settings.correct.iter().copied().filter(is_seen).collect(),
            are_chosen: Correct::ALL.iter().any(|own| !settings.correct.contains(own)),
            planner: Planner::new(frequency).probes(&settings.probes).ground(settings.ground),
            rule: StopRule::new(),
            frequency,
            scans,
            antenna,
            along_curves,
            samples,
            values,
            weights,
            bounds,
            indices,
            ranges,
            tracks,
            groups,
        })
    }

    /// The first scan with one phase reference, which leaves the misfit one minimum.
    pub fn anchor(&self) -> Option<usize> {
        self.scans.iter().position(Scan::has_phase)
    }

    pub fn has_magnitudes(&self) -> bool {
        (0..self.values.len()).any(|row| self.groups.is_alone(row))
    }

    /// The number of real values.
    pub fn count(&self) -> usize {
        2 * self.values.len() - self.groups.count()
    }

    /// No reading weighs more than this many times a strong one. A fault shows in the side lobes of a cut,
    /// which a logarithmic detector reads as well as the beam. Over a surface, the many faint readings
    /// hold what the model lacks, and would outvote the few that hold the power.
    pub fn weight_range(&self) -> f64 {
        if self.along_curves { 1e6 } else { 10.0 }
    }

    /// Fits a model from some unknowns. Its `field` near those gives the first gains, and `first` is how the
    /// first scan may lie against it.
    pub fn fit(
        &self,
        model: Arc<dyn ForwardModel>,
        (start, field): (Vec<Complex>, &[Complex]),
        first: Mounting,
    ) -> Result<Fit<'_>> {
        let values = scaled(&self.values, self.unit.recip());
        let scan = |(index, scan): (usize, &'_ Scan)| {
            let rows = || self.ranges[index].clone();
            let (indices, own, field) = (&self.indices[rows()], &values[rows()], &field[rows()]);
            let run = Run::new(
                self.frequency,
                self.scans[index].points(),
                &self.samples[rows()],
                indices,
                1.0,
            );
            let turn = if scan.has_phase() { dot(field, own) } else { Complex::ONE };
            let groups = || Arc::new(PhaseGroups::new(indices.iter().map(|&at| scan.group_of(at))));
            ScanRows {
                run: run.with_phase(scan.has_phase()).gated(scan.gating().is_some()),
                rows: rows(),
                track: &self.tracks[index],
                groups: (!scan.has_phase()).then(groups),
                gain: with_modulus(turn, norm(own) / norm(field)),
                has_free_gain: index != self.anchor().unwrap_or(0),
                mounting: if index > 0 { Mounting::Free } else { first },
            }
        };
        let observations = Observations {
            scans: self.scans.iter().enumerate().map(scan).collect(),
            samples: &self.samples,
            evenness: vec![1.0; values.len()],
            values,
            precisions: &self.weights,
            bounds: &self.bounds,
            has_outliers: self.corrections.contains(&Correct::Outliers),
            is_ill_conditioned: false,
            are_cuts: self.along_curves,
            reflection: None,
            antenna: &self.antenna,
            planner: &self.planner,
        };
        Fit::new(Arc::new(observations), model, start, &self.rule)
    }

    pub fn allowed(&self) -> Allowed<'_> {
        Allowed {
            corrections: &self.corrections,
            // Cuts are read in service, where a detector's slope and an arc's pose are known to be rough.
            are_chosen: self.are_chosen || self.along_curves,
            has_distances: self.scans.len() > 1,
            has_posterior: true,
        }
    }

    /// The RMS over the scans of their relative misfit, and the median relative error of the
    /// stronger half of the readings.
    pub fn misfit(&self, errors: &[Complex]) -> (f64, f64) {
        let error = |row: usize| errors[row].norm();
        let square = |rows: &Range<usize>| {
            rows.clone().map(|row| error(row).powi(2)).sum::<f64>()
                / norm(&self.values[rows.clone()]).powi(2)
        };
        let typical = |rows: &Range<usize>| {
            // On a wide plane most readings are noise, so only those that carry the power count.
            let rms = norm(&self.values[rows.clone()]) / (rows.len() as f64).sqrt();
            let least = if self.along_curves {
                quantile(rows.clone().map(|row| self.values[row].norm()), 0.5).unwrap_or(0.0)
            } else {
                rms
            };
            quantile(
                rows.clone()
                    .filter(|&row| self.values[row].norm() >= least.max(f64::MIN_POSITIVE))
                    .map(|row| error(row) / self.values[row].norm()),
                0.5,
            )
            .unwrap_or(0.0)
        };
        (
            (self.ranges.iter().map(square).sum::<f64>() / self.ranges.len() as f64).sqrt(),
            largest(self.ranges.iter().map(typical)),
        )
    }
}
