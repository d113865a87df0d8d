//! Solving scans that have no phase.

use super::problem::Problem;
use super::{Method, Reconstruction, Solved, guesses};
use crate::convergence::{Solution, StopRule, relax};
use crate::error::{ensure, input};
use crate::geometry::{Lattice, Vec3};
use crate::inverse::phaseless::{
    self, Descent, Magnitudes, Recovered, Recovery, Start, SuccessiveProjections, fit_sources,
};
use crate::inverse::with_phase::FourierPlane;
use crate::numeric::{ZERO, decibels, norm, random, scaled, select};
use crate::operator::{Operator, Weighted};
use crate::radiation::{Dipole, Kind, Sample, Sources};
use crate::uniqueness::{self, Obstacle};
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Result};

/// Rows and columns that form a problem of their own.
struct Block {
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// What to call it in warnings.
    name: &'static str,
}

pub(super) fn solve(problem: &Problem, settings: &Reconstruction) -> Result<Solved> {
    let obstacle = uniqueness::obstacle(problem.frequency, &problem.samples);
    let mut warnings: Vec<Warning> =
        obstacle.iter().map(|&obstacle| obstacle_warning(obstacle)).collect();
    let bounds = at_floor(problem, settings.floor);
    if let count @ 1.. = bounds.iter().filter(|&&bound| bound).count() {
        warnings.push(Warning::note(
            WarningCode::DetectorFloor,
            format!(
                "{count} readings are at the detector's floor, and were taken as upper bounds."
            ),
        ));
    }
    if problem.scans.iter().any(|scan| scan.has_phase()) {
        warnings.push(Warning::note(WarningCode::Reading, "Some scans have phase and some do not. Magnitudes were fitted on all, and the measured phase served as a start."));
    }

    let mut coefficients = vec![ZERO; problem.grid.basis.len()];
    let mut strongest: Option<Solved> = None;
    for block in blocks(problem, settings) {
        let part = Part::new(
            problem,
            settings,
            &block,
            &bounds,
            strongest.as_ref().map(|solved| &solved.gains[..]),
        )?;
        let mut solved = if settings.method == Method::Auto {
            part.recover(obstacle == Some(Obstacle::OneSurface))?
        } else {
            part.single_run()?
        };
        block
            .columns
            .iter()
            .zip(&solved.solution.coefficients)
            .for_each(|(&column, value)| coefficients[column] = *value);
        warnings.append(&mut solved.solution.warnings);
        strongest.get_or_insert(solved);
    }
    if settings.method != Method::Auto {
        let message = format!(
            "One run of {} cannot tell the right field from a wrong one that fits nearly as well. The method auto compares many starts.",
            settings.method
        );
        warnings.push(Warning::new(WarningCode::StartsDisagree, Trust::Doubtful, message));
    }
    let solved = strongest.ok_or_else(|| input!("the field is all zeros"))?;
    Ok(Solved { solution: Solution { coefficients, warnings, ..solved.solution }, ..solved })
}

fn obstacle_warning(obstacle: Obstacle) -> Warning {
    let code = if obstacle == Obstacle::OneSurface {
        WarningCode::OneSurface
    } else {
        WarningCode::PolarisationPhase
    };
    Warning::new(code, Trust::Ambiguous, obstacle.to_string())
}

pub(super) fn at_floor(problem: &Problem, floor: Option<f64>) -> Vec<bool> {
    let of_scan = |rows: &std::ops::Range<usize>| {
        phaseless::at_floor(
            &problem.values[rows.clone()].iter().map(|value| value.norm()).collect::<Vec<_>>(),
            floor,
        )
    };
    problem.ranges.iter().flat_map(of_scan).collect()
}

/// Over a plane of magnetic currents, Ex and Ey are separate problems; the stronger comes first.
fn blocks(problem: &Problem, settings: &Reconstruction) -> Vec<Block> {
    let (samples, basis) = (&problem.samples, &problem.grid.basis);
    let block = |read: Vec3, moment: Vec3, name| Block {
        rows: (0..samples.len())
            .filter(|&row| samples[row].kind == Kind::Electric && samples[row].axis == read)
            .collect(),
        columns: (0..basis.len())
            .filter(|&n| basis[n].kind == Kind::Magnetic && basis[n].moment.dot(moment) != ZERO)
            .collect(),
        name,
    };
    let mut apart = vec![block(Vec3::X, Vec3::Y, "Ex"), block(Vec3::Y, Vec3::X, "Ey")];
    let covers = apart.iter().map(|b| b.rows.len()).sum::<usize>() == samples.len()
        && apart.iter().map(|b| b.columns.len()).sum::<usize>() == basis.len();
    if !(covers && problem.grid.surface.is_flat() && settings.probe.is_ideal()) {
        return vec![Block {
            rows: (0..samples.len()).collect(),
            columns: (0..basis.len()).collect(),
            name: "the field",
        }];
    }
    let size = |block: &Block| norm(&select(&problem.values, &block.rows));
    apart.retain(|block| size(block) > 0.0);
    apart.sort_by(|a, b| size(b).total_cmp(&size(a)));
    apart
}

/// A block with its own operator and data.
struct Part<'a> {
    problem: &'a Problem,
    settings: &'a Reconstruction,
    block: &'a Block,
    basis: Vec<Dipole>,
    samples: Vec<Sample>,
    own_operator: Option<Box<dyn Operator>>,
    /// Numbered by scan, and within a scan by plane, sphere or kind of field.
    surfaces: Vec<usize>,
    /// The scan of each surface.
    scans: Vec<usize>,
    readings: Vec<f64>,
    bounds: Vec<bool>,
    gains_known: bool,
}

impl<'a> Part<'a> {
    fn new(
        problem: &'a Problem,
        settings: &'a Reconstruction,
        block: &'a Block,
        bounds: &[bool],
        gains: Option<&[Complex]>,
    ) -> Result<Self> {
        let (basis, samples) =
            (select(&problem.grid.basis, &block.columns), select(&problem.samples, &block.rows));
        let whole =
            basis.len() == problem.grid.basis.len() && samples.len() == problem.samples.len();
        let own_operator = (!whole).then(|| problem.planner.plan(&basis, &samples)).transpose()?;
        let values = gains.map_or_else(|| problem.values.clone(), |gains| problem.aligned(gains));
        let readings: Vec<f64> = block
            .rows
            .iter()
            .map(|&row| values[row].norm() * problem.weights[row].sqrt())
            .collect();
        let (mut surfaces, mut scans) = (Vec::new(), Vec::new());
        for (scan, range) in problem.ranges.iter().enumerate() {
            let own = block.rows.partition_point(|&row| row < range.start)
                ..block.rows.partition_point(|&row| row < range.end);
            let mut levels = uniqueness::surfaces(problem.frequency, &samples[own.clone()]);
            let lit = |level: usize| {
                levels
                    .iter()
                    .zip(&readings[own.clone()])
                    .any(|(&l, &reading)| l == level && reading > 0.0)
            };
            let mut count = levels.iter().max().map_or(0, |last| last + 1);
            // A surface that reads nothing has no gain to speak of, and joins another.
            if !(0..count).all(lit) {
                count = usize::from(readings[own.clone()].iter().any(|&reading| reading > 0.0));
                levels.fill(0);
            }
            let first = if count == 0 { 0 } else { scans.len() };
            surfaces.extend(levels.into_iter().map(|level| first + level));
            scans.extend(std::iter::repeat_n(scan, count));
        }
        Ok(Self {
            problem,
            settings,
            block,
            basis,
            samples,
            own_operator,
            surfaces,
            scans,
            readings,
            bounds: select(bounds, &block.rows),
            gains_known: gains.is_some(),
        })
    }

    fn operator(&self) -> Result<Weighted<'_>> {
        Weighted::new(
            self.own_operator.as_deref().unwrap_or(self.problem.operator.as_ref()),
            &select(&self.problem.weights, &self.block.rows),
        )
    }

    fn data(&self, surfaces: Vec<usize>) -> Result<Magnitudes> {
        Magnitudes::new(self.readings.clone())?
            .on_surfaces(surfaces)?
            .with_upper_bounds(self.bounds.clone())
    }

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

    /// The field that the user's starting sources give.
    fn given_start(&self, operator: &Weighted<'_>) -> Result<Option<Vec<Complex>>> {
        let field = |start: &Sources| {
            Ok(operator.weigh(&start.field_with(
                &self.problem.planner.clone().kind(Default::default()),
                &self.samples,
            )?))
        };
        self.settings.start.as_ref().map(field).transpose()
    }

    fn recover(&self, hopeless: bool) -> Result<Solved> {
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
        Ok(Solved {
            solution: Solution { warnings, ..found.solution },
            gains,
            method: "auto".into(),
            starts: found.starts,
        })
    }

    /// One run of a named method, from the user's start or the one that the method is known by.
    fn single_run(&self) -> Result<Solved> {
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
        let solution = match method {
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
        }?;
        Ok(Solved {
            solution,
            gains: vec![Complex::ONE; self.problem.scans.len()],
            method: method.to_string(),
            starts: Vec::new(),
        })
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
    warnings
}
