//! Error bars: what errors of the currents do to the far field and its figures.

mod bars;
mod directions;
mod draws;
mod figures;
mod propagate;
mod radiator;
mod spread;
mod term;
mod truncation;

pub use bars::{Contribution, Uncertainty, Uncovered};
pub use draws::Draws;
pub(crate) use propagate::Propagation;
