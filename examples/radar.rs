//! Records a radar that has lost a column, as a logarithmic detector would at two distances.
//!
//! `cargo run --example radar` writes `target/radar/30m.i16` and `80m.i16`, for docs/diagnosis.md.

use std::error::Error;
use std::path::Path;

use huygens::diagnosis::Unit;
use huygens::formats::Reader;
use huygens::measurement::{Arc, Detection, Noise, Waveform};
use huygens::{Complex, Frequency, Sample, Vec3};

const DEAD_COLUMN: usize = 12;
const SAMPLE_RATE: f64 = 10e6;
const SECONDS_A_TURN: f64 = 4.0;
const VOLTS_A_COUNT: f32 = 1e-4;

fn main() -> Result<(), Box<dyn Error>> {
    let (root, frequency) = (Path::new(env!("CARGO_MANIFEST_DIR")), Frequency::from_hz(1030e6));
    let array =
        Reader::new().array(root.join("examples/data/nec-radar/healthy/array.toml"), frequency)?;
    let mut feeds = Noise::new().feed_drift(0.3, 3.0).feed_factors(array.count(Unit::Column), 1);
    feeds[DEAD_COLUMN - 1] = Complex::ZERO;
    let antenna = array.with_feeds(Unit::Column, &feeds)?.sources(frequency)?;
    std::fs::create_dir_all(root.join("target/radar"))?;

    for (seed, distance) in [(1, 30.0), (2, 80.0)] {
        // The field round one turn, with the beam 57 dB over the detector's floor.
        let arc = Arc::new(frequency, distance, -20.0);
        let around: Vec<Sample> = (0..36_000)
            .map(|step| Sample::electric(arc.position(f64::from(step) / 36_000.0), Vec3::Y))
            .collect();
        let field = antenna.field(&around)?;
        let gain = 700.0 / field.iter().map(|value| value.norm()).fold(0.0, f64::max);
        let at = |time: f64| {
            let step =
                ((time - 0.3) / SECONDS_A_TURN * 36_000.0).round().rem_euclid(36_000.0) as usize;
            Some(if antenna.region().contains(around[step].place) {
                field[step] * gain
            } else {
                Complex::ZERO
            })
        };
        let mut bytes = Vec::new();
        let record = |block: &[f32]| {
            bytes.extend(
                block
                    .iter()
                    .flat_map(|volts| ((volts / VOLTS_A_COUNT).round() as i16).to_le_bytes()),
            )
        };
        Waveform::new(SAMPLE_RATE, Detection::default()).emit(
            1.15 * SECONDS_A_TURN,
            seed,
            at,
            record,
        )?;
        std::fs::write(root.join(format!("target/radar/{distance}m.i16")), bytes)?;
    }
    println!("Wrote target/radar/30m.i16 and 80m.i16; column {DEAD_COLUMN} is dead.");
    Ok(())
}
