//! **Corollaries 1 and 2.** The moduli of the sources and of their far field fix the sources, on a
//! line and on a plane.
//!
//! *Counterexample.* (1, 2j, 1, 3, 6j, 3) and its conjugate share both, and are neither equal up to
//! a phase nor conjugate reversals. The first is (1, 2j, 1) convolved with (1, 0, 0, 3). Flipping
//! the short factor conjugates it, which keeps its moduli, and its two copies do not overlap.
//! Products with any column do the same on a plane.
//!
//! *What holds.* The claim, for generic sources: a flip almost always changes some |fₙ|.

use huygens::blaschke::{Grid, Zeros};

use crate::generic::generically_unique;
use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.6, corollary 1; §3.3.1.7, corollary 2",
    setting: "Scalar sources, on lines and planes",
    verdict: Verdict::Refuted,
    examine,
};

/// Reads each source of a grid, and then its far field at 8 × 8 directions, or 16 for a line.
fn both_moduli(width: usize, height: usize) -> Result<Dense> {
    let count = width * height;
    let [across, up] = if height == 1 { [16, 1] } else { [8, 8] };
    Dense::from_fn(count + across * up, count, |row, source| match row.checked_sub(count) {
        // Four times a source is about the size of the far field.
        None => (4.0 * f64::from(row == source)).into(),
        Some(direction) => {
            let along_row = (direction % across * (source % width)) as f64 / across as f64;
            let along_column = (direction / across * (source / width)) as f64 / up as f64;
            Complex::cis(-TAU * (along_row + along_column))
        }
    })
}

fn refute(evidence: &mut Evidence, example: &str, column: Vec<Complex>) -> Result<()> {
    let [one, j] = [Complex::ONE, Complex::I];
    let line = vec![one, 2.0 * j, one, 3.0 * one, 6.0 * j, 3.0 * one];
    let column = Grid::new(1, column)?;
    let other = Grid::new(6, conjugate(&line))?.convolved(&column);
    let own = Grid::new(6, line)?.convolved(&column);

    let at_sources = modulus_error(own.values(), other.values());
    let far_away = relative_error(&complex(&own.modulus(16)), &complex(&other.modulus(16)));
    let from_own = fitted_error(own.values(), other.values());
    let from_twin = fitted_error(own.flipped().values(), other.values());
    evidence.refuted_by(example, at_sources.max(far_away), from_own.min(from_twin));
    Ok(())
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    refute(evidence, "the pair of lines", vec![Complex::ONE])?;
    refute(evidence, "the pair of planes", vec![Complex::ONE, Complex::new(0.4, 0.7)])?;

    let statement = "of a random line's whole class, only itself has its moduli";
    evidence.always(statement, 32, vec(phasor(), 3..8), |sources| {
        let class = Zeros::of(&sources)?.ambiguity_class();
        Ok(class.filter(|rival| modulus_error(rival, &sources) < 1e-7).count() == 1)
    });
    generically_unique(evidence, "a line of 6", &both_moduli(6, 1)?);
    generically_unique(evidence, "a plane of 4 × 3", &both_moduli(4, 3)?);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
