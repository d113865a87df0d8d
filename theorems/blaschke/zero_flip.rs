//! **Theorem 2 of §3.3.1.6.** Many sources of one support share a far-field modulus: N zeros give
//! 2ᴺ.
//!
//! *Conditions.* The zeros are distinct, off the unit circle, and none mirrors another.
//!
//! *Why.* The Blaschke factor (3-56) moves a zero z to 1/z̄, and has modulus 1 on the circle. The
//! result is a polynomial of the same degree, so the sources keep their support. Each zero is
//! flipped or not, independently.

use huygens::blaschke::Zeros;
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.6, theorem 2; (3-56)",
    setting: "Scalar sources on a line",
    verdict: Verdict::Holds,
    examine,
};

const DIRECTIONS: usize = 32;

/// The most that flipping any of the zeros changes |F|.
fn change_of_modulus(sources: &[Complex]) -> Result<f64> {
    let field = far_field(sources, DIRECTIONS)?;
    let mut changes = Vec::new();
    for rival in Zeros::of(sources)?.ambiguity_class() {
        changes.push(modulus_error(&far_field(&rival, DIRECTIONS)?, &field));
    }
    Ok(worst(changes))
}

/// Whether the class is 2ᴺ different sequences of the same length, with the original among them.
fn is_whole_class(sources: &[Complex]) -> Result<bool> {
    let zeros = Zeros::of(sources)?;
    let class: Vec<Vec<Complex>> = zeros.ambiguity_class().collect();
    let is_counted =
        class.len() == 1 << (sources.len() - 1) && zeros.class_size() == class.len() as f64;
    let keep_support = class.iter().all(|rival| rival.len() == sources.len());
    let holds_original = class.iter().any(|rival| fitted_error(rival, sources) < 1e-8);
    Ok(is_counted && keep_support && holds_original && least_distance(&class) > 1e-4)
}

/// The share of the 2ᴺ sequences that is missing.
fn shortfall(zeros: &Zeros) -> f64 {
    1.0 - zeros.class_size() / 2f64.powi(zeros.zeros().len() as i32)
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let sources = || {
        let off_circle = prop_oneof![zero(0.3..0.9), zero(1.1..3.0)];
        vec(off_circle, 1..7).prop_map(|zeros| Zeros::new(Complex::ONE, zeros).unwrap().sequence())
    };
    evidence.holds("every flip keeps the modulus", 48, 1e-9, sources(), |f| change_of_modulus(&f));
    evidence.always("the flips give 2ᴺ sequences of that support", 48, sources(), |f| {
        is_whole_class(&f)
    });
    evidence.holds("dark sources at either end stay dark", 16, 1e-9, sources(), |f| {
        let padded = [&[Complex::ZERO; 2][..], &f, &[Complex::ZERO]].concat();
        Ok(relative_error(&Zeros::of(&padded)?.sequence(), &padded))
    });

    let uniform = Zeros::of(&[Complex::ONE; 5])?;
    evidence.fails_if("the zeros are on the circle: the share missing", 0.9, shortfall(&uniform));
    let mirrored = Zeros::new(Complex::ONE, complex(&[0.5, 2.0]))?;
    evidence.fails_if("one zero mirrors another: the share missing", 0.2, shortfall(&mirrored));
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
