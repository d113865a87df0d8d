//! The sections of a report on errors: those taken out of the scans, and those that remain.

use super::layout::short_name;
use super::page::{Figure, Page};
use super::plot::Chart;
use super::summary::not_covered;
use crate::Result;
use crate::inverse::{Origin, Reconstructed, ScanFit};
use crate::numeric::decibels;
use crate::range::Correction;

/// `scans` is how many there are.
pub(super) fn add_corrections(page: &mut Page, found: &[Correction], scans: usize) -> Result<()> {
    if found.is_empty() {
        return Ok(());
    }
    page.section("Corrections", "Errors of the range that the scans showed, and that were taken out before the fit. The doubt in each is in the error bars.");
    let row =
        |correction: &Correction| ("", vec![correction.scan.clone(), correction.text.clone()]);
    page.table(&["Scan", "Found"], found.iter().map(row));
    let charts = ["dB", "deg", "mm"].map(|unit| corrections(found, scans, unit));
    page.figures(&Vec::from_iter(charts.into_iter().flatten()))
}

pub(super) fn add_to(page: &mut Page, result: &Reconstructed) -> Result<()> {
    add_corrections(page, &result.corrections, result.fits.len())?;
    let profiles: Vec<Figure> = result.fits.iter().filter_map(delay_profile).collect();
    if !profiles.is_empty() {
        page.section("Time gate", "The power of the whole sweep against delay. The shaded delays were taken out. The profile repeats past its ends.");
        page.figures(&profiles)?;
    }
    Ok(())
}

/// Those in one unit, with bars of two standard deviations.
fn corrections(all: &[Correction], scans: usize, unit: &str) -> Option<Figure> {
    let own: Vec<&Correction> = all.iter().filter(|found| found.unit == unit).collect();
    let name = |found: &&Correction| {
        let scan = if scans > 1 { format!("{}: ", short_name(&found.scan)) } else { String::new() };
        format!("{scan}{}, {}", found.term, found.quantity.replace('_', " "))
    };
    let chart = Chart::new("Corrections, with two deviations", "Term", format!("Size ({unit})"))
        .dots("", (0..).map(f64::from).zip(own.iter().map(|found| found.value)))
        .error_bars(own.iter().map(|found| 2.0 * found.std))
        .dashes("", [(-0.5, 0.0), (own.len() as f64 - 0.5, 0.0)]);
    (!own.is_empty()).then(|| Figure::Chart(chart.rows(own.iter().map(name))))
}

pub(super) fn add_budget(page: &mut Page, result: &Reconstructed) -> Result<()> {
    let Some(bars) = &result.uncertainty else { return Ok(()) };
    let accuracy = decibels(result.accuracy);
    page.section("Error budget", &format!("The RMS error of the far field within the valid angle is {:.1} dB, against an accuracy of {accuracy:.1} dB. The scans alone show {:.1} dB, and the range is taken to be {}. The parts add in power. Neither seen, stated nor assumed, and so left out: {}.", bars.error_db, bars.scan_error_db, bars.range, not_covered(bars)));
    let parts = |origin: Origin| {
        let rows = (1..).map(f64::from).zip(&bars.budget);
        rows.filter(move |(_, part)| part.from == origin).map(|(row, part)| (row, part.error_db))
    };
    let names = bars.budget.iter().map(|part| format!("{}, {:.1} dB", part.term, part.error_db));
    let mut chart = Chart::new("Error budget", "Cause", "Error (dB)")
        .bars("Seen in the scans", parts(Origin::Data))
        .bars("Total", [(0.0, bars.error_db)])
        .dashes(
            "Accuracy asked for",
            [-0.5, bars.budget.len() as f64 + 0.5].map(|row| (row, accuracy)),
        );
    for (name, origin) in
        [("Stated", Origin::Stated), ("Assumed", Origin::Assumed), ("Of the model", Origin::Model)]
    {
        if parts(origin).next().is_some() {
            chart = chart.bars(name, parts(origin));
        }
    }
    let chart =
        chart.y_range(bars.error_db.min(accuracy) - 30.0, bars.error_db.max(accuracy) + 3.0);
    page.figures(&[Figure::Chart(
        chart.rows([format!("total, {:.1} dB", bars.error_db)].into_iter().chain(names)),
    )])
}

fn delay_profile(fit: &ScanFit) -> Option<Figure> {
    const DEPTH_DB: f64 = 80.0;
    let gating = fit.measured.gating()?;
    let levels: Vec<(f64, f64)> =
        gating.profile.iter().map(|&(delay, level)| (1e9 * delay, level.max(-DEPTH_DB))).collect();
    let ([start, end], first, last) =
        (gating.gate.map(|delay| 1e9 * delay), levels.first()?.0, levels.last()?.0);
    let axis =
        if gating.is_aligned { "Delay past each point's own path (ns)" } else { "Delay (ns)" };
    let chart = Chart::new(
        format!("Delay profile of {}", short_name(fit.measured.name())),
        axis,
        "Power (dB)",
    )
    .line("", levels)
    .y_range(-DEPTH_DB, 0.0);
    let outside = [(first.min(start), start), (end, last.max(end))];
    Some(Figure::Chart(chart.shade("Gated out", outside)))
}
