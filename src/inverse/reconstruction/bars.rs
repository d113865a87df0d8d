//! The error bars of an answer.

use super::answer::Answer;
use super::estimate::{Estimate, Posterior};
use super::method::Method;
use super::problem::Problem;
use super::settings::Settings;
use crate::estimation::{self, Drawn, Origin};
use crate::inverse::uncertainty::{Propagation, Uncertainty, Uncovered};
use crate::numeric::{difference, dot, scaled, with_modulus};
use crate::range::{Cause, Imperfection, Key};
use crate::{Complex, Result};

pub(super) fn of(
    problem: &Problem,
    settings: &Settings,
    estimate: &Estimate,
    answer: &Answer,
    mut posterior: Posterior,
) -> Result<Uncertainty> {
    let propagation = Propagation {
        basis: problem.grid.own(),
        samples: &problem.samples,
        sources: &answer.sources,
        pattern: &answer.pattern,
        valid: answer.survey.valid_angle,
        lit_radius: posterior.lit_radius,
        only: problem.only_component(),
        range: &settings.range,
        seed: settings.seed,
        currents: &estimate.solution.coefficients[..problem.grid.own().len()],
    };
    let currents = &estimate.solution.coefficients;
    let offset = (*currents != posterior.mean).then(|| {
        // Each method chooses an overall phase that was not measured in its own way.
        let overlap = || dot(&problem.operator.apply(&posterior.mean), &answer.field);
        let turn = if problem.has_phase() { Complex::ONE } else { with_modulus(overlap(), 1.0) };
        difference(currents, &scaled(&posterior.mean, turn))
    });
    let cause = if settings.method == Method::Auto { Cause::Love } else { Cause::Method };
    posterior.draws.errors.push(Drawn::new(cause, Origin::Data, Vec::from_iter(offset)));
    posterior.draws.keep_first(problem.grid.own().len());
    let mut not_covered = not_covered(problem, &posterior.draws);
    let is_stated = |key: Key| settings.range.stated.get(key).is_some();
    if problem.planner.ground.is_some_and(|ground| ground.is_soil())
        && !(is_stated(Key::Permittivity) || is_stated(Key::Conductivity))
    {
        not_covered.push(Uncovered::Soil);
    }
    propagation.bars(posterior.draws, not_covered)
}

/// One scan fits as well with any smooth error as without it. A second one on another surface shows
/// the errors that differ between the two, but not a drift that repeats, nor the probe and receiver.
/// An error that was measured, stated or assumed is in the budget.
fn not_covered(problem: &Problem, posterior: &estimation::Posterior) -> Vec<Uncovered> {
    let alone = !problem.has_distances();
    let has_two_channels = problem.scans.iter().any(|scan| scan.points().components().len() == 2);
    // Half of any crosstalk is another antenna's field, so only a tolerance covers it.
    let is_covered = |cause: Cause| match cause {
        Cause::Channels => posterior.range.used.contains(&Imperfection::Crosstalk),
        // A surface that is bent is one more smooth phase.
        Cause::Bending if posterior.range.used.contains(&Imperfection::Cables) => true,
        _ => posterior.errors.iter().any(|drawn| drawn.cause == cause),
    };
    let hidden = [
        (Uncovered::Position, Cause::Bending, alone),
        (Uncovered::Drift, Cause::Drift, true),
        (Uncovered::Leakage, Cause::Leakage, alone),
        (Uncovered::Echoes, Cause::Echo, alone && problem.scans[0].gating().is_none()),
        (Uncovered::Linearity, Cause::Linearity, true),
        (Uncovered::Channels, Cause::Channels, has_two_channels),
        (Uncovered::Probe, Cause::Probe, true),
    ];
    let open = hidden.into_iter().filter(|&(_, cause, applies)| applies && !is_covered(cause));
    open.map(|hidden| hidden.0)
        .chain(
            (problem.grid.one_polarisation || problem.only_component().is_some())
                .then_some(Uncovered::CrossPolarisation),
        )
        .collect()
}
