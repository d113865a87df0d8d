//! **Corollary of §2.4.5.** Dipoles on a closed surface span the field of every source inside it.
//!
//! *Conditions.* The sources are inside, and the dipoles are spaced by the sampling theorems.
//!
//! *Why.* By the equivalence principle, currents on the surface give the field outside. Only their
//! band-limited part radiates, and by theorem 1 its samples stand for it. The fit is made on one
//! sphere and judged on another, so that it cannot merely interpolate.

use huygens::sampling::source_spacing;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§2.4.5",
    setting: "Vector fields; a sphere, a box and a cylinder",
    verdict: Verdict::Holds,
    examine,
};

const ACCURACY: f64 = 1e-3;

/// The span of **J** and **M** on a surface.
struct Span {
    fitted_at: Vec<Sample>,
    judged_at: Vec<Sample>,
    space: FieldSpace,
    onward: Dense,
}

impl Span {
    /// With the dipoles `coarsening` times as far apart as the theorems ask.
    fn of(surface: &Surface, coarsening: f64) -> Result<Self> {
        let spacing = coarsening * source_spacing(METRE, surface, 2.0, ACCURACY);
        let basis = Currents::Both.basis(&surface.patches(spacing)?);
        let fitted_at = Points::sphere(2.5, 15.0)?.samples();
        let judged_at = Points::sphere(7.0, 23.0)?.samples();
        let space = FieldSpace::new(&dense(&basis, &fitted_at)?)?;
        Ok(Self { space, onward: dense(&basis, &judged_at)?, fitted_at, judged_at })
    }

    fn error(&self, sources: &Sources) -> Result<f64> {
        let damping = 1e-6 * self.space.singular_values()[0];
        let currents = self.space.sources(&sources.field(&self.fitted_at)?, damping);
        Ok(relative_error(&self.onward.apply(&currents), &sources.field(&self.judged_at)?))
    }
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let sphere = Surface::sphere(0.5);
    let (cuboid, cylinder) = (Surface::cuboid(0.9, 1.0, 0.9), Surface::cylinder(0.5, 0.9));
    let outside = single(Vec3::X * 1.8, Vec3::Z)?;
    for (name, surface) in [("sphere", &sphere), ("box", &cuboid), ("cylinder", &cylinder)] {
        let span = Span::of(surface, 1.0)?;
        let statement = format!("dipoles on a {name} span the sources inside");
        evidence.holds(&statement, 16, ACCURACY, antenna(0.4), |sources| span.error(&sources));
        evidence.fails_if(&format!("a source is outside the {name}"), 0.1, span.error(&outside)?);
    }
    let statement = "the spacing is the λ/2χ of (2-84), where a close scan sets it";
    evidence.holds(statement, 8, 1e-12, 0.4..0.7, |distance: f64| {
        let step = source_spacing(METRE, &Surface::plane(20.0, 20.0), distance, ACCURACY);
        // The wave that this step just holds has decayed to the accuracy on its way.
        let decay = (-distance * ((PI / step).powi(2) - TAU * TAU).sqrt()).exp();
        Ok((decay / ACCURACY - 1.0).abs())
    });
    let coarse = Span::of(&sphere, 2.0)?.error(&single(Vec3::X * 0.4, Vec3::Z)?)?;
    evidence.fails_if("the dipoles are twice as far apart", ACCURACY, coarse);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
