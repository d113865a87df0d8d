//! The last steps of a recovery, with each reading weighed by its noise.

use faer::MatRef;

use super::stage::{Candidate, Stage};
use crate::convergence::{StopReason, StopRule};
use crate::inverse::phaseless::Magnitudes;
use crate::inverse::phaseless::gauss_newton::{Curvature, Marquardt, normal_matrix};
use crate::inverse::phaseless::misfit::{Evaluation, Misfit};
use crate::numeric::dense::RealCholesky;
use crate::numeric::{ZERO, norm};
use crate::operator::Dense;
use crate::{Complex, Result};

pub(super) struct Finished {
    pub candidate: Candidate,
    pub at: Evaluation,
    pub reason: StopReason,
    /// The error of the field that the noise should cause, relative to the field.
    pub spread: Option<f64>,
}

impl Stage<'_> {
    /// Gauss-Newton steps, which are few if they must be solved without a matrix.
    pub fn finish(
        &self,
        data: &Magnitudes,
        mut candidate: Candidate,
        rule: &StopRule,
    ) -> Result<Finished> {
        let (mut misfit, _) = self.misfit(data, &candidate, rule);
        candidate.fit.sources.resize(misfit.penalties.len(), ZERO);
        let basis;
        let curvature = match self {
            Self::Factored { modes, .. } => {
                basis = Dense::of(&modes.first(misfit.penalties.len()))?;
                Curvature { operator: &basis, matrix: Some(basis.0.as_ref()) }
            }
            Self::Free { operator, .. } => Curvature { operator, matrix: None },
        };
        let mut descent = Marquardt::new(curvature, candidate.fit.sources.clone());
        misfit.reweigh(&misfit.evaluate(&[], &descent.fit.field));
        let last = candidate.steps + if curvature.matrix.is_some() { 40 } else { 5 };
        let reason = loop {
            if candidate.steps >= rule.max_iterations {
                let (limit, enough) = (StopReason::IterationLimit, StopReason::Scheduled);
                break if candidate.is_falling { limit } else { enough };
            } else if candidate.steps == last {
                break StopReason::Scheduled;
            }
            let Some((at, gain)) = descent.amplitude_step(&misfit) else {
                break StopReason::Converged;
            };
            candidate.history.push(at.residual);
            candidate.steps += 1;
            if gain < 1e-5 {
                break StopReason::Converged;
            }
        };
        let at = misfit.evaluate(&[], &descent.fit.field);
        let spread = curvature.matrix.and_then(|matrix| spread(matrix, &descent, &misfit, &at));
        (candidate.fit, candidate.residual) = (descent.fit, at.residual);
        Ok(Finished { candidate, at, reason, spread })
    }
}

fn spread(
    modes: MatRef<'_, Complex>,
    descent: &Marquardt<'_>,
    misfit: &Misfit<'_>,
    at: &Evaluation,
) -> Option<f64> {
    let mut normal = normal_matrix(modes, &descent.amplitude_slopes(misfit, at));
    // The global phase is free and does not count, so it is pinned.
    let size = norm(&descent.fit.sources);
    let turn: Vec<f64> = descent
        .fit
        .sources
        .iter()
        .flat_map(|amount| [-amount.im / size, amount.re / size])
        .collect();
    for i in 0..turn.len() {
        normal[(i, i)] += misfit.penalties[i / 2];
        (0..=i).for_each(|j| normal[(i, j)] += turn[i] * turn[j]);
    }
    let readings = at.errors.len() as f64;
    let variance = at.cost / (readings - turn.len() as f64).max(readings / 4.0);
    Some(
        (variance * RealCholesky::new(normal)?.inverse().diagonal().column_vector().sum()).sqrt()
            / size,
    )
}
