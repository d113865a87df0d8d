//! **§2.3.6d.** Modes and surface currents describe the same fields, and each maps to the other, on
//! planes, cylinders and spheres.
//!
//! *Condition:* the field is observed outside the surface that holds the sources.

use huygens::modes::{CylindricalModes, Modes, PlaneModes, SphericalModes, gauss_sphere};

use crate::support::*;

pub const THESIS: &str = "§2.3.6, (2-55), (2-62), (2-63)";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let samples = Points::cartesian([Vec3::new(2.0, 0.5, 2.0), Vec3::new(-1.0, -2.0, 2.5)], &[Component::EX, Component::EY, Component::EZ])?.samples();
    let (sphere, cylinder) = (SphericalModes::new(METRE, 16)?, CylindricalModes::new(METRE, 14, 1.5, 1.1, 5.0)?);
    let plane = PlaneModes::new(METRE, 1.5, 1.1, 1e-7, 4.0)?;
    for modes in [&sphere as &dyn Modes, &cylinder, &plane] {
        evidence.holds("the modes of some currents give their field", 8, 1e-4, antenna(0.4), |sources| {
            Ok(relative_error(&modes.field(&modes.of_sources(&sources)?, &samples)?, &sources.field(&samples)?))
        });
    }

    // The way back: scan, modes, currents, field. The planar and cylindrical scans end 80 dB down.
    let shell = gauss_sphere(1.0, 20)?;
    evidence.holds("spherical modes give currents", 4, 1e-6, antenna(0.4), |sources| {
        let amplitudes = sphere.analyse(&sources.scan(&Points::sphere(2.0, 9.0)?)?)?;
        Ok(relative_error(&sphere.to_sources(&amplitudes, &shell, Currents::Both)?.field(&samples)?, &sources.field(&samples)?))
    });
    evidence.holds("cylindrical modes give currents", 4, 1e-4, antenna(0.4), |sources| {
        let amplitudes = cylinder.to_spherical(&cylinder.of_sources(&sources)?, &sphere)?;
        Ok(relative_error(&sphere.to_sources(&amplitudes, &shell, Currents::Both)?.field(&samples)?, &sources.field(&samples)?))
    });
    let (wide, aperture) = (PlaneModes::new(METRE, 0.5, f64::INFINITY, 0.5, 11.0)?, Surface::disc(5.0).at(Vec3::Z * 0.5).patches(0.4)?);
    evidence.holds("plane modes give currents", 3, 3e-3, ([phasor(), phasor()], -0.5..0.5), |(polarisation, tilt)| {
        let (sources, ahead) = (beam(polarisation, tilt)?, Points::plane([3, 3], 0.7, 4.0, &[Component::EX, Component::EZ])?.samples());
        let amplitudes = wide.analyse(&sources.scan(&Points::plane([25, 25], 0.45, 1.0, &[Component::EX, Component::EY])?)?)?;
        Ok(relative_error(&wide.to_sources(&amplitudes, &aperture, Currents::Magnetic)?.field(&ahead)?, &sources.field(&ahead)?))
    });

    let (source, inside) = (single(Vec3::X * 0.8, Vec3::Z)?, Points::sphere(0.5, 45.0)?.samples());
    evidence.fails_if("the field is inside the sources' sphere", 0.1, relative_error(&sphere.field(&sphere.of_sources(&source)?, &inside)?, &source.field(&inside)?));
    Ok(())
}
