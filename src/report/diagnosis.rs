//! `diagnosis.json` and `report.html` of a diagnosis.

use serde_json::json;

use super::layout::length_unit;
use super::page::{Figure, Page};
use super::plot::{Chart, Map, Scale};
use super::{fit, to_json};
use crate::Result;
use crate::diagnosis::{DEAD_DB, Diagnosed, Finding, PHASE_LIMIT, Unit, Verdict, WEAK_DB};
use crate::error::ensure;
use crate::formats::format_version;
use crate::geometry::Vec3;
use crate::numeric::decibels;
use crate::radiation::Sources;
use crate::warning::Trust;

impl Diagnosed {
    /// The fields are public, and some hold the places of findings.
    fn check_findings(&self) -> Result<()> {
        let placed = self.layout.iter().map(|element| &element.1);
        let last = placed.chain(self.inseparable.iter().flatten()).max();
        ensure!(
            *last.unwrap_or(&0) < self.findings.len(),
            "findings were taken out of the diagnosis, and its report needs them all"
        );
        Ok(())
    }

    /// The content of `diagnosis.json`.
    ///
    /// # Errors
    ///
    /// `Error::Solve` if the report cannot be serialised.
    /// `Error::Input` if findings were taken out.
    pub fn to_json(&self) -> Result<String> {
        self.check_findings()?;
        let scans = self.fits.iter().map(|fit| json!({"name": fit.measured.name(), "residual_db": decibels(fit.residual), "gain_db": decibels(fit.gain.norm())}));
        let place =
            |&n: &usize| json!({"column": self.findings[n].column, "row": self.findings[n].row});
        to_json(&json!({
            "format_version": format_version(self.ground.is_some()),
            "faults": self.faults(),
            "trust": self.trust,
            "warnings": self.warnings,
            "frequency_hz": self.found.frequency().hz(),
            "by": self.unit,
            "residual_db": decibels(self.residual),
            "detector_slope_error": self.slope_error,
            "scans": scans.collect::<Vec<_>>(),
            format!("{}s", self.unit): self.findings,
            "inseparable": self.inseparable.iter().map(|group| Vec::from_iter(group.iter().map(place))).collect::<Vec<_>>(),
            "corrections": self.corrections,
            "range": self.range,
            "ground": self.ground.map(|ground| ground.to_string()),
        }))
    }

    /// The outcome in a sentence.
    pub fn summary(&self) -> String {
        let describe = |finding: &Finding| match finding.verdict {
            Verdict::PhaseError => {
                format!("{} has a phase error of {:+.0}°", finding.name(), finding.phase_deg)
            }
            verdict => format!("{} is {verdict} ({:.1} dB)", finding.name(), finding.level_db),
        };
        match self
            .findings
            .iter()
            .filter(|finding| finding.verdict.is_fault())
            .map(describe)
            .collect::<Vec<_>>()
        {
            faults if !faults.is_empty() => format!("Faults: {}.", faults.join("; ")),
            _ if self.trust == Trust::Ok && self.findings.len() == 1 => {
                format!("No fault: the one {} is its own reference.", self.unit)
            }
            _ if self.trust == Trust::Ok => {
                format!("No fault: all {} {}s are healthy.", self.findings.len(), self.unit)
            }
            _ => "No fault could be established.".into(),
        }
    }

    /// The content of `report.html`.
    ///
    /// # Errors
    ///
    /// As [`Sources::pattern`]. `Error::Solve` if a figure cannot be drawn.
    /// `Error::Input` if findings were taken out.
    pub fn to_html(&self) -> Result<String> {
        self.check_findings()?;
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
        if let Some(ground) = self.ground {
            page.note(&format!("The scans were fitted over the ground {ground}. The patterns are those of the array alone."));
        }

        page.section("Feeds against nominal", "Against the mean of the sound feeds. Bars reach two standard deviations, and dashes mark the thresholds. The layout is seen from the front.");
        page.figures(&self.feed_figures())?;
        let (nominal, found, calibrated) =
            (self.nominal.pattern()?, self.found.pattern()?, self.calibrated.pattern()?);
        page.section("Pattern", "The far field before and after calibration, beside the nominal one, on the cuts through its peak. A dead feed stays dead.");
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
            [
                figures_of("Nominal", &nominal),
                figures_of("As found", &found),
                figures_of("After calibration", &calibrated),
            ],
        );
        let cut = |(cut, title): (&crate::pattern::Cut, String)| {
            let levels = |sources: &Sources| -> Result<Vec<f64>> {
                Ok(sources
                    .far_fields(cut.directions())?
                    .iter()
                    .map(|field| decibels(field.norm_sqr().sqrt()))
                    .collect())
            };
            let [expected, actual, after] =
                [levels(&self.nominal)?, levels(&self.found)?, levels(&self.calibrated)?];
            let peak = crate::numeric::range(expected.iter().copied()).1;
            let curve = |levels: Vec<f64>| {
                cut.angles_deg()
                    .iter()
                    .copied()
                    .zip(levels.into_iter().map(move |level| level - peak))
            };
            let chart = Chart::new(title, "Angle from the nominal peak (deg)", "Level (dB)")
                .line("Nominal", curve(expected))
                .line("As found", curve(actual))
                .dashes("After calibration", curve(after));
            Ok(Figure::Chart(chart.y_range(-60.0, 2.0)))
        };
        page.figures(
            &nominal
                .cuts()
                .iter()
                .map(|cut| (cut, cut.plane(Some(nominal.polarisation()))))
                .map(cut)
                .collect::<Result<Vec<_>>>()?,
        )?;

        page.section(
            "Measured against fitted field",
            &format!("Each scan in turn. The misfit is {:.1} dB.", decibels(self.residual)),
        );
        self.fits.iter().try_for_each(|own| fit::add_to(&mut page, own, self.along_curves))?;
        super::range::add_corrections(&mut page, &self.corrections, self.fits.len())?;
        page.section(&format!("Every {}", self.unit), "Each value with its standard deviation, which includes the model's own error. calibration.csv holds what to add.");
        let row = |(f, factor): (&Finding, &Option<crate::Complex>)| {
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
                    f.name(),
                    format!("{:+.2} ± {:.2} dB", f.level_db, f.level_std_db),
                    phase,
                    f.verdict.to_string(),
                    factor.map_or(String::new(), |by| {
                        format!("{:+.2} dB, {:+.1}°", decibels(by.norm()), by.arg().to_degrees())
                    }),
                ],
            )
        };
        page.table(
            &["Feed", "Level", "Phase", "Verdict", "Add"],
            self.findings.iter().zip(&self.calibration).map(row),
        );
        Ok(page.finish())
    }

    fn feed_figures(&self) -> Vec<Figure> {
        const FLOOR_DB: f64 = -30.0;
        let phase = |finding: &Finding| {
            if finding.level_db > DEAD_DB { finding.phase_deg } else { f64::NAN }
        };
        let along = |index: usize| match self.unit {
            Unit::Column => self.findings[index].column as f64,
            _ => (index + 1) as f64,
        };
        let (axis, count) =
            (if self.unit == Unit::Column { "Column" } else { "Element" }, self.findings.len());
        let limits = |levels: [f64; 2]| {
            levels.into_iter().flat_map(move |y| {
                [(along(0) - 0.5, y), (along(count - 1) + 0.5, y), (f64::NAN, y)]
            })
        };
        let dots = |chart: Chart, value: &dyn Fn(&Finding) -> (f64, f64)| {
            let points = self
                .findings
                .iter()
                .enumerate()
                .map(|(index, f)| (f, (along(index), value(f).0), 2.0 * value(f).1));
            by_verdict(chart, &points.collect::<Vec<_>>())
        };
        let level =
            dots(Chart::new("Level", axis, "Level (dB)"), &|f| (f.level_db, f.level_std_db))
                .dashes("Within 3 dB", limits([WEAK_DB, -WEAK_DB]))
                .dashes("Dead below", limits([DEAD_DB, f64::NAN]));
        let reach = |finding: &Finding| 1.1 * phase(finding).abs() + 2.0 * finding.phase_std_deg;
        let widest = self.findings.iter().map(reach).fold(30.0, f64::max).min(200.0);
        let turn = dots(Chart::new("Phase", axis, "Phase (deg)"), &|f| (phase(f), f.phase_std_deg))
            .dashes("Within 25°", limits([PHASE_LIMIT, -PHASE_LIMIT]));
        let mut figures = Vec::from(
            [level.y_range(FLOOR_DB, 6.0), turn.y_range(-widest, widest)].map(Figure::Chart),
        );

        let (low, high) = Vec3::bounds(self.layout.iter().map(|element| element.0));
        let (unit, scale) = length_unit((high - low).norm());
        let [x, y] = ["x", "y"].map(|name| format!("{name} ({unit})"));
        let placed = || {
            self.layout
                .iter()
                .map(|&(at, index)| (&self.findings[index], (scale * at.x, scale * at.y), f64::NAN))
        };
        let layout = by_verdict(Chart::new("Layout", &x, &y), &placed().collect::<Vec<_>>());
        figures.push(Figure::Chart(if (high - low).x < 1.5 * (high - low).y {
            layout.square()
        } else {
            layout
        }));
        let map = |title: &str, bar: &str, scale, value: &dyn Fn(&Finding) -> f64| {
            Figure::Map(Map::new(
                title,
                [&x, &y, bar],
                scale,
                placed().map(|(f, (x, y), _)| (x, y, value(f))),
            ))
        };
        if high.x > low.x && high.y > low.y {
            figures.push(map("Level", "Level (dB)", Scale::Between(-20.0, 3.0), &|f| f.level_db));
            figures.push(map("Phase", "Phase (deg)", Scale::Between(-widest, widest), &phase));
        }
        figures
    }
}

/// Adds a point with its error bar for each feed, in the colour of its verdict.
fn by_verdict(chart: Chart, points: &[(&Finding, (f64, f64), f64)]) -> Chart {
    let group = |verdict: Verdict| {
        usize::from(verdict.is_fault()) + 2 * usize::from(verdict == Verdict::Undetermined)
    };
    ["Healthy", "Faulty", "Undetermined"].into_iter().enumerate().fold(
        chart,
        |chart, (index, label)| {
            let own = || points.iter().filter(|point| group(point.0.verdict) == index);
            chart
                .dots(label, own().map(|point| point.1))
                .error_bars(own().map(|point| point.2))
                .named(own().map(|point| format!("{}: {}", point.0.name(), point.0.verdict)))
        },
    )
}
