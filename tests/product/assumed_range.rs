//! What is assumed of a range, and the draws that carry it to any figure.
//! The coverage over many ranges is the experiment `assumed_range`.

use huygens::WarningCode::*;
use huygens::diagnosis::{Array, Diagnosis, Radiator};
use huygens::inverse::{Cause, Draws, Origin};
use huygens::measurement::Noise;
use huygens::numeric::{decibels, fitted_error};
use huygens::range::{Preset, Tolerances};
use huygens::{
    Complex, Component, Dipole, Points, Probe, Reconstructed, Reconstruction, Scan, Sources,
    Surface, Trust, Uncertainty, Vec3,
};

use crate::support::*;

fn sphere() -> Points {
    Points::sphere(3.0, 12.0).unwrap()
}

fn antenna() -> Sources {
    cloud(2, 12, 0.3)
}

fn clean() -> Scan {
    antenna().scan(&sphere()).unwrap()
}

fn job(scan: &Scan) -> Reconstruction {
    Reconstruction::new([noisy(scan, 1e-3, 1)]).surface(Surface::sphere(0.75))
}

fn bars(result: &Reconstructed) -> &Uncertainty {
    result.uncertainty.as_ref().unwrap()
}

fn line(result: &Reconstructed, cause: Cause, from: Origin) -> Option<f64> {
    let mut lines = bars(result).budget.iter();
    lines.find(|line| (line.term, line.from) == (cause, from)).map(|line| line.error_db)
}

/// The clean scan, with each reading times the exponential of a function of its place.
fn with_gain(logarithm: impl Fn(Vec3) -> Complex) -> Scan {
    let each = sphere().samples().into_iter().zip(clean().filled_values());
    let values = each.map(|(sample, value)| value * logarithm(sample.place.vector()).exp());
    Scan::new(METRE, sphere(), values).unwrap()
}

#[test]
fn a_cable_that_leaves_no_misfit_is_in_the_stated_error() {
    let scan = with_gain(|at| Complex::I * 0.035 * ((at.x * 4.0 / 3.0).sin() + at.x * at.x / 9.0));
    let [typical, reference, ideal] = [Preset::Typical, Preset::Reference, Preset::Ideal]
        .map(|preset| job(&scan).range(preset).solve().unwrap());
    let error = true_error(&typical, &antenna());
    assert!(bars(&ideal).error_db < error - 15.0 && bars(&typical).error_db > error - 3.0);
    assert_eq!(bars(&ideal).error_db, bars(&ideal).scan_error_db);
    // A reference range has a quarter of the smooth gain, and nothing that is assumed is fitted.
    let gains =
        [&typical, &reference].map(|own| line(own, Cause::SmoothGain, Origin::Assumed).unwrap());
    assert!((gains[0] - gains[1] - 12.0).abs() < 0.5, "{gains:?}");
    assert!(typical.sources == ideal.sources && reference.sources == ideal.sources);
    assert!((bars(&typical).scan_error_db - bars(&ideal).error_db).abs() < 1.5);
    assert!(!warns(&typical, WorseRange));
}

#[test]
fn a_tolerance_replaces_its_own_key_alone() {
    let stated = Tolerances::new().linearity(0.05).cable_gain(0.0).cable_phase(0.0);
    let [usual, told] =
        [Tolerances::new(), stated].map(|own| job(&clean()).tolerances(own).solve().unwrap());
    let slopes = [
        line(&usual, Cause::Linearity, Origin::Assumed),
        line(&told, Cause::Linearity, Origin::Stated),
    ];
    assert!((slopes[1].unwrap() - slopes[0].unwrap() - 20.0).abs() < 0.5, "{slopes:?}");
    assert!(line(&told, Cause::Linearity, Origin::Assumed).is_none());
    assert!(bars(&told).budget.iter().all(|line| line.term != Cause::SmoothGain));
    assert!(line(&told, Cause::Drift, Origin::Assumed).is_some() && !warns(&told, NotChecked));
}

#[test]
fn the_unseen_part_grows_on_a_worse_range_but_not_with_noise() {
    let rough = with_gain(|at| Complex::I * 0.15 * (4.0 * at.x).sin() * (3.0 * at.z).cos());
    let [usual, worse] = [clean(), rough].map(|scan| job(&scan).solve().unwrap());
    let gains = [&usual, &worse].map(|own| line(own, Cause::SmoothGain, Origin::Assumed).unwrap());
    assert!(warns(&worse, WorseRange) && gains[1] > gains[0] + 3.0, "{gains:?}");
    assert!(bars(&worse).error_db > true_error(&worse, &antenna()));
    let loud = job(&noisy(&clean(), 0.1, 2)).range(Preset::Reference).solve().unwrap();
    assert!(!warns(&loud, WorseRange));
}

#[test]
fn a_doubt_that_is_only_assumed_names_the_option() {
    let strict = job(&clean()).accuracy(0.01);
    let result = strict.solve().unwrap();
    assert_eq!((result.trust, result.warnings[0].code), (Trust::Doubtful, Inaccurate));
    assert!(result.warnings[0].message.contains("--range"));
    assert_eq!(strict.range(Preset::Ideal).solve().unwrap().trust, Trust::Ok);
    let loud = job(&noisy(&clean(), 0.1, 2)).accuracy(0.01).solve().unwrap();
    assert!(loud.warnings.iter().all(|own| !own.message.contains("--range")));
}

#[test]
fn the_bars_of_any_figure_are_the_scatter_over_simulated_ranges() {
    const PAIRS: usize = 8;
    const RANGES: u64 = 40;
    let samples = Vec::from_iter(sphere().samples().into_iter().step_by(57).take(2 * PAIRS));
    let exact = antenna().field(&samples).unwrap();
    // Of each pair of places: the ratio of its fields in level and in phase.
    let figures = |sources: &Sources| {
        let field = sources.field(&samples).unwrap();
        Vec::from_iter(field.chunks(2).zip(exact.chunks(2)).flat_map(|(own, exact)| {
            let ratio = own[0] / exact[0] / (own[1] / exact[1]);
            [decibels(ratio.norm()), ratio.arg()]
        }))
    };
    let range = Noise::new().range(Preset::Typical.tolerances());
    let measured = |seed: u64| {
        let scan = range.measure(&antenna(), &sphere(), &Probe::ideal(), seed).unwrap();
        figures(&job(&scan).correct([]).error_bars(false).solve().unwrap().sources)
    };
    let errors = Vec::from_iter((0..RANGES).map(measured));
    // A clean scan shows nothing, so its bars are those of the assumed errors alone.
    let (result, mut excesses) = (job(&clean()).solve().unwrap(), [0.0; 2]);
    for figure in 0..2 * PAIRS {
        let std = result.draws().unwrap().std(|sources| Ok(figures(sources)[figure])).unwrap();
        let squares: f64 = errors.iter().map(|own| own[figure].powi(2)).sum();
        excesses[figure % 2] += (std / (squares / RANGES as f64).sqrt()).ln() / PAIRS as f64;
    }
    // A bar is to hold to a fifth. Over all the pairs, the scatter is in doubt by a quarter of that.
    assert!(excesses.iter().all(|own| own.abs() < 0.2), "{excesses:?}");
}

#[test]
fn the_draws_give_the_bars_of_the_report_under_any_seed() {
    for preset in [Preset::Typical, Preset::Ideal] {
        let of_seed = |seed: u64| {
            let result = job(&noisy(&clean(), 0.01, 2)).range(preset).seed(seed).solve().unwrap();
            let power = |sources: &Sources| Ok(sources.pattern()?.radiated_power());
            if seed == 0 {
                let share =
                    result.draws().unwrap().std(power).unwrap() / bars(&result).radiated_power_w;
                assert!((share - 1.0).abs() < 0.2, "{preset}: {share}");
            }
            bars(&result).pointing_deg[0]
        };
        let all = Vec::from_iter((0..6).map(of_seed));
        let mean = all.iter().sum::<f64>() / 6.0;
        let scatter = (all.iter().map(|own| (own / mean - 1.0).powi(2)).sum::<f64>() / 5.0).sqrt();
        assert!(scatter > 0.0 && scatter < 0.2, "{preset}: {all:?}");
    }
}

#[test]
fn the_command_stores_the_draws_and_says_both_errors() {
    let folder = Folder::new();
    folder.write("scan.csv", noisy(&clean(), 1e-3, 1).to_csv());
    let command = "reconstruct scan.csv --source sphere:radius=0.75 --out a";
    let printed = folder.run(command);
    assert!(printed.contains("on a typical range") && printed.contains("Scan alone"), "{printed}");
    let stated = &folder.json("a/report.json")["uncertainty"];
    let power = |level: &serde_json::Value| 10f64.powf(level.as_f64().unwrap() / 10.0);
    let assumed =
        stated["budget"].as_array().unwrap().iter().filter(|own| own["from"] == "assumed");
    let sum =
        power(&stated["scan_error_db"]) + assumed.map(|own| power(&own["error_db"])).sum::<f64>();
    assert!((sum / power(&stated["error_db"]) - 1.0).abs() < 1e-6 && stated["range"] == "typical");

    let draws = Draws::read(folder.path("a")).unwrap().unwrap();
    let far = |sources: &Sources| {
        sources.scan(&Points::sphere(1e3, 10.0).unwrap()).unwrap().filled_values()
    };
    let squares =
        draws.iter().map(|own| fitted_error(&far(&own.unwrap()), &far(draws.sources())).powi(2));
    let share = squares.sum::<f64>() / draws.count() as f64 / power(&stated["error_db"]);
    // The grid weighs the poles more than their solid angle.
    assert!((10.0 * share.log10()).abs() < 1.5, "{share}");

    let bytes = std::fs::read(folder.path("a/draws.npy")).unwrap();
    let read = |bytes: &[u8], sources: &Sources| {
        Draws::from_npy(bytes, sources.clone()).unwrap_err().to_string()
    };
    assert!(read(&bytes[..bytes.len() - 8], draws.sources()).contains("damaged"));
    assert!(read(&bytes, &antenna()).contains("shape"));
    let mut newer = bytes.clone();
    newer[bytes.windows(3).position(|own| own == b"= 1").unwrap() + 2] = b'9';
    assert!(read(&newer, draws.sources()).contains("newer"));
    for at in 0..128 {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1 << (at % 8);
        let count = Draws::from_npy(&damaged, draws.sources().clone()).map(|own| own.count());
        assert!(count.is_err() || count.unwrap() == draws.count());
    }

    assert!(
        folder
            .run(&format!("{command} --no-error-bars --range ideal"))
            .contains("--range was not used")
    );
    assert!(Draws::read(folder.path("a")).unwrap().is_none());
    assert!(
        folder
            .exits(2, &format!("{command} --range perfect"))
            .contains("typical, reference, ideal")
    );
}

#[test]
fn the_draws_of_a_plane_that_faces_y_have_the_axes_of_its_file() {
    let result = Reconstruction::new([read(case("lab/normal-y.csv"))]).solve().unwrap();
    let draws = Draws::from_npy(&result.draws().unwrap().to_npy().unwrap(), result.sources.clone())
        .unwrap();
    let directivity = draws.std(|sources| Ok(sources.pattern()?.directivity_dbi())).unwrap();
    assert!((0.5..2.0).contains(&(directivity / bars(&result).directivity_db)), "{directivity}");
}

#[test]
fn a_field_solver_has_an_ideal_range() {
    let folder = Folder::new();
    antenna().far_field().unwrap().write(folder.path("far.ffe")).unwrap();
    let range = |options: &str| {
        folder.run(&format!("reconstruct far.ffe --source sphere:radius=0.75 --out a {options}"));
        folder.json("a/report.json")["uncertainty"]["range"].clone()
    };
    assert_eq!([range(""), range("--range reference")], ["ideal", "reference"]);
}

#[test]
fn simulate_and_plan_know_the_range() {
    let folder = Folder::new();
    folder.write("antenna.csv", antenna().to_csv()).write("clean.csv", clean().to_csv());
    folder.write(
        "still.toml",
        "[cables]\ngain_db = 0\nphase_deg = 0\n[drift]\ngain_db = 0\nphase_deg = 0",
    );
    let error = |options: &str| {
        folder.run(&format!("simulate antenna.csv --at clean.csv --out scan.csv {options}"));
        decibels(fitted_error(
            &read(folder.path("scan.csv")).filled_values(),
            &clean().filled_values(),
        ))
    };
    let errors =
        ["", "--range typical", "--range reference", "--range typical --tolerances still.toml"]
            .map(error);
    // 0.15 dB and 2° are −28 dB, of which some is a common factor.
    assert!(errors[0] < -100.0 && (-34.0..-25.0).contains(&errors[1]), "{errors:?}");
    assert!(
        (errors[1] - errors[2] - 12.0).abs() < 2.0 && errors[3] < errors[1] - 4.0,
        "{errors:?}"
    );
    folder.refuses(
        "simulate antenna.csv --at clean.csv --tolerances still.toml --out still.toml",
        "is an input",
    );

    let plan = |options: &str| {
        folder.run(&format!("plan --source disc:radius=2cm --scan plane:z=5cm {options}"))
    };
    // At 100 GHz, 0.1 mm is 0.21 radians.
    assert!(plan("--frequency 100GHz").contains("A typical range errs by up to -13 dB"));
    // 0.04 dB, 0.5°, 0.025 mm, −50 dB and half of 0.03 dB and 0.3° add up to 0.012.
    assert!(plan("--frequency 10GHz --range reference").contains("-38 dB"));
    assert!(!plan("--frequency 10GHz --range ideal").contains("range"));
}

#[test]
fn the_deviation_of_a_feed_holds_the_range() {
    let even = [Complex::ONE; 6];
    let array =
        Array::separable(Radiator::hertzian(), Vec3::Y, [0.6; 2], [&even, &even[..2]]).unwrap();
    let (sources, points) = (
        array.sources(METRE).unwrap(),
        Points::plane([21, 21], 0.45, 3.0, &[Component::EY]).unwrap(),
    );
    let range = Noise::new().gaussian(55.0).range(Preset::Typical.tolerances());
    let held = [Preset::Typical, Preset::Ideal].map(|preset| {
        let within = |seed: u64| {
            let scan = range.measure(&sources, &points, &Probe::ideal(), seed).unwrap();
            let found = Diagnosis::new(array.clone(), [scan]).range(preset).solve().unwrap();
            found
                .findings
                .iter()
                .filter(|own| own.phase_deg.abs() < 2.0 * own.phase_std_deg)
                .count()
        };
        (0..10).map(within).sum::<usize>()
    });
    assert!(held[0] >= 54 && held[1] <= held[0], "{held:?} of 60");
}

#[test]
fn one_polarisation_on_a_sphere_is_judged_on_itself() {
    let only = |points: Points| {
        Points::new(points.coordinates(), points.rows().to_vec(), &[Component::ETHETA]).unwrap()
    };
    let pair = Sources::new(
        METRE,
        [
            Dipole::electric(Vec3::X * 0.2, Vec3::Y),
            Dipole::magnetic(Vec3::Y * 0.1, Vec3::Z * 300.0),
        ],
    )
    .unwrap();
    let far = pair.scan(&only(Points::far_field([0.0, 180.0], [7.5; 2]).unwrap())).unwrap();
    let result = job(&noisy(&far, 0.03, 2)).range(Preset::Ideal).solve().unwrap();
    let weighed = |scan: &Scan| {
        let rows = scan.filled_values().into_iter().zip(scan.points().rows());
        Vec::from_iter(rows.map(|(value, row)| value * row[1].to_radians().sin().abs().sqrt()))
    };
    let found = result.sources.scan(far.points()).unwrap();
    let (stated, error) =
        (bars(&result).error_db, decibels(fitted_error(&weighed(&found), &weighed(&far))));
    // The other polarisation is unknown, and as large as the field.
    assert!((-3.0..10.0).contains(&(stated - error)), "{stated} and {error}");
}

#[test]
fn a_narrow_map_aside_is_judged_on_itself() {
    let rows = (0..21 * 21).map(|at| [1.0, 20.0 + f64::from(at / 21), 2.0 * f64::from(at % 21)]);
    let whole = Points::far_field([0.0, 90.0], [10.0; 2]).unwrap();
    let points = Points::new(whole.coordinates(), rows.collect(), whole.components()).unwrap();
    let far = antenna().scan(&points).unwrap();
    let result = job(&noisy(&far, 0.1, 2)).range(Preset::Ideal).solve().unwrap();
    let (stated, error) = (bars(&result).error_db, error_db(&result.sources, &far, true));
    assert!((stated - error).abs() < 4.0, "{stated} and {error}");
}

#[test]
fn two_passes_have_a_balance_that_is_unknown() {
    let pass = |components: &[Component]| {
        aperture().scan(&Points::plane([25, 25], 0.45, 3.0, components).unwrap()).unwrap()
    };
    let says = |scans: Vec<Scan>| {
        let result = Reconstruction::new(scans).error_bars(false).solve().unwrap();
        result
            .warnings
            .iter()
            .any(|own| own.message.contains("balance") && own.message.contains("45°"))
    };
    assert!(says(vec![pass(&[Component::EX]), pass(&[Component::EY])]));
    assert!(!says(vec![pass(&[Component::EX, Component::EY])]));
}
