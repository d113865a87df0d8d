//! Column names: `x_mm`, `X (mm)` and `x [mm]` are all the same words.

use super::cells::Delimiter;

/// The name of a column.
#[derive(Clone, Debug)]
pub(in crate::formats) struct Name {
    /// As written.
    pub text: String,
    /// In lower case, without punctuation.
    pub words: Vec<String>,
}

impl Name {
    pub fn parse(text: &str) -> Self {
        let plain = text
            .to_lowercase()
            .replace('θ', "theta")
            .replace(['φ', 'ϕ'], "phi")
            .replace('ρ', "rho");
        let words = plain
            .split(|c: char| c.is_whitespace() || "_-.()[]{}\"'".contains(c))
            .filter(|word| !word.is_empty());
        Self { text: text.trim().to_owned(), words: words.map(str::to_owned).collect() }
    }

    /// The words after the first of `keys` that the name starts with.
    pub fn strip_any(&self, keys: &[&str]) -> Option<&[String]> {
        keys.iter().find_map(|key| {
            let length = key.split('_').count();
            self.words.iter().take(length).eq(key.split('_')).then(|| &self.words[length..])
        })
    }
}

/// The names in a header line, which may be marked as a comment.
pub(super) fn split(line: &str, delimiter: Delimiter) -> Vec<Name> {
    let mut cells: Vec<String> = Vec::new();
    for cell in delimiter.split(line.trim_start_matches(' ').trim_start_matches(['#', '%'])) {
        match cells.last_mut() {
            Some(name) if delimiter == Delimiter::Spaces && cell.starts_with(['(', '[']) => {
                *name = format!("{name} {cell}")
            }
            _ => cells.push(cell.into_owned()),
        }
    }
    cells.iter().map(|cell| Name::parse(cell)).collect()
}
