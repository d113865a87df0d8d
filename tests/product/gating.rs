//! Time gates, on sweeps whose echoes are known.

use huygens::formats::{Format, Reader, parse_gate};
use huygens::range::Gate;
use huygens::scan::Compare;
use huygens::{Complex, Component, Frequency, Points, Scan, Sources};

use crate::support::*;

/// The delay of the cables, in metres of path. A metre takes 3.3 ns.
const CABLES: f64 = 11.0;

/// The scan at 300 MHz and so many per cent, with an echo at this ratio that comes 30 m later.
fn at(step: i32, echo: f64) -> Scan {
    let frequency = Frequency::from_hz(3e8 + 3e6 * f64::from(step));
    let antenna = Sources::new(frequency, aperture().dipoles().to_vec()).unwrap();
    let delayed = |path: f64| Complex::cis(-frequency.wavenumber() * path);
    let scan =
        antenna.scan(&Points::plane([21, 21], 0.42, 3.0, &[Component::EX]).unwrap()).unwrap();
    scan.scaled(delayed(CABLES) * (1.0 + echo * delayed(30.0)))
}

fn sweep() -> Vec<Scan> {
    (-15..=15).map(|step| noisy(&at(step, 0.3), 1e-3, (step + 15) as u64)).collect()
}

#[test]
fn each_kind_of_gate_leaves_the_direct_field() {
    for gate in ["auto", "20ns..90ns", "6m..27m"] {
        let gated = parse_gate(gate).unwrap().apply(sweep()).unwrap();
        let error = Compare::new().run(&gated[15], &at(0, 0.0)).unwrap().error_db;
        assert!(error < -40.0, "{gate}: {error:.1} dB");
    }
}

#[test]
fn a_gate_that_cannot_work_says_why() {
    let refusal = |gate: &str, sweep: Vec<Scan>| {
        parse_gate(gate).and_then(|gate| gate.apply(sweep)).unwrap_err().to_string()
    };
    assert!(refusal("auto", sweep()[..5].to_vec()).contains("too few frequencies"));
    assert!(refusal("60ns..200ns", sweep()).contains("cuts the direct path"));
    assert!(refusal("0..1us", sweep()).contains("leaves nothing out"));
    assert!(refusal("90ns..20ns", sweep()).contains("start before"));
    assert!(refusal("2..5", sweep()).contains("not a gate"));
    assert!(
        refusal("auto", sweep().into_iter().map(Scan::without_phase).collect())
            .contains("needs phase")
    );
}

#[test]
fn a_sample_that_one_frequency_lacks_is_left_ungated_with_a_word() {
    let mut sweep = sweep();
    let mut values = sweep[3].values().to_vec();
    values[7] = None;
    sweep[3] = Scan::with_gaps(sweep[3].frequency(), sweep[3].points().clone(), values).unwrap();
    let gated = Gate::Auto.apply(sweep.clone()).unwrap();
    assert!(
        gated[15].values()[7] == sweep[15].values()[7]
            && gated[15].values()[8] != sweep[15].values()[8]
    );
    assert!(gated[15].warnings()[0].message.contains("were not gated"));
}

#[test]
fn the_command_gates_the_whole_sweep_before_it_takes_a_frequency() {
    let folder = Folder::new();
    folder
        .write("sweep.csv", Format::Csv.write_scans(&sweep()).unwrap().bytes)
        .write("direct.csv", at(0, 0.0).to_csv());
    assert_eq!(folder.run("convert sweep.csv all.csv --gate auto").matches("was gated").count(), 1);
    assert_eq!(Reader::new().scans(folder.path("all.csv")).unwrap().len(), 31);
    folder.run("convert sweep.csv one.csv --gate auto --frequency 300MHz");
    assert!(folder.compare("one.csv direct.csv") < -40.0);

    assert!(
        folder
            .run("reconstruct sweep.csv --gate auto --frequency 300MHz --out a")
            .contains("was gated")
    );
    assert!(folder.text("a/report.html").contains("Delay profile"));
    assert!(
        folder.json("a/report.json")["scans"][0]["gate"]["removed_db"].as_f64().unwrap() > -15.0
    );
    folder.refuses("reconstruct direct.csv --gate auto --out b", "too few frequencies");
}
