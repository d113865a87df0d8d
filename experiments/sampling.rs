//! The charts of the sampling theorems, figures 2-10 to 2-16.

use huygens::modes::SphericalModes;
use huygens::sampling::{Excess, excess_bandwidth, interpolate, singular_value_count};

use crate::common::*;

const METRE: Frequency = Frequency::from_wavelength(1.0);
const ERRORS: [(f64, &str); 4] =
    [(1e-2, "ε = 1e-2"), (1e-3, "ε = 1e-3"), (1e-4, "ε = 1e-4"), (1e-6, "ε = 1e-6")];

fn family(chart: Chart, from: f64, to: f64, f: impl Fn(f64, f64) -> f64) -> Chart {
    ERRORS.iter().fold(chart, |chart, &(error, label)| {
        chart.line(label, curve(from, to, true, |x| f(x, error)))
    })
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Sampling (§2.4)\n\nThe charts of the sampling theorems. Nothing here is random. Lengths are in wavelengths.");
    report.set_up(
        &["The formulas (2-81) and (2-84) to (2-88), and the values that its text quotes."],
        &[
            "The ranges of the charts and the members of each family of curves.",
            "The signal that is interpolated.",
        ],
    );
    interpolation(report);

    report.text("## Excess bandwidth");
    let chart = Chart::new("Excess bandwidth by distance", "Distance (λ)", "χ")
        .logarithmic(true, false)
        .y_range(1.0, 3.0);
    report.chart(
        "2-11a",
        "Figure 2-11a. Equation (2-85).",
        family(chart, 0.3, 30.0, |distance, error| excess_bandwidth(METRE, distance, error)),
    );
    let chart = Chart::new("Excess bandwidth past the reactive zone", "Antenna size D (λ)", "χ")
        .logarithmic(true, false)
        .y_range(1.0, 3.0);
    report.chart(
        "2-11b",
        "Figure 2-11b. Equation (2-86).",
        family(chart, 0.7, 20.0, |size, error| {
            excess_bandwidth(METRE, 0.62 * size.powf(1.5), error)
        }),
    );
    let radial = [1, 2, 4, 8].into_iter().fold(
        Chart::new("Radial dependence of spherical waves", "Radius (λ)", "Level (dB)"),
        |chart, n| {
            let level = |family: usize| {
                curve(0.03, 10.0, true, |radius| {
                    decibels(SphericalModes::radial_levels(METRE, n, radius)[family])
                })
            };
            chart.line(format!("n = {n}"), level(0)).dashes("", level(1))
        },
    );
    report.chart("2-12", "Figure 2-12. TE waves solid and TM dashed. Degree n joins the others at a radius of nλ/2π, not at λ/4 as the thesis has it.", radial.logarithmic(true, false).y_range(-40.0, 100.0));

    report.text("## Essential dimension\n\nFigure 2-13 is a drawing of the enlarged sphere of radius a + δ.");
    let by_margin = [1.0, 3.0, 10.0].into_iter().fold(
        Chart::new("Samples on the enlarged sphere, ε = 1e-2", "δ (λ)", "Samples"),
        |chart, radius| {
            chart.line(
                format!("a = {radius}λ"),
                curve(0.1, 10.0, true, |margin| Excess::at(METRE, radius, margin, 1e-2).dimension),
            )
        },
    );
    report.chart(
        "2-14",
        "Figure 2-14. The quantity that (2-87) minimises.",
        by_margin.logarithmic(true, true),
    );
    let counted = curve(0.5, 50.0, true, |radius| {
        singular_value_count(METRE, radius, 1e-3).map_or(f64::NAN, |count| count as f64)
    });
    let chart = family(
        Chart::new("Essential dimension of a surface", "Radius a (λ)", "Dimension"),
        0.5,
        50.0,
        |radius, error| Excess::optimal(METRE, radius, error).dimension,
    );
    report.chart(
        "2-15a",
        "Figure 2-15a. Equation (2-87), and the true count of singular values.",
        chart.dashes("Singular values over 1e-3", counted).logarithmic(true, true),
    );
    let chart = ERRORS.iter().fold(
        Chart::new("χ (solid) and δ (dashed) at the minimum", "Radius a (λ)", "χ, and δ (λ)"),
        |chart, &(error, label)| {
            chart
                .line(label, curve(0.5, 50.0, true, |a| Excess::optimal(METRE, a, error).bandwidth))
                .dashes("", curve(0.5, 50.0, true, |a| Excess::optimal(METRE, a, error).margin))
        },
    );
    report.chart(
        "2-15b",
        "Figure 2-15b. The minimum has the closed form δ³ = a (ln ε / 2π)².",
        chart.logarithmic(true, false),
    );
    let chart = Chart::new("Essential dimension of a curve", "Radius a (λ)", "Dimension")
        .logarithmic(true, true);
    report.chart(
        "2-16",
        "Figure 2-16. Equation (2-88).",
        family(chart, 0.5, 500.0, |radius, error| {
            Excess::optimal(METRE, radius, error).curve_dimension
        }),
    );

    let (excess, count) =
        (Excess::optimal(METRE, 8.5, 1e-3), singular_value_count(METRE, 8.5, 1e-3)? as f64);
    let values = [
        (
            "χ − 1 at 20λ for ε = 1e-6, in %",
            "excess_at_20",
            0.36,
            100.0 * (excess_bandwidth(METRE, 20.0, 1e-6) - 1.0),
            0.01,
        ),
        ("δ for a = 8.5λ, ε = 1e-3", "margin", 2.6, excess.margin, 0.01),
        ("χ there", "chi", 1.2, excess.bandwidth, 0.01),
        ("Dimension there, by (2-87)", "dimension", f64::NAN, excess.dimension, 1.0),
        ("Singular values over ε there", "singular_values", f64::NAN, count, 1.0),
    ];
    let rows = values.map(|(label, key, thesis, ours, tolerance)| {
        vec![label.to_owned(), quoted(thesis), report.number(key, ours, tolerance)]
    });
    report.text("## Values\n\nThe thesis reads δ and χ off its chart, and its 0.36 % does not follow from (2-85).");
    report.table(&["Quantity", "Thesis", "Ours"], rows);
    report.finding("χ is within 1 % of 1 at 20λ", values[0].3 < 1.0);
    report.dispute(
        "(2-87) covers the singular values of an antenna of 8.5λ",
        excess.dimension >= count,
    );
    Ok(())
}

fn interpolation(report: &mut Report) {
    let field = |x: f64| (0.9 * x).cos() + 0.6 * (2.1 * x + 0.5).sin();
    let samples: Vec<Complex> = (-60..=60).map(|i| field(f64::from(i)).into()).collect();
    let square = curve(0.0, 8.0, false, |x| field(x.round()));
    let triangle = curve(0.0, 8.0, false, |x| {
        field(x.floor()) * (1.0 - x.fract()) + field(x.floor() + 1.0) * x.fract()
    });
    let series = curve(0.0, 8.0, false, |x| interpolate(&samples, x + 60.0, 1.4).re);
    let worst = |points: &[(f64, f64)]| {
        points.iter().map(|&(x, y)| (y - field(x)).abs()).fold(0.0, f64::max)
    };
    report.finding(
        "Only the sampling series interpolates without distortion",
        worst(&series) < 1e-9 && worst(&triangle) > 0.1,
    );
    report.text("## Interpolation");
    let chart =
        Chart::new("Interpolating a band-limited field", "Position (steps)", "Field (arbitrary)")
            .line("Sampling series (2-81)", series)
            .line("Square", square)
            .line("Triangular", triangle);
    report.chart(
        "2-10a",
        "Figure 2-10a. The series lies on the true field.",
        chart.dots("Samples", (0..=8).map(|i| (f64::from(i), field(f64::from(i))))),
    );
    let response =
        |power: i32| curve(0.001, 2.0, false, |f| ((PI * f).sin() / (PI * f)).abs().powi(power));
    let chart = Chart::new(
        "Spectra of the interpolating functions",
        "Spatial frequency (cycles per step)",
        "Gain",
    )
    .line("Sampling series (2-81)", [(0.0, 1.0), (0.5, 1.0), (0.5, 0.0), (2.0, 0.0)]);
    report.chart(
        "2-10b",
        "Figure 2-10b. Functions confined to a cell droop in the band and leak outside it.",
        chart.line("Square", response(1)).line("Triangular", response(2)),
    );
}
