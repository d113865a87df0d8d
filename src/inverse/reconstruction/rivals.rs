//! The other antennas that the scans cannot exclude, and what would tell each from the answer.

use super::answer::Answer;
use super::estimate::Other;
use super::problem::Problem;
use crate::geometry::Vec3;
use crate::numeric::{decibels, fitted_error, range};
use crate::pattern::Pattern;
use crate::radiation::{Place, Sample, Sources};
use crate::{Complex, Result};

/// The most points at which a further scan is tried.
const MOST: usize = 1000;
/// A scan decides if the two differ there by this many times the misfit, and by this much at least.
const DECIDES: [f64; 2] = [3.0, 0.02];

/// Another antenna that fits scans without a common phase about as well as the answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rival {
    /// Its currents.
    pub sources: Sources,
    /// Their far-field pattern.
    pub pattern: Pattern,
    /// Its misfit, relative to the size of the scans.
    pub residual: f64,
    /// The distance of its field from the answer's at the samples, relative to that.
    pub distance: f64,
    /// The weight that it has in the error bars.
    pub probability: f64,
    /// The further measurement that would tell it from the answer, as a sentence.
    pub test: String,
}

impl Rival {
    pub(super) fn new(problem: &Problem, answer: &Answer, other: &Other) -> Result<Self> {
        let (sources, residual) =
            (problem.sources(&other.currents)?, answer.residual(0..problem.samples.len()));
        let mut best = (DECIDES[1].max(DECIDES[0] * residual), None);
        for (words, mut samples) in further_scans(problem) {
            let ground = sources.ground();
            samples.retain(|own| {
                ground.is_none_or(|ground| ground.admits(own.place, problem.frequency))
            });
            if samples.is_empty() {
                continue;
            }
            let magnitudes = |sources: &Sources| -> Result<Vec<Complex>> {
                Ok(problem
                    .read(sources, &samples)?
                    .iter()
                    .map(|value| value.norm().into())
                    .collect())
            };
            let difference = fitted_error(&magnitudes(&sources)?, &magnitudes(&answer.sources)?);
            if difference > best.0 {
                best = (difference, Some(words));
            }
        }
        let test = match best {
            (difference, Some(words)) => format!("Their magnitudes would differ by {:.0} dB {words}.", decibels(difference)),
            _ => "No other distance or probe angle would tell their magnitudes apart; measure the phase, if only between two channels.".into(),
        };
        Ok(Self {
            pattern: sources.pattern()?,
            sources,
            residual: residual * other.misfit_ratio,
            distance: other.distance,
            probability: other.probability,
            test,
        })
    }
}

/// The first scan with its probe turned, and at other distances from the sources.
fn further_scans(problem: &Problem) -> Vec<(String, Vec<Sample>)> {
    let (surface, wavelength) = (&problem.grid.surface, problem.frequency.wavelength());
    let own = &problem.samples[problem.ranges[0].clone()];
    // An odd stride meets both components.
    let own = || own.iter().step_by((own.len() / MOST) | 1);
    let turned = |sample: &Sample| Sample {
        axis: (sample.axis + sample.facing.cross(sample.axis)).unit(),
        ..*sample
    };
    let mut scans = vec![(
        format!("at the points of {} with the probe turned by 45°", problem.scans[0].name()),
        own().map(turned).collect(),
    )];

    let (centre, is_plane) =
        (surface.centre(), surface.is_flat() && problem.scans[0].points().plane_z().is_some());
    let reach = if is_plane { 0.0 } else { surface.radius() };
    let away = |point: Vec3| {
        if is_plane { (point.z - centre.z).abs() } else { (point - centre).norm() - reach }
    };
    let near = problem.samples.iter().filter(|sample| !sample.place.is_far());
    let (nearest, furthest) =
        range(near.map(|sample| away(sample.place.vector()).max(wavelength / 4.0)));
    let gaps = if nearest.is_finite() {
        vec![nearest / 2.0, (nearest * furthest).sqrt(), 2.0 * furthest, 4.0 * furthest]
    } else {
        vec![wavelength, wavelength + 2.0 * surface.radius()]
    };
    for gap in gaps.into_iter().filter(|&gap| gap >= wavelength / 2.0) {
        let z = centre.z + gap.copysign(problem.samples[0].place.vector().z - centre.z);
        let moved = |sample: &Sample| {
            let point = if is_plane {
                Vec3 { z, ..sample.place.vector() }
            } else {
                centre + sample.place.direction_from(centre) * (reach + gap)
            };
            Sample { place: Place::Near(point), ..*sample }
        };
        let words = if is_plane {
            format!("on the plane z = {z:.3} m")
        } else {
            format!("on a sphere of {:.3} m about the antenna", reach + gap)
        };
        scans.push((words, own().map(moved).collect()));
    }
    scans
}
