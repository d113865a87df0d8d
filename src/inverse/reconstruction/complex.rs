//! Solving scans that have phase.

use std::f64::consts::SQRT_2;

use super::assess::{GOOD_FIT, is_smooth};
use super::problem::Problem;
use super::{Method, Reconstruction, Solved};
use crate::convergence::{History, Solution, StopReason, StopRule};
use crate::error::{ensure, input};
use crate::geometry::Vec3;
use crate::inverse::with_phase::{
    self, Factorisation, FourierPlane, fit_gains, lsqr_to_noise, project,
};
use crate::numeric::{ZERO, decibels, difference, norm, scaled};
use crate::operator::{Operator, Weighted};
use crate::radiation::Kind;
use crate::sampling::even_weights;
use crate::scan::Component;
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

pub(super) fn solve(problem: &Problem, settings: &Reconstruction) -> Result<Solved> {
    let method = if settings.method == Method::Auto { Method::Lsqr } else { settings.method };
    if matches!(method, Method::Fourier | Method::Extension) {
        return Ok(Solved {
            solution: by_fourier(problem, settings)?,
            gains: vec![Complex::ONE],
            method: method.to_string(),
            starts: Vec::new(),
        });
    }
    let operator = problem.weighted()?;
    if matches!(method, Method::Cholesky | Method::Qr | Method::Svd) {
        crate::numeric::dense::check_size(operator.rows(), operator.columns())?;
    }
    let (gains, mut solution) = align_and_solve(problem, settings)?;

    // The thesis's methods have no rule of their own for the noise, and take the one just found.
    let data = operator.weigh(&problem.aligned(&gains));
    let noise = solution.history.last();
    let rule = settings.rule.clone().noise(settings.rule.noise.unwrap_or(noise).max(1.02 * noise));
    let share = (problem.grid.freedom / data.len() as f64).min(0.5);
    let damping =
        noise * norm(&data) / norm(&solution.coefficients) * (share / (1.0 - share)).sqrt();
    let other = match method {
        Method::Cholesky => project(&operator, &data, Factorisation::Cholesky, damping)?,
        Method::Qr => project(&operator, &data, Factorisation::Qr, damping)?,
        Method::Svd => project(&operator, &data, Factorisation::Svd, damping)?,
        Method::SteepestDescent => with_phase::steepest_descent(&operator, &data, &rule)?,
        Method::ConjugateGradient => with_phase::conjugate_gradient(&operator, &data, &rule)?,
        Method::Relaxed => with_phase::relaxed_iteration(&operator, &data, 1.0, &rule)?,
        _ => return Ok(Solved { solution, gains, method: method.to_string(), starts: Vec::new() }),
    };
    solution.warnings.retain(|warning| warning.code == WarningCode::ScanOffset);
    solution = Solution { warnings: [solution.warnings, other.warnings].concat(), ..other };
    if solution.stop_reason == StopReason::NoiseLevel && settings.rule.noise.is_none() {
        solution.stop_reason = StopReason::EstimatedNoise;
    }
    Ok(Solved { solution, gains, method: method.to_string(), starts: Vec::new() })
}

/// The gain of each scan, and the default solution with those taken out.
fn align_and_solve(
    problem: &Problem,
    settings: &Reconstruction,
) -> Result<(Vec<Complex>, Solution)> {
    let (mut rule, freedom) = (settings.rule.clone(), problem.grid.freedom);
    let weights = if settings.method == Method::Auto {
        evened(problem, &mut rule)
    } else {
        problem.weights.clone()
    };
    let operator = Weighted::new(problem.operator.as_ref(), &weights)?;
    rule.keep_currents = problem.grid.surface.is_flat();
    let solve = |gains: &[Complex]| {
        let data = operator.weigh(&problem.aligned(gains));
        let solution = lsqr_to_noise(&operator, &data, freedom, &rule)?;
        let estimated = rule.noise.is_none() && solution.stop_reason == StopReason::EstimatedNoise;
        if settings.method == Method::Auto && rule.keep_currents && estimated && gains.len() == 1 {
            return short_of_stray_field(problem, &operator, &data, solution);
        }
        Ok(solution)
    };
    let mut phases = vec![Complex::ONE];
    if problem.scans.len() == 1 {
        return Ok((phases.clone(), solve(&phases)?));
    }
    let data = operator.weigh(&problem.values);
    let factors = fit_gains(&operator, &data, &problem.ranges[1..], freedom, &rule)?;
    let (mut gains, mut warnings) = (phases.clone(), Vec::new());
    let rms = |scan: usize| {
        norm(&data[problem.ranges[scan].clone()]) / (problem.ranges[scan].len() as f64).sqrt()
    };
    for (scan, factor) in (1..).zip(factors) {
        // The fit all but erases a scan that the others say nothing about.
        let tied = factor.norm() > 0.5 || factor.norm() * rms(scan) > 0.1 * rms(0);
        gains.push(if tied { factor.inv() } else { Complex::ONE });
        phases.push(gains[scan] / gains[scan].norm());
        if !tied {
            let name = problem.scans[scan].name();
            warnings.push(Warning::note(
                WarningCode::ScanOffset,
                format!("{name} shares too little with the other scans to fit a phase offset, so none was applied. That is right if they have one phase reference."),
            ));
        }
    }
    // Levels are taken as measured, unless freeing them gains a decibel of fit.
    let mut best = (phases.clone(), solve(&phases)?);
    if gains.iter().any(|gain| (gain.norm() - 1.0).abs() > 0.3 * best.1.history.last()) {
        let freed = solve(&gains)?;
        if freed.history.last() < 0.89 * best.1.history.last() {
            for (scan, gain) in problem
                .scans
                .iter()
                .zip(&gains)
                .filter(|(_, gain)| decibels(gain.norm()).abs() > 1.0)
            {
                let message = format!(
                    "{} reads {:+.1} dB against the first scan. The difference was fitted; check the gain and the units.",
                    scan.name(),
                    decibels(gain.norm())
                );
                warnings.push(Warning::note(WarningCode::ScanOffset, message));
            }
            best = (gains, freed);
        }
    }
    best.1.warnings.extend(warnings);
    Ok(best)
}

/// The problem's weights, evened out over each scan that has none of the user's. The stated noise
/// is restated against the weighted data.
fn evened(problem: &Problem, rule: &mut StopRule) -> Vec<f64> {
    let (mut weights, wavelength) = (problem.weights.clone(), problem.frequency.wavelength());
    for (scan, rows) in problem.scans.iter().zip(&problem.ranges) {
        if scan.weights().is_empty() && scan.points().lattice(wavelength / 20.0).is_none() {
            let even =
                even_weights(&problem.samples[rows.clone()], &problem.grid.surface, wavelength);
            weights[rows.clone()]
                .iter_mut()
                .zip(even.into_iter().flatten())
                .for_each(|(weight, even)| *weight *= even);
        }
    }
    let power = |weights: &[f64]| {
        weights
            .iter()
            .zip(&problem.values)
            .map(|(weight, value)| weight * value.norm_sqr())
            .sum::<f64>()
    };
    rule.noise = rule.noise.map(|noise| noise * (power(&problem.weights) / power(&weights)).sqrt());
    weights
}

/// An open surface cannot radiate the waves that come from beside it, such as a room's reflections,
/// and slow steps pile current on its rim in trying. If a good fit leaves a smooth misfit, as much
/// again is taken to have been absorbed, and the first step within that is the answer.
fn short_of_stray_field(
    problem: &Problem,
    operator: &dyn Operator,
    data: &[Complex],
    solution: Solution,
) -> Result<Solution> {
    let (floor, misfit) =
        (solution.history.last(), difference(&operator.apply(&solution.coefficients), data));
    if decibels(floor) > GOOD_FIT || !is_smooth(problem, &misfit) {
        return Ok(solution);
    }
    let earlier = with_phase::lsqr(operator, data, &StopRule::new().noise(SQRT_2 * floor))?;
    Ok(Solution { stop_reason: StopReason::StrayField, ..earlier })
}

pub(super) fn by_fourier(problem: &Problem, settings: &Reconstruction) -> Result<Solution> {
    let (method, grid) = (settings.method, &problem.grid);
    let [scan] = &problem.scans[..] else { return Err(input!("--method {method} takes one scan")) };
    ensure!(
        grid.surface.is_flat()
            && grid.basis.iter().all(|dipole| dipole.kind == Kind::Magnetic)
            && settings.probe.is_ideal(),
        "--method {method} needs magnetic currents on a plane or a disc, and an ideal probe"
    );
    let mut solution = Solution {
        coefficients: vec![ZERO; grid.basis.len()],
        stop_reason: StopReason::Direct,
        history: History::default(),
        warnings: Vec::new(),
    };
    if scan.points().is_far_field() && method == Method::Fourier {
        let sources = with_phase::invert_far_field(scan, &grid.surface, grid.spacing)?;
        solution.coefficients = sources
            .dipoles()
            .iter()
            .flat_map(|dipole| [dipole.moment.x, dipole.moment.y])
            .collect();
        return Ok(solution);
    }
    let needs = || input!("--method {method} needs Ex or Ey on a regular planar grid");
    let lattice = scan.points().lattice(1e-9 * problem.frequency.wavelength()).ok_or_else(needs)?;
    let plane = FourierPlane::new(problem.frequency, lattice, grid.surface.centre().z, 2.0)?;

    let pairs = [(Component::EX, Vec3::Y, 1.0), (Component::EY, Vec3::X, -1.0)];
    let measured = pairs.map(|(component, axis, sign)| {
        Some((scan.on_lattice(component, &lattice).filter(|v| norm(v) > 0.0)?, axis, sign))
    });
    ensure!(measured.iter().any(Option::is_some), "{}", needs());
    for (values, axis, sign) in measured.into_iter().flatten() {
        let field = scaled(&values, sign);
        let moments = if method != Method::Extension {
            plane.invert(&plane.embed(&field))
        } else {
            let extended =
                plane.extend(&field, &grid.surface, &settings.rule.clone().stagnation(0.02))?;
            if extended.history.iterations() > solution.history.iterations() {
                (solution.history, solution.stop_reason) = (extended.history, extended.stop_reason);
            }
            extended.coefficients
        };
        for (coefficient, dipole) in solution
            .coefficients
            .iter_mut()
            .zip(&grid.basis)
            .filter(|(_, d)| d.moment.dot(axis) != ZERO)
        {
            *coefficient = plane.grid().index(dipole.position).map_or(ZERO, |cell| moments[cell]);
        }
    }
    Ok(solution)
}
