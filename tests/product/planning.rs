//! Planned scans reach their accuracy, and the margin that they have.

use huygens::formats::Reader;
use huygens::numeric::decibels;
use huygens::range::Preset;
use huygens::sampling::ScanPlan;
use huygens::{Dipole, Points, Reconstruction, Sources, Surface, Trust, Vec3};

use crate::support::*;

/// The far-field error in dB within the valid angle, at a fraction of the planned linear density.
fn error_at(
    antenna: &Sources,
    source: &Surface,
    scan: &Surface,
    accuracy: f64,
    density: f64,
) -> f64 {
    let plan = ScanPlan::new(METRE, source, scan, accuracy, density.recip()).unwrap();
    let result = Reconstruction::new([antenna.scan(&plan.points).unwrap()])
        .surface(source.clone())
        .noise(0.1 * accuracy)
        .solve()
        .unwrap();
    let valid = Points::far_field(
        [plan.valid_angle.theta_min_deg, plan.valid_angle.theta_max_deg],
        [5.0, 15.0],
    )
    .unwrap();
    error_db(&result.sources, &antenna.scan(&valid).unwrap(), false)
}

#[test]
fn a_planned_scan_reaches_its_accuracy_and_a_sparser_one_does_not() {
    let on_shell = |radius: f64| {
        Sources::new(
            METRE,
            cloud(1, 60, 1.0)
                .dipoles()
                .iter()
                .map(|d| Dipole::new(d.position.unit() * radius, d.kind, d.moment)),
        )
        .unwrap()
    };
    let filled = Sources::new(
        METRE,
        cloud(2, 60, 2.5)
            .dipoles()
            .iter()
            .map(|d| Dipole::magnetic(Vec3 { z: 0.0, ..d.position }, Vec3::Y).scaled(d.moment.x)),
    )
    .unwrap();
    let cases = [
        (on_shell(1.9), Surface::sphere(2.0), Surface::sphere(6.0), 0.7),
        (on_shell(1.4), Surface::sphere(1.5), Surface::cylinder(3.0, 16.0), 0.7),
        (filled, Surface::plane(5.6, 5.6), Surface::plane(16.0, 16.0).at(Vec3::Z * 3.0), 0.35),
    ];
    // A plane has more margin: λ/2 serves any antenna, and the fit knows this one's size.
    for (antenna, source, scan, too_sparse) in cases {
        let errors =
            [1.0, too_sparse].map(|density| error_at(&antenna, &source, &scan, 0.01, density));
        println!("{scan}: {errors:.0?}");
        assert!(errors[0] < decibels(0.01) && errors[1] > decibels(0.01), "{scan}: {errors:.0?}");
    }
}

#[test]
fn the_command_prints_the_plan_and_writes_its_points() {
    let folder = Folder::new();
    let common = "plan --frequency 299.792458MHz --source disc:radius=2 --accuracy -60dB";
    let printed =
        folder.run(&format!("{common} --scan plane:z=3 --valid-angle 45 --out points.csv"));
    assert!(
        printed.contains("10.0000 m × 10.0000 m")
            && printed.contains("23 × 23")
            && printed.contains("θ 0.0° to 45.0°"),
        "{printed}"
    );
    aperture().write(folder.path("model.csv")).unwrap();
    assert!(folder.run("predict model.csv --at points.csv --out scan.csv").contains("529 points"));

    let verdict = |scans: &str| folder.run(&format!("{common} --phaseless {scans}"));
    assert!(
        verdict("--scan plane:z=3 --valid-angle 45").contains("44 × 44")
            && verdict("--scan sphere:radius=4").contains("one surface")
    );
    assert!(verdict("--scan plane:z=3 --scan plane:z=9").contains("45°"));
    assert!(
        verdict("--scan sphere:radius=4 --scan sphere:radius=9").contains("surfaces determine")
    );
    for (scans, advice) in [
        ("--scan sphere:radius=4 --scan sphere:radius=7", Some("8.0000 m or more")),
        ("--scan plane:z=3 --scan plane:z=4", Some("6.0000 m or more")),
        ("--scan sphere:radius=4 --scan sphere:radius=8", None),
    ] {
        let text = verdict(scans);
        assert!(advice.map_or(!text.contains("or more from"), |own| text.contains(own)), "{text}");
        assert!(text.contains("noise 70 dB under"), "{text}");
    }
    folder.refuses(&format!("{common} --scan sphere:radius=1"), "must clear");
}

#[test]
fn the_fewest_points_reach_their_accuracy_and_half_of_them_do_not() {
    let folder = Folder::new();
    let source = "--source cylinder:radius=0.5,height=4";
    let plan = format!("plan --frequency 299.792458MHz {source} --scan sphere:radius=6");
    folder.run(&format!("{plan} --out regular.csv"));
    assert!(folder.run(&format!("{plan} --fewest --out fewest.csv")).contains("Travel"));
    let points = |name: &str| Reader::new().points(folder.path(name), METRE).unwrap();
    let (regular, fewest) = (points("regular.csv"), points("fewest.csv"));
    assert!(3 * fewest.rows().len() < regular.rows().len());
    assert!(fewest.rows().iter().all(|row| regular.rows().contains(row)));

    let stretched = |dipole: &Dipole| {
        let place = Vec3 { z: 6.0 * dipole.position.z, ..dipole.position };
        Dipole::new(place, dipole.kind, dipole.moment)
    };
    let rod = Sources::new(METRE, cloud(3, 30, 0.3).dipoles().iter().map(stretched)).unwrap();
    let solve = |points: &Points| {
        let job = Reconstruction::new([noisy(&rod.scan(points).unwrap(), 0.0025, 1)]);
        job.surface(Surface::cylinder(0.5, 4.0))
            .accuracy(0.01)
            .range(Preset::Ideal)
            .solve()
            .unwrap()
    };
    let found = solve(&fewest);
    assert_eq!(found.trust, Trust::Ok, "{:?}", found.warnings);
    assert!(error_db(&found.sources, &rod.far_field().unwrap(), false) < -40.0);

    let half = fewest.rows().iter().step_by(2).copied().collect();
    let found = solve(&Points::new(fewest.coordinates(), half, fewest.components()).unwrap());
    assert_ne!(found.trust, Trust::Ok);
    assert!(error_db(&found.sources, &rod.far_field().unwrap(), false) > -40.0);
}

#[test]
fn the_fewest_points_are_refused_where_they_would_not_serve() {
    let folder = Folder::new();
    let plan = "plan --fewest --frequency 299.792458MHz --source disc:radius=2";
    folder.refuses(&format!("{plan} --scan plane:z=3 --phaseless"), "with phase");
    folder.refuses(&format!("{plan} --scan sphere:radius=5"), "closed --source");
    let large = "plan --fewest --frequency 3GHz --source disc:radius=2 --scan plane:z=3";
    folder.refuses(large, "2 GiB");
}
