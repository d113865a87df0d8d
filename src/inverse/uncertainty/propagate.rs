//! From draws of the currents' error to the error bars.

use std::f64::consts::{LN_10, PI};

use rayon::prelude::*;

use super::bars::{Contribution, Uncertainty, Uncovered};
use super::directions::{Directions, Judged};
use super::figures::{BeamFigures, Figures, Perturbed};
use super::spread::{Covariance, Spread};
use super::term::{Term, far_field, radiate};
use super::truncation::Truncation;
use crate::estimation::{Drawn, Posterior};
use crate::geometry::{CVec3, Cells};
use crate::numeric::radial::modal_order;
use crate::numeric::{J, ZERO, decibels};
use crate::pattern::Pattern;
use crate::radiation::{Dipole, Sample, Sources};
use crate::range::Cause;
use crate::sampling::ValidAngle;
use crate::{Complex, Result};

/// The coarsest cover of the far field, in radians: truncation can grow by 20 dB in ten degrees.
const COARSEST: f64 = 0.05;

/// An answer, and what is needed to say what errors of its currents do to it.
pub(crate) struct Propagation<'a> {
    pub basis: &'a [Dipole],
    pub samples: &'a [Sample],
    pub sources: &'a Sources,
    pub pattern: &'a Pattern,
    pub valid: Option<ValidAngle>,
    /// The radius over which the currents are strong.
    pub lit_radius: f64,
    /// Whether the sources could radiate a second polarisation, which was not measured and is not judged.
    pub has_one_polarisation: bool,
}

impl Propagation<'_> {
    /// `further` are the errors beyond the model's own.
    pub fn bars(
        &self,
        draws: &Posterior,
        further: &[Drawn],
        not_covered: Vec<Uncovered>,
    ) -> Result<Uncertainty> {
        let size = (self.sources.frequency().wavenumber() * self.lit_radius).max(1.0);
        let spacing = (PI / modal_order(size, 2.0) as f64).min(COARSEST);
        let directions =
            Directions::new(self.sources.region(), spacing, self.pattern, &self.judged());
        // Errors are alike over a beamwidth, so a few draws are made up for by that many beamwidths,
        // unless that would smear the edge of what the scans see.
        let noise = draws
            .errors
            .iter()
            .filter(|own| matches!(own.cause, Cause::Noise | Cause::SignalNoise));
        let count = noise.map(|own| own.draws.len()).sum::<usize>() as f64;
        let widest = if draws.unseen.is_empty() { 10.0 * COARSEST } else { 2.0 * COARSEST };
        let blur = (1.5 * PI / size / count.sqrt()).min(widest);
        let cells = Cells::around(directions.cover(), blur.max(spacing).max(COARSEST / 2.0));
        let field = far_field(self.sources, &directions.all)?;

        let mut terms = self.terms(draws, further, &directions, &cells, &field)?;
        let mut variances = self.figure_variances(&terms, &directions, &field);
        let common: f64 = terms.iter().map(|term| term.common_level(&field, &directions)).sum();
        terms
            .par_iter_mut()
            .for_each(|term| *term = term.without_common_factor(&field, &directions));
        variances.beam.peak_db =
            self.peak_variance(&terms, &directions, &field) + common * (20.0 / LN_10).powi(2);
        let share = |term: &Term| term.share(&field, &directions);
        let line = |same: &[Term]| {
            let error_db = decibels(same.iter().map(share).sum::<f64>().sqrt());
            Contribution { term: same[0].cause, error_db, from: same[0].from }
        };
        let mut budget: Vec<Contribution> =
            terms.chunk_by(|a, b| (a.cause, a.from) == (b.cause, b.from)).map(line).collect();
        budget.sort_by(|a, b| b.error_db.total_cmp(&a.error_db));
        let covariances =
            directions.cover().iter().enumerate().map(|(index, &d)| (d, covariance(&terms, index)));
        let spread = Spread::new(cells, covariances);
        // A few draws may all be small at the peak. A quarter of the error's power there alters its level.
        let at_peak = spread.at(self.pattern.peak()).total().sqrt()
            / 2.0
            / self.pattern.cuts()[0].peak_field();
        let least = BeamFigures::least_deviations(self.pattern, &spread);
        Ok(Uncertainty {
            beam: variances.beam.zip(least, |variance, least| variance.sqrt().max(least)),
            error_db: decibels(terms.iter().map(share).sum::<f64>().sqrt()),
            directivity_db: variances.directivity_db.sqrt().max(decibels(1.0 + at_peak)),
            pointing_deg: variances.pointing_deg.map(f64::sqrt),
            beamwidths_deg: variances.beamwidths_deg.map(|variance| variance.map(f64::sqrt)),
            side_lobe_level_db: variances.side_lobe_level_db.map(f64::sqrt),
            radiated_power_w: variances.power.sqrt() * self.pattern.radiated_power(),
            budget,
            not_covered,
            spread,
            sideways: Default::default(),
        })
    }

    fn judged(&self) -> Judged {
        const MOST: usize = 1000;
        let centre = self.sources.enclosing_sphere().0;
        let samples = self.samples.iter().step_by(self.samples.len().div_ceil(MOST));
        let along = || Judged::Along(samples.map(|s| s.place.direction_from(centre)).collect());
        self.valid.filter(|valid| !valid.is_empty()).map_or_else(along, Judged::Within)
    }

    /// The terms that have any error, with those of one cause side by side.
    fn terms(
        &self,
        draws: &Posterior,
        further: &[Drawn],
        directions: &Directions,
        cells: &Cells,
        field: &[CVec3],
    ) -> Result<Vec<Term>> {
        let Self { basis, sources, valid, has_one_polarisation, .. } = *self;
        let term = |&Drawn { cause, from, ref draws }| {
            Ok(Term {
                cause,
                from,
                errors: radiate(sources.frequency(), basis, draws, &directions.all)?,
            })
        };
        let mut terms: Vec<Term> =
            draws.errors.iter().chain(further).map(term).collect::<Result<_>>()?;
        let share =
            |term: &Term| term.without_common_factor(field, directions).share(field, directions);
        // The misfit shows jitter as noise that grows with the signal.
        let jitter: f64 = terms.iter().filter(|term| term.cause == Cause::Jitter).map(share).sum();
        for term in terms.iter_mut().filter(|term| term.cause == Cause::SignalNoise) {
            match 1.0 - jitter / share(term) {
                beyond if beyond > 0.0 => term.scale(beyond.sqrt()),
                _ => term.errors.clear(),
            }
        }
        if !draws.unseen.is_empty() {
            let truncation = Truncation {
                basis,
                sources,
                peak: self.pattern.peak(),
                valid,
                directions,
                field,
                has_one_polarisation,
            };
            terms.push(truncation.missed(&draws.unseen, cells)?);
            terms.extend(truncation.towards_horizon()?);
        }
        terms.retain(|term| !term.errors.is_empty());
        terms.sort_by_key(|term| (term.cause as u8, term.from as u8));
        Ok(terms)
    }

    /// The variance in dB² of the level at the peak, from errors without their common factor.
    fn peak_variance(&self, terms: &[Term], directions: &Directions, field: &[CVec3]) -> f64 {
        let at = directions.cuts[0].start + self.pattern.cuts()[0].origin();
        let part = |error: &Vec<CVec3>| {
            (field[at].conj().dot(error[at]) / field[at].norm_sqr()).norm_sqr()
        };
        let of_term =
            |term: &Term| term.errors.iter().map(part).sum::<f64>() / term.errors.len() as f64;
        (20.0 / LN_10).powi(2) * terms.iter().map(of_term).sum::<f64>() / 2.0
    }

    /// A drawn error is as likely in any phase, so each gives four changes of every figure. Another
    /// answer gives one.
    fn figure_variances(
        &self,
        terms: &[Term],
        directions: &Directions,
        field: &[CVec3],
    ) -> Figures {
        let pattern = Perturbed { pattern: self.pattern, valid: self.valid, directions, field };
        let mut changes = Vec::new();
        for term in terms {
            let turns = if matches!(term.cause, Cause::Method | Cause::Love | Cause::Rival) {
                &[-Complex::ONE][..]
            } else {
                &[Complex::ONE, J, -Complex::ONE, -J]
            };
            let weight = ((turns.len() * term.errors.len()) as f64).recip();
            changes.extend(
                term.errors
                    .iter()
                    .flat_map(|error| turns.iter().map(move |&turn| (error, turn, weight))),
            );
        }
        let changed: Vec<(Figures, f64)> = changes
            .into_par_iter()
            .map(|(error, turn, weight)| (pattern.figures(error, turn), weight))
            .collect();
        let (unchanged, mut variances) = (pattern.figures(field, ZERO), Figures::default());
        changed
            .iter()
            .for_each(|(figures, weight)| variances.add_change(&unchanged, figures, *weight));
        variances
    }
}

fn covariance(terms: &[Term], direction: usize) -> Covariance {
    let mut sum = Covariance::default();
    for Term { errors, .. } in terms {
        errors.iter().for_each(|error| sum.add(error[direction], (errors.len() as f64).recip()));
    }
    sum
}
