//! Random problems on ranges that err: whether the error bars and the verdict hold.

use chacha20::ChaCha8Rng;
use huygens::range::Fault;
use huygens::{Probe, Reconstruction, Trust};
use rand::{RngExt, SeedableRng};

use super::problem::{Problem, SNR_DB, STEERING_DEG, problem};
use crate::common::*;
use crate::random_faults::{bent, serpentine};
use crate::score::{Judge, bars};

/// The slice has each of the seven errors, on planes and on spheres.
const PROBLEMS: Count = Count { full: 200, slice: 14 };
const LEVEL_DB: std::ops::Range<f64> = -40.0..-20.0;
/// The default accuracy, and a stricter one that more of the runs straddle.
const ACCURACIES_DB: [f64; 2] = [-20.0, -30.0];
const KINDS: [&str; 7] = [
    "Standing wave",
    "Drift of gain",
    "Detector slope",
    "Pose of the second surface",
    "A wall",
    "Bending",
    "All together",
];

struct Outcome {
    kind: usize,
    /// Of the far field: the error, and the stated one.
    error_db: f64,
    stated_db: f64,
    /// Whether nothing but the error bars speaks against it.
    is_clear: bool,
}

impl Outcome {
    fn is_ok(&self, accuracy_db: f64) -> bool {
        self.is_clear && self.stated_db <= accuracy_db
    }
}

/// The two scans under one kind of error, in proportion to `size`, and with `noise` on top.
fn measure(
    problem: &Problem,
    (kind, size): (usize, f64),
    noise: &Noise,
    seed: u64,
) -> Result<Vec<Scan>> {
    let (rng, mut scans) = (&mut ChaCha8Rng::seed_from_u64(seed ^ 0xE44), Vec::new());
    let has = |own: usize| f64::from(kind == own || kind == KINDS.len() - 1) * size;
    let side = if rng.random_bool(0.5) { 1.0 } else { -1.0 };
    let reach = problem.points[1].positions().iter().map(|point| point.x.abs()).fold(0.0, f64::max);
    let wall = Vec3::X * (side * reach * rng.random_range(1.2..2.0));
    for (number, points) in (0..).zip(&problem.points) {
        let (points, mut errors) = (serpentine(points)?, noise.clone().slope_error(side * has(2)));
        let mut any = || rng.random_range(-1.0..1.0);
        let second = has(3) * number as f64;
        let faults = [
            Fault::Tilt([any(), any()].map(|share| 2.0 * share * second)),
            Fault::Shift(Vec3::new(any(), any(), any()) * (0.5 * second)),
            Fault::Wall { at: wall, level_db: decibels((8.0 * has(4)).clamp(1e-9, 1.0)) },
            Fault::StandingWave(decibels((2.0 * has(0)).max(1e-9))),
            Fault::Ramp([40.0 * any() * has(1), 0.0]),
            Fault::Cycles { swing: [6.0 * any() * has(1), 0.0], count: 2.0 + any() },
        ];
        errors = faults.into_iter().fold(errors, Noise::fault);
        let real = bent(&points, 0.16 * has(5), rng)?;
        let read = errors.measure(&problem.antenna, &real, &Probe::ideal(), 2 * seed + number)?;
        scans.push(Scan::new(problem.antenna.frequency(), points, read.filled_values())?);
    }
    Ok(scans)
}

fn solve(seed: u64) -> Result<Outcome> {
    let (problem, kind) = (problem(seed)?, (seed / 2) as usize % KINDS.len());
    let level = 10f64.powf(ChaCha8Rng::seed_from_u64(!seed).random_range(LEVEL_DB) / 20.0);
    let quiet = |size: f64| measure(&problem, (kind, size), &Noise::new(), seed);
    let (exact, mut size) = (quiet(0.0)?, level);
    for _ in 0..2 {
        let square = |(a, b): (&Scan, &Scan)| {
            fitted_error(&a.filled_values(), &b.filled_values()).powi(2) / 2.0
        };
        size *= level / quiet(size)?.iter().zip(&exact).map(square).sum::<f64>().sqrt();
    }
    let scans = measure(&problem, (kind, size), &Noise::new().gaussian(problem.snr_db), seed)?;
    // At an accuracy that nothing misses, the verdict shows what else speaks against the answer.
    let job = Reconstruction::new(scans.into_iter().map(Scan::without_phase)).accuracy(0.99);
    let found = job.surface(problem.surface.clone()).seed(seed).solve()?;
    let error_db = Judge::new(&[&found])?.error_db(&found.sources, &problem.antenna)?;
    Ok(Outcome {
        kind,
        error_db,
        stated_db: bars(&found).error_db,
        is_clear: found.trust == Trust::Ok,
    })
}

fn percent(among: &[&Outcome], counts: impl Fn(&Outcome) -> bool) -> f64 {
    100.0 * among.iter().filter(|outcome| counts(outcome)).count() as f64 / among.len() as f64
}

pub fn run(report: &mut Report) -> Result<()> {
    let outcomes = report.trials(report.count(PROBLEMS), solve)?;
    let all: Vec<&Outcome> = outcomes.iter().collect();
    report.text(format!(
        "## Error bars on a range that errs\n\n{} simulated problems, each with magnitudes on two surfaces and complex Gaussian noise at {} to {} dB SNR. Half are arrays of 9 to 36 slots seen on two planes; half are arrays of 6 to 9 dipoles seen on two spheres. Each has a random taper, steering up to {STEERING_DEG}°, feed errors, and up to two dead elements. No antenna lies on the grid that it is reconstructed on.\n\nEach is read in a serpentine, with one kind of error besides the noise. It is scaled to change the complex field by {} to {} dB. The wall and the bending have no term in the model, and the range is taken to be `typical`, as by default. Errors are those of the far field within the valid angle.",
        all.len(), SNR_DB.start, SNR_DB.end, quoted(LEVEL_DB.start), quoted(LEVEL_DB.end)
    ));
    let is_understated = |outcome: &Outcome| outcome.stated_db < outcome.error_db - 8.0;
    let mut row = |key: &str, label: &str, among: &[&Outcome]| {
        vec![
            format!("{label}: {}", among.len()),
            report.spread(
                format!("{key}.error"),
                &entry(among, |o| o.error_db),
                Tolerance::lower(2.0),
            ),
            report.spread(
                format!("{key}.excess"),
                &entry(among, |o| o.stated_db - o.error_db),
                Tolerance::towards(0.0, 2.0),
            ),
            report.number(
                format!("{key}.understated"),
                percent(among, is_understated),
                Tolerance::lower((110.0 / among.len() as f64).max(0.9)),
            ),
        ]
    };
    let of_kind = |kind: usize| {
        all.iter().copied().filter(|outcome| outcome.kind == kind).collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = KINDS
        .iter()
        .enumerate()
        .map(|(kind, label)| row(&format!("range.{kind}"), label, &of_kind(kind)))
        .collect();
    rows.push(row("range", "Every run", &all));
    report.table(
        &[
            "Runs",
            "Error (dB), median (10 % to 90 %)",
            "Stated less true error (dB)",
            "Under by 8 dB (%)",
        ],
        rows,
    );

    let shares = ACCURACIES_DB.map(|accuracy| {
        let good = Vec::from_iter(outcomes.iter().filter(|own| own.error_db < accuracy - 6.0));
        (
            percent(&all, |o| o.is_ok(accuracy) && o.error_db > accuracy + 6.0),
            good.len(),
            percent(&good, |o| o.is_ok(accuracy)),
        )
    });
    let row = |(accuracy, (wrong, count, trusted)): (f64, (f64, usize, f64))| {
        let mut number = |name: &str, value: f64, tolerance: Tolerance| {
            report.number(format!("at_{}.{name}", -accuracy), value, tolerance)
        };
        vec![
            quoted(accuracy),
            number("wrongly_ok", wrong, Tolerance::lower(0.9)),
            number("good", count as f64, Tolerance::higher(3.0)),
            number("good_ok", trusted, Tolerance::higher(3.0)),
        ]
    };
    let rows: Vec<_> = ACCURACIES_DB.into_iter().zip(shares).map(row).collect();
    report.table(
        &[
            "`--accuracy` (dB)",
            "`ok`, and 6 dB above it (%)",
            "Runs 6 dB under it",
            "Of those, `ok` (%)",
        ],
        rows,
    );
    let dots = |is_clear: bool| {
        outcomes.iter().filter(move |o| o.is_clear == is_clear).map(|o| (o.stated_db, o.error_db))
    };
    let chart = Chart::new("True against stated error", "Stated (dB)", "True (dB)")
        .dots("Judged by the bars", dots(true))
        .dots("Doubted on other grounds", dots(false))
        .dashes("Equal", [(-55.0, -55.0), (0.0, 0.0)]);
    report.chart(
        "bars",
        "The error of every run on a range that errs, against what it stated.",
        chart,
    );
    report.finding(
        "With range errors, at most 0.5 % of runs are `ok` with an error 6 dB above the accuracy",
        shares[0].0 <= 0.5,
    );
    report.finding(
        "At most 3 % state an error over 8 dB under the true one",
        percent(&all, is_understated) <= 3.0,
    );
    // Each range here has fewer errors than a typical one, which the bars allow for all the same.
    report.aim(
        "At least 85 % of the runs that meet the accuracy by 6 dB are `ok`",
        shares[0].2 >= 85.0,
    );
    Ok(())
}
