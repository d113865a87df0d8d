//! All that is known or assumed of a range, apart from its scans.

use super::imperfection::Imperfection;
use super::preset::Preset;
use super::tolerances::Tolerances;
use crate::scan::Scan;

/// A preset, under what the user stated.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assumptions {
    /// The [usual](Preset::usual) one unless set.
    pub preset: Option<Preset>,
    pub stated: Tolerances,
}

impl Assumptions {
    /// Those of a range without error.
    pub fn none() -> Self {
        Self { preset: Some(Preset::Ideal), ..Self::default() }
    }

    /// The same, with the preset that these scans get.
    pub fn for_scans(&self, scans: &[Scan]) -> Self {
        Self { preset: self.preset.or_else(|| Some(Preset::usual(scans))), ..self.clone() }
    }

    pub fn preset(&self) -> Preset {
        self.preset.unwrap_or(Preset::Typical)
    }

    pub fn sizes(&self) -> Tolerances {
        self.stated.or(&self.preset().tolerances())
    }

    /// A sentence for each stated tolerance that is not among those that were `used`.
    pub fn unused(&self, used: &[Imperfection]) -> impl Iterator<Item = String> {
        let is_idle = |own: &Imperfection| {
            own.size(&self.stated) != crate::numeric::ZERO && !used.contains(own)
        };
        Imperfection::ALL.into_iter().filter(is_idle).map(|own| {
            let cause = own.cause();
            format!("The tolerance for {cause} does not apply to these scans, and was not used.")
        })
    }
}
