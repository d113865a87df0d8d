//! How the readings change with each term, and the quick look that spares most of them a regression.

use super::column::Column;
use super::setup::{Candidate, Pass, Setup};
use crate::inverse::model::mean_under;
use crate::numeric::{ZERO, add_scaled, difference, largest, norm, scaled};
use crate::range::{Run, Sensed, Term};
use crate::{Complex, Result};

/// A term deserves a regression if one of its coefficients may explain this many variances.
const PROMISING: f64 = 6.0;
/// It must also explain this share of the misfit, which spares a large scan the faintest terms.
const LEAST_SHARE: f64 = 5e-5;

/// One of a term's ways to alter readings.
pub(super) type Alter = fn(&(dyn Term + 'static), &Run<'_>, &[Complex], &mut [Complex]);

/// A pass, ready to say how its readings change with each term.
pub(super) struct Linearised<'a> {
    pub setup: &'a Setup<'a>,
    pub pass: &'a Pass<'a>,
    pub sensed: Vec<Sensed<'a>>,
}

impl<'a> Linearised<'a> {
    pub fn new(setup: &'a Setup<'a>, pass: &'a Pass<'a>) -> Self {
        Self {
            setup,
            pass,
            sensed: (0..setup.runs.len()).map(|scan| setup.sensed(pass, scan)).collect(),
        }
    }

    /// The error of the readings that these coefficients make, to first order. They should be no larger
    /// than is plausible.
    pub fn error(
        &self,
        scans: &[usize],
        term: &(dyn Term + 'static),
        coefficients: &[Complex],
        alter: Alter,
    ) -> Result<Vec<Complex>> {
        let mut error = vec![ZERO; self.setup.values.len()];
        for &scan in scans {
            add_scaled(&mut error, 1.0, &self.error_in(scan, term, coefficients, alter)?);
        }
        Ok(error)
    }

    fn error_in(
        &self,
        scan: usize,
        term: &(dyn Term + 'static),
        coefficients: &[Complex],
        alter: Alter,
    ) -> Result<Vec<Complex>> {
        const SMALL: f64 = 1e-5;
        let (sensed, gain) = (&self.sensed[scan], self.pass.fit.gains[scan]);
        let own = if term.moves() {
            sensed.to_first_order(|small, samples| {
                term.displace(sensed.run, &scaled(coefficients, small), samples)
            })?
        } else {
            let before = scaled(&sensed.field, gain);
            let mut after = before.clone();
            alter(term, sensed.run, &scaled(coefficients, SMALL), &mut after);
            scaled(&difference(&after, &before), (gain * SMALL).inv())
        };
        Ok(self.setup.among_all(scan, &own))
    }

    /// The columns that some part of a candidate uses, each with its largest plausible size.
    pub fn used(&self, candidates: &[Candidate], index: usize) -> Vec<(Column, f64)> {
        let Candidate { scans, term, count, .. } = &candidates[index];
        let parts = term.parts(&self.setup.runs[scans[0]]);
        let shapes = || parts.iter().flat_map(|part| &part.shapes);
        let columns = Column::all(index, *count, self.pass.fit.readings.phases.is_some());
        let sized =
            columns.map(|column| (column, largest(shapes().map(|shape| column.of(shape).norm()))));
        sized.filter(|used| used.1 > 0.0).collect()
    }

    /// The weighed error for each unit of one column.
    pub fn column(
        &self,
        candidates: &[Candidate],
        (column, size): (Column, f64),
        alter: Alter,
    ) -> Result<Vec<Complex>> {
        let Candidate { scans, term, count, .. } = &candidates[column.candidate];
        let mut coefficients = vec![ZERO; *count];
        column.set(&mut coefficients, size.into());
        Ok(scaled(
            &self.pass.fit.weigh(&self.error(scans, term.as_ref(), &coefficients, alter)?),
            size.recip(),
        ))
    }

    /// Those of some candidates that resemble the misfit enough to matter.
    pub fn promising(&self, candidates: &[Candidate], among: &[usize]) -> Result<Vec<usize>> {
        if self.pass.fit.shows_faint_terms() {
            return Ok(among.to_vec());
        }
        let misfit = self.pass.fit.weigh(&self.pass.fit.misfit);
        let (variances, mut promising) = (self.pass.fit.white_variances(&misfit), Vec::new());
        for &index in among {
            let candidate = &candidates[index];
            let by_chance =
                PROMISING * candidate.term.visibility() * (candidate.count as f64).sqrt();
            let needed = by_chance.max(LEAST_SHARE * misfit.len() as f64);
            for used in self.used(candidates, index) {
                let column = self.column(candidates, used, Term::hint)?;
                let explained = (self.pass.fit.dot(&column, &misfit).norm() / norm(&column))
                    .powi(2)
                    / mean_under(&column, &variances);
                if explained > needed {
                    promising.push(index);
                    break;
                }
            }
        }
        Ok(promising)
    }
}
