//! The description of one problem.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::input;
use crate::{Error, Result};

macro_rules! named {
    ($(#[$doc:meta])* $type:ident $what:literal { $($(#[$own:meta])* $variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$own])* #[serde(rename = $name)] $variant,)*
        }

        impl $type {
            /// Every one.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $name,)* })
            }
        }

        impl std::str::FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(input!("`{text}` is not {}; choose from {}", $what, [$($name),*].join(", "))),
                }
            }
        }
    };
}

named! {
    /// How much of the phase was measured.
    Phase "a kind of reading" {
        /// None.
        Absent "magnitudes",
        /// That within each two-channel point, or within each line of a scan.
        Groups "groups",
        /// All of it.
        Measured "phase",
    }
}

named! {
    /// The shape of the two scans.
    Geometry "a geometry" {
        /// Parallel planes.
        Planes "planes",
        /// Cylinders about the z axis.
        Cylinders "cylinders",
        /// Spheres about the origin.
        Spheres "spheres",
        /// Half circles in front of a row of elements.
        Arcs "arcs",
    }
}

/// What makes one problem. Whatever is not set is drawn from the seed, and setting one thing leaves the
/// rest as they were. It prints as the problem's name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub(super) antenna: String,
    pub(super) geometry: Geometry,
    pub(super) phase: Phase,
    pub(super) seed: u64,
    pub(super) draw: u32,
    pub(super) step: Option<f64>,
    pub(super) separation: Option<f64>,
    pub(super) noise_db: Option<f64>,
    pub(super) stretch: Option<f64>,
}

impl Setup {
    /// A problem on the antenna of this name, such as `helix`. `docs/benchmark.md` lists them.
    pub fn new(antenna: impl Into<String>, geometry: Geometry, phase: Phase, seed: u64) -> Self {
        let (step, separation, noise_db, stretch) = (None, None, None, None);
        let antenna = antenna.into();
        Self { antenna, geometry, phase, seed, draw: 0, step, separation, noise_db, stretch }
    }

    /// Another problem of the same kind and seed; the first is number 0.
    #[must_use]
    pub fn draw(self, draw: u32) -> Self {
        Self { draw, ..self }
    }

    /// The step of the scans, over that which [`ScanPlan`](crate::sampling::ScanPlan) gives with phase.
    #[must_use]
    pub fn step(self, factor: f64) -> Self {
        Self { step: Some(factor), ..self }
    }

    /// The distance of the second scan from the antenna's centre, over that of the first.
    #[must_use]
    pub fn separation(self, ratio: f64) -> Self {
        Self { separation: Some(ratio), ..self }
    }

    /// The RMS noise over the RMS of each scan, in dB.
    #[must_use]
    pub fn noise_db(self, level: f64) -> Self {
        Self { noise_db: Some(level), ..self }
    }

    /// Multiplies the antenna's lengths, and keeps its currents.
    #[must_use]
    pub fn stretch(self, factor: f64) -> Self {
        Self { stretch: Some(factor), ..self }
    }

    /// The same scans with more or less of their phase.
    #[must_use]
    pub fn with_phase(self, phase: Phase) -> Self {
        Self { phase, ..self }
    }

    /// The name of its antenna.
    pub fn antenna(&self) -> &str {
        &self.antenna
    }

    /// The shape of its scans.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// How much of its phase is measured.
    pub fn phase(&self) -> Phase {
        self.phase
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { antenna, geometry, phase, seed, draw, .. } = self;
        write!(f, "{antenna} on {geometry}, {phase}, seed {seed}.{draw}")?;
        let set = [
            ("step", self.step),
            ("separation", self.separation),
            ("noise", self.noise_db),
            ("stretch", self.stretch),
        ];
        set.iter()
            .try_for_each(|(name, value)| value.map_or(Ok(()), |own| write!(f, ", {name} {own}")))
    }
}
