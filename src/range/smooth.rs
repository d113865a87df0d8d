//! Random functions that vary smoothly over a scan.

use std::f64::consts::TAU;

use rand::RngExt;

use crate::geometry::{Cells, Vec3};
use crate::numeric::random::{self, Rng};

/// The correlation length, over the longest side of the scan or over its time.
const LENGTH: f64 = 0.25;

/// The cells of each grid over that length, and its share of the variance. Together the grids have
/// Matérn's correlation of order 3/2, or an exponential one, to within 0.06.
pub(super) const MATERN: &[[f64; 2]] = &[[1.5, 0.65], [0.55, 0.35]];
pub(super) const EXPONENTIAL: &[[f64; 2]] = &[[2.0, 0.4], [0.7, 0.35], [0.15, 0.25]];

/// `count` real functions of unit variance at some places.
///
/// Across the functions, each cell's values are a row of Hartley's matrix, and nearby cells have different
/// rows. Their products then cancel exactly, so a few functions give a variance as many random ones would.
pub(super) fn functions(
    places: &[Vec3],
    grids: &[[f64; 2]],
    count: usize,
    rng: &mut Rng,
) -> Vec<Vec<f64>> {
    let (low, high) = Vec3::bounds(places.iter().copied());
    let length = LENGTH * (high - low).to_array().into_iter().fold(0.0, f64::max);
    let mut values = vec![0.0; places.len() * count];
    for &[size, variance] in grids {
        let cells = Cells::around(places, size * length);
        let first = (random::uniform(rng) * count as f64) as usize;
        // A cell's sign goes by its place in the grid, so scans of like shape get like functions.
        let signs: [u64; 64] = rng.random();
        let of_cell = |cell: usize| {
            let [x, y, z] = cells.coordinates(cell);
            let (row, bit) = (first + x + 4 * y + 10 * z, (x + 32 * y + 352 * z) % 4096);
            let sign = if signs[bit / 64] >> (bit % 64) & 1 == 0 { 1.0 } else { -1.0 };
            (0..count).map(move |function| sign * hartley(row, function, count))
        };
        let weights = Vec::from_iter((0..cells.len()).flat_map(of_cell));
        for (&place, values) in places.iter().zip(values.chunks_mut(count)) {
            let mut squares = 0.0;
            cells.each(place, |_, share| squares += share * share);
            let scale = (variance / squares).sqrt();
            cells.each(place, |cell, share| {
                let pairs = values.iter_mut().zip(&weights[cell * count..]);
                pairs.for_each(|(value, weight)| *value += scale * share * weight);
            });
        }
    }
    (0..count).map(|function| values.chunks(count).map(|own| own[function]).collect()).collect()
}

/// An entry of Hartley's matrix, whose rows are orthogonal and have a mean square of one.
pub(crate) fn hartley(row: usize, column: usize, size: usize) -> f64 {
    let (sin, cos) = (TAU * (row * column % size) as f64 / size as f64).sin_cos();
    sin + cos
}

#[test]
fn the_grids_give_the_correlations_that_they_are_named_for() {
    let places = Vec::from_iter((0..=120).map(|step| Vec3::X * f64::from(step)));
    let matern = |d: f64| (1.0 + 3f64.sqrt() * d) * (-3f64.sqrt() * d).exp();
    let exponential: fn(f64) -> f64 = |d| (-d).exp();
    for (grids, expected) in [(EXPONENTIAL, exponential), (MATERN, matern)] {
        let rng = &mut random::stream(0, 0);
        let all = Vec::from_iter((0..200).flat_map(|_| functions(&places, grids, 16, rng)));
        for lag in [0, 5, 10, 20, 30, 60] {
            let products = all.iter().flat_map(|own| own.iter().zip(&own[lag..]));
            let found = products.map(|(a, b)| a * b).sum::<f64>() / (3200 * (121 - lag)) as f64;
            assert!((found - expected(lag as f64 / 30.0)).abs() < 0.06, "{lag}: {found}");
        }
    }
}
