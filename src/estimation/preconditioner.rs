//! The Gauss-Newton Hessian, factored.
//!
//! Readings without phase hold some changes of the unknowns a thousand times more loosely than others.
//! Plain iterations would stop before they reach those, which are the ones that make the error.

use std::sync::Arc;

use faer::Mat;

use super::objective::{Objective, Point};
use super::solver::Precondition;
use crate::Complex;
use crate::numeric::dense::RealCholesky;
use crate::numeric::thinning::thinned;
use crate::numeric::{norm, range, relative_error, scaled, select};
use crate::operator::row_norms;

/// The most unknowns that are factored: that takes about a second.
const MOST_UNKNOWNS: usize = 1400;
/// This many readings for each unknown tell the Hessian well enough for a few steps to mend it.
const READINGS_EACH: usize = 4;
/// The unknowns that are factored must hold this share of the prior.
const LEAST_SHARE: f64 = 0.9;
/// A Hessian serves until the field has moved by this share.
const STALE: f64 = 0.05;
/// Its factor serves a descent until the penalties μ²/p have changed by this ratio, which is the condition
/// number that it then leaves.
const MOST_CONDITION: f64 = 16.0;

/// About (AᵀA + μ²)⁻¹: whole among the unknowns that the prior favours, and diagonal for the rest.
pub(super) struct Preconditioner {
    factor: Arc<Factor>,
    /// What takes the whitened unknowns of the factor to the present ones.
    stretch: Vec<f64>,
    diagonal: Vec<f64>,
    hessian: Arc<Hessian>,
}

/// S H S + μ², factored, for a Hessian H and a diagonal S.
struct Factor {
    cholesky: RealCholesky,
    scales: Vec<f64>,
    square: f64,
}

/// AᵀA among some unknowns, and what it was formed under.
struct Hessian {
    columns: Vec<usize>,
    lower: Mat<f64>,
    variances: Vec<f64>,
    /// The weighed signal.
    signal: Vec<Complex>,
}

fn share(variances: &[f64], columns: &[usize]) -> f64 {
    select(variances, columns).iter().sum::<f64>() / variances.iter().sum::<f64>()
}

fn weighed(objective: &Objective<'_>, point: &Point) -> Vec<Complex> {
    point.signal.iter().zip(&objective.weights).map(|(signal, w)| signal * w.sqrt()).collect()
}

impl Hessian {
    fn new(objective: &Objective<'_>, point: &Point) -> Option<Self> {
        let variances = objective.prior.variances.clone();
        let mut columns = Vec::from_iter(0..variances.len());
        columns.sort_by(|&a, &b| variances[b].total_cmp(&variances[a]));
        // The bars of a few parameters need their whole Hessian in any case.
        columns.truncate(if objective.prior.has_free_scale { MOST_UNKNOWNS } else { usize::MAX });
        (share(&variances, &columns) >= LEAST_SHARE).then_some(())?;
        let (mut subset, count) = (objective.clone(), (READINGS_EACH * columns.len()).max(3000));
        if 2 * point.signal.len() > 3 * count {
            let mut norms = row_norms(objective.model.jacobian(&point.unknowns).as_ref());
            norms.iter_mut().zip(&subset.weights).for_each(|(norm, w)| *norm *= w.sqrt());
            let factors = thinned(&norms, count);
            subset.weights.iter_mut().zip(factors).for_each(|(w, factor)| *w *= factor * factor);
        }
        Some(Self {
            lower: subset.linearise(point).normal_matrix(&columns),
            signal: weighed(objective, point),
            columns,
            variances,
        })
    }
}

impl Preconditioner {
    /// There is none if the problem is too large. The Hessian of an `earlier` one is rescaled, if it
    /// is of nearly this field.
    pub fn new(objective: &Objective<'_>, point: &Point, earlier: Option<&Self>) -> Option<Self> {
        Self::within(1.0, objective, point, earlier)
    }

    /// The same for a descent, which can take a few more steps. The earlier factor itself may serve.
    pub fn rough(objective: &Objective<'_>, point: &Point, earlier: Option<&Self>) -> Option<Self> {
        // A few parameters are factored in no time, and their bars use this one.
        let condition = if objective.prior.has_free_scale { MOST_CONDITION } else { 1.0 };
        Self::within(condition, objective, point, earlier)
    }

    fn within(
        condition: f64,
        objective: &Objective<'_>,
        point: &Point,
        earlier: Option<&Self>,
    ) -> Option<Self> {
        let (variances, square) = (&objective.prior.variances, objective.damping.powi(2));
        let signal = weighed(objective, point);
        let serves = |own: &Arc<Hessian>| {
            relative_error(&scaled(&own.signal, norm(&signal) / norm(&own.signal)), &signal) < STALE
                && share(variances, &own.columns) >= LEAST_SHARE
        };
        let kept = earlier.map(|earlier| earlier.hessian.clone()).filter(serves);
        let hessian = kept.or_else(|| Hessian::new(objective, point).map(Arc::new))?;
        let level = (norm(&signal) / norm(&hessian.signal)).powi(2);
        let scale = |&n: &usize| (level * variances[n] / hessian.variances[n]).sqrt();
        let scales = Vec::from_iter(hessian.columns.iter().map(scale));
        let entry = |i: usize, j: usize| hessian.lower[(i, j)] * scales[i / 2] * scales[j / 2];
        let trace: f64 = (0..2 * scales.len()).map(|i| entry(i, i)).sum();
        let is_near = |own: &&Self| {
            let ratio =
                |(now, then): (&f64, &f64)| square / own.factor.square * (then / now).powi(2);
            let (least, most) = range(scales.iter().zip(&own.factor.scales).map(ratio));
            Arc::ptr_eq(&own.hessian, &hessian) && most.max(1.0) < condition * least.min(1.0)
        };
        let factor = match earlier.filter(is_near) {
            Some(earlier) => earlier.factor.clone(),
            None => {
                let mut lower = Mat::from_fn(2 * scales.len(), 2 * scales.len(), entry);
                (0..lower.nrows()).for_each(|i| lower[(i, i)] += square.max(1e-14 * trace));
                Arc::new(Factor {
                    cholesky: RealCholesky::new(lower)?,
                    scales: scales.clone(),
                    square,
                })
            }
        };
        let stretch = scales.iter().zip(&factor.scales).map(|(now, then)| then / now).collect();
        let each = trace / (2.0 * select(variances, &hessian.columns).iter().sum::<f64>());
        let diagonal = variances.iter().map(|variance| square + variance * each).collect();
        Some(Self { factor, stretch, diagonal, hessian })
    }
}

impl Precondition for Preconditioner {
    fn solve(&self, gradient: &[Complex]) -> Vec<Complex> {
        let columns = &self.hessian.columns;
        let mut step = Vec::from_iter(gradient.iter().zip(&self.diagonal).map(|(g, h)| g / h));
        let stretched = |values: Vec<Complex>| {
            Vec::from_iter(values.iter().zip(&self.stretch).map(|(value, by)| value * by))
        };
        let solved =
            stretched(self.factor.cholesky.solve_pairs(&stretched(select(gradient, columns))));
        columns.iter().zip(solved).for_each(|(&unknown, value)| step[unknown] = value);
        step
    }
}
