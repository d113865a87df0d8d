//! `draws.npy`: complex errors by draw, by row of `sources.csv` and by its moments.

use std::path::Path;

use super::FORMAT_VERSION;
use super::npy::decode;
use super::npy_header::Header;
use crate::error::{ensure, input};
use crate::geometry::{CVec3, Vec3};
use crate::inverse::Draws;
use crate::numeric::dense::Matrix;
use crate::numeric::largest;
use crate::radiation::{Dipole, Kind, Sources};
use crate::{Complex, Error, Result};

/// The kinds that `sources.csv` has columns for.
fn kinds(sources: &Sources) -> Vec<Kind> {
    let has = |kind: &Kind| sources.dipoles().iter().any(|dipole| dipole.kind == *kind);
    [Kind::Electric, Kind::Magnetic].into_iter().filter(has).collect()
}

impl Draws {
    /// The name of their file in a result's folder.
    pub const FILE: &str = "draws.npy";

    /// The content of that file.
    ///
    /// # Errors
    ///
    /// `Error::Input` if an error overflows.
    pub fn to_npy(&self) -> Result<Vec<u8>> {
        let (sources, kinds) = (self.sources(), kinds(self.sources()));
        let shape = [self.count(), sources.moments().count(), 3 * kinds.len()];
        // Single precision has the digits for an error, but not the range for every unit.
        let size = largest(sources.dipoles().iter().map(|own| own.moment.norm_sqr().sqrt()));
        let is_single = (1e-20..1e20).contains(&size);
        let [draws, rows, columns] = shape;
        let mut bytes = Header::write(
            if is_single { "'<c8'" } else { "'<c16'" },
            &format!("({draws}, {rows}, {columns})"),
            &format!("# format_version = {FORMAT_VERSION}"),
        );
        bytes.reserve(8 * draws * rows * columns);
        for error in self.errors() {
            for (_, j, m) in error?.moments() {
                let of = |kind: &Kind| CVec3::to_array(if *kind == Kind::Electric { j } else { m });
                for part in kinds.iter().flat_map(of).flat_map(|own| [own.re, own.im]) {
                    match is_single {
                        true => bytes.extend_from_slice(&(part as f32).to_le_bytes()),
                        false => bytes.extend_from_slice(&part.to_le_bytes()),
                    }
                }
            }
        }
        Ok(bytes)
    }

    /// The draws in the content of a `draws.npy`, about the sources that it was written for.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the bytes are damaged, of a newer release, or of other sources.
    pub fn from_npy(mut bytes: &[u8], sources: Sources) -> Result<Self> {
        let (header, kinds) = (Header::read(&mut bytes)?, kinds(&sources));
        let version = header.comment.split_once("format_version =").map(|own| own.1.trim());
        ensure!(
            version.is_none_or(|own| own.parse().is_ok_and(|own: u32| own <= FORMAT_VERSION)),
            "the format_version of these draws is newer than this release reads; upgrade huygens"
        );
        let kind = match header.fields.as_deref() {
            Some(&[(None, kind)]) if kind.kind == 'c' && !header.is_fortran_order => kind,
            _ => return Err(input!("draws are one complex array, in the order of C")),
        };
        let unit = |(at, ..): (Vec3, _, _)| {
            let along = move |&kind| Vec3::AXES.map(|axis| Dipole::new(at, kind, axis.phasor(1.0)));
            kinds.iter().flat_map(along)
        };
        let basis = Vec::from_iter(sources.moments().flat_map(unit));
        let (columns, count) = (3 * kinds.len(), header.shape.first().copied().unwrap_or(0));
        let shape = [count, basis.len() / columns, columns];
        ensure!(
            count > 0 && header.shape == shape,
            "these draws have the shape {:?}, and the sources need [draws, {}, {columns}]; reconstruct again",
            header.shape,
            shape[1]
        );
        let damaged = || input!("the draws are damaged; copy the file or reconstruct again");
        (count.checked_mul(basis.len() * kind.bytes) == Some(bytes.len()))
            .then_some(())
            .ok_or_else(damaged)?;
        let parts = bytes.chunks(kind.bytes.div_ceil(2));
        let parts = parts.map(|own| decode(kind, own).filter(|own| own.abs() < 1e150));
        let parts: Vec<f64> = parts.collect::<Option<_>>().ok_or_else(damaged)?;
        let errors = Matrix::from_fn(basis.len(), count, |row, draw| {
            let at = 2 * (draw * basis.len() + row);
            Complex::new(parts[at], parts[at + 1])
        });
        Ok(Self::of(sources, basis, errors))
    }

    /// The draws of the result in a folder, or `None` if it was saved without them.
    ///
    /// # Errors
    ///
    /// As [`Sources::read`], and `Error::File` if the draws are damaged or of other sources.
    pub fn read(folder: impl AsRef<Path>) -> Result<Option<Self>> {
        let sources = Sources::read(folder.as_ref().join("sources.csv"))?;
        let path = folder.as_ref().join(Self::FILE);
        match std::fs::read(&path) {
            Ok(bytes) => Self::from_npy(&bytes, sources).map(Some).map_err(|own| own.in_file(path)),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(Error::io(&path, error)),
        }
    }
}
