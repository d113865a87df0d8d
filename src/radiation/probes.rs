//! The probes of several scans.

use super::{Probe, Sample};
use crate::Result;
use crate::error::ensure;

/// One probe for all scans, or one for each.
#[derive(Clone, Debug)]
pub(crate) struct Probes(pub Vec<Probe>);

impl From<Probe> for Probes {
    fn from(probe: Probe) -> Self {
        Self(vec![probe])
    }
}

impl Probes {
    pub fn check(&self, scans: usize) -> Result<()> {
        let (count, noun) = (self.0.len(), if scans == 1 { "scan" } else { "scans" });
        ensure!(
            count == 1 || count == scans,
            "there are {count} probes for {scans} {noun}; give --probe once for all, or once for each scan in turn"
        );
        Ok(())
    }

    pub fn of_scan(&self, scan: usize) -> &Probe {
        &self.0[scan % self.0.len()]
    }

    /// Marks a scan's samples with its probe. Probes that are equal have one mark.
    pub fn mark(&self, scan: usize, samples: &mut [Sample]) {
        let first = self.0.iter().position(|own| own == self.of_scan(scan)).unwrap_or(0);
        samples.iter_mut().for_each(|sample| sample.probe = first as u32);
    }

    pub fn are_ideal(&self) -> bool {
        self.0.iter().all(Probe::is_ideal)
    }
}
