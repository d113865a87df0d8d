//! Dense factorisations. Every use of faer's generic code is here, so that it is compiled once.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::solvers::{Solve, SolveLstsq};
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};

use super::ZERO;
use crate::{Complex, Error, Result};

pub(crate) type Matrix = Mat<Complex>;

/// The most memory that one dense matrix may take.
pub(crate) const MAX_BYTES: f64 = 2.0 * (1u64 << 30) as f64;

pub(crate) fn check_size(rows: usize, columns: usize) -> Result<()> {
    let bytes = rows as f64 * columns as f64 * size_of::<Complex>() as f64;
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let gib = |bytes: f64| bytes / f64::from(1u32 << 30);
    Err(Error::TooLarge(format!(
        "a dense {rows} × {columns} matrix needs {:.1} GiB of memory, and the limit is {} GiB; \
         use the default method and operator, which store no matrix",
        gib(bytes),
        gib(MAX_BYTES)
    )))
}

/// Threads pay only for large products, and not inside work that is already shared out.
fn threads_for(operations: usize) -> Par {
    let worthwhile = operations > 200_000 && rayon::current_thread_index().is_none();
    if worthwhile { Par::rayon(0) } else { Par::Seq }
}

fn column(values: &[Complex]) -> MatRef<'_, Complex> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

/// `A x`.
pub(crate) fn apply(a: MatRef<'_, Complex>, x: &[Complex]) -> Vec<Complex> {
    let mut y = vec![ZERO; a.nrows()];
    let into = MatMut::from_column_major_slice_mut(&mut y, a.nrows(), 1);
    matmul(into, Accum::Replace, a, column(x), Complex::ONE, threads_for(a.nrows() * a.ncols()));
    y
}

/// `Aᴴ y`.
pub(crate) fn apply_adjoint(a: MatRef<'_, Complex>, y: &[Complex]) -> Vec<Complex> {
    let mut x = vec![ZERO; a.ncols()];
    let into = MatMut::from_column_major_slice_mut(&mut x, a.ncols(), 1);
    matmul(
        into,
        Accum::Replace,
        a.adjoint(),
        column(y),
        Complex::ONE,
        threads_for(a.nrows() * a.ncols()),
    );
    x
}

/// `A B`.
pub(crate) fn product(a: MatRef<'_, Complex>, b: MatRef<'_, Complex>) -> Matrix {
    let mut c = Mat::zeros(a.nrows(), b.ncols());
    matmul(
        &mut c,
        Accum::Replace,
        a,
        b,
        Complex::ONE,
        threads_for(a.nrows() * a.ncols() * b.ncols()),
    );
    c
}

/// `Aᴴ B`.
pub(crate) fn adjoint_product(a: MatRef<'_, Complex>, b: MatRef<'_, Complex>) -> Matrix {
    let mut c = Mat::zeros(a.ncols(), b.ncols());
    let threads = threads_for(a.nrows() * a.ncols() * b.ncols());
    matmul(&mut c, Accum::Replace, a.adjoint(), b, Complex::ONE, threads);
    c
}

/// The lower triangle of `Aᴴ A`.
pub(crate) fn gram(a: MatRef<'_, Complex>) -> Matrix {
    use BlockStructure::{Rectangular, TriangularLower};
    let mut c = Mat::zeros(a.ncols(), a.ncols());
    let threads = threads_for(a.nrows() * a.ncols() * a.ncols());
    triangular::matmul(
        &mut c,
        TriangularLower,
        Accum::Replace,
        a.adjoint(),
        Rectangular,
        a,
        Rectangular,
        Complex::ONE,
        threads,
    );
    c
}

pub(crate) fn from_columns(rows: usize, columns: &[Vec<Complex>]) -> Matrix {
    Mat::from_fn(rows, columns.len(), |row, column| columns[column][row])
}

pub(crate) fn to_columns(a: &Matrix) -> Vec<Vec<Complex>> {
    (0..a.ncols()).map(|column| a.col_as_slice(column).to_vec()).collect()
}

/// Solves a Hermitian system given by its lower triangle; `None` unless it is positive definite.
pub(crate) fn solve_cholesky(a: &Matrix, b: &[Complex]) -> Option<Vec<Complex>> {
    Some(a.llt(Side::Lower).ok()?.solve(column(b)).col_as_slice(0).to_vec())
}

/// The least-squares solution for a matrix of full column rank.
pub(crate) fn solve_qr(a: &Matrix, b: &[Complex]) -> Vec<Complex> {
    a.qr().solve_lstsq(column(b)).col_as_slice(0).to_vec()
}

/// A thin singular value decomposition `A = U diag(values) Vᴴ`, the values falling.
pub(crate) struct Svd {
    pub u: Matrix,
    pub values: Vec<f64>,
    pub v: Matrix,
}

pub(crate) fn svd(a: &Matrix) -> Result<Svd> {
    let svd = a.thin_svd().map_err(no_convergence)?;
    let values = svd.S().column_vector().iter().map(|value| value.re).collect();
    Ok(Svd { u: svd.U().to_owned(), values, v: svd.V().to_owned() })
}

fn no_convergence(_: impl std::fmt::Debug) -> Error {
    Error::Solve("a matrix factorisation did not converge".into())
}
