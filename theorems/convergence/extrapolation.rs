//! **§3.2.3.1.** In the extension of a truncated scan, after Gerchberg and Papoulis, the distance
//! between one iterate and the next never grows.
//!
//! *Condition:* each part of the step is a projection, or is relaxed by at most 2.

use huygens::convergence::{StopRule, relax};
use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;

use crate::support::*;

pub const THESIS: &str = "§3.2.3.1, (3-35)";

/// The largest ratio of a step's length to that of the one before.
fn growth(iterate: impl Fn(usize) -> Result<Vec<Complex>>) -> Result<f64> {
    let iterates: Vec<Vec<Complex>> = (2..10).map(iterate).collect::<Result<_>>()?;
    let steps: Vec<f64> = iterates.windows(2).map(|pair| relative_error(&pair[0], &pair[1]) * norm(&pair[1])).collect();
    Ok(worst(steps.windows(2).map(|pair| pair[1] / pair[0])))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let lattice = Lattice::centred([12, 12], 0.45, 4.0);
    let plane = FourierPlane::new(METRE, lattice, 0.0, 3.0)?;
    // It holds for any data, even noise that no source on the support could radiate.
    evidence.holds("the steps shrink", 16, 1.0, (vec(phasor(), 144), 0.8..3.0), |(field, radius)| {
        growth(|steps| Ok(plane.extend(&field, &Surface::disc(radius), &StopRule::exactly(steps))?.coefficients))
    });
    let target = plane.invert(&plane.embed(&[Complex::ONE; 144]));
    let overshoot = |steps| relax(vec![Complex::ZERO; target.len()], 2.5, &StopRule::exactly(steps), |_| (target.clone(), 1.0));
    evidence.fails_if("the step is relaxed by 2.5", 1.2, growth(|steps| Ok(overshoot(steps)?.coefficients))?);
    Ok(())
}
