//! The fits that compete where phases are unknown: which there are, which is best, and which are its rivals.

use rayon::prelude::*;

use super::model::Model;
use crate::estimation::{Drawn, Fit, Origin};
use crate::inverse::phaseless::fit_sources;
use crate::inverse::reconstruction::estimate::found::Other;
use crate::inverse::reconstruction::estimate::magnitude::Starts;

use crate::numeric::{difference, dot, fitted_error, index_of_largest, norm, scaled, with_modulus};
use crate::operator::Operator;
use crate::range::Cause;
use crate::{Complex, Result};

/// Scans with phase leave a field open if they miss the magnitudes of another by more than this.
const UNEXPLAINED: f64 = 0.15;
/// No correction brings back a fit whose misfit is this many times the best.
const HOPELESS: f64 = 3.0;
/// A less likely field is excluded.
const LEAST_ODDS: f64 = 1e-3;

/// A search, and how many independent starts led to each of its fits.
pub(super) struct Searched {
    pub starts: Starts,
    pub confirmations: Vec<usize>,
}

fn residual(fit: &Fit<'_>) -> f64 {
    fit.residual(..)
}

/// Whether two fields differ by no more than the better one's misfit explains.
fn agree(a: &[Complex], b: &[Complex], residual: f64) -> bool {
    fitted_error(a, b) < (1.5 * residual).clamp(0.02, 0.1)
}

/// The one fit that measured phase gives, or else one for each minimum that a search finds.
pub(super) fn first_fits<'a>(
    model: &'a Model<'_>,
    starts: Option<Starts>,
) -> Result<(Vec<Fit<'a>>, Option<Searched>)> {
    let (problem, settings) = (model.problem, model.settings);
    let may_hold = problem.has_phase()
        || problem.anchors > 0 && settings.start.is_none() && problem.obstacle().is_none();
    let held = may_hold.then(|| model.phase_referenced()).transpose()?;
    let explains = |fit: &Fit<'_>| {
        problem.ranges[problem.anchors..]
            .iter()
            .all(|rows| fit.residual(rows.clone()) < UNEXPLAINED)
    };
    if held.as_ref().is_some_and(explains) {
        return Ok((Vec::from_iter(held), None));
    }
    let leads = held
        .iter()
        .map(|fit| problem.sources(&scaled(&fit.point.unknowns, model.unit)))
        .collect::<Result<Vec<_>>>()?;
    let starts = starts.map_or_else(|| Starts::search(problem, settings, &leads), Ok)?;
    let (fits, confirmations) = descend(model, &starts)?;
    Ok(match held {
        // It is then the magnitudes that are at fault, and they weigh little.
        Some(held) if residual(&fits[0]) > 0.5 * residual(&held) => (vec![held], None),
        _ => (fits, Some(Searched { starts, confirmations })),
    })
}

/// The distinct fits from the minima of a search and from the neighbours' answers, best first.
fn descend<'a>(model: &'a Model<'_>, starts: &Starts) -> Result<(Vec<Fit<'a>>, Vec<usize>)> {
    let (problem, weighted) = (model.problem, model.problem.weighted()?);
    let mut currents = starts.minima.clone();
    for neighbour in &model.settings.neighbours {
        let field = weighted.weigh(&problem.read(neighbour, &problem.samples)?);
        let level =
            norm(&weighted.apply(&currents[0])) / norm(&field).max(f64::MIN_POSITIVE.sqrt());
        currents.push(fit_sources(&weighted, &scaled(&field, level)));
    }
    let fit = |(index, currents): (usize, Vec<Complex>)| {
        let fit = model.phaseless(&starts.gains, &currents)?;
        Ok((fit, if index == 0 { starts.confirmations.reached } else { 1 }))
    };
    let mut all: Vec<(Fit<'_>, usize)> =
        currents.into_par_iter().with_max_len(1).enumerate().map(fit).collect::<Result<_>>()?;
    all.sort_by(|a, b| residual(&a.0).total_cmp(&residual(&b.0)));
    let (limit, mut fits, mut confirmations) =
        (HOPELESS * residual(&all[0].0) + 1e-3, Vec::new(), Vec::new());
    for (fit, count) in all {
        match fits.iter().position(|other: &Fit<'_>| {
            agree(&other.field_of(other), &other.field_of(&fit), residual(other))
        }) {
            Some(same) => confirmations[same] += count,
            None if fits.is_empty() || residual(&fit) <= limit => {
                fits.push(fit);
                confirmations.push(count);
            }
            None => {}
        }
    }
    Ok((fits, confirmations))
}

pub(super) struct Ranking {
    pub best: usize,
    /// The fits that are the best one, itself among them.
    pub same: Vec<usize>,
    /// The likeliest first.
    pub rivals: Vec<Other>,
}

/// Noise lets two fields differ in misfit by a tenth. A smooth misfit is the range's, and a wrong field
/// may take up much of that. Below −60 dB, differences are those of the model.
pub(super) fn rank(fits: &[&Fit<'_>]) -> Ranking {
    let best = index_of_largest(fits.iter().map(|fit| -residual(fit)));
    let (answer, mut order) = (fits[best], Vec::from_iter(0..fits.len()));
    order.sort_by(|&a, &b| residual(fits[a]).total_cmp(&residual(fits[b])));
    // Each may have moved its scans, so all are read where the answer is.
    let field = |fit: usize| answer.field_of(fits[fit]);
    let (fields, least) =
        (Vec::from_iter((0..fits.len()).map(field)), residual(answer).max(f64::MIN_POSITIVE));
    let (same, others): (Vec<usize>, Vec<usize>) = order
        .into_iter()
        .partition(|&fit| fit == best || agree(&fields[best], &fields[fit], least));
    let (mut rivals, mut counted) = (Vec::new(), Vec::<&[Complex]>::new());
    for (fit, field) in others.into_iter().map(|fit| (fits[fit], &fields[fit])) {
        let leeway = ((1.1 + 0.5 * answer.smoothness()) * least).hypot(1e-3) - least;
        let odds = (-((residual(fit) - least) / leeway).powi(2)).exp();
        if odds > LEAST_ODDS && !counted.iter().any(|other| agree(other, field, least)) {
            counted.push(field);
            rivals.push(Other {
                currents: scaled(&fit.point.unknowns, with_modulus(dot(field, &fields[best]), 1.0)),
                misfit_ratio: residual(fit) / least,
                distance: fitted_error(field, &fields[best]),
                probability: odds,
            });
        }
    }
    let total = 1.0 + rivals.iter().map(|rival| rival.probability).sum::<f64>();
    rivals.iter_mut().for_each(|rival| rival.probability /= total);
    Ranking { best, same, rivals }
}

/// Equally likely errors whose mean square is that of each rival's, times its probability.
pub(super) fn as_errors(currents: &[Complex], rivals: &[Other]) -> Drawn {
    let error = |rival: &Other| {
        scaled(
            &difference(currents, &rival.currents),
            (rival.probability * rivals.len() as f64).sqrt(),
        )
    };
    Drawn::new(Cause::Rival, Origin::Data, rivals.iter().map(error).collect())
}
