//! What the geometry of magnitude samples leaves open, whatever the antenna.

use std::fmt;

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
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OneSurface => "Magnitudes on one surface fit many different fields. Only the magnitudes there are determined; the phase, the currents and the pattern are not. Measure a second surface at another distance.",
            Self::PolarisationPhase => "Magnitudes of Ex and Ey on planes do not fix the phase between them. Each component is determined by itself, but the polarisation, Ez and the pattern off the principal planes are not. A scan with the probe at 45° would settle it.",
        })
    }
}

/// The obstacle that these samples have by their geometry, if any.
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
    let first = samples.first()?;
    let alike =
        samples.iter().all(|s| s.kind == first.kind && s.place.is_far() == first.place.is_far());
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
    if alike && (first.place.is_far() || COORDINATES.iter().any(level) && !on_arcs) {
        return Some(Obstacle::OneSurface);
    }
    let along = |axis: Vec3| {
        samples
            .iter()
            .filter(|s| s.kind == Kind::Electric && s.axis.cross(axis).norm() < 1e-9)
            .count()
    };
    let (x, y) = (along(Vec3::X), along(Vec3::Y));
    let one_side = [1.0, -1.0]
        .iter()
        .any(|side| samples.iter().all(|sample| side * sample.place.vector().z > 0.0));
    (x > 0 && y > 0 && x + y == samples.len() && one_side).then_some(Obstacle::PolarisationPhase)
}

/// The coordinates that are constant on the usual scan surfaces.
const COORDINATES: [fn(Vec3) -> f64; 6] =
    [|p| p.z, Vec3::norm, |p| p.x.hypot(p.y), |p| p.x.hypot(p.z), |p| p.x, |p| p.y];

/// Surfaces closer than this tell no more than one.
fn thickness(frequency: Frequency) -> f64 {
    0.1 * frequency.wavelength()
}

/// For each sample, the number of the plane, sphere or cylinder that it lies on, with **E**, **H**
/// and the far field counted apart. Samples on no such few surfaces count as one.
pub fn surfaces(frequency: Frequency, samples: &[Sample]) -> Vec<usize> {
    const MOST: usize = 6;
    let label = |coordinate: &dyn Fn(Vec3) -> f64| {
        let mut found: Vec<(Kind, Option<f64>)> = Vec::new();
        let number = |sample: &Sample| {
            let level =
                if let Place::Near(point) = sample.place { Some(coordinate(point)) } else { None };
            let near = |other: Option<f64>| {
                other
                    .zip(level)
                    .map_or(other == level, |(a, b)| (a - b).abs() < thickness(frequency))
            };
            found.iter().position(|&(kind, other)| kind == sample.kind && near(other)).or_else(
                || {
                    found.push((sample.kind, level));
                    (found.len() <= MOST).then(|| found.len() - 1)
                },
            )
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
