//! How the readings change with each term, and the quick look that spares most of them a regression.

use super::setup::{Candidate, Pass, Setup};
use crate::inverse::model::mean_under;
use crate::numeric::{ZERO, difference, dot, norm, scaled};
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
        alter: Alter,
    ) -> Result<Vec<Complex>> {
        let mut coefficients = vec![ZERO; candidate.count];
        coefficients[index] = size.into();
        Ok(scaled(
            &self.pass.fit.weigh(&self.error(
                candidate.scan,
                candidate.term.as_ref(),
                &coefficients,
                alter,
            )?),
            size.recip(),
        ))
    }

    /// Those of some candidates that resemble the misfit enough to matter.
    pub fn promising(&self, candidates: &[Candidate], among: &[usize]) -> Result<Vec<usize>> {
        let misfit = self.pass.fit.weigh(&self.pass.fit.misfit);
        let (variances, mut promising) = (self.pass.fit.white_variances(&misfit), Vec::new());
        for &index in among {
            let candidate = &candidates[index];
            let by_chance =
                PROMISING * candidate.term.visibility() * (candidate.count as f64).sqrt();
            let needed = by_chance.max(LEAST_SHARE * misfit.len() as f64);
            for coefficient in self.used(candidate) {
                let column = self.column(candidate, coefficient, Term::hint)?;
                let explained = (dot(&column, &misfit).norm() / norm(&column)).powi(2)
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
