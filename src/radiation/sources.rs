//! A radiating system: dipoles with their moments.

use super::{Dipole, Frequency, IMPEDANCE, Kind, Place};
use crate::error::ensure;
use crate::geometry::{CVec3, Surface, Turn, Vec3};
use crate::{Complex, Result};

/// Where equivalent sources give the antenna's true field.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// All of space.
    #[default]
    Everywhere,
    /// The half-space above this z.
    Above(f64),
    /// The half-space below this z.
    Below(f64),
    /// Outside a closed surface.
    Outside(Surface),
    /// The half-space beyond a plane that faces x or y.
    #[non_exhaustive]
    Beyond {
        /// The axis that points into it, with its sign.
        normal: Vec3,
        /// Where it starts along that.
        offset: f64,
    },
}

impl Region {
    /// The half-space that starts at an offset along an axis, or along its opposite.
    pub(crate) fn beyond(normal: Vec3, offset: f64) -> Self {
        match normal.z {
            1.0 => Self::Above(offset),
            -1.0 => Self::Below(0.0 - offset),
            _ => Self::Beyond { normal, offset },
        }
    }

    /// The turn that makes it face z.
    pub(crate) fn turn(&self) -> Turn {
        let Self::Beyond { normal, .. } = *self else { return Turn::NONE };
        Turn::from_normal(normal).unwrap_or_default()
    }

    /// Whether a place lies in the region.
    pub fn contains(&self, place: Place) -> bool {
        // The horizon itself counts, though cos 90° does not round to zero.
        const HORIZON: f64 = 1e-12;
        match (self, place) {
            (Self::Above(z), Place::Near(point)) => point.z > *z,
            (Self::Below(z), Place::Near(point)) => point.z < *z,
            (Self::Above(_), Place::Far(direction)) => direction.z >= -HORIZON,
            (Self::Below(_), Place::Far(direction)) => direction.z <= HORIZON,
            (Self::Beyond { normal, offset }, Place::Near(point)) => point.dot(*normal) > *offset,
            (Self::Beyond { normal, .. }, Place::Far(direction)) => {
                direction.dot(*normal) >= -HORIZON
            }
            (Self::Outside(surface), Place::Near(point)) => surface.distance(point) > 0.0,
            _ => true,
        }
    }

    /// The least and greatest θ of its far field, in degrees.
    pub fn theta_range(&self) -> [f64; 2] {
        match self {
            Self::Above(_) => [0.0, 90.0],
            Self::Below(_) => [90.0, 180.0],
            _ => [0.0, 180.0],
        }
    }
}

/// Dipoles whose fields, summed in free space, are an antenna's field within a [`Region`].
#[derive(Clone, Debug, PartialEq)]
pub struct Sources {
    frequency: Frequency,
    dipoles: Vec<Dipole>,
    region: Region,
}

impl Dipole {
    /// The size of the electric moment that radiates as much.
    pub(crate) fn strength(&self) -> f64 {
        self.moment.norm_sqr().sqrt() / if self.kind == Kind::Magnetic { IMPEDANCE } else { 1.0 }
    }

    pub(crate) fn turned(&self, turn: Turn) -> Self {
        Self::new(turn.of(self.position), self.kind, turn.of(self.moment))
    }
}

impl Sources {
    /// The same sources under turned axes. Only a half-space keeps its meaning as their region.
    pub(crate) fn turned(&self, turn: Turn) -> Self {
        let region = match self.region {
            Region::Above(z) => Region::beyond(turn.of(Vec3::Z), z),
            Region::Below(z) => Region::beyond(turn.of(-Vec3::Z), -z),
            Region::Beyond { normal, offset } => Region::beyond(turn.of(normal), offset),
            ref other => other.clone(),
        };
        Self {
            frequency: self.frequency,
            dipoles: self.dipoles.iter().map(|dipole| dipole.turned(turn)).collect(),
            region,
        }
    }

    /// Sources that are valid everywhere.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there is no dipole, one is not finite, or the frequency is out of range.
    pub fn new(frequency: Frequency, dipoles: impl IntoIterator<Item = Dipole>) -> Result<Self> {
        let dipoles: Vec<Dipole> = dipoles.into_iter().collect();
        ensure!(!dipoles.is_empty(), "there are no sources");
        ensure!(
            dipoles.iter().all(|d| d.position.is_finite() && d.moment.norm_sqr().is_finite()),
            "the positions and moments of sources must be finite"
        );
        Ok(Self { frequency: frequency.validated()?, dipoles, region: Region::Everywhere })
    }

    /// The dipoles of a basis times their coefficients. Those at one point that follow each other
    /// are merged into one of each kind.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless each dipole has one coefficient, and as [`new`](Self::new).
    pub fn from_basis(
        frequency: Frequency,
        basis: &[Dipole],
        coefficients: &[Complex],
    ) -> Result<Self> {
        ensure!(
            basis.len() == coefficients.len(),
            "{} dipoles need as many coefficients, not {}",
            basis.len(),
            coefficients.len()
        );
        let mut merged: Vec<Dipole> = Vec::new();
        for (dipole, &coefficient) in basis.iter().zip(coefficients) {
            let dipole = dipole.scaled(coefficient);
            let mut here =
                merged.iter_mut().rev().take_while(|other| other.position == dipole.position);
            match here.find(|other| other.kind == dipole.kind) {
                Some(other) => other.moment += dipole.moment,
                None => merged.push(dipole),
            }
        }
        Self::new(frequency, merged)
    }

    /// The same sources, valid only in a region.
    #[must_use]
    pub fn valid_in(self, region: Region) -> Self {
        Self { region, ..self }
    }

    /// The frequency.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// The dipoles.
    pub fn dipoles(&self) -> &[Dipole] {
        &self.dipoles
    }

    /// Where they give the true field.
    pub fn region(&self) -> &Region {
        &self.region
    }

    /// Each position in turn, with the **J** and **M** that stand there.
    pub fn moments(&self) -> impl Iterator<Item = (Vec3, CVec3, CVec3)> {
        self.dipoles.chunk_by(|a, b| a.position == b.position).map(|here| {
            let total = |kind| {
                here.iter().filter(|d| d.kind == kind).fold(CVec3::ZERO, |sum, d| sum + d.moment)
            };
            (here[0].position, total(Kind::Electric), total(Kind::Magnetic))
        })
    }

    /// The centre and radius of a sphere that holds them.
    pub fn enclosing_sphere(&self) -> (Vec3, f64) {
        Vec3::enclosing_sphere(self.dipoles.iter().map(|dipole| dipole.position))
    }
}
