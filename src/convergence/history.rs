//! The record of an iteration.

/// The relative residual after each step of an iteration.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History(pub(crate) Vec<f64>);

impl History {
    /// The residuals, first step first.
    pub fn residuals(&self) -> &[f64] {
        &self.0
    }

    /// The number of steps.
    pub fn iterations(&self) -> usize {
        self.0.len()
    }

    /// The residual after the last step; 1 before any.
    pub fn last(&self) -> f64 {
        self.0.last().copied().unwrap_or(1.0)
    }

    /// The most that the residual grew in one step. It is monotone if this is not above rounding.
    pub fn largest_rise(&self) -> f64 {
        self.0.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The mean factor by which a step shrank the residual, over the second half of the steps.
    pub fn rate(&self) -> Option<f64> {
        let tail = self.0.get(self.0.len() / 2..).filter(|tail| tail.len() > 1 && tail[0] > 0.0)?;
        Some((tail[tail.len() - 1] / tail[0]).powf(1.0 / (tail.len() - 1) as f64))
    }
}
