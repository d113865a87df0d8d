//! The adapted receiver (§5.3.3): a stream of samples in, and the strength of each known signal out.
//!
//! The filter's output can pass its threshold only near a sample that is loud enough, so the silence between
//! strong signals is skipped by comparison alone.

use super::curve::DetectorCurve;
use super::detector::Detection;
use super::matched::MatchedFilter;
use super::signal::Signal;
use crate::error::ensure;
use crate::numeric::{from_decibels, index_of_largest, quantile};
use crate::{Complex, Result};

/// The samples that the quiet level and the noise are taken from.
const CALIBRATION: usize = 1 << 15;
/// A valid signal stands this far above a logarithmic detector's floor: half the least that §5.4.3 expects of P2.
const THRESHOLD_DB: f64 = 7.0;
/// It also stands this many deviations above the noise, which noise alone does once in 10¹⁰ samples or less.
const THRESHOLD_SIGMAS: f64 = 6.8;

/// One burst.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// When its measured part began, in seconds from the first sample.
    pub time: f64,
    /// Its amplitude: over a logarithmic detector's floor or on the scale of its curve, or else the carrier's
    /// phasor in volts. One that is lost in the floor reads as the least that could be told from it.
    pub amplitude: Complex,
    /// Whether a logarithmic detector was at the top of its range.
    pub saturated: bool,
}

/// What the samples are like with no signal.
#[derive(Clone, Copy, Debug)]
struct Quiet {
    level: f64,
    /// The deviation of a sample.
    noise: f64,
}

/// Finds bursts in samples that arrive in blocks of any size, and keeps no more than a block.
#[derive(Clone, Debug)]
pub struct Receiver {
    rate: f64,
    detection: Detection,
    curve: Option<DetectorCurve>,
    filter: MatchedFilter,
    /// The samples from the start of one burst to the earliest start of the next.
    hold: usize,
    quiet: Option<Quiet>,
    pending: Vec<f32>,
    /// The number of the first pending sample, and of the earliest at which a burst may start.
    first: u64,
    cursor: u64,
    bursts: Vec<Burst>,
}

impl Receiver {
    /// A receiver of a [secondary radar](Signal::secondary_radar), as table 5-1 has it, for samples taken
    /// `sample_rate` times a second.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the sample rate is outside 2.5 MHz to 20 GHz, and as [`adapted`](Self::adapted).
    pub fn new(sample_rate: f64, detection: Detection) -> Result<Self> {
        ensure!(
            (2.5e6..=2e10).contains(&sample_rate),
            "the sample rate must be from 2.5 MHz, two samples in a pulse, to 20 GHz"
        );
        Self::adapted(&Signal::secondary_radar(), sample_rate, detection)
    }

    /// A receiver of any known signal. Other signals may come between, but the record must be silent for a
    /// tenth of its first 32,768 samples, which give the noise.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the detector's slope or range is too small, or that detector cannot tell the signal
    /// at that rate.
    pub fn adapted(signal: &Signal, sample_rate: f64, detection: Detection) -> Result<Self> {
        if let Detection::Logarithmic(detector) = detection {
            ensure!(
                detector.slope > 0.0 && detector.range_db > THRESHOLD_DB,
                "the detector's slope must be positive, and its range over {THRESHOLD_DB} dB"
            );
        }
        let filter = MatchedFilter::new(signal, sample_rate, detection)?;
        ensure!(
            (0.0..1e9).contains(&(signal.hold * sample_rate)),
            "the time that a signal holds off is out of range"
        );
        let hold = filter.length().max(filter.lead + (signal.hold * sample_rate).round() as usize);
        Ok(Self {
            rate: sample_rate,
            detection,
            curve: None,
            filter,
            hold,
            quiet: None,
            pending: Vec::new(),
            first: 0,
            cursor: 0,
            bursts: Vec::new(),
        })
    }

    /// Reads a logarithmic detector by its measured curve, in the place of its slope and range.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the detector is of another kind.
    pub fn calibrated(self, curve: DetectorCurve) -> Result<Self> {
        ensure!(
            matches!(self.detection, Detection::Logarithmic(_)),
            "only a logarithmic detector has a curve"
        );
        Ok(Self { curve: Some(curve), ..self })
    }

    /// Takes the next samples, in volts.
    pub fn push(&mut self, samples: &[f32]) {
        for block in samples.chunks(1 << 16) {
            self.pending.extend_from_slice(block);
            if self.quiet.is_some() || self.pending.len() >= self.calibration() {
                self.search(self.pending.len());
            }
        }
    }

    /// The bursts found. One that the end of the record cuts is left out.
    pub fn finish(mut self) -> Vec<Burst> {
        let (end, level) = (self.pending.len(), self.quiet().level as f32);
        self.pending.resize(end + 2 * self.filter.stretch(), level);
        self.search(end);
        self.bursts
    }

    fn calibration(&self) -> usize {
        CALIBRATION.max(8 * self.hold.min(1 << 22))
    }

    fn quiet(&mut self) -> Quiet {
        let start = &self.pending[..self.pending.len().min(self.calibration())];
        let rise = match (&self.curve, self.detection) {
            (Some(curve), _) => curve.slope().signum(),
            (_, detection) => f64::from(matches!(detection, Detection::Logarithmic(_))),
        };
        *self.quiet.get_or_insert_with(|| Quiet::of(start, rise))
    }

    /// The volts for each dB of a logarithmic detector.
    fn slope(&self) -> Option<f64> {
        let Detection::Logarithmic(detector) = self.detection else { return None };
        Some(self.curve.as_ref().map_or(detector.slope, |curve| curve.slope().abs()))
    }

    /// Looks through the pending samples, of which those before `end` are the record's.
    fn search(&mut self, end: usize) {
        let (quiet, length, stretch) = (self.quiet(), self.filter.length(), self.filter.stretch());
        let least = THRESHOLD_DB * self.slope().unwrap_or(0.0) * self.filter.gain();
        let threshold = least.max(THRESHOLD_SIGMAS * quiet.noise);
        let (level, loud) = (quiet.level as f32, (threshold / self.filter.gain()) as f32);
        let mut at = (self.cursor - self.first) as usize;
        while at + stretch <= self.pending.len() {
            let silent = silence(&self.pending[at..], level, loud);
            if silent >= length {
                at += silent + 1 - length;
                continue;
            }
            let samples = self.pending[at..at + stretch].iter();
            let samples = Vec::from_iter(samples.map(|&sample| f64::from(sample) - quiet.level));
            let heard =
                |[all, needed]: [f64; 2]| if needed > threshold * threshold { all } else { 0.0 };
            let scores = Vec::from_iter(self.filter.outputs(&samples).into_iter().map(heard));
            let mut start = 0;
            while start + length <= scores.len() {
                if scores[start] == 0.0 {
                    start += 1;
                    continue;
                }
                // The moment to read is that of the largest output, with none larger within the signal's length.
                let (ahead, own) = (
                    index_of_largest(scores[start..start + length].iter().copied()),
                    &samples[start..start + length],
                );
                start += if ahead > 0 {
                    ahead
                } else if at + start + length <= end && self.filter.explains(own, quiet.noise) {
                    self.bursts.push(self.read(own, self.first + (at + start) as u64, quiet));
                    self.hold
                } else {
                    length.div_ceil(16)
                };
            }
            at += start;
        }
        let done = at.min(self.pending.len());
        self.pending.drain(..done);
        (self.cursor, self.first) = (self.first + at as u64, self.first + done as u64);
    }

    /// The burst in some samples, which count from the quiet level and start at number `first`.
    fn read(&self, samples: &[f64], first: u64, quiet: Quiet) -> Burst {
        let time = (first + self.filter.lead as u64) as f64 / self.rate;
        let (Detection::Logarithmic(detector), Some(slope)) = (self.detection, self.slope()) else {
            return Burst { time, amplitude: self.filter.phasor(samples, first), saturated: false };
        };
        let (level, [floor, top]) = match &self.curve {
            Some(curve) => (
                self.filter.level_db(|at| curve.level_db(samples[at] + quiet.level)),
                curve.range(),
            ),
            None => (self.filter.level_db(|at| samples[at] / slope), [0.0, detector.range_db]),
        };
        let blur = 3.0 * quiet.noise / self.filter.count().sqrt() / slope;
        let level = level.max(floor + blur.min(THRESHOLD_DB)).min(2.0 * top - floor);
        Burst { time, amplitude: from_decibels(level).into(), saturated: level > top - blur }
    }
}

/// How many samples come before the first that is further than `loud` from the quiet level.
fn silence(samples: &[f32], level: f32, loud: f32) -> usize {
    let is_loud = |sample: &f32| (sample - level).abs() > loud;
    // Without an early exit this compiles to vector comparisons.
    let is_quiet = |block: &&[f32]| !block.iter().fold(false, |any, sample| any | is_loud(sample));
    let skipped = 64 * samples.chunks_exact(64).take_while(is_quiet).count();
    samples[skipped..].iter().position(is_loud).map_or(samples.len(), |at| skipped + at)
}

impl Quiet {
    /// A signal moves the samples up or down by the sign of `rise`, or either way if that is zero.
    fn of(samples: &[f32], rise: f64) -> Self {
        let mean = |block: &[f32]| block.iter().sum::<f32>() / block.len() as f32;
        let spread = |block: &[f32]| {
            let mean = mean(block);
            f64::from(block.iter().map(|own| (own - mean).powi(2)).sum::<f32>())
                / block.len() as f64
        };
        let most = 2.0 * quantile(samples.chunks(128).map(spread), 0.05).unwrap_or(0.0);
        // The top of a long pulse is as flat as silence.
        let flat = || samples.chunks(128).filter(|block| spread(block) <= most);
        let height = |block: &[f32]| rise * f64::from(mean(block));
        let highest = quantile(flat().map(height), 0.05).unwrap_or(0.0) + 2.0 * most.sqrt();
        let idle = flat().filter(|block| height(block) <= highest).flatten();
        let idle = Vec::from_iter(idle.map(|&sample| f64::from(sample)));
        let median = quantile(idle.iter().copied(), 0.5).unwrap_or(0.0);
        let noise =
            1.4826 * quantile(idle.iter().map(|own| (own - median).abs()), 0.5).unwrap_or(0.0);
        // A long pulse among these samples lifts their median, but not the mean of the quiet ones.
        let silent =
            Vec::from_iter(idle.into_iter().filter(|own| (own - median).abs() <= 5.0 * noise));
        Self { level: silent.iter().sum::<f64>() / silent.len().max(1) as f64, noise }
    }
}
