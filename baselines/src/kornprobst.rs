//! The linear method for groups (Kornprobst, Paulus, Knapp and Eibert, arXiv:2002.02939).

use huygens::benchmark::{Answer, Problem};
use huygens::{Complex, Error, Result};
use huygens_kernels::dense::{self, Matrix};

/// Too few modes cannot hold the field, and too many fit any phases. The misfit chooses.
const CUTOFFS: [f64; 4] = [0.1, 0.03, 0.01, 0.003];

/// The field U a must be a multiple of the readings in every group. With B the readings of each group as
/// a unit column, that makes a the leading eigenvector of Uᴴ B Bᴴ U.
pub fn field(problem: &Problem, cutoffs: &[f64]) -> Result<Vec<Complex>> {
    let (groups, readings) = (problem.groups(), problem.readings());
    let mut powers = vec![0.0; groups.iter().max().map_or(0, |last| last + 1)];
    groups.iter().zip(readings).for_each(|(&group, value)| powers[group] += value.norm_sqr());
    let all = problem.modes(cutoffs[cutoffs.len() - 1])?;
    let mut overlaps = Matrix::zeros(powers.len(), all.strengths().len());
    for mode in 0..overlaps.ncols() {
        for ((&group, reading), value) in groups.iter().zip(readings).zip(all.basis().column(mode))
        {
            overlaps[(group, mode)] += reading.conj() * value / powers[group].sqrt();
        }
    }
    let mut best: (f64, Vec<Complex>) = (f64::INFINITY, Vec::new());
    for &cutoff in cutoffs {
        let modes = problem.modes(cutoff)?;
        let gram = dense::gram(overlaps.subcols(0, modes.strengths().len()));
        let failed = || Error::Solve("the eigenvectors did not converge".into());
        let vectors = dense::hermitian_eigen(&gram).ok_or_else(failed)?.1;
        // As in the paper, the phases that it gives make the problem one with phase.
        let phased = problem.project(&modes.basis().apply(vectors.col_as_slice(0)))?;
        let field = modes.project(&phased)?;
        if problem.misfit(&field)? < best.0 {
            best = (problem.misfit(&field)?, field);
        }
    }
    Ok(best.1)
}

pub fn attempt(problem: &Problem, _: u64) -> Result<Answer> {
    field(problem, &CUTOFFS).map(Answer::field)
}
