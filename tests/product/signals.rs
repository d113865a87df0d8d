//! The receiver on other signals than a radar's, and on a detector that needs its curve.

use std::f64::consts::TAU;

use huygens::measurement::*;
use huygens::numeric::{decibels, fitted_error, from_decibels};
use huygens::{Complex, Scan};
use rand::{RngExt, SeedableRng};

use crate::support::Folder;

const RATE: f64 = 10e6;
/// In samples.
const PERIOD: usize = 1500;
const CHIP: usize = 4;

/// 127 chips from the register x⁷ + x⁶ + 1.
fn code() -> Vec<Complex> {
    let mut bits = vec![true; 7];
    (7..127).for_each(|n| bits.push(bits[n - 1] ^ bits[n - 7]));
    bits.into_iter().map(|bit| Complex::from(2.0 * f64::from(bit) - 1.0)).collect()
}

/// The code on a carrier, and then as many chips of data.
fn record(amplitudes: &[Complex], carrier: f64, noise: f64) -> Vec<f32> {
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
    let mut samples = vec![0.0; amplitudes.len() * PERIOD];
    for (burst, amplitude) in amplitudes.iter().enumerate() {
        let data = Vec::from_iter(
            (0..127).map(|_| Complex::from(2.0 * f64::from(rng.random::<bool>()) - 1.0)),
        );
        for (n, chip) in code().iter().chain(&data).flat_map(|chip| [chip; CHIP]).enumerate() {
            let at = burst * PERIOD + 300 + n;
            samples[at] = (amplitude * chip * Complex::cis(TAU * carrier * at as f64 / RATE)).re;
        }
    }
    samples
        .into_iter()
        .map(|own| (own + noise * rng.sample::<f64, _>(rand_distr::StandardNormal)) as f32)
        .collect()
}

fn receive(samples: &[f32], detection: Detection, block: usize) -> Vec<Burst> {
    let mut receiver =
        Receiver::adapted(&Signal::new(code(), RATE / CHIP as f64).unwrap(), RATE, detection)
            .unwrap();
    samples.chunks(block).for_each(|part| receiver.push(part));
    receiver.finish()
}

#[test]
fn a_code_under_the_noise_is_read_as_well_as_theory_allows() {
    let (sent, detection) = (
        Vec::from_iter((0..400).map(|n| Complex::cis(f64::from(n)))),
        Detection::Quadrature(2.3e6),
    );
    let samples = record(&sent, 2.3e6, 1.0);
    let bursts = receive(&samples, detection, 1 << 20);
    assert_eq!(bursts.len(), sent.len());
    let square =
        bursts.iter().zip(&sent).map(|(own, sent)| (own.amplitude - sent).norm_sqr()).sum::<f64>()
            / 400.0;
    // 4σ²/N, over the samples that are not beside one of the 64 edges. 400 readings give it to 5 %.
    let expected = 4.0 / (127.0 * CHIP as f64 - 2.0 * 64.0);
    assert!((square / expected - 1.0).abs() < 0.2, "{square} against {expected}");
    assert_eq!(receive(&samples, detection, 777), bursts);
    assert!(receive(&record(&[Complex::ZERO; 400], 2.3e6, 1.0), detection, 4096).is_empty());
}

#[test]
fn strong_data_are_never_taken_for_the_code() {
    let sent = Vec::from_iter((0..100).map(|n| Complex::from(from_decibels(-f64::from(n % 50)))));
    let bursts = receive(&record(&sent, 2.3e6, 1e-3), Detection::Quadrature(2.3e6), 4096);
    let starts = bursts.iter().map(|own| (own.time * RATE).round() as usize);
    assert_eq!(Vec::from_iter(starts), Vec::from_iter((0..100).map(|burst| burst * PERIOD + 300)));
}

/// A beam that passes at burst 150 of 300, with side lobes of other phases.
fn beam() -> Vec<Complex> {
    let field = |u: f64| {
        (0..8)
            .map(|n| Complex::cis((f64::from(n) - 3.5) * u + 0.1 * f64::from(n * n % 5)))
            .sum::<Complex>()
    };
    (0..300).map(|burst| field(0.02 * f64::from(burst - 150)) / 8.0).collect()
}

#[test]
fn the_hilbert_detector_finds_the_quadrature_from_one_branch() {
    let period = PERIOD as f64 / RATE;
    for turn in [0.25, -0.2] {
        let offset = turn / period;
        let in_phase = receive(&record(&beam(), offset, 1e-3), Detection::Hilbert(offset), 4096);
        assert!(in_phase.iter().all(|own| own.amplitude.im == 0.0));
        let bursts = hilbert(&in_phase, offset).unwrap();
        let (read, sent): (Vec<Complex>, Vec<Complex>) =
            bursts.iter().map(|own| (own.amplitude, beam()[(own.time / period) as usize])).unzip();
        assert!(
            read.len() > 260 && fitted_error(&read, &sent) < 0.01,
            "{}",
            fitted_error(&read, &sent)
        );
        assert!(hilbert(&in_phase, 1.0 / period).unwrap_err().to_string().contains("a quarter"));
    }
}

/// A falling output that bends by 6 dB.
fn law(dbm: f64) -> f64 {
    let level = dbm.clamp(-70.0, -10.0) + 70.0;
    2.0 - 0.02 * (level + 6.0 * (level / 20.0).sin())
}

#[test]
fn the_command_reads_a_known_signal_through_a_curve() {
    let (folder, chips) = (Folder::new(), [0, 1, 1, 0, 1, 0, 0, 0, 1, 0]);
    let dbm = |burst: usize| -15.0 + decibels(beam()[burst].norm()).max(-40.0);
    let volts = (0..300 * 400).map(|n: usize| {
        let is_on = chips.get((n % 400).wrapping_sub(100) / 5) == Some(&1);
        law(if is_on { dbm(n / 400) } else { -99.0 }) as f32
    });
    let signal = chips
        .iter()
        .enumerate()
        .map(|(n, chip)| format!("{};{chip}\n", (0.5 * n as f64).to_string().replace('.', ",")));
    let curve = (-70..=-10).map(f64::from).map(|dbm| format!("{},{dbm},\n", 1e3 * law(dbm)));
    folder
        .write("turn.f32", Vec::from_iter(volts.flat_map(f32::to_le_bytes)))
        .write("signal.csv", format!("Time (us);re\n{}", String::from_iter(signal)))
        .write("curve.csv", format!("output_mV,level_dBm,\n{}", String::from_iter(curve)));
    folder.run("receive turn.f32 --signal signal.csv --curve curve.csv --frequency 2GHz --sample-rate 10MHz --rpm 1000 --distance 30 --height 0 --out arc.csv");
    let read = Scan::read(folder.path("arc.csv")).unwrap().filled_values();
    assert_eq!(read.len(), 300);
    // Straight stretches of 1 dB follow this law to 0.003 dB.
    assert!(
        read.iter().enumerate().all(|(burst, own)| (decibels(own.re) - dbm(burst)).abs() < 0.01)
    );
}

/// What a logarithmic detector reads of 160 pulses of 1200 samples, in dB over its floor.
fn long_pulses(period: usize, level: impl Fn(usize) -> f64) -> Vec<Burst> {
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(2);
    let samples = Vec::from_iter((0..160 * period).map(|n: usize| {
        let level = if (400..1600).contains(&(n % period)) { level(n / period) } else { 0.0 };
        (0.5 + 0.0175 * level + 1e-3 * rng.sample::<f64, _>(rand_distr::StandardNormal)) as f32
    }));
    let signal = Signal::new([0.0, 1.0, 1.0, 1.0, 0.0].map(Complex::from), 100.0).unwrap();
    let mut receiver = Receiver::adapted(&signal, 40e3, Detection::default()).unwrap();
    receiver.push(&samples);
    receiver.finish()
}

#[test]
fn flat_pulses_that_fill_most_of_the_time_are_not_taken_for_silence() {
    let bursts = long_pulses(2000, |_| 25.0);
    assert_eq!(bursts.len(), 160);
    assert!(bursts.iter().all(|own| (decibels(own.amplitude.re) - 25.0).abs() < 0.02));
}

#[test]
fn a_slow_beacon_gives_its_boresight_and_speed() {
    // 80 bursts a turn, 0.1 s apart. The beam passes at bursts 40 and 120.
    let level = |burst: usize| 55.0 - (0.8 * (burst as f64 % 80.0 - 40.0).powi(2)).min(30.0);
    let arc = Arc::new(huygens::Frequency::from_wavelength(1.0), 30.0, 0.0);
    let Turn { boresight, rpm, missed, .. } = arc.scan(&long_pulses(4000, level)).unwrap();
    assert!((boresight - 4.01).abs() < 1e-3 && (rpm - 7.5).abs() < 0.01, "{boresight} {rpm}");
    assert_eq!(missed, 0);
}

#[test]
fn a_radars_carrier_is_taken_at_every_rate_that_gives_six_samples_a_pulse() {
    for rate in (0..200).map(|step| 6.88e6 + 1e4 * f64::from(step)) {
        assert!(Receiver::new(rate, Detection::Quadrature(rate / 4.0)).is_ok(), "{rate}");
    }
}

#[test]
fn a_signal_or_a_curve_that_cannot_serve_is_refused() {
    let folder = Folder::new();
    let fault = |text: &str, is_curve: bool| {
        let path = folder.write("table.csv", text).path("table.csv");
        if is_curve {
            DetectorCurve::read(path).unwrap_err()
        } else {
            Signal::read(path).unwrap_err()
        }
        .to_string()
    };
    for (text, is_curve, cause) in [
        ("time,re\n0,1\n1,0\n", false, "lacks a unit"),
        ("time_us,re\n0,1\n1,0\n3,1\n", false, "equal steps"),
        ("time_us,re\n1,1\n0,0\n", false, "in time"),
        ("time_us,re\n0,0\n1,0\n", false, "not zero"),
        ("time_us,re,im\n0,1,\n1,0,1\n", false, "no value"),
        ("time_us,re,phase\n0,1,0\n1,0,90\n", false, "unknown"),
        ("time_us,re,\n0,1,0\n1,0,90\n", false, "unknown"),
        ("time_us,re,pilot\n0,1,1\n1,0,1\n", false, "overlap"),
        ("1,2\n3,4\n", true, "header"),
        ("level_db,output_v\n0,1\n1,2\n2,2\n", true, "from 1 to 2 dB"),
        ("level_w,output_v\n0,1\n1,2\n", true, "unit"),
    ] {
        assert!(fault(text, is_curve).contains(cause), "{}", fault(text, is_curve));
    }
    let steady = Signal::new(code(), 1e6).unwrap();
    for (signal, rate, detection, cause) in [
        (&steady, RATE, Detection::default(), "steady"),
        (&steady, 1e3, Detection::Quadrature(300.0), "too low"),
        (&steady, f64::NAN, Detection::Quadrature(300.0), "positive"),
        (&steady, RATE, Detection::Hilbert(1e5), "tenth of a cycle"),
        (&Signal::secondary_radar(), RATE, Detection::Hilbert(100.0), "no pilot"),
    ] {
        assert!(
            Receiver::adapted(signal, rate, detection).unwrap_err().to_string().contains(cause)
        );
    }
}
