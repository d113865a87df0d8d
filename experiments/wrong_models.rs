//! Whether the deviations of `diagnose` hold when its model is not the antenna.

use chacha20::ChaCha8Rng;
use huygens::diagnosis::{Array, Diagnosis, Element, Radiator, Unit, Verdict};
use huygens::{Kind, Trust};
use rand::{RngExt, SeedableRng};

use crate::common::*;
use crate::random_range::METRE;

/// The slice has each number of faults.
const TRIALS: Count = Count { full: 40, slice: 5 };

/// What `diagnose` is told.
#[derive(Clone, Copy, PartialEq)]
enum Told {
    RoughWires,
    NoCoupling,
    Reference,
    Magnitudes,
    DriftingReference,
}

/// For each feed, the errors of its level and phase with their deviations; and whether exactly the dead were named.
struct Trial {
    feeds: Vec<[[f64; 2]; 2]>,
    is_right: bool,
}

fn trial(told: Told, seed: u64) -> Result<Option<Trial>> {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (counts, pitch) = ([(); 2].map(|()| rng.random_range(4..=6)), rng.random_range(0.56..0.7));
    let (height, length, count) =
        (rng.random_range(0.1..0.25), rng.random_range(0.42..0.48), counts[0] * counts[1]);
    let even = counts.map(|count| vec![Complex::ONE; count]);
    let grid = |radiator: Radiator, z: f64| {
        Ok::<_, huygens::Error>(
            Array::separable(radiator, Vec3::X, [pitch; 2], [&even[0], &even[1]])?
                .shifted(Vec3::Z * z),
        )
    };

    // The real wires stand a little aside and askew, and posts around the array scatter their field.
    let mut off = |size: f64| Vec3::from([(); 3].map(|()| rng.random_range(-size..size)));
    let askew = |e: &Element| {
        Element::new(e.position + off(0.004), e.axis + off(0.02), e.feed, [e.column, e.row])
    };
    let elements = grid(Radiator::hertzian(), height)?.elements().iter().map(askew).collect();
    let real =
        Array::new(Radiator::coupled_dipole(length, 0.002, 50.0), elements)?.over_ground(0.0)?;
    let rim = |_| {
        let (sin, cos) = rng.random_range(0.0..TAU).sin_cos();
        let half = counts.map(|count| pitch * (count as f64 + 0.6) / 2.0);
        Vec3::new(
            half[0] * (1.5 * cos).clamp(-1.0, 1.0),
            half[1] * (1.5 * sin).clamp(-1.0, 1.0),
            0.0,
        )
    };
    let (posts, strength): (Vec<Vec3>, f64) =
        ((0..12).map(rim).collect(), rng.random_range(0.0..25.0));
    let scans = |feeds: &[Complex], seed: u64| -> Result<Vec<Scan>> {
        let mut dipoles = real.with_feeds(Unit::Element, feeds)?.sources(METRE)?.dipoles().to_vec();
        let scattered = |&at: &Vec3| {
            let lit: Complex =
                dipoles.iter().map(|dipole| dipole.field(METRE, at).magnetic.y).sum();
            Dipole::new(at, Kind::Magnetic, Vec3::Y.phasor(lit * strength))
        };
        dipoles.extend(posts.iter().map(scattered).collect::<Vec<_>>());
        let antenna = Sources::new(METRE, dipoles)?;
        let plane = |(z, own): (f64, u64)| {
            Noise::new().gaussian(35.0).apply(
                &antenna.scan(&Points::plane(
                    [27; 2],
                    0.48,
                    z,
                    &[Component::EX, Component::EY],
                )?)?,
                2 * seed + own,
            )
        };
        [(2.5, 0), (5.0, 1)]
            .into_iter()
            .take(1 + usize::from(told == Told::Magnitudes))
            .map(plane)
            .collect()
    };
    let mut truth = Noise::new().feed_drift(0.4, 4.0).feed_factors(count, seed);
    let faults = [Complex::ZERO, Complex::from_polar(0.55, 0.2), Complex::ZERO, Complex::cis(0.9)];
    (0..seed as usize % 5).for_each(|fault| truth[rng.random_range(0..count)] = faults[fault]);

    let mut about = |value: f64, share: f64| value * (1.0 + rng.random_range(-share..share));
    let job = match told {
        Told::RoughWires => {
            let radiator =
                Radiator::coupled_dipole(about(length, 0.03), about(0.002, 0.5), about(50.0, 0.4));
            Diagnosis::new(
                grid(radiator, about(height, 0.08))?.over_ground(0.0)?,
                scans(&truth, 2 * seed)?,
            )
        }
        Told::NoCoupling => Diagnosis::new(
            grid(Radiator::hertzian(), height)?.over_ground(0.0)?,
            scans(&truth, 2 * seed)?,
        ),
        Told::Reference | Told::Magnitudes | Told::DriftingReference => {
            // The findings are against the reference, so its errors are in both units.
            let drift = f64::from(told == Told::DriftingReference);
            let common =
                Noise::new().feed_drift(0.3 * drift, 3.0 * drift).feed_factors(count, seed + 1000);
            let feeds = Vec::from_iter(truth.iter().zip(&common).map(|(own, common)| own * common));
            let own = scans(&feeds, 2 * seed)?
                .into_iter()
                .map(|scan| if told != Told::Magnitudes { scan } else { scan.without_phase() });
            Diagnosis::new(grid(Radiator::measured(0.95 * pitch), height / 2.0)?, own)
                .reference(scans(&common, 2 * seed + 1)?)
        }
    };
    let found = job.range(Preset::Ideal).by(Unit::Element).seed(seed).solve()?;
    if found.findings.iter().all(|finding| finding.verdict == Verdict::Undetermined) {
        return Ok(None);
    }
    // Findings are against the mean of the sound feeds.
    let sound = || (0..count).filter(|&n| (truth[n] - 1.0).norm() < 0.3);
    let common = sound().map(|n| found.findings[n].feed).sum::<Complex>()
        / sound().map(|n| truth[n]).sum::<Complex>();
    let of_feed = |(finding, truth): (&huygens::diagnosis::Finding, &Complex)| {
        let turn = (finding.feed / (truth * common)).arg();
        [
            [finding.level - (truth * common).norm(), finding.level_std],
            [turn, finding.phase_std_deg.to_radians()],
        ]
    };
    let is_named =
        |n: usize| (found.findings[n].verdict == Verdict::Dead) == (truth[n] == Complex::ZERO);
    let is_right = (0..count).all(is_named) && found.trust != Trust::Ambiguous;
    Ok(Some(Trial { feeds: found.findings.iter().zip(&truth).map(of_feed).collect(), is_right }))
}

pub fn add_to(report: &mut Report) -> Result<()> {
    let arrays = report.count(TRIALS);
    report.text(format!("## Models that differ from the antenna\n\n{arrays} arrays of 16 to 36 coupled wires over a ground plane for each row. Every wire stands up to λ/250 aside and 1° askew, and twelve posts around the array scatter its field. The feeds drift by 0.4 dB and 4°, and up to four are dead, weak or turned. The scans are planes with noise at −35 dB: one with phase, or two without. `diagnose` knows none of the flaws.\n\nDead feeds count for the level alone. The ratio is the RMS of the stated deviations over that of the real errors. The constants of the model's error were chosen on other arrays of these kinds."));
    let kinds = [
        (Told::RoughWires, "rough", "Wires, with length, radius, height and feed 3 to 50 % off"),
        (Told::NoCoupling, "uncoupled", "Point dipoles without coupling"),
        (Told::Reference, "reference", "Only a size, and a known-good unit"),
        (Told::Magnitudes, "magnitudes", "The same, from magnitudes"),
        (
            Told::DriftingReference,
            "drifting",
            "With phase, and a unit whose own feeds are 0.3 dB and 3° off",
        ),
    ];
    let (mut rows, mut least, mut widest) = (Vec::new(), 100.0_f64, 0.0_f64);
    for (told, key, label) in kinds {
        let trials: Vec<Trial> =
            report.trials(arrays, |seed| trial(told, seed))?.into_iter().flatten().collect();
        let right = trials.iter().filter(|trial| trial.is_right).count();
        let mut row = vec![
            label.to_owned(),
            report.number(format!("{key}.right"), right as f64, Tolerance::higher(1.0)),
        ];
        for (part, name, scale) in
            [(0, "level", 20.0 / std::f64::consts::LN_10), (1, "phase", 1f64.to_degrees())]
        {
            let all: Vec<[f64; 2]> = trials
                .iter()
                .flat_map(|trial| &trial.feeds)
                .map(|feed| feed[part])
                .filter(|own| own[0].is_finite())
                .collect();
            let rms = |which: usize| {
                (all.iter().map(|own| own[which].powi(2)).sum::<f64>() / all.len() as f64).sqrt()
            };
            let held = 100.0 * all.iter().filter(|own| own[0].abs() <= 2.0 * own[1]).count() as f64
                / all.len() as f64;
            (least, widest) = (least.min(held), widest.max(rms(1) / rms(0)));
            row.extend([
                report.number(
                    format!("{key}.{name}.error"),
                    scale * rms(0),
                    Tolerance::lower(if part == 0 { 0.03 } else { 0.2 }),
                ),
                report.number(
                    format!("{key}.{name}.held"),
                    held,
                    Tolerance::towards(TWO_SIGMA_PERCENT, 1.5),
                ),
                report.number(
                    format!("{key}.{name}.ratio"),
                    rms(1) / rms(0),
                    Tolerance::towards(1.0, 0.1),
                ),
            ]);
        }
        rows.push(row);
    }
    let header = [
        "The model",
        "Exactly the dead named",
        "Level error (dB)",
        "Within 2σ (%)",
        "Ratio",
        "Phase error (deg)",
        "Within 2σ (%)",
        "Ratio",
    ];
    report.table(&header, rows);
    report.finding(
        "With each wrong model, at least 90 % of the feeds lie within two deviations",
        least >= 90.0,
    );
    report.aim("And the deviations are at most twice the real errors", widest <= 2.0);
    Ok(())
}
