//! Hertzian dipoles and the free-space Green's dyadics, (2-28) to (2-33).

use std::f64::consts::PI;

use super::{Frequency, IMPEDANCE};
use crate::Complex;
use crate::geometry::{CVec3, Patch, Surface, Vec3};
use crate::numeric::J;

/// Electric or magnetic: the kind of a dipole, or of the field that a sample reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A current moment **J** in A·m, or the field **E** in V/m.
    Electric,
    /// A magnetic current moment **M** in V·m, or the field **H** in A/m.
    Magnetic,
}

/// Both fields at a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// **E**.
    pub electric: CVec3,
    /// **H**.
    pub magnetic: CVec3,
}

impl Field {
    /// The field of one kind.
    pub fn of(&self, kind: Kind) -> CVec3 {
        match kind {
            Kind::Electric => self.electric,
            Kind::Magnetic => self.magnetic,
        }
    }
}

/// A Hertzian dipole. A list of them is a *basis*: an operator's unknowns multiply their moments.
///
/// ```
/// use huygens::{Dipole, Frequency, Vec3};
/// let dipole = Dipole::electric(Vec3::ZERO, Vec3::X);
/// let on_axis = dipole.far_field(Frequency::from_wavelength(1.0), Vec3::Z).electric.x;
/// assert!(on_axis.re.abs() < 1e-12 && (on_axis.im + 188.365).abs() < 1e-3);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dipole {
    /// Where it is.
    pub position: Vec3,
    /// Electric or magnetic.
    pub kind: Kind,
    /// Its moment, in A·m or V·m.
    pub moment: CVec3,
    /// Which of several bodies carries it: 0 is the antenna. Each gets an operator of its own.
    pub(crate) body: u32,
}

impl Dipole {
    /// A dipole of any kind and polarisation.
    pub fn new(position: Vec3, kind: Kind, moment: CVec3) -> Self {
        Self { position, kind, moment, body: 0 }
    }

    /// An electric dipole with a real moment.
    pub fn electric(position: Vec3, moment: Vec3) -> Self {
        Self::new(position, Kind::Electric, moment.phasor(1.0))
    }

    /// A magnetic dipole with a real moment.
    pub fn magnetic(position: Vec3, moment: Vec3) -> Self {
        Self::new(position, Kind::Magnetic, moment.phasor(1.0))
    }

    /// The same dipole with its moment multiplied.
    #[must_use]
    pub fn scaled(self, factor: impl Into<Complex>) -> Self {
        Self { moment: self.moment * factor.into(), ..self }
    }

    /// The exact field at a point other than its own.
    pub fn field(&self, frequency: Frequency, point: Vec3) -> Field {
        let k = frequency.wavenumber();
        let offset = point - self.position;
        let r = offset.norm();
        let (kr, wave) = (k * r, Complex::cis(-k * r) / (4.0 * PI * r.powi(3)));
        let c = -J * IMPEDANCE / k;
        let g1 = c * wave * Complex::new(kr * kr - 1.0, -kr);
        let g2 = c * wave * Complex::new(3.0 - kr * kr, 3.0 * kr) / (r * r);
        let g3 = wave * Complex::new(1.0, kr);
        self.by_duality(
            self.moment * g1 + offset.phasor(g2 * self.moment.dot(offset)),
            self.moment.cross(offset) * g3,
        )
    }

    /// The limit of r e^{+jkr} times the field, along a unit vector.
    pub fn far_field(&self, frequency: Frequency, direction: Vec3) -> Field {
        let k = frequency.wavenumber();
        let wave = -J * k / (4.0 * PI) * Complex::cis(k * direction.dot(self.position));
        let transverse = self.moment - direction.phasor(self.moment.dot(direction));
        self.by_duality(transverse * (wave * IMPEDANCE), -self.moment.cross(direction) * wave)
    }

    /// The field, given the **E** and **H** that an electric dipole of this moment would have.
    fn by_duality(&self, electric: CVec3, magnetic: CVec3) -> Field {
        match self.kind {
            Kind::Electric => Field { electric, magnetic },
            Kind::Magnetic => {
                Field { electric: -magnetic, magnetic: electric * IMPEDANCE.powi(-2) }
            }
        }
    }
}

/// Which equivalent currents stand for an antenna (§2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Currents {
    /// **M** alone: on a plane, twice the aperture field.
    Magnetic,
    /// **J** alone.
    Electric,
    /// **J** and **M**, which have no interior resonances on a closed surface.
    Both,
    /// **J** and **M** with no field behind them (2-24): the antenna's own tangential fields.
    Love,
}

impl Currents {
    /// Tangential dipoles on each patch. They are scaled so that the norm of their coefficients is
    /// that of the surface currents, with η**J** counting as much as **M**.
    pub fn basis(self, patches: &[Patch]) -> Vec<Dipole> {
        let mean_area = patches.iter().map(|patch| patch.area).sum::<f64>() / patches.len() as f64;
        let on_patch = |patch: &Patch| {
            // Equal patches must give equal moments, to the last bit, for the FFT operators.
            let scale = f64::from((patch.area / mean_area).sqrt() as f32);
            let position = patch.position;
            patch
                .tangents
                .into_iter()
                .flat_map(move |tangent| self.along(position, tangent * scale))
        };
        patches.iter().flat_map(on_patch).collect()
    }

    /// The [`basis`](Self::basis) on a surface. A wire or a slot carries current along its axis too.
    pub(crate) fn basis_on(self, surface: &Surface, patches: &[Patch]) -> Vec<Dipole> {
        if surface.area() > 0.0 {
            return self.basis(patches);
        }
        let on_patch = |patch: &Patch| {
            let axes = [patch.tangents[0], patch.tangents[1], patch.normal()];
            axes.map(|axis| self.along(patch.position, axis))
        };
        patches.iter().flat_map(on_patch).flatten().collect()
    }

    /// The dipoles along one direction that radiate as much as a magnetic one of that moment.
    pub(crate) fn along(self, position: Vec3, moment: Vec3) -> impl Iterator<Item = Dipole> {
        let electric = (self != Self::Magnetic)
            .then(|| Dipole::electric(position, moment * IMPEDANCE.recip()));
        let magnetic = (self != Self::Electric).then(|| Dipole::magnetic(position, moment));
        electric.into_iter().chain(magnetic)
    }
}

#[test]
fn fields_obey_maxwell_and_tend_to_the_far_field() {
    let frequency = Frequency::from_wavelength(0.7);
    let k = frequency.wavenumber();
    let moment =
        CVec3::new(Complex::new(1.0, 0.3), Complex::new(-0.2, 0.8), Complex::new(0.5, 0.0));
    for kind in [Kind::Electric, Kind::Magnetic] {
        let dipole = Dipole::new(Vec3::new(0.1, -0.2, 0.05), kind, moment);
        let point = Vec3::new(0.3, 0.1, -0.2);
        let curl = |kind| {
            let h = 1e-5;
            let at = |p| dipole.field(frequency, p).of(kind);
            let term =
                |axis: Vec3| -(at(point + axis * h) - at(point - axis * h)).cross(axis) * (0.5 / h);
            term(Vec3::X) + term(Vec3::Y) + term(Vec3::Z)
        };
        let close =
            |a: CVec3, b: CVec3, limit: f64| (a - b).norm_sqr() < limit * limit * b.norm_sqr();
        let field = dipole.field(frequency, point);
        // Central differences err by (h/R)², about 1e-8.
        assert!(close(curl(Kind::Electric), field.magnetic * (-J * k * IMPEDANCE), 1e-7));
        assert!(close(curl(Kind::Magnetic), field.electric * (J * k / IMPEDANCE), 1e-7));

        let (r, direction) = (1e6, point.unit());
        for read in [Kind::Electric, Kind::Magnetic] {
            let distant =
                dipole.field(frequency, direction * r).of(read) * Complex::from_polar(r, k * r);
            assert!(close(distant, dipole.far_field(frequency, direction).of(read), 1e-6));
        }
    }
}
