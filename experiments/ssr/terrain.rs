//! The radar over soil, diagnosed with its ground and without.

use huygens::diagnosis::{Diagnosed, Diagnosis, Unit};
use huygens::{Ground, Probe, Trust};

use super::range::{COLUMNS, DROP, POINTS, Range};
use crate::common::*;

const DEAD: [&[usize]; 3] = [&[], &[8], &[8, 17]];
const SEEDS: Count = Count { full: 4, slice: 1 };
/// How far the arcs are over the soil, in metres.
const CLEARANCE: f64 = 2.0;

/// The magnitudes on both arcs. Each column is reflected by itself, where the diagnosis has one ray for all.
fn scans(range: &Range, soil: Ground, dead: &[usize], seed: u64) -> Result<Vec<Scan>> {
    let noise = radar_noise(0.5);
    let mut feeds = noise.feed_factors(COLUMNS, seed);
    dead.iter().for_each(|column| feeds[column - 1] = Complex::ZERO);
    let whole = range.array.with_feeds(Unit::Column, &feeds)?.sources(RADAR)?;
    let mut dipoles = whole.dipoles().to_vec();
    dipoles.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
    // One seed misplaces an arc alike for every column.
    let placing = Noise::new().position_offset(0.03).position_error(0.005);
    let scan = |(arc, points): (u64, Points)| {
        let mut values = vec![Complex::ZERO; POINTS];
        for column in dipoles.chunk_by(|a, b| a.position.x == b.position.x) {
            if column.iter().any(|own| own.moment.norm_sqr() > 0.0) {
                let column = Sources::new(RADAR, column.to_vec())?.over(soil)?;
                let field = placing.measure(&column, &points, &Probe::ideal(), 2 * seed + arc)?;
                values.iter_mut().zip(field.filled_values()).for_each(|(sum, own)| *sum += own);
            }
        }
        Ok(noise.apply(&Scan::new(RADAR, points, values)?, 2 * seed + arc)?.without_phase())
    };
    (0..).zip(radar_arcs(POINTS, DROP)?).map(scan).collect()
}

pub fn add(report: &mut Report, range: &Range) -> Result<()> {
    let (soil, seeds) =
        (Ground::soil(13.0, 0.005).at(Vec3::Y, -DROP - CLEARANCE), report.count(SEEDS));
    report.text(format!("## Over soil\n\nThe thesis's range has terrain under it, which its model leaves out. Here the arcs run {CLEARANCE} m over `{soil}`, with the 30 dB taper, ±0.5 dB of ripple and the other errors above. Each column is reflected along its own rays. At that height the two waves nearly cancel in the beam on the nearer arc, so 3 cm in its height changes its shape. The table gives the trials out of {seeds} in which `auto` names exactly the dead columns and is `ok`, and the median RMS error of the levels of the live feeds against the truth's own."));
    let (mut rows, mut right) = (Vec::new(), [0; 2]);
    let cases = &DEAD[DEAD.len() - report.count(Count { full: DEAD.len(), slice: 1 })..];
    for &dead in cases {
        let trials = report.trials(seeds, |seed| {
            let job = Diagnosis::new(range.array.clone(), scans(range, soil, dead, seed)?);
            let job = job.seed(seed).range(Preset::Ideal);
            let truth = radar_noise(0.5).feed_factors(COLUMNS, seed);
            let judge = |found: Diagnosed| {
                let live = (0..COLUMNS).filter(|column| !dead.contains(&(column + 1)));
                let errors = Vec::from_iter(
                    live.map(|n| decibels((found.findings[n].feed / truth[n]).norm())),
                );
                let mean = errors.iter().sum::<f64>() / errors.len() as f64;
                let variance = errors.iter().map(|own| (own - mean).powi(2)).sum::<f64>()
                    / errors.len() as f64;
                (found.faults() == dead && found.trust == Trust::Ok, variance.sqrt())
            };
            Ok([judge(job.clone().ground(soil).solve()?), judge(job.solve()?)])
        })?;
        let mut row = vec![listed(dead)];
        for (model, name) in ["ground", "free"].into_iter().enumerate() {
            let (key, count) = (
                format!("soil.{}.{name}", dead.len()),
                trials.iter().filter(|own| own[model].0).count(),
            );
            right[model] += count;
            row.push(report.number(format!("{key}.right"), count as f64, Tolerance::higher(1.0)));
            row.push(report.number(
                key,
                median(&entry(&trials, |own| own[model].1)),
                Tolerance::lower(0.05),
            ));
        }
        rows.push(row);
    }
    report.table(
        &[
            "Dead columns",
            "Right, with `--ground`",
            "Error (dB)",
            "Right, in free space",
            "Error (dB)",
        ],
        rows,
    );
    report.aim(
        "Over soil, `auto` with `--ground` names exactly the dead columns in every trial",
        right[0] == cases.len() * seeds,
    );
    Ok(())
}
