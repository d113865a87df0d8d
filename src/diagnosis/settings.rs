//! What the user asked for, beside the array and its scans.

use crate::radiation::{Ground, Probe, Probes};
use crate::range::{Assumptions, Correct};

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub probes: Probes,
    pub ground: Option<Ground>,
    pub floor: Option<f64>,
    pub seed: u64,
    pub correct: Vec<Correct>,
    pub range: Assumptions,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            probes: Probe::ideal().into(),
            ground: None,
            floor: None,
            seed: 0,
            correct: Correct::ALL.into(),
            range: Assumptions::default(),
        }
    }
}
