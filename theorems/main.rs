//! The thesis's claims, each examined in a file of its own.
//!
//! A file states its claim, the conditions, and why it holds or fails. Its `examine` then gathers
//! the evidence, from which the verdict is computed. `reports/theorems` publishes all of it.
//! `HUYGENS_SEED` draws other random cases, and `HUYGENS_CASES` multiplies their count.

mod blaschke;
mod claim;
mod convergence;
mod draws;
mod evidence;
mod generic;
mod own;
mod report;
mod sampling;
mod support;
mod uniqueness;

use claim::Claim;

/// Every claim of the thesis, in the order of the report.
fn claims() -> impl Iterator<Item = &'static Claim> {
    [sampling::CLAIMS, uniqueness::CLAIMS, blaschke::CLAIMS, convergence::CLAIMS]
        .into_iter()
        .flatten()
}

#[test]
fn every_file_is_a_listed_claim() -> std::io::Result<()> {
    let mut files = Vec::new();
    for module in ["sampling", "uniqueness", "blaschke", "convergence", "own"] {
        for entry in std::fs::read_dir(format!("{}/theorems/{module}", claim::PROJECT))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            let stem = name.strip_suffix(".rs").filter(|stem| *stem != "mod");
            files.extend(stem.map(|stem| format!("{module}/{stem}")));
        }
    }
    let mut listed: Vec<String> = claims().chain(own::CLAIMS).map(Claim::id).collect();
    files.sort();
    listed.sort();
    assert_eq!(listed, files);
    Ok(())
}

/// The claims are checked through the fast operators, so the plain formulas must say the same.
#[test]
fn the_plain_formulas_give_the_operators_field() -> huygens::Result<()> {
    use huygens::radiation::Place;
    use huygens::{Dipole, Frequency, Kind, Sample, Sources, Vec3};
    let (frequency, moment, axis) =
        (Frequency::from_wavelength(1.0), Vec3::new(0.3, -1.0, 0.5), Vec3::new(0.6, 0.0, 0.8));
    for dipole in [Dipole::electric, Dipole::magnetic].map(|kind| kind(Vec3::X * 0.2, moment)) {
        for place in [Place::Near(Vec3::new(0.4, 0.3, -0.7)), Place::Far(Vec3::new(0.0, 0.6, 0.8))]
        {
            for sample in
                [Kind::Electric, Kind::Magnetic].map(|kind| Sample::new(place, kind, axis))
            {
                let fast = Sources::new(frequency, [dipole])?.field(&[sample])?[0];
                assert!((sample.read(frequency, &dipole) / fast - 1.0).norm() < 1e-12);
            }
        }
    }
    Ok(())
}
