//! The filter that is matched to a signal (figure 5-4), at one sample rate and behind one detector.

use std::f64::consts::TAU;

use super::detector::Detection;
use super::signal::Signal;
use crate::error::ensure;
use crate::numeric::fft::{self, Forward, Inverse};
use crate::numeric::{ZERO, decibels, norm, scaled};
use crate::{Complex, Result};

const MOST_SAMPLES: f64 = 1e6;
/// Behind a logarithmic detector, the envelope is read where it is over the first of these, and is
/// silence under the second. Between them the output's shape depends on the level.
const ON_AND_OFF: [f64; 2] = [0.5, 1e-3];
/// The samples beside a sharp edge are left out of a reading, unless under this share of the energy would be left.
const LEAST_KEPT: f64 = 0.3;

/// One part of the signal, scaled so that the square of its product with the samples is the energy that it explains.
#[derive(Clone, Debug)]
struct Kernel {
    taps: Vec<Complex>,
    spectrum: Vec<Complex>,
}

#[derive(Clone, Debug)]
pub(super) struct MatchedFilter {
    /// The last is of the part that must be heard: the pilot, or else the one that is measured.
    kernels: Vec<Kernel>,
    /// The samples whose value the signal foretells.
    is_foretold: Vec<bool>,
    /// The samples that a reading is made of, each with the envelope there.
    read: Vec<(usize, Complex)>,
    /// The samples before the measured part starts.
    pub lead: usize,
    /// The cycles of the carrier in one sample.
    turn: f64,
}

impl MatchedFilter {
    pub fn new(signal: &Signal, rate: f64, detection: Detection) -> Result<Self> {
        ensure!(
            rate > 0.0 && signal.envelope.len() as f64 * rate / signal.chip_rate <= MOST_SAMPLES,
            "the sample rate must be positive, and the signal at most {MOST_SAMPLES} samples long"
        );
        let is_logarithmic = matches!(detection, Detection::Logarithmic(_));
        let parts = [&signal.envelope].into_iter().chain(&signal.pilot);
        let parts = Vec::from_iter(parts.map(|chips| signal.sampled(chips, rate)));
        let is_on =
            |value: &Complex| value.norm() > if is_logarithmic { ON_AND_OFF[0] } else { 0.0 };
        let energy =
            |part: &[Complex]| norm(&Vec::from_iter(part.iter().copied().filter(is_on))).powi(2);
        let least = parts.iter().map(|part| energy(part)).fold(f64::INFINITY, f64::min);
        ensure!(
            least > 1.99,
            "the sample rate is too low: each part of the signal must last for two samples"
        );
        let turn = match detection {
            Detection::Logarithmic(_) => {
                let falls = parts[0].iter().any(|value| !is_on(value));
                ensure!(
                    falls,
                    "a logarithmic detector cannot tell a signal of steady strength; give the silence around it as zeros"
                );
                0.0
            }
            Detection::Quadrature(carrier) => {
                let folded = (carrier / rate).rem_euclid(0.5);
                // The clock may cut one sample from the signal's duration.
                ensure!(
                    least > 4.99 && folded.min(0.5 - folded) * (least + 1.0) >= 0.5,
                    "the carrier must be sampled five times in the signal, and lie {:.1} MHz or more from any multiple of half the sample rate",
                    (0.5e-5 * rate / least).ceil() / 10.0
                );
                carrier / rate
            }
            Detection::Hilbert(offset) => {
                let is_real = parts[0].iter().all(|value| value.im.abs() < 1e-6);
                ensure!(
                    is_real && parts.len() == 1,
                    "the Hilbert detector needs a real signal with no pilot, which would fade in its one branch"
                );
                let turns = (offset * parts[0].len() as f64 / rate).abs();
                ensure!(
                    turns <= 0.1,
                    "the Hilbert detector's offset must turn the phase by under a tenth of a cycle within the signal"
                );
                0.0
            }
        };

        let size = (8 * parts[0].len()).max(1024).next_power_of_two();
        let kernel = |part: &Vec<Complex>| {
            let tap = |(at, value): (usize, &Complex)| match is_logarithmic {
                true => f64::from(is_on(value)).into(),
                false => (value * Complex::cis(TAU * (turn * at as f64).fract())).conj(),
            };
            let taps = Vec::from_iter(part.iter().enumerate().map(tap));
            let taps = scaled(&taps, if turn == 0.0 { 1.0 } else { 2f64.sqrt() } / norm(&taps));
            let mirrored = fft::spectrum(&Vec::from_iter(taps.iter().map(Complex::conj)), size);
            Kernel { spectrum: mirrored.iter().map(|own| own.conj() / size as f64).collect(), taps }
        };
        let is_foretold = |at: usize| {
            !is_logarithmic
                || parts.iter().all(|part| is_on(&part[at]) || part[at].norm() < ON_AND_OFF[1])
        };
        // The edges of a pulse are not square, and where the clock cuts them is chance.
        let (envelope, reach) = (&parts[0], 1 + (rate / signal.chip_rate / 20.0) as usize);
        let beside = |at: usize| {
            [at.wrapping_sub(reach), at + reach].map(|own| envelope.get(own).unwrap_or(&ZERO))
        };
        let all = Vec::from_iter(envelope.iter().copied().enumerate().filter(|own| is_on(&own.1)));
        let is_inner = |&&(at, value): &&(usize, Complex)| {
            beside(at).iter().all(|&own| (own - value).norm() < 0.5)
        };
        let inner = Vec::from_iter(all.iter().filter(is_inner).copied());
        // An oscillator that is off turns some of the quadrature into the signal's two ends.
        let slope = matches!(detection, Detection::Hilbert(_)).then(|| sloped(envelope));
        let kept: f64 = inner.iter().map(|own| own.1.norm_sqr()).sum();
        Ok(Self {
            kernels: slope.iter().chain(&parts).map(kernel).collect(),
            is_foretold: (0..envelope.len()).map(is_foretold).collect(),
            read: if kept >= LEAST_KEPT * energy(envelope) { inner } else { all },
            lead: envelope.iter().position(|value| *value != ZERO).unwrap_or(0),
            turn,
        })
    }

    /// The samples that the signal lasts.
    pub fn length(&self) -> usize {
        self.is_foretold.len()
    }

    /// The samples that [`outputs`](Self::outputs) takes.
    pub fn stretch(&self) -> usize {
        self.kernels[0].spectrum.len()
    }

    /// The output of the part that must be heard, for samples that are all one volt in phase with it.
    pub fn gain(&self) -> f64 {
        self.kernels[self.kernels.len() - 1].taps.iter().map(|tap| tap.norm()).sum()
    }

    /// For a signal that starts at each sample of a stretch and ends within it: the energy that all its
    /// parts explain, and that of the one that must be heard.
    pub fn outputs(&self, stretch: &[f64]) -> Vec<[f64; 2]> {
        let mut spectrum = Vec::from_iter(stretch.iter().map(Complex::from));
        fft::plan(spectrum.len(), Forward).process(&mut spectrum);
        let mut outputs = vec![[0.0; 2]; stretch.len() - self.length() + 1];
        for kernel in &self.kernels {
            let mut products =
                Vec::from_iter(spectrum.iter().zip(&kernel.spectrum).map(|(a, b)| a * b));
            fft::plan(products.len(), Inverse).process(&mut products);
            for (output, product) in outputs.iter_mut().zip(products) {
                *output = [output[0] + product.norm_sqr(), product.norm_sqr()];
            }
        }
        outputs
    }

    /// Whether some samples are the signal in noise of this deviation, and not another that the filter answers too.
    pub fn explains(&self, samples: &[f64], noise: f64) -> bool {
        let foretold =
            || samples.iter().zip(&self.is_foretold).filter(|own| *own.1).map(|own| own.0);
        let output =
            |own: &Kernel| own.taps.iter().zip(samples).map(|(tap, y)| tap * y).sum::<Complex>();
        let explained: f64 = self.kernels.iter().map(|own| output(own).norm_sqr()).sum();
        let (count, energy) = (foretold().count() as f64, foretold().map(|y| y * y).sum::<f64>());
        energy - explained < 0.5 * explained + noise * noise * (count + 5.0 * (2.0 * count).sqrt())
            && explained > 0.0
    }

    /// The number of samples in a reading.
    pub fn count(&self) -> f64 {
        self.read.len() as f64
    }

    /// The level of the signal's peak, from that of each sample.
    pub fn level_db(&self, of_sample: impl Fn(usize) -> f64) -> f64 {
        self.read.iter().map(|&(at, value)| of_sample(at) - decibels(value.norm())).sum::<f64>()
            / self.count()
    }

    /// The signal's phasor by least squares, or with no carrier its part in phase. The samples start at number `first`.
    pub fn phasor(&self, samples: &[f64], first: u64) -> Complex {
        let (mut sum, mut image, mut energy) = (ZERO, ZERO, 0.0);
        for &(at, value) in &self.read {
            let tap = (value
                * Complex::cis(TAU * (self.turn * (first + at as u64) as f64).fract()))
            .conj();
            (sum, image, energy) =
                (sum + tap * samples[at], image + tap * tap, energy + tap.norm_sqr());
        }
        if self.turn == 0.0 {
            return (sum.re / energy).into();
        }
        2.0 * (sum * energy - image * sum.conj()) / (energy * energy - image.norm_sqr())
    }
}

/// An envelope times the time from its middle, which is orthogonal to it.
fn sloped(envelope: &[Complex]) -> Vec<Complex> {
    let timed = || (0..).map(f64::from).zip(envelope);
    let middle = timed().map(|(at, own)| at * own.norm_sqr()).sum::<f64>() / norm(envelope).powi(2);
    timed().map(|(at, own)| own * (at - middle)).collect()
}
