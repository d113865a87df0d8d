//! What turns the radio signal into samples (§5.3.2).

/// A logarithmic detector. Its default is the thesis's: 17.5 mV/dB over 60 dB, from 0.45 V, with
/// 2 µV/√Hz of noise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LogDetector {
    /// Volts for each dB.
    pub slope: f64,
    /// The dB between its floor and its saturation.
    pub range_db: f64,
    /// Its output with no signal, in volts.
    pub quiet: f64,
    /// The one-sided density of the noise on its output, in V/√Hz.
    pub noise_density: f64,
}

impl Default for LogDetector {
    fn default() -> Self {
        Self { slope: 0.0175, range_db: 60.0, quiet: 0.45, noise_density: 2e-6 }
    }
}

impl LogDetector {
    /// Its output in volts for a level in dB above its floor.
    pub fn output(&self, level_db: f64) -> f64 {
        self.quiet + self.slope * level_db.clamp(0.0, self.range_db.max(0.0))
    }
}

/// What the samples are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Detection {
    /// The output of a logarithmic detector, which gives magnitudes (figure 5-2).
    Logarithmic(LogDetector),
    /// A carrier of this frequency in hertz, coherent with the sampling clock. Correlating with its
    /// cosine and sine gives the phase as well (figure 5-3).
    Quadrature(f64),
    /// The output of one mixer, whose oscillator is this many hertz below the carrier. It gives only the part in
    /// phase, and [`hilbert`](super::hilbert) the rest (figure 5-3).
    Hilbert(f64),
}

impl Default for Detection {
    fn default() -> Self {
        Self::Logarithmic(LogDetector::default())
    }
}
