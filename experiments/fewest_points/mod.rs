//! How few points a scan needs: the open question of §6.2.

mod comparison;
mod nonredundant;

use chacha20::ChaCha8Rng;
use huygens::sampling::{Excess, FewestPoints, source_spacing};
use huygens::uniqueness::FieldSpace;
use huygens::{CVec3, Currents, Kind, Reconstruction, Trust};
use rand::{RngExt, SeedableRng};

use crate::common::*;
use crate::score::{Judge, Score, Tally};

const METRE: Frequency = Frequency::from_wavelength(1.0);
const SEEDS: Count = Count { full: 10, slice: 1 };
/// The noisy scans are this far under the accuracy, in dB, as the choice allows for.
const QUIETER_DB: f64 = 12.0;
/// The error bars are also tried with noise this far under the signal, which nobody planned for.
const LOUD_DB: f64 = 35.0;

struct Case {
    key: &'static str,
    name: &'static str,
    source: Surface,
    scan: Surface,
    accuracy_db: f64,
    antenna: fn(&mut ChaCha8Rng) -> Vec<Dipole>,
}

fn cases() -> [Case; 4] {
    let (rod, aperture) = (Surface::cylinder(0.6, 8.0), Surface::plane(5.0, 5.0));
    let case = |key, name, source, scan, accuracy_db, antenna| Case {
        key,
        name,
        source,
        scan,
        accuracy_db,
        antenna,
    };
    [
        case(
            "rod",
            "8λ × 1.2λ, on a sphere",
            rod.clone(),
            Surface::sphere(10.0),
            -48.0,
            in_rod as fn(&mut _) -> _,
        ),
        case("tube", "8λ × 1.2λ, on a cylinder", rod, Surface::cylinder(3.0, 20.0), -48.0, in_rod),
        case(
            "array",
            "8 × 8 array, on a plane",
            aperture,
            Surface::plane(16.0, 16.0).at(Vec3::Z * 3.0),
            -45.0,
            array,
        ),
        case(
            "ball",
            "A ball of 2.4λ, on a sphere",
            Surface::sphere(1.2),
            Surface::sphere(6.0),
            -48.0,
            in_ball,
        ),
    ]
}

/// A dipole of either kind and of any polarisation.
fn any_dipole(rng: &mut ChaCha8Rng, place: Vec3) -> Dipole {
    let (kind, scale) = if rng.random() { (Kind::Electric, 1.0) } else { (Kind::Magnetic, 377.0) };
    let parts = [(); 3].map(|()| Complex::from_polar(rng.random(), rng.random_range(-PI..PI)));
    Dipole::new(place, kind, CVec3::from(parts) * scale)
}

/// Forty dipoles, anywhere in a box that `is_inside` allows.
fn scattered(rng: &mut ChaCha8Rng, half: Vec3, is_inside: fn(Vec3) -> bool) -> Vec<Dipole> {
    let mut dipoles = Vec::new();
    while dipoles.len() < 40 {
        let [x, y, z] = half.to_array().map(|half| rng.random_range(-half..half));
        let place = Vec3::new(x, y, z);
        dipoles.extend(is_inside(place).then(|| any_dipole(rng, place)));
    }
    dipoles
}

fn in_rod(rng: &mut ChaCha8Rng) -> Vec<Dipole> {
    scattered(rng, Vec3::new(0.5, 0.5, 3.9), |place| place.x.hypot(place.y) < 0.5)
}

fn in_ball(rng: &mut ChaCha8Rng) -> Vec<Dipole> {
    scattered(rng, Vec3::new(1.1, 1.1, 1.1), |place| place.norm() < 1.1)
}

/// Slots 0.55λ apart, steered by up to 25° each way, with errors in their feeds.
fn array(rng: &mut ChaCha8Rng) -> Vec<Dipole> {
    let steering = Vec3::new(rng.random_range(-0.42..0.42), rng.random_range(-0.42..0.42), 0.0);
    let slot = |n: u32| {
        let place = Vec3::new(f64::from(n % 8) - 3.5, f64::from(n / 8) - 3.5, 0.0) * 0.55;
        let phase = rng.random_range(-0.3..0.3) - TAU * steering.dot(place);
        Dipole::magnetic(place, Vec3::Y)
            .scaled(Complex::from_polar(rng.random_range(0.7..1.0), phase))
    };
    (0..64).map(slot).collect()
}

impl Case {
    fn accuracy(&self) -> f64 {
        10f64.powf(self.accuracy_db / 20.0)
    }

    fn basis(&self) -> Result<Vec<Dipole>> {
        let currents = if self.source.is_flat() { Currents::Magnetic } else { Currents::Both };
        Ok(currents.basis(&self.source.patches(source_spacing(METRE, &self.source, 2.0, 1e-4))?))
    }

    /// The singular values of radiation from the source surface to the regular plan, against the largest.
    fn singular_values(&self, regular: &Points) -> Result<Vec<f64>> {
        let space = FieldSpace::new(&dense(METRE, &self.basis()?, &regular.samples())?)?;
        Ok(space.singular_values().iter().map(|value| value / space.singular_values()[0]).collect())
    }

    /// Scans a random antenna at some points, and says how the answer scores and whether it is `ok`.
    fn trial(&self, points: &Points, noise: &Noise, seed: u64) -> Result<(Score, bool)> {
        let antenna = Sources::new(METRE, (self.antenna)(&mut ChaCha8Rng::seed_from_u64(seed)))?;
        let scan = noise.apply(&antenna.scan(points)?, seed)?;
        let job = Reconstruction::new([scan]).surface(self.source.clone());
        let found = job.range(Preset::Ideal).solve()?;
        Ok((Judge::new(&[&found])?.score(&found, &antenna)?, found.trust == Trust::Ok))
    }
}

/// Every second point of a route, so that they stay evenly spread.
fn halved(points: &Points) -> Result<Points> {
    let rows = points.rows().iter().step_by(2).copied().collect();
    Points::new(points.coordinates(), rows, points.components())
}

pub fn run(report: &mut Report) -> Result<()> {
    let seeds = report.count(SEEDS);
    report.text(format!("# The fewest points (§6.2)\n\nThe thesis leaves open how best to place the samples, and whether the singular values of radiation give the essential dimension. `plan --fewest` [chooses them](../../docs/planning.md#the-fewest-points) from the regular plan. Each case scans {seeds} random antennas, of dipoles that lie on no grid of the solver's. The range is `ideal`."));
    let cases = cases();
    let plans = report.each(&cases, |case| {
        let fewest = FewestPoints::new(METRE, &case.source, &case.scan, case.accuracy())?;
        Ok((case.singular_values(&fewest.regular.points)?, fewest))
    })?;
    let shares = counts(report, &cases, &plans);
    comparison::run(report, &cases, &plans)?;

    report.text(format!("## The errors\n\nThe far field's error within the valid angle, in dB: the median with the 10th and 90th percentiles. The noise is Gaussian, {QUIETER_DB} dB under the accuracy. The last column takes every second point away."));
    let (mut rows, mut noisy_scores, mut worst) = (Vec::new(), Vec::new(), Vec::new());
    let (mut all_ok, mut none_ok) = (true, true);
    for (case, (_, fewest)) in cases.iter().zip(&plans) {
        let noise = Noise::new().gaussian(QUIETER_DB - case.accuracy_db);
        let clean = report.trials(seeds, |seed| case.trial(&fewest.points, &Noise::new(), seed))?;
        let noisy = report.trials(seeds, |seed| case.trial(&fewest.points, &noise, seed))?;
        let half = report
            .trials(seeds.min(2), |seed| case.trial(&halved(&fewest.points)?, &noise, seed))?;
        let mut row = vec![case.name.to_owned(), quoted(case.accuracy_db)];
        for (key, trials) in [("clean", &clean), ("noisy", &noisy), ("half", &half)] {
            let errors = entry(trials, |trial| trial.0.error_db);
            let ok = trials.iter().filter(|trial| trial.1).count();
            let spread =
                report.spread(format!("{}.{key}", case.key), &errors, Tolerance::lower(1.0));
            row.push(format!("{spread}; {ok} of {} `ok`", trials.len()));
        }
        rows.push(row);
        let both = || clean.iter().chain(&noisy);
        worst
            .push(both().map(|trial| trial.0.error_db - case.accuracy_db).fold(f64::MIN, f64::max));
        all_ok &= both().all(|trial| trial.1);
        none_ok &= half.iter().all(|trial| !trial.1);
        let loud = Noise::new().gaussian(LOUD_DB);
        let loud = report.trials(seeds, |seed| case.trial(&fewest.points, &loud, seed))?;
        noisy_scores.push((case.key.to_owned(), case.name.to_owned(), noisy));
        noisy_scores.push((
            format!("{}.loud", case.key),
            format!("The same, noise at −{LOUD_DB} dB"),
            loud,
        ));
    }
    report.table(&["Antenna", "Accuracy", "No noise", "With noise", "Half the points"], rows);

    report.text("## The error bars\n\nThose of the noisy scans, as in [the study of error bars](../error_bars/README.md).");
    let row = |(key, name, trials): &(String, String, Vec<(Score, bool)>)| {
        let scores: Vec<&Score> = trials.iter().map(|trial| &trial.0).collect();
        Tally::row(report, key, name, &scores)
    };
    let rows: Vec<Vec<String>> = noisy_scores.iter().map(row).collect();
    report.table(&Tally::HEADER, rows);

    report.finding(
        "The elongated antenna reaches −48 dB on a sphere from a fifth of the points",
        worst[0] < 0.0 && shares[0] <= 0.2,
    );
    report.finding(
        "The array reaches −45 dB on a plane from a quarter",
        worst[2] < 0.0 && shares[2] <= 0.25,
    );
    report.finding(
        "Every antenna reaches its accuracy, and is `ok`",
        worst.iter().all(|&excess| excess < 0.0) && all_ok,
    );
    report.finding("With half the points, none is `ok`", none_ok);
    Ok(())
}

/// Sets the counts side by side, and returns the share of the regular plan that each case keeps.
fn counts(report: &mut Report, cases: &[Case], plans: &[(Vec<f64>, FewestPoints)]) -> Vec<f64> {
    report.text("## The counts\n\nAll are points, each with two components. Theorem 2's N is that of (2-87), for the sphere that holds the antenna. No choice of points can do with fewer than half the singular values above the accuracy.");
    let mut chart = Chart::new("Singular values", "Number", "Level (dB)").y_range(-80.0, 0.0);
    let (mut rows, mut shares, mut excesses) = (Vec::new(), Vec::new(), Vec::new());
    for (case, (values, fewest)) in cases.iter().zip(plans) {
        let [chosen, regular] =
            [&fewest.points, &fewest.regular.points].map(|p| p.rows().len() as f64);
        let significant =
            values.iter().filter(|&&value| value > case.accuracy()).count() as f64 / 2.0;
        let essential = Excess::optimal(METRE, case.source.radius(), case.accuracy()).dimension;
        let numbers = [
            ("regular", regular, 3.0.into()),
            ("essential", essential, 3.0.into()),
            ("singular", significant, 3.0.into()),
            ("fewest", chosen, Tolerance::lower(3.0)),
        ];
        let cells = numbers.map(|(key, count, tolerance)| {
            report.number(format!("{}.{key}", case.key), count, tolerance)
        });
        rows.push([case.name.to_owned()].into_iter().chain(cells).collect());
        chart =
            chart.line(case.name, (1..).map(f64::from).zip(values.iter().map(|&v| decibels(v))));
        shares.push(chosen / regular);
        excesses.push(chosen / significant);
    }
    report.table(
        &["Antenna", "Regular plan", "Theorem 2", "Half the singular values", "Fewest"],
        rows,
    );
    let readings = plans.iter().map(|(values, fewest)| {
        let count = fewest.points.sample_count().min(values.len());
        (count as f64, decibels(values[count - 1]))
    });
    report.chart(
        "singular-values",
        "The singular values of each case. The dots mark the number of readings chosen.",
        chart.dots("Chosen", readings),
    );

    let places = plans[2].1.points.positions().into_iter().map(|place| (place.x, place.y));
    let chart = Chart::new("The points for the array", "x (λ)", "y (λ)").square();
    report.chart(
        "route",
        "The points on the plane, in their order. They crowd over the antenna.",
        chart.line("Route", places.clone()).dots("Points", places),
    );
    report.finding(
        "The count is within a half above that of the singular values",
        excesses.iter().all(|excess| (1.0..1.5).contains(excess)),
    );
    shares
}
