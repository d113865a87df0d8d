//! All solvers, with one budget.

use huygens::benchmark::{Budget, Cost, Phase, Results, Run, Share, Solver, Standing, Suite};

use super::{UNLIMITED, seconds, share, suite};
use crate::common::*;

const SECONDS: f64 = 6.0;
/// A slice must repeat, and so counts products.
const PRODUCTS: u64 = 45_000;

const KINDS: [Phase; 3] = [Phase::Absent, Phase::Groups, Phase::Measured];

pub fn run(report: &mut Report) -> Result<()> {
    let budget =
        if report.is_full() { Budget::Seconds(SECONDS) } else { Budget::Products(PRODUCTS) };
    let results = suite(report).run(&huygens_baselines::all()?, budget)?;
    report.attach("runs.json", results.to_json());
    report.text(format!("## Every solver\n\nEach has {SECONDS} s on one thread for each problem, and a run with no answer by then counts as a failure. The limit is `auto` started at the truth, and its column is over the problems where that is under −20 dB. An answer is wrong above −17 dB. Every run is in [runs.json](runs.json)."));
    for phase in KINDS {
        report.text(format!("### {}\n\n{}", phase.heading(), results.table(phase).trim_end()));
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
        in_the_same_time(report, &results)?;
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

/// The runs, but with a problem that `auto` did not finish run again, for as long as that takes.
fn until_auto_ends(results: &Results) -> Result<Vec<Run>> {
    let is_late = |run: &&Run| run.solver == "auto" && run.progress.is_empty();
    let late = Suite::of(results.runs().iter().filter(is_late).map(|run| run.setup.clone()));
    let mut runs = results.runs().to_vec();
    runs.retain(|run| !late.setups().contains(&run.setup));
    let finished = late.run(&[Solver::auto()], UNLIMITED)?;
    let slowest = finished.runs().iter().map(seconds).fold(SECONDS, f64::max);
    let mut others = huygens_baselines::all()?;
    others.retain(|solver| solver.name() != "auto");
    runs.extend_from_slice(late.run(&others, Budget::Seconds(slowest))?.runs());
    runs.extend_from_slice(finished.runs());
    Ok(runs)
}

fn in_the_same_time(report: &mut Report, results: &Results) -> Result<()> {
    report.text("### In the time that `auto` took\n\n`auto` gives one answer, at its end. Here every other solver is stopped when `auto` had finished that problem, even past the budget, so that the speed of the machine does not count. The counts are of the determined problems that each solver takes, solved to within 3 dB of the limit.");
    let runs = until_auto_ends(results)?;
    let auto_on =
        |run: &Run| runs.iter().find(|own| own.solver == "auto" && own.setup == run.setup);
    let (mut rows, mut wins) = (Vec::new(), true);
    for phase in &KINDS[..2] {
        let mut counts = Vec::new();
        for Standing { solver, .. } in
            results.standings(*phase).into_iter().filter(|own| own.solver != "auto")
        {
            let own = runs.iter().filter(|run| run.solver == solver && run.setup.phase() == *phase);
            let pairs = Vec::from_iter(
                own.filter(|run| run.is_determined()).filter_map(|run| Some((run, auto_on(run)?))),
            );
            let stopped = pairs.iter().map(|(run, auto)| run.until(seconds(auto)).is_solved());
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
            [phase.heading().to_string(), format!("`{solver}`")].into_iter().chain(counts).collect()
        }));
    }
    report.table(&["Readings", "Solver", "Problems", "It solved", "`auto` solved"], rows);
    report.aim("No other solver solves more problems than `auto` in the same time", wins);
    Ok(())
}
