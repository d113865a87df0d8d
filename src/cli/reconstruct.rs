//! `huygens reconstruct`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::formats::{Output, folder_of, parse_level, parse_surface, surface_file};
use crate::inverse::Draws;
use crate::numeric::decibels;
use crate::operator::OperatorKind;
use crate::{Currents, Method, Reconstructed, Reconstruction, Result, Scan, Sweep, WarningCode};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::choices::Choices;
use super::console::Console;
use super::folder::{self, RESULT_FILES, SWEEP_FILES};
use super::ground::Floor;
use super::level::Level;
use super::machine;
use super::options::{Basis, Magnitudes, ProbeNames, Range, Reading, first_frequency};

/// Find an antenna's currents and far field from scans, with error bars and a verdict
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens reconstruct horn.csv --source disc:radius=120mm --out horn"
)]
pub struct Arguments {
    /// Scans of one antenna; they are solved together
    #[arg(required = true, value_name = "SCAN")]
    scans: Vec<PathBuf>,
    /// The folder for sources.csv, farfield.csv, farfield-std.csv, cuts.csv, draws.npy, report.json and report.html;
    /// a sweep gets one for each frequency, and sweep.csv and report.html for them all
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Skip each frequency whose folder already holds the result of these scans and options
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    basis: Basis,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub struct Solving {
    /// Refuse a job that needs more memory than this, such as 8GiB [default: the machine's]
    #[arg(long, value_name = "SIZE", value_parser = machine::parse_memory)]
    memory: Option<u64>,
    /// Where the currents lie: plane:width=W,height=H, disc:radius=R[,hole=R0], line:length=L[,axis=x],
    /// sphere:radius=R, box:width=W,height=H,depth=D, cylinder:radius=R,height=H or
    /// mesh:FILE[,unit=mm] (STL or OBJ), moved by x=, y=, z=
    /// [default for planar scans: the plane z = 0 under the scan]
    #[arg(long, value_name = "SURFACE")]
    source: Option<String>,
    /// A surface, as for --source, around a mast, a cable or a fixture: its currents are fitted with the
    /// antenna's and left out of the result; repeatable
    #[arg(long, value_name = "SURFACE")]
    ignore: Vec<String>,
    #[command(flatten)]
    ground: Floor,
    /// The solver
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = methods())]
    method: Method,
    /// The kind of currents [default: on a plane or disc m, or j for scans of H; otherwise jm]
    #[arg(long)]
    currents: Option<CurrentsName>,
    /// The RMS noise against the RMS of the scan, such as -40dB or 1% [default: estimated]
    #[arg(long, value_name = "LEVEL", value_parser = parse_level, allow_hyphen_values = true)]
    noise: Option<f64>,
    /// The error of the far field above which the result is doubtful, such as -30dB or 3%
    #[arg(long, value_name = "LEVEL", default_value = "-20dB", value_parser = parse_level, allow_hyphen_values = true)]
    accuracy: f64,
    /// Skip the error bars, which take about half the time
    #[arg(long)]
    no_error_bars: bool,
    #[command(flatten)]
    range: Range,
    /// How the field of the currents is computed
    #[arg(long, value_name = "KIND", default_value = "auto")]
    operator: OperatorKind,
    /// The most iterations of one solve
    #[arg(long, value_name = "N", default_value = "1000")]
    iterations: std::num::NonZeroUsize,
    #[command(flatten)]
    probe: ProbeNames,
    #[command(flatten)]
    level: Level,
    #[command(flatten)]
    magnitudes: Magnitudes,
    #[command(flatten)]
    choices: Choices,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CurrentsName {
    /// Magnetic
    M,
    /// Electric
    J,
    /// Both
    Jm,
    /// Both, with no field inside: the physical ones
    Love,
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let names =
        Method::ALL.iter().map(|method| PossibleValue::new(method.name()).help(method.summary()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let sweep = self.reading.sweep(&self.scans, self.solving.range.gating.gate, console)?;
        self.solving.mention_unused(&sweep[0], console);
        let is_sweep = sweep.len() > 1;
        let doubts = sweep[0]
            .iter()
            .flat_map(Scan::warnings)
            .filter(|warning| warning.trust != crate::Trust::Ok);
        let doubts: Vec<_> = doubts.collect();
        let (output, memory) = (self.output(), self.solving.memory());
        self.solving.level.mention_flat(is_sweep, console);
        let (mut jobs, mut folders, mut finished) = (Vec::new(), Vec::new(), Vec::new());
        SWEEP_FILES
            .iter()
            .filter(|_| is_sweep)
            .try_for_each(|file| output.check(&self.out.join(file)))?;
        for scans in sweep {
            let frequency = scans[0].frequency();
            let folder =
                if is_sweep { self.out.join(folder_of(frequency)) } else { self.out.clone() };
            RESULT_FILES
                .iter()
                .chain([&Draws::FILE])
                .try_for_each(|file| output.check(&folder.join(file)))?;
            if folders.contains(&folder) {
                return Err(crate::Error::Input(format!(
                    "two frequencies would both be written to {}; pick one with --frequency",
                    folder.display()
                )));
            }
            let job = self.solving.settings(scans, memory)?;
            if self.resume && folder::is_finished(&folder, &job, &self.basis) {
                console.say(format_args!("{frequency}: already in {}", folder.display()));
                finished.push(folder);
            } else {
                jobs.push(job);
                folders.push(folder);
            }
        }

        let mut said = HashSet::new();
        let bar = console.progress(jobs.len(), "Reconstructing");
        let observed = |job: Reconstruction| {
            let shown = bar.clone();
            job.observe(move |residual| {
                shown.set_message(format!("residual {:.1} dB", decibels(residual)))
            })
        };
        let solved = Sweep::new(jobs.into_iter().map(observed)).solve_each(|job, result| {
            self.write(&result, &folders[job])?;
            finished.push(folders[job].clone());
            bar.inc(1);
            bar.suspend(|| summarise(&result, &folders[job], is_sweep, &mut said, console));
            Ok(())
        });
        bar.finish_and_clear();
        let summed = if is_sweep && !finished.is_empty() {
            self.write_sweep(&finished, console)
        } else {
            Ok(())
        };
        // A doubt about the reading may be why it failed.
        solved.inspect_err(|_| console.warnings(&doubts)).and(summed)
    }

    fn write_sweep(&self, folders: &[PathBuf], console: &Console) -> Result<()> {
        let mut output = self.output();
        folder::write_sweep(&self.out, folders, &mut output)?;
        machine::commit(output)?;
        console.say(format_args!("Sweep: {}", self.out.join(SWEEP_FILES[1]).display()));
        Ok(())
    }

    fn output(&self) -> Output {
        let named = self
            .solving
            .source
            .iter()
            .chain(&self.solving.ignore)
            .filter_map(|text| surface_file(text))
            .chain(self.solving.probe.files())
            .chain(self.solving.choices.file())
            .chain(self.solving.range.quality.tolerances.as_deref());
        Output::protecting(
            self.scans
                .iter()
                .cloned()
                .chain(named.map(PathBuf::from))
                .chain(self.solving.level.files()),
        )
    }

    fn write(&self, result: &Reconstructed, folder: &Path) -> Result<()> {
        let mut output = self.output();
        let (draws, contents) = rayon::join(
            || result.draws().map(Draws::to_npy),
            || folder::contents(result, &self.basis),
        );
        match draws {
            Some(draws) => output.add(folder.join(Draws::FILE), draws?)?,
            None => output.supersede(folder.join(Draws::FILE))?,
        }
        for (file, content) in RESULT_FILES.into_iter().zip(contents?) {
            output.replace(folder.join(file), content)?;
        }
        machine::commit(output)
    }
}

impl Solving {
    pub fn mention_unused(&self, scans: &[Scan], console: &Console) {
        self.magnitudes.mention_unused(scans, console);
        let is_complex = self.magnitudes.keeps_every_phase(scans);
        console.unused_if(is_complex, "--start", "every scan has phase");
        console.unused_if(self.no_error_bars, "--range", "there are no error bars");
        let is_direct = matches!(
            self.method,
            Method::Cholesky | Method::Qr | Method::Svd | Method::Fourier | Method::Modes
        );
        console.unused_if(
            is_direct && self.no_error_bars,
            "--iterations",
            "this method takes no steps",
        );
    }

    pub fn memory(&self) -> Option<u64> {
        self.memory.or_else(machine::memory)
    }

    pub fn settings(&self, scans: Vec<Scan>, memory: Option<u64>) -> Result<Reconstruction> {
        let frequency = first_frequency(&scans)?;
        let scans = self.magnitudes.prepare(scans);
        let mut settings = Reconstruction::new(scans)
            .method(self.method)
            .probes(self.probe.at(frequency)?)
            .ground(self.ground.at(frequency)?)
            .tolerances(self.range.quality.stated(frequency)?)
            .operator(self.operator)
            .accuracy(self.accuracy)
            .error_bars(!self.no_error_bars)
            .seed(self.magnitudes.seed)
            .max_iterations(self.iterations.get());
        settings = self.choices.apply(self.level.apply(settings, frequency)?, frequency)?;
        if let Some(bytes) = memory {
            settings = settings.memory(bytes);
        }
        if let Some(source) = &self.source {
            settings = settings.surface(parse_surface(source, frequency)?);
        }
        for surface in &self.ignore {
            settings = settings.ignore(parse_surface(surface, frequency)?);
        }
        if let Some(allowed) = &self.range.correct.0 {
            settings = settings.correct(allowed.iter().copied());
        }
        settings = self.range.quality.preset.into_iter().fold(settings, Reconstruction::range);
        if let Some(floor) = self.magnitudes.floor {
            settings = settings.floor(floor);
        }
        if let Some(noise) = self.noise {
            settings = settings.noise(noise);
        }
        Ok(match self.currents {
            Some(CurrentsName::M) => settings.currents(Currents::Magnetic),
            Some(CurrentsName::J) => settings.currents(Currents::Electric),
            Some(CurrentsName::Jm) => settings.currents(Currents::Both),
            Some(CurrentsName::Love) => settings.currents(Currents::Love),
            None => settings,
        })
    }
}

fn summarise(
    result: &Reconstructed,
    folder: &Path,
    is_sweep: bool,
    said: &mut HashSet<String>,
    console: &Console,
) {
    let frequency = result.sources.frequency();
    let at = if is_sweep { format!("{frequency}: ") } else { String::new() };
    result
        .warnings
        .iter()
        // What the gain assumes is the same at every frequency.
        .filter(|own| {
            own.code != WarningCode::Gain
                || own.trust != crate::Trust::Ok
                || said.insert(own.message.clone())
        })
        .for_each(|warning| console.warn(format_args!("{at}{}", warning.message)));
    console.say(format_args!("{frequency}: trust {}", result.trust));
    console.facts(&result.facts());
    console.say(format_args!("Report: {}", folder.join("report.html").display()));
}
