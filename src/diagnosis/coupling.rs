//! Mutual impedances of wires with sinusoidal currents, by the induced EMF.

use std::f64::consts::PI;

use foldhash::HashMap;

use super::array::Array;
use crate::Complex;
use crate::geometry::Vec3;
use crate::numeric::J;
use crate::numeric::dense::Matrix;
use crate::numeric::quadrature::gauss_legendre;
use crate::radiation::IMPEDANCE;

/// A centre-fed wire that carries 1 A at its feed.
pub(super) struct Wire {
    pub wavenumber: f64,
    pub length: f64,
}

impl Wire {
    /// Places along the wire, and the current times the length that each stands for.
    pub fn samples(&self, per_half: usize) -> Vec<(f64, f64)> {
        let (k, half) = (self.wavenumber, self.length / 2.0);
        let node = |(x, weight): (f64, f64)| {
            let along = half * (x + 1.0) / 2.0;
            [1.0, -1.0].map(|side| {
                (side * along, (k * (half - along)).sin() / (k * half).sin() * weight * half / 2.0)
            })
        };
        gauss_legendre(per_half).into_iter().flat_map(node).collect()
    }

    /// The exact **E** along `read`, `offset` from the centre: three spherical waves, from the ends
    /// and the feed. Closer to the axis than `radius`, it is the field on the wire's surface.
    fn field(&self, axis: Vec3, offset: Vec3, read: Vec3, radius: f64) -> Complex {
        let (k, half, z) = (self.wavenumber, self.length / 2.0, offset.dot(axis));
        let across = offset - axis * z;
        let rho_squared = across.dot(across).max(radius * radius);
        let wave = |(from, weight): (f64, f64)| {
            let distance = (rho_squared + (z - from).powi(2)).sqrt();
            Complex::from_polar(weight / distance, -k * distance)
                * (axis.dot(read) - (z - from) * across.dot(read) / rho_squared)
        };
        -J * IMPEDANCE / (4.0 * PI * (k * half).sin())
            * [(half, 1.0), (-half, 1.0), (0.0, -2.0 * (k * half).cos())]
                .into_iter()
                .map(wave)
                .sum::<Complex>()
    }
}

/// Z, with the images in the ground plane and the feed's own impedance included.
pub(super) fn impedances(array: &Array, wire: &Wire, radius: f64, feed: Complex) -> Matrix {
    // Close wires have sharp peaks of field at each other's ends.
    let (coarse, fine) = (
        wire.samples(6 + (wire.wavenumber * wire.length) as usize),
        wire.samples((8.0 * (wire.length / radius).sqrt()).min(600.0) as usize),
    );
    // A regular array has few different offsets, and fewer directions.
    let mut numbers: HashMap<[u64; 3], usize> = HashMap::default();
    let mut number = |axis: Vec3| {
        let next = numbers.len();
        *numbers.entry(axis.bits()).or_insert(next)
    };
    let mut wire_at = |(position, axis): (Vec3, Vec3)| (position, axis, number(axis));
    let real: Vec<_> =
        array.elements.iter().map(|element| wire_at((element.position, element.axis))).collect();
    let image = |z: f64| {
        real.iter()
            .map(|&(position, axis, _)| wire_at(mirrored(position, axis, z)))
            .collect::<Vec<_>>()
    };
    let images = array.ground.map(image);
    let mut known: HashMap<_, Complex> = HashMap::default();
    let mut mutual = |(target, read, first): (Vec3, Vec3, usize),
                      (position, axis, second): (Vec3, Vec3, usize)| {
        let offset = target - position;
        let rounded =
            |length: f64| (length * wire.wavenumber * 1e9 + 0.5f64.copysign(length)) as i64;
        *known
            .entry((rounded(offset.x), rounded(offset.y), rounded(offset.z), first, second))
            .or_insert_with(|| {
                let samples = if offset.norm() < 1.5 * wire.length { &fine } else { &coarse };
                -samples
                    .iter()
                    .map(|&(along, current)| {
                        wire.field(axis, offset + read * along, read, radius) * current
                    })
                    .sum::<Complex>()
            })
    };
    let count = array.elements.len();
    let mut matrix = Matrix::zeros(count, count);
    for (i, j) in (0..count).flat_map(|j| (j..count).map(move |i| (i, j))) {
        let image = images.as_ref().map_or(Complex::ZERO, |images| mutual(real[i], images[j]));
        let value = mutual(real[i], real[j]) + image + if i == j { feed } else { Complex::ZERO };
        (matrix[(i, j)], matrix[(j, i)]) = (value, value);
    }
    matrix
}

/// The position and direction of an electric current's image in a conducting plane.
pub(super) fn mirrored(position: Vec3, axis: Vec3, ground: f64) -> (Vec3, Vec3) {
    (Vec3 { z: 2.0 * ground - position.z, ..position }, Vec3::new(-axis.x, -axis.y, axis.z))
}

#[test]
fn half_wave_dipoles_have_their_textbook_impedances() {
    use super::{Element, Radiator};
    let element =
        |x: f64, z: f64, column| Element::new(Vec3::new(x, 0.0, z), Vec3::Z, 1.0, [column, 1]);
    let array = Array::new(
        Radiator::dipole(0.5),
        vec![element(0.0, 0.0, 1), element(0.5, 0.0, 2), element(0.0, 1.0, 3)],
    )
    .unwrap();
    let z = impedances(&array, &Wire { wavenumber: 2.0 * PI, length: 0.5 }, 1e-4, Complex::ZERO);
    // By itself, side by side at λ/2, and in line with λ/2 between the ends.
    for (row, expected) in [(73.1, 42.5), (-12.5, -29.9), (-4.1, -0.7)].into_iter().enumerate() {
        assert!(
            (z[(row, 0)] - Complex::new(expected.0, expected.1)).norm() < 0.1,
            "{}",
            z[(row, 0)]
        );
    }
}
