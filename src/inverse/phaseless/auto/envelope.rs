//! Learning where the sources are strong.

use std::collections::BTreeMap;

use crate::geometry::Vec3;
use crate::numeric::largest;

/// The weight of the darkest source against the brightest.
const FLOOR: f64 = 0.02;

/// The local RMS of some sources, blurred over `reach` and scaled to a peak near 1.
///
/// As a prior it leaves a third of the freedom that a plane much larger than the antenna has, which
/// is what magnitudes need in order to determine the rest.
pub(super) fn envelope(positions: &[Vec3], powers: &[f64], reach: f64) -> Vec<f64> {
    let cell = |position: &Vec3| position.map(|c| (c / (3.0 * reach)).floor() as i64).to_array();
    let mut cells: BTreeMap<[i64; 3], Vec<usize>> = BTreeMap::new();
    positions
        .iter()
        .enumerate()
        .for_each(|(index, position)| cells.entry(cell(position)).or_default().push(index));
    let mut levels = vec![0.0; positions.len()];
    for ([x, y, z], members) in &cells {
        let around =
            (0..27).filter_map(|i| cells.get(&[x + i % 3 - 1, y + i / 3 % 3 - 1, z + i / 9 - 1]));
        let neighbours: Vec<usize> = around.flatten().copied().collect();
        for &index in members {
            let (mut sum, mut total) = (0.0, 0.0);
            for &other in &neighbours {
                let offset = (positions[other] - positions[index]) * reach.recip();
                // A Gaussian, near enough, that ends at three deviations.
                let weight = (1.0 - offset.dot(offset) / 9.0).max(0.0).powi(4);
                (sum, total) = (sum + weight * powers[other], total + weight);
            }
            levels[index] = (sum / total).sqrt();
        }
    }
    let peak = largest(levels.iter().copied()).max(f64::MIN_POSITIVE);
    levels.into_iter().map(|level| level / peak + FLOOR).collect()
}
