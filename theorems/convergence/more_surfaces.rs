//! **§3.3.2.2.** Magnitudes on more surfaces leave fewer false minima of the functional (3-88), and less
//! noise in the answer.
//!
//! *Conditions.* The further surfaces are at other distances.
//!
//! *Why.* A false minimum must nearly fit every surface, and each new distance mixes the sources' phases in
//! another way. A surface that is read again only scales the functional.

use huygens::convergence::StopRule;
use huygens::inverse::phaseless::{Descent, Magnitudes, moca};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.2, figure 3-15 and before (3-88)",
    setting: "One component of a line, on two and four arcs",
    verdict: Verdict::Holds,
    examine,
};

const COUNT: usize = 12;
const POINTS: usize = 89;
const TWO: [f64; 2] = [16.0, 32.0];
const FOUR: [f64; 4] = [16.0, 32.0, 8.0, 5.0];
/// Enough runs that a share of them is known to about a tenth.
const RUNS: usize = 100;

/// Each arc is scaled to the same level.
fn arcs(radii: &[f64]) -> Result<Dense> {
    let basis = line_of_dipoles(COUNT, 0.7, Vec3::Y);
    Dense::from_fn(POINTS * radii.len(), COUNT, |row, column| {
        let (radius, degrees) = (radii[row / POINTS], 2.0 * (row % POINTS) as f64 - 88.0);
        Sample::electric(towards(degrees.to_radians()) * radius, Vec3::Y)
            .read(METRE, &basis[column])
            * radius
    })
}

/// The error that a descent ends with.
fn descend(
    operator: &Dense,
    data: &Magnitudes,
    start: &[Complex],
    feeds: &[Complex],
) -> Result<f64> {
    let found = moca(operator, data, Descent::LevenbergMarquardt, start, &StopRule::new())?;
    Ok(fitted_error(&found.coefficients, feeds))
}

/// How many runs, each of some feeds from a start, end in a false minimum.
fn stalls(operator: &Dense, runs: &[(Vec<Complex>, Vec<Complex>)]) -> Result<f64> {
    let stalls = |(feeds, start): &(Vec<Complex>, Vec<Complex>)| {
        Ok(f64::from(
            descend(operator, &Magnitudes::of(&operator.apply(feeds))?, start, feeds)? > 0.01,
        ))
    };
    runs.iter().map(stalls).sum()
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let ([two, four], feeds) = ([arcs(&TWO)?, arcs(&FOUR)?], || vec(phasor(), COUNT));
    let statement = format!("the ratio of the false minima among {RUNS} runs, four arcs to two");
    evidence.holds(&statement, 2, 0.9, vec((feeds(), feeds()), RUNS), |runs| {
        Ok(stalls(&four, &runs)? / stalls(&two, &runs)?)
    });
    let statement = "from the truth and with noise, the ratio of the errors over 16 draws";
    evidence.holds(statement, 4, 0.9, vec((feeds(), vec(-0.01..0.01, 4 * POINTS)), 16), |draws| {
        let error = |operator: &Dense| {
            let of_draw = |(feeds, noise): &(Vec<Complex>, Vec<f64>)| {
                let read = operator
                    .apply(feeds)
                    .into_iter()
                    .zip(noise)
                    .map(|(own, e)| own.norm() * (1.0 + e));
                descend(operator, &Magnitudes::new(read.collect())?, feeds, feeds)
            };
            draws.iter().map(of_draw).sum::<Result<f64>>()
        };
        Ok(error(&four)? / error(&two)?)
    });

    let runs = Vec::from_iter(
        (1..=40).map(f64::from).map(|n| (chirp(COUNT, 0.37 * n), chirp(COUNT, -0.91 * n))),
    );
    let repeated = stalls(&arcs(&[TWO, TWO].concat())?, &runs)? / stalls(&two, &runs)?;
    evidence.fails_if("the further arcs repeat the first two", 0.9, repeated);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
