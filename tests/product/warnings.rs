//! Each warning appears when it should, and not when it should not.

use huygens::WarningCode::*;
use huygens::formats::Format;
use huygens::geometry::Coordinates;
use huygens::{
    Complex, Component, Dipole, Method, Points, Reconstructed, Reconstruction, Scan, Sources,
    Surface, Trust, Vec3,
};

use crate::support::*;

fn planar(count: usize, step: f64) -> Scan {
    noisy(
        &aperture()
            .scan(&Points::plane([count; 2], step, 3.0, &[Component::EX, Component::EY]).unwrap())
            .unwrap(),
        1e-3,
        1,
    )
}

fn on_disc(scan: Scan) -> Reconstructed {
    Reconstruction::new([scan]).surface(Surface::disc(3.0)).solve().unwrap()
}

fn on_sphere(points: Points, radius: f64) -> Reconstructed {
    Reconstruction::new([noisy(&cloud(2, 12, 0.5).scan(&points).unwrap(), 1e-3, 2)])
        .surface(Surface::sphere(radius))
        .solve()
        .unwrap()
}

#[test]
fn a_good_planar_scan_is_trusted_within_its_valid_angle() {
    let result = on_disc(planar(41, 0.45));
    assert!(result.warnings.is_empty() && result.trust == Trust::Ok, "{:?}", result.warnings);
    assert!(
        (result.survey.valid_angle.unwrap().theta_max_deg
            - ((9.0 - 3.0) / 3f64).atan().to_degrees())
        .abs()
            < 1e-6
    );
}

#[test]
fn coarse_steps_are_doubtful() {
    for result in [
        on_disc(planar(21, 0.9)),
        Reconstruction::new([planar(15, 1.4)]).solve().unwrap(),
        on_sphere(Points::sphere(5.0, 45.0).unwrap(), 1.0),
    ] {
        assert!(
            warns(&result, Undersampled) && result.trust == Trust::Doubtful,
            "{:?}",
            result.survey
        );
    }
    // Far from a small antenna, a step over λ/2 is enough.
    assert!(on_sphere(Points::sphere(5.0, 12.0).unwrap(), 1.0).warnings.is_empty());
}

#[test]
fn a_scan_that_stops_short_is_judged_by_the_error_that_this_makes() {
    let cap = on_sphere(Points::far_field([0.0, 100.0], [10.0; 2]).unwrap(), 1.0);
    assert!(warns(&cap, EdgeLevel) && cap.trust == Trust::Ok, "{:?}", cap.warnings);
    assert!(cap.survey.valid_angle.unwrap().theta_max_deg <= 100.0 + 1e-9);

    let short = Reconstruction::new([planar(13, 0.45)]).surface(Surface::disc(2.2));
    let short = short.accuracy(1e-4).solve().unwrap();
    assert!(
        warns(&short, EdgeLevel) && warns(&short, Inaccurate) && short.trust == Trust::Doubtful
    );
}

#[test]
fn a_sphere_that_lacks_its_last_two_rings_is_open() {
    let result = on_sphere(Points::far_field([0.0, 150.0], [15.0; 2]).unwrap(), 1.0);
    assert!((result.survey.valid_angle.unwrap().theta_max_deg - 150.0).abs() < 1e-6);
}

#[test]
fn an_empty_valid_angle_is_never_ok() {
    for error_bars in [true, false] {
        let job = Reconstruction::new([planar(13, 0.45)]).surface(Surface::disc(3.0));
        let result = job.accuracy(0.9).error_bars(error_bars).solve().unwrap();
        assert_eq!(result.survey.valid_angle.unwrap().theta_max_deg, 0.0);
        assert!(warns(&result, PartialCoverage) && result.trust == Trust::Doubtful);
    }
}

#[test]
fn a_beam_that_points_past_the_scan_is_doubtful() {
    let steered = |i: i32| {
        let place = Vec3::new(0.4 * f64::from(i % 8) - 1.4, 0.4 * f64::from(i / 8) - 1.4, -0.1);
        Dipole::electric(place, Vec3::Y).scaled(Complex::cis(-5.0 * place.x))
    };
    let points = Points::plane([25, 25], 0.45, 3.0, &[Component::EY]).unwrap();
    let result = on_disc(noisy(
        &Sources::new(METRE, (0..64).map(steered)).unwrap().scan(&points).unwrap(),
        1e-3,
        1,
    ));
    assert!(
        warns(&result, PeakOutsideValidAngle) && result.trust == Trust::Doubtful,
        "{:?}",
        result.warnings
    );
}

#[test]
fn a_source_plane_beyond_the_scan_is_doubtful() {
    let job = Reconstruction::new([planar(25, 0.45)]).surface(Surface::disc(3.0).at(Vec3::Z * 5.0));
    let result = job.solve().unwrap();
    assert!(warns(&result, SourceSurface) && result.trust == Trust::Doubtful);
}

#[test]
fn running_out_of_steps_is_said() {
    for method in [Method::Auto, Method::Lsqr] {
        let job =
            Reconstruction::new([planar(25, 0.45)]).surface(Surface::disc(3.0)).method(method);
        let cut_short = job.clone().max_iterations(2).solve().unwrap();
        assert!(warns(&cut_short, IterationLimit) && cut_short.history.iterations() == 2);
        assert!(!warns(&job.solve().unwrap(), IterationLimit));
    }
}

#[test]
fn magnitudes_that_settle_little_say_so() {
    let plane = |z: f64, noise: f64| {
        let points = Points::plane([17, 17], 0.45, z, &[Component::EX]).unwrap();
        noisy(&aperture().scan(&points).unwrap(), noise, z.to_bits()).without_phase()
    };
    let job = |far: f64, noise: f64| {
        Reconstruction::new([plane(2.0, noise), plane(far, noise)]).surface(Surface::disc(2.5))
    };
    let once = job(5.0, 1e-3).method(Method::Raar).error_bars(false).solve().unwrap();
    assert!(
        warns(&once, StartsDisagree) && warns(&once, NotChecked) && once.trust == Trust::Doubtful
    );
    // Planes this close and noisy hold the phase loosely, where they do not admit a twin.
    let loose = [2.5, 3.0, 3.5].map(|far| job(far, 0.2).solve().unwrap());
    assert!(loose.iter().all(|result| result.trust != Trust::Ok));
    assert!(loose.iter().any(|result| warns(result, WeaklyDetermined)));
}

#[test]
fn a_format_that_loses_something_says_so() {
    let far = aperture().scan(&Points::far_field([0.0, 90.0], [10.0; 2]).unwrap()).unwrap();
    let warnings =
        |format: Format| format.write_scans(std::slice::from_ref(&far)).unwrap().warnings;
    assert!(warnings(Format::Ffs).iter().any(|warning| warning.code == Writing));
    assert!(warnings(Format::Csv).is_empty());
}

#[test]
fn a_conjugated_scan_names_the_option() {
    let result = on_disc(planar(41, 0.45).conjugated());
    assert!(
        result
            .warnings
            .iter()
            .any(|w| w.code == TimeConvention && w.message.contains("--conjugate"))
    );
}

#[test]
fn a_surface_that_misses_the_antenna_fits_poorly() {
    let result =
        Reconstruction::new([planar(41, 0.45)]).surface(Surface::disc(0.6)).solve().unwrap();
    assert!(warns(&result, PoorFit) && result.trust == Trust::Doubtful);
    assert!(warns(
        &Reconstruction::new([planar(41, 0.45)])
            .surface(Surface::disc(3.0))
            .noise(1e-4)
            .solve()
            .unwrap(),
        PoorFit
    ));
}

#[test]
fn a_single_cut_or_polarisation_is_ambiguous() {
    let cut = (-179..=180).map(|theta| [4.0, f64::from(theta), 0.0]).collect();
    let result = on_sphere(
        Points::new(Coordinates::Spherical, cut, &[Component::ETHETA, Component::EPHI]).unwrap(),
        1.0,
    );
    assert!(warns(&result, PartialCoverage) && result.trust == Trust::Ambiguous);
    let result = on_sphere(
        Points::sphere(4.0, 12.0).unwrap().with_components(&[Component::ETHETA]).unwrap(),
        1.0,
    );
    assert!(warns(&result, OnePolarisation) && result.trust == Trust::Ambiguous);
}

#[test]
fn a_hole_in_the_beam_is_doubtful_and_scattered_gaps_are_not() {
    let scan =
        aperture().scan(&Points::plane([41, 41], 0.45, 3.0, &[Component::EX]).unwrap()).unwrap();
    let trust = |missing: &dyn Fn(usize, Vec3) -> bool| {
        let cells = scan.points().positions().into_iter().zip(scan.values()).enumerate();
        let values =
            cells.map(|(index, (point, value))| value.filter(|_| !missing(index, point))).collect();
        let holed = Scan::with_gaps(METRE, scan.points().clone(), values).unwrap();
        Reconstruction::new([holed]).surface(Surface::disc(3.0)).solve().unwrap().trust
    };
    assert_eq!(trust(&|_, point| point.x.hypot(point.y) < 1.2), Trust::Doubtful);
    assert_eq!(trust(&|index, _| index % 17 == 0), Trust::Ok);
}

#[test]
fn too_few_scattered_points_are_undersampled() {
    let all = read(shipped("nec-yagi/scattered.csv"));
    let points = Points::new(
        all.points().coordinates(),
        all.points().rows()[..60].to_vec(),
        all.points().components(),
    )
    .unwrap();
    let few = Scan::new(
        all.frequency(),
        points.clone(),
        all.filled_values().into_iter().take(points.sample_count()),
    )
    .unwrap();
    let found = Reconstruction::new([few]).surface(Surface::sphere(1.0)).solve().unwrap();
    assert!(found.trust == Trust::Doubtful && warns(&found, Undersampled));
}
