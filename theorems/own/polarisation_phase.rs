//! **A limit on planes.** On two parallel planes, |Ex| and |Ey| fix each component, and not
//! the phase between them.
//!
//! *Conditions.* To fix the whole field a third reading is needed, such as one at 45°.
//! Corollary 3 speaks of closed surfaces, and §4.2 takes one polarisation at a time, so this does not
//! refute it.
//!
//! *Why.* Ex comes from My alone and Ey from Mx alone. Turning the phase of one changes no
//! magnitude on any plane, yet it changes Ez and the polarisation.

use huygens::uniqueness::{Identifiability, Obstacle, PhaseGroups, obstacle};

use crate::generic::generically_unique;
use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "Beside §3.3.1.8 and §4.2",
    setting: "Vector fields on two planes",
    verdict: Verdict::Holds,
    examine,
};

/// The currents with every Mx turned by an angle. They alternate with My.
fn turned(currents: &[Complex], angle: f64) -> Vec<Complex> {
    currents.chunks(2).flat_map(|pair| [pair[0] * Complex::cis(angle), pair[1]]).collect()
}

/// How far the change that `loosest` names is from a turn of Mx against My.
fn error_of_loosest(operator: &Dense, currents: &[Complex]) -> Result<f64> {
    let groups = PhaseGroups::magnitudes(operator.rows());
    let loosest = &Identifiability::loosest(operator, &groups, currents, 1)?[0];
    // Each polarisation turns in proportion to the other's power, which leaves the global phase.
    let power = |first| currents.iter().skip(first).step_by(2).map(Complex::norm_sqr).sum::<f64>();
    let turn = currents.chunks(2).flat_map(|pair| [pair[0] * power(1), -pair[1] * power(0)]);
    Ok(fitted_error(loosest, &turn.collect::<Vec<_>>()))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let basis = Currents::Magnetic.basis(&Surface::plane(1.8, 1.2).patches(0.6)?);
    let on_plane = |z| Points::plane([11, 11], 0.45, z, &CARTESIAN[..2]).map(|p| p.samples());
    let samples = [on_plane(1.0)?, on_plane(3.0)?].concat();
    let (operator, currents) = (dense(&basis, &samples)?, || vec(phasor(), basis.len()));

    let statement = "any phase between Mx and My gives the same magnitudes";
    evidence.holds(statement, 32, 1e-12, (currents(), -PI..PI), |(f, angle)| {
        Ok(modulus_error(&operator.apply(&turned(&f, angle)), &operator.apply(&f)))
    });
    evidence.always("nothing else is free", 16, currents(), |f| {
        Ok(Identifiability::at(&operator, &f)?.free_directions == 1)
    });
    evidence.holds("`loosest` finds that phase", 8, 1e-6, currents(), |f| {
        error_of_loosest(&operator, &f)
    });
    let is_told = obstacle(METRE, &samples) == Some(Obstacle::PolarisationPhase);
    evidence.confirm("`obstacle` tells it from the geometry alone", is_told);

    let diagonal = (Vec3::X + Vec3::Y).unit();
    let slanted =
        on_plane(1.0)?.into_iter().step_by(2).map(|s| Sample::new(s.place, s.kind, diagonal));
    let three: Vec<Sample> = samples.iter().copied().chain(slanted).collect();
    generically_unique(evidence, "with a reading at 45°", &dense(&basis, &three)?);
    evidence.confirm("and then there is no obstacle", obstacle(METRE, &three).is_none());

    let far = dense(&basis, &Points::far_field([0.0, 60.0], [15.0, 45.0])?.samples())?;
    let slant = vec![Complex::ONE; basis.len()];
    let apart = fitted_error(&far.apply(&turned(&slant, PI / 2.0)), &far.apply(&slant));
    evidence.check(
        "that phase matters: one over the distance of slant from circular",
        10.0,
        apart.recip(),
    );
    let tied = dense(&basis, &three)?;
    let change = modulus_error(&tied.apply(&turned(&slant, PI / 2.0)), &tied.apply(&slant));
    evidence.fails_if("there is a reading at 45°: the change of the magnitudes", 0.01, change);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
