//! Whether the readings pin the sources down near a given answer, and where they hold them least.

use std::sync::Arc;

use faer::Mat;
use rayon::prelude::*;

use super::{FieldSpace, PhaseGroups};
use crate::error::ensure;
use crate::numeric::dense::{self, Matrix, RealCholesky};
use crate::numeric::{J, ZERO, add_scaled, dot, normalise, random, scaled, select, with_modulus};
use crate::operator::Operator;
use crate::{Complex, Result};

/// The changes of a field that only turn the phases of its groups, and that no reading shows.
#[derive(Clone)]
pub(crate) struct Slack {
    groups: Arc<PhaseGroups>,
    /// The field, scaled to unit norm within each group.
    units: Vec<Complex>,
}

impl Slack {
    pub fn at(groups: Arc<PhaseGroups>, field: &[Complex]) -> Self {
        let mut units: Vec<Complex> =
            field.iter().map(|&value| with_modulus(value, f64::from(value != ZERO))).collect();
        for rows in groups.shared() {
            let mut own = select(field, rows);
            normalise(&mut own);
            rows.iter().zip(own).for_each(|(&row, unit)| units[row] = unit);
        }
        Self { groups, units }
    }

    /// Leaves of a change what the readings show. A magnitude shows no change of a null.
    pub fn remove(&self, change: &mut [Complex]) {
        for (row, (value, unit)) in change.iter_mut().zip(&self.units).enumerate() {
            if self.groups.is_alone(row) {
                *value = unit * (unit.conj() * *value).re;
            }
        }
        for rows in self.groups.shared() {
            let turn: f64 = rows.iter().map(|&row| (self.units[row].conj() * change[row]).im).sum();
            rows.iter().for_each(|&row| change[row] -= J * turn * self.units[row]);
        }
    }

    /// The real Jacobian of the readings, with the real and imaginary part of each unknown side by side.
    /// `column` is the field of an unknown, and `shown` a projection that includes [`Self::remove`].
    /// With `factors`, each reading is multiplied by its own, and left out if that is zero.
    pub fn jacobian(
        &self,
        unknowns: usize,
        column: impl Fn(usize) -> Vec<Complex> + Sync,
        shown: impl Fn(&mut [Complex]) + Sync,
        factors: Option<&[f64]>,
    ) -> Mat<f64> {
        let factor = |row: usize| factors.map_or(1.0, |factors| factors[row]);
        let along = Vec::from_iter((0..self.groups.readings()).filter(|&row| factor(row) > 0.0));
        let across = Vec::from_iter(
            self.groups.shared().iter().flatten().copied().filter(|&row| factor(row) > 0.0),
        );
        let mut jacobian = Mat::zeros(along.len() + across.len(), 2 * unknowns);
        jacobian.par_col_chunks_mut(2).enumerate().for_each(|(unknown, pair)| {
            let real = column(unknown);
            for (cells, mut change) in pair.col_iter_mut().zip([real.clone(), scaled(&real, J)]) {
                shown(&mut change);
                let shown = |&row: &usize| {
                    factor(row)
                        * if self.groups.is_alone(row) {
                            (self.units[row].conj() * change[row]).re
                        } else {
                            change[row].re
                        }
                };
                let parts = along
                    .iter()
                    .map(shown)
                    .chain(across.iter().map(|&row| factor(row) * change[row].im));
                cells.iter_mut().zip(parts).for_each(|(cell, part)| *cell = part);
            }
        });
        jacobian
    }
}

fn jacobian(
    operator: &dyn Operator,
    groups: &PhaseGroups,
    sources: &[Complex],
) -> Result<Mat<f64>> {
    ensure!(
        sources.len() == operator.columns() && !sources.is_empty(),
        "every column needs one source"
    );
    ensure!(groups.readings() == operator.rows(), "every row needs a place in the phase groups");
    dense::check_size(2 * operator.rows(), operator.columns())?;
    let slack = Slack::at(Arc::new(groups.clone()), &operator.apply(sources));
    Ok(slack.jacobian(
        sources.len(),
        |index| operator.column(index),
        |change| slack.remove(change),
        None,
    ))
}

/// The rank of the Jacobian of the readings. N complex sources have 2N real parts, of which the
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
    /// Examines the magnitudes of an operator's rows at some sources.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every column has one source. `Error::TooLarge` if the operator is too
    /// large to store.
    pub fn at(operator: &dyn Operator, sources: &[Complex]) -> Result<Self> {
        Self::in_groups(operator, &PhaseGroups::magnitudes(operator.rows()), sources)
    }

    /// The changes of the sources that the readings show least: `count` of unit norm, at right angles
    /// to each other and to the global phase.
    ///
    /// ```
    /// use huygens::uniqueness::{Identifiability, PhaseGroups};
    /// use huygens::{Complex, operator::Dense};
    /// // |a| and |b| do not show a and b turning against each other.
    /// let each = Dense::from_fn(2, 2, |row, column| f64::from(row == column).into())?;
    /// let loosest = &Identifiability::loosest(&each, &PhaseGroups::magnitudes(2), &[Complex::ONE; 2], 1)?[0];
    /// assert!((loosest[0] + loosest[1]).norm() < 1e-6 && loosest[0].re.abs() < 1e-6);
    /// # Ok::<(), huygens::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::in_groups`].
    pub fn loosest(
        operator: &dyn Operator,
        groups: &PhaseGroups,
        sources: &[Complex],
        count: usize,
    ) -> Result<Vec<Vec<Complex>>> {
        /// Each step of inverse iteration gains the squared ratio of two singular values.
        const STEPS: usize = 8;
        let mut normal = dense::real_gram(jacobian(operator, groups, sources)?.as_ref());
        let shift = 1e-12 * normal.diagonal().column_vector().sum();
        (0..normal.nrows()).for_each(|i| normal[(i, i)] += shift);
        let Some(factor) = RealCholesky::new(normal) else { return Ok(Vec::new()) };
        let mut found = vec![scaled(sources, J)];
        normalise(&mut found[0]);
        for number in 0..count.min(2 * sources.len() - 1) {
            let mut change = random::gaussian(&mut random::stream(0, number as u64), sources.len());
            for _ in 0..STEPS {
                change = factor.solve_pairs(&change);
                for other in &found {
                    let overlap = dot(other, &change).re;
                    add_scaled(&mut change, -overlap, other);
                }
                normalise(&mut change);
            }
            found.push(change);
        }
        Ok(found.split_off(1))
    }

    /// Examines readings whose phase is known within groups.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every column has one source and every row a place in the groups.
    /// `Error::TooLarge` if the operator is too large to store.
    pub fn in_groups(
        operator: &dyn Operator,
        groups: &PhaseGroups,
        sources: &[Complex],
    ) -> Result<Self> {
        let jacobian = jacobian(operator, groups, sources)?;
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
