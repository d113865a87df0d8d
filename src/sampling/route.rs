//! A short way through some places.

use crate::geometry::Vec3;
use crate::numeric::index_of_largest;

/// The order in which to visit places: each time the nearest that is left, and then every stretch
/// reversed whose reversal saves travel (2-opt).
pub(super) fn short_route(places: &[Vec3]) -> Vec<usize> {
    let gap = |a: usize, b: usize| (places[a] - places[b]).norm();
    let mut route: Vec<usize> = (0..places.len()).collect();
    for next in 1..route.len() {
        let nearest = index_of_largest(route[next..].iter().map(|&to| -gap(route[next - 1], to)));
        route.swap(next, next + nearest);
    }

    // The route is open, so a stretch at either end has no link there.
    let link = |end: Option<&usize>, to: usize| end.map_or(0.0, |&end| gap(end, to));
    let (mut improved, rounding) = (true, 1e-12 * length(places));
    while std::mem::take(&mut improved) {
        for first in 0..route.len() {
            for last in first + 1..route.len() {
                let (before, after) = (route[..first].last(), route.get(last + 1));
                let now = link(before, route[first]) + link(after, route[last]);
                if link(before, route[last]) + link(after, route[first]) < now - rounding {
                    route[first..=last].reverse();
                    improved = true;
                }
            }
        }
    }
    route
}

/// The length of the straight way through places in turn.
pub(super) fn length(places: &[Vec3]) -> f64 {
    places.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

#[test]
fn a_shuffled_grid_is_crossed_in_little_more_than_a_step_for_each_point() {
    let cell = |n: u32| Vec3::new(f64::from(n % 20), f64::from(n / 20), 0.0);
    let places: Vec<Vec3> = (0..400).map(|n| cell((n * 173 + 57) % 400)).collect();
    let mut route = short_route(&places);
    // No route is shorter than 399, and 2-opt is known to end within about a tenth of the best.
    assert!(length(&route.iter().map(|&at| places[at]).collect::<Vec<_>>()) < 1.1 * 399.0);
    route.sort_unstable();
    assert!(route.into_iter().eq(0..400));
}
