//! Text in a figure: its font, its width, and its form in SVG and CSV.

use plotters::style::{FontStyle, RGBColor, TextStyle};

pub(super) const INK: RGBColor = RGBColor(0x22, 0x26, 0x2B);
const FAMILY: &str = "sans-serif";

pub(super) fn font(size: u32) -> TextStyle<'static> {
    static REGISTERED: std::sync::Once = std::sync::Once::new();
    // The font is compiled in, so it cannot fail to parse.
    REGISTERED.call_once(|| {
        drop(plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular()))
    });
    TextStyle::from((FAMILY, size)).color(&INK)
}

/// The pixels that a text takes in SVG. A reader's font may be any, and DejaVu is the widest of the usual ones.
pub(super) fn width(text: &str, size: f64) -> f64 {
    /// Plotters sizes a font by the height of a line, which is this many ems.
    const LINE: f64 = 1.164;
    let pixels = font(100).font.box_size(text).map_or(0, |(width, _)| width);
    f64::from(pixels) / 100.0 * LINE * size
}

/// A text in lines that are at most `room` wide, unless one word is wider.
pub(super) fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| width(&format!("{line} {word}"), size) <= room) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.into()),
        }
    }
    lines
}

pub(in crate::report) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// A tick's number, as short as it can be and with a true minus sign.
pub(super) fn tick(value: f64) -> String {
    let plain = format!("{}", (value * 1e9).round() / 1e9 + 0.0);
    (if plain.len() > 8 || (value != 0.0 && (1e-15..1e-4).contains(&value.abs())) {
        format!("{value:.1e}")
    } else {
        plain
    })
    .replace('-', "−")
}

/// A cell of text. A spreadsheet would run one that starts like a formula.
pub(super) fn text_cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// A cell with a number to so many significant digits, or an empty one.
pub(super) fn number_cell(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse::<f64>().ok();
    rounded.filter(|own| own.is_finite()).map_or(String::new(), |own| match own.abs() {
        0.0 => "0".into(),
        1e-4..1e9 => own.to_string(),
        _ => format!("{own:e}"),
    })
}
