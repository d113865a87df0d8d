//! Ranges whose errors have the sizes of the preset `typical`, at 10 GHz. The library's own draws are not
//! used: the smooth gain is made of waves, the drift is a random walk, and the stray field is a mast's.

use chacha20::ChaCha8Rng;
use huygens::geometry::Coordinates;
use huygens::range::Fault;
use huygens::{Probe, Reconstruction};
use rand::{RngExt, SeedableRng};

use crate::common::*;
use crate::random_faults::{moved, serpentine};
use crate::random_range::{Geometry, Range, direction};

const FREQUENCY: Frequency = Frequency::from_hz(1e10);
const SNR_DB: f64 = 55.0;
const NEPERS: f64 = std::f64::consts::LN_10 / 20.0;

/// An antenna of [`Range`], on a typical range.
pub struct DrawnRange {
    pub antenna: Sources,
    pub job: Reconstruction,
    /// The input power that the job was told.
    pub watts: f64,
}

fn normal(rng: &mut ChaCha8Rng) -> f64 {
    (-2.0 * (1.0 - rng.random_range(0.0..1.0_f64)).ln()).sqrt() * rng.random_range(0.0..TAU).cos()
}

/// A function of unit variance with Matérn's correlation of order 3/2, whose wavenumbers follow Student's t.
fn over_place(places: &[Vec3], length: f64, rng: &mut ChaCha8Rng) -> Vec<f64> {
    let waves = [(); 60].map(|()| {
        let [wave, scale] = [(); 2].map(|()| Vec3::from([(); 3].map(|()| normal(rng))));
        (wave * (3f64.sqrt() / length / scale.norm()), rng.random_range(0.0..TAU))
    });
    let sum =
        |at: Vec3| waves.iter().map(|(wave, start)| (wave.dot(at) + start).cos()).sum::<f64>();
    places.iter().map(|&at| sum(at) / 30f64.sqrt()).collect()
}

/// One whose correlation falls by e over a quarter of the points.
fn over_time(count: usize, rng: &mut ChaCha8Rng) -> Vec<f64> {
    let (kept, mut value) = ((-4.0 / count as f64).exp(), normal(rng));
    let step = |_| {
        value = kept * value + (1.0 - kept * kept).sqrt() * normal(rng);
        value
    };
    (0..count).map(step).collect()
}

impl DrawnRange {
    pub fn new(seed: u64) -> Result<Self> {
        let (range, metres) = (Range::new(seed)?, FREQUENCY.wavelength());
        let shrunk = |own: &Dipole| Dipole::new(own.position * metres, own.kind, own.moment);
        let antenna = Sources::new(FREQUENCY, range.antenna.dipoles().iter().map(shrunk))?;
        let points = moved(&range.points, |[a, b, c]| match range.points.coordinates() {
            Coordinates::Cartesian => [a * metres, b * metres, c * metres],
            Coordinates::Cylindrical => [a * metres, b, c * metres],
            _ => [a * metres, b, c],
        })?;
        let points =
            if range.geometry == Geometry::Scattered { points } else { serpentine(&points)? };
        let scan = measure(&antenna, &points, range.geometry, seed)?;

        let (watts, size) =
            (2.0 * antenna.pattern()?.radiated_power(), range.tight.half_size() * metres);
        let job = Reconstruction::new([scan]).input_power(watts);
        let job = match range.geometry {
            Geometry::Plane => job,
            Geometry::Cylinder => job.surface(Surface::cylinder(size.x, 2.0 * size.z)),
            Geometry::Sphere | Geometry::Scattered => job.surface(Surface::sphere(size.x)),
        };
        Ok(Self { antenna, job, watts })
    }
}

fn measure(antenna: &Sources, points: &Points, geometry: Geometry, seed: u64) -> Result<Scan> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed ^ 0x7191CA1);
    let mut errors = Noise::new().position_error(1e-4).slope_error(0.005 * normal(rng));
    if geometry == Geometry::Sphere {
        errors = errors.fault(Fault::ThetaZero(0.05 * normal(rng)));
    }
    let errors = errors
        .fault(Fault::StandingWave(-40.0))
        .fault(Fault::Imbalance([0.1 * normal(rng), normal(rng)]));
    let mut values = errors.measure(antenna, points, &Probe::ideal(), seed)?.filled_values();

    let ((centre, radius), metres) = (antenna.enclosing_sphere(), FREQUENCY.wavelength());
    let aside = if geometry == Geometry::Plane { Vec3::X } else { -Vec3::Z };
    let (foot, along) = (centre + aside * (radius + 0.6 * metres), direction(rng));
    let piece =
        |step: i32| Dipole::electric(foot + along * (0.1 * metres * f64::from(step)), along);
    let stray = Sources::new(FREQUENCY, (-4..=4).map(piece))?.scan(points)?.filled_values();
    let level = 10f64.powf(-45.0 / 20.0) * norm(&values) / norm(&stray);
    let level = Complex::from_polar(level, rng.random_range(0.0..TAU));
    values.iter_mut().zip(stray).for_each(|(value, stray)| *value += level * stray);

    let places = points.positions();
    let side = |axis: usize| {
        let all = || places.iter().map(move |at| at.to_array()[axis]);
        all().fold(f64::MIN, f64::max) - all().fold(f64::MAX, f64::min)
    };
    let length = side(0).max(side(1)).max(side(2)) / 4.0;
    let [gains, phases] = [0.15 * NEPERS, 2f64.to_radians()].map(|rms| {
        let both = over_place(&places, length, rng).into_iter().zip(over_time(places.len(), rng));
        Vec::from_iter(both.map(|(a, b)| rms * (a + b) / 2f64.sqrt()))
    });
    let (calibration, (sin, cos)) =
        (0.3 * NEPERS * normal(rng), (0.3 * normal(rng)).to_radians().sin_cos());
    for (point, pair) in values.chunks_mut(2).enumerate() {
        let gain = Complex::new(calibration + gains[point], phases[point]).exp();
        (pair[0], pair[1]) =
            (gain * (cos * pair[0] + sin * pair[1]), gain * (cos * pair[1] - sin * pair[0]));
    }
    Noise::new().gaussian(SNR_DB).apply(&Scan::new(FREQUENCY, points.clone(), values)?, seed)
}
