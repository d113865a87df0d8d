//! **Theorem 1.** A radiated field is determined by its samples λ/2 apart.
//!
//! *Conditions:* the step is at most λ/2, and the line is clear of the evanescent field. What is
//! left of that at a distance d is of order 1/kd; a step of λ/2χ removes it exponentially.

use huygens::sampling::{interpolate, spacing};

use crate::support::*;

pub const THESIS: &str = "§2.4.1, theorem 1";

/// The error between the samples, on a line at `distance`.
fn error(sources: &Sources, distance: f64, step: f64, oversampling: f64) -> Result<f64> {
    const HALF: i32 = 3000;
    let at = |steps: f64| Sample::electric(Vec3::new(steps * step, 0.0, distance), Vec3::Y);
    let samples = sources.field(&(-HALF..=HALF).map(|i| at(f64::from(i))).collect::<Vec<_>>())?;
    let between: Vec<f64> = (-20..20).map(|i| (f64::from(i) * distance / 4.0).round() + 0.5).collect();
    let found: Vec<Complex> = between.iter().map(|steps| interpolate(&samples, steps + f64::from(HALF), oversampling)).collect();
    Ok(relative_error(&found, &sources.field(&between.into_iter().map(at).collect::<Vec<_>>())?))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let (half, limit) = (spacing(METRE, 1.0), 4.0 / (TAU * 20.0));
    evidence.holds("λ/2 is enough from 20λ", 16, limit, (antenna(1.0), 20.0..40.0), |(sources, d)| error(&sources, d, half, 1.0));
    evidence.holds("λ/2.6 is exact from 6λ", 16, 1e-8, (antenna(1.0), 6.0..12.0), |(sources, d)| error(&sources, d, spacing(METRE, 1.3), 1.05));
    let dipole = single(Vec3::ZERO, Vec3::Y)?;
    evidence.fails_if("the step is 1.3 times as long", limit, error(&dipole, 20.0, 1.3 * half, 1.0)?);
    evidence.fails_if("the line is in the reactive field", limit, error(&dipole, 0.15, half, 1.0)?);
    Ok(())
}
