//! What the user asked for, beside the array and its scans.

use crate::radiation::Probe;
use crate::range::{Correct, Tolerances};

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub probe: Probe,
    pub floor: Option<f64>,
    pub seed: u64,
    pub correct: Vec<Correct>,
    pub tolerances: Tolerances,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            probe: Probe::ideal(),
            floor: None,
            seed: 0,
            correct: Correct::ALL.into(),
            tolerances: Tolerances::new(),
        }
    }
}
