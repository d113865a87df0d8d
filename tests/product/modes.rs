//! Modes against dipoles, and at high orders.

use huygens::modes::*;
use huygens::operator::adjoint_mismatch;
use huygens::radiation::Place;
use huygens::{Complex, Kind, Method, Points, Reconstruction, Sample, Scan, Surface, Vec3};

use crate::support::*;

fn outside(count: usize) -> Vec<Sample> {
    let rng = &mut rng(9);
    let sample = |i: usize| {
        Sample::new(
            Place::Near(in_cube(rng, 0.6) + Vec3::new(2.0, 1.0, 2.4)),
            [Kind::Electric, Kind::Magnetic][i % 2],
            in_cube(rng, 1.0).unit(),
        )
    };
    (0..count).map(sample).collect()
}

#[test]
fn every_geometry_agrees_with_off_centre_elliptical_dipoles() {
    let antenna = cloud(1, 4, 0.5);
    let sets: [&dyn Modes; 3] = [
        &SphericalModes::new(METRE, 20).unwrap(),
        &CylindricalModes::new(METRE, 24, 1.4, 0.7, 5.0).unwrap(),
        &PlaneModes::new(METRE, 1.5, 1.0, 1e-9, 5.0).unwrap(),
    ];
    // The cylinder's spectrum has a logarithm at grazing angles, which slows its quadrature.
    for (modes, limit) in sets.into_iter().zip([1e-9, 1e-5, 1e-8]) {
        for kind in [Kind::Electric, Kind::Magnetic] {
            let samples: Vec<Sample> =
                outside(40).into_iter().filter(|sample| sample.kind == kind).collect();
            assert_close(
                &modes.field(&modes.of_sources(&antenna).unwrap(), &samples).unwrap(),
                &antenna.field(&samples).unwrap(),
                limit,
            );
        }
        let rings = Points::cylinder(2.0, [12, 2], 0.3)
            .unwrap()
            .samples()
            .into_iter()
            .map(|s| Sample::electric(s.place.vector() + Vec3::Z * 2.0, s.axis));
        assert!(
            adjoint_mismatch(
                modes.operator(&rings.chain(outside(10)).collect::<Vec<_>>()).unwrap().as_ref(),
                0
            ) < 1e-13
        );
    }
}

#[test]
fn a_spherical_round_trip_at_order_180() {
    let modes = SphericalModes::new(METRE, 180).unwrap();
    let (amplitudes, points) =
        (gaussian(&mut rng(2), modes.count()), Points::sphere(40.0, 180.0 / 200.0).unwrap());
    let scan =
        Scan::new(METRE, points.clone(), modes.field(&amplitudes, &points.samples()).unwrap())
            .unwrap();
    assert_close(&modes.analyse(&scan).unwrap(), &amplitudes, 1e-12);
}

#[test]
fn order_500_holds_at_the_poles_and_beside_them() {
    let antenna = huygens::Sources::new(
        METRE,
        cloud(3, 2, 0.1).dipoles().iter().map(|d| {
            huygens::Dipole::new(d.position + Vec3::new(40.0, -30.0, 42.0), d.kind, d.moment)
        }),
    )
    .unwrap();
    let modes = SphericalModes::new(METRE, 500).unwrap();
    let amplitudes = modes.of_sources(&antenna).unwrap();
    let pi = std::f64::consts::PI;
    let angles = [0.0, f64::MIN_POSITIVE, 1e-16, 1e-8, 1.0, pi.next_down(), pi];
    let frames = angles.map(|theta| Vec3::spherical_frame(theta, 0.7));
    let samples: Vec<Sample> = frames
        .iter()
        .flat_map(|frame| [1, 2].map(|c| Sample::electric(frame[0] * 100.0, frame[c])))
        .collect();
    assert_close(
        &modes.field(&amplitudes, &samples).unwrap(),
        &antenna.field(&samples).unwrap(),
        1e-10,
    );
    assert!(
        (modes.radiated_power(&amplitudes) / antenna.pattern().unwrap().radiated_power() - 1.0)
            .abs()
            < 1e-6
    );
}

#[test]
fn order_500_does_not_overflow_at_small_arguments() {
    let (sphere, cylinder) = (
        SphericalModes::new(METRE, 500).unwrap(),
        CylindricalModes::new(METRE, 500, 0.3, 0.25, 0.5).unwrap(),
    );
    let (antenna, samples) =
        (cloud(4, 2, 0.03), [Sample::electric(Vec3::new(0.3, 0.1, 0.1), Vec3::X)]);
    assert_close(
        &cylinder.field(&cylinder.of_sources(&antenna).unwrap(), &samples).unwrap(),
        &antenna.field(&samples).unwrap(),
        1e-4,
    );
    let mut low = SphericalModes::new(METRE, 8).unwrap().of_sources(&antenna).unwrap();
    low.resize(sphere.count(), Complex::ZERO);
    assert_close(&sphere.field(&low, &samples).unwrap(), &antenna.field(&samples).unwrap(), 1e-4);
    let field = sphere
        .clone()
        .normalised_at(0.3)
        .field(&gaussian(&mut rng(5), sphere.count()), &samples)
        .unwrap();
    assert!(field[0].norm() > 0.1 && field[0].norm() < 1e3);
}

#[test]
fn the_modal_route_gives_the_yagi() {
    let far = read(shipped("nec-yagi/farfield.csv"));
    let by_modes = |name: &str| {
        Reconstruction::new([read(shipped(&format!("nec-yagi/{name}.csv")))])
            .surface(Surface::sphere(1.0))
            .method(Method::Modes)
            .solve()
            .unwrap()
    };
    for name in ["sphere-2m", "sphere-8m", "scattered"] {
        assert!(error_db(&by_modes(name).sources, &far, false) < -62.0, "{name}");
    }
}

#[test]
fn the_modal_route_on_a_cylinder_gives_a_fan_beam() {
    let feed = |i: i32| {
        huygens::Dipole::electric(Vec3::new(0.2, 0.1, 0.3 * f64::from(i)), Vec3::new(0.3, 0.0, 1.0))
            .scaled((-f64::from(i * i) / 12.0).exp())
    };
    let antenna = huygens::Sources::new(METRE, (-9..=9).map(feed)).unwrap();
    let scan = antenna.scan(&Points::cylinder(3.5, [24, 81], 0.45).unwrap()).unwrap();
    let result = Reconstruction::new([scan])
        .surface(Surface::cylinder(0.4, 5.6))
        .method(Method::Modes)
        .solve()
        .unwrap();
    assert!(
        error_db(
            &result.sources,
            &antenna.scan(&Points::far_field([0.0, 180.0], [5.0, 20.0]).unwrap()).unwrap(),
            false
        ) < -55.0
    );
}
