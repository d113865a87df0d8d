//! Options that several commands share.

use std::path::PathBuf;

use huygens::formats::Reader;
use huygens::{Error, Frequency, Result, Scan};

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
}

impl Reading {
    pub fn reader(&self) -> Result<Reader> {
        let mut reader = Reader::new()
            .frequency(self.frequency)
            .decimal_comma(self.decimal_comma)
            .conjugate(self.conjugate);
        if let Some(columns) = &self.columns {
            reader = reader.columns(columns);
        }
        self.unit.iter().try_fold(reader, |reader, unit| reader.unit(unit))
    }

    /// The scans of all files, grouped by frequency. Every file must have every frequency.
    pub fn sweep(&self, paths: &[PathBuf]) -> Result<Vec<Vec<Scan>>> {
        let reader = self.reader()?;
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
