//! Each piece of the estimator against its definition: adjoints, finite differences and dense algebra.

use std::sync::Arc;

use faer::Mat;

use super::general;
use super::objective::Objective;
use super::preconditioner::Preconditioner;
use super::sampler::Sampler;
use super::solver::{Iterate, LinearSolver, Tolerance};
use super::system::System;
use super::*;
use crate::convergence::StopRule;
use crate::geometry::{Surface, Vec3};
use crate::numeric::dense::RealCholesky;
use crate::numeric::{J, ZERO, add_scaled, difference, dot, norm, random, relative_error, scaled};
use crate::operator::{Operator, Planner, adjoint_mismatch};
use crate::radiation::{Dipole, Frequency, Sample};
use crate::range::{Mounting, Run};
use crate::scan::{Component, Points};
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result};

const METRE: Frequency = Frequency::from_wavelength(1.0);
const UNKNOWNS: usize = 24;

/// Some dipoles with an uneven prior.
#[derive(Clone)]
struct Cloud {
    basis: Arc<[Dipole]>,
    operator: Arc<dyn Operator>,
}

impl Cloud {
    fn new(samples: &[Sample]) -> Self {
        let rng = &mut random::stream(1, 0);
        let dipole = |_| Dipole::electric(Vec3::random(rng) * 0.3, Vec3::random(rng).unit() * 0.01);
        let basis: Arc<[Dipole]> = (0..UNKNOWNS).map(dipole).collect();
        let operator = Planner::new(METRE).tolerance(1e-10).plan(&basis, samples).unwrap().into();
        Self { basis, operator }
    }
}

impl ForwardModel for Cloud {
    fn predict(&self, unknowns: &[Complex]) -> Vec<Complex> {
        self.operator.apply(unknowns)
    }

    fn predict_at(&self, samples: &[Sample], unknowns: &[Complex]) -> Result<Vec<Complex>> {
        Ok(Self::new(samples).predict(unknowns))
    }

    fn jacobian(&self, _: &[Complex]) -> Arc<dyn Operator> {
        self.operator.clone()
    }

    fn at(&self, samples: &[Sample]) -> Result<Arc<dyn ForwardModel>> {
        Ok(Arc::new(Self::new(samples)))
    }

    fn sources(&self, unknowns: &[Complex]) -> Result<(Arc<[Dipole]>, Vec<Complex>)> {
        Ok((self.basis.clone(), unknowns.to_vec()))
    }

    fn prior(&self, _: &[Complex]) -> Prior {
        let variances = (0..UNKNOWNS).map(|n| 0.5 + (n % 3) as f64).collect();
        Prior { mean: vec![ZERO; UNKNOWNS], variances, has_free_scale: true }
    }

    fn weight_range(&self) -> f64 {
        3.0
    }
}

/// What the second of two scans knows of its phase, and then both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phases {
    Measured,
    InGroups,
    Lost,
}

pub(super) const ALL: [Phases; 3] = [Phases::Measured, Phases::InGroups, Phases::Lost];

/// A sphere and a serpentine plane, with all that observations borrow.
pub(super) struct Bench {
    points: [Points; 2],
    samples: Vec<Sample>,
    indices: Vec<usize>,
    tracks: Vec<Track>,
    precisions: Vec<f64>,
    bounds: Vec<bool>,
    antenna: Surface,
    planner: Planner,
    rule: StopRule,
}

impl Bench {
    pub fn new() -> Self {
        let plane = Points::plane([9, 9], 0.4, 3.0, &[Component::EX, Component::EY]).unwrap();
        let mut rows = plane.rows().to_vec();
        rows.chunks_mut(9).skip(1).step_by(2).for_each(<[_]>::reverse);
        let plane = Points::new(plane.coordinates(), rows, plane.components()).unwrap();
        let points = [Points::sphere(2.0, 20.0).unwrap(), plane];
        let (mut samples, mut tracks) = (Vec::new(), Vec::new());
        for own in points.each_ref().map(Points::samples) {
            let (places, rows) = (own.iter().map(|s| s.place.vector()), 0..own.len());
            let components = Vec::from_iter(rows.map(|row| row % 2));
            let rows = samples.len()..samples.len() + own.len();
            tracks.push(Track::new(rows, places.collect(), &components));
            samples.extend(own);
        }
        Self {
            indices: tracks.iter().flat_map(|track| 0..track.rows.len()).collect(),
            precisions: vec![1.0; samples.len()],
            bounds: vec![false; samples.len()],
            antenna: Surface::sphere(1.0),
            planner: Planner::new(METRE),
            rule: StopRule::new(),
            points,
            samples,
            tracks,
        }
    }

    fn truth() -> Vec<Complex> {
        random::gaussian(&mut random::stream(2, 0), UNKNOWNS)
    }

    /// The fit to readings with white noise of this RMS. The second scan has a gain of 2.
    pub fn fit(&self, phases: Phases, noise: f64) -> Fit<'_> {
        let model = Cloud::new(&self.samples);
        let mut values = model.predict(&Self::truth());
        values[self.tracks[1].rows.clone()].iter_mut().for_each(|value| *value *= 2.0);
        add_scaled(
            &mut values,
            noise,
            &random::gaussian(&mut random::stream(3, 0), self.samples.len()),
        );
        let scan = |scan: usize| {
            let (track, rows) = (&self.tracks[scan], || self.tracks[scan].rows.clone());
            let groups = match (phases, scan) {
                (Phases::Measured, _) | (Phases::InGroups, 0) => None,
                (Phases::InGroups, _) => Some(PhaseGroups::new(rows().map(|row| Some(row / 6)))),
                (Phases::Lost, _) => Some(PhaseGroups::magnitudes(rows().len())),
            };
            let run = Run::new(
                METRE,
                &self.points[scan],
                &self.samples[rows()],
                &self.indices[rows()],
                1.0,
            );
            ScanRows {
                run: run.with_phase(groups.is_none()),
                rows: rows(),
                track,
                groups: groups.map(Arc::new),
                gain: Complex::ONE,
                has_free_gain: scan > 0,
                mounting: [Mounting::Fixed, Mounting::Free][scan],
            }
        };
        let observations = Observations {
            scans: vec![scan(0), scan(1)],
            samples: &self.samples,
            evenness: vec![1.0; values.len()],
            values,
            precisions: &self.precisions,
            bounds: &self.bounds,
            has_outliers: false,
            is_ill_conditioned: false,
            are_cuts: false,
            antenna: &self.antenna,
            reflection: None,
            planner: &self.planner,
        };
        let start = scaled(&Self::truth(), if phases == Phases::Lost { 0.9 } else { 0.0 });
        Fit::new(Arc::new(observations), Arc::new(model), start, &self.rule).unwrap()
    }
}

fn white(count: usize, seed: u64) -> Vec<Complex> {
    random::gaussian(&mut random::stream(seed, 7), count)
}

/// The minimiser of ‖b − A x‖² + μ² ‖x‖², from A's columns for the real and imaginary part of x.
fn dense_solve(system: &System, damping: f64, side: &[Complex]) -> Vec<Complex> {
    let column = |at: usize| {
        let mut unit = vec![ZERO; UNKNOWNS];
        unit[at / 2] = [Complex::ONE, J][at % 2];
        system.apply(&unit)
    };
    let columns = Vec::from_iter((0..2 * UNKNOWNS).map(column));
    let entry = |a: usize, b: usize| {
        dot(&columns[a], &columns[b]).re + f64::from(a == b) * damping * damping
    };
    let factor = RealCholesky::new(Mat::from_fn(columns.len(), columns.len(), entry)).unwrap();
    let parts = factor.solve(columns.iter().map(|column| dot(column, side).re).collect());
    parts.chunks(2).map(|pair| Complex::new(pair[0], pair[1])).collect()
}

#[test]
fn every_operator_has_its_adjoint() {
    let bench = Bench::new();
    for phases in ALL {
        let fit = bench.fit(phases, 1e-2);
        let system = fit.objective.linearise(&fit.point);
        let (x, y) = (white(UNKNOWNS, 0), white(system.rows(), 1));
        let [there, back] =
            [system.dot(&y, &system.apply(&x)), system.dot(&system.adjoint(&y), &x)];
        assert!((there - back).norm() < 1e-10 * there.norm(), "{phases:?}");
        let many = system.apply_many(&[x.clone(), x.clone()]);
        assert!(relative_error(&many[1], &system.apply(&x)) < 1e-12);
        assert!(
            relative_error(&system.adjoint_many(std::slice::from_ref(&y))[0], &system.adjoint(&y))
                < 1e-12
        );
        for operator in general::operators(&fit, 0).unwrap() {
            // The stray field's operator works in single precision.
            assert!(adjoint_mismatch(operator.as_ref(), 0) < 1e-5, "{}", operator.name());
        }
    }
}

#[test]
fn the_linearisation_gives_the_slope_and_curvature_of_the_cost() {
    const STEP: f64 = 1e-5;
    let bench = Bench::new();
    for phases in ALL {
        let cost = |objective: &Objective<'_>, system: &System, from: &[Complex], by: f64| {
            let mut unknowns = from.to_vec();
            add_scaled(&mut unknowns, by, &system.colour(&white(UNKNOWNS, 0)));
            objective.evaluate(unknowns).cost
        };
        // The slope holds anywhere.
        let objective = bench.fit(phases, 1e-2).objective;
        let point =
            objective.evaluate(difference(&Bench::truth(), &scaled(&white(UNKNOWNS, 1), 0.1)));
        let system = objective.linearise(&point);
        let Iterate { unknowns, residual } = objective.iterate(&system, &point);
        let gradient =
            difference(&scaled(&unknowns, objective.damping.powi(2)), &system.adjoint(&residual));
        let at = |by: f64| cost(&objective, &system, &point.unknowns, by);
        let slope = (at(STEP) - at(-STEP)) / (4.0 * STEP);
        assert!((slope / dot(&gradient, &white(UNKNOWNS, 0)).re - 1.0).abs() < 1e-5, "{phases:?}");

        // Gauss-Newton's curvature holds where there is no residual.
        let mut objective = Objective { damping: 0.0, rician_power: 0.0, ..objective };
        Arc::make_mut(&mut objective.observations).values =
            objective.evaluate(Bench::truth()).signal;
        let system = objective.linearise(&objective.evaluate(Bench::truth()));
        let curvature = cost(&objective, &system, &Bench::truth(), STEP) / (STEP * STEP);
        let expected = norm(&system.apply(&white(UNKNOWNS, 0))).powi(2);
        assert!((curvature / expected - 1.0).abs() < 1e-3, "{phases:?}");
    }
}

#[test]
fn conjugate_gradients_give_the_dense_solution_with_any_preconditioner() {
    let bench = Bench::new();
    for phases in ALL {
        let Fit { objective, point, .. } = bench.fit(phases, 1e-2);
        let (system, damping) = (objective.linearise(&point), objective.damping);
        let sides = [0, 1, 2].map(|seed| system.weigh(&white(system.rows(), seed)));
        let factored = Preconditioner::new(&objective, &point, None).unwrap();
        // The whole Hessian is factored here, so one step must do.
        for (preconditioner, steps) in [(None, 200), (Some(&factored as _), 1)] {
            let tolerance = Tolerance { of_cost: 1e-14, of_decrease: 0.0, steps };
            let solver = LinearSolver { system: &system, preconditioner, damping, tolerance };
            let starts = sides.iter().map(|side| Iterate::of(&system, side.clone()));
            for (solved, side) in solver.solve(starts.collect()).iter().zip(&sides) {
                let exact = dense_solve(&system, damping, side);
                assert!(relative_error(&solved.unknowns, &exact) < 1e-4, "{phases:?} {steps}");
                let left = difference(side, &system.apply(&solved.unknowns));
                assert!(relative_error(&solved.residual, &left) < 1e-8);
            }
        }
    }
}

#[test]
fn the_answer_is_the_minimum_of_the_objective() {
    let bench = Bench::new();
    for phases in ALL {
        let fit = bench.fit(phases, 1e-2);
        let (objective, point) = (&fit.objective, &fit.point);
        let system = objective.linearise(point);
        let Iterate { unknowns, mut residual } = objective.iterate(&system, point);
        add_scaled(&mut residual, 1.0, &system.apply(&unknowns));
        let exact =
            objective.evaluate(system.colour(&dense_solve(&system, objective.damping, &residual)));
        // Noise moves the minimum by a cost of one reading's for each unknown.
        let of_noise = point.cost * UNKNOWNS as f64 / system.rows() as f64;
        assert!(point.cost - exact.cost < 0.1 * of_noise, "{phases:?}");
        assert!((point.gains[1] - 2.0).norm() < 0.02, "{phases:?}");
    }
}

#[test]
fn the_draws_have_the_exact_covariance() {
    const NOISE: f64 = 1e-2;
    let bench = Bench::new();
    for phases in ALL {
        let fit = bench.fit(phases, NOISE);
        let system = fit.objective.linearise(&fit.point);
        // The errors are read on the field, where every direction counts alike.
        let field = fit.predict(&fit.point.unknowns);
        let power = |unknowns: &Vec<Complex>| {
            // Its overall phase is not determined without a reference.
            let error = fit.predict(unknowns);
            norm(&error).powi(2) - (dot(&field, &error).im / norm(&field)).powi(2)
        };
        let mut exact = 0.0;
        for (row, unit) in (0..system.rows()).flat_map(|row| [(row, Complex::ONE), (row, J)]) {
            let mut error = vec![ZERO; system.rows()];
            error[row] = unit * NOISE / 2f64.sqrt();
            exact += power(&system.colour(&dense_solve(
                &system,
                fit.objective.damping,
                &system.weigh(&error),
            )));
        }
        let of_seed = |seed: u64| -> f64 {
            let drawn = Sampler { fit: &fit, solver: fit.solver(&system), seed }
                .noise(None, [4, 8 * (seed as usize % 2)]);
            let mean = |own: &Drawn| {
                own.draws.iter().map(power).sum::<f64>() / own.draws.len().max(1) as f64
            };
            drawn.iter().map(mean).sum()
        };
        let drawn = (0..40).map(of_seed).sum::<f64>() / 40.0;
        // Some 500 readings give the noise to 5 %, or 7 % without phase, and the draws add as much.
        assert!((drawn / exact - 1.0).abs() < 0.25, "{phases:?}: {}", drawn / exact);
    }
}
