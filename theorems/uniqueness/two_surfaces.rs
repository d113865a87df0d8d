//! **Corollary 3.** The moduli of the tangential **E** on two surfaces fix the field outside.
//!
//! *Refuted.* The dipoles x̂ + jŷ and x̂ − jŷ have equal |Eθ| and |Eφ| on every sphere about them,
//! and orthogonal fields.
//!
//! *Repaired:* it is true of generic sources, here any mix of spherical waves up to order 2.

use huygens::modes::{Modes, SphericalModes};

use crate::support::*;

pub const THESIS: &str = "§3.3.1.8, corollary 3";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let samples = [Points::sphere(0.5, 20.0)?.samples(), Points::sphere(2.0, 20.0)?.samples()].concat();
    let [left, right] = [turnstile(1.0)?.field(&samples)?, turnstile(-1.0)?.field(&samples)?];
    evidence.refuted_by("the two turnstiles", modulus_error(&left, &right), fitted_error(&left, &right));
    generically_unique(evidence, &Dense::of(SphericalModes::new(METRE, 2)?.operator(&samples)?.as_ref())?);
    Ok(())
}
