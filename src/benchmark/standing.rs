//! How each solver did, with the confidence that so many problems give.

use std::fmt;

use super::results::{Results, Run};
use super::setup::Phase;
use crate::numeric::quantile;

/// The errors of the far field that a solver is asked to reach.
pub const TARGETS_DB: [f64; 3] = [-20.0, -30.0, -40.0];
/// An answer this near the limit has solved its problem.
const NEAR_LIMIT_DB: f64 = 3.0;
/// An answer is wrong if it misses the first target, which is what `ok` promises, by this much.
const WRONG_BY_DB: f64 = 3.0;

/// So many of so many. It prints in per cent, with its interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// How many count.
    pub count: usize,
    /// Of how many.
    pub total: usize,
}

impl Share {
    /// The share of some outcomes that are true.
    pub fn of(outcomes: impl IntoIterator<Item = bool>) -> Self {
        let add =
            |sum: Self, own| Self { count: sum.count + usize::from(own), total: sum.total + 1 };
        outcomes.into_iter().fold(Self { count: 0, total: 0 }, add)
    }

    /// In per cent, and zero of none.
    pub fn percent(self) -> f64 {
        100.0 * self.count as f64 / self.total.max(1) as f64
    }

    /// Wilson's 95 % interval, in per cent.
    ///
    /// ```
    /// let [low, high] = huygens::benchmark::Share::of([true; 10]).interval();
    /// assert!((low - 72.25).abs() < 0.01 && (high - 100.0).abs() < 1e-9);
    /// ```
    pub fn interval(self) -> [f64; 2] {
        const Z: f64 = 1.96;
        let (count, total) = (self.count as f64, self.total as f64);
        let half = Z * (count * (total - count) / total.max(1.0) + Z * Z / 4.0).sqrt();
        [-half, half].map(|side| 100.0 * (count + Z * Z / 2.0 + side).max(0.0) / (total + Z * Z))
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.total, self.interval()) {
            (0, _) => f.write_str("none"),
            (_, [low, high]) => write!(f, "{:.0} ({low:.0}–{high:.0})", self.percent()),
        }
    }
}

impl Run {
    /// Whether the readings determine its problem: the limit meets the first target.
    pub fn is_determined(&self) -> bool {
        self.limit_db.is_some_and(|limit| limit <= TARGETS_DB[0])
    }

    /// Whether the problem is determined, and the answer within 3 dB of the limit.
    pub fn is_solved(&self) -> bool {
        self.is_determined()
            && self.limit_db.is_some_and(|own| self.error_db() <= own + NEAR_LIMIT_DB)
    }

    /// Whether it has an answer, and that errs by more than −17 dB.
    pub fn is_wrong(&self) -> bool {
        !self.progress.is_empty() && self.error_db() > TARGETS_DB[0] + WRONG_BY_DB
    }
}

/// One solver's row of a table. A run that failed or found nothing in time stays in every count.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standing {
    /// Its name.
    pub solver: String,
    /// The problems on which it reached each of the [targets](TARGETS_DB).
    pub reached: [Share; 3],
    /// The determined problems that it [solved](Run::is_solved).
    pub solved: Share,
    /// Its [wrong](Run::is_wrong) answers that were trusted.
    pub wrongly_trusted: Share,
    /// The runs with no answer.
    pub unanswered: usize,
    /// The median of its scores.
    pub error_db: f64,
}

impl Standing {
    fn of(solver: &str, runs: &[&Run]) -> Self {
        let among = |is_in: fn(&Run) -> bool| runs.iter().filter(move |run| is_in(run));
        Self {
            solver: solver.into(),
            reached: TARGETS_DB.map(|own| Share::of(runs.iter().map(|run| run.error_db() <= own))),
            solved: Share::of(among(Run::is_determined).map(|run| run.is_solved())),
            wrongly_trusted: Share::of(among(Run::is_wrong).map(|run| run.is_trusted)),
            unanswered: among(|run| run.progress.is_empty()).count(),
            error_db: quantile(runs.iter().map(|run| run.error_db()), 0.5).unwrap_or(f64::NAN),
        }
    }

    /// The share of all its targets that it reached, in per cent.
    pub fn targets(&self) -> f64 {
        self.reached.iter().map(|share| share.percent()).sum::<f64>() / self.reached.len() as f64
    }
}

impl Results {
    pub(super) fn runs_of(&self, solver: &str, phase: Phase) -> Vec<&Run> {
        self.runs.iter().filter(|run| run.solver == solver && run.setup.phase == phase).collect()
    }

    /// The solvers that ran on problems with this much phase, by their share of the targets.
    pub fn standings(&self, phase: Phase) -> Vec<Standing> {
        let mut all = Vec::<Standing>::new();
        for run in self.runs.iter().filter(|run| run.setup.phase == phase) {
            if all.iter().all(|own| own.solver != run.solver) {
                all.push(Standing::of(&run.solver, &self.runs_of(&run.solver, phase)));
            }
        }
        all.sort_by(|a, b| b.targets().total_cmp(&a.targets()));
        all
    }

    /// The [standings](Self::standings) as a Markdown table. Shares are in per cent, with 95 % intervals.
    pub fn table(&self, phase: Phase) -> String {
        let mut table = String::from(
            "| Solver | Problems | To −20 dB | To −30 dB | To −40 dB | Within 3 dB of the limit | Median (dB) | No answer | Wrong, and trusted |\n|---|---|---|---|---|---|---|---|---|\n",
        );
        for own in self.standings(phase) {
            let Standing { solver, reached: [a, b, c], solved, unanswered, .. } = &own;
            let (error, Share { count, total }) = (
                format!("{:.0}", own.error_db.round() + 0.0).replace('-', "−"),
                own.wrongly_trusted,
            );
            table += &format!(
                "| `{solver}` | {} | {a} | {b} | {c} | {solved} | {error} | {unanswered} | {count} of {total} |\n",
                a.total
            );
        }
        table
    }
}
