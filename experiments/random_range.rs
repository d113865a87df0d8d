//! Random antennas on random ranges, at a wavelength of one metre. No dipole of theirs lies on a grid
//! that a reconstruction uses, and the scans' errors are made as a range makes them.

use chacha20::ChaCha8Rng;
use huygens::geometry::Coordinates;
use huygens::{CVec3, Kind, Probe, Reconstruction};
use rand::{RngExt, SeedableRng};

use crate::common::*;

pub const METRE: Frequency = Frequency::from_wavelength(1.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Geometry {
    Plane,
    Cylinder,
    Sphere,
    Scattered,
}

pub struct Range {
    pub geometry: Geometry,
    pub antenna: Sources,
    /// A surface that just holds the antenna.
    pub tight: Surface,
    pub points: Points,
    pub noise_db: f64,
    /// The RMS error of each coordinate of each point, in wavelengths.
    pub jitter: f64,
    pub seed: u64,
}

impl Range {
    /// Seeds take the geometries in turn.
    pub fn new(seed: u64) -> Result<Self> {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let geometry = Geometry::ALL[(seed % 4) as usize];
        let (dipoles, tight, points) = match geometry {
            Geometry::Plane => on_plane(rng)?,
            Geometry::Cylinder => on_cylinder(rng)?,
            Geometry::Sphere | Geometry::Scattered => all_round(rng, geometry)?,
        };
        let noise_db = rng.random_range(-65.0..-20.0);
        let jitter =
            if rng.random_bool(0.5) { 10f64.powf(rng.random_range(-3.5..-1.6)) } else { 0.0 };
        Ok(Self {
            geometry,
            antenna: Sources::new(METRE, dipoles)?,
            tight,
            points,
            noise_db,
            jitter,
            seed,
        })
    }

    /// The reconstruction that a user would ask for, with nothing assumed of the range. A plane needs no source.
    pub fn job(&self, scans: impl IntoIterator<Item = Scan>) -> Reconstruction {
        let job = Reconstruction::new(scans).range(Preset::Ideal);
        if self.geometry == Geometry::Plane { job } else { job.surface(self.tight.clone()) }
    }

    /// The noise and jitter.
    pub fn errors(&self) -> Noise {
        Noise::new().gaussian(-self.noise_db).position_error(self.jitter)
    }

    /// The scan with those.
    pub fn scan(&self) -> Result<Scan> {
        self.errors().measure(&self.antenna, &self.points, &Probe::ideal(), self.seed)
    }

    /// The same scan with one reading in 200 off by a tenth to three times the peak.
    pub fn spiked(&self, scan: &Scan) -> Result<Scan> {
        let (rng, mut values) = (&mut ChaCha8Rng::seed_from_u64(!self.seed), scan.filled_values());
        let (top, count) = (peak(&values), values.len());
        for _ in 0..count.div_ceil(200) {
            values[rng.random_range(0..count)] +=
                phase(rng) * top * 10f64.powf(rng.random_range(-1.0..0.5));
        }
        Scan::new(METRE, scan.points().clone(), values)
    }
}

impl Geometry {
    pub const ALL: [Self; 4] = [Self::Plane, Self::Cylinder, Self::Sphere, Self::Scattered];
}

fn phase(rng: &mut ChaCha8Rng) -> Complex {
    Complex::cis(rng.random_range(0.0..TAU))
}

pub fn direction(rng: &mut ChaCha8Rng) -> Vec3 {
    Vec3::spherical_frame(rng.random_range(-1.0..1.0_f64).acos(), rng.random_range(0.0..TAU))[0]
}

/// An array in the plane of `axes` that radiates along their vector product, with a random taper,
/// scan angle, curvature and feed errors. It returns its width and height too.
pub fn array(rng: &mut ChaCha8Rng, counts: [u32; 2], axes: [Vec3; 2]) -> (Vec<Dipole>, [f64; 2]) {
    let (normal, pitch) = (axes[0].cross(axes[1]), rng.random_range(0.4..0.62));
    let (taper, curvature) = (rng.random_range(0.0..1.4), rng.random_range(0.0..1.0_f64).powi(3));
    let steering = (axes[0] * rng.random_range(-0.3..0.3) + axes[1] * rng.random_range(-0.3..0.3))
        * f64::from(rng.random_bool(0.5));
    let (slant, faults) = (rng.random_range(0.0..PI), rng.random_range(0.0..0.2));
    let (along, over_ground) =
        (axes[0] * slant.cos() + axes[1] * slant.sin(), rng.random_bool(0.5));
    let mut dipoles = Vec::new();
    for index in 0..counts[0] * counts[1] {
        let offsets = [index % counts[0], index / counts[0]];
        let [u, v] = [0, 1].map(|i| f64::from(offsets[i]) - f64::from(counts[i] - 1) / 2.0);
        let [s, t] = [2.0 * u / f64::from(counts[0]), 2.0 * v / f64::from(counts[1])];
        let at = (axes[0] * u + axes[1] * v) * pitch;
        let feed = Complex::from_polar(
            (taper * s).cos() * (taper * t).cos(),
            -TAU * steering.dot(at) - 2.0 * curvature * (s * s + t * t),
        ) * (1.0 + faults * phase(rng));
        let pair = if over_ground {
            [1.0, -1.0].map(|side| Dipole::electric(at + normal * (0.15 * side), along * side))
        } else {
            [Dipole::electric(at, along), Dipole::magnetic(at, normal.cross(along) * 376.73)]
        };
        dipoles.extend(pair.map(|dipole| dipole.scaled(feed)));
    }
    (dipoles, counts.map(|count| f64::from(count - 1) * pitch))
}

type Setup = (Vec<Dipole>, Surface, Points);

/// The scan's valid angle is 35° to 72°.
fn on_plane(rng: &mut ChaCha8Rng) -> Result<Setup> {
    let counts = [(); 2].map(|()| rng.random_range(2..=9));
    let (mut dipoles, [width, height]) = array(rng, counts, [Vec3::X, Vec3::Y]);
    let centre = Vec3::new(rng.random_range(-0.4..0.4), rng.random_range(-0.4..0.4), 0.0);
    dipoles.iter_mut().for_each(|dipole| dipole.position += centre - Vec3::Z * 0.2);
    let (distance, step) = (rng.random_range(2.0..4.0), rng.random_range(0.4..0.49));
    let side = width.max(height)
        + 3.8
        + 2.0 * distance * rng.random_range(35.0..72.0_f64).to_radians().tan();
    let count = ((side / step) as usize).min(45);
    let points = Points::plane([count; 2], step, distance, &[Component::EX, Component::EY])?;
    Ok((dipoles, Surface::plane(width + 3.0, height + 3.0).at(centre), points))
}

fn on_cylinder(rng: &mut ChaCha8Rng) -> Result<Setup> {
    let counts = [rng.random_range(1..=2), rng.random_range(2..=6)];
    let (dipoles, [width, height]) = array(rng, counts, [Vec3::Y, Vec3::Z]);
    let (radius, step) = (rng.random_range(2.0..3.5), rng.random_range(0.4..0.49));
    let side = height + 1.0 + 2.0 * radius * rng.random_range(50.0..68.0_f64).to_radians().tan();
    let points =
        Points::cylinder(radius, [rng.random_range(24..36), (side / step) as usize], step)?;
    Ok((dipoles, Surface::cylinder(width / 2.0 + 0.5, height + 1.0), points))
}

/// An array or a cloud of dipoles. One scan in three misses a cap around the support.
fn all_round(rng: &mut ChaCha8Rng, geometry: Geometry) -> Result<Setup> {
    let dipoles = if rng.random_bool(0.5) {
        let (counts, tilt) =
            ([(); 2].map(|()| rng.random_range(1..=4)), direction(rng) + Vec3::Z * 1.5);
        array(rng, counts, tilt.tangents()).0
    } else {
        let (size, count) = (rng.random_range(0.2..1.1), rng.random_range(2..20));
        let dipole = |index: usize| {
            let (kind, scale) = [(Kind::Electric, 1.0), (Kind::Magnetic, 376.73)][index % 2];
            let moment: CVec3 =
                direction(rng).phasor(phase(rng)) + direction(rng).phasor(phase(rng));
            Dipole::new(
                direction(rng) * (size * rng.random_range(0.0..1.0_f64).cbrt()),
                kind,
                moment * scale,
            )
        };
        (0..count).map(dipole).collect()
    };
    let radius =
        dipoles.iter().map(|d| d.position.norm()).fold(0.0, f64::max) + rng.random_range(0.25..0.5);
    let (range, order) = (radius + rng.random_range(1.5..5.0), TAU * radius + 4.0);
    let last = if rng.random_bool(1.0 / 3.0) { rng.random_range(125.0..160.0) } else { 180.0 };
    let mut rows = if geometry == Geometry::Sphere {
        Points::sphere(range, 180.0 / order / rng.random_range(1.0..1.5))?.rows().to_vec()
    } else {
        let count = (order * order * rng.random_range(2.5..4.0)) as usize;
        let row = |_| {
            let (theta, phi) = direction(rng).angles();
            [range * rng.random_range(1.0..1.3), theta.to_degrees(), phi.to_degrees()]
        };
        (0..count).map(row).collect()
    };
    rows.retain(|row| row[1] <= last + 1e-9);
    let points = Points::new(Coordinates::Spherical, rows, &[Component::ETHETA, Component::EPHI])?;
    Ok((dipoles, Surface::sphere(radius), points))
}
