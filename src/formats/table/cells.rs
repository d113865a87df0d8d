//! Splitting a row into cells, and reading the numbers in them.

use std::borrow::Cow;

use crate::error::input;
use crate::formats::text::{could_be_thousands, excerpt, number};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    Character(char),
    Spaces,
}

impl Delimiter {
    /// Commas come late, as they may be decimal marks.
    pub const ALL: [Self; 5] = [
        Self::Character(';'),
        Self::Character('\t'),
        Self::Character('|'),
        Self::Character(','),
        Self::Spaces,
    ];

    /// The cells, without quotes or surrounding space.
    pub fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        match self {
            Self::Spaces => {
                line.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect()
            }
            Self::Character(delimiter) if line.contains('"') => {
                let mut reader = csv::ReaderBuilder::new()
                    .delimiter(delimiter as u8)
                    .has_headers(false)
                    .buffer_capacity(line.len() + 1)
                    .from_reader(line.as_bytes());
                let record =
                    reader.records().next().and_then(|record| record.ok()).unwrap_or_default();
                record.iter().map(|cell| cell.trim().trim_matches('"').to_owned().into()).collect()
            }
            Self::Character(delimiter) => {
                line.split(delimiter).map(|cell| cell.trim().into()).collect()
            }
        }
    }
}

/// Whether a line holds numbers alone: `count` of them, or for zero, any three or more.
pub(super) fn is_row_of_numbers(line: &str, delimiter: Delimiter, count: usize) -> bool {
    let cells = delimiter.split(line);
    let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let fits = if count == 0 {
        filled >= 3
    } else {
        filled >= 2 && filled <= count && cells.len() >= count
    };
    fits && cells.iter().all(|cell| Decimals::default().read(cell, 0).is_ok())
}

/// Reads cells, and keeps the evidence of which decimal mark the table uses.
#[derive(Default)]
pub(super) struct Decimals {
    point: Option<usize>,
    /// The first comma, and whether any cannot separate thousands.
    comma: Option<(usize, String)>,
    surely_decimal: bool,
}

impl Decimals {
    /// The number in a cell; NaN if it is empty or says so.
    pub fn read(&mut self, cell: &str, line: usize) -> Result<f64> {
        if self.point.is_none() && cell.contains('.') {
            self.point = Some(line);
        }
        if let Some(value) = number(cell) {
            return Ok(value);
        }
        if ["", "na", "n/a", "#n/a", "null"]
            .iter()
            .any(|missing| cell.eq_ignore_ascii_case(missing))
        {
            return Ok(f64::NAN);
        }
        let value = number(&cell.replacen(',', ".", 1))
            .ok_or_else(|| input!("`{}` is not a number", excerpt(cell)))?;
        self.comma.get_or_insert_with(|| (line, cell.to_owned()));
        self.surely_decimal |= !could_be_thousands(cell);
        Ok(value)
    }

    pub fn check(self, decimal_comma: bool) -> Result<()> {
        match (self.comma, self.point) {
            (Some((line, cell)), Some(other)) => Err(Error::on_line(
                line,
                format!(
                    "`{cell}` has a comma but line {other} has a point; use one decimal mark, and no thousands separators"
                ),
            )),
            (Some((line, cell)), None) if !self.surely_decimal && !decimal_comma => {
                Err(Error::on_line(
                    line,
                    format!(
                        "the comma in `{cell}` could mark decimals or thousands; pass --decimal-comma, or remove the separators"
                    ),
                ))
            }
            _ => Ok(()),
        }
    }
}
