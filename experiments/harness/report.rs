//! An experiment's Markdown page, its figures, and the snapshot of its numbers.

use std::fmt::Write;

use huygens::Result;
use huygens::numeric::quantile;
use huygens::report::plot::{Chart, Panel, Panels};
use indicatif::{ProgressBar, ProgressFinish};
use rayon::prelude::*;

use super::snapshot::{Finding, Snapshot, Tolerance};

/// How much of a study is run.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Full,
    /// A few trials: enough to run all its code and to show a change, too few to judge a rate.
    Slice,
}

/// The number of trials in each extent.
#[derive(Clone, Copy)]
pub struct Count {
    pub full: usize,
    pub slice: usize,
}

pub struct Report {
    pub seed: u64,
    pub(super) snapshot: Snapshot,
    name: &'static str,
    extent: Extent,
    page: String,
    figures: Vec<(String, Panels)>,
    attached: Vec<(String, String)>,
}

impl Report {
    pub(super) fn new(name: &'static str, seed: u64, extent: Extent) -> Self {
        let mut snapshot = Snapshot::default();
        snapshot.record("seed".into(), seed as f64, Tolerance::unjudged(1.0));
        Self {
            seed,
            snapshot,
            name,
            extent,
            page: String::new(),
            figures: Vec::new(),
            attached: Vec::new(),
        }
    }

    pub fn count(&self, count: Count) -> usize {
        match self.extent {
            Extent::Full => count.full,
            Extent::Slice => count.slice,
        }
    }

    /// Whether it is a study in full, which may time its work.
    pub fn is_full(&self) -> bool {
        self.extent == Extent::Full
    }

    /// Adds a file of data beside the page.
    pub fn attach(&mut self, file: &str, content: String) {
        self.attached.push((file.into(), content));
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

    /// Records a number in the snapshot, and returns its text.
    pub fn number(
        &mut self,
        key: impl Into<String>,
        value: f64,
        tolerance: impl Into<Tolerance>,
    ) -> String {
        self.snapshot.record(key.into(), value, tolerance.into()).replace('-', "−")
    }

    /// Records the median of values over seeds and their 10th and 90th percentiles.
    pub fn spread(&mut self, key: impl AsRef<str>, values: &[f64], tolerance: Tolerance) -> String {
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
        self.figure(name, caption, 1, [chart]);
    }

    /// Adds a figure with its panels in rows of `columns`, and the data of each. A name such as 4-12
    /// is the thesis's number for it.
    pub fn figure(
        &mut self,
        name: &str,
        caption: &str,
        columns: usize,
        panels: impl IntoIterator<Item = impl Into<Panel>>,
    ) {
        let figure = Panels::new(columns, panels.into_iter().map(Into::into));
        let mut links = Vec::new();
        for (letter, table) in figure.tables() {
            let shown = if letter.is_empty() { "CSV" } else { &letter };
            let file = if letter.is_empty() {
                format!("{name}.csv")
            } else {
                format!("{name}-{letter}.csv")
            };
            links.push(format!("[{shown}]({file})"));
            self.attach(&file, table);
        }
        let (title, lead) = match name.starts_with(|c: char| c.is_ascii_digit()) {
            true => (format!("Figure {name}"), format!("**Figure {name}.** ")),
            false => (caption.split(". ").next().unwrap_or(caption).into(), String::new()),
        };
        self.text(format!("![{title}]({name}.svg)\n\n{lead}{caption} Data: {}.", links.join(", ")));
        self.figures.push((format!("{name}.svg"), figure));
    }

    /// A statement that the measurements must bear out.
    pub fn finding(&mut self, statement: &str, holds: bool) {
        self.conclude(statement, holds, Some(true));
    }

    /// A claim of the thesis that is false, however good the solvers are.
    pub fn dispute(&mut self, statement: &str, holds: bool) {
        self.conclude(statement, holds, Some(false));
    }

    /// A statement that is missed, and that a better solver may meet. Once that is stored, it must go on holding.
    pub fn aim(&mut self, statement: &str, holds: bool) {
        self.conclude(statement, holds, None);
    }

    fn conclude(&mut self, statement: &str, holds: bool, required: Option<bool>) {
        let required = required.filter(|_| self.extent == Extent::Full);
        self.snapshot.findings.push(Finding { statement: statement.into(), holds, required });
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

    /// The page, the snapshot and the figures, each with the name of its file.
    pub(super) fn files(&self) -> Result<Vec<(&str, Vec<u8>)>> {
        let finding = |Finding { statement, holds, .. }: &Finding| {
            format!("| {statement} | {} |\n", if *holds { "yes" } else { "**no**" })
        };
        let page = format!(
            "{}## Findings\n\n| Statement | Holds here |\n|---|---|\n{}\nMade by huygens {} with `cargo experiments {} --seed {}`. The numbers are in [numbers.snap](numbers.snap).\n",
            self.page,
            self.snapshot.findings.iter().map(finding).collect::<String>(),
            env!("CARGO_PKG_VERSION"),
            self.name,
            self.seed
        );
        let figures =
            self.figures.par_iter().map(|(file, figure)| Ok((file.as_str(), figure.svg()?.into())));
        let mut files = figures.collect::<Result<Vec<_>>>()?;
        files.extend(self.attached.iter().map(|(file, text)| (file.as_str(), text.clone().into())));
        files.extend([("README.md", page.into()), ("numbers.snap", self.snapshot.text().into())]);
        Ok(files)
    }
}
