//! Other tools' layouts of which there is no real sample. `tests/external` has the others.

use std::fmt::Write;

use huygens::formats::{Model, Reader};
use huygens::scan::Along;
use huygens::{Complex, Component, Points, Probe, Scan};

use crate::support::*;

fn parse(text: &str) -> Vec<Scan> {
    Reader::new().frequency(METRE).parse_scans(text.as_bytes()).unwrap()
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
