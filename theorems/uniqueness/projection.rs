//! **Theorem 1 of §3.2.1.1.** One field of the space is nearest to a measurement in the weighted
//! metric, and (3-15) gives its currents.
//!
//! *Condition:* the field is always unique. The currents are so only at full column rank, which
//! having more samples than dipoles does not ensure.

use huygens::inverse::with_phase::{Factorisation, project};
use huygens::operator::Weighted;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const THESIS: &str = "§3.2.1.1, theorem 1; (3-15)";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let samples = Points::sphere(3.0, 45.0)?.samples();
    let case = || (antenna(1.0), vec(phasor(), samples.len()), vec(0.1..5.0, samples.len()), vec(phasor(), 5));
    // By Pythagoras, every other field of the space is farther by exactly its distance from this one.
    evidence.holds("the projection is the one nearest field", 32, 1e-9, case(), |(sources, measured, weights, other)| {
        let plain = dense(sources.dipoles(), &samples)?;
        let operator = Weighted::new(&plain, &weights)?;
        let (data, other) = (operator.weigh(&measured), operator.apply(&other[..plain.columns()].iter().map(|c| c * 1e-2).collect::<Vec<_>>()));
        let nearest = operator.apply(&project(&operator, &data, Factorisation::Cholesky, 0.0)?.coefficients);
        let square = |a: &[Complex], b: &[Complex]| (relative_error(a, b) * norm(b)).powi(2);
        let pythagoras = ((square(&nearest, &data) + square(&other, &nearest)) / square(&other, &data) - 1.0).abs();
        Ok(pythagoras.max(relative_error(&FieldSpace::new(&operator)?.project(&data), &nearest)))
    });

    // J and M on a closed surface can be changed by any field from outside without radiating.
    let operator = dense(&Currents::Both.basis(&Surface::sphere(0.2).patches(0.1)?), &Points::far_field([0.0, 180.0], [15.0; 2])?.samples())?;
    let currents: Vec<Complex> = (0..operator.columns()).map(|n| Complex::cis((n * n) as f64)).collect();
    let space = FieldSpace::new(&operator)?;
    let others = space.sources(&operator.apply(&currents), 1e-8 * space.singular_values()[0]);
    evidence.check("other currents give the same field", 1e-6, relative_error(&operator.apply(&others), &operator.apply(&currents)));
    evidence.needs("full column rank", 0.1, relative_error(&others, &currents));
    Ok(())
}
