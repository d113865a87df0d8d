//! The statistical model and its error bars, against antennas whose fields are known.
//! Their coverage over many antennas is the experiment `error_bars`.

use huygens::WarningCode::*;
use huygens::inverse::Cause;
use huygens::numeric::norm;
use huygens::range::Preset;
use huygens::scan::Along;
use huygens::{
    Complex, Component, Dipole, Method, Points, Reconstructed, Reconstruction, Scan, Sources,
    Surface, Trust, Uncertainty, Vec3,
};

use crate::support::*;

fn plane(z: f64) -> Points {
    Points::plane([33, 33], 0.45, z, &[Component::EX, Component::EY]).unwrap()
}

fn scanned(noise: f64) -> Scan {
    noisy(&aperture().scan(&plane(3.0)).unwrap(), noise, 1)
}

fn bars(result: &Reconstructed) -> &Uncertainty {
    result.uncertainty.as_ref().unwrap()
}

#[test]
fn the_stated_error_follows_the_noise_and_the_true_error() {
    let antenna = cloud(2, 12, 0.4);
    let scan = antenna.scan(&Points::sphere(4.0, 7.5).unwrap()).unwrap();
    let stated = [0.1, 0.01].map(|noise| {
        let result = Reconstruction::new([noisy(&scan, noise, 3)])
            .range(Preset::Ideal)
            .surface(Surface::sphere(1.0))
            .solve()
            .unwrap();
        assert!((bars(&result).error_db - true_error(&result, &antenna)).abs() < 3.0);
        assert_eq!(bars(&result).budget[0].term, Cause::Noise);
        bars(&result).error_db
    });
    assert!((stated[0] - stated[1] - 20.0).abs() < 3.0, "{stated:?}");
}

#[test]
fn the_budget_adds_up_and_the_bars_grow_outside_the_valid_angle() {
    let result = Reconstruction::new([scanned(1e-3)]).range(Preset::Ideal).solve().unwrap();
    let bars = bars(&result);
    let sum: f64 = bars.budget.iter().map(|line| 10f64.powf(line.error_db / 10.0)).sum();
    assert!((10.0 * sum.log10() - bars.error_db).abs() < 1e-9);
    assert!(bars.budget.iter().any(|line| line.term == Cause::Truncation));
    let at = |theta: f64| bars.field_std(Vec3::spherical_frame(theta.to_radians(), 0.3)[0]);
    assert!(at(80.0) > 3.0 * at(25.0), "{} and {}", at(80.0), at(25.0));
}

#[test]
fn the_verdict_follows_the_accuracy_asked_for() {
    let job = Reconstruction::new([scanned(0.03)]).surface(Surface::disc(3.0));
    let stated = 10f64.powf(bars(&job.solve().unwrap()).error_db / 20.0);
    let [strict, lax] =
        [0.9, 1.1].map(|factor| job.clone().accuracy(factor * stated).solve().unwrap());
    assert!(strict.trust == Trust::Doubtful && warns(&strict, Inaccurate));
    assert!(lax.trust == Trust::Ok && !warns(&lax, Inaccurate));
    assert!([0.0, 1.0, f64::NAN].iter().all(|&bad| job.clone().accuracy(bad).solve().is_err()));
}

#[test]
fn spikes_are_listed_and_cost_nothing() {
    let (clean, rows) = (scanned(3e-3), [40, 700, 1088, 1500, 2001]);
    let mut values = clean.filled_values();
    let size = norm(&values) / 10.0;
    rows.iter().for_each(|&row| values[row] += Complex::from_polar(size, row as f64));
    let spiked = Scan::new(METRE, plane(3.0), values).unwrap();
    let [clean, spiked] = [clean, spiked].map(|scan| Reconstruction::new([scan]).solve().unwrap());
    assert!(warns(&spiked, Outliers) && !warns(&clean, Outliers));
    assert_eq!(spiked.fits[0].outliers, rows);
    assert!(true_error(&spiked, &aperture()) < true_error(&clean, &aperture()) + 3.0);
    assert!(!names_a_stretch(&spiked));
}

fn names_a_stretch(result: &Reconstructed) -> bool {
    result.warnings.iter().any(|own| own.message.contains("one stretch"))
}

#[test]
fn a_stretch_of_wrong_readings_is_named() {
    let points = Points::sphere(3.0, 10.0).unwrap();
    let mut values = noisy(&cloud(2, 12, 0.3).scan(&points).unwrap(), 1e-3, 1).filled_values();
    values[600..620].reverse();
    let job = Reconstruction::new([Scan::new(METRE, points, values).unwrap()]);
    assert!(names_a_stretch(&job.surface(Surface::sphere(0.5)).error_bars(false).solve().unwrap()));
}

/// The result of two scans, between which the antenna changed, and what it changed to.
fn of_two_antennas() -> (Reconstructed, Sources) {
    let extra = Dipole::electric(Vec3::new(1.0, 0.5, -0.15), Vec3::X * 2.0);
    let changed = Sources::new(METRE, aperture().dipoles().iter().copied().chain([extra])).unwrap();
    let scans = [scanned(1e-3), noisy(&changed.scan(&plane(4.0)).unwrap(), 1e-3, 2)];
    (Reconstruction::new(scans).surface(Surface::disc(3.0)).solve().unwrap(), changed)
}

#[test]
fn scans_of_two_different_antennas_disagree() {
    let (result, _) = of_two_antennas();
    assert!([Cause::Disagreement, Cause::SmoothGain].contains(&bars(&result).budget[0].term));
}

#[test]
fn the_error_of_scans_that_disagree_reaches_either_antenna() {
    let (result, changed) = of_two_antennas();
    // The answer lies between the two antennas, and either could be the true one.
    let errors = [aperture(), changed].map(|antenna| true_error(&result, &antenna));
    let stated = bars(&result).error_db;
    assert!((stated - errors[0].max(errors[1])).abs() < 3.0, "{stated} and {errors:?}");
}

#[test]
fn a_named_method_counts_its_distance_from_the_model() {
    let result = Reconstruction::new([scanned(0.03)]).method(Method::Fourier).solve().unwrap();
    assert_eq!((result.method.as_str(), bars(&result).budget[0].term), ("fourier", Cause::Method));
    assert!((bars(&result).error_db - true_error(&result, &aperture())).abs() < 3.0);
}

#[test]
fn a_wide_beam_keeps_its_peak_and_widths() {
    let slot = Sources::new(
        METRE,
        [-0.2, 0.2].map(|x| Dipole::magnetic(Vec3::new(x, 0.03, -0.05), Vec3::Y)),
    )
    .unwrap();
    let points = Points::plane([41, 41], 0.45, 3.0, &[Component::EX, Component::EY]).unwrap();
    let result =
        Reconstruction::new([noisy(&slot.scan(&points).unwrap(), 3e-3, 1)]).solve().unwrap();
    // The pair is 3 dB down where cos(0.4π sin θ) is, and each slot where cos θ is.
    let widths = result.pattern.cuts().each_ref().map(|cut| cut.beamwidth_deg().unwrap());
    assert!(result.pattern.peak().angles().0.to_degrees() < 2.0);
    assert!((widths[0] - 77.4).abs() < 2.0 && (widths[1] - 90.0).abs() < 2.0, "{widths:?}");
}

#[test]
fn a_close_scan_of_h_needs_no_options() {
    let loops = [(0.04, 0.01, Vec3::Z), (-0.07, -0.03, Vec3::Z * -0.6)];
    let loops =
        Sources::new(METRE, loops.map(|(x, y, axis)| Dipole::magnetic(Vec3::new(x, y, 0.0), axis)))
            .unwrap();
    let tangential = [Along::X, Along::Y].map(Component::magnetic);
    let at = |z: f64| loops.scan(&Points::plane([41, 41], 0.025, z, &tangential).unwrap()).unwrap();
    let result = Reconstruction::new([at(0.05)]).solve().unwrap();
    let error = error_db(&result.sources, &at(0.15), false);
    assert!(error < -38.0, "{error:.1} dB");
}

#[test]
fn the_command_writes_the_bars_or_says_that_there_are_none() {
    let folder = Folder::new();
    folder.write("scan.csv", scanned(0.01).to_csv());
    let printed = folder.run("reconstruct scan.csv --out a --range ideal --polarisation ludwig3");
    let directivity = printed.lines().find(|line| line.contains("Directivity")).unwrap();
    assert!(directivity.contains(" ± ") && printed.contains("Not covered"), "{printed}");
    let (report, bars) = (folder.json("a/report.json"), folder.text("a/farfield-std.csv"));
    let angles = |table: &str| -> Vec<String> {
        let rows = table.lines().filter(|line| !line.starts_with('#'));
        rows.map(|row| row.split(',').take(2).collect()).collect()
    };
    assert_eq!(angles(&bars), angles(&folder.text("a/farfield.csv")));
    assert!(bars.contains("Eco_std,Ecx_std") && bars.contains("format_version"));
    for figure in ["directivity_dbi", "peak_theta_deg", "side_lobe_level_db", "radiated_power_w"] {
        assert!(report["uncertainty"][figure].as_f64().unwrap() > 0.0, "{figure}");
    }
    assert_eq!(report["uncertainty"]["budget"][0]["from"], "data");
    assert!(folder.run("reconstruct scan.csv --out b --accuracy -80dB").contains("trust doubtful"));

    // The currents do not depend on the bars, and those of an earlier run do not linger.
    let currents = folder.text("a/sources.csv");
    assert!(folder.run("reconstruct scan.csv --out a --no-error-bars").contains("no error bars"));
    assert!(folder.json("a/report.json")["uncertainty"].is_null());
    assert!(!folder.path("a/farfield-std.csv").exists());
    assert_eq!(folder.text("a/sources.csv"), currents);
}
