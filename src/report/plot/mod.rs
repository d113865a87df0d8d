//! Figures in one style: curves as SVG, maps as PNG, and both as panels for print. No system font is needed.
//!
//! ```
//! use huygens::report::plot::Chart;
//! let points = (0..90).map(|angle| (f64::from(angle), f64::from(angle).to_radians().cos()));
//! let svg = Chart::new("A cosine", "θ (deg)", "Amplitude").line("cos θ", points).svg()?;
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), huygens::Error>(())
//! ```

mod axis;
mod chart;
mod lettering;
mod map;
mod map_panel;
mod panels;
mod pen;
mod solid;
mod svg;

pub use chart::Chart;
pub(super) use lettering::escape;
pub use map::{Map, Scale};
pub use panels::{Panel, Panels};
pub(super) use solid::Solid;

use base64::Engine;

use crate::Error;

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Solve(format!("a figure could not be drawn: {error}"))
}

fn base64(bytes: &[u8]) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes)
}

/// Numbers for the page's script: in hundredths, as 16-bit integers of which the least stands for NaN.
fn packed(values: impl IntoIterator<Item = f64>) -> String {
    let short = |value: f64| {
        if value.is_nan() { i16::MIN } else { ((100.0 * value).round() as i16).max(-i16::MAX) }
    };
    base64(&Vec::from_iter(values.into_iter().flat_map(|value| short(value).to_le_bytes())))
}
