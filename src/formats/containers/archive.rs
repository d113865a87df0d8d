//! Unpacking within a limit, whatever size a file declares.

use std::io::{Cursor, Read};

use crate::error::input;
use crate::{Error, Result};

/// The most that one file may unpack to.
const MAX_UNPACKED: u64 = 1 << 30;

/// What is left of the limit for one file.
pub(super) struct Allowance(u64);

impl Allowance {
    pub fn new() -> Self {
        Self(MAX_UNPACKED)
    }

    pub fn check(&self, size: u64) -> Result<()> {
        if size > self.0 {
            return Err(Error::TooLarge(format!(
                "the file unpacks to more than the limit of {} GiB; save fewer frequencies or sheets in one file",
                MAX_UNPACKED >> 30
            )));
        }
        Ok(())
    }

    /// Unpacks a stream that is to hold `size` bytes.
    pub fn unpack(&mut self, packed: impl Read, size: u64) -> Result<Vec<u8>> {
        self.check(size)?;
        self.0 -= size;
        let mut bytes = Vec::new();
        packed.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == size {
            Ok(bytes)
        } else {
            Err(damaged("a part is not of its stated size"))
        }
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    input!(
        "the file is damaged or cut short ({}); save or copy it again",
        crate::formats::text::excerpt(&cause)
    )
}

/// The name and content of each entry of a zip file.
pub(super) fn unpack(bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut allowance, count) = (Allowance::new(), archive.len());
    allowance
        .check(archive.decompressed_size().map_or(0, |size| size.min(u64::MAX.into()) as u64))?;
    let entry = |index: usize| {
        let entry = archive.by_index(index).map_err(damaged)?;
        let (name, size) = (String::from_utf8_lossy(entry.name_raw()).into_owned(), entry.size());
        Ok((name, allowance.unpack(entry, size)?))
    };
    (0..count).map(entry).collect()
}
