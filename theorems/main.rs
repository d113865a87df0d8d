//! Every claim of the thesis, put to the test: `cargo test --test theorems`.
//!
//! Each file states one claim and gathers [`Evidence`](evidence::Evidence) on it. The verdict
//! follows from that evidence; the list below is what it is expected to be.

mod evidence;
mod support;

use std::sync::OnceLock;

use evidence::Evidence;
use evidence::Verdict::{self, *};

macro_rules! claims {
    ($($module:ident { $($claim:ident: $verdict:ident,)* })*) => {
        $(mod $module {$(
            pub mod $claim;

            pub fn $claim() -> &'static crate::Evidence {
                static EVIDENCE: crate::OnceLock<crate::Evidence> = crate::OnceLock::new();
                EVIDENCE.get_or_init(|| crate::Evidence::gather($claim::THESIS, $claim::examine))
            }
        )*})*

        mod verdict {$(
            mod $module {$(
                #[test]
                fn $claim() {
                    crate::$module::$claim().assert(crate::$verdict);
                }
            )*}
        )*}

        const CLAIMS: &[(&str, fn() -> &'static Evidence)] = &[$($((concat!(stringify!($module), "/", stringify!($claim)), $module::$claim),)*)*];
    };
}

claims! {
    sampling {
        half_wavelength: Holds,
        essential_dimension: Conditional,
        angular_spacing: Conditional,
        evanescent_excess: Conditional,
        dipole_completeness: Holds,
    }
    uniqueness {
        equivalence: Holds,
        modal_isomorphism: Holds,
        far_field_duality: Conditional,
        projection: Conditional,
        source_and_far_modulus: Refuted,
        two_surfaces: Refuted,
        polarisation_phase: Refuted,
        electric_and_magnetic: Refuted,
        two_probes: Conditional,
        intensity_space: Refuted,
    }
    blaschke {
        zero_flip: Holds,
        hoenders: Holds,
        minimum_phase: Holds,
        dispersion: Holds,
        two_dimensions: Holds,
        fresnel: Conditional,
        interior_gap: Conditional,
        reference_wave: Holds,
    }
    convergence {
        conjugate_gradient: Conditional,
        relaxed_iteration: Holds,
        extrapolation: Holds,
        phaseless_projections: Refuted,
        intensity_gradient: Conditional,
    }
}

/// The table in reports/theorems.
#[test]
fn verdicts() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/reports/theorems");
    let published = std::fs::read_to_string(format!("{folder}/verdicts.snap")).unwrap_or_default();
    let mut table =
        "| Claim | Thesis | Verdict | Margin (dB) | Cases |\n|---|---|---|---|---|\n".to_owned();
    for (id, evidence) in CLAIMS {
        let (evidence, row) =
            (evidence(), published.lines().find(|line| line.starts_with(&format!("| {id} |"))));
        // Rounding errors differ between processors, so a margin within 6 dB keeps its published value.
        let before = row.and_then(|row| row.split(" | ").nth(3)?.parse::<f64>().ok());
        let margin = before
            .filter(|before| (before - evidence.margin_db()).abs() <= 6.0)
            .unwrap_or(evidence.margin_db());
        let verdict: Verdict = evidence.verdict();
        table += &format!(
            "| {id} | {} | {verdict} | {margin:.0} | {} |\n",
            evidence.thesis, evidence.cases
        );
    }
    insta::with_settings!({snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("verdicts", table);
    });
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
