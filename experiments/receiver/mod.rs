//! The adapted receiver (§5.3, §5.4).

mod beacon;

use huygens::measurement::{
    Burst, Detection, LogDetector, PULSE_WIDTH, Receiver, Waveform, detection_error, level_error,
};
use huygens::numeric::from_decibels;

use crate::common::*;

const RATE: f64 = 25e6;
/// The detector's floor: it gives 0.70 V at −60 dBm.
const FLOOR_DBM: f64 = -74.3;
/// The levels that (5-5) tells apart, and the step in volts that it takes for 0.5 dB.
const LEVELS: usize = 100;
const STEP: f64 = 0.01;
const BURSTS: usize = 40_000;
/// Shorter than a radar's, as the silence adds nothing.
const PERIOD: f64 = 110e-6;

fn waveform() -> Waveform {
    let mut waveform = Waveform::new(RATE, Detection::default());
    (waveform.period, waveform.p2_amplitude) = (PERIOD, from_decibels(-60.0 - FLOOR_DBM));
    waveform
}

/// The detector's output over one burst, against microseconds from P1.
fn trace(level_dbm: f64, seed: u64) -> Result<Vec<(f64, f64)>> {
    let mut points = Vec::new();
    let keep = |block: &[f32]| {
        points.extend(
            block
                .iter()
                .enumerate()
                .map(|(i, &volts)| (1e6 * (i as f64 / RATE - PERIOD / 4.0), f64::from(volts)))
                .filter(|p| (-1.0..10.0).contains(&p.0)),
        )
    };
    waveform().emit(PERIOD, seed, |_| Some(from_decibels(level_dbm - FLOOR_DBM).into()), keep)?;
    Ok(points)
}

fn receive(count: usize, seed: u64, level_db: impl Fn(usize) -> f64) -> Result<Vec<Burst>> {
    let mut receiver = Receiver::new(RATE, Detection::default())?;
    waveform().emit(
        count as f64 * PERIOD,
        seed,
        |time| Some(from_decibels(level_db((time / PERIOD) as usize)).into()),
        |block| receiver.push(block),
    )?;
    Ok(receiver.finish())
}

pub fn run(report: &mut Report) -> Result<()> {
    let (detector, seed) = (LogDetector::default(), report.seed);
    report.text("# Receiver (§5.3, §5.4)\n\n**Figures 5-20 to 5-22 of the thesis are measurements of its circuit; these are a simulated stand-in.**");
    report.set_up(
        &[
            "Pulses of 0.8 µs, with P2 at 2 µs and P3 at 8 µs, sampled at 25 MHz.",
            "A logarithmic detector of 17.5 mV/dB and 60 dB, with 2 µV/√Hz of noise.",
        ],
        &[
            "Square pulses and an ideal detector, with no ringing at the edges.",
            "White noise and no filter, so figure 5-20b has no counterpart.",
            "Bursts 110 µs apart and not 2.2 ms, as the silence adds nothing.",
        ],
    );
    report.chart(
        "5-7",
        "One burst behind the detector: P1, the weaker P2 at 2 µs, and P3 at 8 µs.",
        Chart::new("An interrogation", "Time (µs)", "Output (V)")
            .line("Output", trace(-30.0, seed)?),
    );
    report.chart(
        "5-20",
        "The assumed law of the detector, which is straight in dB between its floor and its saturation.",
        Chart::new("Transfer of the detector", "Input (dBm)", "Output (V)")
            .line("Output", curve(-85.0, -5.0, false, |dbm| detector.output(dbm - FLOOR_DBM))),
    );
    let mut chart =
        Chart::new("P1 and P2 at several powers", "Time (µs)", "Output (V)").x_range(-0.5, 3.5);
    for dbm in [-20.0, -40.0, -55.0, -70.0] {
        chart = chart.line(format!("{} dBm", quoted(dbm)), trace(dbm, seed)?);
    }
    report.chart("5-21", "P1 at four powers, of which the last is barely over the floor. P2 stays at its least, −60 dBm, and marks the burst each time.", chart);
    let sweep = receive(17, seed, |burst| 5.0 * burst as f64 - 85.0 - FLOOR_DBM)?;
    let read = sweep
        .iter()
        .enumerate()
        .map(|(i, burst)| (5.0 * i as f64 - 85.0, decibels(burst.amplitude.re) + FLOOR_DBM));
    report.chart(
        "5-22",
        "What the matched filter reads of single pulses. It follows the input from the detector's floor to its saturation.",
        Chart::new("Response to pulses", "Input (dBm)", "Reading (dBm)")
            .reference("Ideal", [(-85.0, -85.0), (-5.0, -5.0)])
            .dots("Read", read),
    );

    let sigma = detector.noise_density / (2.0 * PULSE_WIDTH).sqrt();
    let density = |mean: f64, from: f64, to: f64| {
        curve(from, to, false, |volts| (-0.5 * ((volts - mean) / sigma).powi(2)).exp())
    };
    let around = |mean: f64| density(mean, mean - 6.0 * sigma, mean + 6.0 * sigma);
    let chart = Chart::new(
        "Is there a pulse?",
        "Output of the matched filter (V)",
        "Density over its peak",
    )
    .x_range(0.4, 0.75)
    .line("No signal", around(0.45))
    .line("The weakest P2", around(0.7));
    report.chart(
        "5-24",
        "The filter's output with no signal and with the weakest P2. They are 158 standard deviations apart.",
        chart.dashes("Threshold", [(0.575, 0.0), (0.575, 1.0)]),
    );

    let sent = |burst: usize| (0.015 + STEP * (burst % LEVELS) as f64) / detector.slope;
    let bursts = receive(BURSTS, seed, sent)?;
    let errors: Vec<f64> = bursts
        .iter()
        .enumerate()
        .map(|(i, burst)| (decibels(burst.amplitude.re) - sent(i)) * detector.slope)
        .collect();
    let is_wrong = |&(i, error): &(usize, &f64)| {
        (*error > STEP / 2.0 && i % LEVELS < LEVELS - 1) || (*error < -STEP / 2.0 && i % LEVELS > 0)
    };
    let wrong = errors.iter().enumerate().filter(is_wrong).count() as f64;
    let bin = |centre: f64| {
        errors.iter().filter(|&&error| (error - centre).abs() < 2.5e-4).count() as f64
    };
    let histogram = (-14..=14)
        .map(|i| f64::from(i) * 5e-4)
        .map(|centre| (1.0 + centre, bin(centre) / bin(0.0)));
    let chart = Chart::new(
        "Which level is it?",
        "Output of the matched filter (V)",
        "Density over its peak",
    )
    .line("Levels 10 mV apart", around(1.0))
    .line("", around(0.99))
    .line("", around(1.01));
    report.chart(
        "5-25",
        "Neighbouring levels 10 mV apart, and the receiver's readings of the middle one. The tails overlap, so a few readings in a thousand fall on the wrong level.",
        chart.dots("Monte Carlo", histogram),
    );

    let (whole, trimmed) = (
        level_error(STEP, LEVELS, PULSE_WIDTH, detector.noise_density),
        level_error(STEP, LEVELS, 0.9 * PULSE_WIDTH, detector.noise_density),
    );
    let half_db = level_error(0.5 * detector.slope, LEVELS, PULSE_WIDTH, detector.noise_density);
    let rows = [
        ("Wrong level by (5-5), in 1,000", "1.8", report.number("level_error", 1e3 * whole, 0.01)),
        (
            "The same for a true 0.5 dB, which is 8.75 mV",
            "under 2",
            report.number("half_db_error", 1e3 * half_db, 0.01),
        ),
        (
            "At 10 mV, over the 18 of 20 samples that the receiver uses",
            "none",
            report.number("trimmed_error", 1e3 * trimmed, 0.01),
        ),
        (
            "Wrong level in the Monte Carlo run, in 1,000",
            "none",
            report.number("monte_carlo", 1e3 * wrong / BURSTS as f64, 0.1),
        ),
        (
            "False pulse by (5-4)",
            "0",
            report.number(
                "false_pulse",
                detection_error(0.25, PULSE_WIDTH, detector.noise_density),
                1.0,
            ),
        ),
        (
            "Samples in a pulse (table 5-1)",
            "18",
            report.number("pulse_samples", PULSE_WIDTH * RATE, 1.0),
        ),
    ];
    report.text(format!("## Error rates\n\nThe Monte Carlo run sends {BURSTS} bursts through the receiver, which leaves out the first and last sample of a pulse because real edges are not square. The thesis rounds the argument of Q in (5-5), which raises its result a little. But it takes 0.5 dB as 10 mV, where its own 17.5 mV/dB gives 8.75 mV, and that lowers it more than threefold. Its model of a uniform error asks only for under 1 %, which still holds."));
    report.table(
        &["Quantity", "Thesis", "Ours"],
        rows.map(|(label, thesis, ours)| vec![label.into(), thesis.into(), ours]),
    );
    report.finding("No burst is missed and none is invented", bursts.len() == BURSTS);
    report.finding(
        "The Monte Carlo count is within four deviations of (5-5)",
        (wrong - trimmed * BURSTS as f64).abs() < 4.0 * (trimmed * BURSTS as f64).sqrt(),
    );
    report.dispute("Levels 0.5 dB apart are confused under 2 times in 1,000", half_db < 2e-3);
    report.finding("They are confused under once in 100", half_db < 1e-2);
    beacon::run(report)
}
