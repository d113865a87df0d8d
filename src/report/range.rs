//! The sections of a report on what was taken out of the scans.

use super::page::{Figure, Page};
use super::plot::Chart;
use crate::Result;
use crate::inverse::{Reconstructed, ScanFit};
use crate::range::Correction;

pub(super) fn add_to(page: &mut Page, result: &Reconstructed) -> Result<()> {
    if !result.corrections.is_empty() {
        page.section("Corrections", "Errors of the range that the scans showed, and that were taken out before the currents were fitted. The doubt in each is in the budget.");
        let row =
            |correction: &Correction| ("", vec![correction.scan.clone(), correction.text.clone()]);
        page.table(&["Scan", "Found"], result.corrections.iter().map(row));
    }
    let profiles: Vec<Figure> = result.fits.iter().filter_map(delay_profile).collect();
    if !profiles.is_empty() {
        page.section("Time gate", "The power of the whole sweep against delay. The shaded delays were taken out. The profile repeats past its ends.");
        page.figures(&profiles)?;
    }
    Ok(())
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
    let chart =
        Chart::new("Delay profile", axis, "Power (dB)").line("", levels).y_range(-DEPTH_DB, 0.0);
    let outside = [(first.min(start), start), (end, last.max(end))];
    Some(Figure::Chart(
        format!("Delay profile of {}", fit.measured.name()),
        chart.shade("Gated out", outside),
    ))
}
