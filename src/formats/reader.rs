//! Opening a user's file, with whatever it does not state.

use std::path::Path;

use super::quantity::LengthUnit;
use super::text::parse_file;
use super::{Model, Output, array, scan_csv, sources_csv};
use crate::Result;
use crate::diagnosis::Array;
use crate::error::{ensure, input};
use crate::radiation::Frequency;
use crate::scan::{Points, Scan};

/// Reads scans, points and models. Its settings supply what a file leaves unsaid.
///
/// ```
/// use huygens::{Frequency, formats::Reader};
/// let reader = Reader::new().frequency(Frequency::from_hz(1e10)).columns("x_mm,y_mm,z_mm,Ex_db");
/// let scans = reader.parse_scans(b"0;0;50;-3,5\n10;0;50;-6\n")?;
/// assert!(!scans[0].has_phase() && scans[0].points().rows()[1] == [0.01, 0.0, 0.05]);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(super) frequency: Option<Frequency>,
    pub(super) columns: Option<String>,
    pub(super) unit: Option<LengthUnit>,
    pub(super) decimal_comma: bool,
    pub(super) conjugate: bool,
}

impl Reader {
    /// A reader that assumes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The frequency of a file that states none, or the one to take from a sweep.
    #[must_use]
    pub fn frequency(self, frequency: impl Into<Option<Frequency>>) -> Self {
        Self { frequency: frequency.into(), ..self }
    }

    /// The names of a table's columns, separated by commas, in place of a header.
    #[must_use]
    pub fn columns(self, columns: impl Into<String>) -> Self {
        Self { columns: Some(columns.into()), ..self }
    }

    /// The unit of lengths that have none, such as `mm`.
    pub fn unit(self, unit: &str) -> Result<Self> {
        Ok(Self { unit: Some(LengthUnit::parse(unit)?), ..self })
    }

    /// Whether a comma in a number such as `1,234` is known to be a decimal mark.
    #[must_use]
    pub fn decimal_comma(self, decimal_comma: bool) -> Self {
        Self { decimal_comma, ..self }
    }

    /// Whether scans are in the e^{−iωt} convention, and so are conjugated on reading.
    #[must_use]
    pub fn conjugate(self, conjugate: bool) -> Self {
        Self { conjugate, ..self }
    }

    /// The scans in a file, one for each frequency.
    pub fn scans(&self, path: impl AsRef<Path>) -> Result<Vec<Scan>> {
        let path = path.as_ref();
        let scans = parse_file(path, |text| self.scans_in(text))?;
        Ok(scans.into_iter().map(|scan| scan.named(path.display().to_string())).collect())
    }

    /// The scans in the bytes of a file.
    pub fn parse_scans(&self, bytes: &[u8]) -> Result<Vec<Scan>> {
        self.scans_in(&super::text::decode(bytes.to_vec())?)
    }

    /// The one scan in a file.
    pub fn scan(&self, path: impl AsRef<Path>) -> Result<Scan> {
        let mut scans = self.scans(&path)?;
        if scans.len() > 1 {
            let frequencies = listed(scans.iter().map(Scan::frequency));
            return Err(input!("this is a sweep over {frequencies}; pick one with --frequency")
                .in_file(path));
        }
        Ok(scans.remove(0))
    }

    /// The points and components of a scan, or of a table of coordinates, for use at `frequency`.
    pub fn points(&self, path: impl AsRef<Path>, frequency: Frequency) -> Result<Points> {
        parse_file(path.as_ref(), |text| scan_csv::read_points(text, self, frequency))
    }

    /// A table of sources or an array description. `fallback` is the frequency of a model that
    /// states none when none was set either.
    pub fn model(&self, path: impl AsRef<Path>, fallback: Option<Frequency>) -> Result<Model> {
        parse_file(path.as_ref(), |text| {
            if !array::recognises(text) {
                return sources_csv::read(text, self).map(Model::Sources);
            }
            let stated =
                array::stated_frequency(text)?.or(fallback.filter(|_| self.frequency.is_none()));
            let frequency = self.frequency_or(stated, "")?;
            Ok(Model::Array(array::read(text, frequency)?, frequency))
        })
    }

    /// An array description, for use at `frequency`.
    pub fn array(&self, path: impl AsRef<Path>, frequency: Frequency) -> Result<Array> {
        parse_file(path.as_ref(), |text| array::read(text, frequency))
    }

    /// The one frequency that a scan or a table of points states, if it does.
    pub fn frequency_of(&self, path: impl AsRef<Path>) -> Option<Frequency> {
        parse_file(path.as_ref(), |text| {
            Ok(scan_csv::frequency(text, self).or_else(|| {
                Some(self.scans_in(text).ok().filter(|scans| scans.len() == 1)?[0].frequency())
            }))
        })
        .ok()?
    }

    fn scans_in(&self, text: &str) -> Result<Vec<Scan>> {
        let mut scans = scan_csv::read(text, self)?;
        if let Some(frequency) = self.frequency {
            scans = vec![scans.swap_remove(pick(scans.iter().map(Scan::frequency), frequency)?)];
        }
        Ok(if self.conjugate { scans.into_iter().map(Scan::conjugated).collect() } else { scans })
    }

    pub(super) fn length_unit(&self) -> LengthUnit {
        self.unit.unwrap_or(LengthUnit::METRE)
    }

    /// The frequency that a file states, or else the one that was set. `remedy` starts the advice.
    pub(super) fn frequency_or(
        &self,
        stated: Option<Frequency>,
        remedy: &str,
    ) -> Result<Frequency> {
        if let (Some(stated), Some(wanted)) = (stated, self.frequency) {
            pick([stated].into_iter(), wanted)?;
        }
        stated
            .or(self.frequency)
            .ok_or_else(|| input!("the file states no frequency; {remedy}pass --frequency"))
    }
}

/// The index of the frequency that is `wanted`, to the four digits that a person would type.
pub(super) fn pick(
    frequencies: impl Iterator<Item = Frequency> + Clone,
    wanted: Frequency,
) -> Result<usize> {
    let gaps = frequencies.clone().map(|frequency| (frequency.hz() / wanted.hz() - 1.0).abs());
    let (index, gap) = gaps.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 1.0));
    ensure!(gap < 1e-4, "the file has no data at {wanted}, only at {}", listed(frequencies));
    Ok(index)
}

fn listed(frequencies: impl Iterator<Item = Frequency>) -> String {
    let names: Vec<String> = frequencies.map(|frequency| frequency.to_string()).collect();
    if names.len() > 12 {
        format!("{} frequencies from {} to {}", names.len(), names[0], names[names.len() - 1])
    } else {
        names.join(", ")
    }
}

impl Scan {
    /// Reads a scan at one frequency; [`Reader`] has the options.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().scan(path)
    }

    /// Writes the scan as a table.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        Output::write_one(path.as_ref(), self.to_csv())
    }
}
