//! The description of a figure of curves and points.

use super::lettering::{number_cell, text_cell};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Line,
    Dashes,
    Dots,
    Bars,
    Stems,
    Reference,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Frame {
    Wide,
    Square,
    Polar,
    /// Each whole x is a row with a name, and y runs across.
    Rows(Vec<String>),
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub label: String,
    pub mark: Mark,
    pub colour: usize,
    pub points: Vec<(f64, f64)>,
    /// Half the height of each point's error bar.
    pub errors: Vec<f64>,
    /// The lower and upper edge of a band at each point.
    pub band: Vec<[f64; 2]>,
    /// What each point is called under the pointer.
    pub names: Vec<String>,
}

/// A figure of curves. Series with an empty label share the colour of the one before, and stay out
/// of the legend. A point that is not finite breaks its line.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(super) title: String,
    pub(super) labels: [String; 2],
    /// The ends of x and of y, where they are fixed.
    pub(super) ranges: [[Option<f64>; 2]; 2],
    pub(super) logarithmic: [bool; 2],
    pub(super) frame: Frame,
    pub(super) series: Vec<Series>,
    pub(super) shaded: Vec<(f64, f64)>,
    pub(super) shade_label: String,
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
            ranges: [[None; 2]; 2],
            logarithmic: [false; 2],
            frame: Frame::Wide,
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

    /// Adds bars that rise from the lower end of y.
    #[must_use]
    pub fn bars(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.add(label.into(), Mark::Bars, points.into_iter().collect())
    }

    /// Adds points on stems, for values that have nothing between them.
    #[must_use]
    pub fn stems(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.add(label.into(), Mark::Stems, points.into_iter().collect())
    }

    /// Adds a broad, pale line, which still shows where later curves lie on it.
    #[must_use]
    pub fn reference(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.add(label.into(), Mark::Reference, points.into_iter().collect())
    }

    /// Names the points of the last series, for a reader who points at one.
    #[must_use]
    pub(crate) fn named(mut self, names: impl IntoIterator<Item = String>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.names = names.into_iter().collect();
        }
        self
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
        self.ranges[0] = [low, high].map(Some);
        self
    }

    /// Fixes the range of y; curves are clipped to it, and dots outside it stand on its edge.
    #[must_use]
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.ranges[1] = [low, high].map(Some);
        self
    }

    /// Fixes the lower end of y, and leaves the upper one to hold every point.
    #[must_use]
    pub fn y_from(mut self, low: f64) -> Self {
        self.ranges[1] = [Some(low), None];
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
        Self { frame: Frame::Square, ..self }
    }

    /// Makes x an angle in degrees, clockwise from the top, and y the radius.
    #[must_use]
    pub fn polar(self) -> Self {
        Self { frame: Frame::Polar, logarithmic: [false; 2], ..self }.x_range(-180.0, 180.0)
    }

    /// Gives x = 0, 1, … a named row each, from the top, and lays y across.
    #[must_use]
    pub fn rows(self, names: impl IntoIterator<Item = String>) -> Self {
        let names: Vec<String> = names.into_iter().collect();
        let last = names.len() as f64 - 0.5;
        Self { frame: Frame::Rows(names), ..self }.x_range(-0.5, last)
    }

    /// Its points as a table, with the name of each one's series.
    ///
    /// ```
    /// let chart = huygens::report::plot::Chart::new("Gain", "f (GHz)", "G (dBi)").line("Horn", [(10.0, 15.5)]);
    /// assert_eq!(chart.csv(), "\"series\",\"f (GHz)\",\"G (dBi)\"\n\"Horn\",10,15.5\n");
    /// ```
    pub fn csv(&self) -> String {
        let [x, y] = self.labels.each_ref().map(|label| text_cell(label));
        let (mut table, mut label) = (format!("{},{x},{y}\n", text_cell("series")), text_cell(""));
        for series in &self.series {
            if !series.label.is_empty() {
                label = text_cell(&series.label);
            }
            let row = |&(x, y): &(f64, f64)| {
                format!("{label},{},{}\n", number_cell(x, 6), number_cell(y, 5))
            };
            table.extend(series.points.iter().map(row));
        }
        table
    }

    fn add(mut self, label: String, mark: Mark, points: Vec<(f64, f64)>) -> Self {
        let last = self.series.iter().rfind(|own| own.mark != Mark::Reference);
        let colour = last.map_or(0, |last| last.colour + usize::from(!label.is_empty()));
        self.series.push(Series {
            label,
            mark,
            colour,
            points,
            errors: Vec::new(),
            band: Vec::new(),
            names: Vec::new(),
        });
        self
    }
}
