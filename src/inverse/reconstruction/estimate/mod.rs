//! Finding the currents, by the method that was asked for.

mod auto;
mod found;
mod fourier;
mod gains;
mod love;
mod magnitude;
mod modal;
mod named;

pub(super) use found::{Estimate, Posterior};

use super::method::Method;
use super::problem::Problem;
use super::settings::Settings;
use crate::numeric::norm;
use crate::radiation::Currents;
use crate::{Error, Result};

/// The currents, and the posterior if there are to be error bars. A named method gets that of `auto`.
pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
) -> Result<(Estimate, Option<Posterior>)> {
    let with_bars = |estimate: Estimate| -> Result<_> {
        Ok((estimate, if settings.error_bars { auto::solve(problem, settings)?.1 } else { None }))
    };
    let (mut estimate, posterior) = match settings.method {
        _ if !problem.has_phase => (magnitude::solve(problem, settings)?, None),
        Method::Auto => auto::solve(problem, settings)?,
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
