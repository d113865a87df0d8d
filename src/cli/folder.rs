//! The folders of a reconstruction, a diagnosis and a sweep.

use std::path::{Path, PathBuf};

use super::options::Basis;
use crate::diagnosis::Diagnosed;
use crate::formats::Output;
use crate::inverse::Draws;
use crate::report::SweepReport;
use crate::{Reconstructed, Reconstruction, Result};

/// The text files of a reconstruction, in the order that they are written. The last marks a folder as
/// finished. With error bars, [`Draws::FILE`] comes before them.
pub const RESULT_FILES: [&str; 6] =
    ["sources.csv", "farfield.csv", "farfield-std.csv", "cuts.csv", "report.html", "report.json"];
/// Those of a sweep's top folder.
pub(super) const SWEEP_FILES: [&str; 2] = ["sweep.csv", "report.html"];

pub(super) fn is_finished(folder: &Path, job: &Reconstruction, basis: &Basis) -> bool {
    let text = |file: &str| std::fs::read_to_string(folder.join(file)).unwrap_or_default();
    let report: serde_json::Value = serde_json::from_str(&text("report.json")).unwrap_or_default();
    let is_there = |file: &&str| {
        let is_of_bars = [RESULT_FILES[2], Draws::FILE].contains(file);
        folder.join(file).is_file() || is_of_bars && report["uncertainty"].is_null()
    };
    report["job"] == job.fingerprint().as_str()
        && RESULT_FILES.iter().chain([&Draws::FILE]).all(is_there)
        && text("farfield.csv").contains(basis.first_name())
}

pub(super) fn contents(result: &Reconstructed, basis: &Basis) -> Result<[Option<String>; 6]> {
    let tables = || -> Result<_> {
        let far_field = basis.apply(result.sources.far_field()?)?;
        let bars = result.uncertainty.as_ref().map(|bars| bars.to_csv(&far_field));
        Ok((far_field.to_csv(), bars.transpose()?))
    };
    let (tables, (sources, html)) =
        rayon::join(tables, || (result.sources.to_csv(), result.to_html()));
    let (far_field, bars) = tables?;
    Ok([
        Some(sources),
        Some(far_field),
        bars,
        Some(result.cuts_csv()),
        Some(html?),
        Some(result.to_json()?),
    ])
}

impl Reconstructed {
    /// The content of each of the [`RESULT_FILES`]. Without error bars, theirs has none.
    ///
    /// # Errors
    ///
    /// `Error::TooLarge` if the far field is too large to tabulate.
    pub fn files(&self) -> Result<[Option<String>; 6]> {
        contents(self, &Basis::default())
    }
}

/// The files of a diagnosis.
pub(super) const DIAGNOSIS_FILES: [&str; 3] = ["calibration.csv", "diagnosis.json", "report.html"];

impl Diagnosed {
    /// The name and the content of each of its files.
    ///
    /// # Errors
    ///
    /// `Error::TooLarge` if the array's pattern is too large to draw.
    pub fn files(&self) -> Result<[(&'static str, String); 3]> {
        let [table, json, page] = DIAGNOSIS_FILES;
        Ok([(table, self.calibration_csv()), (json, self.to_json()?), (page, self.to_html()?)])
    }
}

impl Reconstruction {
    /// Whether a folder holds every [file](RESULT_FILES) of the result of these scans and settings.
    pub fn is_done_in(&self, folder: impl AsRef<Path>) -> bool {
        is_finished(folder.as_ref(), self, &Basis::default())
    }
}

/// Adds `sweep.csv` and `report.html` in a `top` folder, for the results in some `folders` within it.
///
/// # Errors
///
/// `Error::Input` if one of those holds no result, or a file would replace an input.
pub fn write_sweep(top: &Path, folders: &[PathBuf], output: &mut Output) -> Result<()> {
    let mut sweep = SweepReport::new();
    for folder in folders {
        let report = std::fs::read_to_string(folder.join("report.json")).unwrap_or_default();
        sweep.add(folder.file_name().unwrap_or_default().to_string_lossy(), &report)?;
    }
    output.add(top.join(SWEEP_FILES[0]), sweep.to_csv())?;
    output.add(top.join(SWEEP_FILES[1]), sweep.to_html()?)
}
