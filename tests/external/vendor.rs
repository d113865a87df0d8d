//! Other tools' real files, against their known answers.

use std::f64::consts::PI;

use huygens::formats::{Model, Reader};
use huygens::scan::Along;
use huygens::{Complex, Component, Frequency, Scan, Vec3};

use crate::external;
use crate::support::*;

fn gigahertz(value: f64) -> Frequency {
    Frequency::from_hz(value * 1e9)
}

fn waves(name: &str) -> Model {
    Reader::new().model(external(name), None).unwrap()
}

pub fn grasp_waves_give_their_cut() {
    let folder = Folder::new();
    folder.copy("a.sph", external("grasp/element.sph"));
    folder.copy("a.cut", external("grasp/element.cut"));
    folder.run("predict a.sph --at a.cut --out a.csv");
    assert!(folder.compare("a.csv a.cut") < -140.0);
    assert!(folder.compare("a.sph a.cut") < -140.0);
    folder.refuses("convert a.cut b.sph", "--frequency");
}

pub fn feko_waves_give_their_directivities_and_voltage() {
    for (name, directivity) in
        [("hertzian_x_dipole", 1.5), ("dipole", 1.627), ("hertzian_z_dip_array", 3.666)]
    {
        let far = waves(&format!("feko/{name}_FarField1_299MHz.sph")).far_field().unwrap();
        let found = 10f64.powf(far.directivity_dbi().unwrap() / 10.0);
        assert!((found - directivity).abs() < 1e-3, "{name}: {found}");
    }
    let far = read(external("feko/hertzian_x_dipole_FarField1_299MHz.sph"));
    assert!((far.filled_values()[0] - Complex::new(0.0, -188.365)).norm() < 1e-3);
    assert!((far.directivity_dbi().unwrap() - 1.761).abs() < 1e-3);
}

pub fn the_reflector_is_the_same_in_three_bases() {
    let path = |basis: &str| external(&format!("grasp/reflector_{basis}.cut"));
    let reader = Reader::new().frequencies([10.0, 12.0, 14.0].map(gigahertz));
    let [a, b, c] = ["thetaphi", "linear", "circular"]
        .map(|basis| reader.scans(path(&format!("{basis}_farfield"))).unwrap());
    assert_eq!((a.len(), a[0].points().rows().len()), (3, 3 * 161));
    for other in [b, c] {
        // The files have ten digits.
        a.iter().zip(&other).for_each(|(a, b)| assert!(difference(a, b) < -180.0));
    }
    let second = Reader::new().block(2).frequency(gigahertz(12.0)).scan(path("thetaphi_farfield"));
    assert_eq!(second.unwrap(), a[1]);
    let refusal = |reader: &Reader, name| reader.scans(path(name)).unwrap_err().to_string();
    assert!(
        refusal(&Reader::new().frequency(gigahertz(12.0)), "linear_farfield")
            .contains("--frequencies")
    );
    assert!(refusal(&reader, "thetaphi_nearfield").contains("--distance"));
    let near = reader.distance("10m".parse().ok()).scans(path("thetaphi_nearfield")).unwrap();
    assert_eq!((near[2].points().rows()[0][0], near[2].points().components().len()), (10.0, 3));
}

pub fn a_grasp_grid_asks_for_what_it_does_not_state() {
    let folder = Folder::new();
    folder.copy("a.grd", external("grasp/square_aperture.grd"));
    folder.refuses("convert a.grd a.csv", "--distance");
    folder.refuses("convert a.grd a.csv --distance 1cm", "--unit");
    folder.run("convert a.grd a.csv --distance 1cm --unit mm");
    let scans = Reader::new().scans(folder.path("a.csv")).unwrap();
    assert_eq!(
        scans.iter().map(Scan::frequency).collect::<Vec<_>>(),
        [82.0, 97.0, 112.0].map(gigahertz)
    );
    assert!(
        (scans[0].points().positions()[1] - Vec3::new(-3.3615e-3, -3.735e-3, 0.01)).norm() < 1e-12
    );
}

pub fn fekos_near_field_tends_to_its_far_field() {
    let [near, far] =
        ["efe", "ffe"].map(|kind| read(external(&format!("feko/strip_dipole.{kind}"))));
    let distant: Vec<Complex> =
        near.component(Component::EPHI).unwrap().iter().map(|value| value * 100.0).collect();

    let error = huygens::numeric::fitted_error(&distant, &far.component(Component::EPHI).unwrap());
    assert!(error < 10f64.powf(-57.0 / 20.0));
    assert_close(&distant, &far.component(Component::EPHI).unwrap(), 0.01);
    let [e, h] = ["efe", "hfe"]
        .map(|kind| read(external(&format!("feko/simple_plate_test_NearField1.{kind}"))));
    assert_eq!(e.points().rows(), h.points().rows());
    assert_eq!(
        [e.points().components()[2], h.points().components()[2]],
        [Component::EZ, Component::magnetic(Along::Z)]
    );
}

pub fn cst_and_hfss_give_their_power_and_pattern() {
    let cst = read(external("cst/farfield.ffs"));
    // The known answer is the trapezoidal rule's. Our rule comes nearer to the header's 0.4954 W.
    let cells = cst.points().rows().iter().zip(
        cst.filled_values()
            .chunks(2)
            .map(|pair| pair[0].norm_sqr() + pair[1].norm_sqr())
            .collect::<Vec<_>>(),
    );
    let sum: f64 = cells
        .filter(|(row, _)| row[2] < 360.0)
        .map(|(row, square)| square * row[1].to_radians().sin())
        .sum();
    assert!((sum * (PI / 36.0).powi(2) / (2.0 * 376.730) - 0.490).abs() < 5e-4);
    assert!((cst.radiated_power().unwrap() - 0.4954).abs() < 5e-4);

    let dipole = read(external("hfss/dipole.ffd"));
    assert!(
        (1.7..2.6).contains(&dipole.directivity_dbi().unwrap()),
        "{:?}",
        dipole.directivity_dbi()
    );
    let near = Reader::new().frequency(gigahertz(10.0)).scan(external("hfss/nf_E.fld")).unwrap();
    assert_eq!(
        (near.points().rows().len(), near.points().rows()[0]),
        (51 * 51, [-0.1, -0.05, 0.005])
    );
}

pub fn alma_matches_the_far_field_of_its_range() {
    let folder = Folder::new();
    for frequency in [35, 41] {
        folder.copy("near.txt", external(&format!("alma-band1/{frequency}ghz-near.txt")));
        folder.copy("far.txt", external(&format!("alma-band1/{frequency}ghz-far.txt")));
        // The plain transform keeps the stray field, as the range's does. The model rejects part of it.
        for (method, limit) in [("fourier", -42.0), ("auto", -32.0)] {
            folder
                .run(&format!("reconstruct near.txt --method {method} --no-error-bars --out alma"));
            folder.run("predict alma/sources.csv --at far.txt --out far.csv");
            let error = folder.compare("far.csv far.txt --magnitude --fit");
            assert!(error < limit, "{method} at {frequency} GHz: {error}");
        }
    }
}

pub fn a_real_conical_cut_has_one_co_polar_value_on_the_axis() {
    let reader = Reader::new().block(1).frequency(Frequency::from_hz(1e10));
    let scan = reader.scan(external("grasp/reflector_conical_thetaphi_farfield.cut")).unwrap();
    let co = scan
        .in_polarisation(huygens::scan::Polarisation::Ludwig3)
        .unwrap()
        .component(Component::electric(Along::Co));
    assert_close(&co.unwrap()[..181], &[Complex::new(-2496.0, 393.0); 181], 3e-4);
}
