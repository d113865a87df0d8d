//! Options that several commands share.

use std::path::PathBuf;

use huygens::formats::{Model, Reader, parse_level};
use huygens::{Error, Frequency, Points, Result, Scan};

/// What input files may leave unsaid.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The frequency of a file that states none, or the one to take from a sweep
    #[arg(long, value_name = "F")]
    pub frequency: Option<Frequency>,
    /// The columns of a table without a header, such as x_mm,y_mm,z_mm,Ex_db,Ex_deg
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    /// The unit of lengths that have none, such as mm
    #[arg(long)]
    unit: Option<String>,
    /// Take the comma in a number such as 1,234 as a decimal mark
    #[arg(long)]
    decimal_comma: bool,
    /// The scans follow the time convention exp(-iwt): conjugate them
    #[arg(long)]
    conjugate: bool,
}

impl Reading {
    pub fn reader(&self) -> Result<Reader> {
        let mut reader = Reader::new()
            .frequency(self.frequency)
            .decimal_comma(self.decimal_comma)
            .conjugate(self.conjugate);
        if let Some(columns) = &self.columns {
            reader = reader.columns(columns);
        }
        self.unit.iter().try_fold(reader, |reader, unit| reader.unit(unit))
    }

    /// The scans of all files, grouped by frequency. Every file must have every frequency.
    pub fn sweep(&self, paths: &[PathBuf]) -> Result<Vec<Vec<Scan>>> {
        let reader = self.reader()?;
        let files: Vec<Vec<Scan>> =
            paths.iter().map(|path| reader.scans(path)).collect::<Result<_>>()?;
        let mut groups: Vec<Vec<Scan>> = Vec::new();
        for scan in files.iter().flatten() {
            match groups.iter_mut().find(|group| group[0].frequency().matches(scan.frequency())) {
                Some(group) => group.push(scan.clone()),
                None => groups.push(vec![scan.clone()]),
            }
        }
        for first in groups.iter().map(|group| &group[0]) {
            if let Some(file) = files
                .iter()
                .find(|file| !file.iter().any(|scan| first.frequency().matches(scan.frequency())))
            {
                let (has, lacks, frequency) = (first.name(), file[0].name(), first.frequency());
                return Err(Error::Input(format!(
                    "{has} has data at {frequency} and {lacks} has none; scans solved together need the same frequency, or one picked with --frequency"
                )));
            }
        }
        Ok(groups)
    }
}

/// A model, and the points that its field is wanted at.
#[derive(clap::Args)]
pub struct Target {
    /// A sources.csv, an array description or a .sph file
    model: PathBuf,
    /// Any scan, whose values are ignored, or a table of coordinates
    #[arg(long, value_name = "POINTS")]
    at: PathBuf,
}

impl Target {
    pub fn files(&self) -> [&PathBuf; 2] {
        [&self.model, &self.at]
    }

    pub fn read(&self, reading: &Reading) -> Result<(Model, Points)> {
        let reader = reading.reader()?;
        let model = reader
            .model(&self.model, None)
            .or_else(|_| reader.model(&self.model, reader.frequency_of(&self.at)))?;
        let points = reader.points(&self.at, model.frequency())?;
        Ok((model, points))
    }
}

/// How scans without phase are treated.
#[derive(clap::Args)]
#[command(next_help_heading = "Without phase")]
pub struct Magnitudes {
    /// Use the magnitudes alone, even of scans that have phase
    #[arg(long)]
    drop_phase: bool,
    /// The detector's floor against the peak, such as -60dB; magnitudes at or under it are upper bounds
    /// [default: a least value that many readings share]
    #[arg(long, value_name = "LEVEL", value_parser = parse_level, allow_hyphen_values = true)]
    pub floor: Option<f64>,
    /// The seed of the random starts
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Magnitudes {
    pub fn prepare(&self, scans: Vec<Scan>) -> Vec<Scan> {
        scans
            .into_iter()
            .map(|scan| if self.drop_phase { scan.without_phase() } else { scan })
            .collect()
    }
}
