//! The result of a calibration, in the engineer's units.

use super::regression::Regression;
use super::setup::{Candidate, Pass, Setup, is_kept};
use crate::Complex;
use crate::inverse::model::Fit;
use crate::numeric::{ZERO, random};
use crate::range::{Correction, Quantity};

/// The draws behind the deviation of a correction, which is then known to a tenth.
const SIZE_DRAWS: usize = 50;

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

    pub fn fit_mut(&mut self) -> &mut Fit<'a> {
        &mut self.pass.fit
    }

    pub(super) fn kept(&self) -> impl Iterator<Item = (usize, &Candidate)> {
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
        let of_scans = self
            .kept()
            .flat_map(|(index, kept)| kept.scans.iter().map(move |scan| (index, scan, &kept.term)));
        for (index, scan, term) in of_scans {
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
