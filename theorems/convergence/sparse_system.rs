//! **§3.2.1.3a.** The matrix ζ of the normal equations is sparse, since the dipoles' fields are independent.
//!
//! *Conditions.* The dipoles lie on a line, half a wavelength apart, and point along it. On a surface, where the
//! thesis puts them, ζ is dense.
//!
//! *Why.* An entry is the correlation of two dipoles' fields over the sphere. Independent is not orthogonal:
//! it falls only as 1/kR across the dipoles, and as 1/(kR)² along them. A surface has more dipoles at each
//! greater distance, so the small entries together weigh as much as the large.

use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.2.1.3a, after (3-18)",
    setting: "Vector far fields of a line and of a plane",
    verdict: Verdict::Conditional,
    examine,
};

/// A sparse matrix is taken to have at most this share of its entries.
const SHARE: f64 = 0.1;
/// What is dropped must change the field by less than the accuracy that the library asks by default.
const ACCURACY: f64 = 0.1;

struct System {
    operator: Dense,
    /// ζ with all but its largest entries set to zero.
    thinned: FieldSpace,
}

impl System {
    fn new(basis: &[Dipole], directions: usize) -> Result<Self> {
        let (operator, count) =
            (dense(basis, &even_samples(f64::INFINITY, directions))?, basis.len());
        let entries = Vec::from_iter(
            (0..count).flat_map(|column| operator.adjoint(&operator.column(column))),
        );
        let mut sizes = magnitudes(&entries);
        sizes.sort_by(|a, b| b.total_cmp(a));
        // Just above it, so that equal entries are dropped together.
        let least = 1.001 * sizes[(SHARE * sizes.len() as f64) as usize];
        let kept = |row: usize, column: usize| {
            Some(entries[column * count + row]).filter(|own| own.norm() > least)
        };
        let thinned =
            Dense::from_fn(count, count, |row, column| kept(row, column).unwrap_or_default())?;
        Ok(Self { operator, thinned: FieldSpace::new(&thinned)? })
    }

    /// The error of the field that the thinned equations give.
    fn error(&self, feeds: &[Complex]) -> f64 {
        let field = self.operator.apply(feeds);
        relative_error(
            &self.operator.apply(&self.thinned.sources(&self.operator.adjoint(&field), 0.0)),
            &field,
        )
    }
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let line = System::new(
        &line_of_dipoles(100, 0.5, Vec3::Z).iter().map(along_z).collect::<Vec<_>>(),
        2000,
    )?;
    let statement = "on a line of 100, the largest tenth of the entries gives the field";
    evidence.holds(statement, 16, ACCURACY, vec(phasor(), 100), |feeds| Ok(line.error(&feeds)));

    let on_plane = |n: u32| {
        Dipole::magnetic(Vec3::new(f64::from(n % 12), f64::from(n / 12), 0.0) * 0.5, Vec3::Y)
    };
    let plane = System::new(&Vec::from_iter((0..144).map(on_plane)), 2000)?;
    evidence.needs(
        "a line: the same on a plane of 12 × 12",
        ACCURACY,
        plane.error(&chirp(144, 1.0)),
    );
    Ok(())
}

/// Moves a dipole from the x axis to the z axis, along which the directions are spread most finely.
fn along_z(dipole: &Dipole) -> Dipole {
    Dipole::electric(Vec3::Z * dipole.position.x, Vec3::Z)
}

#[test]
fn verdict() {
    CLAIM.verify();
}
