//! The interrogation signal, as a detector gives it (§5.4).

use std::f64::consts::TAU;

use super::signal::{BURST_LENGTH, P2_DELAY, PULSE_WIDTH};
use super::{Detection, LogDetector};
use crate::error::ensure;
use crate::numeric::{decibels, random};
use crate::{Complex, Result};

/// A train of P1-P2-P3 bursts in noise. Amplitudes count from a logarithmic detector's floor, or are
/// the volts of a carrier.
///
/// ```
/// use huygens::measurement::{Receiver, Waveform};
/// let mut receiver = Receiver::new(25e6, Default::default())?;
/// // Every P1 is 40 dB above the floor.
/// Waveform::new(25e6, Default::default()).emit(0.01, 0, |_| Some(100.0.into()), |block| receiver.push(block))?;
/// let bursts = receiver.finish();
/// assert!(bursts.len() == 5 && bursts.iter().all(|burst| (burst.amplitude.re / 100.0 - 1.0).abs() < 0.05));
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Waveform {
    /// Samples a second.
    pub sample_rate: f64,
    /// What the samples are.
    pub detection: Detection,
    /// The seconds between bursts; 2.2 ms unless set.
    pub period: f64,
    /// From the start of P1 to that of P3, which tells the mode: 8 to 22 µs.
    pub p3_delay: f64,
    /// The amplitude of P2; 20 unless set.
    pub p2_amplitude: f64,
}

impl Waveform {
    /// Mode A interrogations every 2.2 ms.
    pub fn new(sample_rate: f64, detection: Detection) -> Self {
        Self { sample_rate, detection, period: 2.2e-3, p3_delay: 8e-6, p2_amplitude: 20.0 }
    }

    /// Passes `seconds` of samples to `sink`, a period at a time. `amplitude` gives that of P1 and P3
    /// at a time, or `None` for a burst that is lost.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the sample rate, the period, the delay of P3 or the duration is out of
    /// range.
    pub fn emit(
        &self,
        seconds: f64,
        seed: u64,
        mut amplitude: impl FnMut(f64) -> Option<Complex>,
        mut sink: impl FnMut(&[f32]),
    ) -> Result<()> {
        let rate = self.sample_rate;
        ensure!(
            rate > 0.0
                && self.period > 4.0 * BURST_LENGTH
                && rate * self.period < 1e9
                && seconds.is_finite(),
            "the sample rate, period and duration of a waveform are out of range"
        );
        ensure!(self.p3_delay >= 0.0, "P3 must not start before P1");
        let detector = if let Detection::Logarithmic(detector) = self.detection {
            detector
        } else {
            LogDetector { quiet: 0.0, ..LogDetector::default() }
        };
        let (sigma, mut rng) =
            (detector.noise_density * (rate / 2.0).sqrt(), random::stream(seed, 0));
        let index = |time: f64| (time * rate - 1e-6).ceil() as usize;
        for burst in 0..(seconds / self.period).ceil() as usize {
            let (first, start) =
                (index(burst as f64 * self.period), (burst as f64 + 0.25) * self.period);
            let mut block = vec![
                detector.quiet;
                index(((burst + 1) as f64 * self.period).min(seconds)) - first
            ];
            let pulses = amplitude(start)
                .map(|p1| [(0.0, p1), (P2_DELAY, self.p2_amplitude.into()), (self.p3_delay, p1)]);
            for (delay, size) in pulses.into_iter().flatten() {
                for sample in index(start + delay)
                    ..index(start + delay + PULSE_WIDTH).min(first + block.len())
                {
                    block[sample - first] = match self.detection {
                        Detection::Quadrature(carrier) | Detection::Hilbert(carrier) => {
                            (size * Complex::cis(TAU * (carrier / rate * sample as f64).fract())).re
                        }
                        Detection::Logarithmic(detector) => detector.output(decibels(size.norm())),
                    };
                }
            }
            sink(
                &block
                    .into_iter()
                    .map(|clean| (clean + sigma * random::normal(&mut rng)) as f32)
                    .collect::<Vec<_>>(),
            );
        }
        Ok(())
    }
}
