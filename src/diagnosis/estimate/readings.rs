//! The scans of a diagnosis as one list of readings.

use std::ops::Range;

use crate::diagnosis::Array;
use crate::error::{ensure, input};
use crate::geometry::{Surface, Vec3};
use crate::inverse::phaseless::at_floor;
use crate::numeric::{norm, quantile};
use crate::radiation::{Frequency, Place, Sample};
use crate::sampling::Survey;
use crate::scan::Scan;
use crate::{Complex, Result};

/// How far a scan is out of place: an angle about y, and lengths along x and z.
pub(super) type Pose = [f64; 3];

pub(in crate::diagnosis) struct Readings {
    pub frequency: Frequency,
    pub scans: Vec<Scan>,
    pub has_phase: bool,
    pub along_curves: bool,
    pub samples: Vec<Sample>,
    pub values: Vec<Complex>,
    pub weights: Vec<f64>,
    /// Whether a magnitude is at the detector's floor.
    pub bounds: Vec<bool>,
    pub ranges: Vec<Range<usize>>,
}

impl Readings {
    pub fn new(scans: &[Scan], array: &Array, floor: Option<f64>) -> Result<Self> {
        let frequency = scans.first().ok_or_else(|| input!("there is no scan"))?.frequency();
        let has_phase = scans.iter().all(Scan::has_phase);
        let scans: Vec<Scan> = scans
            .iter()
            .map(|scan| if has_phase { scan.clone() } else { scan.clone().without_phase() })
            .collect();
        let (centre, radius) =
            Vec3::enclosing_sphere(array.elements().iter().map(|element| element.position));
        let antenna = Surface::sphere(radius + frequency.wavelength() / 4.0).at(centre);
        let along_curves = scans
            .chunks(1)
            .all(|scan| Survey::of(scan, &antenna).is_some_and(|survey| survey.along_curves));
        let mut all = Self {
            frequency,
            has_phase,
            along_curves,
            scans: Vec::new(),
            samples: Vec::new(),
            values: Vec::new(),
            weights: Vec::new(),
            bounds: Vec::new(),
            ranges: Vec::new(),
        };
        for scan in &scans {
            let start = all.samples.len();
            for (sample, value, weight) in scan.readings() {
                let behind =
                    array.ground.is_some_and(|z| !crate::Region::Above(z).contains(sample.place));
                ensure!(
                    !behind,
                    "{} has samples behind the array's ground plane, where the model has no field",
                    scan.name()
                );
                all.samples.push(sample);
                all.values.push(value);
                all.weights.push(weight);
            }
            ensure!(norm(&all.values[start..]) > 0.0, "the field in {} is all zeros", scan.name());
            let sizes: Vec<f64> = all.values[start..].iter().map(|value| value.norm()).collect();
            all.bounds.extend(at_floor(&sizes, floor).into_iter().map(|bound| bound && !has_phase));
            all.ranges.push(start..all.samples.len());
        }
        Ok(Self { scans, ..all })
    }

    /// The number of real values.
    pub fn count(&self) -> usize {
        self.values.len() * (1 + usize::from(self.has_phase))
    }

    /// The samples with each scan turned and then moved.
    pub(super) fn posed(&self, poses: &[Pose]) -> Vec<Sample> {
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
    pub fn misfit(&self, predicted: &[Complex]) -> (f64, f64) {
        let error = |row: usize| {
            if self.bounds[row] && predicted[row].re < self.values[row].re {
                0.0
            } else {
                (predicted[row] - self.values[row]).norm()
            }
        };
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
