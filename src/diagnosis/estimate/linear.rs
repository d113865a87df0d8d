//! The model to first order: how an error of the readings pulls on the unknowns, and their curvature.
//!
//! The unknowns are the real and imaginary part of each feed in turn, and then the others.

use faer::Mat;

use super::model::{Model, State};
use crate::Complex;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{J, ZERO, dot, norm, with_modulus};

/// Rows are weighed this many at a time, so that no second copy of a large matrix is held.
const BLOCK: usize = 2048;

/// The weight of each reading's real values, and the part of the curvature that only changes with them.
#[derive(Clone)]
pub(in crate::diagnosis) struct Weights {
    pub values: Vec<f64>,
    /// For each scan with phase in any group, the lower half of Aᴴ W A over those readings.
    pub grams: Vec<Option<Matrix>>,
}

impl Weights {
    pub fn new(model: &Model<'_>, values: Vec<f64>) -> Self {
        let of_scan = |rows: &std::ops::Range<usize>| {
            let shared: Vec<usize> =
                rows.clone().filter(|&row| !model.readings.groups.is_alone(row)).collect();
            let grams = shared.chunks(BLOCK).map(|rows| {
                let roots: Vec<f64> = rows.iter().map(|&row| values[row].sqrt()).collect();
                let entry = |at: usize, feed: usize| model.matrix[(rows[at], feed)] * roots[at];
                dense::gram(Matrix::from_fn(rows.len(), model.feeds.len(), entry).as_ref())
            });
            grams.reduce(|sum, gram| sum + gram)
        };
        Self { grams: model.readings.ranges.iter().map(of_scan).collect(), values }
    }
}

pub(in crate::diagnosis) struct Linear<'a> {
    model: &'a Model<'a>,
    weights: &'a Weights,
    state: &'a State,
    /// The root of each weight, or zero where a bound is met.
    roots: Vec<f64>,
    steepness: Vec<f64>,
    /// The weighed change of the readings with each of the others.
    others: Vec<Option<Vec<Complex>>>,
}

impl<'a> Linear<'a> {
    pub fn new(model: &'a Model<'a>, weights: &'a Weights, state: &'a State) -> Self {
        let counts = |row: usize| !model.readings.bounds[row] || state.errors[row] != ZERO;
        let roots = weights
            .values
            .iter()
            .enumerate()
            .map(|(row, w)| w.sqrt() * f64::from(counts(row)))
            .collect();
        let mut linear = Self {
            model,
            weights,
            state,
            roots,
            steepness: model.steepness(state),
            others: Vec::new(),
        };
        let changes = model.changes(state, &linear.steepness);
        linear.others = changes.iter().map(|change| Some(linear.weigh(change.as_ref()?))).collect();
        linear
    }

    /// A change of the readings on the scale of their noise, less what the groups' phases take up.
    pub fn weigh(&self, change: &[Complex]) -> Vec<Complex> {
        let (groups, predicted) = (&self.model.readings.groups, &self.state.predicted);
        let of_row = |(row, change): (usize, &Complex)| {
            let along = with_modulus(predicted[row], 1.0);
            self.roots[row]
                * if groups.is_alone(row) { along * (along.conj() * change).re } else { *change }
        };
        let mut weighed: Vec<Complex> = change.iter().enumerate().map(of_row).collect();
        for rows in groups.shared() {
            let turn = self.turn(rows);
            let share: f64 =
                rows.iter().zip(&turn).map(|(&row, turn)| (turn.conj() * weighed[row]).re).sum();
            rows.iter().zip(turn).for_each(|(&row, turn)| weighed[row] -= turn * share);
        }
        weighed
    }

    /// The unit vector along which a group's phase moves its weighed readings.
    fn turn(&self, rows: &[usize]) -> Vec<Complex> {
        let mut turn: Vec<Complex> =
            rows.iter().map(|&row| J * self.state.predicted[row] * self.roots[row]).collect();
        crate::numeric::normalise(&mut turn);
        turn
    }

    /// J times a change of the unknowns.
    pub fn change(&self, steps: &[f64]) -> Vec<Complex> {
        let (of_feeds, of_others) = steps.split_at(2 * self.model.feeds.len());
        let feeds: Vec<Complex> =
            of_feeds.chunks(2).map(|step| Complex::new(step[0], step[1])).collect();
        let field = dense::apply(Matrix::as_ref(&self.model.matrix), &feeds);
        let mut change = self.weigh(&Vec::from_iter(
            field.iter().zip(&self.steepness).map(|(field, steep)| field * steep),
        ));
        for (other, &step) in self.others.iter().zip(of_others) {
            other.iter().for_each(|other| crate::numeric::add_scaled(&mut change, step, other));
        }
        change
    }

    /// Jᵀ times some weighed errors.
    pub fn pull(&self, weighed: &[Complex]) -> Vec<f64> {
        let scaled: Vec<Complex> = (0..weighed.len())
            .map(|row| weighed[row] * (self.roots[row] * self.steepness[row]))
            .collect();
        let on_feeds = dense::apply_adjoint(Matrix::as_ref(&self.model.matrix), &scaled);
        let on_others = self
            .others
            .iter()
            .map(|other| other.as_ref().map_or(0.0, |other| dot(other, weighed).re));
        on_feeds.iter().flat_map(|pull| [pull.re, pull.im]).chain(on_others).collect()
    }

    /// The lower half of JᵀJ, with the common factor of the feeds pinned.
    pub fn normal(&self) -> Mat<f64> {
        let (Self { model, state, .. }, first) = (self, 2 * self.model.feeds.len());
        let mut normal = Mat::zeros(first + self.others.len(), first + self.others.len());
        for (scan, gram) in self.weights.grams.iter().enumerate() {
            let (Some(gram), scale) = (gram, model.gain(scan).powi(2)) else { continue };
            for (m, n) in (0..first / 2).flat_map(|n| (n..first / 2).map(move |m| (m, n))) {
                let Complex { re, im } = gram[(m, n)] * scale;
                for (i, j, part) in [(0, 0, re), (1, 1, re), (1, 0, im), (0, 1, -im)] {
                    normal[(2 * m + i, 2 * n + j)] += part;
                }
            }
        }
        // A magnitude adds the one direction that it shows, and a group takes away the one that it hides.
        let mut add = |sign: f64, rows: &[Vec<(usize, Complex)>]| {
            for block in rows.chunks(BLOCK) {
                let mut jacobian = Mat::zeros(block.len(), first);
                for feed in 0..first / 2 {
                    let column = model.matrix.col_as_slice(feed);
                    for (at, terms) in block.iter().enumerate() {
                        let sum: Complex =
                            terms.iter().map(|&(row, slope)| slope * column[row]).sum();
                        (jacobian[(at, 2 * feed)], jacobian[(at, 2 * feed + 1)]) =
                            (sum.re, -sum.im);
                    }
                }
                let gram = dense::real_gram(jacobian.as_ref());
                (0..first)
                    .for_each(|j| (j..first).for_each(|i| normal[(i, j)] += sign * gram[(i, j)]));
            }
        };
        let term = |row: usize, along: Complex| {
            (row, along.conj() * (self.roots[row] * self.steepness[row]))
        };
        let groups = &model.readings.groups;
        let alone = (0..self.roots.len()).filter(|&row| groups.is_alone(row));
        add(
            1.0,
            &Vec::from_iter(alone.map(|row| vec![term(row, with_modulus(state.field[row], 1.0))])),
        );
        let of_group = |rows: &Vec<usize>| {
            rows.iter().zip(self.turn(rows)).map(|(&row, turn)| term(row, turn)).collect()
        };
        add(-1.0, &Vec::from_iter(groups.shared().iter().map(of_group)));

        for (index, other) in self.others.iter().enumerate() {
            let pulls = other.iter().flat_map(|other| self.pull(other)).take(first + index + 1);
            pulls.enumerate().for_each(|(j, pull)| normal[(first + index, j)] = pull);
        }
        pin_common_factor(&mut normal, &model.feeds);
        normal
    }
}

/// Scaling or turning all feeds together is undone by the gains, and changes no ratio between them.
pub(in crate::diagnosis) fn pin_common_factor(normal: &mut Mat<f64>, feeds: &[Complex]) {
    let stiffness = (0..2 * feeds.len()).map(|i| normal[(i, i)]).sum::<f64>()
        / (feeds.len() as f64 * norm(feeds)).powi(2);
    // A feed that is meant to be off is not seen, and would leave the others free.
    let is_seen = Vec::from_iter(
        (0..feeds.len()).map(|n| normal[(2 * n, 2 * n)] + normal[(2 * n + 1, 2 * n + 1)] > 0.0),
    );
    for factor in [Complex::ONE, J] {
        let direction: Vec<f64> = feeds
            .iter()
            .zip(&is_seen)
            .map(|(feed, &is_seen)| feed * factor * f64::from(is_seen))
            .flat_map(|change| [change.re, change.im])
            .collect();
        (0..direction.len()).for_each(|i| {
            (0..=i).for_each(|j| normal[(i, j)] += stiffness * direction[i] * direction[j])
        });
    }
}
