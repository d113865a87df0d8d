//! The solvers with phase, against each other and against sources that they were not shown.

use huygens::convergence::{StopReason, StopRule};
use huygens::geometry::Lattice;
use huygens::inverse::with_phase::*;
use huygens::numeric::{decibels, relative_error};
use huygens::operator::{Dense, Operator, Weighted};
use huygens::{Complex, Component, Method, Points, Reconstruction, Surface};

use crate::support::*;

#[test]
fn all_solvers_reach_the_same_weighted_projection() {
    let entries = gaussian(&mut rng(1), 60 * 12);
    let matrix = Dense::from_fn(60, 12, |row, column| entries[row * 12 + column]).unwrap();
    let (data, weights) =
        (gaussian(&mut rng(2), 60), (0..60).map(|i| 0.5 + f64::from(i % 5)).collect::<Vec<_>>());
    let operator = Weighted::new(&matrix, &weights).unwrap();
    let (weighed, rule) = (operator.weigh(&data), StopRule::exactly(600));
    let solutions = [
        project(&operator, &weighed, Factorisation::Cholesky, 0.0),
        project(&operator, &weighed, Factorisation::Qr, 0.0),
        project(&operator, &weighed, Factorisation::Svd, 0.0),
        steepest_descent(&operator, &weighed, &rule),
        conjugate_gradient(&operator, &weighed, &rule),
        relaxed_iteration(&operator, &weighed, 1.0, &rule),
        lsqr(&operator, &weighed, &rule),
    ];
    for solution in solutions {
        // The normal equations (3-18), with π written out.
        let weigh = |values: &[Complex]| {
            values.iter().zip(&weights).map(|(v, w)| v * w).collect::<Vec<_>>()
        };
        assert_close(
            &matrix.adjoint(&weigh(&matrix.apply(&solution.unwrap().coefficients))),
            &matrix.adjoint(&weigh(&data)),
            1e-11,
        );
    }
}

#[test]
fn every_method_recovers_a_noisy_aperture() {
    let plane = |z| {
        aperture()
            .scan(&Points::plane([41, 41], 0.4, z, &[Component::EX, Component::EY]).unwrap())
            .unwrap()
    };
    let scan = noisy(&plane(2.5), 0.01, 3);
    for &method in Method::ALL.iter().filter(|method| method.needs_phase() != Some(false)) {
        let result = Reconstruction::new([scan.clone()])
            .surface(Surface::disc(3.0))
            .method(method)
            .solve()
            .unwrap();
        let error = error_db(&result.sources, &plane(6.0), false);
        // Fitting fewer values than there are samples must leave less than the noise.
        assert!(error < -40.0, "{method}: {error:.1} dB");
    }
}

#[test]
fn the_default_stops_at_the_noise_whether_stated_or_not() {
    let (antenna, points) = (cloud(5, 8, 0.4), Points::sphere(3.0, 8.0).unwrap());
    let far = antenna.scan(&Points::far_field([0.0, 180.0], [10.0; 2]).unwrap()).unwrap();
    for level in [0.05, 1e-2, 1e-3] {
        let job = Reconstruction::new([noisy(&antenna.scan(&points).unwrap(), level, 6)])
            .surface(Surface::sphere(0.8));
        for result in [job.solve().unwrap(), job.noise(level).solve().unwrap()] {
            assert!(matches!(
                result.stop_reason,
                StopReason::NoiseLevel | StopReason::EstimatedNoise
            ));
            assert!(
                decibels(result.residual / level).abs() < 1.0,
                "{} for {level}",
                result.residual
            );
            assert!(error_db(&result.sources, &far, false) < decibels(level) - 6.0);
        }
    }
}

#[test]
fn fourier_inversion_of_a_far_field_gives_it_back_between_the_samples() {
    let far = aperture().scan(&Points::far_field([0.0, 90.0], [1.0, 2.5]).unwrap()).unwrap();
    let result = Reconstruction::new([far])
        .surface(Surface::plane(16.0, 16.0))
        .method(Method::Fourier)
        .solve()
        .unwrap();
    let between = aperture().scan(&Points::far_field([0.5, 49.5], [3.0, 7.0]).unwrap()).unwrap();
    let error = error_db(&result.sources, &between, false);
    assert!(error < -40.0, "{error}");
}

#[test]
fn evening_out_a_sphere_saves_steps() {
    let antenna = cloud(12, 40, 1.2);
    let scan = antenna.scan(&Points::sphere(5.0, 5.0).unwrap()).unwrap();
    let [even, plain] = [Method::Auto, Method::Lsqr].map(|method| {
        Reconstruction::new([scan.clone()])
            .surface(Surface::sphere(2.5))
            .method(method)
            .solve()
            .unwrap()
    });
    // Each round of the model starts afresh. The last reaches the misfit of plain LSQR sooner.
    let last = even.history.residuals().chunk_by(|a, b| *b < 2.0 * a).last().unwrap();
    let steps = last.iter().position(|&own| own <= plain.history.last());
    assert!(steps.is_some_and(|steps| steps < plain.history.iterations()), "{steps:?}");
}

#[test]
fn extension_restores_what_a_small_scan_cut_off() {
    let field = |lattice: &Lattice| {
        aperture()
            .scan(&Points::cartesian(lattice.points(), &[Component::EX]).unwrap())
            .unwrap()
            .filled_values()
    };
    let small = Lattice::centred([14, 14], 0.4, 6.0);
    let plane = FourierPlane::new(METRE, small, 0.0, 6.0).unwrap();
    let whole = field(&Lattice::centred(plane.grid().count(), 0.4, 6.0));
    let extended =
        plane.extend(&field(&small), &Surface::disc(2.3), &StopRule::exactly(60)).unwrap();
    let (before, after) = (
        relative_error(&plane.embed(&field(&small)), &whole),
        relative_error(&plane.radiate(&extended.coefficients), &whole),
    );
    // The periodic transform wraps the widest waves round, which sets a floor.
    assert!(after < before / 3.0, "{before} to {after}");
}

#[test]
fn the_phase_offset_and_gain_between_scans_are_found() {
    let antenna = cloud(7, 6, 0.3);
    let scan = |radius, seed| {
        noisy(&antenna.scan(&Points::sphere(radius, 12.0).unwrap()).unwrap(), 1e-3, seed)
    };
    for gain in [Complex::cis(2.5), Complex::from_polar(0.7, -1.0), Complex::from_polar(1e3, 3.1)] {
        let result = Reconstruction::new([scan(2.0, 1), scan(5.0, 2).scaled(gain)])
            .surface(Surface::sphere(0.7))
            .solve()
            .unwrap();
        assert!(
            (result.fits[1].gain / gain - 1.0).norm() < 1e-3,
            "{} for {gain}",
            result.fits[1].gain
        );
        assert!(
            error_db(
                &result.sources,
                &antenna.scan(&Points::sphere(9.0, 20.0).unwrap()).unwrap(),
                false
            ) < -60.0
        );
    }
}

#[test]
fn two_polarisations_in_two_files_keep_their_phase() {
    let antenna = cloud(8, 6, 0.3);
    let scan = |components: &[Component], z| {
        antenna.scan(&Points::plane([31, 31], 0.4, z, components).unwrap()).unwrap()
    };
    let result = Reconstruction::new([scan(&[Component::EX], 2.0), scan(&[Component::EY], 2.0)])
        .solve()
        .unwrap();
    assert_eq!(result.fits[1].gain, Complex::ONE);
    assert!(warns(&result, huygens::WarningCode::ScanOffset));
}
