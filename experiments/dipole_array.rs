//! Magnetic currents in front of a radar antenna stand for its dipoles (§2.5.2).

use huygens::diagnosis::Radiator;
use huygens::geometry::Lattice;
use huygens::inverse::with_phase::{Factorisation, project};
use huygens::modes::equivalent_currents;
use huygens::{Currents, sampling::spacing};

use crate::common::*;

const DISTANCE: f64 = 30.0;
/// From the dipoles to the plane of the currents, in metres.
const GAP: f64 = 0.01;
/// The width and height that the currents span: 38 × 14 at the dipoles' own pitch.
const SPAN: [f64; 2] = [38.0 * PITCH[0], 14.0 * PITCH[1]];
/// The rows of the grid of figures 2-39 and 2-42, which spans a little less.
const FINAL_ROWS: usize = 20;
/// The fewest samples on each arc by theorem 3; most figures use twice as many.
const FEWEST: [usize; 2] = [96, 24];
/// The excess bandwidths of the dipoles' own pitch, and those that the thesis settles on.
const OWN: [f64; 2] = [0.5975, 0.958];
const ENOUGH: [f64; 2] = [1.1, 1.5];
const SIDES: [&str; 2] = ["horizontal", "vertical"];

fn plane_z() -> f64 {
    RADAR.wavelength() / 4.0 + GAP
}

/// The field on the horizontal or the vertical arc: its co-polar part, or with `cross` Eφ.
fn arc(side: usize, count: usize, cross: bool) -> Vec<Sample> {
    let sample = |angle: f64| {
        let [outward, along, _] = Vec3::spherical_frame(angle.to_radians(), PI / 2.0 * side as f64);
        // The cross-polar field vanishes in the planes of symmetry, so it is read 2 m below.
        if cross {
            Sample::electric(outward * DISTANCE - Vec3::Y * 2.0, along)
        } else {
            Sample::electric(outward * DISTANCE, Vec3::Y)
        }
    };
    front(count).into_iter().map(sample).collect()
}

/// The fit along one side. The feeds are separable, so each unknown is a line of Mx with the
/// nominal taper of the other side.
struct Fit {
    places: Vec<f64>,
    currents: Vec<Complex>,
    /// On a fine arc that was not fitted.
    field: Vec<Complex>,
    error_percent: f64,
}

/// With the lines of the thesis's grid of that χ, or else as many as fill the span.
fn fit(antenna: &Sources, side: usize, chi: f64, samples: usize) -> Result<Fit> {
    let step = spacing(RADAR, chi);
    let is_final_grid = side == 1 && chi == ENOUGH[1];
    let count = if is_final_grid { FINAL_ROWS } else { (SPAN[side] / step).round() as usize };
    let places: Vec<f64> =
        (0..count).map(|i| step * (i as f64 - (count - 1) as f64 / 2.0)).collect();
    let taper = [taylor(10, 20.0, 3), taylor(33, 30.0, 5)][side].clone();
    let line = |&place: &f64| {
        let dipole = |(i, feed): (usize, &Complex)| {
            let across = PITCH[1 - side] * (i as f64 - (taper.len() - 1) as f64 / 2.0);
            Dipole::magnetic(
                if side == 0 {
                    Vec3::new(place, across, plane_z())
                } else {
                    Vec3::new(across, place, plane_z())
                },
                Vec3::X,
            )
            .scaled(*feed)
        };
        Sources::new(RADAR, taper.iter().enumerate().map(dipole))
    };
    let operator = |samples: &[Sample]| {
        let columns: Vec<Vec<Complex>> =
            places.iter().map(|place| line(place)?.field(samples)).collect::<Result<_>>()?;
        Dense::from_fn(samples.len(), count, |row, column| columns[column][row])
    };
    let (fitted, fine) = (arc(side, samples, false), arc(side, 721, false));
    let currents = project(&operator(&fitted)?, &antenna.field(&fitted)?, Factorisation::Svd, 0.0)?
        .coefficients;
    let field = operator(&fine)?.apply(&currents);
    Ok(Fit {
        error_percent: 100.0 * relative_error(&field, &antenna.field(&fine)?),
        places,
        currents,
        field,
    })
}

fn comparison(title: &str, truth: &[Complex], found: &[Complex]) -> Chart {
    let (angles, top) = (front(truth.len()), peak(truth));
    let error: Vec<Complex> = found.iter().zip(truth).map(|(a, b)| a - b).collect();
    let chart = Chart::new(title, "Angle from boresight (deg)", "Level (dB)").y_range(-100.0, 2.0);
    chart
        .line("Dipoles", levels(&angles, truth, top))
        .dashes("Currents", levels(&angles, found, top))
        .line("Difference", levels(&angles, &error, top))
}

/// The product of the two sides' currents.
fn current_map(title: &str, across: &Fit, up: &Fit) -> Map {
    let cells = up.places.iter().zip(&up.currents).flat_map(|(&y, b)| {
        across.places.iter().zip(&across.currents).map(move |(&x, a)| (Vec3::new(x, y, 0.0), a * b))
    });
    let (places, values): (Vec<_>, Vec<_>) = cells.unzip();
    level_map(title, &places, &values, 40.0)
}

pub fn run(report: &mut Report) -> Result<()> {
    let antenna = radar(Radiator::hertzian())?.sources(RADAR)?;
    report.text("# Dipole array (§2.5.2)\n\nA secondary-radar antenna is replaced by magnetic currents on a plane in front of it. Figures 2-27 and 2-28 draw the arcs and the image theory.");
    report.set_up(&["33 × 10 vertical dipoles at 1030 MHz, whose pitch follows from its values of χ.", "Currents 1 cm in front, on grids of 38 × 14, 70 × 14 and 70 × 20.", &format!("Arcs of {DISTANCE} m, and no noise.")], &["Taylor tapers: 30 dB and n̄ = 5 across, 20 dB and n̄ = 3 up. The thesis gives the feeds only in a figure.", "The ground plane λ/4 behind.", "Relative L2 errors, on other points than those fitted."]);
    let feeds = |taper: Vec<Complex>, pitch: f64| {
        taper
            .iter()
            .enumerate()
            .map(|(i, feed)| (pitch * (i as f64 - (taper.len() - 1) as f64 / 2.0), feed.re))
            .collect::<Vec<_>>()
    };
    let chart = Chart::new("Feeds", "Position (m)", "Amplitude")
        .y_range(0.0, 1.05)
        .dots("Columns", feeds(taylor(33, 30.0, 5), PITCH[0]))
        .dots("Rows", feeds(taylor(10, 20.0, 3), PITCH[1]));
    report.chart("2-26", "Figure 2-26. The assumed feeds.", chart);
    sampled_field(report, &antenna)?;

    report.text("## Projection\n\nThe currents are now fitted to Ey on each arc. Errors are relative L2 on 721 other points. The thesis also fits the cross-polar field, which vanishes on these arcs for this symmetric stand-in.");
    let fits = |chis: [f64; 2]| {
        Ok([fit(&antenna, 0, chis[0], 2 * FEWEST[0])?, fit(&antenna, 1, chis[1], 2 * FEWEST[1])?])
    };
    let (own, enough): ([Fit; 2], [Fit; 2]) = (fits(OWN)?, fits(ENOUGH)?);
    let cases = [
        ("2-35", 0, &own, OWN, 6.7),
        ("2-36", 1, &own, OWN, 0.74),
        ("2-38", 0, &enough, ENOUGH, 0.019),
        ("2-39", 1, &enough, ENOUGH, 0.0164),
    ];
    let rows = cases.map(|(figure, side, fits, chis, thesis)| {
        let ours = report.number(
            format!("{}.{}", SIDES[side], chis[side]),
            fits[side].error_percent,
            0.001,
        );
        vec![
            figure.into(),
            SIDES[side].into(),
            chis[side].to_string(),
            fits[side].places.len().to_string(),
            quoted(thesis),
            ours,
        ]
    });
    report.table(&["Figure", "Arc", "χ", "Lines of current", "Thesis (%)", "Ours (%)"], rows);
    for (figure, side, fits, chis, _) in cases {
        let chart = comparison(
            &format!("Ey on the {} arc, χ = {}", SIDES[side], chis[side]),
            &antenna.field(&arc(side, 721, false))?,
            &fits[side].field,
        );
        report.chart(figure, &format!("Figure {figure}."), chart);
    }
    let sweep = |side: usize| {
        (11..=30)
            .map(|i| f64::from(i) / 20.0)
            .map(|chi| Ok((chi, fit(&antenna, side, chi, 2 * FEWEST[side])?.error_percent)))
            .collect::<Result<Vec<_>>>()
    };
    let across = sweep(0)?;
    report.finding(
        "The error collapses past χ = 1: a hundredfold from 0.9 to 1.1",
        across[11].1 < across[7].1 / 100.0,
    );
    report.finding(
        "The horizontal error is about 0.02 % at χ = 1.1",
        (0.01..0.04).contains(&enough[0].error_percent),
    );
    report.chart(
        "2-40",
        "Figure 2-40. The error against the excess bandwidth.",
        Chart::new("Error of the projection", "χ", "Error (%)")
            .logarithmic(false, true)
            .line("Horizontal", across)
            .line("Vertical", sweep(1)?),
    );
    let maps = [
        current_map("2-37: χ = 0.60, 0.96", &own[0], &own[1]),
        current_map("2-41: χ = 1.1, 0.96", &enough[0], &own[1]),
        current_map("2-42: χ = 1.1, 1.5", &enough[0], &enough[1]),
    ];
    report.figure("2-37", "Figures 2-37, 2-41 and 2-42. The currents Mx.", 3, maps);

    report.text("## Too few samples\n\nThe currents of figure 2-42 from the fewest samples that theorem 3 allows, and from 10 % and 18 % fewer. The error is their RMS difference, each scaled to a peak of 1. The thesis's two columns are for Mx and My; ours are for the two sides of Mx.");
    let (mut rows, mut maps, mut worst) = (Vec::new(), Vec::new(), Vec::new());
    for (fewer, thesis) in [(0, "0.03, 0.01"), (10, "0.1, 1.2"), (18, "0.6, 0.7")] {
        let counts = FEWEST.map(|count| (count * (100 - fewer) + 50) / 100);
        let sparse =
            [fit(&antenna, 0, ENOUGH[0], counts[0])?, fit(&antenna, 1, ENOUGH[1], counts[1])?];
        let errors = [0, 1].map(|side| {
            let [a, b] = [&sparse[side], &enough[side]]
                .map(|fit| times(&fit.currents, peak(&fit.currents).recip().into()));
            relative_error(&a, &b) * norm(&b) / (b.len() as f64).sqrt()
        });
        let ours = [0, 1].map(|side| {
            report.number(format!("fewer.{fewer}.{}", SIDES[side]), errors[side], 0.01)
        });
        rows.push(
            [
                vec![
                    format!("{fewer} %"),
                    format!("{} and {}", counts[0], counts[1]),
                    thesis.into(),
                ],
                ours.to_vec(),
            ]
            .concat(),
        );
        maps.push(current_map(&format!("{fewer} % fewer"), &sparse[0], &sparse[1]));
        worst.push(errors[0].max(errors[1]));
    }
    report.table(&["Fewer by", "Samples", "Thesis", "Horizontal", "Vertical"], rows);
    report.figure(
        "2-43",
        "Figures 2-43 and 2-44, after the currents from the fewest samples.",
        3,
        maps,
    );
    report.finding("Undersampling by 10 and 18 % ruins the currents: the worse side has errors over 0.1, and over three times those at the limit", worst[1].min(worst[2]) > 0.1f64.max(3.0 * worst[0]));
    Ok(())
}

/// §2.5.2.2: currents made by sampling the field next to the dipoles.
fn sampled_field(report: &mut Report, antenna: &Sources) -> Result<()> {
    report.text("## Sampling the field next to the dipoles\n\nAt 1 cm the field is mostly evanescent, so its samples alias. Currents made from them by (2-25) keep the shape of the pattern but not its level; one constant is fitted below. The cross-polar field is read 2 m under the horizontal arc.");
    let lattice = |fineness: usize, z: f64| {
        let count = [47 * fineness + 1, 14 * fineness + 1];
        Lattice::centred(count, 1.0, z).points().into_iter().map(move |p| {
            Vec3::new(
                p.x * PITCH[0] / fineness as f64,
                (p.y + 0.5 * fineness as f64) * PITCH[1] / fineness as f64,
                z,
            )
        })
    };
    let mut maps = Vec::new();
    for (figure, fineness, gap) in [
        ("2-29", 2, GAP),
        ("2-30", 4, GAP),
        ("2-31", 8, GAP),
        ("2-32", 8, RADAR.wavelength() / 2.0),
    ] {
        let places: Vec<Vec3> = lattice(fineness, RADAR.wavelength() / 4.0 + gap).collect();
        let field =
            antenna.scan(&Points::cartesian(places.clone(), &[Component::EY])?)?.filled_values();
        maps.push(level_map(
            format!("{figure}: χ = {:.2} at {:.0} cm", OWN[0] * fineness as f64, 100.0 * gap),
            &places,
            &field,
            50.0,
        ));
    }
    report.figure("2-29", "Figures 2-29 to 2-32. Ey in front of the array.", 2, maps);
    for (figure, fineness) in [("2-33", 2), ("2-34", 4)] {
        let patches: Vec<_> = lattice(fineness, plane_z())
            .map(|at| Ok(Surface::plane(1.0, 1.0).at(at).patches(1.0)?[0]))
            .collect::<Result<_>>()?;
        let currents = equivalent_currents(RADAR, &patches, Currents::Magnetic, |samples| {
            antenna.field(samples)
        })?;
        let (truth, found) =
            (antenna.field(&arc(0, 721, false))?, currents.field(&arc(0, 721, false))?);
        let (constant, angles) = (fit_constant(&found, &truth), front(721));
        let cross = [
            antenna.field(&arc(0, 721, true))?,
            times(&currents.field(&arc(0, 721, true))?, constant),
        ]
        .map(|field| levels(&angles, &field, peak(&truth)));
        let error = report.number(
            format!("sampled.{fineness}"),
            100.0 * fitted_error(&found, &truth),
            0.01,
        );
        let chart = Chart::new(
            format!("Sampled currents, χ = {:.2}", OWN[0] * fineness as f64),
            "Angle from boresight (deg)",
            "Level (dB)",
        )
        .y_range(-100.0, 2.0);
        let chart = chart
            .line("Ey, dipoles", levels(&angles, &truth, peak(&truth)))
            .dashes("Ey, currents", levels(&angles, &times(&found, constant), peak(&truth)));
        report.chart(
            figure,
            &format!("Figure {figure}. Ey errs by {error} %."),
            chart.line("Eφ, dipoles", cross[0].clone()).dashes("Eφ, currents", cross[1].clone()),
        );
    }
    Ok(())
}
