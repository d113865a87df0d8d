//! The methods for magnitudes that are chosen by name, each run once.

use super::part::{Part, blocks};
use crate::convergence::{Solution, StopRule, relax};
use crate::error::ensure;
use crate::geometry::{Lattice, Vec3};
use crate::inverse::phaseless::{self, Descent, Magnitudes, SuccessiveProjections, fit_sources};
use crate::inverse::reconstruction::estimate::found::Estimate;
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::with_phase::FourierPlane;
use crate::numeric::{ZERO, norm, scaled};
use crate::operator::Operator;
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result};

/// The method's answer in each block, with the record of the strongest.
pub(in crate::inverse::reconstruction::estimate) fn by_name(
    problem: &Problem,
    settings: &Settings,
) -> Result<Estimate> {
    let (groups, mut runs) = (PhaseGroups::magnitudes(problem.samples.len()), Vec::new());
    let mut coefficients = vec![ZERO; problem.grid.basis.len()];
    for block in blocks(problem, settings, &groups) {
        let run = Part::new(problem, settings, &block, &groups, None)?.single_run()?;
        block.place(&run.coefficients, &mut coefficients);
        runs.push(run);
    }
    let warnings = runs.iter().flat_map(|run| run.warnings.clone()).collect();
    let solution = Solution { coefficients, warnings, ..runs.swap_remove(0) };
    Ok(Estimate::new(solution, vec![Complex::ONE; problem.scans.len()], settings.method))
}

impl Part<'_> {
    /// One run of a named method, from the user's start or the one that the method is known by.
    fn single_run(&self) -> Result<Solution> {
        let (operator, method, seed) = (self.operator()?, self.settings.method, self.settings.seed);
        let data = self.data(self.surfaces.clone())?;
        let rule: &StopRule = &self.settings.rule;
        let start = match (self.given_start(&operator)?, method) {
            (Some(field), _) => fit_sources(&operator, &field),
            (_, Method::Raar | Method::AmplitudeFlow | Method::GaussNewton) => {
                phaseless::spectral_start(&operator, &data, seed)?
            }
            (_, Method::GerchbergSaxton) => {
                let rows: Vec<usize> =
                    (0..self.samples.len()).filter(|&row| self.surfaces[row] == 0).collect();
                let flat: Vec<Complex> =
                    rows.iter().map(|&row| self.readings[row].into()).collect();
                fit_sources(&crate::operator::Rows { operator: &operator, rows }, &flat)
            }
            _ => {
                let uniform: Vec<Complex> = self
                    .basis
                    .iter()
                    .map(|dipole| f64::from(self.problem.grid.supports(dipole)).into())
                    .collect();
                scaled(
                    &uniform,
                    self.readings.iter().map(|r| r * r).sum::<f64>().sqrt()
                        / norm(&operator.apply(&uniform)),
                )
            }
        };
        if matches!(method, Method::GerchbergSaxton | Method::Misell) {
            ensure!(
                data.surface_count() == 2,
                "--method {method} needs magnitudes on exactly two surfaces, not {}",
                data.surface_count()
            );
        }
        let support: Vec<bool> =
            self.basis.iter().map(|dipole| self.problem.grid.supports(dipole)).collect();
        let planes = self.twin_planes();
        let moca = |descent| phaseless::moca(&operator, &data, descent, &start, rule);
        match method {
            Method::GerchbergSaxton if planes.is_some() && self.settings.start.is_none() => {
                self.between_planes(&operator, planes.unwrap_or_default())
            }
            Method::GerchbergSaxton | Method::Misell | Method::Anderson => {
                SuccessiveProjections::new(&operator, &data).solve(&start, rule)
            }
            Method::Mps => {
                SuccessiveProjections::new(&operator, &data).support(&support).solve(&start, rule)
            }
            Method::QuasiGerchbergSaxton => {
                phaseless::quasi_gerchberg_saxton(&operator, &data, &support, &start, rule)
            }
            Method::MocaSteepestDescent => moca(Descent::Steepest),
            Method::MocaConjugateGradient => moca(Descent::ConjugateGradient),
            Method::Moca => moca(Descent::LevenbergMarquardt),
            Method::Raar => phaseless::raar(&operator, &data, 0.03, &start, rule),
            Method::AmplitudeFlow => phaseless::amplitude_flow(&operator, &data, &start, rule),
            _ => phaseless::gauss_newton(&operator, &data, &start, rule),
        }
    }

    /// The grids of the two surfaces, if they are one grid at two heights with one component.
    fn twin_planes(&self) -> Option<Vec<Lattice>> {
        let grid = |surface: usize| {
            let points: Vec<Vec3> = self
                .samples
                .iter()
                .zip(&self.surfaces)
                .filter(|(_, s)| **s == surface)
                .map(|(sample, _)| sample.place.vector())
                .collect();
            Lattice::detect(&points, 1e-9 * self.problem.frequency.wavelength())
                .filter(Lattice::is_two_dimensional)
        };
        let (first, second) = (grid(0)?, grid(1)?);
        let scalar = self.samples.iter().all(|sample| {
            !sample.place.is_far()
                && (sample.kind, sample.axis) == (self.samples[0].kind, self.samples[0].axis)
        });
        (scalar && (first.x, first.y) == (second.x, second.y) && second.z.abs() > first.z.abs())
            .then(|| vec![first, second])
    }

    /// Gerchberg-Saxton in its plain form, by FFT, with the first plane in the place of the sources.
    fn between_planes(&self, operator: &dyn Operator, planes: Vec<Lattice>) -> Result<Solution> {
        let link = FourierPlane::new(self.problem.frequency, planes[1], planes[0].z, 2.0)?;
        let cells: Vec<usize> = self
            .samples
            .iter()
            .map(|sample| planes[0].index(sample.place.vector()).unwrap_or(0))
            .collect();
        let mut moduli = [(); 2].map(|()| vec![0.0; planes[0].count().iter().product()]);
        (0..cells.len())
            .for_each(|row| moduli[self.surfaces[row]][cells[row]] = self.readings[row]);
        let (near, far) =
            (Magnitudes::new(moduli[0].clone())?, Magnitudes::new(moduli[1].clone())?);
        // As currents, a field is −2 times itself on each cell.
        let to_moments =
            -2.0 * planes[0].x.step * planes[0].y.step * (planes[1].z - planes[0].z).signum();
        let forward =
            |field: &[Complex]| link.crop(&link.radiate(&link.embed(&scaled(field, to_moments))));
        let mut solution = relax(
            moduli[0].iter().map(|&size| size.into()).collect(),
            1.0,
            &self.settings.rule,
            |field| {
                let there = forward(field);
                (
                    near.impose(&scaled(
                        &link.crop(&link.invert(&link.embed(&far.impose(&there)))),
                        to_moments.recip(),
                    )),
                    far.residual(&there),
                )
            },
        )?;
        let fields = [solution.coefficients.clone(), far.impose(&forward(&solution.coefficients))];
        solution.coefficients = fit_sources(
            operator,
            &(0..cells.len()).map(|row| fields[self.surfaces[row]][cells[row]]).collect::<Vec<_>>(),
        );
        Ok(solution)
    }
}
