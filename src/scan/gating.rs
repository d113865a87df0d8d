//! The record of a time gate that a scan went through.

use std::sync::Arc;

use crate::warning::{Warning, WarningCode};

/// What a [`Gate`](crate::range::Gate) did to a scan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gating {
    /// The first and last delay kept, in seconds.
    pub gate: [f64; 2],
    /// Whether the delays count from each point's own path from the origin.
    pub is_aligned: bool,
    /// What was taken out at this frequency, in dB against the scan.
    pub removed_db: f64,
    /// The samples that were left as they were, as another frequency lacks them.
    pub ungated: usize,
    /// The sweep's power in dB against its peak, at each delay in seconds over one period.
    pub profile: Arc<[(f64, f64)]>,
}

impl Gating {
    pub(super) fn note(&self, name: &str) -> Warning {
        let ([start, end], removed) = (self.gate.map(|delay| 1e9 * delay), self.removed_db);
        let from = if self.is_aligned { " past each point's own path" } else { "" };
        let mut message = format!(
            "{name} was gated to {start:.3}..{end:.3} ns{from}, which took out {removed:.1} dB."
        );
        if self.ungated > 0 {
            message += &format!(
                " {} samples are missing at another frequency, and were not gated.",
                self.ungated
            );
        }
        Warning::note(WarningCode::Corrected, message)
    }
}
