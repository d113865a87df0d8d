//! **§2.3.6.** Modes and surface currents describe the same fields, and each maps to the other, on
//! planes, cylinders and spheres.
//!
//! *Conditions.* The field is observed outside the surface that holds the sources. On a sphere the
//! map is not that of (2-64), which ties **M** to the TE waves and **J** to the TM waves.
//!
//! *Why.* A dipole's field expands in each family of waves, and the waves' field on a surface gives
//! equivalent currents. (2-64) takes the field of a tangential **M** to be tangential. It is along
//! **R**×**M**, which is tangential only straight above the dipole. So **M** excites both families.

use huygens::modes::{CylindricalModes, Modes, PlaneModes, SphericalModes, gauss_sphere};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.3.6, (2-55), (2-62) to (2-64)",
    setting: "Vector fields; a plane, a cylinder and a sphere",
    verdict: Verdict::Conditional,
    examine,
};

/// The error of the currents that stand for a beam's plane waves, as a scan gives them.
fn error_through_plane_waves(sources: &Sources) -> Result<f64> {
    let waves = PlaneModes::new(METRE, 0.5, f64::INFINITY, 0.5, 11.0)?;
    let scan = sources.scan(&Points::plane([25, 25], 0.45, 1.0, &CARTESIAN[..2])?)?;
    let aperture = Surface::disc(5.0).at(Vec3::Z * 0.5).patches(0.4)?;
    let currents = waves.to_sources(&waves.analyse(&scan)?, &aperture, Currents::Magnetic)?;
    let ahead = Points::plane([3, 3], 0.7, 4.0, &CARTESIAN)?.samples();
    Ok(relative_error(&currents.field(&ahead)?, &sources.field(&ahead)?))
}

/// The radial **E** over the tangential, about a magnetic dipole at x = 0.5. TE waves have none.
fn radial_share(axis: Vec3) -> Result<f64> {
    let source = Sources::new(METRE, [Dipole::magnetic(Vec3::X * 0.5, axis)])?;
    let radial: Vec<Sample> = even_frames(500).map(|[r, ..]| Sample::electric(r, r)).collect();
    Ok(norm(&source.field(&radial)?) / norm(&source.field(&even_samples(1.0, 500))?))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let places = [Vec3::new(2.0, 0.5, 2.0), Vec3::new(-1.0, -2.0, 2.5)];
    let outside = Points::cartesian(places, &CARTESIAN)?.samples();
    let sphere = SphericalModes::new(METRE, 16)?;
    let cylinder = CylindricalModes::new(METRE, 14, 1.5, 1.1, 5.0)?;
    let plane = PlaneModes::new(METRE, 1.5, 1.1, 1e-7, 4.0)?;
    let error_of_waves = |waves: &dyn Modes, sources: &Sources, samples: &[Sample]| {
        let field = waves.field(&waves.of_sources(sources)?, samples)?;
        Ok(relative_error(&field, &sources.field(samples)?))
    };
    let families =
        [("spherical", &sphere as &dyn Modes), ("cylindrical", &cylinder), ("plane", &plane)];
    for (name, waves) in families {
        evidence.holds(&format!("currents give {name} waves"), 8, 1e-4, antenna(0.4), |sources| {
            error_of_waves(waves, &sources, &outside)
        });
    }

    let shell = gauss_sphere(1.0, 20)?;
    let error_of_currents = |amplitudes: &[Complex], sources: &Sources| {
        let currents = sphere.to_sources(amplitudes, &shell, Currents::Both)?;
        Ok(relative_error(&currents.field(&outside)?, &sources.field(&outside)?))
    };
    evidence.holds("spherical waves give currents", 4, 1e-6, antenna(0.4), |sources| {
        error_of_currents(&sphere.analyse(&sources.scan(&Points::sphere(2.0, 9.0)?)?)?, &sources)
    });
    evidence.holds("cylindrical waves give currents", 4, 1e-4, antenna(0.4), |sources| {
        error_of_currents(
            &cylinder.to_spherical(&cylinder.of_sources(&sources)?, &sphere)?,
            &sources,
        )
    });
    let case = ([phasor(), phasor()], -0.5..0.5);
    evidence.holds("plane waves give currents", 3, 3e-3, case, |(moment, tilt)| {
        error_through_plane_waves(&beam(moment, tilt)?)
    });
    evidence.check("a radial **M** excites TE waves alone", 1e-12, radial_share(Vec3::X)?);

    let within = error_of_waves(&sphere, &single(Vec3::X * 0.8, Vec3::Z)?, &even_samples(0.5, 30))?;
    evidence.fails_if("the field is inside the sources' sphere", 0.1, within);
    let condition = "both families in (2-64): the radial **E** of a tangential **M**";
    evidence.needs(condition, 0.1, radial_share(Vec3::Z)?);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
