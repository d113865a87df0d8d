//! **Theorem 2.** The field of sources within a radius a is determined at N = 16π(aχ/λ)² points.
//!
//! *Conditions.* The points are spread evenly over a sphere, and each gives both tangential
//! components, as in (2-89). The radius and χ are those of the enlarged sphere (2-87).
//!
//! *Why.* By theorem 1 each point stands for an area (λ/2χ)² of the sphere that holds the sources.
//! Spherical waves give the exact count: about 2(ka)² singular values matter. The 2N values are
//! 4/π times as many for a large antenna, so they are enough with a little to spare.

use huygens::modes::{Modes, SphericalModes, gauss_sphere};
use huygens::operator::Weighted;
use huygens::sampling::{Excess, essential_dimension, significant_order, singular_value_count};
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.4.1, theorem 2; (2-87), (2-89)",
    setting: "Vector far fields, on the whole sphere",
    verdict: Verdict::Holds,
    examine,
};

const ACCURACY: f64 = 1e-3;

/// The error of the far field in new directions, when it is known at `share` of the N points.
fn error_elsewhere(sources: &Sources, radius: f64, share: f64) -> Result<f64> {
    let points = share * Excess::optimal(METRE, radius, ACCURACY).dimension;
    let known = even_samples(f64::INFINITY, points.ceil() as usize);
    let order = significant_order(METRE, radius, f64::INFINITY, ACCURACY)?;
    let waves = SphericalModes::new(METRE, order)?;
    let space = FieldSpace::new(waves.operator(&known)?.as_ref())?;
    let amplitudes = space.sources(&sources.field(&known)?, 0.0);
    let elsewhere = even_samples(f64::INFINITY, 301);
    Ok(relative_error(&waves.field(&amplitudes, &elsewhere)?, &sources.field(&elsewhere)?))
}

/// The rank of the map from dipoles to the far field, with every direction counted by its area.
fn rank(basis: &[Dipole], cutoff: f64) -> Result<usize> {
    let (mut samples, mut areas) = (Vec::new(), Vec::new());
    for patch in gauss_sphere(1.0, 9)? {
        samples.extend(patch.tangents.map(|axis| Sample::far(patch.position, axis)));
        areas.extend([patch.area; 2]);
    }
    Ok(FieldSpace::new(&Weighted::new(&dense(basis, &samples)?, &areas)?)?.rank(cutoff))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = (0.4..0.8f64).prop_flat_map(|radius| (Just(radius), antenna(radius)));
    evidence.holds("N points determine the field", 6, ACCURACY, case, |(radius, sources)| {
        error_elsewhere(&sources, radius, 1.0)
    });

    let statement = "the spherical waves count the singular values of dipoles on a sphere";
    evidence.always(statement, 6, (0.2..0.5, 0.003..0.03), |(radius, cutoff)| {
        let basis = Currents::Both.basis(&gauss_sphere(radius, 9)?);
        Ok(rank(&basis, cutoff)? == singular_value_count(METRE, radius, cutoff)?)
    });
    evidence.holds("the ratio of that count to 2N is at most 1", 32, 1.0, 0.5..150.0, |radius| {
        let points = Excess::optimal(METRE, radius, ACCURACY).dimension;
        Ok(singular_value_count(METRE, radius, ACCURACY)? as f64 / (2.0 * points))
    });
    // The waves past ka add a share of about 7 (ka)^(−2/3) at this accuracy.
    let statement = "at χ = 1 that ratio tends to π/4: its gap, over 9 (ka)^(−2/3)";
    evidence.holds(statement, 32, 1.0, 10.0..150.0, |radius| {
        let count = singular_value_count(METRE, radius, ACCURACY)? as f64;
        let ratio = count / (2.0 * essential_dimension(METRE, radius, 1.0));
        Ok((ratio / (PI / 4.0) - 1.0).abs() / (9.0 * (TAU * radius).powf(-2.0 / 3.0)))
    });

    // The quasi-static field of order n falls as (a/r)ⁿ, and gains a factor of n or so from its gradient.
    let statement =
        "close to a small antenna, the order is that of statics: their ratio's gap from 1";
    evidence.holds(statement, 8, 0.6, 1.3..2.0, |radii: f64| {
        let order = significant_order(METRE, 0.05, 0.05 * radii, ACCURACY)? as f64;
        Ok((order * radii.ln() / -ACCURACY.ln() - 1.0).abs())
    });

    let on_rim = single(Vec3::X * 0.8, Vec3::Z)?;
    let sparse = error_elsewhere(&on_rim, 0.8, 0.25)?;
    evidence.fails_if("there are a quarter as many points", 10.0 * ACCURACY, sparse);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
