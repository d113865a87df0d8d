//! **The equivalence principle.** Love's currents (2-24) on a closed surface give the true field
//! outside and none inside. On a plane, **M** alone or **J** alone does so in front (2-25), doubled
//! by its image in the electric or magnetic conductor behind.
//!
//! *Condition:* the surface separates the sources from the observer.

use huygens::modes::{equivalent_currents, gauss_sphere};

use crate::support::*;

pub const THESIS: &str = "§2.2, (2-24), (2-25)";

/// The error outside, and the field inside against the true one there.
fn love(sources: &Sources) -> Result<[f64; 2]> {
    let currents = equivalent_currents(METRE, &gauss_sphere(1.2, 24)?, Currents::Both, |samples| sources.field(samples))?;
    let [outside, inside] = [Points::sphere(3.0, 40.0)?.samples(), Points::sphere(0.6, 40.0)?.samples()];
    Ok([relative_error(&currents.field(&outside)?, &sources.field(&outside)?), norm(&currents.field(&inside)?) / norm(&sources.field(&inside)?)])
}

fn on_plane(sources: &Sources, currents: Currents, z: f64) -> Result<f64> {
    let patches = Surface::plane(12.0, 12.0).at(Vec3::Z).patches(0.3)?;
    let samples = Points::plane([7, 7], 0.7, z, &[Component::EX, Component::EY, Component::EZ])?.samples();
    Ok(relative_error(&equivalent_currents(METRE, &patches, currents, |samples| sources.field(samples))?.field(&samples)?, &sources.field(&samples)?))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.holds("Love's currents give the field outside and none inside", 16, 1e-8, antenna(0.45), |sources| Ok(worst(love(&sources)?)));
    // The beam is below 1e-4 of its peak where the plane ends.
    for currents in [Currents::Magnetic, Currents::Electric] {
        evidence.holds("one kind of current is enough on a plane", 8, 1e-3, ([phasor(), phasor()], -0.5..0.5), |(p, tilt)| on_plane(&beam(p, tilt)?, currents, 4.0));
    }
    evidence.fails_if("a source is outside the sphere", 0.1, love(&single(Vec3::X * 2.0, Vec3::Z)?)?[0]);
    evidence.fails_if("the observer is behind the plane", 0.1, on_plane(&beam([Complex::ONE; 2], 0.0)?, Currents::Magnetic, -3.0)?);
    Ok(())
}
