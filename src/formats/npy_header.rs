//! The header of a `.npy` file: a Python dictionary of the array's type, order and shape.

use serde_json::Value;

use super::text::excerpt;
use crate::Result;
use crate::error::input;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Header {
    /// The type as NumPy describes it, for messages.
    pub description: String,
    /// The parts of a record, or one without a name. `None` if any is an object, an array or a record.
    pub fields: Option<Vec<(Option<String>, Type)>>,
    pub is_fortran_order: bool,
    pub shape: Vec<usize>,
    /// What follows a `#` after the dictionary, which NumPy passes over.
    pub comment: String,
}

/// A type such as `<f8`.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub is_big_endian: bool,
    pub kind: char,
    pub bytes: usize,
}

impl Type {
    fn parse(code: &str) -> Option<Self> {
        let mut letters = code.strip_prefix(['<', '>', '|'])?.chars();
        let kind = letters.next().filter(|kind| "biufcmMSaUV".contains(*kind))?;
        // A time has its unit in brackets, and a character of Unicode takes four bytes.
        let count: usize = letters.as_str().split('[').next()?.parse().ok()?;
        let bytes = count.checked_mul(if kind == 'U' { 4 } else { 1 })?;
        let is_big_endian = code.starts_with('>');
        (1..1 << 20).contains(&bytes).then_some(Self { is_big_endian, kind, bytes })
    }
}

impl Header {
    /// Reads the start of a file, and leaves `source` at the data.
    pub fn read(source: &mut &[u8]) -> Result<Self> {
        let unreadable =
            |cause: &str| input!("the header of this .npy file cannot be read: {cause}");
        let parts = match *source.strip_prefix(MAGIC).unwrap_or_default() {
            [1, 0, low, high, ref rest @ ..] | [2 | 3, 0, low, high, 0, 0, ref rest @ ..] => {
                rest.split_at_checked(u16::from_le_bytes([low, high]).into())
            }
            _ => None,
        };
        let (bytes, data) = parts
            .ok_or_else(|| unreadable("it is cut short, too long or of an unknown version"))?;
        *source = data;
        // Version 3 is in UTF-8, and the others are in Latin-1.
        let text = String::from_utf8(bytes.to_vec())
            .unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
        let (literal, comment) = text
            .split_once("}#")
            .map_or((&*text, ""), |(start, comment)| (&text[..=start.len()], comment));
        let header = serde_json::from_str(&as_json(literal)).ok().and_then(Self::of);
        header.map(|own| Self { comment: comment.into(), ..own }).ok_or_else(|| {
            unreadable(&format!("{} is no type, order and shape", excerpt(text.trim())))
        })
    }

    /// The start of a file, from the type and the shape in Python's spelling.
    pub fn write(kind: &str, shape: &str, comment: &str) -> Vec<u8> {
        let header =
            format!("{{'descr': {kind}, 'fortran_order': False, 'shape': {shape}, }}{comment}");
        let length = (header.len() + 11).next_multiple_of(64) - 10;
        let padded = format!("{header:<0$}\n", length - 1);
        [MAGIC, &[1, 0], &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
    }

    fn of(dictionary: Value) -> Option<Self> {
        let field = |field: &Value| match field.as_array()?.as_slice() {
            [name, code] => Some((Some(name.as_str()?.to_owned()), Type::parse(code.as_str()?)?)),
            _ => None,
        };
        let (description, fields) = match &dictionary["descr"] {
            Value::String(code) => (code.clone(), Type::parse(code).map(|own| vec![(None, own)])),
            list => (list.to_string(), list.as_array()?.iter().map(field).collect()),
        };
        let side = |side: &Value| side.as_u64()?.try_into().ok();
        Some(Self {
            description,
            comment: String::new(),
            fields: fields.filter(|fields| !fields.is_empty()),
            is_fortran_order: dictionary["fortran_order"].as_bool()?,
            shape: dictionary["shape"].as_array()?.iter().map(side).collect::<Option<_>>()?,
        })
    }
}

/// A Python literal in JSON's spelling.
fn as_json(literal: &str) -> String {
    let (mut json, mut letters, mut quote) = (String::new(), literal.chars(), None);
    while let Some(letter) = letters.next() {
        match (quote, letter) {
            (None, '\'' | '"') => {
                quote = Some(letter);
                json.push('"');
            }
            (Some(open), _) if letter == open => {
                quote = None;
                json.push('"');
            }
            (Some(_), '"') => json += "\\\"",
            (Some(_), '\\') => match letters.next() {
                Some('\'') => json.push('\''),
                Some('x') => json += "\\u00",
                Some('U') => {
                    let digits: String = letters.by_ref().take(8).collect();
                    json.extend(u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32));
                }
                escaped => json.extend(['\\'].into_iter().chain(escaped)),
            },
            (Some(_), _) => json.push(letter),
            (None, '(') => json.push('['),
            (None, ')' | ']' | '}') => {
                json.truncate(json.trim_end().trim_end_matches(',').len());
                json.push(if letter == '}' { '}' } else { ']' });
            }
            // Python 2 wrote long integers as 12L.
            (None, 'L') => {}
            (None, _) => json.push(letter.to_ascii_lowercase()),
        }
    }
    json
}
