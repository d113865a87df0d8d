//! Currents that are fitted and left out.

use huygens::numeric::{decibels, norm};
use huygens::range::Preset;
use huygens::{Dipole, Points, Reconstruction, Scan, Sources, Surface, Trust, Vec3};

use crate::support::*;

const ASIDE: Vec3 = Vec3::new(-1.3, 0.0, 0.0);

/// A small antenna, and its scan with the field of a rod at some share of its own.
fn beside_a_mast(share: f64) -> (Sources, Scan) {
    let (antenna, points) = (cloud(0, 6, 0.2), Points::sphere(3.0, 12.0).unwrap());
    let piece = |step: i32| {
        let along = 0.1 * f64::from(step);
        Dipole::electric(ASIDE + Vec3::Y * along, Vec3::Y)
            .scaled((std::f64::consts::TAU * along).cos())
    };
    let mast = Sources::new(METRE, (-5..=5).map(piece)).unwrap();
    let [own, stray] = [&antenna, &mast].map(|own| own.scan(&points).unwrap().filled_values());
    let scale = share * norm(&own) / norm(&stray);
    let values: Vec<_> = own.iter().zip(&stray).map(|(own, stray)| own + stray * scale).collect();
    (antenna, noisy(&Scan::new(METRE, points, values).unwrap(), 0.002, 0))
}

fn job(scan: Scan) -> Reconstruction {
    Reconstruction::new([scan]).surface(Surface::sphere(0.5)).range(Preset::Ideal)
}

#[test]
fn a_mast_is_taken_out_and_reported() {
    let (antenna, scan) = beside_a_mast(0.158);
    let plain = job(scan.clone()).error_bars(false).solve().unwrap();
    assert!(true_error(&plain, &antenna) > -25.0 && plain.ignored.is_empty());

    let result =
        job(scan.clone()).ignore(Surface::cuboid(0.2, 1.2, 0.2).at(ASIDE)).solve().unwrap();
    let (error, stated) = (true_error(&result, &antenna), result.separation_error_db().unwrap());
    assert!(error < -33.0 && error < stated && result.trust == Trust::Ok, "{error} {stated}");
    // An error of −33 dB is 1.3 dB of the mast's field.
    assert!((result.ignored[0].level_db - decibels(0.158)).abs() < 1.3);
    assert!(result.sources.dipoles().iter().all(|own| own.position.norm() < 0.51));
    assert!(
        result
            .draws()
            .unwrap()
            .iter()
            .all(|own| own.unwrap().dipoles().len() == result.sources.dipoles().len())
    );
    // The fit is of both, down to the noise.
    assert!(difference(&result.fits[0].fitted, &scan) < decibels(0.002) + 1.0);
    let page = result.to_html().unwrap();
    assert!(page.contains("Ignored currents") && result.to_json().unwrap().contains("level_db"));
}

#[test]
fn a_surface_with_nothing_on_it_stays_dark() {
    let (antenna, scan) = beside_a_mast(0.0);
    let result = job(scan).ignore(Surface::line(1.2, Vec3::Y).at(ASIDE)).solve().unwrap();
    let stated = result.uncertainty.as_ref().unwrap().error_db;
    assert!(
        result.ignored[0].level_db < stated && true_error(&result, &antenna) < stated.min(-33.0)
    );
}

#[test]
fn a_surface_that_overlaps_the_source_or_holds_a_sample_is_refused() {
    let folder = Folder::new();
    beside_a_mast(0.0).1.write(folder.path("scan.csv")).unwrap();
    let start = "reconstruct scan.csv --out out --source sphere:radius=0.5";
    for surface in [
        "sphere:radius=0.5",
        "sphere:radius=0.1",
        "sphere:radius=2",
        "box:width=1,height=0.2,depth=0.2,x=0.9",
        "line:length=4,axis=z,x=0.3",
    ] {
        folder.refuses(&format!("{start} --ignore {surface}"), "overlaps the source");
    }
    folder
        .refuses(&format!("{start} --ignore sphere:radius=0.5,z=3"), "inside the ignored surface");
    folder.refuses(&format!("{start} --ignore sphere:radius=0.5,z=2 --currents love"), "Love's");
    folder.refuses(
        "reconstruct scan.csv --out out --ignore sphere:radius=0.5,z=2",
        "needs a --source",
    );
    let abutting = "--ignore line:length=1,axis=z,z=-1 --ignore line:length=1,x=1 --no-error-bars";
    folder.run(&format!("{start} {abutting}"));
    assert_eq!(folder.json("out/report.json")["ignored"].as_array().unwrap().len(), 2);
}
