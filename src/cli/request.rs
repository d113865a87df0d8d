//! The command's options, applied to scans and models that are in memory.

use std::path::{Path, PathBuf};

use clap::{Args, FromArgMatches};

use super::console::Console;
use super::diagnose::Judging;
use super::ground::Floor;
use super::options::{Basis, Gating, ProbeName, Reading};
use super::predict::mention_outside;
use super::reconstruct::Solving;
use super::simulate::Measuring;
use crate::diagnosis::Diagnosis;
use crate::formats::Model;
use crate::{Error, Points, Reconstruction, Result, Scan};

/// Options as the command takes them, for another front end. Each method takes those of the subcommand
/// that it stands for, less the files.
///
/// # Errors
///
/// Every method fails on an option that it does not know or cannot read, and as its subcommand would.
///
/// ```
/// let mut request = huygens::cli::Request::new(["--source=sphere:radius=1m", "--floor=-60dB"]);
/// let job = request.reconstruction(vec![huygens::Scan::read("examples/data/nec-yagi/sphere-8m.csv")?])?;
/// assert_eq!(job.solve()?.trust, huygens::Trust::Ok);
/// assert!(request.warnings()[0].starts_with("--floor was not used"));
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Request {
    options: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Args)]
#[group(skip)]
struct Both<A: Args, B: Args> {
    #[command(flatten)]
    first: A,
    #[command(flatten)]
    second: B,
}

#[derive(Args)]
struct Nothing {}

impl Request {
    /// A request with these words.
    pub fn new(options: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { options: options.into_iter().map(Into::into).collect(), warnings: Vec::new() }
    }

    /// What the command would have warned of so far.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn with<A: Args, B: Args, T>(
        &mut self,
        work: impl FnOnce(A, B, &Console) -> Result<T>,
    ) -> Result<T> {
        let refused = |error: clap::Error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            Error::Input(Vec::from_iter(cause.split_whitespace()).join(" "))
        };
        let command = Both::<A, B>::augment_args(clap::Command::new("huygens"))
            .no_binary_name(true)
            .disable_help_flag(true);
        let matches = command.try_get_matches_from(&self.options).map_err(refused)?;
        let (Both { first, second }, console) = (
            Both::from_arg_matches(&matches).map_err(refused)?,
            Console::keeping(super::given(&matches)),
        );
        let outcome = work(first, second, &console);
        self.warnings.extend(console.into_warnings());
        outcome
    }

    /// The scans of some files by frequency, under the options for reading and `--gate`.
    ///
    /// # Errors
    ///
    /// I for a bad option, and as [`Reader::sweep`](crate::formats::Reader::sweep).
    pub fn scans(&mut self, paths: &[PathBuf]) -> Result<Vec<Vec<Scan>>> {
        self.with(|reading: Reading, gating: Gating, console| {
            reading.sweep(paths, gating.gate, console)
        })
    }

    /// The job of `reconstruct`.
    ///
    /// # Errors
    ///
    /// I for a bad option, or if there is no scan. `Error::Io` or F for a file that an option
    /// names.
    pub fn reconstruction(&mut self, scans: Vec<Scan>) -> Result<Reconstruction> {
        self.with(|solving: Solving, _: Nothing, console| {
            solving.mention_unused(&scans, console);
            console.unused_if(true, "--gate", "it acts on reading");
            solving.settings(scans, solving.memory())
        })
    }

    /// The job of `diagnose`, for the description in a file.
    ///
    /// # Errors
    ///
    /// I for a bad option, or if there is no scan. `Error::Io` or F for the description, or a file
    /// that an option names.
    pub fn diagnosis(
        &mut self,
        array: &Path,
        scans: Vec<Scan>,
        reference: Vec<Scan>,
    ) -> Result<Diagnosis> {
        self.with(|judging: Judging, _: Nothing, console| {
            console.unused_if(true, "--gate", "it acts on reading");
            judging.settings(array, scans, reference, console)
        })
    }

    /// The scan of `predict`.
    ///
    /// # Errors
    ///
    /// I for a bad option, and as [`Model::scan`].
    pub fn predict(&mut self, model: &Model, points: &Points) -> Result<Scan> {
        self.with(|probe: ProbeName, rest: Both<Basis, Floor>, console| {
            let (basis, model) = (rest.first, rest.second.under(model, console)?);
            let scan = basis.apply(model.scan(points, &probe.at(model.frequency())?)?)?;
            mention_outside(&scan, &model.region()?, console);
            Ok(scan)
        })
    }

    /// The scan of `simulate`.
    ///
    /// # Errors
    ///
    /// I for a bad option, and as [`Noise::measure`](crate::measurement::Noise::measure).
    pub fn simulate(&mut self, model: &Model, points: &Points) -> Result<Scan> {
        self.with(|probe: ProbeName, measuring: Measuring, console| {
            let (scan, region) = measuring.scan(
                model,
                points,
                &probe.at(model.frequency())?,
                &Basis::default(),
                console,
            )?;
            mention_outside(&scan, &region, console);
            Ok(scan)
        })
    }

    /// The points of `plan`, and what it prints.
    ///
    /// # Errors
    ///
    /// I for a bad option, and as [`ScanPlan::new`](crate::sampling::ScanPlan::new).
    pub fn plan(&mut self) -> Result<(Points, String)> {
        self.with(|plan: super::plan::Arguments, _: Nothing, console| plan.points(console))
    }
}
