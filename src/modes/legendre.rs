//! Associated Legendre functions with unit norm on [−1, 1] and no Condon-Shortley sign.
//!
//! The recurrence runs on P / sin θ, so the poles need no special case, and on normalised values,
//! so nothing overflows.

/// The coefficients of the recurrence, up to one order.
pub(crate) struct Legendre {
    /// For each m and each n from m + 1, the a and b of Pₙ = a x Pₙ₋₁ − b Pₙ₋₂, and the c of
    /// sin θ P′ₙ = n x Pₙ − c Pₙ₋₁.
    steps: Vec<Vec<[f64; 3]>>,
    /// Pₘᵐ / sinᵐ θ.
    starts: Vec<f64>,
}

/// One function at one angle.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub value: f64,
    /// m P / sin θ.
    pub over_sine: f64,
    /// dP/dθ.
    pub slope: f64,
}

impl Legendre {
    pub fn new(order: usize) -> Self {
        let step = |m: f64, n: f64| {
            let a = |n: f64| ((4.0 * n * n - 1.0) / (n * n - m * m)).sqrt();
            [a(n), if n > m + 1.0 { a(n) / a(n - 1.0) } else { 0.0 }, (2.0 * n + 1.0) / a(n)]
        };
        let steps = (0..=order)
            .map(|m| (m + 1..=order).map(|n| step(m as f64, n as f64)).collect())
            .collect();
        let grow = |start: &mut f64, m: usize| {
            *start *= if m == 0 { 1.0 } else { (1.0 + 0.5 / m as f64).sqrt() };
            Some(*start)
        };
        Self { steps, starts: (0..=order).scan(0.5f64.sqrt(), grow).collect() }
    }

    /// Calls `visit` with n and the function of degree n and order m, for n from m upward.
    #[inline]
    pub fn each(&self, m: usize, (sin, cos): (f64, f64), mut visit: impl FnMut(usize, Term)) {
        if m == 0 {
            // dPₙ/dθ is −√(n(n+1)) Pₙ¹, so the recurrence of order 1 runs beside.
            let (mut plain, mut first) = ([0.0, self.starts[0]], [0.0; 2]);
            visit(0, Term { value: plain[1], over_sine: 0.0, slope: 0.0 });
            for (n, &[a, b, _]) in (1..).zip(&self.steps[0]) {
                plain = [plain[1], a * cos * plain[1] - b * plain[0]];
                let next = if n == 1 {
                    self.starts[1] * sin
                } else {
                    self.steps[1][n - 2][0] * cos * first[1] - self.steps[1][n - 2][1] * first[0]
                };
                first = [first[1], next];
                visit(
                    n,
                    Term {
                        value: plain[1],
                        over_sine: 0.0,
                        slope: -((n * (n + 1)) as f64).sqrt() * next,
                    },
                );
            }
            return;
        }
        let (order, mut previous, mut current) =
            (m as f64, 0.0, self.starts[m] * sin.powi(m as i32 - 1));
        // Below this, the functions stay negligible up to the highest order, and would be slow.
        if current.abs() < 1e-290 {
            return;
        }
        visit(
            m,
            Term { value: current * sin, over_sine: order * current, slope: order * cos * current },
        );
        for (n, &[a, b, c]) in (m + 1..).zip(&self.steps[m]) {
            (previous, current) = (current, a * cos * current - b * previous);
            visit(
                n,
                Term {
                    value: current * sin,
                    over_sine: order * current,
                    slope: n as f64 * cos * current - c * previous,
                },
            );
        }
    }
}
