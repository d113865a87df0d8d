//! Tables of numbers as people and spreadsheets save them.
//!
//! Before the header there may be titles and `# key = value` lines. Cells are separated by commas,
//! semicolons, tabs, bars or spaces, and numbers have decimal points or commas.

mod cells;
mod split;
mod start;

use std::borrow::Cow;

use self::cells::{Cell, Column, is_spreadsheet_error};
use self::split::Delimiter;
pub(super) use self::start::MAX_COLUMNS;
use self::start::{Heading, Start};
use super::arrays::{Array, Arrays, Stated, check_numbers};
use super::name::Name;
use super::options::Options;
use super::text::excerpt;
use super::vocabulary::{is_component, is_position, is_unit, key};
use crate::error::ensure;
use crate::{Error, Result};

pub(super) const MATRIX: &str = "matrix";

/// The table in a text. A matrix takes the name of its values from `title`: its file's or sheet's.
pub(super) fn read(text: &str, title: &str, options: &Options) -> Result<Arrays> {
    Table::new(text, start::find(text, options)?)?.into_arrays(title, options)
}

/// The table under a header whose names are `wanted`, if there is one.
pub(super) fn under(
    text: &str,
    wanted: impl Fn(&[Name]) -> bool,
    options: &Options,
) -> Option<Result<Arrays>> {
    start::header(text, wanted).map(|start| Table::new(text, start)?.into_arrays("", options))
}

/// The words of a title that say what a matrix holds, or else that it holds an amplitude.
fn name_of_matrix(title: &str) -> String {
    const PARTS: [&str; 15] = [
        "re",
        "real",
        "im",
        "imag",
        "mag",
        "magnitude",
        "amp",
        "amplitude",
        "db",
        "phase",
        "pha",
        "ph",
        "arg",
        "deg",
        "rad",
    ];
    let words = Name::parse(title).words;
    let parts: Vec<&str> =
        words.iter().map(String::as_str).filter(|word| PARTS.contains(word)).collect();
    let component = words.iter().find(|word| word.starts_with(['e', 'h']) && is_component(word));
    let name = component.map(String::as_str).into_iter().chain(if parts.is_empty() {
        vec!["amplitude"]
    } else {
        parts
    });
    name.collect::<Vec<_>>().join(" ")
}

struct Table<'a> {
    start: Start,
    stated: Stated,
    /// Numbered lines that are neither blank nor comments.
    body: Vec<(usize, &'a str)>,
}

impl<'a> Table<'a> {
    fn new(text: &'a str, start: Start) -> Result<Self> {
        let has_header = matches!(start.heading, Heading::Names(_) | Heading::Coordinates(_));
        let header = text.lines().nth(start.line.wrapping_sub(1));
        let mut table = Self { start, stated: Stated::default(), body: Vec::new() };
        for (number, line) in (1..).zip(text.lines()) {
            let content = line.trim_matches(|c: char| c.is_whitespace() || ",;|\"".contains(c));
            let first = content.split([',', ';', '\t', ' ', '"', '|']).next().unwrap_or("");
            let is_comment = content.starts_with(['#', '%', '!']) && !is_spreadsheet_error(first)
                || content.starts_with("//");
            if has_header && Some(line) == header {
                continue;
            } else if number <= table.start.line || is_comment {
                table.note_setting(number, content);
            } else if !content.trim_matches(['-', '=', '+', '|', ' ', '`']).is_empty()
                && Some(line) != header
            {
                table.body.push((number, line));
            }
        }
        table.stated.is_ours()?;
        ensure!(!table.body.is_empty(), "there are no rows under the header");
        Ok(table)
    }

    fn note_setting(&mut self, line: usize, text: &str) {
        let text = text.trim_start_matches(['#', '%', '!', '/']);
        // In a spreadsheet, the frequency may stand in the cell beside its name.
        let in_cells = || {
            let (key, value) = text.split_once([',', ';', '\t'])?;
            let cells: Vec<&str> = value.split([',', ';', '\t']).collect();
            let is_one = cells.len() == 1 || cells.len() == 2 && is_unit(cells[1].trim());
            (is_one && text.to_lowercase().contains("hz")).then_some((key, value))
        };
        if let Some((key, value)) = text.split_once(['=', ':']).or_else(in_cells) {
            let tidy = |text: &str| {
                text.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c)).to_owned()
            };
            // A spreadsheet may have split the line at a decimal comma, or before the unit.
            let value = tidy(value).replace('"', "").replace([';', '\t'], ",");
            let value = match value.rsplit_once(',') {
                Some((number, unit)) if is_unit(unit.trim()) => format!("{number} {unit}"),
                _ => value,
            };
            self.stated.add(&tidy(key), &value, line);
        }
    }

    /// The cells of a row, of which there are `width` but for empty ones past `needed`.
    fn cells(&self, row: usize, [needed, width]: [usize; 2]) -> Result<Vec<Cow<'a, str>>> {
        let ((line, text), delimiter) = (self.body[row], self.start.delimiter);
        let mut cells = delimiter.split(text);
        if cells.len() < needed || cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let has_commas = cells.len() > width && delimiter == Delimiter::Character(',');
            let hint = if has_commas {
                "decimal commas need semicolons between cells"
            } else {
                "mend or delete it"
            };
            let (shown, count) = (excerpt(text.trim()), cells.len());
            return Err(Error::on_line(
                line,
                format!("`{shown}` has {count} cells where the header has {needed}; {hint}"),
            ));
        }
        cells.resize(width, "".into());
        Ok(cells)
    }

    /// Takes the first row away if it holds the units of the columns.
    fn units(&mut self, width: usize) -> Vec<Option<String>> {
        let cells = self.start.delimiter.split(self.body[0].1);
        let units: Vec<String> =
            cells.iter().map(|cell| Name::parse(cell).words.concat()).collect();
        let is_number = |cell: &Cow<'_, str>| !cell.is_empty() && Cell::parse(cell).is_some();
        let is_row =
            cells.len() >= width.min(2) && self.body.len() > 1 && !cells.iter().any(is_number);
        if !is_row || !units.iter().any(|unit| is_unit(unit)) {
            return Vec::new();
        }
        self.body.remove(0);
        units.into_iter().map(|unit| is_unit(&unit).then_some(unit)).collect()
    }

    fn columns(&mut self, names: &[Name]) -> Result<Vec<Column>> {
        // A header set with tabs or spaces may stand over rows that use the other.
        let (row, delimiter) = (self.body[self.body.len() - 1].1, self.start.delimiter);
        if delimiter != Delimiter::Spaces && delimiter.split(row).len() == 1 {
            let fits = |other: &Delimiter| other.split(row).len() == names.len();
            self.start.delimiter = Delimiter::ALL.into_iter().find(fits).unwrap_or(delimiter);
        }
        let mut units = self.units(names.len()).into_iter();
        let column = |name: &Name| {
            let array = Array::new(&name.text, vec![self.body.len()], Vec::new());
            Column::new(Array { unit: units.next().flatten(), ..array })
        };
        let mut columns: Vec<Column> = names.iter().map(column).collect();
        let needed =
            names.iter().rposition(|name| !name.text.is_empty()).map_or(0, |last| last + 1);
        for row in 0..self.body.len() {
            for (column, cell) in columns.iter_mut().zip(self.cells(row, [needed, names.len()])?) {
                column.push(&cell, self.body[row].0);
            }
        }
        Ok(columns)
    }

    /// The values of a matrix, after its two axes if `top` gives the coordinates of its columns.
    fn matrix(&self, top: &[String], width: usize, title: &str) -> Result<Vec<Column>> {
        let (height, corner) = (self.body.len(), top.first().map_or("", String::as_str));
        let is_axis = |name: &&str| key(&Name::parse(name)).is_some_and(|key| is_position(key.key));
        let named = corner.split_once(['\\', '/']).map(<[&str; 2]>::from);
        let [rows, columns] = named.filter(|names| names.iter().all(is_axis)).unwrap_or(["y", "x"]);
        let column = |name: &str, shape| Column::new(Array::new(name, shape, Vec::new()));
        let (mut across, mut down) =
            (column(columns, vec![width - 1, 1]), column(rows, vec![1, height]));
        let shape = vec![width - usize::from(!top.is_empty()), height];
        let mut values = column(&name_of_matrix(&format!("{title} {corner}")), shape);
        top.iter().skip(1).for_each(|cell| across.push(cell, self.start.line));
        for (row, &(line, _)) in self.body.iter().enumerate() {
            for (at, cell) in self.cells(row, [width; 2])?.iter().enumerate() {
                if at == 0 && !top.is_empty() { &mut down } else { &mut values }.push(cell, line);
            }
        }
        Ok(if top.is_empty() { vec![values] } else { vec![across, down, values] })
    }

    fn into_arrays(mut self, title: &str, options: &Options) -> Result<Arrays> {
        let heading = std::mem::replace(&mut self.start.heading, Heading::Blank(0));
        let width = match &heading {
            Heading::Names(names) | Heading::Listed(names) => names.len(),
            Heading::Coordinates(top) => top.len(),
            Heading::Blank(width) => *width,
        };
        ensure!(
            width <= MAX_COLUMNS,
            "the table's {width} columns are past the limit of {MAX_COLUMNS}"
        );
        check_numbers(width * self.body.len())?;
        let is_one_array = options.names.peek().is_some_and(|names| names.len() == 1)
            || options.grid.peek().is_some_and(|grid| grid.count() != self.body.len());
        let is_numbered = options
            .renamings
            .iter()
            .filter_map(|pair| pair.peek())
            .any(|[_, own]| own.parse::<usize>().is_ok());
        let mut arrays = Arrays { format: "table", is_row_major: true, ..Arrays::default() };
        let columns = match &heading {
            Heading::Names(names) => {
                arrays.header_line = Some(self.start.line);
                self.columns(names)?
            }
            Heading::Listed(names) => {
                arrays.is_named = options.names.used().is_some();
                self.columns(names)?
            }
            Heading::Coordinates(top) => {
                arrays.format = MATRIX;
                if !top[0].contains(['\\', '/']) {
                    arrays.notes.push("its rows were taken to run along x; if they run along y, pass --columns x=y,y=x".into());
                }
                self.matrix(top, width, title)?
            }
            Heading::Blank(_) if is_one_array && !is_numbered => {
                arrays.format = MATRIX;
                self.matrix(&[], width, title)?
            }
            Heading::Blank(_) => {
                self.columns(&(1..=width).map(|n| Name::parse(&n.to_string())).collect::<Vec<_>>())?
            }
        };
        if arrays.format != MATRIX {
            arrays.lines = self.body.iter().map(|row| row.0).collect();
        }
        Ok(Arrays { arrays: cells::finish(columns, options), stated: self.stated, ..arrays })
    }
}
