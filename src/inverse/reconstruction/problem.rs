//! Scans and settings, checked and turned into an operator with its data.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use super::settings::Settings;
use super::source_grid::SourceGrid;
use crate::error::{ensure, input};
use crate::estimation::Track;
use crate::geometry::{Surface, Vec3};
use crate::inverse::phaseless::{self, Layout, Rings};
use crate::numeric::{norm, random, select};
use crate::operator::{Operator, Planner, Weighted};
use crate::radiation::{Frequency, IMPEDANCE, Kind, Place, Sample, Sources};
use crate::sampling::{Survey, seen_from};
use crate::scan::{Component, Scan};
use crate::uniqueness::{Obstacle, PhaseGroups, obstacle, obstacle_in_groups};
use crate::{Complex, Result};

pub(super) struct Problem {
    pub frequency: Frequency,
    /// Those with phase come first.
    pub scans: Vec<Scan>,
    /// The place of each among the user's.
    pub order: Vec<usize>,
    /// How many have phase.
    pub anchors: usize,
    /// The readings that count, scan after scan.
    pub samples: Vec<Sample>,
    pub values: Vec<Complex>,
    /// Which are at a detector's floor, and so only upper bounds.
    pub bounds: Vec<bool>,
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
    /// If the scans are sparse and yet reach the accuracy, the error that their sampling leaves.
    pub aliasing: Option<f64>,
    /// What the operator leaves out of the soil's reflection, if that was taken off the values.
    pub reflection: Option<Vec<Complex>>,
    pub planner: Planner,
    pub operator: Arc<dyn Operator>,
}

impl Problem {
    pub fn untested(settings: &Settings) -> Result<Self> {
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
        settings.range.stated.check(frequency.wavelength())?;
        let method = settings.method;
        settings.choices.check(method, settings.surface.as_ref())?;
        let (surroundings, ground) = (&settings.surroundings, settings.surroundings.ground);
        surroundings.check_settings(method, settings.currents, settings.surface.is_some())?;
        if let Some(aside) = &settings.choices.aside {
            ensure!(
                aside.frequency().matches(frequency) && settings.probes.0.len() == 1,
                "--method {method} needs one frequency and one probe for {} and {}",
                aside.name(),
                first.name()
            );
        }
        settings.probes.check(settings.scans.len())?;
        let without = settings.scans.iter().find(|scan| !scan.has_phase());
        if let (Some(scan), Some(true)) = (without, method.needs_phase()) {
            return Err(input!(
                "--method {method} needs phase, and {} {}; use auto or a method for magnitudes",
                scan.name(),
                scan.lack_of_phase()
            ));
        }
        ensure!(
            without.is_some() || method.needs_phase() != Some(false),
            "--method {method} works on magnitudes; add --drop-phase to use it on scans that have phase"
        );
        let (mut order, rest): (Vec<usize>, Vec<usize>) =
            (0..settings.scans.len()).partition(|&scan| settings.scans[scan].has_phase());
        let anchors = order.len();
        order.extend(rest);
        let scans: Vec<Scan> =
            order.iter().map(|&scan| settings.scans[scan].clone().snapped()).collect();
        let (mut samples, mut values, mut weights, mut ranges) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (scan, &given) in scans.iter().zip(&order) {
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
            if let Some(ground) = ground {
                // The message has the user's axes.
                let (back, name) = (settings.turn.back(), format!("the sample of {}", scan.name()));
                let places = samples[start..].iter().map(|sample| sample.place.turned(back));
                ground.turned(back).check_places(&name, places, frequency)?;
            }
            settings.probes.mark(given, &mut samples[start..]);
            ranges.push(start..samples.len());
        }
        let grid = SourceGrid::new(settings, &scans, &samples)?;
        let planner = Planner::new(frequency)
            .kind(settings.operator)
            .probes(&settings.probes)
            .ground(ground)
            .tolerance(settings.rule.noise.map_or(1e-4, |noise| (0.1 * noise).clamp(1e-9, 1e-4)));
        let operator = settings.counted(planner.plan(&grid.basis, &samples)?);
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
        let survey =
            settings.surface.as_ref().and_then(|_| Survey::over(ground, &scans, &grid.surface));
        let mut problem = Self {
            survey,
            aliasing: None,
            reflection: None,
            frequency,
            scans,
            order,
            anchors,
            bounds: Vec::new(),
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
        problem.bounds = problem.at_floor(settings.floor);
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

    /// The one component that all scans read, if the sources can radiate a second.
    pub fn only_component(&self) -> Option<Component> {
        let first = self.scans[0].points().components()[0];
        let is_single = |scan: &Scan| {
            scan.points().components() == [first] && scan.points().probe_axes().is_empty()
        };
        (!self.grid.one_polarisation && self.scans.iter().all(is_single)).then_some(first)
    }

    /// Whether there is one, and the source is no line, of which a cut is all that is asked.
    pub fn lacks_a_polarisation(&self) -> bool {
        self.grid.surface.area() > 0.0 && self.only_component().is_some()
    }

    /// Whether every scan has phase.
    pub fn has_phase(&self) -> bool {
        self.anchors == self.scans.len()
    }

    /// Which readings of some scans share a phase.
    pub fn groups(&self, scans: Range<usize>) -> PhaseGroups {
        let of_scan = |scan: usize| {
            let indices = self.indices[self.ranges[scan].clone()].iter();
            indices.map(move |&index| self.scans[scan].group_of(index).map(|group| (scan, group)))
        };
        PhaseGroups::new(scans.flat_map(of_scan))
    }

    pub fn all_groups(&self) -> PhaseGroups {
        self.groups(0..self.scans.len())
    }

    /// The scan of each row.
    pub fn scan_numbers(&self) -> Vec<usize> {
        self.ranges
            .iter()
            .enumerate()
            .flat_map(|(scan, rows)| rows.clone().map(move |_| scan))
            .collect()
    }

    /// The rings that some rows form, with each row by its place among those. A flat source has none, as
    /// its prior is not symmetric.
    pub fn rings(&self, rows: &[usize]) -> Option<Rings> {
        let layout = Layout {
            samples: &select(&self.samples, rows),
            scans: &select(&self.scan_numbers(), rows),
            weights: &select(&self.weights, rows),
            wavelength: self.frequency.wavelength(),
        };
        let SourceGrid { surface, basis, .. } = &self.grid;
        let is_level = self.planner.ground.is_none_or(|ground| ground.up() == Vec3::Z);
        (is_level && !surface.is_flat()).then(|| Rings::find(&layout, surface, basis))?
    }

    /// What the unknown phases leave open, whatever the antenna.
    pub fn obstacle(&self) -> Option<Obstacle> {
        (!self.has_phase())
            .then(|| obstacle_in_groups(self.frequency, &self.samples, &self.all_groups()))?
    }

    /// What the samples read of some sources, at this frequency and over this ground, whatever theirs.
    pub fn read(&self, sources: &Sources, samples: &[Sample]) -> Result<Vec<Complex>> {
        let planner = self.planner.clone().kind(Default::default());
        Sources::new(self.frequency, sources.dipoles().iter().copied())?
            .with_ground(planner.ground)
            .field_with(&planner, samples)
    }

    /// Whether the scans lie on more than one surface.
    pub fn has_distances(&self) -> bool {
        let alike = || Vec::from_iter(self.samples.iter().map(|own| Sample { probe: 0, ..*own }));
        self.scans.len() > 1 && obstacle(self.frequency, &alike()) != Some(Obstacle::OneSurface)
    }

    /// Both components of the far field, in as many directions as it has values, and their operator.
    pub fn to_all_directions(&self) -> Result<(Vec<Sample>, Box<dyn Operator>)> {
        // Half of them are under a ground, and each of the others has two rays.
        let count = (self.grid.freedom + 200.0) * self.planner.ground.map_or(1.0, |_| 4.0);
        let patches = Surface::sphere(1.0).patches((4.0 * PI / count).sqrt())?;
        let ground = self.planner.ground;
        let holds = |place: Place| {
            self.grid.region.contains(place)
                && ground.is_none_or(|own| own.admits(place, self.frequency))
        };
        let within = patches.iter().filter(|patch| holds(Place::Far(patch.position)));
        let samples: Vec<Sample> = within
            .flat_map(|patch| patch.tangents.map(|axis| Sample::far(patch.position, axis)))
            .collect();
        let planner = Planner::new(self.frequency).ground(ground).tolerance(1e-2).applies(2);
        let operator = planner.plan(&self.grid.basis, &samples)?;
        Ok((samples, operator))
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

    /// Only a magnitude can be.
    fn at_floor(&self, floor: Option<f64>) -> Vec<bool> {
        let mut bounds = vec![false; self.values.len()];
        for (scan, rows) in self.scans.iter().zip(&self.ranges).skip(self.anchors) {
            let rows: Vec<usize> =
                rows.clone().filter(|&row| scan.group_of(self.indices[row]).is_none()).collect();
            let sizes: Vec<f64> = rows.iter().map(|&row| self.values[row].norm()).collect();
            rows.iter()
                .zip(phaseless::at_floor(&sizes, floor))
                .for_each(|(&row, bound)| bounds[row] = bound);
        }
        bounds
    }

    /// The antenna's part of some currents.
    pub fn sources(&self, coefficients: &[Complex]) -> Result<Sources> {
        let (count, own) = (self.grid.basis.len(), self.grid.own());
        ensure!(
            coefficients.len() == count,
            "{count} dipoles need as many coefficients, not {}",
            coefficients.len()
        );
        Ok(Sources::from_basis(self.frequency, own, &coefficients[..own.len()])?
            .valid_in(self.grid.region.clone())
            .with_ground(self.planner.ground))
    }
}
