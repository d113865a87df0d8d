//! Reflections and descents under one prior, with the operator factored or not.

use huygens_kernels::starts::Iteration;
use rayon::prelude::*;

use super::recovery::Recovery;
use crate::Complex;
use crate::convergence::StopRule;
use crate::inverse::phaseless::amplitude_flow::flow;
use crate::inverse::phaseless::misfit::{Evaluation, Misfit};
use crate::inverse::phaseless::modes::{Leading, Modes, RESOLVED};
use crate::inverse::phaseless::raar::reflect;
use crate::inverse::phaseless::space::{Fit, Space};
use crate::inverse::phaseless::{Magnitudes, batch};
use crate::numeric::{ZERO, norm};
use crate::operator::{Operator, Scaled, spectral_norm};

/// A field that fits the magnitudes more or less well.
#[derive(Clone)]
pub(super) struct Candidate {
    /// In the stage's own coordinates.
    pub fit: Fit,
    pub residual: f64,
    /// Whether it owes nothing to the other candidates.
    pub is_independent: bool,
    /// The damping of its last descent, over the largest singular value.
    pub damping: f64,
    /// The steps of its descents, and the residual after each descent.
    pub steps: usize,
    pub history: Vec<f64>,
    /// Whether its last descent still took over 1 % off the residual.
    pub is_falling: bool,
}

impl Candidate {
    pub fn new(data: &Magnitudes, fit: Fit, is_independent: bool) -> Self {
        let residual = Misfit::plain(data).evaluate(&[], &fit.field).residual;
        Self {
            residual,
            fit,
            is_independent,
            damping: 0.0,
            steps: 0,
            history: Vec::new(),
            is_falling: true,
        }
    }
}

/// The operator under a prior. Factored, its unknowns are the amounts of orthonormal modes;
/// otherwise they are the sources over the prior, scaled to give the operator unit norm.
pub(super) enum Stage<'a> {
    Factored { operator: &'a dyn Operator, modes: Modes },
    Free { operator: Scaled<'a>, freedom: f64 },
}

fn fits(basis: &Leading<'_>, amounts: Vec<Vec<Complex>>) -> Vec<Fit> {
    amounts.into_par_iter().map(|sources| Fit { field: basis.apply(&sources), sources }).collect()
}

impl<'a> Stage<'a> {
    pub fn free(operator: &'a dyn Operator, prior: Option<&[f64]>) -> Self {
        // Levelling the bright part keeps the operator well conditioned there.
        let weights: Vec<f64> = (0..operator.columns())
            .map(|n| prior.map_or(1.0, |prior| (5.0 * prior[n]).min(1.0)))
            .collect();
        let mut scaled =
            Scaled { operator, factors: weights.iter().map(|&weight| weight.into()).collect() };
        let size = spectral_norm(&scaled);
        scaled.factors.iter_mut().for_each(|factor| *factor /= size);
        Self::Free {
            operator: scaled,
            freedom: 0.5 * weights.iter().map(|weight| weight * weight).sum::<f64>(),
        }
    }

    pub fn sources(&self, candidate: &Candidate) -> Vec<Complex> {
        match self {
            Self::Factored { operator, modes } => modes.sources(*operator, &candidate.fit.sources),
            Self::Free { operator, .. } => operator.unscale(&candidate.fit.sources),
        }
    }

    /// The nearest field down to singular values of `cutoff`.
    pub fn project(&self, field: &[Complex], cutoff: f64) -> Fit {
        match self {
            Self::Factored { modes, .. } => {
                let basis = modes.leading(cutoff);
                let sources = basis.adjoint(field);
                Fit { field: basis.apply(&sources), sources }
            }
            Self::Free { operator, .. } => {
                Space::Free { operator, damping: 0.5 * cutoff }.fit(field, None)
            }
        }
    }

    /// RAAR from each starting field, among the fields down to singular values of `cutoff`.
    pub fn reflect(
        &self,
        Recovery { data, rule, .. }: &Recovery<'_>,
        starts: &[Vec<Complex>],
        cutoff: f64,
        betas: &[f64],
    ) -> Vec<Fit> {
        match self {
            Self::Factored { modes, .. } => {
                rule.spend(2 * betas.len() * starts.len());
                let basis = modes.leading(cutoff);
                let starts =
                    Vec::from_iter(starts.iter().map(|own| basis.adjoint(&data.impose(own))));
                fits(
                    &basis,
                    batch::run(&basis, (data, 0.0), Iteration::Reflections(betas), &starts),
                )
            }
            Self::Free { operator, .. } => {
                let space = Space::Free { operator, damping: 0.5 * cutoff };
                let each = starts.par_iter().with_max_len(1);
                each.map(|start| reflect(&space, data, start, betas, drop)).collect()
            }
        }
    }

    /// Up to `steps` steps down a misfit, from each candidate.
    pub fn descend(
        &self,
        misfit: &Misfit<'_>,
        candidates: &mut [Candidate],
        steps: usize,
        rule: &StopRule,
    ) {
        let start = |candidate: &Candidate| {
            let mut start = candidate.fit.sources.clone();
            start.resize(misfit.penalties.len(), ZERO);
            start
        };
        let starts = Vec::from_iter(candidates.iter().map(start));
        let ends: Vec<Fit> = match self {
            Self::Factored { modes, .. } => {
                rule.spend(2 * steps * starts.len());
                let basis = modes.first(misfit.penalties.len());
                let penalties = Vec::from_iter(misfit.penalties.iter().map(|&own| own as f32));
                let descent = Iteration::Descent { penalties: &penalties, steps };
                fits(
                    &basis,
                    batch::run(&basis, (misfit.data, misfit.noise_power), descent, &starts),
                )
            }
            Self::Free { operator, .. } => {
                let descend = |start| flow(operator, misfit, start, None, settled(steps)).0;
                starts.into_par_iter().with_max_len(1).map(descend).collect()
            }
        };
        for (candidate, fit) in candidates.iter_mut().zip(ends) {
            let residual = misfit.evaluate(&[], &fit.field).residual;
            (candidate.is_falling, candidate.residual) =
                (residual < 0.99 * candidate.residual, residual);
            candidate.history.push(candidate.residual);
            (candidate.fit, candidate.steps) = (fit, candidate.steps + steps);
        }
    }

    /// The cost for the next steps from a candidate, and its damping: the noise over the spread of
    /// the sources, both as the candidate shows them.
    pub fn misfit<'d>(
        &self,
        data: &'d Magnitudes,
        candidate: &Candidate,
        rule: &StopRule,
    ) -> (Misfit<'d>, f64) {
        let (readings, unknowns) = (data.values.len() as f64, &candidate.fit.sources);
        let (freedom, energy) = match self {
            Self::Factored { modes, .. } => {
                let counted = |strength: &f64| {
                    strength * strength / (strength * strength + 2.0 * candidate.damping.powi(2))
                };
                let energies = unknowns
                    .iter()
                    .zip(&modes.strengths)
                    .map(|(amount, strength)| amount.norm_sqr() / (strength * strength));
                (modes.strengths.iter().take(unknowns.len()).map(counted).sum(), energies.sum())
            }
            Self::Free { freedom, .. } => (*freedom, norm(unknowns).powi(2)),
        };
        let freedom = 2.0 * freedom.min(readings / 3.0);
        let at = Misfit::plain(data).evaluate(&[], &candidate.fit.field);
        let found = (candidate.residual * data.norm()).powi(2) / (readings - freedom);
        let stated =
            rule.noise.map_or(0.0, |noise| (noise * data.norm()).powi(2) / (2.0 * readings));
        // Errors that go together, as reflections do, tell less than their number suggests.
        let smoothness = at.smoothness().min(0.8);
        let variance = (found * (1.0 + smoothness) / (1.0 - smoothness)).max(stated);
        let damping = (variance * freedom / energy).sqrt().clamp(10.0 * RESOLVED, 0.1);
        let penalties = match self {
            Self::Factored { modes, .. } => modes
                .strengths
                .iter()
                .take_while(|&&strength| strength >= damping / 3.0)
                .map(|strength| (damping / strength).powi(2))
                .collect(),
            Self::Free { .. } => vec![damping * damping; unknowns.len()],
        };
        (
            Misfit {
                penalties,
                noise_power: found * (1.0 - smoothness / 0.8),
                ..Misfit::plain(data)
            },
            damping,
        )
    }
}

/// Ends a descent after `steps`, or once ten of them remove less than 0.2 % of the cost.
fn settled(steps: usize) -> impl FnMut(&Evaluation) -> bool {
    let mut costs = Vec::new();
    move |at| {
        costs.push(at.cost);
        let earlier = costs.len().checked_sub(11).map(|earlier| costs[earlier]);
        costs.len() >= steps || earlier.is_some_and(|earlier| earlier - at.cost < 2e-3 * at.cost)
    }
}
