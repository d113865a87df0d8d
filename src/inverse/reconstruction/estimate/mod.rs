//! Finding the currents, by the method that was asked for.

mod auto;
mod found;
mod fourier;
mod gains;
mod love;
mod magnitude;
mod modal;
mod named;
mod reflection;

pub(super) use found::{Estimate, Other, Posterior};
pub(super) use magnitude::Starts;
pub(super) use reflection::correct as correct_reflection;

use super::method::Method;
use super::problem::Problem;
use super::settings::Settings;
use crate::numeric::norm;
use crate::radiation::Currents;
use crate::{Error, Result};

/// The currents, and the posterior if there are to be error bars. A named method gets that of `auto`.
/// `starts` are those of a search that has already run.
pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
    starts: Option<Starts>,
) -> Result<(Estimate, Option<Posterior>)> {
    let with_bars = |estimate: Estimate| -> Result<_> {
        if !settings.error_bars {
            return Ok((estimate, None));
        }
        let (Estimate { is_confirmed, rivals, .. }, posterior) =
            auto::solve(problem, settings, None)?;
        Ok((Estimate { is_confirmed, rivals, ..estimate }, posterior))
    };
    let (mut estimate, posterior) = match settings.method {
        Method::Auto => auto::solve(problem, settings, starts)?,
        _ if !problem.has_phase() => with_bars(magnitude::by_name(problem, settings)?)?,
        Method::Modes if !problem.grid.surface.is_flat() => {
            with_bars(modal::solve(problem, settings)?)?
        }
        // On a plane, the modes are the Fourier transform (2-53).
        Method::Modes | Method::Fourier | Method::Extension => {
            with_bars(fourier::solve(problem, settings)?)?
        }
        _ => with_bars(named::solve(problem, settings)?)?,
    };
    let solution = &mut estimate.solution;
    if settings.currents == Some(Currents::Love) {
        solution.warnings.extend(love::impose(problem, &mut solution.coefficients)?);
    }
    if norm(&solution.coefficients) == 0.0 {
        return Err(Error::Solve(
            "no current on the source surface radiates the measured components; try --currents jm"
                .into(),
        ));
    }
    Ok((estimate, posterior))
}
