//! **(3-80).** With a reference wave, the phase follows from the modulus and from n + 1 Taylor
//! coefficients of ln E at the origin, by a dispersion relation with subtractions.
//!
//! *Conditions.* The reference is stronger than the field and clears one half-plane of zeros, and
//! ln E grows no faster than zⁿ there. The integral takes the sign of (3-47): (3-80) prints the
//! other.
//!
//! *Why.* Less its Taylor polynomial of degree n, and divided by zⁿ⁺¹, ln E is analytic in that
//! half-plane and falls off. So its real and imaginary parts are Hilbert transforms of each other.

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.1a, (3-80)",
    setting: "Scalar sources, continuous on a line",
    verdict: Verdict::Holds,
    examine,
};

/// The integral is summed by the midpoint rule, with this step, out to this reach.
const STEP: f64 = 0.005;
const REACH: i32 = 20_000;

/// A unit reference at `offset`, and beyond it triangular sources half as strong in all.
struct Field {
    offset: f64,
    feeds: Vec<Complex>,
}

impl Field {
    fn logarithm(&self, z: Complex) -> Complex {
        let delay = -Complex::I * TAU * z;
        let triangle = ((PI * z).sin() / (PI * z)).powi(2);
        let array: Complex =
            self.feeds.iter().zip(1..).map(|(feed, x)| feed * (delay * f64::from(x)).exp()).sum();
        delay * self.offset + (1.0 + triangle * array / (2.0 * self.feeds.len() as f64)).ln()
    }

    /// The Taylor coefficient of ln E of a degree, by Cauchy's integral round a small circle.
    fn coefficient(&self, degree: i32) -> Complex {
        let circle = (0..32).map(|m| Complex::from_polar(0.005, TAU * f64::from(m) / 32.0));
        circle.map(|z| self.logarithm(z) / z.powi(degree)).sum::<Complex>() / 32.0
    }

    /// The error of the phase at u = `steps` × STEP, in radians, with `sign` before the integral.
    fn error(&self, n: i32, steps: i32, sign: f64) -> f64 {
        let coefficients: Vec<Complex> = (0..=n).map(|degree| self.coefficient(degree)).collect();
        let taylor = |terms: i32, u: f64| -> Complex {
            coefficients.iter().zip(0..terms).map(|(c, degree)| c * u.powi(degree)).sum()
        };
        // Both poles lie halfway between nodes, so the sum is the principal value.
        let u = f64::from(steps) * STEP;
        let nodes = (-REACH..REACH).map(|i| (f64::from(i) + 0.5) * STEP);
        let integrand =
            |v: f64| (self.logarithm(v.into()) - taylor(n, v)).re / (v.powi(n + 1) * (v - u));
        let integral: f64 = nodes.map(integrand).sum::<f64>() * STEP;
        let phase = taylor(n + 1, u).im + sign * u.powi(n + 1) / PI * integral;
        (phase - self.logarithm(u.into()).im).abs()
    }
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    // The tail beyond the reach, U = 100, is at most of order u⁴/U³.
    for (n, offsets) in [(0, 0.0..=0.0), (1, 0.0..=3.0), (2, 0.0..=3.0)] {
        let (statement, case) =
            (format!("n = {n} gives the phase"), (offsets, vec(phasor(), 2..5), 10..200));
        evidence.holds(&statement, 8, 1e-5, case, |(offset, feeds, steps)| {
            Ok(Field { offset, feeds }.error(n, steps, 1.0))
        });
    }

    let with_offset = |offset| Field { offset, feeds: chirp(3, 1.0) };
    let growing = with_offset(1.0).error(0, 60, 1.0);
    evidence.fails_if(
        "n = 0 and the reference is off the origin, so that ln E grows as z",
        0.1,
        growing,
    );
    evidence.fails_if(
        "the integral has the printed sign",
        0.1,
        with_offset(0.0).error(1, 60, -1.0),
    );
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
