//! **(3-31).** Electric and magnetic currents on a plane give the same forward far field when one
//! is η times the other, turned by a right angle.
//!
//! *Condition:* that is exact on the axis only. In the direction (θ, φ) the spectra must obey
//! M̃φ = η J̃ρ cos θ and M̃ρ = −η J̃φ / cos θ, which on the axis is **M** = η ẑ×**J**.

use huygens::radiation::IMPEDANCE;

use crate::support::*;

pub const THESIS: &str = "§3.2.2, (3-31)";

/// The difference of the far fields at (θ, φ), with M from the relation for the angle `assumed`.
fn error([jx, jy]: [Complex; 2], theta: f64, phi: f64, assumed: f64) -> f64 {
    let (j, [outward, _, around]) = (CVec3::new(jx, jy, Complex::ZERO), Vec3::spherical_frame(PI / 2.0, phi));
    let m = (around.phasor(j.dot(outward) * assumed.cos()) - outward.phasor(j.dot(around) / assumed.cos())) * IMPEDANCE;
    let far = |kind, moment| Dipole::new(Vec3::new(0.3, -0.7, 0.0), kind, moment).far_field(METRE, Vec3::spherical_frame(theta, phi)[0]).electric.to_array();
    relative_error(&far(Kind::Magnetic, m), &far(Kind::Electric, j))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.holds("the exact relation holds in every forward direction", 64, 1e-11, ([phasor(), phasor()], 0.0..1.5, -PI..PI), |(j, theta, phi)| Ok(error(j, theta, phi, theta)));
    evidence.holds("the stated one holds on the axis", 16, 1e-11, [phasor(), phasor()], |j| Ok(error(j, 0.0, 0.0, 0.0)));
    let j = [Complex::ONE, Complex::I];
    evidence.needs("the axis: at 60° the stated relation is far off", 0.3, error(j, PI / 3.0, 0.0, 0.0));
    evidence.fails_if("the direction is backward", 1.0, error(j, PI, 0.0, 0.0));
    Ok(())
}
