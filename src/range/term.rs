//! What every error that can be fitted provides.

use super::cause::Cause;
use super::run::Run;
use crate::Complex;
use crate::numeric::{ZERO, decibels};
use crate::radiation::Sample;

/// An error of one scan, which vanishes with its coefficients. It moves the probe or alters the readings.
pub(crate) trait Term: Send + Sync {
    fn cause(&self) -> Cause;

    fn parts(&self, run: &Run<'_>) -> Vec<Part>;

    /// What the engineer is told. The list does not depend on the coefficients, but its values do.
    fn quantities(&self, run: &Run<'_>, coefficients: &[Complex]) -> Vec<Quantity>;

    fn moves(&self) -> bool {
        false
    }

    /// Puts the samples where the probe really was.
    fn displace(&self, _: &Run<'_>, _coefficients: &[Complex], _: &mut [Sample]) {}

    /// Turns the field into what the receiver read.
    fn distort(&self, _: &Run<'_>, _coefficients: &[Complex], _: &mut [Complex]) {}

    /// Undoes [`Self::distort`]. The opposite coefficients do that to first order or better.
    fn restore(&self, run: &Run<'_>, coefficients: &[Complex], values: &mut [Complex]) {
        let opposite: Vec<Complex> = coefficients.iter().map(|c| -c).collect();
        self.distort(run, &opposite, values);
        let target = values.to_vec();
        for _ in 0..2 {
            let mut again = values.to_vec();
            self.distort(run, coefficients, &mut again);
            self.distort(run, &opposite, &mut again);
            values
                .iter_mut()
                .zip(target.iter().zip(again))
                .for_each(|(value, (target, again))| *value += target - again);
        }
    }

    /// Coefficients that the readings suggest by themselves, for an error that sources could hide.
    fn guess(&self, _: &Run<'_>, _values: &[Complex]) -> Option<Vec<Complex>> {
        None
    }

    /// Whether a small misfit stands for a large correction, so that a false one would do harm.
    fn is_risky(&self) -> bool {
        true
    }
}

/// A share of a term that the evidence keeps or drops as a whole.
///
/// Each shape is one prior for it: the largest plausible RMS of the real and the imaginary part of
/// every coefficient of the term.
pub(crate) struct Part {
    pub shapes: Vec<Vec<Complex>>,
}

impl Part {
    /// The shape in which these of `count` coefficients have this RMS, and the others are zero.
    fn shape(count: usize, own: impl IntoIterator<Item = usize>, rms: Complex) -> Vec<Complex> {
        let mut shape = vec![ZERO; count];
        own.into_iter().for_each(|index| shape[index] = rms);
        shape
    }

    pub(super) fn real(count: usize, own: impl IntoIterator<Item = usize>, rms: f64) -> Self {
        Self { shapes: vec![Self::shape(count, own, rms.into())] }
    }

    pub(super) fn complex(count: usize, own: impl IntoIterator<Item = usize>, rms: f64) -> Self {
        Self { shapes: vec![Self::shape(count, own, Complex::new(rms, rms))] }
    }
}

/// A figure in the engineer's units.
pub(crate) struct Quantity {
    pub name: String,
    pub value: f64,
    pub unit: &'static str,
    /// A clause with `{}` in the place of the value, or `{abs}` if its words give the sign.
    pub text: String,
}

impl Quantity {
    fn new(name: &str, value: f64, unit: &'static str, text: &str) -> Self {
        Self { name: name.into(), value, unit, text: text.into() }
    }

    pub(super) fn length(name: &str, metres: f64, text: &str) -> Self {
        Self::new(name, 1e3 * metres, "mm", text)
    }

    pub(super) fn angle(name: &str, radians: f64, text: &str) -> Self {
        Self::new(name, radians.to_degrees(), "deg", text)
    }

    pub(super) fn level(name: &str, ratio: f64, text: &str) -> Self {
        Self::new(name, decibels(ratio), "dB", text)
    }
}
