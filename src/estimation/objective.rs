//! The one cost that is minimised, and the Levenberg-Marquardt loop that does it.

use std::sync::Arc;

use super::model::{ForwardModel, Prior};
use super::observations::{Observations, ScanRows};

use super::solver::{Iterate, LinearSolver, Precondition, Tolerance};
use super::system::System;
use crate::Complex;
use crate::numeric::{ZERO, add_scaled, difference, modulus, norm, scaled, with_modulus};

/// How often a step that raises the cost is halved.
const MOST_HALVINGS: i32 = 8;

/// Σ w |y − g T x|² + μ² Σ |x − x̄|² / p: Tikhonov's functional, with the weights w, the prior's mean x̄
/// and variances p, and the damping μ. Free gains g and unknown phases take their best values.
#[derive(Clone)]
pub(super) struct Objective<'a> {
    pub observations: Arc<Observations<'a>>,
    pub model: Arc<dyn ForwardModel>,

    pub weights: Vec<f64>,
    pub prior: Prior,
    pub damping: f64,
    /// What noise adds to the square of a magnitude, over |g|²: the mean of Rice's distribution.
    pub rician_power: f64,
}

/// The objective at some unknowns.
#[derive(Clone)]
pub(crate) struct Point {
    pub unknowns: Vec<Complex>,
    pub gains: Vec<Complex>,
    /// g T x.
    pub signal: Vec<Complex>,
    /// y − g T x, with y in the phase that suits it. It is zero where a bound is met.
    pub residual: Vec<Complex>,
    pub(super) cost: f64,
}

impl Objective<'_> {
    /// Σ w |v|².
    pub fn power(&self, values: &[Complex]) -> f64 {
        values.iter().zip(&self.weights).map(|(value, weight)| weight * value.norm_sqr()).sum()
    }

    pub fn evaluate(&self, unknowns: Vec<Complex>) -> Point {
        let Prior { mean, variances, .. } = &self.prior;
        let offsets = unknowns.iter().zip(mean).zip(variances);
        let penalty: f64 = offsets.map(|((x, mean), p)| (x - mean).norm_sqr() / p).sum();
        let mut point = Point {
            signal: self.model.predict(&unknowns),
            residual: Vec::with_capacity(self.observations.values.len()),
            gains: Vec::new(),
            cost: self.damping.powi(2) * penalty,
            unknowns,
        };
        self.observations.scans.iter().for_each(|scan| self.add_scan(scan, &mut point));
        point
    }

    /// Fits a scan's gain and phases to the field in `point.signal`, and adds its residual and cost.
    fn add_scan(&self, scan: &ScanRows<'_>, point: &mut Point) {
        let (rows, bounds) = (|| scan.rows.clone(), &self.observations.bounds[scan.rows.clone()]);
        let (field, weights) = (&mut point.signal[rows()], &self.weights[rows()]);
        let values = match &scan.groups {
            Some(groups) => groups.turned(&self.observations.values[rows()], field, weights),
            None => self.observations.values[rows()].to_vec(),
        };
        let expect = |(row, &field): (usize, &Complex)| match scan.is_magnitude(row) {
            true => with_modulus(field, (field.norm_sqr() + self.rician_power).sqrt()),
            false => field,
        };
        let expected = Vec::from_iter(rows().zip(&*field).map(expect));
        let overlap = |other: &[Complex]| {
            let counted = (0..other.len()).filter(|&row| !bounds[row]);
            counted.map(|row| expected[row].conj() * other[row] * weights[row]).sum::<Complex>()
        };
        let best = scan.has_free_gain.then(|| overlap(&values) / overlap(&expected).re);
        let gain = best.filter(|gain| gain.is_normal() || gain.re.is_normal()).unwrap_or(scan.gain);
        for (own, row) in rows().enumerate() {
            let (value, expected) = (values[own], gain * expected[own]);
            let is_met = bounds[own] && expected.norm_sqr() < value.norm_sqr();
            let mut residual = if is_met { ZERO } else { value - expected };
            point.cost += weights[own] * residual.norm_sqr();
            field[own] *= gain;
            // The slope of √(|m|² + ν) with |m|.
            if self.rician_power > 0.0 && scan.is_magnitude(row) {
                residual *= modulus(field[own]) / modulus(expected);
            }
            point.residual.push(residual);
        }
        point.gains.push(gain);
    }

    pub fn linearise(&self, point: &Point) -> System {
        let Observations { scans, bounds, .. } = &*self.observations;
        let is_met = |row: usize| bounds[row] && point.residual[row] == ZERO;
        let weight = |(row, weight): (usize, &f64)| if is_met(row) { 0.0 } else { *weight };
        let weights = Vec::from_iter(self.weights.iter().enumerate().map(weight));
        let jacobian = self.model.jacobian(&point.unknowns);
        let mut system = System::new(jacobian, &weights, &self.prior.variances);
        for (scan, &gain) in scans.iter().zip(&point.gains) {
            let signal = &point.signal[scan.rows.clone()];
            system.add_scan(signal, (gain, scan.has_free_gain), scan.groups.as_ref());
        }
        system
    }

    /// A point, as a start for the linear problem about it.
    pub fn iterate(&self, system: &System, point: &Point) -> Iterate {
        Iterate {
            unknowns: system.whiten(&difference(&point.unknowns, &self.prior.mean)),
            residual: system.weigh(&point.residual),
        }
    }

    /// Descends until a step takes less than the share `of_cost` off the cost, or its linear solves have
    /// taken `steps` in all. `observe` is told the weighed residual of each. A linear problem takes one step.
    pub fn minimise(
        &self,
        unknowns: Vec<Complex>,
        preconditioner: Option<&dyn Precondition>,
        Tolerance { of_cost, of_decrease, mut steps }: Tolerance,
        observe: &mut dyn FnMut(f64),
    ) -> Point {
        let is_linear = self.model.is_linear()
            && self.observations.has_phase()
            && self.observations.scans.iter().all(|scan| !scan.has_free_gain);
        // Levenberg's λ adds λ ‖step‖² to the cost, which is a larger damping about a nearer centre.
        let (mut point, mut lambda, square) = (self.evaluate(unknowns), 0.0, self.damping.powi(2));
        while steps > 0 {
            let system = self.linearise(&point);
            let mut start = self.iterate(&system, &point);
            if lambda > 0.0 {
                start.unknowns = scaled(&start.unknowns, square / (square + lambda));
            }
            let solver = LinearSolver {
                system: &system,
                preconditioner,
                damping: (square + lambda).sqrt(),
                tolerance: Tolerance { of_cost, of_decrease, steps },
            };
            let solved = solver.solve_observing(vec![start.clone()], &mut |residual| {
                steps -= 1;
                observe(residual);
            });
            let white = difference(&solved[0].unknowns, &start.unknowns);
            let step = system.colour(&white);
            let attempt = |halvings: i32| {
                let mut unknowns = point.unknowns.clone();
                add_scaled(&mut unknowns, 0.5f64.powi(halvings), &step);
                Some((self.evaluate(unknowns), halvings)).filter(|next| next.0.cost < point.cost)
            };
            let Some((next, halvings)) = (0..MOST_HALVINGS).find_map(attempt) else { break };
            let decrease = point.cost - next.cost;
            point = next;
            if is_linear || halvings == 0 && decrease < of_cost * point.cost {
                break;
            }
            // The curvature along the step, which λ must match to halve it.
            let curvature =
                (norm(&difference(&solved[0].residual, &start.residual)) / norm(&white)).powi(2);
            lambda = match halvings {
                0 => lambda / 4.0,
                _ => lambda + (2f64.powi(halvings) - 1.0) * (curvature + square + lambda),
            };
        }
        point
    }
}
