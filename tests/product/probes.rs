//! Probe correction.

use std::f64::consts::PI;

use huygens::formats::parse_probe;
use huygens::{
    Complex, Component, Dipole, Frequency, Points, Probe, Reconstruction, Sample, Sources, Surface,
    Vec3,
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

#[test]
fn a_waveguide_has_the_pattern_of_its_aperture() {
    let frequency = Frequency::from_hz(1e10);
    let (probe, k, [a, b]) = (
        parse_probe("wr90", frequency).unwrap(),
        frequency.wavenumber(),
        [0.9 * 0.0254, 0.4 * 0.0254],
    );
    assert_eq!(probe, parse_probe(&format!("waveguide:width={a},height={b}"), frequency).unwrap());
    let beta = (1.0 - (PI / (k * a)).powi(2)).sqrt();
    let sample = Sample::electric(Vec3::ZERO, Vec3::X).facing(Vec3::Z);
    let level = |theta: f64, phi: f64, axis: usize| {
        let frame = Vec3::spherical_frame(theta, phi);
        let source = Dipole::electric(frame[0] * 1e4, frame[axis]);
        probe.read(frequency, &sample, &source).norm()
            / source.field(frequency, Vec3::ZERO).electric.norm_sqr().sqrt()
    };
    for theta in [0.01, 0.5, 1.0, 1.4f64] {
        let (x, y) = (k * b / 2.0 * theta.sin(), k * a / 2.0 * theta.sin());
        let e_plane = (1.0 + beta * theta.cos()) / (1.0 + beta) * x.sin() / x;
        let h_plane =
            (theta.cos() + beta) / (1.0 + beta) * y.cos() / (1.0 - (2.0 * y / PI).powi(2));
        assert!(
            (level(theta, 0.0, 1) - e_plane).abs() < 1e-3
                && (level(theta, PI / 2.0, 2) - h_plane).abs() < 1e-3
        );
    }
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
