//! The steps of LSQR (Paige and Saunders), for whatever rule stops them.

use super::checked_norm;
use crate::numeric::{ZERO, add_scaled, dot, normalise};
use crate::operator::Operator;
use crate::{Complex, Result};

/// The most values kept of earlier directions. Orthogonalising against them saves the steps that
/// rounding would make LSQR repeat, while it costs less than the operator.
const KEPT_VALUES: usize = 1 << 19;

/// Golub-Kahan bidiagonalisation, with the rotations that solve its least-squares problem.
pub(crate) struct Lsqr<'a> {
    operator: &'a dyn Operator,
    size: f64,
    u: Vec<Complex>,
    v: Vec<Complex>,
    earlier: Vec<Vec<Complex>>,
    direction: Vec<Complex>,
    pub sources: Vec<Complex>,
    alpha: f64,
    /// The norm below which a new direction is rounding.
    negligible: f64,
    pivot: f64,
    residual: f64,
    /// The most values in `earlier`.
    kept: usize,
    damping: f64,
    /// The square of what the rotations have moved into the rows of the damping.
    set_aside: f64,
}

impl<'a> Lsqr<'a> {
    pub fn start(operator: &'a dyn Operator, data: &[Complex]) -> Result<Self> {
        let size = checked_norm(operator, data)?;
        let u: Vec<Complex> = data.iter().map(|value| value / size).collect();
        let mut v = operator.adjoint(&u);
        let alpha = normalise(&mut v);
        let (direction, sources, negligible) = (v.clone(), vec![ZERO; v.len()], 1e-13 * alpha);
        Ok(Self {
            operator,
            size,
            u,
            v,
            earlier: Vec::new(),
            direction,
            sources,
            alpha,
            negligible,
            pivot: alpha,
            residual: size,
            kept: KEPT_VALUES,
            damping: 0.0,
            set_aside: 0.0,
        })
    }

    /// Minimises ‖T f − E‖² + `damping`² ‖f‖² instead. That takes too few steps to repeat any.
    pub fn damped(self, damping: f64) -> Self {
        Self { damping, kept: 0, ..self }
    }

    /// Takes a step and returns the root of what is minimised over ‖E‖, unless no direction is left.
    pub fn step(&mut self) -> Option<f64> {
        if self.alpha <= self.negligible {
            return None;
        }
        let mut u = self.operator.apply(&self.v);
        add_scaled(&mut u, -self.alpha, &self.u);
        let beta = normalise(&mut u);
        let mut v = self.operator.adjoint(&u);
        add_scaled(&mut v, -beta, &self.v);
        if (self.earlier.len() + 1) * v.len() <= self.kept {
            self.earlier.push(std::mem::take(&mut self.v));
            for earlier in &self.earlier {
                let overlap = dot(earlier, &v);
                add_scaled(&mut v, -overlap, earlier);
            }
        }
        self.alpha = if beta > self.negligible { normalise(&mut v) } else { 0.0 };

        let damped = self.pivot.hypot(self.damping).copysign(self.pivot);
        if self.damping > 0.0 {
            self.set_aside += (self.residual * self.damping / damped).powi(2);
            (self.residual, self.pivot) = (self.residual * self.pivot / damped, damped);
        }
        let rho = self.pivot.hypot(beta);
        let (cos, sin) = (self.pivot / rho, beta / rho);
        let (advance, carry) = (cos * self.residual / rho, sin * self.alpha / rho);
        for ((source, direction), v) in self.sources.iter_mut().zip(&mut self.direction).zip(&v) {
            *source += *direction * advance;
            *direction = v - *direction * carry;
        }
        (self.u, self.v, self.pivot) = (u, v, -cos * self.alpha);
        self.residual *= sin;
        Some(self.residual.hypot(self.set_aside.sqrt()) / self.size)
    }
}
