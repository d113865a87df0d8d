//! The thesis's iterations on the residual (§3.2.1.3).

use crate::convergence::{Solution, StopReason, StopRule, relax};
use crate::estimation::checked_norm;
use crate::numeric::{ZERO, add_scaled, difference, norm, scaled};
use crate::operator::{Operator, spectral_norm};
use crate::{Complex, Result};

/// Steepest descent (3-21), with the best step along each gradient.
///
/// # Errors
///
/// `Error::Input` if the data are not finite, or do not match the operator. `Error::Solve` if the
/// iteration diverges.
pub fn steepest_descent(
    operator: &dyn Operator,
    data: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    descend(operator, data, rule, false)
}

/// The conjugate gradient (3-24), (3-25).
///
/// # Errors
///
/// `Error::Input` if the data are not finite, or do not match the operator. `Error::Solve` if the
/// iteration diverges.
pub fn conjugate_gradient(
    operator: &dyn Operator,
    data: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    descend(operator, data, rule, true)
}

fn descend(
    operator: &dyn Operator,
    data: &[Complex],
    rule: &StopRule,
    conjugate: bool,
) -> Result<Solution> {
    let size = checked_norm(operator, data)?;
    let (mut sources, mut residual) = (vec![ZERO; operator.columns()], data.to_vec());
    let mut direction = operator.adjoint(&residual);
    let mut slope = norm(&direction);
    let (flat, mut monitor) = (1e-14 * slope, rule.monitor());
    while slope > flat {
        let image = operator.apply(&direction);
        let step = (slope / norm(&image)).powi(2);
        add_scaled(&mut sources, step, &direction);
        add_scaled(&mut residual, -step, &image);
        if let Some(reason) = monitor.record(norm(&residual) / size) {
            return monitor.finish(sources, reason);
        }
        let mut downhill = operator.adjoint(&residual);
        let previous = std::mem::replace(&mut slope, norm(&downhill));
        if conjugate {
            add_scaled(&mut downhill, (slope / previous).powi(2), &direction);
        }
        direction = downhill;
    }
    monitor.finish(sources, StopReason::Converged)
}

/// The relaxed iteration (3-27) on ℑ{f} = f + Tᴴ(E − T f)/‖T‖², whose fixed points are the
/// least-squares solutions. It converges for 0 < `relaxation` ≤ 1, and in fact up to 2.
///
/// # Errors
///
/// `Error::Input` if the data are not finite or do not match the operator, or the relaxation is not
/// positive. `Error::Solve` if the iteration diverges.
pub fn relaxed_iteration(
    operator: &dyn Operator,
    data: &[Complex],
    relaxation: f64,
    rule: &StopRule,
) -> Result<Solution> {
    let size = checked_norm(operator, data)?;
    let step = spectral_norm(operator).powi(-2);
    relax(vec![ZERO; operator.columns()], relaxation, rule, |sources| {
        let residual = difference(data, &operator.apply(sources));
        let mut mapped = scaled(&operator.adjoint(&residual), step);
        add_scaled(&mut mapped, 1.0, sources);
        (mapped, norm(&residual) / size)
    })
}
