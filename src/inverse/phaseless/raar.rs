//! Relaxed averaged alternating reflections (Luke), on all surfaces at once.

use super::Magnitudes;
use super::space::{Fit, Space};
use crate::convergence::{Solution, StopReason, StopRule};
use crate::operator::Operator;
use crate::{Complex, Result};

/// β falls from the first of these to the second while RAAR explores. Any lower, and it stays in the first
/// good minimum that it meets, which for a helix is seldom the true one. It then falls to the third, so
/// that readings which no field fits exactly still bring it to rest.
const BETAS: [f64; 3] = [1.0, 0.99, 0.85];

/// The β of each step: so many that explore, and so many that cool.
pub(super) fn relaxations(exploring: usize, cooling: usize) -> Vec<f64> {
    let [first, hot, cool] = BETAS;
    let falling = |steps: usize, from: f64, to: f64| {
        (0..steps).map(move |step| from + (to - from) * step as f64 / steps as f64)
    };
    falling(exploring, first, hot).chain(falling(cooling, hot, cool)).collect()
}

/// RAAR from `start`, between the magnitudes and the fields whose singular values are at least
/// `cutoff` times the strongest. It takes all the steps that the rule allows, as its residual does
/// not fall steadily.
///
/// # Errors
///
/// `Error::Input` if the data or the start do not match the operator. `Error::Solve` if the
/// iteration diverges.
pub fn raar(
    operator: &dyn Operator,
    data: &Magnitudes,
    cutoff: f64,
    start: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    data.check(operator, Some(start))?;
    let mut monitor = rule.monitor();
    let (space, steps) = (Space::new(operator, cutoff)?, rule.max_iterations.saturating_sub(1));
    let betas = relaxations(steps - steps / 4, steps / 4);
    let fit = reflect(&space, data, &operator.apply(start), &betas, |residual| {
        monitor.record(residual);
    });
    monitor.finish(fit.sources, StopReason::Scheduled)
}

/// y ← β (y + P(2p − y) − p) + (1 − β) p, with p = 𝓜y and P the projection on the space. The last step
/// is the plain projection P p.
pub(super) fn reflect(
    space: &Space<'_>,
    data: &Magnitudes,
    start: &[Complex],
    betas: &[f64],
    mut record: impl FnMut(f64),
) -> Fit {
    let mut point = data.impose(start);
    let (mut fit, mut balanced) = (space.fit(&point, None), data.clone());
    for step in 0..=betas.len() {
        if step % 8 == 7 {
            balanced = data.balanced_like(&fit.field);
        }
        let imposed = balanced.impose(&point);
        if let Some(&beta) = betas.get(step) {
            let reflected: Vec<Complex> =
                imposed.iter().zip(&point).map(|(p, y)| 2.0 * p - y).collect();
            fit = space.fit(&reflected, Some(fit));
            for ((y, p), projected) in point.iter_mut().zip(imposed).zip(&fit.field) {
                *y = beta * (*y + projected - p) + (1.0 - beta) * p;
            }
        } else {
            fit = space.fit(&imposed, Some(fit));
        }
        record(balanced.residual(&fit.field));
    }
    fit
}
