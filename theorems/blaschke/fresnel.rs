//! **Theorem 3 of §3.3.1.8.** Many sources of one support share a near-field modulus.
//!
//! *Condition:* the Fresnel approximation. There the field is the transform of f(x) e^{−jkx²/2d}, whose
//! flips keep the support. Closer in they no longer share the modulus. The thesis's own twins, flips
//! of the field's spectrum, share it at any distance, but their sources leave the support.

use huygens::blaschke::Zeros;
use huygens::geometry::Lattice;
use huygens::inverse::with_phase::FourierPlane;

use crate::support::*;

pub const THESIS: &str = "§3.3.1.8, theorem 3";

/// The worst error in modulus among the twins, by the exact field on an arc that spans one period.
fn error(feeds: &[Complex], pitch: f64, distance: f64) -> Result<f64> {
    let x = |n: usize| pitch * (n as f64 - (feeds.len() - 1) as f64 / 2.0);
    let basis: Vec<Dipole> = (0..feeds.len()).map(|n| Dipole::electric(Vec3::X * x(n), Vec3::Y)).collect();
    let arc = (-20..=20).map(|i| Sample::electric(Vec3::spherical_frame((f64::from(i) / (40.0 * pitch)).asin(), 0.0)[0] * distance, Vec3::Y));
    let operator = dense(&basis, &arc.collect::<Vec<_>>())?;
    let chirped = |f: &[Complex], sign: f64| f.iter().enumerate().map(|(n, f)| f * Complex::cis(sign * PI * x(n).powi(2) / distance)).collect::<Vec<_>>();
    let twins = Zeros::of(&chirped(feeds, -1.0))?.ambiguity_class();
    Ok(worst(twins.map(|twin| modulus_error(&operator.apply(&chirped(&twin, 1.0)), &operator.apply(feeds)))))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    // 100λ at 4,000λ is a fifth of the far-field distance. The terms beyond Fresnel's are under 2e-3.
    evidence.holds("in the Fresnel zone every flip keeps the modulus", 24, 2e-3, vec(phasor(), 6), |feeds| error(&feeds, 20.0, 4000.0));
    evidence.needs("the Fresnel zone", 0.1, error(&(0..6).map(|n| Complex::cis(f64::from(n * n))).collect::<Vec<_>>(), 0.6, 2.0)?);

    // Flipping every zero of the spectrum conjugates the field.
    let lattice = Lattice::centred([61, 61], 0.45, 8.0);
    let field = beam([Complex::ONE, Complex::ZERO], 0.0)?.scan(&Points::cartesian(lattice.points(), &[Component::EX])?)?;
    let plane = FourierPlane::new(METRE, lattice, 0.0, 1.5)?;
    let leak = |field: Vec<Complex>| {
        let sources = plane.invert(&plane.embed(&field));
        let outside: Vec<Complex> = sources.iter().zip(plane.grid().points()).filter(|(_, place)| place.norm() > 3.2).map(|(source, _)| *source).collect();
        norm(&outside) / norm(&sources)
    };
    evidence.check("the true sources keep to the support", 0.01, leak(field.filled_values()));
    evidence.needs("another construction: the thesis's twin leaves the support", 0.3, leak(field.conjugated().filled_values()));
    Ok(())
}
