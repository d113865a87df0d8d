//! **Conjecture of §6.2.** Magnitudes read by two different probes on one surface fix the field.
//!
//! *Conditions:* the sources are generic, and the surface is near. Far away both probes see the same
//! plane wave, and the conjugate twin comes back. Probes that are symmetric about their axis also
//! leave the two turnstiles alike.

use huygens::Probe;

use crate::support::*;

pub const THESIS: &str = "§6.2";

/// What an ideal probe and a two-element end-fire one read of each dipole, on a sphere.
fn readings(basis: &[Dipole], radius: f64) -> Result<Dense> {
    let pair = [Dipole::electric(Vec3::ZERO, Vec3::X), Dipole::electric(Vec3::Z * -0.4, Vec3::X).scaled(Complex::cis(1.0))];
    let (probes, samples) = ([Probe::ideal(), Probe::from_dipoles(METRE, &pair)?], Points::sphere(radius, 20.0)?.samples());
    Dense::from_fn(2 * samples.len(), basis.len(), |row, column| probes[row % 2].read(METRE, &samples[row / 2], &basis[column]))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let places = [Vec3::new(0.3, 0.0, 0.1), Vec3::new(-0.2, 0.25, 0.0), Vec3::new(0.0, -0.2, -0.3)];
    let basis: Vec<Dipole> = places.iter().flat_map(|&place| [Vec3::X, Vec3::Z].map(|axis| Dipole::electric(place, axis))).collect();
    generically_unique(evidence, &readings(&basis, 0.8)?);

    // Each pair below has the same readings, to the order of the antenna's size over the distance.
    let feeds: Vec<Complex> = (0..6).map(|n| Complex::cis(f64::from(n * n))).collect();
    let mirrored: Vec<Dipole> = basis.iter().map(|dipole| Dipole::new(-dipole.position, dipole.kind, dipole.moment)).collect();
    let (field, twin) = (readings(&basis, 1e6)?.apply(&feeds), readings(&mirrored, 1e6)?.apply(&feeds.iter().map(|f| f.conj()).collect::<Vec<_>>()));
    evidence.check("far away the twin reads the same", 1e-5, modulus_error(&twin, &field));
    evidence.needs("a near surface", 0.1, fitted_error(&twin, &field));
    let [left, right] = [readings(turnstile(1.0)?.dipoles(), 0.8)?.column(0), readings(turnstile(-1.0)?.dipoles(), 0.8)?.column(0)];
    evidence.check("the turnstiles read the same", 1e-9, modulus_error(&left, &right));
    evidence.needs("generic sources", 0.1, fitted_error(&left, &right));
    Ok(())
}
