//! `diagnosis.json` and `report.html` of a diagnosis.

use serde_json::json;

use super::page::{Figure, Page};
use super::plot::{Chart, Map, Scale};
use super::{figures, to_json};
use crate::Result;
use crate::diagnosis::{Diagnosed, Finding, Unit, Verdict};
use crate::formats::FORMAT_VERSION;
use crate::geometry::Vec3;
use crate::numeric::decibels;
use crate::radiation::{Place, Sample, Sources};
use crate::warning::Trust;

fn name(finding: &Finding) -> String {
    finding.row.map_or(format!("column {}", finding.column), |row| {
        format!("column {}, row {row}", finding.column)
    })
}

impl Diagnosed {
    /// The content of `diagnosis.json`.
    pub fn to_json(&self) -> Result<String> {
        let scans = self.fits.iter().map(|fit| json!({"name": fit.measured.name(), "residual_db": decibels(fit.residual), "gain_db": decibels(fit.gain.norm())}));
        to_json(&json!({
            "format_version": FORMAT_VERSION,
            "faults": self.faults(),
            "trust": self.trust,
            "warnings": self.warnings,
            "frequency_hz": self.found.frequency().hz(),
            "by": self.unit,
            "residual_db": decibels(self.residual),
            "detector_slope_error": self.slope_error,
            "scans": scans.collect::<Vec<_>>(),
            format!("{}s", self.unit): self.findings,
        }))
    }

    /// The outcome in a sentence.
    pub fn summary(&self) -> String {
        let describe = |finding: &Finding| match finding.verdict {
            Verdict::PhaseError => {
                format!("{} has a phase error of {:+.0}°", name(finding), finding.phase_deg)
            }
            verdict => format!("{} is {verdict} ({:.1} dB)", name(finding), finding.level_db),
        };
        match self
            .findings
            .iter()
            .filter(|finding| finding.verdict.is_fault())
            .map(describe)
            .collect::<Vec<_>>()
        {
            faults if !faults.is_empty() => format!("Faults: {}.", faults.join("; ")),
            _ if self.trust == Trust::Ok => {
                format!("No fault: all {} {}s are healthy.", self.findings.len(), self.unit)
            }
            _ => "No fault could be established.".into(),
        }
    }

    /// The content of `report.html`.
    pub fn to_html(&self) -> Result<String> {
        let names: Vec<&str> = self.fits.iter().map(|fit| fit.measured.name()).collect();
        let mut page = Page::new(
            "Array diagnosis",
            &format!("{} at {}", names.join(", "), self.found.frequency()),
        );
        let faulty = !self.faults().is_empty();
        let action = "Check the cable, connector and divider port of each. Columns count from the −x end: from the left, for someone who faces the front of the antenna with y up.";
        page.banner(
            if faulty {
                "fault"
            } else if self.trust == Trust::Ok {
                "ok"
            } else {
                "doubtful"
            },
            &self.summary(),
            if faulty { action } else { "" },
        );
        let meaning = if self.trust == Trust::Ok {
            "The array model explains the scans, and every feed could be judged."
        } else {
            "Settle the points below before acting on this."
        };
        page.verdict(self.trust, meaning, &self.warnings);

        page.section("Feeds against nominal", "Against the mean of the sound feeds. Bars reach two standard deviations. Within 3 dB and 25° is healthy.");
        page.figures(&self.feed_figures())?;
        let (nominal, found) = (self.nominal.pattern()?, self.found.pattern()?);
        page.section("Pattern", "The far field of the feeds as found, beside that of the design, on the cuts through its peak.");
        let figures_of = |label: &str, pattern: &crate::pattern::Pattern| {
            let width = pattern.cuts()[0]
                .beamwidth_deg()
                .map_or("none".into(), |width| format!("{width:.2}°"));
            let lobes = pattern
                .side_lobe_levels_db()
                .map(|level| level.map_or("none".into(), |level| format!("{level:.1} dB")));
            (
                "",
                vec![
                    label.to_owned(),
                    format!("{:.2} dBi", pattern.directivity_dbi()),
                    width,
                    lobes.join(" and "),
                ],
            )
        };
        page.table(
            &["", "Directivity", "Beamwidth, first cut", "Side lobes on the cuts"],
            [figures_of("Nominal", &nominal), figures_of("As found", &found)],
        );
        let cut = |(cut, title): (&crate::pattern::Cut, &str)| {
            let [expected, actual] =
                [levels(&self.nominal, cut.directions())?, levels(&self.found, cut.directions())?];
            let peak = crate::numeric::range(expected.iter().copied()).1;
            let curve = |levels: Vec<f64>| {
                cut.angles_deg()
                    .iter()
                    .copied()
                    .zip(levels.into_iter().map(move |level| level - peak))
            };
            let chart = Chart::new(title, "Angle from the nominal peak (deg)", "Level (dB)")
                .line("Nominal", curve(expected))
                .line("As found", curve(actual));
            Ok(Figure::Chart(title.into(), chart.y_range(-60.0, 2.0)))
        };
        page.figures(
            &nominal
                .cuts()
                .iter()
                .zip(["First cut", "Second cut"])
                .map(cut)
                .collect::<Result<Vec<_>>>()?,
        )?;

        page.section(
            "Measured against fitted field",
            &format!("Each scan in turn. The misfit is {:.1} dB.", decibels(self.residual)),
        );
        page.figures(
            &self
                .fits
                .iter()
                .flat_map(|fit| figures::scan_fit(fit, self.along_curves))
                .collect::<Vec<_>>(),
        )?;
        page.section(&format!("Every {}", self.unit), "Each value with its standard deviation.");
        let row = |f: &Finding| {
            let style = if f.verdict.is_fault() {
                "fault"
            } else if f.verdict == Verdict::Undetermined {
                "doubtful"
            } else {
                ""
            };
            let phase = if f.verdict == Verdict::Dead {
                "none".into()
            } else {
                format!("{:+.1}° ± {:.1}°", f.phase_deg, f.phase_std_deg)
            };
            (
                style,
                vec![
                    name(f),
                    format!("{:+.2} ± {:.2} dB", f.level_db, f.level_std_db),
                    phase,
                    f.verdict.to_string(),
                ],
            )
        };
        page.table(&["Feed", "Level", "Phase", "Verdict"], self.findings.iter().map(row));
        Ok(page.finish())
    }

    fn feed_figures(&self) -> Vec<Figure> {
        let phase =
            |finding: &Finding| if finding.level > 0.3 { finding.phase_deg } else { f64::NAN };
        if self.unit == Unit::Element && self.findings.iter().any(|finding| finding.row != Some(1))
        {
            let map = |title: &str, bar: &str, scale, value: &dyn Fn(&Finding) -> f64| {
                let points = self.findings.iter().map(|finding| {
                    (finding.column as f64, finding.row.unwrap_or(1) as f64, value(finding))
                });
                Figure::Map(title.into(), Map::new(title, ["Column", "Row", bar], scale, points))
            };
            return vec![
                map("Level", "Level (dB)", Scale::Between(-20.0, 3.0), &|finding| finding.level_db),
                map("Phase", "Phase (deg)", Scale::Phase, &phase),
            ];
        }
        let chart = |title: &str, label: &str, value: &dyn Fn(&Finding) -> (f64, f64)| {
            [("Healthy", true), ("Faulty or undetermined", false)].into_iter().fold(
                Chart::new(title, "Column", label),
                |chart, (series, healthy)| {
                    let chosen = || {
                        self.findings
                            .iter()
                            .filter(move |finding| (finding.verdict == Verdict::Healthy) == healthy)
                    };
                    chart
                        .dots(
                            series,
                            chosen().map(|finding| (finding.column as f64, value(finding).0)),
                        )
                        .error_bars(chosen().map(|finding| 2.0 * value(finding).1))
                },
            )
        };
        let reach = |finding: &Finding| 1.1 * phase(finding).abs() + 2.0 * finding.phase_std_deg;
        let widest = self.findings.iter().map(reach).fold(30.0, f64::max).min(200.0);
        vec![
            Figure::Chart(
                "Level of each feed".into(),
                chart("Level", "Feed over nominal", &|finding| (finding.level, finding.level_std))
                    .y_range(0.0, 1.5),
            ),
            Figure::Chart(
                "Phase of each feed".into(),
                chart("Phase", "Phase (deg)", &|finding| (phase(finding), finding.phase_std_deg))
                    .y_range(-widest, widest),
            ),
        ]
    }
}

fn levels(sources: &Sources, directions: &[Vec3]) -> Result<Vec<f64>> {
    let samples: Vec<Sample> = directions
        .iter()
        .flat_map(|&d| {
            d.tangents().map(|axis| Sample::new(Place::Far(d), crate::Kind::Electric, axis))
        })
        .collect();
    Ok(sources
        .field(&samples)?
        .chunks(2)
        .map(|pair| decibels(crate::numeric::norm(pair)))
        .collect())
}
