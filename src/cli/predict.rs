//! `huygens predict`.

use std::path::PathBuf;

use huygens::Result;
use huygens::formats::Output;

use crate::console::Console;
use crate::options::Reading;

/// Compute the field of a model at any points
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens predict horn/sources.csv --at far-plane.csv --out predicted.csv"
)]
pub struct Arguments {
    /// A sources.csv
    model: PathBuf,
    /// Any scan, whose values are ignored, or a table of coordinates
    #[arg(long, value_name = "POINTS")]
    at: PathBuf,
    /// The scan to write: the same rows and components
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let mut output = Output::protecting([&self.model, &self.at]);
        output.check(&self.out)?;
        let reader = self.reading.reader()?;
        let model = reader.model(&self.model)?;
        let points = reader.points(&self.at, model.frequency())?;
        let outside =
            points.samples().iter().filter(|sample| !model.region().contains(sample.place)).count();
        let bar = console.progress(1, "Predicting");
        let scan = model.scan(&points)?;
        drop(bar);
        output.add(&self.out, scan.to_csv())?;
        output.commit()?;
        if outside > 0 {
            console.warn(format_args!("{outside} samples are not where the model is valid ({}); their values are not the antenna's field.", model.region()));
        }
        console.say(format_args!("Wrote {} points to {}", points.rows().len(), self.out.display()));
        Ok(())
    }
}
