//! Recovery from magnitudes alone, and its verdict.

use huygens::WarningCode::*;
use huygens::convergence::StopRule;
use huygens::inverse::phaseless::*;
use huygens::measurement::Noise;
use huygens::numeric::{decibels, fitted_error, from_decibels};
use huygens::operator::{Dense, Operator};
use huygens::scan::Along;
use huygens::{
    CVec3, Complex, Component, Dipole, Kind, Method, Points, Reconstructed, Reconstruction, Scan,
    Sources, Surface, Trust, Vec3,
};

use crate::support::*;

fn from_magnitudes(scans: impl IntoIterator<Item = Scan>) -> Reconstruction {
    Reconstruction::new(scans.into_iter().map(Scan::without_phase))
}

fn plane(z: f64, component: Component) -> Scan {
    aperture().scan(&Points::plane([25, 25], 0.45, z, &[component]).unwrap()).unwrap()
}

fn on_disc(scans: impl IntoIterator<Item = Scan>) -> Reconstruction {
    from_magnitudes(scans).surface(Surface::disc(2.8))
}

fn two_planes() -> [Scan; 2] {
    [(2.0, 1), (7.0, 2)].map(|(z, seed)| noisy(&plane(z, Component::EX), 3e-3, seed))
}

#[track_caller]
fn assert_recovered(result: &Reconstructed, limit_db: f64) {
    let error = error_db(&result.sources, &plane(4.0, Component::EX), true);
    assert!(error < limit_db && result.trust == Trust::Ok, "{error:.1} dB, {:?}", result.warnings);
}

#[test]
fn the_yagi_from_two_spheres() {
    let spheres = ["2m", "8m"].map(|name| read(shipped(&format!("nec-yagi/sphere-{name}.csv"))));
    let result = from_magnitudes(spheres).surface(Surface::sphere(1.0)).solve().unwrap();
    assert!(error_db(&result.sources, &read(shipped("nec-yagi/farfield.csv")), true) < -60.0);
    assert_eq!(result.trust, Trust::Ok);
}

/// Nearly symmetric about its axis, a helix has many false minima that fit within 10 dB of the true one.
#[test]
fn two_helices_from_two_spheres() {
    let model = Sources::read(shipped("nec-wires/helix.csv")).unwrap();
    let made = [(3.47, 1), (10.41, 2)].map(|(radius, seed)| {
        noisy(&model.scan(&Points::sphere(radius, 11.25).unwrap()).unwrap(), 3e-3, seed)
    });
    let given = ["near", "far"].map(|name| read(case(&format!("estimator/helix-{name}.csv"))));
    for spheres in [made, given] {
        let job =
            |job: Reconstruction| job.surface(Surface::sphere(1.22)).error_bars(false).correct([]);
        let with_phase = job(Reconstruction::new(spheres.clone())).solve().unwrap().sources;
        let [blind, informed] = [None, Some(with_phase.clone())].map(|start| {
            let job = job(from_magnitudes(spheres.clone()));
            start.into_iter().fold(job, Reconstruction::start).solve().unwrap()
        });
        let [error, limit] = [&blind, &informed].map(|own| true_error(own, &with_phase));
        assert!(limit < -30.0 && error < limit + 3.0, "{error:.1} dB for {limit:.1}");
        assert_eq!(blind.trust, Trust::Ok, "{:?}", blind.warnings);
    }
}

#[test]
fn the_array_from_two_planes_has_each_component_but_not_their_phase() {
    let planes = ["3m", "7m"].map(|name| read(shipped(&format!("nec-array/plane-{name}.csv"))));
    let result = from_magnitudes(planes.clone())
        .surface(Surface::plane(7.0, 7.0).at(Vec3::Z * 0.5))
        .solve()
        .unwrap();
    let predicted = result.sources.scan(planes[1].points()).unwrap();
    assert!(
        decibels(fitted_error(
            &predicted.component(Component::EX).unwrap(),
            &planes[1].component(Component::EX).unwrap()
        )) < -45.0
    );
    assert!(result.trust == Trust::Ambiguous && warns(&result, PolarisationPhase));
}

#[test]
fn an_unknown_gain_between_surfaces_is_fitted() {
    let [near, far] = two_planes();
    let result = on_disc([near, far.scaled(1.6.into())]).solve().unwrap();
    assert_recovered(&result, -40.0);
    assert!((result.fits[1].gain.re - 1.6).abs() < 0.01);
}

#[test]
fn readings_at_the_floor_are_bounds() {
    let clipped =
        two_planes().map(|scan| Noise::new().floor(-30.0).apply(&scan, 0).unwrap().without_phase());
    let [as_bounds, as_values] =
        [on_disc(clipped.clone()), on_disc(clipped).floor(1e-9)].map(|job| job.solve().unwrap());
    let error =
        |result: &Reconstructed| error_db(&result.sources, &plane(4.0, Component::EX), true);
    assert!(
        warns(&as_bounds, DetectorFloor) && error(&as_bounds) < error(&as_values) - 10.0,
        "{} {}",
        error(&as_bounds),
        error(&as_values)
    );
}

#[test]
fn one_surface_and_two_close_ones_are_not_trusted() {
    let [near, _] = two_planes();
    let result = on_disc([near.clone()]).solve().unwrap();
    assert!(result.trust == Trust::Ambiguous && warns(&result, OneSurface));
    let close =
        [1, 2].map(|seed| noisy(&plane(7.0 + 0.12 * seed as f64, Component::EX), 0.03, seed));
    assert_ne!(on_disc(close).solve().unwrap().trust, Trust::Ok);
}

#[test]
fn a_source_with_a_twin_is_ambiguous() {
    let turnstile = Sources::new(
        METRE,
        [Dipole::new(
            Vec3::ZERO,
            Kind::Electric,
            CVec3::new(Complex::ONE, Complex::I, Complex::ZERO),
        )],
    )
    .unwrap();
    for seed in 0..3 {
        let spheres = [1.0, 4.0].map(|radius| {
            noisy(
                &turnstile.scan(&Points::sphere(radius, 20.0).unwrap()).unwrap(),
                [1e-9, 1e-3, 1e-2][seed],
                5,
            )
        });
        let result = from_magnitudes(spheres)
            .surface(Surface::sphere(0.3))
            .seed(seed as u64)
            .solve()
            .unwrap();
        assert!(result.trust == Trust::Ambiguous && warns(&result, Twin), "{:?}", result.warnings);
    }
}

#[test]
fn other_pairs_of_readings_work_too() {
    let antenna = cloud(3, 6, 0.25);
    let magnetic = [Along::Theta, Along::Phi].map(Component::magnetic);
    let rng = &mut rng(4);
    let scattered = (0..500).map(|i| in_cube(rng, 1.0).unit() * (0.9 + 0.006 * f64::from(i)));
    let far = Points::far_field([0.0, 180.0], [15.0; 2]).unwrap();
    let pairs = [
        vec![Points::sphere(1.0, 15.0).unwrap(), far.clone()],
        vec![
            Points::sphere(0.7, 15.0).unwrap(),
            Points::sphere(2.5, 15.0).unwrap().with_components(&magnetic).unwrap(),
        ],
        vec![
            Points::cylinder(1.0, [20, 21], 0.3).unwrap(),
            Points::cylinder(2.5, [20, 25], 0.6).unwrap(),
        ],
        vec![Points::cartesian(scattered, &[Component::EX, Component::EY, Component::EZ]).unwrap()],
    ];
    for (case, points) in pairs.iter().enumerate() {
        let scans = points.iter().map(|points| noisy(&antenna.scan(points).unwrap(), 1e-3, 6));
        let result = from_magnitudes(scans).surface(Surface::sphere(0.5)).solve().unwrap();
        let error = error_db(&result.sources, &antenna.scan(&far).unwrap(), true);
        assert!(
            error < -40.0 && result.trust != Trust::Ambiguous,
            "case {case}: {error:.1} dB, {:?}",
            result.warnings
        );
    }
}

#[test]
fn the_matrix_free_form_finds_the_same_field() {
    let basis: Vec<Dipole> = Surface::disc(2.8)
        .patches(0.45)
        .unwrap()
        .iter()
        .map(|p| Dipole::magnetic(p.position, Vec3::Y))
        .collect();
    let samples = two_planes().map(|scan| scan.points().samples()).concat();
    let operator = huygens::operator::Planner::new(METRE).plan(&basis, &samples).unwrap();
    let data = Magnitudes::of(&two_planes().map(|scan| scan.filled_values()).concat()).unwrap();
    let found = Recovery::new(operator.as_ref(), &data).matrix_free().solve().unwrap();
    assert!(
        decibels(fitted_error(
            &operator.apply(&found.solution.coefficients),
            &aperture().field(&samples).unwrap()
        )) < -30.0
    );
}

#[test]
fn every_named_method_mends_a_wrong_start_and_is_not_trusted_without_bars() {
    // The antenna, out of focus by a radian at its rim. From twice that, some descents end in a false minimum.
    let defocused = |own: &Dipole| own.scaled(Complex::cis((own.position.norm() / 2.0).powi(2)));
    let start = Sources::new(METRE, aperture().dipoles().iter().map(defocused)).unwrap();
    let job = on_disc(two_planes()).start(start.clone()).error_bars(false);
    let error = |sources: &Sources| error_db(sources, &plane(4.0, Component::EX), true);
    for &method in Method::ALL.iter().filter(|method| method.needs_phase() == Some(false)) {
        // Without the antenna's outline, nothing holds the field beyond the scans' edges, and later cycles wander.
        let is_free = [Method::GerchbergSaxton, Method::Misell, Method::Anderson].contains(&method);
        let cycles = if is_free { 10 } else { 100 };
        let result = job.clone().method(method).max_iterations(cycles).solve().unwrap();
        let gain_db = error(&start) - error(&result.sources);
        assert!(gain_db > 10.0, "{method}: {gain_db:.1} dB");
        assert_eq!(result.trust, Trust::Doubtful, "{method}");
    }
}

#[test]
fn raar_and_mps_find_the_field_from_their_own_starts() {
    for method in [Method::Raar, Method::Mps] {
        let result = on_disc(two_planes()).method(method).error_bars(false).solve().unwrap();
        let error = error_db(&result.sources, &plane(4.0, Component::EX), true);
        assert!(error < -25.0, "{method}: {error:.1} dB");
    }
}

#[test]
fn gerchberg_saxton_and_misell_recover_a_smooth_aperture_from_its_far_field() {
    let x = |n: usize| (n as f64 - 7.5) / 8.0;
    let truth: Vec<Complex> = (0..16)
        .map(|n| Complex::from_polar(1.0 + 0.5 * x(n), 0.5 * x(n).powi(2) + 0.4 * x(n).powi(3)))
        .collect();
    let transform =
        Dense::from_fn(64, 16, |m, n| Complex::cis(std::f64::consts::TAU * (m * n) as f64 / 64.0))
            .unwrap();
    let defocus: Vec<f64> = (0..16).map(|n| 4.0 * x(n).powi(2)).collect();
    let defocused: Vec<Complex> =
        truth.iter().zip(&defocus).map(|(f, &phase)| f * Complex::cis(phase)).collect();
    let [first, second] =
        [&truth, &defocused].map(|sources| Magnitudes::of(&transform.apply(sources)).unwrap());
    let (flat, rule) = (vec![Complex::ONE; 16], StopRule::exactly(3000));
    assert!(
        fitted_error(
            &misell(&transform, [&first, &second], &defocus, &flat, &rule).unwrap().coefficients,
            &truth
        ) < 1e-6
    );
    let moduli: Vec<f64> = truth.iter().map(|f| f.norm()).collect();
    assert!(
        fitted_error(
            &gerchberg_saxton(&transform, &first, &moduli, &flat, &rule).unwrap().coefficients,
            &truth
        ) < 1e-6
    );
}

#[test]
fn the_command_repeats_itself_on_any_number_of_threads() {
    let (folder, [near, far]) = (Folder::new(), two_planes());
    folder.write("near.csv", near.to_csv()).write("far.csv", far.without_phase().to_csv());
    for threads in [1, 3] {
        folder.run(&format!("reconstruct near.csv far.csv --drop-phase --source disc:radius=2.8 --seed 7 --threads {threads} --out {threads}"));
    }
    assert!(folder.text("1/sources.csv") == folder.text("3/sources.csv"));
    assert!(
        folder.text("1/report.html").contains("Spread of the starts")
            && folder.json("1/report.json")["trust"] == "ok"
    );
    folder.refuses("reconstruct far.csv --method lsqr --out none", "needs phase");
    folder.refuses("reconstruct near.csv --method mps --out none", "--drop-phase");
}

#[test]
fn a_horn_under_a_standing_wave_states_the_error_that_it_has() {
    let planes = ["300mm", "545mm"].map(|z| read(case(&format!("horn-{z}.csv"))));
    let with_phase = Reconstruction::new(planes.clone()).solve().unwrap();
    let result = from_magnitudes(planes).solve().unwrap();
    let error = true_error(&result, &with_phase.sources);
    let bars = result.uncertainty.as_ref().unwrap();
    // A factor of two either way, as in the studies. `ok` promises −20 dB.
    assert!((bars.error_db - error).abs() < 6.0, "{} for {error}", bars.error_db);
    assert!(result.trust != Trust::Ok || error < -20.0 + 6.0);
    // The deviation must cover the miss, and be no more than that error of the field can make.
    let miss = (result.pattern.directivity_dbi() - with_phase.pattern.directivity_dbi()).abs();
    let allowed = miss / 3.0..decibels(1.0 + from_decibels(error));
    assert!(allowed.contains(&bars.directivity_db), "{} for {allowed:?}", bars.directivity_db);
}

#[test]
fn a_near_twin_is_a_rival_that_the_bars_and_the_report_hold() {
    // The other sense of this slim ellipse has the same magnitudes, and lies 0.16 away.
    let moment = CVec3::new(Complex::ONE, 0.08 * Complex::I, Complex::ZERO);
    let antenna = Sources::new(METRE, [Dipole::new(Vec3::ZERO, Kind::Electric, moment)]).unwrap();
    let folder = Folder::new();
    for (name, radius) in [("near.csv", 1.0), ("far.csv", 4.0)] {
        let scan = antenna.scan(&Points::sphere(radius, 20.0).unwrap()).unwrap();
        folder.write(name, noisy(&scan, 1e-3, 5).without_phase().to_csv());
    }
    folder.run("reconstruct near.csv far.csv --source sphere:radius=0.3 --out a");
    let report = folder.json("a/report.json");
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    assert!((number(&report["rivals"][0]["distance_db"]) - decibels(0.16)).abs() < 1.0, "{report}");
    // An even chance of that error is 3 dB less in power.
    assert!(number(&report["uncertainty"]["error_db"]) > decibels(0.16) - 4.0);
    assert!(
        report["warnings"].as_array().unwrap().iter().any(|warning| warning["code"] == "rival")
    );
    assert!(
        report["trust"] == "doubtful" && folder.text("a/report.html").contains("Rivals on cut 1")
    );
}
