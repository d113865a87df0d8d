//! The method that `auto` stands for without phase.

mod envelope;
mod polish;
mod stage;
mod starts;

use self::stage::{Candidate, Stage};
use super::Magnitudes;
use super::misfit::Misfit;
use super::space::{Factors, RESOLVED, is_small};
use crate::convergence::{History, Solution, StopReason, StopRule};
use crate::error::ensure;
use crate::geometry::Vec3;
use crate::numeric::{dot, fitted_error, norm, scaled};
use crate::operator::Operator;
use crate::{Complex, Error, Result};

/// The weakest singular value that the search keeps, in each round. A small space has few false
/// minima; a large one tells the true minimum from its neighbours.
const CUTOFFS: [f64; 6] = [0.1, 0.03, 0.01, 0.2, 0.06, 0.02];
/// Fields that are further apart than this are different answers.
const DIFFERENT: f64 = 0.18;

/// Given the sources of the best answer, the field of another that may have the same magnitudes.
type Twin<'a> = Box<dyn Fn(&[Complex]) -> Option<Vec<Complex>> + Sync + 'a>;

/// Phase recovery from many starts.
///
/// Each round runs RAAR from fresh starts in the space of well-radiated fields, and polishes the best
/// by L-BFGS while the damping falls to the noise, and again with the nulls set free. Rounds go on
/// until independent starts confirm the best answer and a further round does not better it. That answer is
/// finished by Gauss-Newton, with the readings weighed by their noise.
/// The same seed gives the same answer on any number of threads.
pub struct Recovery<'a> {
    operator: &'a dyn Operator,
    data: &'a Magnitudes,
    layout: Option<(Vec<Vec3>, f64)>,
    guesses: Vec<Vec<Complex>>,
    only_from: Option<Vec<Complex>>,
    twin: Option<Twin<'a>>,
    factor: bool,
    whole_space: bool,
    rule: StopRule,
    seed: u64,
}

/// Where one start ended.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Start {
    /// The relative error of its magnitudes.
    pub residual: f64,
    /// The relative distance of its field from the answer, one constant fitted.
    pub distance: f64,
    /// Whether it was followed to its minimum; only the promising ones are.
    pub polished: bool,
}

/// What a [`Recovery`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// The best answer, at the level of the first surface.
    pub solution: Solution,
    /// The gain of each surface against the first.
    pub gains: Vec<f64>,
    /// Every start.
    pub starts: Vec<Start>,
    /// How many independent starts reached the answer, to within the noise.
    pub confirmations: usize,
    /// A different field that fits as well, if one was found.
    pub rival: Option<Start>,
    /// The relative error of the field that the noise should cause; unknown without factoring.
    pub uncertainty: Option<f64>,
    /// The correlation of each error with its neighbour: near zero if only noise is left.
    pub smoothness: f64,
}

/// A candidate, and whether it owes nothing to the others.
struct Entry {
    candidate: Candidate,
    independent: bool,
}

impl<'a> Recovery<'a> {
    /// A recovery with seed 0 and the noise estimated.
    pub fn new(operator: &'a dyn Operator, data: &'a Magnitudes) -> Self {
        let factor = is_small(operator.rows(), operator.columns());
        Self {
            operator,
            data,
            layout: None,
            guesses: Vec::new(),
            only_from: None,
            twin: None,
            factor,
            whole_space: false,
            rule: StopRule::new(),
            seed: 0,
        }
    }

    /// The seed of the random starts.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The stated noise and the observer of progress; the rule's other settings are not used.
    #[must_use]
    pub fn rule(self, rule: StopRule) -> Self {
        Self { rule, ..self }
    }

    /// The position of each unknown. The recovery then learns where the sources are strong, to a
    /// resolution of `reach`, and favours answers that keep to it.
    #[must_use]
    pub fn layout(self, positions: Vec<Vec3>, reach: f64) -> Self {
        Self { layout: Some((positions, reach)), ..self }
    }

    /// Fields whose phases are worth starting from. Half the starts of each round are taken from them.
    #[must_use]
    pub fn guesses(self, guesses: Vec<Vec<Complex>>) -> Self {
        Self { guesses, ..self }
    }

    /// Skips the search, and only descends from this field.
    #[must_use]
    pub fn only_from(self, field: Vec<Complex>) -> Self {
        Self { only_from: Some(field), ..self }
    }

    /// Never stores or factors the operator, as is otherwise done up to 2,500 unknowns.
    #[must_use]
    pub fn matrix_free(self) -> Self {
        Self { factor: false, ..self }
    }

    /// Searches among all the fields of the operator. That suits one whose unknowns are few and all real
    /// feeds, so that none of its modes is spare.
    #[must_use]
    pub fn whole_space(self) -> Self {
        Self { whole_space: true, ..self }
    }

    /// A symmetry to try on the answer, so that a twin is found even if no start lands on it.
    #[must_use]
    pub(crate) fn twin(
        self,
        twin: impl Fn(&[Complex]) -> Option<Vec<Complex>> + Sync + 'a,
    ) -> Self {
        Self { twin: Some(Box::new(twin)), ..self }
    }

    /// Searches, polishes and compares.
    pub fn solve(&self) -> Result<Recovered> {
        self.data.check(self.operator, None)?;
        ensure!(
            self.guesses
                .iter()
                .chain(&self.only_from)
                .all(|field| field.len() == self.operator.rows()),
            "a starting field needs a value for every reading"
        );
        ensure!(
            self.layout.as_ref().is_none_or(|(positions, reach)| positions.len()
                == self.operator.columns()
                && *reach > 0.0),
            "the layout needs a position for every unknown, and a positive reach"
        );
        let factors = self.factor.then(|| Factors::new(self.operator)).transpose()?;
        let (stage, mut carried) = self.learn_prior(factors.as_ref())?;
        drop(factors);

        let (mut polished, mut rough, mut annealed) = (Vec::new(), Vec::new(), Vec::new());
        if let Some(field) = &self.only_from {
            let candidate = Candidate::new(self.data, stage.project(field, 1e-3));
            polished =
                self.polish(&stage, vec![Entry { candidate, independent: true }], &mut annealed);
        }
        let rounds = if self.only_from.is_some() {
            0
        } else if self.factor {
            CUTOFFS.len()
        } else {
            2
        };
        let (mut confirmed, mut earlier) = (false, f64::INFINITY);
        for (round, &cutoff) in CUTOFFS.iter().enumerate().take(rounds) {
            let cutoff = if self.whole_space { 0.0 } else { cutoff };
            let fresh = self.fresh_starts(&stage, round + 1, cutoff);
            let count = fresh.len() - carried.len().min(fresh.len() / 4);
            let starts: Vec<Vec<Complex>> = fresh.into_iter().take(count).chain(carried).collect();
            let steps = if confirmed { self.steps(0) / 2 } else { self.steps(round) };
            let found = stage.search(self.data, &starts, cutoff, steps);
            let entries = found
                .into_iter()
                .enumerate()
                .map(|(index, candidate)| Entry { candidate, independent: index < count });
            let (chosen, rest) = self.promising(entries.collect());
            polished.extend(self.polish(&stage, chosen, &mut annealed));
            rough.extend(rest);
            polished.sort_by(|a, b| a.candidate.residual.total_cmp(&b.candidate.residual));
            let best = &polished[0].candidate;
            confirmed = !self.is_suspect(best)
                && confirmations(&polished) >= if self.factor { 3 } else { 2 };
            // All starts in one space can share a false minimum, so the answer must also outlast a short
            // round in the next.
            let lasted =
                best.residual > 0.99 * std::mem::replace(&mut earlier, best.residual) - 1e-5;
            if confirmed && (lasted || !self.has_spare_modes()) {
                break;
            }
            carried = self.shaken(&polished[0].candidate, round);
        }
        let twin = self
            .twin
            .as_ref()
            .filter(|_| rounds > 0)
            .and_then(|twin| twin(&stage.sources(&polished[0].candidate)));
        if let Some(field) = twin {
            let twin = Candidate::new(self.data, stage.project(&field, 0.01));
            if twin.residual < 0.1 + 2.0 * polished[0].candidate.residual {
                let twin = vec![Entry { candidate: twin, independent: false }];
                polished.extend(self.polish(&stage, twin, &mut annealed));
                polished.sort_by(|a, b| a.candidate.residual.total_cmp(&b.candidate.residual));
            }
        }
        self.conclude(&stage, &polished, &rough)
    }

    fn has_spare_modes(&self) -> bool {
        self.factor && !self.whole_space
    }

    /// Starts can agree on a false minimum, which leaves a large misfit with a pattern in it. In a
    /// whole space that tells nothing, as whatever the model lacks leaves a pattern too.
    fn is_suspect(&self, best: &Candidate) -> bool {
        !self.whole_space
            && best.residual > 0.02
            && Misfit::plain(self.data).evaluate(&[], &best.fit.field).smoothness() > 0.5
    }

    fn steps(&self, round: usize) -> usize {
        if self.factor { 200 + 100 * round } else { 60 + 40 * round }
    }

    /// The stage to work in, and fields already found on the way to it.
    fn learn_prior(&self, factors: Option<&Factors>) -> Result<(Stage<'a>, Vec<Vec<Complex>>)> {
        let Some((positions, reach)) = &self.layout else {
            return Ok((Stage::new(self.operator, factors, None, 3.0 * RESOLVED)?, Vec::new()));
        };
        let (mut prior, mut carried) = (None, Vec::new());
        for round in 0..if self.factor { 2 } else { 1 } {
            let stage = Stage::new(self.operator, factors, prior.as_deref(), CUTOFFS[0])?;
            let mut found = match &self.only_from {
                Some(field) => vec![Candidate::new(self.data, stage.project(field, CUTOFFS[0]))],
                None => stage.search(
                    self.data,
                    &[self.fresh_starts(&stage, CUTOFFS.len() + 1 + round, CUTOFFS[0]), carried]
                        .concat(),
                    CUTOFFS[0],
                    self.steps(0),
                ),
            };
            found.sort_by(|a, b| a.residual.total_cmp(&b.residual));
            // Every answer that is nearly as good has a say, so that a rival is not ruled out.
            found.truncate(
                found.partition_point(|other| other.residual <= 1.4 * found[0].residual).max(1),
            );
            let mut powers = vec![0.0; positions.len()];
            for candidate in &found {
                powers
                    .iter_mut()
                    .zip(stage.sources(candidate))
                    .for_each(|(power, source)| *power += source.norm_sqr());
            }
            prior = Some(envelope::envelope(positions, &powers, *reach));
            carried = if round == 0 && self.factor {
                Vec::new()
            } else {
                vec![found.swap_remove(0).fit.field]
            };
        }
        Ok((Stage::new(self.operator, factors, prior.as_deref(), 3.0 * RESOLVED)?, carried))
    }

    fn conclude(
        &self,
        stage: &Stage<'_>,
        polished: &[Entry],
        rough: &[Entry],
    ) -> Result<Recovered> {
        let best = &polished[0].candidate;
        let start = |entry: &Entry, polished| Start {
            residual: entry.candidate.residual,
            distance: fitted_error(&entry.candidate.fit.field, &best.fit.field),
            polished,
        };
        let starts: Vec<Start> = polished
            .iter()
            .map(|entry| start(entry, true))
            .chain(rough.iter().map(|entry| start(entry, false)))
            .collect();
        // Below −60 dB, differences in fit are those of the model and of where the descent stopped.
        let as_good = 1.1 * best.residual + 1e-3;
        let rivals = starts.iter().filter(|start| {
            start.residual <= as_good && start.distance > DIFFERENT.max(4.0 * best.residual)
        });
        let rival = rivals.max_by(|a, b| a.distance.total_cmp(&b.distance)).copied();

        let (answer, at, uncertainty) = stage.finish(self.data, best.clone(), self.rule.noise);
        // The free global phase is set by a sum, which rounding cannot flip as it could a peak.
        let reference: Vec<Complex> =
            self.data.values.iter().map(|value| value.powi(4).into()).collect();
        let coefficients = scaled(
            &stage.sources(&answer),
            Complex::from_polar(at.factors[0].recip(), dot(&answer.fit.field, &reference).arg()),
        );
        if !answer.residual.is_finite() || !norm(&coefficients).is_finite() {
            return Err(Error::Solve("the phase recovery diverged".into()));
        }
        Ok(Recovered {
            solution: Solution {
                coefficients,
                stop_reason: StopReason::Converged,
                history: History(answer.history),
                warnings: Vec::new(),
            },
            gains: at.factors.iter().map(|factor| at.factors[0] / factor).collect(),
            starts,
            confirmations: confirmations(polished),
            rival,
            uncertainty,
            smoothness: at.smoothness(),
        })
    }
}

/// The number of independent starts that fit as well as the first and differ from it by no more
/// than the noise.
fn confirmations(polished: &[Entry]) -> usize {
    let best = &polished[0].candidate;
    let agrees = |other: &Candidate| {
        other.residual <= 1.1 * best.residual + 1e-4
            && fitted_error(&other.fit.field, &best.fit.field) <= 1.5 * best.residual + 1e-3
    };
    polished.iter().filter(|entry| entry.independent && agrees(&entry.candidate)).count()
}
