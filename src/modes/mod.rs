//! Plane, cylindrical and spherical vector waves (§2.3.6).
//!
//! A set of [`Modes`] gives meaning to a list of amplitudes. It maps them to samples as an
//! [`Operator`], so every solver, with phase or without (3-86), works on modes as on dipoles.
//!
//! ```
//! use huygens::modes::{Modes, SphericalModes};
//! use huygens::{Dipole, Frequency, Points, Sources, Vec3, numeric::relative_error};
//!
//! let frequency = Frequency::from_wavelength(1.0);
//! let antenna = Sources::new(frequency, [Dipole::electric(Vec3::new(0.2, 0.0, 0.1), Vec3::Y)])?;
//! let modes = SphericalModes::new(frequency, 12)?;
//! let amplitudes = modes.analyse(&antenna.scan(&Points::sphere(2.0, 10.0)?)?)?;
//!
//! let farther = Points::sphere(5.0, 30.0)?.samples();
//! assert!(relative_error(&modes.field(&amplitudes, &farther)?, &antenna.field(&farther)?) < 1e-9);
//! # Ok::<(), huygens::Error>(())
//! ```

mod cylindrical;
mod equivalence;
mod field_box;
mod limits;
mod plane;
mod spherical;
mod spherical_field;

pub use cylindrical::CylindricalModes;
pub use equivalence::{equivalent_currents, gauss_sphere};
pub(crate) use field_box::FieldBox;
pub use limits::MAX_ORDER;
pub use plane::PlaneModes;
pub use spherical::{SphericalModes, Wave};
pub use spherical_field::SphericalField;

use crate::error::ensure;
use crate::geometry::Patch;
use crate::operator::Operator;
use crate::radiation::{Currents, Frequency, Sample, Sources};
use crate::scan::Scan;
use crate::{Complex, Result};

/// A finite set of waves that each satisfy Maxwell's equations outside the sources.
pub trait Modes {
    /// Their frequency.
    fn frequency(&self) -> Frequency;

    /// How many there are.
    fn count(&self) -> usize;

    /// The map from amplitudes to what ideal probes read.
    ///
    /// # Errors
    ///
    /// `Error::Input` if a sample lies where these waves cannot be evaluated. `Error::TooLarge` if
    /// the map is too large to store.
    fn operator(&self, samples: &[Sample]) -> Result<Box<dyn Operator>>;

    /// The amplitudes that some dipoles radiate.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the sources are at another frequency or over a ground, or reach where the waves must hold.
    fn of_sources(&self, sources: &Sources) -> Result<Vec<Complex>>;

    /// The amplitudes of a scan with phase on this geometry's surface.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the scan lacks phase, is at another frequency, or does not have the points
    /// and components that these waves need.
    fn analyse(&self, scan: &Scan) -> Result<Vec<Complex>>;

    /// What each sample reads of these amplitudes.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the amplitudes are of another number or the waves diverge at a sample, and
    /// as [`operator`](Self::operator).
    fn field(&self, amplitudes: &[Complex], samples: &[Sample]) -> Result<Vec<Complex>> {
        ensure!(
            amplitudes.len() == self.count(),
            "{} modes need as many amplitudes, not {}",
            self.count(),
            amplitudes.len()
        );
        let field = self.operator(samples)?.apply(amplitudes);
        ensure!(
            field.iter().all(|value| value.is_finite()),
            "the waves diverge at a sample: it lies among their sources"
        );
        Ok(field)
    }

    /// The [`equivalent_currents`] of these amplitudes on some patches (2-62).
    ///
    /// # Errors
    ///
    /// As [`field`](Self::field) and [`equivalent_currents`].
    fn to_sources(
        &self,
        amplitudes: &[Complex],
        patches: &[Patch],
        currents: Currents,
    ) -> Result<Sources> {
        equivalent_currents(self.frequency(), patches, currents, |samples| {
            self.field(amplitudes, samples)
        })
    }
}

fn check_frequency(modes: &impl Modes, frequency: Frequency) -> Result<()> {
    ensure!(
        modes.frequency().matches(frequency),
        "the modes are at {} and the field at {frequency}",
        modes.frequency()
    );
    Ok(())
}

fn check_sources(modes: &impl Modes, sources: &Sources) -> Result<()> {
    sources.check_free_space("plane, cylindrical and spherical waves")?;
    check_frequency(modes, sources.frequency())
}

fn check_scan(modes: &impl Modes, scan: &Scan) -> Result<()> {
    ensure!(
        scan.has_phase(),
        "modal analysis needs phase, and {} {}",
        scan.name(),
        scan.lack_of_phase()
    );
    check_frequency(modes, scan.frequency())
}
