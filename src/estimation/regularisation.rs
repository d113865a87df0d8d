//! Choosing Tikhonov's damping μ by generalised cross-validation (GCV).
//!
//! With Q = μ² (A Aᴴ + μ²)⁻¹, the residual is Q b and has tr Q degrees of freedom. GCV minimises
//! ‖Q b‖² / (tr Q)². The trace is nᴴ Q n for random probes n, and one bidiagonalisation of each vector
//! gives both for every μ (Golub and von Matt, J. Comput. Graph. Stat. 6(1), 1997).

use std::f64::consts::LN_10;

use rayon::prelude::*;

use super::golub_kahan::Lsqr;
use super::system::System;
use crate::numeric::{index_of_largest, norm};
use crate::{Complex, Result};

/// The dampings that are tried, in steps of 1 dB down from the scale of A.
const DAMPINGS: i32 = 140;
/// What limits the search.
pub(super) struct Limits {
    /// The share of the score that a step must take off.
    pub least_gain: f64,
    /// Up to this many steps, that share rises from a quarter.
    pub patience: f64,
    /// The power of the weighed noise in all readings is at least this.
    pub least_noise: f64,
    pub steps: usize,
}

pub(super) struct Regularisation {
    pub damping: f64,
    /// tr Q over the number of readings.
    pub residual_share: f64,
    /// Whether the noise was found to be at its least.
    pub is_at_floor: bool,
    /// Whether the steps went so far past the damped solution that the undamped one is no start for it.
    pub has_overshot: bool,
    /// The undamped solutions for the data and for each probe, as far as the steps went.
    pub undamped: Vec<Vec<Complex>>,
}

/// ‖Q b‖² and bᴴ Q b, over ‖b‖². With the bidiagonal B in place of A, Q b solves a tridiagonal
/// system, which is eliminated from its end so that no term is negative.
fn quadrature(bidiagonal: &[[f64; 2]], damping: f64) -> [f64; 2] {
    let (square, mut pivot, mut tail) = (damping * damping, damping * damping, 1.0);
    for [alpha, beta] in bidiagonal.iter().rev() {
        let ratio = alpha / (pivot + beta * beta);
        (pivot, tail) = (square + alpha * ratio * pivot, 1.0 + (ratio * beta).powi(2) * tail);
    }
    [(square / pivot).powi(2) * tail, square / pivot]
}

/// One damping, with its score and the noise that it implies.
struct Trial {
    damping: f64,
    residual_share: f64,
    noise: f64,
    score: f64,
    /// The logarithm of the marginal likelihood, for each reading.
    evidence: f64,
}

/// The dampings down to the one of greatest marginal likelihood. GCV alone sometimes fits noise.
///
/// That likelihood is det Q / (bᴴ Q b)ᴺ, and ln det Q falls by N − tr Q for each unit of ln μ².
fn trials(runs: &[Lsqr<'_>], power: f64, least_noise: f64) -> Vec<Trial> {
    let (scale, step) = (runs[0].bidiagonal.first().map_or(1.0, |first| first[0]), 0.1 * LN_10);
    let (mut trials, mut log_determinant) = (Vec::<Trial>::new(), 0.0);
    for damping in (0..=DAMPINGS).map(|number| scale * (-0.5 * step * f64::from(number)).exp()) {
        let traces = runs[1..].iter().map(|probe| quadrature(&probe.bidiagonal, damping)[1]);
        let residual_share = traces.sum::<f64>() / (runs.len() - 1) as f64;
        let before = trials.last().map_or(residual_share, |last| last.residual_share);
        log_determinant -= step * (1.0 - (before + residual_share) / 2.0);
        let [square, cost] = quadrature(&runs[0].bidiagonal, damping).map(|own| own * power);
        let (noise, evidence) = (square / residual_share, log_determinant - cost.ln());
        let score = noise.max(least_noise) / residual_share;
        trials.push(Trial { damping, residual_share, noise, score, evidence });
    }
    trials.truncate(1 + index_of_largest(trials.iter().map(|trial| trial.evidence)));
    trials
}

/// `sides` are the weighed data, and then the probes. `observe` is told the residual of each step.
pub(super) fn cross_validate(
    system: &System,
    sides: &[Vec<Complex>],
    limits: &Limits,
    observe: &mut dyn FnMut(f64),
) -> Result<Regularisation> {
    let start = |side: &Vec<Complex>| {
        Ok(Lsqr::start(system, side)?.reorthogonalised(system.is_complex_linear()))
    };
    let mut runs: Vec<Lsqr<'_>> = sides.par_iter().map(start).collect::<Result<_>>()?;
    let (size, mut scores) = (norm(&sides[0]), Vec::new());
    let best = |runs: &[Lsqr<'_>]| {
        let mut trials = trials(runs, size * size, limits.least_noise);
        let is_at_floor = trials[trials.len() - 1].noise <= limits.least_noise;
        (trials.swap_remove(index_of_largest(trials.iter().map(|trial| -trial.score))), is_at_floor)
    };
    let mut left = size;
    for steps in 1..=limits.steps {
        let residuals: Vec<_> = runs.par_iter_mut().with_max_len(1).map(Lsqr::step).collect();
        let Some(residual) = residuals[0] else { break };
        left = residual * size;
        observe(left);
        let (Trial { score, residual_share, .. }, _) = best(&runs);
        scores.push(score);
        // With few readings to spare, what is left to gain is a large part of the error.
        let spare = (2.0 * residual_share).powi(2).min(steps as f64 / limits.patience);
        let least_gain = limits.least_gain * spare.clamp(0.25, 1.0);
        // Single steps gain unevenly, so the last quarter of them are judged together.
        let window = (steps / 4).max(3);
        let gain = |earlier: usize| (scores[earlier] / scores[steps - 1]).ln() / window as f64;
        if steps.checked_sub(window + 1).is_some_and(|earlier| gain(earlier) < least_gain) {
            break;
        }
    }
    let (best, is_at_floor) = best(&runs);
    Ok(Regularisation {
        damping: best.damping,
        residual_share: best.residual_share,
        is_at_floor,
        has_overshot: left * left < 0.7 * best.noise * best.residual_share,
        undamped: runs.into_iter().map(|run| run.sources).collect(),
    })
}
