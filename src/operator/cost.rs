//! What the planner weighs.

/// Estimated nanoseconds on one core, fitted to `cargo bench --bench operators`.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub setup: f64,
    pub apply: f64,
}

impl Cost {
    pub fn total(self, applies: usize) -> f64 {
        self.setup + self.apply * applies as f64
    }
}
