//! The cheap tests that keep most terms from the costly one.

use super::setup::{Candidate, Pass, Setup};
use crate::numeric::{ZERO, difference, dot, norm, scaled};
use crate::range::{Sensed, Term};
use crate::{Complex, Result};

/// Noise lets a term of n coefficients explain about n variances. It must explain this many more.
const BEYOND_CHANCE: f64 = 6.0;
/// A smooth misfit counts as this many readings in the trial, which the evidence then judges harder.
const SMOOTH_READINGS: f64 = 600.0;

/// A pass, ready to say how its readings change with each term.
pub(super) struct Linearised<'a> {
    pub setup: &'a Setup<'a>,
    pub pass: &'a Pass<'a>,
    pub sensed: Vec<Sensed<'a>>,
}

/// The variance of a misfit where an error would act. It is larger there if it grows with the signal.
pub(super) fn variance_under(error: &[Complex], misfit: &[Complex]) -> f64 {
    let weighed: f64 = error.iter().zip(misfit).map(|(e, r)| e.norm_sqr() * r.norm_sqr()).sum();
    (weighed / norm(error).powi(2).max(f64::MIN_POSITIVE)).max(f64::MIN_POSITIVE)
}

impl<'a> Linearised<'a> {
    pub fn new(setup: &'a Setup<'a>, pass: &'a Pass<'a>) -> Self {
        Self {
            setup,
            pass,
            sensed: (0..setup.runs.len()).map(|scan| setup.sensed(pass, scan)).collect(),
        }
    }

    /// The error of the readings that these coefficients make, to first order: all of it, or what counts
    /// as `evidence`. They should be no larger than is plausible.
    pub fn error(
        &self,
        candidate: &Candidate,
        coefficients: &[Complex],
        evidence: bool,
    ) -> Result<Vec<Complex>> {
        const SMALL: f64 = 1e-5;
        let (sensed, term, gain) =
            (&self.sensed[candidate.scan], &candidate.term, self.pass.fit.gains[candidate.scan]);
        let own = if term.moves() {
            sensed.to_first_order(|small, samples| {
                term.displace(sensed.run, &scaled(coefficients, small), samples)
            })?
        } else {
            let before = scaled(&sensed.field, gain);
            let mut after = before.clone();
            let alter = if evidence { Term::betray } else { Term::distort };
            alter(term.as_ref(), sensed.run, &scaled(coefficients, SMALL), &mut after);
            scaled(&difference(&after, &before), (gain * SMALL).inv())
        };
        Ok(self.setup.among_all(candidate.scan, &own))
    }

    /// The coefficients that some part of a term uses, each with its largest plausible size.
    pub fn used(&self, candidate: &Candidate) -> Vec<(usize, f64)> {
        let parts = candidate.term.parts(&self.setup.runs[candidate.scan]);
        let size = |index: usize| {
            crate::numeric::largest(
                parts.iter().flat_map(|part| &part.shapes).map(|shape| shape[index].norm()),
            )
        };
        (0..candidate.count).map(|index| (index, size(index))).filter(|used| used.1 > 0.0).collect()
    }

    /// The weighed error for each unit of one coefficient.
    pub fn column(
        &self,
        candidate: &Candidate,
        (index, size): (usize, f64),
    ) -> Result<Vec<Complex>> {
        let mut coefficients = vec![ZERO; candidate.count];
        coefficients[index] = size.into();
        Ok(scaled(&self.pass.fit.weigh(&self.error(candidate, &coefficients, true)?), size.recip()))
    }

    /// The error of a term that most resembles the misfit, unless it resembles it too little to matter.
    fn likeliest(&self, candidate: &Candidate, misfit: &[Complex]) -> Result<Option<Vec<Complex>>> {
        let (mut error, mut explained) = (vec![ZERO; misfit.len()], 0.0);
        let used = self.used(candidate);
        for &coefficient in &used {
            let column = self.column(candidate, coefficient)?;
            let share = crate::numeric::fit_constant(&column, misfit);
            let share = if candidate.term.moves() { share.re.into() } else { share };
            explained += (share.norm() * norm(&column)).powi(2) / variance_under(&column, misfit);
            crate::numeric::add_scaled(&mut error, share, &column);
        }
        let needed = candidate.term.visibility() * (BEYOND_CHANCE + used.len() as f64);
        Ok((explained > needed).then_some(error))
    }

    /// Those of some candidates whose likeliest error explains more of the misfit than chance would,
    /// once currents have imitated what they can of it.
    pub fn promising(
        &self,
        candidates: &[Candidate],
        among: impl Iterator<Item = usize>,
    ) -> Result<Vec<usize>> {
        let fit = &self.pass.fit;
        let (misfit, mut tried, mut errors) = (fit.weigh(&fit.misfit), Vec::new(), Vec::new());
        for index in among {
            if let Some(error) = self.likeliest(&candidates[index], &misfit)? {
                tried.push(index);
                errors.push(error);
            }
        }
        if tried.is_empty() {
            return Ok(tried);
        }
        let splits = fit.split(errors, true);
        let misfit = &splits[0].rest;
        let inflation = 1.0 + fit.smooth_share(misfit) * misfit.len() as f64 / SMOOTH_READINGS;
        let passes = |index: usize, error: &[Complex]| {
            let explained =
                (dot(error, misfit).norm() / norm(error)).powi(2) / variance_under(error, misfit);
            if std::env::var("TRACE").is_ok() {
                eprintln!(
                    "DBG  trial {:?} {explained:.1} infl {inflation:.1}",
                    candidates[index].term.cause()
                );
            }
            explained > inflation * (BEYOND_CHANCE + candidates[index].count as f64 / 2.0)
        };
        Ok(tried
            .into_iter()
            .zip(&splits[1..])
            .filter(|(index, split)| passes(*index, &split.rest))
            .map(|tried| tried.0)
            .collect())
    }
}
