//! The solvers for magnitudes and groups, on the benchmark's quick suite: `cargo bench --bench phaseless`.
//!
//! With `-- large`, it runs `auto` once on a problem that is too large to factor.

mod common;

use std::time::Instant;

use common::{METRE, scrambled};
use huygens::benchmark::Phase;
use huygens::measurement::Noise;
use huygens::numeric::{decibels, fitted_error};
use huygens::{Component, Dipole, Points, Reconstruction, Result, Scan, Sources, Surface, Vec3};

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
    common::suite::run(&[Phase::Absent, Phase::Groups])
}
