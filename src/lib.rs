//! Antenna currents, far field and faults from the field measured around it.
//!
//! Start at [`Reconstruction`]. Units are SI, phasors are peak values, and time goes as e^{+jωt}.
//! Numbers such as (3-15) and §2.4 refer to J. M. Díaz Nafría, *Contribución en Métodos Inversos
//! para la caracterización de Sistemas Radiantes*, doctoral thesis, Universidad Politécnica de
//! Madrid.

// The layers, lowest first: each uses only those before it.
mod error;

pub mod numeric;

mod warning;

pub mod geometry;

pub mod radiation;

pub mod scan;

pub mod operator;

pub mod pattern;

pub mod modes;

pub mod sampling;

pub mod uniqueness;

pub mod blaschke;

pub mod convergence;

pub mod range;

mod estimation;

pub mod inverse;

pub mod measurement;

pub mod diagnosis;

pub mod formats;

#[cfg(feature = "cli")]
pub mod report;

pub mod benchmark;

#[cfg(feature = "cli")]
pub mod cli;

pub use error::{Error, Result};
pub use geometry::{CVec3, Surface, Vec3};
pub use inverse::{Method, Reconstructed, Reconstruction, Sweep, Uncertainty};
pub use radiation::{Currents, Dipole, Frequency, Ground, Kind, Probe, Region, Sample, Sources};
pub use scan::{Component, Points, Scan};
pub use warning::{Trust, Warning, WarningCode};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/benchmark.md")]
struct BenchmarkPage;

/// A complex number in double precision.
pub type Complex = num_complex::Complex64;
