//! The kernels' dense algebra, with our limit on memory and our errors.

use huygens_kernels::dense as kernels;
pub(crate) use kernels::*;

use crate::{Complex, Error, Result};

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

/// The eigenvalues of a Hermitian matrix given by its lower triangle, falling, and its eigenvectors.
pub(crate) fn hermitian_eigen(a: &Matrix) -> Result<(Vec<f64>, Matrix)> {
    kernels::hermitian_eigen(a).ok_or_else(no_convergence)
}

pub(crate) fn svd(a: &Matrix) -> Result<Svd> {
    kernels::svd(a).ok_or_else(no_convergence)
}

/// The roots of `coefficients[0]` zⁿ + … + `coefficients[n]`, as a companion matrix's eigenvalues.
pub(crate) fn roots(coefficients: &[Complex]) -> Result<Vec<Complex>> {
    let degree = coefficients.len().saturating_sub(1);
    if degree == 0 {
        return Ok(Vec::new());
    }
    check_size(degree, 4 * degree)?;
    let entry = |i: usize, j: usize| {
        if i == 0 { -coefficients[j + 1] / coefficients[0] } else { f64::from(i == j + 1).into() }
    };
    eigenvalues(&Matrix::from_fn(degree, degree, entry)).ok_or_else(no_convergence)
}

fn no_convergence() -> Error {
    Error::Solve("a matrix factorisation did not converge".into())
}
