//! Long runs lose nothing, and hopeless ones do not start.

use huygens::formats::Format;
use huygens::{Frequency, Scan, Sources};

use crate::command::small_scan;
use crate::support::*;

fn sweep(megahertz: impl Iterator<Item = u32>) -> Vec<Scan> {
    let at = |megahertz| {
        Sources::new(Frequency::from_hz(f64::from(megahertz) * 1e6), aperture().dipoles().to_vec())
    };
    megahertz.map(|megahertz| at(megahertz).unwrap().scan(small_scan().points()).unwrap()).collect()
}

fn write(folder: &Folder, scans: &[Scan]) {
    folder.write("sweep.csv", Format::Csv.write_scans(scans).unwrap().bytes);
}

#[test]
fn a_failed_sweep_keeps_what_it_finished_and_a_rerun_skips_only_that() {
    let (folder, mut scans) = (Folder::new(), sweep([280, 290, 300].into_iter()));
    let last = scans.pop().unwrap();
    write(&folder, &[&scans[..], &[last.clone().scaled(0.0.into())]].concat());
    let command = "reconstruct sweep.csv --out all --resume";
    folder.refuses(command, "all zeros");
    assert!(folder.path("all/290MHz/report.json").exists() && !folder.path("all/300MHz").exists());
    write(&folder, &[&scans[..], &[last]].concat());
    let skipped =
        |options: &str| folder.run(&format!("{command} {options}")).matches("already in").count();
    assert_eq!([skipped(""), skipped(""), skipped("--noise 1%")], [2, 3, 0]);
    std::fs::remove_file(folder.path("all/280MHz/sources.csv")).unwrap();
    assert_eq!([skipped("--noise 1%"), skipped("--noise 1% --polarisation ludwig3")], [2, 0]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_leaves_only_whole_folders() {
    use std::process::{Command, Stdio};
    let folder = Folder::new();
    write(&folder, &sweep(250..310));
    let mut command = Command::new(env!("CARGO_BIN_EXE_huygens"));
    command.current_dir(folder.path("")).args(["reconstruct", "sweep.csv", "--out", "all"]);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    // The second folder appears while its files are being written.
    while !folder.path("all/251MHz").exists() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    rustix::process::kill_process(
        rustix::process::Pid::from_child(&child),
        rustix::process::Signal::TERM,
    )
    .unwrap();
    assert!(!child.wait().unwrap().success());
    let entries =
        |path: std::path::PathBuf| path.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let counts: Vec<usize> =
        entries(folder.path("all")).map(|finished| entries(finished).count()).collect();
    assert!(counts.len() >= 2 && counts.iter().all(|&count| count == 7), "{counts:?}");
}

#[test]
fn what_could_not_end_well_is_refused_before_it_starts() {
    let folder = Folder::new();
    folder.copy("good.csv", case("lab/good.csv"));
    folder.refuses("reconstruct good.csv --source disc:radius=6 --out result", "61 times wider");
    folder.refuses("reconstruct good.csv --memory 100kB --out result", "--memory");
    // The folder is named, although the solve would have failed too.
    #[cfg(target_os = "linux")]
    folder.refuses(
        "reconstruct good.csv --source disc:radius=6 --out /proc/result",
        "takes no files",
    );
}
