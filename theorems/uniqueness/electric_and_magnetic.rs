//! **Corollary 4.** The moduli of the tangential **E** and **H** on one surface fix the field, if
//! the two distributions differ.
//!
//! *Counterexample.* The two hands of the turnstiles that refute corollary 3. A mirror keeps the
//! moduli of **H** as it does those of **E**.
//!
//! *What holds.* The claim, for generic sources, on a surface close enough for |H| not to be |E|/η.

use huygens::modes::{Modes, SphericalModes};
use huygens::operator::Weighted;
use huygens::radiation::IMPEDANCE;

use crate::generic::generically_unique;
use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.8, corollary 4",
    setting: "Vector fields on one sphere, to order 4",
    verdict: Verdict::Refuted,
    examine,
};

const POINTS: usize = 150;

/// Eθ and Eφ on a sphere, and then the Hφ and Hθ that they would go with in a plane wave.
fn samples(radius: f64) -> Vec<Sample> {
    let electric = even_samples(radius, POINTS);
    let partner = |sample: &Sample| {
        Sample::new(sample.place, Kind::Magnetic, sample.place.vector().unit().cross(sample.axis))
    };
    electric.iter().copied().chain(electric.iter().map(partner)).collect()
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let close = samples(0.4);
    let (left, right) = (turnstiles(1.0)?.field(&close)?, turnstiles(-1.0)?.field(&close)?);
    let (electric, magnetic) = left.split_at(2 * POINTS);
    let shapes_differ = difference_in_shape(electric, magnetic) > 0.1;
    evidence.confirm("the turnstiles' |E| and |H| differ in shape by over a tenth", shapes_differ);
    let premise = modulus_error(&left, &right).max(modulus_error(magnetic, &right[2 * POINTS..]));
    evidence.refuted_by("the two hands", premise, fitted_error(&left, &right));

    let weights = [[1.0; 2 * POINTS], [IMPEDANCE * IMPEDANCE; 2 * POINTS]].concat();
    for order in 2..=4 {
        // The smallest sphere that radiates this order well has ka = n.
        let radius = order as f64 / TAU;
        let waves = SphericalModes::new(METRE, order)?.normalised_at(radius);
        let operator = waves.operator(&samples(radius))?;
        let balanced = Dense::of(&Weighted::new(operator.as_ref(), &weights)?)?;
        generically_unique(evidence, &format!("waves to order {order}"), &balanced);
    }
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
