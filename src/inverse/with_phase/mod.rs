//! Solvers for complex data (§3.2): each minimises ‖T f − E‖.
//!
//! For the weights π of (3-3), pass a [`Weighted`](crate::operator::Weighted) operator and its
//! weighed data.
//!
//! ```
//! use huygens::convergence::StopRule;
//! use huygens::inverse::with_phase::{conjugate_gradient, lsqr};
//! use huygens::operator::Planner;
//! use huygens::{Complex, Dipole, Frequency, Points, Vec3, numeric::relative_error};
//!
//! let basis = [-0.3, 0.0, 0.4].map(|x| Dipole::electric(Vec3::X * x, Vec3::Z));
//! let samples = Points::sphere(2.0, 30.0)?.samples();
//! let operator = Planner::new(Frequency::from_wavelength(1.0)).plan(&basis, &samples)?;
//! let feeds = [Complex::ONE, Complex::I, Complex::ZERO];
//! for solver in [lsqr, conjugate_gradient] {
//!     let solution = solver(operator.as_ref(), &operator.apply(&feeds), &StopRule::new())?;
//!     assert!(relative_error(&solution.coefficients, &feeds) < 1e-10);
//! }
//! # Ok::<(), huygens::Error>(())
//! ```

mod descent;
mod far_field;
mod fourier;
mod lsqr;
mod offsets;
mod projection;

pub use descent::{conjugate_gradient, relaxed_iteration, steepest_descent};
pub use far_field::{extend, extend_far_field, invert_far_field};
pub use fourier::FourierPlane;
pub use lsqr::{lsqr, lsqr_to_noise};
pub(crate) use offsets::fit_gains;
pub use projection::{Factorisation, project};
