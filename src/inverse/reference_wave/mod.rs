//! The manipulating methods (§3.3.2.1): changing the field or the sources so that one magnitude
//! is enough.
//!
//! [`remove_reference`] takes a planar scan, near or far. The others work on a line of sources fₙ and one
//! period of its far field, sampled at M points: Eₘ = Σ fₙ e^{−j2πnm/M}. There a reference of amplitude A
//! stands at n = 0 and the antenna at n > 0.
//!
//! ```
//! use huygens::inverse::reference_wave::{far_field, zero_shifting};
//! use huygens::{Complex, numeric::relative_error};
//! let field = far_field(&[0.0.into(), Complex::I, 0.5.into()], 256)?;
//! let modulus: Vec<f64> = field.iter().map(|value| (value + 2.0).norm()).collect();
//! assert!(relative_error(&zero_shifting(&modulus, 2.0)?, &field) < 1e-12);
//! # Ok::<(), huygens::Error>(())
//! ```

mod line;
mod plane;

pub use line::{
    apodisation, far_field, half_apertures, hologram, semi_weak_reference, sinc_window,
    weak_reference, zero_shifting,
};
pub use plane::{Separation, remove_reference};
