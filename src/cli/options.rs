//! Options that several commands share.

use std::path::{Path, PathBuf};

use huygens::formats::{Length, Model, Reader, parse_gate, parse_level, parse_probe, probe_file};
use huygens::range::Gate;
use huygens::scan::Polarisation;
use huygens::{Component, Error, Frequency, Points, Probe, Result, Scan};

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
    /// The frequency of each set of data in a file that holds several and states none
    #[arg(long, value_name = "F,F,...", value_delimiter = ',')]
    frequencies: Vec<Frequency>,
    /// The one set of data to take from another tool's file, counted from 1
    #[arg(long, value_name = "N")]
    block: Option<usize>,
    /// The radius, or the z of the plane, of a GRASP or NSI near field
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    distance: Option<Length>,
    /// The component in a file that holds one and does not name it, such as Ey
    #[arg(long, value_name = "NAME")]
    component: Option<Component>,
    /// GRASP's near-field cuts lie on a plane, not on a sphere
    #[arg(long)]
    planar: bool,
}

impl Reading {
    pub fn reader(&self) -> Result<Reader> {
        let mut reader = Reader::new()
            .frequency(self.frequency)
            .decimal_comma(self.decimal_comma)
            .conjugate(self.conjugate)
            .frequencies(self.frequencies.iter().copied())
            .block(self.block)
            .distance(self.distance)
            .component(self.component)
            .planar(self.planar);
        if let Some(columns) = &self.columns {
            reader = reader.columns(columns);
        }
        self.unit.iter().try_fold(reader, |reader, unit| reader.unit(unit))
    }

    /// The scans of all files, grouped by frequency. Every file must have every frequency.
    pub fn sweep(&self, paths: &[PathBuf], gate: Option<Gate>) -> Result<Vec<Vec<Scan>>> {
        let reader = self.reader()?.gate(gate);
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

/// The time gate of a sweep.
#[derive(clap::Args)]
pub struct Gating {
    /// Keep these delays of a sweep: auto for the direct path, delays such as 2ns..5ns, or path
    /// lengths such as 60cm..1.5m
    #[arg(long, value_name = "GATE", value_parser = parse_gate, allow_hyphen_values = true)]
    pub gate: Option<Gate>,
}

/// The probe that takes the samples.
#[derive(clap::Args)]
pub struct ProbeName {
    /// The probe: an open-ended waveguide such as WR90 or waveguide:width=W,height=H, or a file of
    /// its far field, spherical waves or dipoles
    #[arg(long, default_value = "ideal")]
    probe: String,
}

impl ProbeName {
    pub fn file(&self) -> Option<&Path> {
        probe_file(&self.probe)
    }

    pub fn at(&self, frequency: Frequency) -> Result<Probe> {
        parse_probe(&self.probe, frequency)
    }
}

/// The components that a field on a sphere is written in.
#[derive(clap::Args)]
pub struct Basis {
    /// Write the field on a sphere in these components
    #[arg(long, alias = "polarization", value_name = "BASIS")]
    polarisation: Option<Polarisation>,
}

impl Basis {
    pub fn is_set(&self) -> bool {
        self.polarisation.is_some()
    }

    pub fn apply(&self, scan: Scan) -> Result<Scan> {
        self.polarisation.into_iter().try_fold(scan, Scan::in_polarisation)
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
    #[command(flatten)]
    pub probe: ProbeName,
    #[command(flatten)]
    pub basis: Basis,
}

impl Target {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.model, &self.at].map(PathBuf::as_path).into_iter().chain(self.probe.file())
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
    /// The seed of the random starts, and of the draws behind the error bars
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
