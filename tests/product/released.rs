//! What users stored or scripted with a release still works. `tests/released` has a folder for each:
//! its flags, some commands, their inputs, and the files that they wrote.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::*;

const FIRST: &str = "a9385a3";
const SECOND: &str = "465a1af";

fn releases() -> Vec<PathBuf> {
    let entries = release("").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let found: Vec<PathBuf> = entries.filter(|path| path.join("flags.txt").exists()).collect();
    assert!([FIRST, SECOND].iter().all(|commit| found.contains(&release(commit))));
    found
}

fn release(commit: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(commit)
}

fn text(path: PathBuf) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// The files at any depth in a folder, by their names within it.
fn files(folder: &Path) -> Vec<String> {
    let of_entry = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().unwrap();
        match entry.path().is_dir() {
            true => files(&entry.path()).iter().map(|own| format!("{name}/{own}")).collect(),
            false => vec![name],
        }
    };
    folder.read_dir().unwrap().map(Result::unwrap).flat_map(of_entry).collect()
}

fn copy_of(release: &Path, parts: &[&str]) -> Folder {
    let folder = Folder::new();
    for from in parts.iter().map(|part| release.join(part)) {
        for name in files(&from) {
            std::fs::create_dir_all(folder.path(&name).parent().unwrap()).unwrap();
            folder.copy(&name, from.join(&name));
        }
    }
    folder
}

fn stored(commit: &str) -> Folder {
    copy_of(&release(commit), &["inputs", "written"])
}

/// The path of the first field that `new` lacks or has out of order. A list's first item stands for
/// it, and an empty list or a null has no fields to show.
fn lost_field(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            let mut rest = new.iter();
            old.iter().find_map(|(key, value)| match rest.find(|own| own.0 == key) {
                Some((_, new)) => lost_field(value, new).map(|path| format!("/{key}{path}")),
                None => Some(format!("/{key}")),
            })
        }
        (Value::Array(old), Value::Array(new)) => lost_field(old.first()?, new.first()?),
        (Value::Null, _) => None,
        _ => (std::mem::discriminant(old) != std::mem::discriminant(new)).then(String::new),
    }
}

/// The keys of the settings above a table, and its columns.
fn layout(table: &str) -> [Vec<&str>; 2] {
    let keys = table.lines().filter_map(|line| Some(line.strip_prefix("# ")?.split_once(" = ")?.0));
    let header = table.lines().find(|line| !line.starts_with('#')).unwrap();
    [keys.collect(), header.split(',').collect()]
}

#[test]
fn stored_tables_open_whole() {
    for (commit, result) in [(FIRST, ""), (SECOND, "result/")] {
        let folder = stored(commit);
        let [sources, far] = ["sources.csv", "farfield.csv"].map(|name| format!("{result}{name}"));
        for (from, to) in [
            ("scan.csv", "scan.csv"),
            ("scan.npy", "scan.csv"),
            (&far, &far),
            (&sources, &sources),
            (&sources, "sources.vtk"),
        ] {
            let copy = format!("new.{}", to.rsplit('.').next().unwrap());
            folder.run(&format!("convert {from} {copy}"));
            assert!(folder.text(&copy) == folder.text(to), "{commit}: {from}");
        }
    }
}

#[test]
fn stored_models_give_the_stored_fields() {
    // The first far field is a direct sum, and the second is from an operator that works to 10⁻⁴.
    for (commit, result, limit_db) in [(FIRST, "", -200.0), (SECOND, "result/", -80.0)] {
        let (folder, far) = (stored(commit), format!("{result}farfield.csv"));
        for sources in [&format!("{result}sources.csv"), "sources.npy"] {
            folder.run(&format!("predict {sources} --at {far} --out again.csv"));
            assert!(folder.compare(&format!("again.csv {far}")) < limit_db, "{commit}: {sources}");
        }
    }
    let folder = stored(FIRST);
    folder.run("simulate array.toml --at points.csv --dead 1 --out near.csv");
    // The stored scan has noise at −50 dB, whose power scatters by 0.25 dB over 300 readings.
    assert!(folder.compare("near.csv scan.csv") < -49.0);
}

#[test]
fn stored_exports_give_the_field_that_they_were_made_from() {
    let folder = stored(SECOND);
    folder.run("predict pair.toml --frequency 1GHz --at directions.csv --out true.csv");
    // Text keeps nine digits or more, spherical waves are cut at −80 dB, and a box is refined to −55 dB.
    for (names, limit_db) in [
        ("far.csv circular.csv far.npy far.cut far.ffd far.ffe far.ffs", -160.0),
        ("far.sph", -80.0),
        ("box.efe box.nfd", -55.0),
    ] {
        for name in names.split(' ') {
            let is_box = name.starts_with("box");
            if is_box {
                folder.run(&format!("predict {name} --at true.csv --out from-box.csv"));
            }
            let error =
                folder.compare(&format!("{} true.csv", if is_box { "from-box.csv" } else { name }));
            assert!(error < limit_db, "{name}: {error:.0} dB");
        }
    }
}

#[test]
fn the_released_commands_write_every_file_and_field_in_its_order() {
    for release in releases() {
        let (folder, written) = (copy_of(&release, &["inputs"]), release.join("written"));
        for line in text(release.join("commands.txt")).lines() {
            match line.split_once(" > ") {
                Some((command, json)) => drop(folder.write(json, folder.prints(command))),
                None => drop(folder.run(line)),
            }
        }
        for name in files(&written) {
            let old = written.join(&name);
            assert!(folder.path(&name).exists(), "{old:?} is no longer written");
            if name.ends_with(".json") {
                let stored = serde_json::from_str(&text(old.clone())).unwrap();
                assert_eq!(lost_field(&stored, &folder.json(&name)), None, "{old:?}");
            } else if name.ends_with(".csv") {
                let tables = [text(old.clone()), folder.text(&name)];
                let [[keys, columns], now] = tables.each_ref().map(|table| layout(table));
                assert!(keys.iter().all(|key| now[0].contains(key)), "{old:?}: {now:?}");
                assert!(now[1].starts_with(&columns), "{old:?}: {now:?}");
            }
        }
    }
}

#[test]
fn a_field_may_be_added_but_not_moved_dropped_or_retyped() {
    let lost = |new| lost_field(&serde_json::json!({"a": 1, "b": [{"c": 2}]}), &new);
    assert_eq!(lost(serde_json::json!({"z": 0, "a": 5, "b": [{"c": 3, "d": 4}]})), None);
    assert_eq!(lost(serde_json::json!({"b": [{"c": 2}], "a": 1})).unwrap(), "/b");
    assert_eq!(lost(serde_json::json!({"a": 1, "b": [{"d": 2}]})).unwrap(), "/b/c");
    assert_eq!(lost(serde_json::json!({"a": "1", "b": []})).unwrap(), "/a");
}

#[test]
fn every_released_flag_and_choice_is_accepted() {
    let folder = Folder::new();
    // Most of these calls lack something else, and end there.
    let is_known = |command: &str, flag: &str| {
        let said = folder.command(&format!("{command} {flag}")).output().unwrap().stderr;
        let refusals = ["unexpected argument", "invalid value", "unrecognized subcommand"];
        !refusals.iter().any(|refusal| String::from_utf8_lossy(&said).contains(refusal))
    };
    for (command, flag) in [("plan", "--nothing"), ("reconstruct", "--method=x"), ("nothing", "-h")]
    {
        assert!(!is_known(command, flag), "{command} {flag}");
    }
    for release in releases() {
        for line in text(release.join("flags.txt")).lines() {
            let (command, flags) = line.split_once(' ').unwrap();
            for flag in flags.split(' ') {
                assert!(is_known(command, flag), "{command} lacks {flag}");
            }
        }
    }
}
