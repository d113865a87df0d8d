//! The estimator invents no fault, and its answer does not depend on how the readings are handed in.
//! How often on unseen antennas is the experiment `no_harm`.

use huygens::WarningCode::*;
use huygens::geometry::Coordinates;
use huygens::range::Cause;
use huygens::range::Preset;
use huygens::{
    Complex, Component, Currents, Points, Reconstructed, Reconstruction, Scan, Sources, Surface,
    Trust, Uncertainty, Vec3,
};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::support::*;

fn given(name: &str) -> Scan {
    read(case(&format!("estimator/{name}.csv")))
}

fn stated(result: &Reconstructed) -> f64 {
    result.uncertainty.as_ref().unwrap().error_db
}

#[track_caller]
fn uncorrected(job: Reconstruction) -> Reconstructed {
    let result = job.range(Preset::Ideal).solve().unwrap();
    assert!(result.corrections.is_empty(), "{:?}", result.corrections);
    result
}

#[test]
fn a_panel_on_a_cylinder_has_no_drift() {
    let job = Reconstruction::new([given("panel-1710")]).surface(Surface::cuboid(0.12, 0.22, 1.12));
    let result = uncorrected(job);
    // nec2c gives 14.14 dBi for this input power.
    let gain = 10.0 * (result.pattern.radiated_power() / 19.216e-3).log10()
        + result.pattern.directivity_dbi();
    assert!((gain - 14.14).abs() < 0.05, "{gain}");
}

#[test]
fn a_mast_is_a_stray_field() {
    let result =
        uncorrected(Reconstruction::new([given("helix-mast")]).surface(Surface::sphere(1.22)));
    assert_eq!(result.uncertainty.as_ref().unwrap().budget[0].term, Cause::StrayField);
    // The mast's own field is at −26 dB.
    let error = true_error(&result, &Sources::read(shipped("nec-wires/helix.csv")).unwrap());
    assert!(error < -26.0 + 3.0, "{error}");
}

#[test]
fn clean_magnitudes_have_no_drift() {
    let scans = ["a", "b"].map(|plane| given(&format!("clean-planes-{plane}")).without_phase());
    uncorrected(Reconstruction::new(scans).surface(Surface::plane(3.5, 3.5)));
}

#[test]
fn one_side_of_a_board_has_no_leakage_and_is_doubtful() {
    let surface = Surface::plane(0.15, 0.11).at(Vec3::Z * 0.006);
    assert_ne!(
        uncorrected(Reconstruction::new([given("board-900")]).surface(surface)).trust,
        Trust::Ok
    );
}

#[test]
fn nothing_is_taken_out_of_an_undersampled_scan() {
    let job =
        Reconstruction::new([given("coarse-sphere")]).surface(Surface::cuboid(0.13, 0.13, 0.02));
    let result = uncorrected(job);
    assert!(result.trust == Trust::Doubtful && result.fits[0].outliers.is_empty());
}

#[test]
fn two_halves_of_a_plane_share_one_default_source() {
    let result = uncorrected(Reconstruction::new([given("half-a"), given("half-b")]));
    assert!(result.trust == Trust::Ok && (result.pattern.directivity_dbi() - 18.75).abs() < 0.05);
}

#[test]
fn a_whole_sphere_is_valid_around_a_source_off_its_axis() {
    let centre = Vec3::new(0.0, -0.5, -0.35);
    let surface = Surface::cuboid(1.0, 1.0, 1.0).at(centre);
    let scan = cloud(1, 4, 0.1).scan(&Points::sphere(16.0, 4.5).unwrap()).unwrap();
    let valid = huygens::sampling::Survey::of(&[scan], &surface).unwrap().valid_angle.unwrap();
    assert_eq!([valid.theta_min_deg, valid.theta_max_deg], [0.0, 180.0]);
}

#[test]
fn the_order_of_two_scans_without_phase_does_not_change_the_stated_error() {
    let [first, second] = [["order-a", "order-b"], ["order-b", "order-a"]].map(|names| {
        let scans = names.map(|name| given(name).without_phase());
        stated(&uncorrected(Reconstruction::new(scans).surface(Surface::sphere(0.5))))
    });
    // Eight draws give each to about a decibel.
    assert!((first - second).abs() < 2.0, "{first} and {second}");
}

#[test]
fn the_bars_of_a_beamwidth_hold_the_ripple_of_a_stray_field() {
    let result = uncorrected(Reconstruction::new([given("ripple")]));
    let bars = result.uncertainty.as_ref().unwrap();
    for (cut, deviation) in result.pattern.cuts().iter().zip(bars.beamwidths_deg) {
        assert!(
            (cut.beamwidth_deg().unwrap() - 8.3).abs() < 2.0 * deviation.unwrap(),
            "{deviation:?}"
        );
    }
}

#[test]
fn one_polarisation_is_judged_on_itself() {
    let folder = Folder::new();
    folder.copy("map.csv", case("estimator/reflector-map.csv"));
    folder.run(
        "reconstruct map.csv --component Eco --source disc:radius=0.48m --range ideal --out a",
    );
    let bars = &folder.json("a/report.json")["uncertainty"];
    // The physical optics that made the map put the true error at −38 dB.
    assert!((bars["error_db"].as_f64().unwrap() + 38.0).abs() < 6.0, "{bars}");
    assert!(bars["not_covered"].as_array().unwrap().contains(&"cross_polarisation".into()));
}

#[test]
fn an_empty_valid_angle_has_no_error() {
    let (folder, components) = (Folder::new(), [Component::EX, Component::EY]);
    let scan = aperture().scan(&Points::plane([11, 11], 0.45, 3.0, &components).unwrap()).unwrap();
    folder.write("scan.csv", noisy(&scan, 0.01, 0).to_csv());
    let printed = folder.run("reconstruct scan.csv --source disc:radius=3m --out a");
    assert!(
        printed.contains("valid angle is empty") && !printed.contains("most from"),
        "{printed}"
    );
    assert!(folder.json("a/report.json")["uncertainty"]["error_db"].is_null());
}

/// Directions at random, at a radius of three wavelengths.
fn scattered(count: usize, seed: u64) -> Points {
    let rng = &mut rng(seed);
    let row = |_| {
        [3.0, rng.random_range(-1.0..1.0_f64).acos().to_degrees(), rng.random_range(0.0..360.0)]
    };
    let components = [Component::ETHETA, Component::EPHI];
    Points::new(Coordinates::Spherical, (0..count).map(row).collect(), &components).unwrap()
}

#[test]
fn the_band_holds_on_scattered_points() {
    let directions = Points::far_field([0.0, 180.0], [6.0, 12.0]).unwrap();
    let held = |seed: u64| {
        let antenna = cloud(seed, 20, 0.45);
        let result = around([noisy(&antenna.scan(&scattered(700, seed)).unwrap(), 1.8e-3, seed)]);
        let [found, truth] =
            [&result.sources, &antenna].map(|own| own.scan(&directions).unwrap().filled_values());
        let deviations = result.uncertainty.unwrap().far_field_std(&directions).unwrap();
        let holds = |&row: &usize| {
            (found[row] - truth[row]).norm() < Uncertainty::BAND_95 * deviations[row]
        };
        (0..found.len()).filter(holds).count() as f64 / found.len() as f64
    };
    let held = (0..6).map(held).sum::<f64>() / 6.0;
    assert!((0.9..0.99).contains(&held), "{held}");
}

#[test]
fn spikes_are_found_in_a_large_scattered_scan() {
    let (points, antenna) = (scattered(4568, 0), cloud(5, 12, 0.1));
    let mut values = noisy(&antenna.scan(&points).unwrap(), 3e-3, 0).filled_values();
    let spike = 0.3 * huygens::numeric::norm(&values) / (values.len() as f64).sqrt();
    values.iter_mut().step_by(51).for_each(|value| *value += spike);
    let job = Reconstruction::new([Scan::new(METRE, points, values).unwrap()]);
    let result = uncorrected(job.surface(Surface::sphere(0.3)).error_bars(false));
    assert_eq!(result.fits[0].outliers, Vec::from_iter((0..2 * 4568).step_by(51)));
}

fn antenna() -> Sources {
    cloud(5, 12, 0.4)
}

fn sphere() -> Scan {
    noisy(&antenna().scan(&Points::sphere(3.0, 10.0).unwrap()).unwrap(), 3e-3, 0)
}

fn around(scans: impl IntoIterator<Item = Scan>) -> Reconstructed {
    uncorrected(Reconstruction::new(scans).surface(Surface::sphere(0.9)))
}

fn part(scan: &Scan, chosen: &[usize]) -> Scan {
    let (points, values) = (scan.points(), scan.filled_values());
    let rows = chosen.iter().map(|&point| points.rows()[point]).collect();
    let own: Vec<Complex> =
        chosen.iter().flat_map(|&at| [values[2 * at], values[2 * at + 1]]).collect();
    Scan::new(METRE, Points::new(points.coordinates(), rows, points.components()).unwrap(), own)
        .unwrap()
}

#[test]
fn order_scale_and_splitting_change_the_answer_by_less_than_its_error() {
    let (scan, whole) = (sphere(), around([sphere()]));
    let mut order = Vec::from_iter(0..scan.points().rows().len());
    order.shuffle(&mut rng(0));
    let (first, second) = order.split_at(order.len() / 2);
    let [first, second] = [first, second].map(|half| part(&scan, half));
    let others = [
        around([part(&scan, &order)]),
        around([first.clone(), second.clone()]),
        around([second, first]),
        around([scan.clone().scaled(1e50.into())]),
    ];
    for (case, other) in others.iter().enumerate() {
        let change = true_error(other, &whole.sources);
        assert!(change < stated(&whole) - 3.0, "{case}: {change}");
        // A few draws give the stated error to about half a decibel.
        assert!((stated(other) - stated(&whole)).abs() < 1.5, "{case}: {}", stated(other));
    }
    let tiny = around([scan.scaled(1e-100.into())]);
    // Conjugate gradients amplify rounding, but not as far as the digit that is printed.
    assert!((stated(&tiny) - stated(&whole)).abs() < 0.05);
}

#[test]
fn a_scan_that_is_given_twice_is_named() {
    assert!(warns(&around([sphere(), sphere()]), Repeated));
    let exact = antenna().scan(sphere().points()).unwrap();
    assert!(!warns(&around([sphere(), noisy(&exact, 3e-3, 1)]), Repeated));
}

#[test]
fn one_more_line_moves_neither_error() {
    let errors = |side: usize| {
        let points = Points::plane([side; 2], 0.45, 3.0, &[Component::EX, Component::EY]).unwrap();
        let scan = noisy(&aperture().scan(&points).unwrap(), 0.01, 0);
        let result = uncorrected(Reconstruction::new([scan]).surface(Surface::disc(3.0)));
        [true_error(&result, &aperture()), stated(&result)]
    };
    // The number of draws falls at about 66 and 88 points a side.
    for side in [61, 65, 66, 87] {
        let [fewer, more] = [side, side + 1].map(errors);
        assert!((0..2).all(|at| (fewer[at] - more[at]).abs() < 1.5), "{side}: {fewer:?} {more:?}");
    }
}

#[test]
fn loves_currents_have_a_cause_of_their_own() {
    let job =
        Reconstruction::new([sphere()]).surface(Surface::sphere(0.9)).currents(Currents::Love);
    let causes = Vec::from_iter(
        job.solve().unwrap().uncertainty.unwrap().budget.iter().map(|line| line.term),
    );
    assert!(causes.contains(&Cause::Love) && !causes.contains(&Cause::Method));
}
