//! One unknown of the regression.

use crate::Complex;

/// A coefficient of a candidate. Where phases are unknown, j times an error is another error altogether,
/// so the real and the imaginary part are then columns of their own, each with a real value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    pub candidate: usize,
    coefficient: usize,
    part: Part,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Whole,
    Real,
    Imaginary,
}

impl Column {
    /// Those of a candidate with `count` coefficients.
    pub fn all(candidate: usize, count: usize, apart: bool) -> impl Iterator<Item = Self> {
        let parts: &[Part] = if apart { &[Part::Real, Part::Imaginary] } else { &[Part::Whole] };
        (0..count).flat_map(move |coefficient| {
            parts.iter().map(move |&part| Self { candidate, coefficient, part })
        })
    }

    /// Its value among its candidate's coefficients.
    pub fn of(self, coefficients: &[Complex]) -> Complex {
        let whole = coefficients[self.coefficient];
        match self.part {
            Part::Whole => whole,
            Part::Real => whole.re.into(),
            Part::Imaginary => whole.im.into(),
        }
    }

    pub fn set(self, coefficients: &mut [Complex], value: Complex) {
        let whole = &mut coefficients[self.coefficient];
        match self.part {
            Part::Whole => *whole = value,
            Part::Real => whole.re = value.re,
            Part::Imaginary => whole.im = value.re,
        }
    }
}
