//! Figures in one style: curves as SVG, maps as PNG. No system font is needed.
//!
//! ```
//! use huygens::report::plot::Chart;
//! let points = (0..90).map(|angle| (f64::from(angle), f64::from(angle).to_radians().cos()));
//! let svg = Chart::new("A cosine", "θ (deg)", "Amplitude").line("cos θ", points).svg()?;
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), huygens::Error>(())
//! ```

mod chart;
mod map;

pub use chart::Chart;
pub use map::{Map, Scale};

use plotters::style::{FontStyle, RGBColor, TextStyle};

use crate::Error;

const INK: RGBColor = RGBColor(0x22, 0x26, 0x2B);
const FAMILY: &str = "sans-serif";

fn text(size: u32) -> TextStyle<'static> {
    static REGISTERED: std::sync::Once = std::sync::Once::new();
    // The font is compiled in, so it cannot fail to parse.
    REGISTERED.call_once(|| {
        drop(plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular()))
    });
    TextStyle::from((FAMILY, size)).color(&INK)
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Solve(format!("a figure could not be drawn: {error}"))
}

/// A tick's number, as short as it can be and with a true minus sign.
fn tick(value: f64) -> String {
    let plain = format!("{}", (value * 1e9).round() / 1e9 + 0.0);
    (if plain.len() > 8 || (value != 0.0 && (1e-15..1e-4).contains(&value.abs())) {
        format!("{value:.1e}")
    } else {
        plain
    })
    .replace('-', "−")
}
