//! **§3.3.1.4, against Isernia.** It is true that the conjugate of an outgoing wave is not one.
//! That does not make one modulus enough: the rival has the conjugate field on the surface only,
//! and it is a valid field.
//!
//! *Conditions.* The modulus is known on one sphere.
//!
//! *Why.* Conjugating a spherical harmonic turns m into −m, so the conjugate tangential field on a
//! sphere is a sum of the same orders. Outgoing waves can match it there. They cannot on a second
//! sphere too, as the conjugate radial factors travel inward.

use huygens::blaschke::twin;
use huygens::modes::{Modes, SphericalModes};
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.4",
    setting: "Vector fields, on spheres and far away",
    verdict: Verdict::Holds,
    examine,
};

/// The conjugate of the field that some outgoing waves put on spheres, less its best fit by them.
fn misfit_of_conjugate(amplitudes: &[Complex], radii: &[f64]) -> Result<f64> {
    let samples: Vec<Sample> = radii.iter().flat_map(|&radius| even_samples(radius, 80)).collect();
    let operator = SphericalModes::new(METRE, 4)?.operator(&samples)?;
    let conjugated = conjugate(&operator.apply(amplitudes));
    Ok(relative_error(&FieldSpace::new(operator.as_ref())?.project(&conjugated), &conjugated))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let statement = "on one sphere the conjugate field is a sum of the same outgoing waves";
    evidence.holds(statement, 16, 1e-10, (vec(phasor(), 48), 0.7..20.0), |(amplitudes, radius)| {
        misfit_of_conjugate(&amplitudes, &[radius])
    });
    let far = even_samples(f64::INFINITY, 80);
    let statement = "far away it is the field of the sources' twin, about any centre";
    evidence.holds(statement, 16, 1e-10, (antenna(1.0), direction()), |(sources, centre)| {
        let shift = |sample: &Sample| -Complex::cis(2.0 * TAU * sample.place.vector().dot(centre));
        let own = sources.field(&far)?;
        let expected: Vec<Complex> =
            own.iter().zip(&far).map(|(e, at)| e.conj() * shift(at)).collect();
        Ok(relative_error(&twin(&sources, centre)?.field(&far)?, &expected))
    });

    let on_two = misfit_of_conjugate(&chirp(48, 1.0), &[1.0, 2.2])?;
    evidence.fails_if("there are two spheres", 0.1, on_two);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
