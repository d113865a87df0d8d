//! `huygens receive`.

use std::path::PathBuf;

use crate::formats::{Format, Length, Output, SampleType, read_samples};
use crate::measurement::{
    Arc, Detection, DetectorCurve, LogDetector, Receiver, Signal, hilbert, missed_and_rejected,
};
use crate::{Component, Error, Frequency, Result};

use super::console::Console;

/// Turn the detector's samples of a turning antenna into a scan on an arc
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens receive turn.npy --distance 30m --height -20m --out arc-30m.csv"
)]
pub struct Arguments {
    /// A little over one turn: raw binary, .npy, or text with a sample on each line
    samples: PathBuf,
    /// The scan to write
    #[arg(long, value_name = "SCAN")]
    out: PathBuf,
    /// The probe's distance from the axis of rotation
    #[arg(long, value_name = "LENGTH")]
    distance: Length,
    /// The probe's height over the antenna's centre; negative below it
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    height: Length,
    /// The radio frequency, which must be stated with --signal
    #[arg(long, value_name = "F", default_value = "1030MHz")]
    frequency: Frequency,
    /// The sample rate
    #[arg(long, value_name = "F", default_value = "25MHz")]
    sample_rate: Frequency,
    /// The type of raw little-endian samples [default: the file's extension]
    #[arg(long)]
    format: Option<SampleType>,
    /// The volts in one count, for integer samples
    #[arg(long, value_name = "VOLTS", allow_hyphen_values = true)]
    scale: Option<f64>,
    /// The known signal, as a table of time_us,re and perhaps im and pilot [default: the pulses of a
    /// secondary radar]
    #[arg(long, value_name = "FILE", requires = "frequency")]
    signal: Option<PathBuf>,
    /// The detector's measured law, as a table of level_dbm,output_v, in the place of --slope and --range
    #[arg(long, value_name = "FILE", conflicts_with_all = ["carrier", "hilbert"])]
    curve: Option<PathBuf>,
    /// The detector's slope, in millivolts for each dB; negative if its output falls as the level rises
    #[arg(long, value_name = "MV_PER_DB", default_value_t = 17.5, allow_hyphen_values = true)]
    slope: f64,
    /// The detector's range from floor to saturation, in dB
    #[arg(long, value_name = "DB", default_value_t = 60.0)]
    range: f64,
    /// The samples are a coherent carrier of this frequency: detect it in quadrature, with phase
    #[arg(long, value_name = "F")]
    carrier: Option<Frequency>,
    /// The samples are those of one mixer, whose oscillator is this far below the carrier: find the phase
    /// by the Hilbert transform. A quarter of the signal's rate of repetition is best
    #[arg(long, value_name = "F", conflicts_with = "carrier")]
    hilbert: Option<Frequency>,
    /// The speed of rotation [default: measured between two passes of the beam, or else 15]
    #[arg(long)]
    rpm: Option<f64>,
    /// The antenna turns anticlockwise, seen from above
    #[arg(long)]
    anticlockwise: bool,
    /// The component that the probe reads
    #[arg(long, default_value = "Ey")]
    component: Component,
}

impl Arguments {
    fn receiver(&self) -> Result<Receiver> {
        let mut detector = LogDetector::default();
        (detector.slope, detector.range_db) = (self.slope.abs() / 1e3, self.range);
        let detection = match (self.carrier, self.hilbert) {
            (Some(carrier), _) => Detection::Quadrature(carrier.hz()),
            (_, Some(offset)) => Detection::Hilbert(offset.hz()),
            _ => Detection::Logarithmic(detector),
        };
        let receiver = match &self.signal {
            Some(path) => {
                Receiver::adapted(&Signal::read(path)?, self.sample_rate.hz(), detection)?
            }
            None => Receiver::new(self.sample_rate.hz(), detection)?,
        };
        self.curve.iter().try_fold(receiver, |own, path| own.calibrated(DetectorCurve::read(path)?))
    }

    pub fn run(self, console: &Console) -> Result<()> {
        let mut output =
            Output::protecting([&self.samples].into_iter().chain(&self.signal).chain(&self.curve));
        output.check(&self.out)?;
        let is_coherent = self.carrier.or(self.hilbert).is_some();
        for flag in ["--slope", "--range"] {
            console.unused_if(
                is_coherent,
                flag,
                "a carrier is detected without the logarithmic detector",
            );
            console.unused_if(self.curve.is_some(), flag, "the curve takes its place");
        }
        let is_npy = Format::of(&self.samples) == Some(Format::Npy);
        console.unused_if(is_npy, "--format", "a .npy file states its own type");
        let mut receiver = self.receiver()?;
        let bar = console.progress(1, "Receiving");
        let falling = self.slope < 0.0 && !is_coherent && self.curve.is_none();
        let record = read_samples(&self.samples, self.format, self.scale, |block| {
            if falling {
                receiver.push(&block.iter().map(|volts| -volts).collect::<Vec<_>>())
            } else {
                receiver.push(block)
            }
        })?;
        drop(bar);
        // The column may be in seconds, milliseconds, microseconds or nanoseconds, or count the samples.
        let agrees = |step: f64| {
            step == 1.0
                || [1.0, 1e3, 1e6, 1e9]
                    .iter()
                    .any(|unit| (step * self.sample_rate.hz() / unit - 1.0).abs() < 1e-3)
        };
        if let Some(step) = record.time_step.filter(|&step| !agrees(step)) {
            let message = format!(
                "the first column advances by {step:.4e} a row, which is not the time between samples at {}; pass --sample-rate, and put the samples last",
                self.sample_rate
            );
            return Err(Error::Input(message).in_file(&self.samples));
        }
        let mut arc = Arc::new(
            self.frequency,
            self.distance.metres(self.frequency),
            self.height.metres(self.frequency),
        );
        (arc.clockwise, arc.rpm, arc.component) = (!self.anticlockwise, self.rpm, self.component);
        let heard = receiver.finish();
        // The Hilbert transform fills the gaps, so they are counted before it.
        let in_file = |error: Error| error.in_file(&self.samples);
        let [missed, rejected] = missed_and_rejected(&heard).map_err(in_file)?;
        let bursts = self.hilbert.iter().try_fold(heard, |own, offset| hilbert(&own, offset.hz()));
        let turn = bursts.and_then(|own| arc.scan(&own)).map_err(in_file)?;
        output.add(&self.out, turn.scan.to_csv())?;
        super::machine::commit(output)?;
        console.warnings(&turn.scan.clone().named(self.samples.display().to_string()).warnings());
        console.say(format_args!(
            "Wrote {} points to {}",
            turn.scan.points().rows().len(),
            self.out.display()
        ));
        console.facts(&[
            ("Record", format!("{:.2} s", record.count as f64 / self.sample_rate.hz())),
            ("Rotation", format!("{:.3} rpm", turn.rpm)),
            ("Boresight", format!("at {:.4} s", turn.boresight)),
            (
                "Bursts",
                format!("every {:.3} ms; {missed} missed, {rejected} rejected", turn.period * 1e3),
            ),
        ]);
        Ok(())
    }
}
