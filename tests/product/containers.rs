//! MATLAB, NumPy, Excel and Touchstone files. `tests/cases/containers/make.py` wrote the first three.

use std::io::Write;

use huygens::formats::Reader;
use huygens::{Frequency, Scan};

use crate::lab_support::*;
use crate::support::*;

#[track_caller]
fn scans(reader: Reader, name: &str) -> Vec<Scan> {
    let scans = reader.scans(case("containers").join(name)).unwrap();
    assert!(reader.unused().is_empty(), "{:?}", reader.unused());
    scans
}

#[test]
fn every_container_gives_the_field() {
    let both = [9e9, 10e9].map(Frequency::from_hz);
    let own = at_10ghz().columns("x_cm=xCor,y_cm=yCor,Ex_db=mag,Ex_deg=phase");
    assert_field(&scans(own, "meshgrid.mat"), &[10.0]);
    assert_field(&scans(at_10ghz().columns("x_mm,y_mm,Ex_db,Ex_deg"), "table.npy"), &[10.0]);
    assert_field(&scans(at_10ghz().unit("mm").unwrap(), "matrices.xlsx"), &[10.0]);
    for name in ["structure.mat", "sweep.npz", "sheets.xlsx"] {
        assert_field(&scans(at_50mm(), name), &[9.0, 10.0]);
        assert_field(&scans(at_10ghz(), name), &[10.0]);
    }
    assert_field(&scans(at_50mm().block(2), "sheets.xlsx"), &[9.0]);
    // Where the counts tell the axes apart, their order does not matter.
    for grid in ["y=3@10mm,x=4@20mm", "x=4@20mm,y=3@10mm"] {
        assert_field(
            &scans(at_50mm().frequencies(both).grid(grid).unwrap(), "values.mat"),
            &[9.0, 10.0],
        );
    }
    assert!(remarks(&scans(at_50mm(), "structure.mat")[0]).contains("who"));
}

#[test]
fn a_numpy_header_is_read_as_python_writes_it() {
    let read = |version: u8, fields: &[u8], rest: &str| {
        let header =
            [b"{'descr': [", fields, b"], 'fortran_order': False, ", rest.as_bytes()].concat();
        let length = &(header.len() as u32).to_le_bytes()[..if version == 1 { 2 } else { 4 }];
        let row = [&7i16.to_be_bytes()[..], &2f32.to_le_bytes(), &(-3f32).to_le_bytes(), &[0; 8]]
            .concat();
        let folder = Folder::new();
        folder.write(
            "a.npy",
            [b"\x93NUMPY", &[version, 0][..], length, &header, &row, &row].concat(),
        );
        at_10ghz().distance("1m".parse().ok()).scan(folder.path("a.npy"))
    };
    let with = |x: &[u8], last: &[u8]| [b"('", x, b"', '>i2'), ('Ex', '<c8'), ", last].concat();
    let plain = with(b"x_um", b"('y_um', '<f8')");
    for (version, fields, rest) in [
        (1, plain.clone(), "'shape': (2,), }   \n"),
        (2, plain.clone(), "\"shape\":(2L, 1L)}"),
        (1, with(b"x (\xB5m)", b"(\"y (\\xb5m)\", '<f8'),"), "'shape': (2,)}"),
        (1, with(b"x_um", b"('y_um', '<f4'), ('\\'\\U000e0001', '<f4')"), "'shape': (2,)}"),
        (3, with("x (µm)".as_bytes(), b"('y_um', '<f8')"), "'shape': (2,)}"),
    ] {
        let scan = read(version, &fields, rest).unwrap();
        assert!((scan.points().positions()[0].x - 7e-6).abs() < 1e-18);
        assert_eq!(scan.filled_values()[0], huygens::Complex::new(2.0, -3.0));
    }
    let deep = format!("'shape': {}2{}}}", "(".repeat(5000), ")".repeat(5000));
    for (version, fields, rest, cause) in [
        (4, &plain, "'shape': (2,)}", "version"),
        (1, &plain, "'shape': (-2,)}", "header"),
        (1, &plain, &deep, "header"),
        (1, &plain, "'shape': (4294967296, 4294967296, 2)}", "does not hold the rows"),
        (1, &with(b"x", b"('y', '|O')"), "'shape': (2,)}", "no "),
        (1, &with(b"x", b"('y', '<f4', (2,))"), "'shape': (2,)}", "no "),
    ] {
        let refusal = read(version, fields, rest).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn what_a_container_lacks_is_named() {
    let folder = Folder::new();
    folder.copy("values.mat", case("containers/values.mat"));
    folder.refuses("convert values.mat a.csv", "--grid");
    let grid = "convert values.mat a.csv --grid y=3@10mm,x=4@20mm";
    folder.refuses(grid, "--distance");
    folder.refuses(&format!("{grid} --distance 5cm"), "--frequencies");
    folder.refuses(&format!("{grid} --columns Ex=dat"), "--columns Ex=dat was not used");
    folder.write("new.mat", [b"MATLAB 7.3 MAT-file".as_slice(), &[0; 600]].concat());
    folder.refuses("convert new.mat a.csv", "save(name, '-v7')");
}

#[test]
fn a_folder_of_touchstone_files_is_a_sweep() {
    type Name = fn(f64, f64, usize) -> String;
    let names: [(Name, Reader); 6] = [
        (|x, y, _| format!("x{x}_y{y}.s2p"), at_50mm().unit("mm").unwrap()),
        (|x, y, _| format!("horn7_X={x:.1}mm-Y={}cm.S2P", y / 10.0), at_50mm()),
        (
            |x, y, _| format!("x_{x:.1}mm_y_{y}mm").replace('-', "m").replace('.', "p") + ".s2p",
            at_50mm(),
        ),
        (|_, _, index| format!("point-{index}.s2p"), at_50mm().grid("x=4@20mm,y=3@10mm").unwrap()),
        (|x, y, _| format!("x{:.1}e+01_y{y}mm.s2p", x / 10.0), at_50mm()),
        (
            |x, y, _| format!("x{}_y{}.s2p", (x + 30.0) / 20.0, y / 10.0),
            at_50mm().grid("x=4@20mm,y=3@10mm").unwrap(),
        ),
    ];
    for (kind, (name, reader)) in names.into_iter().enumerate() {
        let folder = Folder::new();
        for (index, (x, y)) in Y.iter().flat_map(|&y| X.map(|x| (x, y))).enumerate() {
            let row = |gigahertz: f64| {
                let (value, [db, deg]) = (field(x, y, gigahertz), polar(x, y, gigahertz));
                let cells = [
                    (gigahertz, value.norm(), deg),
                    (gigahertz * 1e3, db, deg),
                    (gigahertz * 1e9, value.re, value.im),
                ];
                let (frequency, a, b) = cells[kind % 3];
                format!("{frequency} 0.1 0 {a} {b} 0.3 0 0.4 0\r\n")
            };
            let options = ["#", "# MHz S DB R 50", "# hz s ri r 50"][kind % 3];
            folder.write(
                &name(x, y, index),
                format!("! VNA\r\n{options}\r\n{}{}", row(9.0), row(10.0)),
            );
        }
        folder.write("notes.txt", "warm day");
        assert_field(&reader.scans(folder.path("")).unwrap(), &[9.0, 10.0]);
        let one = reader.scans(folder.path(&name(X[0], Y[0], 0))).unwrap_err();
        assert!(one.to_string().contains("give the folder"));
        folder.write(&name(X[1], Y[0], 1), "# GHz S RI R 50\n9 0 0 1 0 0 0 0 0\n");
        assert!(
            reader
                .scans(folder.path(""))
                .unwrap_err()
                .to_string()
                .contains("frequencies are not those")
        );
    }
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_refused_unread() {
    let matlab = std::fs::read(case("containers/values.mat")).unwrap();
    let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    packed.write_all(&[14, u32::MAX].map(u32::to_le_bytes).concat()).unwrap();
    let packed = packed.finish().unwrap();
    let matlab =
        [&matlab[..128], &[15, packed.len() as u32].map(u32::to_le_bytes).concat(), &packed]
            .concat();

    let mut archive = std::fs::read(case("containers/sheets.xlsx")).unwrap();
    let entry = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[entry + 24..][..4].copy_from_slice(&(3u32 << 30).to_le_bytes());
    for bytes in [matlab, archive] {
        let message = at_10ghz().parse_scans(&bytes).unwrap_err().to_string();
        assert!(message.contains("limit of 1 GiB"), "{message}");
    }
}

#[test]
fn a_square_array_says_which_way_it_was_taken_and_can_be_turned() {
    assert!(remarks(&scans(at_10ghz(), "ndgrid.mat")[0]).contains("y was taken to count the rows"));
    let turned = &scans(at_10ghz().transpose(true), "ndgrid.mat")[0];
    let right: Vec<_> =
        turned.points().rows().iter().map(|&[x, y, _]| field(x * 1e3, y * 1e3, 10.0)).collect();
    assert_close(&turned.filled_values(), &right, 1e-14);
}
