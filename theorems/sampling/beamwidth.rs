//! **(2-69) to (2-73).** Directions that determine the spherical waves at one distance do so at
//! every other. So the size D of an antenna bounds how fast its pattern varies, and its main beam
//! is at least 2λ/D wide between nulls.
//!
//! *Conditions.* The last needs feeds of one phase that do not rise towards the edge. Note 10 sets
//! superdirective antennas aside, but an interferometer is not one, and its lobes are λ/D wide.
//!
//! *Why.* Distance multiplies each column of (2-71) by a Hankel function, which has no real zero.
//! The pattern F(u), with u = sin θ, has the bandwidth πD/λ, so by Bernstein's inequality its slope
//! is at most πD/λ times its peak. That puts a null no nearer than λ/2D to the peak. A taper that
//! does not rise is a sum of uniform lines, none of which has a null before λ/D.

use huygens::modes::{Modes, SphericalModes};
use huygens::sampling::angular_spacing;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.4.1, (2-69) to (2-73)",
    setting: "Vector waves on spheres; patterns of lines",
    verdict: Verdict::Conditional,
    examine,
};

const PITCH: f64 = 0.5;
/// The pattern is sampled at this many values of sin θ from 0 to 1.
const STEPS: usize = 2000;

/// How many of the 48 waves up to order 4 some directions leave open at a distance.
fn open_waves(directions: usize, distance: f64) -> Result<usize> {
    let waves = SphericalModes::new(METRE, 4)?.normalised_at(distance);
    let operator = waves.operator(&even_samples(distance, directions))?;
    Ok(waves.count() - FieldSpace::new(operator.as_ref())?.rank(1e-6))
}

/// The far field of a line at even steps of sin θ, on one side of broadside.
fn pattern(feeds: &[Complex], side: f64) -> Result<Vec<Complex>> {
    let at = |i: usize| Sample::far(towards((side * i as f64 / STEPS as f64).asin()), Vec3::Y);
    let samples: Vec<Sample> = (0..=STEPS).map(at).collect();
    Ok(dense(&line_of_dipoles(feeds.len(), PITCH, Vec3::Y), &samples)?.apply(feeds))
}

/// The steepest slope of the pattern over Bernstein's bound.
fn slope_over_bound(feeds: &[Complex]) -> Result<f64> {
    let sides = [pattern(feeds, 1.0)?, pattern(feeds, -1.0)?];
    let steps = sides.iter().flat_map(|side| side.windows(2));
    let slope = worst(steps.map(|pair| (pair[1] - pair[0]).norm() * STEPS as f64));
    let length = PITCH * (feeds.len() - 1) as f64;
    Ok(slope / (PI * length * worst(magnitudes(&sides.concat()))))
}

/// 2λ/D over the width between the first nulls, for a line with this taper from the centre out.
fn narrowness(taper: &[f64]) -> Result<f64> {
    let feeds: Vec<Complex> = taper.iter().rev().chain(taper).map(Complex::from).collect();
    let field = pattern(&feeds, 1.0)?;
    let first_null = field.iter().position(|value| (value / field[0]).re < 0.0).unwrap_or(STEPS);
    let radius = PITCH * taper.len() as f64;
    Ok(angular_spacing(METRE, radius, 1.0) * STEPS as f64 / first_null as f64)
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.always("40 directions fix 48 waves from 0.3λ to 10,000λ", 16, -0.5..4.0, |digits| {
        Ok(open_waves(40, 10f64.powf(digits))? == 0)
    });
    let statement = "the ratio of the slope to Bernstein's bound is at most 1";
    evidence.holds(statement, 32, 1.0, vec(phasor(), 3..20), |feeds| slope_over_bound(&feeds));
    let statement = "under a falling taper, the ratio of 2λ/D to the beamwidth is at most 1";
    evidence.holds(statement, 32, 1.0, vec(0.0..1.0f64, 3..12), |mut taper| {
        taper.sort_by(|a, b| b.total_cmp(a));
        narrowness(&taper)
    });
    // The null is found to one step in 200.
    evidence.check("a uniform line reaches 2λ/D", 1e-2, (narrowness(&[1.0; 10])? - 1.0).abs());

    evidence.fails_if(
        "there are 20 directions: the waves left open",
        1.0,
        open_waves(20, 3.0)? as f64,
    );
    let ends_only = [[0.0; 9].as_slice(), &[1.0]].concat();
    evidence.needs(
        "a falling taper: that ratio for an interferometer",
        1.5,
        narrowness(&ends_only)?,
    );
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
