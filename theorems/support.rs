//! Random sources, and the measures that claims share. Lengths are in wavelengths.

pub use std::f64::consts::{PI, TAU};

pub use huygens::numeric::{dot, fitted_error, norm, relative_error};
use huygens::operator::Planner;
pub use huygens::operator::{Dense, Operator};
pub use huygens::{
    CVec3, Complex, Component, Currents, Dipole, Frequency, Kind, Points, Result, Sample, Sources,
    Surface, Vec3,
};
pub use proptest::collection::vec;
pub use proptest::prelude::*;

pub use crate::claim::Claim;
pub use crate::evidence::{Evidence, Verdict};

pub const METRE: Frequency = Frequency::from_wavelength(1.0);
pub const CARTESIAN: [Component; 3] = [Component::EX, Component::EY, Component::EZ];

/// Values of any phase, none negligible.
pub fn phasor() -> impl Strategy<Value = Complex> {
    (0.3..1.0, -PI..PI).prop_map(|(size, phase)| Complex::from_polar(size, phase))
}

pub fn direction() -> impl Strategy<Value = Vec3> {
    (-1.0..1.0f64, -PI..PI).prop_map(|(cos, phi)| Vec3::spherical_frame(cos.acos(), phi)[0])
}

/// One to five elliptically polarised dipoles of either kind, within `radius` of the origin.
pub fn antenna(radius: f64) -> impl Strategy<Value = Sources> {
    let dipole = (direction(), 0.3..1.0, any::<bool>(), [phasor(), phasor(), phasor()]).prop_map(
        move |(along, depth, electric, moment)| {
            let (kind, scale) =
                if electric { (Kind::Electric, 1.0) } else { (Kind::Magnetic, 377.0) };
            Dipole::new(along * (radius * depth), kind, CVec3::from(moment) * scale)
        },
    );
    vec(dipole, 1..=5).prop_map(|dipoles| Sources::new(METRE, dipoles).unwrap())
}

pub fn single(position: Vec3, axis: Vec3) -> Result<Sources> {
    Sources::new(METRE, [Dipole::electric(position, axis)])
}

/// A Gaussian beam 2λ wide from just behind z = 0, off centre. Next to nothing leaves it sideways.
pub fn beam(polarisation: [Complex; 2], tilt: f64) -> Result<Sources> {
    let places = (-7..=7)
        .flat_map(|i| (-7..=7).map(move |j| Vec3::new(f64::from(i), f64::from(j), 0.0) * 0.4));
    let moment = CVec3::new(polarisation[0], polarisation[1], Complex::ZERO);
    let element = |p: Vec3| {
        Dipole::new(
            p + Vec3::new(0.3, -0.2, -0.1),
            Kind::Electric,
            moment * Complex::from_polar((-p.dot(p) / 1.1).exp(), tilt * p.x),
        )
    };
    Sources::new(METRE, places.map(element))
}

/// Two crossed dipoles x̂ + jŷ, or x̂ − jŷ for the other hand, at z = 0.2 and −0.15, fed 1 and
/// 0.6j.
pub fn turnstiles(hand: f64) -> Result<Sources> {
    let crossed = CVec3::new(Complex::ONE, Complex::I * hand, Complex::ZERO);
    let at = |z: f64, feed: Complex| Dipole::new(Vec3::Z * z, Kind::Electric, crossed * feed);
    Sources::new(METRE, [at(0.2, Complex::ONE), at(-0.15, Complex::I * 0.6)])
}

/// A dipole at z = 0.2 and a small loop at z = −0.15, both along z, with some phase between them.
pub fn dipole_and_loop(phase: f64) -> Result<Sources> {
    let small_loop = Dipole::magnetic(Vec3::Z * -0.15, Vec3::Z * 377.0).scaled(Complex::cis(phase));
    Sources::new(METRE, [Dipole::electric(Vec3::Z * 0.2, Vec3::Z), small_loop])
}

/// How far two distributions of modulus are from being proportional.
pub fn difference_in_shape(a: &[Complex], b: &[Complex]) -> f64 {
    fitted_error(&complex(&magnitudes(a)), &complex(&magnitudes(b)))
}

pub fn dense(basis: &[Dipole], samples: &[Sample]) -> Result<Dense> {
    Dense::of(Planner::new(METRE).applies(1).plan(basis, samples)?.as_ref())
}

/// A matrix of the given entries, row after row.
pub fn matrix(columns: usize, entries: &[Complex]) -> Result<Dense> {
    Dense::from_fn(entries.len() / columns, columns, |row, column| entries[row * columns + column])
}

pub fn magnitudes(values: &[Complex]) -> Vec<f64> {
    values.iter().map(|value| value.norm()).collect()
}

/// The relative error between two lists of magnitudes.
pub fn modulus_error(a: &[Complex], b: &[Complex]) -> f64 {
    relative_error(&complex(&magnitudes(a)), &complex(&magnitudes(b)))
}

pub fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors
        .into_iter()
        .fold(0.0, |worst, error| if error.is_nan() { f64::INFINITY } else { worst.max(error) })
}

/// How alike the two most alike of some sources are, a constant apart.
pub fn least_distance(all: &[Vec<Complex>]) -> f64 {
    (0..all.len())
        .flat_map(|i| (0..i).map(move |j| fitted_error(&all[i], &all[j])))
        .fold(f64::INFINITY, f64::min)
}

/// A zero with its radius in a range.
pub fn zero(radii: std::ops::Range<f64>) -> impl Strategy<Value = Complex> {
    (radii, -PI..PI).prop_map(|(radius, angle)| Complex::from_polar(radius, angle))
}

/// Feeds e^{j·rate·n²}, which have no symmetry.
pub fn chirp(count: usize, rate: f64) -> Vec<Complex> {
    (0..count).map(|n| Complex::cis(rate * (n * n) as f64)).collect()
}

pub fn complex(values: &[f64]) -> Vec<Complex> {
    values.iter().map(Complex::from).collect()
}

pub fn conjugate(values: &[Complex]) -> Vec<Complex> {
    values.iter().map(Complex::conj).collect()
}

/// a + t b.
pub fn moved(a: &[Complex], t: f64, b: &[Complex]) -> Vec<Complex> {
    a.iter().zip(b).map(|(a, b)| a + b * t).collect()
}

pub fn distance(a: &[Complex], b: &[Complex]) -> f64 {
    norm(&moved(a, -1.0, b))
}

/// The largest ratio of a step's length to that of the one before.
pub fn growth_of_steps(iterate: impl Fn(usize) -> Result<Vec<Complex>>) -> Result<f64> {
    let iterates: Vec<Vec<Complex>> = (2..10).map(iterate).collect::<Result<_>>()?;
    let steps: Vec<f64> = iterates.windows(2).map(|pair| distance(&pair[0], &pair[1])).collect();
    Ok(worst(steps.windows(2).map(|pair| pair[1] / pair[0])))
}

/// Parallel electric dipoles along the x axis, centred on the origin.
pub fn line_of_dipoles(count: usize, pitch: f64, axis: Vec3) -> Vec<Dipole> {
    let x = |n: usize| pitch * (n as f64 - (count - 1) as f64 / 2.0);
    (0..count).map(|n| Dipole::electric(Vec3::X * x(n), axis)).collect()
}

/// The unit vector at θ from the z axis, in the plane y = 0.
pub fn towards(theta: f64) -> Vec3 {
    Vec3::spherical_frame(theta, 0.0)[0]
}

/// The frames r̂, θ̂, φ̂ at points spread evenly over a sphere, along Fibonacci's spiral.
pub fn even_frames(count: usize) -> impl Iterator<Item = [Vec3; 3]> {
    (0..count).map(move |i| {
        let height = 1.0 - (2 * i + 1) as f64 / count as f64;
        Vec3::spherical_frame(height.acos(), i as f64 * PI * (3.0 - 5f64.sqrt()))
    })
}

/// Eθ and Eφ at `count` evenly spread points of a sphere, which may be infinite.
pub fn even_samples(radius: f64, count: usize) -> Vec<Sample> {
    let sample = |outward: Vec3, axis: Vec3| match radius {
        f64::INFINITY => Sample::far(outward, axis),
        _ => Sample::electric(outward * radius, axis),
    };
    even_frames(count).flat_map(|[r, theta, phi]| [sample(r, theta), sample(r, phi)]).collect()
}
