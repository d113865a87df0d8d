//! `huygens reconstruct`.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use huygens::formats::{Output, parse_level, parse_surface, surface_file};
use huygens::numeric::decibels;
use huygens::operator::OperatorKind;
use huygens::range::{Correct, Tolerances};
use huygens::{Currents, Method, Reconstruction, Result, Scan, Sweep};

use crate::console::Console;
use crate::options::{Basis, Gating, Magnitudes, ProbeName, Reading};

const FILES: [&str; 5] =
    ["sources.csv", "farfield.csv", "farfield-std.csv", "report.json", "report.html"];

/// Find an antenna's currents and far field from scans, with error bars and a verdict
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens reconstruct horn.csv --source disc:radius=120mm --out horn"
)]
pub struct Arguments {
    /// Scans of one antenna; they are solved together
    #[arg(required = true, value_name = "SCAN")]
    scans: Vec<PathBuf>,
    /// The folder for sources.csv, farfield.csv, farfield-std.csv, report.json and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Where the currents lie: plane:width=W,height=H, disc:radius=R[,hole=R0], line:length=L[,axis=x],
    /// sphere:radius=R, box:width=W,height=H,depth=D, cylinder:radius=R,height=H or
    /// mesh:FILE[,unit=mm] (STL or OBJ), moved by x=, y=, z=
    /// [default for planar scans: the plane z = 0 under the scan]
    #[arg(long, value_name = "SURFACE")]
    source: Option<String>,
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
    /// The errors of the range to correct where the scans show them: auto for all, none, or some of
    /// outliers,leakage,drift,channels,backlash,pose,echo,linearity
    #[arg(long, value_name = "LIST", default_value = "auto", value_parser = corrections)]
    correct: Corrections,
    /// A TOML file of the range's RMS errors, for the error bars
    #[arg(long, value_name = "FILE")]
    tolerances: Option<PathBuf>,
    #[command(flatten)]
    gating: Gating,
    /// How the field of the currents is computed
    #[arg(long, value_name = "KIND", default_value = "auto")]
    operator: OperatorKind,
    /// The most iterations of one solve
    #[arg(long, value_name = "N", default_value = "1000")]
    iterations: std::num::NonZeroUsize,
    #[command(flatten)]
    probe: ProbeName,
    #[command(flatten)]
    basis: Basis,
    #[command(flatten)]
    magnitudes: Magnitudes,
    #[command(flatten)]
    reading: Reading,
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

/// Those that the user chose, or none for the default.
#[derive(Clone)]
struct Corrections(Option<Vec<Correct>>);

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

fn methods() -> impl TypedValueParser<Value = Method> {
    let names =
        Method::ALL.iter().map(|method| PossibleValue::new(method.name()).help(method.summary()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let sweep = self.reading.sweep(&self.scans, self.gating.gate)?;
        let folder = |scans: &Vec<Scan>| {
            if sweep.len() > 1 {
                self.out.join(scans[0].frequency().to_string().replace(' ', ""))
            } else {
                self.out.clone()
            }
        };
        let folders: Vec<PathBuf> = sweep.iter().map(folder).collect();
        let named = self
            .source
            .as_deref()
            .and_then(surface_file)
            .into_iter()
            .chain(self.probe.file())
            .chain(self.tolerances.as_deref());
        let mut output = Output::protecting(self.scans.iter().map(PathBuf::as_path).chain(named));
        folders
            .iter()
            .flat_map(|folder| FILES.map(|file| folder.join(file)))
            .try_for_each(|path| output.check(&path))?;

        let bar = console.progress(sweep.len(), "Reconstructing");
        let job = |scans: Vec<Scan>| {
            let shown = bar.clone();
            Ok(self.settings(scans)?.observe(move |residual| {
                shown.set_message(format!("residual {:.1} dB", decibels(residual)))
            }))
        };
        let (jobs, counted) =
            (sweep.into_iter().map(job).collect::<Result<Vec<_>>>()?, bar.clone());
        let mut summaries = Vec::new();
        for (result, folder) in
            Sweep::new(jobs).observe(move |_| counted.inc(1)).solve()?.into_iter().zip(&folders)
        {
            let tables = || -> Result<_> {
                let far_field = self.basis.apply(result.sources.far_field()?)?;
                let bars = result.uncertainty.as_ref().map(|bars| bars.to_csv(&far_field));
                Ok((far_field.to_csv(), bars.transpose()?))
            };
            let (tables, html) = rayon::join(tables, || result.to_html());
            let (far_field, bars) = tables?;
            let contents = [
                Some(result.sources.to_csv()),
                Some(far_field),
                bars,
                Some(result.to_json()?),
                Some(html?),
            ];
            for (file, content) in FILES.into_iter().zip(contents) {
                match content {
                    Some(content) => output.add(folder.join(file), content)?,
                    None => output.supersede(folder.join(file))?,
                }
            }
            summaries.push((
                result.sources.frequency(),
                result.trust,
                result.facts(),
                result.warnings,
            ));
        }
        bar.finish_and_clear();
        output.commit()?;
        for ((frequency, trust, facts, warnings), folder) in summaries.into_iter().zip(&folders) {
            let at = if folders.len() > 1 { format!("{frequency}: ") } else { String::new() };
            warnings
                .iter()
                .for_each(|warning| console.warn(format_args!("{at}{}", warning.message)));
            console.say(format_args!("{frequency}: trust {trust}"));
            console.facts(&facts);
            console.say(format_args!("Report: {}", folder.join("report.html").display()));
        }
        Ok(())
    }

    fn settings(&self, scans: Vec<Scan>) -> Result<Reconstruction> {
        let frequency = scans[0].frequency();
        let scans = self.magnitudes.prepare(scans);
        let mut settings = Reconstruction::new(scans)
            .method(self.method)
            .probe(self.probe.at(frequency)?)
            .operator(self.operator)
            .accuracy(self.accuracy)
            .error_bars(!self.no_error_bars)
            .seed(self.magnitudes.seed)
            .max_iterations(self.iterations.get());
        if let Some(source) = &self.source {
            settings = settings.surface(parse_surface(source, frequency)?);
        }
        if let Some(allowed) = &self.correct.0 {
            settings = settings.correct(allowed.iter().copied());
        }
        if let Some(path) = &self.tolerances {
            settings = settings.tolerances(Tolerances::read(path, frequency)?);
        }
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
