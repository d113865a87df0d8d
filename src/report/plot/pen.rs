//! What tells one series from another: colour on a screen, and in print also dashes and shapes.

use super::chart::{Chart, Mark};

/// Okabe and Ito's colours, which readers with any colour vision can tell apart.
const ON_SCREEN: [&str; 8] =
    ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444", "#999933"];
/// The same, with the darkest first.
const IN_PRINT: [&str; 8] =
    ["#111111", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999933"];
const DASHES: [&str; 8] =
    ["none", "6 3", "1.5 2.5", "8 2.5 1.5 2.5", "12 4", "3 3", "8 2 1.5 2 1.5 2", "1.5 5"];
/// The corners of a dot's outline, in its radius. The first series of dots has plain discs.
const SHAPES: [&[(f64, f64)]; 4] = [
    &[(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)],
    &[(0.0, -1.3), (1.2, 0.9), (-1.2, 0.9)],
    &[(0.0, -1.4), (1.2, 0.0), (0.0, 1.4), (-1.2, 0.0)],
    &[(0.0, 1.3), (1.2, -0.9), (-1.2, -0.9)],
];

pub(super) struct Pen {
    mark: Mark,
    pub colour: &'static str,
    dashes: &'static str,
    /// Empty for a disc.
    shape: &'static [(f64, f64)],
}

impl Pen {
    /// That of one of a chart's series.
    pub fn of(chart: &Chart, index: usize, is_in_print: bool) -> Self {
        let (mark, colour) = (chart.series[index].mark, chart.series[index].colour);
        let earlier = |marks: [Mark; 2]| {
            let own = chart.series.iter().filter(|own| own.colour < colour);
            own.filter(|own| marks.contains(&own.mark) && !own.label.is_empty()).count()
        };
        let [curves, dots] = [[Mark::Line, Mark::Dashes], [Mark::Dots, Mark::Stems]]
            .map(|marks| if is_in_print { earlier(marks) } else { 0 });
        Self {
            mark,
            colour: match (mark, is_in_print) {
                (Mark::Reference, _) => "#BFC3C9",
                (_, true) => IN_PRINT[colour % IN_PRINT.len()],
                (_, false) => ON_SCREEN[colour % ON_SCREEN.len()],
            },
            dashes: DASHES[curves.max(usize::from(mark == Mark::Dashes)) % DASHES.len()],
            shape: dots.checked_sub(1).map_or(&[], |own| SHAPES[own % SHAPES.len()]),
        }
    }

    /// The attributes of its lines.
    pub fn stroke(&self) -> String {
        let (width, dashes) = match self.mark {
            Mark::Bars => (14.0, "none"),
            Mark::Reference => (4.5, "none"),
            Mark::Stems => (1.0, "none"),
            _ => (1.5, self.dashes),
        };
        format!(
            "fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\" stroke-dasharray=\"{dashes}\" stroke-linejoin=\"round\"",
            self.colour
        )
    }

    pub fn dot(&self, (x, y): (f64, f64), radius: f64) -> String {
        let colour = self.colour;
        if self.shape.is_empty() {
            return format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\"/>"
            );
        }
        let corner = |(a, b): &(f64, f64)| format!("{:.1},{:.1} ", x + radius * a, y + radius * b);
        let corners = String::from_iter(self.shape.iter().map(corner));
        format!(
            "<polygon fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.3\" points=\"{corners}\"/>"
        )
    }
}
