//! The unknown complex gain between scans that were taken at different times.

use std::ops::Range;

use super::lsqr_to_noise;
use crate::convergence::StopRule;
use crate::numeric::{ZERO, add_scaled, dot, fit_constant, norm};
use crate::operator::Operator;
use crate::{Complex, Result};

/// For each scan after the first, the factor that brings it in line with the first.
///
/// The factors enter T f = g E linearly, so they can be projected out: of a later scan, only the
/// part of the model that is not a multiple of its data counts as error. One solve finds them all.
/// A scan that shares nothing with the others gets a factor near zero.
pub(crate) fn fit_gains(
    operator: &dyn Operator,
    data: &[Complex],
    later: &[Range<usize>],
    freedom: f64,
    rule: &StopRule,
) -> Result<Vec<Complex>> {
    let mut reference = data.to_vec();
    later.iter().for_each(|rows| reference[rows.clone()].fill(ZERO));
    let solution = lsqr_to_noise(&UpToGains { operator, data, later }, &reference, freedom, rule)?;
    let model = operator.apply(&solution.coefficients);
    Ok(later.iter().map(|rows| fit_constant(&data[rows.clone()], &model[rows.clone()])).collect())
}

struct UpToGains<'a> {
    operator: &'a dyn Operator,
    data: &'a [Complex],
    later: &'a [Range<usize>],
}

impl UpToGains<'_> {
    fn project(&self, mut values: Vec<Complex>) -> Vec<Complex> {
        for rows in self.later {
            let (data, values) = (&self.data[rows.clone()], &mut values[rows.clone()]);
            add_scaled(values, -dot(data, values) / norm(data).powi(2), data);
        }
        values
    }
}

impl Operator for UpToGains<'_> {
    fn rows(&self) -> usize {
        self.operator.rows()
    }

    fn columns(&self) -> usize {
        self.operator.columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.project(self.operator.apply(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.operator.adjoint(&self.project(y.to_vec()))
    }

    fn name(&self) -> String {
        self.operator.name()
    }
}
