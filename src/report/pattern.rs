//! The sections of a report on the far field: maps, a solid, and cuts.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::page::{Figure, Page};
use super::plot::{Chart, Map, Scale, Solid};
use crate::Result;
use crate::geometry::{CVec3, Vec3};
use crate::inverse::{CutPoint, Part, Reconstructed};
use crate::numeric::{decibels, index_of_largest};
use crate::pattern::Cut;
use crate::radiation::Place;

/// The depths under the peak, in dB, of the maps and the cuts, and of the solid and the polar cuts.
const DEEP: f64 = 60.0;
const SHALLOW: f64 = 40.0;
/// The cells from the middle of a round map to its edge.
const CELLS: i32 = 45;
/// A beam that is narrower than this, in degrees, gets a map and a cut of its own.
const NARROW: f64 = 6.0;
/// Those reach this many beamwidths from the peak.
const CLOSE: f64 = 6.0;

struct View<'a> {
    result: &'a Reconstructed,
    /// The name of the levels with their unit, that of the peak, and a round one above it.
    label: String,
    peak_dbi: f64,
    top: f64,
    /// The axis that a half-space lies along.
    facing: Option<Vec3>,
}

/// Directions on a map, each with its place there.
struct Sheet {
    name: &'static str,
    labels: [&'static str; 2],
    polar: Option<[&'static str; 2]>,
    points: Vec<((f64, f64), Vec3)>,
    /// The edge of the valid angle.
    outline: Vec<(f64, f64)>,
}

pub(super) fn add_to(page: &mut Page, result: &Reconstructed) -> Result<()> {
    let (name, peak) = result.peak_level();
    let facing = result.sources.sky().normal();
    let top = 5.0 * ((peak.value + 0.5) / 5.0).ceil();
    let view = View { result, label: format!("{name} (dBi)"), peak_dbi: peak.value, top, facing };

    let holds = match result.survey.valid_angle {
        _ if view.edge().next().is_some() => {
            " Red dots mark the edge of the valid angle, beyond which the scans do not determine it."
        }
        Some(_) => "",
        None => " It is a guess wherever the scans did not look.",
    };
    page.section("Far field", &format!("The whole pattern.{holds} Point at any figure to read a value, and drag a solid to turn it."));
    page.figures(&view.whole()?)?;

    let parts = if result.knows_polarisation() {
        "Co-polar is linear along the major axis at the peak, or circular if that is nearer, and follows Ludwig's third definition."
    } else {
        "The scans do not determine the cross-polar part."
    };
    let bands = if result.uncertainty.is_some() {
        " The bands hold the true level with a probability of 95 %."
    } else {
        ""
    };
    page.section("Cuts", &format!("Great circles through the peak. {parts}{bands}"));
    let diagonals = result.sources.diagonal_cuts(&result.pattern)?;
    let groups = result
        .pattern
        .cuts()
        .iter()
        .chain(&diagonals)
        .map(|cut| (result.plane_of(cut), view.cut(cut)));
    page.choice("Cut", &groups.collect::<Vec<_>>())
}

impl View<'_> {
    fn dbi(&self, size: f64) -> f64 {
        self.peak_dbi + decibels(size / self.result.pattern.cuts()[0].peak_field())
    }

    fn whole(&self) -> Result<Vec<Figure>> {
        let (result, pattern) = (self.result, &self.result.pattern);
        let narrowest = pattern.cuts().iter().filter_map(Cut::beamwidth_deg).fold(180.0, f64::min);
        let mut sheets =
            vec![self.facing.map_or_else(|| self.sphere(), |axis| self.half_space(axis))];
        if narrowest < NARROW {
            let [first, second] = pattern.cuts().each_ref().map(Cut::heading);
            sheets.push(Sheet {
                name: " near the peak",
                labels: ["Along the first cut (deg)", "Along the second cut (deg)"],
                ..self.round([first, second, pattern.peak()], CLOSE * narrowest)
            });
        }
        let (shape, around) = self.around_peak(narrowest);
        let on_sheets = sheets.iter().flat_map(|sheet| sheet.points.iter().map(|point| point.1));
        let directions: Vec<Vec3> = around.iter().copied().chain(on_sheets).collect();
        let fields = result.sources.far_fields(&directions)?;
        let (on_solid, mut rest) = fields.split_at(around.len());

        let mut figures = Vec::new();
        for sheet in &sheets {
            let own;
            (own, rest) = rest.split_at(sheet.points.len());
            figures.push(self.map(sheet, "Total", own, &|_, field| field.norm_sqr().sqrt()));
            if result.knows_polarisation() {
                let (peak, [_, cross]) = (pattern.peak(), pattern.polarisation().references());
                let carried = |d: Vec3| {
                    cross - (d + peak).phasor(cross.dot(d) / (1.0 + d.dot(peak)).max(1e-12))
                };
                figures.push(
                    self.map(sheet, "Cross-polar", own, &|d, field| field.dot(carried(d)).norm()),
                );
            }
        }
        let floor = self.top - SHALLOW;
        let corner = |(&direction, field): (&Vec3, &CVec3)| {
            let level = self.dbi(field.norm_sqr().sqrt());
            let height = if self.holds(direction) { level - floor } else { 0.0 };
            (direction * height.max(0.01 * SHALLOW), level)
        };
        let solid = Solid {
            title: "In three dimensions".into(),
            label: self.label.clone(),
            scale: Scale::Between(floor, self.top),
            sheet: shape,
            corners: around.iter().zip(on_solid).map(corner).collect(),
            origin: None,
            view: pattern.peak(),
        };
        figures.insert(1 + usize::from(result.knows_polarisation()), Figure::Solid(solid));
        Ok(figures)
    }

    fn holds(&self, direction: Vec3) -> bool {
        self.result.sources.hold_at(Place::Far(direction))
    }

    fn map(
        &self,
        sheet: &Sheet,
        part: &str,
        fields: &[CVec3],
        size: &dyn Fn(Vec3, CVec3) -> f64,
    ) -> Figure {
        let points = sheet
            .points
            .iter()
            .zip(fields)
            .map(|(&((x, y), d), &field)| (x, y, self.dbi(size(d, field))));
        let (labels, scale) = (
            [sheet.labels[0], sheet.labels[1], &self.label],
            Scale::Between(self.top - DEEP, self.top),
        );
        let map = Map::new(format!("{part}{}", sheet.name), labels, scale, points)
            .outline(sheet.outline.clone());
        Figure::Map(sheet.polar.into_iter().fold(map, Map::polar))
    }

    /// The directions on the edge of the valid angle.
    fn edge(&self) -> impl Iterator<Item = Vec3> {
        let ground = self.result.sources.ground();
        let edge = self.result.survey.valid_angle.into_iter().flat_map(|valid| {
            let rings = [valid.theta_min_deg, valid.theta_max_deg]
                .into_iter()
                .filter(|theta| (0.1..179.9).contains(theta));
            rings.flat_map(move |theta| {
                let at = move |step| {
                    Vec3::spherical_frame(theta.to_radians(), TAU * f64::from(step) / 120.0)[0]
                };
                (0..120).map(move |step| valid.turn.back().of(at(step)))
            })
        });
        edge.filter(move |&direction| ground.is_none_or(|own| own.share_of(direction) == 1.0))
    }

    fn sphere(&self) -> Sheet {
        let place = |theta: i32, phi: i32| {
            let (theta, phi) = (2.0 * f64::from(theta), 2.5 * f64::from(phi));
            ((phi, theta), Vec3::spherical_frame(theta.to_radians(), phi.to_radians())[0])
        };
        let angles =
            |d: Vec3| (d.angles().1.to_degrees().rem_euclid(360.0), d.angles().0.to_degrees());
        Sheet {
            name: "",
            labels: ["φ (deg)", "θ (deg)"],
            polar: None,
            points: (0..=90)
                .flat_map(|theta| (0..=144).map(move |phi| place(theta, phi)))
                .collect(),
            outline: self.edge().map(angles).collect(),
        }
    }

    fn half_space(&self, axis: Vec3) -> Sheet {
        let normal = index_of_largest(axis.map(f64::abs).to_array());
        let toward = ["Toward x (deg)", "Toward y (deg)", "Toward z (deg)"];
        let [across, up] = [1, 2].map(|step| (normal + step) % 3);
        let sheet = self.round([Vec3::AXES[across], Vec3::AXES[up], axis], 90.0);
        match axis.z {
            1.0 => Sheet {
                labels: ["θ cos φ (deg)", "θ sin φ (deg)"],
                polar: Some(["θ (deg)", "φ (deg)"]),
                ..sheet
            },
            _ => Sheet { labels: [toward[across], toward[up]], ..sheet },
        }
    }

    /// The directions within some degrees of an axis, each as far from the middle as it is from that.
    fn round(&self, [across, up, axis]: [Vec3; 3], reach: f64) -> Sheet {
        let cells = || (-CELLS..=CELLS).map(|cell| reach * f64::from(cell) / f64::from(CELLS));
        let point = |(x, y): (f64, f64)| {
            let (angle, way) =
                (x.hypot(y).to_radians(), (across * x + up * y) * x.hypot(y).max(1e-12).recip());
            let direction = axis * angle.cos() + way * angle.sin();
            (angle <= FRAC_PI_2 + 1e-9 && self.holds(direction)).then_some(((x, y), direction))
        };
        let place = |d: Vec3| {
            let (x, y) = (d.dot(across), d.dot(up));
            let scale = x.hypot(y).atan2(d.dot(axis)).to_degrees() / x.hypot(y);
            (x * scale, y * scale)
        };
        Sheet {
            name: "",
            labels: [""; 2],
            polar: None,
            points: cells().flat_map(|y| cells().map(move |x| (x, y))).filter_map(point).collect(),
            outline: self.edge().map(place).collect(),
        }
    }

    /// Rings about the peak, which crowd toward it the more, the narrower the beam.
    fn around_peak(&self, beamwidth_deg: f64) -> ([usize; 2], Vec<Vec3>) {
        const RINGS: i32 = 70;
        const AROUND: i32 = 72;
        let pattern = &self.result.pattern;
        let (peak, [first, second]) = (pattern.peak(), pattern.cuts().each_ref().map(Cut::heading));
        let last = self.facing.map_or(PI, |axis| FRAC_PI_2 + axis.dot(peak).clamp(0.0, 1.0).acos());
        let knee = 2.0 * beamwidth_deg.to_radians();
        let ring = |ring: i32| {
            let angle = knee * ((last / knee).asinh() * f64::from(ring) / f64::from(RINGS)).sinh();
            (0..=AROUND).map(move |step| {
                let (sin, cos) = (TAU * f64::from(step) / f64::from(AROUND)).sin_cos();
                peak * angle.cos() + (first * cos + second * sin) * angle.sin()
            })
        };
        ([AROUND as usize + 1, RINGS as usize + 1], (0..=RINGS).flat_map(ring).collect())
    }

    fn cut(&self, cut: &Cut) -> Vec<Figure> {
        let (all, plane) = (self.result.points_of(cut), self.result.plane_of(cut));
        let width = cut.beamwidth_deg().unwrap_or(180.0);
        let chart = |reach: f64, depth: f64| {
            // A dozen points to a beamwidth draw every lobe.
            let step = all.get(1).map_or(1.0, |next| next.angle_deg - all[0].angle_deg);
            let stride = ((width / 12.0).min(reach / 180.0) / step + 1e-6).max(1.0) as usize;
            let shown = all.iter().skip(cut.origin() % stride).step_by(stride);
            let points: Vec<&CutPoint> =
                shown.filter(|point| point.angle_deg.abs() <= reach).collect();
            let curve = |part: &dyn Fn(&CutPoint) -> Option<Part>| -> (Vec<_>, Vec<_>) {
                let parts =
                    || points.iter().filter_map(|point| Some((point.angle_deg, part(point)?)));
                (
                    parts().map(|(angle, part)| (angle, part.dbi)).collect(),
                    parts().filter_map(|(_, part)| part.band).collect(),
                )
            };
            let ((co, co_band), (cross, cross_band)) =
                (curve(&|point| Some(point.co)), curve(&|point| point.cross));
            let runs =
                points.chunk_by(|a, b| a.is_valid == b.is_valid).filter(|run| !run[0].is_valid);
            let mut chart = Chart::new(
                format!("{plane}{}", if reach < 180.0 { ", near the peak" } else { "" }),
                "Angle from the peak (deg)",
                &self.label,
            )
            .shade(
                "Outside the valid angle",
                runs.map(|run| (run[0].angle_deg, run[run.len() - 1].angle_deg)),
            )
            .line("Co-polar", co)
            .band(co_band);
            if !cross.is_empty() {
                chart = chart.dashes("Cross-polar", cross).band(cross_band);
            }
            chart.y_range(self.top - depth, self.top)
        };
        let close = (width < NARROW).then(|| chart(CLOSE * width, DEEP));
        [chart(180.0, DEEP), chart(180.0, SHALLOW).polar()]
            .into_iter()
            .chain(close)
            .map(Figure::Chart)
            .collect()
    }
}
