//! `huygens simulate`.

use std::path::PathBuf;

use crate::diagnosis::Unit;
use crate::formats::{Length, Model, parse_angle, parse_decibels};
use crate::measurement::Noise;
use crate::range::Preset;
use crate::{Complex, Error, Frequency, Points, Probe, Region, Result, Scan, Sources};

use super::console::Console;
use super::ground::Floor;
use super::options::{Basis, Quality, Target};

/// Make the scan that a model would give, with measurement errors
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens simulate array.toml --at arc-30m.csv --dead 8 --uniform 0.5dB --drop-phase --out scan.csv"
)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The scan to write
    #[arg(long, value_name = "SCAN")]
    out: PathBuf,
    #[command(flatten)]
    measuring: Measuring,
    #[command(flatten)]
    reading: super::options::Reading,
}

#[derive(clap::Args)]
pub struct Measuring {
    /// Columns of an array that have no feed, such as 8,17
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    dead: Vec<usize>,
    /// Write magnitudes alone
    #[arg(long)]
    drop_phase: bool,
    /// The seed of this scan's errors; give each scan its own
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The seed of the feeds' errors, which all scans of one antenna share
    #[arg(long, value_name = "N", default_value_t = 0)]
    feed_seed: u64,
    #[command(flatten)]
    ground: Floor,
    #[command(flatten)]
    quality: Quality,
    #[command(flatten)]
    errors: Errors,
    #[command(flatten)]
    faults: super::faults::Faults,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Errors")]
struct Errors {
    /// Complex Gaussian noise this far below the RMS of the scan
    #[arg(long, value_name = "DB", value_parser = parse_decibels, allow_hyphen_values = true)]
    snr: Option<f64>,
    /// An error in level, uniform within this much either way
    #[arg(long, value_name = "DB", value_parser = parse_decibels, default_value = "0")]
    uniform: f64,
    /// Round levels to this step
    #[arg(long, value_name = "DB", value_parser = parse_decibels, default_value = "0")]
    quantisation: f64,
    /// The detector's error in dB for each dB below the peak
    #[arg(long, value_name = "RATIO", default_value_t = 0.0, allow_hyphen_values = true)]
    slope_error: f64,
    /// The least that the detector reads, against the peak
    #[arg(long, value_name = "DB", value_parser = parse_decibels, allow_hyphen_values = true)]
    floor: Option<f64>,
    /// The most that the detector reads, against the peak
    #[arg(long, value_name = "DB", value_parser = parse_decibels, allow_hyphen_values = true)]
    saturation: Option<f64>,
    /// The standard deviation of each coordinate of each point
    #[arg(long, value_name = "LENGTH", default_value = "0")]
    position_error: Length,
    /// The standard deviation of each coordinate of the whole scan
    #[arg(long, value_name = "LENGTH", default_value = "0")]
    position_offset: Length,
    /// The standard deviation of the scan's gain
    #[arg(long, value_name = "DB", value_parser = parse_decibels, default_value = "0")]
    gain_drift: f64,
    /// The standard deviation of the scan's phase
    #[arg(long, value_name = "ANGLE", value_parser = parse_angle, default_value = "0")]
    phase_drift: f64,
    /// The standard deviation of each feed's level: of an array's columns, or of each source
    #[arg(long, value_name = "DB", value_parser = parse_decibels, default_value = "0")]
    feed_drift: f64,
    /// The standard deviation of each feed's phase
    #[arg(long, value_name = "ANGLE", value_parser = parse_angle, default_value = "0")]
    feed_phase_drift: f64,
}

impl Errors {
    fn noise(&self, frequency: Frequency) -> Noise {
        let noise = Noise::new()
            .uniform_db(self.uniform)
            .quantisation(self.quantisation)
            .slope_error(self.slope_error)
            .position_error(self.position_error.metres(frequency))
            .position_offset(self.position_offset.metres(frequency))
            .drift(self.gain_drift, self.phase_drift)
            .feed_drift(self.feed_drift, self.feed_phase_drift);
        let noise = self.snr.into_iter().fold(noise, Noise::gaussian);
        self.saturation
            .into_iter()
            .fold(self.floor.into_iter().fold(noise, Noise::floor), Noise::saturation)
    }
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let tolerances = self.measuring.quality.tolerances.as_deref();
        let (model, points, mut output) =
            self.target.read(&self.out, tolerances, &self.reading, console)?;
        let probe = self.target.probe.at(model.frequency())?;
        let (scan, region) =
            self.measuring.scan(&model, &points, &probe, &self.target.basis, console)?;
        super::predict::deliver(scan, &region, &self.out, &mut output, console)
    }
}

impl Measuring {
    /// The scan, and where its model holds.
    pub fn scan(
        &self,
        model: &Model,
        points: &Points,
        probe: &Probe,
        basis: &Basis,
        console: &Console,
    ) -> Result<(Scan, Region)> {
        self.mention_unused(model, console);
        if let Some(snr) = self.errors.snr.filter(|&snr| snr < 0.0) {
            console.warn(format_args!(
                "--snr {snr}dB puts the noise above the signal; {}dB puts it below.",
                -snr
            ));
        }
        let sizes = self.quality.sizes(model.frequency(), Preset::Ideal)?;
        let noise = self
            .faults
            .at(model.frequency())
            .fold(self.errors.noise(model.frequency()), Noise::fault)
            .range(sizes.clone());
        let sources = self.ground.under_sources(self.faulty(model, &noise)?, console)?;
        sizes.unused_of(sources.ground()).into_iter().for_each(|note| console.warn(note));
        let scan = basis.apply(noise.measure(&sources, points, probe, self.seed)?)?;
        Ok((if self.drop_phase { scan.without_phase() } else { scan }, sources.region().clone()))
    }

    fn mention_unused(&self, model: &Model, console: &Console) {
        let (errors, frequency) = (&self.errors, model.frequency());
        let has_feeds = errors.feed_drift != 0.0 || errors.feed_phase_drift != 0.0;
        console.unused_if(!has_feeds, "--feed-seed", "the feeds have no errors");
        let lengths =
            [errors.position_error, errors.position_offset].map(|length| length.metres(frequency));
        let is_random = errors.snr.is_some()
            || [errors.uniform, errors.gain_drift, errors.phase_drift, lengths[0], lengths[1]]
                != [0.0; 5]
            || self.quality.preset.is_some_and(|preset| preset != Preset::Ideal)
            || self.quality.tolerances.is_some()
            || self.faults.at(frequency).next().is_some();
        console.unused_if(!is_random, "--seed", "the scan has no random errors");
        console.unused_if(self.drop_phase, "--phase-drift", "the phase is dropped");
    }

    fn faulty(&self, model: &Model, noise: &Noise) -> Result<Sources> {
        let Model::Array(array, frequency) = model else {
            return if self.dead.is_empty() {
                noise.drifted(&*model.sources()?, self.feed_seed)
            } else {
                Err(Error::Input("--dead needs an array description".into()))
            };
        };
        let mut feeds = noise.feed_factors(array.count(Unit::Column), self.feed_seed);
        for &column in &self.dead {
            let element = array.elements().iter().position(|element| element.column == column);
            feeds[array.unit_of(
                Unit::Column,
                element.ok_or_else(|| Error::Input(format!("the array has no column {column}")))?,
            )] = Complex::ZERO;
        }
        array.with_feeds(Unit::Column, &feeds)?.sources(*frequency)
    }
}
