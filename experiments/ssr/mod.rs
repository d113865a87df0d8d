//! Dead columns of a secondary radar, by the thesis's three methods and by ours (§4.4).

mod range;
mod variations;

use huygens::convergence::{History, StopRule};
use huygens::diagnosis::Diagnosis;
use huygens::inverse::phaseless::{Descent, moca};

use self::range::{DROP, NOMINAL, Observation, POINTS, Range, Run};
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
const ITERATIONS: usize = 300;
const SEEDS: Count = Count { full: 20, slice: 1 };

/// One measurement, and what each of the methods found.
struct Trial {
    seen: Observation,
    runs: [Run; 4],
}

fn solve(range: &Range, magnetic: &Dense, seen: Observation, seed: u64) -> Result<Trial> {
    let (conductive, rule) = (&range.conductive, StopRule::new().max_iterations(ITERATIONS));
    let start = seen.levelled(conductive, &NOMINAL);
    let descended = moca(conductive, &seen.data, Descent::LevenbergMarquardt, &start, &rule)?;
    let found = Diagnosis::new(range.array.clone(), seen.scans.clone())
        .seed(seed)
        .range(Preset::Ideal)
        .solve()?;
    let runs = [
        seen.project(conductive, &NOMINAL, ITERATIONS)?,
        Run::of(conductive, descended),
        seen.project(magnetic, &NOMINAL, ITERATIONS)?,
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
            "A Taylor taper of 30 dB across the array.",
            "A drift of 0.3 dB and 3° in each feed. Each arc is off by 3 cm, and each point by 5 mm.",
            &format!("A start from the nominal feeds, and up to {ITERATIONS} steps."),
            "In MPS-M, each arc's level is taken from the design.",
            &format!("A column is named if it is under half of nominal. Each case has {seeds} seeds."),
        ],
    );
    let range = Range::new(30.0, DROP)?;
    let magnetic = range.magnetic(&[Complex::ONE])?;
    let trial = |ripple: f64, dead: &[usize], seed: u64| {
        solve(&range, &magnetic, range.observe(&radar_noise(ripple), dead, seed)?, seed)
    };
    let all: Vec<Vec<Trial>> = CASES
        .iter()
        .map(|&(ripple, dead)| report.trials(seeds, |seed| trial(ripple, dead, seed)))
        .collect::<Result<_>>()?;

    report.text("## Table 4.6\n\nThe error of the fitted magnitudes in dB, as the median with the 10th and 90th percentiles, and how often exactly the dead columns are under half of nominal. The thesis reports one draw for each. A low error does not mean right feeds. The counts hang on our assumptions, as the next table shows.");
    let right = |case: usize, method: usize| {
        all[case].iter().filter(|trial| trial.seen.is_named_by(&trial.runs[method])).count()
    };
    let mut rows = Vec::new();
    for (method, case) in
        (0..METHODS.len()).flat_map(|method| (0..CASES.len()).map(move |case| (method, case)))
    {
        let (key, (ripple, dead)) = (format!("{}.{case}", METHODS[method]), CASES[case]);
        let error = report.spread(
            &key,
            &entry(&all[case], |trial| trial.seen.error_db(&trial.runs[method])),
            Tolerance::lower(1.0),
        );
        let count = report.number(
            format!("{key}.right"),
            right(case, method) as f64,
            Tolerance::higher(1.0),
        );
        rows.push(vec![
            METHODS[method].into(),
            format!("{} at ±{ripple} dB", listed(dead)),
            THESIS.get(method).map_or("none", |row| row[case]).into(),
            error,
            format!("{count} of {seeds}"),
        ]);
    }
    report.table(&["Method", "Dead columns", "Thesis", "Error (dB)", "Right"], rows);
    variations::assumptions(report, &range)?;
    variations::remedies(report)?;
    report.text("## The first seed of each case");
    (0..CASES.len()).for_each(|case| figures(report, case, &all[case][0]));

    let total = |method: usize| (0..CASES.len()).map(|case| right(case, method)).sum::<usize>();
    report.finding(
        "`auto` names exactly the dead columns in every trial",
        total(3) == CASES.len() * seeds,
    );
    report.finding(
        "The magnetic formulation fits worst",
        (0..4).all(|case| {
            [0, 1].iter().all(|&other| {
                median(&entry(&all[case], |t| {
                    t.seen.error_db(&t.runs[2]) - t.seen.error_db(&t.runs[other])
                })) > 0.0
            })
        }),
    );
    Ok(())
}

fn figures(report: &mut Report, case: usize, trial: &Trial) {
    let (numbers, (ripple, dead)) =
        (format!("Figures 4-{}, 4-{} and 4-{}", 41 + case, 45 + case, 49 + case), CASES[case]);
    let scaled = |feeds: &[Complex]| {
        let typical = median(&entry(feeds, |feed| feed.norm()));
        (1..).map(f64::from).zip(feeds.iter().map(|feed| feed.norm() / typical)).collect::<Vec<_>>()
    };
    let chart = Chart::new(
        format!("Dead: {}; ripple ±{ripple} dB", listed(dead)),
        "Column",
        "Feed over nominal",
    )
    .y_range(0.0, 1.8);
    let chart = METHODS
        .iter()
        .zip(&trial.runs)
        .fold(chart, |chart, (name, run)| chart.line(*name, scaled(&run.feeds)));
    report.chart(
        &format!("feeds-{}", case + 1),
        &format!("{numbers}: the feeds. The chart ends at 1.8."),
        chart.dots("True", scaled(&trial.seen.truth)),
    );
    let (angles, far) = (front(POINTS), &trial.seen.readings[POINTS..]);
    let chart = METHODS.iter().zip(&trial.runs).fold(
        Chart::new("Ey on the 80 m arc", "Azimuth (deg)", "Level (dB)").y_range(-60.0, 2.0),
        |chart, (name, run)| chart.line(*name, levels(&angles, &run.field[POINTS..], peak(far))),
    );
    report.chart(
        &format!("field-{}", case + 1),
        &format!("{numbers}: the field."),
        chart.dots("Measured", levels(&angles, far, peak(far))),
    );
    if case == 0 {
        let residuals = |run: &Run| {
            (1..)
                .map(f64::from)
                .zip(run.history.residuals().iter().map(|&residual| decibels(residual)))
                .collect::<Vec<_>>()
        };
        let chart = METHODS.iter().zip(&trial.runs[..3]).fold(
            Chart::new("Convergence", "Iteration", "Residual (dB)").logarithmic(true, false),
            |chart, (name, run)| chart.line(*name, residuals(run)),
        );
        report.chart(
            "convergence",
            &format!("{numbers}: the convergence. MOCA's residual is that of the intensities."),
            chart,
        );
    }
}
