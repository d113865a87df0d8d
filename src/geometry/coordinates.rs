//! The coordinate systems that scans are written in.

use super::Vec3;

/// How the three numbers of a point are to be read. Lengths are metres, angles degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coordinates {
    /// `[x, y, z]`.
    Cartesian,
    /// `[r, θ, φ]`.
    Spherical,
    /// `[ρ, φ, z]`.
    Cylindrical,
    /// `[1, θ, φ]`: a direction in the far field, where values are r E e^{+jkr} in volts.
    FarField,
}

impl Coordinates {
    /// The position of a point, or the unit vector of a far-field direction.
    pub fn position(self, point: [f64; 3]) -> Vec3 {
        let [a, b, c] = point;
        match self {
            Self::Cartesian => Vec3::new(a, b, c),
            Self::Spherical => Vec3::spherical_frame(b.to_radians(), c.to_radians())[0] * a,
            Self::Cylindrical => Vec3::new(a * b.to_radians().cos(), a * b.to_radians().sin(), c),
            Self::FarField => Vec3::spherical_frame(b.to_radians(), c.to_radians())[0],
        }
    }

    /// The `(θ, φ)` in radians that orient a point's components. Angles that were given are kept:
    /// at a pole, and for a negative θ, the position alone does not tell them.
    pub fn angles(self, point: [f64; 3]) -> (f64, f64) {
        let [a, b, c] = point;
        match self {
            Self::Cartesian => Vec3::new(a, b, c).angles(),
            Self::Spherical | Self::FarField => (b.to_radians(), c.to_radians()),
            Self::Cylindrical => (a.atan2(c), b.to_radians()),
        }
    }
}
