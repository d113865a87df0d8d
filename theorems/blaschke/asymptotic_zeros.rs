//! **(3-43), (3-44).** The distant zeros of the field of sources on [a, b] tend to (n + γ)/(b − a),
//! where e^{j2πγ} = f(b)/f(a). They follow from the two ends alone.
//!
//! *Conditions.* The sources are smooth, and not dark at their ends.
//!
//! *Why.* Integrating by parts, E(z) is the difference of a term from each end, and the rest is
//! smaller by 1/z. The zeros are where those terms cancel. Since Im γ = −ln |f(b)/f(a)| / 2π, a
//! larger end at b puts them below the real axis; the text after (3-44) says above.

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.1, (3-43), (3-44)",
    setting: "Scalar sources, continuous on a line",
    verdict: Verdict::Holds,
    examine,
};

/// f = A (1 − x) + B x + C x (1 − x), from a = 0 to b = 1.
#[derive(Clone, Copy, Debug)]
struct Source {
    ends: [Complex; 2],
    bulge: Complex,
}

impl Source {
    fn slopes(self) -> [Complex; 2] {
        let rise = self.ends[1] - self.ends[0];
        [rise + self.bulge, rise - self.bulge]
    }

    /// E(z) = ∫ f e^{−j2πzx} dx of (3-40), exactly, as the parts end with the second derivative.
    fn field(self, z: Complex) -> Complex {
        let s = Complex::I * TAU * z;
        let from_end = |end: usize| {
            self.ends[end] / s + self.slopes()[end] / s.powi(2) - 2.0 * self.bulge / s.powi(3)
        };
        from_end(0) - from_end(1) * (-s).exp()
    }

    /// The n-th zero as (3-44) predicts it.
    fn predicted(self, n: u32) -> Complex {
        f64::from(n) + (self.ends[1] / self.ends[0]).ln() / (Complex::I * TAU)
    }

    /// The zero that Newton's method finds from beside the prediction.
    fn zero(self, n: u32) -> Complex {
        const STEP: f64 = 1e-5;
        let slope = |z: Complex| (self.field(z + STEP) - self.field(z - STEP)) / (2.0 * STEP);
        let improve = |z: Complex| {
            // Steps are cut to a tenth of the zeros' spacing, so that it stays with the nearest.
            let step = self.field(z) / slope(z);
            z - step * (0.1 / step.norm()).min(1.0)
        };
        (0..40).fold(self.predicted(n) + Complex::new(0.1, 0.05), |z, _| improve(z))
    }
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let source =
        || ([phasor(), phasor()], phasor()).prop_map(|(ends, bulge)| Source { ends, bulge });
    // The next term moves a zero by (f′/f at b − f′/f at a) / 4π²n, and the one after by 1/n of
    // that.
    let statement = "the zeros close in as 1/n: the ratio of their miss to the next term";
    evidence.holds(statement, 64, 1.1, (source(), 50..500u32), |(source, n)| {
        let rates: f64 = (0..2).map(|end| (source.slopes()[end] / source.ends[end]).norm()).sum();
        Ok((source.zero(n) - source.predicted(n)).norm() * TAU * TAU * f64::from(n) / rates)
    });
    evidence.always("a larger end at b puts them below the axis", 32, source(), |mut source| {
        source.ends[1] *= 4.0;
        Ok(source.zero(200).im < 0.0)
    });

    let dark = Source { ends: [1e-9.into(); 2], bulge: Complex::ONE };
    let miss = (dark.zero(200) - dark.predicted(200)).norm();
    evidence.fails_if("the ends are dark: the miss, in steps between zeros", 0.4, miss);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
