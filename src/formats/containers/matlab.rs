//! MATLAB's `.mat`, versions 5 to 7.
//!
//! `matfile` reads the numbers. It unpacks without a limit and passes over structures in silence, so
//! the file is taken apart here, and each array of numbers is handed to it alone.

use flate2::read::ZlibDecoder;
use matfile::{MatFile, NumericData};

use super::archive::{Allowance, damaged};
use crate::Result;
use crate::formats::arrays::{Array, Arrays, check_numbers};
use crate::formats::text::excerpt;

const HEADER: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const STRUCTURE: u32 = 2;
const DOUBLE: u32 = 6;
const NUMERIC: std::ops::RangeInclusive<u32> = DOUBLE..=15;
const DEEPEST: usize = 4;

struct File<'a> {
    header: &'a [u8],
    arrays: Vec<Array>,
    numbers: usize,
    left_out: Vec<String>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Arrays> {
    let (header, mut rest) = bytes.split_at_checked(HEADER).ok_or_else(|| damaged("no header"))?;
    let mut file = File { header, arrays: Vec::new(), numbers: 0, left_out: Vec::new() };
    let mut allowance = Allowance::new();
    while !rest.is_empty() {
        match file.element(&mut rest)? {
            (COMPRESSED, packed) => {
                let (mut stream, mut tag) = (ZlibDecoder::new(packed), [0; 8]);
                std::io::Read::read_exact(&mut stream, &mut tag).map_err(damaged)?;
                let size = file.word(&tag[4..])?;
                file.variable(&allowance.unpack(stream, size.into())?, "", 0)?;
            }
            (MATRIX, content) => file.variable(content, "", 0)?,
            _ => return Err(damaged("a part is no variable")),
        }
    }
    let mut arrays = Arrays::new("MATLAB file", file.arrays)?;
    if !file.left_out.is_empty() {
        let names = file.left_out.join(", ");
        arrays.notes.push(format!(
            "the variables `{}` are no arrays of numbers, and were not used",
            excerpt(&names)
        ));
    }
    Ok(arrays)
}

impl File<'_> {
    fn is_little_endian(&self) -> bool {
        self.header.ends_with(b"IM")
    }

    fn word(&self, bytes: &[u8]) -> Result<u32> {
        let word = *bytes.first_chunk().ok_or_else(|| damaged("a part ends early"))?;
        Ok(if self.is_little_endian() {
            u32::from_le_bytes(word)
        } else {
            u32::from_be_bytes(word)
        })
    }

    fn bytes(&self, word: u32) -> [u8; 4] {
        if self.is_little_endian() { word.to_le_bytes() } else { word.to_be_bytes() }
    }

    /// The type and content of the next element.
    fn element<'b>(&self, rest: &mut &'b [u8]) -> Result<(u32, &'b [u8])> {
        let tag = self.word(rest)?;
        let (kind, start, size) = match tag >> 16 {
            0 => (tag, 8, self.word(&rest[4..])? as usize),
            small => (tag & 0xFFFF, 4, small as usize),
        };
        let content = rest.get(start..start + size).ok_or_else(|| damaged("a part ends early"))?;
        let end =
            if kind == COMPRESSED { start + size } else { (start + size).next_multiple_of(8) };
        *rest = rest.get(end..).unwrap_or_default();
        Ok((kind, content))
    }

    fn packed(&self, kind: u32, content: &[u8]) -> Vec<u8> {
        let mut bytes = [&self.bytes(kind), &self.bytes(content.len() as u32), content].concat();
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    }

    /// A field has no name of its own, and goes by `field`.
    fn variable(&mut self, mut rest: &[u8], field: &str, depth: usize) -> Result<()> {
        if rest.is_empty() {
            return Ok(());
        }
        let flags = self.word(self.element(&mut rest)?.1)?;
        let (sizes, own) = (self.element(&mut rest)?.1, self.element(&mut rest)?.1);
        let shape = sizes.chunks(4).map(|size| Ok(self.word(size)? as usize));
        let shape: Vec<usize> = shape.collect::<Result<_>>()?;
        let count = shape.iter().fold(1, |count: usize, &size| count.saturating_mul(size));
        let name = if depth > 0 { field.into() } else { String::from_utf8_lossy(own) };
        match flags & 0xFF {
            _ if count == 0 || name.is_empty() => {}
            class if NUMERIC.contains(&class) => {
                self.numbers = self.numbers.saturating_add(count);
                check_numbers(self.numbers)?;
                let (values, imaginary) = self.numbers_of(flags, sizes, rest)?;
                self.arrays.push(Array { imaginary, ..Array::new(&name, shape, values) });
            }
            STRUCTURE if count == 1 && depth < DEEPEST => {
                let length = self.word(self.element(&mut rest)?.1)?.max(1) as usize;
                for field in self.element(&mut rest)?.1.chunks(length) {
                    let field = field.split(|&byte| byte == 0).next().unwrap_or_default();
                    let content = self.element(&mut rest)?.1;
                    self.variable(content, &String::from_utf8_lossy(field), depth + 1)?;
                }
            }
            _ => self.left_out.push(name.into_owned()),
        }
        Ok(())
    }

    /// The real and imaginary parts, each read in the type that it is stored in.
    fn numbers_of(
        &self,
        flags: u32,
        sizes: &[u8],
        mut rest: &[u8],
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        const IS_COMPLEX: u32 = 0x800;
        let mut part = || {
            let (kind, content) = self.element(&mut rest)?;
            // The class for each stored type. `matfile` takes 32-bit integers only as doubles.
            let class = match kind {
                1..=4 => kind + 7,
                5 | 9 => DOUBLE,
                6 => 13,
                7 => 7,
                12 | 13 => kind + 2,
                _ => return Err(damaged("numbers of no known type")),
            };
            let flags = [self.bytes(class), [0; 4]].concat();
            let parts = [(6, &flags[..]), (5, sizes), (1, b"a"), (kind, content)];
            let matrix = parts.map(|(kind, content)| self.packed(kind, content)).concat();
            let alone = [self.header, &self.packed(MATRIX, &matrix)].concat();
            let file = MatFile::parse(&alone[..]).map_err(damaged)?;
            let array =
                file.arrays().first().ok_or_else(|| damaged("an array is not of its size"))?;
            macro_rules! as_doubles {
                ($($kind:ident)*) => {
                    match array.data() {
                        NumericData::Double { real, .. } => real.clone(),
                        $(NumericData::$kind { real, .. } => real.iter().map(|&v| v as f64).collect(),)*
                    }
                };
            }
            Ok(as_doubles!(Int8 UInt8 Int16 UInt16 Int32 UInt32 Int64 UInt64 Single))
        };
        Ok((part()?, if flags & IS_COMPLEX == 0 { Vec::new() } else { part()? }))
    }
}
