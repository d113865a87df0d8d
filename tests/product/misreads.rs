//! Ordinary mistakes in a table, none of which may pass as `ok`; and the way out of each.

use huygens::formats::{NegativeTheta, Reader};
use huygens::geometry::Coordinates;
use huygens::{Component, Points, Scan, Trust};

use crate::lab_support::*;
use crate::support::*;

fn one(reader: &Reader, text: &str) -> Scan {
    reader.parse_scans(text.as_bytes()).unwrap().remove(0)
}

fn is_doubted(scan: &Scan) -> bool {
    Trust::of(&scan.warnings()) == Trust::Doubtful
}

#[test]
fn a_wrong_unit_or_a_lost_phase_is_doubted_and_the_advice_mends_it() {
    for (header, pattern) in [
        ("x_mm,y_mm,Ex_db,Ex_deg", "{x},{y},{db},{rad}"),
        ("x_mm,y_mm,Ex_db,Ex_rad", "{x},{y},{db},{deg}"),
        ("x_mm,y_mm,Ex_db,Fase", "{x},{y},{db},{deg}"),
        ("x_mm,y_mm,Amp (dB),Phase (deg)", "{x},{y},{db},{rad}"),
    ] {
        let text = table(header, pattern);
        let scan = one(&at_10ghz(), &text);
        assert!(is_doubted(&scan), "{header}");
        let remarks = remarks(&scan);
        let advice: Vec<&str> = remarks
            .split("--columns '")
            .skip(1)
            .filter_map(|rest| rest.split('\'').next())
            .collect();
        assert_field(&[one(&at_10ghz().columns(advice[0]), &text)], &[10.0]);
        assert!(!is_doubted(&one(&at_10ghz().columns(advice[1]), &text)), "{remarks}");
    }
    let cuts = "theta,phi,Etheta_db\n0,0,1\n0.7854,0,2\n0,1.5708,3\n0.7854,1.5708,4\n";
    assert!(remarks(&one(&at_10ghz(), cuts)).contains("theta_rad=theta,phi_rad=phi"));
    assert!(is_doubted(&one(&at_10ghz(), &table("x,y,Ex_db,Ex_deg", "{x},{y},{db},{deg}"))));
}

#[test]
fn co_and_cross_on_a_plane_are_along_its_axes() {
    let [named, right] =
        ["Eco_db,Eco_deg,Ecx_re,Ecx_im", "Ex_db,Ex_deg,Ey_re,Ey_im"].map(|names| {
            one(&at_10ghz(), &table(&format!("x_mm,y_mm,{names}"), "{x},{y},{db},{deg},{im},{re}"))
        });
    assert_eq!((named.points(), named.values()), (right.points(), right.values()));
}

#[test]
fn repeated_points_are_doubted_only_if_they_disagree() {
    let twice = |second: f64, extra: &str| {
        let line = |x, y| {
            [10.0, second]
                .map(|f| format!("{x},{y},{},{},{f}", field(x, y, f).re, field(x, y, f).im))
                .join("\n")
        };
        one(&at_10ghz(), &format!("x_mm,y_mm,Ex_re,Ex_im,{extra}\n{}", rows(line)))
    };
    assert!(!is_doubted(&twice(10.02, "Pass")));
    let mixed = twice(9.5, "LO");
    assert!(is_doubted(&mixed) && remarks(&mixed).contains("if one of LO is the frequency"));
}

/// Cuts through the pole, under both rules for a negative θ.
fn arch(antenna: &huygens::Sources, step: f64, has_pole: bool, level: f64) -> [Scan; 2] {
    let count = (160.0 / step) as i32;
    let thetas = (-count..count + i32::from(has_pole))
        .map(|i| step * (f64::from(i) + if has_pole { 0.0 } else { 0.5 }));
    let rows = thetas.flat_map(|theta| [0.0, 60.0, 120.0].map(|phi| [1.0, theta, phi])).collect();
    let points =
        Points::new(Coordinates::FarField, rows, &[Component::ETHETA, Component::EPHI]).unwrap();
    let right = noisy(&antenna.scan(&points).unwrap(), level, 1);
    let signs = points.rows().iter().flat_map(|row| [if row[1] < 0.0 { -1.0 } else { 1.0 }; 2]);
    let folded = Scan::new(
        METRE,
        points.clone(),
        right.filled_values().iter().zip(signs).map(|(value, sign)| value * sign),
    );
    [right, folded.unwrap()]
}

#[test]
fn the_other_sign_rule_is_mended_and_ours_is_never_changed() {
    let monopole = huygens::Dipole::electric(huygens::Vec3::ZERO, huygens::Vec3::Z);
    let monopole = huygens::Sources::new(METRE, [monopole]).unwrap();
    for seed in 0..120 {
        let antenna = if seed % 10 == 0 { monopole.clone() } else { cloud(seed, 6, 0.5) };
        let (step, is_fine) =
            [(1.0, true), (5.0, true), (10.0, true), (40.0, false)][seed as usize % 4];
        let [right, folded] = arch(&antenna, step, seed % 3 == 0, 0.01);
        let [kept, mended] = [&right, &folded].map(|scan| one(&Reader::new(), &scan.to_csv()));
        assert!(kept.values() == right.values() && !is_doubted(&kept), "{seed}");
        // Where the steps are too long to tell, it says what it assumed.
        assert!(
            mended.values() == right.values()
                || !is_fine && remarks(&mended).contains("--negative-theta"),
            "{seed}"
        );
        let told = Reader::new().negative_theta(NegativeTheta::Folded);
        assert_eq!(one(&told, &folded.to_csv()).values(), right.values());
    }
    let folder = Folder::new();
    folder.copy("arch.csv", case("lab/arch-other-sign.csv"));
    folder.run("reconstruct arch.csv --source sphere:radius=0.1m --out result");
    let directivity = folder.json("result/report.json")["far_field"]["directivity_dbi"].as_f64();
    assert!((directivity.unwrap() - 1.76).abs() < 0.05, "{directivity:?}");
}

#[test]
fn no_option_is_ignored_without_a_word() {
    let folder = Folder::new();
    for name in ["good.csv", "array-9ghz.toml", "mag-50.csv", "mag-120.csv"] {
        folder.copy(name, case("lab").join(name));
    }
    let quick = "--no-error-bars --method fourier --out result";
    let idle = "--component Ey --distance 80mm --unit cm --floor -40dB --decimal-comma --planar --block 2 --frequencies 1GHz --grid x=2@1mm --serpentine --negative-theta folded --columns Ey=Q --iterations 5";
    for (command, flags) in [
        (format!("reconstruct good.csv {quick}"), idle),
        ("convert mag-50.csv a.csv".into(), "--conjugate"),
        ("convert array-9ghz.toml a.ffd".into(), "--polarisation ludwig3 --columns x,y,z"),
        ("compare good.csv good.csv".into(), "--distance 1m"),
        ("predict array-9ghz.toml --at good.csv --out a.csv".into(), "--unit mm --conjugate"),
        ("simulate array-9ghz.toml --at good.csv --out a.csv".into(), "--seed 3 --feed-seed 2"),
        ("diagnose good.csv --array array.toml --out d".into(), "--floor -30dB --planar"),
        (
            "plan --frequency 1GHz --source sphere:radius=1 --scan sphere:radius=3".into(),
            "--valid-angle 30",
        ),
    ] {
        folder.write("array.toml", folder.text("array-9ghz.toml").replace("9 GHz", "10 GHz"));
        let printed = folder.run(&format!("{command} {flags}"));
        for flag in flags.split(' ').filter(|word| word.starts_with("--")) {
            assert!(
                printed.lines().any(|line| line.contains(flag) && line.contains("was not used")),
                "{flag}: {printed}"
            );
        }
        assert!(!folder.run(&command).contains("was not used"), "{command}");
    }
    let printed = folder.run("simulate array-9ghz.toml --at good.csv --out a.csv");
    assert!(printed.contains("good.csv is at 10 GHz and the model at 9 GHz"), "{printed}");
    let printed = folder.run("reconstruct mag-50.csv mag-120.csv --iterations 1 --out result");
    assert!(printed.contains("--iterations"), "{printed}");
}

#[test]
fn a_source_beside_the_beam_is_told_where_that_is() {
    let folder = Folder::new();
    folder.copy("corner.csv", case("lab/corner-origin.csv"));
    let command = "reconstruct corner.csv --out result --source disc:radius=60mm";
    let printed = folder.run(command);
    let place = printed.split_once(", add ").unwrap().1.split(' ').next().unwrap();
    folder.run(&format!("{command},{place}"));
    let report = folder.json("result/report.json");
    assert!(
        (report["far_field"]["directivity_dbi"].as_f64().unwrap() - 17.82).abs() < 0.1,
        "{report}"
    );
}
