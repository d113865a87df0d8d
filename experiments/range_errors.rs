//! Whether the corrections help, stay away from sound scans and keep the error bars honest.

use huygens::range::Correct;
use huygens::{Reconstructed, Trust};

use crate::common::*;
use crate::random_faults::Trouble;
use crate::random_range::Range;
use crate::score::{Judge, Score, Tally};

/// The slice has each trouble on each geometry that can have it.
const ANTENNAS: Count = Count { full: 200, slice: 40 };

struct Trial {
    trouble: Trouble,
    score: Score,
    is_ok: bool,
    /// Whether a term of the fault was reported, and whether another was.
    reported: [bool; 2],
    /// The error with the fault left in, and that of the same scans without it.
    uncorrected_db: f64,
    clean_db: f64,
    /// Of the scans without the fault: whether a term was reported, and what looking for terms lost.
    false_alarm: bool,
    loss_db: f64,
}

fn trial(seed: u64) -> Result<Trial> {
    let range = Range::new(seed)?;
    let troubles = Trouble::on(range.geometry);
    let trouble = troubles[(seed / 4) as usize % troubles.len()];
    let [faulty, clean] = trouble.jobs(&range)?;
    let found = faulty.solve()?;
    let (sound, judge) = (clean.clone().error_bars(false).solve()?, Judge::new(&[&found])?);
    let error_db = |found: &Reconstructed| judge.error_db(&found.sources, &range.antenna);
    let left_in = |job: huygens::Reconstruction| {
        error_db(&job.correct([Correct::Outliers]).error_bars(false).solve()?)
    };
    let (clean_db, false_alarm) = (error_db(&sound)?, !sound.corrections.is_empty());
    Ok(Trial {
        trouble,
        score: judge.score(&found, &range.antenna)?,
        is_ok: found.trust == Trust::Ok,
        reported: [true, false].map(|own| {
            found
                .corrections
                .iter()
                .any(|correction| trouble.causes().contains(&correction.term) == own)
        }),
        uncorrected_db: left_in(faulty)?,
        clean_db,
        false_alarm,
        loss_db: if false_alarm { clean_db - left_in(clean)? } else { 0.0 },
    })
}

pub fn run(report: &mut Report) -> Result<()> {
    let antennas = report.count(ANTENNAS);
    report.text(format!("# Errors of the range, on random antennas\n\nThe {antennas} antennas and ranges of [the error-bar study](../error_bars/README.md), with their noise and jitter, scanned in a serpentine. Each gets one fault of a random size, or all that its geometry can show but walls and bending. `experiments/random_faults.rs` gives the sizes. The range is taken to be `ideal`. Each is solved with the default corrections, with only outliers corrected, and again without the fault. Only what no scan can show is stated as a tolerance: the level of the crosstalk, and the RMS of the bending. That is a random cubic, which the bars do not assume. The terms were developed on other antennas and faults of these kinds."));
    let trials = report.trials(antennas, trial)?;
    let percent = |own: &[&Trial], pick: &dyn Fn(&Trial) -> bool| {
        100.0 * own.iter().filter(|trial| pick(trial)).count() as f64 / own.len() as f64
    };
    let (mut errors, mut bars) = (Vec::new(), Vec::new());
    for (trouble, label) in Trouble::ALL {
        let (key, own): (_, Vec<&Trial>) = (
            format!("{trouble:?}").to_lowercase(),
            trials.iter().filter(|trial| trial.trouble == trouble).collect(),
        );
        let one_run = 110.0 / own.len().max(2) as f64;
        errors.push(vec![
            label.to_owned(),
            report.number(
                format!("{key}.found"),
                percent(&own, &|trial| trial.reported[0]),
                Tolerance::higher(one_run),
            ),
            report.spread(
                format!("{key}.uncorrected"),
                &entry(&own, |trial| trial.uncorrected_db - trial.clean_db),
                Tolerance::unjudged(2.0),
            ),
            report.spread(
                format!("{key}.corrected"),
                &entry(&own, |trial| trial.score.error_db - trial.clean_db),
                Tolerance::lower(2.0),
            ),
        ]);
        bars.push(Tally::row(
            report,
            &key,
            label,
            &own.iter().map(|trial| &trial.score).collect::<Vec<_>>(),
        ));
    }
    report.text("## What a fault costs\n\nThe error of the far field less that of the same scans without the fault, in dB: the median, and 10 % to 90 %. A fault under the noise is not found, and costs little.");
    report.table(&["Fault", "Found (%)", "Left in", "Corrected"], errors);
    let (all, scores): (Vec<&Trial>, Vec<&Score>) =
        trials.iter().map(|trial| (trial, &trial.score)).unzip();
    bars.push(Tally::row(report, "all", "All", &scores));
    let is_budgeted = |trial: &&Trial| trial.reported[0] || trial.trouble == Trouble::Bending;
    let budgeted: Vec<&Score> =
        trials.iter().filter(is_budgeted).map(|trial| &trial.score).collect();
    bars.push(Tally::row(report, "budgeted", "Found or stated", &budgeted));
    report.text("## The error bars\n\nA fault that is neither found nor stated is not in the bars, which then list it as not covered.");
    report.table(&Tally::HEADER, bars);

    let worst =
        |pick: &dyn Fn(&Trial) -> Option<f64>| trials.iter().filter_map(pick).fold(0.0, f64::max);
    let figures = [
        (
            "false_alarms",
            "Scans without a fault in which a term is reported (%)",
            percent(&all, &|trial| trial.false_alarm),
        ),
        (
            "wrong_terms",
            "Scans with a fault in which another term is reported (%)",
            percent(&all, &|trial| trial.reported[1]),
        ),
        (
            "loss",
            "The most that a scan without a fault loses (dB)",
            worst(&|trial| Some(trial.loss_db)),
        ),
        (
            "leakage_cost",
            "The most that leakage costs (dB)",
            worst(&|trial| {
                (trial.trouble == Trouble::Leakage).then_some(trial.score.error_db - trial.clean_db)
            }),
        ),
        (
            "wrongly_ok",
            "Runs that are `ok` with an error 6 dB above the accuracy (%)",
            percent(&all, &|trial| trial.is_ok && trial.score.error_db > -14.0),
        ),
    ];
    report.text("## False alarms and worst cases");
    let rows = figures.map(|(key, label, value)| {
        vec![label.to_owned(), report.number(key, value, Tolerance::lower(0.9))]
    });
    report.table(&["Figure", "Value"], rows);

    let tally = Tally::of(&scores);
    report.finding(
        "A term is reported in at most 5 % of the scans without a fault",
        figures[0].2 <= 5.0,
    );
    report.aim("A scan without a fault loses at most 1 dB", figures[2].2 <= 1.0);
    report.aim("Leakage costs at most 5 dB", figures[3].2 <= 5.0);
    report.finding(
        "The stated error is within 3 dB of the true one in the median",
        tally.excess_db.abs() <= 3.0,
    );
    report.aim("It is under it by more than 6 dB in at most 2 % of runs", tally.understated <= 2.0);
    report.aim(
        "The 95 % band holds in 90 to 99 % of the valid directions",
        (90.0..=99.0).contains(&tally.held[0]),
    );
    report.finding(
        "At most 1 % of runs are `ok` with an error 6 dB above the accuracy",
        figures[4].2 <= 1.0,
    );
    Ok(())
}
