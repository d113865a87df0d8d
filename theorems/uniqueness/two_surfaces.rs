//! **Corollary 3.** The moduli of the tangential **E** on two surfaces about the sources fix the
//! field outside, if the two distributions differ.
//!
//! *Counterexample.* Two turnstiles x̂ + jŷ on the z axis, fed unequally. Their moduli change shape
//! from one sphere to the next, as the proof requires. Their mirror image in the plane y = 0 is the
//! same pair with the other hand. The moduli do not depend on φ, so the mirror keeps them on every
//! sphere, yet the two fields turn as e^{jφ} and e^{−jφ} and are orthogonal.
//!
//! A dipole and a loop on one axis give a whole continuum. The dipole has only Eθ and the loop only Eφ, so any
//! phase between them leaves the same moduli on every sphere. The polarisation runs from slant to circular.
//!
//! *What holds.* The claim, for generic sources.

use huygens::modes::{Modes, SphericalModes};
use huygens::uniqueness::{Obstacle, obstacle};

use crate::generic::generically_unique;
use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.8, corollary 3",
    setting: "Vector fields on two spheres, to order 4",
    verdict: Verdict::Refuted,
    examine,
};

fn examine(evidence: &mut Evidence) -> Result<()> {
    let (inner, outer) = (even_samples(0.6, 150), even_samples(2.0, 150));
    let both = [inner.clone(), outer.clone()].concat();
    let (left, right) = (turnstiles(1.0)?.field(&both)?, turnstiles(-1.0)?.field(&both)?);
    let (on_inner, on_outer) = left.split_at(inner.len());
    let shapes_differ = difference_in_shape(on_inner, on_outer) > 0.1;
    evidence.confirm("the turnstiles' moduli differ in shape by over a tenth", shapes_differ);
    evidence.refuted_by("the two hands", modulus_error(&left, &right), fitted_error(&left, &right));
    let slant = dipole_and_loop(0.0)?.field(&both)?;
    let (on_inner, on_outer) = slant.split_at(inner.len());
    evidence.confirm(
        "so do those of the dipole and the loop",
        difference_in_shape(on_inner, on_outer) > 0.1,
    );
    evidence.holds("any phase between those gives the same moduli", 16, 1e-9, -PI..PI, |phase| {
        Ok(modulus_error(&dipole_and_loop(phase)?.field(&both)?, &slant))
    });
    let circular = dipole_and_loop(PI / 2.0)?.field(&both)?;
    evidence.refuted_by(
        "a quarter turn between them",
        modulus_error(&circular, &slant),
        fitted_error(&circular, &slant),
    );

    for order in 2..=4 {
        let waves = SphericalModes::new(METRE, order)?.normalised_at(0.6);
        let operator = Dense::of(waves.operator(&both)?.as_ref())?;
        generically_unique(evidence, &format!("waves to order {order}"), &operator);
    }
    let is_told = obstacle(METRE, &outer) == Some(Obstacle::OneSurface);
    let statement = "`obstacle` objects to one sphere, and not to two";
    evidence.confirm(statement, is_told && obstacle(METRE, &both).is_none());
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
