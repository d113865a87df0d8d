//! NumPy's `.npy`. Our tables are written as a record for each row, with a named field for each column.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

use super::arrays::{Array, Arrays, check_numbers};
use super::text::{excerpt, number};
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
    NpyHeader::from_reader(source).map_err(|error| unreadable(&excerpt(&error.to_string())))
}

/// One number of a type, or `None` if that type holds none.
fn decode(kind: &TypeStr, bytes: &[u8]) -> Option<f64> {
    let mut little = [0; 8];
    little.get_mut(..bytes.len())?.copy_from_slice(bytes);
    if kind.endianness() == Endianness::Big {
        little[..bytes.len()].reverse();
    }
    let (bits, unused) = (u64::from_le_bytes(little), 64 - 8 * bytes.len() as u32);
    match (kind.type_char(), bytes.len()) {
        (TypeChar::Float | TypeChar::Complex, 8) => Some(f64::from_bits(bits)),
        (TypeChar::Float | TypeChar::Complex, 4) => Some(f32::from_bits(bits as u32).into()),
        (TypeChar::Int, 1..) => Some((((bits << unused) as i64) >> unused) as f64),
        (TypeChar::Uint | TypeChar::Bool, 1..) => Some(bits as f64),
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
        let header = header(&mut bytes)?;
        let fields = match header.dtype() {
            DType::Record(fields) => {
                fields.into_iter().map(|field| (field.name, field.dtype)).collect()
            }
            plain => vec![(name.to_owned(), plain)],
        };
        let size_of = |(_, kind): &(String, DType)| match kind {
            DType::Plain(kind) if !kind.uses_pickled_array() => {
                kind.num_bytes().filter(|size| (1..1 << 20).contains(size))
            }
            _ => None,
        };
        let Some(sizes) = fields
            .iter()
            .map(size_of)
            .collect::<Option<Vec<usize>>>()
            .filter(|sizes| !sizes.is_empty())
        else {
            left_out.push(name.to_owned());
            continue;
        };
        let (shape, record) = (
            Vec::from_iter(header.shape().iter().rev().map(|&size| size as usize)),
            sizes.iter().sum::<usize>(),
        );
        let count = shape.iter().fold(1, |count: usize, &size| count.saturating_mul(size));
        ensure!(
            count.checked_mul(record) == Some(bytes.len()),
            "{} does not hold the rows that its header declares; save or copy the file again",
            excerpt(name)
        );
        numbers += count * fields.len();
        check_numbers(numbers)?;
        let mut start = 0;
        for ((name, kind), size) in fields.into_iter().zip(sizes) {
            let DType::Plain(kind) = kind else { continue };
            let parts = 1 + usize::from(kind.type_char() == TypeChar::Complex);
            let part = |part: usize| {
                let cells = bytes
                    .chunks(record)
                    .map(|row| decode(&kind, &row[start + part * size / parts..][..size / parts]));
                let values: Vec<f64> = cells.collect::<Option<_>>().filter(|_| count > 0)?;
                Some(if header.order() == Order::Fortran {
                    in_row_order(values, &shape)
                } else {
                    values
                })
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
