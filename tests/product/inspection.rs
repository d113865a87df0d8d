//! `inspect` describes a file, and its advice works.

use crate::lab_support::table;
use crate::support::*;

/// Runs the command that `inspect` ends with.
fn follow(folder: &Folder, printed: &str) -> String {
    folder.run(printed.split_once("\nhuygens ").unwrap().1.lines().next().unwrap())
}

#[test]
fn a_plane_is_described_and_reconstructed() {
    let folder = Folder::new();
    let printed = folder.copy("good.csv", case("lab/good.csv")).run("inspect good.csv");
    for fact in [
        "225 points on a plane, z 50mm; x -98mm to 98mm",
        "x 14mm (0.47 λ)",
        "10 GHz",
        "Ex; with phase",
        "Missing      nothing",
    ] {
        assert!(printed.contains(fact), "{fact}: {printed}");
    }
    // The array's beam is at 11.2°, and its mean direction lies a little nearer to the axis.
    let theta = printed.split_once("toward θ ").unwrap().1.split_once('°').unwrap().0;
    assert!((9.0..12.0).contains(&theta.parse::<f64>().unwrap()), "{printed}");
    assert!(follow(&folder, &printed).contains("Directivity  17.8"));
}

#[test]
fn all_that_is_missing_is_listed_at_once() {
    let folder = Folder::new();
    folder.write("vna.csv", table("X (mm),Y (mm),Amp,Phase", "{x},{y},{db},{deg}"));
    let printed = folder.run("inspect vna.csv --json");
    let found: serde_json::Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(found["missing"].as_array().unwrap().len(), 2, "{found}");
    assert!(
        found["assumed"].to_string().contains("Ex")
            && !found["files"][0]["step"].to_string().contains('λ')
    );
    follow(&folder, &folder.run("inspect vna.csv"));
    folder.write("zero.csv", table("x_mm,y_mm,z_mm,Ex_db,Ex_deg", "{x},{y},0,{db},{deg}"));
    folder.refuses("reconstruct zero.csv --frequency 10GHz --out result", "--distance");
    follow(&folder, &folder.run("inspect zero.csv --frequency 10GHz"));
}

#[test]
fn a_sphere_gets_a_source_and_a_model_is_named() {
    let folder = Folder::new();
    let printed =
        folder.copy("yagi.csv", shipped("nec-yagi/sphere-2m.csv")).run("inspect yagi.csv");
    assert!(printed.contains("a sphere, r 2m"), "{printed}");
    assert!(follow(&folder, &printed).contains("trust ok"));
    assert!(
        folder
            .copy("far.csv", shipped("nec-yagi/farfield.csv"))
            .compare("result/farfield.csv far.csv")
            < -60.0
    );
    assert!(folder.run("inspect result/sources.csv").contains("a model"));
}

#[test]
fn arrays_that_cannot_be_placed_are_listed_and_a_doubtful_unit_is_asked_for() {
    let folder = Folder::new();
    let printed = folder.copy("a.mat", case("containers/values.mat")).run("inspect a.mat");
    assert!(printed.contains("data (3 × 4 × 2)") && printed.contains("--grid"), "{printed}");
    folder.write("bare.csv", table("x,y,Amp,Phase", "{x},{y},{db},{deg}"));
    let printed = folder.run("inspect bare.csv --frequency 10GHz --distance 50mm");
    assert!(printed.contains("--unit mm --out") && !printed.contains("Doubtful"), "{printed}");
    follow(&folder, &printed);
    folder.write("torn.csv", "x,y,z,Ex_db\n0,0,1,high\n").refuses("inspect torn.csv", "line 2");
}
