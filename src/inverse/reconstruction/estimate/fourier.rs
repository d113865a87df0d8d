//! Solving one planar or far-field scan by its Fourier transform.

use super::found::Estimate;
use crate::convergence::{History, Solution, StopReason};
use crate::error::{ensure, input};
use crate::geometry::Vec3;
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::with_phase::{self, FourierPlane};
use crate::numeric::{ZERO, norm, scaled};
use crate::radiation::Kind;
use crate::scan::Component;
use crate::{Complex, Result};

pub(super) fn solve(problem: &Problem, settings: &Settings) -> Result<Estimate> {
    Ok(Estimate::new(invert(problem, settings)?, vec![Complex::ONE], settings.method))
}

fn invert(problem: &Problem, settings: &Settings) -> Result<Solution> {
    let (method, grid) = (settings.method, &problem.grid);
    let [scan] = &problem.scans[..] else { return Err(input!("--method {method} takes one scan")) };
    ensure!(
        grid.surface.is_flat()
            && grid.basis.iter().all(|dipole| dipole.kind == Kind::Magnetic)
            && settings.probes.are_ideal(),
        "--method {method} needs magnetic currents on a plane or a disc, and an ideal probe"
    );
    let mut solution = Solution {
        coefficients: vec![ZERO; grid.basis.len()],
        stop_reason: StopReason::Direct,
        history: History::default(),
        warnings: Vec::new(),
    };
    let rule = settings.rule.clone().stagnation(0.02);
    if scan.points().is_far_field() && method != Method::Modes {
        ensure!(settings.choices.filter.is_none(), "--filter is for planar scans");
        if method == Method::Extension {
            return Ok(with_phase::extend_far_field(scan, &grid.surface, grid.spacing, &rule)?.1);
        }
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
    let z = grid.surface.centre().z;
    let sine =
        settings.choices.bandwidth(problem.frequency, settings.surface.as_ref(), lattice.z - z)?;
    let plane = FourierPlane::new(problem.frequency, lattice, z, 2.0)?.bandwidth(sine);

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
            let extended = plane.extend(&field, &grid.surface, &rule)?;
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
