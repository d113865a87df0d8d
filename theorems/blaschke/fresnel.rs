//! **Theorem 3 of §3.3.1.8.** Many sources of one support share a near-field modulus.
//!
//! *Conditions.* The Fresnel zone, which the section's title states.
//!
//! *Why.* In the Fresnel zone the field is the transform of f(x) e^{−jkx²/2d}. Flips of that
//! product's zeros keep the modulus and the support. Closer in, the field is no transform of it.
//!
//! *The proof has a flaw.* The thesis's own rivals, flips of the field's spectrum, share the modulus at any distance, but
//! their sources spread beyond the support.

use huygens::blaschke::Zeros;
use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.8, theorem 3",
    setting: "Exact fields of a line and of a plane",
    verdict: Verdict::Holds,
    examine,
};

/// The worst change of modulus among the flips, by the exact field on an arc that spans one period.
fn change_of_modulus(feeds: &[Complex], pitch: f64, distance: f64) -> Result<f64> {
    let line = line_of_dipoles(feeds.len(), pitch, Vec3::Y);
    let on_arc = |i: i32| towards((f64::from(i) / (40.0 * pitch)).asin()) * distance;
    let arc: Vec<Sample> = (-20..=20).map(|i| Sample::electric(on_arc(i), Vec3::Y)).collect();
    let operator = dense(&line, &arc)?;
    let curved = |feeds: &[Complex], sign: f64| -> Vec<Complex> {
        let phase =
            |dipole: &Dipole| Complex::cis(sign * PI * dipole.position.x.powi(2) / distance);
        feeds.iter().zip(&line).map(|(feed, dipole)| feed * phase(dipole)).collect()
    };
    let own = operator.apply(feeds);
    let flips = Zeros::of(&curved(feeds, -1.0))?.ambiguity_class();
    Ok(worst(flips.map(|flip| modulus_error(&operator.apply(&curved(&flip, 1.0)), &own))))
}

/// The share of the sources behind a planar field that lies beyond the beam's support.
fn share_outside(plane: &FourierPlane, field: &[Complex]) -> f64 {
    let sources = plane.invert(&plane.embed(field));
    let placed = sources.iter().zip(plane.grid().points());
    let outside = placed.filter(|(_, place)| place.norm() > 3.2).map(|(source, _)| *source);
    norm(&outside.collect::<Vec<_>>()) / norm(&sources)
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    // 100λ at 4,000λ is a fifth of the far-field distance. The terms beyond Fresnel's are under
    // 2e-3.
    let statement = "in the Fresnel zone every flip keeps the modulus";
    evidence.holds(statement, 24, 2e-3, vec(phasor(), 6), |feeds| {
        change_of_modulus(&feeds, 20.0, 4000.0)
    });
    let close = change_of_modulus(&chirp(6, 1.0), 0.6, 2.0)?;
    evidence.fails_if("the arc is at 2λ, short of the Fresnel zone", 0.1, close);

    let lattice = Lattice::centred([61, 61], 0.45, 8.0);
    let samples = Points::cartesian(lattice.points(), &[Component::EX])?.samples();
    let field = beam([Complex::ONE, Complex::ZERO], 0.0)?.field(&samples)?;
    let plane = FourierPlane::new(METRE, lattice, 0.0, 1.5)?;
    evidence.check("a beam's sources keep to their support", 0.01, share_outside(&plane, &field));
    // Flipping every zero of the spectrum conjugates the field.
    let spread = share_outside(&plane, &conjugate(&field));
    evidence.fails_if(
        "the rival is built as in the proof: its share outside the support",
        0.3,
        spread,
    );
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
