//! The solvers without phase, by time to a field error of −25 dB: `cargo bench --bench phaseless`.
//!
//! Each method is given the fewest steps, doubling from 5, that reach the error.

mod common;

use std::time::Instant;

use common::{METRE, group, scrambled};
use criterion::Criterion;
use huygens::measurement::Noise;
use huygens::numeric::{decibels, fitted_error};
use huygens::{
    Component, Dipole, Method, Points, Reconstruction, Result, Scan, Sources, Surface, Vec3,
};

const TARGET_DB: f64 = -25.0;

/// A tapered aperture with a rough phase, and its noisy magnitudes on two planes.
fn problem(radius: f64, side: usize, distances: [f64; 2]) -> Result<(Sources, Vec<Scan>)> {
    let elements = Surface::disc(radius).patches(0.55)?;
    let feed = |(patch, ripple): (&huygens::geometry::Patch, huygens::Complex)| {
        let taper = (1.2 * patch.position.norm() / radius).cos();
        Dipole::magnetic(patch.position, Vec3::Y).scaled(
            (1.0 + 0.15 * ripple) * huygens::Complex::from_polar(taper, 0.3 * patch.position.x),
        )
    };
    let antenna = Sources::new(METRE, elements.iter().zip(scrambled(elements.len())).map(feed))?;
    let scan = |(seed, z)| {
        Ok(Noise::new()
            .gaussian(50.0)
            .apply(&antenna.scan(&Points::plane([side; 2], 0.45, z, &[Component::EX])?)?, seed)?
            .without_phase())
    };
    let scans = (0..).zip(distances).map(scan).collect::<Result<_>>()?;
    Ok((antenna, scans))
}

fn error_db(antenna: &Sources, found: &Sources, scan: &Scan) -> Result<f64> {
    let samples = scan.points().samples();
    Ok(decibels(fitted_error(&found.field(&samples)?, &antenna.field(&samples)?)))
}

fn main() -> Result<()> {
    if std::env::args().any(|argument| argument == "large") {
        let (antenna, scans) = problem(30.0, 256, [40.0, 160.0])?;
        let start = Instant::now();
        let result = Reconstruction::new(scans.clone()).solve()?;
        let (seconds, error) =
            (start.elapsed().as_secs_f64(), error_db(&antenna, &result.sources, &scans[1])?);
        println!(
            "two 256 × 256 planes: {seconds:.0} s, error {error:.1} dB, trust {}, {}",
            result.trust,
            common::peak_memory()
        );
        return Ok(());
    }
    let mut criterion = Criterion::default().configure_from_args();
    let (antenna, scans) = problem(2.0, 25, [2.0, 7.0])?;
    let mut group = group(&mut criterion, "without phase, to -25 dB");
    for &method in Method::ALL.iter().filter(|method| method.needs_phase() != Some(true)) {
        let job = |steps| {
            Reconstruction::new(scans.clone())
                .surface(Surface::disc(2.6))
                .method(method)
                .error_bars(false)
                .max_iterations(steps)
        };
        let (mut steps, mut error) = (5, error_db(&antenna, &job(5).solve()?.sources, &scans[1])?);
        while error > TARGET_DB && steps < 2000 {
            steps *= 2;
            error = error_db(&antenna, &job(steps).solve()?.sources, &scans[1])?;
        }
        if error > TARGET_DB {
            println!("{method} does not reach the target: {error:.1} dB after {steps} steps");
        } else {
            group.bench_function(method.name(), |bench| bench.iter(|| job(steps).solve()));
        }
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
