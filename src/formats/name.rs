//! The name of a column or an array: `x_mm`, `X (mm)` and `x [mm]` are all the same words.

use std::borrow::Cow;

use super::text::excerpt;

#[derive(Clone, Debug)]
pub(super) struct Name {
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
        let plain = if plain.matches('|').count() == 2 { plain + " abs" } else { plain };
        // A slash sets off a unit, as in `x/mm`, unless it is part of one.
        let plain = plain.replace("v/m", "v\0m").replace("a/m", "a\0m");
        let words = plain
            .split(|c: char| c.is_whitespace() || "_-.,/|()[]{}（）\"'".contains(c))
            .filter(|word| !word.is_empty());
        Self {
            text: text.trim().to_owned(),
            words: words.map(|word| word.replace('\0', "/")).collect(),
        }
    }

    /// The name as written, read as other words.
    pub fn meaning(&self, other: &str) -> Self {
        Self { text: self.text.clone(), words: Self::parse(other).words }
    }

    /// The name with one more word, unless it has that already.
    pub fn with(mut self, word: &str) -> Self {
        let new = Self::parse(word).words;
        if !new.iter().all(|word| self.words.contains(word)) {
            self.words.extend(new);
        }
        self
    }

    pub fn shown(&self) -> Cow<'_, str> {
        excerpt(&self.text)
    }

    /// The words after the first of `keys` that the name starts with.
    pub fn strip_any(&self, keys: &[&str]) -> Option<&[String]> {
        keys.iter().find_map(|key| {
            let length = key.split('_').count();
            self.words.iter().take(length).eq(key.split('_')).then(|| &self.words[length..])
        })
    }
}

/// Some names for a message, of which only the first few are spelt out.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    const SHOWN: usize = 12;
    let mut names: Vec<Cow<'_, str>> = names.into_iter().map(Name::shown).collect();
    names.dedup();
    match names.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..SHOWN].join(", ")),
    }
}
