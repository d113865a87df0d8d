//! What several experiments share: the radar array, and error measures.

pub use std::f64::consts::{PI, TAU};

use huygens::diagnosis::{Array, Radiator};
pub use huygens::measurement::Noise;
pub use huygens::numeric::{decibels, fit_constant, fitted_error, norm, relative_error};
use huygens::operator::Planner;
pub use huygens::operator::{Dense, Operator};
pub use huygens::range::Preset;
pub use huygens::report::plot::{Chart, Map, Panel, Scale};
pub use huygens::{
    Complex, Component, Dipole, Frequency, Points, Result, Sample, Scan, Sources, Surface, Vec3,
};

pub use crate::harness::{Count, Report, Tolerance};
pub use crate::panels::*;

/// How often a Gaussian error lies within two deviations.
pub const TWO_SIGMA_PERCENT: f64 = 95.4;

pub const RADAR: Frequency = Frequency::from_hz(1030e6);
/// The pitch of the radar's columns and rows, in metres.
pub const PITCH: [f64; 2] = [0.2438, 0.152];

/// Taylor's taper of `count` elements, with `bar` − 1 side lobes near `level_db` down.
pub fn taylor(count: usize, level_db: f64, bar: u32) -> Vec<Complex> {
    let a = 10f64.powf(level_db / 20.0).acosh() / PI;
    let null = |n: u32| {
        f64::from(bar * bar) * (a * a + (f64::from(n) - 0.5).powi(2))
            / (a * a + (f64::from(bar) - 0.5).powi(2))
    };
    let harmonic = |m: u32| {
        let moved: f64 = (1..bar).map(|n| 1.0 - f64::from(m * m) / null(n)).product();
        let fixed: f64 = (1..bar)
            .filter(|&n| n != m)
            .map(|n| 1.0 - f64::from(m * m) / f64::from(n * n))
            .product();
        -(-1f64).powi(m as i32) * moved / fixed
    };
    let at = |i: usize| {
        1.0 + (1..bar)
            .map(|m| {
                harmonic(m) * (TAU * f64::from(m) * ((i as f64 + 0.5) / count as f64 - 0.5)).cos()
            })
            .sum::<f64>()
    };
    (0..count).map(|i| (at(i) / at(count / 2)).into()).collect()
}

/// The thesis's radar antenna: 33 × 10 vertical dipoles, λ/4 in front of a ground plane.
pub fn radar(radiator: Radiator) -> Result<Array> {
    radar_with(radiator, [&taylor(33, 30.0, 5), &taylor(10, 20.0, 3)])
}

/// The same with other feeds across and up.
pub fn radar_with(radiator: Radiator, tapers: [&[Complex]; 2]) -> Result<Array> {
    Array::separable(radiator, Vec3::Y, PITCH, tapers)?
        .shifted(Vec3::Z * (RADAR.wavelength() / 4.0))
        .over_ground(0.0)
}

/// `count` angles in degrees, spread over the front half circle.
pub fn front(count: usize) -> Vec<f64> {
    (0..count).map(|i| 180.0 * ((i as f64 + 0.5) / count as f64 - 0.5)).collect()
}

/// Ey at `count` points on each arc of §4.4: 30 and 80 m from the axis, and `drop` below the antenna.
pub fn radar_arcs(count: usize, drop: f64) -> Result<[Points; 2]> {
    let arc = |radius: f64| {
        Points::cartesian(
            front(count).into_iter().map(|angle| {
                Vec3::spherical_frame(angle.to_radians(), 0.0)[0] * radius - Vec3::Y * drop
            }),
            &[Component::EY],
        )
    };
    Ok([arc(30.0)?, arc(80.0)?])
}

/// The errors of §4.4.1.3, with a ripple of `ripple_db` either way. The thesis gives no size for
/// the error in position: here each arc is off by 3 cm and each point by 5 mm more.
pub fn radar_noise(ripple_db: f64) -> Noise {
    Noise::new()
        .uniform_db(ripple_db)
        .slope_error(0.02)
        .position_offset(0.03)
        .position_error(0.005)
        .feed_drift(0.3, 3.0)
}

pub fn dense(frequency: Frequency, basis: &[Dipole], samples: &[Sample]) -> Result<Dense> {
    Dense::of(Planner::new(frequency).applies(1).plan(basis, samples)?.as_ref())
}

/// The error of the magnitudes, in dB.
pub fn modulus_error_db(a: &[Complex], b: &[Complex]) -> f64 {
    let moduli = |values: &[Complex]| {
        values.iter().map(|value| value.norm().into()).collect::<Vec<Complex>>()
    };
    decibels(relative_error(&moduli(a), &moduli(b)))
}

pub fn complex(values: &[f64]) -> Vec<Complex> {
    values.iter().map(Complex::from).collect()
}

pub fn times(values: &[Complex], factor: Complex) -> Vec<Complex> {
    values.iter().map(|value| value * factor).collect()
}

pub fn median(values: &[f64]) -> f64 {
    huygens::numeric::quantile(values.iter().copied(), 0.5).unwrap_or(f64::NAN)
}

/// One entry of each trial's results.
pub fn entry<T>(trials: &[T], pick: impl Fn(&T) -> f64) -> Vec<f64> {
    trials.iter().map(pick).collect()
}

/// A number of the thesis, as the tables print ours.
pub fn quoted(value: f64) -> String {
    if value.is_nan() { "none".into() } else { value.to_string().replace('-', "−") }
}

/// A number of ours, and after it the thesis's if there is one.
pub fn with_thesis(ours: String, thesis: f64) -> String {
    if thesis.is_nan() { ours } else { format!("{ours} [{}]", quoted(thesis)) }
}

/// Column numbers, as the tables print them.
pub fn listed(columns: &[usize]) -> String {
    let numbers: Vec<String> = columns.iter().map(usize::to_string).collect();
    if numbers.is_empty() { "none".into() } else { numbers.join(", ") }
}

/// A file of the full-wave simulations that ship with the project.
pub fn shipped(name: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/data").join(name)
}
