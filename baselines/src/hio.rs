//! Hybrid input-output, finished by error reduction (Fienup, Appl. Opt. 21(15), 1982).

use huygens::Result;
use huygens::benchmark::{Answer, Problem};

use crate::local;

const STEPS: usize = 400;
/// Fienup's own; from 0.7 to 1 it makes no difference here.
const BETA: f64 = 0.9;

/// x ← P p + (1 − P)(x − β p), with p the readings imposed on x and P the projection on the modes.
pub fn attempt(problem: &Problem, attempt: u64) -> Result<Answer> {
    local::attempt(problem, attempt, |modes, amounts, searches| {
        if !searches {
            return local::refine(problem, modes, &amounts);
        }
        let mut input = modes.basis().apply(&amounts);
        for _ in 0..STEPS {
            let output = problem.project(&input)?;
            input.iter_mut().zip(&output).for_each(|(x, p)| *x -= BETA * p);
            let change = Vec::from_iter(output.iter().zip(&input).map(|(p, x)| p - x));
            input.iter_mut().zip(modes.project(&change)?).for_each(|(x, inside)| *x += inside);
        }
        Ok(modes.basis().adjoint(&problem.project(&input)?))
    })
}
