//! The statistical model behind `auto` with phase.
//!
//! Readings are y = g T f + e. The currents f are Gaussian, with a variance that is learnt from
//! place to place. The noise e has a fixed part and a part that grows with the signal, and a few
//! readings may be wild. [`Fit`] finds the likeliest currents, and [`Draws`] what their error may be.
//! Both use the operator only through its products. `docs/error-bars.md` has the mathematics.

mod block;
mod draws;
mod effort;
mod fit;
mod noise;
mod outliers;
mod prior;
mod question;
mod readings;
mod system;
mod track;

pub(crate) use block::Split;
pub(crate) use draws::{Draws, Unseen};
pub(crate) use fit::Fit;
pub(crate) use prior::Sites;
pub(crate) use question::mean_under;
pub(crate) use readings::Readings;
pub(crate) use track::Track;
