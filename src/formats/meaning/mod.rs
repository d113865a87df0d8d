//! From named arrays to scans and points. Every container and every option passes through here.

mod columns;
mod layout;
mod naming;
mod places;
mod quantities;
mod scans;
mod suspicions;

pub(super) use columns::Columns;
pub(super) use quantities::Form;
pub(super) use scans::{Piece, frequency, points, scans};
