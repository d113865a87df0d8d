//! **Corollary 3 on parallel planes.** |Ex| and |Ey| on two planes fix the field.
//!
//! *Refuted for every source.* Ex comes from My alone and Ey from Mx alone, so turning the phase of
//! one changes no magnitude on any plane, yet changes Ez and the polarisation.
//!
//! *Repaired:* a third reading at 45° ties them.

use huygens::uniqueness::{Identifiability, Obstacle, obstacle};

use crate::support::*;

pub const THESIS: &str = "§3.3.1.8, corollary 3";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let basis = Currents::Magnetic.basis(&Surface::plane(1.8, 1.2).patches(0.6)?);
    let on_plane = |z| Ok(Points::plane([11, 11], 0.45, z, &[Component::EX, Component::EY])?.samples());
    let samples = [on_plane(1.0)?, on_plane(3.0)?].concat();
    let operator = dense(&basis, &samples)?;
    let turned = |f: &[Complex], angle: f64| f.iter().zip([Complex::cis(angle), Complex::ONE].iter().cycle()).map(|(f, turn)| f * turn).collect::<Vec<_>>();

    evidence.holds("any phase between Mx and My gives the same magnitudes", 32, 1e-12, (vec(phasor(), basis.len()), -PI..PI), |(f, angle)| {
        let free = Identifiability::at(&operator, &f)?.free_directions;
        Ok(if free == 1 { modulus_error(&operator.apply(&turned(&f, angle)), &operator.apply(&f)) } else { 1.0 })
    });
    evidence.check("the geometry alone tells", 0.5, f64::from(obstacle(METRE, &samples) != Some(Obstacle::PolarisationPhase)));
    let f = vec![Complex::ONE; basis.len()];
    let far = dense(&basis, &Points::far_field([0.0, 60.0], [15.0, 45.0])?.samples())?;
    evidence.refuted_by(
        "slant and circular polarisation",
        modulus_error(&operator.apply(&turned(&f, PI / 2.0)), &operator.apply(&f)),
        fitted_error(&far.apply(&turned(&f, PI / 2.0)), &far.apply(&f)),
    );

    let slant = on_plane(1.0)?.into_iter().step_by(2).map(|sample: Sample| Sample::electric(sample.place.vector(), (Vec3::X + Vec3::Y).unit()));
    generically_unique(evidence, &dense(&basis, &samples.into_iter().chain(slant).collect::<Vec<_>>())?);
    Ok(())
}
