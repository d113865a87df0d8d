//! The estimator under every reconstruction and diagnosis. `docs/estimator.md` has its equations.
//!
//! The [`Observations`] y of a scan are g T x + e, for the unknowns x of a [`ForwardModel`], a gain g
//! and an error e. Data flow one way:
//!
//! 1. A [`Fit`] minimises the [`Objective`](objective::Objective), and learns its noise and prior.
//! 2. [`select_terms`] corrects the errors of the range that the restricted likelihood proves.
//! 3. A [`Posterior`] draws the errors that the answer may have, cause by cause.

mod drawn;
mod effort;
mod fit;
mod general;
mod golub_kahan;
mod imperfections;
mod model;
mod noise;
mod objective;
mod observations;
mod outliers;
mod posterior;
mod preconditioner;
mod regularisation;
mod sampler;
mod selection;
mod solver;
mod statistics;
mod system;
mod track;

pub(crate) use drawn::Drawn;
pub use drawn::Origin;
pub(crate) use fit::Fit;
pub(crate) use golub_kahan::{Lsqr, checked_norm};
pub(crate) use model::{ForwardModel, Prior};
pub(crate) use observations::{Observations, ScanRows};
pub(crate) use posterior::Posterior;
pub(crate) use sampler::Unseen;
pub(crate) use selection::{Allowed, Corrected, evidence, select_terms};
pub(crate) use track::{Track, smooth_share};

#[cfg(test)]
mod tests;
