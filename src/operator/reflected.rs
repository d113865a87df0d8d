//! The wave that a ground sends back: the field of an image, weighted at each sample.
//!
//! Over soil a sample reads Γ∥ y + (Γ⊥ − Γ∥)(**p**·**h**)(**h**·**E**), where y and **E** are its reading and
//! the field over metal, **p** is its probe's polarisation for the ray from the middle of the image, and **h**
//! is across the plane of incidence. For **H** the two factors change places.

use std::f64::consts::PI;
use std::ops::Range;

use super::Operator;
use crate::Complex;
use crate::geometry::{CVec3, Vec3};
use crate::numeric::{J, ZERO};
use crate::radiation::{Dipole, Frequency, Ground, IMPEDANCE, Kind, Probe, Sample};

/// The way of a wave from an image to a sample.
pub(super) struct Ray {
    /// The unit vector across the plane of incidence.
    across: Vec3,
    /// The factors on the field in that plane and across it.
    factors: [Complex; 2],
}

impl Ray {
    pub fn new(ground: &Ground, frequency: Frequency, image: Vec3, sample: &Sample) -> Self {
        let direction = sample.place.direction_from(image);
        let mut factors = ground.reflection(frequency, direction.dot(ground.up()));
        if sample.kind == Kind::Magnetic {
            factors.reverse();
        }
        // Straight up, the two factors are equal.
        let across = ground.up().cross(direction);
        Self { across: if across.norm() > 1e-12 { across.unit() } else { Vec3::ZERO }, factors }
    }

    /// What a probe of this polarisation reads of each component of the image's field, beyond Γ∥ times its
    /// reading over metal.
    fn beyond(&self, polarisation: CVec3) -> CVec3 {
        self.across.phasor((self.factors[1] - self.factors[0]) * polarisation.dot(self.across))
    }

    /// All that it reads of each component.
    pub fn weights(&self, polarisation: CVec3) -> CVec3 {
        polarisation * self.factors[0] + self.beyond(polarisation)
    }
}

/// The middle of the image of some dipoles, where the rays start.
pub(super) fn middle_of_image(ground: &Ground, basis: &[Dipole]) -> Vec3 {
    let (low, high) = Vec3::bounds(basis.iter().map(|dipole| dipole.position));
    ground.mirrored((low + high) * 0.5)
}

/// The **p** for which a sample reads **p**·**E** of a plane wave from an image. By reciprocity, it is the
/// probe's far field towards the image, over that of a unit dipole.
pub(super) fn polarisation(
    frequency: Frequency,
    probe: &Probe,
    image: Vec3,
    sample: &Sample,
) -> CVec3 {
    if !probe.takes(sample) {
        return sample.axis.phasor(1.0);
    }
    let (at, towards) = (sample.place.vector(), -sample.place.direction_from(image));
    let field = |own: Dipole| {
        Dipole { position: own.position - at, ..own }.far_field(frequency, towards).electric
    };
    let unit = -J * frequency.wavenumber() * IMPEDANCE / (4.0 * PI);
    probe.placed(sample).map(field).fold(CVec3::ZERO, |sum, own| sum + own) * unit.inv()
}

/// How each sample's reading over soil follows from readings over metal.
pub(super) struct Weights {
    /// The samples themselves, each place followed by the level components that they lack.
    pub samples: Vec<Sample>,
    /// For each sample, three of those and their factors.
    taps: Vec<[(u32, Complex); 3]>,
}

impl Weights {
    /// The samples name probe 0, and the components probe 1, which is ideal.
    pub fn new(
        ground: &Ground,
        frequency: Frequency,
        probe: &Probe,
        image: Vec3,
        samples: &[Sample],
    ) -> Self {
        let level = Vec::from_iter(Vec3::AXES.into_iter().filter(|&axis| axis != ground.up()));
        let (mut all, mut taps) = (Vec::new(), Vec::with_capacity(samples.len()));
        for here in samples.chunk_by(|a, b| a.place == b.place && a.kind == b.kind) {
            let first = all.len();
            all.extend(here.iter().map(|own| Sample { probe: 0, ..*own }));
            let components = [level[0], level[1]].map(|axis| {
                let read = here.iter().position(|own| own.axis == axis && !probe.takes(own));
                let row = read.map_or(all.len(), |at| first + at);
                all.extend(read.is_none().then_some(Sample { axis, probe: 1, ..here[0] }));
                (row as u32, axis)
            });
            let ray = Ray::new(ground, frequency, image, &here[0]);
            taps.extend((first..).zip(here).map(|(row, sample)| {
                let beyond = ray.beyond(polarisation(frequency, probe, image, sample));
                let [a, b] = components.map(|(row, axis)| (row, beyond.dot(axis)));
                [(row as u32, ray.factors[0]), a, b]
            }));
        }
        Self { samples: all, taps }
    }

    /// The operator to the samples, from that of the image to [`Self::samples`].
    pub fn on(self, image: Box<dyn Operator>) -> Box<dyn Operator> {
        Box::new(Reflected { image, taps: self.taps })
    }
}

struct Reflected {
    image: Box<dyn Operator>,
    taps: Vec<[(u32, Complex); 3]>,
}

impl Reflected {
    fn weigh(&self, over_metal: Vec<Complex>) -> Vec<Complex> {
        let read = |&(row, factor): &(u32, Complex)| factor * over_metal[row as usize];
        self.taps.iter().map(|taps| taps.iter().map(read).sum()).collect()
    }
}

impl Operator for Reflected {
    fn rows(&self) -> usize {
        self.taps.len()
    }

    fn columns(&self) -> usize {
        self.image.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.weigh(self.image.apply(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        let mut sent = vec![ZERO; self.image.rows()];
        for (taps, value) in self.taps.iter().zip(y) {
            taps.iter().for_each(|&(row, factor)| sent[row as usize] += factor.conj() * value);
        }
        self.image.adjoint(&sent)
    }

    fn name(&self) -> String {
        self.image.name()
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        self.weigh(self.image.column(index))
    }

    fn column_sum(&self, columns: Range<usize>) -> Vec<Complex> {
        self.weigh(self.image.column_sum(columns))
    }
}
