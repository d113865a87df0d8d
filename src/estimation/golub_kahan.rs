//! The steps of LSQR (Paige and Saunders), for whatever rule stops them.

use crate::error::ensure;
use crate::numeric::{ZERO, add_scaled, dot, norm, normalise};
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
    /// The α and the β below it, of each step.
    pub bidiagonal: Vec<[f64; 2]>,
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
            bidiagonal: Vec::new(),
        })
    }

    /// Whether to orthogonalise against earlier directions, which needs an operator that is linear in
    /// complex factors.
    pub fn reorthogonalised(self, is_wanted: bool) -> Self {
        Self { kept: if is_wanted { KEPT_VALUES } else { 0 }, ..self }
    }

    /// Takes a step and returns the residual over ‖E‖, unless no direction is left.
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
        self.bidiagonal.push([self.alpha, beta]);
        self.alpha = if beta > self.negligible { normalise(&mut v) } else { 0.0 };

        let rho = self.pivot.hypot(beta);
        let (cos, sin) = (self.pivot / rho, beta / rho);
        let (advance, carry) = (cos * self.residual / rho, sin * self.alpha / rho);
        for ((source, direction), v) in self.sources.iter_mut().zip(&mut self.direction).zip(&v) {
            *source += *direction * advance;
            *direction = v - *direction * carry;
        }
        (self.u, self.v, self.pivot) = (u, v, -cos * self.alpha);
        self.residual *= sin;
        Some(self.residual.abs() / self.size)
    }
}

/// The norm of data that fit the operator and are neither zero nor infinite.
pub(crate) fn checked_norm(operator: &dyn Operator, data: &[Complex]) -> Result<f64> {
    ensure!(
        data.len() == operator.rows(),
        "the operator has {} rows but there are {} values",
        operator.rows(),
        data.len()
    );
    let size = norm(data);
    ensure!(size.is_finite(), "the data must be finite");
    ensure!(size > 0.0, "the data are all zeros");
    Ok(size)
}
