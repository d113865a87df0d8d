//! Other signals than a radar's, from samples to a diagnosis (§5.3).
//!
//! The samples are made here, in continuous time and with rounded edges, and share no code with the receiver.

use chacha20::ChaCha8Rng;
use huygens::diagnosis::{Array, Diagnosis, Radiator, Unit};
use huygens::measurement::{
    Arc, Burst, Detection, DetectorCurve, LogDetector, Receiver, Signal, hilbert,
};
use rand::{RngExt, SeedableRng};

use crate::common::*;

const RATE: f64 = 10e6;
/// No whole number of samples, as the clocks are not locked.
const PERIOD: f64 = 200.037e-6;
const BURSTS_A_TURN: usize = 720;
/// The bursts before the beam first passes, and in all.
const BURSTS: [usize; 2] = [70, 860];
const CARRIER: f64 = 2.3e6;
const CHIP: f64 = 1e-6;
const DATA_CHIPS: usize = 60;
/// In volts RMS, where the beam gives a carrier of one volt.
const NOISE: f64 = 0.005;
/// The beam over the logarithmic detector's floor.
const PEAK_DB: f64 = 56.0;
const COLUMNS: usize = 16;
const DEAD: usize = 5;
const RADII: [f64; 2] = [40.0, 12.0];

#[derive(Clone, Copy, PartialEq)]
enum Chain {
    Quadrature,
    Hilbert,
    Calibrated,
    Uncalibrated,
}

const CHAINS: [(Chain, &str, &str); 4] = [
    (Chain::Quadrature, "quadrature", "Preamble and data, in quadrature"),
    (Chain::Hilbert, "hilbert", "The same, by the Hilbert detector"),
    (Chain::Calibrated, "calibrated", "Gaussian pulses, logarithmic, with the curve"),
    (Chain::Uncalibrated, "uncalibrated", "The same, by the nominal slope"),
];

/// A sequence of maximal length, from the register x⁵ + x³ + 1.
fn preamble() -> Vec<f64> {
    let mut bits = vec![true; 5];
    (5..31).for_each(|n| bits.push(bits[n - 2] ^ bits[n - 5]));
    bits.into_iter().map(|bit| 2.0 * f64::from(bit) - 1.0).collect()
}

/// Two pulses 3.5 µs wide and 12 µs apart, as distance-measuring equipment sends them.
fn pulse_pair(time: f64) -> f64 {
    [7e-6, 19e-6].iter().map(|centre| 0.5f64.powf(((time - centre) / 1.75e-6).powi(2))).sum()
}

/// A detector that ripples by 1 dB and is compressed towards its top.
fn bent_law(level_db: f64) -> f64 {
    let level = level_db.clamp(0.0, 60.0);
    LogDetector::default().output(level + (level / 4.0).sin() - 5.0 * (level / 60.0).powi(4))
}

impl Chain {
    fn is_coherent(self) -> bool {
        matches!(self, Self::Quadrature | Self::Hilbert)
    }

    /// The frequency of the carrier in the samples.
    fn carrier(self) -> f64 {
        if self == Self::Hilbert { 0.25 / PERIOD } else { CARRIER }
    }

    /// The samples of bursts with these amplitudes, of which the largest is one.
    fn record(self, amplitudes: &[Complex], seed: u64) -> Vec<f32> {
        let (mut rng, mut samples) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
        for (burst, amplitude) in amplitudes.iter().enumerate() {
            let mut chips = preamble();
            chips.extend((0..DATA_CHIPS).map(|_| 2.0 * f64::from(rng.random::<bool>()) - 1.0));
            let chip =
                |time: f64| chips.get((time / CHIP).floor() as isize as usize).unwrap_or(&0.0);
            for sample in samples.len()..((burst + 1) as f64 * PERIOD * RATE) as usize {
                let time = sample as f64 / RATE;
                let within = time - (burst as f64 + 0.25) * PERIOD;
                let volts = if self.is_coherent() {
                    let rounded =
                        [-0.08, 0.0, 0.08].iter().map(|by| chip(within + by * CHIP)).sum::<f64>()
                            / 3.0;
                    (amplitude * rounded * Complex::cis(TAU * self.carrier() * time)).re
                } else {
                    bent_law(PEAK_DB + decibels(amplitude.norm() * pulse_pair(within)))
                };
                samples.push(
                    (volts + NOISE * rng.sample::<f64, _>(rand_distr::StandardNormal)) as f32,
                );
            }
        }
        samples
    }

    fn receive(self, samples: &[f32]) -> Result<Vec<Burst>> {
        let signal = match self.is_coherent() {
            true => Signal::new(preamble().into_iter().map(Complex::from), CHIP.recip())?,
            false => Signal::new((0..260).map(|n| pulse_pair(f64::from(n) / RATE).into()), RATE)?,
        };
        let detection = match self {
            Self::Quadrature => Detection::Quadrature(self.carrier()),
            Self::Hilbert => Detection::Hilbert(self.carrier()),
            _ => Detection::default(),
        };
        let mut receiver = Receiver::adapted(&signal, RATE, detection)?;
        if self == Self::Calibrated {
            let points =
                (0..=30).map(|step| 2.0 * f64::from(step)).map(|level| (level, bent_law(level)));
            receiver = receiver.calibrated(DetectorCurve::new(points)?)?;
        }
        receiver.push(samples);
        let bursts = receiver.finish();
        if self == Self::Hilbert { hilbert(&bursts, self.carrier()) } else { Ok(bursts) }
    }
}

/// What one chain made of the antenna.
struct Outcome {
    error_db: f64,
    faults: Vec<usize>,
    levels: Vec<f64>,
    /// One period of samples in the beam, and the true and the received field on the first arc.
    samples: Vec<f32>,
    readings: [Vec<(f64, f64)>; 2],
}

fn turns(burst: usize) -> f64 {
    (burst as f64 - BURSTS[0] as f64) / BURSTS_A_TURN as f64
}

fn run_chain(chain: Chain, design: &Array, antenna: &Sources, seed: u64) -> Result<Outcome> {
    let (mut scans, mut first) = (Vec::new(), None);
    // With phase one arc is enough, if it is far enough for the fault not to shift the beam.
    for (number, radius) in (0..).zip(RADII).take(if chain.is_coherent() { 1 } else { 2 }) {
        let arc = Arc::new(RADAR, radius, 0.0);
        let around = Vec::from_iter(
            (0..BURSTS[1]).map(|burst| Sample::electric(arc.position(turns(burst)), Vec3::Y)),
        );
        let field = antenna.field(&around)?.into_iter().zip(&around);
        let field = Vec::from_iter(
            field.map(|(own, at)| own * f64::from(antenna.region().contains(at.place))),
        );
        let field = times(&field, peak(&field).recip().into());
        let samples = chain.record(&field, 2 * seed + number);
        let bursts = chain.receive(&samples)?;
        scans.push(arc.scan(&bursts)?.scan);
        first.get_or_insert((field, samples, bursts));
    }
    let (field, samples, bursts) = first.expect("there is an arc");
    let number = |burst: &Burst| (burst.time / PERIOD) as usize;
    let sent = |burst: &Burst| {
        if chain.is_coherent() { field[number(burst)] } else { field[number(burst)].norm().into() }
    };
    let (read, sent): (Vec<Complex>, Vec<Complex>) =
        bursts.iter().map(|own| (own.amplitude, sent(own))).unzip();
    let level = fit_constant(&read, &sent).norm();
    let shown = |(burst, size): (usize, f64)| {
        (burst >= BURSTS[0] && turns(burst) < 0.25).then(|| (360.0 * turns(burst), decibels(size)))
    };
    let found = Diagnosis::new(design.clone(), scans)
        .by(Unit::Column)
        .seed(seed)
        .range(Preset::Ideal)
        .solve()?;
    Ok(Outcome {
        error_db: decibels(fitted_error(&read, &sent)),
        faults: found
            .findings
            .iter()
            .filter(|own| own.verdict.is_fault())
            .map(|own| own.column)
            .collect(),
        levels: entry(&found.findings, |own| own.level),
        samples: samples[((BURSTS[0] as f64 + 0.2) * PERIOD * RATE) as usize..][..360].to_vec(),
        readings: [
            field.iter().map(|own| own.norm()).enumerate().filter_map(shown).collect(),
            bursts
                .iter()
                .map(|own| (number(own), level * own.amplitude.norm()))
                .filter_map(shown)
                .collect(),
        ],
    })
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text(format!("## Other signals (§5.3)\n\nThe thesis's receiver is meant for any known signal. Here an array of {COLUMNS} columns turns, with column {DEAD} dead, and sends {BURSTS_A_TURN} bursts a turn. They are either 31 known chips of phase keying and then {DATA_CHIPS} random ones, or two Gaussian pulses. The first is read with its phase on an arc of 40 m. The second is read there and at 12 m by a logarithmic detector whose law is bent by several dB. All of this is ours, and not the thesis's. The error is that of the readings on the first arc, with one constant fitted."));
    let design = radar_with(Radiator::hertzian(), [&taylor(COLUMNS, 22.0, 3), &[Complex::ONE; 4]])?;
    let mut feeds = Noise::new().feed_drift(0.3, 3.0).feed_factors(COLUMNS, report.seed);
    feeds[DEAD - 1] = Complex::ZERO;
    let antenna = design.with_feeds(Unit::Column, &feeds)?.sources(RADAR)?;
    let found = report.each(&CHAINS, |own| run_chain(own.0, &design, &antenna, report.seed))?;
    let row = |((_, key, label), own): (&(Chain, &str, &str), &Outcome)| {
        let error = report.number(format!("{key}.error"), own.error_db, Tolerance::lower(1.0));
        vec![label.to_string(), error, listed(&own.faults)]
    };
    let rows = Vec::from_iter(CHAINS.iter().zip(&found).map(row));
    report.table(&["Signal and detector", "Error (dB)", "Columns named"], rows);

    let columns = |levels: &[f64]| Vec::from_iter((1..).map(f64::from).zip(levels.iter().copied()));
    let panels = |(own, name): (&Outcome, &str)| {
        let samples =
            own.samples.iter().enumerate().map(|(n, &volts)| (1e6 * n as f64 / RATE, volts.into()));
        [
            Chart::new(format!("Samples, {name}"), "Time (µs)", "Output (V)")
                .line("Samples", samples),
            Chart::new(format!("|Ey| received, {name}"), "Azimuth (deg)", "Level (dB)")
                .y_from(-60.0)
                .reference("True", own.readings[0].clone())
                .line("Received", own.readings[1].clone()),
            Chart::new(format!("Feeds, {name}"), "Column", "Feed over nominal")
                .y_from(0.0)
                .stems("Found", columns(&own.levels))
                .dots("True", columns(&entry(&feeds, |feed| feed.norm()))),
        ]
    };
    let each = found.iter().zip(["quadrature", "Hilbert", "logarithmic"]);
    report.figure("signals", "From samples to a dead column, by each of the three detectors. The start of one burst in the beam is on the left.", 3, each.flat_map(panels));
    report.finding(
        "Each signal and detector names exactly the dead column",
        found[..3].iter().all(|own| own.faults == [DEAD]),
    );
    report.finding(
        "The detector's curve lowers the error of the readings by 10 dB",
        found[2].error_db < found[3].error_db - 10.0,
    );
    Ok(())
}
