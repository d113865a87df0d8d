//! The method `auto`: a search from many starts, and what speaks against its answer.

use super::guesses;
use super::part::Part;
use crate::convergence::Solution;
use crate::inverse::phaseless::{Magnitudes, Recovered, Recovery, Start, fit_sources};
use crate::inverse::reconstruction::estimate::found::Estimate;
use crate::inverse::reconstruction::method::Method;
use crate::numeric::{ZERO, decibels, norm, random, select};
use crate::operator::Operator;
use crate::radiation::{Dipole, Sources};
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Result};

impl Part<'_> {
    /// The data with a surface for each scan, whose gain is fitted if the scans see the same sources.
    fn data_by_scan(&self, operator: &dyn Operator) -> Result<Magnitudes> {
        let scans: Vec<usize> = self.surfaces.iter().map(|&surface| self.scans[surface]).collect();
        let count = self.problem.scans.len();
        if self.gains_known || count == 1 || !(0..count).all(|scan| self.scans.contains(&scan)) {
            return self.data(vec![0; scans.len()]);
        }
        let only = |scan: usize, values: &[Complex]| -> Vec<Complex> {
            values.iter().zip(&scans).map(|(&v, &s)| if s == scan { v } else { ZERO }).collect()
        };
        let readings: Vec<Complex> = self
            .readings
            .iter()
            .zip(random::gaussian(&mut random::stream(0, 0), scans.len()))
            .map(|(r, noise)| noise * r)
            .collect();
        let tied = |scan: usize| {
            let field = operator.apply(&operator.adjoint(&only(scan, &readings)));
            norm(&only(0, &field))
                > 0.4
                    * norm(&only(scan, &field))
                    * (self.problem.ranges[0].len() as f64 / self.problem.ranges[scan].len() as f64)
                        .sqrt()
                        .min(1.0)
        };
        let unknown = (1..count).all(tied);
        Ok(self.data(scans)?.unknown_gains(unknown))
    }

    pub(super) fn recover(&self, hopeless: bool) -> Result<Estimate> {
        let (operator, surface) = (self.operator()?, &self.problem.grid.surface);
        let (data, frequency) = (self.data_by_scan(&operator)?, self.problem.frequency);
        let mut guesses = guesses::beams(
            frequency,
            &self.samples,
            &self.readings,
            &self.surfaces,
            surface.centre(),
            self.settings.seed,
        );
        if self.problem.scans.iter().any(|scan| scan.has_phase()) {
            let known = |&row: &usize| {
                self.problem
                    .ranges
                    .iter()
                    .zip(&self.problem.scans)
                    .any(|(rows, scan)| rows.contains(&row) && scan.has_phase())
            };
            let rows: Vec<usize> =
                (0..self.samples.len()).filter(|&i| known(&self.block.rows[i])).collect();
            let measured =
                select(&operator.weigh(&select(&self.problem.values, &self.block.rows)), &rows);
            if norm(&measured) > 0.0 {
                guesses = vec![
                    operator.apply(&fit_sources(
                        &crate::operator::Rows { operator: &operator, rows },
                        &measured
                    ));
                    4
                ];
            }
        }
        // Conjugate currents, turned through the centre, have the conjugate far field.
        let twin = |coefficients: &[Complex]| {
            let turned = self.basis.iter().zip(coefficients).map(|(dipole, c)| {
                Dipole::new(
                    surface.centre() * 2.0 - dipole.position,
                    dipole.kind,
                    dipole.moment.conj() * c.conj(),
                )
            });
            let field = Sources::new(frequency, turned)
                .ok()?
                .field_with(&self.problem.planner.clone().kind(Default::default()), &self.samples);
            Some(operator.weigh(&field.ok()?))
        };
        let mut recovery = Recovery::new(&operator, &data)
            .seed(self.settings.seed)
            .rule(self.settings.rule.clone())
            .guesses(guesses)
            .twin(twin);
        if surface.is_flat() {
            recovery = recovery.layout(
                self.basis.iter().map(|dipole| dipole.position).collect(),
                0.5 * frequency.wavelength(),
            );
        }
        if let Some(field) = self.given_start(&operator)? {
            recovery = recovery.only_from(field);
        }
        let found = recovery.solve()?;
        let warnings = if hopeless { Vec::new() } else { doubts(&found, self.block.name) };
        let gains = (0..self.problem.scans.len())
            .map(|scan| found.gains.get(scan).copied().unwrap_or(1.0).into())
            .collect();
        let estimate = Estimate::new(Solution { warnings, ..found.solution }, gains, Method::Auto);
        Ok(Estimate { starts: found.starts, ..estimate })
    }
}

/// What the starts and the curvature at the answer say against it.
fn doubts(found: &Recovered, name: &str) -> Vec<Warning> {
    let further = "A further surface at a clearly different distance, a tighter --source, or a probe at another angle would help.";
    // Two answers that both leave a pattern in the misfit are not twins, but both wrong.
    let fits = |rival: &Start| rival.residual < 0.03 || found.smoothness < 0.4;
    if let Some(rival) = found.rival.filter(fits) {
        let message = format!(
            "The magnitudes of {name} fit two answers equally well, which differ by {:.0} dB. The magnitudes are determined, but the phase and polarisation are not. {further}",
            decibels(rival.distance).round() + 0.0
        );
        return vec![Warning::new(WarningCode::Twin, Trust::Ambiguous, message)];
    }
    let mut warnings = Vec::new();
    if found.confirmations < 2 || found.rival.is_some() {
        let message = format!(
            "Of {} starts for {name}, those that fit best do not confirm one answer, so a better one may have been missed. {further}",
            found.starts.len()
        );
        warnings.push(Warning::new(WarningCode::StartsDisagree, Trust::Doubtful, message));
    }
    if let Some(spread) = found.uncertainty.filter(|&spread| spread > 0.12) {
        let message = format!(
            "These surfaces hold the phase of {name} only loosely: the noise alone leaves it uncertain by {:.0} dB. {further}",
            decibels(spread)
        );
        warnings.push(Warning::new(
            WarningCode::WeaklyDetermined,
            if spread > 0.3 { Trust::Ambiguous } else { Trust::Doubtful },
            message,
        ));
    }
    if found.uncertainty.is_none() {
        let message = format!(
            "Whether the noise leaves the phase of {name} loose was not checked, as the problem is too large to factor. A tighter --source may allow it."
        );
        warnings.push(Warning::note(WarningCode::NotChecked, message));
    }
    warnings
}
