//! **Theorem 3.** At a distance d, samples λd/2aχ apart determine the field of sources within a.
//!
//! *Condition:* the samples lie on a sphere or circle about the sources. On a plane the step over
//! the antenna stays near λ/2, and the filter that §4.2.1 derives from the theorem removes signal.

use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;
use huygens::sampling::{Excess, angular_spacing, interpolate_periodic};

use crate::support::*;

pub const THESIS: &str = "§2.4.1, theorem 3; §4.2.1";

fn error(sources: &Sources, distance: f64, spacing: f64) -> Result<f64> {
    let at = |angle: f64| Sample::electric(Vec3::new(angle.cos(), angle.sin(), 0.0) * distance, Vec3::Z);
    let count = (TAU / spacing).ceil();
    let samples = sources.field(&(0..count as u32).map(|i| at(TAU * f64::from(i) / count)).collect::<Vec<_>>())?;
    let between: Vec<f64> = (0..50).map(|i| 0.123 * f64::from(i)).collect();
    let found: Vec<Complex> = between.iter().map(|&angle| interpolate_periodic(&samples, angle)).collect();
    Ok(relative_error(&found, &sources.field(&between.into_iter().map(at).collect::<Vec<_>>())?))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = (1.0..9.0f64).prop_flat_map(|radius| (Just(radius), antenna(radius), 3.0..100.0));
    evidence.holds("the angle of (2-88) is enough at any distance", 32, 1e-3, case, |(radius, sources, factor)| {
        error(&sources, factor * radius, Excess::optimal(METRE, radius, 1e-3).angular_spacing)
    });
    let on_rim = single(Vec3::X * 5.0, Vec3::Z)?;
    evidence.fails_if("the angle is 1.2 times λ/2a", 0.1, error(&on_rim, 50.0, 1.2 * angular_spacing(METRE, 5.0, 1.0))?);

    // The aperture of §4.2: a filter for a′ = 11.1λ at 1 m, and a source 0.15 m off axis.
    let (frequency, lattice) = (Frequency::from_hz(12.625e9), Lattice::centred([89, 89], 0.01, 1.0));
    let source = Sources::new(frequency, [Dipole::magnetic(Vec3::X * 0.15, Vec3::Y)])?;
    let field = source.scan(&Points::cartesian(lattice.points(), &[Component::EX])?)?.filled_values();
    let plane = FourierPlane::new(frequency, lattice, 0.0, 2.0)?.bandwidth(11.1 * frequency.wavelength() * 1.188);
    let kept = norm(&plane.radiate(&plane.invert(&plane.embed(&field)))) / norm(&field);
    evidence.needs("a concentric surface: on the plane the filter takes over 40 % of the power", 0.4, 1.0 - kept * kept);
    Ok(())
}
