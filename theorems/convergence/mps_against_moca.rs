//! **§4.4.2.2.** On the radar's problem, successive projections find a dead column better than the
//! minimisation of the intensity functional does.
//!
//! *Conditions.* The array is tapered, and both start from its nominal feeds, as in that problem.
//!
//! *Why.* A misfit of |E|² is ruled by the main beam, where a dead column barely shows. A misfit of |E| gives
//! the side lobes more weight, and they hold the fault.

use huygens::convergence::StopRule;
use huygens::inverse::phaseless::{Descent, Magnitudes, SuccessiveProjections, moca};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§4.4.2.2, table 4.6",
    setting: "One component of 33 columns, on two arcs",
    verdict: Verdict::Holds,
    examine,
};

const COLUMNS: usize = 33;
const POINTS: usize = 240;
/// The thesis's pitch and arcs, in wavelengths.
const PITCH: f64 = 0.8376;
const RADII: [f64; 2] = [103.0, 275.0];
/// ±0.5 dB.
const RIPPLE: f64 = 0.059;
const RUNS: usize = 40;

/// From each column's feed over its nominal one, under a cosine on a pedestal.
fn arcs() -> Result<Dense> {
    let line = line_of_dipoles(COLUMNS, PITCH, Vec3::Y);
    Dense::from_fn(2 * POINTS, COLUMNS, |row, column| {
        let (radius, angle) =
            (RADII[row / POINTS], PI * (((row % POINTS) as f64 + 0.5) / POINTS as f64 - 0.5));
        let taper = 0.35 + 0.65 * (PI * (column as f64 + 0.5) / COLUMNS as f64).sin().powi(2);
        Sample::electric(towards(angle) * radius, Vec3::Y).read(METRE, &line[column]) * taper
    })
}

/// The mean error of the feeds' moduli by MPS over that by MOCA. Each run has its dead column and its ripple.
fn ratio(operator: &Dense, runs: &[(usize, Vec<f64>)], starts_at_truth: bool) -> Result<f64> {
    let (mut errors, rule) = ([0.0; 2], StopRule::new().max_iterations(300).tolerance(1e-9));
    for (dead, ripple) in runs {
        let mut feeds =
            Vec::from_iter(chirp(COLUMNS, *dead as f64).iter().map(|own| 1.0 + 0.05 * own));
        feeds[*dead] = Complex::ZERO;
        let read =
            operator.apply(&feeds).into_iter().zip(ripple).map(|(own, e)| own.norm() * (1.0 + e));
        let data = Magnitudes::new(read.collect())?
            .on_surfaces((0..2 * POINTS).map(|row| row / POINTS).collect())?;
        let start = if starts_at_truth { feeds.clone() } else { vec![Complex::ONE; COLUMNS] };
        let found = [
            SuccessiveProjections::new(operator, &data).cutoff(1e-4).solve(&start, &rule)?,
            moca(operator, &data, Descent::LevenbergMarquardt, &start, &rule)?,
        ];
        errors
            .iter_mut()
            .zip(found)
            .for_each(|(sum, own)| *sum += 1e-3 + modulus_error(&own.coefficients, &feeds));
    }
    Ok(errors[0] / errors[1])
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let (operator, run) = (arcs()?, (0..COLUMNS, vec(-RIPPLE..RIPPLE, 2 * POINTS)));
    let statement = format!("the ratio of the feeds' errors over {RUNS} runs, MPS to MOCA");
    evidence.holds(&statement, 2, 0.95, vec(run, RUNS), |runs| ratio(&operator, &runs, false));
    let quiet = Vec::from_iter((0..COLUMNS).step_by(4).map(|dead| (dead, vec![0.0; 2 * POINTS])));
    evidence.fails_if(
        "there is no noise, and both start at the answer",
        0.95,
        ratio(&operator, &quiet, true)?,
    );
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
