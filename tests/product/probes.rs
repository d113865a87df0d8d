//! Probe correction.

use huygens::diagnosis::{Array, Diagnosis, Radiator};
use huygens::formats::parse_probe;
use huygens::range::Preset;
use huygens::{
    Complex, Component, Dipole, Frequency, Points, Probe, Reconstruction, Sample, Sources, Surface,
    Trust, Vec3, WarningCode,
};

use crate::support::*;

/// Two Huygens sources side by side and one behind them: nothing that a model here is built from.
fn directive() -> Sources {
    let element = |(position, feed): (Vec3, Complex)| {
        [Dipole::electric(position, Vec3::X), Dipole::magnetic(position, Vec3::Y * 376.73)]
            .map(|d| d.scaled(feed))
    };
    let elements = [
        (Vec3::Y * 0.22, Complex::ONE),
        (Vec3::Y * -0.22, Complex::ONE),
        (Vec3::Z * -0.25, Complex::I),
    ];
    Sources::new(METRE, elements.into_iter().flat_map(element)).unwrap()
}

/// The model was fitted to the first three. The ripple in the tables is from the far end of each guide.
#[test]
fn a_waveguide_has_its_full_wave_pattern() {
    let sample = Sample::electric(Vec3::ZERO, Vec3::X).facing(Vec3::Z);
    // WR42's walls are twice as thick for its width, which narrows the E-plane.
    for (name, limit) in
        [("wr90", 0.7), ("wr62", 0.7), ("wr137", 0.7), ("wr650", 0.7), ("wr42", 1.0)]
    {
        let table = std::fs::read_to_string(case(&format!("waveguide/{name}.csv"))).unwrap();
        let numbers =
            |line: &str| Vec::from_iter(line.split(',').map(|own| own.parse::<f64>().unwrap()));
        let rows = Vec::from_iter(table.lines().skip(2).map(numbers).filter(|row| row[2] <= 60.0));
        assert!(rows.len() >= 4 * 3 * 13);
        for row in rows {
            let frequency = Frequency::from_hz(1e9 * row[0]);
            let probe = parse_probe(name, frequency).unwrap();
            let [toward, across @ ..] =
                Vec3::spherical_frame(row[2].to_radians(), row[1].to_radians());
            let power = |axis: Vec3| {
                let source = Dipole::electric(toward * 1e4, axis);
                probe.read(frequency, &sample, &source).norm_sqr()
                    / source.field(frequency, Vec3::ZERO).electric.norm_sqr()
            };
            let level = 10.0 * (power(across[0]) + power(across[1])).log10();
            assert!((level - row[3]).abs() < limit, "{name}: {level:.2} dB for {row:?}");
        }
    }
    let (frequency, [a, b]) = (Frequency::from_hz(1e10), [0.9 * 0.0254, 0.4 * 0.0254]);
    let by_size = parse_probe(&format!("waveguide:width={a},height={b}"), frequency);
    assert_eq!(parse_probe("wr90", frequency).unwrap(), by_size.unwrap());
}

#[test]
fn each_scan_is_corrected_for_its_own_probe() {
    let (folder, antenna) = (Folder::new(), cloud(8, 10, 0.3));
    folder.write("antenna.csv", antenna.to_csv()).write("probe.csv", directive().to_csv());
    for (name, radius, options) in [("a", 2.0, "--probe probe.csv --drop-phase"), ("b", 2.5, "")] {
        folder.write(
            "points.csv",
            antenna.scan(&Points::sphere(radius, 15.0).unwrap()).unwrap().to_csv(),
        );
        folder.run(&format!("simulate antenna.csv --at points.csv {options} --out {name}.csv"));
    }
    // The scan with phase is solved first, so the probes must follow their scans.
    let command = "reconstruct a.csv b.csv --source sphere:radius=0.75 --no-error-bars --correct none --out found";
    let misfit = |probes: &str| {
        folder.run(&format!("{command} {probes}"));
        folder.json("found/report.json")["scans"][0]["residual_db"].as_f64().unwrap()
    };
    let misfits =
        ["--probe probe.csv --probe ideal", "--probe ideal --probe probe.csv"].map(misfit);
    assert!(misfits[0] < -50.0 && misfits[1] > -30.0, "{misfits:?}");
    folder.refuses(
        &format!("{command} --probe ideal --probe ideal --probe ideal"),
        "3 probes for 2 scans",
    );
    let none = Reconstruction::new([read(folder.path("b.csv"))]).probes([]).solve();
    assert!(none.unwrap_err().to_string().contains("0 probes for 1 scan"));
}

#[test]
fn a_diagnosis_takes_a_probe_for_each_scan() {
    let even = [Complex::ONE; 6];
    let array =
        Array::separable(Radiator::hertzian(), Vec3::Y, [0.6; 2], [&even, &even[..2]]).unwrap();
    let probes = [Probe::ideal(), Probe::waveguide(METRE, 0.75, 0.35).unwrap()];
    let points = Points::plane([15, 15], 0.45, 2.0, &[Component::EY]).unwrap();
    let scans = probes
        .each_ref()
        .map(|own| array.sources(METRE).unwrap().scan_through(&points, own).unwrap());
    let job = Diagnosis::new(array, scans.map(|scan| noisy(&scan, 1e-3, 0)));
    let misfits =
        [job.clone().probes(probes.clone()), job.clone()].map(|own| own.solve().unwrap().residual);
    assert!(misfits[0] < 2e-3 && misfits[1] > 0.02, "{misfits:?}");
    assert!(job.probes(vec![Probe::ideal(); 3]).solve().is_err());
}

/// The thesis's conjecture (§6.2), from the magnitudes to the far field.
#[test]
fn two_probes_on_one_surface_give_the_phase() {
    let (antenna, points) = (cloud(9, 6, 0.25), Points::sphere(1.3, 12.0).unwrap());
    let probes = [Probe::ideal(), Probe::from_dipoles(METRE, directive().dipoles()).unwrap()];
    let solve = |probes: [Probe; 2]| {
        let read = |(seed, probe)| {
            noisy(&antenna.scan_through(&points, probe).unwrap(), 1e-3, seed).without_phase()
        };
        let job = Reconstruction::new((0..).zip(&probes).map(read)).probes(probes.clone());
        job.surface(Surface::sphere(0.55)).range(Preset::Ideal).solve().unwrap()
    };
    let two = solve(probes.clone());
    let error = true_error(&two, &antenna);
    assert!(error < -40.0 && two.trust != Trust::Ambiguous, "{error} {:?}", two.warnings);
    let one = solve([probes[1].clone(), probes[1].clone()]);
    assert!(one.trust == Trust::Ambiguous && warns(&one, WarningCode::OneSurface));
}

#[test]
fn correction_restores_the_far_field_on_a_plane_and_on_a_sphere() {
    let cases = [
        (
            aperture(),
            Points::plane([61, 61], 0.45, 3.0, &[Component::EX, Component::EY]),
            "disc:radius=3,z=-0.15 --currents jm",
            50.0,
        ),
        (cloud(8, 10, 0.5), Points::sphere(2.5, 12.0), "sphere:radius=1", 180.0),
    ];
    for (antenna, points, source, theta) in cases {
        let folder = Folder::new();
        antenna.write(folder.path("antenna.csv")).unwrap();
        directive().write(folder.path("probe.csv")).unwrap();
        folder.run("convert probe.csv probe.ffd");
        antenna.scan(&points.unwrap()).unwrap().write(folder.path("points.csv")).unwrap();
        folder.run("simulate antenna.csv --at points.csv --probe probe.csv --out scan.csv");
        let far = antenna.scan(&Points::far_field([0.0, theta], [5.0, 15.0]).unwrap()).unwrap();
        let error = |probe: &str| {
            folder.run(&format!(
                "reconstruct scan.csv --source {source} --probe {probe} --out found"
            ));
            error_db(&Sources::read(folder.path("found/sources.csv")).unwrap(), &far, false)
        };
        let errors = ["probe.csv", "probe.ffd", "ideal"].map(error);
        assert!(
            errors[0] < -50.0 && errors[1] < -50.0 && errors[2] > -50.0 + 10.0,
            "{source}: {errors:?}"
        );
    }
}

#[test]
fn correction_works_without_phase() {
    let (antenna, probe) = (cloud(9, 6, 0.25), Probe::waveguide(METRE, 0.75, 0.35).unwrap());
    let scans = [1.5, 5.0].map(|radius| {
        antenna
            .scan_through(&Points::sphere(radius, 12.0).unwrap(), &probe)
            .unwrap()
            .without_phase()
    });
    let found =
        Reconstruction::new(scans).surface(Surface::sphere(0.55)).probe(probe).solve().unwrap();
    let error = error_db(
        &found.sources,
        &antenna.scan(&Points::far_field([0.0, 180.0], [10.0; 2]).unwrap()).unwrap(),
        true,
    );
    assert!(error < -50.0, "{error}");
}

#[test]
fn a_wrong_probe_is_named() {
    let refusal = |text: &str| parse_probe(text, Frequency::from_hz(1e10)).unwrap_err().to_string();
    assert!(refusal("WR28").contains("cut-off") && refusal("WR91").contains("neither"));
    assert!(refusal("waveguide:width=22.86,height=10.16").contains("units"));
}
