//! `huygens convert`.

use std::path::PathBuf;

use huygens::formats::{Content, Format, Model, Output};
use huygens::{Error, Result, Scan, WarningCode};

use crate::console::Console;
use crate::options::{Basis, Gating, Reading};

/// Write a scan, a pattern or a model in another format
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens convert horn/farfield.csv horn.cut --polarisation ludwig3"
)]
pub struct Arguments {
    /// Any file that huygens reads, or a folder of Touchstone files; its content tells its format
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .csv, .cut, .sph, .ffs, .ffd, .ffe, .npy or .vtk
    out: PathBuf,
    /// The file of the phase, if IN holds only the magnitudes
    #[arg(long, value_name = "FILE")]
    phase: Option<PathBuf>,
    #[command(flatten)]
    basis: Basis,
    #[command(flatten)]
    gating: Gating,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let format = Format::of(&self.out).ok_or_else(|| {
            Error::Input(format!(
                "{} must end in .csv, .cut, .sph, .ffs, .ffd, .ffe, .npy or .vtk",
                self.out.display()
            ))
        })?;
        let mut output = Output::protecting([&self.input].into_iter().chain(&self.phase));
        output.check(&self.out)?;
        self.basis.mention_unused(format, console);
        let content = self.reading.with(console, |reader| {
            match (reader.clone().gate(self.gating.gate), &self.phase) {
                (reader, None) => reader.content(&self.input),
                (reader, Some(phase)) => {
                    Ok(Content::Scans(reader.sweep(&[&self.input, phase])?.concat()))
                }
            }
        })?;
        let (written, scans) = match content {
            Content::Models(models)
                if !self.basis.is_set() || matches!(format, Format::Sph | Format::Vtk) =>
            {
                (format.write_models(&models)?, Vec::new())
            }
            content => {
                let scans = match content {
                    Content::Models(models) => {
                        models.iter().map(Model::far_field).collect::<Result<_>>()?
                    }
                    Content::Scans(scans) => scans,
                    _ => Vec::new(),
                };
                let scans: Vec<Scan> =
                    scans.into_iter().map(|scan| self.basis.apply(scan)).collect::<Result<_>>()?;
                (format.write_scans(&scans)?, scans)
            }
        };
        output.add(&self.out, written.bytes)?;
        crate::machine::commit(output)?;
        let mut warnings: Vec<_> =
            scans.iter().flat_map(Scan::warnings).chain(written.warnings).collect();
        // Every frequency went through the same gate, so the middle one speaks for all.
        let gate = scans
            .get(scans.len() / 2)
            .into_iter()
            .flat_map(Scan::warnings)
            .find(|note| note.code == WarningCode::Corrected);
        warnings.retain(|warning| warning.code != WarningCode::Corrected);
        warnings.extend(gate);
        let mut seen = std::collections::HashSet::new();
        warnings.retain(|warning| seen.insert(warning.message.clone()));
        console.warnings(&warnings);
        for scan in &scans {
            if let (Some(power), Some(directivity)) =
                (scan.radiated_power(), scan.directivity_dbi())
            {
                console
                    .say(format_args!("{}: {power:.4e} W, {directivity:.3} dBi", scan.frequency()));
            }
        }
        console.say(format_args!("Wrote {}", self.out.display()));
        Ok(())
    }
}
