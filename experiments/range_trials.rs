//! Large faults on two quiet ranges, and a time gate.

use chacha20::ChaCha8Rng;
use huygens::range::{Correct, Fault, Gate};
use huygens::{Probe, Reconstruction};
use rand::SeedableRng;

use crate::common::*;
use crate::random_faults::{moved, serpentine};
use crate::random_range::{METRE, array};
use crate::score::bars;

const ANTENNAS: Count = Count { full: 5, slice: 1 };
const SNR_DB: f64 = 55.0;

#[derive(Clone, Copy, PartialEq)]
enum Bench {
    Plane,
    DefaultSource,
    SecondPlane,
    Sphere,
}

struct Case {
    key: &'static str,
    label: &'static str,
    bench: Bench,
    faults: Vec<Fault>,
    /// The error to reach, in dB.
    target_db: Option<f64>,
}

fn cases() -> Vec<Case> {
    let (ramp, cycles) =
        (Fault::Ramp([0.0, 35.0]), Fault::Cycles { swing: [0.0, 10.0], count: 2.5 });
    let pose = vec![Fault::Tilt([0.3, 0.4]), Fault::Shift(Vec3::new(0.12, -0.09, 0.2))];
    let case = |key, label, bench, faults, target_db| Case { key, label, bench, faults, target_db };
    vec![
        case("plane", "Plane, no fault", Bench::Plane, vec![], None),
        case(
            "plane.leakage",
            "Plane, leakage at −35 dB",
            Bench::Plane,
            vec![Fault::Leakage(-35.0)],
            None,
        ),
        case("default", "Plane, default source, no fault", Bench::DefaultSource, vec![], None),
        case(
            "default.leakage",
            "Plane, default source, leakage at −35 dB",
            Bench::DefaultSource,
            vec![Fault::Leakage(-35.0)],
            None,
        ),
        case("plane.ramp", "Plane, 35° of steady drift", Bench::Plane, vec![ramp], Some(-45.0)),
        case(
            "plane.cycles",
            "Plane, ±10° of cyclic drift",
            Bench::Plane,
            vec![cycles],
            Some(-45.0),
        ),
        case(
            "pose",
            "A second plane, off by 0.25λ and 0.5°",
            Bench::SecondPlane,
            pose,
            Some(-45.0),
        ),
        case("sphere", "Sphere, no fault", Bench::Sphere, vec![], None),
        case("sphere.ramp", "Sphere, 35° of steady drift", Bench::Sphere, vec![ramp], Some(-33.0)),
        case(
            "sphere.cycles",
            "Sphere, ±10° of cyclic drift",
            Bench::Sphere,
            vec![cycles],
            Some(-33.0),
        ),
    ]
}

fn plane() -> Result<Points> {
    serpentine(&Points::plane([37, 37], 0.42, 3.0, &[Component::EX, Component::EY])?)
}

fn dipoles(side: u32, seed: u64) -> Vec<Dipole> {
    let mut dipoles = array(&mut ChaCha8Rng::seed_from_u64(seed), [side; 2], [Vec3::X, Vec3::Y]).0;
    dipoles.iter_mut().for_each(|dipole| dipole.position.z -= 0.2);
    dipoles
}

/// The error with the fault left in, the error once it is corrected, and the error stated.
fn trial(case: &Case, seed: u64) -> Result<[f64; 3]> {
    let on_sphere = case.bench == Bench::Sphere;
    let antenna = Sources::new(METRE, dipoles(if on_sphere { 4 } else { 6 }, seed))?;
    let measure = |points: &Points, faults: &[Fault], seed: u64| {
        faults.iter().copied().fold(Noise::new().gaussian(SNR_DB), Noise::fault).measure(
            &antenna,
            points,
            &Probe::ideal(),
            seed,
        )
    };
    let job = Reconstruction::new(match case.bench {
        Bench::Sphere => vec![measure(&Points::sphere(5.0, 7.5)?, &case.faults, seed)?],
        Bench::SecondPlane => vec![
            measure(&plane()?, &[], !seed)?,
            measure(&moved(&plane()?, |[x, y, _]| [x, y, 5.0])?, &case.faults, seed)?,
        ],
        _ => vec![measure(&plane()?, &case.faults, seed)?],
    })
    .range(Preset::Ideal);
    let job = match case.bench {
        Bench::Sphere => job.surface(Surface::sphere(1.8)),
        Bench::DefaultSource => job,
        _ => job.surface(Surface::plane(6.4, 6.4)),
    };
    let far = Points::far_field([0.0, if on_sphere { 180.0 } else { 45.0 }], [3.0, 6.0])?.samples();
    let (found, truth) = (job.solve()?, antenna.field(&far)?);
    let error_db =
        |sources: &Sources| sources.field(&far).map(|field| decibels(fitted_error(&field, &truth)));
    let left_in = job.correct([Correct::Outliers]).error_bars(false).solve()?;
    Ok([error_db(&left_in.sources)?, error_db(&found.sources)?, bars(&found).error_db])
}

/// The error of the middle frequency's readings, before the gate and after it.
fn gated(seed: u64) -> Result<[f64; 2]> {
    let (points, dipoles) = (plane()?, dipoles(6, seed));
    let antenna = |step: i32| {
        Sources::new(
            Frequency::from_hz(METRE.hz() * (1.0 + 0.01 * f64::from(step))),
            dipoles.clone(),
        )
    };
    let clean: Vec<Scan> =
        (-15..=15).map(|step| antenna(step)?.scan(&points)).collect::<Result<_>>()?;
    // Each echo is the antenna's field from elsewhere in the room, 10 dB under the direct one.
    let echoing = |(step, scan): (i32, &Scan)| {
        let mut values = scan.filled_values();
        for (aside, path) in [(Vec3::new(4.0, 1.0, 6.0), 9.0), (Vec3::new(-2.0, -5.0, 12.0), 20.0)]
        {
            let echo = antenna(step)?
                .scan(&moved(&points, |row| (Vec3::from(row) + aside).to_array())?)?
                .filled_values();
            let factor = Complex::from_polar(
                0.316 * norm(&scan.filled_values()) / norm(&echo),
                -scan.frequency().wavenumber() * path,
            );
            values.iter_mut().zip(echo).for_each(|(value, echo)| *value += echo * factor);
        }
        Noise::new().gaussian(SNR_DB).apply(
            &Scan::new(scan.frequency(), points.clone(), values)?,
            100 * seed + (step + 15) as u64,
        )
    };
    let sweep: Vec<Scan> = (-15..).zip(&clean).map(echoing).collect::<Result<_>>()?;
    let error_db = |sweep: &[Scan]| {
        decibels(relative_error(&sweep[15].filled_values(), &clean[15].filled_values()))
    };
    Ok([error_db(&sweep), error_db(&Gate::Auto.apply(sweep)?)])
}

pub fn run(report: &mut Report) -> Result<()> {
    let antennas = report.count(ANTENNAS);
    report.text(format!("# Large faults on quiet ranges\n\nArrays of 6 × 6 elements on a serpentine plane of 37² points, 0.42λ apart and 3λ away, with a source 6.4λ square; and of 4 × 4 on a sphere of 5λ in steps of 7.5°, with a source 1.8λ in radius. There are {antennas} of each, with random feeds, and the noise is −{SNR_DB} dB. The error is that of the far field, to θ = 45° for a plane, with one constant fitted. The stated one is over the whole valid angle, with `--range ideal`. Cells are medians in dB, but for the worst."));
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for case in cases() {
        let trials = report.trials(antennas, |seed| trial(&case, seed))?;
        let [left_in, corrected, stated] =
            [0, 1, 2].map(|column| entry(&trials, |trial| trial[column]));
        let worst = corrected.iter().copied().fold(f64::MIN, f64::max);
        let cells = [
            ("left_in", median(&left_in), Tolerance::unjudged(2.0)),
            ("corrected", median(&corrected), Tolerance::lower(2.0)),
            ("worst", worst, Tolerance::lower(2.0)),
            ("stated", median(&stated), Tolerance::unjudged(2.0)),
        ];
        rows.push(
            [case.label.to_owned()]
                .into_iter()
                .chain(cells.map(|(key, value, tolerance)| {
                    report.number(format!("{}.{key}", case.key), value, tolerance)
                }))
                .collect(),
        );
        if let Some(target) = case.target_db {
            report.finding(
                &format!("{}: at most −{} dB in the median", case.label, -target),
                median(&corrected) <= target,
            );
        }
        errors.push(corrected);
    }
    report.table(&["Scan", "Left in", "Corrected", "Worst", "Stated"], rows);
    report.text("Cyclic drift is the least well determined. A plane shows only its slope, from line to line, and a sphere shows nothing of it while the probe passes through a wide null.");
    let costs_little = |clean: usize| {
        errors[clean].iter().zip(&errors[clean + 1]).all(|(clean, leaky)| leaky - clean <= 5.0)
    };
    report.aim(
        "Leakage costs at most 5 dB, with the default source too",
        costs_little(0) && costs_little(2),
    );

    report.text("## A time gate\n\nThe same plane at 31 frequencies over ±15 %, with two echoes that are each 10 dB under the direct field and arrive about 15λ and 32λ later. The error is that of the readings at the middle frequency.");
    let trials = report.trials(antennas, gated)?;
    let [before, after] = [0, 1].map(|column| entry(&trials, |trial| trial[column]));
    let row = vec![
        report.spread("gate.before", &before, 2.0.into()),
        report.spread("gate.after", &after, Tolerance::lower(2.0)),
    ];
    report.table(&["As scanned (dB)", "With `--gate auto` (dB)"], [row]);
    report
        .finding("The gate takes the echoes to −40 dB", after.iter().all(|&error| error <= -40.0));
    Ok(())
}
