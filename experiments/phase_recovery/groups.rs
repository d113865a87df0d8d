//! Phase that is known in part: within groups, or on one scan of two.

use chacha20::ChaCha8Rng;
use huygens::range::Fault;
use huygens::{Probe, Reconstructed, Reconstruction, Trust};
use rand::{RngExt, SeedableRng};

use crate::common::*;
use crate::random_faults::{moved, serpentine};
use crate::random_range::{METRE, Range};
use crate::score::{Judge, bars};

const ANTENNAS: Count = Count { full: 12, slice: 2 };
const SNR_DB: f64 = 55.0;

const GROUPS: [(&str, &str); 3] =
    [("whole", "Each plane, as usual"), ("rows", "Each row"), ("points", "Each two-channel point")];
const ADDED: [(&str, &str); 4] = [
    ("quiet", "Magnitudes, as quiet"),
    ("noisy", "Magnitudes, 30 dB noisier"),
    ("faulty", "Magnitudes with a standing wave at −15 dB and 1 dB of drift"),
    ("rows", "A phase for each row"),
];

/// The scan with a random phase for each group of `size` points.
fn scrambled(scan: &Scan, size: usize, rng: &mut ChaCha8Rng) -> Result<Scan> {
    let mut values = scan.filled_values();
    for group in values.chunks_mut(2 * size) {
        let turn = Complex::cis(rng.random_range(0.0..TAU));
        group.iter_mut().for_each(|value| *value *= turn);
    }
    let groups = (0..values.len() / 2).map(|point| (point / size) as i64).collect();
    Scan::new(METRE, scan.points().clone(), values)?.in_phase_groups(groups)
}

struct Outcome {
    /// For each of the groupings: the error, the stated one, and the verdict.
    grouped: Vec<(f64, f64, Trust)>,
    /// What each added scan does to the error, in dB.
    costs: Vec<f64>,
}

fn solve(seed: u64) -> Result<Outcome> {
    let (range, rng) = (Range::new(4 * seed)?, &mut ChaCha8Rng::seed_from_u64(seed));
    let (near, further) = (serpentine(&range.points)?, rng.random_range(1.5..3.0));
    let (far, side) = (moved(&near, |[x, y, z]| [x, y, z + further])?, near.rows().len().isqrt());
    let read = |errors: Noise, points: &Points, number: u64| {
        errors.measure(&range.antenna, points, &Probe::ideal(), 2 * seed + number)
    };
    let quiet = || Noise::new().gaussian(SNR_DB);
    let planes = [read(quiet(), &near, 0)?, read(quiet(), &far, 1)?];
    let run = |scans: Vec<Scan>, has_bars: bool| {
        Reconstruction::new(scans)
            .surface(range.tight.clone())
            .range(Preset::Ideal)
            .seed(seed)
            .error_bars(has_bars)
            .solve()
    };
    let error = |found: &Reconstructed, within: &Reconstructed| {
        Judge::new(&[within])?.error_db(&found.sources, &range.antenna)
    };

    let mut grouped = Vec::new();
    for size in [side * side, side, 1] {
        let found = run(
            planes.iter().map(|plane| scrambled(plane, size, rng)).collect::<Result<_>>()?,
            true,
        )?;
        grouped.push((error(&found, &found)?, bars(&found).error_db, found.trust));
    }
    let faulty = quiet().fault(Fault::StandingWave(-15.0)).fault(Fault::Ramp([1.0, 0.0]));
    let added = [
        planes[1].clone().without_phase(),
        read(Noise::new().gaussian(SNR_DB - 30.0), &far, 1)?.without_phase(),
        read(faulty, &far, 1)?.without_phase(),
        scrambled(&planes[1], side, rng)?,
    ];
    let alone = run(vec![planes[0].clone()], false)?;
    let cost = |scan: Scan| {
        Ok(error(&run(vec![planes[0].clone(), scan], false)?, &alone)? - error(&alone, &alone)?)
    };
    let costs = added.into_iter().map(cost).collect::<Result<_>>()?;
    Ok(Outcome { grouped, costs })
}

pub fn run(report: &mut Report) -> Result<()> {
    let antennas = report.count(ANTENNAS);
    let outcomes = report.trials(antennas, solve)?;
    report.text(format!(
        "## Phase in groups\n\n{antennas} arrays of 4 to 81 elements, at any slant, read in Ex and Ey on two planes with noise at −{SNR_DB} dB. Every group of readings gets a random phase. Errors are those of the far field within the valid angle, and include truncation, which sets the worst of the first row. The range is `ideal`."
    ));
    let worst = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);
    let (mut rows, mut highest) = (Vec::new(), f64::MIN);
    for (index, (key, label)) in GROUPS.into_iter().enumerate() {
        let errors = entry(&outcomes, |outcome| outcome.grouped[index].0);
        let excesses =
            entry(&outcomes, |outcome| outcome.grouped[index].1 - outcome.grouped[index].0);
        let trusted =
            outcomes.iter().filter(|outcome| outcome.grouped[index].2 == Trust::Ok).count();
        highest = highest.max(median(&errors));
        let figures = [
            ("error", median(&errors), Tolerance::lower(1.0)),
            ("worst", worst(&errors), Tolerance::lower(1.0)),
            ("excess", median(&excesses), Tolerance::towards(0.0, 1.0)),
            ("ok", trusted as f64, Tolerance::higher(1.0)),
        ];
        rows.push(
            [label.to_owned()]
                .into_iter()
                .chain(figures.map(|(name, value, tolerance)| {
                    report.number(format!("groups.{key}.{name}"), value, tolerance)
                }))
                .collect(),
        );
    }
    report.table(
        &[
            "One unknown phase for",
            "Median error (dB)",
            "Worst (dB)",
            "Stated less true (dB)",
            "`ok`",
        ],
        rows,
    );
    report.finding(
        "With a phase for each row or two-channel point, the median error is under −45 dB",
        highest < -45.0,
    );

    report.text("Now the near plane keeps its phase, and the far one is added to it. A negative change is a gain.");
    let (mut rows, mut highest) = (Vec::new(), f64::MIN);
    for (index, (key, label)) in ADDED.into_iter().enumerate() {
        let costs = entry(&outcomes, |outcome| outcome.costs[index]);
        highest = highest.max(worst(&costs));
        let figures = [("change", median(&costs)), ("worst", worst(&costs))];
        rows.push(
            [label.to_owned()]
                .into_iter()
                .chain(figures.map(|(name, value)| {
                    report.number(format!("added.{key}.{name}"), value, Tolerance::lower(0.5))
                }))
                .collect(),
        );
    }
    report.table(&["The added plane has", "Median change of the error (dB)", "Worst (dB)"], rows);
    report.aim("A scan added to one with phase never costs over 1 dB", highest <= 1.0);
    Ok(())
}
