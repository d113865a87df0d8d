//! Every solver on the benchmark's problems, and `auto` on many more.

mod ablation;
mod maps;
mod race;
mod reliability;
mod time;

use huygens::benchmark::{Budget, Run, Share, Suite, VERSION};

use crate::common::*;

/// For `auto` alone, which ends by itself.
const UNLIMITED: Budget = Budget::Seconds(3600.0);

/// The full suite, or for a slice two of its smallest problems.
fn suite(report: &Report) -> Suite {
    let full = Suite::full(report.seed);
    let is_small = |name: String| name.starts_with("slot-array") || name.starts_with("ssr");
    let small = full.setups().iter().filter(|setup| is_small(setup.to_string())).cloned();
    if report.is_full() { full.clone() } else { Suite::of(small) }
}

/// Records a share in per cent, and gives it with its interval.
fn share(report: &mut Report, key: impl Into<String>, share: Share) -> String {
    let one_run = (110.0 / share.total.max(1) as f64).max(2.0);
    report.number(key, share.percent(), Tolerance::higher(one_run).with_a_decimal());
    share.to_string()
}

fn seconds(run: &Run) -> f64 {
    run.progress.last().map_or(f64::NAN, |last| last.seconds)
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text(format!(
        "# Benchmark of the solvers\n\nVersion {VERSION} of the problems. [The manual](../../docs/benchmark.md) has the rules, the antennas and the solvers, and shows how to add yours. Unless the seed is 0, no solver was developed on these wire antennas. Errors are those of the far field within the valid angle. Shares are in per cent, each with Wilson's 95 % interval."
    ));
    race::run(report)?;
    let usual = reliability::run(report)?;
    let hard = maps::run(report)?;
    reliability::wrong_answers(report, [&usual, &hard]);
    ablation::run(report)?;
    if report.is_full() { time::run(report, &usual) } else { Ok(()) }
}
