//! Opening a user's file, with whatever it does not state.

use std::path::Path;

use super::quantity::LengthUnit;
use super::text::parse_file;
use super::{Content, Format, Length, Model, Output, array, scan_csv, sources_csv, vendor};
use crate::Result;
use crate::diagnosis::Array;
use crate::error::{ensure, input};
use crate::radiation::Frequency;
use crate::range::Gate;
use crate::scan::{Component, Points, Scan};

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
    pub(super) frequencies: Vec<Frequency>,
    pub(super) block: Option<usize>,
    pub(super) distance: Option<Length>,
    pub(super) component: Option<Component>,
    pub(super) planar: bool,
    gate: Option<Gate>,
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

    /// The frequency of each set of data, in a file that holds several and states none.
    #[must_use]
    pub fn frequencies(self, frequencies: impl IntoIterator<Item = Frequency>) -> Self {
        Self { frequencies: frequencies.into_iter().collect(), ..self }
    }

    /// The one set of data to take, counted from 1, from another tool's file that holds several.
    #[must_use]
    pub fn block(self, block: impl Into<Option<usize>>) -> Self {
        Self { block: block.into(), ..self }
    }

    /// The radius of the sphere, or the z of the plane, of a GRASP or NSI near field.
    #[must_use]
    pub fn distance(self, distance: impl Into<Option<Length>>) -> Self {
        Self { distance: distance.into(), ..self }
    }

    /// The component in a file that holds one and does not name it.
    #[must_use]
    pub fn component(self, component: impl Into<Option<Component>>) -> Self {
        Self { component: component.into(), ..self }
    }

    /// Whether GRASP's near-field cuts lie on a plane, and not on a sphere.
    #[must_use]
    pub fn planar(self, planar: bool) -> Self {
        Self { planar, ..self }
    }

    /// A time gate for a sweep. The whole sweep is gated before a frequency is taken from it.
    #[must_use]
    pub fn gate(self, gate: impl Into<Option<Gate>>) -> Self {
        Self { gate: gate.into(), ..self }
    }

    /// The scans or models in a file.
    pub fn content(&self, path: impl AsRef<Path>) -> Result<Content> {
        let path = path.as_ref();
        parse_file(path, |text| {
            if array::recognises(text)
                || vendor::sph::recognises(&vendor::head(text))
                || sources_csv::recognises(text)
            {
                ensure!(self.gate.is_none(), "a gate needs a sweep of scans, and this is a model");
                return self.models_in(text, None).map(Content::Models);
            }
            Ok(Content::Scans(named(self.scans_in(text)?, path)))
        })
    }

    /// The scans in a file of any format, one for each frequency or request.
    pub fn scans(&self, path: impl AsRef<Path>) -> Result<Vec<Scan>> {
        let path = path.as_ref();
        Ok(named(parse_file(path, |text| self.scans_in(text))?, path))
    }

    /// The scans in the bytes of a file.
    pub fn parse_scans(&self, bytes: &[u8]) -> Result<Vec<Scan>> {
        self.scans_in(&super::text::decode(bytes.to_vec())?)
    }

    /// The one scan in a file.
    pub fn scan(&self, path: impl AsRef<Path>) -> Result<Scan> {
        only(self.scans(&path)?, Scan::frequency).map_err(|error| error.in_file(path))
    }

    /// The points and components of a scan, or of a table of coordinates, for use at `frequency`.
    pub fn points(&self, path: impl AsRef<Path>, frequency: Frequency) -> Result<Points> {
        parse_file(path.as_ref(), |text| match vendor::blocks(text, self) {
            Some(blocks) => vendor::points(blocks?, self, frequency),
            None => scan_csv::read_points(text, self, frequency),
        })
    }

    /// A table of sources, an array description or spherical waves. `fallback` is the frequency of
    /// a model that states none, or the one to take from a sweep, when none was set.
    pub fn model(&self, path: impl AsRef<Path>, fallback: Option<Frequency>) -> Result<Model> {
        parse_file(path.as_ref(), |text| only(self.models_in(text, fallback)?, Model::frequency))
    }

    fn models_in(&self, text: &str, fallback: Option<Frequency>) -> Result<Vec<Model>> {
        if vendor::sph::recognises(&vendor::head(text)) {
            let reader = self.clone().frequency(self.frequency.or(fallback));
            return Ok(vendor::choose(vendor::sph::read(text)?, &reader)?
                .into_iter()
                .map(Model::Waves)
                .collect());
        }
        if !array::recognises(text) {
            return Ok(vec![Model::Sources(sources_csv::read(text, self)?)]);
        }
        let stated =
            array::stated_frequency(text)?.or(fallback.filter(|_| self.frequency.is_none()));
        let frequency = self.frequency_or(stated, "")?;
        Ok(vec![Model::Array(array::read(text, frequency)?, frequency)])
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
        ensure!(
            !array::recognises(text) && !sources_csv::recognises(text),
            "this is a model, not a scan; `huygens predict` gives its field"
        );
        if let Some(gate) = self.gate {
            let ungated = self.clone().gate(None);
            // A file that states no frequency is no sweep, which the gate then says.
            let sweep = ungated
                .clone()
                .frequency(None)
                .scans_in(text)
                .or_else(|_| ungated.scans_in(text))?;
            let mut scans = gate.apply(sweep)?;
            let Some(wanted) = self.frequency else { return Ok(scans) };
            return Ok(vec![scans.swap_remove(pick(scans.iter().map(Scan::frequency), wanted)?)]);
        }
        let scans = match (vendor::blocks(text, self), self.frequency) {
            (Some(blocks), _) => vendor::choose(blocks?, self)?,
            (None, None) => scan_csv::read(text, self)?,
            (None, Some(frequency)) => {
                let mut scans = scan_csv::read(text, self)?;
                vec![scans.swap_remove(pick(scans.iter().map(Scan::frequency), frequency)?)]
            }
        };
        Ok(if self.conjugate { scans.into_iter().map(Scan::conjugated).collect() } else { scans })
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

fn named(scans: Vec<Scan>, path: &Path) -> Vec<Scan> {
    scans.into_iter().map(|scan| scan.named(path.display().to_string())).collect()
}

/// The one item of a file, or the error that says how to pick one.
fn only<T>(mut items: Vec<T>, frequency: impl Fn(&T) -> Frequency + Copy) -> Result<T> {
    ensure!(
        items.iter().all(|item| frequency(item) == frequency(&items[0])),
        "this is a sweep over {}; pick one with --frequency",
        listed(items.iter().map(frequency))
    );
    ensure!(
        items.len() == 1,
        "the file holds {} sets of data at one frequency; pick one with --block",
        items.len()
    );
    Ok(items.remove(0))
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

    /// Writes the scan in the [`Format`] that the extension names, or else as a table.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let written =
            Format::of(&path).unwrap_or(Format::Csv).write_scans(std::slice::from_ref(self))?;
        Output::write_one(path.as_ref(), written.bytes)
    }
}
