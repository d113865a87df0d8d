//! The scans and the sources, and the fit of the one to the other for given errors of the range.

use std::ops::Range;
use std::sync::Arc;

use crate::convergence::StopRule;
use crate::geometry::{Surface, Vec3};
use crate::inverse::model::{Fit, Readings, Sites};
use crate::numeric::{ZERO, add_scaled, difference, fit_constant, scaled};
use crate::operator::{Operator, Planner, Weighted};
use crate::radiation::{Dipole, Place, Sample};
use crate::range::{Run, Sensed, Term};
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result};

/// What stays the same while the errors are sought.
pub(crate) struct Setup<'a> {
    pub runs: Vec<Run<'a>>,
    /// The rows of each scan.
    pub ranges: &'a [Range<usize>],
    /// All samples, where their files say that they are.
    pub samples: &'a [Sample],
    pub values: &'a [Complex],
    /// The weights that put all readings on one scale.
    pub weights: &'a [f64],
    /// The phase groups of each scan.
    pub groups: Vec<PhaseGroups>,
    pub planner: &'a Planner,
    pub operator: Arc<dyn Operator>,
    pub surface: &'a Surface,
    pub basis: &'a [Dipole],
    pub sites: &'a Sites,
    pub rule: &'a StopRule,
}

/// A term of one scan, or of several that share it.
pub(super) struct Candidate {
    pub scans: Vec<usize>,
    pub term: Box<dyn Term>,
    /// The number of its coefficients.
    pub count: usize,
    /// Equally likely errors of the coefficients, if it is kept or suspected.
    pub doubts: Vec<Vec<Complex>>,
}

/// The coefficients of each candidate.
pub(super) type Sizes = Vec<Vec<Complex>>;

pub(super) fn is_kept(coefficients: &[Complex]) -> bool {
    coefficients.iter().any(|&coefficient| coefficient != ZERO)
}

/// The model, fitted to readings from which errors of these sizes were taken.
pub(super) struct Pass<'a> {
    pub fit: Fit<'a>,
    pub sizes: Sizes,
    /// The samples of the fit's operator, if they are not the stated ones.
    pub moved: Option<Vec<Sample>>,
}

impl<'a> Setup<'a> {
    pub(super) fn candidate(&self, scans: Vec<usize>, term: Box<dyn Term>) -> Candidate {
        Candidate {
            count: term.parts(&self.runs[scans[0]])[0].shapes[0].len(),
            scans,
            term,
            doubts: Vec::new(),
        }
    }

    /// One scan's share of some of the fit's vectors, in the scan's own units.
    pub(super) fn own(&self, scan: usize, values: &[Complex]) -> Vec<Complex> {
        self.ranges[scan].clone().map(|row| values[row] / self.weights[row].sqrt()).collect()
    }

    /// The reverse, with zero for the other scans.
    pub(super) fn among_all(&self, scan: usize, own: &[Complex]) -> Vec<Complex> {
        let mut values = vec![ZERO; self.values.len()];
        self.ranges[scan]
            .clone()
            .zip(own)
            .for_each(|(row, value)| values[row] = value * self.weights[row].sqrt());
        values
    }

    pub(super) fn sensed<'b>(&'b self, pass: &'b Pass<'_>, scan: usize) -> Sensed<'b> {
        let samples = &pass.moved.as_deref().unwrap_or(self.samples)[self.ranges[scan].clone()];
        Sensed::new(
            &self.runs[scan],
            self.planner,
            self.basis,
            &pass.fit.currents,
            samples,
            self.own(scan, &pass.fit.field),
        )
    }

    /// Fits the model afresh. `currents` are the best guess so far, for the moves that the operator lacks
    /// and the phases that the readings lack.
    pub(super) fn refit(
        &self,
        last: &Pass<'a>,
        candidates: &[Candidate],
        sizes: Sizes,
        currents: &[Complex],
    ) -> Result<Pass<'a>> {
        let (mut values, mut samples, mut gains) =
            (self.values.to_vec(), self.samples.to_vec(), last.fit.readings.gains.clone());
        let planner = self.planner.clone().kind(Default::default());
        for (scan, (run, rows)) in self.runs.iter().zip(self.ranges).enumerate() {
            let (values, samples) = (&mut values[rows.clone()], &mut samples[rows.clone()]);
            let own = || {
                candidates
                    .iter()
                    .zip(&sizes)
                    .filter(|(candidate, size)| candidate.scans.contains(&scan) && is_kept(size))
            };
            own().for_each(|(candidate, size)| candidate.term.displace(run, size, samples));
            let read = |samples: &[Sample]| {
                planner.clone().applies(1).plan(self.basis, samples).map(|to| to.apply(currents))
            };
            let (mut gain, is_moved) = (last.fit.gains[scan], samples != run.samples);
            let is_turned = scan >= last.fit.readings.anchors() && own().next().is_some();
            let field = if is_moved || is_turned { read(samples)? } else { Vec::new() };
            // An error is taken out at the phases that the readings would have had.
            if is_turned {
                let mut expected = scaled(&field, gain);
                own()
                    .for_each(|(candidate, size)| candidate.term.distort(run, size, &mut expected));
                values.copy_from_slice(&self.groups[scan].turned(
                    values,
                    &expected,
                    &self.weights[rows.clone()],
                ));
            }
            own().rev().for_each(|(candidate, size)| candidate.term.restore(run, size, values));
            if is_moved {
                if gains[scan].is_some() {
                    gain = fit_constant(&field, values);
                    gain = if is_turned { gain.norm().into() } else { gain };
                }
                if run.is_lattice {
                    keep_regular(run, samples);
                    add_scaled(values, -gain, &difference(&field, &read(samples)?));
                }
            }
            gains[scan] = gains[scan].map(|_| gain);
        }
        let moved = (samples != self.samples).then_some(samples);
        let operator = match &moved {
            Some(samples) => planner.plan(self.basis, samples)?.into(),
            None => self.operator.clone(),
        };
        let operator = Weighted::shared(operator, self.weights)?;
        let readings = Readings {
            values: operator.weigh(&values),
            operator: Arc::new(operator),
            gains,
            ..last.fit.readings.clone()
        };
        let fit = if readings.is_loose() {
            Fit::from_start(readings, self.sites, self.rule, currents.to_vec(), 1)?
        } else {
            Fit::new(readings, self.sites, self.rule)?
        };
        Ok(Pass { fit, sizes, moved })
    }

    /// What the sources and the range's errors give together at each sample, before the scan's gain.
    pub(super) fn explained(&self, fit: &Fit<'_>) -> Vec<Complex> {
        let of_scan = |scan: usize| {
            let rows = self.ranges[scan].clone();
            let mut values = scaled(&self.values[rows.clone()], fit.gains[scan].inv());
            if scan >= fit.readings.anchors() {
                values = self.groups[scan].turned(
                    &values,
                    &fit.field[rows.clone()],
                    &self.weights[rows],
                );
            }
            difference(&values, &self.own(scan, &fit.misfit))
        };
        (0..self.runs.len()).flat_map(of_scan).collect()
    }
}

/// Replaces the moves of a grid by their mean, so that it keeps its fast operator.
fn keep_regular(run: &Run<'_>, samples: &mut [Sample]) {
    let moves =
        samples.iter().zip(run.samples).map(|(to, from)| to.place.vector() - from.place.vector());
    let mean = moves.fold(Vec3::ZERO, |sum, by| sum + by) * (samples.len() as f64).recip();
    let is_small = mean.norm() < run.frequency.wavelength() / 200.0;
    for (sample, stated) in samples.iter_mut().zip(run.samples) {
        *sample = *stated;
        if !is_small {
            sample.place = Place::Near(stated.place.vector() + mean);
        }
    }
}
