//! Random antennas, and two surfaces to read each on.

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::common::*;
use crate::random_range::METRE;

pub const SNR_DB: std::ops::Range<f64> = 30.0..60.0;
pub const STEERING_DEG: f64 = 25.0;

pub struct Problem {
    pub antenna: Sources,
    pub surface: Surface,
    pub points: [Points; 2],
    pub snr_db: f64,
}

/// A tapered, steered array with feed errors and up to two dead elements, off any source grid.
pub fn problem(seed: u64) -> Result<Problem> {
    let (rng, planar) = (&mut ChaCha8Rng::seed_from_u64(seed), seed.is_multiple_of(2));
    let (counts, pitch) = if planar {
        ([rng.random_range(3..=6), rng.random_range(3..=6)], rng.random_range(0.5..0.65))
    } else {
        ([3, rng.random_range(2..=3)], rng.random_range(0.22..0.3))
    };
    let steering = Vec3::spherical_frame(
        rng.random_range(0.0..STEERING_DEG.to_radians()),
        rng.random_range(-3.2..3.2),
    )[0];
    let taper: f64 = rng.random_range(0.0..1.2);
    let mut dipoles = Vec::new();
    for (i, j) in (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| (i, j))) {
        let [u, v] = [(i, counts[0]), (j, counts[1])]
            .map(|(index, count)| f64::from(index) - f64::from(count - 1) / 2.0);
        let position =
            Vec3::new(u, v, if planar { 0.0 } else { rng.random_range(-0.6..0.6) }) * pitch;
        let size = (2.0 * taper * u / f64::from(counts[0])).cos()
            * (2.0 * taper * v / f64::from(counts[1])).cos()
            * rng.random_range(0.9..1.1);
        let element = if planar {
            Dipole::magnetic(position, Vec3::Y)
        } else {
            Dipole::electric(position, Vec3::new(1.0, 0.4 * u, 0.3))
        };
        dipoles.push(element.scaled(Complex::from_polar(
            size,
            rng.random_range(-0.2..0.2) - METRE.wavenumber() * steering.dot(position),
        )));
    }
    for _ in 0..rng.random_range(0..=2) {
        dipoles.remove(rng.random_range(0..dipoles.len()));
    }
    let antenna = Sources::new(METRE, dipoles)?;

    let near = if planar { rng.random_range(1.5..2.5) } else { rng.random_range(1.1..1.6) };
    let distances = [near, near + rng.random_range(2.0..4.0)];
    let points = |distance| {
        if planar {
            Points::plane([21, 21], 0.48, distance, &[Component::EX])
        } else {
            Points::sphere(distance, 18.0)
        }
    };
    let surface = if planar {
        Surface::plane(f64::from(counts[0]) * pitch + 0.8, f64::from(counts[1]) * pitch + 0.8)
    } else {
        Surface::sphere(0.55)
    };
    let points = [points(distances[0])?, points(distances[1])?];
    Ok(Problem { antenna, surface, points, snr_db: rng.random_range(SNR_DB) })
}
