//! A receiver's samples, read a block at a time: raw binary, NumPy's .npy, or text.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::npy_header::Header;
use super::text::{excerpt, finite, number};
use crate::error::{ensure, input};
use crate::{Error, Result};

const BLOCK: usize = 1 << 15;

/// The type of the little-endian numbers in a raw file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum SampleType {
    /// 32-bit floats.
    F32,
    /// 64-bit floats.
    F64,
    /// Signed bytes.
    I8,
    /// Unsigned bytes.
    U8,
    /// Signed 16-bit integers.
    I16,
    /// Unsigned 16-bit integers.
    U16,
    /// Signed 32-bit integers.
    I32,
}

/// Each type with its file extension, its NumPy code and its size.
const TYPES: [(SampleType, &str, &str, usize); 7] = [
    (SampleType::F32, "f32", "f4", 4),
    (SampleType::F64, "f64", "f8", 8),
    (SampleType::I8, "i8", "i1", 1),
    (SampleType::U8, "u8", "u1", 1),
    (SampleType::I16, "i16", "i2", 2),
    (SampleType::U16, "u16", "u2", 2),
    (SampleType::I32, "i32", "i4", 4),
];

/// What a file of samples held.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Record {
    /// The number of samples.
    pub count: u64,
    /// The mean step of its time column, if it has one.
    pub time_step: Option<f64>,
}

/// Passes a file's samples to `sink` in blocks, in volts, and tells what it held.
///
/// A raw file needs its `raw` type, unless its extension names one, as in `turn.i16`. Integers need
/// `scale`, the volts in a count. Text has a sample on each line, in its last column.
///
/// # Errors
///
/// `Error::Io` if the file cannot be read. `Error::File` if the type of its samples is unknown, one
/// is not a voltage, or the scale is zero.
pub fn read_samples(
    path: impl AsRef<Path>,
    raw: Option<SampleType>,
    scale: Option<f64>,
    mut sink: impl FnMut(&[f32]),
) -> Result<Record> {
    let path = path.as_ref();
    let failed = |error| Error::io(path, error);
    let mut file = BufReader::with_capacity(1 << 16, File::open(path).map_err(failed)?);
    let head = file.fill_buf().map_err(failed)?;
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let raw = raw.or(TYPES.iter().find(|known| known.1 == extension).map(|known| known.0));
    let is_text = encoding_rs::Encoding::for_bom(head).is_some()
        || head.iter().all(|&byte| byte >= 32 || byte.is_ascii_whitespace())
            && head.contains(&b'\n');
    let is_npy = head.starts_with(b"\x93NUMPY");
    let (mut count, mut times) = (0, None);
    let mut pass = |block: &[f32]| {
        let bad = if block.iter().fold(true, |fine, sample| fine & (sample.abs() < 1e6)) {
            None
        } else {
            block.iter().position(|sample| sample.is_nan() || sample.abs() >= 1e6)
        };
        ensure!(
            bad.is_none(),
            "sample {} is not a voltage; check --format and --scale",
            count + bad.unwrap_or(0) as u64 + 1
        );
        sink(block);
        count += block.len() as u64;
        Ok(())
    };
    let outcome = match raw {
        _ if scale.is_some_and(|scale| !scale.is_normal()) => {
            Err(input!("--scale must be a number other than zero"))
        }
        _ if is_npy => npy(file, scale, &mut pass),
        Some(kind) => binary(file, kind, false, scale, &mut pass).map(drop),
        None if is_text => text(file, scale.unwrap_or(1.0), &mut times, &mut pass),
        None => Err(input!("raw samples do not say their type; pass --format, such as f32 or i16")),
    };
    let time_step =
        times.filter(|_| count > 1).map(|[first, last]| (last - first) / (count - 1) as f64);
    outcome.map(|()| Record { count, time_step }).map_err(|error| error.in_file(path))
}

type Sink<'a> = &'a mut dyn FnMut(&[f32]) -> Result<()>;

fn npy(mut file: impl Read, scale: Option<f64>, sink: Sink<'_>) -> Result<()> {
    let mut start = Vec::new();
    file.by_ref().take(1 << 17).read_to_end(&mut start).map_err(|error| input!("{error}"))?;
    let mut rest = &start[..];
    let Header { description: code, shape, .. } = Header::read(&mut rest)?;
    let file = rest.chain(file);
    let kind = TYPES
        .iter()
        .find(|known| code.get(1..) == Some(known.2))
        .ok_or_else(|| input!("the type {} is not one of real samples", excerpt(&code)))?
        .0;
    ensure!(
        shape.iter().filter(|&&side| side != 1).count() <= 1,
        "the array has the shape {shape:?}, and one row of samples is needed"
    );
    let (found, declared) = (
        binary(file, kind, code.starts_with('>'), scale, sink)?,
        shape.iter().copied().max().unwrap_or(1) as u64,
    );
    ensure!(
        found == declared,
        "the header declares {declared} samples, and the file holds {found}"
    );
    Ok(())
}

fn binary(
    mut file: impl Read,
    kind: SampleType,
    big_endian: bool,
    scale: Option<f64>,
    sink: Sink<'_>,
) -> Result<u64> {
    let size = TYPES.iter().find(|known| known.0 == kind).map_or(1, |known| known.3);
    ensure!(
        scale.is_some() || matches!(kind, SampleType::F32 | SampleType::F64),
        "integer samples need --scale, the volts in one count"
    );
    let (scale, mut bytes, mut block, mut count) = (
        scale.unwrap_or(1.0) as f32,
        Vec::with_capacity(BLOCK * size),
        Vec::with_capacity(BLOCK),
        0,
    );
    loop {
        bytes.clear();
        file.by_ref()
            .take((BLOCK * size) as u64)
            .read_to_end(&mut bytes)
            .map_err(|error| input!("{error}"))?;
        ensure!(bytes.len().is_multiple_of(size), "the file ends within a sample; check --format");
        if bytes.is_empty() {
            return Ok(count);
        }
        if big_endian {
            bytes.chunks_mut(size).for_each(<[u8]>::reverse);
        }
        block.clear();
        macro_rules! decode {
            ($type:ty) => {
                block.extend(
                    bytes
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&sample| <$type>::from_le_bytes(sample) as f32 * scale),
                )
            };
        }
        match kind {
            SampleType::F32 => decode!(f32),
            SampleType::F64 => decode!(f64),
            SampleType::I8 => decode!(i8),
            SampleType::U8 => decode!(u8),
            SampleType::I16 => decode!(i16),
            SampleType::U16 => decode!(u16),
            SampleType::I32 => decode!(i32),
        }
        sink(&block)?;
        count += block.len() as u64;
    }
}

/// `times` gets the first and the last value of a time column.
fn text(file: impl Read, scale: f64, times: &mut Option<[f64; 2]>, sink: Sink<'_>) -> Result<()> {
    let mut lines = BufReader::new(
        encoding_rs_io::DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(file),
    );
    let (mut bytes, mut block, mut columns, mut header_has_comma) =
        (Vec::new(), Vec::with_capacity(BLOCK), None, None);
    for line in 1.. {
        bytes.clear();
        if lines
            .by_ref()
            .take(1 << 16)
            .read_until(b'\n', &mut bytes)
            .map_err(|error| input!("{error}"))?
            == 0
        {
            break;
        }
        let row = String::from_utf8_lossy(&bytes);
        let row = row.trim_matches(|c: char| c.is_whitespace() || ",;".contains(c));
        if row.is_empty() || row.starts_with('#') {
            continue;
        }
        // Alone on a line, `0,45` is one number unless the header has two names.
        let spaced = row.contains([';', '\t']) || (row.contains(' ') && !row.contains(", "));
        let by_comma = !spaced
            && (row.contains(['.', '"']) && !row.ends_with('"')
                || header_has_comma == Some(true)
                || row.matches(',').count() > 1);
        let mut cells = row
            .split(|c: char| if by_comma { c == ',' } else { c == ';' || c.is_whitespace() })
            .filter(|cell| !cell.is_empty());
        let last = cells.next_back().unwrap_or_default().trim().trim_matches('"');
        let value = number(last).map_or_else(|| finite(&last.replacen(',', ".", 1)), Ok);
        let found = cells.clone().count() + 1;
        match (value, columns) {
            (Ok(_), None)
                if cells.clone().any(|cell| {
                    number(&cell.trim().trim_matches('"').replacen(',', ".", 1)).is_none()
                }) && line < 1000 =>
            {
                header_has_comma = Some(row.contains(','))
            }
            (Err(_), None) if line < 1000 => header_has_comma = Some(row.contains(',')),
            (Ok(value), _) if *columns.get_or_insert(found) == found && found <= 2 => {
                if let Some(time) = cells
                    .next()
                    .and_then(|cell| number(&cell.trim().trim_matches('"').replacen(',', ".", 1)))
                {
                    times.get_or_insert([time; 2])[1] = time;
                }
                block.push((value * scale) as f32)
            }
            (Ok(_), _) => {
                return Err(Error::on_line(
                    line,
                    "every row must hold one sample, or a time and a sample",
                ));
            }
            (Err(error), _) => return Err(Error::on_line(line, error)),
        }
        if block.len() == BLOCK {
            sink(&std::mem::take(&mut block))?;
        }
    }
    sink(&block)
}
