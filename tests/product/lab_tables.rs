//! Tables and matrices as labs save them, each against the formula of its field.

use huygens::formats::Reader;
use huygens::scan::Along;
use huygens::{Complex, Component, Frequency, Scan, Vec3};

use crate::lab_support::*;
use crate::support::*;

#[track_caller]
fn parse(reader: &Reader, text: &str) -> Vec<Scan> {
    reader.parse_scans(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn every_header_gives_the_field() {
    let plain = "{x},{y},{db},{deg}";
    for (header, pattern) in [
        ("X (mm), Y (mm), S21 Mag (dB), S21 Phase (deg)", plain),
        ("x_mm,y_mm,Amp,Phase", plain),
        ("x_mm,y_mm,Ex_db,Phase (deg)", plain),
        ("X pos [mm],Y pos [mm],LogMag,Angle", plain),
        ("xpos/mm,ypos/mm,ExdB,ExPhase", plain),
        ("X,Y,Amplitude,Phase\n(mm),(mm),(dB),(°)", plain),
        ("x y level phase", "{x} mm {y} mm {db} dB {deg} deg"),
        ("x,y,Ex_amp,Ex_phase", "{x}mm,{y}mm,{db} dBm,{rad} rad"),
        ("x_mm,y_mm,z_mm,re,im", "{x},{y},0,{re},{im}"),
        ("x_mm,y_mm,Ex", "{x},{y},{re}+{im}i"),
        ("x_mm,y_mm,Ex (V/m),Ex (deg)", "{x},{y},{mag},{deg}"),
        ("x_mm,y_mm,|Ex|,arg(Ex)", "{x},{y},{mag},{deg}"),
        ("x_mm,y_mm,dB(NearEX) [],ang_rad(NearEX) [rad]", "{x},{y},{db},{rad}"),
        ("Frequency,10\n# Probe X, Probe Y, Power\nx_mm,y_mm,Ex_db,Ex_deg", plain),
        (
            "x_mm,y_mm,Ex_db,Ex_deg,RF,F,left,Heater_W,Noise_dBm_1kHz",
            "{x},{y},{db},{deg},on,72,1,2,3",
        ),
        ("x_mm y_mm S21", "{x} {y} ({re}+{im}j)"),
        ("x_mm,y_mm,S11_db,S11_deg,S21_mag,S21_rad", "{x},{y},-9,7,{mag},{rad}"),
        (
            "x_mm,y_mm,Ex_db,Ex_deg,Temp (ref=20C),Temperature,Date",
            "{x},{y},{db},{deg},1,2,1.2.2024",
        ),
    ] {
        let reader = at_10ghz();
        assert_field(&parse(&reader, &table(header, pattern)), &[10.0]);
        assert!(reader.unused().is_empty(), "{header}");
    }
    for (header, columns) in [
        ("A,B,C,D", "x_mm=A,y_mm=B,Ex_db=C,Ex_deg=D"),
        ("", "x_mm=1,y_mm=2,Ex_db=3,Ex_deg=4"),
        ("", "x_mm,y_mm,Ex_db,Ex_deg"),
        ("H (mm),V (mm),Tr1 (dB),Tr1 (deg)", "x=H,y=V,Ex=Tr1"),
        ("x_mm,y_mm,Ey_db,Ey_deg", "Ex=Ey"),
        ("y_mm,x_mm,Ex_db,Ex_deg", "x=y,y=x"),
    ] {
        assert_field(&parse(&at_10ghz().columns(columns), &table(header, plain)), &[10.0]);
    }
    for stated in ["Frequency=10000(MHz)\n# z = 50 mm", "Frequency,10,GHz\nDistance: 5 cm"] {
        let text = table(&format!("{stated}\nx_mm,y_mm,Ex_db,Ex_deg"), plain);
        assert_field(&parse(&Reader::new(), &text), &[10.0]);
    }
}

#[test]
fn every_way_to_write_a_sweep_gives_one() {
    let pair = |x, y, gigahertz| polar(x, y, gigahertz).map(|cell| cell.to_string()).join(",");
    for (name, hertz) in [("f_GHz", 1.0), ("Stimulus (Hz)", 1e9), ("FreqMHz", 1e3)] {
        let both = |x, y| {
            [9.5, 10.0].map(|f| format!("{},{x},{y},{}", f * hertz, pair(x, y, f))).join("\n")
        };
        assert_field(
            &parse(&at_50mm(), &format!("{name},x_mm,y_mm,Ex_db,Ex_deg\n{}", rows(both))),
            &[9.5, 10.0],
        );
    }
    for names in [
        "Ex_db_10GHz,Ex_deg_10GHz,Ex_db_9.5GHz,Ex_deg_9.5GHz",
        "S21 (dB) @ 10 GHz,S21 (deg) @ 10 GHz,S21 (dB) @ 9500 MHz,S21 (deg) @ 9500 MHz",
        "Mag_dB_10GHz,Phase_10GHz,Mag_dB_9_5GHz,Phase_9_5GHz",
        "10GHz amp,10GHz phase,9p5GHz amp,9p5GHz phase",
    ] {
        let both = |x, y| format!("{x},{y},{},{}", pair(x, y, 10.0), pair(x, y, 9.5));
        assert_field(
            &parse(&at_50mm(), &format!("x_mm,y_mm,{names}\n{}", rows(both))),
            &[9.5, 10.0],
        );
    }
}

#[test]
fn values_alone_take_their_places_from_the_grid() {
    let reader = |grid: &str| at_10ghz().columns("Ex_db,Ex_deg").grid(grid).unwrap();
    assert_field(&parse(&reader("x=4@20mm,y=3@1cm"), &table("", "{db} {deg}")), &[10.0]);
    let line = |x: f64, y: f64| polar(x, y, 10.0).map(|cell| cell.to_string()).join("\t") + "\n";
    let by_columns = |back: f64| -> String {
        let column = |(index, &x): (usize, &f64)| {
            Y.map(|y| line(x, if index % 2 == 1 { back * y } else { y }))
        };
        X.iter().enumerate().flat_map(column).collect()
    };
    assert_field(&parse(&reader("y=3@10mm,x=4@20mm"), &by_columns(1.0)), &[10.0]);
    assert_field(&parse(&reader("y=3@10mm,x=4@20mm").serpentine(true), &by_columns(-1.0)), &[10.0]);
    let named = at_10ghz().grid("x=4@20mm,y=3@10mm").unwrap();
    assert_field(&parse(&named, &table("Amp;Phase", "{db};{deg}")), &[10.0]);
    let refusal = reader("x=5@20mm,y=3@10mm").parse_scans(by_columns(1.0).as_bytes()).unwrap_err();
    assert!(refusal.to_string().contains("15 points, and the values are 12"), "{refusal}");
}

#[test]
fn a_magnitude_and_its_phase_come_together_from_two_files() {
    let matrix = |corner: Option<&str>, part: usize| {
        let line = |first: Option<String>, cells: [f64; 4]| {
            first
                .into_iter()
                .chain(cells.map(|cell| cell.to_string()))
                .collect::<Vec<_>>()
                .join(",")
                + "\n"
        };
        let body =
            Y.map(|y| line(corner.map(|_| y.to_string()), X.map(|x| polar(x, y, 10.0)[part])));
        corner.map_or(String::new(), |corner| line(Some(corner.into()), X)) + &body.concat()
    };
    let backward = table("", "{x},{y},{deg}").lines().rev().collect::<Vec<_>>().join("\n");
    let millimetres = at_10ghz().unit("mm").unwrap();
    for (reader, amplitude, phase) in [
        (
            at_10ghz(),
            table("x_mm,y_mm,Ex_db", "{x},{y},{db}"),
            format!("x_mm,y_mm,Ex_deg\n{backward}"),
        ),
        (millimetres.clone(), matrix(Some("y\\x"), 0), matrix(Some("y\\x"), 1)),
        (millimetres.columns("Ex_db,Ex_deg"), matrix(Some(""), 0), matrix(Some(""), 1)),
        (at_10ghz().grid("x=4@20mm,y=3@10mm").unwrap(), matrix(None, 0), matrix(None, 1)),
    ] {
        let folder = Folder::new();
        folder.write("amplitude.csv", amplitude).write("phase.csv", phase);
        let paths = ["phase.csv", "amplitude.csv"].map(|name| folder.path(name));
        assert_field(&reader.sweep(&paths).unwrap().concat(), &[10.0]);
        if folder.text("amplitude.csv").starts_with("x_mm") {
            folder.run(
                "convert amplitude.csv --phase phase.csv --distance 5cm both.csv --frequency 10GHz",
            );
            assert_field(&[read(folder.path("both.csv"))], &[10.0]);
        }
        assert!(!reader.scan(&paths[1]).unwrap().has_phase());
        assert!(reader.scan(&paths[0]).unwrap_err().to_string().contains("a phase alone"));
    }
}

#[test]
fn a_distance_completes_any_system_and_azimuth_has_its_direction() {
    let place = |header: &str| {
        let reader = at_10ghz().component(Component::EZ);
        parse(&reader, &format!("{header},Amp,Phase\n30,60,1,0\n"))[0].points().positions()[0]
    };
    let (root, at) = (0.75f64.sqrt(), |x, y, z| Vec3::new(x, y, z) * 0.05);
    for (header, right) in [
        ("x_mm,z_mm", Vec3::new(0.03, 0.05, 0.06)),
        ("rho_mm,phi", Vec3::new(0.015, 0.03 * root, 0.05)),
        ("phi,z_mm", at(root, 0.5, 1.2)),
        ("theta,phi", at(0.25, 0.5 * root, root)),
        ("Az,El", at(0.25, root, 0.5 * root)),
        ("phi,elevation", at(0.5 * root, 0.25, root)),
    ] {
        assert!((place(header) - right).norm() < 1e-15, "{header}: {:?}", place(header));
    }
    let far = &parse(&Reader::new().frequency(METRE), "Az,El,Co_dB,Cx_dB\n10,0,0,-20\n")[0];
    assert!(far.points().is_far_field() && (far.points().rows()[0][1] - 10.0).abs() < 1e-12);
    assert!((far.component(Component::electric(Along::Cross)).unwrap()[0].re - 0.1).abs() < 1e-15);
}

#[test]
fn marks_for_no_reading_are_missing_samples() {
    let text =
        "x_mm,y_mm,Ex_db,Ex_deg\n0,0,9.91E37,9.91E37\n1,0,#DIV/0!,5\n2,0,-9.9E+37,0\n3,0,0,90\n";
    let values = parse(&at_10ghz(), text)[0].values().to_vec();
    assert!(values[..3] == [None; 3] && (values[3].unwrap() - Complex::I).norm() < 1e-15);
}

#[test]
fn the_far_fields_of_cst_and_hfss_reports_give_their_dipole() {
    let reader = Reader::new().frequency(Frequency::from_hz(2.45e9));
    let by_cuts = "\"Theta [deg]\",\"re(rETheta) [mV] - Freq='2.45GHz' Phi='0deg'\",\"im(rETheta) [mV] - Freq='2.45GHz' Phi='0deg'\",\"re(rETheta) [mV] - Freq='2.45GHz' Phi='90deg'\",\"im(rETheta) [mV] - Freq='2.45GHz' Phi='90deg'\"\n0,1,2,3,4\n10,5,6,7,8\n";
    let cuts = &parse(&reader, by_cuts)[0];
    assert_eq!(
        (cuts.points().rows()[3], cuts.filled_values()[3]),
        ([1.0, 10.0, 90.0], Complex::new(0.007, 0.008))
    );
    for name in ["cst-far-field.txt", "hfss-report.csv"] {
        let scan = reader.scan(case("lab").join(name)).unwrap();
        assert!((scan.directivity_dbi().unwrap() - 1.761).abs() < 0.01, "{name}");
        // The files have five digits.
        assert_close(
            &scan.filled_values()[..1],
            &[Complex::from_polar(1.5394, 27.681f64.to_radians())],
            1e-4,
        );
    }
    // A directivity of 1.5 for one watt is √(1.5 η/2π) volts, in dBi or not.
    for (unit, gain) in [("dBi   ", 10.0 * 1.5f64.log10()), ("      ", 1.5)] {
        let text = format!(
            "Theta [deg.]  Phi   [deg.]  Abs(Dir.)[{unit}]   Abs(Theta)[{unit}]  Phase(Theta)[deg.]\n---\n90 0 {gain} {gain} 0\n"
        );
        assert_close(&parse(&reader, &text)[0].filled_values(), &[9.483_551.into()], 1e-6);
    }
}

#[test]
fn several_planes_and_a_plane_that_faces_y_give_the_array() {
    let folder = Folder::new();
    for (name, peak) in [("two-planes.csv", Vec3::Z), ("normal-y.csv", Vec3::Y)] {
        folder.copy(name, case("lab").join(name));
        assert!(folder.run(&format!("reconstruct {name} --out result")).contains("trust ok"));
        let far = &folder.json("result/report.json")["far_field"];
        let number = |key: &str| far[key].as_f64().unwrap();
        let found = Vec3::spherical_frame(
            number("peak_theta_deg").to_radians(),
            number("peak_phi_deg").to_radians(),
        )[0];
        assert!(
            (number("directivity_dbi") - 21.32).abs() < 0.05 && (found - peak).norm() < 0.01,
            "{far}"
        );
        folder.run(&format!("predict result/sources.csv --at {name} --out back.csv"));
        assert!(folder.compare(&format!("back.csv {name}")) < -35.0);
        assert!(
            (read(folder.path("result/farfield.csv")).directivity_dbi().unwrap() - 21.32).abs()
                < 0.05
        );
    }
}

#[test]
fn a_turned_scan_gives_the_turned_answer_and_error_bars() {
    let upright = noisy(&crate::command::small_scan(), 0.01, 1);
    // Half a turn about x, and then z to x: the antenna faces −x, and is polarised along y.
    let turn = |v: Vec3| Vec3::new(-v.z, v.x, -v.y);
    let points = huygens::Points::cartesian(
        upright.points().positions().into_iter().map(turn),
        &[Component::EY],
    );
    let turned = Scan::new(METRE, points.unwrap(), upright.filled_values()).unwrap();
    let [upright, found] =
        [upright, turned.clone()].map(|scan| huygens::Reconstruction::new([scan]).solve().unwrap());
    assert!((found.pattern.peak() - turn(upright.pattern.peak())).norm() < 1e-3);
    assert!((found.pattern.directivity_dbi() - upright.pattern.directivity_dbi()).abs() < 0.01);
    assert_eq!(found.fits[0].measured.points().components(), [Component::EY]);
    let valid = found.survey.valid_angle.unwrap();
    assert!(valid.contains(-Vec3::X) && !valid.contains(Vec3::X) && !valid.contains(Vec3::Z));
    let [own, right] = [(&found, -Vec3::X), (&upright, Vec3::Z)]
        .map(|(result, at)| result.uncertainty.as_ref().unwrap().field_std(at));
    // The draws differ.
    assert!((0.5..2.0).contains(&(own / right)), "{own} for {right}");
    let folder = Folder::new();
    found.sources.write(folder.path("sources.csv")).unwrap();
    assert!(folder.text("sources.csv").contains("valid_region = x < 0 m"));
    assert_eq!(
        huygens::Sources::read(folder.path("sources.csv")).unwrap().region(),
        found.sources.region()
    );
}

#[test]
fn a_renamed_column_keeps_its_unit() {
    for (header, columns, right) in
        [("a (dBuV/m),b", "Ex_db=a", 1e-5), ("a [mV/m],b [mV/m]", "Ex_re=a,Ex_im=b", 0.02)]
    {
        let scans = parse(
            &at_10ghz().columns(columns),
            &format!("x_mm,y_mm,{header}\n0,0,20,0\n1,0,20,0\n"),
        );
        assert_close(&scans[0].filled_values()[..1], &[right.into()], 1e-14);
    }
}

#[test]
fn a_distance_moves_a_scanner_s_zero_and_nothing_else() {
    let heights = |zs: &[f64]| {
        let lines = zs.iter().enumerate().map(|(x, z)| format!("{},0,{z},1\n", 100 * x));
        let scans =
            parse(&at_10ghz(), &format!("x_mm,y_mm,z_mm,Ex_db\n{}", lines.collect::<String>()));
        scans[0]
            .points()
            .rows()
            .iter()
            .map(|row| [row[1], row[2]].map(|c| (c * 1e6).round() / 1e3))
            .collect::<Vec<_>>()
    };
    assert_eq!(heights(&[0.003, -0.002]), [[0.0, 50.003], [0.0, 49.998]]);
    assert_eq!(heights(&[80.0, 80.0]), [[0.0, 80.0]; 2]);
    let planes = table("x_mm,y_mm,z_mm,Ex_db", "{x},{y},0,{db}\n{x},{y},20,{db}");
    assert_eq!(parse(&at_10ghz(), &planes)[0].points().rows()[1][2], 0.07);
}
