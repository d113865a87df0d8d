//! Finding the faulty columns or elements of an array (§4.4).
//!
//! The array's geometry is known, so the unknowns are only its feeds, each against its nominal value.
//! Data flow one way: `array` → `response` → `readings` → `estimate` → `ports` and `learning` →
//! `relative` → `verdict` → `recoupling` → `model_error` and `doubts` → `result`. `job` runs them.

mod array;
mod bound;
mod coupling;
mod doubts;
mod element;
mod estimate;
mod height;
mod job;
mod learning;
mod model_error;
mod neighbours;
mod ports;
mod readings;
mod recoupling;
mod relative;
mod response;
mod result;
mod settings;
mod verdict;

pub use array::{Array, Drive, Formulation, Frame, Unit};
pub use bound::cramer_rao_bound;
pub use element::{Element, Radiator};
pub use job::Diagnosis;
#[cfg(feature = "cli")]
pub(crate) use relative::PHASE_LIMIT;
pub use result::Diagnosed;
#[cfg(feature = "cli")]
pub(crate) use verdict::{DEAD_DB, WEAK_DB};
pub use verdict::{Finding, Verdict};
