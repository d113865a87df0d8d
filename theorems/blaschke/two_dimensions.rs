//! **(3-62) to (3-65).** On a plane, p asymmetric irreducible factors give 2ᵖ sources with one
//! modulus, and symmetric factors add none. With one such factor, only f and its conjugate reversal
//! are left.
//!
//! *Conditions.* A factor is flipped whole.
//!
//! *Why.* The intensity is the product of each factor and its conjugate reversal, and polynomials
//! factor in one way only. So a rival takes one of each pair. In two variables almost every
//! polynomial is irreducible, but a separable taper is the product of a row and a column.

use huygens::blaschke::{Factored, Grid, rivals};
use huygens::inverse::phaseless::{Magnitudes, Recovery};

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.1.7, (3-62) to (3-65)",
    setting: "Scalar sources and dipoles, on a plane",
    verdict: Verdict::Holds,
    examine,
};

fn modulus(grid: &Grid) -> Vec<Complex> {
    complex(&grid.modulus(12))
}

/// Whether the class has 2ᵖ different members, all of one modulus.
fn is_whole_class(asymmetric: Vec<Grid>, symmetric: Vec<Grid>) -> bool {
    let expected = 1 << asymmetric.len();
    let factored = Factored::new([asymmetric, symmetric].concat());
    let (own, class) =
        (modulus(&factored.sources()), factored.ambiguity_class().collect::<Vec<_>>());
    let share_it = class.iter().all(|rival| relative_error(&modulus(rival), &own) < 1e-10);
    let values: Vec<Vec<Complex>> = class.iter().map(|rival| rival.values().to_vec()).collect();
    share_it && class.len() == expected && least_distance(&values) > 1e-3
}

/// How far a search on the modulus of 3 × 2 sources ends from them or their reversal.
fn error_of_search(sources: Vec<Complex>) -> Result<f64> {
    let transform = Dense::from_fn(64, 6, |m, n| {
        Complex::cis(TAU * ((m % 8) * (n % 3) + (m / 8) * (n / 3)) as f64 / 8.0)
    })?;
    let data = Magnitudes::of(&transform.apply(&sources))?;
    let found = Recovery::new(&transform, &data).solve()?.solution.coefficients;
    let own = Grid::new(3, sources)?;
    Ok(fitted_error(&found, own.values()).min(fitted_error(&found, own.flipped().values())))
}

/// Whether `rivals` gives a separable array its twin, two flipped factors and five flipped zeros.
fn are_true_rivals(row: &[Complex], column: &[Complex]) -> Result<bool> {
    let element = |n: usize| {
        let place = Vec3::new((n % 4) as f64, (n / 4) as f64, 0.0) * 0.6;
        Dipole::electric(place, Vec3::X).scaled(row[n % 4] * column[n / 4])
    };
    let (array, far) =
        (Sources::new(METRE, (0..12).map(element))?, even_samples(f64::INFINITY, 100));
    let own = array.field(&far)?;
    let fields: Vec<_> =
        rivals(&array)?.iter().map(|rival| rival.field(&far)).collect::<Result<_>>()?;
    let is_rival = |field: &Vec<Complex>| {
        modulus_error(field, &own) < 1e-9 && fitted_error(field, &own) > 1e-4
    };
    Ok(fields.len() == 8 && fields.iter().all(is_rival))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    // a + bx + cy + dxy is irreducible unless ad = bc.
    let square = |values: Vec<Complex>| Grid::new(2, values).unwrap();
    let symmetric =
        [phasor(), phasor()].prop_map(move |[a, b]| square(vec![a, b, b.conj(), a.conj()]));
    let case = (vec(vec(phasor(), 4).prop_map(square), 1..4), vec(symmetric, 0..3));
    evidence.always(
        "the class has 2ᵖ members of one modulus",
        32,
        case,
        |(asymmetric, symmetric)| Ok(is_whole_class(asymmetric, symmetric)),
    );
    let statement = "a search on an irreducible source finds only it or its reversal";
    evidence.holds(statement, 8, 1e-2, vec(phasor(), 6), error_of_search);
    // No element is weak enough for `rivals` to take it as dark.
    let line = |count| vec(zero(0.5..1.0), count);
    evidence.always(
        "`rivals` lists those of a separable array",
        16,
        (line(4), line(3)),
        |(row, column)| are_true_rivals(&row, &column),
    );

    let [a, b, c, d] = [Complex::ONE, Complex::new(0.5, 0.5), 0.2.into(), Complex::new(0.0, -0.9)];
    let (own, mirrored) = (square(vec![a, b, c, d]), square(conjugate(&[b, a, d, c])));
    let change = relative_error(&modulus(&mirrored), &modulus(&own));
    evidence.fails_if("a factor is mirrored along one axis", 0.1, change);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
