//! Renaming the axes in their cycle, so that a plane which faces x or y comes to face z.

use super::{Vec3, Vector};

/// A rotation that takes each axis to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Turn(usize);

impl Turn {
    pub const NONE: Self = Self(0);
    /// Those that take z, y and x to z.
    pub const ALL: [Self; 3] = [Self(0), Self(2), Self(1)];

    /// The one that takes an axis, or its opposite, to z.
    pub fn from_normal(normal: Vec3) -> Option<Self> {
        Self::ALL.into_iter().find(|turn| turn.of(normal).z.abs() == 1.0)
    }

    pub fn of<T: Copy>(self, vector: Vector<T>) -> Vector<T> {
        let [x, y, z] = self.of_each(vector.to_array());
        Vector::new(x, y, z)
    }

    /// What belongs to x, y and z afterwards, given what did before.
    pub fn of_each<T>(self, mut each: [T; 3]) -> [T; 3] {
        each.rotate_left(self.0);
        each
    }

    pub fn back(self) -> Self {
        Self((3 - self.0) % 3)
    }

    /// The former names of x, y and z.
    pub fn names(self) -> [&'static str; 3] {
        self.of_each(["x", "y", "z"])
    }
}
