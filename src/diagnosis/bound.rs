//! The least error that any estimate of the feeds can have.

use std::ops::Range;

use faer::Mat;

use super::array::{Array, Unit};
use super::estimate::pin_common_factor;
use super::readings::Readings;
use super::relative::against_reference;
use super::response::Response;
use super::settings::Settings;
use crate::error::ensure;
use crate::numeric::dense::{self, Matrix, RealCholesky};
use crate::scan::Scan;
use crate::{Complex, Error, Result};

/// The Cramér-Rao bound on each feed's level against the mean level, as a fraction of nominal, for
/// magnitudes with Gaussian errors of `sigma_db` and an unknown gain on each of the `scans`.
///
/// Only the places of the scans matter. `feeds` are the true ones, against nominal.
///
/// # Errors
///
/// `Error::Input` if the feeds are of another number, `sigma_db` is not positive, or the scans
/// cannot be used. `Error::Solve` if they do not determine the feeds.
pub fn cramer_rao_bound(
    array: &Array,
    unit: Unit,
    scans: &[Scan],
    feeds: &[Complex],
    sigma_db: f64,
) -> Result<Vec<f64>> {
    ensure!(
        feeds.len() == array.count(unit) && sigma_db > 0.0,
        "every {unit} needs its feed, and the error must be positive"
    );
    let readings = Readings::new(
        &scans.iter().cloned().map(Scan::without_phase).collect::<Vec<_>>(),
        array,
        &Settings::default(),
    )?;
    let matrix = Response::new(array, Some(unit), readings.frequency)?
        .at(&readings.samples, &readings.planner)?;
    let covariance = ideal_covariance(&matrix, &readings.ranges, feeds, sigma_db)
        .ok_or_else(|| Error::Solve("the scans do not determine the feeds".into()))?;
    Ok(against_reference(array, unit, feeds, &covariance, false)
        .into_iter()
        .map(|relative| relative.level_deviation)
        .collect())
}

/// The inverse of the Fisher information of levels with errors of `sigma_db` and unknown gains.
fn ideal_covariance(
    matrix: &Matrix,
    scans: &[Range<usize>],
    feeds: &[Complex],
    sigma_db: f64,
) -> Option<Mat<f64>> {
    let per_neper = 20.0 / std::f64::consts::LN_10 / sigma_db;
    let slopes: Vec<Complex> = dense::apply(matrix.as_ref(), feeds)
        .iter()
        .map(|value| per_neper * value / value.norm_sqr())
        .collect();
    let (of_feeds, first) = (dense::real_jacobian(matrix.as_ref(), &slopes), 2 * feeds.len());
    let entry = |row: usize, column: usize| {
        if column < first {
            of_feeds[(row, column)]
        } else {
            per_neper * f64::from(scans[column - first].contains(&row))
        }
    };
    let mut normal =
        dense::real_gram(Mat::from_fn(slopes.len(), first + scans.len(), entry).as_ref());
    pin_common_factor(&mut normal, feeds);
    Some(RealCholesky::new(normal)?.inverse())
}
