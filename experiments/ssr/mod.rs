//! Dead columns of a secondary radar, by the thesis's three methods and by ours (§4.4).

mod figures;
mod range;
mod terrain;
mod variations;

use huygens::convergence::History;
use huygens::diagnosis::Diagnosis;

use self::range::{DROP, Observation, POINTS, Range, Run};
use crate::common::*;

/// The ripple in dB and the dead columns of each case.
const CASES: [(f64, &[usize]); 4] = [(0.5, &[8]), (0.25, &[8]), (0.05, &[8]), (0.5, &[8, 17])];
/// Table 4.6: the error in dB, and how well the fault showed.
const THESIS: [[&str; 4]; 3] = [
    ["−31.5, clearly", "−33.3, clearly", "−38.8, clearly", "−25.1, clearly"],
    ["−23.0, no", "−28.3, enough", "−37.2, clearly", "−27.4, clearly"],
    ["−15.0, enough", "−15.6, enough", "−15.5, enough", "−15.7, no"],
];
const METHODS: [&str; 4] = ["MPS-C", "MOCA-C", "MPS-M", "auto"];
/// The side lobes of the two tapers that are assumed, in dB down.
const TAPERS_DB: [f64; 2] = [25.0, 30.0];
const ITERATIONS: usize = 300;
const SEEDS: Count = Count { full: 20, slice: 1 };

/// One measurement, and what each of the methods found.
struct Trial {
    seen: Observation,
    runs: [Run; 4],
}

fn solve(range: &Range, seen: Observation, seed: u64) -> Result<Trial> {
    let found = Diagnosis::new(range.array.clone(), seen.scans.clone())
        .seed(seed)
        .range(Preset::Ideal)
        .solve()?;
    let runs = [
        range.solve(&seen, 0, ITERATIONS)?,
        range.solve(&seen, 1, ITERATIONS)?,
        range.solve(&seen, 2, ITERATIONS)?,
        Run {
            feeds: found.findings.iter().map(|finding| finding.feed).collect(),
            field: found.fits.iter().flat_map(|fit| fit.fitted.filled_values()).collect(),
            history: History::default(),
        },
    ];
    Ok(Trial { seen, runs })
}

pub fn run(report: &mut Report) -> Result<()> {
    let seeds = report.count(SEEDS);
    report.text("# Secondary radar (§4.4)\n\nThe array of [the dipole-array experiment](../dipole_array/README.md) has dead columns, and is read by a logarithmic detector (figures 4-38 to 4-40). The data are simulated, as the thesis's are. `auto` is `huygens diagnose`. [The diagnosis study](../diagnosis/README.md) adds mutual coupling and faults anywhere.");
    report.set_up(
        &[
            &format!("Uncoupled dipoles, read at {POINTS} points on each of two arcs, of 30 and 80 m and {DROP} m below."),
            "The dead columns, a uniform ripple of each size, and 0.02 dB/dB of detector slope.",
            "That there are errors in position and a drift of the feeds, but not their size.",
            "One magnetic dipole for each column in MPS-M.",
        ],
        &[
            "A Taylor taper across the array. The thesis does not give it, and the outcome hangs on it, so we try 25 and 30 dB.",
            "A drift of 0.3 dB and 3° in each feed. Each arc is off by 3 cm, and each point by 5 mm.",
            &format!("A start from the nominal feeds, and up to {ITERATIONS} steps."),
            "In MPS-M, each arc's level is taken from the design.",
            &format!("A column is named if it is under half of nominal. Each case has {seeds} seeds."),
        ],
    );
    let ranges = [Range::new(TAPERS_DB[0], DROP)?, Range::new(TAPERS_DB[1], DROP)?];
    let of_range = |range: &Range| {
        let of_case = |&(ripple, dead): &(f64, &[usize])| {
            report.trials(seeds, |seed| {
                solve(range, range.observe(&radar_noise(ripple), dead, seed)?, seed)
            })
        };
        CASES.iter().map(of_case).collect::<Result<Vec<Vec<Trial>>>>()
    };
    let all = [of_range(&ranges[0])?, of_range(&ranges[1])?];

    report.text(format!("## Table 4.6\n\nFor each taper: the median error of the fitted magnitudes in dB; the trials out of {seeds} in which exactly the dead columns are under half of nominal; and those in which they are at least the weakest. The thesis reports one draw for each, and judges it by eye. A low error does not mean right feeds."));
    let count = |taper: usize, case: usize, holds: &dyn Fn(&Trial) -> bool| {
        all[taper][case].iter().filter(|own| holds(own)).count()
    };
    let right = |taper, case, method: usize| {
        count(taper, case, &|own| own.seen.is_named_by(&own.runs[method]))
    };
    let mut rows = Vec::new();
    for (method, case) in
        (0..METHODS.len()).flat_map(|method| (0..CASES.len()).map(move |case| (method, case)))
    {
        let ((ripple, dead), thesis) =
            (CASES[case], THESIS.get(method).map_or("none", |row| row[case]));
        let mut row = vec![
            METHODS[method].into(),
            format!("{} at ±{ripple} dB", listed(dead)),
            thesis.into(),
        ];
        for (taper, trials) in all.iter().enumerate() {
            let key = format!("{}.{}.{case}", TAPERS_DB[taper], METHODS[method]);
            let error = median(&entry(&trials[case], |own| own.seen.error_db(&own.runs[method])));
            let weakest = count(taper, case, &|own| own.seen.is_shown_by(&own.runs[method]));
            row.push(report.number(&key, error, Tolerance::lower(1.0)));
            for (what, count) in [("right", right(taper, case, method)), ("weakest", weakest)] {
                row.push(report.number(
                    format!("{key}.{what}"),
                    count as f64,
                    Tolerance::higher(1.0),
                ));
            }
        }
        rows.push(row);
    }
    report.table(
        &[
            "Method",
            "Dead columns",
            "Thesis",
            "Error, 25 dB",
            "Right",
            "Weakest",
            "Error, 30 dB",
            "Right",
            "Weakest",
        ],
        rows,
    );
    let total =
        |taper, method| (0..CASES.len()).map(|case| right(taper, case, method)).sum::<usize>();
    report.finding(
        "With the 25 dB taper, MPS-C names the dead columns nine times in ten",
        10 * total(0, 0) >= 9 * CASES.len() * seeds,
    );
    report.finding(
        "With either taper, MPS-C names them more often than MOCA",
        (0..2).all(|taper| total(taper, 0) > total(taper, 1)),
    );
    variations::assumptions(report, &ranges[1])?;
    variations::remedies(report, &ranges[0])?;
    terrain::add(report, &ranges[1])?;
    report.text("## The first seed of each case");
    figures::add(
        report,
        &ranges,
        all.each_ref().map(|cases| cases.iter().map(|own| &own[0]).collect()),
    )?;

    report.finding(
        "`auto` names exactly the dead columns in every trial",
        total(0, 3) + total(1, 3) == 2 * CASES.len() * seeds,
    );
    let excess = |trials: &[Trial], other: usize| {
        median(&entry(trials, |own| {
            own.seen.error_db(&own.runs[2]) - own.seen.error_db(&own.runs[other])
        }))
    };
    report.finding(
        "The magnetic formulation fits worst",
        all.iter().flatten().all(|own| excess(own, 0).min(excess(own, 1)) > 0.0),
    );
    Ok(())
}
