//! An experiment's Markdown page, its figures, and the snapshot of its numbers.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use huygens::Result;
use huygens::formats::Output;
use huygens::numeric::quantile;
use huygens::report::plot::{Chart, Map};
use indicatif::{ProgressBar, ProgressFinish};
use rayon::prelude::*;

/// The seed and place of the published reports.
pub const SEED: u64 = 0;
pub const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/reports");

enum Figure {
    Chart(Chart),
    Maps(Vec<Map>, usize),
}

pub struct Report {
    pub seed: u64,
    folder: PathBuf,
    page: String,
    figures: Vec<(String, Figure)>,
    numbers: Vec<(String, String)>,
    published: HashMap<String, String>,
    /// Each statement, whether it was expected to hold, and whether it did.
    findings: Vec<(String, bool, bool)>,
}

impl Report {
    pub fn new(name: &str, seed: u64, out: &Path) -> Self {
        let folder = out.join(name);
        let snapshot = std::fs::read_to_string(folder.join("numbers.snap")).unwrap_or_default();
        let mut published: HashMap<String, String> = snapshot
            .lines()
            .filter_map(|line| line.split_once(" = "))
            .map(|(key, value)| (key.into(), value.into()))
            .collect();
        if published.get("seed") != Some(&seed.to_string()) {
            published.clear();
        }
        Self {
            seed,
            folder,
            page: String::new(),
            figures: Vec::new(),
            numbers: vec![("seed".into(), seed.to_string())],
            published,
            findings: Vec::new(),
        }
    }

    /// Adds Markdown: a heading or a paragraph.
    pub fn text(&mut self, text: impl AsRef<str>) {
        let _ = writeln!(self.page, "{}\n", text.as_ref());
    }

    /// Lists what the set-up takes from the thesis, and what it assumes where the thesis is silent.
    pub fn set_up(&mut self, stated: &[&str], assumed: &[&str]) {
        for (heading, items) in [("The thesis's", stated), ("Assumed", assumed)] {
            let list: String = items.iter().map(|item| format!("\n- {item}")).collect();
            self.text(format!("**{heading}**\n{list}"));
        }
    }

    /// Records a number in the snapshot, to the decimal place of `tolerance`, and returns its text.
    ///
    /// A value within `tolerance` of the published one keeps the published text. Plain rounding
    /// would flip on another processor whenever a value lay near a boundary.
    pub fn number(&mut self, key: impl Into<String>, value: f64, tolerance: f64) -> String {
        let (key, decimals) = (key.into(), (-tolerance.log10() - 1e-9).ceil().max(0.0) as usize);
        let holds = |text: &&String| {
            text.parse::<f64>().is_ok_and(|published| (published - value).abs() <= tolerance)
        };
        let text = self
            .published
            .get(&key)
            .filter(holds)
            .cloned()
            .unwrap_or_else(|| rounded(value, decimals));
        assert!(self.numbers.iter().all(|(other, _)| *other != key), "{key} is recorded twice");
        self.numbers.push((key, text.clone()));
        text.replace('-', "−")
    }

    /// Records the median of values over seeds and their 10th and 90th percentiles.
    pub fn spread(&mut self, key: impl AsRef<str>, values: &[f64], tolerance: f64) -> String {
        let mut at = |suffix: &str, fraction| {
            self.number(
                format!("{}{suffix}", key.as_ref()),
                quantile(values.iter().copied(), fraction).unwrap_or(f64::NAN),
                tolerance,
            )
        };
        format!("{} ({} to {})", at("", 0.5), at(".low", 0.1), at(".high", 0.9))
    }

    pub fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let _ = writeln!(self.page, "| {} |\n|{}", header.join(" | "), "---|".repeat(header.len()));
        for row in rows {
            let _ = writeln!(self.page, "| {} |", row.join(" | "));
        }
        self.page.push('\n');
    }

    pub fn chart(&mut self, name: &str, caption: &str, chart: Chart) {
        self.figure(format!("{name}.svg"), caption, Figure::Chart(chart));
    }

    /// Adds maps as one figure, in rows of `columns`.
    pub fn maps(
        &mut self,
        name: &str,
        caption: &str,
        columns: usize,
        maps: impl IntoIterator<Item = Map>,
    ) {
        self.figure(
            format!("{name}.png"),
            caption,
            Figure::Maps(maps.into_iter().collect(), columns),
        );
    }

    fn figure(&mut self, file: String, caption: &str, figure: Figure) {
        self.text(format!(
            "![{}]({file})\n\n*{caption}*",
            caption.split(". ").next().unwrap_or(caption)
        ));
        self.figures.push((file, figure));
    }

    /// A statement that the measurements should bear out. The tests fail if they do not.
    pub fn finding(&mut self, statement: &str, holds: bool) {
        self.findings.push((statement.into(), true, holds));
    }

    /// A claim of the thesis, or an aim of ours, that is known not to hold. The tests fail if it does.
    pub fn dispute(&mut self, statement: &str, holds: bool) {
        self.findings.push((statement.into(), false, holds));
    }

    /// The findings that did not come out as published.
    pub fn surprises(&self) -> impl Iterator<Item = &str> {
        self.findings
            .iter()
            .filter(|(_, expected, holds)| expected != holds)
            .map(|(statement, ..)| statement.as_str())
    }

    /// Runs numbered trials on all threads, with a progress bar.
    pub fn trials<T: Send>(
        &self,
        count: usize,
        trial: impl Fn(u64) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let seeds: Vec<u64> =
            (0..count as u64).map(|number| (self.seed % (1 << 32)) * 1_000_000 + number).collect();
        self.each(&seeds, |&seed| trial(seed))
    }

    /// Works on each item on all threads, with a progress bar.
    pub fn each<I: Sync, T: Send>(
        &self,
        items: &[I],
        work: impl Fn(&I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let bar = ProgressBar::new(items.len() as u64).with_finish(ProgressFinish::AndClear);
        items.par_iter().with_max_len(1).map(|item| work(item).inspect(|_| bar.inc(1))).collect()
    }

    fn snapshot(&self) -> String {
        self.numbers.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
    }

    pub fn write(&self) -> Result<()> {
        let mut output = Output::default();
        let draw = |(file, figure): &(String, Figure)| {
            let bytes = match figure {
                Figure::Chart(chart) => chart.svg()?.into_bytes(),
                Figure::Maps(maps, columns) => Map::panels(maps, *columns)?,
            };
            Ok((self.folder.join(file), bytes))
        };
        self.figures
            .par_iter()
            .map(draw)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .try_for_each(|(path, bytes)| output.add(path, bytes))?;
        let finding = |(statement, _, holds): &(String, bool, bool)| {
            format!("| {statement} | {} |\n", if *holds { "yes" } else { "**no**" })
        };
        let name = self.folder.file_name().unwrap_or_default().display();
        let page = format!(
            "{}## Findings\n\n| Statement | Holds here |\n|---|---|\n{}\nMade by `cargo experiments {name} --seed {}`. The numbers are in [numbers.snap](numbers.snap).\n",
            self.page,
            self.findings.iter().map(finding).collect::<String>(),
            self.seed
        );
        output.add(self.folder.join("README.md"), page)?;
        output.add(
            self.folder.join("numbers.snap"),
            format!("---\nsource: experiments/report.rs\n---\n{}", self.snapshot()),
        )?;
        output.commit()
    }
}

/// Zero gets no sign.
pub fn rounded(value: f64, decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    format!("{:.decimals$}", (value * scale).round() / scale + 0.0)
}

/// Runs an experiment, asserts its findings, and compares its numbers with the published ones.
#[cfg(test)]
pub fn check(name: &str, run: crate::Experiment) {
    if crate::lacks_data(name) {
        return;
    }
    let mut report = Report::new(name, SEED, Path::new(FOLDER));
    run(&mut report).unwrap();
    assert!(!report.findings.is_empty());
    assert_eq!(report.surprises().collect::<Vec<_>>(), [""; 0]);
    insta::with_settings!({snapshot_path => &report.folder, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("numbers", report.snapshot());
    });
}
