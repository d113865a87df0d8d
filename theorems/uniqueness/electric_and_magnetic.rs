//! **Corollary 4.** The moduli of the tangential **E** and **H** on one surface fix the field.
//!
//! *Refuted* by the same pair of dipoles x̂ ± jŷ as corollary 3.
//!
//! *Repaired:* it is true of generic sources on a surface close enough for |H| not to be |E|/η.

use huygens::modes::{Modes, SphericalModes};
use huygens::operator::Weighted;
use huygens::scan::Along;

use crate::support::*;

pub const THESIS: &str = "§3.3.1.8, corollary 4";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let components = [Along::Theta, Along::Phi].map(|along| [Component::electric(along), Component::magnetic(along)]).concat();
    let samples = Points::sphere(0.25, 20.0)?.with_components(&components)?.samples();
    let [left, right] = [turnstile(1.0)?.field(&samples)?, turnstile(-1.0)?.field(&samples)?];
    let magnetic = |field: &[Complex]| field.iter().skip(1).step_by(2).copied().collect::<Vec<_>>();
    evidence.refuted_by("the two turnstiles", modulus_error(&left, &right).max(modulus_error(&magnetic(&left), &magnetic(&right))), fitted_error(&left, &right));

    let operator = SphericalModes::new(METRE, 2)?.normalised_at(0.25).operator(&samples)?;
    let weights: Vec<f64> = samples.iter().map(|sample| if sample.kind == Kind::Magnetic { 377.0 * 377.0 } else { 1.0 }).collect();
    generically_unique(evidence, &Dense::of(&Weighted::new(operator.as_ref(), &weights)?)?);
    Ok(())
}
