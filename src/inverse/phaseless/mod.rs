//! Solvers for magnitudes alone (§3.3.2.2): each seeks f with |T f| = |E|.
//!
//! The magnitude constraint is not convex, so a single run of any of them can stall on a wrong
//! field. [`Recovery`] combines the ones that stall least, restarts them, and compares the starts.
//!
//! ```
//! use huygens::inverse::phaseless::{Magnitudes, Recovery};
//! use huygens::operator::Planner;
//! use huygens::{Complex, Dipole, Frequency, Points, Vec3, numeric::fitted_error};
//!
//! let basis = [-0.7, -0.1, 0.4, 1.0].map(|x| Dipole::electric(Vec3::X * x, Vec3::Z));
//! let samples = [Points::sphere(2.0, 15.0)?.samples(), Points::sphere(6.0, 15.0)?.samples()];
//! let operator = Planner::new(Frequency::from_wavelength(1.0)).plan(&basis, &samples.concat())?;
//! let feeds = [0.0, 1.0, 2.5, -2.0].map(Complex::cis);
//! let data = Magnitudes::of(&operator.apply(&feeds))?;
//!
//! let found = Recovery::new(operator.as_ref(), &data).solve()?;
//! assert!(fitted_error(&found.solution.coefficients, &feeds) < 1e-4);
//! # Ok::<(), huygens::Error>(())
//! ```

mod amplitude_flow;
mod auto;
mod batch;
mod domains;
mod gauss_newton;
mod magnitudes;
mod misfit;
mod moca;
mod modes;
mod projections;
mod raar;
mod rings;
mod space;
mod spectral;
#[cfg(test)]
mod tests;

pub use amplitude_flow::amplitude_flow;

pub(crate) use auto::{Confirmations, Minima, Recipe, is_twin};
pub use auto::{Recovered, Recovery, Start};
pub use gauss_newton::gauss_newton;
pub use magnitudes::Magnitudes;
pub(crate) use magnitudes::at_floor;

pub use moca::{Descent, intensity_functional, moca};
pub(crate) use modes::Modes;
pub use projections::{SuccessiveProjections, gerchberg_saxton, misell, quasi_gerchberg_saxton};
pub use raar::raar;
pub(crate) use rings::{Layout, Rings};
pub(crate) use space::{FEW_UNKNOWNS, fit_sources, is_small};
pub use spectral::spectral_start;
