//! Charts and maps side by side, as one figure for print.

use super::chart::{Chart, Frame};
use super::lettering::{escape, wrapped};
use super::map::Map;
use super::svg::{Medium, Picture, document};
use crate::Result;

/// The width of a figure in pixels. Across a journal's page of 17 cm, its smallest type is then 6.5 pt.
const WIDTH: f64 = 960.0;
const TITLE_SIZE: f64 = 14.0;
const TITLE_LINE: f64 = 17.0;

/// One part of a figure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Panel {
    /// Curves and points.
    Chart(Chart),
    /// A quantity in colour.
    Map(Map),
}

impl From<Chart> for Panel {
    fn from(chart: Chart) -> Self {
        Self::Chart(chart)
    }
}

impl From<Map> for Panel {
    fn from(map: Map) -> Self {
        Self::Map(map)
    }
}

impl Panel {
    fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::Map(map) => &map.title,
        }
    }

    /// Its picture below the title.
    fn picture(&self, width: f64) -> Result<Picture> {
        match self {
            Self::Chart(chart) => {
                let (left, room) = (chart.left_margin(), width - chart.left_margin() - 20.0);
                let area = match chart.frame {
                    Frame::Square | Frame::Polar => [left, 12.0, room.min(280.0), room.min(280.0)],
                    _ => [left, 8.0, room, if width > WIDTH / 3.0 { 210.0 } else { 186.0 }],
                };
                Ok(chart.picture(width, area, Medium::Print, ""))
            }
            Self::Map(map) => map.picture(width),
        }
    }
}

/// A figure for print, in SVG. Its panels are lettered, and its curves differ in grey as in colour.
///
/// ```
/// use huygens::report::plot::{Chart, Map, Panels, Scale};
/// let cells = (0..9).map(|n| (f64::from(n % 3), f64::from(n / 3), f64::from(n)));
/// let map = Map::new("Currents", ["x (m)", "y (m)", "Level"], Scale::Between(0.0, 8.0), cells);
/// let chart = Chart::new("Fit", "Step", "Misfit").line("MPS", [(1.0, 0.5), (2.0, 0.1)]);
/// let figure = Panels::new(2, [map.into(), chart.into()]);
/// assert!(figure.svg()?.contains("(b) Fit"));
/// assert_eq!(figure.tables()[1].0, "b");
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Panels {
    columns: usize,
    panels: Vec<Panel>,
}

impl Panels {
    /// Panels in rows of one to three `columns`, as wide as a page. A lone chart takes half of that.
    pub fn new(columns: usize, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { columns: columns.clamp(1, 3), panels: panels.into_iter().collect() }
    }

    /// a to z, then aa and so on; a lone panel has none.
    fn letter(&self, index: usize) -> String {
        let repeats = if self.panels.len() > 1 { index / 26 + 1 } else { 0 };
        char::from(b'a' + (index % 26) as u8).to_string().repeat(repeats)
    }

    /// The figure as an SVG document.
    ///
    /// # Errors
    ///
    /// `Error::Solve` if a map cannot be drawn.
    pub fn svg(&self) -> Result<String> {
        let (each, columns) = match self.panels[..] {
            [Panel::Chart(_)] => (WIDTH / 2.0, 1),
            _ => (WIDTH / self.columns as f64, self.columns),
        };
        let title = |(index, panel): (usize, &Panel)| match self.letter(index) {
            letter if letter.is_empty() => wrapped(panel.title(), TITLE_SIZE, each - 16.0),
            letter => wrapped(&format!("({letter}) {}", panel.title()), TITLE_SIZE, each - 16.0),
        };
        let titles = Vec::from_iter(self.panels.iter().enumerate().map(title));
        let (mut body, mut top) = (String::new(), 4.0);
        for (panels, titles) in self.panels.chunks(columns).zip(titles.chunks(columns)) {
            let below = top + TITLE_LINE * titles.iter().map(Vec::len).max().unwrap_or(0) as f64;
            let mut bottom = below;
            for (column, (panel, title)) in panels.iter().zip(titles).enumerate() {
                let (left, picture) = (each * column as f64, panel.picture(each)?);
                for (line, text) in (1..).zip(title) {
                    let (x, y) = (left + 6.0, top + TITLE_LINE * f64::from(line) - 4.0);
                    let text = escape(text);
                    body += &format!(
                        "<text x=\"{x}\" y=\"{y}\" font-size=\"{TITLE_SIZE}\">{text}</text>\n"
                    );
                }
                body +=
                    &format!("<g transform=\"translate({left} {below})\">{}</g>\n", picture.body);
                bottom = bottom.max(below + picture.height);
            }
            top = bottom + 10.0;
        }
        let picture = Picture { body, height: (top - 6.0).max(1.0).ceil() };
        Ok(document("xmlns=\"http://www.w3.org/2000/svg\"", each * columns as f64, &picture))
    }

    /// The letter of each panel, and its data as CSV.
    pub fn tables(&self) -> Vec<(String, String)> {
        let table = |(index, panel): (usize, &Panel)| match panel {
            Panel::Chart(chart) => (self.letter(index), chart.csv()),
            Panel::Map(map) => (self.letter(index), map.csv()),
        };
        self.panels.iter().enumerate().map(table).collect()
    }
}
