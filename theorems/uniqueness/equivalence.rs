//! **The equivalence principle.** Love's currents (2-24) on a closed surface give the true field
//! outside and none inside. On a plane, **M** alone or **J** alone gives it in front (2-25).
//!
//! *Conditions.* The surface separates the sources from the observer.
//!
//! *Why.* The currents are the jump from no field to the true one, and the tangential field on the
//! surface has one continuation outward. Where there is no field a conductor may be put. It shorts
//! one kind of current, and if it is flat its image doubles the other.

use huygens::modes::{equivalent_currents, gauss_sphere};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.2, (2-24), (2-25)",
    setting: "Vector fields; a sphere and a plane",
    verdict: Verdict::Holds,
    examine,
};

/// The error of Love's currents outside their sphere, and their field inside over the true one.
fn errors_of_love(sources: &Sources) -> Result<[f64; 2]> {
    let shell = gauss_sphere(1.2, 24)?;
    let currents = equivalent_currents(METRE, &shell, Currents::Both, |at| sources.field(at))?;
    let (outside, inside) = (even_samples(3.0, 40), even_samples(0.6, 40));
    Ok([
        relative_error(&currents.field(&outside)?, &sources.field(&outside)?),
        norm(&currents.field(&inside)?) / norm(&sources.field(&inside)?),
    ])
}

/// The error at `z` of one kind of current on the plane z = 1.
fn error_of_plane(sources: &Sources, kind: Currents, z: f64) -> Result<f64> {
    let plane = Surface::plane(12.0, 12.0).at(Vec3::Z).patches(0.3)?;
    let currents = equivalent_currents(METRE, &plane, kind, |at| sources.field(at))?;
    let samples = Points::plane([7, 7], 0.7, z, &CARTESIAN)?.samples();
    Ok(relative_error(&currents.field(&samples)?, &sources.field(&samples)?))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let statement = "Love's currents give the field outside and none inside";
    evidence
        .holds(statement, 16, 1e-8, antenna(0.45), |sources| Ok(worst(errors_of_love(&sources)?)));
    // The beam is below 1e-4 of its peak where the plane ends.
    for (name, kind) in [("**M**", Currents::Magnetic), ("**J**", Currents::Electric)] {
        let case = ([phasor(), phasor()], -0.5..0.5);
        evidence.holds(&format!("{name} is enough on a plane"), 8, 1e-3, case, |(moment, tilt)| {
            error_of_plane(&beam(moment, tilt)?, kind, 4.0)
        });
    }

    let [outside, _] = errors_of_love(&single(Vec3::X * 2.0, Vec3::Z)?)?;
    evidence.fails_if("a source is outside the sphere", 0.1, outside);
    let behind = error_of_plane(&beam([Complex::ONE; 2], 0.0)?, Currents::Magnetic, -3.0)?;
    evidence.fails_if("the observer is behind the plane", 0.1, behind);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
