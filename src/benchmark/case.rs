//! One problem with its truth, and a solver's run on it.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::budget::Budget;
use super::problem::{Data, Problem};
use super::results::{NO_ANSWER_DB, Progress, Run};
use super::scans::Measurement;
use super::setup::Setup;
use super::solver::{Answer, Found, Solver};
use crate::error::ensure;
use crate::numeric::{decibels, fitted_error, norm};
use crate::operator::Operator;
use crate::radiation::{Sample, Sources};
use crate::{Complex, Error, Result};

/// Two attempts have reached one answer if their fields differ by less than this.
const SAME: f64 = 0.1;
/// A solver that fails this often in a row is given up.
const MOST_FAILURES: usize = 3;
/// Scoring is off the clock, so attempts that take no time must still end.
const MOST_ATTEMPTS: usize = 10_000;

/// So that every solver has the same share of the machine.
pub(super) fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(8 << 20).build();
    Ok(pool.map_err(|error| Error::Solve(error.to_string()))?.install(work))
}

/// A problem, and the antenna behind it. A solver gets only the [`Problem`], which leads to neither this nor its setup.
pub struct Case {
    setup: Setup,
    data: Arc<Data>,
    antenna: Sources,
    judged: Vec<Sample>,
    truth: Vec<Complex>,
    limit_db: OnceLock<f64>,
}

/// The answer of least misfit so far.
struct Best {
    field: Vec<Complex>,
    misfit: f64,
}

impl Case {
    /// Simulates the scans of a setup.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there is no such antenna, it is not scanned in that geometry, or a setting is out
    /// of range. `Error::TooLarge` if the scans are.
    pub fn new(setup: &Setup) -> Result<Self> {
        let Measurement { antenna, source, scans, judged } = Measurement::of(setup)?;
        Ok(Self {
            setup: setup.clone(),
            data: Arc::new(Data::new(scans, source, setup.phase)?),
            truth: antenna.field(&judged)?,
            limit_db: OnceLock::new(),
            antenna,
            judged,
        })
    }

    /// The problem, with nothing spent on it.
    pub fn problem(&self) -> Problem {
        Problem::new(self.data.clone())
    }

    /// The error in dB of an answer's far field within the valid angle, with one complex constant fitted.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the answer has the wrong length, or is not finite.
    pub fn score(&self, answer: &Answer) -> Result<f64> {
        self.field_of(answer)?;
        let field = match &answer.found {
            Found::Field(field) => {
                self.data.sources(&self.data.currents(field)?)?.field(&self.judged)
            }
            Found::Currents(currents) => self.data.sources(currents)?.field(&self.judged),
            Found::Sources(sources) => sources.field(&self.judged),
        };
        Ok(decibels(fitted_error(&field?, &self.truth)).min(NO_ANSWER_DB))
    }

    /// The score of `auto` started at the truth, which is what the readings allow a search.
    ///
    /// # Errors
    ///
    /// `Error::Solve` if that fit breaks down.
    pub fn limit_db(&self) -> Result<f64> {
        if let Some(&limit) = self.limit_db.get() {
            return Ok(limit);
        }
        let job = self.data.job().start(self.antenna.clone()).error_bars(false).correct([]);
        let limit = self.score(&Answer::sources(job.solve()?.sources))?;
        Ok(*self.limit_db.get_or_init(|| limit))
    }

    fn field_of(&self, answer: &Answer) -> Result<Vec<Complex>> {
        let field = match &answer.found {
            Found::Field(field) => self.data.radiated(field),
            Found::Currents(currents) => self.data.checked_apply(currents),
            Found::Sources(sources) => self.data.field_of(sources),
        }?;
        ensure!(norm(&field).is_normal(), "the answer is zero, or is not finite");
        Ok(field)
    }

    /// A solver's attempts on one thread, until the budget is spent. There is no run if the problem does not
    /// [suit](Solver::only) it. Scoring is off the clock.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the budget is not positive. A solver's own error is part of its run.
    pub fn run(&self, solver: &Solver, budget: Budget) -> Result<Option<Run>> {
        budget.check()?;
        let run = || self.attempts(solver, budget);
        on_one_thread(|| solver.suits(&self.problem()).then(run))
    }

    fn attempts(&self, solver: &Solver, budget: Budget) -> Run {
        let (problem, mut run) = (self.problem(), Run::new(solver.name(), &self.setup));
        let (mut best, mut own_seconds, mut failures) = (None, 0.0, 0);
        for attempt in 0.. {
            let (start, before) = (Instant::now(), problem.spent().0);
            let answer = (solver.attempt)(&problem, attempt);
            own_seconds += start.elapsed().as_secs_f64();
            let (products, seconds) = (problem.spent().0, problem.spent().1 + own_seconds);
            if !budget.allows(products, seconds) || run.attempts == MOST_ATTEMPTS {
                break;
            }
            run.attempts += 1;
            match answer.and_then(|own| self.weigh(&own, (products, seconds), &mut best, &mut run))
            {
                Ok(()) => failures = 0,
                Err(error) => (failures, run.failure) = (failures + 1, Some(error.to_string())),
            }
            if !solver.restarts || failures == MOST_FAILURES {
                break;
            }
            if matches!(budget, Budget::Products(_)) && products == before && failures == 0 {
                run.failure =
                    Some("it counted no products, and would never end; see `spend`".into());
                break;
            }
        }
        run
    }

    /// Keeps an answer if it fits better than the `best`, or else lets it confirm that.
    fn weigh(
        &self,
        answer: &Answer,
        (products, seconds): (u64, f64),
        best: &mut Option<Best>,
        run: &mut Run,
    ) -> Result<()> {
        let field = self.field_of(answer)?;
        let misfit = self.data.misfit(&field)?;
        let is_same = best.as_ref().is_some_and(|own| fitted_error(&field, &own.field) < SAME);
        if best.as_ref().is_none_or(|best| misfit < best.misfit) {
            run.progress.push(Progress { products, seconds, error_db: self.score(answer)? });
            (*best, run.is_trusted) =
                (Some(Best { field, misfit }), answer.is_trusted.unwrap_or(is_same));
        } else if is_same && answer.is_trusted.is_none() {
            run.is_trusted = true;
        }
        Ok(())
    }
}
