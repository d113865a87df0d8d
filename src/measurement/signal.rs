//! The known part of what an antenna sends (§5.3).

use crate::error::ensure;
use crate::numeric::{ZERO, index_of_largest, scaled};
use crate::{Complex, Result};

/// The length of a radar's pulse, in seconds.
pub const PULSE_WIDTH: f64 = 0.8e-6;
/// From the start of P1 to that of P2.
pub const P2_DELAY: f64 = 2e-6;
/// From the start of P1 to the end of the latest P3.
pub(super) const BURST_LENGTH: f64 = 26e-6;

/// A signal whose form is known, such as a preamble or a pair of pulses. Its strength is what is measured.
///
/// ```
/// use huygens::{Complex, measurement::{Detection, Receiver, Signal}};
/// // Barker's code, at one chip a microsecond, on a carrier of 2.5 MHz.
/// let code = [1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1].map(|chip| Complex::from(f64::from(chip)));
/// let mut receiver = Receiver::adapted(&Signal::new(code, 1e6)?, 10e6, Detection::Quadrature(2.5e6))?;
/// let (mut samples, sent) = (vec![0.0; 5000], Complex::new(0.3, 0.4));
/// for n in 0..130 {
///     samples[2000 + n] = (sent * code[n / 10] * Complex::I.powu(n as u32)).re as f32;
/// }
/// receiver.push(&samples);
/// let [burst] = receiver.finish()[..] else { panic!("there is one") };
/// assert!((burst.amplitude - sent).norm() < 1e-6 && (burst.time - 200e-6).abs() < 1e-9);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    pub(super) chip_rate: f64,
    /// Each with a peak of one.
    pub(super) envelope: Vec<Complex>,
    pub(super) pilot: Option<Vec<Complex>>,
    /// From its first chip that is not zero to when the next may begin, in seconds.
    pub(super) hold: f64,
}

fn normalised(chips: impl IntoIterator<Item = Complex>) -> Result<Vec<Complex>> {
    let chips = Vec::from_iter(chips);
    let is_sound = |chip: &Complex| chip.norm() < 1e100;
    ensure!(
        chips.iter().all(is_sound) && chips.iter().any(|chip| chip.norm() > 1e-100),
        "a signal needs finite values, and one that is not zero"
    );
    Ok(scaled(&chips, chips[index_of_largest(chips.iter().map(|chip| chip.norm()))].norm().recip()))
}

impl Signal {
    /// A complex envelope, each value of which lasts for 1/`chip_rate` seconds. A zero says that nothing
    /// is sent then, which helps to tell the signal from others. Readings are of its peak.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless the rate is positive, and the values are finite and not all zero.
    pub fn new(envelope: impl IntoIterator<Item = Complex>, chip_rate: f64) -> Result<Self> {
        ensure!(
            chip_rate > 0.0 && chip_rate.is_finite(),
            "a signal's values must follow each other in time"
        );
        Ok(Self { chip_rate, envelope: normalised(envelope)?, pilot: None, hold: 0.0 })
    }

    /// The interrogation of a secondary radar (figure 5-7). P1 is measured, and P2 is its pilot. P3 has no
    /// fixed place, and is passed over.
    pub fn secondary_radar() -> Self {
        let pulse = |first: usize| {
            (0..11).map(move |chip| f64::from(chip == first || chip == first + 1).into())
        };
        let (envelope, pilot) = (pulse(2).collect(), Some(pulse(7).collect()));
        Self { chip_rate: 2.0 / PULSE_WIDTH, envelope, pilot, hold: BURST_LENGTH }
    }

    /// Adds a part that leaves by an omnidirectional antenna. It must be heard each time, and then gives the
    /// moment of a reading even in a null.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless it has as many values as the envelope, and is sent only while that is zero.
    pub fn with_pilot(self, pilot: impl IntoIterator<Item = Complex>) -> Result<Self> {
        let pilot = normalised(pilot)?;
        ensure!(
            pilot.len() == self.envelope.len()
                && pilot.iter().zip(&self.envelope).all(|(a, b)| a * b == ZERO),
            "the pilot needs a value for each of the signal's, and may not overlap it"
        );
        Ok(Self { pilot: Some(pilot), ..self })
    }

    /// Passes over all that comes within so many seconds of the signal's start.
    #[must_use]
    pub fn holding_off(self, seconds: f64) -> Self {
        Self { hold: seconds, ..self }
    }

    /// Some of its chips, at each sample.
    pub(super) fn sampled(&self, chips: &[Complex], rate: f64) -> Vec<Complex> {
        let count = (chips.len() as f64 * rate / self.chip_rate).round() as usize;
        let chip = |sample: usize| ((sample as f64 + 0.5) * self.chip_rate / rate) as usize;
        (0..count).map(|sample| chips[chip(sample).min(chips.len() - 1)]).collect()
    }
}
