//! From samples back to sources (chapter 3).
//!
//! [`Reconstruction`] is the whole job. The solvers under it are written once against
//! [`Operator`](crate::operator::Operator), and all return a
//! [`Solution`](crate::convergence::Solution).

mod calibration;
mod model;
pub mod phaseless;
mod probe;
mod reconstruction;
pub mod reference_wave;
mod uncertainty;
pub mod with_phase;

pub use crate::range::Cause;
pub use reconstruction::{Method, Reconstructed, Reconstruction, Rival, ScanFit, Sweep};
pub use uncertainty::{Contribution, Origin, Uncertainty, Uncovered};
