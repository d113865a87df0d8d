//! The search from many starts, over all blocks.

use super::guesses;
use super::part::{Part, blocks};
use crate::estimation::Fit;
use crate::inverse::phaseless::{Confirmations, Magnitudes, Minima, Recovery, Start};
use crate::inverse::reconstruction::estimate::found::Other;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::{J, ZERO, fitted_error, norm, random};
use crate::operator::Operator;
use crate::radiation::Sources;
use crate::{Complex, Result, blaschke};

/// What a search leaves for the model to finish.
pub(in crate::inverse::reconstruction) struct Starts {
    /// The currents of the different fields that fit about as well as the first.
    pub minima: Vec<Vec<Complex>>,
    /// The gain of each scan against the first, if it has one fitted.
    pub gains: Vec<Option<f64>>,
    /// Where each start of the strongest block ended.
    pub all: Vec<Start>,
    pub confirmations: Confirmations,
    pub is_cut_short: bool,
    /// The unknowns of a weaker block, whose phase against the rest nothing fixes.
    free: Vec<usize>,
}

impl Starts {
    /// `leads` are sources that are likely to be near the answer.
    pub fn search(problem: &Problem, settings: &Settings, leads: &[Sources]) -> Result<Self> {
        let (groups, none) = (problem.all_groups(), vec![ZERO; problem.grid.basis.len()]);
        let blocks = Vec::from_iter(
            blocks(problem, settings, &groups)
                .into_iter()
                .map(|block| block.for_search(problem, settings, &groups)),
        );
        let (found, is_tied) =
            Part::new(problem, settings, &blocks[0], &groups, None)?.minima(leads)?;
        let gain = |scan: usize| (scan > 0 && is_tied).then(|| found.gains[scan]);
        let gains: Vec<Option<f64>> = (0..problem.scans.len()).map(gain).collect();
        let mut minima = vec![none; found.sources.len()];
        minima.iter_mut().zip(&found.sources).for_each(|(all, own)| blocks[0].place(own, all));
        let Minima { starts, confirmations, is_cut_short, .. } = found;
        let mut starts =
            Self { minima, gains, all: starts, confirmations, is_cut_short, free: Vec::new() };

        let known: Vec<Complex> =
            starts.gains.iter().map(|gain| gain.unwrap_or(1.0).into()).collect();
        for block in &blocks[1..] {
            let (found, _) =
                Part::new(problem, settings, block, &groups, Some(&known))?.minima(leads)?;
            starts.minima.iter_mut().for_each(|all| block.place(&found.sources[0], all));
            if let Some(second) = found.sources.get(1) {
                let mut all = starts.minima[0].clone();
                block.place(second, &mut all);
                starts.minima.push(all);
            }
            starts.is_cut_short |= found.is_cut_short;
            starts.free.clone_from(&block.columns);
        }
        Ok(starts)
    }

    /// A fit with its weaker block turned by a quarter and by a half. With the fit itself and the other
    /// quarter, they stand for all turns.
    pub(in crate::inverse::reconstruction::estimate) fn turned_parts(
        &self,
        fit: &Fit<'_>,
    ) -> Vec<Other> {
        let turned = |(turn, probability): (Complex, f64)| {
            let mut currents = fit.point.unknowns.clone();
            self.free.iter().for_each(|&column| currents[column] *= turn);
            let distance = fitted_error(&fit.predict(&currents), &fit.predict(&fit.point.unknowns));
            Other { currents, misfit_ratio: 1.0, distance, probability }
        };
        [(J, 0.5), (-Complex::ONE, 0.25)]
            .into_iter()
            .filter(|_| !self.free.is_empty())
            .map(turned)
            .collect()
    }
}

impl Part<'_> {
    /// The data with a surface for each scan, and whether their gains are fitted, as they are if the
    /// scans see the same sources.
    fn data_by_scan(&self, operator: &dyn Operator) -> Result<(Magnitudes, bool)> {
        let scans: Vec<usize> = self.surfaces.iter().map(|&surface| self.scans[surface]).collect();
        let count = self.problem.scans.len();
        if self.gains_known || count == 1 || !(0..count).all(|scan| self.scans.contains(&scan)) {
            return Ok((self.data(vec![0; scans.len()])?, false));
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
        Ok((self.data(scans)?.unknown_gains(unknown), unknown))
    }

    fn minima(&self, leads: &[Sources]) -> Result<(Minima, bool)> {
        let (operator, surface) = (self.operator()?, &self.problem.grid.surface);
        let ((data, is_tied), frequency) = (self.data_by_scan(&operator)?, self.problem.frequency);
        let guesses = guesses::beams(
            frequency,
            &self.samples,
            &self.readings,
            &self.surfaces,
            surface.centre(),
            self.settings.seed,
        );
        let fields = |all: &[Sources]| {
            all.iter().map(|sources| self.field_of(&operator, sources)).collect::<Result<Vec<_>>>()
        };
        let rivals =
            |coefficients: &[Complex]| {
                let sources = Sources::from_basis(frequency, &self.basis, coefficients)?;
                // The zeros of a line may not converge, and the twin needs none.
                fields(&blaschke::rivals(&sources).or_else(|_| {
                    blaschke::twin(&sources, surface.centre()).map(|twin| vec![twin])
                })?)
            };
        let mut leads = fields(leads)?;
        leads.retain(|field| norm(field) > 0.0);
        let mut recovery = Recovery::new(&operator, &data)
            .seed(self.settings.seed)
            .rule(self.settings.rule.clone())
            .recipe(self.settings.recipe)
            .rings(self.block.rings.as_ref())
            .guesses(guesses)
            .leads(leads.iter().map(|field| data.levelled(field)).collect())
            .rivals(rivals);
        if surface.is_flat() {
            recovery = recovery.layout(
                self.basis.iter().map(|dipole| dipole.position).collect(),
                0.5 * frequency.wavelength(),
            );
        }
        if let Some(field) = self.given_start(&operator)? {
            recovery = recovery.only_from(field);
        }
        Ok((recovery.minima()?, is_tied))
    }
}
