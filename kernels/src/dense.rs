//! Dense products and factorisations, by faer. An iterative one gives `None` if it does not converge.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::evd;
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::{Solve, SolveLstsq};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::traits::math_utils::one;
use faer::traits::{ComplexField, Conjugate};
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use rayon::prelude::*;

use crate::{Complex, ZERO};

pub type Matrix = Mat<Complex>;

/// `lhs · rhs`, in bands of rows on all threads. The bands depend on the shapes alone, so the
/// rounding, and with it every seeded result, is the same on any number of threads.
fn multiply<T: Conjugate<Canonical = Complex>>(
    into: MatMut<'_, Complex>,
    lhs: MatRef<'_, T>,
    rhs: MatRef<'_, Complex>,
) {
    let large = lhs.nrows() * lhs.ncols() * rhs.ncols() > 200_000;
    if !large {
        return matmul(into, Accum::Replace, lhs, rhs, Complex::ONE, Par::Seq);
    }
    let band = lhs.nrows().div_ceil(4).next_multiple_of(8).min(1024);
    let bands = into.par_row_chunks_mut(band).zip(lhs.par_row_chunks(band));
    bands.for_each(|(into, lhs)| matmul(into, Accum::Replace, lhs, rhs, Complex::ONE, Par::Seq));
}

fn column(values: &[Complex]) -> MatRef<'_, Complex> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

/// `A x`.
pub fn apply(a: MatRef<'_, Complex>, x: &[Complex]) -> Vec<Complex> {
    let mut y = vec![ZERO; a.nrows()];
    multiply(MatMut::from_column_major_slice_mut(&mut y, a.nrows(), 1), a, column(x));
    y
}

/// `Aᴴ y`.
pub fn apply_adjoint(a: MatRef<'_, Complex>, y: &[Complex]) -> Vec<Complex> {
    let mut x = vec![ZERO; a.ncols()];
    multiply(MatMut::from_column_major_slice_mut(&mut x, a.ncols(), 1), a.adjoint(), column(y));
    x
}

/// `A B`.
pub fn product(a: MatRef<'_, Complex>, b: MatRef<'_, Complex>) -> Matrix {
    let mut c = Mat::zeros(a.nrows(), b.ncols());
    multiply(c.as_mut(), a, b);
    c
}

/// `Aᴴ B`.
pub fn adjoint_product(a: MatRef<'_, Complex>, b: MatRef<'_, Complex>) -> Matrix {
    let mut c = Mat::zeros(a.ncols(), b.ncols());
    multiply(c.as_mut(), a.adjoint(), b);
    c
}

/// `Aᴴ A`, right on and below the diagonal only.
pub fn gram(a: MatRef<'_, Complex>) -> Matrix {
    lower_gram(a)
}

/// The same for a real matrix.
pub fn real_gram(a: MatRef<'_, f64>) -> Mat<f64> {
    lower_gram(a)
}

fn lower_gram<T: ComplexField>(a: MatRef<'_, T>) -> Mat<T> {
    const BAND: usize = 96;
    let mut c = Mat::zeros(a.ncols(), a.ncols());
    c.par_col_chunks_mut(BAND).enumerate().with_max_len(1).for_each(|(band, into)| {
        let (first, width) = (band * BAND, into.ncols());
        let below = a.subcols(first, a.ncols() - first);
        matmul(
            into.subrows_mut(first, below.ncols()),
            Accum::Replace,
            below.adjoint(),
            a.subcols(first, width),
            one::<T>(),
            Par::Seq,
        );
    });
    c
}

/// The eigenvalues of a Hermitian matrix given by its lower triangle, falling, and its eigenvectors.
pub fn hermitian_eigen(a: &Matrix) -> Option<(Vec<f64>, Matrix)> {
    let size = a.nrows();
    let (mut values, mut vectors) = (Diag::<Complex>::zeros(size), Matrix::zeros(size, size));
    let needed = evd::self_adjoint_evd_scratch::<Complex>(
        size,
        evd::ComputeEigenvectors::Yes,
        Par::Seq,
        Default::default(),
    );
    let mut scratch = MemBuffer::new(needed);
    evd::self_adjoint_evd(
        a.as_ref(),
        values.as_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .ok()?;
    Some((
        values.column_vector().iter().rev().map(|value| value.re).collect(),
        vectors.reverse_cols().to_owned(),
    ))
}

/// A thin L with L Lᴴ = A, for a semidefinite A given by its lower triangle. It takes the largest
/// pivot first, and stops when that is `cutoff` times the first.
pub fn low_rank_factor(a: &Matrix, cutoff: f64) -> Matrix {
    let size = a.nrows();
    let mut left: Vec<f64> = (0..size).map(|i| a[(i, i)].re).collect();
    let floor = cutoff * left.iter().copied().fold(0.0, f64::max);
    let (mut factor, mut rank) = (Matrix::zeros(size, size), 0);
    while rank < size {
        let pivot = (0..size).max_by(|&i, &j| left[i].total_cmp(&left[j])).unwrap_or(0);
        if left[pivot] <= floor {
            break;
        }
        let row: Vec<Complex> = (0..rank).map(|j| factor[(pivot, j)].conj()).collect();
        let (explained, scale) = (apply(factor.subcols(0, rank), &row), left[pivot].sqrt().recip());
        for (i, entry) in factor.col_as_slice_mut(rank).iter_mut().enumerate() {
            *entry = (if i >= pivot { a[(i, pivot)] } else { a[(pivot, i)].conj() } - explained[i])
                * scale;
            left[i] -= entry.norm_sqr();
        }
        rank += 1;
    }
    factor.subcols(0, rank).to_owned()
}

/// The Cholesky factor of a real symmetric matrix.
pub struct RealCholesky(Mat<f64>);

impl RealCholesky {
    /// Factors a matrix given by its lower triangle; `None` unless it is positive definite.
    pub fn new(mut a: Mat<f64>) -> Option<Self> {
        let mut scratch = MemBuffer::new(llt::cholesky_in_place_scratch::<f64>(
            a.nrows(),
            Par::Seq,
            Default::default(),
        ));
        llt::cholesky_in_place(
            a.as_mut(),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .ok()?;
        Some(Self(a))
    }

    fn solve_in_place(&self, mut b: MatMut<'_, f64>) {
        solve_lower_triangular_in_place(self.0.as_ref(), b.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(self.0.transpose(), b, Par::Seq);
    }

    pub fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        self.solve_in_place(MatMut::from_column_major_slice_mut(&mut b, self.0.nrows(), 1));
        b
    }

    /// Solves for unknowns that are real and imaginary parts, side by side.
    pub fn solve_pairs(&self, b: &[Complex]) -> Vec<Complex> {
        let parts = self.solve(b.iter().flat_map(|value| [value.re, value.im]).collect());
        parts.as_chunks().0.iter().map(|&[re, im]| Complex::new(re, im)).collect()
    }

    /// The logarithm of the determinant.
    pub fn log_determinant(&self) -> f64 {
        (0..self.0.nrows()).map(|i| 2.0 * self.0[(i, i)].ln()).sum()
    }

    /// Turns white noise into a draw whose covariance is the inverse of the matrix.
    pub fn colour(&self, mut white: Vec<f64>) -> Vec<f64> {
        let column = MatMut::from_column_major_slice_mut(&mut white, self.0.nrows(), 1);
        solve_upper_triangular_in_place(self.0.transpose(), column, Par::Seq);
        white
    }

    pub fn inverse(&self) -> Mat<f64> {
        let mut inverse = Mat::identity(self.0.nrows(), self.0.nrows());
        self.solve_in_place(inverse.as_mut());
        inverse
    }
}

pub fn from_columns(rows: usize, columns: &[Vec<Complex>]) -> Matrix {
    Mat::from_fn(rows, columns.len(), |row, column| columns[column][row])
}

pub fn to_columns(a: &Matrix) -> Vec<Vec<Complex>> {
    (0..a.ncols()).map(|column| a.col_as_slice(column).to_vec()).collect()
}

/// Solves a Hermitian system given by its lower triangle; `None` unless it is positive definite.
pub fn solve_cholesky(a: &Matrix, b: &[Complex]) -> Option<Vec<Complex>> {
    Some(a.llt(Side::Lower).ok()?.solve(column(b)).col_as_slice(0).to_vec())
}

/// The least-squares solution for a matrix of full column rank.
pub fn solve_qr(a: &Matrix, b: &[Complex]) -> Vec<Complex> {
    a.qr().solve_lstsq(column(b)).col_as_slice(0).to_vec()
}

/// A thin singular value decomposition `A = U diag(values) Vᴴ`, the values falling.
pub struct Svd {
    pub u: Matrix,
    pub values: Vec<f64>,
    pub v: Matrix,
}

pub fn svd(a: &Matrix) -> Option<Svd> {
    let svd = a.thin_svd().ok()?;
    let values = svd.S().column_vector().iter().map(|value| value.re).collect();
    Some(Svd { u: svd.U().to_owned(), values, v: svd.V().to_owned() })
}

/// The real Jacobian whose row i takes δf to Re(conj(`slopes`ᵢ) (T δf)ᵢ), with the real
/// and imaginary part of each unknown side by side.
pub fn real_jacobian(matrix: MatRef<'_, Complex>, slopes: &[Complex]) -> Mat<f64> {
    let mut jacobian = Mat::<f64>::zeros(matrix.nrows(), 2 * matrix.ncols());
    for (index, column) in matrix.col_iter().enumerate() {
        let turned = || column.iter().zip(slopes).map(|(entry, slope)| slope.conj() * entry);
        jacobian
            .col_as_slice_mut(2 * index)
            .iter_mut()
            .zip(turned())
            .for_each(|(cell, value)| *cell = value.re);
        jacobian
            .col_as_slice_mut(2 * index + 1)
            .iter_mut()
            .zip(turned())
            .for_each(|(cell, value)| *cell = -value.im);
    }
    jacobian
}

/// The eigenvalues of any square matrix.
pub fn eigenvalues(a: &Matrix) -> Option<Vec<Complex>> {
    a.eigenvalues().ok()
}

/// Solves a square system for several right-hand sides.
pub fn solve_lu(a: &Matrix, b: &Matrix) -> Matrix {
    a.partial_piv_lu().solve(b)
}
