//! The receiver on one core, in samples a second: `cargo bench --bench receiver`. Real time is 25 M.

mod common;

use criterion::{Criterion, Throughput};
use huygens::formats::read_samples;
use huygens::measurement::{Detection, Receiver, Waveform};

const RATE: f64 = 25e6;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = common::group(&mut criterion, "receiver, one second at 25 MHz");
    for (name, detection) in
        [("logarithmic", Detection::default()), ("quadrature", Detection::Quadrature(5e6))]
    {
        let (mut bytes, file) = (Vec::new(), tempfile::Builder::new().suffix(".f32").tempfile()?);
        Waveform::new(RATE, detection).emit(
            1.0,
            0,
            |time| Some((1.0 + 500.0 * time).into()),
            |block| bytes.extend(block.iter().flat_map(|volts| volts.to_le_bytes())),
        )?;
        std::fs::write(file.path(), bytes)?;
        let from_file = || {
            let mut receiver = Receiver::new(RATE, detection)?;
            read_samples(file.path(), None, None, |block| receiver.push(block))
                .map(|_| receiver.finish())
        };
        assert_eq!(from_file()?.len(), 455);
        group
            .throughput(Throughput::Elements(RATE as u64))
            .bench_function(name, |bench| bench.iter(from_file));
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
