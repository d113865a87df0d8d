//! **Greenaway's proposal.** A dark gap inside the sources removes most flips. Of the 64 sequences
//! that share the modulus of note 31's (1/32, 0, 0, 0, 0, 0, 1), two keep it.
//!
//! *Conditions.* The sources are generic. The thesis itself warns that a gap is not always enough.
//!
//! *Why.* Each dark place is one more equation on a finite set of rivals, which only a coincidence
//! satisfies. Gaps at every second place are one: the zeros come in opposite pairs, and flipping a
//! pair keeps the gaps.

use huygens::blaschke::Zeros;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.3.2.1b, note 31",
    setting: "Scalar sources on a line",
    verdict: Verdict::Holds,
    examine,
};

/// How many of the class are dark wherever the sources are.
fn survivors(sources: &[Complex]) -> Result<usize> {
    let dark: Vec<usize> = (0..sources.len()).filter(|&n| sources[n] == Complex::ZERO).collect();
    let keeps_gap = |rival: &Vec<Complex>| dark.iter().all(|&n| rival[n].norm() < 1e-8);
    Ok(Zeros::of(sources)?.ambiguity_class().filter(keeps_gap).count())
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let note = complex(&[1.0 / 32.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    let zeros = Zeros::of(&note)?;
    evidence.confirm(
        "2 of 64 keep note 31's gap",
        survivors(&note)? == 2 && zeros.class_size() == 64.0,
    );
    let misses = zeros.zeros().iter().map(|zero| (zero.norm() - 32f64.powf(1.0 / 6.0)).abs());
    evidence.check(
        "its zeros have the radius 32^(1/6), where the note has 2",
        1e-10,
        worst(misses),
    );

    let statement = "only the sources survive, and their reversal if the gap is central";
    let case = (vec(phasor(), 1..4), 1..3usize, vec(phasor(), 2..4));
    evidence.always(statement, 48, case, |(left, gap, right)| {
        let expected = if left.len() == right.len() { 2 } else { 1 };
        Ok(survivors(&[left, vec![Complex::ZERO; gap], right].concat())? == expected)
    });

    let filled = survivors(&complex(&[1.0, 0.3, -0.7, 0.2]))?;
    evidence.fails_if("there is no gap: the survivors", 2.0, filled as f64);
    let combed = survivors(&complex(&[1.0, 0.0, 0.3, 0.0, -0.7, 0.0, 0.2]))?;
    evidence.fails_if("every second place is dark: the survivors", 2.0, combed as f64);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
