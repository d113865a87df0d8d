//! Sets of problems, and running solvers on them.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::antennas::{ANTENNAS, Set};
use super::budget::Budget;
use super::case::{Case, on_one_thread};
use super::results::Results;
use super::setup::{Phase, Setup};
use super::solver::Solver;
use crate::Result;
use crate::error::ensure;

/// The seed whose wire antennas methods may be tuned on. Every other has the held-out ones.
const DEVELOPMENT_SEED: u64 = 0;
/// The quick suite takes every this-many-th problem, which meets each geometry.
const QUICK_STRIDE: usize = 4;

/// Some problems.
#[derive(Clone, Debug)]
pub struct Suite {
    setups: Vec<Setup>,
    has_limits: bool,
}

impl Suite {
    /// These problems.
    pub fn of(setups: impl IntoIterator<Item = Setup>) -> Self {
        Self { setups: setups.into_iter().collect(), has_limits: true }
    }

    /// The thesis's five antennas and eight of wire, in 31 geometries, each with phase, in groups and
    /// without. Seed 0 has the antennas to develop on, and any other has eight others.
    pub fn full(seed: u64) -> Self {
        Self::every(1, seed)
    }

    /// A quarter of the full suite.
    pub fn quick(seed: u64) -> Self {
        Self::every(QUICK_STRIDE, seed)
    }

    fn every(stride: usize, seed: u64) -> Self {
        let wires = if seed == DEVELOPMENT_SEED { Set::Development } else { Set::HeldOut };
        let of_phase = |&phase: &Phase| {
            let antennas =
                ANTENNAS.iter().filter(move |own| [Set::Thesis, wires].contains(&own.set));
            let each = antennas.flat_map(move |antenna| {
                let geometries = antenna.geometries().iter();
                geometries.map(move |&geometry| Setup::new(antenna.name, geometry, phase, seed))
            });
            each.skip(1 % stride).step_by(stride)
        };
        Self::of(Phase::ALL.iter().flat_map(of_phase))
    }

    /// Only the problems with this much phase.
    #[must_use]
    pub fn only(mut self, phase: Phase) -> Self {
        self.setups.retain(|setup| setup.phase == phase);
        self
    }

    /// Each problem in this many [draws](Setup::draw).
    #[must_use]
    pub fn draws(self, count: u32) -> Self {
        let each = |draw: u32| self.setups.iter().map(move |setup| setup.clone().draw(draw));
        Self { setups: (0..count).flat_map(each).collect(), ..self }
    }

    /// Whether to work out each problem's [limit](Case::limit_db), as is done unless set.
    #[must_use]
    pub fn limits(self, has_limits: bool) -> Self {
        Self { has_limits, ..self }
    }

    /// Its problems.
    pub fn setups(&self) -> &[Setup] {
        &self.setups
    }

    /// Runs every solver on every problem that suits it. Each thread of rayon's pool takes one problem
    /// at a time.
    ///
    /// # Errors
    ///
    /// `Error::Input` if two solvers share a name, a problem is given twice, or as [`Case::new`] and
    /// [`Case::run`].
    pub fn run(&self, solvers: &[Solver], budget: Budget) -> Result<Results> {
        budget.check()?;
        for (at, solver) in solvers.iter().enumerate() {
            let name = solver.name();
            ensure!(
                solvers[..at].iter().all(|own| own.name() != name),
                "two solvers are named {name}"
            );
        }
        let next = AtomicUsize::new(0);
        let work = || {
            let mut done = Vec::new();
            loop {
                let at = next.fetch_add(1, Ordering::Relaxed);
                let Some(setup) = self.setups.get(at) else { break done };
                let results = self.run_one(setup, solvers, budget);
                if results.is_err() {
                    next.store(self.setups.len(), Ordering::Relaxed);
                }
                done.push((at, results));
            }
        };
        // Not the pool's own threads: one that waited for a run would take up another problem meanwhile.
        let mut done: Vec<_> = std::thread::scope(|scope| {
            let threads =
                Vec::from_iter((0..rayon::current_num_threads()).map(|_| scope.spawn(work)));
            let joined = threads.into_iter().map(|thread| thread.join());
            joined
                .flat_map(|own| own.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        done.sort_by_key(|own| own.0);
        done.into_iter().try_fold(Results::new(budget), |all, own| all.joined(own.1?))
    }

    fn run_one(&self, setup: &Setup, solvers: &[Solver], budget: Budget) -> Result<Results> {
        let mut results = Results::new(budget);
        let case = on_one_thread(|| Case::new(setup))??;
        for solver in solvers {
            results.runs.extend(case.run(solver, budget)?);
        }
        if self.has_limits && !results.runs.is_empty() {
            let limit = on_one_thread(|| case.limit_db())?.ok();
            results.runs.iter_mut().for_each(|run| run.limit_db = limit);
        }
        Ok(results)
    }
}
