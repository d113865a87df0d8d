//! How much work a problem of some size is worth.

/// Large problems stop sooner, and need fewer draws, as each has more directions to average over.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// How often the prior is learnt anew.
    pub rounds: usize,
    /// How many errors are drawn of each kind.
    pub draws: usize,
    /// The share of the misfit that a step must remove to be worth taking.
    pub least_gain: f64,
}

impl Effort {
    pub fn of(rows: usize, columns: usize) -> Self {
        let size = (rows + columns) as f64;
        let (rounds, draws) = match size {
            ..1.5e4 => (3, 4),
            ..1e5 => (2, 2),
            _ => (1, 1),
        };
        Self { rounds, draws, least_gain: (size / 1e7).clamp(0.005, 0.02) }
    }

    /// The least gain of a solve that only has to show where things are.
    pub const ROUGH: f64 = 0.04;
}
