//! S parameters that were measured through lines, which turn them all by one unknown phase.

use std::f64::consts::TAU;
use std::sync::Arc;

use rayon::prelude::*;

use super::array::{Array, Unit};
use super::estimate::{Estimate, Subject};
use super::readings::Readings;
use super::settings::Settings;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{add_scaled, index_of_largest, quantile, with_modulus};
use crate::range::Assumptions;
use crate::scan::Scan;
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

const TURNS: usize = 72;
/// Feeds this near nominal or zero count as being there.
const NEAR: f64 = 0.03;
/// How much a turn must raise the logarithm of the feeds' likelihood.
const PRICE: f64 = 8.0;

/// The array with its ports' S turned, if the feeds that some scans show are then much nearer to nominal or dead.
pub(super) fn at_the_elements(
    array: &Array,
    scans: &[Scan],
    settings: &Settings,
) -> Result<Option<(Array, Warning)>> {
    let has_field = !array.radiator.is_measured || !array.models.is_empty();
    let Some(network) = array.network.as_ref().filter(|_| has_field) else { return Ok(None) };
    let (readings, count) = (Readings::new(scans, array, settings)?, array.elements.len());
    if readings.along_curves || readings.count() <= 4 * count {
        return Ok(None);
    }
    let settings = Settings { range: Assumptions::none(), ..settings.clone() };
    let found = Estimate::new(array, Unit::Element, &readings, &settings, Subject::Described)?;
    let (currents, nominal) =
        (dense::apply(found.response.currents.as_ref(), &found.feeds), array.nominal());
    let identity = Matrix::identity(count, count);
    let scattering = dense::solve_lu(network, &identity) - &identity;
    let turn = |step: usize| Complex::cis(TAU * step as f64 / TURNS as f64);
    let likelihood = |step: usize| {
        // A passive array returns less than it is sent, so this converges.
        let feeds = (0..30).fold(currents.clone(), |feeds, _| {
            let mut next = currents.clone();
            add_scaled(&mut next, -turn(step), &dense::apply(scattering.as_ref(), &feeds));
            next
        });
        let fed = feeds.iter().zip(&nominal).filter(|(_, own)| own.norm() > 0.0);
        let feeds = Vec::from_iter(fed.map(|(feed, own)| feed / own));
        let usual = with_modulus(
            feeds.iter().sum(),
            quantile(feeds.iter().map(|feed| feed.norm()), 0.6).unwrap_or(1.0),
        );
        let strong = || feeds.iter().filter(|&feed| (feed / usual - 1.0).norm() < 0.3);
        let common = strong().sum::<Complex>() / strong().count() as f64;
        let offset = |feed: &Complex| (feed / common - 1.0).norm().min((feed / common).norm());
        let sum = -feeds.iter().map(|feed| offset(feed).hypot(NEAR).powi(2).ln()).sum::<f64>();
        if sum.is_finite() { sum } else { f64::MIN }
    };
    let likelihoods: Vec<f64> = (0..TURNS).into_par_iter().map(likelihood).collect();
    let best = index_of_largest(likelihoods.iter().copied());
    if found.doubt.is_some() || likelihoods[best] <= likelihoods[0] + PRICE.max(0.3 * count as f64)
    {
        return Ok(None);
    }
    let turned =
        Matrix::from_fn(count, count, |m, n| identity[(m, n)] + scattering[(m, n)] * turn(best));
    let message = format!(
        "The S parameters of the ports were turned by {:+.0}° to fit the scans. Move their reference plane to the elements, and check `drive`.",
        turn(best).arg().to_degrees()
    );
    let mut array = array.clone();
    array.network = Some(Arc::new(dense::solve_lu(&turned, &identity)));
    Ok(Some((array, Warning::note(WarningCode::Corrected, message))))
}
