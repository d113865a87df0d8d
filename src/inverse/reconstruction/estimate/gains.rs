//! The level and phase of each scan against the first.

use crate::convergence::StopRule;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::with_phase::fit_gains;
use crate::numeric::{decibels, norm};
use crate::operator::{Rows, Weighted};
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

/// The gain of each scan with phase after the first that shares enough with the others to have one fitted.
pub(super) fn fit(
    problem: &Problem,
    operator: &Weighted<'_>,
    rule: &StopRule,
) -> Result<Vec<Option<Complex>>> {
    if problem.anchors == 1 {
        return Ok(vec![None]);
    }
    let (mut data, later) = (operator.weigh(&problem.values), &problem.ranges[1..problem.anchors]);
    data.truncate(problem.ranges[problem.anchors - 1].end);
    let own = Rows { operator, rows: (0..data.len()).collect() };
    let factors = fit_gains(
        if problem.has_phase() { operator } else { &own },
        &data,
        later,
        problem.grid.freedom,
        rule,
    )?;
    let rms = |scan: usize| {
        norm(&data[problem.ranges[scan].clone()]) / (problem.ranges[scan].len() as f64).sqrt()
    };
    // The fit all but erases a scan that the others say nothing about.
    let gain = |(scan, factor): (usize, Complex)| {
        (factor.norm() > 0.5 || factor.norm() * rms(scan) > 0.1 * rms(0)).then(|| factor.inv())
    };
    Ok([None].into_iter().chain((1..).zip(factors).map(gain)).collect())
}

/// Notes on the scans whose gain was not `fitted`, or came out over a decibel.
pub(super) fn notes(problem: &Problem, fitted: &[bool], gains: &[Complex]) -> Vec<Warning> {
    let note = |scan: usize| {
        let (name, level) = (problem.scans[scan].name(), decibels(gains[scan].norm()));
        let message = match fitted[scan] {
            false if !problem.scans[scan].has_phase() => return None,
            false => format!(
                "{name} shares too little with the other scans to fit a phase offset, so none was applied. That is right if they have one phase reference."
            ),
            true if level.abs() > 1.0 => format!(
                "{name} reads {level:+.1} dB against the first scan. The difference was fitted; check the gain and the units."
            ),
            true => return None,
        };
        Some(Warning::note(WarningCode::ScanOffset, message))
    };
    (1..gains.len()).filter_map(note).collect()
}
