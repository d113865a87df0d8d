//! Solving one scan by its modes, and turning those into Love's currents.

use super::found::Estimate;
use crate::convergence::{History, Solution, StopReason};
use crate::error::{ensure, input};
use crate::geometry::{Axis, Coordinates};
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::reconstruction::source_grid::order_within;
use crate::modes::{CylindricalModes, Modes, SphericalModes, gauss_sphere};
use crate::numeric::largest;
use crate::radiation::Currents;
use crate::{Complex, Result};

pub(super) fn solve(problem: &Problem, settings: &Settings) -> Result<Estimate> {
    let [scan] = &problem.scans[..] else { return Err(input!("--method modes takes one scan")) };
    ensure!(
        settings.probes.are_ideal()
            && settings.currents.is_none_or(|c| c != Currents::Electric && c != Currents::Magnetic),
        "--method modes needs an ideal probe, and gives both kinds of current"
    );
    let (frequency, radius, rows) =
        (problem.frequency, problem.grid.surface.radius(), scan.points().rows());
    let needed = order_within(frequency, radius);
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
    let solution = Solution {
        coefficients: on_basis.collect(),
        stop_reason: StopReason::Direct,
        history: History::default(),
        warnings: Vec::new(),
    };
    Ok(Estimate::new(solution, vec![Complex::ONE], settings.method))
}
