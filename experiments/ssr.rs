//! Dead columns of a secondary radar, by the thesis's three methods and by ours (§4.4).

use huygens::Probe;
use huygens::convergence::{History, StopRule};
use huygens::diagnosis::{Diagnosis, Formulation, Radiator, Unit};
use huygens::inverse::phaseless::{Descent, Magnitudes, SuccessiveProjections, moca};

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
const SEEDS: usize = 20;

struct Run {
    feeds: Vec<Complex>,
    field: Vec<Complex>,
    history: History,
}

struct Trial {
    truth: Vec<Complex>,
    readings: Vec<Complex>,
    runs: Vec<Run>,
}

impl Trial {
    /// Whether exactly the dead columns are under half of nominal.
    fn is_right(&self, method: usize) -> bool {
        let feeds = &self.runs[method].feeds;
        let typical = median(&entry(feeds, |feed| feed.norm()));
        feeds
            .iter()
            .zip(&self.truth)
            .all(|(feed, truth)| (feed.norm() < 0.5 * typical) == (*truth == Complex::ZERO))
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text(format!("# Secondary radar (§4.4)\n\nThe array of [the dipole-array experiment](../dipole_array/README.md), with uncoupled dipoles as in the thesis, is read by a logarithmic detector at 361 points on arcs of 30 and 80 m, 20 m below it (figures 4-38 to 4-40). The data are simulated, as the thesis's are. The errors are a uniform ripple, 0.02 dB/dB of detector slope, and a drift of 0.3 dB and 3° in each column's feed. The thesis gives no size for the drift or the error in position; each arc here is off by 3 cm and each point by 5 mm.\n\nThe thesis's methods start from the nominal feeds and take up to {ITERATIONS} steps. MPS-M has one magnetic dipole for each column, with each arc's level taken from the design. `auto` is `huygens diagnose`. Each case has {SEEDS} seeds. [The diagnosis study](../diagnosis/README.md) adds mutual coupling and faults anywhere."));
    let (array, arcs) = (radar(Radiator::hertzian())?, radar_arcs()?);
    let samples = arcs.each_ref().map(Points::samples).concat();
    let conductive = array.operator(Unit::Column, RADAR, &samples)?;
    let magnetic =
        array.clone().formulation(Formulation::Magnetic).operator(Unit::Column, RADAR, &samples)?;
    // One point for a column has no vertical pattern, so each arc takes its level from the design.
    let arc_levels = |operator: &Dense| -> Vec<f64> {
        operator.apply(&[Complex::ONE; 33]).chunks(samples.len() / 2).map(norm).collect()
    };
    let (design, own) = (arc_levels(&conductive), arc_levels(&magnetic));
    let columns: Vec<Vec<Complex>> = (0..33).map(|n| magnetic.column(n)).collect();
    let magnetic = Dense::from_fn(samples.len(), 33, |row, n| {
        let arc = 2 * row / samples.len();
        columns[n][row] * (design[arc] / own[arc])
    })?;
    let trial = |ripple: f64, dead: &[usize], seed: u64| {
        let noise = radar_noise(ripple);
        let mut truth = noise.feed_factors(33, seed);
        dead.iter().for_each(|column| truth[column - 1] = Complex::ZERO);
        let antenna = array.with_feeds(Unit::Column, &truth)?.sources(RADAR)?;
        let scans: Vec<Scan> = (0..)
            .zip(&arcs)
            .map(|(arc, points)| {
                Ok(noise
                    .measure(&antenna, points, &Probe::ideal(), 2 * seed + arc)?
                    .without_phase())
            })
            .collect::<Result<_>>()?;
        let readings: Vec<Complex> = scans.iter().flat_map(Scan::filled_values).collect();
        let data = Magnitudes::of(&readings)?
            .on_surfaces((0..samples.len()).map(|row| 2 * row / samples.len()).collect())?;
        let nominal = |operator: &Dense| {
            vec![(norm(&readings) / norm(&operator.apply(&[Complex::ONE; 33]))).into(); 33]
        };
        let rule = StopRule::new().max_iterations(ITERATIONS);
        let solutions = [
            (
                &conductive,
                SuccessiveProjections::new(&conductive, &data)
                    .cutoff(1e-4)
                    .solve(&nominal(&conductive), &rule)?,
            ),
            (
                &conductive,
                moca(
                    &conductive,
                    &data,
                    Descent::LevenbergMarquardt,
                    &nominal(&conductive),
                    &rule,
                )?,
            ),
            (
                &magnetic,
                SuccessiveProjections::new(&magnetic, &data)
                    .cutoff(1e-4)
                    .solve(&nominal(&magnetic), &rule)?,
            ),
        ];
        let mut runs: Vec<Run> = solutions
            .map(|(operator, found)| Run {
                field: operator.apply(&found.coefficients),
                feeds: found.coefficients,
                history: found.history,
            })
            .into();
        let found = Diagnosis::new(array.clone(), scans).seed(seed).solve()?;
        runs.push(Run {
            feeds: found.findings.iter().map(|f| f.feed).collect(),
            field: found.fits.iter().flat_map(|fit| fit.fitted.filled_values()).collect(),
            history: History::default(),
        });
        Ok(Trial { truth, readings, runs })
    };
    let all: Vec<Vec<Trial>> = CASES
        .iter()
        .map(|&(ripple, dead)| report.trials(SEEDS, |seed| trial(ripple, dead, seed)))
        .collect::<Result<_>>()?;

    report.text("## Table 4.6\n\nThe error of the fitted magnitudes in dB, as the median with the 10th and 90th percentiles, and how often exactly the dead columns are under half of nominal. The thesis reports one draw for each. A low error does not mean right feeds.");
    let right = |case: usize, method: usize| {
        all[case].iter().filter(|trial| trial.is_right(method)).count()
    };
    let mut rows = Vec::new();
    for (method, case) in
        (0..METHODS.len()).flat_map(|method| (0..CASES.len()).map(move |case| (method, case)))
    {
        let (key, (ripple, dead)) = (format!("{}.{case}", METHODS[method]), CASES[case]);
        let error = report.spread(
            &key,
            &entry(&all[case], |trial| {
                modulus_error_db(&trial.runs[method].field, &trial.readings)
            }),
            1.0,
        );
        let count = report.number(format!("{key}.right"), right(case, method) as f64, 1.0);
        rows.push(vec![
            METHODS[method].into(),
            format!("{} at ±{ripple} dB", listed(dead)),
            THESIS.get(method).map_or("none", |row| row[case]).into(),
            error,
            format!("{count} of {SEEDS}"),
        ]);
    }
    report.table(&["Method", "Dead columns", "Thesis", "Error (dB)", "Right"], rows);
    report.text("## The first seed of each case");
    (0..CASES.len()).for_each(|case| figures(report, case, &all[case][0]));

    let total = |method: usize| (0..CASES.len()).map(|case| right(case, method)).sum::<usize>();
    report.finding(
        "`auto` names exactly the dead columns in every trial",
        total(3) == CASES.len() * SEEDS,
    );
    report.finding(
        "The magnetic formulation fits worst",
        (0..4).all(|case| {
            [0, 1].iter().all(|&other| {
                median(&entry(&all[case], |t| {
                    modulus_error_db(&t.runs[2].field, &t.readings)
                        - modulus_error_db(&t.runs[other].field, &t.readings)
                })) > 0.0
            })
        }),
    );
    report.dispute(
        "MPS-C finds the dead columns nine times in ten",
        10 * total(0) >= 9 * CASES.len() * SEEDS,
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
        chart.dots("True", scaled(&trial.truth)),
    );
    let (angles, far) = (front(361), &trial.readings[361..]);
    let chart = METHODS.iter().zip(&trial.runs).fold(
        Chart::new("Ey on the 80 m arc", "Azimuth (deg)", "Level (dB)").y_range(-60.0, 2.0),
        |chart, (name, run)| chart.line(*name, levels(&angles, &run.field[361..], peak(far))),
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
