//! Tables of numbers as people and spreadsheets save them.
//!
//! Before the header there may be titles and `# key = value` lines. Cells are separated by commas,
//! semicolons, tabs, bars or spaces, and numbers have decimal points or commas.

mod cells;
mod header;

pub(super) use header::Name;

use self::cells::{Decimals, Delimiter};
use super::FORMAT_VERSION;
use super::text::excerpt;
use crate::error::{ensure, input};
use crate::{Error, Result};

/// How far into a file the header is looked for, in lines.
const MAX_PREAMBLE: usize = 10_000;
/// The most columns of a table.
const MAX_COLUMNS: usize = 1000;

/// A table whose header has been found.
pub(super) struct Table<'a> {
    pub names: Vec<Name>,
    /// The header's line number.
    pub line: usize,
    /// Each `key = value`, the key in lower case, with its line number.
    settings: Vec<(String, String, usize)>,
    delimiter: Delimiter,
    /// Numbered lines that are neither blank nor comments.
    body: Vec<(usize, &'a str)>,
}

/// The numbers of some columns, row after row. An empty cell is NaN.
pub(super) struct Numbers {
    values: Vec<f64>,
    width: usize,
    lines: Vec<usize>,
}

impl Numbers {
    /// Each row's line number and values.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.lines.iter().copied().zip(self.values.chunks_exact(self.width))
    }
}

/// `#N/A`, `#DIV/0!`, `#WERT!` and the like start a row, not a comment.
fn is_spreadsheet_error(text: &str) -> bool {
    let cell = text.split([',', ';', '\t', ' ', '"', '|']).next().unwrap_or("");
    let marked = cell.len() > 3 && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    cell.starts_with('#') && (marked || ["#N/A", "#NV", "#N/D"].contains(&cell))
}

impl<'a> Table<'a> {
    /// Finds the first line whose names satisfy `is_header`. With `columns`, those are the names,
    /// and the table starts at the first line that holds as many numbers.
    pub fn find(
        text: &'a str,
        columns: Option<&str>,
        is_header: impl Fn(&[Name]) -> bool,
    ) -> Result<Option<Self>> {
        let lines = || (1..).zip(text.lines());
        let given: Option<Vec<Name>> =
            columns.map(|list| list.split([',', ';']).map(Name::parse).collect());
        let start = |(number, line): (usize, &str)| {
            Delimiter::ALL.into_iter().find_map(|delimiter| match &given {
                Some(names) => cells::is_row_of_numbers(line, delimiter, names.len())
                    .then(|| (number - 1, delimiter, names.clone())),
                // Rows of numbers are passed over quickly, as other formats are searched too.
                None if !line.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c)) => None,
                None => {
                    let names = header::split(line, delimiter);
                    (names.len() <= MAX_COLUMNS && is_header(&names))
                        .then_some((number, delimiter, names))
                }
            })
        };
        let Some((line, delimiter, names)) =
            lines().take(MAX_PREAMBLE).filter(|(_, line)| line.len() < 100_000).find_map(start)
        else {
            ensure!(
                given.is_none(),
                "no line holds the {} numbers that --columns names",
                given.map_or(0, |names| names.len())
            );
            return Ok(None);
        };
        let header = lines().nth(line.wrapping_sub(1)).map(|(_, header)| header);
        let mut table = Self { names, line, settings: Vec::new(), delimiter, body: Vec::new() };
        for (number, text) in lines().filter(|(number, _)| *number != line || given.is_some()) {
            let content = text.trim_matches(|c: char| c.is_whitespace() || ",;|\"".contains(c));
            if number <= line
                || content.starts_with(['#', '%', '!']) && !is_spreadsheet_error(content)
                || content.starts_with("//")
            {
                if given.is_some() && number <= line && cells::is_row_of_numbers(text, delimiter, 0)
                {
                    return Err(Error::on_line(
                        number,
                        format!(
                            "this row does not hold the {} numbers that --columns names",
                            table.names.len()
                        ),
                    ));
                }
                table.note_setting(number, content);
            } else if !content.trim_matches(['-', '=', '+', '|', ' ']).is_empty()
                && Some(text) != header
            {
                table.body.push((number, text));
            }
        }
        table.check_version()?;
        // A header set with tabs or spaces may stand over rows that use the other.
        if let (Delimiter::Character(_), Some((_, row))) = (delimiter, table.body.first())
            && delimiter.split(row).len() == 1
        {
            table.delimiter = Delimiter::ALL
                .into_iter()
                .find(|other| other.split(row).len() == table.names.len())
                .unwrap_or(delimiter);
        }
        Ok(Some(table))
    }

    fn note_setting(&mut self, line: usize, text: &str) {
        if let Some((key, value)) =
            text.trim_start_matches(['#', '%', '!', '/']).split_once(['=', ':'])
        {
            let tidy = |text: &str| {
                text.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c)).to_owned()
            };
            // A spreadsheet may have split the line at a decimal comma.
            let value = tidy(value).replace('"', "").replace([';', '\t'], ",");
            self.settings.push((tidy(key).to_lowercase().replace([' ', '-'], "_"), value, line));
        }
    }

    fn check_version(&self) -> Result<()> {
        let known = |version: &str| {
            let number = super::text::number(version)
                .filter(|&v| v >= 1.0 && v <= f64::from(FORMAT_VERSION));
            number.ok_or_else(|| input!("format_version {} is not one that this release reads (up to {FORMAT_VERSION}); upgrade huygens", excerpt(version)))
        };
        self.setting(&["format_version"], known).map(drop)
    }

    /// The value of a `key = value` line, by any of its names. It may be repeated, but not changed.
    pub fn setting<T: PartialEq>(
        &self,
        keys: &[&str],
        parse: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut found = None;
        for (key, value, line) in &self.settings {
            // A unit may follow the key, as in `frequency (GHz) = 10`.
            let name = Name::parse(key);
            let value = match name.strip_any(keys) {
                Some([]) => parse(value),
                Some([unit]) if super::quantity::hertz_per(unit).is_ok() => {
                    parse(&format!("{value} {unit}"))
                }
                _ => continue,
            };
            let value = value.map_err(|error| Error::on_line(*line, error))?;
            if found.as_ref().is_some_and(|earlier| *earlier != value) {
                return Err(Error::on_line(
                    *line,
                    format!(
                        "{} is stated twice with different values; a sweep needs a frequency column",
                        keys[0]
                    ),
                ));
            }
            found = Some(value);
        }
        Ok(found)
    }

    /// Reads the `wanted` columns. Each row has a place for every column; the others are NaN.
    pub fn numbers(&self, wanted: &[usize], decimal_comma: bool) -> Result<Numbers> {
        let width = self.names.len();
        ensure!(!self.body.is_empty(), "there are no rows under the header");
        let mut numbers = Numbers { values: Vec::new(), width, lines: Vec::new() };
        let mut decimals = Decimals::default();
        for &(line, text) in &self.body {
            let cells = self.delimiter.split(text);
            let named = self
                .names
                .iter()
                .rposition(|name| !name.text.is_empty())
                .map_or(0, |last| last + 1);
            if cells.len() < named || cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                let hint = if cells.len() > width && self.delimiter == Delimiter::Character(',') {
                    "; decimal commas need semicolons between cells"
                } else {
                    ""
                };
                return Err(Error::on_line(
                    line,
                    format!(
                        "`{}` has {} cells where the header has {named}{hint}",
                        excerpt(text.trim()),
                        cells.len()
                    ),
                ));
            }
            let first = numbers.values.len();
            numbers.values.resize(first + width, f64::NAN);
            for &column in wanted {
                let in_column = |error| {
                    let is_unit = !cells[column].is_empty()
                        && super::quantity::LengthUnit::parse(
                            cells[column].trim_matches(['(', ')', '[', ']']),
                        )
                        .is_ok();
                    let hint = if is_unit {
                        "; put units in the header, as in x_mm, and delete this row"
                    } else {
                        ""
                    };
                    Error::on_line(
                        line,
                        format!("column {}: {error}{hint}", excerpt(&self.names[column].text)),
                    )
                };
                numbers.values[first + column] =
                    decimals.read(&cells[column], line).map_err(in_column)?;
            }
            numbers.lines.push(line);
        }
        decimals.check(decimal_comma)?;
        Ok(numbers)
    }

    /// An error in the header.
    pub fn error(&self, message: impl ToString) -> Error {
        if self.line == 0 {
            Error::Input(message.to_string())
        } else {
            Error::on_line(self.line, message)
        }
    }
}
