//! `huygens diagnose`.

use std::path::{Path, PathBuf};

use crate::diagnosis::{Diagnosis, Formulation, Unit};
use crate::formats::{Output, Reader};
use crate::{Error, Result, Scan};

use super::console::Console;
use super::folder::DIAGNOSIS_FILES;
use super::ground::Floor;
use super::options::{Magnitudes, ProbeNames, Range, Reading, first_frequency};

/// Name the faulty columns or elements of an array, and calibrate the rest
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
    /// A scan of a known-good unit with the nominal feeds, from which the coupling and a measured element
    /// are learnt; repeatable. It keeps its phase under --drop-phase
    #[arg(long, value_name = "SCAN")]
    reference: Vec<PathBuf>,
    /// The folder for diagnosis.json, calibration.csv and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    judging: Judging,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub struct Judging {
    /// What to judge [default: measured elements singly; dipoles in columns, unless the scans show a fault in one]
    #[arg(long)]
    by: Option<Unit>,
    /// How the array's field is computed
    #[arg(long, default_value = "full")]
    formulation: Formulation,
    #[command(flatten)]
    ground: Floor,
    #[command(flatten)]
    range: Range,
    #[command(flatten)]
    probe: ProbeNames,
    #[command(flatten)]
    magnitudes: Magnitudes,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let named = Reader::new().files_of_array(&self.array);
        let inputs = self
            .scans
            .iter()
            .chain(&self.reference)
            .chain([&self.array])
            .chain(&self.judging.range.quality.tolerances)
            .chain(&named);
        let mut output =
            Output::protecting(inputs.map(PathBuf::as_path).chain(self.judging.probe.files()));
        DIAGNOSIS_FILES.iter().try_for_each(|file| output.check(&self.out.join(file)))?;
        let (scans, reference) = self.reading.with(console, |reader| {
            let reader = reader.clone().gate(self.judging.range.gating.gate);
            let [scans] = <[_; 1]>::try_from(reader.sweep(&self.scans)?).map_err(|sweep| {
                Error::Input(format!(
                    "the scans hold {} frequencies; pick one with --frequency",
                    sweep.len()
                ))
            })?;
            // A reference may be a sweep, or state no frequency. One at another frequency is refused later.
            let own = |path: &PathBuf| {
                reader
                    .clone()
                    .frequency(scans[0].frequency())
                    .scans(path)
                    .or_else(|_| reader.scans(path))
            };
            let reference: Vec<_> = self.reference.iter().map(own).collect::<Result<_>>()?;
            Ok((scans, reference.concat()))
        })?;
        let diagnosis = self.judging.settings(&self.array, scans, reference, console)?;
        let bar = console.progress(1, "Diagnosing");
        let found = diagnosis.solve()?;
        found
            .files()?
            .into_iter()
            .try_for_each(|(file, content)| output.add(self.out.join(file), content))?;
        drop(bar);
        super::machine::commit(output)?;
        console.warnings(&found.warnings);
        console.say(format_args!(
            "{} Trust {}.\nReport: {}",
            found.summary(),
            found.trust,
            self.out.join("report.html").display()
        ));
        Ok(())
    }
}

impl Judging {
    pub fn settings(
        &self,
        array: &Path,
        scans: Vec<Scan>,
        reference: Vec<Scan>,
        console: &Console,
    ) -> Result<Diagnosis> {
        self.magnitudes.mention_unused(&scans, console);
        let frequency = first_frequency(&scans)?;
        let array = Reader::new().array(array, frequency)?.formulation(self.formulation);
        let mut diagnosis = Diagnosis::new(array, self.magnitudes.prepare(scans))
            .probes(self.probe.at(frequency)?)
            .ground(self.ground.at(frequency)?)
            .tolerances(self.range.quality.stated(frequency)?)
            .seed(self.magnitudes.seed);
        diagnosis = diagnosis.reference(reference);
        if let Some(allowed) = &self.range.correct.0 {
            diagnosis = diagnosis.correct(allowed.iter().copied());
        }
        diagnosis = self.range.quality.preset.into_iter().fold(diagnosis, Diagnosis::range);
        if let Some(unit) = self.by {
            diagnosis = diagnosis.by(unit);
        }
        if let Some(floor) = self.magnitudes.floor {
            diagnosis = diagnosis.floor(floor);
        }
        Ok(diagnosis)
    }
}
