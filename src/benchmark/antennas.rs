//! The antennas of the benchmark, at a wavelength of one metre.

use std::f64::consts::{PI, TAU};

use super::setup::Geometry;
use crate::error::input;
use crate::geometry::{CVec3, Surface, Vec3};
use crate::numeric::random::{self, Rng};
use crate::radiation::{Dipole, Frequency, Sources};
use crate::{Complex, Result};

pub(super) const METRE: Frequency = Frequency::from_wavelength(1.0);

/// Who may use an antenna.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Set {
    Thesis,
    Development,
    HeldOut,
}

enum Model {
    /// Dipoles in a table. They can be turned any way, and scanned on any surface.
    Stored(&'static str),
    Aperture,
    /// A row of elements along x.
    Row(fn(&mut Rng) -> Vec<Dipole>),
}

pub(super) struct Antenna {
    pub name: &'static str,
    pub set: Set,
    model: Model,
}

macro_rules! wires {
    ($set:ident $name:literal) => {{
        let table = include_str!(concat!("../../examples/data/nec-wires/", $name, ".csv"));
        Antenna { name: $name, set: Set::$set, model: Model::Stored(table) }
    }};
}

const fn thesis(name: &'static str, model: Model) -> Antenna {
    Antenna { name, set: Set::Thesis, model }
}

/// An antenna's place here picks its random numbers, so a new one goes at the end.
pub(super) const ANTENNAS: &[Antenna] = &[
    thesis("icosahedron", Model::Stored(include_str!("../../examples/data/icosahedron.csv"))),
    thesis("dipole-array", Model::Row(|rng| radar(rng, 0))),
    thesis("aperture", Model::Aperture),
    thesis("slot-array", Model::Row(slots)),
    thesis("ssr", Model::Row(|rng| radar(rng, 2))),
    wires!(Development "helix"),
    wires!(Development "corner"),
    wires!(Development "handset"),
    wires!(Development "quad"),
    wires!(Development "turnstile"),
    wires!(Development "loops"),
    wires!(Development "bifilar"),
    wires!(Development "ring"),
    wires!(HeldOut "vee"),
    wires!(HeldOut "discone"),
    wires!(HeldOut "curtain"),
    wires!(HeldOut "spiral"),
    wires!(HeldOut "zigzag"),
    wires!(HeldOut "corkscrew"),
    wires!(HeldOut "quadrifilar"),
    wires!(HeldOut "lindenblad"),
];

pub(super) fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random::uniform(rng)
}

impl Antenna {
    /// The antenna of this name, and its place in the list.
    pub fn named(name: &str) -> Result<(usize, &'static Self)> {
        ANTENNAS.iter().enumerate().find(|own| own.1.name == name).ok_or_else(|| {
            let names = Vec::from_iter(ANTENNAS.iter().map(|own| own.name)).join(", ");
            input!("`{name}` is not an antenna of the benchmark; choose from {names}")
        })
    }

    pub fn geometries(&self) -> &'static [Geometry] {
        match self.model {
            Model::Stored(_) => &[Geometry::Planes, Geometry::Cylinders, Geometry::Spheres],
            Model::Aperture => &[Geometry::Planes],
            Model::Row(_) => &[Geometry::Arcs],
        }
    }

    /// One of its kind with its lengths times `stretch`, and a source surface that holds it.
    pub fn draw(
        &self,
        geometry: Geometry,
        stretch: f64,
        rng: &mut Rng,
    ) -> Result<(Sources, Surface)> {
        let mut dipoles = match self.model {
            Model::Stored(table) => posed(&Sources::from_csv(table)?, geometry, rng),
            Model::Aperture => aperture(rng),
            Model::Row(row) => row(rng),
        };
        dipoles.iter_mut().for_each(|own| own.position = own.position * stretch);
        let reach = dipoles.iter().map(|own| own.position.norm()).fold(0.0, f64::max);
        let margin = between(rng, 0.1, 0.3);
        let source = match self.model {
            Model::Stored(_) => Surface::sphere(reach + margin),
            Model::Aperture => Surface::disc(reach + 0.5 + margin),
            Model::Row(_) => Surface::line(2.0 * (reach + 0.5 + margin), Vec3::X),
        };
        Ok((Sources::new(METRE, dipoles)?, source))
    }
}

/// A model in wavelengths, rolled at random, with its axis within 15° of where the scan looks. On
/// spheres it points anywhere, and in one case of three within 3° of the pole, where it hides best.
fn posed(model: &Sources, geometry: Geometry, rng: &mut Rng) -> Vec<Dipole> {
    let (lean, is_upright) = (Vec3::random(rng).unit(), random::uniform(rng) < 1.0 / 3.0);
    let axis = match geometry {
        Geometry::Cylinders => Vec3::X * 4.0 + lean,
        Geometry::Spheres if is_upright => Vec3::Z * 20.0 + lean,
        Geometry::Spheres => lean,
        _ => Vec3::Z * 4.0 + lean,
    };
    let (w, (sin, cos)) = (axis.unit(), between(rng, 0.0, TAU).sin_cos());
    let u = w.tangents()[0] * cos + w.tangents()[1] * sin;
    let turned = |own: Vec3| u * own.x + w.cross(u) * own.y + w * own.z;
    let place = |own: &Dipole| {
        let [re, im] = [own.moment.map(|m| m.re), own.moment.map(|m| m.im)].map(turned);
        let moment: CVec3 = re.phasor(1.0) + im.phasor(Complex::I);
        let position = turned(own.position) * model.frequency().wavelength().recip();
        Dipole::new(position, own.kind, moment)
    };
    model.dipoles().iter().map(place).collect()
}

/// A feed at u from −1 to 1: a cosine on a pedestal, with errors of 0.3 dB and 2°.
fn feed(u: f64, rng: &mut Rng) -> Complex {
    (0.25 + 0.75 * (PI / 2.0 * u).cos()) * (1.0 + 0.05 * random::gaussian(rng, 1)[0])
}

/// A row of the radar of §2.5.2 and §4.4: 33 dipoles and their images in its ground, up to `dead` of them unfed.
fn radar(rng: &mut Rng, dead: usize) -> Vec<Dipole> {
    let unfed = Vec::from_iter((0..dead).map(|_| between(rng, 1.0, 32.0) as usize));
    let column = |index: usize| {
        let u = index as f64 / 16.0 - 1.0;
        let current = feed(u, rng) * f64::from(!unfed.contains(&index));
        let at = |side: f64| Vec3::new(16.0 * 0.838 * u, 0.0, 0.25 * side);
        [1.0, -1.0].map(|side| Dipole::electric(at(side), Vec3::Y).scaled(current * side))
    };
    (0..33).flat_map(column).collect()
}

/// A row of the array of §4.3: 28 slots over 18 wavelengths, out of focus, with two gaps.
fn slots(rng: &mut Rng) -> Vec<Dipole> {
    let defocus = between(rng, -0.6, 0.6);
    let slot = |index: u32| {
        let u = f64::from(index) / 13.5 - 1.0;
        let current = feed(u, rng) * Complex::cis(defocus * u * u);
        Dipole::magnetic(Vec3::X * (8.65 * u), Vec3::X).scaled(current)
    };
    (0..28).filter(|index| ![4, 23].contains(index)).map(slot).collect()
}

/// The blocked aperture of §4.2 at half its frequency, with random defocus and coma. Its dipoles lie on a spiral.
fn aperture(rng: &mut Rng) -> Vec<Dipole> {
    const RADIUS: f64 = 4.3;
    const HOLE: f64 = 0.22;
    let [defocus, coma] = [1.5, 0.6].map(|most| between(rng, -most, most));
    let dipole = |index: u32| {
        let r = (HOLE * HOLE + (1.0 - HOLE * HOLE) * (f64::from(index) + 0.5) / 1200.0).sqrt();
        let (sin, cos) = (f64::from(index) * PI * (3.0 - 5f64.sqrt())).sin_cos();
        let current = Complex::from_polar(1.0 - 0.7 * r * r, r * r * (defocus + coma * r * cos));
        Dipole::magnetic(Vec3::new(cos, sin, 0.0) * (RADIUS * r), Vec3::Y).scaled(current)
    };
    (0..1200).map(dipole).collect()
}
