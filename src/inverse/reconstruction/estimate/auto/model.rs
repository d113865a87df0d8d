//! The problem, in the terms of the statistical model.

use std::f64::consts::PI;
use std::sync::Arc;

use super::currents::Currents;
use super::sites::Sites;
use crate::estimation::{Allowed, Fit, Observations, ScanRows};
use crate::inverse::reconstruction::estimate::gains;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::{ZERO, largest, scaled};
use crate::operator::{Operator, Weighted};
use crate::range::{Correct, Mounting, Run};
use crate::sampling::even_weights;
use crate::{Complex, Result};

/// Within this many wavelengths of a dipole, its stored field outweighs the radiated one.
const CLOSE: f64 = 0.5 / PI;

pub(super) struct Model<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub currents: Currents,
    /// The estimator sees the readings and the currents in this unit, which is the largest reading.
    pub unit: f64,
    evenness: Vec<f64>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        let currents = Currents {
            operator: problem.operator.clone(),
            basis: problem.grid.basis.as_slice().into(),
            sites: Arc::new(Sites::new(&problem.grid.basis, problem.grid.spacing)),
            planner: problem.planner.clone().kind(Default::default()),
            is_phaseless: false,
        };
        let unit = largest(problem.values.iter().map(|value| value.norm()));
        Self { problem, settings, currents, unit, evenness: evenness(problem) }
    }

    pub fn allowed(&self) -> Allowed<'_> {
        let Self { problem, settings, .. } = self;
        // A term is told from the antenna's field by readings that the currents leave over.
        let is_sparse = problem.grid.has_few_readings || problem.is_sparse();
        let corrections = settings.correct.as_deref();
        Allowed {
            corrections: corrections.unwrap_or(if is_sparse { &[] } else { Correct::ALL }),
            are_chosen: corrections
                .is_some_and(|own| Correct::ALL.iter().any(|c| !own.contains(c))),
            has_distances: problem.has_distances(),
            has_posterior: settings.error_bars,
        }
    }

    /// Whether the sources are so close to a scan that they can imitate its spikes and noise.
    pub fn is_close(&self) -> bool {
        self.problem.grid.clearance < CLOSE * self.problem.frequency.wavelength()
    }

    /// The weights that make a sum over the readings an integral over the scans.
    pub fn even_weights(&self) -> Vec<f64> {
        self.problem.weights.iter().zip(&self.evenness).map(|(a, b)| a * b).collect()
    }

    /// The fit in which the scans with phase are the reference for the rest.
    pub fn phase_referenced(&self) -> Result<Fit<'_>> {
        let (problem, rule, weights) = (self.problem, &self.settings.rule, self.even_weights());
        // The model refines the gains, so a rough fit will do.
        let rough = rule.clone().tolerance(0.01).stagnation(0.05);
        let mut gains =
            gains::fit(problem, &Weighted::new(problem.operator.as_ref(), &weights)?, &rough)?;
        gains.resize(problem.scans.len(), Some(Complex::ONE));
        self.fit(problem.anchors, &gains, vec![ZERO; problem.grid.basis.len()])
    }

    /// The fit with every scan's phase free, from some currents for the weighted operator.
    pub fn phaseless(&self, gains: &[Option<f64>], currents: &[Complex]) -> Result<Fit<'_>> {
        let gains = Vec::from_iter(gains.iter().map(|gain| gain.map(Complex::from)));
        self.fit(0, &gains, scaled(currents, self.unit.recip()))
    }

    /// The first `referenced` scans keep their phase. A gain that is given is fitted from there.
    fn fit(
        &self,
        referenced: usize,
        gains: &[Option<Complex>],
        start: Vec<Complex>,
    ) -> Result<Fit<'_>> {
        let problem = self.problem;
        let scan = |scan: usize| {
            let (rows, points) = (problem.ranges[scan].clone(), problem.scans[scan].points());
            let (samples, indices) =
                (&problem.samples[rows.clone()], &problem.indices[rows.clone()]);
            ScanRows {
                run: Run::new(problem.frequency, points, samples, indices, 1.0)
                    .with_phase(scan < referenced)
                    .gated(problem.scans[scan].gating().is_some()),
                rows,
                track: &problem.tracks[scan],
                groups: (scan >= referenced).then(|| Arc::new(problem.groups(scan..scan + 1))),
                gain: gains[scan].unwrap_or(Complex::ONE),
                has_free_gain: gains[scan].is_some(),
                mounting: gains[scan].map_or(Mounting::Fixed, |_| Mounting::Free),
            }
        };
        let observations = Observations {
            scans: (0..problem.scans.len()).map(scan).collect(),
            samples: &problem.samples,
            values: scaled(&problem.values, self.unit.recip()),
            precisions: &problem.weights,
            evenness: self.evenness.clone(),
            bounds: &problem.bounds,
            has_outliers: self.allowed().corrections.contains(&Correct::Outliers)
                && !self.is_close(),
            is_ill_conditioned: problem.grid.has_few_readings || problem.aliasing.is_some(),
            are_cuts: problem.survey.as_ref().is_some_and(|survey| survey.along_curves),
            reflection: problem
                .reflection
                .as_ref()
                .map(|own| scaled(own, self.unit.recip()).into()),
            antenna: &problem.grid.surface,
            planner: &problem.planner,
        };
        let model = Currents { is_phaseless: referenced == 0, ..self.currents.clone() };
        Fit::new(Arc::new(observations), Arc::new(model), start, &self.settings.rule)
    }

    /// The operator to the whole far field, unless the scans see all of that.
    pub fn unseen(&self) -> Result<Option<Box<dyn Operator>>> {
        (!is_surrounded(self.problem)).then(|| Ok(self.problem.to_all_directions()?.1)).transpose()
    }
}

/// Whether the scans see every wave that the sources can radiate: all round, finely enough, and in
/// two components at every point.
fn is_surrounded(problem: &Problem) -> bool {
    let whole = |scan: &crate::Scan| scan.missing() == 0 && scan.points().components().len() > 1;
    let closed = problem.survey.as_ref().is_some_and(|survey| {
        survey.valid_angle.is_some() && survey.edge_level_db.is_none() && survey.step_ratio <= 1.0
    });
    // A ground hides the waves that it takes in, and those that cancel their own image.
    problem.planner.ground.is_none()
        && closed
        && problem.scans.iter().any(whole)
        && problem.points() >= problem.grid.points_needed()
}

/// Weights that even out each scan that is no regular grid and has none of the user's.
fn evenness(problem: &Problem) -> Vec<f64> {
    let wavelength = problem.frequency.wavelength();
    let of_scan = |(scan, rows): (&crate::Scan, &std::ops::Range<usize>)| {
        let uneven =
            scan.weights().is_empty() && scan.points().lattice(wavelength / 20.0).is_none();
        let samples = &problem.samples[rows.clone()];
        let weights = uneven.then(|| even_weights(samples, &problem.grid.surface, wavelength));
        weights.flatten().unwrap_or_else(|| vec![1.0; rows.len()])
    };
    problem.scans.iter().zip(&problem.ranges).flat_map(of_scan).collect()
}
