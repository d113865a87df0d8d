//! Three-component vectors, real and complex.
//!
//! The development profile inlines across files only what is marked.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use crate::Complex;
use crate::numeric::random::{self, Rng};

/// Cartesian components.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector<T> {
    /// Along x.
    pub x: T,
    /// Along y.
    pub y: T,
    /// Along z.
    pub z: T,
}

/// A position in metres, or a direction.
pub type Vec3 = Vector<f64>;
/// A field or a moment, as a peak phasor.
pub type CVec3 = Vector<Complex>;

impl<T: Copy> Vector<T> {
    /// The vector with these components.
    #[inline]
    pub const fn new(x: T, y: T, z: T) -> Self {
        Self { x, y, z }
    }

    /// `[x, y, z]`.
    #[inline]
    pub const fn to_array(self) -> [T; 3] {
        [self.x, self.y, self.z]
    }

    /// Applies a function to each component.
    #[inline]
    pub fn map<U>(self, f: impl Fn(T) -> U) -> Vector<U> {
        Vector { x: f(self.x), y: f(self.y), z: f(self.z) }
    }

    /// The scalar product, with nothing conjugated.
    #[inline]
    pub fn dot<U>(self, other: Vector<U>) -> T
    where
        T: Mul<U, Output = T> + Add<Output = T>,
    {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// The vector product.
    #[inline]
    pub fn cross<U: Copy>(self, other: Vector<U>) -> Self
    where
        T: Mul<U, Output = T> + Sub<Output = T>,
    {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }
}

impl<T> From<[T; 3]> for Vector<T> {
    #[inline]
    fn from([x, y, z]: [T; 3]) -> Self {
        Self { x, y, z }
    }
}

impl Vec3 {
    /// The origin.
    pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);
    /// The unit vector along x.
    pub const X: Self = Self::new(1.0, 0.0, 0.0);
    /// The unit vector along y.
    pub const Y: Self = Self::new(0.0, 1.0, 0.0);
    /// The unit vector along z.
    pub const Z: Self = Self::new(0.0, 0.0, 1.0);
    pub(crate) const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// A vector whose three components are standard normal.
    pub(crate) fn random(rng: &mut Rng) -> Self {
        [(); 3].map(|()| random::normal(rng)).into()
    }

    /// The length.
    #[inline]
    pub fn norm(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The unit vector in this direction; the z axis for the zero vector.
    #[inline]
    pub fn unit(self) -> Self {
        let length = self.norm();
        if length > 0.0 { self.map(|c| c / length) } else { Self::Z }
    }

    /// The unit vectors `[r̂, θ̂, φ̂]` at angles in radians. A negative θ is taken as it stands.
    pub fn spherical_frame(theta: f64, phi: f64) -> [Self; 3] {
        let ((sin_t, cos_t), (sin_p, cos_p)) = (theta.sin_cos(), phi.sin_cos());
        [
            Self::new(sin_t * cos_p, sin_t * sin_p, cos_t),
            Self::new(cos_t * cos_p, cos_t * sin_p, -sin_t),
            Self::new(-sin_p, cos_p, 0.0),
        ]
    }

    /// The angles `(θ, φ)` of this direction in radians, φ within ±π.
    pub fn angles(self) -> (f64, f64) {
        (self.x.hypot(self.y).atan2(self.z), self.y.atan2(self.x))
    }

    /// `[θ̂, φ̂]` in this direction.
    pub fn tangents(self) -> [Self; 2] {
        let (theta, phi) = self.angles();
        let [_, along_theta, along_phi] = Self::spherical_frame(theta, phi);
        [along_theta, along_phi]
    }

    /// This vector times a complex amplitude.
    #[inline]
    pub fn phasor(self, amplitude: impl Into<Complex>) -> CVec3 {
        let amplitude = amplitude.into();
        self.map(|c| amplitude * c)
    }

    pub(crate) fn is_finite(self) -> bool {
        self.to_array().iter().all(|c| c.is_finite())
    }

    /// A key that is equal for equal vectors.
    #[inline]
    pub(crate) fn bits(self) -> [u64; 3] {
        // Adding zero turns −0 into +0.
        self.to_array().map(|c| (c + 0.0).to_bits())
    }

    /// The lowest and the highest corner of the box around some points.
    pub(crate) fn bounds(points: impl IntoIterator<Item = Self>) -> (Self, Self) {
        let far = Self::new(1.0, 1.0, 1.0) * f64::INFINITY;
        points.into_iter().fold((far, -far), |(low, high), p| {
            (
                Self::new(low.x.min(p.x), low.y.min(p.y), low.z.min(p.z)),
                Self::new(high.x.max(p.x), high.y.max(p.y), high.z.max(p.z)),
            )
        })
    }

    /// The centre of the [`bounds`](Self::bounds), and the radius about it that holds the points.
    pub(crate) fn enclosing_sphere(points: impl Iterator<Item = Self> + Clone) -> (Self, f64) {
        let (low, high) = Self::bounds(points.clone());
        let centre = (low + high) * 0.5;
        (centre, points.map(|p| (p - centre).norm()).fold(0.0, f64::max))
    }
}

impl CVec3 {
    /// No field.
    pub const ZERO: Self = Self::new(Complex::ZERO, Complex::ZERO, Complex::ZERO);

    /// The sum of the squared magnitudes.
    #[inline]
    pub fn norm_sqr(self) -> f64 {
        self.x.norm_sqr() + self.y.norm_sqr() + self.z.norm_sqr()
    }

    /// The complex conjugate.
    #[inline]
    pub fn conj(self) -> Self {
        self.map(|c| c.conj())
    }
}

impl<T: Copy + Add<Output = T>> Add for Vector<T> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<T: Copy + Add<Output = T>> AddAssign for Vector<T> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T: Copy + Sub<Output = T>> Sub for Vector<T> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<T: Copy + Neg<Output = T>> Neg for Vector<T> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self.map(T::neg)
    }
}

impl<T: Copy + Mul<f64, Output = T>> Mul<f64> for Vector<T> {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        self.map(|c| c * factor)
    }
}

impl Mul<Complex> for CVec3 {
    type Output = Self;
    #[inline]
    fn mul(self, factor: Complex) -> Self {
        self.map(|c| c * factor)
    }
}
