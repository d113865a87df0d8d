//! Theorems of uniqueness (§3.2.1, §3.3.1): whether given scans determine the sources.

mod field_space;
mod geometry;
mod local;

pub use field_space::FieldSpace;
pub use geometry::{Obstacle, obstacle, surfaces};
pub use local::Identifiability;
