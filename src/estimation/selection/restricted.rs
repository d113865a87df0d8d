//! The part of the readings that no currents can make, on which all errors are judged.
//!
//! Under the fit's own prior, an error that makes the currents likelier would pass for a real one. So
//! the prior is made nearly flat, as in restricted maximum likelihood (Patterson and Thompson, 1971).

use rayon::prelude::*;

use crate::estimation::fit::{Fit, PROBES};
use crate::estimation::general::{self, BROAD_GAIN, COUNT, GeneralErrors, MOST_HIDDEN};
use crate::estimation::noise::{Moment, variance_components};

use crate::estimation::preconditioner::Preconditioner;
use crate::estimation::solver::{Iterate, LinearSolver, Tolerance};
use crate::estimation::system::System;
use crate::numeric::{index_of_largest, norm, random, scaled};
use crate::operator::Operator;
use crate::range::Cause;
use crate::{Complex, Result};

/// The damping over the fit's. What it leaves of the signal is coherent, and at a fifth would pass for a gain.
const FLAT: f64 = 0.02;
/// Where its variance is under this, the prior is beyond the antenna's outline.
const OUTLINE: f64 = 0.25;
/// A solve ends with this share of its cost to spare.
const SPARE: f64 = 0.05;
/// The most steps of a solve, in a large problem and in a small one. One that ends early leaves too much
/// of a term, which only makes it harder to prove.
const STEPS: [usize; 2] = [8, 30];
/// Noise that is alike in the two channels of a point looks twice as correlated as the probes do.
const ALLOWANCE: f64 = 2.0;
/// A real error is like a general one only to about 30 %, so no moment is trusted further.
const MOST_FREEDOM: f64 = 12.0;
/// No general error has over this share of the signal's power, unless the residual does. Currents imitate
/// some kinds so well that an absurdly large one could stand in for any term.
const MOST_SHARE: f64 = 0.01;
/// The logarithm of the likelihood ratio that shows a general error.
const SHOWN: f64 = 4.0;

/// A vector of weighed readings, split into what currents make of it and the rest ρ.
pub(super) struct Side {
    pub iterate: Iterate,
    /// Gᴴ √W ρ, for each general error.
    pub traces: [Vec<Complex>; COUNT],
}

/// ‖ρ‖², and the square of each trace.
pub(super) type Powers = (f64, [f64; COUNT]);

impl Side {
    pub fn powers(&self) -> Powers {
        (norm(&self.iterate.residual).powi(2), self.traces.each_ref().map(|own| norm(own).powi(2)))
    }
}

/// A fit's residual under the flat prior, beside those of known errors.
pub(super) struct Restricted<'a> {
    pub fit: &'a Fit<'a>,
    pub system: System,

    preconditioner: Option<Preconditioner>,
    operators: [Box<dyn Operator>; COUNT],
    pub data: Side,
    /// Draws of the noise.
    probes: Vec<Side>,
    /// Draws of each general error at unit variance, once they are needed, and their mean weighed power.
    draws: [(Vec<Side>, f64); COUNT],
}

/// The variances of the noise and the general errors, as a residual shows them.
#[derive(Clone, Default)]
pub(super) struct Levels {
    /// Over that of the fit's noise model.
    pub noise: f64,
    pub general: [f64; COUNT],
    /// The largest that are plausible.
    pub most: [f64; COUNT],
    /// The first holds the noise at one, and there is one for each general error.
    moments: Vec<Moment<{ COUNT + 1 }>>,
}

impl Levels {
    /// The likeliest variances if only some general errors are there.
    fn among(&self, is_there: [bool; COUNT]) -> [f64; COUNT] {
        let only = |moment: &Moment<{ COUNT + 1 }>| {
            let expected = std::array::from_fn(|at| {
                moment.expected[at] * f64::from(at == 0 || is_there[at - 1])
            });
            Moment { expected, ..*moment }
        };
        let [_, general @ ..] = variance_components::<{ COUNT + 1 }>(
            &Vec::from_iter(self.moments.iter().map(only)),
            0.0,
        );
        std::array::from_fn(|k| general[k].min(self.most[k]))
    }

    /// Their mean over the sets of general errors, each by its evidence. A choice of one set would jump.
    pub fn shown(&self) -> [f64; COUNT] {
        // One that would raise the bars far above the residual needs the more evidence.
        let price = |k: usize| SHOWN + 2.0 * MOST_HIDDEN[k].ln();
        let sets = Vec::from_iter((0..1 << COUNT).map(|set: u32| {
            let is_there = std::array::from_fn(|k| set >> k & 1 == 1);
            // Signal that a solve has left is a broad gain too, and far broader than what it leaves of a drawn
            // one. So that kind answers for its own moment, which would else call in a harmful kind.
            let mut own = self.clone();
            let broad = own.moments.get_mut(1 + BROAD_GAIN).filter(|_| is_there[BROAD_GAIN]);
            broad.into_iter().for_each(|moment| moment.freedom = 0.0);
            let (variances, price) =
                (own.among(is_there), (0..COUNT).filter(|&k| is_there[k]).map(price));
            (variances, own.log_likelihood(variances) - price.sum::<f64>())
        }));
        let best = index_of_largest(sets.iter().map(|set| set.1));
        let odds = || sets.iter().map(|set| (set.1 - sets[best].1).exp());
        let mean = |k: usize| {
            sets.iter().zip(odds()).map(|(set, odds)| odds * set.0[k]).sum::<f64>()
                / odds().sum::<f64>()
        };
        if best == 0 { [0.0; COUNT] } else { std::array::from_fn(mean) }
    }

    /// That of other variances of the general errors.
    pub fn log_likelihood(&self, general: [f64; COUNT]) -> f64 {
        let variances = std::array::from_fn(|at| at.checked_sub(1).map_or(1.0, |k| general[k]));
        self.moments.iter().map(|moment| moment.log_likelihood(&variances)).sum()
    }
}

impl<'a> Restricted<'a> {
    pub fn new(fit: &'a Fit<'a>) -> Result<Self> {
        let (mut objective, rng) = (fit.objective.clone(), &mut random::stream(0, 402));
        objective.damping *= FLAT;
        // Beyond the antenna's outline the prior stays as tight as it was, or the source could make anything.
        let has_outline = objective.prior.has_free_scale;
        let variances = objective.prior.variances.iter_mut().filter(|_| has_outline);
        variances.for_each(|variance| *variance *= (*variance / OUTLINE).clamp(FLAT * FLAT, 1.0));
        // A bound has no residual to speak of.
        let rows = objective.weights.iter_mut().zip(fit.observations().bounds);
        rows.for_each(|(weight, &is_bound)| *weight *= f64::from(!is_bound));
        let system = objective.linearise(&fit.point);
        let earlier = fit.preconditioner.as_deref();
        let preconditioner =
            earlier.and_then(|_| Preconditioner::new(&objective, &fit.point, earlier));
        let side = |iterate: Iterate| Side { iterate, traces: Default::default() };
        let operators = general::operators(fit, 0)?;
        let probe = |number: usize| {
            let Some([error, unknowns]) = fit.probes.get(number) else {
                return side(Iterate::of(&system, system.weigh(&fit.noise.draw(None, rng))));
            };
            let scale =
                (fit.noise_powers(&fit.noise).iter().sum::<f64>() / objective.power(error)).sqrt();
            let [error, unknowns] =
                [system.weigh(error), system.whiten(unknowns)].map(|own| scaled(&own, scale));
            side(Iterate::from(&system, error, unknowns))
        };
        let mut restricted = Self {
            data: side(objective.iterate(&system, &fit.point)),
            probes: (0..fit.draws(PROBES)).map(probe).collect(),
            draws: Default::default(),
            fit,
            system,
            preconditioner,
            operators,
        };
        // Signal that is left in the residual resembles every smooth error, so this takes all its steps.
        // A large problem makes up for its fewer ones, unless its residual is like noise by then.
        let first = steps(fit.smallness());
        restricted.solve(Vec::new(), first);
        if first < STEPS[1] && restricted.is_correlated() {
            restricted.solve(Vec::new(), (2 * (STEPS[1] - first)).min(STEPS[1]));
        }
        Ok(restricted)
    }

    /// Whether the residual is more like some general error than noise is.
    fn is_correlated(&self) -> bool {
        let (data, noise) = (self.data.powers(), mean_powers(&self.probes, &Side::powers));
        (0..COUNT).any(|k| data.1[k] * noise.0 > ALLOWANCE * noise.1[k] * data.0)
    }

    /// Splits some weighed errors. The readings and the probes go on with them, so that all are
    /// reduced by the same currents.
    fn solve(&mut self, errors: Vec<Vec<Complex>>, steps: usize) -> Vec<Side> {
        let of_cost = SPARE * f64::from(!errors.is_empty());
        let known = [&self.data].into_iter().chain(&self.probes).map(|side| side.iterate.clone());
        let starts = known.chain(errors.into_iter().map(|error| Iterate::of(&self.system, error)));
        let own = self.fit.solver(&self.system);
        let solver = LinearSolver {
            preconditioner: self.preconditioner.as_ref().map(|own| own as _),
            damping: FLAT * own.damping,
            tolerance: Tolerance {
                of_cost,
                of_decrease: 0.0,
                steps: steps.min(own.tolerance.steps),
            },
            ..own
        };
        let side = |iterate: Iterate| {
            let scaled = self.system.scale(&iterate.residual);
            Side { traces: self.operators.each_ref().map(|g| g.adjoint(&scaled)), iterate }
        };

        let mut sides: Vec<Side> =
            solver.solve(starts.collect()).into_par_iter().map(side).collect();
        let errors = sides.split_off(1 + self.probes.len());
        self.data = sides.remove(0);
        self.probes = sides;
        errors
    }

    /// Splits some weighed errors, and the general ones if there is anything to judge by them.
    /// Errors that are being corrected get all the steps.
    pub fn split(&mut self, mut errors: Vec<Vec<Complex>>, are_kept: bool) -> Result<Vec<Side>> {
        let share =
            if are_kept { 1.0 } else { self.fit.smallness() * f64::from(!errors.is_empty()) };
        let is_needed = self.draws[0].0.is_empty() && (!errors.is_empty() || self.is_correlated());
        let count = if is_needed { self.probes.len() } else { 0 };
        // A real stray field comes from other places than those that it is looked for at, and so do these.
        let others = is_needed.then(|| general::operators(self.fit, 1)).transpose()?;
        for (operator, (_, power)) in others.iter().flatten().zip(&mut self.draws) {
            for number in 0..count as u64 {
                // A stream for each keeps the stray fields the same when a scan grows.
                let rng = &mut random::stream(number, 403);
                let error = self.system.weigh(&general::draw(operator.as_ref(), rng));
                *power += norm(&error).powi(2) / count as f64;
                errors.push(error);
            }
        }
        let mut sides =
            if errors.is_empty() { Vec::new() } else { self.solve(errors, steps(share)) };
        for (draws, _) in self.draws.iter_mut().rev() {
            draws.extend(sides.split_off(sides.len() - count));
        }
        Ok(sides)
    }

    /// Whether any of a term's weighed errors is more like the residual than noise is. This quick
    /// look spares most terms their solves. A drift shows only where it is no smooth gain over place.
    pub fn resembles(&self, cause: Cause, errors: &[Vec<Complex>]) -> bool {
        /// Noise alone passes this many variances once in 400.
        const BY_CHANCE: f64 = 6.0;
        /// A term that explains less of the residual is not worth its solves in a large scan.
        const LEAST_SHARE: f64 = 1e-5;
        let signal = self.system.scale(&self.fit.point.signal);
        let seen = |Side { iterate, .. }: &Side| match cause {
            Cause::Drift => general::less_smooth_gain(self.fit, &signal, &iterate.residual),
            _ => iterate.residual.clone(),
        };
        let (data, probes) = (seen(&self.data), Vec::from_iter(self.probes.iter().map(seen)));
        let share = |error: &[Complex], residual: &[Complex]| {
            (self.system.dot(error, residual).norm() / norm(error) / norm(residual)).powi(2)
        };
        let of_noise = |error: &Vec<Complex>| {
            probes.iter().map(|probe| share(error, probe)).sum::<f64>() / probes.len() as f64
        };
        let noises = Vec::from_iter(errors.iter().map(of_noise));
        // So few probes may all miss one error, so each is judged with the term's others.
        let pooled = noises.iter().sum::<f64>() / noises.len() as f64;
        let least = |noise: f64| (BY_CHANCE * (noise + pooled) / 2.0).max(LEAST_SHARE);
        errors.iter().zip(noises).any(|(error, noise)| share(error, &data) > least(noise))
    }

    /// The variances that explain what `left` leaves of the residual, by the method of moments.
    pub fn levels(&self, left: &dyn Fn(&Side) -> Powers) -> Levels {
        let (data, probes) = (left(&self.data), mean_powers(&self.probes, left));
        let noise = data.0 / probes.0.max(f64::MIN_POSITIVE);
        if self.draws[0].0.is_empty() {
            return Levels { noise, ..Levels::default() };
        }
        let draws = self.draws.each_ref().map(|(draws, _)| mean_powers(draws, left));
        let count = self.probes.len() as f64;
        // A real residual has half the freedom, and few draws leave the expectations in doubt too.
        let share = count / (count + 1.0) * if self.system.is_complex_linear() { 1.0 } else { 0.5 };
        let moment = |k: usize| {
            let of_noise = ALLOWANCE * noise * probes.1[k];
            Moment {
                observed: data.1[k].max(of_noise),
                expected: std::array::from_fn(|at| {
                    at.checked_sub(1).map_or(of_noise, |l| draws[l].1[k])
                }),
                // (tr M)² / tr M², for M = Gᴴ Q G.
                freedom: match data.1[k].max(of_noise) > 0.0 {
                    true => share * (draws[k].0.powi(2) / draws[k].1[k]).clamp(1.0, MOST_FREEDOM),
                    false => 0.0,
                },
            }
        };
        let held = Moment {
            observed: 1.0,
            expected: std::array::from_fn(|at| f64::from(at == 0)),
            freedom: 1e9,
        };
        let moments = Vec::from_iter([held].into_iter().chain((0..COUNT).map(moment)));
        let most = (MOST_SHARE * self.fit.objective.power(&self.fit.point.signal)).max(data.0);
        let most = self.draws.each_ref().map(|(_, power)| most / power.max(f64::MIN_POSITIVE));
        let levels = Levels { noise, general: [0.0; COUNT], most, moments };

        Levels { general: levels.among([true; COUNT]), ..levels }
    }

    /// The variance at which each general error alone would give these traces.
    pub fn alone(&self, traces: [f64; COUNT]) -> [f64; COUNT] {
        std::array::from_fn(|k| {
            traces[k] / mean_powers(&self.draws[k].0, &Side::powers).1[k].max(f64::MIN_POSITIVE)
        })
    }

    /// The general errors, if the residual shows any.
    pub fn into_general(self, levels: &Levels) -> Option<GeneralErrors> {
        let shown = levels.shown();
        let variances = std::array::from_fn(|k| {
            let (draws, power) = &self.draws[k];
            shown[k] * (MOST_HIDDEN[k] * mean_powers(draws, &Side::powers).0 / power).min(1.0)
        });
        (shown != [0.0; COUNT]).then_some(GeneralErrors {
            operators: self.operators,
            variances,
            noise: levels.noise,
        })
    }
}

fn steps(share: f64) -> usize {
    STEPS[0].max((share * STEPS[1] as f64) as usize)
}

fn mean_powers(sides: &[Side], powers: &dyn Fn(&Side) -> Powers) -> Powers {
    let add = |sum: Powers, own: Powers| {
        let share = (sides.len() as f64).recip();
        (sum.0 + share * own.0, std::array::from_fn(|k| sum.1[k] + share * own.1[k]))
    };
    sides.iter().map(powers).fold((0.0, [0.0; COUNT]), add)
}
