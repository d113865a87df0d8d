//! **(2-84) to (2-88).** Dropping the waves beyond χk, with χ² = 1 + (ln ε / kd)², leaves an error
//! below ε at the distance d. One margin δ about the sources makes the count (2-87) least.
//!
//! *Conditions.* The distance is beyond the reactive zone, which §2.4.3 sets aside.
//!
//! *Why.* A wave at χk decays as exp(−kd √(χ² − 1)). That bounds the error where the spectrum is
//! about flat. A dipole's grows with the wavenumber, so close in, where χ is large, the error is
//! nearer χ³ε. A wider margin lowers χ but enlarges the sphere, and the count is least at
//! δ³ = a (ln ε / 2π)².

use huygens::modes::{Modes, PlaneModes};
use huygens::sampling::{Excess, excess_bandwidth, truncation_error};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.4.3, (2-84) to (2-88)",
    setting: "Vector fields of dipoles, on a plane",
    verdict: Verdict::Holds,
    examine,
};

/// The error at `distance` from a dipole when only the waves within χk are kept.
fn error(moment: CVec3, distance: f64, chi: f64) -> Result<f64> {
    let source = Sources::new(METRE, [Dipole::new(Vec3::ZERO, Kind::Electric, moment)])?;
    let decay = truncation_error(METRE, distance, chi).min(0.999);
    let waves = PlaneModes::new(METRE, distance, distance, decay, 2.0 * distance)?;
    let samples = Points::plane([9, 1], distance / 4.0, distance, &CARTESIAN)?.samples();
    let kept = waves.field(&waves.of_sources(&source)?, &samples)?;
    Ok(relative_error(&kept, &source.field(&samples)?))
}

/// The same error over ε, with χ from (2-84).
fn error_over_bound(moment: CVec3, distance: f64, bound: f64) -> Result<f64> {
    Ok(error(moment, distance, excess_bandwidth(METRE, distance, bound))? / bound)
}

/// The margin and the count at the minimum of (2-87), by a search that knows no closed form.
fn least_count(radius: f64, bound: f64) -> [f64; 2] {
    let count = |margin: f64| {
        16.0 * PI * (radius + margin).powi(2) * (1.0 + (bound.ln() / (TAU * margin)).powi(2))
    };
    let (mut low, mut high) = (1e-3, 100.0);
    for _ in 0..100 {
        let third = (high - low) / 3.0;
        if count(low + third) < count(high - third) { high -= third } else { low += third }
    }
    [low, count(low)]
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = ([phasor(), phasor(), phasor()], 2.0..6.0, 2.0..5.0);
    let statement = "from 2λ on, the ratio of the error to ε is at most 1";
    evidence.holds(statement, 24, 1.0, case, |(moment, distance, digits)| {
        error_over_bound(moment.into(), distance, 0.1f64.powf(digits))
    });
    // A search finds a minimum to the square root of the precision.
    let statement = "the closed form is the minimum of (2-87), and (2-88) its great circle";
    evidence.holds(statement, 64, 1e-6, (0.5..50.0, 1.0..6.0), |(radius, digits)| {
        let best = Excess::optimal(METRE, radius, 0.1f64.powf(digits));
        let [margin, count] = least_count(radius, 0.1f64.powf(digits));
        let on_circle = (PI * count).sqrt();
        let ratios =
            [best.margin / margin, best.dimension / count, best.curve_dimension / on_circle];
        Ok(worst(ratios.map(|ratio| (ratio - 1.0).abs())))
    });

    let along_x = Vec3::X.phasor(1.0);
    evidence.fails_if("no excess is kept", 1e-3, error(along_x, 2.0, 1.0)?);
    let for_ten_times = error(along_x, 2.0, excess_bandwidth(METRE, 2.0, 1e-2))?;
    evidence.fails_if("χ is that of 10ε, so the bound is tight", 1e-3, for_ten_times);
    let reactive = error_over_bound(along_x, 0.1, 1e-3)?;
    evidence.fails_if("the distance is λ/10: the ratio to ε", 5.0, reactive);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
