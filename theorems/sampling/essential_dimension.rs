//! **Theorem 2.** Sources within a radius a radiate 16π(aχ/λ)² independent values.
//!
//! The scaling with area holds. As a count of the vector field's degrees of freedom it is low for a
//! large antenna: those tend to 2(ka)², which is π/2 times the formula at χ = 1.

use huygens::modes::gauss_sphere;
use huygens::operator::Weighted;
use huygens::sampling::{Excess, essential_dimension, singular_value_count};
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const THESIS: &str = "§2.4.1, theorem 2; (2-87)";

/// The rank of the map from a basis to the far field, with every direction counted by its area.
fn rank(basis: &[Dipole], cutoff: f64) -> Result<f64> {
    let patches = gauss_sphere(1.0, 9)?;
    let samples: Vec<Sample> = patches.iter().flat_map(|patch| patch.tangents.map(|axis| Sample::far(patch.position, axis))).collect();
    let areas: Vec<f64> = patches.iter().flat_map(|patch| [patch.area; 2]).collect();
    Ok(FieldSpace::new(&Weighted::new(&dense(basis, &samples)?, &areas)?)?.rank(cutoff) as f64)
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.holds("the closed-form count is the rank of the dipoles' operator", 6, 0.5, (0.2..0.5, 0.003..0.03), |(radius, cutoff)| {
        Ok((rank(&Currents::Both.basis(&gauss_sphere(radius, 9)?), cutoff)? - singular_value_count(METRE, radius, cutoff)? as f64).abs())
    });
    // The waves past ka add a share of order (ka)^(−2/3), here with a factor of 7 for ε = 1e-3.
    evidence.holds("the count tends to π/2 times the formula", 32, 1.0, 10.0..150.0, |radius| {
        let ratio = singular_value_count(METRE, radius, 1e-3)? as f64 / (PI / 2.0 * essential_dimension(METRE, radius, 1.0));
        Ok((ratio - 1.0).abs() / (9.0 * (TAU * radius).powf(-2.0 / 3.0)))
    });
    let line = |length| rank(&Currents::Both.basis(&Surface::line(length, Vec3::Z).patches(0.1)?), 0.1);
    evidence.fails_if("the sources fill a line, whose count does not grow fourfold with its size", 0.3, 1.0 - line(2.0)? / line(1.0)? / 4.0);
    let shortfall = 1.0 - Excess::optimal(METRE, 8.5, 1e-3).dimension / singular_value_count(METRE, 8.5, 1e-3)? as f64;
    evidence.needs("a factor of up to π/2: at 8.5λ the formula is a fifth short", 0.15, shortfall);
    Ok(())
}
