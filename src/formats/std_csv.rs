//! `farfield-std.csv`: the error of each value of a far field.

use rayon::prelude::*;

use super::scan_csv::{component_names, point_cells, point_columns, preamble};
use super::text::push_row;
use crate::Result;
use crate::inverse::Uncertainty;
use crate::scan::Scan;

impl Uncertainty {
    /// The [`far_field_std`](Self::far_field_std) as a table with the rows of `far_field`.
    ///
    /// # Errors
    ///
    /// If that is not a far field with a pair of components at right angles.
    pub fn to_csv(&self, far_field: &Scan) -> Result<String> {
        const BLOCK: usize = 2048;
        let points = far_field.points();
        let names: String = component_names(points).map(|name| format!(",{name}_std")).collect();
        let block = |(block, deviations): (usize, &[f64])| {
            let mut text = String::new();
            for (index, pair) in (block * BLOCK..).zip(deviations.chunks(2)) {
                let cells =
                    point_cells(points, index).chain(pair.iter().copied().map(three_digits));
                push_row(&mut text, ',', cells.map(Some));
            }
            text
        };
        let rows: Vec<String> =
            self.far_field_std(points)?.par_chunks(2 * BLOCK).enumerate().map(block).collect();
        Ok(preamble(Some(far_field.frequency()))
            + &point_columns(points)
            + &names
            + "\n"
            + &rows.concat())
    }
}

/// More would only make the file larger.
fn three_digits(value: f64) -> f64 {
    let places = 2.0 - value.log10().floor();
    let scale = 10f64.powi(places.abs().min(300.0) as i32);
    if places > 0.0 { (value * scale).round() / scale } else { (value / scale).round() * scale }
}
