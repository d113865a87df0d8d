//! Splitting a line into cells.

use std::borrow::Cow;

use crate::formats::name::Name;
use crate::formats::vocabulary::is_unit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    Character(char),
    Spaces,
}

impl Delimiter {
    /// Commas come late, as they may be decimal marks.
    pub const ALL: [Self; 5] = [
        Self::Character(';'),
        Self::Character('\t'),
        Self::Character('|'),
        Self::Character(','),
        Self::Spaces,
    ];

    /// The cells, without quotes or surrounding space.
    pub fn split(self, line: &str) -> Vec<Cow<'_, str>> {
        match self {
            Self::Spaces => {
                let mut cells: Vec<Cow<'_, str>> = Vec::new();
                for word in line.split_whitespace().map(|word| word.trim_matches('"')) {
                    // `12 mm` and `1 + 2i` are one cell each.
                    let is_sign = |word: &str| word == "+" || word == "-";
                    let follows = is_sign(word)
                        || word.starts_with(['°', 'µ'])
                        || word.starts_with(char::is_alphabetic) && is_unit(word);
                    match cells.last_mut() {
                        Some(last)
                            if follows && last.ends_with(|c: char| c.is_ascii_digit())
                                || last.len() > 1 && last.ends_with(['+', '-']) =>
                        {
                            last.to_mut().push_str(word);
                        }
                        _ => cells.push(word.into()),
                    }
                }
                cells
            }
            Self::Character(delimiter) if line.contains('"') => {
                let mut reader = csv::ReaderBuilder::new()
                    .delimiter(delimiter as u8)
                    .has_headers(false)
                    .buffer_capacity(line.len() + 1)
                    .from_reader(line.as_bytes());
                let record =
                    reader.records().next().and_then(|record| record.ok()).unwrap_or_default();
                record.iter().map(|cell| cell.trim().trim_matches('"').to_owned().into()).collect()
            }
            Self::Character(delimiter) => {
                line.split(delimiter).map(|cell| cell.trim().into()).collect()
            }
        }
    }

    /// The names in a header line, which may be marked as a comment.
    pub fn names(self, line: &str) -> Vec<Name> {
        let line = line.trim_start_matches(' ').trim_start_matches(['#', '%']);
        if self != Self::Spaces {
            return self.split(line).iter().map(|cell| Name::parse(cell)).collect();
        }
        // Spaces within brackets or quotes, or before a bracket, do not end a name.
        let (mut names, mut is_open) = (Vec::<String>::new(), false);
        for word in line.split_whitespace() {
            match names.last_mut() {
                Some(name) if is_open || word.starts_with(['(', '[']) => name.extend([" ", word]),
                _ => names.push(word.to_owned()),
            }
            let count = |marks: &[char]| names[names.len() - 1].matches(marks).count();
            let is_short = names[names.len() - 1].len() < 100;
            is_open =
                is_short && (count(&['(', '[']) > count(&[')', ']']) || count(&['"']) % 2 == 1);
        }
        names.iter().map(|name| Name::parse(name.trim_matches('"'))).collect()
    }
}
