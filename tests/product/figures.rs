//! Gain, polarisation and phase centre against closed forms and another solver, and the tables that hold them.

use std::f64::consts::{PI, TAU};

use huygens::inverse::Sense;
use huygens::numeric::decibels;
use huygens::range::{Preset, Tolerances};
use huygens::{
    CVec3, Complex, Component, Dipole, Frequency, Kind, Points, Reconstruction, Scan, Sources,
    Surface, Trust, Vec3, WarningCode,
};

use crate::support::*;

const DIPOLE_DBI: f64 = 1.760_912_6;
const OFFSET: Vec3 = Vec3::new(0.21, -0.13, 0.17);

/// A Huygens source at [`OFFSET`] that looks along u × v, with the axes of its ellipse along those.
/// The magnetic half is `balance` of the electric one.
fn elliptical([u, v]: [Vec3; 2], minor: f64, balance: f64) -> Sources {
    let moment: CVec3 = u.phasor(1.0) + v.phasor(-Complex::I * minor);
    let magnetic = -moment.cross(u.cross(v)) * (376.730_313 * balance);
    let pair = [
        Dipole::new(OFFSET, Kind::Electric, moment),
        Dipole::new(OFFSET, Kind::Magnetic, magnetic),
    ];
    Sources::new(METRE, pair).unwrap()
}

fn on_sphere(antenna: &Sources) -> Scan {
    noisy(&antenna.scan(&Points::sphere(3.0, 12.0).unwrap()).unwrap(), 1e-3, 1)
}

fn job(scan: Scan) -> Reconstruction {
    Reconstruction::new([scan]).surface(Surface::sphere(0.6))
}

/// The rows of a table that the command wrote, by the name of each column.
fn column(text: &str, name: &str) -> Vec<Option<f64>> {
    let mut rows = text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(','));
    let place = rows.next().unwrap().position(|own| own == name).unwrap();
    rows.map(|mut row| row.nth(place).unwrap().parse().ok()).collect()
}

#[test]
fn an_off_centre_elliptical_source_has_its_closed_form_figures() {
    for (theta, phi, tilt, minor) in
        [(0.0, 0.0, 30.0, 0.5), (1.0, 2.5, -50.0, -0.2), (2.2, -1.0, 80.0, 0.8)]
    {
        let [_, along_theta, along_phi] = Vec3::spherical_frame(theta, phi);
        let (sin, cos) = f64::to_radians(tilt).sin_cos();
        let axes = [along_theta * cos + along_phi * sin, along_phi * cos - along_theta * sin];
        let figures = job(on_sphere(&elliptical(axes, minor, 0.6))).solve().unwrap().figures();

        let ratio = figures.axial_ratio_db.unwrap();
        assert!((ratio.value + decibels(minor.abs())).abs() < 0.05, "{ratio:?}");
        assert_eq!(figures.sense, Some(if minor > 0.0 { Sense::Right } else { Sense::Left }));
        assert!((figures.tilt_deg.unwrap().value - tilt).abs() < 0.5, "{figures:?}");
        assert!((figures.front_to_back_db.unwrap().value - decibels(1.6 / 0.4)).abs() < 0.05);
        let centre = Vec3::from(figures.phase_centre_m.unwrap().map(|along| along.value));
        assert!((centre - OFFSET).norm() < 0.02, "{centre:?}");
        assert!(
            figures.gain_dbi.is_none()
                && figures.eirp_dbm.is_none()
                && figures.efficiency.is_none()
        );
    }
}

#[test]
fn a_huygens_source_has_one_cross_polar_level_all_over() {
    // Its polarisation is Ludwig's third, so the level is that of the peak's ellipse.
    for (minor, expected) in [(0.1, 0.1), (0.8, 0.2 / 1.8)] {
        let pattern = elliptical([Vec3::Y, Vec3::Z], minor, 1.0).pattern().unwrap();
        assert!((pattern.cross_polar_level_db() - decibels(expected)).abs() < 1e-3);
    }
}

#[test]
fn the_phase_centre_of_a_source_far_from_the_origin_is_found() {
    let at = Vec3::new(700.0, -20.0, 350.0);
    let pattern = Sources::new(METRE, [Dipole::electric(at, Vec3::X)]).unwrap().pattern().unwrap();
    assert!((pattern.phase_centre().unwrap() - at).norm() < 1e-6);
}

/// S21 between two matched short dipoles, from their mutual impedance: Z21 / 2R.
fn s21(frequency: Frequency, efficiency: f64) -> Scan {
    let (k, points) = (frequency.wavenumber(), Points::sphere(2.0, 15.0).unwrap());
    let coupling = |sample: &huygens::Sample| {
        let offset = sample.place.vector() - Vec3::X * 0.1;
        let (x, along) = (Complex::I * k * offset.norm(), offset.unit());
        let radial = along.z * along.dot(sample.axis);
        let across = (sample.axis.z - radial) * (1.0 + 1.0 / x + 1.0 / (x * x));
        0.75 * efficiency.sqrt() * (-x).exp() / x
            * (across - 2.0 * radial * (1.0 / x + 1.0 / (x * x)))
    };
    Scan::new(frequency, points.clone(), points.samples().iter().map(coupling)).unwrap()
}

#[test]
fn three_routes_give_the_gain_of_friis() {
    // Broadside and far apart, the coupling above is Friis's G λ / 4πr.
    assert!((0.75 / TAU - 1.5 / (4.0 * PI)).abs() < 1e-15);
    let (lossy, expected) = (noisy(&s21(METRE, 0.5), 1e-3, 2), DIPOLE_DBI - 3.0103);
    let standard = job(s21(METRE, 1.0).scaled(Complex::I * 7.0)).solve().unwrap().sources;
    let moment = (0.5 * 3.0 / (376.730_313 * PI)).sqrt();
    let one_watt = Sources::new(METRE, [Dipole::electric(OFFSET, Vec3::Z * moment)]).unwrap();
    let routes = [
        (job(lossy.clone()).probe_gain(DIPOLE_DBI), None),
        (job(lossy.clone()).probe_gain(DIPOLE_DBI).input_power(1e-3), Some(expected)),
        (job(lossy.scaled(7.0.into())).standard(standard, DIPOLE_DBI), None),
        (job(on_sphere(&one_watt)).input_power(1.0), Some(expected + 30.0)),
    ];
    for (job, eirp) in routes {
        let result = job.solve().unwrap();
        let figures = result.figures();
        assert_eq!((result.trust, figures.sense), (Trust::Ok, Some(Sense::Linear)));
        assert!((figures.gain_dbi.unwrap().value - expected).abs() < 0.05, "{figures:?}");
        assert!((figures.efficiency.unwrap().value - 0.5).abs() < 0.005);
        assert_eq!(figures.eirp_dbm.is_some(), eirp.is_some());
        assert!(eirp.is_none_or(|eirp| (figures.eirp_dbm.unwrap().value - eirp).abs() < 0.05));
    }
}

#[test]
fn a_stated_calibration_widens_the_gain_and_an_impossible_gain_is_doubted() {
    let stated = Tolerances::new().probe_gain(0.3);
    let result = job(s21(METRE, 1.0))
        .probe_gain(DIPOLE_DBI)
        .range(Preset::Ideal)
        .tolerances(stated)
        .solve()
        .unwrap();
    assert!((result.figures().gain_dbi.unwrap().std.unwrap() - 0.3).abs() < 0.01);
    let result = job(s21(METRE, 1.0)).probe_gain(DIPOLE_DBI - 3.0).solve().unwrap();
    assert!(result.trust == Trust::Doubtful && warns(&result, WarningCode::Gain));
}

#[test]
fn the_patch_array_has_the_gain_that_openems_gives() {
    let folder = Folder::new();
    folder.copy("scan.csv", shipped("patch-array/golden/plane-3.csv"));
    let printed = folder.run("reconstruct scan.csv --input-power 30dBm --range ideal --out a");
    assert!(
        printed.contains("(E-plane, φ = 0°)") && printed.contains("(H-plane, φ = 90°)"),
        "{printed}"
    );
    let (report, cuts) = (folder.json("a/report.json"), folder.text("a/cuts.csv"));
    let (far, gain) = (&report["far_field"], report["far_field"]["gain_dbi"].as_f64().unwrap());
    assert!(
        (gain - 18.09).abs() < 0.2
            && (far["eirp_dbm"].as_f64().unwrap() - gain - 30.0).abs() < 1e-9
    );
    assert!(
        far["efficiency"].is_null() && far["front_to_back_db"].is_null(),
        "a plane sees no back"
    );
    assert!(report["uncertainty"]["not_covered"].to_string().contains("calibration"));

    // openEMS's own far field, on the first cut.
    let truth = read(shipped("patch-array/golden/farfield.csv"));
    let [cut, angle, low, high] =
        ["cut", "angle_deg", "co_low_dbi", "co_high_dbi"].map(|name| column(&cuts, name));
    let co = column(&cuts, "co_dbi");
    for (row, field) in
        truth.points().rows().iter().zip(truth.component(Component::ETHETA).unwrap())
    {
        let dbi = 10.0 * (TAU * field.norm_sqr() / 376.73).log10();
        if row[2] == 0.0 && row[1] < 50.0 && dbi > 3.0 {
            let turned = row[1]
                - far["peak_theta_deg"].as_f64().unwrap()
                    * far["peak_phi_deg"].as_f64().unwrap().to_radians().cos();
            let at = (0..co.len())
                .find(|&i| cut[i] == Some(1.0) && (angle[i].unwrap() - turned).abs() < 0.126)
                .unwrap();
            assert!(
                (co[at].unwrap() - dbi).abs() < 0.5 && low[at] < co[at] && co[at] < high[at],
                "{row:?}"
            );
        }
    }
}

#[test]
fn what_a_scan_does_not_determine_is_null() {
    let antenna = aperture();
    let plane = |z: f64, components: &[Component]| {
        antenna.scan(&Points::plane([31, 31], 0.45, z, components).unwrap()).unwrap()
    };
    let one = Reconstruction::new([plane(2.0, &[Component::EX])]).solve().unwrap();
    let figures = one.figures();
    assert!(
        figures.axial_ratio_db.is_none()
            && figures.sense.is_none()
            && figures.cross_polar_db.is_none()
    );
    assert!(
        figures.phase_centre_m.is_some()
            && column(&one.cuts_csv(), "cross_dbi").iter().all(Option::is_none)
    );

    let circular = job(on_sphere(&elliptical([Vec3::X, Vec3::Y], 1.0, 0.6)))
        .error_bars(false)
        .solve()
        .unwrap();
    assert!(
        circular.figures().tilt_deg.is_none()
            && circular.figures().axial_ratio_db.unwrap().std.is_none()
    );

    let magnitudes =
        job(s21(METRE, 1.0).without_phase()).probe_gain(DIPOLE_DBI).solve().unwrap().figures();
    assert!(
        magnitudes.gain_dbi.is_none()
            && magnitudes.phase_centre_m.is_none()
            && magnitudes.sense.is_none()
    );
}

#[test]
fn a_plane_that_faces_x_gives_its_figures_under_the_users_axes() {
    let cycled = |v: Vec3| Vec3::new(v.z, v.x, v.y);
    let (upright, points) =
        (aperture(), Points::plane([31, 31], 0.45, 2.0, &[Component::EX, Component::EY]).unwrap());
    let scan = noisy(&upright.scan(&points).unwrap(), 0.01, 3);
    let sideways = Points::cartesian(
        points.positions().into_iter().map(cycled),
        &[Component::EY, Component::EZ],
    )
    .unwrap();
    let turned = Scan::new(METRE, sideways, scan.filled_values()).unwrap();
    let [a, b] = [scan, turned].map(|scan| Reconstruction::new([scan]).solve().unwrap().figures());
    let (own, other) = (a.phase_centre_m.unwrap(), b.phase_centre_m.unwrap());
    for axis in 0..3 {
        let (own, other) = (own[axis], other[(axis + 1) % 3]);
        assert!(
            (own.value - other.value).abs() < 1e-6
                && (own.std.unwrap() / other.std.unwrap() - 1.0).abs() < 1e-3
        );
    }
    // It was along x, and is now along y, which is φ̂.
    assert!(
        (b.tilt_deg.unwrap().value.abs() - 90.0).abs() < 1.0 && b.planes[0].starts_with("E-plane")
    );
}

#[test]
fn a_sweep_is_summed_up_with_a_standard_for_each_frequency_and_after_a_resume() {
    let folder = Folder::new();
    for (name, efficiency) in [("standard.csv", 1.0), ("antenna.csv", 0.25)] {
        let scans = [2.8e8, 3e8, 3.2e8].map(|hz| s21(Frequency::from_hz(hz), efficiency));
        folder.write(name, huygens::formats::Format::Csv.write_scans(&scans).unwrap().bytes);
    }
    folder
        .run("reconstruct standard.csv --source sphere:radius=0.4 --no-error-bars --out standard");
    let command = "reconstruct antenna.csv --source sphere:radius=0.4 --standard standard --resume --out a --standard-gain";
    folder.run(&format!("{command} 280MHz=1dBi,320MHz=2dBi"));
    let table = folder.text("a/sweep.csv");
    for (gain, stated) in column(&table, "gain_dbi").into_iter().zip([1.0, 1.5, 2.0]) {
        assert!((gain.unwrap() - (stated - 6.0206)).abs() < 0.01);
    }
    assert_eq!(column(&table, "frequency_hz"), [2.8e8, 3e8, 3.2e8].map(Some));

    std::fs::remove_dir_all(folder.path("a/300MHz")).unwrap();
    assert_eq!(
        folder.run(&format!("{command} 280MHz=1dBi,320MHz=2dBi")).matches("already in").count(),
        2
    );
    assert!(
        folder.text("a/sweep.csv") == table
            && folder.text("a/report.html").contains("300MHz/report.html")
    );

    folder.refuses(&format!("{command} 280MHz=1dBi,300MHz=2dBi"), "does not reach 320 MHz");
    folder.refuses("reconstruct antenna.csv --source sphere:radius=0.4 --standard standard/280MHz --standard-gain 2 --out b", "MHz");
    folder.refuses("reconstruct antenna.csv --source sphere:radius=0.4 --standard standard --standard-gain 2 --out standard", "an input of this run");
    for usage in [
        "--standard standard",
        "--input-power 0W",
        "--input-power 3dBi",
        "--probe-gain 2W",
        "--probe-gain 2 --standard standard --standard-gain 2",
    ] {
        folder.exits(2, &format!("reconstruct antenna.csv --out b {usage}"));
    }
}
