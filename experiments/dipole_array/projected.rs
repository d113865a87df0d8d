//! §2.5.2.3 and §2.5.2.4: currents fitted to the field on the arcs.

use huygens::inverse::with_phase::{Factorisation, project};
use huygens::sampling::spacing;

use super::*;

/// The width and height that the currents span: 38 × 14 at the dipoles' own pitch.
const SPAN: [f64; 2] = [38.0 * PITCH[0], 14.0 * PITCH[1]];
/// The rows of the grid of figures 2-39 and 2-42, which spans a little less.
const FINAL_ROWS: usize = 20;
/// The fewest samples on each arc by theorem 3; most figures use twice as many.
const FEWEST: [usize; 2] = [96, 24];
/// The excess bandwidths that the thesis settles on.
const ENOUGH: [f64; 2] = [1.1, 1.5];

/// The fit along one side. The feeds are separable, so each unknown is a line of currents across that side.
struct Fit {
    places: Vec<f64>,
    currents: Vec<Complex>,
    /// On a fine arc that was not fitted: the antenna's, and that of the currents.
    fields: [Vec<Complex>; 2],
}

impl Fit {
    /// With the lines of the thesis's grid of that χ, or else as many as fill the span.
    fn new(antenna: &Sources, part: Part, side: usize, chi: f64, samples: usize) -> Result<Self> {
        let step = spacing(RADAR, chi);
        let is_final_grid = side == 1 && chi == ENOUGH[1];
        let count = if is_final_grid { FINAL_ROWS } else { (SPAN[side] / step).round() as usize };
        let centred = |count: usize, step: f64| {
            (0..count).map(move |i| step * (i as f64 - (count - 1) as f64 / 2.0))
        };
        let places = Vec::from_iter(centred(count, step));
        // Ex is the mixed derivative of the dipoles' potential, so its lines carry the slope of the taper.
        let taper = tapers()[1 - side].clone();
        let padded = [&[Complex::ZERO], &taper[..], &[Complex::ZERO]].concat();
        let (feeds, moment) = match part {
            Part::Co => (taper, Vec3::X),
            Part::Cross => (padded.windows(2).map(|pair| pair[1] - pair[0]).collect(), Vec3::Y),
        };
        let line = |&place: &f64| {
            let dipole = |(across, feed): (f64, &Complex)| {
                let [x, y] = if side == 0 { [place, across] } else { [across, place] };
                Dipole::magnetic(Vec3::new(x, y, plane_z()), moment).scaled(*feed)
            };
            Sources::new(RADAR, centred(feeds.len(), PITCH[1 - side]).zip(&feeds).map(dipole))
        };
        let operator = |samples: &[Sample]| {
            let columns: Vec<Vec<Complex>> =
                places.iter().map(|place| line(place)?.field(samples)).collect::<Result<_>>()?;
            Dense::from_fn(samples.len(), count, |row, column| columns[column][row])
        };
        let (fitted, fine) = (part.arc(side, samples), part.arc(side, FINE));
        let currents =
            project(&operator(&fitted)?, &antenna.field(&fitted)?, Factorisation::Svd, 0.0)?
                .coefficients;
        Ok(Self {
            fields: [antenna.field(&fine)?, operator(&fine)?.apply(&currents)],
            places,
            currents,
        })
    }

    fn error_percent(&self) -> f64 {
        100.0 * relative_error(&self.fields[1], &self.fields[0])
    }
}

/// The fits of each part along each side.
struct Grid([[Fit; 2]; 2]);

impl Grid {
    fn new(antenna: &Sources, chis: [f64; 2], samples: [usize; 2]) -> Result<Self> {
        let fit = |part, side: usize| Fit::new(antenna, part, side, chis[side], samples[side]);
        let both = |part| Result::Ok([fit(part, 0)?, fit(part, 1)?]);
        Ok(Self([both(Part::Co)?, both(Part::Cross)?]))
    }

    /// The product of the two sides' currents, with a peak of one.
    fn currents(&self, part: Part) -> (Vec<Vec3>, Vec<Complex>) {
        let [across, up] = &self.0[part as usize];
        let top = peak(&across.currents) * peak(&up.currents);
        let row = |(&y, b): (&f64, &Complex)| {
            Vec::from_iter(
                across
                    .places
                    .iter()
                    .zip(&across.currents)
                    .map(|(&x, a)| (Vec3::new(x, y, 0.0), a * b / top)),
            )
        };
        up.places.iter().zip(&up.currents).flat_map(row).unzip()
    }

    fn maps(&self) -> [Map; 2] {
        Part::BOTH.map(|part| {
            let ((places, values), [across, up]) = (self.currents(part), &self.0[part as usize]);
            let title = format!(
                "|{}| by projection, on {} × {} dipoles",
                part.current(),
                across.places.len(),
                up.places.len()
            );
            level_map(title, &places, &values, 40.0)
        })
    }
}

pub fn run(report: &mut Report, antenna: &Sources) -> Result<()> {
    report.text(format!("## Projection\n\nMx is now fitted to Ey on each arc, and My to Ex. Errors are relative L2 in per cent, on {FINE} other points. The thesis's are in brackets; in figure 2-38 its second is of Eφ."));
    let twice = FEWEST.map(|count| 2 * count);
    let [own, mixed, enough] =
        [OWN, [ENOUGH[0], OWN[1]], ENOUGH].map(|chis| Grid::new(antenna, chis, twice));
    let (own, mixed, enough) = (own?, mixed?, enough?);
    let cases = [
        (
            "2-35",
            0,
            &own,
            OWN,
            [6.7, 10.7],
            "The horizontal arc, with the currents at the columns' own pitch. That is over half a wavelength, and the field errs at wide angles.",
        ),
        (
            "2-36",
            1,
            &own,
            OWN,
            [0.74, 11.5],
            "The vertical arc, with the currents at the rows' own pitch. That is near half a wavelength, and Ey errs by under 1 %.",
        ),
        (
            "2-38",
            0,
            &enough,
            ENOUGH,
            [0.019, 0.22],
            "The horizontal arc at χ = 1.1. The difference in Ey has dropped by nearly 50 dB from figure 2-35.",
        ),
        (
            "2-39",
            1,
            &enough,
            ENOUGH,
            [0.0164, 0.46],
            "The vertical arc at χ = 1.5. The difference in Ey has dropped by about 30 dB from figure 2-36.",
        ),
    ];
    let rows = cases.map(|(figure, side, grid, chis, thesis, _)| {
        let errors = Part::BOTH.map(|part| {
            let key = format!("{}.{}.{}", SIDES[side], chis[side], part.field());
            with_thesis(
                report.number(key, grid.0[part as usize][side].error_percent(), 0.001),
                thesis[part as usize],
            )
        });
        let lines = grid.0[0][side].places.len().to_string();
        [&[figure.into(), SIDES[side].into(), chis[side].to_string(), lines], &errors[..]].concat()
    });
    report.table(&["Figure", "Arc", "χ", "Lines of current", "Ey (%)", "Ex (%)"], rows);
    for (figure, side, grid, _, _, caption) in cases {
        let panel = |part: Part| {
            let [truth, found] = &grid.0[part as usize][side].fields;
            let difference = Vec::from_iter(found.iter().zip(truth).map(|(a, b)| a - b));
            let chart = part.comparison(side, truth, found).y_from(-120.0);
            chart.line("Difference", levels(&front(FINE), &difference, peak(truth)))
        };
        report.figure(figure, caption, 2, Part::BOTH.map(panel));
        if figure == "2-36" {
            report.figure("2-37", "The currents of figures 2-35 and 2-36. Mx has the array's taper, and My is strongest at the array's two ends.", 1, own.maps());
        }
    }
    by_bandwidth(report, antenna)?;
    report.figure(
        "2-41",
        "The currents at χ = 1.1 across and 0.96 up. The finer grid shows the columns.",
        1,
        mixed.maps(),
    );
    report.figure("2-42", "The currents at χ = 1.1 and 1.5. They radiate the best field, but their rows beat with the array's and no longer show its taper.", 1, enough.maps());
    report.finding(
        "The horizontal error is about 0.02 % at χ = 1.1",
        (0.01..0.04).contains(&enough.0[0][0].error_percent()),
    );
    undersampled(report, antenna, &enough)
}

fn by_bandwidth(report: &mut Report, antenna: &Sources) -> Result<()> {
    let sweep = |part: Part, side: usize| {
        let at = |chi: f64| {
            Ok((chi, Fit::new(antenna, part, side, chi, 2 * FEWEST[side])?.error_percent()))
        };
        (11..=30).map(|i| at(f64::from(i) / 20.0)).collect::<Result<Vec<_>>>()
    };
    let chart = |side: usize| {
        let chart =
            Chart::new(format!("Error of the projection, {} arc", SIDES[side]), "χ", "Error (%)");
        let chart = chart.logarithmic(false, true).line("Ey, by Mx", sweep(Part::Co, side)?);
        Result::Ok(chart.line("Ex, by My", sweep(Part::Cross, side)?))
    };
    report.figure("2-40", "The error against the excess bandwidth. On the horizontal arc it collapses once the currents are closer than half a wavelength, at χ = 1. On the vertical one it falls more steadily.", 2, [chart(0)?, chart(1)?]);
    let across = sweep(Part::Co, 0)?;
    report.finding(
        "The error collapses past χ = 1: a hundredfold from 0.9 to 1.1",
        across[11].1 < across[7].1 / 100.0,
    );
    Ok(())
}

fn undersampled(report: &mut Report, antenna: &Sources, enough: &Grid) -> Result<()> {
    report.text("## Too few samples\n\nThe currents of figure 2-42 from the fewest samples that theorem 3 allows, and from 10 % and 18 % fewer. The error is their relative L2 difference, each scaled to a peak of 1. The thesis's are in brackets; it does not state its norm.");
    let (mut rows, mut grids, mut worst) = (Vec::new(), Vec::new(), Vec::new());
    for (fewer, thesis) in [(0, [0.03, 0.01]), (10, [0.1, 1.2]), (18, [0.6, 0.7])] {
        let counts = FEWEST.map(|count| (count * (100 - fewer) + 50) / 100);
        let grid = Grid::new(antenna, ENOUGH, counts)?;
        let errors =
            Part::BOTH.map(|part| relative_error(&grid.currents(part).1, &enough.currents(part).1));
        let cells = Part::BOTH.map(|part| {
            let ours = report.number(
                format!("fewer.{fewer}.{}", part.current()),
                errors[part as usize],
                0.01,
            );
            with_thesis(ours, thesis[part as usize])
        });
        rows.push(
            [&[format!("{fewer} %"), format!("{} and {}", counts[0], counts[1])], &cells[..]]
                .concat(),
        );
        grids.push(grid);
        worst.push(errors[0].max(errors[1]));
    }
    report.table(&["Fewer by", "Samples", "Mx", "My"], rows);
    report.figure("2-43", "The currents of figure 2-42 from 10 % fewer samples than theorem 3 asks for. Their shape has changed.", 1, grids[1].maps());
    report.figure(
        "2-44",
        "The same from 18 % fewer. They no longer resemble the array.",
        1,
        grids[2].maps(),
    );
    report.finding(
        "Undersampling by 10 and 18 % ruins the currents: the worse part has errors over 0.1, and over three times those at the limit",
        worst[1].min(worst[2]) > 0.1f64.max(3.0 * worst[0]),
    );
    Ok(())
}
