//! **§3.3.1.3.** Hoenders's equation (3-48) is right, but his conclusion that only f(x) and f*(−x)
//! have a finite support is not.
//!
//! Flipping the zero z gives f₁(x) = f(x) + j(z − z̄) ∫₀ˣ e^{jz(x−x′)} f(x′) dx′. Past the support the
//! integral is e^{jzx} E(z), and E(z) = 0: the tail that he expected vanishes for every zero.

use huygens::blaschke::Zeros;

use crate::support::*;

pub const THESIS: &str = "§3.3.1.3, (3-48)";
/// The sources are a staircase of unit steps, each cut into this many parts.
const PARTS: usize = 200;

/// The staircase, the f₁ of (3-48) on the same support, and the size of its tail where that ends.
fn flip(steps: &[Complex], z: Complex) -> (Vec<Complex>, Vec<Complex>, f64) {
    let f: Vec<Complex> = steps.iter().flat_map(|&step| [step; PARTS]).collect();
    let (rate, turn) = (Complex::I * z, (Complex::I * z * 0.5 / PARTS as f64).exp());
    let (mut integral, mut flipped) = (Complex::ZERO, Vec::new());
    for value in &f {
        integral = integral * turn + value * (turn - 1.0) / rate;
        flipped.push(value - 2.0 * z.im * integral);
        integral = integral * turn + value * (turn - 1.0) / rate;
    }
    (f, flipped, (2.0 * z.im * integral).norm())
}

fn far_field(f: &[Complex]) -> Vec<Complex> {
    (-20..=20).map(|u| f.iter().enumerate().map(|(i, value)| value * Complex::cis(-0.2 * f64::from(u) * i as f64 / PARTS as f64)).sum()).collect()
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    // A zero w of the steps' polynomial is a zero z = −j ln w of the staircase's field.
    let case = || vec(zero(0.4..0.8), 3..6).prop_map(|zeros| (Zeros::new(Complex::ONE, zeros.clone()).unwrap().sequence(), -Complex::I * zeros[0].ln()));
    evidence.holds("the tail vanishes", 32, 1e-10, case(), |(steps, z)| Ok(flip(&steps, z).2));
    // The midpoint rule errs by (u/PARTS)²/24, under 1e-4.
    evidence.holds("the modulus is kept", 16, 1e-4, case(), |(steps, z)| {
        let (f, flipped, _) = flip(&steps, z);
        Ok(modulus_error(&far_field(&flipped), &far_field(&f)))
    });
    evidence.holds("it is a third solution", 32, 1.0, case(), |(steps, z)| {
        let (f, flipped, _) = flip(&steps, z);
        Ok(0.05 / least_distance(&[f.iter().rev().map(|value| value.conj()).collect(), f, flipped]))
    });
    evidence.fails_if("z is not a zero", 0.01, flip(&[Complex::ONE, 0.5.into()], Complex::new(1.0, 0.4)).2);
    Ok(())
}
