//! Phase recovery on random problems: whether `auto` knows when a range has misled it, and phase in part.

mod groups;
mod problem;
mod verdicts;

use crate::common::*;

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Phase recovery on ranges that err\n\n[The benchmark](../benchmark/README.md) compares the solvers, with noise alone. This study is of `auto`.");
    verdicts::run(report)?;
    groups::run(report)
}
