//! What the range adds to the error bars: the doubt in each correction, and the stated tolerances.

use std::f64::consts::FRAC_1_SQRT_2;

use rayon::prelude::*;

use super::outcome::Calibrated;
use super::regression::Regression;
use super::screen::Linearised;
use super::setup::Candidate;
use super::splits::Splits;
use crate::inverse::uncertainty::{Drawn, Origin};
use crate::numeric::{add_scaled, fit_constant, norm, scaled};
use crate::range::{Cause, Term, Tolerances};
use crate::{Complex, Result};

/// Equally likely errors of all readings.
type Errors = Vec<Vec<Complex>>;

fn sum(errors: Errors) -> Option<Vec<Complex>> {
    errors.into_iter().reduce(|mut sum, error| {
        add_scaled(&mut sum, 1.0, &error);
        sum
    })
}

impl Calibrated<'_> {
    /// Without phase, the answer rests on how the scans differ, and an error of the range may change it
    /// much and leave no trace. So every term is then doubted, as far as the readings leave room for it.
    pub fn doubt_every_term(&mut self) -> Result<()> {
        // Each draw takes a long solve, so a large problem's are thinned here as well as when they are used.
        let draws = self.count(12);
        let all = Vec::from_iter(0..self.candidates.len());
        let linear = Linearised::new(self.setup, &self.pass);
        if !all.is_empty()
            && let Some(regression) =
                Regression::new(&linear, &self.candidates, &all, &mut Splits::default(), true)?
        {
            regression.cast_doubt(&mut self.candidates, &all, draws);
        }
        Ok(())
    }

    /// The errors of the currents, with those of one cause side by side.
    pub fn errors(&self, tolerances: &Tolerances, seed: u64) -> Result<Vec<Drawn>> {
        let (linear, mut errors) =
            (Linearised::new(self.setup, &self.pass), Vec::<(Cause, Origin, Errors)>::new());
        for cause in self.doubted().map(|candidate| candidate.term.cause()) {
            if errors.iter().all(|earlier| earlier.0 != cause) {
                errors.push((cause, Origin::Data, self.doubt(&linear, cause)?));
                if cause == Cause::Pose {
                    errors.push((cause, Origin::Data, self.misplaced_frame(&linear)?));
                }
            }
        }
        for (cause, draws) in tolerances.stated() {
            errors.push((
                cause,
                Origin::Stated,
                self.stated(&linear, tolerances, (cause, draws), seed)?,
            ));
        }
        let fit = self.fit();
        let respond = |(cause, from, errors): (Cause, Origin, Errors)| {
            let currents =
                errors.par_iter().map(|error| fit.response(error)).collect::<Result<_>>()?;
            Ok(Drawn { cause, from, currents })
        };
        errors.into_iter().filter(|errors| !errors.2.is_empty()).map(respond).collect()
    }

    fn count(&self, draws: usize) -> usize {
        (draws as f64 * self.fit().share_of_draws()).ceil() as usize
    }

    fn doubted(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(|candidate| !candidate.doubts.is_empty())
    }

    fn doubt(&self, linear: &Linearised<'_>, cause: Cause) -> Result<Errors> {
        let own = || self.doubted().filter(|candidate| candidate.term.cause() == cause);
        let mut errors = Vec::new();
        for draw in 0..self.count(own().map(|candidate| candidate.doubts.len()).min().unwrap_or(0))
        {
            let of_term = |own: &Candidate| {
                linear.error(&own.scans, own.term.as_ref(), &own.doubts[draw], Term::distort)
            };
            errors.extend(sum(own().map(of_term).collect::<Result<_>>()?));
        }
        Ok(errors)
    }

    /// The first scan fixes the frame, and may be as far off as the others were found to be. That counts
    /// up to the misfit that grows with the signal, which shows how true the scanner is.
    fn misplaced_frame(&self, linear: &Linearised<'_>) -> Result<Errors> {
        let (fit, mut errors) = (self.fit(), Vec::new());
        for (index, kept) in
            self.kept().filter(|(_, kept)| kept.scans[0] > 0 && kept.term.cause() == Cause::Pose)
        {
            let shift = scaled(&self.pass.sizes[index], FRAC_1_SQRT_2);
            let all: Vec<usize> = (0..self.setup.runs.len()).collect();
            let mut error = linear.error(&all, kept.term.as_ref(), &shift, Term::distort)?;
            let common = fit_constant(&fit.field, &error);
            add_scaled(&mut error, -common, &fit.field);
            errors.push(scaled(&error, (fit.growing_misfit() / norm(&error)).min(1.0)));
        }
        Ok(errors)
    }

    /// A drift or a slope that was measured takes the place of its tolerance.
    fn stated(
        &self,
        linear: &Linearised<'_>,
        tolerances: &Tolerances,
        (cause, draws): (Cause, usize),
        seed: u64,
    ) -> Result<Errors> {
        let is_measured = |scan: usize| {
            matches!(cause, Cause::Drift | Cause::Linearity)
                && self
                    .kept()
                    .any(|(_, kept)| kept.scans.contains(&scan) && kept.term.cause() == cause)
        };
        let mut errors = Vec::new();
        for number in 0..self.count(draws) as u64 {
            let mut of_scans = Vec::new();
            for (scan, sensed) in
                linear.sensed.iter().enumerate().filter(|(scan, _)| !is_measured(*scan))
            {
                let error = tolerances.draw(cause, sensed, scan, seed.wrapping_add(number))?;
                of_scans.extend(error.map(|error| self.setup.among_all(scan, &error)));
            }
            errors.extend(sum(of_scans));
        }
        Ok(errors)
    }
}
