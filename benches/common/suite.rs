//! The benchmark's quick suite under criterion.

use std::time::{Duration, Instant};

use criterion::Criterion;
use huygens::Result;
use huygens::benchmark::{Budget, Case, Phase, Suite};

/// The development seed, so that work on speed spends no other.
const SEED: u64 = 0;
const BUDGET: Budget = Budget::Seconds(6.0);

/// Times one attempt of every solver on every problem, however it ends, and prints its error.
pub fn run(phases: &[Phase]) -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let (solvers, quick) = (huygens_baselines::all()?, Suite::quick(SEED));
    let mut timed = Vec::new();
    for setup in quick.setups().iter().filter(|setup| phases.contains(&setup.phase())) {
        let (case, mut group) =
            (Case::new(setup)?, super::group(&mut criterion, &setup.to_string()));
        for solver in solvers.iter().filter(|solver| solver.suits(&case.problem())) {
            let (once, mut last) = (solver.clone().once(), None);
            let mut attempt = || {
                let start = Instant::now();
                last = case.run(&once, Budget::Products(u64::MAX)).ok().flatten();
                // A run's own clock leaves out the scoring, and has the factorisation that it shares.
                let answer = last.as_ref().and_then(|run| run.progress.last());
                answer.map_or(start.elapsed(), |own| Duration::from_secs_f64(own.seconds))
            };
            group.bench_function(solver.name(), |bench| {
                bench.iter_custom(|count| (0..count).map(|_| attempt()).sum());
            });
            if let Some(run) = last {
                let outcome = run.failure.clone().unwrap_or(format!("{:.1} dB", run.error_db()));
                println!("{} on {setup}: {outcome}\n", run.solver);
                timed.push((solver.clone(), setup.clone()));
            }
        }
        group.finish();
    }
    criterion.final_summary();

    // One attempt says little of a method that restarts, so those that were timed now get equal budgets.
    let is_timed = |name: &str| timed.iter().any(|own| own.0.name() == name);
    let solvers = Vec::from_iter(solvers.into_iter().filter(|solver| is_timed(solver.name())));
    let setups = quick.setups().iter().filter(|&setup| timed.iter().any(|own| own.1 == *setup));
    let results = Suite::of(setups.cloned()).run(&solvers, BUDGET)?;
    for &phase in phases.iter().filter(|&&phase| !results.standings(phase).is_empty()) {
        println!("{phase}, under {BUDGET:?}:\n\n{}", results.table(phase));
    }
    Ok(())
}
