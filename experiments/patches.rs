//! The feeds of a full-wave patch array, from what a user may have of it.

use huygens::Reconstruction;
use huygens::diagnosis::{Array, Diagnosis, Frame, Radiator, Unit, Verdict};

use crate::common::*;

/// The true feeds of the faulty unit, by column and then by row.
fn truth() -> Vec<Complex> {
    let text = std::fs::read_to_string(shipped("patch-array/faulty/feeds.csv")).unwrap_or_default();
    let feed = |line: &str| {
        let cells: Vec<f64> = line.split(',').filter_map(|cell| cell.parse().ok()).collect();
        Complex::from_polar(10f64.powf(cells[3] / 20.0), cells[4].to_radians())
    };
    let by_rows: Vec<Complex> = text.lines().skip(1).map(feed).collect();
    (0..16).map(|n| by_rows[4 * (n % 4) + n / 4]).collect()
}

pub fn add_to(report: &mut Report) -> Result<()> {
    report.text("## A full-wave patch array\n\n4 × 4 patches computed with openEMS. Two are dead, one is 3 dB down and one is 45° off. The errors are the RMS over the fourteen that are fed, less their mean. This is the only faulty unit at hand, and the method was developed on it.");
    let plane = |unit: &str, plane: u32| {
        Scan::read(shipped(&format!("patch-array/{unit}/plane-{plane}.csv")))
    };
    let both = |unit: &str| Ok::<_, huygens::Error>([plane(unit, 3)?, plane(unit, 6)?]);
    let ([near, far], golden, even) = (both("faulty")?, both("golden")?, [Complex::ONE; 4]);
    let grid = |radiator| Array::separable(radiator, Vec3::X, [0.033; 2], [&even, &even]);
    let patches = grid(Radiator::measured(0.03))?;
    let element = Reconstruction::new([plane("element", 3)?])
        .surface(Surface::disc(0.12))
        .error_bars(false)
        .solve()?
        .sources;
    let with_phase = |array: Array| Diagnosis::new(array, [near.clone()]);
    let magnitudes = Diagnosis::new(patches.clone(), [near.clone(), far].map(Scan::without_phase));
    let jobs = [
        (
            "dipoles",
            "Point dipoles over a ground plane",
            with_phase(grid(Radiator::hertzian())?.shifted(Vec3::Z * 0.003).over_ground(0.0)?),
        ),
        (
            "element",
            "The scan of one patch",
            with_phase(patches.clone().with_models(vec![element], Frame::Element)?),
        ),
        ("reference", "The known-good unit", with_phase(patches).reference([golden[0].clone()])),
        (
            "magnitudes",
            "The same; the faulty one from magnitudes on two planes",
            magnitudes.clone().reference(golden.clone()),
        ),
        (
            "all_magnitudes",
            "Both units from magnitudes",
            magnitudes.reference(golden.map(Scan::without_phase)),
        ),
    ];
    let (truth, mut rows, mut errors, mut is_named) = (truth(), Vec::new(), Vec::new(), true);
    for (key, label, job) in jobs {
        let found = job.by(Unit::Element).seed(report.seed).solve()?;
        let (fed, dead): (Vec<_>, Vec<_>) =
            found.findings.iter().zip(&truth).partition(|pair| pair.1.norm() > 0.0);
        is_named &= dead.iter().all(|pair| pair.0.verdict == Verdict::Dead)
            && fed.iter().all(|pair| pair.0.verdict != Verdict::Dead);
        let logs: Vec<Complex> =
            fed.iter().map(|(finding, truth)| (finding.feed / *truth).ln()).collect();
        let mean = logs.iter().sum::<Complex>() / logs.len() as f64;
        let rms = |part: fn(Complex) -> f64| {
            (logs.iter().map(|log| part(log - mean).powi(2)).sum::<f64>() / logs.len() as f64)
                .sqrt()
        };
        let (db, degrees) = (decibels(rms(|log| log.re).exp()), rms(|log| log.im).to_degrees());
        errors.push((db, degrees));
        let highest = dead.iter().map(|pair| pair.0.level_db).fold(f64::MIN, f64::max);
        let numbers = [
            ("db", db, 0.03),
            ("deg", degrees, 0.3),
            ("dead", highest, 1.5),
            ("misfit", decibels(found.residual), 0.3),
        ];
        let cells = numbers.map(|(name, value, tolerance)| {
            report.number(format!("patches.{key}.{name}"), value, Tolerance::lower(tolerance))
        });
        rows.push([label.to_owned()].into_iter().chain(cells).collect());
    }
    report.table(
        &["What is known", "Error (dB)", "Error (deg)", "Highest dead (dB)", "Misfit (dB)"],
        rows,
    );
    report.finding("Each way names exactly the dead patches", is_named);
    report.finding(
        "From the known-good unit, the feeds are within 0.3 dB and 3° with phase, and 0.5 dB and 4° without",
        errors[2].0 < 0.3 && errors[2].1 < 3.0 && errors[3..].iter().all(|error| error.0 < 0.5 && error.1 < 4.0),
    );
    Ok(())
}
