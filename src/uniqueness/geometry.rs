//! What the geometry of samples without a common phase leaves open, whatever the antenna.

use std::collections::HashMap;
use std::fmt;

use super::PhaseGroups;
use crate::geometry::Vec3;
use crate::numeric::range;
use crate::radiation::{Frequency, Kind, Place, Sample};

/// A reason why magnitudes cannot determine a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// One field was read on one surface (§3.3.1.6, §4.2.4.1).
    OneSurface,
    /// Only Ex and Ey were read, on parallel planes. They propagate apart, so nothing ties their phases.
    PolarisationPhase,
    /// Phase holds within small groups on one surface. A phase that changes slowly from group to group
    /// gives another antenna's field.
    BetweenGroups,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OneSurface => "Magnitudes on one surface fit many different fields. Only the magnitudes there are determined; the phase, the currents and the pattern are not. Measure a second surface at another distance.",
            Self::PolarisationPhase => "Magnitudes of Ex and Ey on planes do not fix the phase between them. Each component is determined by itself, but the polarisation, Ez and the pattern off the principal planes are not. A scan with the probe at 45° would settle it.",
            Self::BetweenGroups => "On one surface, nothing fixes a phase that changes slowly from group to group. The field within each group is determined, but the pointing and the focus of the beam are not. Measure a second surface at another distance, or groups that cross the others.",
        })
    }
}

/// The obstacle that magnitudes at these samples have by their geometry, if any.
///
/// ```
/// use huygens::uniqueness::{Obstacle, obstacle};
/// use huygens::{Frequency, Points};
/// let frequency = Frequency::from_wavelength(1.0);
/// let [near, far] = [Points::sphere(2.0, 20.0)?.samples(), Points::sphere(6.0, 20.0)?.samples()];
/// assert_eq!(obstacle(frequency, &near), Some(Obstacle::OneSurface));
/// assert_eq!(obstacle(frequency, &[near, far].concat()), None);
/// # Ok::<(), huygens::Error>(())
/// ```
pub fn obstacle(frequency: Frequency, samples: &[Sample]) -> Option<Obstacle> {
    obstacle_in_groups(frequency, samples, &PhaseGroups::magnitudes(samples.len()))
}

/// The same for samples whose phase is known within groups.
///
/// ```
/// use huygens::uniqueness::{Obstacle, PhaseGroups, obstacle_in_groups};
/// use huygens::{Component, Frequency, Points};
/// let plane = |z| Points::plane([20, 20], 0.4, z, &[Component::EX, Component::EY]).map(|p| p.samples());
/// let (frequency, one, two) = (Frequency::from_wavelength(1.0), plane(2.0)?, [plane(2.0)?, plane(5.0)?].concat());
/// let by_points = |samples| PhaseGroups::new((0..samples).map(|sample| Some(sample / 2)));
/// assert_eq!(obstacle_in_groups(frequency, &one, &by_points(800)), Some(Obstacle::BetweenGroups));
/// assert_eq!(obstacle_in_groups(frequency, &two, &by_points(1600)), None);
/// # Ok::<(), huygens::Error>(())
/// ```
///
/// Readings of the groups past the last sample are left out, and samples past the last reading are
/// magnitudes.
pub fn obstacle_in_groups(
    frequency: Frequency,
    samples: &[Sample],
    groups: &PhaseGroups,
) -> Option<Obstacle> {
    if groups.readings() > samples.len() {
        let own = groups.among(&Vec::from_iter(0..samples.len()));
        return obstacle_in_groups(frequency, samples, &own);
    }
    let first = samples.first()?;
    // Two probes weigh the waves differently, as two surfaces do (§6.2).
    let alike = samples.iter().all(|sample| instrument(sample) == instrument(first));
    let level = |coordinate: &fn(Vec3) -> f64| {
        let (low, high) = range(samples.iter().map(|sample| coordinate(sample.place.vector())));
        high - low < thickness(frequency)
    };
    // An arc is level in its own plane too, which does not count while a second arc lies in it.
    let on_arcs = surfaces(frequency, samples).contains(&1)
        && Vec3::AXES.iter().any(|&axis| {
            samples.iter().all(|s| {
                (s.place.vector() - first.place.vector()).dot(axis).abs() < thickness(frequency)
            })
        });
    if alike
        && (first.place.is_far() || COORDINATES.iter().any(level) && !on_arcs)
        && !spans_surface(samples, groups)
    {
        return Some(if groups.shared().is_empty() {
            Obstacle::OneSurface
        } else {
            Obstacle::BetweenGroups
        });
    }
    let is_along = |sample: &Sample, axis: Vec3| {
        sample.kind == Kind::Electric && sample.axis.cross(axis).norm() < 1e-9
    };
    let [x, y] =
        [Vec3::X, Vec3::Y].map(|axis| samples.iter().filter(|s| is_along(s, axis)).count());
    let one_side = [1.0, -1.0]
        .iter()
        .any(|side| samples.iter().all(|sample| side * sample.place.vector().z > 0.0));
    let is_tied = groups.joins(|row| is_along(&samples[row], Vec3::X));
    (x > 0 && y > 0 && x + y == samples.len() && one_side && !is_tied)
        .then_some(Obstacle::PolarisationPhase)
}

/// The field that a sample reads, and its probe unless that is in the far field.
fn instrument(sample: &Sample) -> (Kind, Option<u32>) {
    let probe = if sample.kind == Kind::Electric { sample.probe } else { 0 };
    (sample.kind, (!sample.place.is_far()).then_some(probe))
}

/// Whether phase is handed on over a good part of a surface: within one group, or from group to group
/// at the samples that two of them repeat.
fn spans_surface(samples: &[Sample], groups: &PhaseGroups) -> bool {
    /// A line of the smallest useful scan holds less than this share of its readings.
    const WIDE: f64 = 1.0 / 8.0;
    let shared = groups.shared();
    let (mut leaders, mut owners): (Vec<usize>, _) = ((0..shared.len()).collect(), HashMap::new());
    let leader = |leaders: &[usize], group: usize| {
        std::iter::successors(Some(group), |&at| (leaders[at] != at).then(|| leaders[at]))
            .last()
            .unwrap_or(group)
    };
    for (group, rows) in shared.iter().enumerate() {
        for sample in rows.iter().map(|&row| &samples[row]) {
            let key = [sample.place.vector(), sample.axis]
                .map(|v| v.to_array().map(|c| (c * 1e6).round() as i64));
            let pair =
                [*owners.entry(key).or_insert(group), group].map(|group| leader(&leaders, group));
            leaders[pair[0].max(pair[1])] = pair[0].min(pair[1]);
        }
    }
    let mut sizes = vec![0; shared.len()];
    shared
        .iter()
        .enumerate()
        .for_each(|(group, rows)| sizes[leader(&leaders, group)] += rows.len());
    sizes.iter().any(|&size| size as f64 > WIDE * samples.len() as f64)
}

/// The coordinates that are constant on the usual scan surfaces.
const COORDINATES: [fn(Vec3) -> f64; 6] =
    [|p| p.z, Vec3::norm, |p| p.x.hypot(p.y), |p| p.x.hypot(p.z), |p| p.x, |p| p.y];

/// Surfaces closer than this tell no more than one.
fn thickness(frequency: Frequency) -> f64 {
    0.1 * frequency.wavelength()
}

/// For each sample, the number of the plane, sphere or cylinder that it lies on, with **E**, **H**,
/// each probe and the far field counted apart. Samples on no such few surfaces count as one.
pub fn surfaces(frequency: Frequency, samples: &[Sample]) -> Vec<usize> {
    const MOST: usize = 6;
    let label = |coordinate: &dyn Fn(Vec3) -> f64| {
        let mut found: Vec<(_, Option<f64>)> = Vec::new();
        let number = |sample: &Sample| {
            let level =
                if let Place::Near(point) = sample.place { Some(coordinate(point)) } else { None };
            let near = |other: Option<f64>| {
                other
                    .zip(level)
                    .map_or(other == level, |(a, b)| (a - b).abs() < thickness(frequency))
            };
            found
                .iter()
                .position(|&(kind, other)| kind == instrument(sample) && near(other))
                .or_else(|| {
                    found.push((instrument(sample), level));
                    (found.len() <= MOST).then(|| found.len() - 1)
                })
        };
        samples.iter().map(number).collect::<Option<Vec<usize>>>()
    };
    let labellings = COORDINATES[..4].iter().filter_map(|coordinate| label(coordinate));
    let count = |labels: &Vec<usize>| labels.iter().max().map_or(0, |last| last + 1);
    // Two circles in the plane z = 0 are two surfaces, so one level is the last resort.
    labellings
        .min_by_key(|labels| (count(labels) == 1, count(labels)))
        .or_else(|| label(&|_| 0.0))
        .unwrap_or_default()
}
