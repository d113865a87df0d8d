//! What a diagnosis returns.

use super::{Finding, Unit};
use crate::Complex;
use crate::geometry::Vec3;
use crate::inverse::ScanFit;
use crate::inverse::phaseless::Start;
use crate::radiation::{Ground, Sources};
use crate::range::{Correction, Preset};
use crate::warning::{Trust, Warning};

/// What a [`Diagnosis`](super::Diagnosis) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnosed {
    /// Whether the findings are of columns or of elements.
    pub unit: Unit,
    /// One for each.
    pub findings: Vec<Finding>,
    /// The verdict on the diagnosis itself.
    pub trust: Trust,
    /// The reasons for it, worst first.
    pub warnings: Vec<Warning>,
    /// The array as it should be.
    pub nominal: Sources,
    /// The array as it is.
    pub found: Sources,
    /// How that explains each scan. Gains are against the nominal array's field.
    pub fits: Vec<ScanFit>,
    /// The misfit of all scans, relative to their size.
    pub residual: f64,
    /// The detector's slope error in dB per dB, for scans without phase. It is zero unless they prove one.
    pub slope_error: Option<f64>,
    /// Where each start of the phase recovery ended.
    pub starts: Vec<Start>,
    /// Whether the scans lie along arcs and not over surfaces.
    pub along_curves: bool,
    /// The place of each element, and that of its finding.
    pub layout: Vec<(Vec3, usize)>,
    /// For each finding, the factor that brings its feed to nominal. There is none for a dead feed, or one
    /// that is too little known.
    pub calibration: Vec<Option<Complex>>,
    /// The array as it would be with those.
    pub calibrated: Sources,
    /// Groups of findings, by their places, whose feeds the scans cannot tell apart.
    pub inseparable: Vec<Vec<usize>>,
    /// The errors of the range that were found and taken out.
    pub corrections: Vec<Correction>,
    /// What was assumed of the range, for the standard deviations.
    pub range: Preset,
    /// The ground under the scans. The three sets of sources are the array alone: put them
    /// [over](Sources::over) it for the field on the site.
    pub ground: Option<Ground>,
}

impl Diagnosed {
    /// The columns that are dead, weak, strong or out of phase, or hold an element that is; sorted.
    pub fn faults(&self) -> Vec<usize> {
        let columns: std::collections::BTreeSet<usize> = self
            .findings
            .iter()
            .filter(|finding| finding.verdict.is_fault())
            .map(|finding| finding.column)
            .collect();
        columns.into_iter().collect()
    }
}
