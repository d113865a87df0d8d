//! The time without phase against that with it.

use huygens::benchmark::{Case, Geometry, Phase, Results, Run, Setup, Solver, Suite};

use super::{UNLIMITED, seconds, suite};
use crate::common::*;

/// These bring the unknowns to about 2,500.
const STRETCHED: [(&str, Geometry, f64); 4] = [
    ("aperture", Geometry::Planes, 2.0),
    ("curtain", Geometry::Spheres, 1.5),
    ("corkscrew", Geometry::Cylinders, 1.65),
    ("vee", Geometry::Planes, 1.35),
];

/// `usual` has the runs from magnitudes on the suite's own problems.
pub fn run(report: &mut Report, usual: &Results) -> Result<()> {
    let large = STRETCHED.map(|(antenna, geometry, by)| {
        Setup::new(antenna, geometry, Phase::Absent, report.seed).stretch(by).separation(3.0)
    });
    let solve = |setups: Vec<Setup>| {
        Suite::of(setups).limits(false).run(&[Solver::auto_with_bars()], UNLIMITED)
    };
    let without = solve(large.to_vec())?.joined(usual.clone())?;
    let setups = [suite(report).only(Phase::Absent).setups(), &large].concat();
    let with = solve(setups.iter().map(|own| own.clone().with_phase(Phase::Measured)).collect())?;

    let mut points = Vec::new();
    for (setup, with) in setups.iter().zip(with.runs()) {
        let unknowns = Case::new(setup)?.problem().operator().columns() as f64;
        let own = without.runs().iter().find(|run| run.setup == *setup);
        points.extend(own.map(|own| (unknowns, seconds(own) / seconds(with))));
    }
    let largest = |values: Vec<f64>| values.into_iter().fold(0.0, f64::max);
    let doubted = usual.runs().iter().filter(|run: &&Run| !run.is_trusted);
    let (ratios, slowest) = (entry(&points, |own| own.1), largest(entry(usual.runs(), seconds)));
    let [unknowns, middle, most, slowest, doubted] = [
        ("unknowns", largest(entry(&points, |own| own.0)), 1.0),
        ("ratio", median(&ratios), 0.5),
        ("ratio.most", largest(ratios.clone()), 0.5),
        ("slowest", slowest, 1.0),
        ("slowest_doubted", largest(doubted.map(seconds).collect()), 1.0),
    ]
    .map(|(key, value, size)| {
        report.number(format!("time.{key}"), value, Tolerance::unjudged(size))
    });
    report.text(format!("## Time\n\nA run with error bars from magnitudes, over that of the same scans with phase, on one thread of one machine. The problems are the suite's and four larger ones, with up to {unknowns} unknowns. The ratio is {middle} in the median, and {most} at most. Of the suite's runs from magnitudes the slowest took {slowest} s, and the slowest that was not `ok` {doubted} s."));
    let chart = Chart::new("Time from magnitudes over time with phase", "Unknowns", "Ratio")
        .dots("auto", points);
    report.chart("time", "The cost of having no phase, on each problem.", chart);
    report.aim(
        "A run from magnitudes takes at most 20 times as long as one with phase",
        largest(ratios) <= 20.0,
    );
    Ok(())
}
