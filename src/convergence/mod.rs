//! Theorems of convergence (§3.2.1.3), as the working parts of every iteration: when to stop, the
//! record of how it went, and the relaxed iteration (3-27).

mod history;
mod relaxed;
mod stop;

pub use history::History;
pub use relaxed::relax;
pub use stop::{StopReason, StopRule};

use crate::Complex;
use crate::warning::Warning;

/// What every solver returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The answer: a coefficient for each column of the operator.
    pub coefficients: Vec<Complex>,
    /// Why the solver stopped.
    pub stop_reason: StopReason,
    /// The relative residual after each step.
    pub history: History,
    /// What the caller should know before relying on it.
    pub warnings: Vec<Warning>,
}
