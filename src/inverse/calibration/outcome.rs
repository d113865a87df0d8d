//! What a calibration reports, and what it adds to the error bars.

use rayon::prelude::*;

use super::regression::Regression;
use super::screen::Linearised;
use super::setup::{Candidate, Pass, Setup, is_kept};
use crate::inverse::model::Fit;
use crate::inverse::uncertainty::{Drawn, Origin};
use crate::numeric::{ZERO, add_scaled, random};
use crate::range::{Cause, Correction, Quantity, Tolerances};
use crate::{Complex, Result};

/// The draws behind the deviation of a correction, which is then known to a tenth.
const SIZE_DRAWS: usize = 50;
/// The draws of a term's effect on the currents, in a small problem.
const EFFECT_DRAWS: usize = 4;

/// The last fit, and the terms that it was corrected for.
pub(crate) struct Calibrated<'a> {
    pub(super) setup: &'a Setup<'a>,
    pub(super) candidates: Vec<Candidate>,
    pub(super) pass: Pass<'a>,
    pub(super) regression: Option<Regression>,
}

impl<'a> Calibrated<'a> {
    pub fn fit(&self) -> &Fit<'a> {
        &self.pass.fit
    }

    fn kept(&self) -> impl Iterator<Item = (usize, &Candidate)> {
        self.candidates.iter().enumerate().filter(|(index, _)| is_kept(&self.pass.sizes[*index]))
    }

    /// What the sources and the errors give together at each sample, if there are errors.
    pub fn explained(&self) -> Option<Vec<Complex>> {
        self.kept().next().map(|_| self.setup.explained(&self.pass.fit))
    }

    pub fn corrections(&self, names: &[&str], seed: u64) -> Vec<Correction> {
        let rng = &mut random::stream(seed, 400);
        let draws: Vec<_> = self
            .regression
            .iter()
            .flat_map(|regression| [regression; SIZE_DRAWS])
            .map(|regression| regression.draw(rng))
            .collect();
        let mut corrections = Vec::new();
        for (index, Candidate { scan, term, .. }) in self.kept() {
            let (run, size) = (&self.setup.runs[*scan], &self.pass.sizes[index]);
            let with = |error: &[Complex]| {
                term.quantities(
                    run,
                    &size.iter().zip(error).map(|(a, b)| a + b).collect::<Vec<_>>(),
                )
            };
            let others: Vec<Vec<Quantity>> =
                draws.iter().map(|errors| with(&errors[index])).collect();
            let none = term.quantities(run, &vec![ZERO; size.len()]);
            for (at, found) in term
                .quantities(run, size)
                .into_iter()
                .enumerate()
                .filter(|(at, found)| found.value != none[*at].value)
            {
                let squares: f64 =
                    others.iter().map(|other| (other[at].value - found.value).powi(2)).sum();
                let std = (squares / SIZE_DRAWS as f64).sqrt();
                let (Quantity { name, value, unit, .. }, text) = (&found, in_words(&found, std));
                corrections.push(Correction {
                    term: term.cause(),
                    scan: names[*scan].into(),
                    quantity: name.clone(),
                    value: *value,
                    std,
                    unit,
                    text,
                });
            }
        }
        corrections
    }

    /// The errors of the currents: from the doubt in each correction, and from each tolerance.
    /// A drift or crosstalk that was measured takes the place of its tolerance.
    pub fn errors(&self, tolerances: &Tolerances, seed: u64) -> Result<Vec<Drawn>> {
        let count = |draws: usize| (draws as f64 * self.pass.fit.share_of_draws()).ceil() as usize;
        let (linear, mut errors) =
            (Linearised::new(self.setup, &self.pass), Vec::<(Cause, Origin, _)>::new());
        let sum = |errors: Vec<Vec<Complex>>| {
            errors.into_iter().reduce(|mut sum, error| {
                add_scaled(&mut sum, 1.0, &error);
                sum
            })
        };
        let rng = &mut random::stream(seed, 401);
        let draws: Vec<_> = self
            .regression
            .iter()
            .flat_map(|regression| vec![regression; count(EFFECT_DRAWS)])
            .map(|regression| regression.draw(rng))
            .collect();
        for cause in self.kept().map(|kept| kept.1.term.cause()) {
            if errors.iter().all(|earlier| earlier.0 != cause) {
                let mut own = Vec::new();
                for sizes in &draws {
                    let kept = self.kept().filter(|kept| kept.1.term.cause() == cause);
                    own.extend(sum(kept
                        .map(|(index, kept)| linear.error(kept, &sizes[index], false))
                        .collect::<Result<_>>()?));
                }
                errors.push((cause, Origin::Data, own));
            }
        }
        let is_measured = |scan: usize, cause: Cause| {
            self.kept().any(|(_, kept)| kept.scan == scan && kept.term.cause() == cause)
        };
        for (cause, draws) in tolerances.stated() {
            let mut own = Vec::new();
            for number in 0..count(draws) as u64 {
                let mut of_scans = Vec::new();
                for (scan, sensed) in
                    linear.sensed.iter().enumerate().filter(|(scan, _)| !is_measured(*scan, cause))
                {
                    let error = tolerances.draw(cause, sensed, scan, seed.wrapping_add(number))?;
                    of_scans.extend(error.map(|error| self.setup.among_all(scan, &error)));
                }
                own.extend(sum(of_scans));
            }
            errors.push((cause, Origin::Stated, own));
        }
        let fit = &self.pass.fit;
        let respond = |(cause, from, errors): (Cause, Origin, Vec<Vec<Complex>>)| {
            let currents =
                errors.par_iter().map(|error| fit.response(error)).collect::<Result<_>>()?;
            Ok(Drawn { cause, from, currents })
        };
        errors.into_iter().filter(|errors| !errors.2.is_empty()).map(respond).collect()
    }
}

/// The clause of a quantity, with as many places as its deviation warrants.
fn in_words(quantity: &Quantity, std: f64) -> String {
    let finest = 2.0 - quantity.value.abs().log10().floor();
    let places = (-std.log10().floor()).min(finest).clamp(0.0, 6.0) as usize;
    let unit = if quantity.unit == "deg" { "°".to_owned() } else { format!(" {}", quantity.unit) };
    let size = |value: f64| {
        format!("{value:.places$} ± {:.places$}{unit}", std.max(0.1_f64.powi(places as i32)))
    };
    quantity.text.replace("{abs}", &size(quantity.value.abs())).replace("{}", &size(quantity.value))
}
