//! From draws of the currents' error to the error bars.

use std::f64::consts::{LN_10, PI};

use rayon::prelude::*;

use super::bars::{Contribution, Uncertainty, Uncovered};
use super::directions::{Directions, Judged};
use super::draws::Draws;
use super::figures::{BeamFigures, Figures, Perturbed};
use super::radiator::Radiator;
use super::spread::{Covariance, Spread};
use super::term::{Term, far_field};
use super::truncation::Truncation;
use crate::estimation::{Drawn, Origin, Posterior};
use crate::geometry::{CVec3, Cells};
use crate::numeric::radial::modal_order;
use crate::numeric::{ZERO, decibels, scaled};
use crate::pattern::Pattern;
use crate::radiation::{Dipole, Sample, Sources};
use crate::range::{Assumptions, Cause, Key};
use crate::sampling::ValidAngle;
use crate::scan::Component;
use crate::{Complex, Result};

/// The coarsest cover of the far field, in radians: truncation can grow by 20 dB in ten degrees.
const COARSEST: f64 = 0.05;

/// An answer, and what is needed to say what errors of its currents do to it.
pub(crate) struct Propagation<'a> {
    pub basis: &'a [Dipole],
    pub samples: &'a [Sample],
    /// The coefficients of the basis in the sources.
    pub currents: &'a [Complex],
    pub sources: &'a Sources,
    pub pattern: &'a Pattern,
    pub valid: Option<ValidAngle>,
    /// The radius over which the currents are strong.
    pub lit_radius: f64,
    /// The one component that was measured, if the sources could radiate a second. That is not judged.
    pub only: Option<Component>,
    pub range: &'a Assumptions,
    pub seed: u64,
}

impl Propagation<'_> {
    pub fn bars(&self, mut draws: Posterior, not_covered: Vec<Uncovered>) -> Result<Uncertainty> {
        let size = (self.sources.frequency().wavenumber() * self.lit_radius).max(1.0);
        let spacing = (PI / modal_order(size, 2.0) as f64).min(self.coarsest());
        let mut directions = Directions::new(self.sources, spacing, self.pattern, &self.judged());
        // Errors are alike over a beamwidth, so a few draws are made up for by that many beamwidths,
        // unless that would smear the edge of what the scans see.
        let count = draws.noise_draws.max(2) as f64;
        let widest = if draws.unseen.is_empty() { 10.0 * COARSEST } else { 2.0 * COARSEST };
        let blur = (1.5 * PI / size / count.sqrt()).min(widest);
        let cells = Cells::around(directions.cover(), blur.max(spacing).max(COARSEST / 2.0));
        let field = far_field(self.sources, &directions.all)?;
        if let Some(component) = self.only {
            directions.judge_only(component, &field);
        }

        let mut terms = self.terms(&mut draws, &directions, &cells, &field)?;
        let share = |term: &Term| {
            term.without_common_factor(&field, &directions).share(&field, &directions)
        };
        let mut shares: Vec<f64> = terms.par_iter().map(share).collect();
        let shown = terms.iter().zip(&shares).filter(|own| own.0.is_of_the_scans());
        let scan_error_db = decibels(shown.map(|own| own.1).sum::<f64>().sqrt());
        let kept = counted_once(&terms, &shares);
        for (at, &left) in kept.iter().enumerate().filter(|own| *own.1 < 1.0) {
            shares[at] *= left;
            terms[at].scale(left.sqrt());
            draws.errors[at].scale(left.sqrt().into());
        }
        let calibration = self.range.sizes().size(Key::ProbeGain);
        let draws = self.draws(&draws.errors, &shares, calibration);
        let mut kept = kept.into_iter();
        terms.retain(|_| kept.next() != Some(0.0));
        terms.sort_by_key(|term| (term.cause as u8, term.from as u8));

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
            scan_error_db,
            range: self.range.preset(),
            directivity_db: variances.directivity_db.sqrt().max(decibels(1.0 + at_peak)),
            pointing_deg: variances.pointing_deg.map(f64::sqrt),
            beamwidths_deg: variances.beamwidths_deg.map(|variance| variance.map(f64::sqrt)),
            side_lobe_level_db: variances.side_lobe_level_db.map(f64::sqrt),
            radiated_power_w: variances.power.sqrt().hypot(2.0 * calibration)
                * self.pattern.radiated_power(),
            relative_power: variances.power.sqrt(),
            draws,
            budget,
            not_covered,
            spread,
            sideways: Default::default(),
            ground: self.sources.ground(),
        })
    }

    /// The coarsest cover. Over a ground it follows the fringes, as far as the spread can show them.
    fn coarsest(&self) -> f64 {
        let size = self.sources.frequency().wavenumber() * self.sources.radiating_sphere().1;
        let fringes = (PI / modal_order(size.max(1.0), 2.0) as f64).clamp(COARSEST / 2.0, COARSEST);
        if self.sources.ground().is_some() { fringes } else { COARSEST }
    }

    fn judged(&self) -> Judged {
        const MOST: usize = 1000;
        let centre = self.sources.enclosing_sphere().0;
        let samples = self.samples.iter().step_by(self.samples.len().div_ceil(MOST));
        let along = || Judged::Along(samples.map(|s| s.place.direction_from(centre)).collect());
        self.valid.filter(|valid| !valid.is_empty()).map_or_else(along, Judged::Within)
    }

    /// A term for each of the posterior's errors, which gain those of truncation, and then any that
    /// no currents stand for.
    fn terms(
        &self,
        draws: &mut Posterior,
        directions: &Directions,
        cells: &Cells,
        field: &[CVec3],
    ) -> Result<Vec<Term>> {
        let Self { basis, sources, valid, .. } = *self;
        draws.errors.retain(|drawn| !drawn.draws.is_empty());
        let count =
            draws.errors.iter().map(|own| own.draws.len()).sum::<usize>() + 2 * draws.unseen.len();
        let radiator = &Radiator::new(sources, basis, directions, count)?;
        let term = |&Drawn { cause, from, ref draws, parts, ground }| {
            let mut errors = radiator.radiate(draws);
            // The true far field is over that ground too, so much of what the currents took up is no error.
            if ground.is_some() {
                let truth = far_field(&sources.clone().with_ground(ground), &directions.all)?;
                let each = errors[0].iter_mut().zip(field.iter().zip(truth));
                each.for_each(|(error, (&stated, truth))| *error += stated - truth);
            }
            errors.iter_mut().for_each(|error| directions.keep_measured(error));
            Ok(Term { cause, from, errors, parts })
        };
        let mut terms: Vec<Term> = draws.errors.par_iter().map(term).collect::<Result<_>>()?;
        if !draws.unseen.is_empty() {
            let peak = self.pattern.peak();
            let truncation = Truncation { radiator, sources, peak, valid, directions, field };
            let (missed, scale) = truncation.missed(&draws.unseen, cells)?;
            let currents = draws.unseen.iter().map(|own| scaled(&own.missed, scale)).collect();
            draws.errors.push(Drawn::new(Cause::Truncation, Origin::Data, currents));
            terms.push(missed);
            terms.extend(truncation.towards_horizon()?);
        }
        Ok(terms)
    }

    /// All errors together, with a `calibration` of this deviation in nepers.
    fn draws(&self, errors: &[Drawn], shares: &[f64], calibration: f64) -> Draws {
        let level = Drawn {
            parts: Some(Complex::ONE),
            ..Drawn::new(Cause::Probe, Origin::Assumed, vec![scaled(self.currents, calibration)])
        };
        let mut all = Vec::from_iter(errors.iter().zip(shares.iter().copied()));
        all.push((&level, calibration.powi(2)));
        Draws::mixed(self.sources, self.basis, &all, self.seed)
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

    /// The mean square change of every figure, with each error added in each of its turns.
    fn figure_variances(
        &self,
        terms: &[Term],
        directions: &Directions,
        field: &[CVec3],
    ) -> Figures {
        let pattern = Perturbed { pattern: self.pattern, valid: self.valid, directions, field };
        let mut changes = Vec::new();
        for term in terms {
            let turns = term.turns();
            let weight = ((turns.len() * term.errors.len()) as f64).recip();
            for error in &term.errors {
                changes.extend(turns.iter().map(|&turn| (error, turn, weight)));
            }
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

/// The share of each term's power that stays once no error counts twice. The misfit shows jitter as noise
/// that grows with the signal, and shows a stray field too. What the user states comes first, then what
/// the scans show, and then what is assumed.
fn counted_once(terms: &[Term], shares: &[f64]) -> Vec<f64> {
    let kind = |term: &Term| match term.cause {
        Cause::Jitter | Cause::SignalNoise => Some(Cause::Jitter),
        Cause::StrayField => Some(Cause::StrayField),
        _ => None,
    };
    let rank = |term: &Term| [1, 0, 2, 1][term.from as usize];
    let left = |own: &Term| {
        let power = |of: &dyn Fn(u8) -> bool| {
            let alike = terms.iter().zip(shares).filter(|other| kind(other.0) == kind(own));
            alike.filter(|other| of(rank(other.0))).map(|other| other.1).sum::<f64>()
        };
        let (before, same) =
            (power(&|other| other < rank(own)), power(&|other| other == rank(own)));
        if kind(own).is_some() && before > 0.0 { (1.0 - before / same).max(0.0) } else { 1.0 }
    };
    terms.iter().map(left).collect()
}

fn covariance(terms: &[Term], direction: usize) -> Covariance {
    let mut sum = Covariance::default();
    for Term { errors, .. } in terms {
        errors.iter().for_each(|error| sum.add(error[direction], (errors.len() as f64).recip()));
    }
    sum
}
