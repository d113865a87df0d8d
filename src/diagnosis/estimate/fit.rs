//! Maximum likelihood for the feeds, together with what else the measurement leaves unknown: each
//! scan's gain, the detector's slope, an arc's boresight and position, and the noise.

use std::ops::Range;
use std::sync::Arc;

use faer::Mat;

use super::readings::{Pose, Readings};
use super::scatter::{Residual, Scatter};
use crate::Complex;
use crate::numeric::dense::{self, Matrix, RealCholesky};
use crate::numeric::{J, largest, modulus, norm, with_modulus};

/// The spread of the prior on the detector's slope error, in dB per dB.
const SLOPE_SPREAD: f64 = 0.03;
/// The spread of the prior on a feed against its scale. It only keeps unseen feeds finite.
const FEED_SPREAD: f64 = 3.0;
/// Each scan has the real and imaginary part of its log gain, then its pose.
const PER_SCAN: usize = 5;

/// The model's change with the pose of a scan.
pub(super) struct Nuisance {
    pub unmoved: Matrix,
    /// The model after a small change in each part of the pose, with its size; or nothing.
    pub nudged: Vec<(Matrix, f64)>,
    /// The spreads of their priors.
    pub spreads: Pose,
}

#[derive(Clone)]
pub(super) struct Fit<'a> {
    readings: &'a Readings,
    nuisance: &'a Nuisance,
    matrix: Arc<Matrix>,
    pub feeds: Vec<Complex>,
    /// Those of each scan, then the slope.
    others: Vec<f64>,
    /// The poses that `matrix` is for.
    built_at: Vec<Pose>,
    /// The standard deviation of each reading's real values.
    sigmas: Vec<f64>,
    /// The logarithm of each scan's RMS, about which the slope turns.
    pivots: Vec<f64>,
}

/// The model at one set of parameters.
struct State {
    field: Vec<Complex>,
    /// The change of each magnitude with each part of the pose.
    leans: Vec<Vec<f64>>,
    predicted: Vec<Complex>,
}

impl<'a> Fit<'a> {
    pub fn new(
        readings: &'a Readings,
        nuisance: &'a Nuisance,
        matrix: Matrix,
        feeds: Vec<Complex>,
    ) -> Self {
        let feeds = crate::numeric::scaled(&feeds, (feeds.len() as f64).sqrt() / norm(&feeds));
        let (field, mut others) = (dense::apply(matrix.as_ref(), &feeds), Vec::new());
        for rows in &readings.ranges {
            let (model, read) = (&field[rows.clone()], &readings.values[rows.clone()]);
            others.extend([
                (norm(read) / norm(model)).ln(),
                if readings.has_phase { crate::numeric::dot(model, read).arg() } else { 0.0 },
            ]);
            others.extend(Pose::default());
        }
        others.push(0.0);
        let pivots = readings
            .ranges
            .iter()
            .map(|rows| (norm(&readings.values[rows.clone()]) / (rows.len() as f64).sqrt()).ln())
            .collect();
        Self {
            readings,
            nuisance,
            matrix: Arc::new(matrix),
            feeds,
            others,
            built_at: vec![Pose::default(); readings.ranges.len()],
            sigmas: Vec::new(),
            pivots,
        }
    }

    pub fn poses(&self) -> Vec<Pose> {
        self.others.chunks_exact(PER_SCAN).map(|scan| [scan[2], scan[3], scan[4]]).collect()
    }

    pub fn gains(&self) -> Vec<Complex> {
        self.others
            .chunks_exact(PER_SCAN)
            .map(|scan| Complex::new(scan[0], scan[1]).exp())
            .collect()
    }

    pub fn slope(&self) -> Option<f64> {
        self.others.last().copied().filter(|_| !self.readings.has_phase)
    }

    /// The same fit with the model rebuilt at its present poses.
    pub fn moved(self, matrix: Matrix) -> Self {
        Self { matrix: Arc::new(matrix), built_at: self.poses(), ..self }
    }

    fn scans(&self) -> impl Iterator<Item = (usize, usize)> {
        self.readings
            .ranges
            .iter()
            .enumerate()
            .flat_map(|(scan, rows)| rows.clone().map(move |row| (scan, row)))
    }

    fn state(&self) -> State {
        let sizes = |matrix: &Matrix| {
            dense::apply(matrix.as_ref(), &self.feeds)
                .into_iter()
                .map(modulus)
                .collect::<Vec<f64>>()
        };
        let unmoved = if self.nuisance.nudged.is_empty() {
            Vec::new()
        } else {
            sizes(&self.nuisance.unmoved)
        };
        let lean = |(matrix, step): &(Matrix, f64)| {
            sizes(matrix)
                .iter()
                .zip(&unmoved)
                .map(|(after, before)| (after - before) / step)
                .collect::<Vec<f64>>()
        };
        let leans: Vec<Vec<f64>> = self.nuisance.nudged.iter().map(lean).collect();
        let (field, gains, poses) =
            (dense::apply(Matrix::as_ref(&self.matrix), &self.feeds), self.gains(), self.poses());
        let predict = |(scan, row): (usize, usize)| match self.slope() {
            None => field[row] * gains[scan],
            Some(slope) => {
                let leaning: f64 = leans
                    .iter()
                    .enumerate()
                    .map(|(i, lean)| lean[row] * (poses[scan][i] - self.built_at[scan][i]))
                    .sum();
                let level = ((modulus(field[row]) + leaning).abs() * gains[scan].re)
                    .max(f64::MIN_POSITIVE)
                    .ln();
                (level + slope * (level - self.pivots[scan])).exp().into()
            }
        };
        State { predicted: self.scans().map(predict).collect(), field, leans }
    }

    pub fn predicted(&self) -> Vec<Complex> {
        self.state().predicted
    }

    fn error(&self, state: &State, row: usize) -> Complex {
        let error = state.predicted[row] - self.readings.values[row];
        if self.readings.bounds[row] && error.re < 0.0 { Complex::ZERO } else { error }
    }

    /// The real parts of each reading.
    fn parts(&self) -> usize {
        1 + usize::from(self.readings.has_phase)
    }

    fn weighted_errors(&self, state: &State) -> Vec<f64> {
        (0..self.sigmas.len())
            .map(|row| self.error(state, row) / self.sigmas[row])
            .flat_map(|error| [error.re, error.im].into_iter().take(self.parts()))
            .collect()
    }

    /// Each real error over its standard deviation.
    pub fn errors(&self) -> Vec<f64> {
        self.weighted_errors(&self.state())
    }

    fn parameters(&self) -> Vec<f64> {
        self.feeds
            .iter()
            .flat_map(|feed| [feed.re, feed.im])
            .chain(self.others.iter().copied())
            .collect()
    }

    /// The inverse variance of the prior on each parameter, which is centred on zero.
    fn priors(&self) -> Vec<f64> {
        let [turn, aside, ahead] = self.nuisance.spreads.map(|spread| spread.powi(-2));
        let scans = self.built_at.iter().flat_map(|_| {
            [0.0, if self.readings.has_phase { 0.0 } else { 1.0 }, turn, aside, ahead]
        });
        std::iter::repeat_n(FEED_SPREAD.powi(-2), 2 * self.feeds.len())
            .chain(scans)
            .chain([SLOPE_SPREAD.powi(-2)])
            .collect()
    }

    /// The prior's part of the cost. The feeds' own counts for the curvature only, so it biases nothing.
    fn prior_cost(&self) -> f64 {
        self.others
            .iter()
            .zip(&self.priors()[2 * self.feeds.len()..])
            .map(|(value, prior)| prior * value * value)
            .sum()
    }

    fn cost(&self, state: &State) -> f64 {
        self.weighted_errors(state).iter().map(|error| error * error).sum::<f64>()
            + self.prior_cost()
    }

    /// Minus twice the log likelihood, but for a constant.
    pub fn deviance(&self) -> f64 {
        self.cost(&self.state())
            + 2.0 * self.parts() as f64 * self.sigmas.iter().map(|sigma| sigma.ln()).sum::<f64>()
    }

    fn refit_noise(&mut self, state: &State) {
        let (readings, gains) = (self.readings, self.gains());
        let unfitted =
            (1.0 - 2.0 * self.feeds.len() as f64 / readings.count() as f64) * self.parts() as f64;
        let of_scan = |(rows, gain): (&Range<usize>, &Complex)| {
            let residual = |row: usize| Residual {
                square: self.error(state, row).norm_sqr() * readings.weights[row],
                intensity: modulus(state.predicted[row]) * modulus(readings.values[row]),
                steepness: state.leans.first().map_or(0.0, |lean| (lean[row] * gain.re).powi(2)),
            };
            let used: Vec<Residual> =
                rows.clone().filter(|&row| !readings.bounds[row]).map(residual).collect();
            let peak = largest(rows.clone().map(|row| readings.values[row].norm_sqr()));
            let scatter = Scatter::fitted(&used, peak);
            let sigma = |row: usize| {
                (scatter.variance(&residual(row)) / (unfitted * readings.weights[row])).sqrt()
            };
            rows.clone().map(sigma).collect::<Vec<f64>>()
        };
        self.sigmas = readings.ranges.iter().zip(&gains).flat_map(of_scan).collect();
    }

    /// The derivatives of the weighted errors.
    fn jacobian(&self, state: &State) -> Mat<f64> {
        let (parts, first, gains) = (self.parts(), 2 * self.feeds.len(), self.gains());
        let mut jacobian = Mat::zeros(parts * self.sigmas.len(), first + self.others.len());
        let mut slopes = Vec::new();
        for (scan, row) in self.scans() {
            let counts = !self.readings.bounds[row] || self.error(state, row) != Complex::ZERO;
            let (value, own) = (
                state.predicted[row] * f64::from(counts) / self.sigmas[row],
                first + PER_SCAN * scan,
            );
            if let Some(slope) = self.slope() {
                let per_size =
                    value.re * (1.0 + slope) / modulus(state.field[row]).max(f64::MIN_POSITIVE);
                slopes.push(with_modulus(state.field[row], per_size));
                jacobian[(row, own)] = value.re * (1.0 + slope);
                state
                    .leans
                    .iter()
                    .enumerate()
                    .for_each(|(i, lean)| jacobian[(row, own + 2 + i)] = per_size * lean[row]);
                jacobian[(row, first + self.others.len() - 1)] = value.re
                    * (state.predicted[row].re.max(f64::MIN_POSITIVE).ln() - self.pivots[scan])
                    / (1.0 + slope);
            } else {
                let per_field = gains[scan].conj() / self.sigmas[row];
                slopes.extend([per_field, per_field * J]);
                [
                    jacobian[(2 * row, own)],
                    jacobian[(2 * row, own + 1)],
                    jacobian[(2 * row + 1, own)],
                    jacobian[(2 * row + 1, own + 1)],
                ] = [value.re, -value.im, value.im, value.re];
            }
        }
        for feed in 0..self.feeds.len() {
            for (index, slope) in slopes.iter().enumerate() {
                let turned = slope.conj() * self.matrix[(index / parts, feed)];
                (jacobian[(index, 2 * feed)], jacobian[(index, 2 * feed + 1)]) =
                    (turned.re, -turned.im);
            }
        }
        jacobian
    }

    /// JᵀJ with the priors, and with the common factor of the feeds pinned.
    fn curvature(&self, jacobian: &Mat<f64>) -> Mat<f64> {
        let mut normal = dense::gram(jacobian.as_ref());
        pin_common_factor(&mut normal, &self.feeds);
        self.priors()
            .into_iter()
            .enumerate()
            .for_each(|(i, prior)| normal[(i, i)] += prior + 1e-13 * normal[(i, i)]);
        normal
    }

    /// Levenberg-Marquardt, with the noise refitted between runs of steps.
    pub fn solved(mut self) -> Self {
        let mut state = self.state();
        for _ in 0..4 {
            self.refit_noise(&state);
            let mut damping = 1e-4;
            for _ in 0..25 {
                let (jacobian, errors, cost) =
                    (self.jacobian(&state), self.weighted_errors(&state), self.cost(&state));
                let (normal, parameters, priors) =
                    (self.curvature(&jacobian), self.parameters(), self.priors());
                let pull = |i: usize| {
                    jacobian.col_as_slice(i).iter().zip(&errors).map(|(a, b)| a * b).sum::<f64>()
                        + if i < 2 * self.feeds.len() { 0.0 } else { priors[i] * parameters[i] }
                };
                let gradient: Vec<f64> = (0..parameters.len()).map(pull).collect();
                let attempt = |damping: f64| {
                    let mut damped = normal.clone();
                    (0..damped.nrows()).for_each(|i| damped[(i, i)] *= 1.0 + damping);
                    let moved: Vec<f64> = parameters
                        .iter()
                        .zip(RealCholesky::new(damped)?.solve(gradient.clone()))
                        .map(|(value, step)| value - step)
                        .collect();
                    let (feeds, others) = moved.split_at(2 * self.feeds.len());
                    let next = Self {
                        feeds: feeds
                            .as_chunks()
                            .0
                            .iter()
                            .map(|&[re, im]| Complex::new(re, im))
                            .collect(),
                        others: others.to_vec(),
                        ..self.clone()
                    };
                    let there = next.state();
                    let lower = next.cost(&there);
                    (lower < cost).then_some((next, there, lower, damping))
                };
                let Some((next, there, lower, used)) =
                    (0..7).map(|tries| damping * 10f64.powi(tries)).find_map(attempt)
                else {
                    break;
                };
                (self, state, damping) = (next, there, (used / 10.0).max(1e-9));
                if cost - lower < 2e-4 * cost {
                    break;
                }
            }
        }
        self.refit_noise(&state);
        self
    }

    pub fn covariance(&self) -> Option<Mat<f64>> {
        Some(RealCholesky::new(self.curvature(&self.jacobian(&self.state())))?.inverse())
    }
}

/// Scaling or turning all feeds together is undone by the gains, and changes no ratio between them.
fn pin_common_factor(normal: &mut Mat<f64>, feeds: &[Complex]) {
    let stiffness = (0..2 * feeds.len()).map(|i| normal[(i, i)]).sum::<f64>()
        / (feeds.len() as f64 * norm(feeds)).powi(2);
    for factor in [Complex::ONE, J] {
        let direction: Vec<f64> = feeds
            .iter()
            .map(|feed| feed * factor)
            .flat_map(|change| [change.re, change.im])
            .collect();
        (0..direction.len()).for_each(|i| {
            (0..=i).for_each(|j| normal[(i, j)] += stiffness * direction[i] * direction[j])
        });
    }
}

/// The inverse of the Fisher information of levels with errors of `sigma_db` and unknown gains.
pub(super) fn ideal_covariance(
    matrix: &Matrix,
    scans: &[Range<usize>],
    feeds: &[Complex],
    sigma_db: f64,
) -> Option<Mat<f64>> {
    let per_neper = 20.0 / std::f64::consts::LN_10 / sigma_db;
    let slopes: Vec<Complex> = dense::apply(matrix.as_ref(), feeds)
        .iter()
        .map(|value| per_neper * value / value.norm_sqr())
        .collect();
    let (of_feeds, first) = (dense::real_jacobian(matrix.as_ref(), &slopes), 2 * feeds.len());
    let entry = |row: usize, column: usize| {
        if column < first {
            of_feeds[(row, column)]
        } else {
            per_neper * f64::from(scans[column - first].contains(&row))
        }
    };
    let mut normal = dense::gram(Mat::from_fn(slopes.len(), first + scans.len(), entry).as_ref());
    pin_common_factor(&mut normal, feeds);
    Some(RealCholesky::new(normal)?.inverse())
}
