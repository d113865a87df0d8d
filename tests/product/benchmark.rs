//! The benchmark's problems, its scorer and its rules.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use huygens::benchmark::*;
use huygens::numeric::{decibels, norm};
use huygens::range::Cause;
use huygens::{Complex, Dipole, Error, Sources, Trust, Vec3, WarningCode};

use crate::support::*;

fn slots(phase: Phase) -> Setup {
    Setup::new("slot-array", Geometry::Arcs, phase, 0).noise_db(-50.0)
}

/// The field as it was measured with phase, which no solver is given.
fn with_phase() -> Vec<Complex> {
    Case::new(&slots(Phase::Measured)).unwrap().problem().readings().to_vec()
}

fn run(solver: Solver, products: u64) -> Run {
    let case = Case::new(&slots(Phase::Absent)).unwrap();
    case.run(&solver, Budget::Products(products)).unwrap().unwrap()
}

/// A change here needs a new `VERSION`, and a new report.
#[test]
fn a_seed_gives_the_readings_of_this_version() {
    let sum = |seed: u64| -> f64 {
        let each =
            Suite::full(seed).only(Phase::Groups).setups().to_vec().into_iter().map(|setup| {
                let problem = Case::new(&setup).unwrap().problem();
                let values = problem.scans()[1].filled_values();
                (values
                    .iter()
                    .enumerate()
                    .map(|(at, own)| own * Complex::cis(at as f64))
                    .sum::<Complex>()
                    / norm(&values))
                .re
            });
        each.sum()
    };
    let sums = [sum(0), sum(1)];
    assert!(
        VERSION == 1 && (sums[0] + 5.7188442).abs() < 1e-6 && (sums[1] - 5.3646271).abs() < 1e-6,
        "{sums:?}"
    );
}

#[test]
fn the_suites_cover_every_kind_and_hold_antennas_out() {
    let wires = |seed: u64| {
        let suite = Suite::full(seed).only(Phase::Absent);
        let on_cylinders =
            suite.setups().iter().filter(|own| own.geometry() == Geometry::Cylinders);
        Vec::from_iter(on_cylinders.skip(1).map(|own| own.antenna().to_owned()))
    };
    assert!(wires(0).len() == 8 && wires(7).len() == 8);
    assert!(wires(0).iter().all(|name| !wires(7).contains(name)));
    for suite in [Suite::quick(0), Suite::quick(7), Suite::full(0)] {
        for (&phase, &geometry) in
            Phase::ALL.iter().flat_map(|a| Geometry::ALL.iter().map(move |b| (a, b)))
        {
            let is_it = |own: &Setup| (own.phase(), own.geometry()) == (phase, geometry);
            assert!(suite.setups().iter().any(is_it), "{phase} on {geometry}");
        }
    }
}

#[test]
fn the_kinds_of_reading_are_the_same_scans_with_less_phase() {
    let [absent, groups, measured] = [Phase::Absent, Phase::Groups, Phase::Measured]
        .map(|phase| Case::new(&slots(phase)).unwrap().problem());
    assert!(absent.readings().iter().all(|own| own.im == 0.0));
    for problem in [&absent, &groups] {
        assert!(problem.misfit(measured.readings()).unwrap() < 1e-12);
        assert!(measured.misfit(problem.readings()).unwrap() > 0.5);
    }
    let count = |problem: &Problem| problem.groups().into_iter().max().unwrap() + 1;
    let rows = absent.readings().len();
    assert_eq!([&absent, &groups, &measured].map(count), [rows, 2 * (rows / 2).div_ceil(8), 1]);
}

#[test]
fn the_scorer_passes_the_true_field_and_fails_whatever_only_fits_the_magnitudes() {
    let case = Case::new(&slots(Phase::Absent)).unwrap();
    let (problem, field) = (case.problem(), with_phase());
    let strong = problem.modes(0.01).unwrap().project(&field).unwrap();
    let turned = strong.iter().map(|own| own * Complex::new(0.0, 3.0)).collect();
    // Half of the readings are spare, so the noise leaves about 3 dB less than itself.
    assert!(case.score(&Answer::field(turned)).unwrap() < -50.0);
    let conjugate = field.iter().map(Complex::conj).collect();
    for wrong in [problem.readings().to_vec(), conjugate] {
        assert!(problem.misfit(&wrong).unwrap() < 1e-12);
        assert!(case.score(&Answer::field(wrong)).unwrap() > -6.0);
    }
    let dipole = Sources::new(METRE, [Dipole::electric(Vec3::ZERO, Vec3::Y)]).unwrap();
    assert!(case.score(&Answer::sources(dipole)).unwrap() > -3.0);
    let columns = problem.operator().columns();
    for bad in [vec![Complex::ONE; 3], vec![Complex::ZERO; columns], vec![f64::NAN.into(); columns]]
    {
        assert!(case.score(&Answer::currents(bad)).is_err());
    }
}

#[test]
fn the_misfit_picks_the_answer_and_an_attempt_past_the_budget_does_not_count() {
    let (field, calls) = (with_phase(), Arc::new(AtomicU64::new(0)));
    let counted = calls.clone();
    // The second attempt is right, and the fifth would confirm it.
    let solver = Solver::new("cheat", move |problem, attempt| {
        counted.fetch_add(1, Ordering::Relaxed);
        problem.spend(100);
        Ok(Answer::field(if attempt % 3 == 1 {
            field.clone()
        } else {
            problem.random_field(attempt)
        }))
    })
    .unwrap();
    let [early, lone, confirmed] = [199, 499, 500].map(|budget| run(solver.clone(), budget));
    assert_eq!([early.attempts, lone.attempts, confirmed.attempts], [1, 4, 5]);
    assert_eq!(calls.load(Ordering::Relaxed), 2 + 5 + 6);
    assert!(early.is_wrong() && lone.error_db() < -30.0 && lone.progress[1].products == 200);
    assert_eq!([lone.is_trusted, confirmed.is_trusted], [false, true]);
}

#[test]
fn a_failed_attempt_costs_only_itself_and_uncounted_products_end_the_run() {
    let field = with_phase();
    let solver = Solver::new("late", move |problem, attempt| match attempt {
        0 | 1 => Err(Error::Solve("not yet".into())).inspect_err(|_| problem.spend(1)),
        _ => Ok(Answer::field(field.clone())),
    });
    let run = run(solver.unwrap(), 1000);
    assert!(run.attempts == 3 && run.error_db() < -30.0);
    assert!(run.failure.unwrap().contains("no products"));
}

#[test]
fn products_are_counted_and_the_factorisation_is_charged_to_every_run() {
    let case = Case::new(&slots(Phase::Absent)).unwrap();
    let solver = Solver::new("three", |problem, _| {
        let field = problem.modes(0.1)?.project(problem.readings())?;
        problem.modes(0.01)?;
        Ok(Answer::currents(problem.operator().adjoint(&field)))
    });
    let (solver, columns) = (solver.unwrap().once(), case.problem().operator().columns() as u64);
    for _ in 0..2 {
        let run = case.run(&solver, Budget::Seconds(1e3)).unwrap().unwrap();
        assert_eq!(run.progress[0].products, columns + 3);
    }
    // `auto` alone reflects 16 starts 700 times.
    assert!(run(Solver::auto(), u64::MAX).progress[0].products > 2 * 16 * 700);
}

#[test]
fn failures_and_wrong_trust_stay_in_the_table_and_in_its_file() {
    let solvers = [
        Solver::new("broken", |_, _| Err(Error::Solve("no luck".into()))).unwrap(),
        Solver::new("short", |_, _| Ok(Answer::field(vec![Complex::ONE]))).unwrap(),
        Solver::new("bold", |own, _| Ok(Answer::field(own.readings().into()).trusted(true)))
            .unwrap()
            .once(),
        Solver::new("picky", |_, _| unreachable!())
            .unwrap()
            .only(|own| own.phase() == Phase::Measured),
        Solver::auto(),
    ];
    let suite = Suite::of([slots(Phase::Absent)]).draws(2);
    let results = suite.run(&solvers, Budget::Products(1_000_000)).unwrap();
    let rows = results.standings(Phase::Absent);
    let row = |own: &Standing| {
        (
            own.solver.clone(),
            own.solved.count,
            own.solved.total,
            own.unanswered,
            own.wrongly_trusted.count,
        )
    };
    let expected =
        [("auto", 2, 2, 0, 0), ("broken", 0, 2, 2, 0), ("short", 0, 2, 2, 0), ("bold", 0, 2, 0, 2)];
    assert_eq!(
        Vec::from_iter(rows.iter().map(row)),
        expected.map(|(a, b, c, d, e)| (a.to_owned(), b, c, d, e))
    );
    assert!(results.runs()[0].failure.as_ref().unwrap().contains("no luck"));

    let folder = Folder::new();
    results.write(folder.path("out")).unwrap();
    assert_eq!(Results::read(folder.path("out/runs.json")).unwrap(), results);
    assert!(folder.text("out/README.md").contains("| `bold` | 2 | 0 (0–66) |"));
    assert!(folder.text("out/magnitudes-products.svg").contains("bold"));
    assert!(folder.text("out/magnitudes-products.csv").contains("\"auto\",1000000,100\n"));

    let json = results.to_json();
    let refusal = |from: &str, to: &str| {
        Results::from_json(&json.replacen(from, to, 1)).unwrap_err().to_string()
    };
    assert!(refusal("\"benchmark_version\":1", "\"benchmark_version\":2").contains("version 2"));
    assert!(refusal("\"format_version\":1", "\"format_version\":2").contains("format version 2"));
    assert!(refusal("\"broken\"", "\"=cmd|x\"").contains("name"));
    assert!(refusal("\"broken\"", "\"bold\"").contains("two runs"));
    assert!(refusal("{", "").contains("runs.json"));
    let other = Suite::of([]).run(&[], Budget::Seconds(1.0)).unwrap();
    assert!(results.joined(other).unwrap_err().to_string().contains("do not compare"));
}

#[test]
fn a_bad_setup_or_budget_is_refused() {
    let refusal = |setup: Setup| Case::new(&setup).err().unwrap().to_string();
    assert!(refusal(Setup::new("dish", Geometry::Planes, Phase::Absent, 0)).contains("helix"));
    assert!(refusal(Setup::new("ssr", Geometry::Spheres, Phase::Absent, 0)).contains("arcs"));
    for (set, name) in [Setup::step, Setup::separation, Setup::noise_db, Setup::stretch]
        .into_iter()
        .zip(["step", "separation", "noise", "stretch"])
    {
        assert!(
            [f64::NAN, 1e9]
                .iter()
                .all(|&bad| refusal(set(slots(Phase::Absent), bad)).contains(name))
        );
    }
    for budget in [Budget::Products(0), Budget::Seconds(f64::INFINITY), Budget::Seconds(-1.0)] {
        assert!(Suite::quick(0).run(&[Solver::auto()], budget).is_err());
    }
    assert!(Suite::quick(0).run(&[Solver::auto(), Solver::auto()], Budget::Products(1)).is_err());
}

#[test]
fn every_named_method_runs_and_the_strong_ones_solve_an_easy_problem() {
    let suite = Suite::of(Phase::ALL.iter().map(|&phase| slots(phase))).limits(false);
    let results = suite.run(&huygens_baselines::all().unwrap(), Budget::Products(60_000)).unwrap();
    let named = huygens::Method::ALL.iter().map(|method| method.name());
    let ours =
        Vec::from_iter(huygens_baselines::all().unwrap().iter().map(|own| own.name().to_owned()));
    assert!(named.into_iter().all(|name| ours.iter().any(|own| own == name)));
    assert!(results.runs().iter().all(|run| run.failure.is_none()));
    let best = |name: &str| {
        results
            .runs()
            .iter()
            .filter(|run| run.solver == name)
            .map(Run::error_db)
            .fold(0.0, f64::min)
    };
    for name in ["hio", "raar", "reweighted-amplitude-flow", "kornprobst", "mps", "moca", "lsqr"] {
        assert!(best(name) < -35.0, "{name}: {:.1} dB", best(name));
    }
}

/// What the stated error of a truncation is, and whether the result is `ok`.
fn truncation_db(setup: Setup) -> (f64, Trust) {
    let found = Case::new(&setup).unwrap().problem().reconstruction().correct([]).solve().unwrap();
    assert!(
        !warns(&found, WarningCode::TimeConvention),
        "a coarse far plane aliases the phase's slope"
    );
    let budget = &found.uncertainty.as_ref().unwrap().budget;
    (budget.iter().find(|line| line.term == Cause::Truncation).unwrap().error_db, found.trust)
}

#[test]
fn what_the_scans_do_not_reach_costs_no_more_without_phase() {
    let setup = |phase| Setup::new("ring", Geometry::Planes, phase, 0);
    let [with, without] = [Phase::Measured, Phase::Absent].map(|phase| truncation_db(setup(phase)));
    // Each is from two draws.
    assert!(without.0 < with.0 + decibels(3.0), "{without:?} for {with:?}");
    assert_eq!([with.1, without.1], [Trust::Ok; 2]);
}

#[test]
fn a_cut_of_one_polarisation_is_judged_on_that_polarisation() {
    let (error, trust) = truncation_db(slots(Phase::Measured));
    assert!(error < -40.0 && trust == Trust::Ok, "{error:.1} dB");
}
