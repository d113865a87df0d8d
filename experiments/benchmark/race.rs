//! All solvers, with one budget.

use huygens::benchmark::{Budget, Cost, Phase, Results, Run, Share, Standing};

use super::{seconds, share, suite};
use crate::common::*;

const SECONDS: f64 = 6.0;
/// A slice must repeat, and so counts products.
const PRODUCTS: u64 = 45_000;

const KINDS: [(Phase, &str); 3] = [
    (Phase::Absent, "From magnitudes"),
    (Phase::Groups, "With phase in groups"),
    (Phase::Measured, "With phase"),
];

pub fn run(report: &mut Report) -> Result<()> {
    let budget =
        if report.is_full() { Budget::Seconds(SECONDS) } else { Budget::Products(PRODUCTS) };
    let results = suite(report).run(&huygens_baselines::all()?, budget)?;
    report.attach("runs.json", results.to_json());
    report.text(format!("## Every solver\n\nEach has {SECONDS} s on one thread for each problem, and a run with no answer by then counts as a failure. The limit is `auto` started at the truth, and its column is over the problems where that is under −20 dB. An answer is wrong above −17 dB. Every run is in [runs.json](runs.json)."));
    for (phase, heading) in KINDS {
        report.text(format!("### {heading}\n\n{}", results.table(phase).trim_end()));
        results.standings(phase).iter().for_each(|own| record(report, phase, own));
        for (cost, words) in [(Cost::Seconds, "time"), (Cost::Products, "operator products")] {
            for (number, (name, chart)) in results.charts(phase, cost).into_iter().enumerate() {
                let which = if number == 0 { "leading" } else { "other" };
                let caption = format!(
                    "The share of the three targets reached against {words}, for the {which} solvers."
                );
                report.chart(&name, &caption, chart);
            }
        }
    }
    if report.is_full() {
        in_the_same_time(report, &results);
    }
    Ok(())
}

/// A restart that ends just in time on one machine does not on another, so only `auto` is held to its figures.
fn record(report: &mut Report, phase: Phase, standing: &Standing) {
    let key = |name: &str| format!("{phase}.{}.{name}", standing.solver);
    let shares = [("reached", standing.reached[0]), ("solved", standing.solved)];
    for (name, own) in shares {
        if standing.solver == "auto" && !report.is_full() {
            share(report, key(name), own);
        } else {
            report.number(key(name), own.percent(), Tolerance::unjudged(1.0));
        }
    }
}

fn in_the_same_time(report: &mut Report, results: &Results) {
    report.text("### In the time that `auto` took\n\n`auto` gives one answer, at its end. Here every other solver is stopped when `auto` had finished that problem, or else at the budget. The counts are of the determined problems that each solver takes, solved to within 3 dB of the limit.");
    let auto_on = |run: &Run| {
        results.runs().iter().find(|own| own.solver == "auto" && own.setup == run.setup)
    };
    let (mut rows, mut wins) = (Vec::new(), true);
    for (phase, heading) in &KINDS[..2] {
        let mut counts = Vec::new();
        for Standing { solver, .. } in
            results.standings(*phase).into_iter().filter(|own| own.solver != "auto")
        {
            let own = results
                .runs()
                .iter()
                .filter(|run| run.solver == solver && run.setup.phase() == *phase);
            let pairs = Vec::from_iter(
                own.filter(|run| run.is_determined()).filter_map(|run| Some((run, auto_on(run)?))),
            );
            let stopped =
                pairs.iter().map(|(run, auto)| run.until(seconds(auto).min(SECONDS)).is_solved());
            counts.push((
                solver,
                Share::of(stopped),
                Share::of(pairs.iter().map(|pair| pair.1.is_solved())),
            ));
        }
        counts.sort_by(|a, b| b.1.percent().total_cmp(&a.1.percent()));
        wins &= counts.iter().all(|(_, theirs, ours)| theirs.count <= ours.count);
        report.number(
            format!("{phase}.same_time.best"),
            counts[0].1.percent(),
            Tolerance::unjudged(1.0),
        );
        report.number(
            format!("{phase}.same_time.auto"),
            counts[0].2.percent(),
            Tolerance::unjudged(1.0),
        );
        rows.extend(counts.into_iter().map(|(solver, theirs, ours)| {
            let counts = [theirs.total, theirs.count, ours.count].map(|own| own.to_string());
            [heading.to_string(), format!("`{solver}`")].into_iter().chain(counts).collect()
        }));
    }
    report.table(&["Readings", "Solver", "Problems", "It solved", "`auto` solved"], rows);
    report.aim("No other solver solves more problems than `auto` in the same time", wins);
}
