//! Array diagnosis, on full-wave data and from pulses.

use huygens::diagnosis::*;
use huygens::formats::Reader;
use huygens::measurement::{Arc, Detection, Noise, Waveform};
use huygens::{Complex, Frequency, Probe, Sample, Scan, Trust, Vec3, WarningCode};

use crate::support::*;

fn radar(case: &str) -> (Array, [Scan; 2]) {
    let scans = ["30m", "80m"].map(|arc| read(shipped(&format!("nec-radar/{case}/arc-{arc}.csv"))));
    (
        Reader::new()
            .array(shipped(&format!("nec-radar/{case}/array.toml")), scans[0].frequency())
            .unwrap(),
        scans,
    )
}

fn verdicts(found: &Diagnosed, verdict: Verdict) -> Vec<usize> {
    found
        .findings
        .iter()
        .filter(|finding| finding.verdict == verdict)
        .map(|finding| finding.column)
        .collect()
}

#[test]
fn the_full_wave_radars_give_exactly_their_dead_columns() {
    for (case, dead) in [("healthy", &[][..]), ("column-8", &[8]), ("columns-8-17", &[8, 17])] {
        let (array, scans) = radar(case);
        let found = Diagnosis::new(array.clone(), scans.clone()).solve().unwrap();
        assert_eq!(
            (&found.faults()[..], &verdicts(&found, Verdict::Dead)[..], found.trust),
            (dead, dead, Trust::Ok),
            "{case}: {:?}",
            found.warnings
        );
        assert!(found.corrections.is_empty(), "{case}: {:?}", found.corrections);
        let uncoupled =
            Diagnosis::new(array.formulation(Formulation::Conductive), scans).solve().unwrap();
        let says =
            |found: &Diagnosed| found.warnings.iter().any(|w| w.code == WarningCode::NoCoupling);
        assert!(says(&uncoupled) && !says(&found));
        assert!(dead.is_empty() || verdicts(&uncoupled, Verdict::Dead) != dead);
    }
}

#[test]
fn the_unfed_element_is_found_with_phase_and_without() {
    let array = Reader::new().array(shipped("nec-array/array.toml"), METRE).unwrap();
    let planes = ["3m", "7m"].map(|name| read(shipped(&format!("nec-array/plane-{name}.csv"))));
    for scans in [vec![planes[0].clone()], planes.map(Scan::without_phase).to_vec()] {
        let found = Diagnosis::new(array.clone(), scans).solve().unwrap();
        let faulty: Vec<_> = found
            .findings
            .iter()
            .filter(|f| f.verdict != Verdict::Healthy)
            .map(|f| (f.column, f.row, f.verdict))
            .collect();
        assert_eq!(faulty, [(3, Some(6), Verdict::Dead)], "{:?}", found.warnings);
    }
}

#[test]
fn a_floor_above_the_peak_is_refused() {
    let (array, scans) = radar("healthy");
    let error = Diagnosis::new(array, scans).floor(2.0).solve().unwrap_err();
    assert!(error.to_string().contains("floor"), "{error}");
}

#[test]
fn weak_and_misphased_columns_are_told_apart() {
    let (array, scans) = radar("healthy");
    let mut feeds = vec![Complex::ONE; 33];
    (feeds[4], feeds[19]) = (0.5.into(), Complex::cis(1.2));
    let antenna =
        array.with_feeds(Unit::Column, &feeds).unwrap().sources(scans[0].frequency()).unwrap();
    let noise = Noise::new().uniform_db(0.5).drift(3.0, 90.0);
    let measured = [0, 1]
        .map(|i| noise.measure(&antenna, scans[i].points(), &Probe::ideal(), i as u64).unwrap());
    // The limits are those of a calibration, with phase and without.
    for (scans, limit_deg) in [(measured.clone(), 3.0), (measured.map(Scan::without_phase), 4.0)] {
        let found = Diagnosis::new(array.clone(), scans).solve().unwrap();
        assert_eq!(
            (
                verdicts(&found, Verdict::Weak),
                verdicts(&found, Verdict::PhaseError),
                found.faults()
            ),
            (vec![5], vec![20], vec![5, 20])
        );
        let turned = found.findings[19];
        let miss = (turned.phase_deg - 1.2f64.to_degrees()).abs();
        assert!(miss < limit_deg && miss < 4.0 * turned.phase_std_deg, "{turned:?}");
    }
}

#[test]
fn a_wrong_model_or_one_arc_blames_no_column() {
    let (array, scans) = radar("column-8");
    let text = std::fs::read_to_string(shipped("nec-radar/healthy/array.toml")).unwrap();
    let folder = Folder::new();
    for spacing in ["200 mm", "230 mm", "280 mm"] {
        folder.write("wrong.toml", text.replace("243.8 mm", spacing));
        let found = Diagnosis::new(
            Reader::new().array(folder.path("wrong.toml"), scans[0].frequency()).unwrap(),
            scans.clone(),
        )
        .solve()
        .unwrap();
        assert!(
            found.faults().is_empty()
                && found.warnings.iter().any(|w| w.code == WarningCode::PoorFit),
            "{spacing}: {:?}",
            found.faults()
        );
    }
    let found = Diagnosis::new(array, [scans[1].clone()]).solve().unwrap();
    assert!(found.trust == Trust::Ambiguous && found.faults().is_empty());
}

#[test]
fn from_pulses_to_the_dead_column() {
    let (folder, (array, _), frequency) =
        (Folder::new(), radar("healthy"), Frequency::from_hz(1030e6));
    let mut feeds = Noise::new().feed_drift(0.3, 3.0).feed_factors(33, 4);
    feeds[26] = Complex::ZERO;
    let antenna = array.with_feeds(Unit::Column, &feeds).unwrap().sources(frequency).unwrap();
    // A fast antenna keeps the record short.
    let (rpm, mut waveform) = (61.0, Waveform::new(8e6, Detection::default()));
    waveform.period = 0.55e-3;
    for (distance, passes_at) in [(30.0, 0.1), (80.0, 0.21)] {
        let arc = Arc::new(frequency, distance, -20.0);
        let samples: Vec<Sample> = (0..2400)
            .map(|burst| {
                Sample::electric(
                    arc.position(
                        ((f64::from(burst) + 0.25) * waveform.period - passes_at) * rpm / 60.0,
                    ),
                    Vec3::Y,
                )
            })
            .collect();
        let field = antenna.field(&samples).unwrap();
        let gain = 700.0 / field.iter().map(|value| value.norm()).fold(0.0, f64::max);
        let amplitude = |time: f64| {
            let burst = (time / waveform.period) as usize;
            (burst % 23 != 5 && !(700..730).contains(&burst))
                .then(|| field[burst] * gain * f64::from(samples[burst].place.vector().z > 0.0))
        };
        let mut bytes = Vec::new();
        waveform
            .emit(1.3, distance as u64, amplitude, |block| {
                bytes.extend(block.iter().flat_map(|volts| ((volts * 1e4) as i16).to_le_bytes()))
            })
            .unwrap();
        folder.write("turn.i16", bytes);
        let printed = folder.run(&format!("receive turn.i16 --scale 1e-4 --sample-rate 8MHz --distance {distance} --height -20m --out {distance}.csv"));
        assert!(printed.contains("61.00") || printed.contains("60.99"), "{printed}");
    }
    folder.copy("array.toml", shipped("nec-radar/healthy/array.toml"));
    assert!(
        folder
            .run("diagnose 30.csv 80.csv --array array.toml --out result")
            .contains("column 27 is dead")
    );
    let json = folder.json("result/diagnosis.json");
    assert_eq!(
        (&json["faults"], &json["trust"], &json["columns"][26]["verdict"]),
        (&serde_json::json!([27]), &"ok".into(), &"dead".into())
    );
    assert!(folder.text("result/report.html").contains("column 27 is dead"));
}

#[test]
fn simulate_feeds_diagnose() {
    let folder = Folder::new();
    folder.copy("array.toml", shipped("nec-radar/healthy/array.toml"));
    for arc in [30, 80] {
        folder.copy("at.csv", shipped(&format!("nec-radar/healthy/arc-{arc}m.csv")));
        folder.run(&format!("simulate array.toml --at at.csv --dead 1,20 --uniform 0.5dB --slope-error 0.02 --floor -55dB --gain-drift 3 --feed-drift 0.3 --feed-phase-drift 3 --drop-phase --seed {arc} --out {arc}.csv"));
    }
    folder.run("diagnose 30.csv 80.csv --array array.toml --out result");
    assert_eq!(folder.json("result/diagnosis.json")["faults"], serde_json::json!([1, 20]));
    folder.refuses("simulate array.toml --at at.csv --dead 34 --out none.csv", "no column 34");
}

#[test]
fn descriptions_are_read_as_people_write_them() {
    let (folder, clean) =
        (Folder::new(), std::fs::read_to_string(shipped("nec-radar/healthy/array.toml")).unwrap());
    let parse = |bytes: Vec<u8>| {
        Reader::new()
            .array(folder.write("array.toml", bytes).path("array.toml"), Frequency::from_hz(1e9))
    };
    let wide: Vec<u8> = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        wide,
        clean.to_uppercase().into_bytes(),
        clean.replace("243.8 mm", "243,8 mm").replace("\"152 mm\"", "0.152").into_bytes(),
    ] {
        assert_eq!(parse(bytes).unwrap(), parse(clean.clone().into_bytes()).unwrap());
    }
    for (text, cause) in [
        (clean.replace("\"152 mm\"", "152 mm"), "line 16"),
        (clean.replace("ground_plane_z", "ground_z"), "`ground_z` is not a setting"),
        (clean.replace("radius = \"1 mm\"", ""), "both `radius` and `feed_impedance`"),
        (clean.replace("72.8 mm", "-1 mm"), "above the ground"),
    ] {
        let message = parse(text.into_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let listed = "[element]\naxis = \"x\"\n[[elements]]\nposition = [\"-1 cm\", 0, 0]\n[[elements]]\nposition = [0.01, 0, 0]\naxis = [0, 2, 0]\nphase_deg = 90\n";
    let second = parse(listed.into()).unwrap().elements()[1];
    assert!(
        second.column == 2 && second.axis == Vec3::Y && (second.feed - Complex::I).norm() < 1e-15
    );
}
