//! PhaseLift (Candès, Strohmer and Voroninski, Commun. Pure Appl. Math. 66(8), 2013): the convex problem
//! for X = a aᴴ, whose leading eigenvector is then refined.

use huygens::benchmark::{Answer, Phase, Problem};
use huygens::{Complex, Error, Result};
use huygens_kernels::dense::{self, Matrix};

use crate::local;

const CUTOFF: f64 = 0.05;
/// X has the square of this many entries at most.
const MOST_MODES: usize = 80;
/// The complex multiplications of all its steps, which take a few seconds.
const WORK: f64 = 6e9;

pub fn is_small(problem: &Problem) -> bool {
    let is_few = || problem.modes(CUTOFF).is_ok_and(|own| own.strengths().len() <= MOST_MODES);
    problem.phase() == Phase::Absent && is_few()
}

/// The nearest matrix that has no negative eigenvalue, as L with X = L Lᴴ.
fn positive_root(matrix: &Matrix) -> Result<Matrix> {
    let failed = || Error::Solve("the eigenvectors did not converge".into());
    let (values, vectors) = dense::hermitian_eigen(matrix).ok_or_else(failed)?;
    let rank = values.partition_point(|&value| value > 0.0).max(1);
    Ok(Matrix::from_fn(matrix.nrows(), rank, |i, j| vectors[(i, j)] * values[j].max(0.0).sqrt()))
}

/// FISTA on Σ w (uᴴ X u − |y|²)² for X ⪰ 0. The modes are orthonormal, so the readings fix its trace. The
/// weights are those of noise on the amplitudes, levelled off in the nulls.
pub fn attempt(problem: &Problem, _: u64) -> Result<Answer> {
    let modes = problem.modes(CUTOFF)?;
    let (rows, size) = (modes.basis().rows(), modes.basis().columns());
    let basis =
        dense::from_columns(rows, &Vec::from_iter((0..size).map(|n| modes.basis().column(n))));
    let intensities = |root: &Matrix| {
        let fields = dense::product(basis.as_ref(), root.as_ref());
        Vec::from_iter(fields.row_iter().map(|row| row.iter().map(Complex::norm_sqr).sum::<f64>()))
    };
    let read = Vec::from_iter(problem.readings().iter().map(Complex::norm_sqr));
    let weights = Vec::from_iter(read.iter().map(|read| 1.0 / (read + 0.1)));
    // The cost curves by at most the largest w ‖u‖².
    let norms = intensities(&Matrix::identity(size, size));
    let curvature = norms.iter().zip(&weights).map(|(norm, w)| norm * w).fold(0.0, f64::max);

    let steps = (WORK / ((rows + 12 * size) * size * size) as f64) as usize;
    let (mut lifted, mut predicted) = (Matrix::zeros(size, size), vec![0.0; rows]);
    let (mut ahead, mut predicted_ahead, mut root) =
        (lifted.clone(), predicted.clone(), lifted.clone());
    for step in 0..steps {
        let pull = |row: usize| weights[row] * (read[row] - predicted_ahead[row]) / curvature;
        let pulled = Matrix::from_fn(rows, size, |row, mode| basis[(row, mode)] * pull(row));
        let downhill = dense::adjoint_product(basis.as_ref(), pulled.as_ref());
        root =
            positive_root(&Matrix::from_fn(size, size, |i, j| ahead[(i, j)] + downhill[(i, j)]))?;
        problem.spend((size + root.ncols()) as u64);

        let adjoint = Matrix::from_fn(root.ncols(), size, |i, j| root[(j, i)].conj());
        let (next, now) = (dense::product(root.as_ref(), adjoint.as_ref()), intensities(&root));
        let carried = step as f64 / (step as f64 + 3.0);
        ahead = Matrix::from_fn(size, size, |i, j| {
            next[(i, j)] * (1.0 + carried) - lifted[(i, j)] * carried
        });
        predicted_ahead = now.iter().zip(&predicted).map(|(a, b)| a + carried * (a - b)).collect();
        (lifted, predicted) = (next, now);
    }
    let mut field = problem.project(&modes.basis().apply(root.col_as_slice(0)))?;
    for run in 0..3 {
        let modes = if run == 0 {
            problem.modes(CUTOFF)?
        } else {
            local::above_the_noise(problem, &field)?
        };
        field =
            modes.basis().apply(&local::refine(problem, &modes, &modes.basis().adjoint(&field))?);
    }
    Ok(Answer::field(field))
}
