//! The tables of a TOML file.

use std::collections::BTreeMap;

use toml::{Table, Value};

use super::text::{excerpt, finite};
use crate::error::{ensure, input};
use crate::{Error, Result};

/// A table whose keys are taken in any letter case, and must all be used.
pub(super) struct Section {
    name: String,
    values: BTreeMap<String, Value>,
}

impl Section {
    /// A whole file.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        // Word processors curl quotes and lengthen minus signs and spaces.
        let text = text
            .replace(['\u{201C}', '\u{201D}'], "\"")
            .replace('\u{2212}', "-")
            .replace('\u{A0}', " ");
        let table: Table = text.parse().map_err(|error: toml::de::Error| {
        let line = text.bytes().take(error.span().map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count() + 1;
        Error::on_line(line, format!("{}; this is TOML, in which a value with a unit stands in quotes and numbers have decimal points", error.message()))
    })?;
        Self::new(name, Value::Table(table))
    }

    pub fn new(name: &str, value: Value) -> Result<Self> {
        let Value::Table(table) = value else {
            return Err(input!("{name} must be a table, as in [{name}]"));
        };
        let mut values = BTreeMap::new();
        for (key, value) in table {
            ensure!(
                values.insert(key.trim().to_lowercase(), value).is_none(),
                "{name} has `{}` twice",
                excerpt(&key)
            );
        }
        Ok(Self { name: name.into(), values })
    }

    pub fn optional<T>(
        &mut self,
        key: &str,
        parse: impl FnOnce(Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.values
            .remove(key)
            .map(|value| parse(value).map_err(|error| input!("{key} in {}: {error}", self.name)))
            .transpose()
    }

    pub fn required<T>(&mut self, key: &str, parse: impl FnOnce(Value) -> Result<T>) -> Result<T> {
        let others = self.values.keys().map(|key| excerpt(key)).collect::<Vec<_>>().join(", ");
        self.optional(key, parse)?.ok_or_else(|| {
            input!(
                "{} needs `{key}`{}",
                self.name,
                if others.is_empty() { others } else { format!("; it has {others}") }
            )
        })
    }

    pub fn finish(self) -> Result<()> {
        self.values.keys().next().map_or(Ok(()), |key| {
            Err(input!("`{}` is not a setting of {}", excerpt(key), self.name))
        })
    }
}

/// A number or a string, as the text of a quantity.
pub(super) fn words(value: Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(format!("{number:e}")),
        other => Err(input!("a number or a quoted quantity is needed, not {}", other.type_str())),
    }
}

pub(super) fn plain(value: Value) -> Result<f64> {
    finite(words(value)?.trim())
}
