//! Errors of the range: each is put into a scan by hand, and must come out at its size.
//! How often that works on random antennas is the experiment `range_errors`.

use std::f64::consts::TAU;

use huygens::WarningCode::*;
use huygens::geometry::Coordinates;
use huygens::inverse::{Origin, Uncovered};
use huygens::measurement::Noise;
use huygens::range::{Cause, Correct, Fault, Preset, Tolerances};
use huygens::{
    Complex, Component, Dipole, Method, Points, Probe, Reconstructed, Reconstruction, Scan,
    Sources, Surface, Vec3,
};

use crate::support::*;

const SIDE: usize = 31;

fn moved(points: &Points, to: impl Fn(usize, [f64; 3]) -> [f64; 3]) -> Points {
    let rows = points.rows().iter().enumerate().map(|(index, &row)| to(index, row));
    Points::new(points.coordinates(), rows.collect(), points.components()).unwrap()
}

/// The sign of the travel along x at a point of the serpentine.
fn sense(point: usize) -> f64 {
    [1.0, -1.0][point / SIDE % 2]
}

fn serpentine(z: f64) -> Points {
    let raster = Points::plane([SIDE; 2], 0.45, z, &[Component::EX]).unwrap();
    moved(&raster, |point, [x, y, z]| [x * sense(point), y, z])
}

/// A scan that says it is at `stated`, of the field at `real` altered reading by reading.
fn scan(
    antenna: &Sources,
    stated: &Points,
    real: &Points,
    alter: impl Fn(usize, Complex) -> Complex,
) -> Scan {
    let values = antenna.scan(real).unwrap().filled_values().into_iter().enumerate();
    let scan =
        Scan::new(METRE, stated.clone(), values.map(|(reading, value)| alter(reading, value)));
    noisy(&scan.unwrap(), 1e-3, real.rows()[0][2].to_bits())
}

fn planar(alter: impl Fn(usize, Complex) -> Complex) -> Scan {
    scan(&aperture(), &serpentine(3.0), &serpentine(3.0), alter)
}

fn peak() -> f64 {
    planar(|_, value| value).filled_values().iter().map(|value| value.norm()).fold(0.0, f64::max)
}

fn on_disc(scans: impl IntoIterator<Item = Scan>) -> Reconstruction {
    Reconstruction::new(scans).surface(Surface::disc(3.0))
}

/// The error on a plane that was not scanned.
fn unseen_error(result: &Reconstructed) -> f64 {
    let plane = Points::plane([21, 21], 0.5, 8.0, &[Component::EX]).unwrap();
    error_db(&result.sources, &aperture().scan(&plane).unwrap(), true)
}

/// Checks a correction against the truth, by four of its deviations, which must be within `loosest`.
#[track_caller]
fn assert_found(result: &Reconstructed, quantity: &str, truth: f64, loosest: f64) {
    let all = &result.corrections;
    let found = all
        .iter()
        .find(|found| found.quantity == quantity)
        .unwrap_or_else(|| panic!("no {quantity} in {all:?}"));
    assert!(
        found.std < loosest && (found.value - truth).abs() < 4.0 * found.std.max(loosest / 10.0),
        "{found:?}"
    );
    assert!(result.warnings.iter().any(|w| w.code == Corrected && w.message.contains(&found.text)));
    assert!(result.uncertainty.as_ref().unwrap().budget.iter().any(|line| line.term == found.term));
}

#[test]
fn a_sound_scan_is_left_as_it_is() {
    let job = on_disc([planar(|_, value| value)]);
    let (result, plain) = (job.solve().unwrap(), job.correct([]).solve().unwrap());
    assert!(result.corrections.is_empty() && !warns(&result, Corrected));
    assert!((unseen_error(&result) - unseen_error(&plain)).abs() < 1.0);
}

#[test]
fn scans_with_nothing_to_judge_by_are_left_as_they_are() {
    let uniform = Scan::new(METRE, serpentine(2.0), [Complex::ONE; SIDE * SIDE]).unwrap();
    let result = Reconstruction::new([noisy(&uniform, 1e-3, 0)]).solve().unwrap();
    assert!(result.corrections.iter().all(|found| found.value < -6.0), "{:?}", result.corrections);
    let lone = |z: f64| {
        aperture()
            .scan(&Points::cartesian([Vec3::Z * z], &[Component::EX, Component::EY]).unwrap())
            .unwrap()
    };
    let job = Reconstruction::new([lone(2.0), lone(3.0)]).surface(Surface::sphere(0.5));
    assert!(job.solve().unwrap().corrections.is_empty());
}

#[test]
fn leakage_is_taken_out_under_the_default_source_unless_forbidden() {
    let leak = Complex::from_polar(0.03 * peak(), 1.0);
    let job = Reconstruction::new([planar(|_, value| value + leak)]);
    let (result, clean) =
        (job.solve().unwrap(), Reconstruction::new([planar(|_, value| value)]).solve().unwrap());
    assert_found(&result, "Ex", 20.0 * 0.03_f64.log10(), 0.3);
    assert!(unseen_error(&result) < unseen_error(&clean) + 5.0 && result.residual < 2e-3);
    for allowed in [vec![], vec![Correct::Drift, Correct::Pose]] {
        let left_in = job.clone().correct(allowed).error_bars(false).solve().unwrap();
        assert!(
            left_in.corrections.iter().all(|found| found.term != Cause::Leakage)
                && unseen_error(&left_in) > -25.0
        );
    }
}

/// Leakage lights the whole default source, which then fits noise too and leaves the smaller residual.
#[test]
fn leakage_is_taken_out_of_a_noisy_scan_though_the_misfit_rises() {
    let points = Points::plane([23; 2], 0.5, 3.0, &[Component::EX]).unwrap();
    let sound = noisy(&aperture().scan(&points).unwrap(), 0.04, 1);
    let leak = Complex::from_polar(0.1 * peak(), 1.0);
    let leaky = Scan::new(METRE, points, sound.filled_values().iter().map(|value| value + leak));
    let job = Reconstruction::new([leaky.unwrap()]);
    let (result, left_in) = (job.solve().unwrap(), job.correct([]).solve().unwrap());
    assert!(result.residual.powi(2) > 2.0 * left_in.residual.powi(2));
    assert_found(&result, "Ex", -20.0, 0.5);
    let clean = Reconstruction::new([sound]).error_bars(false).solve().unwrap();
    assert!(unseen_error(&result) < unseen_error(&clean) + 5.0);
}

#[test]
fn a_steady_drift_shows_on_a_serpentine() {
    let phase = |reading: usize| 35f64.to_radians() * reading as f64 / (SIDE * SIDE) as f64;
    let result =
        on_disc([planar(|reading, value| value * Complex::cis(phase(reading)))]).solve().unwrap();
    assert_found(&result, "phase", 35.0, 3.0);
    assert!(unseen_error(&result) < -45.0);
}

#[test]
fn tie_points_show_the_drift_of_a_raster_whose_rows_are_in_any_order() {
    let raster = Points::plane([SIDE; 2], 0.45, 3.0, &[Component::EX]).unwrap();
    let visits =
        raster.rows().chunks(SIDE).flat_map(|line| line.iter().copied().chain([[0.0, 0.0, 3.0]]));
    let mut timed: Vec<([f64; 3], f64)> = visits.zip((0..).map(f64::from)).collect();
    timed.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap());
    let (rows, times): (Vec<_>, Vec<_>) = timed.into_iter().unzip();
    let points = Points::new(Coordinates::Cartesian, rows, &[Component::EX])
        .unwrap()
        .timed(times.clone())
        .unwrap();
    let drift = |reading: usize| {
        Complex::cis(10f64.to_radians() * (2.0 * TAU * times[reading] / times.len() as f64).sin())
    };
    let drifting = scan(&aperture(), &points, &points, |reading, value| value * drift(reading));
    let stored = huygens::formats::Reader::new().parse_scans(drifting.to_csv().as_bytes()).unwrap();
    assert_eq!(stored, [drifting]);
    let result = on_disc(stored).solve().unwrap();
    assert_found(&result, "phase", 20.0, 2.0);
    assert!(unseen_error(&result) < -45.0 && result.fits[0].outliers.is_empty());
}

#[test]
fn a_time_that_is_no_number_is_left_out_with_a_word() {
    let read = |times: [&str; 2]| {
        let text = format!(
            "# frequency = 1 GHz\nx,y,z,Ex_re,Ex_im,Time (min)\n0,0,1,1,0,{}\n1,0,1,1,0,{}\n",
            times[0], times[1]
        );
        huygens::formats::Reader::new().parse_scans(text.as_bytes()).unwrap().remove(0)
    };
    assert_eq!(read(["1", "2.5"]).points().times(), [60.0, 150.0]);
    for scan in [read(["12:30:01", "12:30:02"]), read(["1", ""])] {
        assert!(scan.points().times().is_empty() && scan.warnings()[0].message.contains("Time"));
    }
}

#[test]
fn backlash_is_measured() {
    let trailing = moved(&serpentine(3.0), |point, [x, y, z]| [x - 0.04 * sense(point), y, z]);
    let result = on_disc([scan(&aperture(), &serpentine(3.0), &trailing, |_, value| value)])
        .solve()
        .unwrap();
    assert_found(&result, "backlash", 80.0, 1.0);
    assert!(
        result.corrections.len() == 1 && unseen_error(&result) < -50.0,
        "{:?}",
        result.corrections
    );
}

#[test]
fn a_second_plane_is_put_in_its_place() {
    let real = moved(&serpentine(5.0), |_, [x, y, z]| [x + 0.15, y, z + 0.2 + 0.008 * y]);
    let second = scan(&aperture(), &serpentine(5.0), &real, |_, value| value * Complex::cis(2.0));
    let result = on_disc([planar(|_, value| value), second]).solve().unwrap();
    assert_found(&result, "offset_x", 150.0, 3.0);
    assert_found(&result, "distance", 200.0, 5.0);
    assert_found(&result, "tilt_x", 0.008_f64.to_degrees(), 0.03);
    assert!(
        unseen_error(&result) < -45.0
            && result.corrections.iter().any(|found| found.text.contains("further than stated"))
    );
}

#[test]
fn a_standing_wave_shows_between_two_distances() {
    let top = peak();
    let standing = |_, value: Complex| value * (1.0 + 0.1 * (value / top).powi(2));
    let scans = [3.0, 4.25].map(|z| scan(&aperture(), &serpentine(z), &serpentine(z), standing));
    let result = on_disc(scans).solve().unwrap();
    assert_found(&result, "standing_wave", -20.0, 2.0);
    assert!(unseen_error(&result) < -45.0);
}

#[test]
fn a_wave_from_elsewhere_is_taken_out() {
    let stray =
        Sources::new(METRE, [Dipole::electric(Vec3::new(3.0, 14.0, -4.0), Vec3::X)]).unwrap();
    let stray = stray.scan(&serpentine(3.0)).unwrap().filled_values();
    let size = 0.02 * peak() * SIDE as f64 / huygens::numeric::norm(&stray);
    let job = on_disc([planar(|reading, value| value + stray[reading] * size)]);
    let result = job.solve().unwrap();
    assert_found(&result, "outside_waves", 20.0 * 0.02_f64.log10(), 1.0);
    assert!(result.residual < 0.1 * job.correct([]).solve().unwrap().residual);
}

#[test]
fn the_axes_and_channels_of_a_sphere_are_measured() {
    let (antenna, points) = (cloud(2, 12, 0.4), Points::sphere(3.0, 10.0).unwrap());
    let solve =
        |scan: Scan| Reconstruction::new([scan]).surface(Surface::sphere(0.9)).solve().unwrap();
    let turned = moved(&points, |_, [r, theta, phi]| [r, theta + 0.8, phi]);
    assert_found(
        &solve(scan(&antenna, &points, &turned, |_, value| value)),
        "theta_zero",
        0.8,
        0.05,
    );

    let field = antenna.scan(&points).unwrap().filled_values();
    let gain = [Complex::ONE, Complex::from_polar(1.06, 0.07)];
    let result = solve(scan(&antenna, &points, &points, |reading, value| {
        (value + 0.02 * field[reading ^ 1]) * gain[reading % 2]
    }));
    assert_found(&result, "imbalance_gain", 20.0 * 1.06_f64.log10(), 0.05);
    assert_found(&result, "imbalance_phase", 0.07_f64.to_degrees(), 0.3);
    assert_found(&result, "crosstalk", 20.0 * 0.02_f64.log10(), 2.0);
    assert!(result.uncertainty.unwrap().not_covered.contains(&Uncovered::Channels));
}

#[test]
fn simulated_faults_match_those_made_by_hand() {
    let (antenna, points) = (aperture(), serpentine(3.0));
    let with =
        |fault: Fault| Noise::new().fault(fault).measure(&antenna, &points, &Probe::ideal(), 0);
    let at = |to: &dyn Fn(usize, [f64; 3]) -> [f64; 3]| {
        antenna.scan(&moved(&points, to)).unwrap().filled_values()
    };
    let (clean, last) = (at(&|_, row| row), (SIDE * SIDE - 1) as f64);
    let ramp = clean
        .iter()
        .zip(0..)
        .map(|(value, point)| value * Complex::cis(0.5 * (f64::from(point) / last - 0.5)));
    let cases = [
        (Fault::Backlash(0.1), at(&|point, [x, y, z]| [x - 0.05 * sense(point), y, z])),
        (Fault::Shift(Vec3::new(0.1, 0.2, 0.3)), at(&|_, [x, y, z]| [x + 0.1, y + 0.2, z + 0.3])),
        (Fault::Ramp([0.0, 0.5_f64.to_degrees()]), ramp.collect()),
    ];
    cases.iter().for_each(|(fault, expected)| {
        assert_close(&with(*fault).unwrap().filled_values(), expected, 1e-9)
    });

    // The tangential field vanishes on a perfect wall.
    let on_wall =
        Points::cartesian([Vec3::new(1.0, 9.0 - 1e-9, 2.0)], &[Component::EX, Component::EZ])
            .unwrap();
    let wall = Noise::new().fault(Fault::Wall { at: Vec3::Y * 9.0, level_db: 0.0 });
    let [total, direct] = [wall, Noise::new()].map(|room| {
        huygens::numeric::norm(
            &room.measure(&antenna, &on_wall, &Probe::ideal(), 0).unwrap().filled_values(),
        )
    });
    assert!(total < 1e-6 * direct);
    let impossible = [
        Fault::Crosstalk(-30.0),
        Fault::ThetaZero(1.0),
        Fault::AngularBacklash(1.0),
        Fault::Leakage(3.0),
        Fault::Bending(f64::NAN),
        Fault::Wall { at: Vec3::X, level_db: -10.0 },
    ];
    assert!(impossible.into_iter().all(|fault| with(fault).is_err()));
}

#[test]
fn tolerances_enter_the_budget_at_their_size() {
    let (antenna, points) = (cloud(2, 12, 0.4), Points::sphere(6.0, 10.0).unwrap());
    let job = Reconstruction::new([scan(&antenna, &points, &points, |_, value| value)])
        .surface(Surface::sphere(0.9));
    let stated = Tolerances::new()
        .smooth_position(0.01)
        .phase_drift(3.0)
        .crosstalk(-40.0)
        .linearity(0.005)
        .probe_pattern(-35.0);
    let result =
        job.clone().range(Preset::Ideal).tolerances(stated.probe_gain(0.2)).solve().unwrap();
    let bars = result.uncertainty.unwrap();
    // A radial error is one of phase, k times its size. The fit keeps half to all of a smooth error.
    for (cause, size) in
        [(Cause::Bending, TAU * 0.01), (Cause::Drift, 3f64.to_radians()), (Cause::Channels, 0.01)]
    {
        let line = bars.budget.iter().find(|line| line.term == cause).unwrap();
        assert!(
            line.from == Origin::Stated
                && (-5.0..2.0).contains(&(line.error_db - 20.0 * size.log10())),
            "{line:?}"
        );
    }
    assert_eq!(bars.not_covered, [Uncovered::Leakage, Uncovered::Echoes]);
    assert!(bars.radiated_power_w > 0.046 * result.pattern.radiated_power());
    assert!(job.clone().tolerances(Tolerances::new().random_position(5.0)).solve().is_err());

    let says = |job: Reconstruction, word: &str| {
        job.solve()
            .unwrap()
            .warnings
            .iter()
            .any(|w| w.code == NotChecked && w.message.contains(word))
    };
    assert!(says(
        job.clone().tolerances(Tolerances::new().linearity(0.01)).error_bars(false),
        "tolerances"
    ));
    assert!(says(
        job.correct([Correct::Drift]).method(Method::Lsqr).error_bars(false),
        "--correct"
    ));
    assert!(says(
        on_disc([planar(|_, value| value)]).tolerances(Tolerances::new().crosstalk(-40.0)),
        "does not apply"
    ));
}

#[test]
fn the_command_simulates_corrects_and_budgets() {
    let folder = Folder::new();
    folder
        .write("antenna.csv", aperture().to_csv())
        .write("points.csv", planar(|_, value| value).to_csv());
    folder.run("simulate antenna.csv --at points.csv --snr 55 --leakage -35dB --backlash 5cm --out scan.csv");
    folder.write(
        "range.toml",
        "[position]\nrandom = \"0.05 mm\"\nsmooth = \"0.002 lambda\"\n[drift]\nphase_deg = 1\n",
    );
    let printed = folder.run("reconstruct scan.csv --range ideal --tolerances range.toml --out a");
    assert!(
        printed.contains("leaked into Ex at -3")
            && printed.contains("Not covered  echoes, linearity"),
        "{printed}"
    );
    let report = folder.json("a/report.json");
    let backlash = &report["corrections"][0];
    assert!(
        backlash["term"] == "backlash"
            && backlash["unit"] == "mm"
            && (backlash["value"].as_f64().unwrap() - 50.0).abs() < 1.0
    );
    assert!(
        report["uncertainty"]["budget"]
            .as_array()
            .unwrap()
            .iter()
            .any(|line| line["term"] == "bending" && line["from"] == "stated")
    );
    assert!(folder.text("a/report.html").contains("backlash of"));

    folder.run("reconstruct scan.csv --correct none --out b");
    assert_eq!(folder.json("b/report.json")["corrections"], serde_json::json!([]));
    assert!(folder.exits(2, "reconstruct scan.csv --correct leaks --out b").contains("leakage"));
    for (text, expected) in [
        ("[drift]\nphase = 3", "`phase`"),
        ("[position]\nsmooth = 2", "check its unit"),
        ("[probe]\npattern_db = 35", "below 0 dB"),
    ] {
        folder
            .write("range.toml", text)
            .refuses("reconstruct scan.csv --tolerances range.toml --out b", expected);
    }
}

/// A cloud from random points, with a stated noise that the readings do not have.
#[test]
fn an_unfinished_solve_is_not_taken_for_an_error_of_the_range() {
    let stream = &mut rng(3);
    let places = (0..5000).map(|_| {
        let [u, v] = [(); 2].map(|()| in_cube(stream, 1.0).x);
        Vec3::spherical_frame(u.acos(), TAU * v)[0] * 7.5
    });
    let points = Points::cartesian(places, &[Component::ETHETA, Component::EPHI]).unwrap();
    let exact = cloud(3, 200, 2.3).scan(&points).unwrap();
    let solve = |scan: Scan| {
        let job = Reconstruction::new([scan]).surface(Surface::sphere(5.0));
        job.noise(4e-3).error_bars(false).solve().unwrap()
    };
    let sound = solve(exact.clone());
    assert!(!warns(&sound, Outliers) && sound.corrections.is_empty());

    let mut values = exact.filled_values();
    values[4321] *= 3.0;
    let spiked = solve(Scan::new(METRE, points, values).unwrap());
    assert_eq!(spiked.fits[0].outliers.len(), 1);
}
