//! The terms that some scans may hold, and the fit to readings from which they were taken.

use std::sync::Arc;

use crate::estimation::fit::Fit;
use crate::estimation::model::ForwardModel;
use crate::estimation::observations::{Observations, ScanRows};
use crate::geometry::Vec3;
use crate::numeric::{ZERO, add_scaled, difference, fit_constant, largest, range, scaled};
use crate::radiation::{Dipole, Place, Sample};
use crate::range::{self, Cause, Correct, Echoes, Part, Run, Slope, Term};
use crate::{Complex, Result};

/// What the search may do.
#[derive(Clone, Copy)]
pub(crate) struct Allowed<'a> {
    pub corrections: &'a [Correct],
    /// Whether the user chose these, and so vouches for a term that is likely but unproven.
    pub are_chosen: bool,
    /// Whether the scans lie on several surfaces.
    pub has_distances: bool,
    /// Whether a posterior will be drawn, which needs the general errors even if nothing is corrected.
    pub has_posterior: bool,
}

impl Allowed<'_> {
    pub(super) fn allows(&self, cause: Cause) -> bool {
        self.corrections.iter().any(|correct| correct.allows(cause))
    }
}

/// A term of one scan, or of several that share it.
pub(super) struct Candidate {
    pub scans: Vec<usize>,
    pub term: Box<dyn Term>,
    pub parts: Vec<Part>,
    /// How often a fit did not bear it out.
    pub refutations: usize,
}

impl Candidate {
    pub fn cause(&self) -> Cause {
        self.term.cause()
    }

    /// Its coefficients, all zero.
    pub fn none(&self) -> Vec<Complex> {
        vec![ZERO; self.parts[0].shapes[0].len()]
    }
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
    /// The samples of the fit's model, if they are not the stated ones.
    pub moved: Option<Vec<Sample>>,
    pub sources: (Arc<[Dipole]>, Vec<Complex>),
}

impl<'a> Pass<'a> {
    pub fn new(fit: Fit<'a>, sizes: Sizes, moved: Option<Vec<Sample>>) -> Result<Self> {
        Ok(Self { sources: fit.objective.model.sources(&fit.point.unknowns)?, fit, sizes, moved })
    }

    /// It is empty for a candidate that came later.
    pub fn size(&self, candidate: usize) -> &[Complex] {
        self.sizes.get(candidate).map_or(&[], Vec::as_slice)
    }
}

/// The candidates, with the readings and the model before any correction.
pub(super) struct Candidates<'a> {
    list: Vec<Candidate>,
    pub observations: Arc<Observations<'a>>,
    model: Arc<dyn ForwardModel>,
    pub runs: Vec<Run<'a>>,
}

impl std::ops::Deref for Candidates<'_> {
    type Target = [Candidate];

    fn deref(&self) -> &[Candidate] {
        &self.list
    }
}

/// Each has the peak of the fitted signal, which holds no spike.
pub(super) fn runs<'a>(fit: &Fit<'a>) -> Vec<Run<'a>> {
    let run = |scan: &ScanRows<'a>| {
        let peak = largest(fit.point.signal[scan.rows.clone()].iter().map(|m| m.norm()));
        scan.run.clone().with_peak(peak.max(f64::MIN_POSITIVE.sqrt()))
    };
    fit.objective.observations.scans.iter().map(run).collect()
}

impl<'a> Candidates<'a> {
    pub fn new(fit: &Fit<'a>, has_distances: bool) -> Self {
        let observations = fit.objective.observations.clone();
        let (runs, model) = (runs(fit), fit.objective.model.clone());
        let mut all = Self { list: Vec::new(), observations: observations.clone(), model, runs };
        for (index, scan) in observations.scans.iter().enumerate() {
            let terms = range::terms(&all.runs[index], scan.mounting, has_distances);
            terms.into_iter().for_each(|term| all.add(vec![index], term));
        }
        // Scans of magnitudes are taken to share one detector.
        let is_detected = |&scan: &usize| {
            observations.scans[scan].groups.as_ref().is_some_and(|own| own.shared().is_empty())
        };
        let detected = Vec::from_iter((0..all.runs.len()).filter(is_detected));
        if has_distances && !detected.is_empty() {
            all.add(detected, Box::new(Slope));
        }
        all
    }

    fn add(&mut self, scans: Vec<usize>, term: Box<dyn Term>) {
        self.list.push(Candidate {
            parts: term.parts(&self.runs[scans[0]]),
            scans,
            term,
            refutations: 0,
        });
    }

    /// Notes the candidates that a pass was corrected for, and that these sizes drop.
    pub fn refute(&mut self, pass: &Pass<'_>, sizes: &Sizes) {
        for (index, (own, size)) in self.list.iter_mut().zip(sizes).enumerate() {
            own.refutations += usize::from(is_kept(pass.size(index)) && !is_kept(size));
        }
    }

    /// Adds a candidate for each scan whose weighed residual holds waves from outside.
    pub fn find_echoes(&mut self, residual: &[Complex]) {
        let observations = self.observations.clone();
        let Observations { scans, samples, antenna, .. } = &*observations;
        // Nearer than this, a wave may be from a part of the antenna that the surface missed.
        let (nearest, _) =
            range(samples.iter().step_by(16).map(|s| antenna.distance(s.place.vector())));
        let is_outside = |site: Vec3| (site - antenna.centre()).norm() > antenna.radius() + nearest;
        for (index, scan) in scans.iter().enumerate().filter(|(_, scan)| scan.groups.is_none()) {
            let found = Echoes::find(&self.runs[index], &residual[scan.rows.clone()], &is_outside);
            found.into_iter().for_each(|echoes| self.add(vec![index], Box::new(echoes)));
        }
    }

    /// The sizes that the readings suggest by themselves.
    pub fn guesses(&self, allows: impl Fn(Cause) -> bool) -> Sizes {
        let guess = |candidate: &Candidate| {
            let (scan, is_allowed) = (candidate.scans[0], allows(candidate.cause()));
            let values = &self.observations.values[self.observations.scans[scan].rows.clone()];
            let guess = is_allowed.then(|| candidate.term.guess(&self.runs[scan], values));
            guess.flatten().unwrap_or_else(|| candidate.none())
        };
        self.iter().map(guess).collect()
    }

    /// Fits the model afresh, unless all sizes are zero. `unknowns` are the best guess so far, for the
    /// moves that the model lacks and the phases that the readings lack.
    pub fn refit(
        &self,
        last: &Pass<'a>,
        sizes: Sizes,
        unknowns: &[Complex],
    ) -> Result<Option<Pass<'a>>> {
        if !sizes.iter().any(|size| is_kept(size)) {
            return Ok(None);
        }
        let mut corrected = Observations::clone(&self.observations);
        let (stated, precisions) = (corrected.samples, corrected.precisions);
        let mut samples = stated.to_vec();
        let read = |samples: &[Sample]| self.model.predict_at(samples, unknowns);
        for (index, (scan, run)) in corrected.scans.iter_mut().zip(&self.runs).enumerate() {
            let rows = || scan.rows.clone();
            let (values, samples) = (&mut corrected.values[rows()], &mut samples[rows()]);
            let is_own =
                |(own, size): &(&Candidate, &Vec<_>)| own.scans.contains(&index) && is_kept(size);
            let own = Vec::from_iter(self.iter().zip(&sizes).filter(is_own));
            own.iter().for_each(|(own, size)| own.term.displace(run, size, samples));
            let (mut gain, is_moved) = (last.fit.point.gains[index], samples != run.samples);
            let groups = scan.groups.as_ref().filter(|_| !own.is_empty());
            let field = if is_moved || groups.is_some() { read(samples)? } else { Vec::new() };
            // An error is taken out at the phases that the readings would have had.
            if let Some(groups) = groups {
                let mut expected = scaled(&field, gain);
                own.iter().for_each(|(own, size)| own.term.distort(run, size, &mut expected));
                values.copy_from_slice(&groups.turned(values, &expected, &precisions[rows()]));
            }
            own.iter().rev().for_each(|(own, size)| own.term.restore(run, size, values));
            if is_moved && scan.has_free_gain {
                gain = fit_constant(&field, values);
                gain = if groups.is_some() { gain.norm().into() } else { gain };
            }
            if is_moved && run.is_lattice {
                keep_regular(run, samples);
                add_scaled(values, -gain, &difference(&field, &read(samples)?));
            }
            scan.gain = gain;
        }
        let moved = (samples != stated).then_some(samples);
        let model = moved.as_ref().map_or(Ok(self.model.clone()), |moved| self.model.at(moved))?;
        let start = scaled(unknowns, f64::from(!last.fit.is_cross_validated()));
        let fit = Fit::new(Arc::new(corrected), model, start, last.fit.rule)?;
        Pass::new(fit, sizes, moved).map(Some)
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
