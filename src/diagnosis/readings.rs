//! The scans of a diagnosis as one list of readings.

use std::ops::Range;
use std::sync::Arc;

use super::array::Array;
use crate::error::{ensure, input};
use crate::estimation::Track;
use crate::geometry::{Surface, Vec3};
use crate::inverse::phaseless::at_floor;
use crate::numeric::{norm, quantile, select};
use crate::radiation::{Frequency, IMPEDANCE, Kind, Place, Sample};
use crate::sampling::{Survey, seen_from};
use crate::scan::Scan;
use crate::uniqueness::{Obstacle, PhaseGroups, obstacle_in_groups};
use crate::{Complex, Result};

/// How far a scan is out of place: an angle about y, and lengths along x and z.
pub(super) type Pose = [f64; 3];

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
}

impl Readings {
    /// Whether all are at one distance, with no phase to join them.
    pub fn is_one_surface(&self) -> bool {
        let obstacle = obstacle_in_groups(self.frequency, &self.samples, &self.groups);
        matches!(obstacle, Some(Obstacle::OneSurface | Obstacle::BetweenGroups))
    }

    pub fn new(scans: &[Scan], array: &Array, floor: Option<f64>) -> Result<Self> {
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
        for scan in scans {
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
            alone.iter().zip(at_floor(&sizes, floor)).for_each(|(&row, bound)| bounds[row] = bound);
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
        Ok(Self {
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

    /// The scan and the row of each reading.
    pub fn rows(&self) -> impl Iterator<Item = (usize, usize)> {
        self.ranges
            .iter()
            .enumerate()
            .flat_map(|(scan, rows)| rows.clone().map(move |row| (scan, row)))
    }

    /// The number of real values.
    pub fn count(&self) -> usize {
        2 * self.values.len() - self.groups.count()
    }

    /// The samples with each scan turned and then moved.
    pub fn posed(&self, poses: &[Pose]) -> Vec<Sample> {
        let pose = |(rows, &[angle, aside, ahead]): (&Range<usize>, &Pose)| {
            let (sin, cos) = angle.sin_cos();
            let turn = move |v: Vec3| Vec3::new(v.x * cos + v.z * sin, v.y, v.z * cos - v.x * sin);
            self.samples[rows.clone()].iter().map(move |sample| {
                let place = match sample.place {
                    Place::Near(point) => Place::Near(turn(point) + Vec3::new(aside, 0.0, ahead)),
                    Place::Far(direction) => Place::Far(turn(direction)),
                };
                Sample { place, axis: turn(sample.axis), facing: turn(sample.facing), ..*sample }
            })
        };
        self.ranges.iter().zip(poses).flat_map(pose).collect()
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
            crate::numeric::largest(self.ranges.iter().map(typical)),
        )
    }
}
