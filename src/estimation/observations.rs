//! The readings of all scans, stacked once.

use std::ops::Range;
use std::sync::Arc;

use super::track::Track;
use crate::Complex;
use crate::geometry::Surface;
use crate::operator::Planner;
use crate::radiation::Sample;
use crate::range::{Mounting, Run};
use crate::uniqueness::PhaseGroups;

/// What was read, and what is known of it before any fit.
#[derive(Clone)]
pub(crate) struct Observations<'a> {
    pub scans: Vec<ScanRows<'a>>,
    /// Where the files say that the probe was.
    pub samples: &'a [Sample],
    /// The readings, on a scale of about one.
    pub values: Vec<Complex>,
    /// The inverse variance of each reading's white noise, up to a factor for each scan.
    pub precisions: &'a [f64],
    /// Weights that make a sum over crowded points an integral.
    pub evenness: Vec<f64>,
    /// Which magnitudes are at a detector's floor, and so only upper bounds.
    pub bounds: &'a [bool],
    /// Whether outliers may be left out.
    pub has_outliers: bool,
    /// Whether they barely see many waves that matter, as few readings do.
    pub is_ill_conditioned: bool,
    /// Whether the scans are cuts, along which the slope of the pattern is known.
    pub are_cuts: bool,
    /// The next term of the soil's reflection, if it was taken off the values.
    pub reflection: Option<Arc<[Complex]>>,
    /// A surface that holds the antenna under test.
    pub antenna: &'a Surface,
    /// It knows the frequency and the probe.
    pub planner: &'a Planner,
}

/// One scan among the observations.
#[derive(Clone)]
pub(crate) struct ScanRows<'a> {
    pub run: Run<'a>,
    pub rows: Range<usize>,
    pub track: &'a Track,
    /// Which readings share an unknown phase. A phase-referenced scan has none.
    pub groups: Option<Arc<PhaseGroups>>,
    /// Its gain, or a first guess if that is free.
    pub gain: Complex,
    pub has_free_gain: bool,
    pub mounting: Mounting,
}

impl Observations<'_> {
    /// Whether no scan is phase-referenced, so that the objective may have many minima.
    pub fn is_phaseless(&self) -> bool {
        self.scans.iter().all(|scan| scan.groups.is_some())
    }

    /// Whether every scan is, so that the readings are linear in complex factors.
    pub fn has_phase(&self) -> bool {
        self.scans.iter().all(|scan| scan.groups.is_none())
    }

    pub fn tracks(&self) -> impl Iterator<Item = &Track> + Clone {
        self.scans.iter().map(|scan| scan.track)
    }
}

impl ScanRows<'_> {
    /// The share of a complex error's power that a reading shows, as an unknown phase takes the rest.
    pub fn shown(&self, row: usize) -> f64 {
        self.groups.as_ref().map_or(1.0, |groups| groups.shown(row - self.rows.start))
    }

    pub fn is_magnitude(&self, row: usize) -> bool {
        self.groups.as_ref().is_some_and(|groups| groups.is_alone(row - self.rows.start))
    }
}
