//! The search for the minima of a misfit without a common phase. `docs/phaseless.md` has the mathematics.

mod effort;
mod finish;
mod outcome;
mod prior;
mod recipe;
mod recovery;
mod rivals;
mod rounds;
mod search;
mod stage;
mod starts;

pub(crate) use outcome::{Confirmations, Minima, is_twin};
pub use outcome::{Recovered, Start};
pub(crate) use recipe::Recipe;
pub use recovery::Recovery;
