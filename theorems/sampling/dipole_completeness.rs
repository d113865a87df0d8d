//! **Corollary of §2.4.5.** Dipoles on a closed surface span the field of every source inside it.
//!
//! *Conditions:* the sources are inside, and the dipoles are spaced by the sampling theorems. The
//! fit is made on one sphere and judged on another, so that it cannot merely interpolate.

use huygens::sampling::source_spacing;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const THESIS: &str = "§2.4.5";

fn judge(surface: &Surface, coarsening: f64) -> Result<impl Fn(&Sources) -> Result<f64> + use<>> {
    let basis = Currents::Both.basis(&surface.patches(coarsening * source_spacing(METRE, surface, 2.0, 1e-3))?);
    let (fitted, judged) = (Points::sphere(2.5, 15.0)?.samples(), Points::sphere(7.0, 23.0)?.samples());
    let (space, onward) = (FieldSpace::new(&dense(&basis, &fitted)?)?, dense(&basis, &judged)?);
    let damping = 1e-6 * space.singular_values()[0];
    Ok(move |sources: &Sources| Ok(relative_error(&onward.apply(&space.sources(&sources.field(&fitted)?, damping)), &sources.field(&judged)?)))
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    for surface in [Surface::sphere(0.5), Surface::cuboid(0.9, 1.0, 0.9), Surface::cylinder(0.5, 0.9)] {
        let error = judge(&surface, 1.0)?;
        evidence.holds("interior sources are spanned", 16, 1e-3, antenna(0.4), |sources| error(&sources));
        evidence.fails_if("a source is outside", 0.1, error(&single(Vec3::X * 1.8, Vec3::Z)?)?);
    }
    evidence.fails_if("the dipoles are twice as far apart", 1e-3, judge(&Surface::sphere(0.5), 2.0)?(&single(Vec3::X * 0.4, Vec3::Z)?)?);
    Ok(())
}
