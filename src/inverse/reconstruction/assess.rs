//! Judging a solution: the warnings, and the verdict that follows from them.

use super::problem::Problem;
use super::{Reconstructed, Reconstruction, ScanFit, Solved};
use crate::convergence::StopReason;
use crate::error::input;
use crate::geometry::{Surface, Vec3};
use crate::numeric::{decibels, difference, dot, largest, norm, with_modulus};
use crate::radiation::{IMPEDANCE, Sources};
use crate::sampling::{Survey, has_hole};
use crate::scan::Scan;
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Error, Result};

/// Edge levels, in dB, that earn a warning and that make a result doubtful.
const EDGE_WARNING: f64 = -30.0;
const EDGE_DOUBT: f64 = -15.0;

/// The misfit, in dB, under which a smooth remainder is no cause for doubt.
pub(super) const GOOD_FIT: f64 = -30.0;

pub(super) fn judge(
    problem: &Problem,
    settings: &Reconstruction,
    solved: Solved,
) -> Result<Reconstructed> {
    let Solved { solution, gains, method, starts } = solved;
    if norm(&solution.coefficients) == 0.0 {
        return Err(Error::Solve(
            "no current on the source surface radiates the measured components; try --currents jm"
                .into(),
        ));
    }
    let sources = problem.sources(&solution.coefficients)?;
    let pattern = sources.pattern()?;
    let model = problem.operator.apply(&solution.coefficients);
    let weighted = problem.weighted()?;
    // Without phase, the nearest field that has the measured magnitudes stands for the data.
    let mut values = problem.aligned(&gains);
    if !problem.has_phase {
        let bounds = super::magnitude::at_floor(problem, settings.floor);
        for ((value, &fitted), bound) in values.iter_mut().zip(&model).zip(bounds) {
            *value = if bound && fitted.norm() < value.norm() {
                fitted
            } else {
                with_modulus(fitted, value.norm())
            };
        }
    }
    let data = weighted.weigh(&values);
    let misfit = difference(&weighted.weigh(&model), &data);
    let residual = norm(&misfit) / norm(&data);
    let fits = (0..gains.len())
        .map(|scan| scan_fit(problem, scan, &sources, &model, gains[scan], (&misfit, &data)))
        .collect::<Result<_>>()?;

    let surface = problem.grid.surface.clone();
    let antenna = if settings.surface.is_some() {
        surface.clone()
    } else {
        lit_part(&sources, problem.grid.spacing)
    };
    let survey =
        Survey::of(&problem.scans, &antenna).ok_or_else(|| input!("there are no samples"))?;
    let mut warnings = solution.warnings;
    warnings.extend(problem.scans.iter().flat_map(Scan::warnings));
    warnings.extend(problem.scans.iter().filter_map(time_convention));
    if solution.stop_reason != StopReason::StrayField {
        warnings.extend(poor_fit(problem, &misfit, residual, settings.rule.noise));
    }
    warnings.extend(sampling(&survey).or_else(|| too_few(problem, &survey)));
    warnings.extend(problem.scans.iter().filter_map(hole));
    warnings.extend(coverage(problem, &survey, pattern.peak()));
    warnings.extend(polarisation(problem));
    warnings.extend(plane_beyond_scan(problem));
    warnings.sort_by_key(|warning| std::cmp::Reverse(warning.trust));
    Ok(Reconstructed {
        sources,
        surface,
        pattern,
        trust: Trust::of(&warnings),
        warnings,
        survey,
        fits,
        residual,
        method,
        operator: problem.operator.name(),
        samples: problem.samples.len(),
        unknowns: problem.grid.basis.len(),
        stop_reason: solution.stop_reason,
        history: solution.history,
        starts,
    })
}

fn scan_fit(
    problem: &Problem,
    index: usize,
    sources: &Sources,
    model: &[Complex],
    gain: Complex,
    (misfit, data): (&[Complex], &[Complex]),
) -> Result<ScanFit> {
    let (scan, rows) = (&problem.scans[index], problem.ranges[index].clone());
    let complete = rows.len() == scan.values().len();
    let values = if complete {
        model[rows.clone()].to_vec()
    } else {
        sources.field_with(
            &problem.planner.clone().kind(Default::default()),
            &scan.points().samples(),
        )?
    };
    let fitted = Scan::new(problem.frequency, scan.points().clone(), values)?.scaled(gain);
    Ok(ScanFit {
        measured: scan.clone(),
        fitted,
        gain,
        residual: norm(&misfit[rows.clone()]) / norm(&data[rows]),
    })
}

/// The rectangle that holds the currents but for 2 % of their energy on each side: the antenna's
/// size, when the source plane was only chosen to match the scan.
fn lit_part(sources: &Sources, spacing: f64) -> Surface {
    let extent = |axis: usize| {
        let mut energies: Vec<(f64, f64)> = sources
            .moments()
            .map(|(at, j, m)| (at.to_array()[axis], (j * IMPEDANCE).norm_sqr() + m.norm_sqr()))
            .collect();
        energies.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = energies.iter().map(|(_, energy)| energy).sum();
        [0.02, 0.98].map(|share| {
            let mut left = share * total;
            let passed = energies.iter().find(|(_, energy)| {
                left -= energy;
                left <= 0.0
            });
            passed.map_or(0.0, |(place, _)| *place)
        })
    };
    let ([left, right], [bottom, top]) = (extent(0), extent(1));
    let centre = Vec3::new((left + right) / 2.0, (bottom + top) / 2.0, 0.0);
    Surface::plane(right - left + spacing, top - bottom + spacing).at(centre)
}

fn poor_fit(
    problem: &Problem,
    misfit: &[Complex],
    residual: f64,
    noise: Option<f64>,
) -> Option<Warning> {
    let level = decibels(residual);
    let finding = match noise {
        // Magnitudes show half the power of complex noise.
        Some(noise) if residual > 1.5 * noise * if problem.has_phase { 1.0 } else { 0.8 } => {
            format!("above the stated noise of {:.1} dB", decibels(noise))
        }
        Some(_) => return None,
        None if level > -20.0 => "so a tenth or more of the field is unexplained".to_owned(),
        None if level > GOOD_FIT && is_smooth(problem, misfit) => {
            "and what is left varies smoothly, unlike noise".to_owned()
        }
        None => return None,
    };
    let advice = "Check that the source surface encloses the antenna, and the frequency, the units and the time convention (--conjugate).";
    Some(Warning::new(
        WarningCode::PoorFit,
        Trust::Doubtful,
        format!("The fit stops at {level:.1} dB, {finding}. {advice}"),
    ))
}

/// Judged by the correlation of the misfit with itself one point later, in short runs so that a
/// turning phase does not cancel it. Noise gives about 0.22.
pub(super) fn is_smooth(problem: &Problem, misfit: &[Complex]) -> bool {
    let run = |scan: usize| {
        let (values, lag) = (
            &misfit[problem.ranges[scan].clone()],
            problem.scans[scan].points().components().len(),
        );
        let later = values.get(lag..).unwrap_or_default();
        values.chunks(16).zip(later.chunks(16)).map(|(a, b)| dot(a, b).norm()).sum::<f64>()
    };
    (0..problem.scans.len()).map(run).sum::<f64>() > 0.5 * norm(misfit).powi(2)
}

fn sampling(survey: &Survey) -> Option<Warning> {
    let ratio = survey.step_ratio;
    let message = match survey.planar_step {
        _ if ratio > 1.0 => format!(
            "The scan is undersampled: its step is {ratio:.2} times the largest that an antenna of this size allows, so waves from different directions cannot be told apart. Scan with a finer step."
        ),
        Some(step) if step > 0.5 + 1e-6 => format!(
            "The step of {step:.3} wavelengths is over half a wavelength. That is enough for this antenna at this distance, but reflections from wide angles would alias."
        ),
        _ => return None,
    };
    Some(Warning::graded(WarningCode::Undersampled, ratio > 1.0, message))
}

/// A small antenna needs more samples than its size alone says, by the waves just past its cut-off.
fn too_few(problem: &Problem, survey: &Survey) -> Option<Warning> {
    let order = (problem.grid.freedom / 2.0).sqrt() + 2.0;
    let (found, needed) = (
        problem.samples.chunk_by(|a, b| a.place == b.place).count(),
        (order * (order + 2.0)) as usize,
    );
    (problem.grid.surface.is_closed() && !survey.along_curves && found < needed).then(|| {
        let message = format!("The scan has {found} points, and an antenna of this size needs about {needed}, so many fields fit it. Take more, or give a tighter --source.");
        Warning::graded(WarningCode::Undersampled, true, message)
    })
}

fn hole(scan: &Scan) -> Option<Warning> {
    has_hole(scan).then(|| {
        let message = format!("{} has a hole where its field is strong, and the result there is a guess. If the receiver saturated, add attenuation and scan again.", scan.name());
        Warning::graded(WarningCode::MissingSamples, true, message)
    })
}

fn coverage(problem: &Problem, survey: &Survey, peak: Vec3) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if let Some(level) = survey.edge_level_db.filter(|&level| level > EDGE_WARNING) {
        let message = format!(
            "The field at the edge of the scan is {:.1} dB below its peak. What passes outside the scan is missing, which ripples the pattern and raises the directivity. Scan wider or closer, to {} dB or more.",
            -level, -EDGE_WARNING
        );
        warnings.push(Warning::graded(WarningCode::EdgeLevel, level > EDGE_DOUBT, message));
    }
    let surface = &problem.grid.surface;
    match survey.valid_angle {
        None if survey.along_curves => warnings.push(Warning::new(
            WarningCode::PartialCoverage,
            if surface.area() > 0.0 { Trust::Ambiguous } else { Trust::Ok },
            "The samples lie along cuts. They determine the pattern on those cuts, but not elsewhere, nor the directivity. Scan a surface for those.",
        )),
        None => warnings.push(Warning::graded(
            WarningCode::PartialCoverage,
            true,
            "The scan covers only a sector around the antenna. The pattern holds within that sector; elsewhere, and in the directivity, it is a guess.",
        )),
        Some(valid) if !valid.contains(peak) && valid.span_deg() > 0.0 => warnings.push(Warning::graded(
            WarningCode::PeakOutsideValidAngle,
            survey.edge_level_db.is_some_and(|level| level > EDGE_WARNING),
            format!(
                "The peak at θ = {:.1}° lies outside the valid angle, {:.1}° to {:.1}°. Extend the scan on that side.",
                peak.angles().0.to_degrees(),
                valid.theta_min_deg,
                valid.theta_max_deg
            ),
        )),
        Some(_) => {}
    }
    warnings
}

/// A plane on the wrong side of the scan fits it just as well, with a beam that runs backward.
fn plane_beyond_scan(problem: &Problem) -> Option<Warning> {
    let (surface, z) = (&problem.grid.surface, problem.grid.surface.centre().z);
    let between = |scan: &&Scan| {
        scan.points().plane_z().is_some_and(|own| own * z > 0.0 && own.abs() < z.abs())
    };
    let scan = problem.scans.iter().find(between).filter(|_| surface.is_flat())?;
    let message = format!(
        "{} lies between the origin and the source plane at z = {z} m, so the antenna was taken to radiate toward the origin. If it stands at the origin, check the z of --source and its unit.",
        scan.name()
    );
    Some(Warning::graded(WarningCode::SourceSurface, true, message))
}

fn polarisation(problem: &Problem) -> Option<Warning> {
    let first = problem.scans[0].points().components()[0];
    let single = problem
        .scans
        .iter()
        .all(|scan| scan.points().components() == [first] && scan.points().probe_axes().is_empty());
    let (trust, rest) = match problem.grid.one_polarisation {
        true => (
            Trust::Ok,
            "The other is taken as zero on the aperture, so the cross-polar pattern is not determined.",
        ),
        false if single && problem.grid.surface.area() > 0.0 => (
            Trust::Ambiguous,
            "That component is determined, but the whole field needs a second one at right angles.",
        ),
        false => return None,
    };
    Some(Warning::new(
        WarningCode::OnePolarisation,
        trust,
        format!("Only one polarisation was measured. {rest}"),
    ))
}

/// Past the rim of any aperture, waves travel outward. If the phase of a planar scan says inward,
/// it is most likely in the other time convention.
fn time_convention(scan: &Scan) -> Option<Warning> {
    let lattice =
        scan.points().lattice(scan.frequency().wavelength() / 20.0).filter(|_| scan.has_phase())?;
    let components = scan
        .points()
        .components()
        .iter()
        .filter_map(|&component| scan.on_lattice(component, &lattice));
    let field = components.max_by(|a, b| norm(a).total_cmp(&norm(b)))?;
    let [width, height] = lattice.count();

    // The correlation of place with local wavenumber on the skirts: the beam itself may be focused.
    let skirt = 0.2 * largest(field.iter().map(|value| value.norm()));
    let correlation = |stride: usize, count: usize| {
        let place = |cell: usize| cell / stride % count;
        let steps = (0..field.len()).filter(|&cell| place(cell) + 1 < count).map(|cell| {
            let turn = field[cell] * field[cell + stride].conj();
            let size = turn.norm().sqrt();
            (
                if size < skirt { size } else { 0.0 },
                place(cell) as f64,
                turn.im / (size * size).max(f64::MIN_POSITIVE),
            )
        });
        let steps: Vec<(f64, f64, f64)> = steps.collect();
        let mean = |f: &dyn Fn(f64, f64) -> f64| {
            steps.iter().map(|&(w, x, k)| w * f(x, k)).sum::<f64>()
                / steps.iter().map(|s| s.0).sum::<f64>()
        };
        let (x0, k0) = (mean(&|x, _| x), mean(&|_, k| k));
        mean(&|x, k| (x - x0) * (k - k0))
            / (mean(&|x, _| (x - x0).powi(2)) * mean(&|_, k| (k - k0).powi(2))).sqrt()
    };
    let outward = (correlation(1, width) + correlation(width, height)) / 2.0;
    (outward < -0.2).then(|| {
        let message = format!(
            "The wave in {} converges on a point beyond the scan instead of leaving the antenna. Unless the antenna focuses there, the phase follows exp(-iwt): add `# time_convention = exp(-iwt)` to the file, or pass --conjugate.",
            scan.name()
        );
        Warning::new(WarningCode::TimeConvention, Trust::Doubtful, message)
    })
}
