//! The forward model: Hertzian dipoles, their fields, and what a probe reads (§2.1, §2.3).
//!
//! Units are SI, phasors are peak values, and time goes as e^{+jωt}. The functions here are the
//! plain scalar formulas; [`operator`](crate::operator) holds the fast sums that they check.

mod dipole;
mod frequency;
mod ground;
mod probe;
mod probes;
mod region;
mod sample;
mod sources;

pub use dipole::{Currents, Dipole, Field, Kind};
pub use frequency::{Frequency, IMPEDANCE, SPEED_OF_LIGHT};
pub use ground::Ground;
pub use probe::Probe;
pub(crate) use probes::Probes;
pub use region::Region;
pub use sample::{Place, Sample};
pub use sources::Sources;
