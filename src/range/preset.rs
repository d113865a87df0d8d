//! The errors that a range is assumed to have.

use std::fmt;

use serde::Serialize;

use super::tolerances::Tolerances;

/// How good a range is taken to be, where its scans cannot show it. [`Tolerances`] override it key by key.
///
/// The sizes are the project's judgement, and describe no particular range. `docs/range.md` lists them.
///
/// ```
/// use huygens::range::Preset;
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sources, Surface, Vec3};
///
/// let dipole = Dipole::electric(Vec3::new(0.1, 0.0, 0.05), Vec3::Z);
/// let scan = Sources::new(Frequency::from_hz(3e8), [dipole])?.scan(&Points::sphere(3.0, 15.0)?)?;
/// let job = Reconstruction::new([scan]).surface(Surface::sphere(0.5));
/// let bars = job.range(Preset::Reference).solve()?.uncertainty.unwrap();
/// assert!(bars.scan_error_db < -60.0 && (-46.0..-38.0).contains(&bars.error_db));
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Preset {
    /// A chamber in daily use.
    Typical,
    /// A range that is aligned and calibrated as a standards laboratory's is.
    Reference,
    /// No error at all, as in a simulation.
    Ideal,
}

impl Preset {
    /// Its errors, as if they were stated.
    pub fn tolerances(self) -> Tolerances {
        let column = match self {
            Self::Typical => 0,
            Self::Reference => 1,
            Self::Ideal => return Tolerances::new(),
        };
        let size = |sizes: [f64; 2]| sizes[column];
        // The smooth gain varies as much with place as with time.
        let [db, degrees] = [[0.15, 0.04], [2.0, 0.5]].map(|own| size(own) / 2f64.sqrt());
        Tolerances::new()
            .cable_gain(db)
            .cable_phase(degrees)
            .gain_drift(db)
            .phase_drift(degrees)
            .random_position(size([1e-4, 2.5e-5]))
            .scan_offset(size([0.02, 0.005]))
            .theta_zero(size([0.05, 0.01]))
            .probe_roll(size([0.3, 0.05]))
            .reflections(size([-40.0, -50.0]))
            .stray_field(size([-45.0, -60.0]))
            .linearity(size([0.005, 0.001]))
            .balance_gain(size([0.1, 0.03]))
            .balance_phase(size([1.0, 0.3]))
            .probe_gain(size([0.3, 0.1]))
            .standard_gain(size([0.3, 0.1]))
    }

    /// The one for some scans: ideal if a field solver wrote them all.
    pub(crate) fn usual(scans: &[crate::scan::Scan]) -> Self {
        if scans.iter().all(crate::scan::Scan::is_simulated) { Self::Ideal } else { Self::Typical }
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["typical", "reference", "ideal"][*self as usize])
    }
}
