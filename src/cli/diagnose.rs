//! `huygens diagnose`.

use std::path::PathBuf;

use huygens::diagnosis::{Diagnosis, Formulation, Unit};
use huygens::formats::{Output, Reader};
use huygens::{Error, Result};

use crate::console::Console;
use crate::options::{Magnitudes, ProbeName, Reading};

/// Name the faulty columns or elements of an array
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens diagnose arc-30m.csv arc-80m.csv --array array.toml --out diagnosis"
)]
pub struct Arguments {
    /// Scans of the array, with or without phase; their gains may differ
    #[arg(required = true, value_name = "SCAN")]
    scans: Vec<PathBuf>,
    /// The array description
    #[arg(long, value_name = "FILE")]
    array: PathBuf,
    /// The folder for diagnosis.json and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// What to judge [default: columns, or elements if the scans show a fault in one]
    #[arg(long)]
    by: Option<Unit>,
    /// How the array's field is computed
    #[arg(long, default_value = "full")]
    formulation: Formulation,
    #[command(flatten)]
    probe: ProbeName,
    #[command(flatten)]
    magnitudes: Magnitudes,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let mut output = Output::protecting(
            self.scans.iter().chain([&self.array]).map(PathBuf::as_path).chain(self.probe.file()),
        );
        let [json, html] = ["diagnosis.json", "report.html"].map(|file| self.out.join(file));
        [&json, &html].into_iter().try_for_each(|path| output.check(path))?;
        let sweep = <[_; 1]>::try_from(self.reading.sweep(&self.scans, None, console)?);
        let [scans] = sweep.map_err(|sweep| {
            Error::Input(format!(
                "the scans hold {} frequencies; pick one with --frequency",
                sweep.len()
            ))
        })?;
        self.magnitudes.mention_unused(&scans, console);
        let array =
            Reader::new().array(&self.array, scans[0].frequency())?.formulation(self.formulation);
        let probe = self.probe.at(scans[0].frequency())?;
        let mut diagnosis = Diagnosis::new(array, self.magnitudes.prepare(scans))
            .probe(probe)
            .seed(self.magnitudes.seed);
        if let Some(unit) = self.by {
            diagnosis = diagnosis.by(unit);
        }
        if let Some(floor) = self.magnitudes.floor {
            diagnosis = diagnosis.floor(floor);
        }
        let bar = console.progress(1, "Diagnosing");
        let found = diagnosis.solve()?;
        output.add(json, found.to_json()?)?;
        output.add(&html, found.to_html()?)?;
        drop(bar);
        crate::machine::commit(output)?;
        console.warnings(&found.warnings);
        console.say(format_args!(
            "{} Trust {}.\nReport: {}",
            found.summary(),
            found.trust,
            html.display()
        ));
        Ok(())
    }
}
