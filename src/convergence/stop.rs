//! When an iteration stops.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{History, Solution, StopReason};
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Error, Result};

/// The conditions that end an iteration, on the residual relative to the data.
///
/// ```
/// use huygens::convergence::StopRule;
/// let rule = StopRule::new().max_iterations(50).noise(0.01);
/// ```
#[derive(Clone)]
pub struct StopRule {
    pub(crate) max_iterations: usize,
    pub(crate) tolerance: f64,
    pub(crate) noise: Option<f64>,
    /// Whether the currents are a picture of the antenna, which a closer fit must not spoil.
    pub(crate) keep_currents: bool,
    /// Where the products of an operator or its modes with a vector are counted, for the benchmark.
    pub(crate) products: Option<Arc<AtomicU64>>,
    stagnation: f64,
    observer: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

impl Default for StopRule {
    fn default() -> Self {
        Self {
            max_iterations: 1000,
            tolerance: 1e-6,
            noise: None,
            keep_currents: false,
            stagnation: 1e-4,
            products: None,
            observer: None,
        }
    }
}

impl fmt::Debug for StopRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { max_iterations, tolerance, noise, stagnation, .. } = self;
        write!(
            f,
            "StopRule({max_iterations} steps, tolerance {tolerance}, noise {noise:?}, stagnation {stagnation})"
        )
    }
}

impl StopRule {
    /// At most 1,000 steps, to a residual of 1e-6 or until ten steps gain less than 0.01 %.
    pub fn new() -> Self {
        Self::default()
    }

    /// This many steps, unless the residual vanishes first.
    pub fn exactly(iterations: usize) -> Self {
        Self::new().max_iterations(iterations).tolerance(0.0).stagnation(f64::NEG_INFINITY)
    }

    /// The most steps.
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// The residual that counts as converged.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The RMS noise over the RMS of the data. The iteration stops there: Morozov's principle.
    #[must_use]
    pub fn noise(self, noise: f64) -> Self {
        Self { noise: Some(noise), ..self }
    }

    /// The fraction by which ten steps must change the residual.
    #[must_use]
    pub fn stagnation(self, stagnation: f64) -> Self {
        Self { stagnation, ..self }
    }

    /// A function to call with the residual after every step, to show progress.
    #[must_use]
    pub fn observe(self, observer: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Tells the observer of a residual.
    pub(crate) fn show(&self, residual: f64) {
        if let Some(observer) = &self.observer {
            observer(residual);
        }
    }

    pub(crate) fn spend(&self, products: usize) {
        if let Some(count) = &self.products {
            count.fetch_add(products as u64, Ordering::Relaxed);
        }
    }

    pub(crate) fn monitor(&self) -> Monitor<'_> {
        Monitor { rule: self, history: History::default() }
    }
}

/// A [`StopRule`] at work on one iteration.
pub(crate) struct Monitor<'a> {
    rule: &'a StopRule,
    pub history: History,
}

impl Monitor<'_> {
    /// Records a step, and says whether it was the last.
    pub fn record(&mut self, residual: f64) -> Option<StopReason> {
        let (rule, residuals) = (self.rule, &mut self.history.0);
        residuals.push(residual);
        rule.show(residual);
        let earlier = residuals.len().checked_sub(11).map(|index| residuals[index]);
        if residual <= rule.tolerance || !residual.is_finite() {
            Some(StopReason::Converged)
        } else if rule.noise.is_some_and(|noise| residual <= noise) {
            Some(StopReason::NoiseLevel)
        } else if earlier
            .is_some_and(|earlier| (earlier - residual).abs() < rule.stagnation * earlier)
        {
            Some(StopReason::Stagnated)
        } else {
            (residuals.len() >= rule.max_iterations).then_some(StopReason::IterationLimit)
        }
    }

    /// The solution, unless the arithmetic broke down.
    pub fn finish(self, coefficients: Vec<Complex>, stop_reason: StopReason) -> Result<Solution> {
        if !self.history.last().is_finite() || coefficients.iter().any(|c| !c.is_finite()) {
            return Err(Error::Solve("the iteration diverged".into()));
        }
        let unfinished = (stop_reason == StopReason::IterationLimit).then(|| {
            let steps = self.history.iterations();
            Warning::note(WarningCode::IterationLimit, format!("The fit was still improving after {steps} iterations; allow more with --iterations."))
        });
        Ok(Solution {
            coefficients,
            stop_reason,
            history: self.history,
            warnings: unfinished.into_iter().collect(),
        })
    }
}
