//! An experiment, its seeds, and where its snapshots are.

use std::path::{Path, PathBuf};

use huygens::Result;

use super::report::{Extent, Report};

/// The seed to develop on. The slices use it.
pub const DEVELOPMENT_SEED: u64 = 0;
/// The seed of `reports/`. Nothing is tuned on it: whoever changes a method or a constant because of
/// what this seed gave has spent it, and publishes from the next number.
pub const PUBLISHED_SEED: u64 = 1004;

pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Experiment {
    pub name: &'static str,
    /// A study takes minutes, so it also has a slice.
    pub is_study: bool,
    run: fn(&mut Report) -> Result<()>,
    /// The folders of other people's data that it reads.
    needs: &'static [&'static str],
}

impl Experiment {
    pub const fn short(name: &'static str, run: fn(&mut Report) -> Result<()>) -> Self {
        Self { name, is_study: false, run, needs: &[] }
    }

    pub const fn study(name: &'static str, run: fn(&mut Report) -> Result<()>) -> Self {
        Self { is_study: true, ..Self::short(name, run) }
    }

    pub const fn needing(self, needs: &'static [&'static str]) -> Self {
        Self { needs, ..self }
    }

    /// Why it cannot run here, if its data are absent.
    pub fn obstacle(&self) -> Option<String> {
        let absent = self.needs.iter().find(|folder| !external(folder).is_dir())?;
        Some(format!("needs HUYGENS_DATA to name the folder that holds {absent}/"))
    }

    pub fn run(&self, seed: u64, extent: Extent) -> Result<Report> {
        let mut report = Report::new(self.name, seed, extent);
        (self.run)(&mut report)?;
        Ok(report)
    }

    /// The seed and the file of its stored run.
    pub fn stored(&self, extent: Extent) -> (u64, PathBuf) {
        let (seed, file) = match extent {
            Extent::Full => (PUBLISHED_SEED, format!("reports/{}/numbers.snap", self.name)),
            Extent::Slice => (DEVELOPMENT_SEED, format!("experiments/slices/{}.snap", self.name)),
        };
        (seed, Path::new(PROJECT).join(file))
    }
}

/// A file or folder of other people's data, which are not part of the project.
pub fn external(name: &str) -> PathBuf {
    let root = std::env::var_os("HUYGENS_DATA").filter(|root| !root.is_empty());
    Path::new(&root.unwrap_or_else(|| "$HUYGENS_DATA".into())).join(name)
}
