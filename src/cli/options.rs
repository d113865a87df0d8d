//! Options that several commands share.

use std::path::{Path, PathBuf};

use crate::formats::{
    Format, Length, Model, NegativeTheta, Output, Reader, parse_gate, parse_level, parse_probe,
    probe_file,
};
use crate::range::{Correct, Gate, Preset, Tolerances};
use crate::scan::Polarisation;
use crate::{Component, Frequency, Points, Probe, Result, Scan};

use super::console::Console;

/// What input files may leave unsaid.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The frequency of a file that states none, or the one to take from a sweep
    #[arg(long, value_name = "F")]
    pub frequency: Option<Frequency>,
    /// The columns in turn, such as x_mm,y_mm,z_mm,Ex_db,Ex_deg; or our name for each of the file's own
    /// columns or arrays, such as x_cm=xCor,Ey_db=mag
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    /// The positions of a file of values alone, such as y=35@37mm,x=51@37mm: counts and steps, centred on
    /// the origin, the first axis running fastest
    #[arg(long, value_name = "AXES")]
    grid: Option<String>,
    /// Every second line of the grid runs backward
    #[arg(long)]
    serpentine: bool,
    /// A square array of values lies the other way round from how it is taken
    #[arg(long)]
    transpose: bool,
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
    /// The one set of data or sheet to take from a file, counted from 1
    #[arg(long, value_name = "N")]
    block: Option<usize>,
    /// The z of the plane, or the radius, of a near field whose file lacks it or has it as zero
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    distance: Option<Length>,
    /// The component in a file that holds one and does not name it, such as Ey
    #[arg(long, value_name = "NAME")]
    component: Option<Component>,
    /// GRASP's near-field cuts lie on a plane, not on a sphere
    #[arg(long)]
    planar: bool,
    /// The sign of Etheta and Ephi where theta is negative [default: whichever is smooth at the pole]
    #[arg(long, value_name = "RULE")]
    negative_theta: Option<NegativeTheta>,
}

impl Reading {
    fn reader(&self) -> Result<Reader> {
        let mut reader = Reader::new()
            .frequency(self.frequency)
            .decimal_comma(self.decimal_comma)
            .conjugate(self.conjugate)
            .frequencies(self.frequencies.iter().copied())
            .block(self.block)
            .distance(self.distance)
            .component(self.component)
            .planar(self.planar)
            .serpentine(self.serpentine)
            .transpose(self.transpose)
            .negative_theta(self.negative_theta);
        if let Some(grid) = &self.grid {
            reader = reader.grid(grid)?;
        }
        if let Some(columns) = &self.columns {
            reader = reader.columns(columns);
        }
        self.unit.iter().try_fold(reader, |reader, unit| reader.unit(unit))
    }

    /// Does all of a command's reading, and then names the options that it did not need. If it fails,
    /// a name that was not found may be why.
    pub fn with<T>(&self, console: &Console, read: impl FnOnce(&Reader) -> Result<T>) -> Result<T> {
        let reader = self.reader()?;
        let read = read(&reader);
        console.warnings(&if read.is_ok() { reader.unused() } else { reader.unmatched_names() });
        read
    }

    /// The scans of all files, grouped by frequency.
    pub fn sweep(
        &self,
        paths: &[PathBuf],
        gate: Option<Gate>,
        console: &Console,
    ) -> Result<Vec<Vec<Scan>>> {
        self.with(console, |reader| reader.clone().gate(gate).sweep(paths))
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

/// The errors of the range.
#[derive(clap::Args)]
pub struct Range {
    /// The errors of the range to correct where the scans show them: auto for all, none, or some of
    /// outliers,leakage,drift,channels,backlash,pose,echo,linearity
    #[arg(long, value_name = "LIST", default_value = "auto", value_parser = corrections)]
    pub correct: Corrections,
    #[command(flatten)]
    pub quality: Quality,
    #[command(flatten)]
    pub gating: Gating,
}

/// How good the range is.
#[derive(clap::Args)]
pub struct Quality {
    /// The errors of the range that no scan can show [default: typical; ideal to simulate, and for a field
    /// solver's own files]
    #[arg(long = "range", id = "range", value_name = "PRESET", ignore_case = true)]
    pub preset: Option<Preset>,
    /// A TOML file of the range's RMS errors, each in the place of that of --range
    #[arg(long, value_name = "FILE")]
    pub tolerances: Option<PathBuf>,
}

impl Quality {
    pub fn stated(&self, frequency: Frequency) -> Result<Tolerances> {
        self.tolerances
            .as_ref()
            .map_or(Ok(Tolerances::new()), |own| Tolerances::read(own, frequency))
    }

    /// Those that are stated, over those of the preset or else of the `usual` one.
    pub fn sizes(&self, frequency: Frequency, usual: Preset) -> Result<Tolerances> {
        Ok(self.stated(frequency)?.or(&self.preset.unwrap_or(usual).tolerances()))
    }
}

/// Those that the user chose, or none for the default.
#[derive(Clone)]
pub struct Corrections(pub Option<Vec<Correct>>);

fn corrections(text: &str) -> std::result::Result<Corrections, String> {
    let named = |name: &str| {
        Correct::ALL.iter().copied().find(|correct| correct.name() == name.trim()).ok_or_else(
            || {
                let names: Vec<&str> = Correct::ALL.iter().map(|correct| correct.name()).collect();
                format!("use auto, none, or some of {}", names.join(","))
            },
        )
    };
    Ok(Corrections(match text.to_lowercase().trim() {
        "auto" => None,
        "none" => Some(Vec::new()),
        list => Some(list.split(',').map(named).collect::<std::result::Result<_, _>>()?),
    }))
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

/// The probes that took some scans.
#[derive(clap::Args)]
pub struct ProbeNames {
    /// The probe: an open-ended waveguide such as WR90 or waveguide:width=W,height=H, or a file of
    /// its far field, spherical waves or dipoles. Give it once, or once for each scan in turn
    #[arg(long, default_value = "ideal")]
    probe: Vec<String>,
}

impl ProbeNames {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.probe.iter().filter_map(|name| probe_file(name))
    }

    pub fn at(&self, frequency: Frequency) -> Result<Vec<Probe>> {
        self.probe.iter().map(|name| parse_probe(name, frequency)).collect()
    }
}

/// The components that a field on a sphere is written in.
#[derive(clap::Args, Default)]
pub struct Basis {
    /// Write the field on a sphere in these components
    #[arg(long, alias = "polarization", value_name = "BASIS")]
    polarisation: Option<Polarisation>,
}

impl Basis {
    pub fn is_set(&self) -> bool {
        self.polarisation.is_some()
    }

    /// The first component's name in a table.
    pub fn first_name(&self) -> &'static str {
        match self.polarisation {
            Some(Polarisation::Ludwig3) => "Eco",
            Some(Polarisation::Circular) => "Erhc",
            _ => "Etheta",
        }
    }

    pub fn mention_unused(&self, format: Format, console: &Console) {
        let is_fixed = !matches!(format, Format::Csv | Format::Npy | Format::Cut);
        console.unused_if(is_fixed, "--polarisation", "this format has its own components");
    }

    pub fn apply(&self, scan: Scan) -> Result<Scan> {
        self.polarisation.into_iter().try_fold(scan, Scan::in_polarisation)
    }
}

/// A model, and the points that its field is wanted at.
#[derive(clap::Args)]
pub struct Target {
    /// A sources.csv, an array description, a .sph file, or E and H on a box (.nfd, or .efe with its .hfe)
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
    fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.model, &self.at].map(PathBuf::as_path).into_iter().chain(self.probe.file())
    }

    /// The model, its points, and an output that may write `out`.
    pub fn read(
        &self,
        out: &Path,
        also_read: Option<&Path>,
        reading: &Reading,
        console: &Console,
    ) -> Result<(Model, Points, Output)> {
        let output = Output::protecting(self.files().chain(also_read));
        output.check(out)?;
        let (model, points, stated) =
            reading.with(console, |reader| reader.model_and_points(&self.model, &self.at))?;
        let frequency = model.frequency();
        if let Some(other) = stated.filter(|other| !other.matches_typed(frequency)) {
            let at = self.at.display();
            console.warn(format_args!("{at} is at {other} and the model at {frequency}. Only its points were used, and the field is at {frequency}."));
        }
        self.basis.mention_unused(Format::of(out).unwrap_or(Format::Csv), console);
        Ok((model, points, output))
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
    pub fn mention_unused(&self, scans: &[Scan], console: &Console) {
        let has_phase = scans.iter().any(Scan::has_any_phase);
        console.unused_if(!has_phase, "--drop-phase", "no scan has phase");
        let is_complex = self.keeps_every_phase(scans);
        console.unused_if(is_complex, "--floor", "it bounds magnitudes, and every scan has phase");
    }

    pub fn keeps_every_phase(&self, scans: &[Scan]) -> bool {
        !self.drop_phase && scans.iter().all(Scan::has_phase)
    }

    pub fn prepare(&self, scans: Vec<Scan>) -> Vec<Scan> {
        scans
            .into_iter()
            .map(|scan| if self.drop_phase { scan.without_phase() } else { scan })
            .collect()
    }
}

pub fn first_frequency(scans: &[Scan]) -> Result<Frequency> {
    scans.first().map(Scan::frequency).ok_or_else(|| crate::Error::Input("there is no scan".into()))
}
