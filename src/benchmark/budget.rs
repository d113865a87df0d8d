//! What a run may spend.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::ensure;

/// What each solver may spend on each problem. An attempt that ends past it does not count.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Budget {
    /// Seconds on one thread. That is fair to any method, but depends on the machine.
    Seconds(f64),
    /// Products of the operator, its modes or their adjoints with a vector. That repeats anywhere, but
    /// misses whatever else a method does.
    Products(u64),
}

impl Budget {
    pub(super) fn check(self) -> Result<()> {
        let is_sound = match self {
            Self::Seconds(seconds) => seconds > 0.0 && seconds.is_finite(),
            Self::Products(products) => products > 0,
        };
        ensure!(is_sound, "the budget must be finite and above zero");
        Ok(())
    }

    pub(super) fn allows(self, products: u64, seconds: f64) -> bool {
        match self {
            Self::Seconds(most) => seconds <= most,
            Self::Products(most) => products <= most,
        }
    }
}
