//! Results of our own. The thesis does not claim them, so they count neither for nor against it.

mod polarisation_phase;

pub const CLAIMS: &[crate::Claim] = &[polarisation_phase::CLAIM];
