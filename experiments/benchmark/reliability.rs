//! `auto` as the command runs it: how often it finds the field, and whether it knows.

use huygens::benchmark::{Geometry, Phase, Results, Run, Share, Solver};

use super::{UNLIMITED, share, suite};
use crate::common::*;

const DRAWS: Count = Count { full: 4, slice: 1 };

pub fn run(report: &mut Report) -> Result<Results> {
    let problems = suite(report).only(Phase::Absent).draws(report.count(DRAWS) as u32);
    let results = problems.run(&[Solver::auto_with_bars()], UNLIMITED)?;
    report.text(format!(
        "## `auto` from magnitudes\n\n{} draws of each problem, with every default but `--range ideal`, and no limit on time. The data determine a problem if its limit is under −20 dB.",
        report.count(DRAWS)
    ));
    let mut row = |key: &str, label: String, keep: &dyn Fn(&Run) -> bool| {
        let all = Vec::from_iter(results.runs().iter().filter(|run| keep(run)));
        let determined = Vec::from_iter(all.iter().filter(|run| run.is_determined()));
        let solved = Share::of(determined.iter().map(|run| run.is_solved()));
        let trusted = Share::of(determined.iter().map(|run| run.is_trusted));
        let error = median(&entry(&all, |run| run.error_db()));
        let cells = vec![
            label,
            format!("{} of {}", determined.len(), all.len()),
            share(report, format!("{key}.solved"), solved),
            share(report, format!("{key}.ok"), trusted),
            report.number(format!("{key}.error"), error, Tolerance::lower(3.0)),
        ];
        (cells, [solved, trusted])
    };
    let mut rows = Vec::new();
    let is_used = |own: &&Geometry| results.runs().iter().any(|run| run.setup.geometry() == **own);
    for &geometry in Geometry::ALL.iter().filter(is_used) {
        rows.push(
            row(&geometry.to_string(), format!("On {geometry}"), &|run| {
                run.setup.geometry() == geometry
            })
            .0,
        );
    }
    let mut antennas = Vec::from_iter(results.runs().iter().map(|run| run.setup.antenna()));
    antennas.sort_unstable();
    antennas.dedup();
    for name in antennas {
        rows.push(row(name, format!("`{name}`"), &|run| run.setup.antenna() == name).0);
    }
    let (all, [solved, trusted]) = row("all", "All".into(), &|_| true);
    rows.push(all);
    report.table(
        &["Problems", "Determined", "Within 3 dB of the limit", "`ok`", "Median error (dB)"],
        rows,
    );
    report.finding(
        "`auto` is within 3 dB of the limit on 95 % of the problems that their data determine",
        solved.percent() >= 95.0,
    );
    report.finding("It marks 85 % of those `ok`", trusted.percent() >= 85.0);
    Ok(results)
}

/// The verdicts on all the wrong answers of some runs.
pub fn wrong_answers(report: &mut Report, results: [&Results; 2]) {
    let runs = || results.iter().flat_map(|own| own.runs());
    let trusted = Share::of(runs().filter(|run| run.is_wrong()).map(|run| run.is_trusted));
    let worst = runs().filter(|run| run.is_trusted).map(Run::error_db).fold(f64::MIN, f64::max);
    let [wrong, count, high, worst] = [
        report.number("wrong", trusted.total as f64, Tolerance::unjudged(1.0)),
        report.number("wrong.ok", trusted.count as f64, Tolerance::lower(1.0)),
        report.number("wrong.ok.high", trusted.interval()[1], Tolerance::unjudged(0.5)),
        report.number("worst_ok", worst, Tolerance::lower(3.0)),
    ];
    report.text(format!(
        "## Wrong answers\n\nThe last two sections have {} runs, of which {wrong} err by more than −17 dB. Of those, {count} are `ok`, so the true share is under {high} % with 95 % confidence. The worst run that is `ok` errs by {worst} dB. [Another study](../phase_recovery/README.md) has ranges that err.",
        runs().count()
    ));
    report.finding("At most 0.5 % of its wrong answers are `ok`", trusted.percent() <= 0.5);
}
