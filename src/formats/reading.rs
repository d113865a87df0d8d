//! From files to scans and points, under a reader's settings.

use std::path::{Path, PathBuf};

use super::arrays::Arrays;
use super::meaning::{self, Piece};
use super::open::Opened;
use super::options::{Options, listed, pick};
use super::output::Output;
use super::reader::Reader;
use super::writer::Format;
use super::{array, containers, join, negative_theta, vendor};
use crate::Result;
use crate::error::{ensure, input};
use crate::radiation::Frequency;
use crate::scan::{Points, Scan};

impl Reader {
    pub(super) fn open<T>(&self, path: &Path, read: impl FnOnce(Opened) -> Result<T>) -> Result<T> {
        Opened::path(path, &self.options).and_then(read).map_err(|error| error.in_file(path))
    }

    /// The scans in a file of any format, or in a folder of Touchstone files: one for each frequency
    /// or request.
    ///
    /// # Errors
    ///
    /// `Error::Io` if the file cannot be read. `Error::File` if it is damaged, holds a model, or
    /// lacks what no setting supplies.
    pub fn scans(&self, path: impl AsRef<Path>) -> Result<Vec<Scan>> {
        Ok(self.files(&[path.as_ref()])?.into_iter().flat_map(|file| file.1).collect())
    }

    /// The scans of several files, grouped by frequency. A file of phase alone joins its magnitudes,
    /// and Touchstone files make one scan together.
    ///
    /// # Errors
    ///
    /// As [`scans`](Self::scans), and if a file lacks a frequency that another has.
    pub fn sweep(&self, paths: &[impl AsRef<Path>]) -> Result<Vec<Vec<Scan>>> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        join::by_frequency(self.files(&paths)?.into_iter().map(|file| file.1).collect())
    }

    /// The format and the scans of each file that has magnitudes.
    pub(super) fn files(&self, paths: &[&Path]) -> Result<Vec<(&'static str, Vec<Scan>)>> {
        let (points, paths): (Vec<&Path>, Vec<&Path>) =
            paths.iter().partition(|path| containers::is_touchstone(path) && path.is_file());
        let read = |opened: Result<Opened>, path: &Path| {
            let pieces = |opened: Opened| Ok((opened.format(), self.pieces(opened, Some(path))?));
            opened.and_then(pieces).map_err(|error| error.in_file(path))
        };
        let together = points.first().map(|first| {
            read(
                Opened::touchstone(points.iter().map(PathBuf::from).collect(), &self.options),
                first,
            )
        });
        let each = paths.iter().map(|path| read(Opened::path(path, &self.options), path));
        let files: Vec<(&str, Vec<Piece>)> = each.chain(together).collect::<Result<_>>()?;
        let has_magnitudes =
            |file: &&(&str, Vec<Piece>)| file.1.iter().any(|piece| !piece.is_phase_alone);
        let formats: Vec<&str> = files.iter().filter(has_magnitudes).map(|file| file.0).collect();
        Ok(formats
            .into_iter()
            .zip(self.finished(files.into_iter().map(|file| file.1).collect())?)
            .collect())
    }

    /// The scans in the bytes of a file.
    ///
    /// # Errors
    ///
    /// `Error::Input` or `Error::File` if the bytes are damaged, hold a model, or lack what no
    /// setting supplies.
    pub fn parse_scans(&self, bytes: &[u8]) -> Result<Vec<Scan>> {
        let pieces = self.pieces(Opened::bytes(bytes.to_vec(), "", &self.options)?, None)?;
        Ok(self.finished(vec![pieces])?.concat())
    }

    /// The one scan in a file.
    ///
    /// # Errors
    ///
    /// As [`scans`](Self::scans). `Error::File` if the settings leave several scans.
    pub fn scan(&self, path: impl AsRef<Path>) -> Result<Scan> {
        only(self.scans(&path)?, Scan::frequency).map_err(|error| error.in_file(path))
    }

    /// The points and components of a scan, or of a table of coordinates, for use at `frequency`.
    ///
    /// # Errors
    ///
    /// `Error::Io` if the file cannot be read. `Error::File` if it is damaged, or holds a model or
    /// several sets of points.
    pub fn points(&self, path: impl AsRef<Path>, frequency: Frequency) -> Result<Points> {
        self.open(path.as_ref(), |opened| self.points_in(opened, frequency))
    }

    pub(super) fn points_in(&self, opened: Opened, frequency: Frequency) -> Result<Points> {
        match opened {
            Opened::Vendor(layout, text) => {
                vendor::points(layout.read(&text, &self.options)?, &self.options, frequency)
            }
            Opened::Arrays(mut sets) if !opened.is_model() => {
                ensure!(
                    sets.len() == 1,
                    "the workbook has {} sheets of data; pick one with --block",
                    sets.len()
                );
                meaning::points(sets.remove(0), &self.options, frequency)
            }
            _ => Err(input!(
                "this is a model, and has no points to sample; give a scan or a table of coordinates"
            )),
        }
    }

    /// The one frequency that a scan, a table of points or an array description states, if it does.
    pub fn frequency_of(&self, path: impl AsRef<Path>) -> Option<Frequency> {
        self.frequency_in(Opened::path(path.as_ref(), &self.options).ok()?)
    }

    pub(super) fn frequency_in(&self, opened: Opened) -> Option<Frequency> {
        let stated = match opened {
            Opened::Description(text) => array::stated_frequency(&text),
            Opened::Arrays(mut sets) => Ok(meaning::frequency(sets.remove(0), &self.options)),
            vendor => Ok(Some(self.pieces(vendor, None).ok()?)
                .filter(|all| all.len() == 1)
                .map(|all| all[0].scan.frequency())),
        };
        stated.ok()?
    }

    /// What a file holds, under its name. A gate needs every frequency.
    pub(super) fn pieces(&self, opened: Opened, path: Option<&Path>) -> Result<Vec<Piece>> {
        ensure!(
            !opened.is_model() || matches!(opened, Opened::Vendor(..)),
            "this is a model, not a scan; `huygens predict` gives its field"
        );
        let name = path.map_or("scan".into(), |path| path.display().to_string());
        let mut pieces = Vec::new();
        match opened {
            Opened::Vendor(layout, text) => {
                let read =
                    |options: &Options| vendor::choose(layout.read(&text, options)?, options);
                let whole = self
                    .gate
                    .and_then(|_| read(&Options { frequency: None, ..self.options.clone() }).ok());
                let is_conjugated = self.options.conjugate.used().is_some();
                for scan in whole.map_or_else(|| read(&self.options), Ok)? {
                    let scan = if is_conjugated { scan.conjugated() } else { scan }.named(&name);
                    let scan = if layout.is_measured() {
                        negative_theta::settled(scan, &self.options)
                    } else {
                        scan.simulated()
                    };
                    pieces.push(Piece { scan, is_phase_alone: false, is_named: true });
                }
            }
            Opened::Arrays(sets) => {
                let count = sets.len();
                for (index, set) in sets.into_iter().enumerate() {
                    pieces.extend(self.pieces_of(set, [index, count], &name)?);
                }
            }
            Opened::Description(_) => {}
        }
        Ok(pieces)
    }

    fn pieces_of(
        &self,
        mut set: Arrays,
        [index, count]: [usize; 2],
        name: &str,
    ) -> Result<Vec<Piece>> {
        let is_listed =
            count > 1 && self.options.frequencies.peek().is_some_and(|all| all.len() == count);
        if let Some(all) = (is_listed && set.stated.frequency()?.is_none())
            .then(|| self.options.frequencies.used())
            .flatten()
        {
            set.stated.add("frequency", &all[index].hz().to_string(), 0);
        }
        let sheet = set.sheet.clone().filter(|_| count > 1);
        let name = sheet.as_ref().map_or(name.into(), |sheet| format!("{name}, sheet {sheet}"));
        // A sheet at another frequency is no error, if some sheet is at the one that is wanted.
        let frequency = self
            .options
            .frequency
            .filter(|_| !set.stated.frequency().is_ok_and(|stated| stated.is_some()));
        let pieces = meaning::scans(set, &Options { frequency, ..self.options.clone() });
        let pieces =
            pieces.map_err(|error| if sheet.is_some() { error.in_file(&name) } else { error })?;
        Ok(pieces
            .into_iter()
            .map(|piece| Piece {
                scan: negative_theta::settled(piece.scan.named(&name), &self.options),
                ..piece
            })
            .collect())
    }

    /// The scans of each file with their phase, gated, and at the frequency that is wanted.
    pub(super) fn finished(&self, files: Vec<Vec<Piece>>) -> Result<Vec<Vec<Scan>>> {
        let finish = |mut scans: Vec<Scan>| {
            if let Some(gate) = self.gate {
                scans = gate.apply(scans)?;
            }
            if let Some(wanted) = self.options.frequency {
                let frequency = scans[pick(scans.iter().map(Scan::frequency), wanted)?].frequency();
                scans.retain(|scan| scan.frequency() == frequency);
            }
            Ok(scans)
        };
        let named = |scans: Vec<Scan>| {
            let name = scans[0].name().to_owned();
            finish(scans).map_err(
                |error: crate::Error| if name == "scan" { error } else { error.in_file(name) },
            )
        };
        join::with_phases(files)?.into_iter().map(named).collect()
    }
}

/// The one item of a file, or the error that says how to pick one.
pub(super) fn only<T>(mut items: Vec<T>, frequency: impl Fn(&T) -> Frequency + Copy) -> Result<T> {
    ensure!(
        items.iter().all(|item| frequency(item) == frequency(&items[0])),
        "this is a sweep over {}; pick one with --frequency",
        listed(items.iter().map(frequency))
    );
    ensure!(
        items.len() == 1,
        "the file holds {} sets of data at one frequency; pick one with --block",
        items.len()
    );
    Ok(items.remove(0))
}

impl Scan {
    /// Reads a scan at one frequency; [`Reader`] has the options.
    ///
    /// # Errors
    ///
    /// As [`Reader::scan`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().scan(path)
    }

    /// Writes the scan in the [`Format`] that the extension names, or else as a table.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the format cannot hold the scan, or the path takes no file. `Error::Io` if
    /// writing fails.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let written =
            Format::of(&path).unwrap_or(Format::Csv).write_scans(std::slice::from_ref(self))?;
        Output::write_one(path.as_ref(), written.bytes)
    }
}
