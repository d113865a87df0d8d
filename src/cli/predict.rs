//! `huygens predict`.

use std::path::{Path, PathBuf};

use crate::formats::{Export, Format, Output};
use crate::{Region, Result, Scan};

use super::console::Console;
use super::ground::Floor;
use super::options::{Reading, Target};

/// Compute the field of a model at any points
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens predict horn/sources.csv --at far-plane.csv --out predicted.csv"
)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The scan to write: the same rows and components, in the format that its extension names
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    ground: Floor,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (model, points, mut output) =
            self.target.read(&self.out, None, &self.reading, console)?;
        let model = self.ground.under(&model, console)?;
        let bar = console.progress(1, "Predicting");
        let scan = model.scan(&points, &self.target.probe.at(model.frequency())?)?;
        drop(bar);
        deliver(self.target.basis.apply(scan)?, &model.region()?, &self.out, &mut output, console)
    }
}

/// Writes a computed scan, and warns of samples where its model does not hold.
pub fn deliver(
    scan: Scan,
    region: &Region,
    path: &Path,
    output: &mut Output,
    console: &Console,
) -> Result<()> {
    let export = Export::new(Format::of(path).unwrap_or(Format::Csv));
    let written = export
        .name(path.file_stem().unwrap_or_default().to_string_lossy())
        .scans(std::slice::from_ref(&scan))?;
    let warnings = written.warnings.clone();
    output.add_written(path, written)?;
    super::machine::commit(std::mem::take(output))?;
    console.warnings(&warnings);
    mention_outside(&scan, region, console);
    console.say(format_args!("Wrote {} points to {}", scan.points().rows().len(), path.display()));
    Ok(())
}

pub fn mention_outside(scan: &Scan, region: &Region, console: &Console) {
    if let outside @ 1.. =
        scan.points().samples().iter().filter(|sample| !region.contains(sample.place)).count()
    {
        console.warn(format_args!("{outside} samples are not where the model is valid ({region}); their values are not the antenna's field."));
    }
}
