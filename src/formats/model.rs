//! Anything that gives a field.

use crate::Result;
use crate::diagnosis::Array;
use crate::radiation::{Frequency, Sources};

/// What a model file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// Dipoles.
    Sources(Sources),
    /// An array, and the frequency that it is wanted at.
    Array(Array, Frequency),
}

impl Model {
    /// Its frequency.
    pub fn frequency(&self) -> Frequency {
        match self {
            Self::Sources(sources) => sources.frequency(),
            Self::Array(_, frequency) => *frequency,
        }
    }

    /// Dipoles that give its field.
    pub fn sources(&self) -> Result<Sources> {
        match self {
            Self::Sources(sources) => Ok(sources.clone()),
            Self::Array(array, frequency) => array.sources(*frequency),
        }
    }
}
