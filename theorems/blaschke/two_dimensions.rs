//! **(3-62) to (3-65).** On a plane, p asymmetric irreducible factors give 2ᵖ sources with one
//! modulus, and symmetric factors add none. With one such factor, only f and its conjugate
//! reversal are left.
//!
//! *Condition:* a factor is flipped whole. Mirroring it along one axis changes the modulus.

use huygens::blaschke::{Factored, Grid};
use huygens::inverse::phaseless::{Magnitudes, Recovery};

use crate::support::*;

pub const THESIS: &str = "§3.3.1.7, (3-62) to (3-65)";

fn modulus(grid: &Grid) -> Vec<Complex> {
    grid.modulus(12).into_iter().map(Complex::from).collect()
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    // a + bx + cy + dxy is irreducible unless ad = bc.
    let asymmetric = || vec(phasor(), 4).prop_map(|values| Grid::new(2, values).unwrap());
    let symmetric = [phasor(), phasor()].prop_map(|[a, b]| Grid::new(2, vec![a, b, b.conj(), a.conj()]).unwrap());
    evidence.holds("the class has 2ᵖ different members of one modulus", 32, 1e-10, (vec(asymmetric(), 1..4), vec(symmetric, 0..3)), |(flippable, fixed)| {
        let factored = Factored::new([flippable.clone(), fixed].concat());
        let class: Vec<Grid> = factored.ambiguity_class().collect();
        let counted = class.len() == 1 << flippable.len() && least_distance(&class.iter().map(|grid| grid.values().to_vec()).collect::<Vec<_>>()) > 1e-3;
        Ok(if counted { worst(class.iter().map(|grid| relative_error(&modulus(grid), &modulus(&factored.sources())))) } else { 1.0 })
    });
    let transform = Dense::from_fn(64, 6, |m, n| Complex::cis(TAU * ((m % 8) * (n % 3) + (m / 8) * (n / 3)) as f64 / 8.0))?;
    evidence.holds("a search on an irreducible source finds only it or its reversal", 8, 1e-2, vec(phasor(), 6), |f| {
        let found = Recovery::new(&transform, &Magnitudes::of(&transform.apply(&f))?).solve()?.solution.coefficients;
        Ok(fitted_error(&found, &f).min(fitted_error(&found, Grid::new(3, f)?.flipped().values())))
    });
    let [a, b, c, d] = [Complex::ONE, Complex::new(0.5, 0.5), Complex::new(0.2, 0.0), Complex::new(0.0, -0.9)];
    let mirrored = Grid::new(2, [b, a, d, c].map(|value| value.conj()).to_vec())?;
    evidence.fails_if("a factor is mirrored along one axis", 0.1, relative_error(&modulus(&mirrored), &modulus(&Grid::new(2, vec![a, b, c, d])?)));
    Ok(())
}
