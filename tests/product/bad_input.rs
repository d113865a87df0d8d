//! Bad input gets an error that names its cause, and leaves no output.

use crate::command::small_scan;
use crate::support::*;

#[test]
fn each_fault_is_named() {
    let head = "# frequency = 1 GHz\nx,y,z,Ex_re,Ex_im\n";
    let grid = |z: f64, value: f64| {
        (0..9)
            .map(|i| {
                format!("{},{},{z},{value},0\n", f64::from(i % 3) / 10.0, f64::from(i / 3) / 10.0)
            })
            .collect::<String>()
    };
    let good = format!("{head}{}", grid(0.5, 1.0));
    let cases = [
        (good.replace("# frequency = 1 GHz\n", ""), "", "--frequency"),
        (good.clone(), "--frequency 2GHz", "only at 1 GHz"),
        (
            good.replacen("0.5,1", "0.5,high", 1),
            "",
            "scan.csv, line 3: column Ex_re: `high` is not a number",
        ),
        (good.replacen("0.5,1", "0.5,inf", 1), "", "line 3: Ex is infinite"),
        (good.replacen("0.5,1,0", "0.5,1", 1), "", "line 3"),
        (good.replace("Ex_im", "Ex_imm"), "", "`Ex_imm` is not understood"),
        (good.replace("x,y", "x_furlong,y"), "", "`furlong` is not a unit"),
        (format!("# format_version = 2\n{good}"), "", "upgrade"),
        (format!("{head}{}", grid(0.5, 0.0)), "", "all zeros"),
        (format!("{head}{}", grid(0.0, 1.0)), "", "lies on the source surface"),
        (head.to_owned(), "", "no rows"),
        (String::new(), "", "empty"),
        (good.clone(), "--source sphere:radius=1m", "inside the source surface"),
        (good.clone(), "--source plane:width=9km,height=9km", "too large"),
        (good.clone(), "--source disc:radius=-1", "positive"),
        (good.clone(), "--source disc:radius=1,colour=red", "no setting `colour`"),
        (
            "# frequency = 1 GHz\nr,theta,phi,Etheta_re,Etheta_im\n1,0,0,1,0\n1,90,0,1,0\n".into(),
            "",
            "--source",
        ),
        (small_scan().to_csv(), "--source plane:width=200m,height=200m --operator dense", "memory"),
    ];
    let folder = Folder::new();
    for (content, options, cause) in cases {
        folder
            .write("scan.csv", content)
            .refuses(&format!("reconstruct scan.csv --out result {options}"), cause);
        assert!(!folder.path("result").exists());
    }
    folder.refuses("reconstruct absent.csv --out result", "absent.csv");
    folder.exits(2, "reconstruct scan.csv");
    folder.exits(2, "reconstruct scan.csv --out result --noise 40dB");
}

#[test]
fn inputs_and_earlier_results_are_kept() {
    let folder = Folder::new();
    folder
        .write("scan.csv", small_scan().to_csv())
        .run("reconstruct scan.csv --noise 1% --out result");
    let before =
        ["result/sources.csv", "result/farfield.csv", "scan.csv"].map(|name| folder.text(name));
    folder.refuses("reconstruct scan.csv --source sphere:radius=9m --out result", "inside");
    folder.refuses(
        "reconstruct result/farfield.csv --source disc:radius=3m --out result",
        "will not be overwritten",
    );
    folder.refuses(
        "predict result/sources.csv --at scan.csv --out absent/../scan.csv",
        "will not be overwritten",
    );
    folder.refuses(
        "predict result/sources.csv --at result/sources.csv --out field.csv",
        "sources.csv",
    );
    assert!(
        before
            == ["result/sources.csv", "result/farfield.csv", "scan.csv"]
                .map(|name| folder.text(name))
    );
    assert_eq!(std::fs::read_dir(folder.path("result")).unwrap().count(), 7);
}

#[test]
fn a_point_on_a_dipole_is_refused() {
    let folder = Folder::new();
    folder
        .write("dipole.csv", "# frequency = 1 GHz\nx,y,z,Jx_re,Jx_im\n0,0,1,1,0\n")
        .write("at.csv", "x,y,z\n0,0,1\n");
    folder.refuses("predict dipole.csv --at at.csv --out field.csv", "lies on a source");
}
