//! How often `diagnose` is right, and whether its standard deviations can be believed.

use chacha20::ChaCha8Rng;
use huygens::diagnosis::{Diagnosis, Radiator, Unit, cramer_rao_bound};
use huygens::{Probe, Trust};
use rand::SeedableRng;

use crate::common::*;

const TRIALS: Count = Count { full: 200, slice: 12 };
const RIPPLE_DB: f64 = 0.5;
const GAIN_DRIFT_DB: f64 = 3.0;
const MOST_DEAD: u64 = 3;
const COLUMNS: usize = 33;

struct Trial {
    right: bool,
    trust: Trust,
    /// For each column that is fed: its index, the error of its level, the stated deviation, the bound,
    /// and the error of its phase over the stated deviation.
    columns: Vec<(usize, [f64; 4])>,
}

pub fn run(report: &mut Report) -> Result<()> {
    let count = report.count(TRIALS);
    report.text(format!("# Diagnosis of random faults\n\n{count} simulated radars, as in [the radar experiment](../ssr/README.md) but with 130 mm dipoles, 50 Ω feeds and mutual coupling. Each has none to {MOST_DEAD} dead columns anywhere, edges included. The magnitudes on the two arcs have ±{RIPPLE_DB} dB of ripple, 0.02 dB/dB of slope error, an unknown gain of {GAIN_DRIFT_DB} dB RMS, and errors in position of 3 cm for each arc and 5 mm for each point. The feeds drift by 0.3 dB and 3°. Throughout this report `--range` is `ideal`, so the deviations hold only what the scans show.\n\nThe data come from the model that `diagnose` fits, so this measures the estimator and not the model. [The full-wave radars](../measured/README.md) and the last section check the model."));
    let (array, arcs, noise) = (
        radar(Radiator::coupled_dipole(0.13, 0.001, 50.0))?,
        radar_arcs(361, 20.0)?,
        radar_noise(RIPPLE_DB).drift(GAIN_DRIFT_DB, 0.0),
    );
    let trial = |seed: u64| {
        let mut dead: Vec<usize> = rand::seq::index::sample(
            &mut ChaCha8Rng::seed_from_u64(seed),
            COLUMNS,
            (seed % (MOST_DEAD + 1)) as usize,
        )
        .iter()
        .map(|index| index + 1)
        .collect();
        dead.sort_unstable();
        let mut truth = noise.feed_factors(COLUMNS, seed);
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
        let found =
            Diagnosis::new(array.clone(), scans.clone()).seed(seed).range(Preset::Ideal).solve()?;
        let bounds =
            cramer_rao_bound(&array, Unit::Column, &scans, &truth, RIPPLE_DB / 3f64.sqrt())?;

        // Findings are against the mean level of the sound columns and the line through their phases.
        let fed: Vec<usize> = (0..COLUMNS).filter(|&n| truth[n] != Complex::ZERO).collect();
        let mean = |value: &dyn Fn(usize) -> f64| {
            fed.iter().map(|&n| value(n)).sum::<f64>() / fed.len() as f64
        };
        let (level, phase, middle) =
            (mean(&|n| truth[n].norm()), mean(&|n| truth[n].arg()), mean(&|n| n as f64));
        let tilt = mean(&|n| (n as f64 - middle) * truth[n].arg())
            / mean(&|n| (n as f64 - middle).powi(2));
        let column = |&n: &usize| {
            let (finding, turn) = (
                found.findings[n],
                (truth[n].arg() - phase - tilt * (n as f64 - middle)).to_degrees(),
            );
            (
                n,
                [
                    finding.level - truth[n].norm() / level,
                    finding.level_std,
                    bounds[n],
                    (finding.phase_deg - turn) / finding.phase_std_deg,
                ],
            )
        };
        Ok(Trial {
            right: found.faults() == dead,
            trust: found.trust,
            columns: fed.iter().map(column).collect(),
        })
    };
    let trials = report.trials(count, trial)?;

    let percent = |count: usize, of: usize| 100.0 * count as f64 / of as f64;
    let right = percent(trials.iter().filter(|trial| trial.right).count(), count);
    let misled = percent(
        trials.iter().filter(|trial| !trial.right && trial.trust == Trust::Ok).count(),
        count,
    );
    let (right_text, misled_text) = (
        report.number("right", right, Tolerance::higher(0.9)),
        report.number("wrong_and_ok", misled, Tolerance::lower(0.5)),
    );
    report.text(format!("Exactly the dead columns are named in {right_text} % of the trials. A wrong set is marked `ok` in {misled_text} %."));

    let all: Vec<&(usize, [f64; 4])> = trials
        .iter()
        .filter(|trial| trial.trust == Trust::Ok)
        .flat_map(|trial| &trial.columns)
        .collect();
    let covered = |deviations: f64| {
        [
            percent(all.iter().filter(|(_, e)| e[0].abs() <= deviations * e[1]).count(), all.len()),
            percent(all.iter().filter(|(_, e)| e[3].abs() <= deviations).count(), all.len()),
        ]
    };
    let nominal = [(1, 68.3), (2, 95.4), (3, 99.7)];
    let rows = nominal.map(|(k, rate)| {
        [
            vec![format!("{k}σ"), quoted(rate)],
            [0, 1]
                .map(|i| {
                    report.number(
                        format!("covered.{}.{k}", ["level", "phase"][i]),
                        covered(f64::from(k))[i],
                        Tolerance::towards(rate, 0.9),
                    )
                })
                .to_vec(),
        ]
        .concat()
    });
    report.text("## Standard deviations\n\nHow often the true value of a fed column lies within the stated deviations, in per cent, over the trials marked `ok`. The deviations allow for an error of the model, which these trials lack.");
    report.table(&["Within", "Nominal", "Level", "Phase"], rows);
    let rms = |which: usize, keep: &dyn Fn(usize) -> bool| {
        let squares: Vec<f64> =
            all.iter().filter(|(n, _)| keep(*n)).map(|(_, e)| e[which] * e[which]).collect();
        100.0 * (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    };
    let names = [
        ("error", "Real RMS error", Tolerance::lower(0.05)),
        ("stated", "Stated deviation", Tolerance::unjudged(0.05)),
        ("bound", "Cramér-Rao bound", 0.05.into()),
    ];
    let overall: Vec<String> = names
        .iter()
        .enumerate()
        .map(|(which, &(key, _, tolerance))| report.number(key, rms(which, &|_| true), tolerance))
        .collect();
    report.text("The level in per cent of nominal, over all columns. The bound is for Gaussian errors of the ripple's variance and unknown gains alone. It leaves out the errors in position and slope, and counts on readings deep in the nulls, so the estimator stays above it.");
    report.table(&names.map(|name| name.1), [overall]);
    let chart = names.iter().enumerate().fold(
        Chart::new("Error of each column's level", "Column", "Error (% of nominal)"),
        |chart, (which, (_, label, _))| {
            chart.line(
                *label,
                (0..COLUMNS).map(|column| ((column + 1) as f64, rms(which, &|n| n == column))),
            )
        },
    );
    report.chart("deviations", "The real error, the stated one, and the bound.", chart.y_from(0.0));
    report.finding("At least 98 % of the trials give exactly the right set", right >= 98.0);
    let covers = |i: usize| nominal.iter().all(|&(k, rate)| covered(f64::from(k))[i] > rate - 5.0);
    report.finding(
        "The phases' deviations cover their errors at the nominal rates, less 5 points at most",
        covers(1),
    );
    report.finding("The levels' deviations do so too", covers(0));
    crate::wrong_models::add_to(report)
}
