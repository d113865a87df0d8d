//! The files that hold named arrays. Each kind has one reader here, and gives them no meaning.

#[cfg(feature = "containers")]
mod archive;
#[cfg(feature = "containers")]
mod matlab;
#[cfg(feature = "containers")]
mod touchstone;
#[cfg(feature = "containers")]
mod workbook;

use std::path::{Path, PathBuf};

use super::arrays::Arrays;
use super::npy;
use super::options::Options;
use crate::error::input;
use crate::{Complex, Frequency, Result};

/// The arrays of a binary file, in one set for each sheet; `None` for any other file.
pub(super) fn read(bytes: &[u8], options: &Options) -> Option<Result<Vec<Arrays>>> {
    let refused = |message: &str| Err(input!("{message}"));
    Some(match bytes {
        _ if bytes.starts_with(super::npy_header::MAGIC) => {
            npy::read(&[("data", bytes)]).map(|arrays| vec![arrays])
        }
        _ if bytes.starts_with(b"MATLAB 7.3") => refused(
            "this is a MATLAB v7.3 file, which is HDF5; in MATLAB, load it and save it again with save(name, '-v7')",
        ),
        [0x89, b'H', b'D', b'F', ..] => {
            refused("this is an HDF5 file; read it with h5py, and save its arrays with numpy.savez")
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => refused(
            "this is an .xls workbook, or one with a password; save it as a plain .xlsx or as CSV",
        ),
        [0x1F, 0x8B, ..] => refused("this file is compressed; unpack it first"),
        [b'P', b'K', 3, 4, ..] => packed(bytes, options),
        _ if bytes.starts_with(b"MATLAB 5") && bytes.contains(&0) => packed(bytes, options),
        _ => return None,
    })
}

#[cfg(feature = "containers")]
fn packed(bytes: &[u8], options: &Options) -> Result<Vec<Arrays>> {
    if bytes.starts_with(b"MATLAB") {
        return Ok(vec![matlab::read(bytes)?]);
    }
    let entries = archive::unpack(bytes)?;
    if entries.iter().any(|(name, _)| name == "xl/workbook.xml") {
        drop(entries);
        return workbook::read(bytes, options);
    }
    let arrays =
        entries.iter().filter_map(|(name, bytes)| Some((name.strip_suffix(".npy")?, &bytes[..])));
    let arrays: Vec<(&str, &[u8])> = arrays.collect();
    crate::error::ensure!(
        !arrays.is_empty(),
        "this archive is neither an .xlsx nor an .npz; unpack it, or save the table as .xlsx or CSV"
    );
    Ok(vec![npy::read(&arrays)?])
}

#[cfg(not(feature = "containers"))]
fn packed(_: &[u8], _: &Options) -> Result<Vec<Arrays>> {
    Err(input!("{WITHOUT}"))
}

#[cfg(not(feature = "containers"))]
const WITHOUT: &str = "reading this file needs the feature `containers` of huygens";

/// Whether a file's extension is Touchstone's, such as `.s2p`.
pub(super) fn is_touchstone(path: &Path) -> bool {
    let extension = path.extension().map(|text| text.to_string_lossy().to_lowercase());
    extension.is_some_and(|text| {
        let ports = text.strip_prefix('s').and_then(|rest| rest.strip_suffix('p'));
        ports.is_some_and(|ports| ports.parse::<u8>().is_ok())
    })
}

/// Touchstone files that are one point each.
#[cfg(feature = "containers")]
pub(super) fn read_points(paths: Vec<PathBuf>, options: &Options) -> Result<Arrays> {
    touchstone::read(paths, options)
}

#[cfg(not(feature = "containers"))]
pub(super) fn read_points(_: Vec<PathBuf>, _: &Options) -> Result<Arrays> {
    Err(input!("{WITHOUT}"))
}

/// The S matrix in a Touchstone file at one frequency, row by row.
#[cfg(feature = "containers")]
pub(super) fn read_ports(path: &Path, frequency: Frequency) -> Result<Vec<Complex>> {
    touchstone::ports(path, frequency)
}

#[cfg(not(feature = "containers"))]
pub(super) fn read_ports(_: &Path, _: Frequency) -> Result<Vec<Complex>> {
    Err(input!("{WITHOUT}"))
}
