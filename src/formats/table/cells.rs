//! The numbers in cells, gathered column by column.

use crate::formats::arrays::Array;
use crate::formats::options::Options;
use crate::formats::text::{could_be_thousands, excerpt, number};
use crate::formats::vocabulary::is_unit;

/// `#N/A`, `#DIV/0!`, `#WERT!` and the like.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    let marked = cell.len() > 3 && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    cell.starts_with('#') && (marked || ["#N/A", "#NV", "#N/D"].contains(&cell))
}

fn real(text: &str) -> Option<f64> {
    number(text).or_else(|| number(&text.replacen(',', ".", 1)))
}

/// `1-2i`, `(1+2j)`, `1 + -2i` or `2i`.
fn complex(cell: &str) -> Option<[f64; 2]> {
    let plain: String = cell.chars().filter(|c| !" ()*".contains(*c)).collect();
    let plain = plain.replace('\u{2212}', "-").replace("+-", "-");
    let parts = plain.strip_suffix(['i', 'j', 'I', 'J'])?;
    let is_sign =
        |&(at, c): &(usize, char)| at > 0 && "+-".contains(c) && !parts[..at].ends_with(['e', 'E']);
    match parts.char_indices().rfind(is_sign) {
        Some((at, _)) => Some([real(&parts[..at])?, real(&parts[at..])?]),
        None => Some([0.0, real(parts)?]),
    }
}

pub(super) enum Cell<'a> {
    /// NaN if it is missing.
    Real(f64),
    Complex([f64; 2]),
    WithUnit(f64, &'a str),
}

impl<'a> Cell<'a> {
    pub fn parse(cell: &'a str) -> Option<Self> {
        const MISSING: [&str; 7] = ["", "na", "n/a", "#n/a", "null", "-1.#ind", "1.#qnan"];
        if let Some(value) = real(cell) {
            return Some(Self::Real(value));
        }
        if is_spreadsheet_error(cell) || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
        {
            return Some(Self::Real(f64::NAN));
        }
        let digits = cell.trim_end_matches(|c: char| !c.is_ascii_digit());
        let unit = Some(cell[digits.len()..].trim()).filter(|unit| is_unit(unit));
        let with_unit = unit.and_then(|unit| Some(Self::WithUnit(real(digits)?, unit)));
        with_unit.or_else(|| complex(cell).map(Self::Complex))
    }
}

/// An array that is being read, with the evidence of which decimal mark it uses.
pub(super) struct Column {
    array: Array,
    /// The first line and cell with each mark.
    point: Option<(usize, String)>,
    comma: Option<(usize, String)>,
    /// Whether some comma cannot separate thousands.
    is_surely_decimal: bool,
}

impl Column {
    pub fn new(array: Array) -> Self {
        Self { array, point: None, comma: None, is_surely_decimal: false }
    }

    pub fn push(&mut self, cell: &str, line: usize) {
        let array = &mut self.array;
        if array.fault.is_some() {
            return;
        }
        let value = match Cell::parse(cell) {
            Some(Cell::Real(value)) => value,
            Some(Cell::Complex([re, im])) => {
                array.imaginary.resize(array.values.len(), 0.0);
                array.imaginary.push(im);
                re
            }
            Some(Cell::WithUnit(value, unit)) => {
                let first = array.unit.get_or_insert_with(|| unit.to_owned());
                if !first.eq_ignore_ascii_case(unit) {
                    let cause = format!(
                        "`{}` is not in {first}, as those above are; use one unit",
                        excerpt(cell)
                    );
                    array.fault = Some((line, cause));
                }
                value
            }
            None => {
                array.fault = Some((line, format!("`{}` is not a number", excerpt(cell))));
                return;
            }
        };
        array.values.push(value);
        if self.point.is_none() && cell.contains('.') && !value.is_nan() {
            self.point = Some((line, cell.to_owned()));
        }
        if !self.is_surely_decimal && cell.contains(',') {
            self.comma.get_or_insert_with(|| (line, cell.to_owned()));
            self.is_surely_decimal = !could_be_thousands(cell);
        }
    }
}

/// The arrays, with a fault in those whose decimal mark is doubtful or not that of most columns.
pub(super) fn finish(columns: Vec<Column>, options: &Options) -> Vec<Array> {
    let read = || columns.iter().filter(|column| column.array.fault.is_none());
    let points: Vec<usize> = read().filter_map(|column| Some(column.point.as_ref()?.0)).collect();
    let commas: Vec<(usize, String)> = read().filter_map(|column| column.comma.clone()).collect();
    let is_decimal = !commas.is_empty()
        && (options.decimal_comma.used().is_some()
            || read().any(|column| column.is_surely_decimal));
    let mixed = |cell: &str, other: usize| {
        format!(
            "`{}` has a comma but line {other} has a point; use one decimal mark, and no thousands separators",
            excerpt(cell)
        )
    };
    let finish = |Column { mut array, point, comma, .. }| {
        let fault = match (point, comma) {
            (Some((other, _)), Some((line, cell))) => Some((line, mixed(&cell, other))),
            (None, Some((line, cell))) if points.len() >= commas.len() && !points.is_empty() => {
                Some((line, mixed(&cell, points[0])))
            }
            (None, Some((line, cell))) if !is_decimal => Some((
                line,
                format!(
                    "the comma in `{}` could mark decimals or thousands; pass --decimal-comma, or remove the separators",
                    excerpt(&cell)
                ),
            )),
            (Some((other, _)), None) if commas.len() >= points.len() && !commas.is_empty() => {
                Some((commas[0].0, mixed(&commas[0].1, other)))
            }
            _ => None,
        };
        array.fault = array.fault.or(fault);
        let count = array.shape.iter().product();
        array.values.resize(count, f64::NAN);
        if !array.imaginary.is_empty() {
            array.imaginary.resize(count, 0.0);
        }
        array
    };
    columns.into_iter().map(finish).collect()
}
