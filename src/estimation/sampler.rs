//! What a fit makes of errors of the readings and of samples of the prior. Each takes one solve like its own.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::drawn::{Drawn, Origin};
use super::fit::Fit;
use super::noise::{NoiseModel, Probe};
use super::observations::ScanRows;
use super::solver::{Iterate, LinearSolver, Tolerance};
use super::system::System;
use crate::Complex;
use crate::numeric::random::{self, Rng};
use crate::numeric::{add_scaled, difference, fit_constant, norm, scaled};
use crate::operator::Operator;
use crate::range::Cause;

/// An error bar needs few digits, so a draw of the range's errors ends with this share of its power to spare.
const SPARE: f64 = 1e-2;
/// Many draws that are solved together end once a step adds this share to their power.
const LAST_STEP: f64 = 8e-3;
/// The widest block. It saves steps only where it soon spans all that the scans see, so in a small problem.
const WIDEST: f64 = 48.0;

/// These steps take the strong waves of a field, and leave the weak ones. On the development masts, this is the
/// most at which the error of telling two bodies apart still covers the true one.
const STRONG_STEPS: usize = 8;
/// The most steps that tell them apart.
const UNRESOLVED_STEPS: usize = 200;

/// Unknowns from the prior, at any scale, split by what the scans would tell of them.
pub(crate) struct Unseen {
    pub found: Vec<Complex>,
    pub missed: Vec<Complex>,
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

    /// Errors of the readings, as the system can solve them. Where phases are unknown it is not linear in
    /// j, and sees nothing of an error that only turns them.
    pub fn separable(&self, errors: Vec<Drawn>) -> Vec<Drawn> {
        let system = self.solver.system;
        if system.is_complex_linear() {
            return errors;
        }
        let is_seen = |own: &Drawn| {
            let draw = &own.draws[0];
            norm(&system.weigh(draw)) > 1e-6 * norm(&system.scale(draw))
        };
        errors.into_iter().flat_map(Drawn::split).filter(is_seen).collect()
    }

    /// Turns errors of the readings into errors of the unknowns. It gives the weighed power of the misfit
    /// that the terms among them leave.
    pub fn respond_to(&self, errors: &mut [Drawn]) -> f64 {
        let mut solver = self.solver;
        match self.fit.observations().is_phaseless() {
            true => solver.tolerance.steps = solver.tolerance.steps.min(100),
            false => solver.tolerance.of_decrease = SPARE,
        }
        let misfits = errors.par_iter_mut().with_max_len(1).map(|drawn| {
            let solved = solve(solver, &drawn.draws);
            let left: f64 = solved.iter().map(|own| self.fit.objective.power(&own.residual)).sum();
            drawn.draws = solved.into_iter().map(|own| own.unknowns).collect();
            let is_term = !matches!(drawn.cause, Cause::SmoothGain | Cause::StrayField);
            f64::from(is_term) * left / drawn.draws.len() as f64
        });
        misfits.collect::<Vec<_>>().into_iter().sum()
    }

    pub fn mean_power(&self, errors: &[Vec<Complex>]) -> f64 {
        let power = |error: &Vec<Complex>| norm(&self.solver.system.weigh(error)).powi(2);
        errors.iter().map(power).sum::<f64>() / errors.len() as f64
    }

    /// Solves many errors in wide blocks, whose shared directions take few steps to span what the scans see
    /// well. It gives the unknowns of each, and the weighed power that they leave.
    fn roughly(&self, errors: &[&Vec<Complex>]) -> Vec<(Vec<Complex>, f64)> {
        let (mut solver, system) = (self.solver, self.solver.system);
        solver.tolerance.of_decrease = LAST_STEP;
        let block = |errors: &[&Vec<Complex>]| {
            let starts = errors.iter().map(|error| Iterate::of(system, system.weigh(error)));
            // Without phase, what costs least is the largest error, and comes last.
            let solved = match self.fit.observations().is_phaseless() {
                true => solver.solve(starts.collect()),
                false => solver.solve_together(starts.collect()),
            };
            solved
                .into_iter()
                .map(|own| (system.colour(&own.unknowns), norm(&own.residual).powi(2)))
        };
        let blocks =
            errors.len().div_ceil((WIDEST * self.fit.smallness().powi(2)).max(2.0) as usize);
        errors
            .par_chunks(errors.len().div_ceil(blocks.max(1)).max(1))
            .flat_map_iter(block)
            .collect()
    }

    /// As [`respond_to`](Self::respond_to), for all causes at once. It gives the weighed power of the
    /// misfit that they leave together.
    pub fn respond_together(&self, errors: &mut [Drawn]) -> f64 {
        let mut solved =
            self.roughly(&Vec::from_iter(errors.iter().flat_map(|own| &own.draws))).into_iter();
        let mut misfit = 0.0;
        for Drawn { draws, .. } in errors {
            let count = draws.len() as f64;
            for (draw, (unknowns, left)) in draws.iter_mut().zip(&mut solved) {
                (*draw, misfit) = (unknowns, misfit + left / count);
            }
        }
        misfit
    }

    /// `repeats` responses to noise in the place of each that took all the fit's steps. The first steps find
    /// what the figures feel, and are taken afresh for each. What the later ones add is shared, in turns of phase.
    fn repeated(
        &self,
        solved: Vec<Vec<Complex>>,
        probes: &[Probe],
        parts: &[usize],
        repeats: usize,
    ) -> Vec<Vec<Complex>> {
        if repeats == 1 {
            return solved;
        }
        let rng = &mut self.rng(Cause::SignalNoise);
        let others = parts.iter().flat_map(|&part| std::iter::repeat_n(part, repeats - 1));
        let others = Vec::from_iter(others.map(|part| self.fit.noise.draw(Some(part), rng)));
        let each = probes.iter().zip(others.chunks(repeats - 1));
        let errors = Vec::from_iter(
            each.flat_map(|(probe, others)| [&probe.error].into_iter().chain(others)),
        );
        let mut all = Vec::from_iter(self.roughly(&errors).into_iter().map(|own| own.0));
        for (whole, rough) in solved.iter().zip(all.chunks_mut(repeats)) {
            let late = difference(whole, &rough[0]);
            for (turn, own) in rough.iter_mut().enumerate() {
                add_scaled(own, Complex::cis(TAU * turn as f64 / repeats as f64), &late);
            }
        }
        all
    }

    /// The errors from the two parts of the noise, which share the draws by their power.
    ///
    /// A fit takes up part of the noise, so its residual understates it. The same draws show by how
    /// much, and are scaled to the noise that is then learnt. What of that exceeds `left` times the apparent
    /// noise went under the flat prior, and so is a stray field. About `all` draws take the fit's steps. With phase, each
    /// is repeated until there are as many as are `needed`.
    pub fn noise(&self, left: Option<f64>, [all, needed]: [usize; 2]) -> Vec<Drawn> {
        let (fit, rng) = (self.fit, &mut self.rng(Cause::Noise));
        let apparent = fit.noise_powers(&fit.noise);
        let all = all as f64;
        let share = apparent[1] / (apparent[0] + apparent[1]);
        let growing = if share > 0.01 { (all * share).round().max(1.0) } else { 0.0 };
        let counts = [(all - growing).max(1.0) as usize, growing as usize];
        let parts = Vec::from_iter((0..2).flat_map(|part| std::iter::repeat_n(part, counts[part])));
        let errors = Vec::from_iter(parts.iter().map(|&part| fit.noise.draw(Some(part), rng)));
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
        let repeats =
            if fit.observations().has_phase() { needed.div_ceil(parts.len()).max(1) } else { 1 };
        let responses = self.repeated(responses, &probes, &parts, repeats);
        let counts = counts.map(|count| count * repeats);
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
            Drawn::new(cause, from, own.map(|draw| scaled(draw, scale)).collect())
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
    pub fn disagreement(&self, drawn: &[Drawn]) -> Option<Drawn> {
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
        let mut own = [Drawn::new(Cause::Disagreement, Origin::Data, draws)];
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
    pub fn unseen(&self, far: &dyn Operator) -> Vec<Unseen> {
        let (rng, system) = (&mut self.rng(Cause::Truncation), self.solver.system.with_phases());
        let sent = (0..self.fit.draws(2)).map(|_| far.adjoint(&random::gaussian(rng, far.rows())));
        let mut solver = LinearSolver { system: &system, preconditioner: None, ..self.solver };
        // The few steps that serve a preconditioned solve would leave most of a plain one undone.
        let usual = self.solver.preconditioner.map_or(solver.tolerance.steps, |_| usize::MAX);
        solver.tolerance.steps = usual.min(80);
        (solver.tolerance.of_cost, solver.tolerance.of_decrease) = (0.1, 0.0);
        self.split(solver, sent.collect())
    }

    /// The error that the fit would make of noiseless currents from the prior. Their whole field is found.
    /// But where two bodies can radiate alike, the prior shares it out, and so errs in each.
    ///
    /// Only weak waves are shared, and an antenna has less of those than white currents on its surface. So
    /// the currents are scaled until a few steps leave as much of their field as of the fitted one.
    pub fn unresolved(&self) -> Drawn {
        let (fit, rng) = (self.fit, &mut self.rng(Cause::Fixture));
        let system = self.solver.system.with_phases();
        let solved = |sides: Vec<Vec<Complex>>, of_cost: f64, steps: usize| {
            let tolerance = Tolerance { of_cost, of_decrease: 0.0, steps };
            let solver =
                LinearSolver { system: &system, preconditioner: None, tolerance, ..self.solver };
            solver.solve(sides.into_iter().map(|side| Iterate::of(&system, side)).collect())
        };
        let weak =
            |side: &Vec<Complex>| norm(&solved(vec![side.clone()], 0.0, STRONG_STEPS)[0].residual);
        let wanted = weak(&system.scale(&fit.point.signal));
        let white = |_| {
            let own = random::gaussian(rng, system.columns());
            scaled(&own, wanted / weak(&system.apply(&own)).max(f64::MIN_POSITIVE.sqrt()))
        };
        let whites = Vec::from_iter((0..fit.draws(8)).map(white));
        let found = solved(system.apply_many(&whites), SPARE, UNRESOLVED_STEPS);
        let error = |(found, white): (&Iterate, &Vec<Complex>)| {
            system.colour(&difference(&found.unknowns, white))
        };
        Drawn::new(Cause::Fixture, Origin::Data, found.iter().zip(&whites).map(error).collect())
    }

    /// The part of a change that readings without phase would not undo, for changes as strong as the
    /// field and where it is. That is what only the prior holds.
    pub fn loose_phase(&self) -> Drawn {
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
        Drawn::new(Cause::LoosePhase, Origin::Data, split.into_iter().map(error).collect())
    }
}
