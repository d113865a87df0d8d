//! Variants of other tools' layouts, of which there is no real sample.

use huygens::formats::Reader;
use huygens::scan::Along;
use huygens::{Complex, Component, Frequency, Scan, Vec3};

use crate::lab_support::remarks;
use crate::support::*;

fn parse_with(reader: Reader, text: &str) -> Vec<Scan> {
    reader.frequency(METRE).parse_scans(text.as_bytes()).unwrap()
}

fn parse(text: &str) -> Scan {
    parse_with(Reader::new(), text).remove(0)
}

/// The field vector that each point's components add up to.
fn vectors(scan: &Scan) -> Vec<Vec3> {
    let parts = scan.points().samples().into_iter().zip(scan.filled_values());
    let parts: Vec<Vec3> = parts.map(|(sample, value)| sample.axis * value.re).collect();
    let points = parts.chunks(scan.points().components().len());
    points.map(|parts| parts.iter().fold(Vec3::ZERO, |sum, &part| sum + part)).collect()
}

#[test]
fn nec_may_glue_a_minus_sign_or_print_no_rows() {
    let text = "NUMERICAL ELECTROMAGNETICS CODE\n FREQUENCY= 2.9980E+02 MHZ\n - - - RADIATION PATTERNS - - -\n THETA PHI\n AVERAGE POWER GAIN= 1.0\n - - - RADIATION PATTERNS - - -\n RANGE= 1.005000E+02 METERS\n EXP(-JKR)/R= 1.00000E-02 AT PHASE-180.00 DEGREES\n THETA PHI\n  90.00-120.00    1.76-999.99    1.76  0.00000  -0.00  LINEAR  2.00000E-02-135.00  0.00000E+00   0.00\n";
    let scans = parse_with(Reader::new(), text);
    assert_eq!((scans.len(), scans[0].points().rows()), (1, &[[1.0, 90.0, -120.0]][..]));
    assert_close(
        &scans[0].filled_values(),
        &[Complex::new(1.0, 1.0) * 2f64.sqrt(), Complex::ZERO],
        1e-14,
    );
}

#[test]
fn grasp_repeats_one_vector_around_a_pole() {
    let planar = Reader::new().planar(true).unit("m").unwrap().distance("1m".parse().ok());
    for (reader, header, row, along) in [
        (Reader::new(), "0 45 8 0 1 2 2", "1 0 0 0", Vec3::X),
        (Reader::new(), "0 45 8 180 1 2", "0 0 1 0", Vec3::Y),
        (planar, "0 45 8 0 1 2 3", "1 0 0 0 0 0", Vec3::X),
    ] {
        let scan =
            &parse_with(reader, &format!("Field data\n{header}\n{}", format!("{row}\n").repeat(8)))
                [0];
        assert!(
            vectors(scan).iter().all(|vector| (vector.unit() - along).norm() < 1e-12),
            "{header}"
        );
    }
}

#[test]
fn a_grasp_near_field_may_be_magnetic() {
    let near = || Reader::new().distance("1m".parse().ok());
    let text = "Field data\n0 1 1 0 1 1 3\n1 0 0 0 0 0\n";
    let electric = &parse_with(near(), text)[0];
    assert!(remarks(electric).contains("--component Hx"));
    let told = parse_with(near().component("Hx".parse().ok()), text).remove(0);
    for scan in [told, parse_with(near(), &text.replace("Field", "H-field")).remove(0)] {
        assert_eq!(scan.points().components()[0], Component::magnetic(Along::Theta));
        assert!((electric.filled_values()[0] / scan.filled_values()[0] - 376.7303).norm() < 1e-3);
    }
}

#[test]
fn hfss_near_fields_have_their_places_and_units() {
    let file = |name: &str| {
        Reader::new().frequency(Frequency::from_hz(1e10)).scan(case("lab").join(name)).unwrap()
    };
    let (both, one, round) =
        (file("hfss.nfd"), file("one-component.fld"), file("spherical-grid.fld"));
    let hx = Component::magnetic(Along::X);
    assert_eq!((both.points().rows().len(), both.points().components().len()), (81, 6));
    assert_eq!(
        (one.points().rows(), one.component(hx)),
        (both.points().rows(), both.component(hx))
    );
    assert!((round.points().positions()[5] - Vec3::Y * 0.1).norm() < 1e-5);

    let text = |last: &str| {
        format!(
            "Grid Output Min: [0mm 0mm 5mm] Max: [20mm 0mm 5mm] Grid Size: [20mm 0mm 0mm]\nX, Y, Z, Complex Vector data \"<Ex,Ey,Ez>\"\n{last} 1 0 0 0 0 0\n"
        )
    };
    for last in ["0.02 0 0.005", "20 0 5"] {
        assert_eq!(parse(&text(last)).points().rows(), [[0.02, 0.0, 0.005]]);
    }
    let refusal = Reader::new().frequency(METRE).parse_scans(text("2 0 0.5").as_bytes());
    assert!(refusal.unwrap_err().to_string().contains("--unit"));
    let told = parse_with(Reader::new().unit("cm").unwrap(), &text("2 0 0.5"));
    assert_eq!(told[0].points().rows(), [[0.02, 0.0, 0.005]]);
}

#[test]
fn nsi_labels_set_the_polarisation_and_the_angles() {
    let far = |title: &str, system: &str, columns: &str| {
        let text = format!(
            "Far-field amplitude, {title}\n Coordinate system: {system}\n {columns} Amp Phase Data starts on next line:\n30 60 0 0\n"
        );
        let sample = parse(&text).points().samples()[0];
        [sample.place.vector(), sample.axis]
    };
    let (root, principal, angles) =
        (0.75f64.sqrt(), "Eprincipal: Linear, Tau = 0.000 deg", "Azimuth (deg) Elevation (deg)");
    let (over_el, over_az) = (Vec3::new(0.25, root, 0.5 * root), Vec3::new(0.5, 0.75, 0.5 * root));
    let (azimuth, elevation) = (Vec3::new(root, 0.0, -0.5), Vec3::new(-0.5 * root, 0.5, -0.75));
    let ludwig = Vec3::X - (over_el + Vec3::Z) * (over_el.x / (1.0 + over_el.z));
    let [direction, _, phi] = Vec3::spherical_frame(30f64.to_radians(), 60f64.to_radians());
    for (found, right) in [
        (far(principal, "Az/El; Polarization: L2 Az/El", angles), [over_el, azimuth]),
        (
            far("Ecross: Linear, Tau = 90.000 deg", "Az/El; Polarization: L2 Az/El", angles),
            [over_el, elevation],
        ),
        (
            far(
                "Eprincipal: Linear, Tau = 45.000 deg, X-pol at peak = -23 dB",
                "Az/El; Polarization: L2 Az/El",
                angles,
            ),
            [over_el, (azimuth + elevation).unit()],
        ),
        (far(principal, "Az/El; Polarization: L3", angles), [over_el, ludwig]),
        (
            far("Eprincipal: Linear, Tau = 90 deg", "El/Az; Polarization: L2 El/Az", angles),
            [over_az, Vec3::new(0.0, 0.5, -root)],
        ),
        (
            far(
                "Ecross: Linear, Tau = 0 deg",
                "Th-Phi; Polarization: L2 Eth-Eph",
                "Theta (deg) Phi (deg)",
            ),
            [direction, phi],
        ),
    ] {
        assert!((0..2).all(|at| (found[at] - right[at]).norm() < 1e-12), "{found:?} for {right:?}");
    }
    for (title, column, right) in [
        ("1: Linear, Tau = 0", 1, Component::EX),
        ("1: Linear, Tau = 90", 1, Component::EY),
        ("2: Linear, Tau = 90", 2, Component::EY),
        ("1: Linear, Tau = 0", 2, Component::EY),
    ] {
        let text = format!(
            "Near-field phase, Response to probe-{title} deg\nProbe-to-AUT spacing: 0.2 m\nX (meters) Y (meters) Amp Phase Pol-{column} Data starts on next line:\n0 0 0 0\n"
        );
        assert_eq!(parse(&text).points().components(), [right]);
    }
}

#[test]
fn feko_boundaries_and_cylinders_are_read() {
    let file = |system: &str, names: [&str; 3], rows: &str| {
        let columns: String = names.iter().map(|name| format!(" \"{name}\"")).collect();
        let parts: String =
            names.iter().map(|name| format!(" \"Re(E{name})\" \"Im(E{name})\"")).collect();
        parse(&format!(
            "##File Type: Electric near field\n#Coordinate System: {system}\n#{columns}{parts}\n{rows}"
        ))
    };
    let counts =
        "Cartesian Boundary\n#No. of U Samples: 2\n#No. of V Samples: 2\n#No. of N Samples: 2";
    let boundary = file(counts, ["U", "V", "N"], &"1 2 3 4 0 5 0 6 0\n".repeat(24));
    assert_eq!(
        (boundary.points().rows().len(), vectors(&boundary)[23]),
        (24, Vec3::new(4.0, 5.0, 6.0))
    );
    for (names, place, field) in [
        (["Rho", "Phi", "Z"], [0.0, 2.0, 3.0], [-5.0, 4.0, 6.0]),
        (["R", "Phi", "Z"], [0.0, 2.0, 3.0], [-5.0, 4.0, 6.0]),
        (["Rho", "Phi", "X"], [3.0, 0.0, 2.0], [6.0, -5.0, 4.0]),
        (["Rho", "Phi", "Y"], [2.0, 3.0, 0.0], [4.0, 6.0, -5.0]),
    ] {
        let scan = file("Cylindrical", names, "2 90 3 4 0 5 0 6 0\n");
        assert!((scan.points().positions()[0] - place.into()).norm() < 1e-12, "{names:?}");
        assert!((vectors(&scan)[0] - field.into()).norm() < 1e-12, "{names:?}");
    }
}

#[test]
fn nsi_names_the_axis_of_each_probe() {
    let text = "Near-field phase, Response to probe-1: Linear, Tau = 0 deg\nProbe-1: Lin-90(Ey), Probe-2:Lin-0(Ex)\nProbe-to-AUT spacing: 0.2 m\nX (meters) Y (meters) Amp Phase Pol-1 Data starts on next line:\n0 0 0 0\n";
    assert_eq!(parse(text).points().components(), [Component::EY]);
}
