//! How the readings change with each term, and what of that no currents can make.

use super::candidates::{Candidate, Candidates, Pass};
use super::restricted::{Restricted, Side};
use crate::numeric::{J, ZERO, add_scaled, difference, largest, scaled};
use crate::range::{Sensed, Term};
use crate::{Complex, Result};

/// The derivatives of a pass's signal with respect to the terms.
pub(super) struct Sensitivity<'a> {
    pub candidates: &'a Candidates<'a>,
    pub pass: &'a Pass<'a>,
    pub sensed: Vec<Sensed<'a>>,
}

impl<'a> Sensitivity<'a> {
    pub fn new(candidates: &'a Candidates<'a>, pass: &'a Pass<'a>) -> Self {
        let (observations, point) = (&candidates.observations, &pass.fit.point);
        let sensed = |scan: usize| {
            let rows = || observations.scans[scan].rows.clone();
            let samples = &pass.moved.as_deref().unwrap_or(observations.samples)[rows()];
            let field = scaled(&point.signal[rows()], point.gains[scan].inv());
            let (dipoles, factors) = &pass.sources;
            Sensed::new(
                &candidates.runs[scan],
                observations.planner,
                dipoles,
                factors,
                samples,
                field,
            )
        };
        Self { candidates, pass, sensed: (0..candidates.runs.len()).map(sensed).collect() }
    }

    /// The error of all readings that a term makes in some scans, to first order. The coefficients
    /// should be no larger than is plausible.
    pub fn error(
        &self,
        scans: &[usize],
        term: &dyn Term,
        coefficients: &[Complex],
    ) -> Result<Vec<Complex>> {
        const SMALL: f64 = 1e-5;
        let point = &self.pass.fit.point;
        let mut error = vec![ZERO; point.signal.len()];
        for &scan in scans {
            let (sensed, rows) =
                (&self.sensed[scan], self.candidates.observations.scans[scan].rows.clone());
            let (factor, change) = if term.moves() {
                let displace = |small: f64, samples: &mut _| {
                    term.displace(sensed.run, &scaled(coefficients, small), samples)
                };
                (point.gains[scan], sensed.to_first_order(displace)?)
            } else {
                let mut after = point.signal[rows.clone()].to_vec();
                term.distort(sensed.run, &scaled(coefficients, SMALL), &mut after);
                (SMALL.recip().into(), difference(&after, &point.signal[rows.clone()]))
            };
            add_scaled(&mut error[rows], factor, &change);
        }
        Ok(error)
    }
}

/// The real or imaginary part of one coefficient of a candidate.
#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub candidate: usize,
    pub coefficient: usize,
    /// 1 or j.
    pub unit: Complex,
    /// Its column is this factor times this one of the sides. Where the readings are linear in
    /// complex factors, the two parts share a side.
    pub factor: Complex,
    pub side: usize,
}

impl Parameter {
    /// Its value among its candidate's coefficients.
    pub fn of(&self, coefficients: &[Complex]) -> f64 {
        coefficients.get(self.coefficient).map_or(0.0, |own| (self.unit.conj() * own).re)
    }
}

/// The parameters of the candidates that are worth a regression.
#[derive(Default)]
pub(super) struct Columns {
    pub parameters: Vec<Parameter>,
    pub sides: Vec<Side>,
}

impl Columns {
    /// Adds those of some candidates that are sure to be needed or that resemble the residual.
    pub fn extend(
        &mut self,
        restricted: &mut Restricted<'_>,
        sensitivity: &Sensitivity<'_>,
        among: impl Iterator<Item = usize>,
        is_sure: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let (mut errors, is_shared) = (Vec::new(), restricted.system.is_complex_linear());
        for candidate in among {
            let own @ Candidate { scans, term, parts, .. } = &sensitivity.candidates[candidate];
            let before = (errors.len(), self.parameters.len());
            for (coefficient, unit) in
                (0..own.none().len()).flat_map(|c| [(c, Complex::ONE), (c, J)])
            {
                let side = self.sides.len() + errors.len();
                let parameter =
                    Parameter { candidate, coefficient, unit, factor: Complex::ONE, side };
                let size =
                    largest(parts.iter().flat_map(|part| &part.shapes).map(|s| parameter.of(s)));
                let last = self.parameters[before.1..].last();
                if size > 0.0
                    && is_shared
                    && last.is_some_and(|last| last.coefficient == coefficient)
                {
                    self.parameters.push(Parameter { factor: J, side: side - 1, ..parameter });
                } else if size > 0.0 {
                    let mut coefficients = own.none();
                    coefficients[coefficient] = unit * size;
                    let error = sensitivity.error(scans, term.as_ref(), &coefficients)?;
                    errors.push(scaled(&restricted.system.weigh(&error), size.recip()));
                    self.parameters.push(parameter);
                }
            }
            if !is_sure(candidate) && !restricted.resembles(own.cause(), &errors[before.0..]) {
                errors.truncate(before.0);
                self.parameters.truncate(before.1);
            }
        }
        self.sides.extend(restricted.split(errors, !sensitivity.pass.sizes.is_empty())?);
        Ok(())
    }

    /// The candidates, each once.
    pub fn candidates(&self) -> impl Iterator<Item = usize> {
        self.parameters.chunk_by(|a, b| a.candidate == b.candidate).map(|own| own[0].candidate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimation::tests::{ALL, Bench};
    use crate::numeric::{random, relative_error};

    #[test]
    fn each_term_changes_the_readings_as_its_column_says() {
        const SMALL: f64 = 1e-4;
        let (bench, mut causes) = (Bench::new(), Vec::new());
        for phases in ALL {
            let pass = Pass::new(bench.fit(phases, 1e-2), Vec::new(), None).unwrap();
            let (candidates, point) = (Candidates::new(&pass.fit, true), &pass.fit.point);
            let sensitivity = Sensitivity::new(&candidates, &pass);
            for Candidate { scans, term, parts, .. } in candidates.iter() {
                let (mut size, rng) =
                    (vec![ZERO; parts[0].shapes[0].len()], &mut random::stream(0, 0));
                for part in parts {
                    add_scaled(&mut size, random::normal(rng), &part.shapes[part.shapes.len() - 1]);
                }
                let column = sensitivity.error(scans, term.as_ref(), &size).unwrap();
                let (run, rows) = (
                    &candidates.runs[scans[0]],
                    candidates.observations.scans[scans[0]].rows.clone(),
                );
                let read = |share: f64| {
                    let (size, mut samples) = (scaled(&size, share), run.samples.to_vec());
                    term.displace(run, &size, &mut samples);
                    let field =
                        pass.fit.objective.model.predict_at(&samples, &point.unknowns).unwrap();
                    let mut values = scaled(&field, point.gains[scans[0]]);
                    term.distort(run, &size, &mut values);
                    values
                };
                let slope = scaled(&difference(&read(SMALL), &read(-SMALL)), 0.5 / SMALL);
                // A move is differenced over a hundredth of itself, and a grid's probes do not turn with it.
                let limit = if term.moves() { 0.05 } else { 1e-4 };
                assert!(
                    relative_error(&column[rows], &slope) < limit,
                    "{:?} in {scans:?}",
                    term.cause()
                );
                causes.push(term.cause() as usize);
            }
        }
        causes.sort_unstable();
        causes.dedup();
        assert_eq!(causes.len(), 7);
    }
}
