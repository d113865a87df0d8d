//! From samples back to sources (chapter 3).
//!
//! [`Reconstruction`] is the whole job. The solvers under it are written once against
//! [`Operator`](crate::operator::Operator), and all return a
//! [`Solution`](crate::convergence::Solution).

pub mod phaseless;
mod probe;
mod reconstruction;
pub mod reference_wave;
mod uncertainty;
pub mod with_phase;

pub use crate::estimation::Origin;
pub use crate::range::Cause;
pub(crate) use reconstruction::{CutPoint, Part};
pub use reconstruction::{
    Figure, Figures, Filter, Ignored, LinearProblem, Method, Reconstructed, Reconstruction, Rival,
    ScanFit, Sense, Sweep,
};
pub use uncertainty::{Contribution, Draws, Uncertainty, Uncovered};
