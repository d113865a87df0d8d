//! Other tools' real files against their known answers, and layouts of which there is no sample.

use std::f64::consts::PI;
use std::fmt::Write;

use huygens::formats::{Model, Reader};
use huygens::scan::{Along, Compare};
use huygens::{Complex, Component, Frequency, Points, Probe, Scan, Vec3};

use crate::support::*;

fn gigahertz(value: f64) -> Frequency {
    Frequency::from_hz(value * 1e9)
}

fn difference(a: &Scan, b: &Scan) -> f64 {
    let found = Compare::new().run(a, b).unwrap();
    assert_eq!(found.unmatched, 0);
    found.error_db
}

fn waves(name: &str) -> Model {
    Reader::new().model(external(name), None).unwrap()
}

fn parse(text: &str) -> Vec<Scan> {
    Reader::new().frequency(METRE).parse_scans(text.as_bytes()).unwrap()
}

#[test]
#[cfg_attr(not(external_data), ignore = "needs HUYGENS_DATA")]
fn grasp_waves_give_their_cut() {
    let folder = Folder::new();
    folder.copy("a.sph", external("grasp/element.sph"));
    folder.copy("a.cut", external("grasp/element.cut"));
    folder.run("predict a.sph --at a.cut --out a.csv");
    assert!(folder.compare("a.csv a.cut") < -140.0);
    assert!(folder.compare("a.sph a.cut") < -140.0);
    folder.refuses("convert a.cut b.sph", "--frequency");
}

#[test]
#[cfg_attr(not(external_data), ignore = "needs HUYGENS_DATA")]
fn feko_waves_give_their_directivities_and_voltage() {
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

#[test]
#[cfg_attr(not(external_data), ignore = "needs HUYGENS_DATA")]
fn the_reflector_is_the_same_in_three_bases() {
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

#[test]
#[cfg_attr(not(external_data), ignore = "needs HUYGENS_DATA")]
fn a_grasp_grid_asks_for_what_it_does_not_state() {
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

#[test]
#[cfg_attr(not(external_data), ignore = "needs HUYGENS_DATA")]
fn fekos_near_field_tends_to_its_far_field() {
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

#[test]
#[cfg_attr(not(external_data), ignore = "needs HUYGENS_DATA")]
fn cst_and_hfss_give_their_power_and_pattern() {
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

#[test]
#[cfg_attr(not(external_data), ignore = "needs HUYGENS_DATA")]
fn alma_matches_the_far_field_of_its_range() {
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

#[test]
fn nec_tables_are_read_with_and_without_a_range() {
    let antenna = cloud(1, 4, 0.3);
    let near = antenna
        .scan(
            &Points::plane([2, 2], 1.0, 3.0, &[Component::EX, Component::EY, Component::EZ])
                .unwrap(),
        )
        .unwrap();
    let far = antenna.scan(&Points::far_field([0.0, 180.0], [45.0, 90.0]).unwrap()).unwrap();
    let polar = |values: &[Complex]| {
        values
            .iter()
            .map(|v| format!(" {:.4E} {:.2}", v.norm(), v.arg().to_degrees()))
            .collect::<String>()
    };
    let mut text = "  NUMERICAL ELECTROMAGNETICS CODE (nec2c)\n FREQUENCY : 2.9980E+02 MHz\n\n -------- NEAR ELECTRIC FIELDS --------\n ------- LOCATION -------\n X Y Z MAGNITUDE PHASE\n METERS METERS METERS VOLTS/M DEGREES\n".to_owned();
    for ([x, y, z], values) in near.points().rows().iter().zip(near.filled_values().chunks(3)) {
        let _ = writeln!(text, " {x:.4} {y:.4} {z:.4}{}", polar(values));
    }
    for (range, factor) in [
        ("", Complex::ONE),
        (
            "RANGE: 1.0025E+02 METERS\nEXP(-JKR)/R: 9.97506E-03 AT PHASE: -90.00 DEGREES\n",
            -Complex::I / 100.25,
        ),
    ] {
        let _ = write!(
            text,
            "\n ---------- RADIATION PATTERNS -----------\n{range}\n ---- ANGLES -----\n THETA PHI\n DEGREES DEGREES\n"
        );
        for (row, values) in
            far.points().rows().iter().zip(far.clone().scaled(factor).filled_values().chunks(2))
        {
            let _ = writeln!(
                text,
                " {:.2} {:.2} -999.99 1.76 1.76 0.0000 90.00 {}{}",
                row[1],
                row[2],
                if row[1] > 0.0 { "LINEAR" } else { "" },
                polar(values)
            );
        }
    }
    let scans = Reader::new().parse_scans((text + "\n DATA CARD No: 5 EN\n").as_bytes()).unwrap();
    assert_eq!(scans.len(), 3);
    assert!((scans[0].frequency().wavelength() - 1.0).abs() < 1e-12);
    // Phases are rounded to 0.01°.
    scans
        .iter()
        .zip([&near, &far, &far])
        .for_each(|(read, made)| assert!(difference(read, made) < -80.0));
}

#[test]
fn a_cst_field_export_is_read_by_its_names() {
    let text = "  x [mm]  y [mm]  z [mm]  ExRe [V/m]  EyRe [V/m]  EzRe [V/m]  ExIm [V/m]  EyIm [V/m]  EzIm [V/m]\r\n-----------------------------\r\n  -10  20  30  1 2 3 4 5 6\r\n";
    let scan = &parse(text)[0];
    assert_eq!(scan.points().rows(), [[-0.01, 0.02, 0.03]]);
    assert_eq!(scan.component(Component::EY).unwrap(), [Complex::new(2.0, 5.0)]);
}

#[test]
fn a_feko_request_is_moved_to_the_global_frame() {
    let text = "##File Type: Electric near field\n#Frequency: 2.99792458E+008\n#Origin: (1, 2, 3)\n#U-Vector: (0, 1, 0)\n#V-Vector: (0, 0, 1)\n#No. of X Samples: 1\n\
        # \"X\" \"Y\" \"Z\" \"Re(Ex)\" \"Im(Ex)\" \"Re(Ey)\" \"Im(Ey)\" \"Re(Ez)\" \"Im(Ez)\"\n 10 20 30 1 0 2 0 3 0\n";
    let scan = &parse(text)[0];
    assert_eq!(scan.points().rows(), [[31.0, 12.0, 23.0]]);
    assert_eq!(scan.filled_values(), [3.0, 1.0, 2.0].map(Complex::from));
}

#[test]
fn grasp_grids_and_conical_cuts_give_the_field_at_their_directions() {
    let antenna = Model::Sources(cloud(2, 4, 0.3));
    let grid = |igrid: u8, limit: f64| {
        format!(
            "Field data\n++++\n1\n1 3 2 {igrid}\n0 0\n-{limit} -{limit} {limit} {limit}\n3 3 1\n2 1\n@\n1 3\n@\n@\n@\n2 2\n@\n@\n"
        )
    };
    let cone = "-170.0 100.0 3 -35.0 3 2 2\n@\n@\n@\n".to_owned();
    for (layout, second) in [
        (grid(1, 0.5), [30.0, 180.0]),
        (grid(4, 30.0), [30.0, 0.0]),
        (grid(5, 30.0), [30.0, 0.0]),
        (grid(6, 30.0), [30.0, 0.0]),
        (grid(7, 30.0), [0.0, -30.0]),
        (cone, [-35.0, -70.0]),
    ] {
        let points = parse(&layout.replace('@', "0 0 0 0"))[0].points().clone();
        assert!(
            (0..2).all(|axis| (points.rows()[1][axis + 1] - second[axis]).abs() < 1e-9),
            "{layout}: {:?}",
            points.rows()[1]
        );
        let ludwig =
            points.with_components(&[Along::Co, Along::Cross].map(Component::electric)).unwrap();
        let gains = antenna
            .scan(&ludwig, &Probe::ideal())
            .unwrap()
            .scaled((2.0 * 376.730_313_412f64).sqrt().recip().into());
        let text = gains.filled_values().chunks(2).fold(layout, |text, v| {
            text.replacen(
                '@',
                &format!("{:e} {:e} {:e} {:e}", v[0].re, v[0].im, v[1].re, v[1].im),
                1,
            )
        });
        assert!(
            difference(&parse(&text)[0], &antenna.scan(&points, &Probe::ideal()).unwrap()) < -250.0
        );
    }
}
