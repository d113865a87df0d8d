//! Reweighted amplitude flow (Wang, Giannakis, Saad and Chen, IEEE Trans. Signal Process. 66(11), 2018),
//! with momentum.

use huygens::benchmark::{Answer, Problem};
use huygens::{Complex, Result};

use crate::local;

const STEPS: usize = 200;
/// The paper's β for complex data.
const BETA: f64 = 5.0;

/// Descent on the distance from the readings. A value far under its reading is likely to have the wrong
/// phase, and weighs r / (r + β) with r = |u| / |y|.
pub fn attempt(problem: &Problem, attempt: u64) -> Result<Answer> {
    let uphill = |field: &[Complex]| {
        let pull = |(own, nearest): (&Complex, Complex)| {
            let [size, read] = [own.norm_sqr(), nearest.norm_sqr()].map(f64::sqrt);
            let weight = (1.0 + BETA) * size / (size + BETA * read).max(f64::MIN_POSITIVE);
            (own - nearest) * weight.min(1.0)
        };
        Ok(field.iter().zip(problem.project(field)?).map(pull).collect())
    };
    local::attempt(problem, attempt, |modes, start, _| local::descend(modes, start, STEPS, uphill))
}
