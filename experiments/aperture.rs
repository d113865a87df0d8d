//! A circular aperture on two planes, with phase and without (§4.2).

use huygens::convergence::{History, StopRule, relax};
use huygens::geometry::Lattice;
use huygens::inverse::phaseless::Magnitudes;
use huygens::inverse::with_phase::FourierPlane;
use huygens::{CVec3, Kind, Reconstruction};

use crate::common::*;

const FREQUENCY: Frequency = Frequency::from_hz(12.625e9);
const RADIUS: f64 = 0.205;
const HOLE: f64 = 0.045;
const SIDE: usize = 89;
const STEP: f64 = 0.01;
const DISTANCES: [f64; 2] = [0.4, 1.0];
/// The stand-in: its level at the rim, the phase there in radians, and its cross-polar level.
const RIM_LEVEL: f64 = 0.3;
const RIM_PHASE: f64 = 0.8;
const CROSS_POLAR: f64 = 0.06;
/// Against the co-polar RMS, the same on both components.
const SNR_DB: f64 = 40.0;
/// The second plane's gain against the first, as the thesis measured it.
const GAIN: (f64, f64) = (0.969, 1.944);
/// The radius that sets the filter of §4.2.1, in wavelengths.
const FILTER_RADIUS: f64 = 11.1;
/// Band-limited currents spill past the rim, so every support is a cell wider than the antenna.
const MARGIN: f64 = STEP;
/// The grid that a scan is extended on, over its width: enough that little wraps around in the FFT.
const ENLARGEMENT: f64 = 6.0;
const ITERATIONS: usize = 100;
const SEEDS: usize = 3;
const NAMES: [&str; 2] = ["Ex", "Ey"];

/// Magnetic dipoles on a spiral, so that they lie on no grid: tapered, defocused, with some coma
/// and a four-lobed cross-polar part.
fn antenna() -> Result<Sources> {
    let dipole = |i: u32| {
        let (rho, phi) = (
            (HOLE * HOLE + (RADIUS * RADIUS - HOLE * HOLE) * (f64::from(i) + 0.5) / 5000.0).sqrt(),
            f64::from(i) * PI * (3.0 - 5f64.sqrt()),
        );
        let r = rho / RADIUS;
        let feed = Complex::from_polar(
            1.0 - (1.0 - RIM_LEVEL) * r * r,
            RIM_PHASE * r * r * (1.0 + 0.5 * r * phi.cos()),
        );
        Dipole::new(
            Vec3::new(phi.cos(), phi.sin(), 0.0) * rho,
            Kind::Magnetic,
            CVec3::new(feed * CROSS_POLAR * 4.0 * r * (2.0 * phi).sin(), feed, Complex::ZERO),
        )
    };
    Sources::new(FREQUENCY, (0..5000).map(dipole))
}

/// One polarisation on both planes.
struct Measured {
    planes: [FourierPlane; 2],
    scans: [Scan; 2],
    fields: [Vec<Complex>; 2],
    /// The true currents within the visible band, on the enlarged grid.
    currents: Vec<Complex>,
}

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

fn lattice(plane: usize) -> Lattice {
    Lattice::centred([SIDE; 2], STEP, DISTANCES[plane])
}

fn measure(antenna: &Sources, component: Component, seed: u64) -> Result<Measured> {
    let clean = |plane: usize, component| {
        antenna.scan(&Points::cartesian(lattice(plane).points(), &[component])?)
    };
    let scan = |plane: usize| {
        let own = clean(plane, component)?;
        let snr = SNR_DB
            + decibels(
                norm(&own.filled_values()) / norm(&clean(plane, Component::EX)?.filled_values()),
            );
        Ok(Noise::new()
            .gaussian(snr)
            .apply(&own, 4 * seed + plane as u64 + 2 * u64::from(component == Component::EY))?
            .scaled(if plane == 0 { Complex::ONE } else { Complex::from_polar(GAIN.0, GAIN.1) }))
    };
    let (scans, planes) = (
        [scan(0)?, scan(1)?],
        [
            FourierPlane::new(FREQUENCY, lattice(0), 0.0, 2.0)?,
            FourierPlane::new(FREQUENCY, lattice(1), 0.0, 2.0)?,
        ],
    );
    let close = FourierPlane::new(FREQUENCY, Lattice::centred([SIDE; 2], STEP, 0.06), 0.0, 2.0)?;
    let near = antenna.scan(&Points::plane([SIDE; 2], STEP, 0.06, &[component])?)?.filled_values();
    Ok(Measured {
        fields: scans.each_ref().map(Scan::filled_values),
        scans,
        planes,
        currents: close.invert(&close.embed(&near)),
    })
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
    fn project(&self, planes: &[usize], support: Option<&Surface>, start: &Surface) -> Result<Run> {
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
                let (plane, field) = (&self.planes[number], self.planes[number].radiate(&currents));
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

    /// Amplitude and phase over the scan's area, the phase counted from a bright point.
    fn maps(&self, title: &str, currents: &[Complex]) -> [Map; 2] {
        let (places, values) = (
            lattice(0).points(),
            self.planes[0].crop(&times(
                currents,
                fit_constant(currents, &self.currents)
                    * self.planes[0]
                        .grid()
                        .index(Vec3::new(0.07, 0.07, 0.0))
                        .map_or(Complex::ONE, |cell| self.currents[cell].conj()),
            )),
        );
        [level_map(title, &places, &values, 30.0), phase_map("Its phase", &places, &values)]
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text(format!("# Circular aperture (§4.2)\n\n**The thesis's measurements are not available; these data are a simulated stand-in.** It has the thesis's geometry (figures 4-1 and 4-7): 12.625 GHz, a radius of {RADIUS} m with a blocked centre of {HOLE} m, and {SIDE} × {SIDE} points at 1 cm on planes at 0.4 and 1.0 m. Assumed: a parabolic taper to {RIM_LEVEL} at the rim, {RIM_PHASE} rad of defocus with some coma, and a four-lobed cross-polar part. The noise is complex Gaussian, {SNR_DB} dB under the co-polar RMS on both components, and the second plane has the gain {} ∠ {} rad.\n\nValues are in dB: the median over {SEEDS} seeds, with the 10th and 90th percentiles. Figures show the first seed. The stand-in has no reflections or probe, so most of its errors are lower than the thesis's. Every support is one cell wider than the antenna: currents limited to propagating waves spill past the rim, and cutting them there costs more than the support gains.", GAIN.0, GAIN.1));
    let antenna = antenna()?;
    let data = report.trials(SEEDS, |seed| {
        Ok([measure(&antenna, Component::EX, seed)?, measure(&antenna, Component::EY, seed)?])
    })?;
    report.maps(
        "4-6",
        "Figure 4-6. The stand-in's currents, as far as propagating waves show them.",
        2,
        data[0][0].maps("True My", &data[0][0].currents),
    );
    with_phase(report, &data)?;
    without_phase(report, &data)
}

fn with_phase(report: &mut Report, data: &[[Measured; 2]]) -> Result<()> {
    report.text("## With phase");
    let band = |plane: usize| {
        FILTER_RADIUS * FREQUENCY.wavelength() / DISTANCES[plane] * FREQUENCY.wavelength()
            / (2.0 * STEP)
    };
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
        report.maps(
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
                    &times(&predict(currents, 1 - plane), GAIN.0.powi(1 - 2 * plane as i32).into()),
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
                report.spread(format!("{key}.{what}"), &entry(&errors, |e| e[i]), 0.2),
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
    report.maps("4-8", "Figure 4-8. The extended fields.", 2, fields);
    report.maps("4-9", "Figures 4-9 and 4-10. The currents from the extended fields.", 2, currents);
    report.finding("Extending the co-polar scans improves their prediction of each other", helps);
    Ok(())
}

/// A run of §4.2.4: its figure, what it is, the polarisation, the planes, the support, the start,
/// and the thesis's errors.
type Case<'a> = (&'a str, &'a str, usize, &'a [usize], Option<&'a Surface>, &'a Surface, [f64; 3]);

fn without_phase(report: &mut Report, data: &[[Measured; 2]]) -> Result<()> {
    let (whole, disc, ring, none) = (
        &Surface::plane(0.88, 0.88),
        &Surface::disc(RADIUS + MARGIN),
        &Surface::annulus(RADIUS + MARGIN, HOLE - MARGIN),
        f64::NAN,
    );
    let cases: [Case<'_>; 11] = [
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
    ];
    let (numbers, first_seed) = ((0..SEEDS as u64).collect::<Vec<_>>(), report.seed);
    let all = report.each(&numbers, |&seed| {
        let both = &data[seed as usize];
        let mut runs: Vec<_> = cases
            .iter()
            .map(|&(_, _, polarisation, planes, support, start, _)| {
                both[polarisation].project(planes, support, start)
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
            let ours = report.spread(format!("{figure}.{key}"), &entry(&errors, |e| e[i]), 1.0);
            match thesis.get(i).filter(|value| value.is_finite()) {
                Some(&value) => format!("{ours} [{}]", quoted(value)),
                None => ours,
            }
        });
        rows.push(
            [figure.replace("auto", "none"), format!("{}: {what}", NAMES[polarisation])]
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
    report.maps("4-11", "Figures 4-11 to 4-13. One plane from three starts.", 2, maps(&[0, 1, 2]));
    report.maps("4-14", "Figures 4-14 to 4-17. One plane and a support.", 2, maps(&[3, 4, 5, 6]));
    report.maps("4-18", "Figures 4-18, 4-20, 4-21 and 4-24. Two planes.", 2, maps(&[7, 8, 9, 10]));
    report.maps(
        "auto",
        "The currents that `auto` finds from the same magnitudes.",
        2,
        data[0][0].maps("auto", &all[0][11].currents),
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
            ("auto", &all[0][11].currents),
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
    report.finding("The support improves them further", currents[9] < currents[7]);
    report.finding(
        "Within the valid angle, both MPS and `auto` find the currents to −30 dB",
        seen[9].max(seen[11]) < -30.0,
    );
    report
        .dispute("Over all propagating waves, `auto` improves on MPS", currents[11] < currents[9]);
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
    report.maps(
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
        1.0,
    );
    report.chart("4-23", &format!("Figure 4-23. Over the aperture MPS errs by {deviation}° RMS; the thesis has 8.9° to 11.7°."), chart);
}
