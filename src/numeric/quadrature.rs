//! Gauss-Legendre quadrature.

use std::f64::consts::PI;

/// Nodes on [−1, 1], falling, with their weights. Exact for polynomials of degree `2 count − 1`.
pub(crate) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |x: f64| {
        let (mut previous, mut value) = (1.0, x);
        for degree in 2..=count {
            let d = degree as f64;
            (previous, value) = (value, ((2.0 * d - 1.0) * x * value - (d - 1.0) * previous) / d);
        }
        (value, n * (previous - x * value) / (1.0 - x * x))
    };
    let node = |index: usize| {
        let mut x = (PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        // Newton's method doubles the digits of a start that has two.
        for _ in 0..4 {
            let (value, slope) = value_and_slope(x);
            x -= value / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2)))
    };
    (0..count).map(node).collect()
}

#[test]
fn integrates_polynomials_exactly() {
    for count in [1, 2, 7, 300] {
        let power = 2 * count as i32 - 2;
        let sum: f64 = gauss_legendre(count).iter().map(|(x, w)| w * x.powi(power)).sum();
        assert!((sum - 2.0 / f64::from(power + 1)).abs() < 1e-13, "{count} nodes");
    }
}
