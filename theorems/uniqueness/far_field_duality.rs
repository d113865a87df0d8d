//! **(3-31).** Electric and magnetic currents on a plane give the same forward far field when
//! **M** = η ẑ×**J**.
//!
//! *Conditions.* That is exact on the axis only. In the direction (θ, φ) the spectra must obey
//! M̃φ = η J̃ρ cos θ and M̃ρ = −η J̃φ / cos θ.
//!
//! *Why.* The far field is that of the currents' part across the direction. Seen obliquely, the
//! radial part of each current is shortened by cos θ and the azimuthal part is not, and the turn
//! by a right angle exchanges the two.

use huygens::radiation::IMPEDANCE;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.2.2, (3-31)",
    setting: "Vector far fields of a plane",
    verdict: Verdict::Conditional,
    examine,
};

/// The difference of the far fields at (θ, φ), with **M** from the relation for the angle
/// `assumed`.
fn error([jx, jy]: [Complex; 2], theta: f64, phi: f64, assumed: f64) -> f64 {
    let electric = CVec3::new(jx, jy, Complex::ZERO);
    let [outward, _, around] = Vec3::spherical_frame(PI / 2.0, phi);
    let azimuthal = around.phasor(electric.dot(outward) * assumed.cos());
    let radial = outward.phasor(-electric.dot(around) / assumed.cos());
    let magnetic = (azimuthal + radial) * IMPEDANCE;

    let [direction, ..] = Vec3::spherical_frame(theta, phi);
    let far = |kind, moment| {
        let dipole = Dipole::new(Vec3::new(0.3, -0.7, 0.0), kind, moment);
        dipole.far_field(METRE, direction).electric.to_array()
    };
    relative_error(&far(Kind::Magnetic, magnetic), &far(Kind::Electric, electric))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let current = || [phasor(), phasor()];
    let statement = "the exact relation holds in every forward direction";
    evidence.holds(
        statement,
        64,
        1e-11,
        (current(), 0.0..1.5, -PI..PI),
        |(current, theta, phi)| Ok(error(current, theta, phi, theta)),
    );
    evidence.holds("the stated one holds on the axis", 16, 1e-11, current(), |current| {
        Ok(error(current, 0.0, 0.0, 0.0))
    });

    let circular = [Complex::ONE, Complex::I];
    evidence.fails_if("the direction is backward", 1.0, error(circular, PI, 0.0, 0.0));
    evidence.needs(
        "the axis: the stated relation at 60°",
        0.3,
        error(circular, PI / 3.0, 0.0, 0.0),
    );
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
