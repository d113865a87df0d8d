//! Named arrays: what every container comes down to, before anything has a meaning.

use super::format_version;
use super::name::Name;
use super::quantity::hertz_per;
use super::text::{excerpt, number};
use crate::error::{ensure, input};
use crate::radiation::Frequency;
use crate::{Error, Result};

/// The most numbers that one container may hold.
pub(super) const MAX_NUMBERS: usize = 100_000_000;

/// A column of a table, or a variable of any shape.
#[derive(Clone)]
pub(super) struct Array {
    pub name: Name,
    /// A unit that stood apart from the name.
    pub unit: Option<String>,
    /// The length of each axis, from the one that runs fastest.
    pub shape: Vec<usize>,
    /// NaN where there is none.
    pub values: Vec<f64>,
    /// Empty unless it is complex.
    pub imaginary: Vec<f64>,
    /// The first line that could not be read, and why. It matters only if the array is needed.
    pub fault: Option<(usize, String)>,
}

impl Array {
    pub fn new(name: &str, shape: Vec<usize>, values: Vec<f64>) -> Self {
        let name = Name::parse(name);
        Self { name, unit: None, shape, values, imaginary: Vec::new(), fault: None }
    }

    pub fn check(&self) -> Result<()> {
        let Some((line, cause)) = &self.fault else { return Ok(()) };
        Err(Error::on_line(*line, format!("column {}: {cause}", self.name.shown())))
    }

    /// Its one value, if it has no other.
    pub fn constant(&self) -> Option<f64> {
        self.values.first().copied().filter(|first| self.values.iter().all(|value| value == first))
    }
}

#[derive(Clone, Default)]
pub(super) struct Arrays {
    /// What kind of file they are from.
    pub format: &'static str,
    /// The sheet that they are from, if the file has several.
    pub sheet: Option<String>,
    pub arrays: Vec<Array>,
    pub stated: Stated,
    /// The line of each row of a table, and that of its header.
    pub lines: Vec<usize>,
    pub header_line: Option<usize>,
    /// Whether the fastest axis runs along a row, as in NumPy and in text, or down a column.
    pub is_row_major: bool,
    /// Whether the names are the user's list already.
    pub is_named: bool,
    /// What was left out or assumed.
    pub notes: Vec<String>,
}

impl Arrays {
    /// Arrays of which one may hold the version of the format, and one the only frequency.
    pub fn new(format: &'static str, mut arrays: Vec<Array>) -> Result<Self> {
        ensure!(!arrays.is_empty(), "this {format} holds no array of numbers");
        let mut stated = Stated::default();
        for (name, key) in [("format_version", "format_version"), ("frequency_hz", "frequency")] {
            let at = arrays.iter().position(|array| array.name.text == name);
            if let Some((at, value)) = at.and_then(|at| Some((at, arrays[at].constant()?))) {
                stated.add(key, &value.to_string(), 0);
                arrays.remove(at);
            }
        }
        stated.is_ours()?;
        Ok(Self { format, arrays, stated, ..Self::default() })
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> + Clone {
        self.arrays.iter().map(|array| &array.name)
    }

    /// An error in the names.
    pub fn error(&self, message: impl ToString) -> Error {
        match self.header_line {
            Some(line) => Error::on_line(line, message),
            None => Error::Input(message.to_string()),
        }
    }

    /// An error in one row, once the arrays are columns.
    pub fn error_at(&self, row: usize, message: impl ToString) -> Error {
        match self.lines.get(row % self.lines.len().max(1)) {
            Some(&line) => Error::on_line(line, message),
            None => input!("at value {}, {}", row + 1, message.to_string()),
        }
    }
}

/// A shape as its owner's program shows it.
pub(super) fn described(shape: &[usize], is_row_major: bool) -> String {
    let mut sizes: Vec<String> = shape.iter().map(usize::to_string).collect();
    if is_row_major {
        sizes.reverse();
    }
    if sizes.is_empty() { "1".into() } else { sizes.join(" × ") }
}

pub(super) fn check_numbers(count: usize) -> Result<()> {
    if count > MAX_NUMBERS {
        let limit = MAX_NUMBERS / 1_000_000;
        return Err(Error::TooLarge(format!(
            "the file holds more than the limit of {limit} million numbers; save fewer frequencies in one file"
        )));
    }
    Ok(())
}

/// The lines `key = value` of a file, with their numbers.
#[derive(Clone, Default)]
pub(super) struct Stated(Vec<(Name, String, usize)>);

impl Stated {
    pub fn add(&mut self, key: &str, value: &str, line: usize) {
        self.0.push((Name::parse(key), value.to_owned(), line));
    }

    /// The value of a key, by any of its names. It may be repeated, but not changed.
    pub fn get<T: PartialEq>(
        &self,
        keys: &[&str],
        parse: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut found = None;
        for (name, value, line) in &self.0 {
            let placed =
                |error: Error| if *line > 0 { Error::on_line(*line, error) } else { error };
            // A unit may follow the key, as in `frequency (GHz) = 10`.
            let value = match name.strip_any(keys) {
                Some([]) => parse(value),
                Some([unit]) if hertz_per(unit).is_ok() => parse(&format!("{value} {unit}")),
                _ => continue,
            };
            let value = value.map_err(placed)?;
            if found.as_ref().is_some_and(|earlier| *earlier != value) {
                return Err(placed(input!(
                    "{} is stated twice with different values; a sweep needs a frequency column",
                    keys[0]
                )));
            }
            found = Some(value);
        }
        Ok(found)
    }

    /// Whether the file has a version of our format, which must be a known one.
    pub fn is_ours(&self) -> Result<bool> {
        let newest = format_version(self.get(&["ground"], |_| Ok(()))?.is_some());
        let known = |version: &str| {
            let known = number(version).filter(|&v| v >= 1.0 && v <= f64::from(newest));
            known.ok_or_else(|| input!("format_version {} is not one that this release reads (up to {newest} for such a file); upgrade huygens", excerpt(version)))
        };
        Ok(self.get(&["format_version"], known)?.is_some())
    }

    pub fn frequency(&self) -> Result<Option<Frequency>> {
        self.get(&["frequency", "freq"], str::parse)
    }

    /// Whether the file says that it is in the e^{−iωt} convention.
    pub fn is_conjugated(&self) -> Result<bool> {
        let parse = |text: &str| {
            let plain: String = text
                .to_lowercase()
                .replace('\u{2212}', "-")
                .replace('j', "i")
                .replace("omega", "w")
                .replace('ω', "w")
                .chars()
                .filter(|c| "-iwt".contains(*c))
                .collect();
            ensure!(
                plain == "-iwt" || plain == "iwt",
                "`{}` is not a time convention; use exp(-iwt) or exp(+jwt)",
                excerpt(text)
            );
            Ok(plain == "-iwt")
        };
        Ok(self.get(&["time_convention"], parse)? == Some(true))
    }
}
