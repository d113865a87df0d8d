//! LSQR (Paige and Saunders), regularised by stopping early.

use crate::convergence::{Solution, StopReason, StopRule};
use crate::estimation::Lsqr;
use crate::numeric::norm;
use crate::operator::Operator;
use crate::{Complex, Result};

/// Once the fit is within `FORMED`, the currents have their shape. What they gain after that barely
/// radiates, and past `FINE`, which few ranges resolve, only `GROWTH` in their norm is worth it.
const FORMED: f64 = 0.03;
const FINE: f64 = 0.005;
const GROWTH: f64 = 1.012;

/// Least squares by LSQR: the conjugate gradient's iterates, in a form that rounding harms less.
/// Of equal fits it tends to the one of least norm.
///
/// # Errors
///
/// `Error::Input` if the data are not finite, or do not match the operator. `Error::Solve` if the
/// iteration diverges.
pub fn lsqr(operator: &dyn Operator, data: &[Complex], rule: &StopRule) -> Result<Solution> {
    let (mut iteration, mut monitor) = (Lsqr::start(operator, data)?, rule.monitor());
    while let Some(residual) = iteration.step() {
        if let Some(reason) = monitor.record(residual) {
            return monitor.finish(iteration.sources, reason);
        }
    }
    monitor.finish(iteration.sources, StopReason::Converged)
}

/// LSQR stopped where it starts to fit noise, whether or not the rule states the noise.
///
/// `freedom` is a rough count γ of the independent values that the sources can put into the M
/// samples. With the variances of noise and sources both unknown, the likeliest iterate minimises
/// (M − γ) ln ‖E − T f‖ + γ ln ‖f‖: past it, the sources grow faster than the fit improves.
///
/// # Errors
///
/// `Error::Input` if the data are not finite, or do not match the operator. `Error::Solve` if the
/// iteration diverges.
pub fn lsqr_to_noise(
    operator: &dyn Operator,
    data: &[Complex],
    freedom: f64,
    rule: &StopRule,
) -> Result<Solution> {
    let share = (freedom / data.len() as f64).clamp(0.02, 0.5);
    // The best fit takes up the part of the noise that looks like signal.
    let rule = &rule
        .noise
        .map_or_else(|| rule.clone(), |noise| rule.clone().noise(noise * (1.0 - share).sqrt()));
    let (mut iteration, mut monitor) = (Lsqr::start(operator, data)?, rule.monitor());
    let (mut best, mut scores) = ((f64::INFINITY, 0, Vec::new()), Vec::new());
    let mut formed = None;
    let reason = loop {
        let Some(residual) = iteration.step() else { break StopReason::Converged };
        let stop = monitor.record(residual);
        let strength = norm(&iteration.sources);
        let (score, steps) =
            (residual.ln() + share / (1.0 - share) * strength.ln(), scores.len() + 1);
        let swollen = residual < FORMED && strength > GROWTH * *formed.get_or_insert(strength);
        // While the sources are still being built up, their growth is no sign of noise.
        if score < best.0 || residual > 0.5 {
            best = (
                if residual > 0.5 { f64::INFINITY } else { score },
                steps,
                iteration.sources.clone(),
            );
        }
        scores.push(best.0);
        // A quarter more steps must gain 0.2 dB to be worth taking.
        let earlier = steps.checked_sub(1 + (steps / 5).max(6)).map(|index| scores[index]);
        match stop {
            Some(StopReason::Stagnated) => break StopReason::EstimatedNoise,
            Some(reason) => break reason,
            None if earlier.is_some_and(|earlier| earlier - best.0 < 0.023) => {
                break StopReason::EstimatedNoise;
            }
            None if swollen && residual < FINE && rule.keep_currents && rule.noise.is_none() => {
                break StopReason::CurrentGrowth;
            }
            None => {}
        }
    };
    if best.1 == 0 {
        return monitor.finish(iteration.sources, reason);
    }
    let reason = if best.1 < scores.len() { StopReason::EstimatedNoise } else { reason };
    monitor.history.0.truncate(best.1);
    monitor.finish(best.2, reason)
}
