//! The last fit, what it was corrected for, and what the range adds to its error.

use std::f64::consts::FRAC_1_SQRT_2;

use super::candidates::{Candidate, Candidates, Pass, Sizes, is_kept, runs};
use super::columns::Sensitivity;
use super::regression::Regression;
use crate::estimation::drawn::{Drawn, Origin};
use crate::estimation::fit::Fit;
use crate::estimation::general::GeneralErrors;
use crate::estimation::observations::ScanRows;
use crate::numeric::{add_scaled, difference, fit_constant, random, scaled};
use crate::range::{Cause, Correct, Correction, Sensed};
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

/// The draws behind the deviation of a correction, which is then known to a tenth.
const SIZE_DRAWS: usize = 50;

/// What the residual of one pass says of the range.
#[derive(Default)]
pub(super) struct Findings {
    pub regression: Option<Regression>,
    pub general: Option<GeneralErrors>,
}

/// The outcome of [`select_terms`](super::select_terms).
pub(crate) struct Corrected<'a> {
    pub(super) candidates: Candidates<'a>,
    pub(super) pass: Pass<'a>,
    pub(super) findings: Findings,
}

fn sum(errors: Vec<Vec<Complex>>) -> Option<Vec<Complex>> {
    errors.into_iter().reduce(|mut sum, error| {
        add_scaled(&mut sum, 1.0, &error);
        sum
    })
}

impl<'a> Corrected<'a> {
    pub fn fit(&self) -> &Fit<'a> {
        &self.pass.fit
    }

    /// If there are general errors, the noise that is left beside them, over the fit's.
    pub(in crate::estimation) fn noise_left(&self) -> Option<f64> {
        self.findings.general.as_ref().map(|general| general.noise)
    }

    fn kept(&self) -> impl Iterator<Item = (usize, &Candidate)> {
        self.candidates.iter().enumerate().filter(|(index, _)| is_kept(self.pass.size(*index)))
    }

    /// Says how to apply each term that is likely but unproven, beside those that were corrected.
    pub fn suspicions(&self, names: &[&str]) -> Vec<Warning> {
        let note = |&index: &usize| {
            let (cause, scan) =
                (self.candidates[index].cause(), names[self.candidates[index].scans[0]]);
            let is_needed = |own: &&Correct| {
                **own == Correct::Outliers
                    || own.allows(cause)
                    || self.kept().any(|(_, kept)| own.allows(kept.cause()))
            };
            let list = Vec::from_iter(Correct::ALL.iter().filter(is_needed).map(|own| own.name()))
                .join(",");
            let message = format!(
                "An error from {cause} is likely in {scan}, but not proven. It was not corrected, and counts in the error bars. If the range is known to have it, --correct {list} takes it out."
            );
            Warning::note(WarningCode::Suspected, message)
        };
        self.findings.regression.iter().flat_map(|own| &own.suspected).map(note).collect()
    }

    /// What a fit to the corrected readings and the terms give together at each sample, before its scan's gain, if there are terms.
    pub fn explained(&self, fit: &Fit<'_>) -> Option<Vec<Complex>> {
        self.kept().next()?;
        let (read, point) = (&self.candidates.observations, &fit.point);
        let of_scan = |(scan, gain): (&ScanRows<'_>, &Complex)| {
            let rows = || scan.rows.clone();
            let values = match &scan.groups {
                Some(groups) => groups.turned(
                    &read.values[rows()],
                    &point.signal[rows()],
                    &read.precisions[rows()],
                ),
                None => read.values[rows()].to_vec(),
            };
            scaled(&difference(&values, &point.residual[rows()]), gain.inv())
        };
        Some(read.scans.iter().zip(&point.gains).flat_map(of_scan).collect())
    }

    fn doubts(&self, count: usize, seed: u64) -> Vec<Sizes> {
        let rng = &mut random::stream(seed, 400);
        let each = self.findings.regression.iter().flat_map(|own| std::iter::repeat_n(own, count));
        each.map(|regression| regression.draw(&self.candidates, rng)).collect()
    }

    /// The terms that were taken out, in the engineer's units, each with the index of its scan.
    pub fn corrections(&self, names: &[&str], seed: u64) -> Vec<(usize, Correction)> {
        let (doubts, mut corrections) = (self.doubts(SIZE_DRAWS, seed), Vec::new());
        let runs = runs(self.fit());
        for (index, Candidate { scans, term, .. }) in self.kept() {
            let errors = Vec::from_iter(doubts.iter().map(|errors| &errors[index][..]));
            for &scan in scans {
                let (run, size) = (&runs[scan], self.pass.size(index));
                let list = Correction::list(term.as_ref(), run, names[scan], size, &errors);
                corrections.extend(list.into_iter().map(|own| (scan, own)));
            }
        }
        corrections
    }

    /// Errors of the readings from the range: the general ones, and the doubt in each term.
    /// `draws` gives how many to draw in the place of a usual number.
    pub(in crate::estimation) fn errors(
        &self,
        draws: impl Fn(usize) -> usize,
        seed: u64,
    ) -> Result<Vec<Drawn>> {
        let (fit, sensitivity) = (self.fit(), Sensitivity::new(&self.candidates, &self.pass));
        // Without phase the error lies in a few directions, so it takes more draws.
        let count = draws(if fit.hides_errors() { 8 } else { 4 });
        let general = self.findings.general.iter();
        let mut all = Vec::from_iter(general.flat_map(|general| general.draws(count, seed)));
        let doubts = self.doubts(count, seed);
        for cause in self.candidates.iter().map(Candidate::cause) {
            if all.iter().any(|earlier| earlier.cause == cause) {
                continue;
            }
            let mut draws = Vec::new();
            for sizes in &doubts {
                let own = self
                    .candidates
                    .iter()
                    .zip(sizes)
                    .filter(|(own, size)| own.cause() == cause && is_kept(size));
                let errors =
                    own.map(|(own, size)| sensitivity.error(&own.scans, own.term.as_ref(), size));
                draws.extend(sum(errors.collect::<Result<_>>()?));
            }
            all.push(Drawn::new(cause, Origin::Data, draws));
            if cause == Cause::Pose {
                all.push(Drawn::new(cause, Origin::Data, self.misplaced_frame(&sensitivity)?));
            }
        }
        all.retain(|drawn| !drawn.draws.is_empty());
        Ok(all)
    }

    /// Further draws of a cause, if it is a general error.
    pub(in crate::estimation) fn more_general(
        &self,
        cause: Cause,
        count: usize,
        seed: u64,
    ) -> Vec<Vec<Complex>> {
        let general = self.findings.general.iter();
        general
            .flat_map(|own| {
                own.draws_of(cause, count, &mut random::stream(seed, 1 << 16 | cause as u64))
            })
            .collect()
    }

    /// The first scan fixes the frame, and may be as far off as the others were found to be. That counts
    /// up to the noise that grows with the signal, which shows how true the scanner is.
    fn misplaced_frame(&self, sensitivity: &Sensitivity<'_>) -> Result<Vec<Vec<Complex>>> {
        let (fit, all) = (self.fit(), Vec::from_iter(0..self.candidates.runs.len()));
        let error = |(index, kept): (usize, &Candidate)| {
            let (shift, signal) = (scaled(self.pass.size(index), FRAC_1_SQRT_2), &fit.point.signal);
            let mut error = sensitivity.error(&all, kept.term.as_ref(), &shift)?;
            let common = fit_constant(signal, &error);
            add_scaled(&mut error, -common, signal);
            let share = fit.noise_powers(&fit.noise)[1] / fit.objective.power(&error);
            Ok(scaled(&error, share.sqrt().min(1.0)))
        };
        self.kept()
            .filter(|(_, kept)| kept.scans[0] > 0 && kept.cause() == Cause::Pose)
            .map(error)
            .collect()
    }

    /// What each scan reads of the fitted currents, before its gain.
    pub(in crate::estimation) fn sensed(&self) -> Vec<Sensed<'_>> {
        Sensitivity::new(&self.candidates, &self.pass).sensed
    }

    /// Whether a scan was corrected for a cause.
    pub(in crate::estimation) fn has_measured(&self, cause: Cause, scan: usize) -> bool {
        self.kept().any(|(_, kept)| kept.scans.contains(&scan) && kept.cause() == cause)
    }
}
