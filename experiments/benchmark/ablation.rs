//! What each part of `auto` is worth.

use huygens::benchmark::{Ingredient, Phase, Share, Solver};

use super::{UNLIMITED, seconds, suite};
use crate::common::*;

pub fn run(report: &mut Report) -> Result<()> {
    let mut solvers = vec![Solver::auto()];
    solvers.extend(Ingredient::ALL.iter().map(|&part| Solver::auto_without(part)));
    let results = suite(report).only(Phase::Absent).run(&solvers, UNLIMITED)?;
    report.text("## Ablation\n\n`auto` from magnitudes with one part left out: RAAR before the descents, all but one start of a round, the rounds after the first, the starts that are computed from the data, the factoring by rings, or the estimator's fit after the search. Time and products are summed over the problems, and divided by those of the whole.");
    let runs = |name: &str| Vec::from_iter(results.runs().iter().filter(|run| run.solver == name));
    let costs = |name: &str| {
        let products = |run: &&huygens::benchmark::Run| {
            run.progress.last().map_or(0.0, |last| last.products as f64)
        };
        [entry(&runs(name), |run| seconds(run)), entry(&runs(name), products)]
            .map(|each| each.iter().sum::<f64>())
    };
    let mut rows = Vec::new();
    for name in solvers.iter().map(Solver::name) {
        let solved = Share::of(
            runs(name).iter().filter(|run| run.is_determined()).map(|run| run.is_solved()),
        );
        let (own, whole) = (costs(name), costs("auto"));
        report.number(format!("{name}.solved"), solved.percent(), Tolerance::unjudged(1.0));
        rows.push(vec![
            format!("`{name}`"),
            solved.to_string(),
            Share::of(runs(name).iter().map(|run| run.error_db() <= -20.0)).to_string(),
            format!("{:.2}", own[0] / whole[0]),
            format!("{:.2}", own[1] / whole[1]),
        ]);
    }
    report.table(&["Variant", "Within 3 dB of the limit", "To −20 dB", "Time", "Products"], rows);
    Ok(())
}
