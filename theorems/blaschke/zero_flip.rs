//! **Theorem 2 of §3.3.1.6.** Many sources of one support share a far-field modulus: N zeros give 2ᴺ.
//!
//! *Conditions:* the zeros are distinct, off the unit circle, and none mirrors another.

use huygens::blaschke::Zeros;
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const THESIS: &str = "§3.3.1.6, theorem 2; (3-56)";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let sequence = || vec(prop_oneof![zero(0.3..0.9), zero(1.1..3.0)], 1..7).prop_map(|zeros| Zeros::new(Complex::ONE, zeros).unwrap().sequence());
    evidence.holds("every flip keeps the modulus and the support", 48, 1e-9, sequence(), |f| {
        let field = far_field(&f, 32)?;
        Zeros::of(&f)?.ambiguity_class().map(|rival| Ok(if rival.len() == f.len() { modulus_error(&far_field(&rival, 32)?, &field) } else { 1.0 })).try_fold(0.0f64, |worst, error: Result<f64>| Ok(worst.max(error?)))
    });
    evidence.holds("the 2ᴺ sequences all differ, and the original is one", 48, 0.5, sequence(), |f| {
        let class: Vec<_> = Zeros::of(&f)?.ambiguity_class().collect();
        let right = class.len() == 1 << (f.len() - 1) && least_distance(&class) > 1e-4 && class.iter().any(|rival| fitted_error(rival, &f) < 1e-8);
        Ok(f64::from(!right))
    });
    let shortfall = |zeros: Zeros| 1.0 - zeros.class_size() / 2f64.powi(zeros.zeros().len() as i32);
    evidence.fails_if("the zeros are on the circle, as a uniform line's are", 0.9, shortfall(Zeros::of(&[Complex::ONE; 5])?));
    evidence.fails_if("one zero mirrors another", 0.2, shortfall(Zeros::new(Complex::ONE, [0.5, 2.0].map(Complex::from).to_vec())?));
    Ok(())
}
