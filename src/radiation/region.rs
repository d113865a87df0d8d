//! Where a model holds.

use super::Place;
use crate::geometry::{Surface, Turn, Vec3};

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

    /// The axis that points into it, if it is a half-space.
    pub(crate) fn normal(&self) -> Option<Vec3> {
        match *self {
            Self::Above(_) => Some(Vec3::Z),
            Self::Below(_) => Some(-Vec3::Z),
            Self::Beyond { normal, .. } => Some(normal),
            _ => None,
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
