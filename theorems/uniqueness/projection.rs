//! **Theorem 1 of §3.2.1.1.** One field of the space is nearest to a measurement in the weighted
//! metric, and (3-15) gives its currents.
//!
//! *Conditions.* The currents are unique only at full column rank, as the thesis requires. More
//! samples than dipoles do not ensure that.
//!
//! *Why.* The residual of the orthogonal projection is at right angles to the space. By Pythagoras,
//! every other field of the space is farther by exactly its distance from the projection.

use huygens::inverse::with_phase::{Factorisation, project};
use huygens::operator::Weighted;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.2.1.1, theorem 1; (3-15)",
    setting: "Vector fields on a sphere, with any weights",
    verdict: Verdict::Holds,
    examine,
};

/// How far the projection of `data` is from obeying Pythagoras against another field of the space.
fn gap_in_pythagoras(operator: &dyn Operator, data: &[Complex], other: &[Complex]) -> Result<f64> {
    let currents = project(operator, data, Factorisation::Cholesky, 0.0)?.coefficients;
    let (nearest, other) = (operator.apply(&currents), operator.apply(other));
    let hypotenuse = distance(&nearest, data).hypot(distance(&other, &nearest));
    let by_singular_vectors = FieldSpace::new(operator)?.project(data);
    let gap = (hypotenuse / distance(&other, data) - 1.0).abs();
    Ok(gap.max(relative_error(&by_singular_vectors, &nearest)))
}

/// The error in the normal equations Tᴴ(y − T f) = δ² f of the damped currents.
fn gap_in_normal_equations(operator: &Dense, data: &[Complex], share: f64) -> Result<f64> {
    let space = FieldSpace::new(operator)?;
    let damping = share * space.singular_values()[0];
    let currents = space.sources(data, damping);
    let gradient = operator.adjoint(&moved(data, -1.0, &operator.apply(&currents)));
    Ok(norm(&moved(&gradient, -damping * damping, &currents)) / norm(&gradient))
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let samples = even_samples(3.0, 40);
    let data = || vec(phasor(), samples.len());
    let case = (antenna(1.0), data(), vec(0.1..5.0, samples.len()), vec(phasor(), 5));
    let statement = "the projection is the one nearest field";
    evidence.holds(statement, 32, 1e-9, case, |(sources, data, weights, other)| {
        let plain = dense(sources.dipoles(), &samples)?;
        let weighted = Weighted::new(&plain, &weights)?;
        // Scaled so that the other field is of the data's size.
        let other: Vec<Complex> = other[..plain.columns()].iter().map(|c| c * 1e-2).collect();
        gap_in_pythagoras(&weighted, &weighted.weigh(&data), &other)
    });
    let case = (antenna(1.0), data(), 0.05..2.0);
    let statement = "damped currents obey their normal equations";
    evidence.holds(statement, 16, 1e-9, case, |(sources, data, share)| {
        gap_in_normal_equations(&dense(sources.dipoles(), &samples)?, &data, share)
    });

    // To J and M on a closed surface, those of any field from outside can be added unseen.
    let basis = Currents::Both.basis(&Surface::sphere(0.2).patches(0.1)?);
    let operator = dense(&basis, &even_samples(f64::INFINITY, 300))?;
    let (space, currents) = (FieldSpace::new(&operator)?, chirp(basis.len(), 1.0));
    let field = operator.apply(&currents);
    let others = space.sources(&field, 1e-8 * space.singular_values()[0]);
    let change_of_field = relative_error(&operator.apply(&others), &field);
    evidence.check("without full rank the field is still unique", 1e-6, change_of_field);
    let change_of_currents = relative_error(&others, &currents);
    evidence.fails_if("the rank is not full: the change of the currents", 0.1, change_of_currents);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
