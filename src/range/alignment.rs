//! The axes of a spherical range.

use super::cause::Cause;
use super::run::{Run, shift};
use super::term::{Part, Quantity, Term};
use crate::Complex;
use crate::geometry::{Coordinates, Vec3};
use crate::numeric::range;
use crate::radiation::Sample;

/// The true θ less the stated one, and the gap by which the θ axis misses the φ axis.
pub(super) struct Alignment;

impl Alignment {
    pub fn of(run: &Run<'_>) -> Option<Self> {
        let (nearest, furthest) = range(run.points.rows().iter().map(|row| row[0]));
        (run.points.coordinates() == Coordinates::Spherical && furthest < 1.01 * nearest)
            .then_some(Self)
    }
}

impl Term for Alignment {
    fn cause(&self) -> Cause {
        Cause::Pose
    }

    fn parts(&self, run: &Run<'_>) -> Vec<Part> {
        vec![Part::real(2, [0], 0.02), Part::real(2, [1], run.frequency.wavelength() / 5.0)]
    }

    fn quantities(&self, _: &Run<'_>, c: &[Complex]) -> Vec<Quantity> {
        vec![
            Quantity::angle("theta_zero", c[0].re, "the zero of θ was off by {}"),
            Quantity::length("axes_gap", c[1].re, "the θ axis missed the φ axis by {}"),
        ]
    }

    fn moves(&self) -> bool {
        true
    }

    fn displace(&self, run: &Run<'_>, c: &[Complex], samples: &mut [Sample]) {
        for (reading, sample) in samples.iter_mut().enumerate() {
            let (sin, cos) = run.points.rows()[run.point(reading)][2].to_radians().sin_cos();
            run.advance(reading, sample, 1, c[0].re);
            shift(sample, Vec3::new(cos, sin, 0.0) * c[1].re);
        }
    }
}
