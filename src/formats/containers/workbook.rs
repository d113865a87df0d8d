//! Excel's `.xlsx`. Each sheet is read as the text table that it would be saved as.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::archive::{Allowance, damaged};
use crate::Result;
use crate::error::ensure;
use crate::formats::arrays::Arrays;
use crate::formats::options::Options;
use crate::formats::table::{self, MAX_COLUMNS};
use crate::formats::text::excerpt;
use crate::radiation::Frequency;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A sheet's rows, with tabs between the cells. Empty columns are dropped.
fn text_of(workbook: &mut Workbook<'_>, sheet: &str) -> Result<String> {
    const MOST_ROWS: u32 = 1 << 20;
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut cells, mut size) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => format!("{value:?}"),
            DataRef::String(text) => text.replace(char::is_control, " "),
            DataRef::SharedString(text) => text.replace(char::is_control, " "),
            DataRef::Error(_) => "#N/A".into(),
            _ => "date".into(),
        };
        size += text.len() as u64;
        Allowance::new().check(size)?;
        cells.push((cell.get_position(), text));
    }
    cells.sort_by_key(|cell| cell.0);
    let columns: BTreeSet<u32> = cells.iter().map(|cell| cell.0.1).collect();
    let columns = Vec::from_iter(columns);
    ensure!(columns.len() <= MAX_COLUMNS, "its columns are past the limit of {MAX_COLUMNS}");
    let (mut text, mut line) = (String::new(), 0);
    for row in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
        ensure!(row[0].0.0 < MOST_ROWS, "its rows are past Excel's limit of {MOST_ROWS}");
        text.extend((line..row[0].0.0).map(|_| '\n'));
        let mut at = 0;
        for ((_, column), cell) in row {
            let place = columns.partition_point(|other| other < column);
            let _ = write!(text, "{}{cell}", "\t".repeat(place - at));
            at = place;
        }
        text.extend((at + 1..columns.len()).map(|_| '\t'));
        line = row[0].0.0;
        Allowance::new().check(text.len() as u64)?;
    }
    Ok(text)
}

/// Whether a sheet is a matrix on the same axes as another, with a part that that one lacks.
fn is_further_part(other: &Arrays, sheet: &Arrays) -> bool {
    let Some((values, axes)) = sheet.arrays.split_last() else { return false };
    [other.format, sheet.format] == [table::MATRIX; 2]
        && other.stated.frequency().ok() == sheet.stated.frequency().ok()
        && axes
            .iter()
            .zip(&other.arrays)
            .all(|(a, b)| a.values == b.values && a.name.words == b.name.words)
        && other.names().all(|name| name.words != values.name.words)
}

pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Vec<Arrays>> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = options.blocks(workbook.sheet_names())?;
    let (mut sheets, mut failed, mut numbers) = (Vec::<Arrays>::new(), Vec::new(), 0);
    for name in &names {
        let text = text_of(&mut workbook, name);
        if names.len() > 1 && text.as_ref().is_ok_and(String::is_empty) {
            continue;
        }
        match text.and_then(|text| table::read(&text, name, options)) {
            Ok(mut arrays) => {
                numbers += arrays.arrays.iter().map(|array| array.values.len()).sum::<usize>();
                crate::formats::arrays::check_numbers(numbers)?;
                if name.to_lowercase().ends_with("hz") && name.parse::<Frequency>().is_ok() {
                    arrays.stated.add("frequency", name, 0);
                }
                let sheet = (names.len() > 1).then(|| excerpt(name).into_owned());
                let format =
                    if arrays.format == table::MATRIX { arrays.format } else { "Excel workbook" };
                match sheets.iter_mut().find(|other| is_further_part(other, &arrays)) {
                    Some(other) => other.arrays.extend(arrays.arrays.pop()),
                    None => sheets.push(Arrays { format, sheet, ..arrays }),
                }
            }
            Err(error) => failed.push((name, error)),
        }
    }
    let Some(first) = sheets.first_mut() else {
        return Err(failed
            .into_iter()
            .next()
            .map_or(damaged("its sheets are empty"), |first| first.1));
    };
    let note =
        |(name, error): (&String, _)| format!("the sheet {} was not used ({error})", excerpt(name));
    first.notes.extend(failed.into_iter().map(note));
    Ok(sheets)
}
