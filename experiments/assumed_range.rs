//! Whether the error bars hold on a real range, with default options.

use huygens::{Reconstructed, WarningCode};

use crate::common::*;
use crate::drawn_range::DrawnRange;
use crate::figure_bars::Errors;
use crate::full_wave::{Unmodelled, WireRange, antennas};
use crate::random_range::Geometry;
use crate::score::{Judge, Score, Tally, bars};

const ERRING: Count = Count { full: 144, slice: 9 };
const RANGES: Count = Count { full: 200, slice: 12 };
/// The scans that are solved again under other seeds, and those seeds.
const REPEATED: Count = Count { full: 8, slice: 2 };
const SEEDS: Count = Count { full: 6, slice: 2 };

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Error bars on a real range\n\nWhat a scan cannot show is [assumed](../../docs/range.md#what-is-assumed). Every option has its default here, so the range is taken to be `typical`.");
    unmodelled(report)?;
    typical(report)?;
    steadiness(report)
}

fn is_worse(found: &Reconstructed) -> bool {
    found.warnings.iter().any(|warning| warning.code == WarningCode::WorseRange)
}

fn percent(flags: impl ExactSizeIterator<Item = bool>) -> f64 {
    100.0 / flags.len() as f64 * flags.filter(|&flag| flag).count() as f64
}

fn unmodelled(report: &mut Report) -> Result<()> {
    report.text(format!("## Errors that have no term\n\nThe full-wave antennas ({}), scans and errors of [no_harm](../no_harm/README.md), with each error at half the size that its name gives. The scans are planes, cylinders, spheres and scattered points, with noise at −55 dB. The errors are in dB, and are medians but for the worst.", antennas(report.seed).join(", ")));
    let kind = |seed: u64| Unmodelled::ALL[seed as usize % Unmodelled::ALL.len()].0;
    let trials = report.trials(report.count(ERRING), |seed| {
        let range = WireRange::new(seed, true, -55.0)?;
        let found = range.job(Some((kind(seed), 0.5)))?.solve()?;
        let score = Judge::new(&[&found])?.score(&found, &range.antenna)?;
        Ok((kind(seed), score, bars(&found).scan_error_db, is_worse(&found)))
    })?;
    let (mut rows, mut worst) = (Vec::new(), f64::MIN);
    for (error, label) in Unmodelled::ALL {
        let own = Vec::from_iter(trials.iter().filter(|trial| trial.0 == error));
        let under = own.iter().map(|t| t.1.error_db - t.1.stated_db).fold(f64::MIN, f64::max);
        worst = worst.max(under);
        let numbers = [
            ("error", median(&entry(&own, |t| t.1.error_db)), Tolerance::lower(1.0)),
            ("shown", median(&entry(&own, |t| t.2)), Tolerance::unjudged(1.0)),
            ("stated", median(&entry(&own, |t| t.1.stated_db)), Tolerance::unjudged(1.0)),
            ("under", under, Tolerance::lower(2.0)),
            ("worse", percent(own.iter().map(|t| t.3)), Tolerance::unjudged(7.0)),
        ];
        let key = format!("{error:?}").to_lowercase();
        let numbers =
            numbers.map(|(name, value, own)| report.number(format!("{key}.{name}"), value, own));
        rows.push([format!("{label}: {}", own.len())].into_iter().chain(numbers).collect());
    }
    report.table(
        &[
            "Runs",
            "True",
            "The scan shows",
            "Stated",
            "Most under the true",
            "Called a worse range (%)",
        ],
        rows,
    );
    report.aim("The stated error is never over 6 dB under the true one", worst <= 6.0);
    Ok(())
}

fn typical(report: &mut Report) -> Result<()> {
    let count = report.count(RANGES);
    report.text(format!("## Ranges drawn from `typical`\n\n{count} antennas and scans of [the error-bar study](../error_bars/README.md), at 10 GHz and with noise at −55 dB. Each range has every error of the preset, drawn by `experiments/drawn_range.rs` and not by the model that the bars use."));
    let trials = report.trials(count, |seed| {
        let DrawnRange { antenna, job, watts } = DrawnRange::new(seed)?;
        let found = job.solve()?;
        let score = Judge::new(&[&found])?.score(&found, &antenna)?;
        let geometry = Geometry::ALL[seed as usize % Geometry::ALL.len()];
        Ok((geometry, score, Errors::new(&found, &antenna, watts)?, is_worse(&found)))
    })?;
    let scores = |geometry: Option<Geometry>| -> Vec<&Score> {
        let own = trials.iter().filter(|trial| geometry.is_none_or(|own| own == trial.0));
        own.map(|trial| &trial.1).collect()
    };
    let chart = Tally::by_geometry(report, scores);
    let chart = chart.dashes("Equal", [(-40.0, -40.0), (-15.0, -15.0)]);
    report.chart("errors", "Each dot is one range.", chart);
    let worse =
        report.number("worse", percent(trials.iter().map(|t| t.3)), Tolerance::unjudged(2.0));
    report.text(format!("{worse} % of them were called worse than typical."));
    let held = Errors::add_to(report, &Vec::from_iter(trials.iter().map(|trial| &trial.2)));
    report.aim(
        "On typical ranges each figure is within two deviations in 90 to 99 % of cases",
        held.iter().all(|held| (90.0..=99.0).contains(held)),
    );
    Ok(())
}

/// The bars of the directivity, the pointing, the beamwidths and the side lobes, and one from the stored draws.
fn deviations(found: &Reconstructed) -> Result<[Option<f64>; 6]> {
    let (bars, peak) = (bars(found), found.pattern.peak());
    let aside = (peak + peak.tangents()[0] * 0.2).unit();
    let samples =
        [peak, aside].map(|own| own.tangents().map(|axis| Sample::far(own, axis))).concat();
    let ratio = |sources: &Sources| {
        sources.field(&samples).map(|field| decibels(norm(&field[2..]) / norm(&field[..2])))
    };
    let [first, second] = bars.beamwidths_deg;
    let own = found.draws().map(|draws| draws.std(ratio)).transpose()?;
    Ok([
        Some(bars.directivity_db),
        Some(bars.pointing_deg[0]),
        first,
        second,
        bars.side_lobe_level_db,
        own,
    ])
}

fn steadiness(report: &mut Report) -> Result<()> {
    let (count, seeds) = (report.count(REPEATED), report.count(SEEDS) as u64);
    report.text(format!("## The same bar under another seed\n\n{count} of those scans, each solved under {seeds} values of `--seed`. The table gives the standard deviation of each bar over its mean, in per cent. The last figure has its bar from the stored draws."));
    const NAMES: [&str; 6] = [
        "Directivity",
        "Pointing",
        "First beamwidth",
        "Second beamwidth",
        "Side lobes",
        "The level 11° from the peak",
    ];
    let mut columns = Vec::new();
    for preset in [Preset::Typical, Preset::Ideal] {
        let scatters = report.trials(count, |seed| {
            let job = DrawnRange::new(seed)?.job.range(preset);
            let each = (0..seeds).map(|seed| deviations(&job.clone().seed(seed).solve()?));
            let all: Vec<_> = each.collect::<Result<_>>()?;
            Ok([0, 1, 2, 3, 4, 5].map(|figure| {
                let own: Vec<f64> = all.iter().map(|own| own[figure]).collect::<Option<_>>()?;
                let mean = own.iter().sum::<f64>() / own.len() as f64;
                let squares: f64 = own.iter().map(|own| (own / mean - 1.0).powi(2)).sum();
                Some(100.0 * (squares / (own.len() - 1) as f64).sqrt())
            }))
        })?;
        columns.push((
            preset,
            [0, 1, 2, 3, 4, 5]
                .map(|figure| Vec::from_iter(scatters.iter().filter_map(|own| own[figure]))),
        ));
    }
    let worst = |own: &[f64]| own.iter().copied().fold(0.0, f64::max);
    let rows = Vec::from_iter(NAMES.iter().enumerate().map(|(figure, name)| {
        let mut row = vec![name.to_string()];
        for (preset, all) in &columns {
            let (key, own) = (format!("scatter.{preset}.{figure}"), &all[figure]);
            row.push(report.number(&key, median(own), Tolerance::unjudged(2.0)));
            row.push(report.number(format!("{key}.worst"), worst(own), Tolerance::unjudged(4.0)));
        }
        row
    }));
    report.table(&["Bar of", "`typical`, median", "Worst", "`ideal`, median", "Worst"], rows);
    let all = || columns.iter().flat_map(|column| &column.1);
    report.aim(
        "Each figure's bar is steady to 20 % in the median",
        all().all(|own| median(own) <= 20.0),
    );
    report.aim("So it is on every scan", all().all(|own| worst(own) <= 20.0));
    Ok(())
}
