//! The space 𝓔 of fields that the sources can radiate (§2.4.5), and projection on it.

use super::modes::Modes;
use crate::numeric::{ZERO, add_scaled, difference, norm, random, relative_error, scaled};
use crate::operator::{Operator, spectral_norm};
use crate::{Complex, Result};

/// Modes from a Gram matrix are orthonormal to about this.
const ORTHONORMAL: f64 = 1e-6;

/// Whether an operator is small enough to factor in seconds.
pub(crate) fn is_small(rows: usize, columns: usize) -> bool {
    columns <= 2500 && rows * columns <= 24_000_000
}

/// So few unknowns are factored however many readings there are, on a subset of those.
pub(crate) const FEW_UNKNOWNS: usize = 1000;

/// Sources and their field.
#[derive(Clone)]
pub(crate) struct Fit {
    pub sources: Vec<Complex>,
    pub field: Vec<Complex>,
}

/// The inverse operator T⁻¹ of (3-17), limited to singular values above a cutoff.
pub(super) enum Space<'a> {
    Factored {
        operator: &'a dyn Operator,
        modes: Modes,
    },
    /// The span of orthonormal columns.
    Spanned(&'a dyn Operator),
    /// Too large to factor: a few damped conjugate-gradient steps follow the target as it moves.
    Free {
        operator: &'a dyn Operator,
        damping: f64,
    },
}

impl<'a> Space<'a> {
    pub fn new(operator: &'a dyn Operator, cutoff: f64) -> Result<Self> {
        let probe = random::gaussian(&mut random::stream(0, 0), operator.columns());
        if relative_error(&operator.adjoint(&operator.apply(&probe)), &probe) < ORTHONORMAL {
            return Ok(Self::Spanned(operator));
        }
        if is_small(operator.rows(), operator.columns()) {
            return Ok(Self::Factored { operator, modes: Modes::new(operator, cutoff)? });
        }
        Ok(Self::Free { operator, damping: 0.5 * cutoff * spectral_norm(operator) })
    }

    /// The field of the space that is nearest to `target`. `last` is the answer for a like target.
    pub fn fit(&self, target: &[Complex], last: Option<Fit>) -> Fit {
        match self {
            Self::Factored { operator, modes } => {
                let basis = modes.leading(0.0);
                let amounts = basis.adjoint(target);
                Fit { sources: modes.sources(*operator, &amounts), field: basis.apply(&amounts) }
            }
            Self::Spanned(basis) => {
                let sources = basis.adjoint(target);
                Fit { field: basis.apply(&sources), sources }
            }
            Self::Free { operator, damping } => {
                let steps = if last.is_some() { 2 } else { 10 };
                let start = last.unwrap_or_else(|| Fit {
                    sources: vec![ZERO; operator.columns()],
                    field: vec![ZERO; target.len()],
                });
                approach(*operator, *damping, target, start, steps)
            }
        }
    }
}

/// Conjugate-gradient steps on ‖T f − target‖² + damping² ‖f‖².
fn approach(
    operator: &dyn Operator,
    damping: f64,
    target: &[Complex],
    mut fit: Fit,
    steps: usize,
) -> Fit {
    let (mut direction, mut previous) = (Vec::new(), f64::INFINITY);
    for _ in 0..steps {
        let mut downhill = operator.adjoint(&difference(target, &fit.field));
        add_scaled(&mut downhill, -damping * damping, &fit.sources);
        let slope = norm(&downhill).powi(2);
        if slope == 0.0 {
            break;
        }
        add_scaled(&mut downhill, slope / previous, &direction);
        (direction, previous) = (downhill, slope);
        let image = operator.apply(&direction);
        let step = slope / (norm(&image).powi(2) + (damping * norm(&direction)).powi(2));
        add_scaled(&mut fit.sources, step, &direction);
        add_scaled(&mut fit.field, step, &image);
    }
    fit
}

/// Sources that radiate about this field, without the parts that are hard to radiate.
pub(crate) fn fit_sources(operator: &dyn Operator, field: &[Complex]) -> Vec<Complex> {
    let start = Fit { sources: vec![ZERO; operator.columns()], field: vec![ZERO; field.len()] };
    let fit = approach(operator, 1e-3 * spectral_norm(operator), field, start, 40);
    scaled(&fit.sources, norm(field) / norm(&fit.field).max(f64::MIN_POSITIVE))
}
