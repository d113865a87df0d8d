//! The orthogonal projection on the space of radiated fields, (3-15).

use crate::convergence::{Solution, StopReason, StopRule};
use crate::error::ensure;
use crate::estimation::checked_norm;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{ZERO, relative_error};
use crate::operator::{Dense, Operator};
use crate::uniqueness::FieldSpace;
use crate::{Complex, Error, Result};

/// How the projection is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Factorisation {
    /// Cholesky on ζ = TᴴT, as the thesis does. Fastest, but it squares the condition number.
    Cholesky,
    /// QR of T.
    Qr,
    /// The singular value decomposition. It alone copes with dependent columns when undamped, and
    /// then gives the sources of least norm.
    Svd,
}

/// The f that minimises ‖T f − E‖² + `damping`² ‖f‖². With no damping this is (3-15).
///
/// # Errors
///
/// `Error::Input` if the data are not finite or do not match the operator, or the damping is
/// negative. `Error::TooLarge` if the matrix is too large to store. `Error::Solve` if it is
/// singular.
pub fn project(
    operator: &dyn Operator,
    data: &[Complex],
    factorisation: Factorisation,
    damping: f64,
) -> Result<Solution> {
    checked_norm(operator, data)?;
    ensure!(damping >= 0.0 && damping.is_finite(), "the damping must not be negative");
    let (rows, columns) = (operator.rows(), operator.columns());
    let singular =
        || Error::Solve("the scan does not determine every source; use the SVD, or damping".into());
    if factorisation != Factorisation::Svd {
        dense::check_size(rows + columns, columns)?;
    }
    let matrix = Dense::of(operator)?.0;
    let coefficients = match factorisation {
        Factorisation::Cholesky => {
            let mut gram = dense::gram(matrix.as_ref());
            (0..columns).for_each(|i| gram[(i, i)] += damping * damping);
            dense::solve_cholesky(&gram, &dense::apply_adjoint(matrix.as_ref(), data))
                .ok_or_else(singular)?
        }
        Factorisation::Qr => {
            if damping == 0.0 && rows < columns {
                return Err(singular());
            }
            let extra = if damping > 0.0 { columns } else { 0 };
            let entry = |i: usize, j: usize| {
                if i < rows { matrix[(i, j)] } else { (damping * f64::from(i - rows == j)).into() }
            };
            dense::solve_qr(
                &Matrix::from_fn(rows + extra, columns, entry),
                &[data, &vec![ZERO; extra]].concat(),
            )
        }
        Factorisation::Svd => FieldSpace::of_matrix(&matrix)?.sources(data, damping),
    };
    let rule = StopRule::new();
    let mut monitor = rule.monitor();
    monitor.record(relative_error(&dense::apply(matrix.as_ref(), &coefficients), data));
    monitor.finish(coefficients, StopReason::Direct).map_err(|_| singular())
}
