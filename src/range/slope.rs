//! A detector whose decibels are too large or too small.

use super::cause::Cause;
use super::run::Run;
use super::term::{Part, Quantity, Term};
use crate::Complex;
use crate::numeric::from_decibels;

/// The one coefficient is how many dB too many the detector reads for each dB below the peak.
pub(crate) struct Slope;

fn raise(run: &Run<'_>, power: f64, values: &mut [Complex]) {
    values.iter_mut().for_each(|value| *value *= (value.norm() / run.peak).max(1e-9).powf(power));
}

impl Term for Slope {
    fn cause(&self) -> Cause {
        Cause::Linearity
    }

    fn parts(&self, _: &Run<'_>) -> Vec<Part> {
        vec![Part::real(1, [0], 0.05)]
    }

    fn quantities(&self, _: &Run<'_>, excess: &[Complex]) -> Vec<Quantity> {
        let way = if excess[0].re > 0.0 { "too many" } else { "too few" };
        vec![Quantity::level(
            "slope",
            from_decibels(10.0 * excess[0].re),
            &format!("the detector read {{abs}} {way} in every 10 dB"),
        )]
    }

    fn distort(&self, run: &Run<'_>, excess: &[Complex], values: &mut [Complex]) {
        raise(run, excess[0].re, values);
    }

    fn restore(&self, run: &Run<'_>, excess: &[Complex], values: &mut [Complex]) {
        raise(run, (1.0 + excess[0].re).max(0.5).recip() - 1.0, values);
    }
}
