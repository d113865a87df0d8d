//! Errors that were drawn at random, with their cause.

use serde::Serialize;

use crate::Complex;
use crate::numeric::{J, ZERO, scaled};
use crate::radiation::Ground;
use crate::range::Cause;

/// Where the size of an error comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// The scans showed it.
    Data,
    /// The user stated it.
    Stated,
    /// The range's [preset](crate::range::Preset) has it.
    Assumed,
    /// The forward model is approximate, and its next term gives the size.
    Model,
}

/// Equally likely errors from one cause: of the readings, or of a model's unknowns.
pub(crate) struct Drawn {
    pub cause: Cause,
    pub from: Origin,
    pub draws: Vec<Vec<Complex>>,
    /// For an error of the range's tolerances, a + j b of modulus one: the error is a draw times
    /// a ξ₁ + j b ξ₂, for standard Gaussians ξ. So one solve serves both a gain and a phase.
    pub parts: Option<Complex>,
    /// The ground that is really there under this error, if that is not the stated one.
    pub ground: Option<Ground>,
}

impl Drawn {
    pub fn new(cause: Cause, from: Origin, draws: Vec<Vec<Complex>>) -> Self {
        Self { cause, from, draws, parts: None, ground: None }
    }

    /// The factors on a draw of the errors that it stands for, which are independent.
    pub fn factors(parts: Option<Complex>) -> Vec<Complex> {
        let both = parts.map_or([Complex::ONE, ZERO], |own| [own.re.into(), J * own.im]);
        both.into_iter().filter(|&factor| factor != ZERO).collect()
    }

    pub fn scale(&mut self, factor: Complex) {
        self.draws.iter_mut().flatten().for_each(|value| *value *= factor);
    }

    /// The same errors with their parts apart, for a map that is linear only in real factors.
    pub(super) fn split(self) -> Vec<Self> {
        let part = |factor: Complex| Self {
            draws: self.draws.iter().map(|draw| scaled(draw, factor)).collect(),
            parts: self.parts.map(|_| Complex::ONE),
            ..self
        };
        Self::factors(self.parts).into_iter().map(part).collect()
    }
}
