//! **§3.3.1.3.** Hoenders's equation (3-48) is right, but his conclusion that only f(x) and f*(−x)
//! have a finite support is not.
//!
//! *Conditions.* The point z that is flipped is a zero of the field.
//!
//! *Why.* The flip gives f₁(x) = f(x) + j(z − z̄) ∫₀ˣ e^{jz(x−x′)} f(x′) dx′. Past the support the
//! integral is e^{jzx} E(z), and E(z) = 0. So the tail that he expected vanishes for every zero, as
//! the thesis says.

use huygens::blaschke::Zeros;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.3, (3-48)",
    setting: "Scalar sources, continuous on a line",
    verdict: Verdict::Holds,
    examine,
};

/// The sources are a staircase of unit steps, each cut into this many parts.
const PARTS: usize = 200;

struct Flip {
    original: Vec<Complex>,
    /// The f₁ of (3-48), on the same support.
    flipped: Vec<Complex>,
    /// The size of f₁ just past the support.
    tail: f64,
}

fn flip(steps: &[Complex], z: Complex) -> Flip {
    let original: Vec<Complex> = steps.iter().flat_map(|&step| [step; PARTS]).collect();
    // Over half a part the sources are constant, so the integral advances exactly.
    let turn = (Complex::I * z * 0.5 / PARTS as f64).exp();
    let advance = |integral: Complex, value: Complex| {
        integral * turn + value * (turn - 1.0) / (Complex::I * z)
    };
    let (mut integral, mut flipped) = (Complex::ZERO, Vec::new());
    for &value in &original {
        let at_middle = advance(integral, value);
        flipped.push(value - 2.0 * z.im * at_middle);
        integral = advance(at_middle, value);
    }
    Flip { original, flipped, tail: (2.0 * z.im * integral).norm() }
}

/// Flips the first of these zeros w of the steps' polynomial. It is z = −j ln w of their field.
fn flip_first(zeros: Vec<Complex>) -> Result<Flip> {
    let z = -Complex::I * zeros[0].ln();
    Ok(flip(&Zeros::new(Complex::ONE, zeros)?.sequence(), z))
}

fn far_field(sources: &[Complex]) -> Vec<Complex> {
    let at = |u: f64| -> Complex {
        let phase = |part: usize| Complex::cis(-u * part as f64 / PARTS as f64);
        sources.iter().enumerate().map(|(part, value)| value * phase(part)).sum()
    };
    (-20..=20).map(|i| at(0.2 * f64::from(i))).collect()
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let zeros = || vec(zero(0.4..0.8), 3..6);
    evidence.holds("the tail vanishes", 32, 1e-10, zeros(), |zeros| Ok(flip_first(zeros)?.tail));
    // The midpoint rule errs by (u/PARTS)²/24, under 1e-4.
    evidence.holds("the modulus is kept", 16, 1e-4, zeros(), |zeros| {
        let Flip { original, flipped, .. } = flip_first(zeros)?;
        Ok(modulus_error(&far_field(&flipped), &far_field(&original)))
    });
    evidence.always("the flip is a third solution", 32, zeros(), |zeros| {
        let Flip { original, flipped, .. } = flip_first(zeros)?;
        let twin = conjugate(&original).into_iter().rev().collect();
        Ok(least_distance(&[original, twin, flipped]) > 0.05)
    });

    let tail = flip(&complex(&[1.0, 0.5]), Complex::new(1.0, 0.4)).tail;
    evidence.fails_if("z is not a zero: the tail", 0.01, tail);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
