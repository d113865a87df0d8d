//! The noise models and the receiver.

use huygens::formats::{SampleType, read_samples};
use huygens::measurement::*;
use huygens::numeric::{decibels, from_decibels};
use huygens::{Complex, Points, Probe, Scan};

use crate::support::*;

fn clean() -> Scan {
    cloud(1, 4, 0.5).scan(&Points::sphere(3.0, 4.0).unwrap()).unwrap()
}

fn levels(scan: &Scan) -> Vec<f64> {
    scan.filled_values().iter().map(|value| decibels(value.norm())).collect()
}

fn rms(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    (values.len() as f64).recip().sqrt() * values.map(|value| value * value).sum::<f64>().sqrt()
}

#[test]
fn each_detector_error_has_its_stated_size() {
    let (scan, before) = (clean(), levels(&clean()));
    let peak = before.iter().copied().fold(f64::MIN, f64::max);
    let changes = |noise: Noise| {
        levels(&noise.apply(&scan, 3).unwrap())
            .into_iter()
            .zip(before.clone())
            .map(move |(after, before)| (after - before, before - peak))
    };
    // 8,280 samples give an RMS to 1 %.
    assert!(
        (rms(changes(Noise::new().uniform_db(0.5)).map(|c| c.0)) * 3f64.sqrt() / 0.5 - 1.0).abs()
            < 0.03
    );
    assert!(
        (rms(changes(Noise::new().quantisation(0.5)).map(|c| c.0)) * 12f64.sqrt() / 0.5 - 1.0)
            .abs()
            < 0.03
    );
    assert!(
        changes(Noise::new().slope_error(0.02))
            .all(|(change, level)| (change - 0.02 * level).abs() < 1e-9)
    );
    assert!(
        changes(Noise::new().floor(-20.0).saturation(-3.0))
            .all(|(change, level)| (level + change - level.clamp(-20.0, -3.0)).abs() < 1e-9)
    );
}

#[test]
fn feeds_drift_and_positions_err_by_their_standard_deviations() {
    let feeds = Noise::new().feed_drift(0.3, 3.0).feed_factors(5000, 1);
    assert!(
        (rms(feeds.iter().map(|f| decibels(f.norm()))) / 0.3 - 1.0).abs() < 0.03
            && (rms(feeds.iter().map(|f| f.arg().to_degrees())) / 3.0 - 1.0).abs() < 0.03
    );
    // Far from the antenna, an error in range is one in phase.
    let (antenna, points) = (cloud(1, 1, 0.01), Points::sphere(50.0, 4.0).unwrap());
    let moved =
        Noise::new().position_error(0.002).measure(&antenna, &points, &Probe::ideal(), 2).unwrap();
    assert!(
        (huygens::numeric::relative_error(
            &moved.filled_values(),
            &antenna.scan(&points).unwrap().filled_values()
        ) / (0.002 * std::f64::consts::TAU)
            - 1.0)
            .abs()
            < 0.04
    );
}

#[test]
fn errors_are_seeded_and_compose_without_disturbing_each_other() {
    let noise = Noise::new().gaussian(30.0);
    assert!(
        noise.apply(&clean(), 1).unwrap() == noise.apply(&clean(), 1).unwrap()
            && noise.apply(&clean(), 1).unwrap() != noise.apply(&clean(), 2).unwrap()
    );
    let [plain, rippled] = [noise.clone(), noise.uniform_db(0.01)]
        .map(|noise| noise.apply(&clean(), 1).unwrap().filled_values());
    assert_close(&rippled, &plain, from_decibels(0.01) - 1.0);
}

fn receive(
    waveform: Waveform,
    bursts: usize,
    block: usize,
    amplitude: impl Fn(usize) -> Complex,
) -> Vec<Burst> {
    let mut receiver = Receiver::new(waveform.sample_rate, waveform.detection).unwrap();
    waveform
        .emit(
            bursts as f64 * waveform.period,
            1,
            |time| Some(amplitude((time / waveform.period) as usize)),
            |samples| samples.chunks(block).for_each(|part| receiver.push(part)),
        )
        .unwrap();
    receiver.finish()
}

fn quick(rate: f64, detection: Detection) -> Waveform {
    let mut waveform = Waveform::new(rate, detection);
    waveform.period = 123.4e-6;
    waveform
}

#[test]
fn every_level_is_read_at_any_rate_mode_and_block_size() {
    for (rate, p3_delay, block) in
        [(5e6, 8e-6, 1), (13.7e6, 21e-6, 777), (25e6, 17e-6, 1 << 20), (200e6, 22e-6, 4096)]
    {
        let mut waveform = quick(rate, Detection::default());
        waveform.p3_delay = p3_delay;
        let bursts =
            receive(waveform, 130, block, |burst| from_decibels(0.5 * burst as f64 - 3.0).into());
        assert_eq!(bursts.len(), 130);
        for (number, burst) in bursts.iter().enumerate() {
            let level = 0.5 * number as f64 - 3.0;
            // The noise of a reading is 0.09 to 0.13 dB.
            assert!(
                (decibels(burst.amplitude.re) - level.clamp(0.0, 60.0)).abs() < 0.6,
                "{rate}: {level} read as {burst:?}"
            );
            assert!(
                (burst.time / waveform.period - number as f64 - 0.25).abs() < 0.002
                    && (burst.saturated || level < 60.3)
            );
        }
    }
}

#[test]
fn a_coherent_carrier_gives_the_phase() {
    let amplitude = |burst: usize| Complex::from_polar(0.02 * (burst * burst) as f64, burst as f64);
    let bursts = receive(quick(25e6, Detection::Quadrature(5.3e6)), 60, 1000, amplitude);
    assert_eq!(bursts.len(), 60);
    assert!(
        bursts
            .iter()
            .enumerate()
            .all(|(number, burst)| (burst.amplitude - amplitude(number)).norm() < 0.015)
    );
}

#[test]
fn error_probabilities_match_monte_carlo() {
    // The receiver itself, which leaves out a pulse's two edge samples of twenty.
    let (count, detector) = (20_000, LogDetector::default());
    let bursts =
        receive(quick(25e6, Detection::default()), count, 1 << 16, |_| from_decibels(30.0).into());
    for step_db in [0.2, 0.35, 0.5] {
        let wrong = bursts
            .iter()
            .filter(|burst| (decibels(burst.amplitude.re) - 30.0).abs() > step_db / 2.0)
            .count() as f64;
        let expected = count as f64
            * level_error(
                step_db * detector.slope,
                usize::MAX,
                0.9 * PULSE_WIDTH,
                detector.noise_density,
            );
        assert!((wrong - expected).abs() < 4.0 * expected.sqrt(), "{wrong} against {expected}");
        let above = bursts
            .iter()
            .filter(|burst| decibels(burst.amplitude.re) - 30.0 > step_db / 2.0)
            .count() as f64;
        assert!(
            (above
                - count as f64
                    * detection_error(
                        step_db * detector.slope,
                        0.9 * PULSE_WIDTH,
                        detector.noise_density
                    ))
            .abs()
                < 4.0 * (expected / 2.0).sqrt()
        );
    }
    assert_eq!((bursts.len(), detection_error(0.25, PULSE_WIDTH, 2e-6)), (count, 0.0));
}

#[test]
fn samples_are_the_same_in_every_format() {
    let (folder, volts) = (Folder::new(), [0.5f32, -1.25, 3.0]);
    let header = "{'descr': '>f8', 'fortran_order': False, 'shape': (3,), }\n";
    let npy = [
        b"\x93NUMPY\x01\x00".as_slice(),
        &(header.len() as u16).to_le_bytes(),
        header.as_bytes(),
        &volts.map(|v| f64::from(v).to_be_bytes()).concat(),
    ]
    .concat();
    let files = [
        ("a.f32", volts.map(f32::to_le_bytes).concat(), None),
        ("a.i16", [2i16, -5, 12].map(i16::to_le_bytes).concat(), Some(0.25)),
        ("a.npy", npy.clone(), None),
        ("a.csv", b"time,volts\n0,0.5\n1,-1.25\n2,3\n".to_vec(), None),
        ("a.txt", b"\xEF\xBB\xBFScope 2\r\n0,5\r\n-1,25\r\n3\r\n".to_vec(), None),
    ];
    let samples = |name: &str, raw, scale| {
        let mut all = Vec::new();
        read_samples(folder.path(name), raw, scale, |block| all.extend_from_slice(block))
            .map(|_| all)
            .map_err(|error| error.to_string())
    };
    for (name, bytes, scale) in files {
        folder.write(name, bytes);
        assert_eq!(samples(name, None, scale).unwrap(), volts, "{name}");
    }
    folder.write("cut.npy", &npy[..npy.len() - 8]).write("a.bin", [0, 1, 2]);
    for (name, raw, cause) in [
        ("a.i16", None, "--scale"),
        ("cut.npy", None, "declares 3"),
        ("a.bin", None, "--format"),
        ("a.bin", Some(SampleType::F32), "within a sample"),
    ] {
        assert!(samples(name, raw, None).unwrap_err().contains(cause), "{name}");
    }
}
