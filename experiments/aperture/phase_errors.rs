//! How well the phase was found (§4.2.4.3).

use super::figures::{abscissae, row};
use super::without_phase::Run;
use super::*;

const METHODS: [&str; 3] = ["Anderson", "MPS", "auto"];
/// The angles from the axis within which the thesis judges each plane, in degrees.
const ANGLES: [f64; 2] = [26.5, 19.0];
/// What each is compared with, its key, and the thesis's deviation for MPS.
const REFERENCES: [(&str, &str, &str); 5] = [
    ("Currents with phase, from 0.4 m", "near", "11.7"),
    ("Currents with phase, from 1.0 m", "far", "8.9"),
    ("True currents", "true", "none"),
    ("Field at 0.4 m, within 26.5°", "field.near", "under 10"),
    ("Field at 1.0 m, within 19°", "field.far", "under 10"),
];

/// For each method and reference, what was found over it as a unit phasor, with one constant phase taken out.
pub(super) struct PhaseErrors([[Vec<Complex>; 5]; 3]);

/// Whether the error against a reference counts at a point.
fn counts(reference: usize, at: Vec3) -> bool {
    match reference.checked_sub(3) {
        Some(plane) => at.x.hypot(at.y) < DISTANCES[plane] * ANGLES[plane].to_radians().tan(),
        None => (HOLE..RADIUS).contains(&at.x.hypot(at.y)),
    }
}

impl PhaseErrors {
    pub fn new(m: &Measured, with_phase: &[Vec<Complex>; 2], runs: [&Run; 3]) -> Self {
        let ratios = |found: &[Complex], other: &[Complex]| {
            let found = times(found, fit_constant(found, other));
            found.iter().zip(other).map(|(a, b)| Complex::cis((a * b.conj()).arg())).collect()
        };
        Self(runs.map(|run| {
            let [near, far, truth] = [&with_phase[0], &with_phase[1], &m.currents]
                .map(|other| ratios(&m.aligned(&run.currents), &m.aligned(other)));
            let [first, second] = [0, 1].map(|plane| ratios(&run.fields[plane], &m.fields[plane]));
            [near, far, truth, first, second]
        }))
    }

    fn maps(&self, method: usize) -> [Map; 3] {
        [(0, "of My"), (3, "at 0.4 m"), (4, "at 1.0 m")].map(|(reference, of)| {
            let each = lattice(0).points().into_iter().zip(&self.0[method][reference]);
            let size = |at: Vec3, own: &Complex| {
                if reference > 0 || counts(0, at) { own.arg().to_degrees().abs() } else { f64::NAN }
            };
            Map::new(
                format!("Phase error {of}, {}", METHODS[method]),
                ["x (m)", "y (m)", "Error (deg)"],
                Scale::Between(0.0, 60.0),
                each.map(|(at, own)| (at.x, at.y, size(at, own))),
            )
        })
    }

    fn cuts(&self) -> [Chart; 3] {
        [(0, "of My"), (3, "at 0.4 m"), (4, "at 1.0 m")].map(|(reference, of)| {
            let line = |method: usize| {
                let each = abscissae().into_iter().zip(row(&self.0[method][reference], 0.0));
                let shown =
                    each.filter(move |(x, _)| counts(reference, Vec3::X * x.abs().max(2.0 * HOLE)));
                shown.map(move |(x, own)| {
                    (
                        x,
                        if counts(reference, Vec3::X * x) {
                            own.arg().to_degrees()
                        } else {
                            f64::NAN
                        },
                    )
                })
            };
            let chart = Chart::new(format!("Phase error {of}, y = 0"), "x (m)", "Error (deg)");
            [1, 0, 2]
                .into_iter()
                .fold(chart, |chart, method| chart.line(METHODS[method], line(method)))
        })
    }

    /// Adds the figures that follow that of a run.
    pub fn figures_after(&self, number: &str, report: &mut Report) {
        if number == "4-18" {
            report.figure("4-19", "The phase error of figure 4-18: of the currents against figure 4-10a, and of the field against the scans. The brightest colour is 60° or more. The error is moderate where the field is strong, and random where it is noise.", 3, self.maps(0));
        } else if number == "4-21" {
            report.figure("4-22", "As figure 4-19, for MPS. The support has lowered the error over the aperture and on both planes.", 3, self.maps(1));
            report.figure("4-23", "The errors of figure 4-22 along the horizontal diameter, within the thesis's angles, with those of Anderson's method and of `auto`. The gap in (a) is the blocked centre.", 3, self.cuts());
        }
    }

    pub fn table(&self, report: &mut Report) {
        let deviation = |method: usize, reference: usize| {
            let each = lattice(0).points().into_iter().zip(&self.0[method][reference]);
            let errors = Vec::from_iter(
                each.filter(|own| counts(reference, own.0)).map(|own| own.1.arg().to_degrees()),
            );
            let mean = errors.iter().sum::<f64>() / errors.len() as f64;
            (errors.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / errors.len() as f64)
                .sqrt()
        };
        let mut rows = Vec::new();
        for (reference, (label, key, thesis)) in REFERENCES.into_iter().enumerate() {
            let ours = [0, 1, 2].map(|method| {
                report.number(
                    format!("phase.{}.{key}", METHODS[method]),
                    deviation(method, reference),
                    Tolerance::lower(1.0),
                )
            });
            rows.push([&[label.into(), thesis.into()], &ours[..]].concat());
        }
        report.text(
            "### The error of the phase\n\nIts standard deviation in degrees, on the first seed.",
        );
        report.table(&["Against", "MPS, thesis", "Anderson", "MPS", "`auto`"], rows);
        report.finding(
            "The support lowers the phase error of the currents",
            deviation(1, 0) < deviation(0, 0),
        );
    }
}
