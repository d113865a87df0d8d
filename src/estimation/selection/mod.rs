//! Finding the errors of the range in the scans themselves.
//!
//! A fit's residual is searched for the terms of [`range`](crate::range). Those that it proves are
//! taken out of the readings, and the model is fitted anew, until nothing changes.

mod candidates;
mod columns;
mod corrected;
pub(crate) mod evidence;
mod regression;
mod restricted;

pub(crate) use candidates::Allowed;
pub(crate) use corrected::Corrected;

use self::candidates::{Candidates, Pass, is_kept};
use self::columns::{Columns, Sensitivity};
use self::corrected::Findings;
use self::regression::Regression;
use self::restricted::Restricted;
use super::fit::Fit;
use crate::Result;
use crate::convergence::StopReason;
use crate::numeric::{fitted_error, largest, norm};
use crate::range::Cause;

const MOST_TURNS: usize = 8;
/// The turns in which a large error may be corrected on trial.
const TRIALS: usize = 2;
/// With fewer readings, the noise is too little known to judge a term against.
const FEWEST: usize = 50;
/// No range is this good, so a smaller residual is that of a simulation or of the solver.
const NEGLIGIBLE: f64 = 3e-4;
/// How often the residual is searched for echoes.
const ECHO_SEARCHES: usize = 2;

/// Takes the allowed errors out of the readings of a fit, as far as they are proven.
pub(crate) fn select_terms<'a>(first: Fit<'a>, allowed: Allowed<'_>) -> Result<Corrected<'a>> {
    let mut candidates = Candidates::new(&first, allowed.has_distances);
    let first = Pass::new(first, Vec::new(), None)?;
    let is_wanted = allowed.has_posterior || candidates.iter().any(|c| allowed.allows(c.cause()));
    let Fit { point, stop_reason, .. } = &first.fit;
    if !is_wanted
        || *stop_reason == StopReason::IterationLimit
        || norm(&point.unknowns) == 0.0
        || point.signal.len() < FEWEST
    {
        return Ok(Corrected { candidates, pass: first, findings: Findings::default() });
    }
    // The prior would learn some errors as part of the antenna, unless they go before it is learnt.
    // The first turn judges a guess. Its residual cannot, as a prior that such an error widens fits noise too.
    let guesses = candidates.guesses(|cause| allowed.allows(cause));
    let mut corrected = candidates.refit(&first, guesses, &first.fit.point.unknowns)?;
    let mut echo_searches = if allowed.allows(Cause::Echo) { ECHO_SEARCHES } else { 0 };
    let mut turns = 0;
    let findings = loop {
        let pass = corrected.as_ref().unwrap_or(&first);
        let findings = examine(&mut candidates, pass, allowed, turns < TRIALS, &mut echo_searches)?;
        turns += 1;
        let Some(regression) = findings.regression.as_ref().filter(|own| !own.is_settled) else {
            break findings;
        };
        if turns == MOST_TURNS {
            break findings;
        }
        candidates.refute(pass, &regression.sizes);
        let next = candidates.refit(pass, regression.sizes.clone(), &regression.unknowns)?;
        if next.as_ref().is_some_and(|next| is_astray(&next.fit, &pass.fit)) {
            break findings;
        }
        corrected = next;
    };
    Ok(Corrected { candidates, pass: corrected.unwrap_or(first), findings })
}

fn examine(
    candidates: &mut Candidates<'_>,
    pass: &Pass<'_>,
    allowed: Allowed<'_>,
    may_try: bool,
    echo_searches: &mut usize,
) -> Result<Findings> {
    let (fit, hides_errors) = (&pass.fit, pass.fit.hides_errors());
    let is_quiet = fit.residual(..) < NEGLIGIBLE;
    if is_quiet && pass.sizes.is_empty() {
        return Ok(Findings::default());
    }
    let (mut restricted, mut columns) = (Restricted::new(fit)?, Columns::default());
    let mut first = 0;
    let regression = loop {
        let sensitivity = Sensitivity::new(candidates, pass);
        let is_open = |index: usize| !is_quiet && allowed.allows(candidates[index].cause());
        // Without phase an error may change the answer much and leave little trace, so none is passed over.
        let is_sure = |index: usize| hides_errors || is_kept(pass.size(index));
        let among = (first..candidates.len()).filter(|&index| is_sure(index) || is_open(index));
        columns.extend(&mut restricted, &sensitivity, among, is_sure)?;
        let regression = Regression::new(&restricted, &sensitivity, &columns, allowed, may_try)?;
        // Echoes can imitate much, so they get only what is left.
        if first > 0 || is_quiet || *echo_searches == 0 || !regression.is_settled {
            break regression;
        }
        first = candidates.len();
        candidates.find_echoes(&restricted.system.weigh(&fit.point.residual));
        *echo_searches = if first < candidates.len() { *echo_searches - 1 } else { 0 };
        if first == candidates.len() {
            break regression;
        }
    };
    let general = restricted.into_general(&regression.general);
    Ok(Findings { regression: Some(regression), general })
}

/// Whether a step went beyond what its linearisation foresaw: it raised the residual by 3 dB, or erased
/// half of the signal, or slid to another field that fits little better.
fn is_astray(next: &Fit<'_>, before: &Fit<'_>) -> bool {
    let [peak, earlier] =
        [next, before].map(|fit| largest(fit.point.signal.iter().map(|value| value.norm())));
    let left = (next.residual(..) / before.residual(..)).powi(2);
    let moved = || {
        let [now, then] = [next, before].map(|fit| before.predict(&fit.point.unknowns));
        fitted_error(&now, &then)
    };
    left > 2.0 || peak < 0.5 * earlier || next.hides_errors() && left > 0.5 && moved() > 0.25
}
