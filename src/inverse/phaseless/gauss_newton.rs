//! Gauss-Newton on amplitudes, weighted by the noise.

use faer::{Mat, MatRef};

use super::Magnitudes;
use super::misfit::{Evaluation, Misfit};
use super::modes::Modes;
use super::space::{Fit, is_small};
use crate::convergence::{Solution, StopReason, StopRule};
use crate::numeric::dense::{self, RealCholesky};
use crate::numeric::{ZERO, add_scaled, dot, scaled};
use crate::operator::{Dense, Operator};
use crate::{Complex, Result};

/// Minimises the error of the amplitudes from `start` by damped Gauss-Newton steps. Each reading is
/// weighed by its noise, whose constant and proportional parts are refitted along the way.
///
/// # Errors
///
/// `Error::Input` if the data or the start do not match the operator. `Error::Solve` if the
/// iteration diverges.
pub fn gauss_newton(
    operator: &dyn Operator,
    data: &Magnitudes,
    start: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    data.check(operator, Some(start))?;
    with_curvature(operator, start, |curvature, start| {
        let (mut misfit, mut monitor) = (Misfit::plain(data), rule.monitor());
        let mut descent = Marquardt::new(curvature, start);
        let reason = loop {
            let Some((at, gain)) = descent.amplitude_step(&misfit) else {
                break StopReason::Converged;
            };
            if let Some(reason) = monitor.record(at.residual) {
                break reason;
            }
            match gain < 1e-4 {
                true if misfit.weights.is_empty() => misfit.reweigh(&at),
                true => break StopReason::Converged,
                false => {}
            }
        };
        let first_gain = misfit.evaluate(&[], &descent.fit.field).factors[0];
        monitor.finish(scaled(&descent.fit.sources, first_gain.recip()), reason)
    })
}

/// Runs a Newton-like method in the operator's orthonormal modes if it is small enough to factor.
pub(super) fn with_curvature(
    operator: &dyn Operator,
    start: &[Complex],
    solve: impl FnOnce(Curvature<'_>, Vec<Complex>) -> Result<Solution>,
) -> Result<Solution> {
    if !is_small(operator.rows(), operator.columns()) {
        return solve(Curvature { operator, matrix: None }, start.to_vec());
    }
    let modes = Modes::new(operator, 1e-3)?;
    let basis = Dense::of(&modes.leading(0.0))?;
    let solution = solve(
        Curvature { operator: &basis, matrix: Some(basis.0.as_ref()) },
        basis.adjoint(&operator.apply(start)),
    )?;
    Ok(Solution { coefficients: modes.sources(operator, &solution.coefficients), ..solution })
}

/// An operator, and its entries if the normal equations are to be formed and factored.
#[derive(Clone, Copy)]
pub(super) struct Curvature<'a> {
    pub operator: &'a dyn Operator,
    pub matrix: Option<MatRef<'a, Complex>>,
}

/// JᵀJ for the [`dense::real_jacobian`].
pub(super) fn normal_matrix(matrix: MatRef<'_, Complex>, slopes: &[Complex]) -> Mat<f64> {
    dense::real_gram(dense::real_jacobian(matrix, slopes).as_ref())
}

/// Levenberg-Marquardt steps on any cost whose residuals depend on the field one row each.
pub(super) struct Marquardt<'a> {
    curvature: Curvature<'a>,
    pub fit: Fit,
    /// λ of §3.3.2.2b, which multiplies the mean curvature.
    damping: f64,
}

impl<'a> Marquardt<'a> {
    pub fn new(curvature: Curvature<'a>, sources: Vec<Complex>) -> Self {
        Self {
            fit: Fit { field: curvature.operator.apply(&sources), sources },
            curvature,
            damping: 1e-3,
        }
    }

    /// The slopes of the weighted amplitudes; zero under a bound, which does not pull.
    pub fn amplitude_slopes(&self, misfit: &Misfit<'_>, at: &Evaluation) -> Vec<Complex> {
        let slope = |(row, value): (usize, &Complex)| {
            if misfit.data.bounds[row] && at.errors[row] == 0.0 {
                ZERO
            } else {
                value * (misfit.weight(row).sqrt() / at.amplitudes[row])
            }
        };
        self.fit.field.iter().enumerate().map(slope).collect()
    }

    /// One step on a [`Misfit`]; returns where it ends and the fraction of the cost that it removed.
    pub fn amplitude_step(&mut self, misfit: &Misfit<'_>) -> Option<(Evaluation, f64)> {
        let at = misfit.evaluate(&self.fit.sources, &self.fit.field);
        let mut gradient = self.curvature.operator.adjoint(&misfit.pull(&at, &self.fit.field));
        misfit.add_prior(&mut gradient, &self.fit.sources);
        let slopes = self.amplitude_slopes(misfit, &at);
        let there = self.step(&slopes, &gradient, &misfit.penalties, |fit| {
            Some(misfit.evaluate(&fit.sources, &fit.field)).filter(|there| there.cost < at.cost)
        })?;
        let gain = 1.0 - there.cost / at.cost;
        Some((there, gain))
    }

    /// Raises the damping tenfold until `accept` takes the step, and then lowers it tenfold.
    pub fn step<T>(
        &mut self,
        slopes: &[Complex],
        half_gradient: &[Complex],
        penalties: &[f64],
        accept: impl Fn(&Fit) -> Option<T>,
    ) -> Option<T> {
        let operator = self.curvature.operator;
        let normal = self.curvature.matrix.map(|matrix| normal_matrix(matrix, slopes));
        let curve = |x: &[Complex]| {
            operator.adjoint(
                &operator
                    .apply(x)
                    .iter()
                    .zip(slopes)
                    .map(|(value, slope)| slope * (slope.conj() * value).re)
                    .collect::<Vec<_>>(),
            )
        };
        let typical = match &normal {
            Some(normal) => normal.diagonal().column_vector().sum() / normal.nrows() as f64,
            None => {
                dot(half_gradient, &curve(half_gradient)).re / dot(half_gradient, half_gradient).re
            }
        };
        while self.damping < 1e8 && typical > 0.0 {
            let shift = |n: usize| self.damping * typical + penalties.get(n).unwrap_or(&0.0);
            let change = match &normal {
                Some(normal) => solve_shifted(normal.clone(), shift, half_gradient),
                None => Some(solve_iteratively(curve, shift, half_gradient)),
            };
            if let Some(change) = change {
                let mut moved = self.fit.clone();
                add_scaled(&mut moved.field, -1.0, &operator.apply(&change));
                add_scaled(&mut moved.sources, -1.0, &change);
                if let Some(outcome) = accept(&moved) {
                    (self.fit, self.damping) = (moved, (self.damping / 10.0).max(1e-10));
                    return Some(outcome);
                }
            }
            self.damping *= 10.0;
        }
        None
    }
}

fn solve_shifted(
    mut normal: Mat<f64>,
    shift: impl Fn(usize) -> f64,
    right: &[Complex],
) -> Option<Vec<Complex>> {
    (0..normal.nrows()).for_each(|i| normal[(i, i)] += shift(i / 2));
    Some(RealCholesky::new(normal)?.solve_pairs(right))
}

/// Conjugate gradients on a map that is linear over the reals, to a hundredth of the residual.
fn solve_iteratively(
    curve: impl Fn(&[Complex]) -> Vec<Complex>,
    shift: impl Fn(usize) -> f64,
    right: &[Complex],
) -> Vec<Complex> {
    let (mut solution, mut residual, mut direction) =
        (vec![ZERO; right.len()], right.to_vec(), right.to_vec());
    let mut square = dot(right, right).re;
    let enough = 1e-4 * square;
    for _ in 0..30 {
        let image: Vec<Complex> = curve(&direction)
            .iter()
            .zip(&direction)
            .enumerate()
            .map(|(n, (curved, x))| curved + x * shift(n))
            .collect();
        let step = square / dot(&direction, &image).re;
        add_scaled(&mut solution, step, &direction);
        add_scaled(&mut residual, -step, &image);
        let previous = std::mem::replace(&mut square, dot(&residual, &residual).re);
        if square <= enough {
            break;
        }
        direction =
            residual.iter().zip(&direction).map(|(r, d)| r + d * (square / previous)).collect();
    }
    solution
}
