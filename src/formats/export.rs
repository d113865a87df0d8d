//! Scans and models in a format, as far as it can hold them.

use super::model::Model;
use super::vendor::{self, field_box, msi::Coverage, sph};
use super::writer::{Format, Written};
use super::{npy, scan_csv, vtk};
use crate::Result;
use crate::error::{ensure, input};
use crate::geometry::{Surface, Vec3};
use crate::modes::{FieldBox, SphericalField};
use crate::radiation::{Kind, Region};
use crate::scan::{AngularGrid, Scan};

/// A format to write, with the settings that some formats have.
///
/// ```
/// use huygens::formats::{Export, Format, Model};
/// use huygens::{Dipole, Frequency, Sources, Vec3};
///
/// let whip = Sources::new(Frequency::from_hz(9e8), [Dipole::electric(Vec3::ZERO, Vec3::Z)])?;
/// let written = Export::new(Format::Msi).name("whip").gain(1.2).models(&[Model::Sources(whip)])?;
/// assert!(written.bytes.starts_with(b"NAME whip\nFREQUENCY 900\nGAIN 1.20 dBi"));
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Export {
    format: Format,
    name: String,
    around: Option<Surface>,
    gain_dbi: Option<f64>,
    up: Option<Vec3>,
}

impl Export {
    /// A format with its default settings.
    pub fn new(format: Format) -> Self {
        Self { format, name: "antenna".into(), around: None, gain_dbi: None, up: None }
    }

    /// The file's name without its extension, which an `.msi` and an `.and` hold.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The box on which a model's **E** and **H** are written; half a wavelength around its currents
    /// unless set.
    #[must_use]
    pub fn around(self, cuboid: Surface) -> Self {
        Self { around: Some(cuboid), ..self }
    }

    /// The gain that an `.msi` states, in dBi; the directivity unless set.
    #[must_use]
    pub fn gain(self, dbi: f64) -> Self {
        Self { gain_dbi: Some(dbi), ..self }
    }

    /// The direction that is up in an `.msi`. Unless set it is y for a beam near the z axis, or else z.
    #[must_use]
    pub fn up(self, up: Vec3) -> Self {
        Self { up: Some(up.unit()), ..self }
    }

    /// One scan, or a sweep.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there are none, two share a frequency, or the format cannot hold them.
    pub fn scans(&self, scans: &[Scan]) -> Result<Written> {
        let format = self.format;
        ensure!(!scans.is_empty(), "there is no scan to write");
        let frequencies: std::collections::HashSet<_> =
            scans.iter().map(|scan| scan.frequency().hz().to_bits()).collect();
        ensure!(
            frequencies.len() == scans.len(),
            "the {} sets of data are not all at different frequencies; pick one with --block",
            scans.len()
        );
        ensure!(
            matches!(format, Format::Csv | Format::Npy)
                || scans.iter().all(|scan| scan.has_phase() || !scan.has_any_phase()),
            "this format has no place for phase that holds only in groups; write .csv or .npy"
        );
        let mut notes = Vec::new();
        if !matches!(format, Format::Csv | Format::Npy)
            && scans.iter().any(|scan| !scan.weights().is_empty())
        {
            notes.push("This format has no place for the weights, which were left out.".to_owned());
        }
        if !matches!(format, Format::Csv | Format::Npy)
            && scans.iter().any(|scan| !scan.points().times().is_empty())
        {
            notes.push("This format has no place for the times, which were left out.".to_owned());
        }
        if matches!(format, Format::Ffs | Format::Sph) {
            let partial =
                |scan: &Scan| AngularGrid::whole_sphere(scan).is_ok_and(|grid| grid.is_padded());
            notes.extend(scans.iter().any(partial).then(|| "This format needs the whole sphere, so directions without data were taken as zero.".to_owned()));
        }
        let mut companions = Vec::new();
        let text = match format {
            Format::Efe | Format::Hfe => {
                let mut pair = [(Kind::Electric, "efe"), (Kind::Magnetic, "hfe")];
                pair.rotate_left(usize::from(format == Format::Hfe));
                let [(own, _), (other, extension)] = pair;
                if scans.iter().all(|scan| scan.vectors(other).is_some()) {
                    companions.push((extension, field_box::write_feko(scans, other)?.into()));
                }
                field_box::write_feko(scans, own)?
            }
            Format::Nfd => {
                companions.extend(
                    field_box::write_and(scans, &self.name)?.map(|text| ("and", text.into())),
                );
                field_box::write_nfd(scans)?
            }
            Format::Msi => return self.coverage(&Coverage::of_scan(only(scans)?)?, notes),
            Format::Csv => scan_csv::write_sweep(scans)?,
            Format::Npy => {
                return Ok(Written::new(npy::from_table(&scan_csv::write_sweep(scans)?), notes));
            }
            Format::Cut => vendor::write_cut(scans)?,
            Format::Ffs => vendor::write_ffs(scans)?,
            Format::Ffd => {
                let (text, note) = vendor::write_ffd(scans)?;
                notes.extend(note);
                text
            }
            Format::Ffe => vendor::write_ffe(scans)?,
            Format::Sph => {
                let (fields, misfits): (Vec<_>, Vec<_>) =
                    scans.iter().map(SphericalField::of_scan).collect::<Result<_>>()?;
                let worst = crate::numeric::decibels(crate::numeric::largest(misfits));
                notes.extend((worst > -40.0).then(|| format!("The waves give the scan only to {worst:.1} dB: it is noisy, cut off, or its steps are too coarse.")));
                sph::write(&fields)
            }
            Format::Vtk => {
                return Err(input!(
                    "a .vtk file holds currents; convert the sources.csv of a reconstruction"
                ));
            }
        };
        Ok(Written { companions, ..Written::new(text, notes) })
    }

    /// One model, or a sweep: its currents or waves where the format holds those, else its far field.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there are none, or the format cannot hold them. `Error::TooLarge` if their
    /// field is too large to tabulate.
    pub fn models(&self, models: &[Model]) -> Result<Written> {
        let format = self.format;
        match (format, models) {
            (Format::Vtk, [model]) => {
                let note = model.ground().map(|ground| {
                    format!("A .vtk holds the currents alone, and not their ground, {ground}.")
                });
                Ok(Written::new(vtk::write(&*model.sources()?), note))
            }
            (Format::Csv | Format::Npy, [model @ (Model::Sources(_) | Model::Array(..))]) => {
                let sources = model.sources()?;
                if format == Format::Npy {
                    sources.check_free_space("the arrays of a .npy")?;
                }
                let table = sources.to_csv();
                Ok(Written::new(
                    if format == Format::Csv { table.into() } else { npy::from_table(&table) },
                    [],
                ))
            }
            (Format::Efe | Format::Hfe | Format::Nfd, [_, ..]) => self.on_box(models),
            (Format::Msi, [_, ..]) => {
                self.coverage(&Coverage::of_sources(&*only(models)?.sources()?)?, Vec::new())
            }
            (Format::Sph, [first, ..]) => {
                let fields: Vec<_> = models.iter().map(Model::waves).collect::<Result<_>>()?;
                let is_whole = matches!(first.region()?, Region::Everywhere | Region::Outside(_));
                let note = (!is_whole).then(|| {
                    "The currents hold for one half-space. The waves give its field there, and a mirror image behind it that doubles their power.".to_owned()
                });
                Ok(Written::new(sph::write(&fields), note))
            }
            _ => self.scans(&models.iter().map(Model::far_field).collect::<Result<Vec<_>>>()?),
        }
    }

    fn on_box(&self, models: &[Model]) -> Result<Written> {
        let sweep: Vec<_> = models.iter().map(Model::sources).collect::<Result<_>>()?;
        let found =
            FieldBox::new(&Vec::from_iter(sweep.iter().map(AsRef::as_ref)), self.around.as_ref())?;
        let (mut written, error) =
            (self.scans(&found.scans)?, crate::numeric::decibels(found.error));
        let coarse = (error > -50.0).then(|| format!("The box gives the far field back only to {error:.0} dB, as a finer step would make the file too large."));
        let mirrored = matches!(sweep[0].region(), Region::Above(_) | Region::Below(_) | Region::Beyond { .. }).then(|| {
            "The currents hold for one half-space. The box gives its field there, and a mirror image behind it. For a platform, reconstruct on a closed --source from a scan that sees the back.".to_owned()
        });
        written.warnings.extend(Written::new([], coarse.into_iter().chain(mirrored)).warnings);
        Ok(written)
    }

    fn coverage(&self, pattern: &Coverage<'_>, notes: Vec<String>) -> Result<Written> {
        let (text, own) = pattern.write(&self.name, self.gain_dbi, self.up)?;
        Ok(Written::new(text, notes.into_iter().chain(own)))
    }
}

fn only<T>(sweep: &[T]) -> Result<&T> {
    ensure!(sweep.len() == 1, "this format holds one frequency; pick one with --frequency");
    Ok(&sweep[0])
}

impl Format {
    /// One scan, or a sweep, as [`Export::scans`] writes it by default.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the format cannot hold them.
    pub fn write_scans(self, scans: &[Scan]) -> Result<Written> {
        Export::new(self).scans(scans)
    }

    /// One model, or a sweep, as [`Export::models`] writes it by default.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the format cannot hold them.
    pub fn write_models(self, models: &[Model]) -> Result<Written> {
        Export::new(self).models(models)
    }
}
