//! **Theorem 3.** At a distance d, samples λd/2aχ apart determine the field of sources within a.
//!
//! *Conditions.* The samples lie on a sphere or circle about the sources. §4.2.1 applies the
//! theorem on a plane too, where it fails.
//!
//! *Why.* The sources radiate spherical waves up to the order kaχ, and distance changes only their
//! radial factors. So the same angles serve at any distance. A plane cuts those waves obliquely:
//! off the axis its field still varies as fast as the wave travels, and a filter of bandwidth kaχ/d
//! removes signal.

use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;
use huygens::modes::{Modes, SphericalModes};
use huygens::sampling::{Excess, ScanPlan, Survey, angular_spacing, interpolate_periodic};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.4.1, theorem 3; §4.2.1",
    setting: "Vector fields, on spheres and a plane",
    verdict: Verdict::Conditional,
    examine,
};

/// The error of Ex, Ey and Ez between samples of a sphere that are `step` radians apart.
///
/// With θ running through a whole turn, the field is periodic in both angles.
fn error_on_sphere(sources: &Sources, distance: f64, step: f64) -> Result<f64> {
    let count = (TAU / step).ceil() as usize;
    let angle = |index: usize| TAU * index as f64 / count as f64;
    let between = [[0.4, 0.7], [1.5, 1.62], [1.3, 4.9], [2.6, 3.3], [0.05, 2.0]];
    let (mut found, mut exact) = (Vec::new(), Vec::new());
    for axis in [Vec3::X, Vec3::Y, Vec3::Z] {
        let at = |[theta, phi]: [f64; 2]| {
            Sample::electric(Vec3::spherical_frame(theta, phi)[0] * distance, axis)
        };
        let grid = (0..count * count).map(|cell| at([angle(cell / count), angle(cell % count)]));
        let samples = sources.field(&grid.collect::<Vec<_>>())?;
        for [theta, phi] in between {
            let meridian = samples.chunks(count).map(|ring| interpolate_periodic(ring, phi));
            found.push(interpolate_periodic(&meridian.collect::<Vec<_>>(), theta));
        }
        exact.extend(sources.field(&between.map(at))?);
    }
    Ok(relative_error(&found, &exact))
}

/// The error of the far field that follows from the scan which `plan` chooses on a sphere.
fn error_of_plan(sources: &Sources, radius: f64, accuracy: f64) -> Result<f64> {
    let (antenna, range) = (Surface::sphere(radius), Surface::sphere(4.0 * radius));
    let plan = ScanPlan::new(METRE, &antenna, &range, accuracy, 1.0)?;
    let waves = SphericalModes::new(METRE, plan.counts[0] - 2)?;
    let amplitudes = waves.analyse(&sources.scan(&plan.points)?)?;
    let far = even_samples(f64::INFINITY, 100);
    Ok(relative_error(&waves.field(&amplitudes, &far)?, &sources.field(&far)?))
}

/// The share of the power that the filter of §4.2.1 takes from a scan of a source 0.15 m off axis.
fn loss_on_plane() -> Result<f64> {
    let (frequency, lattice) =
        (Frequency::from_hz(12.625e9), Lattice::centred([89, 89], 0.01, 1.0));
    let source = Sources::new(frequency, [Dipole::magnetic(Vec3::X * 0.15, Vec3::Y)])?;
    let field = source.field(&Points::cartesian(lattice.points(), &[Component::EX])?.samples())?;
    // aχ/d, for the enlarged radius of 11.1λ at 1 m.
    let bandwidth = 11.1 * frequency.wavelength() * 1.188;
    let plane = FourierPlane::new(frequency, lattice, 0.0, 2.0)?.bandwidth(bandwidth);
    let filtered = plane.radiate(&plane.invert(&plane.embed(&field)));
    Ok(1.0 - (norm(&filtered) / norm(&field)).powi(2))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = || (1.0..6.0f64).prop_flat_map(|radius| (Just(radius), antenna(radius), 3.0..100.0));
    let statement = "the angle of (2-88) is enough at any distance";
    evidence.holds(statement, 16, 1e-3, case(), |(radius, sources, radii)| {
        let step = Excess::optimal(METRE, radius, 1e-3).angular_spacing;
        error_on_sphere(&sources, radii * radius, step)
    });
    evidence.holds(
        "so is the angle that `plan` chooses",
        8,
        1e-3,
        case(),
        |(radius, sources, _)| error_of_plan(&sources, radius, 1e-3),
    );
    let statement = "an even ring splits its highest wave between both senses";
    evidence.holds(statement, 8, 1e-12, 0.0..TAU, |phi| {
        Ok((interpolate_periodic(&complex(&[1.0, -1.0, 1.0, -1.0]), phi) - (2.0 * phi).cos())
            .norm())
    });
    // The survey finds the extremes of the antenna among points a twelfth of its radius apart.
    let statement = "a scan's survey measures its step against λ/2a";
    evidence.holds(statement, 4, 0.02, case(), |(radius, sources, _)| {
        let scan = sources.scan(&Points::sphere(100.0 * radius, 10.0)?)?;
        let surveyed = Survey::of(&[scan], &Surface::sphere(radius)).unwrap().step_ratio;
        Ok((surveyed * angular_spacing(METRE, radius, 1.0) / 10f64.to_radians() - 1.0).abs())
    });

    let on_rim = single(Vec3::X * 5.0, Vec3::Z)?;
    let coarse = error_on_sphere(&on_rim, 50.0, 1.2 * angular_spacing(METRE, 5.0, 1.0))?;
    evidence.fails_if("the angle is 1.2 times λ/2a", 0.1, coarse);
    evidence.needs("a concentric surface: the power lost on a plane", 0.4, loss_on_plane()?);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
