//! **§3.2.3.1.** In the extension of a truncated scan, after Gerchberg and Papoulis, the distance
//! between one iterate and the next never grows, and the field beyond the scan is restored.
//!
//! *Conditions.* Each part of the step is a projection, or is relaxed by at most 2. To restore the
//! field, the support must hold the sources.
//!
//! *Why.* The measurements, the bandwidth and the support are convex constraints. So the step
//! (3-35) brings no two iterates farther apart, and two in a row are such a pair.

use huygens::convergence::{StopRule, relax};
use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.2.3.1, (3-35)",
    setting: "One component, on a plane",
    verdict: Verdict::Holds,
    examine,
};

const SIDE: usize = 12;
const DISTANCE: f64 = 4.0;

fn lattice(side: usize) -> Lattice {
    Lattice::centred([side; 2], 0.45, DISTANCE)
}

fn plane() -> Result<FourierPlane> {
    FourierPlane::new(METRE, lattice(SIDE), 0.0, 3.0)
}

/// The sources after some steps of the library's method, with a disc as their support.
fn extended(field: &[Complex], radius: f64, steps: usize) -> Result<Vec<Complex>> {
    Ok(plane()?.extend(field, &Surface::disc(radius), &StopRule::exactly(steps))?.coefficients)
}

/// The same with a relaxed step. The step is affine, so the method's own first one gives it:
/// f + that of the data's residual, if f is first limited in band and support.
fn relaxed(field: &[Complex], radius: f64, relaxation: f64, steps: usize) -> Result<Vec<Complex>> {
    let plane = plane()?;
    let inside: Vec<f64> =
        plane.grid().points().iter().map(|p| f64::from(p.norm() <= radius)).collect();
    let step = |sources: &[Complex]| {
        let radiated = plane.radiate(sources);
        let residual = moved(field, -1.0, &plane.crop(&radiated));
        let limited =
            plane.invert(&radiated).into_iter().zip(&inside).map(|(f, inside)| f * inside);
        (moved(&limited.collect::<Vec<_>>(), 1.0, &extended(&residual, radius, 2).unwrap()), 1.0)
    };
    Ok(relax(vec![Complex::ZERO; inside.len()], relaxation, &StopRule::exactly(steps), step)?
        .coefficients)
}

/// The error of a tilted beam's field on the enlarged plane, over that of leaving it zero there.
fn error_over_truncation(tilt: f64, radius: f64) -> Result<f64> {
    let (sources, plane) = (beam([Complex::ONE, Complex::ZERO], tilt)?, plane()?);
    let read =
        |places: Vec<Vec3>| sources.field(&Points::cartesian(places, &[Component::EX])?.samples());
    let scan = read(lattice(SIDE).points())?;
    let truth = read(plane.grid().points().iter().map(|p| *p + Vec3::Z * DISTANCE).collect())?;
    let restored = plane.radiate(&extended(&scan, radius, 60)?);
    Ok(distance(&restored, &truth) / distance(&plane.embed(&scan), &truth))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    // It holds for any data, even noise that no source on the support could radiate.
    let case = || (vec(phasor(), SIDE * SIDE), 0.8..3.0);
    evidence.holds("the ratio of a step to the one before", 16, 1.0, case(), |(field, radius)| {
        growth_of_steps(|steps| extended(&field, radius, steps))
    });
    evidence.holds(
        "relaxed by 1, the step is the method's",
        4,
        1e-10,
        case(),
        |(field, radius)| {
            Ok(relative_error(&relaxed(&field, radius, 1.0, 6)?, &extended(&field, radius, 6)?))
        },
    );
    let statement = "the ratio of a beam's error to that of the truncated scan";
    evidence.holds(statement, 6, 1.0, 1.0..2.0, |tilt| error_over_truncation(tilt, 2.8));

    let noise = chirp(SIDE * SIDE, 1.0);
    let overshoot = growth_of_steps(|steps| relaxed(&noise, 2.0, 2.5, steps))?;
    evidence.fails_if("the step is relaxed by 2.5: the ratio of steps", 1.2, overshoot);
    let cramped = error_over_truncation(1.5, 0.8)?;
    evidence.fails_if("the support is too small: the ratio of errors", 1.0, cramped);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
