//! Wirtinger flow (Candès, Li and Soltanolkotabi, IEEE Trans. Inf. Theory 61(4), 2015), with momentum.

use huygens::benchmark::{Answer, Problem};
use huygens::{Complex, Result};

use crate::local;

const STEPS: usize = 200;

/// Descent on Σ (|u|² − |y|²)². Its curvature is at most 3 |u|² − |y|², which sets the step.
pub fn attempt(problem: &Problem, attempt: u64) -> Result<Answer> {
    let uphill = |field: &[Complex]| {
        let pairs = || field.iter().zip(problem.readings()).map(|(u, y)| (u, y.norm_sqr()));
        let curvature = pairs().map(|(u, y)| (3.0 * u.norm_sqr() - y).max(y)).fold(0.0, f64::max);
        Ok(pairs().map(|(u, y)| u * ((u.norm_sqr() - y) / curvature)).collect())
    };
    local::attempt(problem, attempt, |modes, start, _| local::descend(modes, start, STEPS, uphill))
}
