//! **(2-84) to (2-88).** Dropping the waves beyond χk, with χ from (2-84), leaves an error below ε
//! at the distance d; and δ of (2-87) gives the fewest samples.
//!
//! *Condition:* χ is near 1, as it is from two wavelengths on. The thesis takes the evanescent
//! spectrum as flat. A dipole's grows with the wavenumber, so close in the error is about χ³ε.

use huygens::modes::{Modes, PlaneModes};
use huygens::sampling::{Excess, excess_bandwidth, truncation_error};

use crate::support::*;

pub const THESIS: &str = "§2.4.3, (2-84) to (2-88)";

/// The error on a line at `distance` when only the waves within χk are kept.
fn error(moment: CVec3, distance: f64, chi: f64) -> Result<f64> {
    let source = Sources::new(METRE, [Dipole::new(Vec3::ZERO, Kind::Electric, moment)])?;
    let modes = PlaneModes::new(METRE, distance, distance, truncation_error(METRE, distance, chi).min(0.999), 2.0 * distance)?;
    let samples = Points::plane([9, 1], distance / 4.0, distance, &[Component::EX, Component::EY, Component::EZ])?.samples();
    Ok(relative_error(&modes.field(&modes.of_sources(&source)?, &samples)?, &source.field(&samples)?))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.holds("the error is below ε", 24, 1.0, ([phasor(), phasor(), phasor()], 2.0..6.0, 2.0..5.0), |(moment, distance, digits)| {
        let bound = 0.1f64.powf(digits);
        Ok(error(moment.into(), distance, excess_bandwidth(METRE, distance, bound))? / bound)
    });
    evidence.holds("no other δ needs fewer samples", 64, 1.0, (0.5..50.0, 1.0..6.0, prop_oneof![0.3..0.9, 1.1..3.0]), |(radius, digits, factor)| {
        let best = Excess::optimal(METRE, radius, 0.1f64.powf(digits));
        Ok((best.dimension / Excess::at(METRE, radius, best.margin * factor, 0.1f64.powf(digits)).dimension).floor())
    });
    let along_x = Vec3::X.phasor(1.0);
    evidence.fails_if("no excess is kept", 1e-3, error(along_x, 2.0, 1.0)?);
    evidence.needs("distance: at λ/5 the error is several ε", 5e-3, error(along_x, 0.2, excess_bandwidth(METRE, 0.2, 1e-3))?);
    Ok(())
}
