//! **Corollaries 1 and 2.** The moduli of the sources and of their far field fix the sources.
//!
//! *Refuted.* (1, 2j, 1, 3, 6j, 3) and (1, −2j, 1, 3, −6j, 3) share both, and are neither equal up
//! to a phase nor conjugate reversals. Their outer products with any row do the same on a plane.
//!
//! *Repaired:* it is true of generic sources.

use huygens::blaschke::{Grid, Zeros};
use huygens::inverse::reference_wave::far_field;

use crate::support::*;

pub const THESIS: &str = "§3.3.1.6, corollary 1; §3.3.1.7, corollary 2";

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let pair = [1.0, -1.0].map(|sign| [(1.0, 0.0), (0.0, 2.0), (1.0, 0.0), (3.0, 0.0), (0.0, 6.0), (3.0, 0.0)].map(|(re, im)| Complex::new(re, sign * im)).to_vec());
    for (example, rows) in [("the line", vec![Complex::ONE]), ("the plane", vec![Complex::ONE, Complex::new(0.4, 0.7)])] {
        let column = Grid::new(1, rows)?;
        let (a, b) = (Grid::new(6, pair[0].clone())?.convolved(&column), Grid::new(6, pair[1].clone())?.convolved(&column));
        let far = |grid: &Grid| grid.modulus(16).into_iter().map(Complex::from).collect::<Vec<_>>();
        let apart = fitted_error(a.values(), b.values()).min(fitted_error(a.flipped().values(), b.values()));
        evidence.refuted_by(example, modulus_error(a.values(), b.values()).max(relative_error(&far(&a), &far(&b))), apart);
    }

    evidence.holds("of a random sequence's whole class, only itself has its moduli", 32, 0.5, vec(phasor(), 3..8), |f| {
        Ok((Zeros::of(&f)?.ambiguity_class().filter(|rival| modulus_error(rival, &f) < 1e-7).count() as f64 - 1.0).abs())
    });
    let unit = |n: usize| (0..6).map(|i| f64::from(i == n).into()).collect::<Vec<Complex>>();
    let columns: Vec<Vec<Complex>> = (0..6).map(|n| Ok([unit(n).iter().map(|v| v * 4.0).collect(), far_field(&unit(n), 16)?].concat())).collect::<Result<_>>()?;
    generically_unique(evidence, &Dense::from_fn(22, 6, |row, column| columns[column][row])?);
    Ok(())
}
