//! The curvature of a misfit without phase, factored.
//!
//! Such readings hold some changes of the currents a thousand times more loosely than others. Iterations
//! alone would stop before they reach those, which are the ones that make the error.

use std::sync::Arc;

use faer::Mat;

use super::system::System;
use crate::Complex;
use crate::inverse::phaseless::FEW_UNKNOWNS;
use crate::numeric::dense::{RealCholesky, real_gram};
use crate::numeric::{relative_error, select};
use crate::operator::Operator;

/// Unless they are few: the most unknowns that are factored, and the most entries of their columns.
const MOST: [usize; 2] = [1400, 12_000_000];
/// Of many readings, this many for each unknown tell the curvature well enough for a few steps to mend it.
const READINGS: usize = 4;
/// They must hold this share of the prior.
const HELD: f64 = 0.9;
/// With more entries in its columns, AᵀA is used again until the field has moved this far.
const COSTLY: usize = 2_000_000;
const NEARLY: f64 = 0.05;

/// AᵀA plus the squared damping: whole among the unknowns that the prior favours, and diagonal for the rest.
pub(super) struct Curvature {
    bright: Vec<usize>,
    factor: RealCholesky,
    diagonal: Vec<f64>,
    /// The steps of conjugate gradients that a solve needs with it.
    pub steps: usize,
    /// Kept if it was costly.
    normal: Option<Arc<Normal>>,
}

/// AᵀA among some unknowns, and what it was formed under.
struct Normal {
    bright: Vec<usize>,
    lower: Mat<f64>,
    prior: Vec<f64>,
    field: Vec<Complex>,
    /// The norm of the weighed field.
    level: f64,
    is_thinned: bool,
}

fn held(prior: &[f64], bright: &[usize]) -> Option<f64> {
    Some(select(prior, bright).iter().sum())
        .filter(|&held| held >= HELD * prior.iter().sum::<f64>())
}

impl Normal {
    fn new(system: &System, prior: &[f64], field: &[Complex]) -> Option<Self> {
        let mut bright: Vec<usize> = (0..prior.len()).collect();
        bright.sort_by(|&a, &b| prior[b].total_cmp(&prior[a]));
        if prior.len() > FEW_UNKNOWNS {
            bright.truncate(MOST[0].min(MOST[1] / system.rows()));
        }
        held(prior, &bright)?;
        let count =
            Some((READINGS * bright.len()).max(3000)).filter(|count| 2 * system.rows() > 3 * count);
        Some(Self {
            lower: real_gram(system.jacobian(&bright, count)?.as_ref()),
            is_thinned: count.is_some(),
            bright,
            prior: prior.to_vec(),
            field: field.to_vec(),
            level: system.level(field),
        })
    }
}

impl Curvature {
    /// There is none if the problem is too large, or has a scan whose phase holds the field. An `earlier` one
    /// of nearly this field is rescaled, which is good enough to guide a descent.
    pub fn of(
        system: &System,
        prior: &[f64],
        field: &[Complex],
        earlier: Option<Self>,
    ) -> Option<Self> {
        let serves = |own: &Arc<Normal>| {
            relative_error(&own.field, field) < NEARLY && held(prior, &own.bright).is_some()
        };
        let kept = earlier.and_then(|earlier| earlier.normal).filter(serves);
        let is_new = kept.is_none();
        let normal = kept.or_else(|| Normal::new(system, prior, field).map(Arc::new))?;
        let (bright, level) = (normal.bright.clone(), system.level(field) / normal.level);
        let scales = Vec::from_iter(bright.iter().flat_map(|&n| {
            [if is_new { 1.0 } else { level * (prior[n] / normal.prior[n]).sqrt() }; 2]
        }));
        let mut lower = Mat::from_fn(scales.len(), scales.len(), |i, j| {
            normal.lower[(i, j)] * scales[i] * scales[j]
        });
        let (trace, square) = (lower.diagonal().column_vector().sum(), system.damping.powi(2));
        (0..lower.nrows()).for_each(|i| lower[(i, i)] += square.max(1e-14 * trace));
        let held = held(prior, &bright)?;
        let diagonal =
            prior.iter().map(|variance| square + variance * trace / (2.0 * held)).collect();
        let steps = match (is_new && !normal.is_thinned, bright.len() == prior.len()) {
            (true, true) => 1,
            (true, false) => 8,
            (false, _) => 20,
        };
        let normal = (system.rows() * bright.len() > COSTLY).then_some(normal);
        Some(Self { bright, factor: RealCholesky::new(lower)?, diagonal, steps, normal })
    }

    /// The step that a gradient asks for.
    pub fn solve(&self, gradient: &[Complex]) -> Vec<Complex> {
        let mut step: Vec<Complex> =
            gradient.iter().zip(&self.diagonal).map(|(slope, curve)| slope / curve).collect();
        let solved = self.factor.solve_pairs(&select(gradient, &self.bright));
        self.bright.iter().zip(solved).for_each(|(&unknown, value)| step[unknown] = value);
        step
    }
}
