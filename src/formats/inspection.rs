//! What a file was taken to hold, and what to do next with it.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;

use super::arrays::{Array, described};
use super::model::{Content, Model};
use super::open::Opened;
use super::options::{Lack, listed};
use super::reader::Reader;
use crate::Result;
use crate::geometry::Coordinates;
use crate::sampling::Outline;
use crate::scan::Scan;
use crate::warning::{Trust, Warning};

/// What a [`Reader`] makes of some files, even of those that lack what a reconstruction needs.
///
/// ```
/// let found = huygens::formats::Reader::new().inspect(&["examples/data/nec-yagi/sphere-2m.csv"])?;
/// assert!(found.facts.iter().any(|(name, text)| *name == "Geometry" && text.contains("sphere")));
/// assert!(found.missing.is_empty() && found.options.unwrap()[0].starts_with("--source sphere"));
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// What was recognised, each under its name. Every file starts with its `File`.
    pub facts: Vec<(&'static str, String)>,
    /// What was assumed or left out.
    pub assumed: Vec<String>,
    /// What speaks against that reading.
    pub doubts: Vec<String>,
    /// What must still be given, and how.
    pub missing: Vec<String>,
    /// The further options of `reconstruct` to try, with examples for what is missing; `None` for a model, or
    /// if the file could not be read so far.
    pub options: Option<Vec<String>>,
}

impl Reader {
    /// Reads files as far as they go, and describes them.
    ///
    /// # Errors
    ///
    /// `Error::Io` if a file cannot be read. `Error::File` if one is damaged, so that no option
    /// would let it be read.
    pub fn inspect(&self, paths: &[impl AsRef<Path>]) -> Result<Inspection> {
        let (lacks, mut reader) = (Arc::new(Mutex::new(Vec::new())), self.clone());
        reader.options.lacks = Some(lacks.clone());
        let lacks = || lacks.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let (mut found, mut of_scans) = (Inspection::default(), Vec::new());
        for path in paths.iter().map(AsRef::as_ref) {
            let opened = Opened::path(path, &reader.options).ok().filter(Opened::is_model);
            match opened.map(|opened| Ok((opened.format(), reader.content(path)?))).transpose()? {
                Some((format, Content::Models(models))) => {
                    found.add_models(path, format, &models)?
                }
                _ => of_scans.push(path),
            }
        }
        let files = match reader.files(&of_scans) {
            // A refusal that names an option is for something missing, and not for a damaged file.
            Err(error) if error.names_an_option() => {
                of_scans.iter().for_each(|path| found.add_arrays(path, &reader));
                found.missing.push(error.to_string());
                return Ok(found);
            }
            files => files?,
        };
        let mut lacks: Vec<Lack> = lacks();
        let has_frequency = lacks.iter().all(|lack| lack.flag != "--frequency");
        let mut source = None;
        for (format, scans) in &files {
            let outline = Outline::of(&scans[scans.len() / 2]);
            found.add_scans(format, scans, &outline, &lacks);
            if outline.is_at_origin() {
                let cause = "the plane is at zero, where the antenna is taken to be".into();
                lacks.push(Lack { cause, flag: "--distance", example: "100mm" });
            }
            source = source.or(outline.largest_source().filter(|_| has_frequency));
        }
        lacks.dedup_by_key(|lack| lack.flag);
        found.missing =
            lacks.iter().map(|lack| format!("{}: pass {}", lack.cause, lack.flag)).collect();
        if let Some(source) = &source {
            found.assumed.push(format!("the antenna lies within {source}, the largest that the scan resolves; give its real size"));
        }
        let supplied = lacks.iter().map(|lack| format!("{} {}", lack.flag, lack.example));
        let options = supplied.chain(source.map(|source| format!("--source {source}")));
        found.options = (!files.is_empty()).then(|| options.collect());
        Ok(found)
    }
}

impl Inspection {
    fn add_arrays(&mut self, path: &Path, reader: &Reader) {
        const LISTED: usize = 40;
        self.facts.push(("File", path.display().to_string()));
        let Ok(opened) = Opened::path(path, &reader.options) else { return };
        self.facts.push(("Format", opened.format().to_owned()));
        let Opened::Arrays(sets) = opened else { return };
        let shown = |array: &Array| {
            format!("{} ({})", array.name.shown(), described(&array.shape, sets[0].is_row_major))
        };
        self.facts.push((
            "Arrays",
            sets[0].arrays.iter().take(LISTED).map(shown).collect::<Vec<_>>().join(", "),
        ));
    }

    fn add_models(&mut self, path: &Path, format: &str, models: &[Model]) -> Result<()> {
        self.facts.extend([
            ("File", path.display().to_string()),
            ("Format", format!("{format}: a model, whose field `huygens predict` gives")),
            ("Frequencies", listed(models.iter().map(Model::frequency))),
            ("Valid", models[0].region()?.to_string()),
        ]);
        self.facts.extend(models[0].ground().map(|ground| ("Ground", ground.to_string())));
        Ok(())
    }

    fn add_scans(&mut self, format: &str, scans: &[Scan], outline: &Outline, lacks: &[Lack]) {
        let (scan, lacks) =
            (&scans[scans.len() / 2], |flag: &str| lacks.iter().any(|lack| lack.flag == flag));
        let has_frequency = !lacks("--frequency");
        let components: Vec<String> = super::scan_csv::component_names(scan.points()).collect();
        let phase = match (scan.has_phase(), scan.has_any_phase()) {
            (true, _) => "with phase",
            (false, true) => "with phase in part",
            (false, false) => "magnitudes alone",
        };
        let components =
            if lacks("--component") { "one, not named".into() } else { components.join(", ") };
        let mut frequencies: Vec<_> = scans.iter().map(Scan::frequency).collect();
        frequencies.dedup();
        let sets =
            (scans.len() > frequencies.len()).then(|| format!(", in {} sets of data", scans.len()));
        let frequencies =
            if has_frequency { listed(frequencies.into_iter()) } else { "not stated".into() };
        let shortest =
            scans.iter().map(|scan| scan.frequency().wavelength()).fold(f64::INFINITY, f64::min);
        let unit =
            if scan.points().coordinates() == Coordinates::FarField { "V" } else { "V/m or A/m" };
        self.facts.extend([
            ("File", scan.name().to_owned()),
            ("Format", format.to_owned()),
            ("Geometry", outline.shape(!lacks("--distance"))),
            ("Step", outline.step(has_frequency.then_some(shortest))),
            ("Frequencies", frequencies + &sets.unwrap_or_default()),
            ("Components", format!("{components}; {phase}")),
            ("Level", outline.level(unit)),
            ("Beam", outline.beam(has_frequency)),
        ]);
        for Warning { message, trust, .. } in scans.iter().flat_map(Scan::warnings) {
            let list = if trust == Trust::Ok { &mut self.assumed } else { &mut self.doubts };
            if !list.contains(&message) && list.len() < 20 {
                list.push(message);
            }
        }
    }
}
