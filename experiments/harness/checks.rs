//! The experiments as tests. Whether their data are there is known only at run time, and the standard
//! harness could then only let them pass.

use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Completion, Failed, Trial};

use super::experiment::{DEVELOPMENT_SEED, Experiment, PROJECT, PUBLISHED_SEED};
use super::report::{Extent, Report};
use super::snapshot::{Tolerance, entries};

pub fn main(experiments: &'static [Experiment]) -> ExitCode {
    let mut trials = Vec::new();
    for experiment in experiments {
        let extents = match experiment.is_study {
            true => &[("slice", Extent::Slice), ("full", Extent::Full)][..],
            false => &[("short", Extent::Full)],
        };
        for &(kind, extent) in extents {
            let name = format!("{kind}::{}", experiment.name);
            let trial = Trial::ignorable_test(name, move || reproduces(experiment, extent));
            trials.push(trial.with_ignored_flag(experiment.is_study));
        }
    }
    macro_rules! tests {
        ($($test:ident($($argument:expr)?),)*) => {$(
            trials.push(Trial::test(stringify!($test), move || {
                $test($($argument)?);
                Ok(())
            }));
        )*};
    }
    tests! {
        no_report_is_from_the_development_seed(experiments),
        each_other_rounding_differs_from_a_stored_number(experiments),
        every_figure_of_the_thesis_is_found_by_its_number(),
        every_report_has_its_version_and_the_data_of_its_figures(experiments),
        a_report_prints_what_the_run_gave(),
        only_a_change_for_the_worse_fails(),
        a_number_with_two_values_may_take_either_and_none_between(),
        an_aim_may_come_to_hold_but_not_cease_to(),
        absent_data_are_no_pass(),
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn reproduces(experiment: &Experiment, extent: Extent) -> Result<Completion, Failed> {
    if let Some(obstacle) = experiment.obstacle() {
        return Ok(Completion::ignored_with(obstacle));
    }
    let (seed, file) = experiment.stored(extent);
    let snapshot = experiment.run(seed, extent)?.snapshot;
    assert!(!snapshot.findings.is_empty());
    let mut stored = std::fs::read_to_string(&file)?;
    stored.extend(other_roundings(experiment.name, extent));
    let changes = snapshot.compare(&stored);
    let flag = if extent == Extent::Slice { " --slice" } else { "" };
    let listed = |lines: &[String]| {
        let (file, name, lines) = (file.display(), experiment.name, lines.join("\n  "));
        format!("{file} differs; `cargo experiments {name}{flag}` stores the new run:\n  {lines}")
    };
    if !changes.allowed.is_empty() {
        eprintln!("note: though it is no worse, {}", listed(&changes.allowed));
    }
    match changes.failures.is_empty() {
        true => Ok(Completion::Completed),
        false => Err(listed(&changes.failures).into()),
    }
}

/// The second values of numbers that hang on a close decision, which rounding can turn.
fn other_roundings(name: &str, extent: Extent) -> impl Iterator<Item = String> {
    let prefix = format!("{name}{}/", if extent == Extent::Slice { ".slice" } else { "" });
    let lines = include_str!("../rounding.snap").lines();
    lines.filter_map(move |line| Some(format!("{}\n", line.strip_prefix(&prefix)?)))
}

fn each_other_rounding_differs_from_a_stored_number(experiments: &[Experiment]) {
    let mut count = 0;
    for experiment in experiments {
        for extent in [Extent::Full, Extent::Slice] {
            for line in other_roundings(experiment.name, extent) {
                let stored = std::fs::read_to_string(experiment.stored(extent).1).unwrap();
                let (key, value) = line.trim_end().rsplit_once(" = ").unwrap();
                assert_ne!(entries(&stored)[key], [value], "{}: {key}", experiment.name);
                count += 1;
            }
        }
    }
    assert_eq!(count, include_str!("../rounding.snap").lines().count());
}

fn no_report_is_from_the_development_seed(experiments: &[Experiment]) {
    assert_ne!(PUBLISHED_SEED, DEVELOPMENT_SEED);
    for experiment in experiments {
        let stored = std::fs::read_to_string(experiment.stored(Extent::Full).1).unwrap();
        assert_eq!(entries(&stored)["seed"], [PUBLISHED_SEED.to_string()], "{}", experiment.name);
    }
}

fn every_figure_of_the_thesis_is_found_by_its_number() {
    let reports = Path::new(PROJECT).join("reports");
    let index = std::fs::read_to_string(reports.join("README.md")).unwrap();
    let words = Vec::from_iter(index.split(|c: char| !c.is_ascii_digit() && c != '-'));
    for (chapter, count) in [(2, 44), (3, 15), (4, 52), (5, 28)] {
        for number in (1..=count).map(|own| format!("{chapter}-{own}")) {
            assert!(words.contains(&number.as_str()), "the index lacks figure {number}");
        }
    }
    for folder in reports.read_dir().unwrap().flatten().filter(|own| own.path().is_dir()) {
        for file in folder.path().read_dir().unwrap().flatten() {
            let (folder, file) = (folder.file_name(), file.file_name().into_string().unwrap());
            let number = file
                .strip_suffix(".svg")
                .filter(|own| own.starts_with(|c: char| c.is_ascii_digit()));
            let link = number.map(|number| format!("[{number}]({}/{file})", folder.display()));
            assert!(
                link.as_ref().is_none_or(|link| index.contains(link)),
                "the index lacks {link:?}"
            );
        }
    }
}

fn every_report_has_its_version_and_the_data_of_its_figures(experiments: &[Experiment]) {
    for Experiment { name, .. } in experiments {
        let folder = Path::new(PROJECT).join("reports").join(name);
        let page = std::fs::read_to_string(folder.join("README.md")).unwrap();
        assert!(page.contains("Made by huygens "), "{name}");
        assert_eq!(page.matches("![").count(), page.matches(" Data: [").count(), "{name}");
        let links = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for link in links.filter(|own| own.ends_with(".csv") || own.ends_with(".svg")) {
            assert!(folder.join(link).is_file(), "{name} lacks {link}");
        }
    }
}

/// The counts of failures and of allowed changes, for a run that records one thing.
fn changes(extent: Extent, stored: &str, record: impl FnOnce(&mut Report)) -> [usize; 2] {
    let mut report = Report::new("made_up", 0, extent);
    record(&mut report);
    let changes = report.snapshot.compare(&format!("seed = 0\n{stored}"));
    [changes.failures.len(), changes.allowed.len()]
}

const SAME: [usize; 2] = [0, 0];
const ALLOWED: [usize; 2] = [0, 1];
const FAILED: [usize; 2] = [1, 0];

fn a_report_prints_what_the_run_gave() {
    let found = changes(Extent::Full, "error = -30.0", |report| {
        assert_eq!(report.number("error", -29.72, 0.5), "−29.7");
        assert!(report.snapshot.text().ends_with("error = -29.7\n"));
    });
    assert_eq!(found, SAME);
}

fn only_a_change_for_the_worse_fails() {
    let exact = Tolerance::from(1.0);
    for (tolerance, value, expected) in [
        (exact, 90.9, SAME),
        (exact, 88.0, FAILED),
        (exact, 92.0, FAILED),
        (Tolerance::lower(1.0), 50.0, ALLOWED),
        (Tolerance::lower(1.0), 92.0, FAILED),
        (Tolerance::lower(1.0), f64::NAN, FAILED),
        (Tolerance::higher(1.0), 99.0, ALLOWED),
        (Tolerance::higher(1.0), 88.0, FAILED),
        (Tolerance::towards(92.0, 1.0), 93.0, ALLOWED),
        (Tolerance::towards(92.0, 1.0), 99.0, FAILED),
        (Tolerance::unjudged(1.0), 10.0, ALLOWED),
    ] {
        let record = |report: &mut Report| drop(report.number("held", value, tolerance));
        assert_eq!(changes(Extent::Full, "held = 90", record), expected, "{value}");
    }
    assert_eq!(changes(Extent::Full, "held = 90", |_| ()), FAILED);
    assert_eq!(changes(Extent::Full, "", |report| drop(report.number("new", 1.0, exact))), FAILED);
}

fn a_number_with_two_values_may_take_either_and_none_between() {
    for (value, expected) in [(90.5, SAME), (80.5, SAME), (85.0, FAILED)] {
        let record = |report: &mut Report| drop(report.number("held", value, 1.0));
        assert_eq!(changes(Extent::Full, "held = 90\nheld = 80", record), expected, "{value}");
    }
}

fn an_aim_may_come_to_hold_but_not_cease_to() {
    let aim = |stored, holds| changes(Extent::Full, stored, |report| report.aim("It is", holds));
    assert_eq!([aim("It is = no", false), aim("It is = no", true)], [SAME, ALLOWED]);
    assert_eq!(aim("It is = yes", false), FAILED);
    // Storing a finding that does not hold excuses it only in a slice.
    let finding = |extent| changes(extent, "It is = no", |report| report.finding("It is", false));
    assert_eq!([finding(Extent::Full), finding(Extent::Slice)], [FAILED, SAME]);
}

fn absent_data_are_no_pass() {
    let experiment = Experiment::short("made_up", |_| Ok(())).needing(&["no-such-folder"]);
    assert!(matches!(reproduces(&experiment, Extent::Full), Ok(Completion::Ignored { .. })));
}
