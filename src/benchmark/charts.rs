//! Results as charts, and as a folder.

use std::path::Path;

use super::budget::Budget;
use super::results::{Progress, Results, Run};
use super::setup::Phase;
use super::standing::TARGETS_DB;
use crate::Result;
use crate::formats::Output;
use crate::numeric::range;
use crate::report::plot::{Chart, Panels};

/// A chart has this many curves at most, which is as many as have colours of their own.
const MOST_CURVES: usize = 8;

/// What a run spends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// Time on one thread.
    Seconds,
    /// Products with a vector.
    Products,
}

impl Cost {
    fn of(self, at: &Progress) -> f64 {
        match self {
            Self::Seconds => at.seconds.max(1e-3),
            Self::Products => at.products.max(1) as f64,
        }
    }
}

/// The share of the targets that the runs' answers meet once each has spent this much, in per cent.
fn reached(runs: &[&Run], cost: Cost, spent: f64) -> f64 {
    let answers =
        runs.iter().filter_map(|run| run.progress.iter().rfind(|at| cost.of(at) <= spent));
    let met = answers.map(|at| TARGETS_DB.iter().filter(|&&target| at.error_db <= target).count());
    100.0 * met.sum::<usize>() as f64 / (runs.len() * TARGETS_DB.len()) as f64
}

impl Phase {
    /// The title of its tables and charts.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Absent => "From magnitudes",
            Self::Groups => "With phase in groups",
            Self::Measured => "With phase",
        }
    }
}

impl Results {
    /// The share of the targets reached against cost, with a curve for each solver. They come eight to
    /// a chart, the best first, each chart with a name for its file.
    pub fn charts(&self, phase: Phase, cost: Cost) -> Vec<(String, Chart)> {
        let runs = self.runs.iter().filter(|run| run.setup.phase == phase);
        let (least, most) = range(runs.flat_map(|run| &run.progress).map(|at| cost.of(at)));
        let (unit, label, most) = match (cost, self.budget) {
            (Cost::Seconds, Budget::Seconds(most)) => ("seconds", "Time on one thread (s)", most),
            (Cost::Seconds, _) => ("seconds", "Time on one thread (s)", most),
            (Cost::Products, Budget::Products(most)) => ("products", "Products", most as f64),
            (Cost::Products, _) => ("products", "Products", most),
        };
        let (most, standings) = (most.max(1e-2), self.standings(phase));
        let least = least.min(most / 10.0);
        let costs =
            || (0..=60).map(|step| most * (least / most).powf(1.0 - f64::from(step) / 60.0));
        let chart = |(number, some): (usize, &[super::standing::Standing])| {
            let mut chart = Chart::new(phase.heading(), label, "Targets reached (%)");
            for own in some {
                let runs = self.runs_of(&own.solver, phase);
                chart = chart.line(&own.solver, costs().map(|at| (at, reached(&runs, cost, at))));
            }
            let suffix = if number == 0 { String::new() } else { format!("-{}", number + 1) };
            (format!("{phase}-{unit}{suffix}"), chart.logarithmic(true, false).y_range(0.0, 100.0))
        };
        standings.chunks(MOST_CURVES).enumerate().map(chart).collect()
    }

    /// Writes `README.md` with the tables, each chart as SVG and CSV, and `runs.json`.
    ///
    /// # Errors
    ///
    /// `Error::Io` if the folder cannot be written.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let (folder, mut output) = (folder.as_ref(), Output::default());
        let budget = match self.budget {
            Budget::Seconds(seconds) => format!("{seconds} s on one thread"),
            Budget::Products(products) => format!("{products} products"),
        };
        let mut page = format!(
            "# Benchmark\n\nVersion {} of the problems, by huygens {}. Each solver had {budget} for each problem. Shares are in per cent, with 95 % intervals.\n",
            super::VERSION,
            env!("CARGO_PKG_VERSION")
        );
        for &phase in Phase::ALL.iter().filter(|&&phase| !self.standings(phase).is_empty()) {
            page += &format!("\n## {}\n\n{}", phase.heading(), self.table(phase));
            let charts = [Cost::Seconds, Cost::Products].map(|cost| self.charts(phase, cost));
            for (name, chart) in charts.into_iter().flatten() {
                page += &format!("\n![Targets reached against cost]({name}.svg)\n");
                output.add(folder.join(format!("{name}.csv")), chart.csv())?;
                let figure = Panels::new(1, [chart.into()]);
                output.add(folder.join(format!("{name}.svg")), figure.svg()?)?;
            }
        }
        output.add(folder.join("README.md"), page)?;
        output.add(folder.join("runs.json"), self.to_json())?;
        output.commit()
    }
}
