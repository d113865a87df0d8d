//! Error bars: what errors of the currents do to the far field and its figures.

mod bars;
mod directions;
mod figures;
mod propagate;
mod spread;
mod term;
mod truncation;

pub use bars::{Contribution, Uncertainty, Uncovered};
pub(crate) use propagate::Propagation;
