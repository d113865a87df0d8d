//! **§3.3.1.4 and note 19, on Sali's method.** A uniform source is the only one with its modulus,
//! so a search that stalls on it does not show an ambiguity. But a source that equals its twin
//! f*(−x), which Hoenders's conclusion makes unique, can have rivals.
//!
//! *Conditions.* The first needs every zero to be real, which on a sampled line means on the unit
//! circle.
//!
//! *Why.* A zero on the circle is its own mirror image, so there is nothing to flip. The other
//! zeros of a symmetric source come in mirrored pairs. Flipping both changes nothing, and flipping
//! one gives a rival.

use huygens::blaschke::{Zeros, spectral_factor};
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.4, note 19",
    setting: "Scalar sources on a line",
    verdict: Verdict::Holds,
    examine,
};

/// The sources that have each of these zeros and its mirror image.
fn symmetric(zeros: &[Complex]) -> Result<Zeros> {
    Zeros::new(Complex::ONE, zeros.iter().flat_map(|zero| [*zero, zero.conj().inv()]).collect())
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    evidence.always("a uniform line is alone in its class", 12, 2..16usize, |count| {
        Ok(Zeros::of(&vec![Complex::ONE; count])?.ambiguity_class().count() == 1)
    });
    // Double zeros on the circle are found to the square root of the precision, before they are
    // paired.
    evidence.holds("its modulus gives it back", 8, 1e-6, 2..10usize, |count| {
        let uniform = vec![Complex::ONE; count];
        let modulus = magnitudes(&far_field(&uniform, 2 * count - 1)?);
        Ok(relative_error(&spectral_factor(&modulus, count)?, &uniform))
    });

    let pairs = || vec(zero(0.3..0.8), 1..4);
    evidence.holds("sources with mirrored zeros equal their twin", 16, 1e-10, pairs(), |zeros| {
        let sources = symmetric(&zeros)?.sequence();
        Ok(fitted_error(&conjugate(&sources).into_iter().rev().collect::<Vec<_>>(), &sources))
    });
    evidence.always(
        "yet p pairs give 3ᵖ different sources of that modulus",
        16,
        pairs(),
        |zeros| {
            let own = symmetric(&zeros)?;
            let (field, class) =
                (far_field(&own.sequence(), 32)?, own.ambiguity_class().collect::<Vec<_>>());
            let fields: Vec<_> =
                class.iter().map(|rival| far_field(rival, 32)).collect::<Result<_>>()?;
            let share_it = fields.iter().all(|other| modulus_error(other, &field) < 1e-9);
            Ok(share_it
                && class.len() == 3usize.pow(zeros.len() as u32)
                && least_distance(&class) > 1e-3)
        },
    );

    let rivals = Zeros::of(&complex(&[1.0, 1.0, 1.0, 1.0, 0.9]))?.class_size() - 1.0;
    evidence.fails_if("one end of the line is a tenth weaker: the number of rivals", 1.0, rivals);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
