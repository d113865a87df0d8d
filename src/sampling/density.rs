//! Weights that even out a scan whose points crowd in places, as they do at a sphere's poles.
//!
//! With them the sum over samples is an integral over the scan. Its singular values then cluster,
//! and iterations converge in fewer steps.

use crate::geometry::{Cells, Surface, Vec3};
use crate::numeric::quantile;
use crate::radiation::{Place, Sample};

/// Where a sample lies as the antenna sees it, and the square of its range where that matters.
/// Around an antenna the field varies with direction, as it would on a sphere of its size.
pub(crate) fn seen_from(
    antenna: &Surface,
    wavelength: f64,
) -> impl Fn(&Sample) -> (Vec3, f64) + use<> {
    let (centre, radius) = (antenna.centre(), antenna.radius().max(wavelength / 2.0));
    let flat = antenna.is_flat();
    move |sample| match sample.place {
        Place::Near(point) if flat => (point, 1.0),
        Place::Near(point) => {
            ((point - centre).unit() * radius, (point - centre).dot(point - centre))
        }
        Place::Far(direction) => (direction * radius, 1.0),
    }
}

/// The weight of each sample, with a mean of one, or nothing if they are even enough already.
pub(crate) fn even_weights(
    samples: &[Sample],
    antenna: &Surface,
    wavelength: f64,
) -> Option<Vec<f64>> {
    let (places, spreading): (Vec<Vec3>, Vec<f64>) =
        samples.iter().map(seen_from(antenna, wavelength)).unzip();
    let (cells, points) =
        (Cells::around(&places, 0.4 * wavelength), places.chunk_by(|a, b| a == b));
    let counts = cells.spread(points.clone().map(|run| (run[0], 1.0)));
    // A point's overlap with itself depends on where in its cell it lies, so the mean stands for it.
    let own = |run: &[Vec3]| {
        let mut overlap = 0.0;
        cells.each(run[0], |_, share| overlap += share * share);
        overlap
    };
    let mean_own = points.clone().map(own).sum::<f64>() / points.clone().count() as f64;
    let crowding = points.flat_map(|run| {
        std::iter::repeat_n(cells.gather(&counts, run[0]) - own(run) + mean_own, run.len())
    });
    let weights: Vec<f64> = crowding.zip(spreading).map(|(crowd, square)| square / crowd).collect();
    let mean = weights.iter().sum::<f64>() / weights.len() as f64;
    let uneven =
        quantile(weights.iter().copied(), 0.9)? > 2.0 * quantile(weights.iter().copied(), 0.02)?;
    uneven.then(|| weights.into_iter().map(|weight| weight / mean).collect())
}
