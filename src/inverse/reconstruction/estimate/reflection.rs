//! Taking what the operator over soil leaves out off the readings: one step of defect correction.
//!
//! That term is a few per cent of the field at most, so a rough fit gives it well enough. In the operator
//! it would cost six more sums at every step.

use super::gains;
use crate::convergence::StopRule;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::with_phase::lsqr;
use crate::numeric::add_scaled;
use crate::{Complex, Result};

/// The rough fit ends at this misfit, or once a step gains under this share.
const ROUGH: f64 = 0.02;
const STALLED: f64 = 0.05;

/// Without phase there are no rough currents to be had, and the term counts in full in the error bars.
pub(in crate::inverse::reconstruction) fn correct(problem: &mut Problem) -> Result<()> {
    if !problem.has_phase() || !problem.planner.ground.is_some_and(|ground| ground.is_soil()) {
        return Ok(());
    }
    let (operator, rule) =
        (problem.weighted()?, StopRule::new().tolerance(ROUGH).stagnation(STALLED));
    let gains = gains::fit(problem, &operator, &rule)?;
    let gains = Vec::from_iter(gains.into_iter().map(|gain| gain.unwrap_or(Complex::ONE)));
    let currents = lsqr(&operator, &operator.weigh(&problem.aligned(&gains)), &rule)?.coefficients;
    let term =
        problem.planner.next_reflection((&problem.grid.basis, &currents), &problem.samples)?;
    if let Some(term) = &term {
        for (rows, gain) in problem.ranges.iter().zip(gains) {
            add_scaled(&mut problem.values[rows.clone()], -gain, &term[rows.clone()]);
        }
    }
    problem.reflection = term;
    Ok(())
}
