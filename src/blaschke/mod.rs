//! Theorems of ambiguity (§3.3.1): which sources share the modulus of a far field.
//!
//! A line of sources fₙ has the transform F(z) = Σ fₙ z⁻ⁿ, whose values on the unit circle are its
//! far field (3-51). Mirroring a zero in that circle changes the sources and not the modulus.
//!
//! ```
//! use huygens::{Complex, blaschke::Zeros};
//! let sources = [1.0, -2.5, 1.5, 0.7].map(Complex::from);
//! let energy = |f: &[Complex]| f.iter().map(|value| value.norm_sqr()).sum::<f64>();
//! let rivals: Vec<_> = Zeros::of(&sources)?.ambiguity_class().collect();
//! assert_eq!(rivals.len(), 8);
//! assert!(rivals.iter().all(|rival| (energy(rival) - energy(&sources)).abs() < 1e-12));
//! # Ok::<(), huygens::Error>(())
//! ```

mod factors;
mod phase;
mod rivals;
mod zeros;

pub use factors::{Factored, Grid};
pub use phase::{dispersion_phase, minimum_phase, spectral_factor};
pub use rivals::{rivals, twin};
pub use zeros::Zeros;

/// Every way to pick a number below each of `limits`, the first running fastest, without storing them.
fn choices(limits: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(vec![0; limits.len()]), move |last| {
        let place = last.iter().zip(&limits).position(|(choice, limit)| choice + 1 < *limit)?;
        Some(
            (0..last.len())
                .map(|i| if i < place { 0 } else { last[i] + usize::from(i == place) })
                .collect(),
        )
    })
}
