//! Solving one scan by its modes, and turning those into Love's currents.

use super::problem::Problem;
use super::{Reconstruction, Solved, complex};
use crate::convergence::{History, Solution, StopReason};
use crate::error::{ensure, input};
use crate::geometry::{Axis, Coordinates};
use crate::modes::{CylindricalModes, Modes, SphericalModes, gauss_sphere};
use crate::numeric::largest;
use crate::radiation::{Currents, Frequency};
use crate::{Complex, Result};

/// The order that holds the field of sources within `radius` to about −80 dB.
pub(super) fn order(frequency: Frequency, radius: f64) -> usize {
    let ka = frequency.wavenumber() * radius;
    (ka + 3.6 * ka.cbrt()) as usize + 2
}

pub(super) fn solve(problem: &Problem, settings: &Reconstruction) -> Result<Solved> {
    let solved = |solution| Solved {
        solution,
        gains: vec![Complex::ONE],
        method: "modes".into(),
        starts: Vec::new(),
    };
    // On a plane, the modes are the Fourier transform (2-53).
    if problem.grid.surface.is_flat() {
        return complex::by_fourier(problem, settings).map(solved);
    }
    let [scan] = &problem.scans[..] else { return Err(input!("--method modes takes one scan")) };
    ensure!(
        settings.probe.is_ideal()
            && settings.currents.is_none_or(|c| c != Currents::Electric && c != Currents::Magnetic),
        "--method modes needs an ideal probe, and gives both kinds of current"
    );
    let (frequency, radius, rows) =
        (problem.frequency, problem.grid.surface.radius(), scan.points().rows());
    let needed = order(frequency, radius);
    // An undersampled grid gets the orders that it can tell apart; the survey warns of it.
    let resolved = |axis: usize| {
        Axis::detect(rows.iter().map(|row| row[axis]), 0.02)
            .filter(|axis| axis.count > 1)
            .map_or(needed, |axis| (179.99 / axis.step) as usize)
    };
    let (modes, amplitudes) = if scan.points().coordinates() == Coordinates::Cylindrical {
        let reach = largest(scan.points().positions().into_iter().map(|point| point.norm()))
            + needed as f64 / frequency.wavenumber();
        let (cylinder, modes) = (
            CylindricalModes::new(frequency, needed, rows[0][0], f64::INFINITY, reach)?,
            SphericalModes::new(frequency, needed)?,
        );
        let amplitudes = cylinder.to_spherical(&cylinder.analyse(scan)?, &modes)?;
        (modes, amplitudes)
    } else {
        let on_grid = scan.points().coordinates() != Coordinates::Cartesian;
        let modes = SphericalModes::new(
            frequency,
            if on_grid { needed.min(resolved(1)).min(resolved(2)).max(1) } else { needed },
        )?;
        let amplitudes = modes.analyse(scan)?;
        (modes, amplitudes)
    };
    let sources =
        modes.to_sources(&amplitudes, &gauss_sphere(radius, needed + 4)?, Currents::Both)?;
    // The basis has J and M along each of two tangents at every point.
    let on_basis =
        problem.grid.basis.chunks(4).zip(sources.dipoles().chunks(2)).flat_map(|(basis, found)| {
            basis
                .iter()
                .zip(found.iter().cycle())
                .map(|(dipole, found)| found.moment.dot(dipole.moment) / dipole.moment.norm_sqr())
        });
    Ok(solved(Solution {
        coefficients: on_basis.collect(),
        stop_reason: StopReason::Direct,
        history: History::default(),
        warnings: Vec::new(),
    }))
}
