//! Errors that the answer may have, drawn from the posterior one cause at a time.

use super::drawn::Drawn;
use super::imperfections::{self, Counted};
use super::preconditioner::Preconditioner;
use super::sampler::{Sampler, Unseen};
use super::selection::Corrected;
use super::solver::LinearSolver;
use crate::operator::Operator;
use crate::range::Assumptions;
use crate::{Complex, Result};

/// The draws of a cause that makes the whole error. A deviation from n draws, each in two phases, is in
/// doubt by 1/(2√n).
const STEADY: usize = 16;
/// Noise with this share of the power of the range's errors gets one draw.
const SLIGHT: f64 = 0.01;

/// The errors of a fit's unknowns.
pub(crate) struct Posterior {
    pub errors: Vec<Drawn>,
    pub unseen: Vec<Unseen>,
    pub range: Counted,
    /// How many independent draws of the noise a problem of this size has.
    pub noise_draws: usize,
}

impl Posterior {
    /// `far` is the operator to the whole far field, unless the scans see all that the model radiates.
    /// With fixtures, some unknowns are no part of the answer.
    pub fn new(
        corrected: &Corrected<'_>,
        assumptions: &Assumptions,
        far: Option<&dyn Operator>,
        has_fixtures: bool,
        seed: u64,
    ) -> Result<Self> {
        let fit = corrected.fit();
        let system = fit.objective.linearise(&fit.point);
        let mut sampler = Sampler { fit, solver: fit.solver(&system), seed };
        // The Hessian of an earlier point would amplify the directions that cost nothing at this one.
        let fresh = fit
            .preconditioner
            .as_ref()
            .and_then(|_| Preconditioner::new(&fit.objective, &fit.point, None));
        sampler.solver.preconditioner = fresh.as_ref().map(|own| own as _);
        let draws = |usual: usize| fit.within_memory(usual);
        let (unseen, mut range) = imperfections::errors(corrected, assumptions, draws, seed)?;
        let mut assumed = sampler.separable(unseen);
        let mut shown = corrected.errors(|usual| fit.draws(usual), seed)?;

        // Each cause gets draws by its share of the error that the fit takes up.
        let power = |own: &Drawn| sampler.mean_power(&own.draws);
        let noise = (1.0 - fit.residual_share) * fit.noise_powers(&fit.noise).iter().sum::<f64>();
        let of_range: f64 = assumed.iter().map(power).sum();
        let total = noise + of_range + shown.iter().map(power).sum::<f64>();
        let needed = |power: f64| (draws(STEADY) as f64 * power / total).round() as usize;
        for own in &mut shown {
            let more = needed(power(own)).saturating_sub(own.draws.len());
            own.draws.extend(corrected.more_general(own.cause, more, seed));
        }
        let is_slight = fit.is_cross_validated() && noise < SLIGHT * of_range;
        let usual = fit.draws(if fit.observations().is_phaseless() { 8 } else { 4 });
        let counts = [if is_slight { 1 } else { usual }, needed(noise)];

        // Without phase, a fit to a range with those errors would be damped by them, however quiet this one is.
        let mut objective = fit.objective.clone();
        if fit.hides_errors() {
            objective.damping = objective.damping.max(fit.damping_for(of_range));
        }
        let firmer = fresh.as_ref().filter(|_| objective.damping > fit.objective.damping);
        let firmer = firmer.and_then(|own| Preconditioner::new(&objective, &fit.point, Some(own)));
        let preconditioner = firmer.as_ref().or(fresh.as_ref()).map(|own| own as _);
        let solver = LinearSolver { damping: objective.damping, preconditioner, ..sampler.solver };
        let damped = Sampler { solver, ..sampler };

        let ((mut errors, unseen), (expected, of_terms)) = rayon::join(
            || {
                rayon::join(
                    || sampler.noise(corrected.noise_left(), counts),
                    || far.map_or(Vec::new(), |far| sampler.unseen(far)),
                )
            },
            || {
                rayon::join(
                    || damped.respond_together(&mut assumed),
                    || sampler.respond_to(&mut shown),
                )
            },
        );
        range.grow(fit, &mut assumed, expected, of_terms);
        errors.append(&mut shown);
        errors.extend(sampler.disagreement(&errors));
        errors.append(&mut assumed);
        errors.extend(fit.hides_errors().then(|| sampler.loose_phase()));
        errors.extend(has_fixtures.then(|| sampler.unresolved()));
        Ok(Self { errors, unseen, range, noise_draws: usual })
    }

    /// What the range adds to the errors of a few parameters, whose noise [`Fit::information`] gives exactly.
    /// Each has a bar of its own, so there are more draws. Their misfit is taken for the model's, and not for
    /// that of a worse range.
    pub fn of_range(
        corrected: &Corrected<'_>,
        assumptions: &Assumptions,
        seed: u64,
    ) -> Result<Self> {
        let (fit, mut errors) = (corrected.fit(), corrected.errors(|usual| 6 * usual, seed)?);
        let (unseen, range) =
            imperfections::errors(corrected, assumptions, |usual| 2 * usual, seed)?;
        let system = fit.objective.linearise(&fit.point);
        let sampler = Sampler { fit, solver: fit.solver(&system), seed };
        errors.extend(sampler.separable(unseen));
        sampler.respond_to(&mut errors);
        Ok(Self { errors, unseen: Vec::new(), range, noise_draws: 0 })
    }

    /// Leaves out all but the first `count` unknowns.
    pub fn keep_first(&mut self, count: usize) {
        let errors = self.errors.iter_mut().flat_map(|drawn| &mut drawn.draws);
        let unseen = self.unseen.iter_mut().flat_map(|own| [&mut own.found, &mut own.missed]);
        errors.chain(unseen).for_each(|draw| draw.truncate(count));
    }

    /// Multiplies every error by a factor.
    pub fn scale(&mut self, factor: Complex) {
        self.errors.iter_mut().for_each(|drawn| drawn.scale(factor));
    }
}
