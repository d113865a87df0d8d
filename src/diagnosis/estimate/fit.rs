//! Maximum likelihood for the feeds, with the noise learnt in turns with them.

use std::sync::Arc;

use faer::Mat;

use super::linear::{Linear, Weights};
use super::model::{Model, State};
use super::scatter::{Residual, Scatter};
use crate::Complex;
use crate::estimation::{NEGLIGIBLE, screen};
use crate::numeric::dense::{self, Matrix, RealCholesky};
use crate::numeric::{ZERO, largest, modulus, norm, scaled};

/// The spread of the prior on a feed against its scale. It only keeps unseen feeds finite.
const FEED_SPREAD: f64 = 3.0;
/// Weights whose logarithms would change by less than this RMS, but for a common factor, are kept.
const SETTLED: f64 = 0.1;
/// A misfit whose neighbours correlate more than this is mostly the model's error, and not noise.
const SMOOTH: f64 = 0.3;

#[derive(Clone)]
pub(in crate::diagnosis) struct Fit<'a> {
    pub model: Model<'a>,
    /// The mean and the spread of a Gaussian prior on each feed, if they have one.
    pub prior: Option<Arc<Vec<(Complex, f64)>>>,
    weights: Arc<Weights>,
    pub outliers: Vec<bool>,
}

impl<'a> Fit<'a> {
    pub fn new(model: Model<'a>) -> Self {
        let weights =
            Arc::new(Weights { values: model.readings.weights.clone(), grams: Vec::new() });
        Self { outliers: vec![false; model.values.len()], model, prior: None, weights }
    }

    /// The same fit on another matrix.
    pub fn on(mut self, matrix: Arc<Matrix>) -> Self {
        self.model.matrix = matrix;
        self.weights = Arc::new(Weights { values: self.weights.values.clone(), grams: Vec::new() });
        self
    }

    /// The feeds, of unit RMS, that plain least squares gives for a scan with phase. It keeps to the
    /// present ones where the scan does not see them.
    pub fn least_squares(&mut self, scan: usize) -> Option<Vec<Complex>> {
        self.weights = Arc::new(Weights::new(&self.model, self.weights.values.clone()));
        let (model, weights, errors) = (&self.model, &self.weights, self.state().errors);
        let (mut gram, count) = (weights.grams[scan].clone()?, model.feeds.len());
        let damping = 1e-4 * (0..count).map(|i| gram[(i, i)].re).sum::<f64>() / count as f64;
        (0..count).for_each(|i| gram[(i, i)] += damping);
        let own = |(own, row): (usize, usize)| {
            if own == scan { errors[row] * weights.values[row] } else { ZERO }
        };
        let pull = dense::apply_adjoint(
            Matrix::as_ref(&model.matrix),
            &Vec::from_iter(model.readings.rows().map(own)),
        );
        let steps = dense::solve_cholesky(&gram, &pull)?;
        let feeds: Vec<Complex> = model
            .feeds
            .iter()
            .zip(steps)
            .map(|(feed, step)| feed - step / model.gain(scan))
            .collect();
        Some(of_unit_rms(&feeds)).filter(|feeds| norm(feeds).is_normal())
    }

    pub fn state(&self) -> State {
        self.model.state(&self.weights.values)
    }

    pub fn linear<'b>(&'b self, state: &'b State) -> Linear<'b> {
        Linear::new(&self.model, &self.weights, state)
    }

    /// The errors, with zero at the outliers.
    pub fn kept_errors(&self, state: &State) -> Vec<Complex> {
        state
            .errors
            .iter()
            .zip(&self.outliers)
            .map(|(&error, &out)| if out { ZERO } else { error })
            .collect()
    }

    /// The inverse variance of the prior on each unknown, and the unknown less the prior's mean.
    /// Without a prior of their own, the feeds' counts for the curvature only, and so biases nothing.
    fn priors(&self) -> Vec<(f64, f64)> {
        let of_feed = |(index, feed): (usize, &Complex)| {
            let (mean, spread) =
                self.prior.as_ref().map_or((*feed, FEED_SPREAD), |prior| prior[index]);
            [(feed - mean).re, (feed - mean).im].map(|offset| (spread.powi(-2), offset))
        };
        let others = self.model.priors().into_iter().zip(self.model.others.iter().copied());
        self.model.feeds.iter().enumerate().flat_map(of_feed).chain(others).collect()
    }

    fn cost(&self, state: &State) -> f64 {
        let misfit = state
            .errors
            .iter()
            .zip(&self.weights.values)
            .map(|(error, weight)| weight * error.norm_sqr());
        misfit.chain(self.priors().iter().map(|(prior, offset)| prior * offset * offset)).sum()
    }

    /// Minus twice the log likelihood, but for a constant. An outlier counts as it would at its limit.
    pub fn deviance(&self) -> f64 {
        let (weights, groups) = (&self.weights.values, &self.model.readings.groups);
        let least = weights.iter().copied().filter(|&weight| weight > 0.0).fold(f64::MAX, f64::min);
        let of_row = |row: usize| {
            40.0 * f64::from(self.outliers[row])
                - 2.0 * groups.shown(row) * weights[row].max(least).ln()
        };
        self.cost(&self.state()) + (0..weights.len()).map(of_row).sum::<f64>()
    }

    /// The variance of each real value of each reading, as the misfit shows it.
    fn variances(&self, state: &State) -> Vec<f64> {
        let (model, readings, errors) = (&self.model, self.model.readings, self.kept_errors(state));
        let unfitted = (1.0 - 2.0 * model.feeds.len() as f64 / readings.count() as f64).max(0.1);
        let of_scan = |(scan, rows): (usize, &std::ops::Range<usize>)| {
            let residual = |row: usize| Residual {
                square: errors[row].norm_sqr() * readings.weights[row]
                    / (2.0 * readings.groups.shown(row)),
                intensity: modulus(state.predicted[row])
                    * if self.outliers[row] {
                        modulus(state.predicted[row])
                    } else {
                        modulus(model.values[row])
                    },
                steepness: state
                    .leans
                    .first()
                    .map_or(0.0, |lean| (lean[row] * model.gain(scan)).powi(2)),
            };
            let used: Vec<Residual> = rows
                .clone()
                .filter(|&row| !readings.bounds[row] && !self.outliers[row])
                .map(residual)
                .collect();
            let peak =
                largest(used.iter().map(|residual| residual.intensity)).max(f64::MIN_POSITIVE);
            // What the model lacks is no smaller where its field is weak. Taken for independent noise, the
            // many faint readings of a wide scan would outvote the few that hold the power.
            let is_smooth = !readings.along_curves
                && readings.tracks[scan]
                    .smoothness(&errors[rows.clone()], &state.predicted[rows.clone()])
                    > SMOOTH;
            let scatter = Scatter::fitted(&used, peak, if is_smooth { peak } else { 0.0 });
            let variance =
                |row: usize| scatter.variance(&residual(row)) / (unfitted * readings.weights[row]);
            rows.clone().map(variance).collect::<Vec<f64>>()
        };
        readings.ranges.iter().enumerate().flat_map(of_scan).collect()
    }

    /// Learns the weights anew, and says whether the outliers changed. `nominate` is `None` before the
    /// first steps, when the misfit is the faults'.
    fn refit_noise(&mut self, state: &State, nominate: Option<bool>) -> bool {
        let (mut variances, before) = (self.variances(state), self.outliers.clone());
        if let Some(nominate) = nominate.filter(|_| self.model.nuisance.has_outliers) {
            let squares: Vec<f64> = state.errors.iter().map(Complex::norm_sqr).collect();
            // A simulation's rounding is far under any spike that matters.
            let least =
                (NEGLIGIBLE * largest(state.predicted.iter().map(|value| modulus(*value)))).powi(2);
            let doubled: Vec<f64> =
                variances.iter().map(|variance| least.max(2.0 * variance)).collect();
            // So few unknowns take up none of a spike, which must therefore stand clear of its neighbours at once.
            let suspects =
                screen(self.model.readings.tracks.iter(), &squares, &doubled, &before, nominate);
            self.outliers =
                screen(self.model.readings.tracks.iter(), &squares, &doubled, &suspects, false);
        }
        let has_changed = self.outliers != before;
        if has_changed {
            variances = self.variances(state);
        }
        let values: Vec<f64> = variances
            .iter()
            .zip(&self.outliers)
            .map(|(variance, &out)| f64::from(!out) / variance)
            .collect();
        let rescaled = (!has_changed).then(|| self.rescaled(&values)).flatten();
        self.weights = Arc::new(rescaled.unwrap_or_else(|| Weights::new(&self.model, values)));
        has_changed
    }

    /// The present weights at the scale of new ones, if those are much alike. That spares the costly part.
    fn rescaled(&self, values: &[f64]) -> Option<Weights> {
        let mut weights = Some(&self.weights)
            .filter(|own| own.grams.iter().any(Option::is_some))
            .map(|own| Weights::clone(own))?;
        for (rows, gram) in self.model.readings.ranges.iter().zip(&mut weights.grams) {
            let logs: Vec<f64> = rows
                .clone()
                .filter(|&row| !self.outliers[row])
                .map(|row| (values[row] / weights.values[row]).ln())
                .collect();
            let mean = logs.iter().sum::<f64>() / logs.len() as f64;
            let spread = (logs.iter().map(|log| (log - mean).powi(2)).sum::<f64>()
                / logs.len() as f64)
                .sqrt();
            (spread < SETTLED).then_some(())?;
            weights.values[rows.clone()].iter_mut().for_each(|weight| *weight *= mean.exp());
            gram.iter_mut().for_each(|gram| *gram *= mean.exp());
        }
        Some(weights)
    }

    /// JᵀJ with the priors.
    pub fn curvature(&self, linear: &Linear<'_>) -> Mat<f64> {
        let mut normal = linear.normal();
        self.priors()
            .into_iter()
            .enumerate()
            .for_each(|(i, (prior, _))| normal[(i, i)] += prior + 1e-12 * normal[(i, i)].abs());
        normal
    }

    /// Half the slope of the cost.
    pub fn gradient(&self, linear: &Linear<'_>, state: &State) -> Vec<f64> {
        let pulls = linear.pull(&linear.weigh(&state.errors)).into_iter().zip(self.priors());
        pulls.map(|(pull, (prior, offset))| pull + prior * offset).collect()
    }

    /// Runs of steps, with the noise refitted between them until the outliers have settled.
    pub fn solved(self) -> Self {
        self.solved_in(4)
    }

    pub fn solved_in(mut self, rounds: usize) -> Self {
        let (mut state, mut left) = (self.state(), rounds);
        for round in 0..rounds + 6 {
            let has_changed = self.refit_noise(&state, (round > 0).then_some(true));
            state = self.descend();
            left -= usize::from(!has_changed);
            if left == 0 {
                break;
            }
        }
        if self.refit_noise(&state, Some(false)) {
            self.descend();
        }
        self
    }

    /// Levenberg-Marquardt.
    fn descend(&mut self) -> State {
        let (mut state, mut damping) = (self.state(), 1e-4);
        for _ in 0..25 {
            let (linear, cost) = (self.linear(&state), self.cost(&state));
            let (normal, gradient) = (self.curvature(&linear), self.gradient(&linear, &state));
            let attempt = |damping: f64| {
                let mut damped = normal.clone();
                (0..damped.nrows()).for_each(|i| damped[(i, i)] *= 1.0 + damping);
                let (steps, mut next) =
                    (RealCholesky::new(damped)?.solve(gradient.clone()), self.clone());
                let (of_feeds, of_others) = steps.split_at(2 * next.model.feeds.len());
                next.model
                    .feeds
                    .iter_mut()
                    .zip(of_feeds.chunks(2))
                    .for_each(|(feed, step)| *feed -= Complex::new(step[0], step[1]));
                next.model
                    .others
                    .iter_mut()
                    .zip(of_others)
                    .for_each(|(other, step)| *other -= step);
                let there = next.state();
                let lower = next.cost(&there);
                (lower < cost * (1.0 + 1e-12)).then_some((next, there, lower, damping))
            };
            let Some((next, there, lower, used)) =
                (0..7).map(|tries| damping * 10f64.powi(tries)).find_map(attempt)
            else {
                break;
            };
            (*self, state, damping) = (next, there, (used / 10.0).max(1e-9));
            if cost - lower < (2e-4 * cost).min(1.0) {
                break;
            }
        }
        state
    }
}

pub(in crate::diagnosis) fn of_unit_rms(feeds: &[Complex]) -> Vec<Complex> {
    scaled(feeds, (feeds.len() as f64).sqrt() / norm(feeds))
}
