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
    let chart = |title: &str, x_label: &str| {
        Chart::new(title, x_label, "χ").logarithmic(true, false).y_from(1.0)
    };
    let by_distance =
        family(chart("By distance, (2-85)", "Distance (λ)"), 0.5, 30.0, |distance, error| {
            excess_bandwidth(METRE, distance, error)
        });
    let by_size = family(
        chart("Past the reactive zone, (2-86)", "Antenna size D (λ)"),
        1.0,
        20.0,
        |size, error| excess_bandwidth(METRE, 0.62 * size.powf(1.5), error),
    );
    report.figure("2-11", "The excess bandwidth that each error of truncation ε asks for. A few wavelengths from the sources it is near 1 for all.", 2, [by_distance, by_size]);
    let radial = [(0, "TE"), (1, "TM")].map(|(family, name)| {
        let chart = Chart::new(format!("Radial level of {name} waves"), "Radius (λ)", "Level (dB)")
            .logarithmic(true, false);
        [1, 2, 4, 8].into_iter().fold(chart, |chart, n| {
            let level = |radius| decibels(SphericalModes::radial_levels(METRE, n, radius)[family]);
            chart.line(
                format!("n = {n}"),
                curve(0.1, 10.0, true, level).into_iter().filter(|own| own.1 < 60.0),
            )
        })
    });
    report.figure("2-12", "Spherical waves, drawn up to 60 dB. Degree n joins the others at a radius of nλ/2π, and not at λ/4 as the thesis has it.", 2, radial);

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
        "The quantity that (2-87) minimises. A small margin δ needs a fine step, and a large one a large sphere.",
        by_margin.logarithmic(true, true),
    );
    let counted = curve(0.5, 50.0, true, |radius| {
        singular_value_count(METRE, radius, 1e-3).map_or(f64::NAN, |count| count as f64 / 2.0)
    });
    let optimal = |chart: Chart, pick: fn(Excess) -> f64| {
        family(chart, 0.5, 50.0, |radius, error| pick(Excess::optimal(METRE, radius, error)))
    };
    let chart = |title: &str, y_label: &str| {
        Chart::new(title, "Radius a (λ)", y_label).logarithmic(true, false)
    };
    let dimension = chart("Essential dimension of a surface", "Points").logarithmic(true, true);
    let panels = [
        optimal(dimension.reference("Half the singular values over 1e-3", counted), |own| {
            own.dimension
        }),
        optimal(chart("Excess bandwidth at the minimum", "χ"), |own| own.bandwidth),
        optimal(chart("Margin at the minimum", "δ (λ)"), |own| own.margin),
    ];
    report.figure("2-15", "The minimum of (2-87), which lies at δ³ = a (ln ε / 2π)². Each point gives two components, so the count need only cover half the singular values, and it does.", 3, panels);
    let chart = Chart::new("Essential dimension of a curve", "Radius a (λ)", "Dimension")
        .logarithmic(true, true);
    report.chart(
        "2-16",
        "The points that a curve around the antenna needs, by (2-88). They grow as its radius, where a surface's grow as the square.",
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
        (
            "Points there by (2-87), each with two components",
            "dimension",
            f64::NAN,
            excess.dimension,
            1.0,
        ),
        ("Singular values over ε there", "singular_values", f64::NAN, count, 1.0),
    ];
    let rows = values.map(|(label, key, thesis, ours, tolerance)| {
        vec![label.to_owned(), quoted(thesis), report.number(key, ours, tolerance)]
    });
    report.text("## Values\n\nThe thesis reads δ and χ off its chart, and its 0.36 % does not follow from (2-85).");
    report.table(&["Quantity", "Thesis", "Ours"], rows);
    report.finding("χ is within 1 % of 1 at 20λ", values[0].3 < 1.0);
    report.finding(
        "The readings of (2-87) cover the singular values of an antenna of 8.5λ",
        2.0 * excess.dimension >= count,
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
    let in_space =
        Chart::new("A band-limited field, interpolated", "Position (steps)", "Field (arbitrary)")
            .reference("True", curve(0.0, 8.0, false, field))
            .line("Series (2-81)", series)
            .line("Square", square)
            .line("Triangular", triangle)
            .dots("Samples", (0..=8).map(|i| (f64::from(i), field(f64::from(i)))));
    let response =
        |power: i32| curve(0.001, 2.0, false, |f| ((PI * f).sin() / (PI * f)).abs().powi(power));
    let spectra = Chart::new(
        "Spectra of the interpolating functions",
        "Spatial frequency (cycles per step)",
        "Gain",
    )
    .line("Series (2-81)", [(0.0, 1.0), (0.5, 1.0), (0.5, 0.0), (2.0, 0.0)])
    .line("Square", response(1))
    .line("Triangular", response(2));
    report.figure("2-10", "The sampling series lies on the true field. Functions that are confined to a cell distort it, as they droop in the band and leak outside it.", 2, [in_space, spectra]);
}
