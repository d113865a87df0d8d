//! **§6.2.** Magnitudes read on one surface by two probes that differ enough fix the field.
//!
//! *Counterexample.* The two hands of the turnstiles that refute corollary 3. Probes that are symmetric about
//! their axis read them alike, however much the probes differ.
//!
//! *What holds.* The claim, for generic sources. Near the antenna two probes weigh its waves differently, as
//! two surfaces do. Far away both see one plane wave, so they no longer differ and the conjugate twin comes back.

use huygens::Probe;
use huygens::blaschke::twin;

use crate::generic::generically_unique;
use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§6.2",
    setting: "Vector fields on one sphere",
    verdict: Verdict::Refuted,
    examine,
};

/// What an ideal probe and a two-element end-fire one read of each dipole, on a sphere.
fn readings(basis: &[Dipole], radius: f64) -> Result<Dense> {
    let behind = Dipole::electric(Vec3::Z * -0.4, Vec3::X).scaled(Complex::cis(1.0));
    let end_fire = Probe::from_dipoles(METRE, &[Dipole::electric(Vec3::ZERO, Vec3::X), behind])?;
    let (probes, samples) = ([Probe::ideal(), end_fire], Points::sphere(radius, 20.0)?.samples());
    Dense::from_fn(2 * samples.len(), basis.len(), |row, column| {
        probes[row % 2].read(METRE, &samples[row / 2], &basis[column])
    })
}

fn read(sources: &Sources, radius: f64) -> Result<Vec<Complex>> {
    let all = vec![Complex::ONE; sources.dipoles().len()];
    Ok(readings(sources.dipoles(), radius)?.apply(&all))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let places = [Vec3::new(0.3, 0.0, 0.1), Vec3::new(-0.2, 0.25, 0.0), Vec3::new(0.0, -0.2, -0.3)];
    let pair = |place: Vec3| [Vec3::X, Vec3::Z].map(|axis| Dipole::electric(place, axis));
    let basis = places.map(pair).concat();
    generically_unique(evidence, "six dipoles at 0.8λ", &readings(&basis, 0.8)?);

    // The readings agree to the order of the antenna's size over the distance.
    let fed = basis.iter().zip(chirp(6, 1.0)).map(|(dipole, feed)| dipole.scaled(feed));
    let antenna = Sources::new(METRE, fed)?;
    let (own, other) = (read(&antenna, 1e6)?, read(&twin(&antenna, Vec3::ZERO)?, 1e6)?);
    evidence.check("far away the twin reads the same", 1e-5, modulus_error(&other, &own));
    evidence.fails_if("the surface is far: the twin's distance", 0.1, fitted_error(&other, &own));

    let (left, right) = (read(&turnstiles(1.0)?, 0.8)?, read(&turnstiles(-1.0)?, 0.8)?);
    let [first, second] =
        [0, 1].map(|probe| Vec::from_iter(left.iter().copied().skip(probe).step_by(2)));
    evidence.confirm(
        "the probes' moduli of the turnstiles differ in shape by over a hundredth",
        difference_in_shape(&first, &second) > 0.01,
    );
    evidence.refuted_by("the two hands", modulus_error(&left, &right), fitted_error(&left, &right));
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
