//! **§3.3.2.1b.** Sali's iteration on half an aperture, with the support as its one constraint, depends on
//! its start. From one that leans the wrong way it can reach the conjugate twin, and from one that leans the
//! right way it can still reach other sources.
//!
//! *Conditions.* One modulus is known, and nothing of the sources but their support.
//!
//! *Why.* Every flip of a zero keeps the modulus and the support, so each is a fixed point. The lean of the start
//! tells the sources from their twin, but not from the flips that lean as they do.

use huygens::convergence::StopRule;
use huygens::inverse::phaseless::{Magnitudes, SuccessiveProjections};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.1b, on Sali's masking",
    setting: "Scalar patterns of lines",
    verdict: Verdict::Holds,
    examine,
};

const COUNT: usize = 6;
const DIRECTIONS: usize = 48;
const STARTS: usize = 48;
const SAME: f64 = 0.01;

/// Sources that rise to the cut, as half of a tapered aperture does.
fn leaning(phasors: &[Complex]) -> Vec<Complex> {
    (1..).zip(phasors).map(|(n, own)| own / own.norm() * f64::from(n)).collect()
}

fn twin(sources: &[Complex]) -> Vec<Complex> {
    sources.iter().rev().map(Complex::conj).collect()
}

/// Where the starts end that fit the modulus.
fn ends(
    sources: &[Complex],
    starts: &[Vec<Complex>],
    knows_moduli: bool,
) -> Result<Vec<Vec<Complex>>> {
    let transform = Dense::from_fn(DIRECTIONS, COUNT, |m, n| {
        Complex::cis(-TAU * (m * n) as f64 / DIRECTIONS as f64)
    })?;
    let (data, moduli) = (Magnitudes::of(&transform.apply(sources))?, magnitudes(sources));
    let method = SuccessiveProjections::new(&transform, &data);
    let method = if knows_moduli { method.moduli(&moduli) } else { method };
    let runs =
        starts.iter().map(|start| method.solve(start, &StopRule::new().max_iterations(5000)));
    let runs = runs.collect::<Result<Vec<_>>>()?.into_iter();
    Ok(runs.filter(|run| run.history.last() < 1e-5).map(|run| run.coefficients).collect())
}

fn count_at(ends: &[Vec<Complex>], sources: &[Complex]) -> usize {
    ends.iter().filter(|own| fitted_error(own, sources) < SAME).count()
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let half = || vec(phasor(), COUNT).prop_map(|own| leaning(&own));
    let cases = || vec((half(), vec(half(), STARTS)), 4);
    let statement =
        "from starts that lean the right way, the share of exact fits that are the sources";
    evidence.holds(statement, 4, 0.9, cases(), |cases| {
        // The fits of all the antennas are pooled, as some have none.
        let (mut right, mut fits) = (0, 0);
        for (sources, starts) in &cases {
            let ends = ends(sources, starts, false)?;
            (right, fits) = (right + count_at(&ends, sources), fits + ends.len());
        }
        Ok(right as f64 / fits as f64)
    });
    evidence.always("some that lean the wrong way reach the twin", 4, cases(), |cases| {
        let reaches = |(sources, starts): &(Vec<Complex>, Vec<Vec<Complex>>)| {
            let starts = Vec::from_iter(starts.iter().map(|own| twin(own)));
            Ok(count_at(&ends(sources, &starts, false)?, &twin(sources)) > 0)
        };
        Ok(cases.iter().map(reaches).collect::<Result<Vec<bool>>>()?.contains(&true))
    });

    let sources = leaning(&chirp(COUNT, 1.0));
    let starts = Vec::from_iter((0..STARTS).map(|n| leaning(&chirp(COUNT, 0.13 * n as f64))));
    let ends = ends(&sources, &starts, true)?;
    let share = count_at(&ends, &sources) as f64 / ends.len() as f64;
    evidence.fails_if("the sources' moduli are known too", 0.9, share);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
