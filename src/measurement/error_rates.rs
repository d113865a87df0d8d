//! The error probabilities of the matched receiver.

use statrs::distribution::{ContinuousCDF, Normal};

/// (5-3), (5-4): the probability Q(√(E/2N₀)) of taking noise for a pulse, or a pulse for noise, with
/// the threshold halfway. The pulse is `amplitude` volts for `width` seconds, and `noise_density` is
/// √N₀ in V/√Hz.
pub fn detection_error(amplitude: f64, width: f64, noise_density: f64) -> f64 {
    Normal::standard().sf(amplitude * (width / 2.0).sqrt() / noise_density)
}

/// (5-5): the probability of reading a pulse as the wrong one of `levels` that are `step` volts apart.
///
/// ```
/// let probability = huygens::measurement::level_error(0.01, 100, 0.8e-6, 2e-6);
/// assert!((probability - 1.55e-3).abs() < 1e-5);
/// ```
pub fn level_error(step: f64, levels: usize, width: f64, noise_density: f64) -> f64 {
    2.0 * (1.0 - (levels.max(1) as f64).recip()) * detection_error(step, width, noise_density)
}
