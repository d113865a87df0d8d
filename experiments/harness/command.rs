//! `cargo experiments`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::builder::PossibleValuesParser;
use clap::{CommandFactory, FromArgMatches, Parser};
use huygens::Result;
use huygens::formats::Output;

use super::experiment::{Experiment, PROJECT, PUBLISHED_SEED};
use super::report::Extent;

/// Regenerate the experiments' reports, figures and snapshots.
#[derive(Parser)]
struct Arguments {
    /// Which experiments [default: all]
    names: Vec<String>,
    /// The seed of all random antennas, noise and starts. Develop on 0
    #[arg(long, default_value_t = PUBLISHED_SEED)]
    seed: u64,
    /// The folder to write to [default: reports, or target/experiments/SEED for another seed]
    #[arg(long)]
    out: Option<PathBuf>,
    /// Run a few trials of each study on the development seed, and store them for CI
    #[arg(long, conflicts_with_all = ["seed", "out"])]
    slice: bool,
}

pub fn main(experiments: &[Experiment]) -> ExitCode {
    let names = PossibleValuesParser::new(experiments.iter().map(|experiment| experiment.name));
    let command = Arguments::command().mut_arg("names", |argument| argument.value_parser(names));
    let arguments =
        Arguments::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit());
    let is_chosen = |experiment: &&Experiment| match arguments.names.is_empty() {
        true => experiment.is_study || !arguments.slice,
        false => arguments.names.iter().any(|name| name == experiment.name),
    };
    let chosen: Vec<&Experiment> = experiments.iter().filter(is_chosen).collect();

    let (mut skipped, mut failed) = (Vec::new(), Vec::new());
    for (number, experiment) in chosen.iter().enumerate() {
        eprintln!("[{}/{}] {}", number + 1, chosen.len(), experiment.name);
        let sliceless = (arguments.slice && !experiment.is_study).then(|| "has no slice".into());
        if let Some(obstacle) = experiment.obstacle().or(sliceless) {
            eprintln!("      skipped: it {obstacle}");
            skipped.push(experiment.name);
            continue;
        }
        let faults = regenerate(experiment, &arguments).unwrap_or_else(|e| vec![e.to_string()]);
        faults.iter().for_each(|fault| eprintln!("      error: {fault}"));
        failed.extend((!faults.is_empty()).then_some(experiment.name));
    }
    for (outcome, names) in [("Skipped", &skipped), ("Failed", &failed)] {
        if !names.is_empty() {
            eprintln!("{outcome}: {}", names.join(", "));
        }
    }
    if failed.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Runs an experiment and writes what it gave. Returns the findings that did not come to what they must.
fn regenerate(experiment: &Experiment, arguments: &Arguments) -> Result<Vec<String>> {
    let extent = if arguments.slice { Extent::Slice } else { Extent::Full };
    let (stored_seed, stored_file) = experiment.stored(extent);
    let seed = if arguments.slice { stored_seed } else { arguments.seed };
    let (start, report) = (Instant::now(), experiment.run(seed, extent)?);

    if let Ok(stored) = std::fs::read_to_string(&stored_file)
        && seed == stored_seed
    {
        let changes = report.snapshot.compare(&stored);
        changes.allowed.iter().for_each(|line| eprintln!("      no worse: {line}"));
        changes.failures.iter().for_each(|line| eprintln!("      CHANGED: {line}"));
    }
    let mut output = Output::default();
    let written = if arguments.slice {
        output.add(&stored_file, report.snapshot.text())?;
        stored_file
    } else {
        let usual = match seed {
            PUBLISHED_SEED => "reports".to_owned(),
            _ => format!("target/experiments/{seed}"),
        };
        let top = arguments.out.clone().unwrap_or_else(|| Path::new(PROJECT).join(usual));
        let folder = top.join(experiment.name);
        let files = report.files()?;
        for earlier in std::fs::read_dir(&folder).into_iter().flatten().flatten() {
            let is_figure =
                earlier.path().extension().is_some_and(|own| own == "svg" || own == "csv");
            if is_figure && files.iter().all(|(name, _)| earlier.file_name() != *name) {
                output.supersede(earlier.path())?;
            }
        }
        files.into_iter().try_for_each(|(name, bytes)| output.add(folder.join(name), bytes))?;
        folder.join("README.md")
    };
    output.commit()?;
    eprintln!("      {:.0} s, {}", start.elapsed().as_secs_f64(), written.display());
    Ok(report.snapshot.broken().collect())
}
