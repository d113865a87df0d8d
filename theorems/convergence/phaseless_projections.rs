//! **§3.3.2.2.** Successive projections, alternating between the magnitudes on two surfaces (3-87),
//! reach the one solution.
//!
//! *Counterexample.* Twelve dipoles fed e^{3jn²}, read on two arcs. From uniform feeds the
//! alternation ends in a cycle that is far from them, although the magnitudes determine them. The
//! fields of one modulus are not a convex set, so the theorem of global convergence does not apply.
//!
//! *What holds.* The alternation solves most random feeds of this line, and e^{jn²}. On full-wave antennas it
//! seldom does, as the benchmark shows. Its residual can rise.
//! With both surfaces merged into one it never does, but that form stalls on those feeds.
//! Restarted reflections reach the solution.

use huygens::convergence::{Solution, StopRule};
use huygens::inverse::phaseless::{Magnitudes, Recovery, SuccessiveProjections};
use huygens::uniqueness::surfaces;

use crate::generic::generically_unique;
use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.2, (3-87)",
    setting: "One component of a line, on two arcs",
    verdict: Verdict::Refuted,
    examine,
};

const COUNT: usize = 12;
const UNIFORM: [Complex; COUNT] = [Complex::ONE; COUNT];

struct Arcs {
    operator: Dense,
    /// The arc that each reading is on.
    surfaces: Vec<usize>,
}

impl Arcs {
    fn new() -> Result<Self> {
        let at = |radius: f64, degrees: i32| towards(f64::from(degrees).to_radians()) * radius;
        let arc = |radius| (-44..=44).map(move |i| Sample::electric(at(radius, 2 * i), Vec3::Y));
        let samples: Vec<Sample> = arc(8.0).chain(arc(16.0)).collect();
        let operator = dense(&line_of_dipoles(COUNT, 0.7, Vec3::Y), &samples)?;
        Ok(Self { operator, surfaces: surfaces(METRE, &samples) })
    }

    fn alternate(&self, feeds: &[Complex], start: &[Complex], steps: usize) -> Result<Solution> {
        let data =
            Magnitudes::of(&self.operator.apply(feeds))?.on_surfaces(self.surfaces.clone())?;
        SuccessiveProjections::new(&self.operator, &data).solve(start, &StopRule::exactly(steps))
    }

    fn merge(&self, feeds: &[Complex], start: &[Complex], steps: usize) -> Result<Solution> {
        let data = Magnitudes::of(&self.operator.apply(feeds))?;
        SuccessiveProjections::new(&self.operator, &data).solve(start, &StopRule::exactly(steps))
    }
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let arcs = Arcs::new()?;
    let hard = chirp(COUNT, 3.0);
    let stalled = arcs.alternate(&hard, &UNIFORM, 5000)?.coefficients;
    let movement = fitted_error(&arcs.alternate(&hard, &stalled, 2)?.coefficients, &stalled);
    evidence.refuted_by("a cycle that repeats itself", movement, fitted_error(&stalled, &hard));
    let data = Magnitudes::of(&arcs.operator.apply(&hard))?;
    let found = Recovery::new(&arcs.operator, &data).solve()?.solution.coefficients;
    evidence.check("the magnitudes do determine those feeds", 1e-2, fitted_error(&found, &hard));

    let easy = chirp(COUNT, 1.0);
    let solved = arcs.alternate(&easy, &UNIFORM, 5000)?.coefficients;
    evidence.check("the alternation solves the feeds e^{jn²}", 1e-6, fitted_error(&solved, &easy));
    let merged = arcs.merge(&easy, &UNIFORM, 5000)?.coefficients;
    evidence.fails_if("the surfaces are merged, on those feeds", 0.1, fitted_error(&merged, &easy));

    let feeds = || vec(phasor(), COUNT);
    evidence.holds(
        "the share of 40 random sources that it misses",
        1,
        0.5,
        vec(feeds(), 40),
        |all| {
            let mut missed = 0.0;
            for feeds in &all {
                let found = arcs.alternate(feeds, &UNIFORM, 1000)?.coefficients;
                missed += f64::from(fitted_error(&found, feeds) > 0.01);
            }
            Ok(missed / all.len() as f64)
        },
    );
    evidence.holds(
        "merged, the residual never rises",
        32,
        1e-12,
        (feeds(), feeds()),
        |(feeds, start)| Ok(arcs.merge(&feeds, &start, 100)?.history.largest_rise().max(0.0)),
    );
    evidence.always(
        "alternating, it does in some of 40 runs",
        1,
        vec((feeds(), feeds()), 40),
        |all| {
            let runs = all.iter().map(|(feeds, start)| arcs.alternate(feeds, start, 100));
            Ok(runs
                .collect::<Result<Vec<_>>>()?
                .iter()
                .any(|run| run.history.largest_rise() > 1e-6))
        },
    );
    generically_unique(evidence, "by restarted reflections", &arcs.operator);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
