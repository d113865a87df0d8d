//! Theorems of uniqueness (§3.2.1, §3.3.1): whether given scans determine the sources.

mod field_space;
mod geometry;
mod groups;
mod local;

pub use field_space::FieldSpace;
pub use geometry::{Obstacle, obstacle, obstacle_in_groups, surfaces};
pub use groups::PhaseGroups;
pub use local::Identifiability;
pub(crate) use local::Slack;
