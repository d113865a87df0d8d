//! Weights that even out a scan whose points crowd in places, as they do at a sphere's poles.
//!
//! With them the sum over samples is an integral over the scan. Its singular values then cluster,
//! and iterations converge in fewer steps.

use std::collections::HashMap;

use crate::geometry::{Surface, Vec3};
use crate::numeric::quantile;
use crate::radiation::{Place, Sample};

/// The weight of each sample, with a mean of one, or nothing if they are even enough already.
pub(crate) fn even_weights(
    samples: &[Sample],
    antenna: &Surface,
    wavelength: f64,
) -> Option<Vec<f64>> {
    // Around an antenna the field varies with direction, as it would on a sphere of its size.
    let (centre, radius) = (antenna.centre(), antenna.radius().max(wavelength / 2.0));
    let projected = |sample: &Sample| match sample.place {
        Place::Near(point) if antenna.is_flat() => (point, 1.0),
        Place::Near(point) => {
            ((point - centre).unit() * radius, (point - centre).dot(point - centre))
        }
        Place::Far(direction) => (direction * radius, 1.0),
    };
    let (places, spreading): (Vec<Vec3>, Vec<f64>) = samples.iter().map(projected).unzip();
    let cell = 0.4 * wavelength;
    let mut counts: HashMap<[i64; 3], f64> = HashMap::new();
    for run in places.chunk_by(|a, b| a == b) {
        spline(run[0], cell).for_each(|(site, share)| *counts.entry(site).or_default() += share);
    }
    let mut weights = Vec::with_capacity(places.len());
    for run in places.chunk_by(|a, b| a == b) {
        // A point's overlap with itself depends on where in its cell it lies, so it is set apart.
        let others: f64 =
            spline(run[0], cell).map(|(site, share)| share * (counts[&site] - share)).sum();
        weights.extend(run.iter().map(|_| (SELF_OVERLAP + others).recip()));
    }
    weights.iter_mut().zip(spreading).for_each(|(weight, square)| *weight *= square);
    let mean = weights.iter().sum::<f64>() / weights.len() as f64;
    let uneven =
        quantile(weights.iter().copied(), 0.9)? > 2.0 * quantile(weights.iter().copied(), 0.02)?;
    uneven.then(|| weights.into_iter().map(|weight| weight / mean).collect())
}

/// The mean of Σ share² over a cell: (11/20)³.
const SELF_OVERLAP: f64 = 0.166;

/// A point's shares in the 27 sites around it, by quadratic B-splines.
fn spline(point: Vec3, cell: f64) -> impl Iterator<Item = ([i64; 3], f64)> {
    let [x, y, z] = point.to_array().map(|coordinate| {
        let (site, off) =
            ((coordinate / cell).round(), coordinate / cell - (coordinate / cell).round());
        [
            (-1.0, (0.5 - off).powi(2) / 2.0),
            (0.0, 0.75 - off * off),
            (1.0, (0.5 + off).powi(2) / 2.0),
        ]
        .map(|(step, share)| ((site + step) as i64, share))
    });
    (0..27)
        .map(move |index| (x[index % 3], y[index / 3 % 3], z[index / 9]))
        .map(|(x, y, z)| ([x.0, y.0, z.0], x.1 * y.1 * z.1))
}
