//! Phase recovery on random problems: which methods succeed, and whether `auto` knows when it has.

mod groups;
mod methods;
mod problem;
mod verdicts;

use crate::common::*;

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Phase recovery on random problems");
    let determined = methods::run(report)?;
    verdicts::run(report, &determined)?;
    groups::run(report)
}
