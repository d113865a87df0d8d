//! Our tables as NumPy arrays: one record for each row, with a named field for each column.

use std::fmt::Write;

use npyz::{DType, NpyHeader};

use super::text::{number, push_row};
use crate::Result;
use crate::error::{ensure, input};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// The settings above a table become these columns, since an array has no other place for them.
const SETTINGS: [(&str, &str, &str); 2] =
    [("format_version", "format_version", ""), ("frequency", "frequency_hz", " Hz")];

/// A table that we wrote, as the bytes of a `.npy` file.
pub(super) fn from_table(table: &str) -> Vec<u8> {
    let setting = |(key, column, unit): (&str, &'static str, &str)| {
        let value = table
            .lines()
            .take(4)
            .find_map(|line| line.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(" = "))?;
        Some((column, value.strip_suffix(unit)?))
    };
    let (columns, constants): (Vec<_>, Vec<_>) = SETTINGS.into_iter().filter_map(setting).unzip();
    let mut lines = table.lines().filter(|line| !line.starts_with('#'));
    let names = lines.next().unwrap_or("").split(',').chain(columns);
    let fields: String = names.map(|name| format!("('{name}', '<f8'), ")).collect();
    let header = format!(
        "{{'descr': [{fields}], 'fortran_order': False, 'shape': ({},), }}",
        lines.clone().count()
    );
    let length = (header.len() + 11).next_multiple_of(64) - 10;
    let mut bytes = [
        MAGIC,
        &[1, 0],
        &(length as u16).to_le_bytes(),
        format!("{header:<0$}\n", length - 1).as_bytes(),
    ]
    .concat();
    let cells = lines.flat_map(|line| line.split(',').chain(constants.iter().copied()));
    bytes.extend(cells.flat_map(|cell| number(cell).unwrap_or(f64::NAN).to_le_bytes()));
    bytes
}

/// The header of a `.npy` file, which leaves `source` at the data.
pub(super) fn header(source: &mut &[u8]) -> Result<NpyHeader> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        input!("the header of this .npy file cannot be read: {cause}")
    };
    // The parser allocates the length that the file declares, recurses into brackets, and
    // multiplies the numbers that it finds.
    let start = *source;
    let text = match start.get(6..12) {
        Some(&[1, _, low, high, ..]) => {
            start.get(10..10 + usize::from(u16::from_le_bytes([low, high])))
        }
        Some(&[_, _, low, high, 0, 0]) => {
            start.get(12..12 + usize::from(u16::from_le_bytes([low, high])))
        }
        _ => None,
    };
    let text = text.ok_or_else(|| unreadable(&"it is cut short or too long"))?;
    let depths = text.iter().scan(0, |depth, byte| {
        *depth += i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte));
        Some(*depth)
    });
    let shape = text.windows(5).position(|word| word == b"shape").map_or(text, |at| &text[at..]);
    let digits =
        shape.iter().take_while(|&&byte| byte != b')').filter(|byte| byte.is_ascii_digit()).count();
    ensure!(
        depths.max() < Some(5) && digits < 18,
        "{}",
        unreadable(&"its shape or type is past all limits")
    );
    NpyHeader::from_reader(source)
        .map_err(|error| unreadable(&super::text::excerpt(&error.to_string())))
}

/// The table in the bytes of a `.npy` file.
pub(super) fn to_table(mut bytes: &[u8]) -> Result<String> {
    let header = header(&mut bytes)?;
    let fields = if let DType::Record(fields) = header.dtype() { fields } else { Vec::new() };
    let is_double = |field: &npyz::Field| matches!(&field.dtype, DType::Plain(kind) if kind.to_string() == "<f8");
    ensure!(
        !fields.is_empty() && fields.iter().all(is_double),
        "this .npy file is not a table of float64 fields with names such as x_m and Ex_re"
    );
    let size = 8 * fields.len();
    ensure!(
        bytes.len().is_multiple_of(size) && header.shape() == [(bytes.len() / size) as u64],
        "this .npy file does not hold the rows that its header declares"
    );
    let values: Vec<f64> =
        bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    let (mut table, mut kept) = (String::new(), Vec::new());
    for (index, field) in fields.iter().enumerate() {
        let constant = values
            .get(index)
            .filter(|first| values.chunks(fields.len()).all(|row| row[index] == **first));
        match SETTINGS.iter().find(|(_, column, _)| *column == field.name).zip(constant) {
            Some(((key, _, unit), value)) => _ = writeln!(table, "# {key} = {value}{unit}"),
            None => kept.push(index),
        }
    }
    let _ = writeln!(
        table,
        "{}",
        kept.iter().map(|&index| fields[index].name.as_str()).collect::<Vec<_>>().join(",")
    );
    for row in values.chunks(fields.len()) {
        push_row(
            &mut table,
            ',',
            kept.iter().map(|&index| Some(row[index]).filter(|value| !value.is_nan())),
        );
    }
    Ok(table)
}
