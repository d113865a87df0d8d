//! **Theorem 1.** A radiated field is determined by its samples λ/2 apart.
//!
//! *Conditions.* The step is at most λ/2, and the samples are clear of the reactive field.
//!
//! *Why.* On a plane the field is a sum of plane waves, and those with a wavenumber above k along
//! the plane die out with distance. What is left is band-limited, so the sampling series (2-81)
//! restores each component. At a distance d the waves just past k still hold a share of order 1/kd.
//! A step of λ/2χ takes those in too, and the error then falls exponentially.

use huygens::sampling::{ScanPlan, interpolate, spacing, truncation_error};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.4.1, theorem 1",
    setting: "Vector fields, on lines and planes",
    verdict: Verdict::Holds,
    examine,
};

/// A plane has this many steps on each side of its centre.
const ROOM: usize = 30;

/// The error of Ex, Ey and Ez halfway between the samples of a long line at `distance`.
fn error_on_line(sources: &Sources, distance: f64, step: f64) -> Result<f64> {
    const HALF: i32 = 3000;
    let halfway = (-20..20).map(|i| (f64::from(i) * distance / 4.0).round() + 0.5);
    let (mut found, mut exact) = (Vec::new(), Vec::new());
    for axis in [Vec3::X, Vec3::Y, Vec3::Z] {
        let at = |steps: f64| Sample::electric(Vec3::new(steps * step, 0.0, distance), axis);
        let samples = sources.field(&(-HALF..=HALF).map(f64::from).map(at).collect::<Vec<_>>())?;
        found.extend(halfway.clone().map(|x| interpolate(&samples, x + f64::from(HALF), 1.0)));
        exact.extend(sources.field(&halfway.clone().map(at).collect::<Vec<_>>())?);
    }
    Ok(relative_error(&found, &exact))
}

/// The same near the centre of a plane: the series is summed along each row, and then across them.
fn error_on_plane(sources: &Sources, distance: f64, step: f64, oversampling: f64) -> Result<f64> {
    let between = [[0.5, 0.5], [-0.3, 0.6], [0.4, -0.8]];
    let (mut found, mut exact) = (Vec::new(), Vec::new());
    for component in CARTESIAN {
        let grid = Points::plane([2 * ROOM + 1; 2], step, distance, &[component])?;
        let samples = sources.field(&grid.samples())?;
        let series = |line: &[Complex], steps| interpolate(line, steps + ROOM as f64, oversampling);
        for [x, y] in between {
            let column: Vec<Complex> =
                samples.chunks(2 * ROOM + 1).map(|row| series(row, x)).collect();
            found.push(series(&column, y));
        }
        let places = between.map(|[x, y]| Vec3::new(x * step, y * step, distance));
        exact.extend(sources.field(&Points::cartesian(places, &[component])?.samples())?);
    }
    Ok(relative_error(&found, &exact))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let (half, evanescent_share) = (spacing(METRE, 1.0), 4.0 / (TAU * 20.0));
    let case = (antenna(1.0), 20.0..40.0);
    evidence.holds(
        "λ/2 is enough on a line 20λ away",
        8,
        evanescent_share,
        case,
        |(sources, d)| error_on_line(&sources, d, half),
    );
    // The beam's own edge, where its taper is cut, is 60 dB down.
    let case = ([phasor(), phasor()], -0.5..0.5);
    evidence.holds("λ/2 is enough on a plane across a beam", 4, 1e-3, case, |(moment, tilt)| {
        error_on_plane(&beam(moment, tilt)?, 3.0, half, 1.0)
    });

    // Samples λ/4 apart carry the band 1.2k. The rest pays for a Gaussian window on the series.
    let oversampling = 2.0 / 1.2;
    let window_error = (-PI * (1.0 - 1.0 / oversampling) * (ROOM - 1) as f64 / 2.0).exp();
    let limit = window_error + truncation_error(METRE, 5.0, 1.2);
    let case = (antenna(1.0), 6.0..12.0);
    evidence.holds("λ/4 is exact on a small plane 6λ away", 16, limit, case, |(sources, d)| {
        error_on_plane(&sources, d, spacing(METRE, 2.0), oversampling)
    });

    // The window's width balances its own tail against what it spills past the band.
    let statement = "that window keeps its bound on every plane wave of the band";
    evidence.holds(
        statement,
        64,
        window_error,
        (-1.0..1.0, -1.0..1.0),
        |(share, place): (f64, f64)| {
            let wave = |steps: f64| Complex::cis(share * PI / oversampling * (steps - ROOM as f64));
            let samples: Vec<Complex> = (0..=2 * ROOM).map(|steps| wave(steps as f64)).collect();
            let place = ROOM as f64 + place;
            Ok((interpolate(&samples, place, oversampling) - wave(place)).norm())
        },
    );

    let case = (antenna(1.0), 2.0..4.0);
    evidence.holds(
        "the step that `plan` chooses keeps its accuracy",
        8,
        1e-2,
        case,
        |(sources, d)| {
            let scan = Surface::plane(40.0, 40.0).at(Vec3::Z * d);
            let plan = ScanPlan::new(METRE, &Surface::sphere(1.0), &scan, 1e-2, 1.0)?;
            error_on_line(&sources, d, plan.steps[0])
        },
    );

    let dipole = single(Vec3::ZERO, Vec3::Y)?;
    let coarse = error_on_line(&dipole, 20.0, 1.3 * half)?;
    evidence.fails_if("the step is 1.3 times as long", evanescent_share, coarse);
    let close = error_on_line(&dipole, 0.15, half)?;
    evidence.fails_if("the line is in the reactive field", evanescent_share, close);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
