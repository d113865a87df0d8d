//! The formats that can be written, and what each can hold.

use std::path::Path;

use super::model::Model;
use super::vendor::{self, sph};
use super::{npy, scan_csv, vtk};
use crate::Result;
use crate::error::{ensure, input};
use crate::modes::SphericalField;
use crate::radiation::Region;
use crate::scan::{AngularGrid, Scan};
use crate::warning::{Warning, WarningCode};

/// A layout to write.
///
/// ```
/// use huygens::formats::{Format, Reader};
/// use huygens::{Dipole, Frequency, Sources, Vec3};
///
/// let antenna = Sources::new(Frequency::from_hz(1e9), [Dipole::electric(Vec3::ZERO, Vec3::X)])?;
/// let pattern = antenna.far_field()?;
/// let written = Format::Npy.write_scans(&[pattern.clone()])?;
/// assert_eq!(Reader::new().parse_scans(&written.bytes)?[0].values(), pattern.values());
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Our table.
    Csv,
    /// GRASP's cuts.
    Cut,
    /// TICRA's spherical waves.
    Sph,
    /// CST's far-field source.
    Ffs,
    /// HFSS's far field.
    Ffd,
    /// Feko's far field.
    Ffe,
    /// Our table as a NumPy array with named fields.
    Npy,
    /// Currents for ParaView.
    Vtk,
}

/// The content of a file, and what its user should know.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The content.
    pub bytes: Vec<u8>,
    /// What the format could not hold as it was.
    pub warnings: Vec<Warning>,
}

impl Written {
    fn new(bytes: impl Into<Vec<u8>>, notes: impl IntoIterator<Item = String>) -> Self {
        Self {
            bytes: bytes.into(),
            warnings: notes
                .into_iter()
                .map(|note| Warning::note(WarningCode::Writing, note))
                .collect(),
        }
    }
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        Some(match path.as_ref().extension()?.to_str()?.to_lowercase().as_str() {
            "csv" => Self::Csv,
            "cut" => Self::Cut,
            "sph" => Self::Sph,
            "ffs" => Self::Ffs,
            "ffd" => Self::Ffd,
            "ffe" => Self::Ffe,
            "npy" => Self::Npy,
            "vtk" => Self::Vtk,
            _ => return None,
        })
    }

    /// One scan, or a sweep.
    pub fn write_scans(self, scans: &[Scan]) -> Result<Written> {
        ensure!(!scans.is_empty(), "there is no scan to write");
        let frequencies: std::collections::HashSet<_> =
            scans.iter().map(|scan| scan.frequency().hz().to_bits()).collect();
        ensure!(
            frequencies.len() == scans.len(),
            "the {} sets of data are not all at different frequencies; pick one with --block",
            scans.len()
        );
        ensure!(
            matches!(self, Self::Csv | Self::Npy)
                || scans.iter().all(|scan| scan.has_phase() || !scan.has_any_phase()),
            "this format has no place for phase that holds only in groups; write .csv or .npy"
        );
        let mut notes = Vec::new();
        if !matches!(self, Self::Csv | Self::Npy)
            && scans.iter().any(|scan| !scan.weights().is_empty())
        {
            notes.push("This format has no place for the weights, which were left out.".to_owned());
        }
        if !matches!(self, Self::Csv | Self::Npy)
            && scans.iter().any(|scan| !scan.points().times().is_empty())
        {
            notes.push("This format has no place for the times, which were left out.".to_owned());
        }
        if matches!(self, Self::Ffs | Self::Sph) {
            let partial =
                |scan: &Scan| AngularGrid::whole_sphere(scan).is_ok_and(|grid| grid.is_padded());
            notes.extend(scans.iter().any(partial).then(|| "This format needs the whole sphere, so directions without data were taken as zero.".to_owned()));
        }
        let text = match self {
            Self::Csv => scan_csv::write_sweep(scans)?,
            Self::Npy => {
                return Ok(Written::new(npy::from_table(&scan_csv::write_sweep(scans)?), notes));
            }
            Self::Cut => vendor::write_cut(scans)?,
            Self::Ffs => vendor::write_ffs(scans)?,
            Self::Ffd => {
                let (text, note) = vendor::write_ffd(scans)?;
                notes.extend(note);
                text
            }
            Self::Ffe => vendor::write_ffe(scans)?,
            Self::Sph => {
                let (fields, misfits): (Vec<_>, Vec<_>) =
                    scans.iter().map(SphericalField::of_scan).collect::<Result<_>>()?;
                let worst = crate::numeric::decibels(crate::numeric::largest(misfits));
                notes.extend((worst > -40.0).then(|| format!("The waves give the scan only to {worst:.1} dB: it is noisy, cut off, or its steps are too coarse.")));
                sph::write(&fields)
            }
            Self::Vtk => {
                return Err(input!(
                    "a .vtk file holds currents; convert the sources.csv of a reconstruction"
                ));
            }
        };
        Ok(Written::new(text, notes))
    }

    /// One model, or a sweep: its currents or waves where the format holds those, else its far field.
    pub fn write_models(self, models: &[Model]) -> Result<Written> {
        match (self, models) {
            (Self::Vtk, [model]) => Ok(Written::new(vtk::write(&*model.sources()?), [])),
            (Self::Csv | Self::Npy, [model @ (Model::Sources(_) | Model::Array(..))]) => {
                let table = model.sources()?.to_csv();
                Ok(Written::new(
                    if self == Self::Csv { table.into() } else { npy::from_table(&table) },
                    [],
                ))
            }
            (Self::Sph, [first, ..]) => {
                let fields: Vec<_> = models.iter().map(Model::waves).collect::<Result<_>>()?;
                let is_whole = matches!(first.region()?, Region::Everywhere | Region::Outside(_));
                let note = (!is_whole).then(|| {
                    "The currents hold for one half-space. The waves give its field there, and a mirror image behind it that doubles their power.".to_owned()
                });
                Ok(Written::new(sph::write(&fields), note))
            }
            _ => {
                self.write_scans(&models.iter().map(Model::far_field).collect::<Result<Vec<_>>>()?)
            }
        }
    }
}
