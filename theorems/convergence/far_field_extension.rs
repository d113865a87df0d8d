//! **(3-36), (3-37).** A far field that is known over a sector is extended by imposing the
//! measurements and the sources' support in turn. The iteration reaches the sources from any start.
//!
//! *Conditions.* The support is known, and the sector holds at least as many samples as there are
//! sources.
//!
//! *Why.* With the element's pattern divided out, the far field is the sources' Fourier transform,
//! so both constraints are orthogonal projections. They meet in one point if no source on the
//! support is dark over the whole sector. The narrower the sector, the slower the approach.

use huygens::convergence::StopRule;
use huygens::inverse::with_phase::extend;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.2.3.1, (3-36), (3-37)",
    setting: "One component of the far field of a plane",
    verdict: Verdict::Holds,
    examine,
};

/// The transform has this many directions along each of u and v, for sources λ/2 apart.
const SIDE: usize = 16;

/// The far field of 3 × 3 magnetic dipoles over a cone, and a square support to put them on.
struct Extension {
    /// The element's pattern is divided out. There is no value outside the cone.
    measured: Vec<Option<Complex>>,
    /// The unitary Fourier transform, from the support.
    transform: Dense,
    truth: Vec<Complex>,
}

/// The place of a cell of a square, in steps from its middle one.
fn offset(cell: usize, side: usize) -> Vec3 {
    let centred = |index: usize| index as f64 - (side / 2) as f64;
    Vec3::new(centred(cell % side), centred(cell / side), 0.0)
}

impl Extension {
    fn new(feeds: &[Complex], cone_deg: f64, support: usize) -> Result<Self> {
        let element = |cell: usize| Dipole::magnetic(offset(cell, 3) * 0.5, Vec3::Y);
        let antenna = Sources::new(METRE, (0..9).map(|cell| element(cell).scaled(feeds[cell])))?;
        let sines = |cell: usize| offset(cell, SIDE) * (2.0 / SIDE as f64);
        let mut measured = vec![None; SIDE * SIDE];
        for cell in
            (0..SIDE * SIDE).filter(|&cell| sines(cell).norm() <= cone_deg.to_radians().sin())
        {
            let direction = sines(cell) + Vec3::Z * sines(cell).norm().asin().cos();
            let sample = Sample::far(direction, Vec3::X);
            let pattern = sample.read(METRE, &element(4)) * SIDE as f64;
            measured[cell] = Some(antenna.field(&[sample])?[0] / pattern);
        }
        let transform = Dense::from_fn(SIDE * SIDE, support * support, |direction, source| {
            Complex::cis(PI * sines(direction).dot(offset(source, support))) / SIDE as f64
        })?;
        let feed_at =
            |place: Vec3| (0..9).find(|&cell| offset(cell, 3) == place).map(|cell| feeds[cell]);
        let truth =
            (0..support * support).map(|cell| feed_at(offset(cell, support)).unwrap_or_default());
        Ok(Self { measured, transform, truth: truth.collect() })
    }

    /// The sources after some steps of (3-37).
    fn run(&self, start: &[Complex], steps: usize) -> Result<Vec<Complex>> {
        let rule = StopRule::exactly(steps).tolerance(1e-11);
        Ok(extend(&self.transform, &self.measured, start, &rule)?.coefficients)
    }

    fn error_from(&self, start: &[Complex], steps: usize) -> Result<f64> {
        Ok(relative_error(&self.run(start, steps)?, &self.truth))
    }
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let case = || (vec(phasor(), 9), vec(phasor(), 9), 50.0..75.0);
    evidence.holds("any start reaches the sources", 8, 1e-7, case(), |(feeds, start, cone)| {
        Extension::new(&feeds, cone, 3)?.error_from(&start, 20_000)
    });
    evidence.holds(
        "the ratio of a step to the one before",
        16,
        1.0,
        case(),
        |(feeds, start, cone)| {
            let extension = Extension::new(&feeds, cone, 3)?;
            growth_of_steps(|steps| extension.run(&start, steps))
        },
    );

    let feeds = chirp(9, 1.0);
    let unbounded =
        Extension::new(&feeds, 60.0, SIDE)?.error_from(&[Complex::ZERO; SIDE * SIDE], 100)?;
    evidence.fails_if("no support is imposed", 0.1, unbounded);
    let narrow = Extension::new(&feeds, 8.0, 3)?.error_from(&[Complex::ZERO; 9], 20_000)?;
    evidence.fails_if("the sector holds five samples", 0.1, narrow);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
