//! Whether the default corrections leave alone what they have no term for, on full-wave antennas.

use huygens::Trust;

use crate::common::*;
use crate::full_wave::{Unmodelled, WireRange, antennas};
use crate::random_range::Geometry;
use crate::score::{Judge, Score, Tally};

/// The runs with phase and without it. A slice has each geometry in each order, and leaves the slow runs
/// without phase to the slice of `phase_recovery`.
const CLEAN: [Count; 2] = [Count { full: 160, slice: 16 }, Count { full: 12, slice: 0 }];
const ERRING: [Count; 2] = [Count { full: 144, slice: 9 }, Count { full: 9, slice: 0 }];

struct Trial {
    geometry: Geometry,
    error: Option<Unmodelled>,
    score: Score,
    is_ok: bool,
    is_misnamed: bool,
    /// The error less that with `--correct none`.
    loss_db: f64,
}

fn trial(seed: u64, has_phase: bool, error: Option<Unmodelled>) -> Result<Trial> {
    // The golden ratio spreads the clean runs evenly from −70 to −25 dB.
    let noise_db = error.map_or(-70.0 + 45.0 * (seed as f64 * 0.618_034).fract(), |_| -55.0);
    let range = WireRange::new(seed, has_phase, noise_db)?;
    let job = range.job(error.map(|error| (error, 1.0)))?.range(Preset::Ideal);
    let found = job.solve()?;
    let judge = Judge::new(&[&found])?;
    let score = judge.score(&found, &range.antenna)?;
    // With nothing taken out, the two runs are one.
    let is_altered =
        !found.corrections.is_empty() || found.fits.iter().any(|fit| !fit.outliers.is_empty());
    let error_db = |sources: &Sources| judge.error_db(sources, &range.antenna);
    let loss_db = match is_altered {
        true => {
            error_db(&found.sources)?
                - error_db(&job.correct([]).error_bars(false).solve()?.sources)?
        }
        false => 0.0,
    };
    let rightly = error.and_then(Unmodelled::cause);
    Ok(Trial {
        geometry: range.geometry,
        error,
        score,
        is_ok: found.trust == Trust::Ok,
        is_misnamed: found.corrections.iter().any(|own| Some(own.term) != rightly),
        loss_db,
    })
}

fn percent(trials: &[&Trial], pick: impl Fn(&Trial) -> bool) -> f64 {
    100.0 * trials.iter().filter(|trial| pick(trial)).count() as f64 / trials.len().max(1) as f64
}

fn worst_loss(trials: &[&Trial]) -> f64 {
    trials.iter().map(|trial| trial.loss_db).fold(0.0, f64::max)
}

fn scores<'a>(trials: &[&'a Trial]) -> Vec<&'a Score> {
    trials.iter().map(|trial| &trial.score).collect()
}

fn row(report: &mut Report, key: &str, label: &str, trials: &[&Trial]) -> Vec<String> {
    let one_run = Tolerance::lower((110.0 / trials.len().max(1) as f64).max(0.5));
    let [errors, stated] =
        [entry(trials, |t| t.score.error_db), entry(trials, |t| t.score.stated_db)];
    vec![
        format!("{label}: {}", trials.len()),
        report.number(format!("{key}.misnamed"), percent(trials, |t| t.is_misnamed), one_run),
        report.number(format!("{key}.loss"), worst_loss(trials), Tolerance::lower(0.9)),
        report.number(format!("{key}.error"), median(&errors), Tolerance::lower(1.0)),
        report.number(format!("{key}.stated"), median(&stated), Tolerance::unjudged(1.0)),
    ]
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text(format!("# Corrections that do no harm\n\nWire antennas solved by nec2c ({}), each turned at random, on planes, cylinders, spheres and scattered points. The rows come in one-way lines along either axis, in a serpentine, or shuffled. Runs with phase have one surface, and runs without it two; those start from the answer to the first with its phase, as [the search](../phase_recovery/README.md) has its own study. The estimator was developed on five other antennas. `experiments/full_wave.rs` has the ranges and the errors.", antennas(report.seed).join(", ")));
    let kind = |seed: u64| Some(Unmodelled::ALL[seed as usize % Unmodelled::ALL.len()].0);
    let (mut clean, mut erring) = (Vec::new(), Vec::new());
    for (at, has_phase) in [true, false].into_iter().enumerate() {
        clean.push(report.trials(report.count(CLEAN[at]), |seed| trial(seed, has_phase, None))?);
        erring.push(
            report.trials(report.count(ERRING[at]), |seed| trial(seed, has_phase, kind(seed)))?,
        );
    }
    const HEADER: [&str; 5] = [
        "Runs",
        "A wrong term named (%)",
        "Worst loss (dB)",
        "Median error (dB)",
        "Median stated (dB)",
    ];
    fn among(trials: &[Trial], pick: impl Fn(&Trial) -> bool) -> Vec<&Trial> {
        trials.iter().filter(|trial| pick(trial)).collect()
    }
    let all = |trials| among(trials, |_| true);

    report.text("## No fault\n\nWhite noise alone, from 70 to 25 dB under the field. The loss is the error of the far field less that with `--correct none`.");
    let rows = [("clean.phase", "With phase", 0), ("clean.magnitudes", "Without", 1)]
        .map(|(key, label, at)| row(report, key, label, &all(&clean[at])));
    report.table(&HEADER, rows);
    let by_geometry =
        Geometry::ALL.map(|own| (format!("{own:?}"), among(&clean[0], |t| t.geometry == own)));
    let mut rows = Vec::new();
    for (label, own) in by_geometry.iter().filter(|own| !own.1.is_empty()) {
        rows.push(Tally::row(report, &label.to_lowercase(), label, &scores(own)));
    }
    report.text("The error bars of the runs with phase:");
    report.table(&Tally::HEADER, rows);

    report.text("## Errors that have no term\n\nOver noise at −55 dB. A term that describes an error in part is no wrong one: drift for the step, the detector's slope for compression and switching, an echo for the mast, the channels for the roll, and the pose for the lengths. What leaves no misfit is not in the stated error, as the range is taken to be `ideal` throughout. [The default assumes it](../assumed_range/README.md).");
    let mut rows = Vec::new();
    for (error, label) in Unmodelled::ALL {
        let own = among(&erring[0], |trial| trial.error == Some(error));
        rows.push(row(report, &format!("{error:?}").to_lowercase(), label, &own));
    }
    rows.push(row(report, "erring.magnitudes", "Any of them, without phase", &all(&erring[1])));
    report.table(&HEADER, rows);

    let [clean, erring] = [&clean, &erring].map(|both| Vec::from_iter(both.iter().flatten()));
    let tallies = by_geometry.map(|(_, own)| Tally::of(&scores(&own)));
    report.finding(
        "With no fault, a term is named in at most 1 % of runs",
        percent(&clean, |t| t.is_misnamed) <= 1.0,
    );
    report.finding("No run without a fault loses over 2 dB", worst_loss(&clean) <= 2.0);
    report.finding("Under white noise the stated error is at most 2 dB under the true one, in the median of each geometry", tallies.iter().all(|own| own.excess_db >= -2.0));
    report.aim(
        "The 95 % band holds in 90 to 99 % of the valid directions of each",
        tallies.iter().all(|own| (90.0..=99.0).contains(&own.held[0])),
    );
    report.aim(
        "With an error that has no term, a wrong one is named in at most 5 % of runs",
        percent(&erring, |t| t.is_misnamed) <= 5.0,
    );
    report.aim("No such run loses over 2 dB", worst_loss(&erring) <= 2.0);
    report.aim(
        "At most 1 % of them are `ok` with an error 6 dB above the accuracy",
        percent(&erring, |t| t.is_ok && t.score.error_db > -14.0) <= 1.0,
    );
    Ok(())
}
