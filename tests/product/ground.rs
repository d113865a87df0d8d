//! Antennas over metal and soil.

use huygens::diagnosis::{Array, Diagnosis, Radiator, Unit};
use huygens::formats::{parse_ground, parse_surface};
use huygens::inverse::{Cause, Origin, Uncovered};
use huygens::numeric::{decibels, relative_error};
use huygens::operator::{OperatorKind, Planner, adjoint_mismatch};
use huygens::radiation::{IMPEDANCE, Place};
use huygens::range::{Preset, Tolerances};
use huygens::sampling::{FewestPoints, ScanPlan, Survey};
use huygens::{
    CVec3, Complex, Component, Currents, Dipole, Ground, Kind, Points, Probe, Reconstruction,
    Sample, Scan, Sources, Surface, Trust, Vec3, WarningCode,
};

use crate::support::*;

const AXES: [Vec3; 3] = [Vec3::X, Vec3::Y, Vec3::Z];

fn field() -> Ground {
    Ground::soil(13.0, 0.005)
}

fn raised(sources: &Sources, by: Vec3) -> Sources {
    let moved = |own: &Dipole| Dipole::new(own.position + by, own.kind, own.moment);
    Sources::new(METRE, sources.dipoles().iter().map(moved)).unwrap()
}

/// Eθ and Eφ on the upper half of a sphere.
fn dome(radius: f64, step: f64) -> Points {
    let whole = Points::sphere(radius, step).unwrap();
    let rows = whole.rows().iter().filter(|row| row[1] < 90.001).copied().collect();
    Points::new(whole.coordinates(), rows, whole.components()).unwrap()
}

#[test]
fn metal_has_no_level_electric_field_and_no_upright_magnetic_one() {
    for up in AXES {
        let sources =
            raised(&cloud(1, 6, 0.3), up * 0.2).over(Ground::metal().at(up, -0.4)).unwrap();
        let [a, b] = up.tangents();
        let place = Place::Near(a * 0.7 - b * 1.1 - up * 0.4);
        let read = |kind, axis| sources.field(&[Sample::new(place, kind, axis)]).unwrap()[0].norm();
        assert!(
            read(Kind::Electric, a) + read(Kind::Electric, b) < 1e-12 * read(Kind::Electric, up)
        );
        assert!(read(Kind::Magnetic, up) < 1e-12 * read(Kind::Magnetic, a));
    }
}

#[test]
fn power_and_directivity_are_those_of_the_half_space() {
    for up in AXES {
        let metal = Ground::metal().at(up, 0.0);
        let alone = Sources::new(METRE, [Dipole::electric(Vec3::ZERO, up)]).unwrap();
        let (free, over) =
            (alone.pattern().unwrap(), alone.over(metal).unwrap().pattern().unwrap());
        // The field doubles, in half the sphere.
        assert!((over.radiated_power() / free.radiated_power() - 2.0).abs() < 1e-5);
        assert!((over.directivity_dbi() - 10.0 * 3f64.log10()).abs() < 1e-4);

        // A level dipole at h has the mutual resistance of its image, with x = 2kh.
        let level = Sources::new(METRE, [Dipole::electric(up * 0.8, up.tangents()[0])]).unwrap();
        let x = 2.0 * METRE.wavenumber() * 0.8;
        let share = 1.0 - 1.5 * (x.sin() / x + x.cos() / (x * x) - x.sin() / x.powi(3));
        let power = level.over(metal).unwrap().pattern().unwrap().radiated_power();
        assert!((power / free.radiated_power() - share).abs() < 1e-5);
    }
}

/// Fresnel's factors in their textbook form, by Snell's law.
fn fresnel(theta: f64) -> [Complex; 2] {
    let index = Complex::new(13.0, -0.005 * IMPEDANCE / METRE.wavenumber()).sqrt();
    let (incident, refracted) = (theta.cos(), (1.0 - (theta.sin() / index).powi(2)).sqrt());
    [
        (index * incident - refracted) / (index * incident + refracted),
        (incident - index * refracted) / (incident + index * refracted),
    ]
}

#[test]
fn over_soil_the_far_field_is_the_direct_ray_and_fresnels() {
    let free = raised(&cloud(2, 6, 0.3), Vec3::Z * 2.0);
    let over = free.clone().over(field()).unwrap();
    for theta in [0.0, 0.4, 1.2, 1.5] {
        let [up, down] =
            [theta, std::f64::consts::PI - theta].map(|own| Vec3::spherical_frame(own, 0.7));
        let pair = |[r, t, p]: [Vec3; 3]| [Sample::far(r, t), Sample::far(r, p)];
        let [direct, downward] = [up, down].map(|frame| free.field(&pair(frame)).unwrap());
        let expected = [0, 1].map(|i| direct[i] + fresnel(theta)[i] * downward[i]);
        assert_close(&over.field(&pair(up)).unwrap(), &expected, 1e-10);
        // H is r̂ × E / η.
        let magnetic = pair(up).map(|own| Sample::new(own.place, Kind::Magnetic, own.axis));
        let expected = [-expected[1] / IMPEDANCE, expected[0] / IMPEDANCE];
        assert_close(&over.field(&magnetic).unwrap(), &expected, 1e-10);
    }
}

/// The reflected field of some dipoles as a sum of plane waves, each with Fresnel's factors: Sommerfeld's
/// integral. It runs over the real angles, and on along π/2 + jt.
fn sommerfeld(sources: &Sources, point: Vec3) -> CVec3 {
    const STEPS: [usize; 3] = [1500, 300, 96];
    let (k, j) = (METRE.wavenumber(), Complex::I);
    let square = Complex::new(13.0, -0.005 * IMPEDANCE / k);
    let line = |count: usize, start: Complex, length: Complex| {
        (0..count).map(move |i| {
            (start + length * ((i as f64 + 0.5) / count as f64), length / count as f64)
        })
    };
    let right = Complex::from(std::f64::consts::FRAC_PI_2);
    let mut sum = CVec3::ZERO;
    for (theta, step) in line(STEPS[0], Complex::ZERO, right).chain(line(STEPS[1], right, j * 0.8))
    {
        let (sin, cos) = (theta.sin(), theta.cos());
        let root = (square - sin * sin).sqrt();
        let factors = [(square * cos - root) / (square * cos + root), (cos - root) / (cos + root)];
        for turn in 0..STEPS[2] {
            let (y, x) = (std::f64::consts::TAU * turn as f64 / STEPS[2] as f64).sin_cos();
            let way = |cos: Complex| CVec3::new(sin * x, sin * y, cos);
            let upright = |cos: Complex| CVec3::new(cos * x, cos * y, -sin);
            let across = Vec3::new(-y, x, 0.0).phasor(1.0);
            for Dipole { position, moment, .. } in sources.dipoles() {
                let phase = (j * k * (way(-cos).dot(*position) - way(cos).dot(point))).exp();
                let wave = upright(cos) * (factors[0] * moment.dot(upright(-cos)))
                    + across * (factors[1] * moment.dot(across));
                sum += wave * (phase * sin * step);
            }
        }
    }
    sum * (-k * k * IMPEDANCE / (4.0 * std::f64::consts::PI * STEPS[2] as f64))
}

#[test]
fn near_soil_the_field_is_sommerfelds_to_the_second_order() {
    let pair = [
        Dipole::electric(Vec3::new(0.3, 0.0, 2.4), Vec3::new(0.6, 0.0, 0.8)),
        Dipole::electric(Vec3::new(-0.3, 0.2, 1.6), Vec3::new(0.0, 0.8, 0.6)),
    ];
    let free = Sources::new(METRE, pair).unwrap();
    let point = Vec3::new(6.0, 3.0, 2.0);
    let samples = AXES.map(|axis| Sample::electric(point, axis));
    let direct = free.field(&samples).unwrap();
    let reflected = |all: Vec<Complex>| Vec::from_iter(all.iter().zip(&direct).map(|(a, b)| a - b));
    let exact = sommerfeld(&free, point).to_array();
    let operator = Planner::new(METRE).ground(field()).plan(&pair, &samples).unwrap();
    let first = relative_error(&reflected(operator.apply(&[Complex::ONE; 2])), &exact);
    let second =
        relative_error(&reflected(free.over(field()).unwrap().field(&samples).unwrap()), &exact);
    // The series is in the source's radius over the ray's length, 0.5/7.8, with factors of about one.
    assert!((0.01..0.13).contains(&first) && second < 0.2 * first, "{first} {second}");
}

#[test]
fn every_kind_of_operator_takes_a_ground() {
    let flat = Currents::Magnetic.basis(&Surface::plane(2.0, 2.0).patches(0.4).unwrap());
    let round = Currents::Both.basis(&Surface::sphere(0.5).patches(0.4).unwrap());
    let plane = Points::plane([8, 8], 0.4, 1.5, &[Component::EX, Component::EY]).unwrap().samples();
    let far = Points::far_field([0.0, 90.0], [15.0, 30.0]).unwrap().samples();
    let waveguide = Probe::waveguide(METRE, 0.7, 0.3).unwrap();
    let cases = [
        (OperatorKind::Planar, &flat, plane.clone(), Probe::ideal(), Vec3::Y),
        (OperatorKind::Planar, &flat, plane, waveguide, Vec3::Z),
        (OperatorKind::Planar, &flat, far, Probe::ideal(), Vec3::Z),
        (OperatorKind::Multilevel, &round, dome(6.0, 30.0).samples(), Probe::ideal(), Vec3::Z),
        (OperatorKind::Dense, &round, dome(6.0, 30.0).samples(), Probe::ideal(), Vec3::Z),
    ];
    for (kind, basis, samples, probe, up) in cases {
        for ground in [Ground::metal(), field()] {
            let planner = Planner::new(METRE).probe(probe.clone()).ground(ground.at(up, -2.0));
            let plan =
                |kind| planner.clone().kind(kind).tolerance(1e-6).plan(basis, &samples).unwrap();
            let (fast, plain) = (plan(kind), plan(OperatorKind::Direct));
            let x = gaussian(&mut rng(0), basis.len());
            assert!(
                fast.name().starts_with(&format!("{kind:?}").to_lowercase())
                    && !fast.name().contains('+')
            );
            assert_close(&fast.apply(&x), &plain.apply(&x), 1e-6);
            assert_close(&fast.column(3), &plain.column(3), 1e-6);
            assert!(
                adjoint_mismatch(fast.as_ref(), 0).max(adjoint_mismatch(plain.as_ref(), 0)) < 1e-12
            );
        }
    }
}

#[test]
fn a_probe_over_soil_reads_the_sum_over_its_dipoles() {
    let parts = [
        Dipole::electric(Vec3::Y * 0.1, Vec3::X * 0.5),
        Dipole::electric(Vec3::Y * -0.1, Vec3::X * 0.5),
        Dipole::magnetic(Vec3::ZERO, Vec3::Y * IMPEDANCE),
    ];
    let probe = Probe::from_dipoles(METRE, &parts).unwrap();
    let basis = [Dipole::electric(Vec3::Z * 20.0, Vec3::new(0.6, 0.0, 0.8))];
    let operator = |probe: Probe, samples: &[Sample]| {
        Planner::new(METRE).probe(probe).ground(field()).plan(&basis, samples).unwrap().column(0)
    };
    let (at, facing) = (Vec3::new(60.0, 80.0, 30.0), Vec3::new(-0.6, -0.8, 0.0));
    let axis = Vec3::new(-0.8, 0.6, 1.0).unit();
    let side = facing.cross(axis);
    let own = [
        Sample::electric(at + side * 0.1, axis),
        Sample::electric(at - side * 0.1, axis),
        Sample::new(Place::Near(at), Kind::Magnetic, side),
    ];
    let read = operator(Probe::ideal(), &own);
    // Head on, its dipoles together read twice the field.
    let expected = ((read[0] + read[1]) * 0.5 - read[2] * IMPEDANCE) * 0.5;
    // They differ as a wave at 110 wavelengths does from a plane one.
    assert_close(&operator(probe, &[Sample::electric(at, axis).facing(facing)]), &[expected], 3e-3);
}

#[test]
fn the_drone_is_right_and_its_bars_cover_the_error() {
    let source = parse_surface("box:width=1.5m,height=1m,depth=1m,z=6m", METRE).unwrap();
    let job = Reconstruction::new([read(shipped("nec-drone/scan.csv"))]).surface(source);
    let result = job.clone().ground(field()).solve().unwrap();
    let error = error_db(&result.sources, &read(shipped("nec-drone/farfield.csv")), false);
    let bars = result.uncertainty.as_ref().unwrap();
    assert!(error < -37.0 && error < bars.error_db, "{error}");
    assert!(result.trust == Trust::Ok && result.corrections.is_empty());
    assert!(
        bars.budget.iter().any(|own| (own.term, own.from) == (Cause::Reflection, Origin::Model))
    );
    assert!(bars.not_covered.contains(&Uncovered::Soil) && bars.field_std(-Vec3::Z) == 0.0);
    assert!(result.draws().unwrap().iter().all(|own| own.unwrap().ground() == Some(field())));

    let free = job.error_bars(false).solve().unwrap();
    assert!(free.trust == Trust::Doubtful && free.warnings[0].message.contains("--ground"));
    assert!(
        !warns(&free, WarningCode::EdgeLevel) && !warns(&free, WarningCode::PeakOutsideValidAngle)
    );
}

/// A few dipoles a wavelength over the ground z = 0, and the job for their scan on a dome.
fn small(ground: Ground) -> (Sources, Reconstruction) {
    let antenna = raised(&cloud(3, 4, 0.1), Vec3::Z).over(ground).unwrap();
    let scan = noisy(&antenna.scan(&dome(6.0, 10.0)).unwrap(), 1e-3, 0);
    let source = Surface::sphere(0.3).at(Vec3::Z);
    (antenna, Reconstruction::new([scan]).surface(source).range(Preset::Ideal))
}

#[test]
fn a_soil_that_is_misstated_by_its_tolerance_errs_as_stated() {
    let (antenna, job) = small(Ground::soil(9.0, 0.005));
    let doubt = Tolerances::new().permittivity(2.0);
    let result = job.ground(Ground::soil(7.0, 0.005)).tolerances(doubt).solve().unwrap();
    let bars = result.uncertainty.as_ref().unwrap();
    let line = bars.budget.iter().find(|own| own.term == Cause::Ground).unwrap();
    assert_eq!(line.from, Origin::Stated);
    assert!(!bars.not_covered.contains(&Uncovered::Soil));
    // The soil is off by one deviation exactly, and the scan has no error of the reflection's model.
    let (error, limits) = (true_error(&result, &antenna), -1.0..decibels(2.0));
    assert!(limits.contains(&(line.error_db - error)) && error < bars.error_db, "{error} {line:?}");
}

#[test]
fn a_dome_in_free_space_is_no_floor() {
    let antenna = raised(&cloud(3, 4, 0.1), Vec3::Z);
    let scan = noisy(&antenna.scan(&dome(6.0, 10.0)).unwrap(), 0.2, 0);
    let job = Reconstruction::new([scan]).surface(Surface::sphere(0.3).at(Vec3::Z));
    let result = job.tolerances(Tolerances::new().ground_level(0.01)).solve().unwrap();
    assert!(!warns(&result, WarningCode::Ground));
    assert!(result.warnings.iter().any(|own| own.message.contains("as there is no --ground")));
}

#[test]
fn magnitudes_on_two_domes_give_the_field() {
    let antenna = raised(&cloud(4, 4, 0.1), Vec3::Z * 0.5).over(Ground::metal()).unwrap();
    let scans = [1.5, 4.0].map(|radius| antenna.scan(&dome(radius, 10.0)).unwrap());
    let scans = [0, 1].map(|i| noisy(&scans[i], 1e-3, i as u64).without_phase());
    let job = Reconstruction::new(scans).surface(Surface::sphere(0.3).at(Vec3::Z * 0.5));
    let result = job.ground(Ground::metal()).error_bars(false).solve().unwrap();
    // The benchmark allows magnitudes 10 dB over the noise.
    assert!(true_error(&result, &antenna) < -50.0);
}

#[test]
fn a_plane_that_stands_on_the_floor_has_no_edge_there() {
    // It faces x, so the axes are turned on the way in and out.
    let antenna =
        Sources::new(METRE, [Dipole::electric(Vec3::new(-0.3, 0.0, 0.6), Vec3::Z)]).unwrap();
    let antenna = antenna.over(Ground::metal()).unwrap();
    let place = |i: i32| Vec3::new(1.5, 0.4 * f64::from(i % 31 - 15), 0.4 * f64::from(i / 31));
    let points =
        Points::cartesian((0..31 * 16).map(place), &[Component::EY, Component::EZ]).unwrap();
    let job = Reconstruction::new([antenna.scan(&points).unwrap()]).ground(Ground::metal());
    let result = job.surface(Surface::plane(4.0, 2.0).at(Vec3::Z)).solve().unwrap();
    assert_eq!(result.sources.ground(), Some(Ground::metal()));
    assert!(result.survey.valid_angle.unwrap().span_deg() > 60.0);
    // The peak is on the floor, and the sides are over three times as far from the dipole.
    assert!(result.survey.edge_level_db.unwrap() < -6.0);
    let inward =
        Points::cartesian([Vec3::new(3.0, 0.5, 0.0), Vec3::new(3.0, -1.0, 1.5)], &[Component::EZ]);
    let stated = result.uncertainty.as_ref().unwrap().error_db;
    assert!(
        error_db(&result.sources, &antenna.scan(&inward.unwrap()).unwrap(), false) < stated + 6.0
    );
    assert!(result.to_html().is_ok());
}

#[test]
fn a_plan_over_a_ground_determines_the_field() {
    let (source, range) = (Surface::sphere(0.3).at(Vec3::Z * 1.5), Surface::sphere(5.0));
    let antenna = raised(&cloud(5, 4, 0.1), Vec3::Z * 1.5).over(Ground::metal()).unwrap();
    let plan = ScanPlan::over(Ground::metal(), METRE, &source, &range, 0.01, 1.0).unwrap();
    assert_eq!((plan.valid_angle.theta_min_deg, plan.valid_angle.theta_max_deg), (0.0, 90.0));
    let fewest = FewestPoints::over(Ground::metal(), METRE, &source, &range, 0.01).unwrap().points;
    assert!(4 * fewest.rows().len() < plan.points.rows().len());
    for points in [plan.points, fewest] {
        let job = Reconstruction::new([antenna.scan(&points).unwrap()]).surface(source.clone());
        let result = job.ground(Ground::metal()).range(Preset::Ideal).solve().unwrap();
        assert!(
            result.trust == Trust::Ok && true_error(&result, &antenna) < -40.0,
            "{:?}",
            result.warnings
        );
    }
    // A dome that stops at 60° has an edge, and the image's rays leave it sooner than the antenna's.
    let rows = dome(5.0, 5.0).rows().iter().filter(|row| row[1] < 60.1).copied().collect();
    let cap = Points::new(dome(5.0, 5.0).coordinates(), rows, &[Component::ETHETA]).unwrap();
    let survey = Survey::over(Ground::metal(), &[antenna.scan(&cap).unwrap()], &source).unwrap();
    assert!(survey.edge_level_db.is_some() && survey.valid_angle.unwrap().theta_max_deg < 45.0);
}

#[test]
fn a_floor_that_the_scan_does_not_reach_takes_nothing_from_its_valid_angle() {
    let (antenna, source) = (cloud(0, 2, 0.1), Surface::sphere(0.3));
    let survey = |points: Points, ground: Option<Ground>| {
        let survey = Survey::over(ground, &[antenna.scan(&points).unwrap()], &source).unwrap();
        (survey.valid_angle.unwrap().span_deg(), survey.edge_level_db.is_some())
    };
    let (floor, sphere) = (field().at(Vec3::Z, -5.0), Points::sphere(2.0, 15.0).unwrap());
    assert_eq!(survey(sphere, Some(floor)), (90.0, false));
    let plane = || Points::plane([15, 15], 0.45, 2.0, &[Component::EX]).unwrap();
    assert_eq!(survey(plane(), Some(floor.at(Vec3::Y, -5.0))), survey(plane(), None));
}

#[test]
fn a_dead_column_is_named_over_a_floor() {
    let taper = [&[Complex::ONE; 6][..], &[Complex::ONE; 2]];
    let array = Array::separable(Radiator::hertzian(), Vec3::Y, [0.6, 0.6], taper).unwrap();
    let floor = Ground::metal().at(Vec3::Y, -4.0);
    let feeds = [1.0, 1.0, 0.0, 1.0, 1.0, 1.0].map(Complex::from);
    let faulty = array.with_feeds(Unit::Column, &feeds).unwrap().sources(METRE).unwrap();
    let points = Points::plane([17, 17], 0.45, 6.0, &[Component::EY]).unwrap();
    let scan = noisy(&faulty.over(floor).unwrap().scan(&points).unwrap(), 0.01, 0);
    let job = Diagnosis::new(array, [scan]).by(Unit::Column);
    let found = job.clone().ground(floor).solve().unwrap();
    assert!(found.faults() == [3] && found.trust == Trust::Ok && found.residual < 0.011);
    assert!(found.to_json().unwrap().contains("\"format_version\": 2"));
    assert!(job.clone().solve().unwrap().residual > 0.05);
    for (level, cause) in [(-3.0, "the sample of"), (0.0, "the element")] {
        let error = job.clone().ground(floor.at(Vec3::Y, level)).solve().unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("under the ground"), "{error}");
    }
}

#[test]
fn a_ground_reads_as_it_is_written() {
    for ground in
        [Ground::metal(), field().at(Vec3::Y, -0.1 - 0.2), Ground::metal().at(Vec3::X, 2.0)]
    {
        assert_eq!(parse_ground(&ground.to_string(), METRE).unwrap(), Some(ground));
    }
    let table = "# frequency = 1 GHz\nx_m,y_m,z_m,Jz_re,Jz_im\n0,0,1,1,0\n";
    let with = |lines: &str| Sources::from_csv(&format!("{lines}\n{table}"));
    assert_eq!(with("# ground = the board's lower layer").unwrap().ground(), None);
    assert_eq!(with("# ground = pec").unwrap().ground(), Some(Ground::metal()));
    for lines in [
        "# format_version = 2\n# ground = clay",
        "# format_version = 3\n# ground = pec",
        "# format_version = 2",
        "# ground = pec:z=2m",
    ] {
        assert!(with(lines).is_err(), "{lines}");
    }
}

#[test]
fn the_command_keeps_a_ground_and_takes_it_away() {
    let folder = Folder::new();
    folder.copy("scan.csv", case("estimator/monopole.csv"));
    let source = "reconstruct scan.csv --source sphere:radius=20mm,z=20mm";
    let said = folder.run(&format!("{source} --ground pec --out over"));
    assert!(!said.contains("warning"), "{said}");
    let report = folder.json("over/report.json");
    assert!((report["far_field"]["directivity_dbi"].as_f64().unwrap() - 4.771).abs() < 0.01);
    assert!(report["format_version"] == 2 && report["ground"] == "pec:z=0m");
    assert!(folder.text("over/sources.csv").starts_with("# format_version = 2"));
    assert!(folder.text("over/farfield.csv").starts_with("# format_version = 1"));
    assert!(folder.run("inspect over/sources.csv").contains("pec:z=0m"));
    let last = Scan::read(folder.path("over/farfield.csv"))
        .unwrap()
        .points()
        .rows()
        .iter()
        .fold(0.0, |most, row| row[1].max(most));
    assert_eq!(last, 90.0);

    let predict = "predict over/sources.csv --at scan.csv";
    assert!(!folder.run(&format!("{predict} --out same.csv")).contains("warning"));
    assert!(folder.compare("same.csv scan.csv") < -60.0);
    assert!(
        folder
            .run(&format!("{predict} --ground none --out free.csv"))
            .contains("still hold that ground's effect")
    );
    assert!(folder.compare("free.csv scan.csv") > -10.0);
    // Soil that is like air reflects nothing.
    let said = folder.run("simulate over/sources.csv --at scan.csv --ground soil:permittivity=1,conductivity=0 --out air.csv");
    assert!(said.contains("is replaced") && folder.compare("air.csv free.csv") < -100.0);
    for file in ["waves.sph", "box.nfd", "sources.npy"] {
        folder.refuses(&format!("convert over/sources.csv {file}"), "--ground none");
    }
    folder.run("convert over/sources.csv waves.sph --ground none");
    folder.run("convert over/sources.csv alone.csv --ground none");
    assert!(folder.text("alone.csv").starts_with("# format_version = 1"));

    let said =
        folder.run("reconstruct scan.csv --source sphere:radius=20mm --no-error-bars --out free");
    assert!(said.contains("--ground pec:z=0m") && !said.contains("Extend the scan"), "{said}");
    assert_eq!(folder.json("free/report.json")["format_version"], 1);
    let plan = folder.run("plan --frequency 10GHz --source sphere:radius=20mm,z=20mm --scan sphere:radius=15cm --ground pec");
    assert!(plan.contains("over the ground") && plan.contains("θ 0.0° to 90.0°"), "{plan}");
}

#[test]
fn what_is_under_the_ground_or_not_physical_is_refused() {
    let folder = Folder::new();
    folder.copy("scan.csv", case("estimator/monopole.csv"));
    folder.write("model.csv", "# frequency = 10 GHz\nx_m,y_m,z_m,Jz_re,Jz_im\n0,0,0.05,1,0\n");
    let high = "reconstruct scan.csv --out out --source sphere:radius=20mm,z=50mm --ground";
    for (ground, expected) in [
        ("pec:z=10mm", "is under the ground at z = 0.01 m"),
        ("pec:y=0", "is under the ground at y = 0 m"),
        ("pec:z=0,y=0", "one of x=, y= and z="),
        ("pec:permittivity=3", "has no setting"),
        ("none:z=1", "has no setting"),
        ("clay", "is not a ground"),
        ("soil", "soil needs `permittivity=`"),
        ("soil:permittivity=13", "soil needs `conductivity=`"),
        ("soil:permittivity=0.5,conductivity=0", "1 or more"),
        ("soil:permittivity=13,conductivity=-1", "not negative"),
        ("soil:permittivity=nan,conductivity=0", "permittivity"),
        ("soil:permittivity=13,conductivity=5mS/m", "is not a number"),
        ("pec --method modes", "in free space"),
        ("pec --ignore line:length=5cm,axis=z,x=5cm", "under the ground"),
    ] {
        folder.refuses(&format!("{high} {ground}"), expected);
    }
    folder.refuses(
        "reconstruct scan.csv --out out --source sphere:radius=20mm --ground pec",
        "reaches 0.0200 m under the ground",
    );
    for command in ["predict", "simulate"] {
        let start = format!("{command} model.csv --at scan.csv --out out.csv --ground");
        folder.refuses(&format!("{start} pec:z=10mm"), "the sample at");
        folder.refuses(&format!("{start} pec:z=60mm"), "the source at");
    }
    folder.refuses(
        "plan --frequency 1GHz --source sphere:radius=1m --scan sphere:radius=5m --ground pec",
        "under the ground",
    );
}
