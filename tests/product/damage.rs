//! A damaged file of any format is refused, or read as finite numbers no larger than it could hold.

use std::io::{Cursor, Read, Write};
use std::sync::LazyLock;

use huygens::Frequency;
use huygens::formats::Reader;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::conversion::{FORMATS, sweep};
use crate::lab_support::*;
use crate::support::*;

const TYPED: [&str; 11] = [
    "FREQUENCIES [GHz]:\n 10.0\n++++\n1\n1 3 2 1\n0 0\n-0.5 -0.5 0.5 0.5\n2 2 1\n1 2\n1 2 3 4\n1 2 3 4\n2 1\n1 2 3 4\n",
    "cone\n0 90 2 0 1 2\n1 2 3 4\n1 2 3 4\n",
    "Grid Output Min: [0m 0deg 0deg] Max: [1m 90deg 0deg]\nR, Theta, Phi, Complex Vector data \"<Ex,Ey,Ez>\"\n1 0 0 1 2 3 4 5 6\n1 90 0 Nan Nan Nan Nan Nan Nan\n",
    "#Index, X, Y, Z, Ex(real, imag)\nFrequencies 1\nFrequency 1e10\n1, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3\n",
    "Near-field\n1 Y axis 10.0 GHz\nProbe-to-AUT spacing: 0.2 m\nX (meters) Y (meters) Amp Phase Data starts on next line:\n0 0 -3 10\n0.1 0 -4 20\n",
    "Far-field, Ecross: Linear, Tau = 30 deg\nCoordinate system: El/Az; Polarization: L3\nAzimuth Elevation Amp Phase Data starts on next line:\n0 9 -3 10\n",
    "FREQUENCY : 1.0E+04 MHz\n--- NEAR MAGNETIC FIELDS ---\nX Y Z\n0 0 1 1 2 3 4 5 6\n--- RADIATION PATTERNS ---\nEXP(-JKR)/R= 1E-2 AT PHASE-18.0\n0 0 1 1 1 0 0 LINEAR 1 2 3 4\n",
    "##File Type: Electric near field\n#Coordinate System: Cartesian Boundary\n#Origin: (1, 2, 3)\n# \"U\" \"V\" \"N\" \"Re(Eu)\" \"Im(Eu)\" \"Re(Ev)\" \"Im(Ev)\" \"Re(En)\" \"Im(En)\"\n1 2 3 4 5 6 7 8 9\n",
    "y\\x,-1,0,1\n-1,1,2,3\n0,4,5,6\n1,7,8,9\n",
    "Az El Co_db_10GHz Co_deg_10GHz Co_db_9.5GHz Co_deg_9.5GHz\ndeg deg dB deg dB deg\n0 1 2 30 4 50\n1 1 2 30 4 50\n",
    "theta,phi,Etheta\n-20,0,1+2i\n-10,0,1-2i\n0,0,2i\n10,0,1\n",
];

static FILES: LazyLock<Vec<(Reader, Vec<u8>)>> = LazyLock::new(|| {
    let written = FORMATS.map(|format| format.write_scans(&sweep(&[1e10], 60.0)).unwrap().bytes);
    let texts = written.into_iter().chain(TYPED.map(Vec::from)).map(|bytes| (at_10ghz(), bytes));
    let grid = at_10ghz().grid("y=3@1cm,x=4@2cm").unwrap().serpentine(true);
    let containers = [
        ("meshgrid.mat", at_10ghz()),
        ("structure.mat", at_10ghz()),
        ("values.mat", grid.clone().frequencies([9e9, 1e10].map(Frequency::from_hz))),
        ("sweep.npz", at_10ghz()),
        ("table.npy", at_10ghz().columns("x,y,Ex_db,Ex_deg")),
        ("sheets.xlsx", at_10ghz()),
        ("matrices.xlsx", at_10ghz()),
    ];
    let containers = containers
        .map(|(name, reader)| (reader, std::fs::read(case("containers").join(name)).unwrap()));
    texts.chain(containers).chain([(grid, table("Amp Phase", "{db} {deg}").into())]).collect()
});

/// Where, how many bytes go, and what comes in their place.
type Edit = (f64, usize, &'static [u8]);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let texts = [
        "",
        "0",
        "-",
        "9999999999",
        "e308",
        "nan",
        "inf",
        "\n",
        " ",
        ".5",
        "é",
        "#",
        "(",
        "GHz",
        ",",
        "\0",
        "\x01",
        "\x7F",
    ];
    let pieces = texts.map(str::as_bytes).into_iter().chain([&[0xFF][..], &[0xFF; 4], &[0; 4]]);
    prop::collection::vec(
        (0.0..1.0f64, 0..5usize, prop::sample::select(pieces.collect::<Vec<_>>())),
        0..4,
    )
}

fn edited(mut bytes: Vec<u8>, edits: &[Edit]) -> Vec<u8> {
    // Headers are short, and hold most of what can go wrong. A binary file keeps its length.
    let is_binary = bytes.contains(&0);
    for &(place, length, piece) in edits {
        let at = (place.powi(if is_binary { 1 } else { 2 }) * bytes.len() as f64) as usize;
        let length = if is_binary { piece.len() } else { length };
        bytes.splice(at..bytes.len().min(at + length), piece.iter().copied());
    }
    bytes
}

/// An archive with one entry edited, so that its checksums hold and the damage reaches the reader.
fn repacked(bytes: &[u8], which: usize, edits: &[Edit]) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let (mut writer, count) = (zip::ZipWriter::new(Cursor::new(Vec::new())), archive.len());
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for index in 0..count {
        let (mut entry, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        writer.start_file(String::from_utf8_lossy(entry.name_raw()), stored).unwrap();
        writer
            .write_all(&edited(content, if index == which % count { edits } else { &[] }))
            .unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The largest of the files is a `.sph`, whose waves give a grid of 26,000 samples.
fn is_sound(scan: &huygens::Scan) -> bool {
    let samples = scan.points().samples();
    scan.filled_values().iter().all(|value| value.is_finite())
        && samples.iter().all(|sample| sample.place.vector().dot(sample.axis).is_finite())
        && samples.len() < 30_000
}

#[test]
fn the_files_that_are_damaged_below_are_sound() {
    for (index, (reader, file)) in FILES.iter().enumerate() {
        assert!(
            reader
                .parse_scans(file)
                .unwrap_or_else(|error| panic!("{index}: {error}"))
                .iter()
                .all(is_sound)
        );
    }
}

fn cases(count: u32) -> ProptestConfig {
    ProptestConfig {
        cases: count,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(cases(10_000))]

    #[test]
    fn a_damaged_file_is_refused_or_finite(
        which in 0..FILES.len(),
        edits in edits(),
        entry in 0..30usize,
        kept in prop_oneof![3 => Just(1.0), 1 => 0.0..1.0f64],
    ) {
        let (reader, file) = &FILES[which];
        let is_repacked = file.starts_with(b"PK") && entry < 24;
        let mut bytes =
            if is_repacked { repacked(file, entry, &edits) } else { edited(file.clone(), &edits) };
        bytes.truncate((kept * bytes.len() as f64) as usize);
        prop_assert!(reader.parse_scans(&bytes).unwrap_or_default().iter().all(is_sound));
    }
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn a_damaged_touchstone_file_is_refused_or_finite(edits in edits(), name in "[xy=_pm.0-9é-]{0,9}") {
        let (folder, file) = (Folder::new(), b"! VNA\n# GHz S DB R 50\n10 -20 0 3 38 -60 0 -20 0\n");
        folder.write("x0_y0.s2p", file).write(&format!("x1_y0{name}.s2p"), edited(file.into(), &edits));
        prop_assert!(at_10ghz().scans(folder.path("")).unwrap_or_default().iter().all(is_sound));
    }
}
