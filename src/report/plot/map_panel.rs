//! A map as a panel of SVG, with its cells as an image and all else drawn, and as CSV.

use std::iter::repeat_n;

use super::axis::AxisScale;
use super::chart::Chart;
use super::lettering::{escape, number_cell, text_cell};
use super::map::{Map, png_file};
use super::svg::{Medium, Picture};
use super::{base64, lettering};
use crate::Result;

/// The room on the right of the map, for its colour bar.
const BAR_ROOM: f64 = 82.0;
const MOST_HEIGHT: f64 = 250.0;
const LEAST_PIXELS: usize = 170;

/// Pixels in rows from the top, stretched over an area.
fn image(pixels: &[u8], size: [usize; 2], [x, y, width, height]: [f64; 4]) -> Result<String> {
    let file = png_file(pixels, size.map(|count| count as u32), png::Compression::High)?;
    Ok(format!(
        "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\" href=\"data:image/png;base64,{}\"/>\n",
        base64(&file)
    ))
}

impl Map {
    pub(super) fn picture(&self, width: f64) -> Result<Picture> {
        let [x, y] = self.axes.map(|own| (own.start - own.step / 2.0, own.end() + own.step / 2.0));
        let mut frame =
            Chart::new("", &self.labels[0], &self.labels[1]).x_range(x.0, x.1).y_range(y.0, y.1);
        if !self.outline.is_empty() {
            frame = frame.dots("", self.outline.iter().copied());
        }
        let (left, aspect) = (frame.left_margin(), (y.1 - y.0) / (x.1 - x.0));
        let aspect = if self.true_shape { aspect.clamp(0.15, 4.0) } else { 0.75 };
        let height = ((width - left - BAR_ROOM) * aspect).min(MOST_HEIGHT).round();
        let area = [left, 8.0, (height / aspect).round(), height];

        let (colour, counts) = (self.scale.colours(), self.axes.map(|axis| axis.count));
        // Some viewers blur an image as they enlarge it.
        let [across, down] = counts.map(|count| (LEAST_PIXELS / count).max(1));
        let rows = self.cells.chunks(counts[0]).rev().flat_map(|row| repeat_n(row, down));
        let pixels = rows.flatten().flat_map(|&value| repeat_n(colour(value), across)).flatten();
        let cells = image(&Vec::from_iter(pixels), [counts[0] * across, counts[1] * down], area)?;
        let mut picture = frame.picture(width, area, Medium::Print, &cells);
        picture.body += &self.colour_bar([left + area[2] + 8.0, area[1], 9.0, height])?;
        Ok(picture)
    }

    fn colour_bar(&self, area: [f64; 4]) -> Result<String> {
        let ([left, top, width, height], (low, high)) = (area, self.scale.limits());
        let palette = Vec::from_iter(self.scale.palette().into_iter().rev().flatten());
        let mut svg = image(&palette, [1, palette.len() / 3], area)?;
        let ticks = AxisScale::between(low, high).ticks_within(height, |_| 24.0);
        let (right, middle) = (left + width, top + height / 2.0);
        let mut widest = 0.0f64;
        for (share, text) in ticks {
            let y = top + height * (1.0 - share);
            widest = widest.max(lettering::width(&text, 13.0));
            svg += &format!(
                "<path d=\"M{right} {y:.1}h3\" stroke=\"#22262B\"/><text x=\"{}\" y=\"{:.1}\">{text}</text>\n",
                right + 6.0,
                y + 4.5
            );
        }
        let (x, label) = ((right + widest + 20.0).round(), escape(&self.labels[2]));
        Ok(svg
            + &format!(
                "<text x=\"{x}\" y=\"{middle}\" text-anchor=\"middle\" transform=\"rotate(-90 {x} {middle})\">{label}</text>\n"
            ))
    }

    /// Its values as a matrix, with x along the first row and y down the first column.
    ///
    /// ```
    /// use huygens::report::plot::{Map, Scale};
    /// let cells = [(0.0, 0.0, 1.0), (2.0, 0.0, 2.0), (0.0, 1.0, 3.0), (2.0, 1.0, f64::NAN)];
    /// let map = Map::new("", ["x", "y", "Level"], Scale::Between(0.0, 3.0), cells);
    /// assert_eq!(map.csv(), "\"Level: y down, x across\",0,2\n0,1,2\n1,3,\n");
    /// ```
    pub fn csv(&self) -> String {
        let ([x, y], [across, down, quantity]) = (self.axes, &self.labels);
        let row = |first: String, values: &[f64], digits: usize| {
            let cells = values.iter().map(|&value| format!(",{}", number_cell(value, digits)));
            first + &String::from_iter(cells) + "\n"
        };
        // The sum that gives a coordinate leaves rounding where it should be zero.
        let places = |axis: crate::geometry::Axis| {
            Vec::from_iter(
                axis.values().map(|at| if at.abs() < 1e-9 * axis.step { 0.0 } else { at }),
            )
        };
        let corner = text_cell(&format!("{quantity}: {down} down, {across} across"));
        let rows = places(y).into_iter().zip(self.cells.chunks(x.count));
        let rows = rows.map(|(at, cells)| row(number_cell(at, 6), cells, 3));
        row(corner, &places(x), 6) + &String::from_iter(rows)
    }
}
