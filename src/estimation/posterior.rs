//! Errors that the answer may have, drawn from the posterior one cause at a time.
//!
//! A draw is an error of the readings or a sample of the prior, and one solve like the fit's.

use rayon::prelude::*;

use super::drawn::{Drawn, Origin};
use super::observations::ScanRows;

use super::fit::Fit;
use super::noise::{NoiseModel, Probe};
use super::preconditioner::Preconditioner;
use super::selection::Corrected;
use super::solver::{Iterate, LinearSolver, Tolerance};
use super::system::System;
use crate::numeric::random::{self, Rng};
use crate::numeric::{add_scaled, difference, fit_constant, norm, scaled};
use crate::operator::Operator;
use crate::range::{Cause, Tolerances};
use crate::{Complex, Result};

/// An error bar needs few digits, so a draw of the range's errors ends with this share of its power to spare.
const SPARE: f64 = 1e-2;

/// Unknowns from the prior, at any scale, split by what the scans would tell of them.
pub(crate) struct Unseen {
    pub found: Vec<Complex>,
    pub missed: Vec<Complex>,
}

/// The errors of a fit's unknowns.
pub(crate) struct Posterior {
    pub errors: Vec<Drawn>,
    pub unseen: Vec<Unseen>,
}

impl Posterior {
    /// `far` is the operator to the whole far field, unless the scans see all that the model radiates.
    pub fn new(
        corrected: &Corrected<'_>,
        tolerances: &Tolerances,
        far: Option<&dyn Operator>,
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
        let mut range = corrected.errors(tolerances, |usual| fit.draws(usual), seed)?;
        let ((mut errors, unseen), ()) = rayon::join(
            || {
                rayon::join(
                    || sampler.noise(corrected.noise_left()),
                    || far.map_or(Vec::new(), |far| sampler.unseen(far)),
                )
            },
            || sampler.respond_to(&mut range),
        );
        errors.append(&mut range);
        errors.extend(sampler.disagreement(&errors));
        errors.extend(fit.hides_errors().then(|| sampler.loose_phase()));
        Ok(Self { errors, unseen })
    }

    /// What the range adds to the errors of a few parameters, whose noise [`Fit::information`] gives exactly.
    /// Each has a bar of its own, so there are more draws.
    pub fn of_range(
        corrected: &Corrected<'_>,
        tolerances: &Tolerances,
        seed: u64,
    ) -> Result<Vec<Drawn>> {
        let (fit, mut errors) =
            (corrected.fit(), corrected.errors(tolerances, |usual| 6 * usual, seed)?);
        let system = fit.objective.linearise(&fit.point);
        Sampler { fit, solver: fit.solver(&system), seed }.respond_to(&mut errors);
        Ok(errors)
    }

    /// Multiplies every error by a factor.
    pub fn scale(&mut self, factor: Complex) {
        let draws = self.errors.iter_mut().flat_map(|drawn| &mut drawn.draws);
        draws.flatten().for_each(|value| *value *= factor);
    }
}

pub(super) struct Sampler<'a> {
    pub fit: &'a Fit<'a>,
    pub solver: LinearSolver<'a>,
    pub seed: u64,
}

/// What a fit makes of each of some errors of the readings: the unknowns, and the residual.
fn solve(solver: LinearSolver<'_>, errors: &[Vec<Complex>]) -> Vec<Iterate> {
    let system = solver.system;
    let starts = errors.iter().map(|error| Iterate::of(system, system.weigh(error)));
    let plain = |Iterate { unknowns, residual }| Iterate {
        unknowns: system.colour(&unknowns),
        residual: system.unscale(&residual),
    };
    solver.solve(starts.collect()).into_iter().map(plain).collect()
}

impl Sampler<'_> {
    fn rng(&self, cause: Cause) -> Rng {
        random::stream(self.seed, 1000 + cause as u64)
    }

    /// Turns errors of the readings into errors of the unknowns.
    fn respond_to(&self, errors: &mut [Drawn]) {
        let mut solver = self.solver;
        match self.fit.observations().is_phaseless() {
            true => solver.tolerance.steps = solver.tolerance.steps.min(100),
            false => solver.tolerance.of_decrease = SPARE,
        }
        errors.par_iter_mut().with_max_len(1).for_each(|drawn| {
            drawn.draws = solve(solver, &drawn.draws).into_iter().map(|own| own.unknowns).collect();
        });
    }

    /// The errors from the two parts of the noise, which share the draws by their power.
    ///
    /// A fit takes up part of the noise, so its residual understates it. The same draws show by how
    /// much, and are scaled to the noise that is then learnt. What of that exceeds `left` times the apparent
    /// noise went under the flat prior, and so is a stray field.
    pub fn noise(&self, left: Option<f64>) -> Vec<Drawn> {
        let (fit, rng) = (self.fit, &mut self.rng(Cause::Noise));
        let apparent = fit.noise_powers(&fit.noise);
        let all = fit.draws(if fit.observations().is_phaseless() { 8 } else { 4 }) as f64;
        let share = apparent[1] / (apparent[0] + apparent[1]);
        let growing = if share > 0.01 { (all * share).round().max(1.0) } else { 0.0 };
        let counts = [(all - growing).max(1.0) as usize, growing as usize];
        let parts = (0..2).flat_map(|part| std::iter::repeat_n(part, counts[part]));
        let errors = Vec::from_iter(parts.map(|part| fit.noise.draw(Some(part), rng)));
        let (mut responses, mut probes, mut solver) = (Vec::new(), Vec::new(), self.solver);
        // The last steps take little off the cost, yet add much of the error. So a draw takes as many as the fit.
        if fit.is_cross_validated() {
            solver.tolerance =
                Tolerance { of_cost: 0.0, of_decrease: 0.0, steps: fit.steps.max(1) };
        }
        for (Iterate { unknowns, residual }, error) in
            solve(solver, &errors).into_iter().zip(errors)
        {
            responses.push(unknowns);
            probes.push(Probe { error, residual });
        }
        let mut powers =
            fit.noise_powers(&NoiseModel::learn(&fit.evidence(), &fit.point.residual, &probes));
        // A stated noise that the residual does not show is taken to be there all the same.
        let stated = fit.rule.noise.map_or(0.0, |_| fit.least_noise()) - powers[1];
        let from = if stated > powers[0] { Origin::Stated } else { Origin::Data };
        powers[0] = powers[0].max(stated);
        let left = left.filter(|_| from == Origin::Data);
        let share = left.map_or(1.0, |left| {
            (left * (apparent[0] + apparent[1]) / (powers[0] + powers[1])).min(1.0)
        });
        let drawn = |part: usize, share: f64, cause: Cause, from: Origin| {
            let scale = (share * powers[part] / apparent[part].max(f64::MIN_POSITIVE)).sqrt();
            let own = responses[part * counts[0]..][..counts[part]].iter().filter(|_| share > 0.0);
            Drawn { cause, from, draws: own.map(|draw| scaled(draw, scale)).collect() }
        };
        let stray = [0, 1].map(|part| drawn(part, 1.0 - share, Cause::StrayField, Origin::Data));
        let noise = [
            drawn(0, share, Cause::Noise, from),
            drawn(1, share, Cause::SignalNoise, Origin::Data),
        ];
        noise.into_iter().chain(stray).collect()
    }

    /// What differs from scan to scan, as far as the errors that were `drawn` fall short of it. Each draw is
    /// about what leaving out one scan would change, which makes the variance a jackknife's.
    fn disagreement(&self, drawn: &[Drawn]) -> Option<Drawn> {
        let (scans, system) = (&self.fit.observations().scans, self.solver.system);
        (scans.len() > 1).then_some(())?;
        let (residual, count) = (self.fit.kept_residual(), scans.len() as f64);
        let signal = system.scale(&self.fit.point.signal);
        let of_scan = |scan: &ScanRows<'_>| {
            let leverage = (norm(&signal[scan.rows.clone()]) / norm(&signal)).powi(2);
            // A scan that weighs far more than the others is less noisy, and they are no check on it.
            let rest = (1.0 - leverage).max((1.0 - count.recip()) / 2.0);
            let own = |(row, &own): (usize, &Complex)| {
                own * (f64::from(scan.rows.contains(&row)) - leverage) / rest
            };
            residual.iter().enumerate().map(own).collect()
        };
        let draws = scans.iter().map(of_scan).collect();
        let mut own = [Drawn { cause: Cause::Disagreement, from: Origin::Data, draws }];
        self.respond_to(&mut own);
        let power = |Drawn { draws, .. }: &Drawn| {
            let fields =
                system.apply_many(&Vec::from_iter(draws.iter().map(|own| system.whiten(own))));
            // A common factor is no error.
            let error = |field: &Vec<Complex>| {
                norm(&difference(field, &scaled(&signal, fit_constant(&signal, field)))).powi(2)
            };
            fields.iter().map(error).sum::<f64>() / draws.len() as f64
        };
        let shown = drawn.iter().filter(|own| own.from == Origin::Data && !own.draws.is_empty());
        let [mut own] = own;
        let excess = count - 1.0 - shown.map(power).sum::<f64>() / power(&own);
        own.draws.iter_mut().for_each(|draw| *draw = scaled(draw, excess.sqrt()));
        (excess > 0.0).then_some(own)
    }

    /// Splits P `sent`, for each of some vectors that an adjoint sent back. Unlike white ones, these
    /// spend no step on unknowns that radiate nothing.
    fn split(&self, solver: LinearSolver<'_>, sent: Vec<Vec<Complex>>) -> Vec<Unseen> {
        let system: &System = solver.system;
        let whites =
            Vec::from_iter(sent.iter().map(|own| system.colour(&scaled(own, norm(own).recip()))));
        let starts = system.apply_many(&whites).into_iter().map(|side| Iterate::of(system, side));
        let split = |(solved, white): (Iterate, &Vec<Complex>)| Unseen {
            found: system.colour(&solved.unknowns),
            missed: system.colour(&difference(white, &solved.unknowns)),
        };
        solver.solve(starts.collect()).into_iter().zip(&whites).map(split).collect()
    }

    /// What the scans would miss of a random far field, even with phase.
    fn unseen(&self, far: &dyn Operator) -> Vec<Unseen> {
        let (rng, system) = (&mut self.rng(Cause::Truncation), self.solver.system.with_phases());
        let sent = (0..self.fit.draws(2)).map(|_| far.adjoint(&random::gaussian(rng, far.rows())));
        let mut solver = LinearSolver { system: &system, preconditioner: None, ..self.solver };
        solver.tolerance.steps = solver.tolerance.steps.min(80);
        (solver.tolerance.of_cost, solver.tolerance.of_decrease) = (0.1, 0.0);
        self.split(solver, sent.collect())
    }

    /// The part of a change that readings without phase would not undo, for changes as strong as the
    /// field and where it is. That is what only the prior holds.
    fn loose_phase(&self) -> Drawn {
        let (fit, rng) = (self.fit, &mut self.rng(Cause::LoosePhase));
        let (signal, jacobian) =
            (&fit.point.signal, fit.objective.model.jacobian(&fit.point.unknowns));
        let sent = (0..fit.draws(4)).map(|_| {
            let mut change = random::gaussian(rng, signal.len());
            let rows = change.iter_mut().zip(signal).zip(fit.observations().precisions);
            rows.for_each(|((change, signal), precision)| *change *= signal * precision);
            jacobian.adjoint(&change)
        });
        let field = fit.objective.power(&fit.predict(&fit.point.unknowns));
        let error = |Unseen { mut found, missed }| {
            add_scaled(&mut found, 1.0, &missed);
            scaled(&missed, (field / fit.objective.power(&jacobian.apply(&found))).sqrt())
        };
        // These directions add next to nothing to the cost, and come last.
        let tolerance = Tolerance {
            of_cost: SPARE,
            of_decrease: 0.0,
            steps: 4 * self.solver.tolerance.steps.min(40),
        };
        let split = self.split(LinearSolver { tolerance, ..self.solver }, sent.collect());
        Drawn {
            cause: Cause::LoosePhase,
            from: Origin::Data,
            draws: split.into_iter().map(error).collect(),
        }
    }
}
