//! Which readings of a scan are neighbours.

use std::ops::Range;

use crate::Complex;
use crate::geometry::{Cells, Vec3};
use crate::numeric::{norm, quantile, smoothness, with_modulus};

/// A path through one scan that visits each component in turn, from point to nearby point.
pub(crate) struct Track {
    /// The scan's rows among all readings. Everything else here counts from the first of them.
    pub rows: Range<usize>,
    places: Vec<Vec3>,
    order: Vec<usize>,
    /// The usual distance from one point to the next.
    step: f64,
}

impl Track {
    /// Follows the rows as they stand, unless they jump about and strips make a far shorter path.
    pub fn new(rows: Range<usize>, places: Vec<Vec3>, components: &[usize]) -> Self {
        let along = |mut order: Vec<usize>| {
            order.sort_by_key(|&row| components[row]);
            let gaps = order.windows(2).map(|pair| (places[pair[1]] - places[pair[0]]).norm());
            (quantile(gaps.filter(|&gap| gap > 0.0), 0.5).unwrap_or(0.0), order)
        };
        let (low, high) = Vec3::bounds(places.iter().copied());
        let points = places.chunk_by(|a, b| a == b).count() as f64;
        let spacing = (high - low).norm() / points.sqrt();
        let mut path = along((0..places.len()).collect());
        if path.0 > 2.0 * spacing {
            path = along(in_strips(&places, spacing));
        }
        Self { rows, places, order: path.1, step: path.0 }
    }

    /// The rows of each point.
    pub fn points(&self) -> impl Iterator<Item = Range<usize>> {
        self.places.chunk_by(|a, b| a == b).scan(self.rows.start, |end, point| {
            *end += point.len();
            Some(*end - point.len()..*end)
        })
    }

    /// The mean of the values before and after each one.
    pub fn beside(&self, values: &[f64]) -> Vec<f64> {
        let (mut means, last) = (vec![0.0; values.len()], values.len() - 1);
        for (at, &row) in self.order.iter().enumerate() {
            let ends = [at.abs_diff(1).min(last), last.saturating_sub((at + 1).abs_diff(last))];
            means[row] = ends.map(|end| values[self.order[end]]).iter().sum::<f64>() / 2.0;
        }
        means
    }

    /// The mean square of each value's difference from those before and after it.
    pub fn steepness(&self, values: &[f64]) -> Vec<f64> {
        let squares = self.beside(&Vec::from_iter(values.iter().map(|own| own * own)));
        let rows = values.iter().zip(self.beside(values)).zip(squares);
        rows.map(|((own, near), square)| (square + own * (own - 2.0 * near)).max(0.0)).collect()
    }

    /// Whether each value is the largest within a few steps, on the track or off it.
    pub fn summits(&self, values: &[f64]) -> Vec<bool> {
        let cells = Cells::around(&self.places, 1.5 * self.step);
        let mut highest = vec![0.0_f64; cells.len()];
        let lit = || self.places.iter().zip(values).enumerate().filter(|(_, (_, v))| **v > 0.0);
        for (_, (&place, &value)) in lit() {
            cells.each(place, |cell, _| highest[cell] = highest[cell].max(value));
        }
        let mut summits = vec![false; values.len()];
        lit()
            .for_each(|(row, (&place, &value))| summits[row] = value >= highest[cells.home(place)]);
        summits
    }

    /// The [`smoothness`] of a misfit along the track: as it stands, which shows a stray wave, or
    /// against the phase of the field, which shows an error that rides on it.
    pub fn smoothness(&self, misfit: &[Complex], field: &[Complex]) -> f64 {
        let along = |value: &dyn Fn(usize) -> Complex| {
            smoothness(&self.order.iter().map(|&row| value(row)).collect::<Vec<_>>())
        };
        along(&|row| misfit[row])
            .max(along(&|row| misfit[row] * with_modulus(field[row], 1.0).conj()))
    }

    /// The usual distance from one point to the next.
    pub fn spacing(&self) -> f64 {
        self.step
    }

    /// Where each reading lies.
    pub fn places(&self) -> &[Vec3] {
        &self.places
    }
}

/// The mean of the values on either side of each, along its scan's track.
pub(super) fn beside<'a>(tracks: impl Iterator<Item = &'a Track>, values: &[f64]) -> Vec<f64> {
    tracks.flat_map(|track| track.beside(&values[track.rows.clone()])).collect()
}

/// The mean smoothness of a misfit over the scans, each by its power.
pub(crate) fn smooth_share<'a>(
    tracks: impl IntoIterator<Item = &'a Track>,
    misfit: &[Complex],
    field: &[Complex],
) -> f64 {
    let smooth = tracks.into_iter().map(|track| {
        let (misfit, field) = (&misfit[track.rows.clone()], &field[track.rows.clone()]);
        norm(misfit).powi(2) * track.smoothness(misfit, field)
    });
    smooth.sum::<f64>() / norm(misfit).powi(2).max(f64::MIN_POSITIVE)
}

/// How many readings along a line err alike, given the correlation of neighbours.
pub(crate) fn variance_inflation(smoothness: f64) -> f64 {
    let smoothness = smoothness.clamp(0.0, 0.8);
    (1.0 + smoothness) / (1.0 - smoothness)
}

/// The points in strips of this width: along x on a plane, and otherwise around the z axis.
fn in_strips(places: &[Vec3], width: f64) -> Vec<usize> {
    let (low, high) = Vec3::bounds(places.iter().copied());
    let key = |place: &Vec3| {
        let (across, along) = if high.z - low.z < 2.0 * width {
            (place.y, place.x)
        } else {
            let (theta, phi) = place.angles();
            (theta * place.norm(), phi)
        };
        ((across / width).floor(), along)
    };
    let keys: Vec<(f64, f64)> = places.iter().map(key).collect();
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by(|&a, &b| keys[a].0.total_cmp(&keys[b].0).then(keys[a].1.total_cmp(&keys[b].1)));
    order
}
