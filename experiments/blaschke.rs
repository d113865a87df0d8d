//! Zeros, flips and apodisation, figures 3-6 to 3-10.

use huygens::blaschke::{Factored, Grid, Zeros};
use huygens::inverse::reference_wave::{apodisation, far_field, sinc_window};

use crate::common::*;

/// The zeros of the line of sources, as radius and angle in radians.
const ZEROS: [(f64, f64); 3] = [(0.55, 2.2), (0.7, -1.6), (1.5, 0.5)];
const SAMPLES: usize = 512;
const APODISED_SOURCES: usize = 12;

fn plane(title: &str, reach: f64) -> Chart {
    let circle = (0..=120).map(|i| Complex::cis(TAU * f64::from(i) / 120.0)).map(|z| (z.re, z.im));
    Chart::new(title, "Re z", "Im z")
        .square()
        .x_range(-reach, reach)
        .y_range(-reach, reach)
        .reference("Unit circle", circle)
}

fn dots(zeros: &Zeros) -> Vec<(f64, f64)> {
    zeros.zeros().iter().map(|z| (z.re, z.im)).collect()
}

fn stems(title: &str, first: f64, sources: &[Complex], top: f64) -> Chart {
    let points = sources.iter().enumerate().map(|(n, value)| (first + n as f64, value.norm()));
    Chart::new(title, "n", "Modulus").y_range(0.0, top).stems("Modulus", points)
}

fn pattern(sources: &[Complex]) -> Result<Vec<(f64, f64)>> {
    let (field, u) = (
        far_field(sources, SAMPLES)?,
        (0..SAMPLES).map(|m| m as f64 / SAMPLES as f64).collect::<Vec<_>>(),
    );
    Ok(levels(&u, &field, peak(&field)))
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Blaschke ambiguity (§3.3.1)\n\nSources that share the modulus of their far field. Nothing here is random.");
    report.set_up(&["The constructions that its figures draw."], &["The sequences. The thesis does not list the values behind its figures, so these are examples of the same kind."]);
    let zeros = Zeros::new(
        Complex::ONE,
        ZEROS.map(|(radius, angle)| Complex::from_polar(radius, angle)).to_vec(),
    )?;
    report.chart("3-6", "The far field is the product of the distances from a point on the circle to the zeros. Mirroring a zero in the circle scales all its distances alike.", plane("Zeros of four sources", 2.0).dots("Zeros", dots(&zeros)).dots("Mirrored", dots(&zeros.flipped(|_, _| true))));
    let zero = zeros.zeros()[0];
    let pair = [
        stems("Sources of the zero z₁", 0.0, &[Complex::ONE, zero], 1.1),
        stems("Sources of its mirror 1/z₁*", -1.0, &[zero, Complex::ONE], 1.1),
    ];
    report.figure("3-7", "Mirroring a zero reverses its two sources and moves them by one place, which a shift undoes.", 2, pair.map(|chart| chart.x_range(-2.7, 2.7)));

    let variants = [("Original", 0), ("One zero flipped", 1), ("Two zeros flipped", 2)]
        .map(|(label, flips)| (label, zeros.flipped(|index, _| index < flips).sequence()));
    let top = 1.1 * variants.iter().map(|own| peak(&own.1)).fold(0.0, f64::max);
    let mut panels = Vec::from_iter(variants.iter().map(|(label, own)| {
        stems(&format!("Sources: {}", label.to_lowercase()), 0.0, own, top).x_range(-1.2, 4.2)
    }));
    let chart = Chart::new("Far fields of all three", "u (periods)", "Level (dB)")
        .reference(variants[0].0, pattern(&variants[0].1)?)
        .line(variants[1].0, pattern(&variants[1].1)?);
    panels.push(chart.dots(variants[2].0, pattern(&variants[2].1)?.into_iter().step_by(16)));
    report.figure("3-8", "Three of the eight rivals of four sources. They differ at every place, and have one modulus in the far field.", 2, panels);
    let field = far_field(&zeros.sequence(), SAMPLES)?;
    let alike = zeros
        .ambiguity_class()
        .filter(|rival| {
            far_field(rival, SAMPLES).is_ok_and(|other| modulus_error_db(&other, &field) < -240.0)
        })
        .count();
    report.number("class", alike as f64, 0.5);
    report.finding("Four sources have eight rivals of the same support and modulus", alike == 8);

    let grid = |values: [f64; 9]| Grid::new(3, values.map(Complex::from).to_vec());
    let factors = [
        grid([1.0, 0.6, 0.2, 0.7, 0.3, 0.0, 0.4, 0.0, 0.0])?,
        grid([0.0, 0.5, 0.0, 0.5, 1.0, 0.5, 0.0, 0.5, 0.0])?,
        grid([0.0, 0.2, 1.0, 0.0, 0.1, 0.3, 0.0, 0.0, 0.6])?,
    ];
    let class: Vec<Grid> = Factored::new(factors.clone()).ambiguity_class().collect();
    let map = |(title, grid): (&str, &Grid)| {
        // Each is drawn on the product's grid.
        let side = class[0].width();
        let cells = (0..side * side).map(|cell| {
            let (x, y) = (cell % side, cell / side);
            let value = grid.values().get(y * grid.width() + x).filter(|_| x < grid.width());
            (x as f64, y as f64, value.map_or(f64::NAN, |own| own.norm() / peak(grid.values())))
        });
        Map::new(title, ["n₁", "n₂", "Modulus"], Scale::Between(0.0, 1.0), cells)
    };
    let titles = [
        "An asymmetric factor",
        "A symmetric factor",
        "A second asymmetric factor",
        "The product of the three",
        "The product, (a) flipped",
        "The product, (a) and (c) flipped",
    ];
    report.figure("3-9", "Irreducible factors, and three of the four sources that share the modulus of their product's far field. Flipping the symmetric factor changes nothing.", 3, titles.into_iter().zip([&factors[0], &factors[1], &factors[2], &class[0], &class[1], &class[3]]).map(map));
    report.number("planar_class", class.len() as f64, 0.5);
    report.finding("Two asymmetric factors and a symmetric one give four rivals", class.len() == 4);

    let (uniform, window) = (
        vec![Complex::ONE; APODISED_SOURCES],
        sinc_window(APODISED_SOURCES, APODISED_SOURCES as f64),
    );
    let apodised: Vec<Complex> = window.iter().map(|&weight| weight.into()).collect();
    let field = Chart::new("Far field", "u (periods)", "Level (dB)").y_from(-50.0);
    let panels = [
        Chart::new("Sources", "n", "Modulus")
            .y_from(0.0)
            .stems("Apodised", (0..).map(f64::from).zip(window.clone()))
            .dots("Uniform", (0..).map(f64::from).zip([1.0; APODISED_SOURCES])),
        field.reference("Uniform", pattern(&uniform)?).line("Apodised", pattern(&apodised)?),
        plane("Zeros", 1.3)
            .dots("Apodised", dots(&Zeros::of(&apodised)?))
            .dots("Uniform", dots(&Zeros::of(&uniform)?)),
    ];
    report.figure("3-10", "A falling sinc on the sources fills the nulls of the far field, by pulling every zero inside the circle.", 3, panels);
    let modulus: Vec<f64> =
        far_field(&apodised, SAMPLES)?.iter().map(|value| value.norm()).collect();
    report.finding(
        "The logarithmic Hilbert transform then recovers the sources",
        fitted_error(&apodisation(&modulus, &window)?, &uniform) < 1e-9,
    );
    Ok(())
}
