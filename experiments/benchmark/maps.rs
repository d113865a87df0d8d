//! What to measure: success against the step, the separation, the noise and the antenna's size.

use huygens::benchmark::{Geometry, Phase, Results, Run, Setup, Share, Solver, Suite, TARGETS_DB};

use huygens::sampling::ScanPlan;

use super::UNLIMITED;
use crate::common::*;
use crate::harness::DEVELOPMENT_SEED;

/// Small antennas, so that the largest of them are still quick: for development, and for any other seed.
const ANTENNAS: [[&str; 2]; 2] = [["bifilar", "handset"], ["quadrifilar", "zigzag"]];
const VALUES: Count = Count { full: 4, slice: 1 };
const PROBLEMS: Count = Count { full: 6, slice: 1 };

/// Something that is varied in four even steps. Unless it is, it keeps its `usual` value.
struct Axis {
    key: &'static str,
    label: &'static str,
    values: [f64; 4],
    usual: f64,
    set: fn(Setup, f64) -> Setup,
}

const AXES: [Axis; 4] = [
    Axis {
        key: "step",
        label: "Step, over that with phase",
        values: [0.5, 0.75, 1.0, 1.25],
        usual: 0.75,
        set: Setup::step,
    },
    Axis {
        key: "separation",
        label: "Far distance over near (octaves)",
        values: [0.1, 0.6, 1.1, 1.6],
        usual: 1.6,
        set: |own, octaves| own.separation(octaves.exp2()),
    },
    Axis {
        key: "noise",
        label: "Noise (dB)",
        values: [-50.0, -40.0, -30.0, -20.0],
        usual: -50.0,
        set: Setup::noise_db,
    },
    Axis {
        key: "size",
        label: "Size, over the antenna's own",
        values: [0.5, 1.0, 1.5, 2.0],
        usual: 1.0,
        set: Setup::stretch,
    },
];

/// The problems of one cell. They are the same antennas, poses and noise in every cell.
fn cell(report: &Report, draw: u32, chosen: [(&Axis, f64); 2]) -> Vec<Setup> {
    let antennas = ANTENNAS[usize::from(report.seed != DEVELOPMENT_SEED)];
    let value = |axis: &Axis| {
        chosen.iter().find(|own| own.0.key == axis.key).map_or(axis.usual, |own| own.1)
    };
    let setups = antennas.into_iter().flat_map(|antenna| {
        [Geometry::Spheres, Geometry::Cylinders, Geometry::Planes]
            .map(|geometry| Setup::new(antenna, geometry, Phase::Absent, report.seed).draw(draw))
    });
    let varied =
        setups.map(|setup| AXES.iter().fold(setup, |setup, axis| (axis.set)(setup, value(axis))));
    varied.take(report.count(PROBLEMS)).collect()
}

pub fn run(report: &mut Report) -> Result<Results> {
    report.text(format!(
        "## What to measure\n\nTwo wire antennas, each on spheres, cylinders and planes, make {} problems to a cell. A table gives how many of them `auto` takes to −20 dB, and their median error in dB. Unless they are varied, the step is 0.75 of that which `huygens plan` gives with phase, the far scan is three times as far as the near one, the noise is at −50 dB, and the source is about 1.6 wavelengths across. [The manual](../../docs/phaseless.md#what-to-measure) has the advice that follows.",
        report.count(PROBLEMS)
    ));
    let (first, sampling) = map(report, 100, [&AXES[0], &AXES[1]])?;
    let (second, noise) = map(report, 101, [&AXES[2], &AXES[3]])?;
    if report.is_full() {
        let caption =
            "The share of the targets of −20, −30 and −40 dB that `auto` reaches from magnitudes.";
        report.figure("maps", caption, 2, [sampling, noise]);
    }
    // The cells at `plan`'s own step whose far scan is over twice as far as the near one.
    let cells = first.runs().chunks(report.count(PROBLEMS)).step_by(report.count(VALUES)).skip(2);
    let target = AXES[2].usual + ScanPlan::PHASELESS_MARGIN_DB;
    let planned = Share::of(cells.flatten().map(|run| run.error_db() <= target));
    report.text(format!(
        "Scans as `plan --phaseless` advises for {} dB reach that in {} of {} problems.",
        quoted(target),
        planned.count,
        planned.total
    ));
    report.aim(
        "Three in four of the scans that `plan --phaseless` advises reach their accuracy",
        planned.percent() >= 75.0,
    );
    first.joined(second)
}

fn map(report: &mut Report, draw: u32, [across, down]: [&Axis; 2]) -> Result<(Results, Map)> {
    let values = |axis: &Axis| axis.values[4 - report.count(VALUES)..].to_vec();
    let (xs, ys) = (values(across), values(down));
    let cells = Vec::from_iter(ys.iter().flat_map(|&y| xs.iter().map(move |&x| (x, y))));
    let setups = cells.iter().flat_map(|&(x, y)| cell(report, draw, [(across, x), (down, y)]));
    let results = Suite::of(setups).limits(false).run(&[Solver::auto_with_bars()], UNLIMITED)?;

    let (mut texts, mut points) = (Vec::new(), Vec::new());
    for (&(x, y), runs) in cells.iter().zip(results.runs().chunks(report.count(PROBLEMS))) {
        let reached = |target: f64| Share::of(runs.iter().map(|run| run.error_db() <= target));
        let key = format!("{}_{x}.{}_{y}", across.key, down.key);
        let error =
            report.number(key, median(&entry(runs, Run::error_db)), Tolerance::unjudged(3.0));
        texts.push(format!("{}, {error}", reached(TARGETS_DB[0]).count));
        points.push((
            x,
            y,
            TARGETS_DB.iter().map(|&own| reached(own).percent()).sum::<f64>() / 3.0,
        ));
    }
    let header = Vec::from_iter(
        [format!("{} ↓; {} →", down.label, across.label)]
            .into_iter()
            .chain(xs.iter().map(|&x| quoted(x))),
    );
    let rows = ys.iter().zip(texts.chunks(xs.len())).map(|(&y, row)| [&[quoted(y)], row].concat());
    report.table(&Vec::from_iter(header.iter().map(String::as_str)), rows);
    let (title, labels) = (
        format!("Against {} and {}", across.key, down.key),
        [across.label, down.label, "Targets reached (%)"],
    );
    Ok((results, Map::new(title, labels, Scale::Between(0.0, 100.0), points)))
}
