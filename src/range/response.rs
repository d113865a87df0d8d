//! A receiver and a probe that differ from their models in ways that no scan shows.

use super::position::random_vector;
use super::run::shift;
use super::sensed::Sensed;
use crate::numeric::random::Rng;
use crate::{Complex, Result};

/// The error from a receiver that reads this many dB too many for each dB below the peak.
pub(super) fn linearity(sensed: &Sensed<'_>, db_per_db: f64) -> Vec<Complex> {
    let error =
        |value: &Complex| value * db_per_db * (value.norm() / sensed.run.peak).max(1e-9).ln();
    sensed.field.iter().map(error).collect()
}

/// The error from a probe whose pattern is right on its axis, and off by this RMS ratio at 30° from it.
/// A pattern that leans to one side reads the slope of the field as well.
pub(super) fn probe(sensed: &Sensed<'_>, ratio: f64, rng: &mut Rng) -> Result<Vec<Complex>> {
    let lean = random_vector(rng) * (2.0 * ratio / sensed.run.frequency.wavenumber());
    sensed.to_first_order(|small, samples| {
        for sample in samples {
            let [across, up] = sample.facing.tangents();
            shift(sample, (across * lean.x + up * lean.y) * small);
        }
    })
}
