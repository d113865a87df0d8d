//! From a setup to its scans, and to the far field that answers are judged by.

use std::f64::consts::{PI, TAU};

use super::antennas::{Antenna, METRE, between};
use super::setup::{Geometry, Phase, Setup};
use crate::error::ensure;
use crate::geometry::{Coordinates, Surface, Vec3};
use crate::measurement::Noise;
use crate::numeric::random::{self, Rng};
use crate::radiation::{Sample, Sources};
use crate::sampling::ScanPlan;
use crate::scan::{Along, Component, Points, Scan};
use crate::{Complex, Result};

/// The accuracy that the scans are planned for, as by `huygens plan`.
const ACCURACY: f64 = 0.01;
/// The tangent of the angle from broadside that planes and cylinders see, and the sine of that on arcs.
const OPENING: f64 = 0.7;
const ARC_OPENING: f64 = 0.85;

/// What a setup stands for.
pub(super) struct Measurement {
    pub antenna: Sources,
    pub source: Surface,
    pub scans: Vec<Scan>,
    /// The far field in the valid angle, with about as much solid angle to each direction.
    pub judged: Vec<Sample>,
}

impl Measurement {
    pub fn of(setup: &Setup) -> Result<Self> {
        let ((place, kind), geometry) = (Antenna::named(&setup.antenna)?, setup.geometry);
        ensure!(
            kind.geometries().contains(&geometry),
            "{} is not scanned on {geometry}; choose from {}",
            kind.name,
            Vec::from_iter(kind.geometries().iter().map(Geometry::to_string)).join(", ")
        );
        let stream = u64::from(setup.draw) << 16 | (place as u64) << 4 | geometry as u64;
        let rng = &mut random::stream(setup.seed, stream);
        let mut choose =
            |name: &str, set: Option<f64>, [low, high]: [f64; 2], [least, most]: [f64; 2]| {
                let value = set.unwrap_or(between(rng, low, high));
                ensure!(
                    (least..=most).contains(&value),
                    "the {name} must lie between {least} and {most}"
                );
                Ok(value)
            };
        let step = choose("step", setup.step, [0.6, 0.9], [0.2, 3.0])?;
        let separation = choose("separation", setup.separation, [2.0, 4.0], [1.0, 100.0])?;
        let noise_db = choose("noise", setup.noise_db, [-60.0, -40.0], [-200.0, 0.0])?;
        let stretch = choose("stretch", setup.stretch, [1.0, 1.0], [0.1, 10.0])?;
        let (antenna, source) = kind.draw(geometry, stretch, rng)?;

        let (near, line, judged) = first_scan(geometry, &source, step, rng)?;
        let mut surfaces = vec![near.clone(), further(&near, separation)?];
        // |Ex| and |Ey| leave the phase between them open, and a slanted probe ties it.
        if geometry == Geometry::Planes && !source.is_flat() {
            let (probe, axes) = (Component::electric(Along::Probe), Vec3::X + Vec3::Y);
            let (rows, axes) = (near.rows().to_vec(), vec![axes; near.rows().len()]);
            surfaces.push(Points::with_probe_axes(near.coordinates(), rows, &[probe], axes)?);
        }
        let group =
            if random::uniform(rng) < 0.5 && near.components().len() > 1 { 1 } else { line };
        let seeds = Vec::from_iter(surfaces.iter().map(|_| rand::RngExt::random::<u64>(rng)));
        let read = |(points, seed): (&Points, u64)| {
            let scan = Noise::new().gaussian(-noise_db).apply(&antenna.scan(points)?, seed)?;
            match setup.phase {
                Phase::Absent => Ok(scan.without_phase()),
                Phase::Groups => in_groups(&scan, group, rng),
                Phase::Measured => Ok(scan),
            }
        };
        let scans = surfaces.iter().zip(seeds).map(read).collect::<Result<_>>()?;
        Ok(Self { antenna, source, scans, judged })
    }
}

/// The points of the near scan, how many of them make a line, and the directions that it determines.
fn first_scan(
    geometry: Geometry,
    source: &Surface,
    step: f64,
    rng: &mut Rng,
) -> Result<(Points, usize, Vec<Sample>)> {
    let (radius, depth) = (source.radius(), source.half_size().z);
    let gap = between(rng, 1.0, 2.0) * radius.max(1.0);
    let side = 2.0 * (radius + OPENING * (gap + 2.0 * depth));
    let scan = match geometry {
        Geometry::Arcs => return arc(radius, 4.0 * gap, step),
        Geometry::Planes => Surface::plane(side, side).at(Vec3::Z * (depth + gap)),
        Geometry::Cylinders => Surface::cylinder(radius + gap, side),
        Geometry::Spheres => Surface::sphere(radius + gap),
    };
    let ScanPlan { mut points, counts, valid_angle, .. } =
        ScanPlan::new(METRE, source, &scan, ACCURACY, step)?;
    if source.is_flat() {
        points = points.with_components(&[Component::EX])?;
    }
    let directions = Surface::sphere(1.0).patches(0.25 / radius.max(1.0))?;
    let judged = directions.iter().filter(|own| valid_angle.contains(own.position));
    let judged = judged.flat_map(|own| own.tangents.map(|axis| Sample::far(own.position, axis)));
    Ok((points, counts[usize::from(geometry == Geometry::Spheres)], judged.collect()))
}

/// The same for Ey on half a circle. A row of length L needs a step of λ/L in angle.
fn arc(radius: f64, distance: f64, step: f64) -> Result<(Points, usize, Vec<Sample>)> {
    const LINE: usize = 8;
    let count = (TAU * (radius + 1.0) / step).ceil() as usize;
    let toward = |angle: f64| Vec3::new(angle.sin(), 0.0, angle.cos());
    let angles = || (0..count).map(|at| PI * ((at as f64 + 0.5) / count as f64 - 0.5));
    let judged = angles().filter(|angle| angle.sin().abs() < ARC_OPENING);
    Ok((
        Points::cartesian(angles().map(|angle| toward(angle) * distance), &[Component::EY])?,
        LINE,
        judged.map(|angle| Sample::far(toward(angle), Vec3::Y)).collect(),
    ))
}

/// The same directions from the origin, at a multiple of the distance.
fn further(points: &Points, ratio: f64) -> Result<Points> {
    let scaled = |&[a, b, c]: &[f64; 3]| match points.coordinates() {
        Coordinates::Spherical => [ratio * a, b, c],
        Coordinates::Cylindrical => [ratio * a, b, ratio * c],
        _ => [ratio * a, ratio * b, ratio * c],
    };
    Points::new(
        points.coordinates(),
        points.rows().iter().map(scaled).collect(),
        points.components(),
    )
}

/// The scan with a random phase on each run of `size` points.
fn in_groups(scan: &Scan, size: usize, rng: &mut Rng) -> Result<Scan> {
    let (points, mut values) = (scan.points(), scan.filled_values());
    for group in values.chunks_mut(size * points.components().len()) {
        let turn = Complex::cis(between(rng, 0.0, TAU));
        group.iter_mut().for_each(|value| *value *= turn);
    }
    let groups = (0..points.rows().len()).map(|point| (point / size) as i64).collect();
    Scan::new(METRE, points.clone(), values)?.in_phase_groups(groups)
}
