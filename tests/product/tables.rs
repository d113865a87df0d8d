//! Scan tables as people save them.

use huygens::formats::Reader;
use huygens::{Complex, Frequency, Scan, Vec3, WarningCode};

use crate::support::*;

const CLEAN: &str =
    "# frequency = 10.3 GHz\nx_mm,y_mm,z_mm,Ex_re,Ex_im\n-12.5,0,50,0.25,-1.5e-3\n0,12.5,50,-1,2\n";

fn parse(bytes: impl AsRef<[u8]>) -> huygens::Result<Scan> {
    Ok(Reader::new().parse_scans(bytes.as_ref())?.remove(0))
}

#[test]
fn every_spelling_gives_the_clean_scan() {
    let clean = parse(CLEAN).unwrap();
    assert_eq!(
        (clean.points().rows()[0], clean.values()[0]),
        ([-0.0125, 0.0, 0.05], Some(Complex::new(0.25, -0.0015)))
    );
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let texts = [
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', "   ").replace("_mm", " (mm)"),
        CLEAN.replace(',', " , ").replace("_mm", " [mm]"),
        CLEAN.to_uppercase(),
        CLEAN.replace('-', "\u{2212}"),
        CLEAN.replace('\n', ",,\n,,,,\n\n"),
        CLEAN.replace("0.25", "\"0.25\"").replace("x_mm", "\"x_mm\""),
        CLEAN.replace("Ex_re", "Re(Ex)").replace("Ex_im", "Im(Ex)"),
        CLEAN.replace("x_mm", "# x_mm"),
        CLEAN.replace("frequency = 10.3 GHz", "Frequency (GHz): 10.3"),
        format!("Horn 7, scanned over x and y at z = 50\n2024-03-01\n\n{CLEAN}"),
    ];
    let encoded = [
        utf16(format!("\u{FEFF}{CLEAN}"), u16::to_le_bytes),
        utf16(CLEAN.into(), u16::to_be_bytes),
        [b"Antenne n\xB0 7 \xE9t\xE9\n", CLEAN.as_bytes()].concat(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(parse(&bytes).unwrap(), clean, "{}", String::from_utf8_lossy(&bytes));
    }
    let bare = Reader::new()
        .frequency(Frequency::from_hz(10.3e9))
        .columns("x,y,z,Ex_re,Ex_im")
        .unit("mm")
        .unwrap();
    assert_eq!(
        bare.parse_scans(CLEAN.splitn(3, '\n').last().unwrap().as_bytes()).unwrap(),
        [clean]
    );
}

#[test]
fn what_is_ambiguous_is_refused() {
    let head = "# frequency = 1 GHz\nx;y;z;Ex_mag\n";
    for (text, cause) in [
        (format!("{head}0;0;1;1,234\n"), "--decimal-comma"),
        (format!("{head}0;0;1.5;1,234\n"), "one decimal mark"),
        (format!("{head}0;0;1;-3\n"), "Ex_db"),
        (format!("{head}0;0;1;3\n# frequency = 2 GHz\n0;0;1;3\n"), "stated twice"),
        (CLEAN.replace("0.25", "0,25"), "decimal commas"),
        ("0,0,1,2,3\n".into(), "--columns"),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn what_would_be_misread_in_silence_is_not() {
    let table = |rest: &str| parse(format!("# frequency = 1 GHz\n{rest}"));
    assert!(table("x,y,z,Ex_db\n0,0,1,-3\n#DIV/0!,0,1,-4\n").is_err());
    assert!(
        table("x,y,z,Ex_amp,Ex_phase\n0,0,1,1,-3.1\n1,0,1,1,2.9\n")
            .unwrap_err()
            .to_string()
            .contains("_rad")
    );
    assert_eq!(
        table("# unit = mm\nx,y,z,Ex_dBm\n0,0,50,-3\n").unwrap().points().rows(),
        [[0.0, 0.0, 0.05]]
    );
}

#[test]
fn polar_forms_gaps_weights_and_conventions() {
    let text = "# frequency = 1 GHz\n# time_convention = exp(-iwt)\nrho_cm,phi_rad,z,Ez_db,Ez_deg,Hphi_mag,Hphi_deg,weight,time\n200,1.5707963267948966,1,20,90,2,180,3,noon\n200,0,1,,0,NaN,0,1,later\n";
    let scan = parse(text).unwrap();
    assert_close(
        &scan.filled_values()[..2],
        &[Complex::new(0.0, -10.0), Complex::new(-2.0, 0.0)],
        1e-15,
    );
    let sample = scan.points().samples()[1];
    assert!(
        (sample.place.vector() - Vec3::new(0.0, 2.0, 1.0)).norm() < 1e-15
            && (sample.axis + Vec3::X).norm() < 1e-15
    );
    assert_eq!(
        scan.warnings().iter().map(|warning| warning.code).collect::<Vec<_>>(),
        [WarningCode::MissingSamples, WarningCode::Reading]
    );
    let back = parse(scan.to_csv()).unwrap();
    assert_eq!(
        (back.values(), back.weights(), back.points()),
        (scan.values(), &[3.0, 1.0][..], scan.points())
    );
    assert_eq!(Reader::new().conjugate(true).parse_scans(text.as_bytes()).unwrap(), [scan]);
}

#[test]
fn a_plain_field_is_read_along_its_direction() {
    let scan = parse("# frequency = 1 GHz\nx,y,z,px,py,pz,E_db\n0,0,1,3,4,0,0\n").unwrap();
    assert!(!scan.has_phase() && scan.points().samples()[0].axis == Vec3::new(0.6, 0.8, 0.0));
    assert_eq!(parse(scan.to_csv()).unwrap(), scan);
}
