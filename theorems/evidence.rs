//! Measurements on a claim, and the verdict that follows from them.

use std::cell::Cell;
use std::fmt;

use huygens::Result;
use huygens::numeric::decibels;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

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

/// Every measurement is an error set against the limit that the arithmetic or the theory allows.
#[derive(Default)]
pub struct Evidence {
    pub thesis: &'static str,
    pub cases: usize,
    /// The closest that a property came to its limit, as a ratio.
    closest: f64,
    /// Properties that failed, and failures that did not appear.
    violations: Vec<String>,
    surprises: Vec<String>,
    controls: usize,
    conditions: usize,
    counterexamples: usize,
}

impl Evidence {
    pub fn gather(thesis: &'static str, examine: fn(&mut Self) -> Result<()>) -> Self {
        let mut evidence = Self { thesis, ..Self::default() };
        examine(&mut evidence).unwrap();
        evidence
    }

    /// A property: the error stays within `limit` in each of `cases` seeded cases.
    pub fn holds<S: Strategy>(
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
        let outcome = TestRunner::new_with_rng(
            config,
            TestRng::deterministic_rng(RngAlgorithm::ChaCha),
        )
        .run(&strategy, |case| {
            let error = error(case)?;
            worst.set(worst.get().max(error));
            prop_assert!(error <= limit, "the error is {error:.2e}, over the limit of {limit:.2e}");
            Ok(())
        });
        self.violations.extend(outcome.err().map(|failure| format!("{statement}: {failure}")));
        self.closest = self.closest.max(worst.get() / limit);
        self.cases += cases as usize;
    }

    /// A single measurement that must stay within `limit`.
    pub fn check(&mut self, statement: &str, limit: f64, error: f64) {
        self.holds(statement, 1, limit, Just(()), |()| Ok(error));
    }

    /// A control: with one of the claim's own conditions broken, the conclusion fails.
    pub fn fails_if(&mut self, broken: &str, limit: f64, error: f64) {
        self.controls += self.exceeds(broken, limit, error);
    }

    /// The conclusion fails in a case that the thesis's wording allows, so it needs a further condition.
    pub fn needs(&mut self, condition: &str, limit: f64, error: f64) {
        self.conditions += self.exceeds(condition, limit, error);
    }

    /// A counterexample: the premises hold to rounding, and the conclusion fails by over a tenth.
    pub fn refuted_by(&mut self, example: &str, premise_error: f64, conclusion_error: f64) {
        self.check(example, 1e-9, premise_error);
        self.counterexamples += self.exceeds(example, 0.1, conclusion_error);
    }

    fn exceeds(&mut self, case: &str, limit: f64, error: f64) -> usize {
        self.cases += 1;
        if error > limit {
            return 1;
        }
        self.surprises
            .push(format!("{case}: the error is {error:.2e}, and should be over {limit:.2e}"));
        0
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            _ if self.counterexamples > 0 || !self.violations.is_empty() => Verdict::Refuted,
            _ if self.conditions > 0 => Verdict::Conditional,
            _ => Verdict::Holds,
        }
    }

    /// How far the worst case stayed under its limit, up to 60 dB.
    pub fn margin_db(&self) -> f64 {
        (-decibels(self.closest)).min(60.0) + 0.0
    }

    #[track_caller]
    pub fn assert(&self, expected: Verdict) {
        let problems: Vec<String> = self
            .violations
            .iter()
            .chain(&self.surprises)
            .map(|text| text.chars().take(600).collect())
            .collect();
        assert!(problems.is_empty(), "{}", problems.join("\n"));
        assert!(
            self.controls + self.conditions + self.counterexamples > 0,
            "nothing shows that this test can fail"
        );
        assert_eq!(self.verdict(), expected);
    }
}
