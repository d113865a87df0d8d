//! What every solver hands on.

use crate::Complex;
use crate::convergence::Solution;
use crate::estimation;
use crate::inverse::phaseless::Start;
use crate::inverse::reconstruction::method::Method;

use crate::range::Correction;

pub(in crate::inverse::reconstruction) struct Estimate {
    pub solution: Solution,
    /// Of each scan against the first.
    pub gains: Vec<Complex>,
    pub method: Method,
    pub starts: Vec<Start>,
    /// Whether enough independent starts reached it, if it was searched for.
    pub is_confirmed: Option<bool>,
    pub rivals: Vec<Other>,
    /// The rows that were left out.
    pub outliers: Vec<usize>,
    pub corrections: Vec<Correction>,
    /// If there are any, what they and the currents give together at each sample.
    pub explained: Option<Vec<Complex>>,
}

/// Other currents that the readings cannot exclude.
#[derive(Clone)]
pub(in crate::inverse::reconstruction) struct Other {
    /// In the phase that brings them nearest to the answer.
    pub currents: Vec<Complex>,
    /// Their misfit over the answer's.
    pub misfit_ratio: f64,
    /// Of their field from the answer's, over that.
    pub distance: f64,
    pub probability: f64,
}

/// The statistical model's currents, and what their error may be.
pub(in crate::inverse::reconstruction) struct Posterior {
    pub mean: Vec<Complex>,
    pub draws: estimation::Posterior,
    /// The radius over which the currents are strong.
    pub lit_radius: f64,
}

impl Estimate {
    pub fn new(solution: Solution, gains: Vec<Complex>, method: Method) -> Self {
        Self {
            solution,
            gains,
            method,
            starts: Vec::new(),
            is_confirmed: None,
            rivals: Vec::new(),
            outliers: Vec::new(),
            corrections: Vec::new(),
            explained: None,
        }
    }
}
