//! The aperture from magnitudes (§4.2.4).

use huygens::Reconstruction;
use huygens::convergence::{History, StopRule, relax};
use huygens::inverse::phaseless::Magnitudes;

use super::*;

/// What a method found without phase.
struct Run {
    currents: Vec<Complex>,
    /// Its own prediction on each plane.
    fields: [Vec<Complex>; 2],
    history: History,
}

/// The widest angle at which the first plane sees the whole antenna.
fn valid_angle() -> f64 {
    ((SIDE - 1) as f64 * STEP / 2.0 - RADIUS).atan2(DISTANCES[0])
}

impl Measured {
    fn predict(&self, currents: &[Complex], plane: usize) -> Vec<Complex> {
        self.planes[plane].crop(&self.planes[plane].radiate(currents))
    }

    fn inside(&self, support: &Surface) -> Vec<bool> {
        self.planes[0]
            .grid()
            .points()
            .into_iter()
            .map(|place| support.distance(place) < 1e-9)
            .collect()
    }

    /// Successive projections by FFT, as §4.2.4 does them. Beyond the scan the field is left free.
    fn project(
        &self,
        planes: &[usize],
        support: Option<&Surface>,
        start: &Surface,
        filtered: bool,
    ) -> Result<Run> {
        let filters = [0, 1].map(|number| {
            self.planes[number].clone().bandwidth(if filtered { band(number) } else { 1.0 })
        });
        let (inside, readings) = (
            support.map(|support| self.inside(support)),
            [Magnitudes::of(&self.fields[0])?, Magnitudes::of(&self.fields[1])?],
        );
        let uniform: Vec<Complex> =
            self.inside(start).into_iter().map(|lit| f64::from(lit).into()).collect();
        let start =
            times(&uniform, (norm(&self.fields[0]) / norm(&self.predict(&uniform, 0))).into());
        let solution = relax(start, 1.0, &StopRule::exactly(ITERATIONS), |before| {
            let mut currents = before.to_vec();
            for &number in planes {
                let (plane, field) = (&filters[number], filters[number].radiate(&currents));
                let change: Vec<Complex> = readings[number]
                    .impose(&plane.crop(&field))
                    .iter()
                    .zip(plane.crop(&field))
                    .map(|(a, b)| a - b)
                    .collect();
                currents = plane.invert(
                    &field.iter().zip(plane.embed(&change)).map(|(a, b)| a + b).collect::<Vec<_>>(),
                );
                currents
                    .iter_mut()
                    .zip(inside.iter().flatten())
                    .for_each(|(current, &lit)| *current *= f64::from(lit));
            }
            let change = relative_error(before, &currents);
            (currents, change)
        })?;
        let fields = [0, 1].map(|plane| self.predict(&solution.coefficients, plane));
        Ok(Run { currents: solution.coefficients, fields, history: solution.history })
    }

    /// The errors in dB of the magnitudes on each plane, and of the complex currents: over all
    /// propagating waves, and over those within the first plane's valid angle.
    fn errors(&self, run: &Run) -> [f64; 4] {
        let within = |sine: f64| {
            let plane = self.planes[0].clone().bandwidth(sine);
            let [found, truth] = [&run.currents, &self.currents].map(|c| plane.radiate(c));
            decibels(fitted_error(&found, &truth))
        };
        [
            modulus_error_db(&run.fields[0], &self.fields[0]),
            modulus_error_db(&run.fields[1], &self.fields[1]),
            within(1.0),
            within(valid_angle().sin()),
        ]
    }
}

/// Stands for the figure of the one run that is not the thesis's.
const UNFILTERED: &str = "unfiltered";

/// A run of §4.2.4: its figure, what it is, the polarisation, the planes, the support, the start,
/// and the thesis's errors.
type Case<'a> = (&'a str, &'a str, usize, &'a [usize], Option<&'a Surface>, &'a Surface, [f64; 3]);

pub(super) fn run(report: &mut Report, data: &[[Measured; 2]]) -> Result<()> {
    let (whole, disc, ring, none) = (
        &Surface::plane(0.88, 0.88),
        &Surface::disc(RADIUS + MARGIN),
        &Surface::annulus(RADIUS + MARGIN, HOLE - MARGIN),
        f64::NAN,
    );
    let cases: [Case<'_>; 12] = [
        ("4-11", "One plane, from the whole plane", 0, &[0], None, whole, [-41.0, -11.3, none]),
        ("4-12", "One plane, from the disc", 0, &[0], None, disc, [-39.7, -9.5, none]),
        ("4-13", "One plane, from the ring", 0, &[0], None, ring, [-40.0, -10.5, none]),
        (
            "4-14",
            "One plane and the disc, from it",
            0,
            &[0],
            Some(disc),
            disc,
            [-24.5, -13.5, none],
        ),
        (
            "4-15",
            "One plane and the disc, from the ring",
            0,
            &[0],
            Some(disc),
            ring,
            [-24.4, -15.0, none],
        ),
        ("4-16", "One plane and the ring", 0, &[0], Some(ring), ring, [-24.0, -16.0, none]),
        ("4-17", "One plane and the ring", 1, &[0], Some(ring), ring, [-15.5, -8.0, none]),
        ("4-18", "Two planes (Anderson)", 0, &[0, 1], None, whole, [-42.8, -22.8, -14.8]),
        ("4-20", "Two planes (Anderson)", 1, &[0, 1], None, whole, [-32.5, -15.7, -4.0]),
        (
            "4-21",
            "Two planes and the disc (MPS)",
            0,
            &[0, 1],
            Some(disc),
            whole,
            [-22.3, -19.0, -20.5],
        ),
        (
            "4-24",
            "Two planes and the disc (MPS)",
            1,
            &[0, 1],
            Some(disc),
            whole,
            [-13.3, -12.4, -8.0],
        ),
        (UNFILTERED, "MPS without the filters", 0, &[0, 1], Some(disc), whole, [none; 3]),
    ];
    let (numbers, first_seed) = ((0..data.len() as u64).collect::<Vec<_>>(), report.seed);
    let all = report.each(&numbers, |&seed| {
        let both = &data[seed as usize];
        let mut runs: Vec<_> = cases
            .iter()
            .map(|&(figure, _, polarisation, planes, support, start, _)| {
                both[polarisation].project(planes, support, start, figure != UNFILTERED)
            })
            .collect::<Result<_>>()?;
        let m = &both[0];
        let found = Reconstruction::new(m.scans.clone().map(Scan::without_phase))
            .surface(disc.clone())
            .seed(first_seed.wrapping_add(seed))
            .error_bars(false)
            .solve()?;
        let field = found
            .sources
            .scan(&Points::plane([SIDE; 2], STEP, 0.06, &[Component::EX])?)?
            .filled_values();
        let close =
            FourierPlane::new(FREQUENCY, Lattice::centred([SIDE; 2], STEP, 0.06), 0.0, 2.0)?;
        runs.push(Run {
            currents: close.invert(&close.embed(&field)),
            fields: [0, 1].map(|plane| found.fits[plane].fitted.filled_values()),
            history: found.history,
        });
        Ok(runs)
    })?;

    report.text(format!("## Without phase\n\n### Tables 4.3 to 4.5\n\nThe errors of the magnitudes on each plane and of the complex currents, after {ITERATIONS} steps. The thesis's are in brackets; it compares currents with its own reconstruction, and we with the truth. The last column keeps only the waves within {:.0}° of the axis, where the first plane sees the whole antenna; the scans say little of the others. `auto` fits the gain between the planes, and the projections leave it in.", valid_angle().to_degrees()));
    let (mut rows, mut currents, mut seen) = (Vec::new(), Vec::new(), Vec::new());
    for run in 0..=cases.len() {
        let (figure, what, polarisation, thesis) = cases
            .get(run)
            .map_or(("auto", "Two planes and the disc, by `auto`", 0, [none; 3]), |case| {
                (case.0, case.1, case.2, case.6)
            });
        let errors: Vec<[f64; 4]> = all
            .iter()
            .zip(data)
            .map(|(runs, both)| both[polarisation].errors(&runs[run]))
            .collect();
        let cells = ["near", "far", "currents", "valid"].iter().enumerate().map(|(i, key)| {
            let ours = report.spread(
                format!("{figure}.{key}"),
                &entry(&errors, |e| e[i]),
                Tolerance::lower(1.0),
            );
            match thesis.get(i).filter(|value| value.is_finite()) {
                Some(&value) => format!("{ours} [{}]", quoted(value)),
                None => ours,
            }
        });
        rows.push(
            [
                if figure.starts_with('4') { figure } else { "none" }.into(),
                format!("{}: {what}", NAMES[polarisation]),
            ]
            .into_iter()
            .chain(cells)
            .collect(),
        );
        currents.push(median(&entry(&errors, |e| e[2])));
        seen.push(median(&entry(&errors, |e| e[3])));
    }
    report.table(
        &["Figure", "Run", "At 0.4 m", "At 1.0 m", "Currents", "Within the valid angle"],
        rows,
    );
    let maps = |runs: &[usize]| {
        runs.iter()
            .flat_map(|&run| {
                data[0][cases[run].2]
                    .maps(&format!("Figure {}", cases[run].0), &all[0][run].currents)
            })
            .collect::<Vec<_>>()
    };
    report.figure(
        "4-11",
        "Figures 4-11 to 4-13. One plane from three starts.",
        2,
        maps(&[0, 1, 2]),
    );
    report.figure("4-14", "Figures 4-14 to 4-17. One plane and a support.", 2, maps(&[3, 4, 5, 6]));
    report.figure(
        "4-18",
        "Figures 4-18, 4-20, 4-21 and 4-24. Two planes.",
        2,
        maps(&[7, 8, 9, 10]),
    );
    report.figure(
        "auto",
        "The currents that `auto` finds from the same magnitudes.",
        2,
        data[0][0].maps("auto", &all[0][12].currents),
    );
    let history = |run: usize| {
        (1..)
            .map(f64::from)
            .zip(all[0][run].history.residuals().iter().map(|&change| decibels(change)))
            .collect::<Vec<_>>()
    };
    let chart = Chart::new("Change between iterations", "Iteration", "Change (dB)")
        .line("One plane", history(0))
        .line("One plane and the ring", history(5))
        .line("Anderson", history(7))
        .line("MPS", history(9));
    report.chart(
        "convergence",
        "The convergence curves of figures 4-11, 4-16, 4-18 and 4-21.",
        chart,
    );
    phase_errors(
        report,
        &data[0][0],
        [
            ("Anderson", &all[0][7].currents),
            ("MPS", &all[0][9].currents),
            ("auto", &all[0][12].currents),
        ],
    );

    let m = &data[0][0];
    report.finding(
        "One plane gives different currents from different starts, each fitting it to −30 dB",
        fitted_error(&all[0][0].currents, &all[0][1].currents) > 0.2
            && (0..3).all(|run| m.errors(&all[0][run])[0] < -30.0),
    );
    report.finding(
        "From the same start, a second plane improves the currents",
        currents[7] < currents[0],
    );
    report.finding(
        "The filters cost MPS over 10 dB within the valid angle",
        seen[9] > seen[11] + 10.0,
    );
    report.finding("The support improves them further", currents[9] < currents[7]);
    report.finding(
        "Within the valid angle, both MPS without the filters and `auto` find the currents to −30 dB",
        seen[11].max(seen[12]) < -30.0,
    );
    report.aim(
        "Over all propagating waves, `auto` improves on MPS without the filters",
        currents[12] < currents[11],
    );
    Ok(())
}

fn phase_errors(report: &mut Report, m: &Measured, runs: [(&str, &Vec<Complex>); 3]) {
    let (places, truth) = (lattice(0).points(), m.planes[0].crop(&m.currents));
    let errors = runs.map(|(name, currents)| {
        let found = m.planes[0].crop(&times(currents, fit_constant(currents, &m.currents)));
        let lit = |p: &Vec3| (HOLE..RADIUS).contains(&p.x.hypot(p.y));
        (
            name,
            places
                .iter()
                .zip(found.iter().zip(&truth))
                .map(|(p, (a, b))| {
                    (p.x, p.y, if lit(p) { (a / b).arg().to_degrees() } else { f64::NAN })
                })
                .collect::<Vec<_>>(),
        )
    });
    let map = |(name, points): &(&str, Vec<(f64, f64, f64)>)| {
        Map::new(
            *name,
            ["x (m)", "y (m)", "Phase error (deg)"],
            Scale::Between(0.0, 30.0),
            points
                .iter()
                .filter(|p| p.0.abs().max(p.1.abs()) < 0.225)
                .map(|p| (p.0, p.1, p.2.abs())),
        )
    };
    report.figure(
        "4-19",
        "Figures 4-19 and 4-22. The error in the phase of the currents.",
        3,
        errors.iter().map(map),
    );
    let chart = errors.iter().fold(
        Chart::new("Phase error along y = 0", "x (m)", "Phase error (deg)").x_range(-0.22, 0.22),
        |chart, (name, points)| {
            chart.line(*name, points.iter().filter(|p| p.1.abs() < 1e-9).map(|p| (p.0, p.2)))
        },
    );
    let known: Vec<f64> =
        errors[1].1.iter().map(|p| p.2 * p.2).filter(|square| square.is_finite()).collect();
    let deviation = report.number(
        "mps_phase_error",
        (known.iter().sum::<f64>() / known.len() as f64).sqrt(),
        Tolerance::lower(1.0),
    );
    report.chart("4-23", &format!("Figure 4-23. Over the aperture MPS errs by {deviation}° RMS; the thesis has 8.9° to 11.7°."), chart);
}
