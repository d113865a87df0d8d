//! The tables that adapt a receiver: a known signal, and a detector's curve.

use std::path::Path;

use super::arrays::{Array, Arrays};
use super::name::Name;
use super::options::Options;
use super::quantity::seconds_per;
use super::table;
use super::text::parse_file;
use crate::error::{ensure, input};
use crate::measurement::{DetectorCurve, Signal};
use crate::{Complex, Result};

/// A table whose columns each start with one of some words, of which the first two are needed.
struct Columns<const N: usize> {
    set: Arrays,
    /// The place of each word's column.
    places: [Option<usize>; N],
}

impl<const N: usize> Columns<N> {
    fn read(text: &str, words: [&str; N], example: &str) -> Result<Self> {
        let starts = |name: &Name, word: &str| name.words.first().is_some_and(|own| own == word);
        let is_header = |names: &[Name]| {
            words[..2].iter().all(|word| names.iter().any(|name| starts(name, word)))
        };
        let set = table::under(text, is_header, &Options::default());
        let mut set =
            set.ok_or_else(|| input!("this table needs a header such as {example}"))??;
        // A separator at the end of each line leaves a column with nothing in it.
        set.arrays.retain(|array| {
            let is_blank = array.fault.is_none() && array.values.iter().all(|own| own.is_nan());
            !(is_blank && array.name.text.is_empty())
        });
        let places = words.map(|word| set.names().position(|name| starts(name, word)));
        for (place, array) in set.arrays.iter().enumerate() {
            let name = array.name.shown();
            if !places.contains(&Some(place)) {
                let message = format!("the column `{name}` is unknown or repeated; use {example}");
                return Err(set.error(message));
            }
            array.check()?;
            if let Some(row) = array.values.iter().position(|value| !value.is_finite()) {
                return Err(set.error_at(row, format!("{name} has no value")));
            }
        }
        Ok(Self { set, places })
    }

    fn get(&self, word: usize) -> Option<&Array> {
        self.places[word].map(|place| &self.set.arrays[place])
    }

    /// The values of a column, times the `size` of the unit that its name or the row under it gives.
    fn values(&self, word: usize, size: impl Fn(&str) -> Option<f64>) -> Result<Vec<f64>> {
        let Some(array) = self.get(word) else { return Ok(Vec::new()) };
        let unit = array.unit.clone().unwrap_or_else(|| array.name.words[1..].concat());
        let unknown = || {
            self.set.error(format!(
                "the column {} lacks a unit, or has an unknown one",
                array.name.shown()
            ))
        };
        let size = size(&unit).filter(|_| array.imaginary.is_empty()).ok_or_else(unknown)?;
        Ok(array.values.iter().map(|value| value * size).collect())
    }
}

impl Signal {
    /// Reads a table with the columns `time_us` (or `_s`, `_ms`, `_ns`) at equal steps and `re`, and perhaps
    /// `im` and `pilot`. Each row lasts for one step.
    ///
    /// # Errors
    ///
    /// `Error::Io` if the file cannot be read, and `Error::File` if it holds no such signal.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        parse_file(path.as_ref(), |text| {
            let table = Columns::read(text, ["time", "re", "im", "pilot"], "time_us,re,im,pilot")?;
            let times = table.values(0, seconds_per)?;
            ensure!(times.len() > 1, "a signal needs two rows or more");
            let step = (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64;
            let is_off = |&row: &usize| {
                (times[row] - times[0] - step * row as f64).abs() > 0.05 * step.abs()
            };
            if let Some(row) = (0..times.len()).find(is_off) {
                return Err(table.set.error_at(row, "the times must rise in equal steps"));
            }
            let [re, im, pilot] =
                [1, 2, 3].map(|word| table.values(word, |unit| unit.is_empty().then_some(1.0)));
            let (im, pilot) = (im?.into_iter().chain(std::iter::repeat(0.0)), pilot?);
            let signal = Self::new(
                re?.into_iter().zip(im).map(|(re, im)| Complex::new(re, im)),
                step.recip(),
            )?;
            if pilot.is_empty() {
                Ok(signal)
            } else {
                signal.with_pilot(pilot.into_iter().map(Complex::from))
            }
        })
    }
}

impl DetectorCurve {
    /// Reads a table with the columns `level_dbm` (or `_db`) and `output_v` (or `_mv`).
    ///
    /// # Errors
    ///
    /// `Error::Io` if the file cannot be read, and `Error::File` if it holds no such curve.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        parse_file(path.as_ref(), |text| {
            let table = Columns::read(text, ["level", "output"], "level_dbm,output_v")?;
            let levels = table.values(0, |unit| ["db", "dbm"].contains(&unit).then_some(1.0))?;
            let volts =
                |unit: &str| [("v", 1.0), ("mv", 1e-3)].into_iter().find(|own| own.0 == unit);
            Self::new(levels.into_iter().zip(table.values(1, |unit| volts(unit).map(|own| own.1))?))
        })
    }
}
