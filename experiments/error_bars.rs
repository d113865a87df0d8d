//! Whether the error bars of `reconstruct` hold, on random antennas and ranges.

use huygens::{Reconstruction, Trust};

use crate::common::*;
use crate::figure_bars::Errors;
use crate::random_range::{Geometry, Range};
use crate::score::{Judge, Score, Tally};

/// The slice has each accuracy on each geometry.
const ANTENNAS: Count = Count { full: 200, slice: 28 };

struct Trial {
    geometry: Geometry,
    accuracy_db: f64,
    /// Without spikes and with them: the score, and whether the verdict was `ok`.
    runs: [(Score, bool); 2],
    figures: Errors,
    spike_cost_db: f64,
    /// On a plane, what the default source loses against a tight one.
    default_cost_db: Option<f64>,
}

fn trial(seed: u64) -> Result<Trial> {
    let range = Range::new(seed)?;
    let accuracy_db = -20.0 - 5.0 * (seed / 4 % 7) as f64;
    let watts = 2.0 * range.antenna.pattern()?.radiated_power();
    let solve = |job: Reconstruction| {
        job.input_power(watts).accuracy(10f64.powf(accuracy_db / 20.0)).solve()
    };
    let scan = range.scan()?;
    let (plain, spiked) =
        (solve(range.job([scan.clone()]))?, solve(range.job([range.spiked(&scan)?]))?);
    let run = |found| {
        Judge::new(&[found])?
            .score(found, &range.antenna)
            .map(|score| (score, found.trust == Trust::Ok))
    };
    let judge = Judge::new(&[&plain])?;
    let error_db = |sources: &Sources| judge.error_db(sources, &range.antenna);
    let tight = Reconstruction::new([scan]).surface(range.tight.clone()).error_bars(false);
    let tight = (range.geometry == Geometry::Plane)
        .then(|| error_db(&tight.solve()?.sources))
        .transpose()?;
    let runs = [run(&plain)?, run(&spiked)?];
    Ok(Trial {
        geometry: range.geometry,
        accuracy_db,
        figures: Errors::new(&plain, &range.antenna, watts)?,
        spike_cost_db: error_db(&spiked.sources)? - runs[0].0.error_db,
        default_cost_db: tight.map(|tight| runs[0].0.error_db - tight),
        runs,
    })
}

pub fn run(report: &mut Report) -> Result<()> {
    let antennas = report.count(ANTENNAS);
    report.text(format!("# Error bars on random antennas\n\n{antennas} antennas, each scanned once and reconstructed twice: as scanned, and with one reading in 200 off by a tenth to three times the peak. They are arrays of up to 9 × 9 elements with random taper, steering, curvature and feed errors, or clouds of dipoles. None lies on a grid that `reconstruct` uses.\n\nThe scans are planes, cylinders, spheres and scattered points in turn. Planes and cylinders are truncated, and a third of the others miss a cap. The noise is −65 to −20 dB. In half the scans each point is also misplaced, by λ/3000 to λ/40 RMS. Planes get the default source and the rest a tight one; the noise is never stated, and `--range` is `ideal`. `--accuracy` runs from −20 to −50 dB, so that many verdicts are close calls.\n\nThe true error is that of the complex far field over the valid angle, with one constant fitted. The band is 1.73 times `farfield-std.csv`, for each component on a grid of 3° × 6°. The model's constants were chosen on other antennas of these kinds."));
    let trials = report.trials(antennas, trial)?;
    let scores = |geometry: Option<Geometry>| -> Vec<&Score> {
        let own = trials
            .iter()
            .filter(|trial| geometry.is_none_or(|geometry| geometry == trial.geometry));
        own.flat_map(|trial| &trial.runs).map(|run| &run.0).collect()
    };
    let chart = Tally::by_geometry(report, scores);
    report.chart(
        "errors",
        "Each dot is one run.",
        chart.dashes("Equal", [(-75.0, -75.0), (-15.0, -15.0)]),
    );

    let runs = || {
        trials.iter().flat_map(|trial| {
            trial.runs.iter().map(move |run| (run.1, run.0.error_db - trial.accuracy_db))
        })
    };
    let percent = |pick: &dyn Fn(bool, f64) -> bool| {
        100.0 * runs().filter(|&(ok, over)| pick(ok, over)).count() as f64 / runs().count() as f64
    };
    let verdicts = [
        ("ok", "`ok`", percent(&|ok, _| ok)),
        (
            "wrongly_ok",
            "`ok`, with an error 6 dB above the accuracy",
            percent(&|ok, over| ok && over > 6.0),
        ),
        (
            "wrongly_doubtful",
            "Not `ok`, with an error 6 dB below it",
            percent(&|ok, over| !ok && over < -6.0),
        ),
    ];
    let rows = verdicts.map(|(key, label, share)| {
        let tolerance = if key == "ok" { Tolerance::unjudged(0.6) } else { Tolerance::lower(0.6) };
        vec![label.into(), report.number(key, share, tolerance)]
    });
    report.table(&["Verdict", "Runs (%)"], rows);

    let costs = [
        ("spikes", "Spikes", entry(&trials, |trial| trial.spike_cost_db)),
        (
            "default_source",
            "The default source, against a tight one",
            trials.iter().filter_map(|t| t.default_cost_db).collect(),
        ),
    ];
    let worst = costs.each_ref().map(|cost| cost.2.iter().copied().fold(f64::MIN, f64::max));
    let rows = [0, 1].map(|row| {
        let (key, label, values) = &costs[row];
        vec![
            label.to_string(),
            report.spread(key, values, Tolerance::lower(0.3)),
            report.number(format!("{key}.worst"), worst[row], Tolerance::lower(0.9)),
        ]
    });
    report.table(&["Cost (dB)", "Median (10 % to 90 %)", "Worst"], rows);

    report.text("## The figures of a test report\n\nFrom the scans without spikes.");
    let held = Errors::add_to(report, &Vec::from_iter(trials.iter().map(|trial| &trial.figures)));

    let all = Tally::of(&scores(None));
    report.aim(
        "Each figure of a test report is within two deviations in at least 85 % of cases",
        held.iter().all(|&held| held >= 85.0),
    );
    report.finding(
        "The stated error is within 3 dB of the true one in the median",
        all.excess_db.abs() <= 3.0,
    );
    report.aim("It is under it by more than 6 dB in at most 2 % of runs", all.understated <= 2.0);
    report.finding(
        "The 95 % band holds in 90 to 99 % of directions, within the valid angle and everywhere",
        all.held.iter().all(|held| (90.0..=99.0).contains(held)),
    );
    report.finding(
        "At most 1 % of runs are `ok` with an error 6 dB above the accuracy",
        verdicts[1].2 <= 1.0,
    );
    report.aim("Spikes never cost over 3 dB", worst[0] <= 3.0);
    report.aim("The default source is always within 8 dB of a tight one", worst[1] <= 8.0);
    Ok(())
}
