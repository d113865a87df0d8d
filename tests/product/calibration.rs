//! Arrays of any element: on openEMS's patches, on nec2c's radar, and on arrays whose truth is known.

use huygens::diagnosis::*;
use huygens::formats::Reader;
use huygens::measurement::Noise;
use huygens::numeric::{decibels, norm};
use huygens::range::{Cause, Fault, Tolerances};
use huygens::{
    Complex, Component, Dipole, Frequency, Points, Probe, Scan, Sources, Trust, Vec3, WarningCode,
};

use crate::support::*;

const FIVE_GHZ: Frequency = Frequency::from_hz(5e9);

fn patches(unit: &str) -> [Scan; 2] {
    [3, 6].map(|plane| read(shipped(&format!("patch-array/{unit}/plane-{plane}.csv"))))
}

/// The feeds of a unit, from its `feeds.csv`, in the order of the findings.
fn true_feeds(unit: &str) -> Vec<Complex> {
    let text = std::fs::read_to_string(shipped(&format!("patch-array/{unit}/feeds.csv"))).unwrap();
    let feed = |line: &str| {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        Complex::from_polar(10f64.powf(cells[3] / 20.0), cells[4].to_radians())
    };
    let by_rows: Vec<Complex> = text.lines().skip(1).map(feed).collect();
    (0..16).map(|n| by_rows[4 * (n % 4) + n / 4]).collect()
}

/// The RMS error of the fed elements in dB and degrees, less their mean.
fn errors(found: &Diagnosed, truth: &[Complex]) -> (f64, f64) {
    let fed = found.findings.iter().zip(truth).filter(|(_, truth)| truth.norm() > 0.0);
    let ratios: Vec<Complex> = fed.map(|(finding, truth)| finding.feed / truth).collect();
    let mean: Complex = ratios.iter().sum::<Complex>() / ratios.len() as f64;
    let rms = |part: fn(Complex) -> f64| {
        (ratios.iter().map(|ratio| part(ratio / mean).powi(2)).sum::<f64>() / ratios.len() as f64)
            .sqrt()
    };
    (rms(|ratio| decibels(ratio.norm())), rms(|ratio| ratio.arg().to_degrees()))
}

#[track_caller]
fn assert_finds(found: &Diagnosed, truth: &[Complex], [db, degrees]: [f64; 2]) {
    let dead: Vec<bool> =
        found.findings.iter().map(|finding| finding.verdict == Verdict::Dead).collect();
    assert_eq!(
        dead,
        Vec::from_iter(truth.iter().map(|feed| feed.norm() == 0.0)),
        "{:?}",
        found.warnings
    );
    let error = errors(found, truth);
    assert!(
        error.0 < db && error.1 < degrees && found.trust == Trust::Ok,
        "{error:?} {:?}",
        found.warnings
    );
}

#[test]
fn the_patches_are_calibrated_from_the_known_good_unit_alone() {
    let array = Reader::new().array(shipped("patch-array/array.toml"), FIVE_GHZ).unwrap();
    let (golden, faulty, truth) = (patches("golden"), patches("faulty"), true_feeds("faulty"));
    let solve = |scans: &[Scan], reference: &[Scan]| {
        Diagnosis::new(array.clone(), scans.to_vec()).reference(reference.to_vec()).solve().unwrap()
    };
    for plane in 0..2 {
        let found = solve(&faulty[plane..=plane], &golden[plane..=plane]);
        assert_finds(&found, &truth, [0.3, 3.0]);
        assert!(
            found
                .findings
                .iter()
                .zip(&truth)
                .all(|(own, truth)| (own.level - truth.norm()).abs() < 3.0 * own.level_std)
        );
    }
    let magnitudes = faulty.map(Scan::without_phase);
    assert_finds(&solve(&magnitudes, &golden), &truth, [0.5, 4.0]);
    assert_finds(&solve(&magnitudes, &golden.clone().map(Scan::without_phase)), &truth, [0.5, 4.0]);
    assert!(solve(&golden[1..], &golden[..1]).faults().is_empty());
}

#[test]
fn errors_in_every_feed_are_not_blamed_on_the_coupling() {
    let array = Reader::new().array(shipped("patch-array/array.toml"), FIVE_GHZ).unwrap();
    let (golden, own) = (patches("golden"), patches("uncalibrated"));
    let with_phase = (own[..1].to_vec(), golden[..1].to_vec(), [0.3, 3.0]);
    let magnitudes = (own.map(Scan::without_phase).to_vec(), golden.to_vec(), [0.5, 4.0]);
    for (scans, reference, limits) in [with_phase, magnitudes] {
        let found = Diagnosis::new(array.clone(), scans).reference(reference).solve().unwrap();
        assert_finds(&found, &true_feeds("uncalibrated"), limits);
    }
}

#[test]
fn four_elements_are_learnt_from_a_tenth_of_a_wavelength_above() {
    let path = |name: &str| case(&format!("estimator/close-array/{name}"));
    let [good, faulty] = ["good.csv", "faulty.csv"].map(|name| read(path(name)));
    let array = Reader::new().array(path("array.toml"), good.frequency()).unwrap();
    let found = Diagnosis::new(array, [faulty]).reference([good]).solve().unwrap();
    assert_finds(&found, &[1.0, 0.0, 1.0, 0.0].map(Complex::from), [0.3, 3.0]);
    assert!(found.corrections.is_empty(), "{:?}", found.corrections);
}

#[test]
fn a_magnetic_reading_weighs_as_much_as_an_electric_one() {
    let (array, feeds) = (dipoles(Radiator::hertzian()), nine_feeds());
    let antenna = array.with_feeds(Unit::Element, &feeds).unwrap().sources(METRE).unwrap();
    // Ey is the weak cross-polar field, so nearly all that the scan tells is in Hy.
    let components = ["Ey", "Hy"].map(|name| name.parse::<Component>().unwrap());
    let points = Points::plane([25, 25], 0.45, 3.0, &components).unwrap();
    let (mut values, scales) = (antenna.scan(&points).unwrap().filled_values(), [376.7, 1.0]);
    let level = 0.03 * norm(&Vec::from_iter(values.iter().copied().skip(1).step_by(2))) / 25.0;
    let noise = gaussian(&mut rng(0), values.len());
    (0..values.len()).for_each(|row| values[row] += noise[row] * level * scales[row % 2]);
    let scan = Scan::new(METRE, points, values).unwrap();
    let found = Diagnosis::new(array, [scan]).by(Unit::Element).solve().unwrap();
    // Three times the 0.03 √(9 / 625) that each feed has from the noise.
    assert_finds(&found, &feeds, [0.1, 0.62]);
}

#[test]
fn the_errors_of_the_references_own_feeds_cost_no_more_than_their_size() {
    let array = Reader::new().array(shipped("patch-array/array.toml"), FIVE_GHZ).unwrap();
    let ([golden, _], [near, far], truth) =
        (patches("golden"), patches("faulty"), true_feeds("faulty"));
    // The board is symmetric in y, so the mirror image of the faulty unit is a third one.
    let (sound, faulty) = (golden.filled_values(), near.filled_values());
    let mirrored = |at: usize| faulty[at % 66 + 66 * (32 - at / 66)] * [1.0, -1.0][at % 2];
    for share in [Complex::from(-0.1), Complex::new(0.0, -0.1)] {
        let values = Vec::from_iter(
            (0..sound.len()).map(|at| sound[at] + share * (mirrored(at) - sound[at])),
        );
        let reference = Scan::new(FIVE_GHZ, golden.points().clone(), values).unwrap();
        let against = |n: usize| truth[n] / (1.0 + share * (truth[n + 3 - 2 * (n % 4)] - 1.0));
        let found =
            Diagnosis::new(array.clone(), [far.clone()]).reference([reference]).solve().unwrap();
        // What a sound reference is allowed, and the RMS error of this one's feeds on top.
        let own = norm(&Vec::from_iter(truth.iter().map(|feed| share * (feed - 1.0)))) / 4.0;
        let limits = [0.3 + decibels(1.0 + own), 3.0 + own.to_degrees()];
        let expected = Vec::from_iter((0..16).map(against));
        assert_finds(&found, &expected, limits);
        // Such a reference leaves the coupling in doubt, and the deviations must say so.
        let live = Vec::from_iter(found.findings.iter().filter(|own| own.verdict != Verdict::Dead));
        let rms = |part: fn(&Finding) -> f64| {
            (live.iter().map(|own| part(own).powi(2)).sum::<f64>() / live.len() as f64).sqrt()
        };
        let stated = [rms(|own| own.level_std_db), rms(|own| own.phase_std_deg)];
        let real: [f64; 2] = errors(&found, &expected).into();
        assert!(
            (0..2).all(|i| (0.5..2.0).contains(&(stated[i] / real[i]))),
            "{stated:?} for {real:?}"
        );
    }
    let one_plane = Diagnosis::new(array, [far]).reference([golden.without_phase()]).solve();
    assert!(one_plane.unwrap_err().to_string().contains("different distance"));
}

#[test]
fn the_live_feeds_are_the_standard_when_most_are_dead_or_off() {
    let (array, feeds) = (
        dipoles(Radiator::hertzian()),
        [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0].map(Complex::from),
    );
    let mostly_dead = array.with_feeds(Unit::Element, &feeds).unwrap();
    let scan = noisy(&mostly_dead.sources(METRE).unwrap().scan(&plane(3.0)).unwrap(), 1e-3, 0);
    let solve =
        |array: Array| Diagnosis::new(array, [scan.clone()]).by(Unit::Element).solve().unwrap();
    assert_finds(&solve(array), &feeds, [0.02, 0.1]);
    let as_meant = solve(mostly_dead);
    assert!(as_meant.faults().is_empty() && as_meant.inseparable.is_empty());
    assert!(as_meant.findings.iter().all(|own| own.level_std < 0.01));
}

#[test]
fn faint_readings_do_not_outvote_the_strong_ones_of_a_rough_model() {
    let even = [Complex::ONE; 4];
    let dipoles =
        Array::separable(Radiator::hertzian(), Vec3::X, [0.033; 2], [&even, &even]).unwrap();
    let array = dipoles.shifted(Vec3::Z * 0.003).over_ground(0.0).unwrap();
    let [scan, _] = patches("faulty");
    let found = Diagnosis::new(array, [scan]).by(Unit::Element).solve().unwrap();
    // Plain least squares in NumPy reaches −17 dB.
    assert!(decibels(found.residual) < -17.0);
    let dead = found.findings.iter().filter(|finding| finding.verdict == Verdict::Dead);
    assert_eq!(Vec::from_iter(dead.map(|own| (own.column, own.row))), [(2, Some(3)), (3, Some(1))]);
}

#[test]
fn the_radar_learns_its_coupling_from_the_healthy_one() {
    let folder = Folder::new();
    let text = std::fs::read_to_string(shipped("nec-radar/healthy/array.toml")).unwrap();
    folder.write(
        "array.toml",
        text.replace("radius = \"1 mm\"", "").replace("feed_impedance = \"50 ohm\"", ""),
    );
    let arcs = |case: &str| {
        ["30m", "80m"].map(|arc| read(shipped(&format!("nec-radar/{case}/arc-{arc}.csv"))))
    };
    let array =
        Reader::new().array(folder.path("array.toml"), arcs("healthy")[0].frequency()).unwrap();
    for (case, dead) in [("column-8", &[8][..]), ("columns-8-17", &[8, 17])] {
        let found =
            Diagnosis::new(array.clone(), arcs(case)).reference(arcs("healthy")).solve().unwrap();
        // Each unit's feeds drift by 0.3 dB and 3°, and the findings are of one against the other.
        assert_finds(
            &found,
            &Vec::from_iter((1..=33).map(|column| f64::from(!dead.contains(&column)).into())),
            [0.6, 6.0],
        );
    }
}

/// A small lopsided element, which looks different when it is turned.
fn lopsided() -> Vec<Dipole> {
    vec![
        Dipole::electric(Vec3::new(0.1, 0.03, 0.0), Vec3::X),
        Dipole::magnetic(Vec3::new(-0.08, 0.0, 0.0), Vec3::Y * 300.0),
        Dipole::electric(Vec3::new(0.0, -0.1, 0.05), Vec3::Y * 0.4).scaled(Complex::I),
    ]
}

fn plane(z: f64) -> Points {
    Points::plane([25, 25], 0.45, z, &[Component::EX, Component::EY]).unwrap()
}

/// Nine feeds, of which one is dead and one is weak and turned.
fn nine_feeds() -> Vec<Complex> {
    let mut feeds = Noise::new().feed_drift(0.5, 5.0).feed_factors(9, 1);
    (feeds[4], feeds[6]) = (Complex::ZERO, Complex::from_polar(0.5, 1.0));
    feeds
}

#[test]
fn elements_turn_with_their_place_and_embedded_patterns_stay_in_theirs() {
    let (folder, feeds) = (Folder::new(), nine_feeds());
    folder.write("one.csv", Sources::new(METRE, lopsided()).unwrap().to_csv());
    let (mut turned, mut embedded, mut all) = (
        "[element]\nkind = \"measured\"\nmodel = \"one.csv\"\n".to_owned(),
        "[element]\nkind = \"measured\"\n".to_owned(),
        Vec::new(),
    );
    for (n, feed) in feeds.iter().enumerate() {
        let (at, turn) = (
            Vec3::new((n / 3) as f64 - 1.0, (n % 3) as f64 - 1.0, 0.0) * 0.6,
            Complex::cis((40.0 * n as f64).to_radians()),
        );
        let rotated =
            |v: Vec3| Vec3::new(v.x * turn.re - v.y * turn.im, v.x * turn.im + v.y * turn.re, v.z);
        let moved = |d: Dipole| {
            let moment = rotated(d.moment.map(|c| c.re)).phasor(1.0)
                + rotated(d.moment.map(|c| c.im)).phasor(Complex::I);
            Dipole::new(at + rotated(d.position), d.kind, moment)
        };
        let own: Vec<Dipole> = lopsided().into_iter().map(moved).collect();
        folder.write(&format!("{n}.csv"), Sources::new(METRE, own.clone()).unwrap().to_csv());
        all.extend(own.iter().map(|dipole| dipole.scaled(*feed)));
        let place = format!("[[elements]]\nposition = [{}, {}, 0]\n", at.x, at.y);
        turned += &format!("{place}rotation_deg = {}\n", 40 * n);
        embedded += &format!("{place}model = \"{n}.csv\"\n");
    }
    folder.write(
        "scan.csv",
        noisy(&Sources::new(METRE, all).unwrap().scan(&plane(3.0)).unwrap(), 1e-3, 0).to_csv(),
    );
    for description in [turned, embedded] {
        folder.write("array.toml", description).run("diagnose scan.csv --array array.toml --out a");
        let table = folder.text("a/calibration.csv");
        let added = |n: usize| {
            let cells: Vec<&str> = table.lines().nth(3 + n).unwrap().split(',').collect();
            Some(Complex::from_polar(
                10f64.powf(cells[5].parse::<f64>().ok()? / 20.0),
                cells[6].parse::<f64>().ok()?.to_radians(),
            ))
        };
        let after = |n: usize| added(n).unwrap() * feeds[n];
        assert!(
            added(4).is_none()
                && (0..9).all(|n| n == 4 || (after(n) / after(0) - 1.0).norm() < 2e-3),
            "{table}"
        );
        assert!(folder.text("a/report.html").contains("After calibration"));
    }
}

fn dipoles(radiator: Radiator) -> Array {
    Array::separable(radiator, Vec3::X, [0.6, 0.5], [&[Complex::ONE; 3], &[Complex::ONE; 3]])
        .unwrap()
}

#[test]
fn a_touchstone_file_gives_the_coupling() {
    // Each port returns a share of the wave of its neighbour along x, and another of that along y.
    let (folder, feeds) = (Folder::new(), nine_feeds());
    let s = |a: [usize; 2], b: [usize; 2]| match [a[0].abs_diff(b[0]), a[1].abs_diff(b[1])] {
        [0, 0] => Complex::new(0.1, 0.05),
        [1, 0] => Complex::new(0.03, -0.08),
        [0, 1] => Complex::new(-0.2, 0.1),
        _ => Complex::ZERO,
    };
    let row = |port: usize| {
        (0..9)
            .map(|other| s([port % 3, port / 3], [other % 3, other / 3]))
            .map(|s| format!(" {} {}", s.re, s.im))
            .collect::<Vec<_>>()
    };
    let lines: Vec<String> = (0..9)
        .flat_map(|port| row(port).chunks(4).map(<[String]>::concat).collect::<Vec<_>>())
        .collect();
    folder.write("ports.s9p", format!("# MHz S RI R 50\n290{0}\n310{0}\n", lines.join("\n")));
    let current = |m: usize| {
        feeds[m] - (0..9).map(|n| s([m / 3, m % 3], [n / 3, n % 3]) * feeds[n]).sum::<Complex>()
    };
    let antenna = dipoles(Radiator::hertzian())
        .with_feeds(Unit::Element, &Vec::from_iter((0..9).map(current)))
        .unwrap();
    let scan = noisy(&antenna.sources(METRE).unwrap().scan(&plane(3.0)).unwrap(), 1e-3, 0);
    let grid = "[element]\naxis = \"x\"\n[columns]\nspacing = 0.6\namplitude = [1, 1, 1]\n[rows]\nspacing = 0.5\namplitude = [1, 1, 1]\n";
    let read = |text: String| {
        Reader::new().array(folder.write("array.toml", text).path("array.toml"), METRE)
    };
    let ports = Vec::from_iter((0..81).map(|at| s([at / 27, at / 9 % 3], [at % 9 / 3, at % 3])));
    for degrees in [90.0_f64, 180.0] {
        let through_lines =
            Vec::from_iter(ports.iter().map(|s| s * Complex::cis(degrees.to_radians())));
        let array =
            dipoles(Radiator::hertzian()).with_ports(&through_lines, Drive::Current).unwrap();
        let found = Diagnosis::new(array, [scan.clone()]).by(Unit::Element).solve().unwrap();
        // The turn is sought in steps of 5°, and these are two of them.
        assert_finds(&found, &feeds, [0.15, 1.0]);
        assert!(found.warnings.iter().any(|own| own.message.contains("reference plane")));
    }
    let found = Diagnosis::new(read(format!("coupling = \"ports.s9p\"\n{grid}")).unwrap(), [scan])
        .by(Unit::Element)
        .solve()
        .unwrap();
    assert_finds(&found, &feeds, [0.02, 0.1]);
    assert!(found.findings[4].level_db < -50.0);
    let other = read(format!(
        "coupling = \"ports.s9p\"\n{}",
        grid.replace("[1, 1, 1]\n[rows", "[1, 1]\n[rows")
    ))
    .unwrap_err();
    assert!(other.to_string().contains("of 9 ports"), "{other}");
}

#[test]
fn the_errors_of_the_range_are_taken_out_of_a_diagnosis() {
    let (array, feeds) = (dipoles(Radiator::coupled_dipole(0.47, 0.002, 50.0)), nine_feeds());
    let antenna = array.with_feeds(Unit::Element, &feeds).unwrap().sources(METRE).unwrap();
    let scan = |z: f64, noise: Noise| {
        noise.gaussian(45.0).measure(&antenna, &plane(z), &Probe::ideal(), 1).unwrap()
    };
    let first =
        scan(2.5, Noise::new().fault(Fault::Leakage(-25.0)).fault(Fault::Imbalance([0.8, 12.0])));
    let mut values = first.filled_values();
    let spike = norm(&values) / 10.0;
    values[100] += spike;
    let scans = [
        Scan::new(METRE, plane(2.5), values).unwrap(),
        scan(4.0, Noise::new().fault(Fault::Shift(Vec3::new(0.08, -0.05, 0.0)))),
    ];
    let job = Diagnosis::new(array, scans).by(Unit::Element);
    let (found, raw) = (job.solve().unwrap(), job.clone().correct([]).solve().unwrap());
    assert_finds(&found, &feeds, [0.03, 0.2]);
    assert!(raw.corrections.is_empty() && errors(&raw, &feeds).1 > 3.0 * errors(&found, &feeds).1);
    let leak = found.corrections.iter().find(|own| own.term == Cause::Leakage).unwrap();
    assert!(
        (leak.value + 25.0).abs() < 0.5 && found.fits[0].outliers == [100],
        "{:?}",
        found.corrections
    );
    assert!(
        found
            .corrections
            .iter()
            .any(|own| own.term == Cause::Pose && (own.value - 80.0).abs() < 1.0)
    );

    let stated = job.tolerances(Tolerances::new().phase_drift(20.0)).solve().unwrap();
    assert!(stated.findings[0].phase_std_deg > 2.0 * found.findings[0].phase_std_deg);
}

#[test]
fn phase_in_groups_and_beside_magnitudes_is_used() {
    let (array, feeds) = (dipoles(Radiator::coupled_dipole(0.47, 0.002, 50.0)), nine_feeds());
    let antenna = array.with_feeds(Unit::Element, &feeds).unwrap().sources(METRE).unwrap();
    let [near, far] = [2.5, 4.0].map(|z| noisy(&antenna.scan(&plane(z)).unwrap(), 0.01, 2));
    let by_lines = |scan: &Scan| {
        let values = scan
            .filled_values()
            .into_iter()
            .enumerate()
            .map(|(at, value)| value * Complex::cis((at / 50).pow(2) as f64));
        Scan::new(METRE, scan.points().clone(), values)
            .unwrap()
            .in_phase_groups((0..625).map(|point| point / 25).collect())
            .unwrap()
    };
    for scans in [[by_lines(&near), by_lines(&far)], [near.without_phase(), far]] {
        assert_finds(
            &Diagnosis::new(array.clone(), scans).by(Unit::Element).solve().unwrap(),
            &feeds,
            [0.05, 0.3],
        );
    }
}

#[test]
fn an_array_with_every_phase_at_random_is_calibrated() {
    let array = dipoles(Radiator::coupled_dipole(0.47, 0.002, 50.0));
    let feeds: Vec<Complex> =
        (0..9).map(|n| Complex::from_polar(1.0 + 0.1 * f64::from(n), f64::from(n * n))).collect();
    let antenna = array.with_feeds(Unit::Element, &feeds).unwrap().sources(METRE).unwrap();
    let found = Diagnosis::new(array, [noisy(&antenna.scan(&plane(3.0)).unwrap(), 0.003, 3)])
        .by(Unit::Element)
        .solve()
        .unwrap();
    let after: Vec<Complex> =
        found.calibration.iter().zip(&feeds).map(|(factor, feed)| factor.unwrap() * feed).collect();
    assert!(after.iter().all(|feed| (feed / after[0] - 1.0).norm() < 0.005));
    assert!(
        found.calibrated.pattern().unwrap().directivity_dbi()
            > found.found.pattern().unwrap().directivity_dbi() + 2.0
    );
}

#[test]
fn an_arc_cannot_separate_the_elements_of_a_column() {
    let array = dipoles(Radiator::hertzian());
    let arc = (-80..=80)
        .map(|angle| f64::from(angle).to_radians())
        .map(|angle| Vec3::new(angle.sin(), 0.0, angle.cos()) * 300.0);
    let scan = array
        .sources(METRE)
        .unwrap()
        .scan(&Points::cartesian(arc, &[Component::EX]).unwrap())
        .unwrap();
    let found = Diagnosis::new(array, [noisy(&scan, 0.01, 0)]).by(Unit::Element).solve().unwrap();
    assert_eq!(found.inseparable, [[0, 1, 2], [3, 4, 5], [6, 7, 8]]);
    assert!(
        found.warnings.iter().any(|own| own.code == WarningCode::Inseparable)
            && found.faults().is_empty()
    );
    assert!(found.calibration.iter().all(Option::is_none));
}

#[test]
fn a_reference_or_an_element_that_cannot_serve_is_refused() {
    let folder = Folder::new();
    let (array, golden) = (
        std::fs::read_to_string(shipped("patch-array/array.toml")).unwrap(),
        std::fs::read_to_string(shipped("patch-array/golden/plane-3.csv")).unwrap(),
    );
    let is_central = |line: &&str| {
        line.split(',')
            .take(2)
            .all(|cell| cell.parse::<f64>().ok().is_none_or(|mm| mm.abs() < 30.0))
    };
    folder
        .copy("scan.csv", shipped("patch-array/faulty/plane-3.csv"))
        .write("golden.csv", &golden)
        .write("array.toml", &array);
    folder
        .write("other.csv", golden.replace("5 GHz", "5.2 GHz"))
        .write("small.csv", golden.lines().filter(is_central).collect::<Vec<_>>().join("\n"));
    folder
        .write("large.toml", array.replace("30 mm", "40 mm"))
        .write("bare.toml", array.replace("size = \"30 mm\"", ""));
    folder.write("self.toml", array.replace("size = \"30 mm\"", "model = \"self.toml\""));
    let printed =
        folder.run("diagnose small.csv --array array.toml --reference golden.csv --out a");
    assert!(printed.contains("small.csv is too small") && !printed.contains("Trust ok"));
    for (arguments, message) in [
        (
            "scan.csv --array array.toml --reference other.csv",
            "is at 5.2 GHz and the scans at 5 GHz",
        ),
        ("scan.csv --array array.toml --reference small.csv", "is too small"),
        ("golden.csv --array array.toml --reference scan.csv", "not a sound unit"),
        ("scan.csv --array large.toml --reference golden.csv", "larger than its pitch"),
        ("scan.csv --array bare.toml --reference golden.csv", "needs its `size`"),
        ("scan.csv --array array.toml", "--reference"),
        ("scan.csv --array self.toml", "is itself an array"),
    ] {
        folder.refuses(&format!("diagnose {arguments} --out a"), message);
    }
}
