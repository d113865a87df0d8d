//! Errors that were drawn at random, with their cause.

use serde::Serialize;

use crate::Complex;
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
}

/// Equally likely errors from one cause: of the readings, or of a model's unknowns.
pub(crate) struct Drawn {
    pub cause: Cause,
    pub from: Origin,
    pub draws: Vec<Vec<Complex>>,
}
