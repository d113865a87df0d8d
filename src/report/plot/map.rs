//! A quantity over two coordinates, in colour.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::lettering::{INK, escape, font, tick};
use super::{base64, failed, packed};
use crate::Result;
use crate::geometry::Axis;
use crate::numeric::range;

const SIZE: (u32, u32) = (600, 500);
const BAR_WIDTH: u32 = 128;
const MARK: [u8; 3] = [0xFF, 0x5A, 0x4A];
const BLANK: [u8; 3] = [0xF1, 0xF2, 0xF4];

/// How values become colours.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// Viridis, from the first value to the second.
    Between(f64, f64),
    /// A cyclic map from −180° to 180°.
    Phase,
}

impl Scale {
    pub(super) fn limits(self) -> (f64, f64) {
        match self {
            Self::Between(low, high) if high > low => (low, high),
            Self::Between(low, _) => (low, low + 1.0),
            Self::Phase => (-180.0, 180.0),
        }
    }

    pub(super) fn palette(self) -> Vec<[u8; 3]> {
        let colour = |step: u8| match self {
            Self::Between(..) => colorous::VIRIDIS.eval_continuous(f64::from(step) / 255.0),
            Self::Phase => colorous::RAINBOW.eval_continuous(f64::from(step) / 255.0),
        };
        (0..=255).map(|step| colour(step).as_array()).collect()
    }

    /// The colour of each value.
    pub(super) fn colours(self) -> impl Fn(f64) -> [u8; 3] {
        let (palette, (low, high)) = (self.palette(), self.limits());
        move |value| match (value - low) / (high - low) {
            share if share.is_nan() => BLANK,
            share => palette[(share * 255.0 + 0.5).clamp(0.0, 255.0) as usize],
        }
    }
}

/// A figure of values on a grid or at scattered points. Values that are NaN are left blank.
#[derive(Clone, Debug)]
pub struct Map {
    pub(super) title: String,
    /// Of x, y and the colour bar.
    pub(super) labels: [String; 3],
    pub(super) scale: Scale,
    pub(super) axes: [Axis; 2],
    /// With x running fastest.
    pub(super) cells: Vec<f64>,
    pub(super) true_shape: bool,
    /// Points that are marked over the colours.
    pub(super) outline: Vec<(f64, f64)>,
    /// The names of the radius and the angle, if those are what a reader wants of a point.
    polar: Option<[&'static str; 2]>,
}

impl Map {
    /// A map of `(x, y, value)`. Points on a regular grid become its cells; others each colour
    /// what is nearest to them.
    pub fn new(
        title: impl Into<String>,
        labels: [&str; 3],
        scale: Scale,
        points: impl IntoIterator<Item = (f64, f64, f64)>,
    ) -> Self {
        let points: Vec<_> =
            points.into_iter().filter(|p| p.0.is_finite() && p.1.is_finite()).collect();
        let spans = [range(points.iter().map(|p| p.0)), range(points.iter().map(|p| p.1))];
        let detect = |axis: usize| {
            Axis::detect(
                points.iter().map(|p| [p.0, p.1][axis]),
                1e-3 * (spans[axis].1 - spans[axis].0) / (points.len() as f64).sqrt(),
            )
        };
        let (axes, cells) = match [detect(0), detect(1)] {
            [Some(x), Some(y)] if x.count * y.count <= 3 * points.len() => {
                let mut cells = vec![f64::NAN; x.count * y.count];
                points.iter().for_each(|p| {
                    cells[y.site(p.1) as usize * x.count + x.site(p.0) as usize] = p.2
                });
                (
                    [x, y].map(|axis| Axis {
                        step: if axis.count > 1 { axis.step } else { 1.0 },
                        ..axis
                    }),
                    cells,
                )
            }
            _ => nearest(&points, spans),
        };
        let unit = |label: &str| label.rsplit_once('(').map(|(_, unit)| unit.to_owned());
        Self {
            title: title.into(),
            labels: labels.map(str::to_owned),
            scale,
            axes,
            cells,
            // Angles on a sphere have no true shape on a page.
            true_shape: unit(labels[0]) == unit(labels[1]) && !labels[0].starts_with("φ"),
            outline: Vec::new(),
            polar: None,
        }
    }

    /// Marks some points, such as those of a boundary.
    #[must_use]
    pub fn outline(self, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { outline: points.into_iter().collect(), ..self }
    }

    /// Reads a point off as a radius and an angle of these names.
    pub(in crate::report) fn polar(self, names: [&'static str; 2]) -> Self {
        Self { polar: Some(names), ..self }
    }

    /// The figure as part of a page, with enough of its values to read off.
    pub(in crate::report) fn html(&self) -> Result<String> {
        const MOST: usize = 200;
        let (file, frames) = Self::draw(std::slice::from_ref(self), 1)?;
        let ([x, y], (columns, rows)) = (self.axes, &frames[0]);
        let strides = self.axes.map(|axis| axis.count.div_ceil(MOST));
        let kept = (0..y.count).step_by(strides[1]).flat_map(|row| {
            self.cells[row * x.count..][..x.count].iter().step_by(strides[0]).copied()
        });
        let data = serde_json::json!({
            "frame": [[columns.start, columns.end], [rows.end, rows.start]],
            "axes": self.axes.map(|axis| (axis.start, axis.step, axis.count)),
            "strides": strides,
            "labels": self.labels,
            "polar": self.polar,
            "values": packed(kept),
        });
        Ok(format!(
            "<img class=\"map\" alt=\"{}\" data-map=\"{}\" src=\"data:image/png;base64,{}\">\n",
            escape(&self.title),
            escape(&data.to_string()),
            base64(&file)
        ))
    }

    /// The figure as a PNG file.
    ///
    /// # Errors
    ///
    /// `Error::Solve` if the figure cannot be drawn.
    pub fn png(&self) -> Result<Vec<u8>> {
        Self::panels(std::slice::from_ref(self), 1)
    }

    /// Several maps as one PNG file, in rows of `columns`.
    ///
    /// # Errors
    ///
    /// `Error::TooLarge` past a thousand panels. `Error::Solve` if the figure cannot be drawn.
    pub fn panels(maps: &[Self], columns: usize) -> Result<Vec<u8>> {
        // The bytes of the picture are counted in 32 bits.
        const MOST: usize = 1000;
        if maps.len().max(columns) > MOST {
            return Err(crate::Error::TooLarge(format!("a figure holds at most {MOST} panels")));
        }
        Self::draw(maps, columns).map(|(file, _)| file)
    }

    /// The file, and the pixels that each map fills.
    fn draw(maps: &[Self], columns: usize) -> Result<(Vec<u8>, Vec<Frame>)> {
        let (columns, rows) = (columns.max(1), maps.len().div_ceil(columns.max(1)).max(1));
        let height = maps.iter().map(Self::height).max().unwrap_or(SIZE.1);
        let size = (SIZE.0 * columns as u32, height * rows as u32);
        let mut pixels = vec![0xFF; 3 * (size.0 * size.1) as usize];
        let frames: Vec<[Frame; 2]> = {
            let root = BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area();
            maps.iter()
                .zip(root.split_evenly((rows, columns)))
                .map(|(map, area)| map.draw_frames(&area))
                .collect::<Result<_>>()?
        };
        // Filling the pixels directly is a hundred times faster than drawing each cell.
        for (map, [plot, bar]) in maps.iter().zip(frames.clone()) {
            let (colour, (low, high), [x, y]) = (map.scale.colours(), map.scale.limits(), map.axes);
            let cell =
                |share: f64, axis: Axis| ((share * axis.count as f64) as usize).min(axis.count - 1);
            fill(&mut pixels, size.0, plot.clone(), |u, v| {
                colour(map.cells[cell(v, y) * x.count + cell(u, x)])
            });
            fill(&mut pixels, size.0, bar, |_, v| colour(low + v * (high - low)));
            for &(a, b) in &map.outline {
                let [u, v] = [(a, x), (b, y)]
                    .map(|(at, axis)| ((at - axis.start) / axis.step + 0.5) / axis.count as f64);
                if (0.0..1.0).contains(&u) && (0.0..1.0).contains(&v) {
                    let around = |share: f64, range: &std::ops::Range<i32>| {
                        let middle =
                            range.start + (share * f64::from(range.end - range.start)) as i32;
                        (middle - 1).max(range.start)..(middle + 2).min(range.end)
                    };
                    fill(
                        &mut pixels,
                        size.0,
                        (around(u, &plot.0), around(1.0 - v, &plot.1)),
                        |_, _| MARK,
                    );
                }
            }
        }
        let file = png_file(&pixels, size.into(), png::Compression::Fast)?;
        Ok((file, frames.into_iter().map(|[plot, _]| plot).collect()))
    }

    /// A wide map in its true shape needs less than the whole height.
    fn height(&self) -> u32 {
        let [x, y] = self.axes.map(|axis| axis.step * axis.count as f64);
        let plot = f64::from(SIZE.0 - BAR_WIDTH - 84) * (y / x).max(0.4);
        if self.true_shape { (plot.min(1e4) as u32 + 106).min(SIZE.1) } else { SIZE.1 }
    }

    /// Draws the axes and the colour bar, and returns the pixels that each encloses.
    fn draw_frames(&self, area: &DrawingArea<BitMapBackend<'_>, Shift>) -> Result<[Frame; 2]> {
        let area = area.margin(8, 0, 0, 0).titled(&self.title, font(22)).map_err(failed)?;
        let [x, y] =
            self.axes.map(|axis| axis.start - axis.step / 2.0..axis.end() + axis.step / 2.0);
        let (left, right) = area.split_horizontally(SIZE.0 - BAR_WIDTH);
        let (room_x, room_y) =
            (f64::from(left.dim_in_pixel().0 - 84), f64::from(left.dim_in_pixel().1 - 70));
        let aspect = if self.true_shape {
            ((y.end - y.start) / (x.end - x.start)).clamp(0.4, 4.0)
        } else {
            room_y / room_x
        };
        let (spare_x, spare_y) =
            (((room_x - room_y / aspect) / 2.0) as u32, ((room_y - room_x * aspect) / 2.0) as u32);

        let left = left.margin(8 + spare_y, 6 + spare_y, 6 + spare_x, 6 + spare_x);
        let mut plot = ChartBuilder::on(&left)
            .x_label_area_size(56)
            .y_label_area_size(72)
            .build_cartesian_2d(x, y)
            .map_err(failed)?;
        let format = |value: &f64| tick(*value);
        let mut mesh = plot.configure_mesh();
        mesh.disable_mesh()
            .axis_style(INK)
            .label_style(font(19))
            .x_label_formatter(&format)
            .y_label_formatter(&format);
        mesh.x_labels(if aspect > 1.5 { 3 } else { 7 })
            .y_labels(7)
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .draw()
            .map_err(failed)?;

        let (low, high) = self.scale.limits();
        let right = right.margin(8 + spare_y, 62 + spare_y, 8, 18);
        let mut bar = ChartBuilder::on(&right)
            .right_y_label_area_size(84)
            .build_cartesian_2d(0.0..1.0, low..high)
            .map_err(failed)?;
        let mut mesh = bar.configure_mesh();
        mesh.disable_mesh()
            .axis_style(INK)
            .label_style(font(19))
            .y_label_formatter(&|value| format!(" {}", tick(*value)))
            .y_labels(8)
            .y_desc(&self.labels[2])
            .draw()
            .map_err(failed)?;
        Ok([plot.plotting_area().get_pixel_range(), bar.plotting_area().get_pixel_range()])
    }
}

pub(super) fn png_file(pixels: &[u8], size: [u32; 2], effort: png::Compression) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size[0], size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(effort);
    encoder.set_filter(png::Filter::Up);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels))
        .map_err(failed)?;
    Ok(file)
}

type Frame = (std::ops::Range<i32>, std::ops::Range<i32>);

/// Colours a frame by the share of its width and height, counted from the bottom left.
fn fill(
    pixels: &mut [u8],
    width: u32,
    (columns, rows): Frame,
    colour: impl Fn(f64, f64) -> [u8; 3],
) {
    let share = |at: i32, range: &std::ops::Range<i32>| {
        (f64::from(at - range.start) + 0.5) / f64::from(range.end - range.start)
    };
    for row in rows.clone() {
        let line = &mut pixels[3 * row as usize * width as usize..];
        for column in columns.clone() {
            line[3 * column as usize..][..3]
                .copy_from_slice(&colour(share(column, &columns), 1.0 - share(row, &rows)));
        }
    }
}

/// A fine grid in which each cell takes the value of the nearest point, if one is near.
fn nearest(points: &[(f64, f64, f64)], spans: [(f64, f64); 2]) -> ([Axis; 2], Vec<f64>) {
    const CELLS: usize = 240;
    let reach = (1.1 * CELLS as f64 / (points.len().max(16) as f64).sqrt()).max(1.5);
    let [x, y] = spans.map(|(low, high)| {
        let (low, high) =
            if high > low { (low, high) } else { (low.min(0.0) - 1.0, high.max(0.0) + 1.0) };
        let step = (high - low) / (CELLS as f64 - reach);
        Axis { start: low - step * reach / 2.0, step, count: CELLS + 1 }
    });
    let mut cells = vec![(reach * reach, f64::NAN); x.count * y.count];
    for &(at_x, at_y, value) in points {
        let (u, v) = ((at_x - x.start) / x.step, (at_y - y.start) / y.step);
        let around =
            |centre: f64| (centre - reach).ceil() as usize..=((centre + reach) as usize).min(CELLS);
        for (row, column) in around(v).flat_map(|row| around(u).map(move |column| (row, column))) {
            let (square, cell) = (
                (column as f64 - u).powi(2) + (row as f64 - v).powi(2),
                &mut cells[row * x.count + column],
            );
            if square < cell.0 {
                *cell = (square, value);
            }
        }
    }
    ([x, y], cells.into_iter().map(|cell| cell.1).collect())
}
