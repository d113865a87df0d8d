//! What the runs gave, and its file.

use std::collections::HashSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::VERSION;
use super::budget::Budget;
use super::setup::Setup;
use super::solver::check_name;
use crate::error::{ensure, input};
use crate::{Error, Result};

/// The score of no answer, which is that of a field of zeros.
pub(super) const NO_ANSWER_DB: f64 = 0.0;
const FORMAT_VERSION: u32 = 1;

/// An attempt that fitted the readings better than all before it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// The products that the run had spent by its end.
    pub products: u64,
    /// The seconds likewise.
    pub seconds: f64,
    /// Its [score](super::Case::score).
    pub error_db: f64,
}

/// One solver on one problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The solver's name.
    pub solver: String,
    /// The problem.
    pub setup: Setup,
    /// The problem's [limit](super::Case::limit_db), if it was asked for and its fit did not break down.
    pub limit_db: Option<f64>,
    /// The attempts that ended within the budget.
    pub attempts: usize,
    /// Each better answer in turn.
    pub progress: Vec<Progress>,
    /// Whether the last of them is [trusted](super::Answer::trusted).
    pub is_trusted: bool,
    /// Why its last failed attempt failed, if one did.
    pub failure: Option<String>,
}

impl Run {
    pub(super) fn new(solver: &str, setup: &Setup) -> Self {
        Self {
            solver: solver.into(),
            setup: setup.clone(),
            limit_db: None,
            attempts: 0,
            progress: Vec::new(),
            is_trusted: false,
            failure: None,
        }
    }

    /// The score of its answer, or 0 dB if it has none.
    pub fn error_db(&self) -> f64 {
        self.progress.last().map_or(NO_ANSWER_DB, |last| last.error_db)
    }

    /// The run as it stood after so many seconds, with no verdict.
    #[must_use]
    pub fn until(&self, seconds: f64) -> Self {
        let progress = self.progress.iter().copied().filter(|at| at.seconds <= seconds).collect();
        Self { progress, is_trusted: false, ..self.clone() }
    }
}

/// Runs under one budget.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    format_version: u32,
    benchmark_version: u32,
    pub(super) budget: Budget,
    pub(super) runs: Vec<Run>,
}

impl Results {
    pub(super) fn new(budget: Budget) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            benchmark_version: VERSION,
            budget,
            runs: Vec::new(),
        }
    }

    /// The runs, by problem and then by solver.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// What each run was allowed.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// These runs and some others, such as those of the published report.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the budgets differ, or a solver would have two runs on one problem.
    pub fn joined(mut self, others: Self) -> Result<Self> {
        let [ours, theirs] = [self.budget, others.budget];
        ensure!(ours == theirs, "runs under {ours:?} and under {theirs:?} do not compare");
        self.runs.extend(others.runs);
        self.checked()
    }

    /// Only some of the runs.
    #[must_use]
    pub fn filtered(&self, keep: impl Fn(&Run) -> bool) -> Self {
        Self { runs: self.runs.iter().filter(|run| keep(run)).cloned().collect(), ..*self }
    }

    fn checked(self) -> Result<Self> {
        let mut seen = HashSet::new();
        for Run { solver, setup, .. } in &self.runs {
            check_name(solver)?;
            ensure!(seen.insert((solver, setup.to_string())), "{solver} has two runs on {setup}");
        }
        self.budget.check()?;
        Ok(self)
    }

    /// The runs as JSON, one to a line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default().replace("{\"solver\"", "\n{\"solver\"")
            + "\n"
    }

    /// Reads what [`Self::to_json`] wrote.
    ///
    /// # Errors
    ///
    /// `Error::Input` if it is something else, or is of another [version](VERSION) of the problems.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versions {
            format_version: u32,
            benchmark_version: u32,
        }
        let unread = |error| input!("this is not a benchmark's `runs.json`: {error}");
        let text = text.trim_start_matches('\u{feff}');
        let Versions { format_version, benchmark_version } =
            serde_json::from_str(text).map_err(unread)?;
        ensure!(
            format_version == FORMAT_VERSION,
            "these runs have format version {format_version}, and this release reads {FORMAT_VERSION}"
        );
        ensure!(
            benchmark_version == VERSION,
            "these runs are on version {benchmark_version} of the problems, and this release has {VERSION}"
        );
        serde_json::from_str::<Self>(text).map_err(unread)?.checked()
    }

    /// Reads a `runs.json`.
    ///
    /// # Errors
    ///
    /// `Error::Io` if it cannot be read, and `Error::File` as for [`Self::from_json`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let text = std::fs::read_to_string(&path).map_err(|error| Error::io(&path, error))?;
        Self::from_json(&text).map_err(|error| error.in_file(path))
    }
}
