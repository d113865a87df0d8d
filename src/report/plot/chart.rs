//! Curves and points on two axes.

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{INK, failed, text, tick};
use crate::Result;
use crate::numeric::range;

/// Okabe and Ito's colours, which readers with any colour vision can tell apart.
const PALETTE: [RGBColor; 8] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
    RGBColor(0x44, 0x44, 0x44),
    RGBColor(0x99, 0x99, 0x33),
];
const SHADE: RGBColor = RGBColor(0xE4, 0xE6, 0xEA);
/// Figures are laid out at several times their size, as plotters rounds to whole pixels.
const ZOOM: u32 = 4;
const SIZE: (u32, u32) = (600, 370);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mark {
    Line,
    Dashes,
    Dots,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    mark: Mark,
    colour: usize,
    points: Vec<(f64, f64)>,
    /// Half the height of each point's error bar.
    errors: Vec<f64>,
    /// The lower and upper edge of a band at each point.
    band: Vec<[f64; 2]>,
}

/// A figure of curves. Series with an empty label share the colour of the one before, and stay out
/// of the legend. A point that is not finite breaks its line.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    labels: [String; 2],
    ranges: [Option<(f64, f64)>; 2],
    logarithmic: [bool; 2],
    square: bool,
    series: Vec<Series>,
    shaded: Vec<(f64, f64)>,
    shade_label: String,
}

impl Chart {
    /// An empty chart. The axis labels should carry their units.
    pub fn new(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
    ) -> Self {
        Self {
            title: title.into(),
            labels: [x_label.into(), y_label.into()],
            ranges: [None; 2],
            logarithmic: [false; 2],
            square: false,
            series: Vec::new(),
            shaded: Vec::new(),
            shade_label: String::new(),
        }
    }

    /// Adds a solid line.
    #[must_use]
    pub fn line(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.add(label.into(), Mark::Line, points.into_iter().collect())
    }

    /// Adds a dashed line.
    #[must_use]
    pub fn dashes(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.add(label.into(), Mark::Dashes, points.into_iter().collect())
    }

    /// Adds separate points.
    #[must_use]
    pub fn dots(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.add(label.into(), Mark::Dots, points.into_iter().collect())
    }

    /// Gives the points of the last series bars that reach this far up and down.
    #[must_use]
    pub fn error_bars(mut self, errors: impl IntoIterator<Item = f64>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.errors = errors.into_iter().collect();
        }
        self
    }

    /// Draws a band around the last series, between a lower and an upper value at each point.
    #[must_use]
    pub fn band(mut self, edges: impl IntoIterator<Item = [f64; 2]>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.band = edges.into_iter().collect();
        }
        self
    }

    /// Shades intervals of x.
    #[must_use]
    pub fn shade(
        self,
        label: impl Into<String>,
        intervals: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self { shade_label: label.into(), shaded: intervals.into_iter().collect(), ..self }
    }

    /// Fixes the range of x; points outside it are left out.
    #[must_use]
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.ranges[0] = Some((low, high));
        self
    }

    /// Fixes the range of y; curves are clipped to it, and dots outside it stand on its edge.
    #[must_use]
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.ranges[1] = Some((low, high));
        self
    }

    /// Makes x, y or both logarithmic.
    #[must_use]
    pub fn logarithmic(self, x: bool, y: bool) -> Self {
        Self { logarithmic: [x, y], ..self }
    }

    /// Makes the plotting area square, for a complex plane.
    #[must_use]
    pub fn square(self) -> Self {
        Self { square: true, ..self }
    }

    fn add(mut self, label: String, mark: Mark, points: Vec<(f64, f64)>) -> Self {
        let colour =
            self.series.last().map_or(0, |last| last.colour + usize::from(!label.is_empty()));
        self.series.push(Series {
            label,
            mark,
            colour,
            points,
            errors: Vec::new(),
            band: Vec::new(),
        });
        self
    }

    fn scale(&self, axis: usize) -> AxisScale {
        let logarithmic = self.logarithmic[axis];
        let warp = |value: f64| if logarithmic { value.log10() } else { value };
        let values =
            self.series.iter().flat_map(|series| &series.points).map(|&(x, y)| warp([x, y][axis]));
        let (low, high) =
            self.ranges[axis].map(|(low, high)| (warp(low), warp(high))).unwrap_or_else(|| {
                let (low, high) = range(values.filter(|value| value.is_finite()));
                let dotted = self.series.iter().any(|series| series.mark == Mark::Dots);
                let margin = (high - low) * if axis == 1 || dotted { 0.04 } else { 0.0 };
                (low - margin, high + margin)
            });
        let (low, high) = match high - low {
            span if !span.is_finite() => (0.0, 1.0),
            span if span <= 1e-9 * low.abs() => (low - 1.0, low + 1.0),
            _ => (low, high),
        };
        AxisScale { low, high, logarithmic }
    }

    /// The figure as an SVG document.
    pub fn svg(&self) -> Result<String> {
        let width = if self.square { SIZE.1 + 12 } else { SIZE.0 };
        let legend = self.legend(width);
        let legend_height = legend.last().map_or(0, |entry| entry.1.1 + 20);
        let height = SIZE.1 + legend_height;
        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, (width * ZOOM, height * ZOOM))
                .into_drawing_area();
            root.fill(&WHITE).map_err(failed)?;
            let (plot, below) = root.split_vertically(SIZE.1 * ZOOM);
            self.draw_plot(&plot)?;
            for (series, (x, y)) in legend {
                let at = |dx: u32, dy: u32| (((x + dx) * ZOOM) as i32, ((y + dy) * ZOOM) as i32);
                let stroke = series.map_or(SHADE.filled(), stroke);
                match series.map(|series| series.mark) {
                    None => below.draw(&Rectangle::new([at(0, 1), at(22, 13)], stroke)),
                    Some(Mark::Dots) => {
                        below.draw(&Circle::new(at(11, 7), 3 * ZOOM, stroke.filled()))
                    }
                    Some(Mark::Line) => {
                        below.draw(&PathElement::new([at(0, 7), at(22, 7)], stroke))
                    }
                    Some(Mark::Dashes) => [0, 13].iter().try_for_each(|&x| {
                        below.draw(&PathElement::new([at(x, 7), at(x + 9, 7)], stroke))
                    }),
                }
                .map_err(failed)?;
                let label = series.map_or(&self.shade_label, |series| &series.label);
                below
                    .draw_text(
                        label,
                        &text(15 * ZOOM).pos(Pos::new(HPos::Left, VPos::Center)),
                        at(28, 7),
                    )
                    .map_err(failed)?;
            }
            root.present().map_err(failed)?;
        }
        let size = |zoom: u32| format!("width=\"{}\" height=\"{}\"", width * zoom, height * zoom);
        Ok(svg.replacen(&size(ZOOM), &size(1), 1))
    }

    /// Each entry of the legend, `None` for the shading, with its place under the plot.
    fn legend(&self, width: u32) -> Vec<(Option<&Series>, (u32, u32))> {
        let named = self.series.iter().filter(|series| !series.label.is_empty()).map(Some);
        let entries: Vec<_> = named.chain((!self.shaded.is_empty()).then_some(None)).collect();
        let (mut x, mut y) = (62, 0);
        let several = entries.len() > 1;
        let place = |entry: Option<_>| {
            let label: &String = entry.map_or(&self.shade_label, |series: &Series| &series.label);
            let length = 42 + 7 * label.chars().count() as u32;
            if x + length > width && x > 62 {
                (x, y) = (62, y + 19);
            }
            x += length;
            (entry, (x - length, y))
        };
        entries.into_iter().filter(|_| several).map(place).collect()
    }

    fn draw_plot(&self, area: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>) -> Result<()> {
        let (x, y) = (self.scale(0), self.scale(1));
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, text(18 * ZOOM))
            .margin(8 * ZOOM)
            .margin_right(20 * ZOOM)
            .x_label_area_size(42 * ZOOM)
            .y_label_area_size(56 * ZOOM)
            .build_cartesian_2d(x, y)
            .map_err(failed)?;
        let bands = self.shaded.iter().map(|&(from, to)| {
            Rectangle::new([(x.place(from), y.low), (x.place(to), y.high)], SHADE.filled())
        });
        chart.draw_series(bands).map_err(failed)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(INK.mix(0.13).stroke_width(ZOOM))
            .axis_style(INK.stroke_width(ZOOM))
            .set_all_tick_mark_size(4 * ZOOM)
            .x_labels(10)
            .y_labels(9)
            .label_style(text(15 * ZOOM))
            .axis_desc_style(text(16 * ZOOM))
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .draw()
            .map_err(failed)?;
        for series in &self.series {
            let shown = |&(a, b): &(f64, f64)| x.holds(a) && !y.place(b).is_nan();
            let place = |&(a, b): &(f64, f64)| (x.place(a), y.place(b));
            let style = stroke(series);
            let edge = |side: usize| {
                let points =
                    series.points.iter().zip(&series.band).map(move |(p, band)| (p.0, band[side]));
                points.filter(shown).map(move |point| place(&point))
            };
            if !series.band.is_empty() {
                let outline: Vec<_> = edge(0).chain(edge(1).rev()).collect();
                let band = Polygon::new(outline, style.color.mix(0.25).filled());
                chart.draw_series([band]).map_err(failed)?;
            }
            let runs = series.points.split(|point| !shown(point)).flat_map(|run| {
                if series.mark == Mark::Dots {
                    vec![run.iter().map(place).collect()]
                } else {
                    clipped(run, x, y)
                }
            });
            for run in runs {
                let run = run.into_iter();
                match series.mark {
                    Mark::Line => chart.draw_series(LineSeries::new(run, style)).map(drop),
                    Mark::Dashes => chart
                        .draw_series(DashedLineSeries::new(run, 6 * ZOOM, 4 * ZOOM, style))
                        .map(drop),
                    Mark::Dots => chart
                        .draw_series(run.map(|point| {
                            Circle::new(
                                point,
                                if series.points.len() > 100 { 3 * ZOOM / 2 } else { 3 * ZOOM },
                                style.filled(),
                            )
                        }))
                        .map(drop),
                }
                .map_err(failed)?;
            }
            let bars = series
                .points
                .iter()
                .zip(&series.errors)
                .filter(|(point, error)| shown(point) && !error.is_nan());
            chart
                .draw_series(bars.map(|(&(a, b), error)| {
                    PathElement::new([place(&(a, b - error)), place(&(a, b + error))], style)
                }))
                .map_err(failed)?;
        }
        Ok(())
    }
}

/// The parts of a curve that lie within the range of y.
fn clipped(curve: &[(f64, f64)], x: AxisScale, y: AxisScale) -> Vec<Vec<(f64, f64)>> {
    let far = 1e6 * (y.high - y.low);
    let warped = |&(a, b): &(f64, f64)| (x.place(a), y.warp(b).clamp(y.low - far, y.high + far));
    let mut parts: Vec<Vec<(f64, f64)>> = Vec::new();
    for [from, to] in curve.windows(2).map(|pair| [warped(&pair[0]), warped(&pair[1])]) {
        if from.1.max(to.1) < y.low || from.1.min(to.1) > y.high {
            continue;
        }
        let [start, end] = [from, to].map(|(a, b)| match b.clamp(y.low, y.high) {
            inside if inside == b => (a, b),
            edge => (from.0 + (to.0 - from.0) * (edge - from.1) / (to.1 - from.1), edge),
        });
        match parts.last_mut().filter(|part| part.last() == Some(&start)) {
            Some(part) => part.push(end),
            None => parts.push(vec![start, end]),
        }
    }
    parts
}

fn stroke(series: &Series) -> ShapeStyle {
    PALETTE[series.colour % PALETTE.len()].stroke_width(3 * ZOOM / 2)
}

/// A linear axis over values or their logarithms.
#[derive(Clone, Copy)]
struct AxisScale {
    low: f64,
    high: f64,
    logarithmic: bool,
}

impl AxisScale {
    fn warp(self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    fn place(self, value: f64) -> f64 {
        self.warp(value).clamp(self.low, self.high)
    }

    fn holds(self, value: f64) -> bool {
        (self.warp(value) - self.place(value)).abs() <= 1e-9 * (self.high - self.low)
    }
}

impl Ranged for AxisScale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start
            + ((value - self.low) / (self.high - self.low) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let (span, most) = (self.high - self.low, hint.max_num_points().max(2) as f64);
        let inside =
            |value: &f64| (self.low - 1e-9 * span..=self.high + 1e-9 * span).contains(value);
        if self.logarithmic && span < 2.5 {
            let decades = self.low.floor() as i32..=self.high.ceil() as i32;
            return decades
                .flat_map(|decade| [1f64, 2.0, 5.0].map(|m| f64::from(decade) + m.log10()))
                .filter(inside)
                .collect();
        }
        let least = if self.logarithmic { (span / most).max(1.0) } else { span / most };
        let decade = 10f64.powf(least.log10().floor());
        // Whole and half turns are marked in the steps that angles are read in.
        let angular = [(180.0, 30.0), (360.0, 60.0)]
            .into_iter()
            .find(|(turn, _)| (span - turn).abs() < 2.0)
            .map(|(_, step)| step);
        let step = angular
            .or([1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|&step| step >= least))
            .unwrap_or(10.0 * decade);
        ((self.low / step).floor() as i64..=(self.high / step).ceil() as i64)
            .map(|i| i as f64 * step)
            .filter(inside)
            .collect()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for AxisScale {
    fn format_ext(&self, value: &f64) -> String {
        match self.logarithmic {
            true if self.high - self.low >= 2.5 && (self.low < -3.5 || self.high > 5.0) => {
                format!("1e{}", tick(*value))
            }
            true => tick(format!("{:.3e}", 10f64.powf(*value)).parse().unwrap_or(0.0)),
            false => tick(*value),
        }
    }
}
