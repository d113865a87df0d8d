//! Whether magnitudes pin the sources down near a given answer.

use super::FieldSpace;
use crate::error::ensure;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::with_modulus;
use crate::operator::{Dense, Operator};
use crate::{Complex, Result};

/// The rank of the Jacobian of the magnitudes. N complex sources have 2N real parts, of which the
/// global phase is never seen, so they are locally identifiable at rank 2N − 1. A twin far away can
/// exist all the same.
///
/// ```
/// use huygens::{Complex, operator::Dense, uniqueness::Identifiability};
/// let sources = [Complex::ONE, Complex::I];
/// // |a| and |b| leave the phase between them free; |a + b| fixes it, locally.
/// let readings = |rows| Dense::from_fn(rows, 2, |row, column| f64::from(row == column || row == 2).into());
/// assert_eq!(Identifiability::at(&readings(2)?, &sources)?.free_directions, 1);
/// assert_eq!(Identifiability::at(&readings(3)?, &sources)?.free_directions, 0);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Identifiability {
    /// The rank.
    pub rank: usize,
    /// 2N − 1 less the rank: the ways to change the sources, the global phase apart, unseen.
    pub free_directions: usize,
    /// The weakest of the 2N − 1 singular values over the strongest.
    pub conditioning: f64,
}

impl Identifiability {
    /// Examines an operator at some sources.
    pub fn at(operator: &dyn Operator, sources: &[Complex]) -> Result<Self> {
        ensure!(
            sources.len() == operator.columns() && !sources.is_empty(),
            "every column needs one source"
        );
        let phases: Vec<Complex> = operator
            .apply(sources)
            .into_iter()
            .map(|value| with_modulus(value, f64::from(value != Complex::ZERO)))
            .collect();
        let jacobian = dense::real_jacobian(Dense::of(operator)?.0.as_ref(), &phases);
        let space =
            FieldSpace::of_matrix(&Matrix::from_fn(jacobian.nrows(), jacobian.ncols(), |i, j| {
                jacobian[(i, j)].into()
            }))?;
        let (needed, rank, values) =
            (2 * sources.len() - 1, space.rank(1e-9), space.singular_values());
        let conditioning = values
            .get(needed - 1)
            .filter(|&&value| value > 0.0)
            .map_or(0.0, |value| value / values[0]);
        Ok(Self { rank, free_directions: needed.saturating_sub(rank), conditioning })
    }
}
