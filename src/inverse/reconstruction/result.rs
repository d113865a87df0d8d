//! What a reconstruction hands back.

use super::answer::Answer;
use super::estimate::Estimate;
use super::ignored::Ignored;
use super::level::Level;
use super::problem::Problem;
use super::rivals::Rival;
use crate::convergence::{History, StopReason};
use crate::geometry::Surface;
use crate::inverse::phaseless::Start;
use crate::inverse::uncertainty::{Draws, Uncertainty};
use crate::pattern::Pattern;
use crate::radiation::Sources;
use crate::range::{Cause, Correction};
use crate::sampling::Survey;
use crate::scan::Scan;
use crate::warning::{Trust, Warning};
use crate::{Complex, Result};

/// What a [`Reconstruction`](crate::Reconstruction) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reconstructed {
    /// The equivalent currents.
    pub sources: Sources,
    /// The surface that they lie on.
    pub surface: Surface,
    /// Their far-field pattern.
    pub pattern: Pattern,
    /// Its error bars; `None` if they were turned off.
    pub uncertainty: Option<Uncertainty>,
    /// The errors of the range that were found and taken out.
    pub corrections: Vec<Correction>,
    /// The error above which it would be doubtful, relative to the field.
    pub accuracy: f64,
    /// The verdict.
    pub trust: Trust,
    /// The reasons for it, worst first, and whatever else should be known.
    pub warnings: Vec<Warning>,
    /// The scans' step, edge level and valid angle.
    pub survey: Survey,
    /// How the sources explain each scan.
    pub fits: Vec<ScanFit>,
    /// The weighted misfit of all scans, relative to their size.
    pub residual: f64,
    /// The name of the solver that ran.
    pub method: String,
    /// The name of the operator that it ran on.
    pub operator: String,
    /// The number of readings used.
    pub samples: usize,
    /// The number of complex unknowns.
    pub unknowns: usize,
    /// Why the solver stopped.
    pub stop_reason: StopReason,
    /// Its residual after each step.
    pub history: History,
    /// Where each start ended, if the phase was recovered from many.
    pub starts: Vec<Start>,
    /// The other antennas that scans without a common phase cannot exclude.
    pub rivals: Vec<Rival>,
    /// The [fingerprint](crate::Reconstruction::fingerprint) of the job.
    pub job: String,
    /// The currents on each surface that was ignored.
    pub ignored: Vec<Ignored>,
    pub(super) level: Option<Level>,
}

/// One scan beside the field of the reconstructed sources.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScanFit {
    /// The scan.
    pub measured: Scan,
    /// What the sources and the corrections give at its samples, times the gain.
    pub fitted: Scan,
    /// The complex gain of this scan, its level and phase offset, against the first that has phase, or
    /// else the first.
    pub gain: Complex,
    /// The misfit relative to the scan's size, outliers aside.
    pub residual: f64,
    /// The samples that were left out as outliers, by their places among [`Scan::values`].
    pub outliers: Vec<usize>,
}

impl ScanFit {
    pub(super) fn new(
        problem: &Problem,
        estimate: &Estimate,
        answer: &Answer,
        index: usize,
    ) -> Result<Self> {
        let (scan, rows, gain) =
            (&problem.scans[index], problem.ranges[index].clone(), estimate.gains[index]);
        let mut values = if rows.len() == scan.values().len() {
            answer.field[rows.clone()].to_vec()
        } else {
            let planner = problem.planner.clone().kind(Default::default());
            let mut samples = scan.points().samples();
            samples.iter_mut().for_each(|own| own.probe = problem.samples[rows.start].probe);
            let operator = planner.applies(1).plan(&problem.grid.basis, &samples)?;
            let mut values = operator.apply(&estimate.solution.coefficients);
            rows.clone().for_each(|row| values[problem.indices[row]] = answer.field[row]);
            values
        };
        if let Some(term) = &problem.reflection {
            rows.clone().for_each(|row| values[problem.indices[row]] += term[row]);
        }
        let outliers = estimate.outliers.iter().filter(|row| rows.contains(row));
        Ok(Self {
            measured: scan.clone(),
            fitted: Scan::new(problem.frequency, scan.points().clone(), values)?.scaled(gain),
            gain,
            outliers: outliers.map(|&row| problem.indices[row]).collect(),
            residual: answer.residual(rows),
        })
    }
}

impl Reconstructed {
    /// Draws of the sources' error, which give any figure its bar; `None` without error bars.
    pub fn draws(&self) -> Option<&Draws> {
        self.uncertainty.as_ref().map(|bars| &bars.draws)
    }

    /// How well the scans tell the antenna from what was [`ignored`](Self::ignored): the error that is left
    /// in its far field, in dB against that field. It is `None` without such a surface or error bars.
    pub fn separation_error_db(&self) -> Option<f64> {
        let line = self.uncertainty.as_ref()?.budget.iter().find(|own| own.term == Cause::Fixture);
        line.map(|line| line.error_db)
    }

    /// Whether any directions are valid, which the stated error can be of.
    #[cfg(feature = "cli")]
    pub(crate) fn has_valid_angle(&self) -> bool {
        self.survey.valid_angle.is_none_or(|valid| !valid.is_empty())
    }
}
