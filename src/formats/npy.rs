//! NumPy's `.npy`. Our tables are written as a record for each row, with a named field for each column.

use super::arrays::{Array, Arrays, check_numbers};
use super::npy_header::{Header, Type};
use super::text::{excerpt, number};
use crate::Result;
use crate::error::ensure;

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
    let mut bytes =
        Header::write(&format!("[{fields}]"), &format!("({},)", lines.clone().count()), "");
    let cells = lines.flat_map(|line| line.split(',').chain(constants.iter().copied()));
    bytes.extend(cells.flat_map(|cell| number(cell).unwrap_or(f64::NAN).to_le_bytes()));
    bytes
}

/// One number of a type, or `None` if that type holds none.
pub(super) fn decode(kind: Type, bytes: &[u8]) -> Option<f64> {
    let mut little = [0; 8];
    little.get_mut(..bytes.len())?.copy_from_slice(bytes);
    if kind.is_big_endian {
        little[..bytes.len()].reverse();
    }
    let (bits, unused) = (u64::from_le_bytes(little), 64 - 8 * bytes.len() as u32);
    match (kind.kind, bytes.len()) {
        ('f' | 'c', 8) => Some(f64::from_bits(bits)),
        ('f' | 'c', 4) => Some(f32::from_bits(bits as u32).into()),
        ('i', 1..) => Some((((bits << unused) as i64) >> unused) as f64),
        ('u' | 'b', 1..) => Some(bits as f64),
        _ => None,
    }
}

/// Values in Fortran's order, put in that of C.
fn in_row_order(values: Vec<f64>, shape: &[usize]) -> Vec<f64> {
    let source = |mut place: usize| {
        shape.iter().fold(0, |source, &size| {
            let site = place % size;
            place /= size;
            source * size + site
        })
    };
    (0..values.len()).map(|place| values[source(place)]).collect()
}

/// The arrays of some `.npy` files, each under its name or those of its fields.
pub(super) fn read(files: &[(&str, &[u8])]) -> Result<Arrays> {
    let (mut arrays, mut left_out, mut numbers) = (Vec::new(), Vec::new(), 0);
    for &(name, mut bytes) in files {
        let header = Header::read(&mut bytes)?;
        let Some(fields) = header.fields else {
            left_out.push(name.to_owned());
            continue;
        };
        let shape = Vec::from_iter(header.shape.into_iter().rev());
        let record: usize = fields.iter().map(|field| field.1.bytes).sum();
        let count = shape.iter().fold(1, |count: usize, &size| count.saturating_mul(size));
        ensure!(
            count.checked_mul(record) == Some(bytes.len()),
            "{} does not hold the rows that its header declares; save or copy the file again",
            excerpt(name)
        );
        numbers += count * fields.len();
        check_numbers(numbers)?;
        let mut start = 0;
        for (field, kind) in fields {
            let (name, size) = (field.unwrap_or_else(|| name.to_owned()), kind.bytes);
            let parts = 1 + usize::from(kind.kind == 'c');
            let part = |part: usize| {
                let cells = bytes
                    .chunks(record)
                    .map(|row| decode(kind, &row[start + part * size / parts..][..size / parts]));
                let values: Vec<f64> = cells.collect::<Option<_>>().filter(|_| count > 0)?;
                Some(if header.is_fortran_order { in_row_order(values, &shape) } else { values })
            };
            match (part(0), if parts == 2 { part(1) } else { Some(Vec::new()) }) {
                (Some(values), Some(imaginary)) => {
                    arrays.push(Array { imaginary, ..Array::new(&name, shape.clone(), values) })
                }
                _ => left_out.push(name),
            }
            start += size;
        }
    }
    let names = left_out.join(", ");
    let note = (!left_out.is_empty()).then(|| {
        format!("the arrays {} hold no plain numbers, and were not used", excerpt(&names))
    });
    Ok(Arrays {
        is_row_major: true,
        notes: Vec::from_iter(note),
        ..Arrays::new("NumPy file", arrays)?
    })
}
