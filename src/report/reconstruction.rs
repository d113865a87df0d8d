//! `report.json` and `report.html` of a reconstruction.

use serde_json::{Value, json};

use super::page::{Figure, Page};
use super::plot::Chart;
use super::{currents, fit, to_json};
use crate::Result;
use crate::formats::format_version;
use crate::inverse::phaseless::Start;
use crate::inverse::{self, Figures, Ignored, Reconstructed, ScanFit};
use crate::numeric::decibels;
use crate::warning::Trust;

/// The most outliers that the page lists.
const LISTED: usize = 20;

/// The point of each outlier, counted from 1, and its component.
fn outliers(fit: &ScanFit) -> impl Iterator<Item = (usize, String)> {
    let components = fit.measured.points().components();
    fit.outliers
        .iter()
        .map(|i| (i / components.len() + 1, components[i % components.len()].to_string()))
}

/// Adds one part of each figure to an object.
fn add_figures(object: &mut Value, figures: &Figures, part: fn(inverse::Figure) -> Option<f64>) {
    let named = [
        ("gain_dbi", figures.gain_dbi),
        ("eirp_dbm", figures.eirp_dbm),
        ("efficiency", figures.efficiency),
        ("axial_ratio_db", figures.axial_ratio_db),
        ("tilt_deg", figures.tilt_deg),
        ("cross_polar_db", figures.cross_polar_db),
        ("front_to_back_db", figures.front_to_back_db),
    ];
    named.into_iter().for_each(|(name, figure)| object[name] = json!(figure.and_then(part)));
    object["phase_centre_m"] = json!(figures.phase_centre_m.map(|centre| centre.map(part)));
}

impl Reconstructed {
    /// The content of `report.json`.
    ///
    /// # Errors
    ///
    /// `Error::Solve` if the report cannot be serialised.
    pub fn to_json(&self) -> Result<String> {
        let (theta, phi) = self.peak_deg();
        let valid = self.survey.valid_angle;
        let scan = |fit: &ScanFit| {
            json!({
                "name": fit.measured.name(),
                "has_phase": fit.measured.has_phase(),
                "residual_db": decibels(fit.residual),
                "gain_db": decibels(fit.gain.norm()),
                "phase_offset_deg": fit.gain.arg().to_degrees(),
                "outliers": outliers(fit).map(|(point, component)| json!({"point": point, "component": component})).collect::<Vec<_>>(),
                "gate": fit.measured.gating().map(|gating| json!({"delays_s": gating.gate, "past_own_path": gating.is_aligned, "removed_db": gating.removed_db})),
                "has_any_phase": fit.measured.has_any_phase(),
            })
        };
        let start = |start: &Start| json!({"residual_db": decibels(start.residual), "distance_db": decibels(start.distance), "polished": start.polished});
        let ignored =
            |own: &Ignored| json!({"surface": own.surface.to_string(), "level_db": own.level_db});
        let figures = self.figures();
        let mut report = json!({
            "format_version": format_version(self.sources.ground().is_some()),
            "trust": self.trust,
            "warnings": self.warnings,
            "frequency_hz": self.sources.frequency().hz(),
            "source_surface": self.surface.to_string(),
            "samples": self.samples,
            "unknowns": self.unknowns,
            "operator": self.operator,
            "method": self.method,
            "iterations": self.history.iterations(),
            "stop_reason": self.stop_reason,
            "residual_db": decibels(self.residual),
            "step_ratio": self.survey.step_ratio,
            "edge_level_db": self.survey.edge_level_db,
            "scans": self.fits.iter().map(scan).collect::<Vec<_>>(),
            "starts": self.starts.iter().map(start).collect::<Vec<_>>(),
            "far_field": {
                "directivity_dbi": self.pattern.directivity_dbi(),
                "peak_theta_deg": theta,
                "peak_phi_deg": phi,
                "beamwidths_deg": self.pattern.cuts().each_ref().map(|cut| cut.beamwidth_deg()),
                "side_lobe_level_db": self.side_lobe_level_db(),
                "valid_angle_deg": valid.map(|valid| valid.span_deg()),
                "valid_theta_deg": valid.map(|valid| [valid.theta_min_deg, valid.theta_max_deg]),
                "radiated_power_w": self.pattern.radiated_power(),
                "valid_axis": valid.map(|valid| valid.axis().to_array()),
            },
            "accuracy_db": decibels(self.accuracy),
            "uncertainty": self.uncertainty.as_ref().map(|bars| {
                let [theta, phi] = self.peak_std_deg(bars);
                json!({
                    "error_db": self.has_valid_angle().then_some(bars.error_db),
                    "directivity_dbi": bars.directivity_db,
                    "peak_theta_deg": theta,
                    "peak_phi_deg": phi,
                    "pointing_deg": bars.pointing_deg[0].hypot(bars.pointing_deg[1]),
                    "beamwidths_deg": bars.beamwidths_deg,
                    "side_lobe_level_db": bars.side_lobe_level_db,
                    "radiated_power_w": bars.radiated_power_w,
                    "budget": bars.budget,
                    "not_covered": bars.not_covered,
                })
            }),
            "corrections": self.corrections,
            "rivals": self.rivals.iter().map(super::phase::rival_to_json).collect::<Vec<_>>(),
            "job": self.job,
            "ground": self.sources.ground().map(|ground| ground.to_string()),
            "ignored": self.ignored.iter().map(ignored).collect::<Vec<_>>(),
            "separation_error_db": self.separation_error_db(),
        });
        add_figures(&mut report["far_field"], &figures, |figure| Some(figure.value));
        report["far_field"]["sense"] = json!(figures.sense);
        report["far_field"]["beamwidth_planes"] = json!(figures.planes);
        report["far_field"]["cut_headings"] =
            json!(self.pattern.cuts().each_ref().map(|cut| cut.heading().to_array()));
        if let Some(bars) = &self.uncertainty {
            let object = &mut report["uncertainty"];
            add_figures(object, &figures, |figure| figure.std);
            object["scan_error_db"] = json!(self.has_valid_angle().then_some(bars.scan_error_db));
            object["range"] = json!(bars.range);
        }
        to_json(&report)
    }

    /// The content of `report.html`: one page that needs no other file.
    ///
    /// # Errors
    ///
    /// `Error::Solve` if a figure cannot be drawn.
    pub fn to_html(&self) -> Result<String> {
        let names: Vec<&str> = self.fits.iter().map(|fit| fit.measured.name()).collect();
        let mut page = Page::new(
            "Antenna reconstruction",
            &format!("{} at {}", names.join(", "), self.sources.frequency()),
        );
        let meaning = match self.trust {
            Trust::Ok if self.uncertainty.is_none() => {
                "No check speaks against the result, but it has no error bars. Use the pattern within the valid angle."
            }
            Trust::Ok => {
                "The error is within the accuracy asked for, and the scan is dense and wide enough. Rely on the pattern within the valid angle."
            }
            Trust::Doubtful => {
                "The result may be wrong. Settle the points below before relying on it."
            }
            Trust::Ambiguous => {
                "These data fit more than one answer. The points below say what is determined and what is not."
            }
        };
        page.verdict(self.trust, meaning, &self.warnings);
        page.facts(&self.facts());

        if let unknown @ [_, ..] = &self.unknown_figures()[..] {
            let gain = if self.peak_level().0 == "Directivity" {
                " Gain needs --input-power, --probe-gain or --standard."
            } else {
                ""
            };
            page.note(&format!("Not determined by these scans: {}.{gain}", unknown.join(", ")));
        }
        super::pattern::add_to(&mut page, self)?;

        let turn = self.sources.region().turn();
        let facing_z = |fit: &ScanFit| {
            let [measured, fitted] = [&fit.measured, &fit.fitted].map(|scan| scan.turned(turn));
            Some(ScanFit {
                measured: measured?,
                fitted: fitted?,
                outliers: fit.outliers.clone(),
                ..*fit
            })
        };

        page.section("Measured against fitted field", "The strongest component of each scan, against its peak. A misfit that looks like noise is as good as it gets; one with a shape means that the model lacks something.");
        let row = |fit: &ScanFit| {
            let [level, residual] = [fit.gain.norm(), fit.residual].map(decibels);
            let phase = if fit.measured.has_phase() {
                format!("{:+.1}°", fit.gain.arg().to_degrees())
            } else if fit.measured.has_any_phase() {
                "in groups".into()
            } else {
                "no phase".into()
            };
            (
                "",
                vec![
                    fit.measured.name().to_owned(),
                    format!("{residual:.1} dB"),
                    format!("{level:+.2} dB"),
                    phase,
                ],
            )
        };
        if self.fits.len() > 1 {
            page.table(
                &["Scan", "Misfit", "Level offset", "Phase offset"],
                self.fits.iter().map(row),
            );
        }
        self.fits
            .iter()
            .filter_map(facing_z)
            .try_for_each(|own| fit::add_to(&mut page, &own, self.survey.along_curves))?;

        let left_out = |fit: &ScanFit| -> Vec<_> {
            let name = fit.measured.name();
            outliers(fit)
                .map(|(point, component)| ("", vec![name.to_owned(), point.to_string(), component]))
                .collect()
        };
        let left_out: Vec<_> = self.fits.iter().flat_map(left_out).collect();
        if !left_out.is_empty() {
            page.section("Outliers", &format!("{} readings were far outside the noise, and were left out. Points count from 1 in the order of the file. The first {LISTED} at most are here, and all are in report.json.", left_out.len()));
            page.table(&["Scan", "Point", "Component"], left_out.into_iter().take(LISTED));
        }

        page.section("Currents", &format!("Equivalent currents on {}. Phase is shown where the current is within 25 dB of its peak.", self.surface));
        let (sources, view) = (self.sources.turned(turn), turn.of(self.pattern.peak()));
        currents::figures(&sources, &self.surface, view)
            .iter()
            .try_for_each(|row| page.figures(row))?;

        self.add_ignored(&mut page)?;
        super::range::add_to(&mut page, self)?;
        super::range::add_budget(&mut page, self)?;
        super::phase::add_to(&mut page, self)?;

        let Self { method, operator, samples, unknowns, stop_reason, .. } = self;
        let steps = self.history.iterations();
        page.section("Convergence", &format!("Method {method} on the {operator} operator, {samples} samples, {unknowns} unknowns. After {steps} iterations: {stop_reason}."));
        if steps > 1 {
            let residuals = (1..)
                .map(f64::from)
                .zip(self.history.residuals().iter().map(|&residual| decibels(residual)));
            page.figures(&[Figure::Chart(
                Chart::new("Residual", "Iteration", "Residual (dB)").line("", residuals),
            )])?;
        }
        Ok(page.finish())
    }

    fn add_ignored(&self, page: &mut Page) -> Result<()> {
        if self.ignored.is_empty() {
            return Ok(());
        }
        let separation = match self.separation_error_db() {
            Some(error) => format!(
                "The scans tell them from the antenna's well enough to leave an error of {error:.0} dB in its far field, which the budget counts."
            ),
            None => {
                "How well the scans tell them from the antenna's is not known without error bars."
                    .into()
            }
        };
        page.section("Ignored currents", &format!("These were fitted with the antenna's, and are no part of the result. {separation} Each is drawn against its own peak."));
        for Ignored { surface, sources, level_db } in &self.ignored {
            page.note(&format!("On {surface}. Their field at the samples is {level_db:.1} dB against the antenna's."));
            let rows = currents::figures(sources, surface, self.pattern.peak());
            page.figures(&rows[0])?;
        }
        Ok(())
    }
}
