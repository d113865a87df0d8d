//! What runs an experiment, writes its report, and holds it against its snapshot.

// The tests write no files, which leaves part of the report unused.
#![cfg_attr(test, allow(dead_code))]

#[cfg(test)]
mod checks;
#[cfg(not(test))]
mod command;
mod experiment;
mod report;
mod snapshot;

#[cfg(test)]
pub use checks::main;
#[cfg(not(test))]
pub use command::main;
pub use experiment::{DEVELOPMENT_SEED, Experiment, external};
pub use report::{Count, Report};
pub use snapshot::Tolerance;
