//! **Greenaway's proposal.** A dark gap inside the sources removes most flips: of the 64 sequences
//! that share the modulus of note 31's (1/32, 0, 0, 0, 0, 0, 1), two keep it.
//!
//! *Condition:* the sources are generic. Gaps at every second place survive a flip of zeros in pairs.

use huygens::blaschke::Zeros;

use crate::support::*;

pub const THESIS: &str = "§3.3.2.1b, note 31";

/// How many of the class are dark wherever the sequence is.
fn survivors(f: &[Complex]) -> Result<f64> {
    let keeps = |rival: &Vec<Complex>| rival.iter().zip(f).all(|(value, original)| *original != Complex::ZERO || value.norm() < 1e-8);
    Ok(Zeros::of(f)?.ambiguity_class().filter(keeps).count() as f64)
}

pub fn examine(evidence: &mut Evidence) -> Result<()> {
    let note = [1.0 / 32.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0].map(Complex::from);
    evidence.check("2 of 64 keep note 31's gap", 0.5, (survivors(&note)? - 2.0).abs() + (Zeros::of(&note)?.class_size() - 64.0).abs());
    evidence.check("its zeros have the radius 32^(1/6), not 2", 1e-10, worst(Zeros::of(&note)?.zeros().iter().map(|zero| (zero.norm() - 32f64.powf(1.0 / 6.0)).abs())));
    evidence.holds("only the sequence survives, and its reversal if the gap is central", 48, 0.5, (vec(phasor(), 1..4), 1..3usize, vec(phasor(), 2..4)), |(left, gap, right)| {
        let expected = if left.len() == right.len() { 2.0 } else { 1.0 };
        Ok((survivors(&[left, vec![Complex::ZERO; gap], right].concat())? - expected).abs())
    });
    let filled = [1.0, 0.3, -0.7, 0.2].map(Complex::from);
    evidence.fails_if("there is no gap", 2.0, survivors(&filled)?);
    evidence.needs("generic sources", 2.0, survivors(&filled.map(|value| [value, Complex::ZERO]).concat()[..7])?);
    Ok(())
}
