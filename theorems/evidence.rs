//! Measurements on a claim, and the verdict that follows from them.

use std::cell::Cell;
use std::fmt;

use huygens::Result;
use huygens::numeric::decibels;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};

use crate::draws::Draws;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Conditional,
    Refuted,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["holds", "holds under stated conditions", "refuted"][*self as usize])
    }
}

/// What a measurement shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An error stays within its limit.
    Property,
    /// A statement is true in every case.
    Fact,
    /// With one of the claim's own conditions broken, the conclusion fails.
    Control,
    /// The premises hold and the conclusion fails, in cases that can be ruled out beforehand.
    Condition,
    /// The same, in cases that cannot be told without knowing the answer.
    Counterexample,
}

impl Role {
    /// Whether the error is meant to pass the limit.
    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Property | Self::Fact)
    }
}

/// An error, set against the limit that the arithmetic or the theory allows.
#[derive(Clone)]
pub struct Measurement {
    pub role: Role,
    pub statement: String,
    pub cases: u32,
    /// The worst over the cases.
    pub error: f64,
    pub limit: f64,
    /// What went against expectation, if anything did.
    problem: Option<String>,
}

#[derive(Clone, Default)]
pub struct Evidence {
    pub measurements: Vec<Measurement>,
}

impl Evidence {
    /// A property: the error stays within `limit` in each of `cases` seeded cases.
    pub fn holds<S: Strategy>(
        &mut self,
        statement: &str,
        cases: u32,
        limit: f64,
        strategy: S,
        error: impl Fn(S::Value) -> Result<f64>,
    ) {
        self.measure(statement, Draws::chosen().count(cases), limit, strategy, error);
    }

    fn measure<S: Strategy>(
        &mut self,
        statement: &str,
        cases: u32,
        limit: f64,
        strategy: S,
        error: impl Fn(S::Value) -> Result<f64>,
    ) {
        let config =
            Config { cases, failure_persistence: None, max_shrink_iters: 8, ..Config::default() };
        let worst = Cell::new(0.0f64);
        let outcome =
            TestRunner::new_with_rng(config, Draws::chosen().generator()).run(&strategy, |case| {
                let error = error(case)?;
                worst.set(worst.get().max(error));
                prop_assert!(
                    error <= limit,
                    "the error is {error:.2e}, over the limit of {limit:.2e}"
                );
                Ok(())
            });
        self.measurements.push(Measurement {
            role: Role::Property,
            statement: statement.to_owned(),
            cases,
            error: worst.get(),
            limit,
            problem: outcome.err().map(|failure| failure.to_string().chars().take(600).collect()),
        });
    }

    /// A single measurement that must stay within `limit`.
    pub fn check(&mut self, statement: &str, limit: f64, error: f64) {
        self.measure(statement, 1, limit, Just(()), |()| Ok(error));
    }

    /// A statement that is true in each of `cases` seeded cases.
    pub fn always<S: Strategy>(
        &mut self,
        statement: &str,
        cases: u32,
        strategy: S,
        is_true: impl Fn(S::Value) -> Result<bool>,
    ) {
        self.holds(statement, cases, 0.5, strategy, |case| Ok(f64::from(!is_true(case)?)));
        self.measurements.last_mut().unwrap().role = Role::Fact;
    }

    /// A single statement that must be true.
    pub fn confirm(&mut self, statement: &str, is_true: bool) {
        self.check(statement, 0.5, f64::from(!is_true));
        self.measurements.last_mut().unwrap().role = Role::Fact;
    }

    /// A [`Role::Control`].
    pub fn fails_if(&mut self, broken: &str, limit: f64, error: f64) {
        self.exceeds(Role::Control, broken, limit, error);
    }

    /// A [`Role::Condition`] that the claim needs and the thesis does not state.
    pub fn needs(&mut self, condition: &str, limit: f64, error: f64) {
        self.exceeds(Role::Condition, condition, limit, error);
    }

    /// A counterexample: the premises hold to rounding, and the conclusion fails by over a tenth.
    pub fn refuted_by(&mut self, example: &str, premise_error: f64, conclusion_error: f64) {
        self.check(&format!("the premise holds for {example}"), 1e-9, premise_error);
        self.exceeds(Role::Counterexample, example, 0.1, conclusion_error);
    }

    fn exceeds(&mut self, role: Role, statement: &str, limit: f64, error: f64) {
        let problem = (error <= limit || error.is_nan())
            .then(|| format!("the error is {error:.2e}, and should be over {limit:.2e}"));
        let statement = statement.to_owned();
        self.measurements.push(Measurement { role, statement, cases: 1, error, limit, problem });
    }

    /// The properties that failed, and the failures that did not appear.
    pub fn problems(&self) -> Vec<String> {
        let describe = |m: &Measurement| Some(format!("{}: {}", m.statement, m.problem.as_ref()?));
        self.measurements.iter().filter_map(describe).collect()
    }

    pub fn can_fail(&self) -> bool {
        self.measurements.iter().any(|m| m.role.is_failure())
    }

    pub fn verdict(&self) -> Verdict {
        let shows = |role| self.measurements.iter().any(|m| m.role == role && m.problem.is_none());
        if shows(Role::Counterexample) || self.properties().any(|m| m.problem.is_some()) {
            Verdict::Refuted
        } else if shows(Role::Condition) {
            Verdict::Conditional
        } else {
            Verdict::Holds
        }
    }

    pub fn cases(&self) -> u32 {
        self.measurements.iter().map(|m| m.cases).sum()
    }

    /// How far the worst case stayed under its limit, up to 60 dB.
    pub fn margin_db(&self) -> f64 {
        let closest = self.properties().map(|m| m.error / m.limit).fold(0.0, f64::max);
        (-decibels(closest)).min(60.0) + 0.0
    }

    fn properties(&self) -> impl Iterator<Item = &Measurement> {
        self.measurements.iter().filter(|m| !m.role.is_failure())
    }
}
