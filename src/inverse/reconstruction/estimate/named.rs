//! The least-squares methods that are chosen by name.

use super::found::Estimate;
use super::gains;
use crate::convergence::{Solution, StopReason};
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::with_phase::{self, Factorisation, lsqr_to_noise, project};
use crate::numeric::norm;
use crate::operator::{Operator, Weighted};
use crate::warning::WarningCode;
use crate::{Complex, Result};

pub(super) fn solve(problem: &Problem, settings: &Settings) -> Result<Estimate> {
    let method = settings.method;
    let operator = problem.weighted()?;
    if matches!(method, Method::Cholesky | Method::Qr | Method::Svd) {
        crate::numeric::dense::check_size(operator.rows(), operator.columns())?;
    }
    let (gains, mut solution) = align_and_solve(problem, settings, &operator)?;

    // The thesis's methods have no rule of their own for the noise, and take the one just found.
    let data = operator.weigh(&problem.aligned(&gains));
    let noise = solution.history.last();
    let rule = settings.rule.clone().noise(settings.rule.noise.unwrap_or(noise).max(1.02 * noise));
    let share = (problem.grid.freedom / data.len() as f64).min(0.5);
    let damping =
        noise * norm(&data) / norm(&solution.coefficients) * (share / (1.0 - share)).sqrt();
    let other = match method {
        Method::Cholesky => project(&operator, &data, Factorisation::Cholesky, damping)?,
        Method::Qr => project(&operator, &data, Factorisation::Qr, damping)?,
        Method::Svd => project(&operator, &data, Factorisation::Svd, damping)?,
        Method::SteepestDescent => with_phase::steepest_descent(&operator, &data, &rule)?,
        Method::ConjugateGradient => with_phase::conjugate_gradient(&operator, &data, &rule)?,
        Method::Relaxed => with_phase::relaxed_iteration(&operator, &data, 1.0, &rule)?,
        _ => return Ok(Estimate::new(solution, gains, method)),
    };
    solution.warnings.retain(|warning| warning.code == WarningCode::ScanOffset);
    solution = Solution { warnings: [solution.warnings, other.warnings].concat(), ..other };
    if solution.stop_reason == StopReason::NoiseLevel && settings.rule.noise.is_none() {
        solution.stop_reason = StopReason::EstimatedNoise;
    }
    Ok(Estimate::new(solution, gains, method))
}

/// The gain of each scan, and LSQR's solution with those taken out.
fn align_and_solve(
    problem: &Problem,
    settings: &Settings,
    operator: &Weighted<'_>,
) -> Result<(Vec<Complex>, Solution)> {
    let mut rule = settings.rule.clone();
    rule.keep_currents = problem.grid.surface.is_flat();
    let solve = |gains: Vec<Complex>| -> Result<_> {
        let data = operator.weigh(&problem.aligned(&gains));
        Ok((gains, lsqr_to_noise(operator, &data, problem.grid.freedom, &rule)?))
    };
    let fitted = gains::fit(problem, operator, &rule)?;
    let whole: Vec<Complex> = fitted.iter().map(|gain| gain.unwrap_or(Complex::ONE)).collect();
    // Levels are taken as measured, unless freeing them gains a decibel of fit.
    let mut best = solve(whole.iter().map(|gain| gain / gain.norm()).collect())?;
    if whole.iter().any(|gain| (gain.norm() - 1.0).abs() > 0.3 * best.1.history.last()) {
        let freed = solve(whole)?;
        if freed.1.history.last() < 0.89 * best.1.history.last() {
            best = freed;
        }
    }
    best.1.warnings.extend(gains::notes(
        problem,
        &Vec::from_iter(fitted.iter().map(Option::is_some)),
        &best.0,
    ));
    Ok(best)
}
