//! Random sources, and the measures that claims share. Lengths are in wavelengths.

pub use std::f64::consts::{PI, TAU};

use huygens::inverse::phaseless::{Magnitudes, Recovery};
pub use huygens::numeric::{dot, fitted_error, norm, relative_error};
use huygens::operator::Planner;
pub use huygens::operator::{Dense, Operator};
use huygens::uniqueness::Identifiability;
pub use huygens::{
    CVec3, Complex, Component, Currents, Dipole, Frequency, Kind, Points, Result, Sample, Sources,
    Surface, Vec3,
};
pub use proptest::collection::vec;
pub use proptest::prelude::*;

pub use crate::evidence::Evidence;

pub const METRE: Frequency = Frequency::from_wavelength(1.0);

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

/// Crossed dipoles at the origin, x̂ + jŷ or x̂ − jŷ.
pub fn turnstile(hand: f64) -> Result<Sources> {
    Sources::new(
        METRE,
        [Dipole::new(
            Vec3::ZERO,
            Kind::Electric,
            CVec3::new(Complex::ONE, Complex::I * hand, Complex::ZERO),
        )],
    )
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
    let moduli =
        |values: &[Complex]| magnitudes(values).into_iter().map(Complex::from).collect::<Vec<_>>();
    relative_error(&moduli(a), &moduli(b))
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

/// "Generic" in both senses: for random sources the Jacobian of the magnitudes has rank 2N − 1, and
/// a search that is shown only the magnitudes finds the sources.
pub fn generically_unique(evidence: &mut Evidence, operator: &dyn Operator) {
    let sources = || vec(phasor(), operator.columns());
    evidence.holds("no direction but the global phase is free", 16, 0.5, sources(), |f| {
        Ok(Identifiability::at(operator, &f)?.free_directions as f64)
    });
    evidence.holds("random sources are recovered", 6, 1e-2, sources(), |f| {
        let found = Recovery::new(operator, &Magnitudes::of(&operator.apply(&f))?).solve()?;
        Ok(fitted_error(&found.solution.coefficients, &f))
    });
}
