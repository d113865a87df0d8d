//! Anything that gives a field.

use std::borrow::Cow;

use crate::Result;
use crate::diagnosis::Array;
use crate::modes::SphericalField;
use crate::radiation::{Frequency, Ground, Probe, Region, Sources};
use crate::scan::{Points, Scan};

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// A scan for each frequency or request.
    Scans(Vec<Scan>),
    /// A model for each frequency.
    Models(Vec<Model>),
}

/// What a model file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// Dipoles.
    Sources(Sources),
    /// An array, and the frequency that it is wanted at.
    Array(Array, Frequency),
    /// Spherical waves.
    Waves(SphericalField),
}

impl Model {
    /// Its frequency.
    pub fn frequency(&self) -> Frequency {
        match self {
            Self::Sources(sources) => sources.frequency(),
            Self::Array(_, frequency) => *frequency,
            Self::Waves(waves) => waves.frequency(),
        }
    }

    /// The ground under it, if it has one.
    pub fn ground(&self) -> Option<Ground> {
        if let Self::Sources(sources) = self { sources.ground() } else { None }
    }

    /// Dipoles that give its field.
    ///
    /// # Errors
    ///
    /// As [`Array::sources`] for an array, and [`SphericalField::sources`] for waves.
    pub fn sources(&self) -> Result<Cow<'_, Sources>> {
        match self {
            Self::Sources(sources) => Ok(Cow::Borrowed(sources)),
            Self::Array(array, frequency) => array.sources(*frequency).map(Cow::Owned),
            Self::Waves(waves) => waves.sources().map(Cow::Owned),
        }
    }

    /// Spherical waves that give its field.
    ///
    /// # Errors
    ///
    /// As [`sources`](Self::sources) and [`SphericalField::of_sources`], unless it is waves
    /// already.
    pub fn waves(&self) -> Result<SphericalField> {
        match self {
            Self::Waves(waves) => Ok(waves.clone()),
            _ => SphericalField::of_sources(&*self.sources()?),
        }
    }

    /// Where it gives the antenna's field.
    ///
    /// # Errors
    ///
    /// As [`Array::sources`], for an array.
    pub fn region(&self) -> Result<Region> {
        match self {
            Self::Waves(waves) => Ok(waves.region()),
            _ => Ok(self.sources()?.region().clone()),
        }
    }

    /// The scan that a probe would take.
    ///
    /// # Errors
    ///
    /// As [`sources`](Self::sources). `Error::Input` if a point lies on a source, or where the
    /// waves diverge.
    pub fn scan(&self, points: &Points, probe: &Probe) -> Result<Scan> {
        match self {
            Self::Waves(waves) => waves.scan_through(points, probe),
            _ => self.sources()?.scan_through(points, probe),
        }
    }

    /// Its far field, on a grid that samples it fully.
    ///
    /// # Errors
    ///
    /// As [`sources`](Self::sources). `Error::TooLarge` if the far field is too large to tabulate.
    pub fn far_field(&self) -> Result<Scan> {
        match self {
            Self::Waves(waves) => waves.far_field(),
            _ => self.sources()?.far_field(),
        }
    }
}
