//! Solving scans that have no phase.

mod guesses;
mod named;
mod part;
mod search;

use self::part::{Part, blocks};
use super::found::Estimate;
use crate::Result;
use crate::convergence::Solution;
use crate::error::input;
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::numeric::ZERO;
use crate::uniqueness::{self, Obstacle};
use crate::warning::{Trust, Warning, WarningCode};

pub(super) fn solve(problem: &Problem, settings: &Settings) -> Result<Estimate> {
    let obstacle = uniqueness::obstacle(problem.frequency, &problem.samples);
    let mut warnings: Vec<Warning> =
        obstacle.iter().map(|&obstacle| obstacle_warning(obstacle)).collect();
    let bounds = problem.at_floor(settings.floor);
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
    let mut strongest: Option<Estimate> = None;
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
    Ok(Estimate { solution: Solution { coefficients, warnings, ..solved.solution }, ..solved })
}

fn obstacle_warning(obstacle: Obstacle) -> Warning {
    let code = if obstacle == Obstacle::OneSurface {
        WarningCode::OneSurface
    } else {
        WarningCode::PolarisationPhase
    };
    Warning::new(code, Trust::Ambiguous, obstacle.to_string())
}
