//! Where a table starts, and what stands over its columns.

use super::cells::Cell;
use super::split::Delimiter;
use crate::error::input;
use crate::formats::name::Name;
use crate::formats::options::Options;
use crate::formats::vocabulary::{is_header, is_our_header};
use crate::{Error, Result};

/// How far into a file the header is looked for, in lines.
const MAX_PREAMBLE: usize = 10_000;
pub(in crate::formats) const MAX_COLUMNS: usize = 10_000;

pub(super) enum Heading {
    Names(Vec<Name>),
    /// The user's list.
    Listed(Vec<Name>),
    /// A corner, and then the coordinate of each column of a matrix.
    Coordinates(Vec<String>),
    /// Nothing, over so many columns.
    Blank(usize),
}

pub(super) struct Start {
    /// The number of the last line before the rows.
    pub line: usize,
    pub delimiter: Delimiter,
    pub heading: Heading,
}

/// The numbered lines in which a table may start. A longer one holds more than the most columns.
fn first_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).take(MAX_PREAMBLE).filter(|(_, line)| line.len() < 100 * MAX_COLUMNS)
}

/// The number of cells up to the last that is filled, and of all, if a line holds only numbers.
fn numbers_in(line: &str, delimiter: Delimiter) -> Option<[usize; 2]> {
    let cells = delimiter.split(line);
    let filled = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
    let is_whole = filled > 1 || delimiter == Delimiter::Spaces;
    (is_whole && cells.iter().all(|cell| Cell::parse(cell).is_some()))
        .then_some([filled, cells.len()])
}

/// The first line whose names are `wanted`.
pub(super) fn header(text: &str, wanted: impl Fn(&[Name]) -> bool) -> Option<Start> {
    // Rows of numbers are passed over quickly.
    let has_words =
        |line: &str| line.contains(|c: char| c.is_alphabetic() && !"eEdDij".contains(c));
    first_lines(text).filter(|(_, line)| has_words(line)).find_map(|(line, text)| {
        Delimiter::ALL.into_iter().find_map(|delimiter| {
            let names = delimiter.names(text);
            // Words that end in commas are a sentence, or names that commas separate.
            let is_listed = names.iter().any(|name| name.text.ends_with(','));
            (!is_listed && wanted(&names)).then_some(Start {
                line,
                delimiter,
                heading: Heading::Names(names),
            })
        })
    })
}

/// The first line that holds a number for each of the user's names.
fn listed(text: &str, names: &[String]) -> Option<Result<Start>> {
    let count = names.len();
    let fits = |[filled, all]: [usize; 2]| (count.min(2)..=count).contains(&filled) && all >= count;
    let (line, delimiter) = first_lines(text).find_map(|(line, text)| {
        let found = Delimiter::ALL
            .into_iter()
            .find(|&delimiter| numbers_in(text, delimiter).is_some_and(fits));
        Some((line - 1, found?))
    })?;
    let is_row = |(_, text): &(usize, &str)| {
        numbers_in(text, delimiter).is_some_and(|[filled, _]| filled >= 3)
    };
    Some(match first_lines(text).take_while(|(number, _)| *number <= line).find(is_row) {
        Some((other, _)) => Err(Error::on_line(
            other,
            format!("this row does not hold the {count} numbers that --columns names"),
        )),
        None => {
            let heading = Heading::Listed(names.iter().map(|name| Name::parse(name)).collect());
            Ok(Start { line, delimiter, heading })
        }
    })
}

/// Whether there are three numbers or more, which rise or fall throughout.
fn is_axis<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let value = |cell| match Cell::parse(cell) {
        Some(Cell::Real(value) | Cell::WithUnit(value, _)) => value,
        _ => f64::NAN,
    };
    let values: Vec<f64> = cells.map(value).collect();
    values.len() >= 3 && (values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b))
}

/// The first two rows of numbers that are alike, with whatever stands over them.
fn unknown(text: &str, has_grid: bool) -> Option<Start> {
    let is_filled = |line: &str| !line.trim_matches([' ', '\t', ',', ';', '-', '=']).is_empty();
    let lines: Vec<(usize, &str)> = first_lines(text).filter(|line| is_filled(line.1)).collect();
    let (first, delimiter, width) = (0..lines.len()).find_map(|at| {
        Delimiter::ALL.into_iter().find_map(|delimiter| {
            let [filled, all] = numbers_in(lines[at].1, delimiter)?;
            let [next, next_all] =
                numbers_in(lines.get(at + 1).unwrap_or(&lines[at]).1, delimiter)?;
            (all == next_all || filled == next).then_some((at, delimiter, filled.max(next)))
        })
    })?;
    let cells = |at: usize| {
        let cells = delimiter.split(lines[at].1).into_iter().take(width);
        cells.map(String::from).collect::<Vec<_>>()
    };
    let over = |at: usize, heading| Some(Start { line: lines[at].0, delimiter, heading });
    for at in first.saturating_sub(1)..=first {
        let mut top = cells(at);
        if top.len() + 1 == width {
            top.insert(0, String::new());
        }
        // A zero in the corner is as likely a value, if the positions come from elsewhere.
        let is_corner = |cell: &str| match Cell::parse(cell) {
            Some(Cell::Real(value)) => value.is_nan() || value == 0.0 && !has_grid,
            _ => true,
        };
        let side: Vec<String> =
            (at + 1..lines.len()).take(8).filter_map(|at| cells(at).into_iter().next()).collect();
        let has_axes = top.len() == width
            && [&top[1..], &side].iter().all(|axis| is_axis(axis.iter().map(String::as_str)));
        if has_axes && is_corner(&top[0]) {
            return over(at, Heading::Coordinates(top));
        }
    }
    // A row of units may stand between the names and the numbers.
    let above = (first.saturating_sub(2)..first).map(|at| (at, delimiter.names(lines[at].1)));
    let mut headers = above.filter(|(_, names)| {
        names.iter().rposition(|name| !name.text.is_empty()) == Some(width - 1)
            && !names[0].text.contains(['=', ':'])
    });
    match headers.next() {
        Some((at, names)) => over(at, Heading::Names(names)),
        None => Some(Start { line: lines[first].0 - 1, delimiter, heading: Heading::Blank(width) }),
    }
}

pub(super) fn find(text: &str, options: &Options) -> Result<Start> {
    let known = match options.names.peek() {
        Some(names) => listed(text, names).transpose()?,
        None => header(text, is_our_header).or_else(|| header(text, is_header)),
    };
    known.or_else(|| unknown(text, options.grid.peek().is_some())).ok_or_else(|| {
        input!("no table of numbers starts within the limits of {MAX_PREAMBLE} lines and {MAX_COLUMNS} columns, and this is no other tool's file that huygens reads; save it as a table under a header such as `x_mm,y_mm,z_mm,Ex_re,Ex_im`")
    })
}
