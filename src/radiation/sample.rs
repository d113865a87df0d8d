//! One reading: where it is taken, and of what.

use super::{Dipole, Frequency, Kind};
use crate::Complex;
use crate::geometry::{Turn, Vec3};

/// Where a sample is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// At a point.
    Near(Vec3),
    /// Along a unit vector in the far field, where the reading is r e^{+jkr} times the field.
    Far(Vec3),
}

impl Place {
    /// The point, or the direction.
    pub fn vector(self) -> Vec3 {
        match self {
            Self::Near(vector) | Self::Far(vector) => vector,
        }
    }

    /// Whether it is in the far field.
    pub fn is_far(self) -> bool {
        matches!(self, Self::Far(_))
    }

    pub(crate) fn turned(self, turn: Turn) -> Self {
        match self {
            Self::Near(point) => Self::Near(turn.of(point)),
            Self::Far(direction) => Self::Far(turn.of(direction)),
        }
    }

    /// The unit vector to it from a point.
    pub(crate) fn direction_from(self, origin: Vec3) -> Vec3 {
        match self {
            Self::Near(point) => (point - origin).unit(),
            Self::Far(direction) => direction,
        }
    }
}

/// One component of one field at one place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Where.
    pub place: Place,
    /// **E** or **H**.
    pub kind: Kind,
    /// The unit vector of the component.
    pub axis: Vec3,
    /// Where a directive [`Probe`](super::Probe) points; at the origin unless set.
    pub facing: Vec3,
    /// Which of several probes reads it.
    pub(crate) probe: u32,
}

impl Sample {
    /// The component along `axis` of a field at a place.
    pub fn new(place: Place, kind: Kind, axis: Vec3) -> Self {
        Self { place, kind, axis, facing: -place.vector().unit(), probe: 0 }
    }

    /// The component of **E** along `axis` at a point.
    pub fn electric(point: Vec3, axis: Vec3) -> Self {
        Self::new(Place::Near(point), Kind::Electric, axis)
    }

    /// The component of the far field along `axis`.
    pub fn far(direction: Vec3, axis: Vec3) -> Self {
        Self::new(Place::Far(direction.unit()), Kind::Electric, axis)
    }

    /// The same sample with its probe pointing along `facing`.
    #[must_use]
    pub fn facing(self, facing: Vec3) -> Self {
        Self { facing: facing.unit(), ..self }
    }

    /// What an ideal probe reads of a dipole's field, by the plain formula.
    pub fn read(&self, frequency: Frequency, dipole: &Dipole) -> Complex {
        let field = match self.place {
            Place::Near(point) => dipole.field(frequency, point),
            Place::Far(direction) => dipole.far_field(frequency, direction),
        };
        field.of(self.kind).dot(self.axis)
    }
}
