//! The sizes of some terms that explain the restricted residual, and which of them are proven.
//!
//! With the columns B and the residual ρ, the score s = Re Bᴴ ρ is Gaussian about F θ, where
//! F = Re Bᴴ B is the Schur complement of the currents. Its covariance N is that of the noise and
//! the general errors, seen through B.

use faer::Mat;
use rayon::prelude::*;

use super::candidates::{Allowed, Candidate, Sizes, is_kept};
use super::columns::{Columns, Parameter, Sensitivity};
use super::evidence::{Choice, Likelihood, Posterior, Prior};
use super::restricted::{Levels, Powers, Restricted, Side};
use crate::estimation::general::COUNT;
use crate::estimation::track::beside;
use crate::numeric::dense::RealCholesky;
use crate::numeric::random::Rng;
use crate::numeric::{add_scaled, dot, norm};
use crate::{Complex, Error, Result};

/// The logarithms of the Bayes factors at which a part counts in the error bars, and is corrected.
const SUSPECTED: f64 = 3.0;
const PROVEN: f64 = 7.0;
/// A step is only linear to about this share of its power. Finer detail waits for the next, which
/// keeps a large first step from settling on a needlessly rich shape.
const LINEAR: f64 = 3e-3;
/// Sizes that leave under this share of the residual's power are tried even without proof.
const TRIAL: f64 = 0.25;
/// A real error is no draw from the general ones, and may lie this many times as much along a term.
const MISMATCH: f64 = 4.0;
/// Where the terms leave more than the noise, this many readings may err alike. So a misfit in a few
/// places, such as the rim of a plane, proves no error that only half explains it.
const PATCH: f64 = 4.0;
/// Noise that grows with the signal may lie all in the phase, and be the same in both channels. A lone
/// magnitude has neither.
const COHERENT: f64 = 3.0;

pub(super) struct Regression {
    parameters: Vec<Parameter>,
    /// With the parts that are only suspected.
    posterior: Posterior,
    /// What the pass was corrected by.
    present: Vec<f64>,
    /// Those of the parts that are proven.
    pub sizes: Sizes,
    /// The model's unknowns that go with them.
    pub unknowns: Vec<Complex>,
    /// Whether they are those of the pass, within their own error.
    pub is_settled: bool,
    /// The candidates that may be corrected, and are likely but unproven.
    pub suspected: Vec<usize>,
    /// What is left beside the parts that are proven or suspected.
    pub general: Levels,
}

/// Least squares among some parameters.
struct Span<'a> {
    parameters: Vec<Parameter>,
    sides: &'a [Side],
    gram: Mat<f64>,
    factor: RealCholesky,
}

/// Re Vᴴ V, for the columns V that these vectors of the sides give.
fn gram(parameters: &[Parameter], vectors: &[&[Complex]]) -> Mat<f64> {
    let row = |a: usize| Vec::from_iter(vectors[..=a].iter().map(|b| dot(vectors[a], b)));
    let lower: Vec<_> = (0..vectors.len()).into_par_iter().map(row).collect();
    Mat::from_fn(parameters.len(), parameters.len(), |a, b| {
        let (a, b) = (parameters[a], parameters[b]);
        let (a, b) = if a.side < b.side { (b, a) } else { (a, b) };
        (a.factor.conj() * b.factor * lower[a.side][b.side]).re
    })
}

/// A ridge keeps columns that are alike, or empty, from making the matrix singular.
fn factored(mut matrix: Mat<f64>) -> Result<RealCholesky> {
    (0..matrix.nrows()).for_each(|i| matrix[(i, i)] += 1e-8 * matrix[(i, i)] + 1e-100);
    RealCholesky::new(matrix).ok_or_else(undetermined)
}

fn undetermined() -> Error {
    Error::Solve("the errors of the range cannot be told apart; try --correct none".into())
}

fn times(matrix: &Mat<f64>, vector: &[f64]) -> Vec<f64> {
    matrix.col_iter().map(|column| column.iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
}

fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl<'a> Span<'a> {
    fn new(parameters: Vec<Parameter>, sides: &'a [Side]) -> Result<Self> {
        let residuals = Vec::from_iter(sides.iter().map(|side| &side.iterate.residual[..]));
        let gram = gram(&parameters, &residuals);
        Ok(Self { factor: factored(gram.clone())?, gram, parameters, sides })
    }

    fn score(&self, side: &Side) -> Vec<f64> {
        let product = |own: &Side| dot(&own.iterate.residual, &side.iterate.residual);
        let products: Vec<_> = self.sides.par_iter().map(product).collect();
        self.parameters.iter().map(|own| (own.factor.conj() * products[own.side]).re).collect()
    }

    /// Re Bᴴ C B, for independent errors of these variances.
    fn through(&self, variances: Vec<f64>) -> Mat<f64> {
        let seen = |side: &Side| {
            Vec::from_iter(side.iterate.residual.iter().zip(&variances).map(|(b, v)| b * v.sqrt()))
        };
        let seen = Vec::from_iter(self.sides.iter().map(seen));
        gram(&self.parameters, &Vec::from_iter(seen.iter().map(Vec::as_slice)))
    }

    /// One vector of a side, less that of the columns in these sizes.
    fn less(&self, side: &Side, sizes: &[f64], of: impl Fn(&Side) -> &[Complex]) -> Vec<Complex> {
        let mut left = of(side).to_vec();
        for (own, size) in self.parameters.iter().zip(sizes).filter(|(_, size)| **size != 0.0) {
            add_scaled(&mut left, -own.factor * size, of(&self.sides[own.side]));
        }
        left
    }

    fn powers_less(&self, side: &Side, sizes: &[f64]) -> Powers {
        let trace = |k: usize| norm(&self.less(side, sizes, |own| &own.traces[k])).powi(2);
        let residual = self.less(side, sizes, |own| &own.iterate.residual);
        (norm(&residual).powi(2), std::array::from_fn(trace))
    }

    /// What the columns leave of a side.
    fn left(&self, side: &Side) -> Powers {
        self.powers_less(side, &self.factor.solve(self.score(side)))
    }
}

/// The score, as a function of the variances of the general errors.
struct Score<'a> {
    span: &'a Span<'a>,
    /// Of the readings before any correction.
    score: Vec<f64>,
    /// N without the general errors, and what each adds at unit variance.
    fixed: Mat<f64>,
    general: [Mat<f64>; COUNT],
    /// What N gains where the residual stands above the noise.
    local: Mat<f64>,
}

impl<'a> Score<'a> {
    fn new(span: &'a Span<'a>, restricted: &Restricted<'_>, noise: f64, present: &[f64]) -> Self {
        let (fit, mut score) = (restricted.fit, span.score(&restricted.data));
        let explained = inner(&score, &span.factor.solve(score.clone()));
        score.iter_mut().zip(times(&span.gram, present)).for_each(|(own, past)| *own += past);
        let variances = fit.observations().scans.iter().flat_map(|scan| {
            scan.rows.clone().map(move |row| {
                let ([white, growing], weight) = (fit.noise.parts[row], fit.objective.weights[row]);
                let is_lone = scan.is_magnitude(row) && scan.run.channels() == 1;
                let coherent = if is_lone { 1.0 } else { COHERENT };
                noise * weight * (white + coherent * growing) + LINEAR * explained
            })
        });
        let traces = |k: usize| Vec::from_iter(span.sides.iter().map(|side| &side.traces[k][..]));
        Self {
            fixed: span.through(variances.collect()),
            local: Mat::zeros(score.len(), score.len()),
            general: std::array::from_fn(|k| gram(&span.parameters, &traces(k))),
            score,
            span,
        }
    }

    /// Raises N where a residual stands above the noise.
    fn allow_for(&mut self, residual: &[Complex], restricted: &Restricted<'_>) {
        let squares = Vec::from_iter(residual.iter().map(Complex::norm_sqr));
        let usual = 2.0 * self.span.left(&restricted.data).0 / squares.len() as f64;
        let parts = if restricted.system.is_complex_linear() { 1.0 } else { 2.0 };

        let excess =
            |(own, near): (&f64, f64)| PATCH * parts * ((own + 2.0 * near) / 3.0 - usual).max(0.0);
        let near = beside(restricted.fit.observations().tracks(), &squares);
        self.local = self.span.through(squares.iter().zip(near).map(excess).collect());
    }

    /// The likelihood of the sizes, and its logarithm where they are zero. `is_wary` adds `local` to N.
    fn under(&self, variances: [f64; COUNT], is_wary: bool) -> Result<(Likelihood, f64)> {
        let (count, gram) = (self.score.len(), &self.span.gram);
        let covariance = factored(Mat::from_fn(count, count, |a, b| {
            let general: f64 = (0..COUNT).map(|k| variances[k] * self.general[k][(a, b)]).sum();
            (self.fixed[(a, b)] + f64::from(is_wary) * self.local[(a, b)] + MISMATCH * general)
                / 2.0
        }))?;
        let through = |column: Vec<f64>| times(gram, &covariance.solve(column));
        let columns =
            Vec::from_iter(gram.col_iter().map(|own| through(own.iter().copied().collect())));
        let precision = Mat::from_fn(count, count, |a, b| (columns[a][b] + columns[b][a]) / 2.0);
        let square = inner(&self.score, &covariance.solve(self.score.clone()));
        let likelihood = Likelihood { precision, pull: through(self.score.clone()) };
        Ok((likelihood, -(square + covariance.log_determinant()) / 2.0))
    }

    /// The logarithm of the Bayes factor for each chosen part. The rival is the same model without
    /// it, in which any general error may be larger than `levels` has it, up to `most`.
    fn margins(&self, chosen: &[Prior], levels: &Levels, most: [f64; COUNT]) -> Result<Vec<f64>> {
        if chosen.concat().is_empty() {
            return Ok(vec![0.0; chosen.len()]);
        }
        let raised = |(k, step): (usize, i32)| {
            let mut variances = levels.general;
            variances[k] += most[k].min(levels.most[k]) * 0.25f64.powi(step);
            variances
        };
        let ladder = (0..COUNT).flat_map(|k| (0..8).map(move |step| (k, step))).map(raised);
        let hypothesis = |variances: [f64; COUNT]| {
            let (likelihood, at_zero) = self.under(variances, true)?;
            Ok((likelihood, at_zero + levels.log_likelihood(variances)))
        };
        let hypotheses: Vec<_> =
            ladder.chain([levels.general]).map(hypothesis).collect::<Result<_>>()?;
        let evidence = |without: usize| {
            let others = || chosen.iter().enumerate().filter(|(part, _)| *part != without);
            let prior = Vec::from_iter(others().flat_map(|(_, prior)| prior.iter().copied()));
            let under = |(likelihood, at_zero): &(Likelihood, f64)| {
                Some(at_zero + likelihood.posterior(prior.clone())?.log_evidence)
            };
            hypotheses.iter().filter_map(under).fold(f64::MIN, f64::max)
        };
        let with_all = evidence(chosen.len());
        let margin =
            |part: usize| if chosen[part].is_empty() { 0.0 } else { with_all - evidence(part) };
        Ok((0..chosen.len()).map(margin).collect())
    }
}

impl Regression {
    /// `may_try` allows sizes that are not proven, for a later turn to judge.
    pub fn new(
        restricted: &Restricted<'_>,
        sensitivity: &Sensitivity<'_>,
        columns: &Columns,
        allowed: Allowed<'_>,
        may_try: bool,
    ) -> Result<Self> {
        let (Sensitivity { candidates, pass, .. }, parameters) = (sensitivity, &columns.parameters);
        let span = Span::new(parameters.clone(), &columns.sides)?;
        let present = Vec::from_iter(parameters.iter().map(|own| own.of(pass.size(own.candidate))));
        let change = |sizes: &[f64]| {
            Vec::from_iter(sizes.iter().zip(&present).map(|(next, present)| next - present))
        };
        let levels = restricted.levels(&|side| span.left(side));

        let mut score = Score::new(&span, restricted, levels.noise, &present);
        let likelihood = score.under(levels.general, false)?.0;

        let prior = |candidate: usize, shape: &[Complex]| -> Prior {
            let own = parameters.iter().enumerate().filter(|(_, own)| own.candidate == candidate);
            own.map(|(at, own)| (at, own.of(shape))).filter(|own| own.1 > 0.0).collect()
        };
        let parts = columns
            .candidates()
            .flat_map(|c| candidates[c].parts.iter().map(move |part| (c, part)));
        let (owners, parts): (Vec<usize>, Vec<_>) = parts.unzip();
        let mut choices = Vec::from_iter(owners.iter().zip(&parts).map(|(&owner, part)| Choice {
            priors: part.shapes.iter().map(|shape| prior(owner, shape)).collect(),
            price: SUSPECTED,
        }));
        let left = |sizes: &[f64]| {
            span.less(&restricted.data, &change(sizes), |own| &own.iterate.residual)
        };
        score.allow_for(
            &left(&likelihood.best(&choices).ok_or_else(undetermined)?.mean),
            restricted,
        );
        let mut chosen = score.under(levels.general, true)?.0.choose(&choices);
        let undone = Vec::from_iter(present.iter().map(|size| -size));
        let most = restricted.alone(span.powers_less(&restricted.data, &undone).1);
        let margins = score.margins(&chosen, &levels, most.map(|most| 4.0 * most))?;
        chosen
            .iter_mut()
            .zip(&margins)
            .filter(|own| *own.1 < SUSPECTED)
            .for_each(|own| own.0.clear());
        let likely = likelihood.posterior(chosen.concat()).ok_or_else(undetermined)?;

        let is_open = |part: usize| {
            let own = &candidates[owners[part]];
            allowed.allows(own.cause()) && own.refutations < 2
        };
        let is_allowed = |part: &usize| !chosen[*part].is_empty() && is_open(*part);
        let is_proven = |part: &usize| {
            allowed.are_chosen || margins[*part] >= needed(&candidates[owners[*part]])
        };
        let (proven, unproven): (Vec<usize>, Vec<usize>) =
            (0..chosen.len()).filter(is_allowed).partition(is_proven);
        let mut next = vec![0.0; parameters.len()];
        proven
            .iter()
            .flat_map(|&part| &chosen[part])
            .for_each(|&(at, _)| next[at] = likely.mean[at]);
        // What the linearisation misses of a large error passes for a general one, and hides its proof.
        let left_by = |sizes: &[f64]| norm(&left(sizes)).powi(2);
        if may_try && span.left(&restricted.data).0 < TRIAL * left_by(&next) {
            let (plain, mut open) = (score.under([0.0; COUNT], false)?.0, choices.clone());
            open.iter_mut()
                .enumerate()
                .for_each(|(part, own)| own.price = if is_open(part) { PROVEN } else { f64::MAX });
            let trial = plain.best(&open).ok_or_else(undetermined)?.mean;
            if left_by(&trial) < TRIAL * left_by(&next) {
                next = trial;
            }
        }
        let sizes = as_sizes(parameters, &next, candidates);
        let mut suspected = Vec::from_iter(unproven.iter().map(|&part| owners[part]));
        suspected.dedup();
        suspected.retain(|&candidate| !is_kept(&sizes[candidate]));

        let change = change(&next);
        let is_same = (0..candidates.len()).all(|c| is_kept(&sizes[c]) == is_kept(pass.size(c)));
        let count = next.iter().filter(|&&size| size != 0.0).count() as f64;
        let precision = score.under(levels.shown(), false)?.0.precision;
        let is_settled = is_same && inner(&change, &times(&precision, &change)) < count + 3.0;
        let mut unknowns = pass.fit.objective.prior.mean.clone();
        let white = span.less(&restricted.data, &change, |own| &own.iterate.unknowns);
        add_scaled(&mut unknowns, 1.0, &restricted.system.colour(&white));

        let named = Vec::from_iter(chosen.iter().flatten().map(|&(at, _)| parameters[at]));
        let named = Span::new(named, &columns.sides)?;
        let general = restricted.levels(&|side| named.left(side));
        // The bars count every part of a term that is likely, at the size that suits it best.
        let is_likely = |owner: usize| {
            owners.iter().zip(&chosen).any(|(&own, prior)| own == owner && !prior.is_empty())
        };
        for (choice, &owner) in choices.iter_mut().zip(&owners) {
            choice.price = if is_likely(owner) { 0.0 } else { f64::MAX };
        }
        let posterior =
            score.under(general.shown(), false)?.0.best(&choices).ok_or_else(undetermined)?;
        let parameters = parameters.clone();
        Ok(Self { parameters, posterior, present, sizes, unknowns, is_settled, suspected, general })
    }

    /// A random error of the sizes that the pass was corrected by.
    pub fn draw(&self, candidates: &[Candidate], rng: &mut Rng) -> Sizes {
        let drawn = self.posterior.draw(rng);
        let error = |at: usize| self.posterior.mean[at] + drawn[at] - self.present[at];
        as_sizes(&self.parameters, &Vec::from_iter((0..drawn.len()).map(error)), candidates)
    }
}

/// An error that is only added to the readings is no larger than its residual, so a false one does little harm.
fn needed(candidate: &Candidate) -> f64 {
    if candidate.term.is_risky() || candidate.term.moves() {
        PROVEN
    } else {
        (PROVEN + SUSPECTED) / 2.0
    }
}

fn as_sizes(parameters: &[Parameter], values: &[f64], candidates: &[Candidate]) -> Sizes {
    let mut sizes = Sizes::from_iter(candidates.iter().map(Candidate::none));
    for (own, value) in parameters.iter().zip(values) {
        sizes[own.candidate][own.coefficient] += own.unit * value;
    }
    sizes
}
