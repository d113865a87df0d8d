//! Pattern figures against closed forms.

use std::f64::consts::{PI, TAU};

use huygens::radiation::IMPEDANCE;
use huygens::{Complex, Currents, Dipole, Region, Sources, Surface, Vec3};

use crate::support::*;

#[test]
fn a_hertzian_dipole_anywhere_has_its_textbook_power_and_directivity() {
    let dipole = Dipole::electric(Vec3::new(30.0, -2.0, 5.0), Vec3::new(0.6, 0.0, 0.8));
    let pattern = Sources::new(METRE, [dipole]).unwrap().pattern().unwrap();
    assert!((pattern.radiated_power() / (IMPEDANCE * PI / 3.0) - 1.0).abs() < 1e-12);
    assert!((pattern.directivity_dbi() - 10.0 * 1.5f64.log10()).abs() < 1e-6);
}

#[test]
fn a_uniform_disc_has_the_airy_pattern() {
    let radius = 12.0;
    let basis = Currents::Magnetic.basis(&Surface::disc(radius).patches(0.08).unwrap());
    let along_y = basis.into_iter().filter(|dipole| dipole.moment.y != Complex::ZERO);
    let pattern =
        Sources::new(METRE, along_y).unwrap().valid_in(Region::Above(0.0)).pattern().unwrap();
    assert!((pattern.directivity_dbi() - 20.0 * (TAU * radius).log10()).abs() < 0.03);
    assert!((pattern.side_lobe_level_db(|_| true).unwrap() + 17.57).abs() < 0.05);
    for cut in pattern.cuts() {
        assert!(
            (cut.beamwidth_deg().unwrap() - 2.0 * (1.6163 / (TAU * radius)).asin().to_degrees())
                .abs()
                < 0.01
        );
    }
}

#[test]
fn the_peak_of_a_steered_array_is_where_it_was_steered() {
    let steering = Vec3::spherical_frame(0.5, 2.2)[0];
    let elements = Surface::sphere(3.0).patches(0.4).unwrap().into_iter();
    let fed = elements.map(|p| {
        Dipole::electric(p.position, steering.tangents()[0])
            .scaled(Complex::cis(-TAU * steering.dot(p.position)))
    });
    assert!((Sources::new(METRE, fed).unwrap().pattern().unwrap().peak() - steering).norm() < 1e-4);
}
