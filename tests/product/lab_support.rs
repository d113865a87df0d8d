//! One small field that the lab's layouts all hold, and ways to read them.

use huygens::formats::Reader;
use huygens::{Complex, Component, Frequency, Scan, Trust};

pub const X: [f64; 4] = [-30.0, -10.0, 10.0, 30.0];
pub const Y: [f64; 3] = [-10.0, 0.0, 10.0];

/// At a place in millimetres. It has no symmetry, so that any swap of axes shows.
pub fn field(x: f64, y: f64, gigahertz: f64) -> Complex {
    Complex::from_polar(0.5 + x / 100.0 + y / 70.0, x / 9.0 + y / 5.0 + gigahertz)
}

/// In decibels and degrees.
pub fn polar(x: f64, y: f64, gigahertz: f64) -> [f64; 2] {
    let value = field(x, y, gigahertz);
    [20.0 * value.norm().log10(), value.arg().to_degrees()]
}

/// A line for each point, with x running fastest.
pub fn rows(line: impl Fn(f64, f64) -> String) -> String {
    Y.iter().flat_map(|&y| X.map(|x| line(x, y) + "\n")).collect()
}

/// The rows x, y, decibels and degrees at 10 GHz, each through a pattern such as `{x};{y};{db}`.
pub fn table(header: &str, pattern: &str) -> String {
    let line = |x: f64, y: f64| {
        let ([db, deg], value) = (polar(x, y, 10.0), field(x, y, 10.0));
        let cells = [
            ("x", x),
            ("y", y),
            ("db", db),
            ("deg", deg),
            ("rad", value.arg()),
            ("mag", value.norm()),
            ("re", value.re),
            ("im", value.im),
        ];
        cells.iter().fold(pattern.to_owned(), |line, (name, cell)| {
            line.replace(&format!("{{{name}}}"), &cell.to_string())
        })
    };
    format!("{header}\n{}", rows(line))
}

pub fn at_50mm() -> Reader {
    Reader::new().distance("50mm".parse().ok())
}

pub fn at_10ghz() -> Reader {
    at_50mm().frequency(Frequency::from_hz(1e10))
}

/// Checks that the scans are Ex of the field at these frequencies, with nothing that speaks against them.
#[track_caller]
pub fn assert_field(scans: &[Scan], gigahertz: &[f64]) {
    assert_eq!(scans.iter().map(|scan| scan.frequency().hz() / 1e9).collect::<Vec<_>>(), gigahertz);
    for (scan, &gigahertz) in scans.iter().zip(gigahertz) {
        assert_eq!((scan.points().components(), scan.values().len()), (&[Component::EX][..], 12));
        assert_eq!(Trust::of(&scan.warnings()), Trust::Ok, "{:?}", scan.warnings());
        for (&[x, y, z], value) in scan.points().rows().iter().zip(scan.filled_values()) {
            let right = field(x * 1e3, y * 1e3, gigahertz);
            assert!(
                z == 0.05 && (value - right).norm() < 1e-12,
                "{value} for {right} at {x}, {y}, {z}"
            );
        }
    }
}

/// All that a scan's warnings say.
pub fn remarks(scan: &Scan) -> String {
    scan.warnings().into_iter().map(|warning| warning.message).collect()
}
