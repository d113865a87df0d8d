//! A chart as SVG.

use std::f64::consts::TAU;
use std::fmt::Write;

use super::axis::AxisScale;
use super::chart::{Chart, Frame, Mark, Series};
use super::lettering::{escape, tick, width};
use super::pen::Pen;
use crate::Result;
use crate::numeric::largest;

const INK: &str = "#22262B";
const GRID: &str = "fill=\"none\" stroke=\"#22262B\" stroke-opacity=\".14\"";
const SHADE: &str = "fill=\"#E4E6EA\"";
const TYPE_SIZE: f64 = 13.0;

type Pixel = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Medium {
    Screen,
    /// A page, whose script reads the value of each point.
    Page,
    Print,
}

/// Elements of SVG, and how far down they reach.
pub(super) struct Picture {
    pub body: String,
    pub height: f64,
}

pub(super) fn document(attributes: &str, width: f64, Picture { body, height }: &Picture) -> String {
    format!(
        "<svg {attributes} width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"{TYPE_SIZE}\" fill=\"{INK}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>{body}</svg>\n"
    )
}

struct Drawing<'a> {
    chart: &'a Chart,
    scales: [AxisScale; 2],
    /// The left, top, width and height of the plotting area.
    area: [f64; 4],
    medium: Medium,
    svg: String,
}

impl Chart {
    /// The figure as an SVG document.
    ///
    /// # Errors
    ///
    /// None at present.
    pub fn svg(&self) -> Result<String> {
        Ok(self.draw("xmlns=\"http://www.w3.org/2000/svg\"", Medium::Screen))
    }

    /// The figure as part of a page.
    pub(in crate::report) fn html(&self) -> String {
        let [title, x, y] =
            [&self.title, &self.labels[0], &self.labels[1]].map(|text| escape(text));
        self.draw(
            &format!(
                "class=\"chart\" role=\"img\" aria-label=\"{title}\" data-x=\"{x}\" data-y=\"{y}\""
            ),
            Medium::Page,
        )
    }

    fn draw(&self, attributes: &str, medium: Medium) -> String {
        let left = self.left_margin();
        let (width, area) = match &self.frame {
            Frame::Wide => (600.0, [left, 34.0, 580.0 - left, 286.0]),
            Frame::Square => (382.0, [left, 34.0, 298.0, 298.0]),
            Frame::Polar => (400.0, [58.0, 52.0, 284.0, 284.0]),
            Frame::Rows(names) => {
                (600.0, [left, 34.0, 580.0 - left, 28.0 * names.len().max(1) as f64])
            }
        };
        let title = format!(
            "<text x=\"{}\" y=\"19.5\" text-anchor=\"middle\" font-size=\"16\">{}</text>\n",
            width / 2.0,
            escape(&self.title)
        );
        let picture = self.picture(width, area, medium, "");
        document(attributes, width, &Picture { body: title + &picture.body, ..picture })
    }

    /// The room for the labels on the left.
    pub(super) fn left_margin(&self) -> f64 {
        let Frame::Rows(names) = &self.frame else { return 64.0 };
        (14.0 + largest(names.iter().map(|name| width(name, TYPE_SIZE)))).min(320.0).ceil()
    }

    /// All but the title, in a picture of this width. An `image` may fill the plotting area.
    pub(super) fn picture(
        &self,
        width: f64,
        area: [f64; 4],
        medium: Medium,
        image: &str,
    ) -> Picture {
        let scales = [0, 1].map(|axis| AxisScale::of(self, axis));
        let mut drawing = Drawing { chart: self, scales, area, medium, svg: image.into() };
        drawing.background(image.is_empty());
        // An inner picture clips what leaves the plotting area.
        let [left, top, wide, high] = [area[0] - 4.0, area[1] - 4.0, area[2] + 8.0, area[3] + 8.0];
        let _ = write!(
            drawing.svg,
            "<svg x=\"{left}\" y=\"{top}\" width=\"{wide}\" height=\"{high}\" viewBox=\"{left} {top} {wide} {high}\">"
        );
        let mut name = "";
        for (index, series) in self.series.iter().enumerate() {
            name = if series.label.is_empty() { name } else { &series.label };
            drawing.series(series, &drawing.pen(index), name);
        }
        drawing.svg += "</svg>";
        let height = drawing.legend(width, area[1] + area[3] + 50.0);
        Picture { body: drawing.svg, height }
    }
}

impl Drawing<'_> {
    fn pen(&self, series: usize) -> Pen {
        Pen::of(self.chart, series, self.medium == Medium::Print)
    }

    /// The pixel at some shares of the two axes.
    fn at(&self, x: f64, y: f64) -> Pixel {
        let [left, top, width, height] = self.area;
        let (across, up) = match self.chart.frame {
            Frame::Polar => {
                let ((sin, cos), radius) = ((TAU * (x - 0.5)).sin_cos(), y.clamp(0.0, 1.0) / 2.0);
                (0.5 + radius * sin, 0.5 + radius * cos)
            }
            Frame::Rows(_) => (y.clamp(-9.0, 9.0), 1.0 - x),
            _ => (x, y.clamp(-9.0, 9.0)),
        };
        (left + width * across, top + height * (1.0 - up))
    }

    fn shape(&mut self, tag: &str, style: &str, pixels: impl IntoIterator<Item = Pixel>) {
        let _ = write!(self.svg, "<{tag} {style} points=\"");
        for (x, y) in pixels {
            let _ = write!(self.svg, "{x:.1},{y:.1} ");
        }
        self.svg += "\"/>\n";
    }

    fn text(&mut self, (x, y): Pixel, anchor: &str, style: &str, text: &str) {
        let _ = writeln!(
            self.svg,
            "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" {style}>{}</text>",
            y + 4.5,
            escape(text)
        );
    }

    /// A line of constant y between two shares of x, which is an arc in a polar frame.
    fn level(&self, y: f64, [from, to]: [f64; 2]) -> Vec<Pixel> {
        let steps = if self.chart.frame == Frame::Polar { 72 } else { 1 };
        (0..=steps)
            .map(|i| self.at(from + (to - from) * f64::from(i) / f64::from(steps), y))
            .collect()
    }

    fn ticks(&self, axis: usize) -> Vec<(f64, String)> {
        let ([.., wide, high], scale) = (self.area, self.scales[axis]);
        match (&self.chart.frame, axis) {
            (Frame::Polar, _) => scale.ticks_within(high / 2.0, |_| 18.0),
            (Frame::Rows(_), _) | (_, 0) => {
                scale.ticks_within(wide, |text| width(text, TYPE_SIZE) + 6.0)
            }
            _ => scale.ticks_within(high, |_| 24.0),
        }
    }

    fn background(&mut self, has_grid: bool) {
        let (chart, [x, _], [left, top, width, height]) = (self.chart, self.scales, self.area);
        let ink = format!("fill=\"none\" stroke=\"{INK}\"");
        for &(from, to) in &chart.shaded {
            let [from, to] = [from, to].map(|end| x.share(end).clamp(0.0, 1.0));
            self.shape(
                "polygon",
                SHADE,
                [self.level(1.0, [from, to]), self.level(0.0, [to, from])].concat(),
            );
        }
        let across = match &chart.frame {
            Frame::Polar => {
                (-5..=6).map(|i| 30.0 * f64::from(i)).map(|a| (x.share(a), tick(a) + "°")).collect()
            }
            Frame::Rows(names) => {
                (0..).map(|row| x.share(f64::from(row))).zip(names.clone()).collect()
            }
            _ => self.ticks(0),
        };
        let is_rows = matches!(chart.frame, Frame::Rows(_));
        let label = |this: &mut Self, (a, b): Pixel, is_left: bool, text: &str| {
            let (end, anchor, at) = match is_left {
                true => ((a - 3.0, b), "end", (a - 7.0, b)),
                false => ((a, b + 3.0), "middle", (a, b + 14.0)),
            };
            this.shape("polyline", &ink, [(a, b), end]);
            this.text(at, anchor, "", text);
        };
        for (share, text) in across {
            let (inner, outer) = (self.at(share, 0.0), self.at(share, 1.0));
            if has_grid {
                self.shape("polyline", GRID, [inner, outer]);
            }
            if chart.frame == Frame::Polar {
                let beyond = |from: f64, to: f64, by: f64| from + by * (to - from);
                self.text(
                    (beyond(inner.0, outer.0, 1.16), beyond(inner.1, outer.1, 1.09)),
                    "middle",
                    "",
                    &text,
                );
            } else {
                label(self, inner, is_rows, &text);
            }
        }
        for (share, text) in self.ticks(1) {
            if has_grid {
                self.shape("polyline", GRID, self.level(share, [0.0, 1.0]));
            }
            match chart.frame {
                Frame::Polar => {
                    self.text(self.at(0.04, share), "middle", "font-size=\"11\"", &text)
                }
                _ => label(self, self.at(f64::from(is_rows), share), !is_rows, &text),
            }
        }
        let (middle, below) = (top + height / 2.0, (left + width / 2.0, top + height + 35.0));
        if chart.frame == Frame::Polar {
            self.shape("polyline", &ink, self.level(1.0, [0.0, 1.0]));
            return self.text(below, "middle", "", &chart.labels[1]);
        }
        self.shape(
            "polyline",
            &ink,
            [(left, top), (left, top + height), (left + width, top + height)],
        );
        self.text(below, "middle", "font-size=\"14\"", &chart.labels[usize::from(is_rows)]);
        if !is_rows {
            let turned = format!("font-size=\"14\" transform=\"rotate(-90 12 {middle})\"");
            self.text((12.0, middle), "middle", &turned, &chart.labels[1]);
        }
    }

    fn series(&mut self, series: &Series, pen: &Pen, name: &str) {
        let [x, y] = self.scales;
        let is_shown = |&index: &usize| {
            let (a, b) = series.points[index];
            (-1e-9..=1.0 + 1e-9).contains(&x.share(a)) && !y.share(b).is_nan()
        };
        let all: Vec<usize> = (0..series.points.len()).collect();
        let (style, colour) = (pen.stroke(), pen.colour);
        let is_line = matches!(series.mark, Mark::Line | Mark::Dashes | Mark::Reference);
        for run in all.split(|index| !is_shown(index)).filter(|run| !run.is_empty()) {
            // Only a line may leave the frame; all else stands on its edge.
            let held = |this: &Self, index: usize, value: f64| {
                this.at(
                    x.share(series.points[index].0),
                    Some(y.share(value))
                        .filter(|share| *share > 0.0)
                        .map_or(0.0, |share| share.min(1.0)),
                )
            };
            if series.band.len() == all.len() {
                let edges = run.iter().map(|&i| (i, 0)).chain(run.iter().rev().map(|&i| (i, 1)));
                let outline: Vec<Pixel> =
                    edges.map(|(i, side)| held(self, i, series.band[i][side])).collect();
                self.shape("polygon", &format!("fill=\"{colour}\" fill-opacity=\".22\""), outline);
            }
            let mut pixels = Vec::new();
            for &index in run {
                let (a, b) = series.points[index];
                let here = held(self, index, b);
                if matches!(series.mark, Mark::Bars | Mark::Stems) {
                    self.shape("polyline", &style, [self.at(x.share(a), 0.0), here]);
                }
                if matches!(series.mark, Mark::Dots | Mark::Stems) {
                    self.svg += &pen.dot(here, if all.len() > 100 { 1.5 } else { 3.0 });
                }
                if let Some(error) = series.errors.get(index).filter(|error| !error.is_nan()) {
                    let ends = [b - error, b + error].map(|end| held(self, index, end));
                    self.shape(
                        "polyline",
                        &format!("stroke=\"{colour}\" stroke-width=\"1.5\""),
                        ends,
                    );
                }
                pixels.push(if is_line { self.at(x.share(a), y.share(b)) } else { here });
            }
            let values = (self.medium == Medium::Page).then(|| {
                let readings: Vec<String> =
                    run.iter().map(|&index| self.reading(series, index)).collect();
                format!(
                    " data-name=\"{}\" data-values=\"{}\"",
                    escape(name),
                    escape(&readings.join("\n"))
                )
            });
            match (is_line, values) {
                (true, values) => {
                    self.shape("polyline", &(style.clone() + &values.unwrap_or_default()), pixels)
                }
                (_, Some(values)) => {
                    self.shape("polyline", &format!("fill=\"none\"{values}"), pixels)
                }
                _ => {}
            }
        }
    }

    /// A point's x, its y with its doubt, and its name, between tabs.
    fn reading(&self, series: &Series, index: usize) -> String {
        let ([x, y], (a, b)) = (self.scales, series.points[index]);
        let doubt =
            match (series.errors.get(index).filter(|e| e.is_finite()), series.band.get(index)) {
                (Some(&error), _) => format!(" ± {}", y.reading(error)),
                (_, Some(&[low, high])) => format!(" ({} to {})", y.reading(low), y.reading(high)),
                _ => String::new(),
            };
        let place = match &self.chart.frame {
            Frame::Rows(names) => names.get(a as usize).cloned().unwrap_or_default(),
            _ => x.reading(a),
        };
        let name = series.names.get(index).map(|name| format!("\t{name}")).unwrap_or_default();
        format!("{}\t{}{doubt}{name}", place.replace(char::is_control, " "), y.reading(b))
    }

    /// Draws the legend from a height on, and returns the height at which it ends.
    fn legend(&mut self, room: f64, top: f64) -> f64 {
        let chart = self.chart;
        let named = chart
            .series
            .iter()
            .enumerate()
            .filter(|(_, series)| !series.label.is_empty() && !series.points.is_empty())
            .map(Some);
        let entries: Vec<_> = named.chain((!chart.shaded.is_empty()).then_some(None)).collect();
        if entries.len() < 2 {
            return top;
        }
        let (mut x, mut y) = (30.0, top + 8.0);
        for series in entries {
            let label = series.map_or(&chart.shade_label, |(_, series)| &series.label);
            let length = 36.0 + width(label, TYPE_SIZE);
            if x + length > room && x > 30.0 {
                (x, y) = (30.0, y + 19.0);
            }
            match series {
                None => self.shape(
                    "polygon",
                    SHADE,
                    [(x, y - 6.0), (x + 22.0, y - 6.0), (x + 22.0, y + 6.0), (x, y + 6.0)],
                ),
                Some((index, own)) if matches!(own.mark, Mark::Dots | Mark::Stems) => {
                    self.svg += &self.pen(index).dot((x + 15.0, y), 3.0)
                }
                Some((index, _)) => {
                    self.shape("polyline", &self.pen(index).stroke(), [(x, y), (x + 26.0, y)])
                }
            }
            self.text((x + 31.0, y), "start", "", label);
            x += length + 10.0;
        }
        y + 12.0
    }
}
