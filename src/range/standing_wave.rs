//! The wave that goes from the probe back to the antenna, and out again.

use super::cause::Cause;
use super::run::Run;
use super::term::{Part, Quantity, Term};
use crate::Complex;

/// By reciprocity each of the three passes has the coupling of the first, so the echo goes as the cube
/// of the reading. The coefficient is its ratio to the reading at the peak.
pub(super) struct StandingWave;

impl Term for StandingWave {
    fn cause(&self) -> Cause {
        Cause::Echo
    }

    fn parts(&self, _: &Run<'_>) -> Vec<Part> {
        vec![Part::complex(1, [0], 0.1)]
    }

    fn quantities(&self, _: &Run<'_>, ratio: &[Complex]) -> Vec<Quantity> {
        vec![Quantity::level(
            "standing_wave",
            ratio[0].norm(),
            "the wave between probe and antenna stood at {} at the peak",
        )]
    }

    fn distort(&self, run: &Run<'_>, ratio: &[Complex], values: &mut [Complex]) {
        for value in values {
            // A spike above the peak must not grow as its cube.
            let coupling = *value / run.peak.max(value.norm() / 1.5);
            *value *= 1.0 + ratio[0] * coupling * coupling;
        }
    }
}
