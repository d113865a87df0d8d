//! The aperture with phase: the filter, and the extension of a scan (§4.2.1 to §4.2.3).

use huygens::convergence::StopRule;

use super::*;

/// The grid that a scan is extended on, over its width: enough that little wraps around in the FFT.
const ENLARGEMENT: f64 = 6.0;

pub(super) fn run(report: &mut Report, data: &[[Measured; 2]]) -> Result<()> {
    report.text("## With phase");
    let edge = |plane: usize| {
        [
            (-1.0, 0.0),
            (-band(plane), 0.0),
            (-band(plane), 1.0),
            (band(plane), 1.0),
            (band(plane), 0.0),
            (1.0, 0.0),
        ]
    };
    report.chart(
        "4-2",
        "Figure 4-2. The filters that §4.2.1 derives from theorem 3.",
        Chart::new("Filters", "sin θ", "Gain").line("At 0.4 m", edge(0)).line("At 1.0 m", edge(1)),
    );
    let filtered = |m: &Measured, plane: usize| {
        m.planes[plane]
            .clone()
            .bandwidth(band(plane))
            .invert(&m.planes[plane].embed(&m.fields[plane]))
    };
    for (polarisation, figure) in ["4-3", "4-4"].into_iter().enumerate() {
        let (m, name) = (&data[0][polarisation], NAMES[polarisation]);
        let row = |plane: usize| {
            [
                [level_map(
                    format!("{name} at {} m", DISTANCES[plane]),
                    &lattice(plane).points(),
                    &m.fields[plane],
                    50.0,
                )]
                .as_slice(),
                &m.maps("Its currents", &filtered(m, plane)),
            ]
            .concat()
        };
        report.figure(
            figure,
            &format!("Figures {figure} and 4-5. {name}, and the currents by (4-2)."),
            3,
            [row(0), row(1)].concat(),
        );
    }

    let support = Surface::annulus(RADIUS + MARGIN, HOLE - MARGIN);
    let large = |plane| FourierPlane::new(FREQUENCY, lattice(plane), 0.0, ENLARGEMENT);
    let large = [large(0)?, large(1)?];
    let predict =
        |currents: &[Complex], plane: usize| large[plane].crop(&large[plane].radiate(currents));
    let extend = |m: &Measured, plane: usize| -> Result<Vec<Complex>> {
        Ok(large[plane].extend(&m.fields[plane], &support, &StopRule::exactly(7))?.coefficients)
    };
    let (mut rows, mut maps, mut helps) = (Vec::new(), [Vec::new(), Vec::new()], true);
    for (case, thesis) in [
        [-39.0, -15.0, -17.6],
        [-28.7, f64::NAN, -19.8],
        [-29.1, f64::NAN, -12.6],
        [-18.2, f64::NAN, -12.1],
    ]
    .into_iter()
    .enumerate()
    {
        let (polarisation, plane, key) =
            (case / 2, case % 2, format!("{}.{}", NAMES[case / 2], case % 2));
        let trial = |m: &Measured| {
            let extended = extend(m, plane)?;
            let across = |currents: &[Complex]| {
                modulus_error_db(
                    &times(&predict(currents, 1 - plane), GAIN.powi(1 - 2 * plane as i32).into()),
                    &m.fields[1 - plane],
                )
            };
            Ok([
                decibels(relative_error(&predict(&extended, plane), &m.fields[plane])),
                across(
                    &large[plane]
                        .clone()
                        .bandwidth(band(plane))
                        .invert(&large[plane].embed(&m.fields[plane])),
                ),
                across(&extended),
            ])
        };
        let errors: Vec<[f64; 3]> =
            data.iter().map(|seed| trial(&seed[polarisation])).collect::<Result<_>>()?;
        helps &= median(&entry(&errors, |e| e[2] - e[1])) < 0.0 || polarisation == 1;
        let cells = ["fit", "filtered", "extended"].iter().enumerate().flat_map(|(i, what)| {
            [
                quoted(thesis[i]),
                report.spread(
                    format!("{key}.{what}"),
                    &entry(&errors, |e| e[i]),
                    Tolerance::lower(0.2),
                ),
            ]
        });
        rows.push(
            [format!("{} at {} m", NAMES[polarisation], DISTANCES[plane])]
                .into_iter()
                .chain(cells)
                .collect(),
        );
        let (m, extended) = (&data[0][polarisation], extend(&data[0][polarisation], plane)?);
        let wide = large[plane].radiate(&extended);
        let shown = large[plane].grid().points().into_iter().zip(&wide);
        let (places, field): (Vec<Vec3>, Vec<Complex>) =
            shown.filter(|(p, _)| p.x.abs().max(p.y.abs()) < 0.905).unzip();
        maps[0].push(level_map(
            format!("{} at {} m", NAMES[polarisation], DISTANCES[plane]),
            &places,
            &field,
            60.0,
        ));
        maps[1].push(
            m.maps(
                &format!("From {} at {} m", NAMES[polarisation], DISTANCES[plane]),
                &m.planes[plane].embed(&large[plane].crop(&large[plane].invert(&wide))),
            )[0]
            .clone(),
        );
    }
    report.text("### Tables 4.1 and 4.2: extending the scan\n\nAfter six steps under the support: the fit to the scan itself, and the error of the magnitudes predicted on the other plane, before and after.");
    report.table(
        &["From", "Fit, thesis", "Ours", "Filtered, thesis", "Ours", "Extended, thesis", "Ours"],
        rows,
    );
    let [fields, currents] = maps;
    report.figure("4-8", "Figure 4-8. The extended fields.", 2, fields);
    report.figure(
        "4-9",
        "Figures 4-9 and 4-10. The currents from the extended fields.",
        2,
        currents,
    );
    report.finding("Extending the co-polar scans improves their prediction of each other", helps);
    Ok(())
}
