//! What the scans cannot determine, however well they are fitted.

use std::collections::HashSet;

use crate::geometry::Coordinates;
use crate::inverse::reconstruction::problem::Problem;
use crate::numeric::{ZERO, decibels};
use crate::sampling::{Survey, centre_of_power, has_hole, length};
use crate::scan::Scan;
use crate::warning::{Trust, Warning, WarningCode};

pub(super) fn warnings(problem: &Problem, survey: &Survey, residual: f64) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(
        problem
            .aliasing
            .map(sparse)
            .or_else(|| too_coarse(survey))
            .or_else(|| too_few(problem, survey))
            .or_else(|| wide_step(survey)),
    );
    warnings.extend(problem.scans.iter().filter_map(hole));
    warnings.extend(repeated(problem));
    warnings.extend(coverage(problem, survey));
    warnings.extend(polarisation(problem));
    warnings.extend(balance(problem));
    warnings.extend(plane_beyond_scan(problem));
    warnings.extend(plane_over_ground(problem));
    warnings.extend(beam_elsewhere(problem, residual));
    warnings
}

fn sparse(aliasing: f64) -> Warning {
    let message = format!(
        "The scan is sparser than a grid could be, but it determines the field of any antenna within --source to {:.0} dB. It has few readings to spare, so it would hardly show sources outside that surface, or reflections.",
        decibels(aliasing)
    );
    Warning::note(WarningCode::Undersampled, message)
}

fn too_coarse(survey: &Survey) -> Option<Warning> {
    let ratio = Some(survey.step_ratio).filter(|&ratio| ratio > 1.0)?;
    let message = format!(
        "The scan is undersampled: its step is {ratio:.2} times the largest that an antenna of this size allows, so waves from different directions cannot be told apart. Scan with a finer step."
    );
    Some(Warning::graded(WarningCode::Undersampled, true, message))
}

fn wide_step(survey: &Survey) -> Option<Warning> {
    let step = survey.planar_step.filter(|&step| step > 0.5 + 1e-6)?;
    let message = format!(
        "The step of {step:.3} wavelengths is over half a wavelength. That is enough for this antenna at this distance, but reflections from wide angles would alias."
    );
    Some(Warning::note(WarningCode::Undersampled, message))
}

fn too_few(problem: &Problem, survey: &Survey) -> Option<Warning> {
    let (found, needed) = (problem.points(), problem.grid.points_needed());
    problem.has_too_few(survey).then(|| {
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

/// The noise of a reading that is given twice does not average out, as the error bars take it to.
fn repeated(problem: &Problem) -> Option<Warning> {
    let key = |row: usize| {
        let (place, value) = (problem.samples[row].place.vector(), problem.values[row]);
        [place.x, place.y, place.z, value.re, value.im].map(f64::to_bits)
    };
    let mut earlier = HashSet::new();
    for (scan, pair) in problem.scans[1..].iter().zip(problem.ranges.windows(2)) {
        earlier.extend(pair[0].clone().filter(|&row| problem.values[row] != ZERO).map(key));
        let count = pair[1].clone().filter(|&row| earlier.contains(&key(row))).count();
        if 4 * count > pair[1].len() {
            let message = format!(
                "{} repeats {count} readings of an earlier scan to the last digit, so the stated error is too small. Give each scan once.",
                scan.name()
            );
            return Some(Warning::graded(WarningCode::Repeated, true, message));
        }
    }
    None
}

fn coverage(problem: &Problem, survey: &Survey) -> Option<Warning> {
    let surface = &problem.grid.surface;
    let (trust, message) = match survey.valid_angle {
        None if survey.along_curves => (
            if surface.area() > 0.0 { Trust::Ambiguous } else { Trust::Ok },
            "The samples lie along cuts. They determine the pattern on those cuts, but not elsewhere, nor the directivity. Scan a surface for those.",
        ),
        None => (
            Trust::Doubtful,
            "The scan covers only a sector around the antenna. The pattern holds within that sector; elsewhere, and in the directivity, it is a guess.",
        ),
        Some(valid) if valid.is_empty() => (
            Trust::Doubtful,
            "The valid angle is empty, as the scan does not reach past the antenna on every side. Scan wider or give a tighter --source, and check the frequency and the units.",
        ),
        Some(_) => return None,
    };
    Some(Warning::new(WarningCode::PartialCoverage, trust, message))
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

fn plane_over_ground(problem: &Problem) -> Option<Warning> {
    let is_level = problem.grid.region.normal() == Some(problem.planner.ground?.up());
    let message = "The source plane lies between the ground and the scan, so its currents could stand for the ground as well. With --ground they radiate to both sides, and cancel their image in some directions. Leave it out unless the antenna really is a flat sheet of current.";
    is_level.then(|| Warning::note(WarningCode::Ground, message))
}

/// A scanner often counts from its corner, and the source is then not under the beam.
fn beam_elsewhere(problem: &Problem, residual: f64) -> Option<Warning> {
    const UNEXPLAINED: f64 = 0.1;
    let surface = &problem.grid.surface;
    let scan = problem.scans.iter().find(|scan| scan.points().plane_z().is_some())?;
    let beam = centre_of_power(scan);
    let (offset, reach) = (beam - surface.centre(), surface.half_size());
    let is_aside = offset.x.abs() > reach.x / 2.0 || offset.y.abs() > reach.y / 2.0;
    (is_aside && residual > UNEXPLAINED && surface.area() > 0.0).then(|| {
        let [x, y] = [beam.x, beam.y].map(length);
        let message = format!("The beam of {} is centred at x = {x}, y = {y}, away from the middle of the source. If the antenna is there, add x={x},y={y} to --source.", scan.name());
        Warning::graded(WarningCode::SourceSurface, true, message)
    })
}

fn polarisation(problem: &Problem) -> Option<Warning> {
    let (trust, rest) = match problem.grid.one_polarisation {
        true => (
            Trust::Ok,
            "The other is taken as zero on the aperture, so the cross-polar pattern is not determined.",
        ),
        false if problem.lacks_a_polarisation() => (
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

/// A sphere ties its two components at the poles. On a plane or a cylinder, any pair is some antenna's field.
fn balance(problem: &Problem) -> Option<Warning> {
    let (points, first) = (|| problem.scans.iter().map(Scan::points), problem.samples[0]);
    let is_open = |own: &crate::Points| {
        own.plane_z().is_some() || own.coordinates() == Coordinates::Cylindrical
    };
    let is_slanted = |axis: crate::Vec3| (0.05..0.95).contains(&axis.dot(first.axis).abs());
    let is_tied = |own: &crate::Points| own.probe_axes().iter().any(|&axis| is_slanted(axis));
    let read_together = |rows: &std::ops::Range<usize>| {
        problem.samples[rows.clone()]
            .windows(2)
            .any(|pair| pair[0].place == pair[1].place && pair[0].axis != pair[1].axis)
    };
    let has_two = !problem.grid.one_polarisation
        && !problem.lacks_a_polarisation()
        && problem.grid.surface.area() > 0.0;
    let are_apart = has_two
        && problem.has_phase()
        && points().all(|own| is_open(own) && !is_tied(own))
        && !problem.ranges.iter().any(read_together);
    let message = "The two polarisations were read in separate passes, and nothing in the scans shows their balance of gain and phase. An error of it changes the polarisation and leaves no misfit. One reading with the probe at 45°, where both are strong, would fix it.";
    are_apart.then(|| Warning::note(WarningCode::ScanOffset, message))
}
