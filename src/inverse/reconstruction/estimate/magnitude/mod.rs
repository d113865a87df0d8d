//! Scans without a common phase: the search for their minima, and the methods that are chosen by name.

mod guesses;
mod named;
mod part;
mod projections;
mod search;

pub(super) use named::by_name;
pub(in crate::inverse::reconstruction) use search::Starts;
