//! Which sources share a modulus, as the zeros of their field tell (§3.3.1, §3.3.2.1).

mod asymptotic_zeros;
mod conjugate_modes;
mod dispersion;
mod fresnel;
mod hoenders;
mod interior_gap;
mod minimum_phase;
mod reference_wave;
mod sali_start;
mod subtracted_dispersion;
mod symmetric_sources;
mod two_dimensions;
mod zero_flip;

pub const CLAIMS: &[crate::Claim] = &[
    asymptotic_zeros::CLAIM,
    dispersion::CLAIM,
    hoenders::CLAIM,
    conjugate_modes::CLAIM,
    symmetric_sources::CLAIM,
    zero_flip::CLAIM,
    minimum_phase::CLAIM,
    two_dimensions::CLAIM,
    fresnel::CLAIM,
    reference_wave::CLAIM,
    subtracted_dispersion::CLAIM,
    interior_gap::CLAIM,
    sali_start::CLAIM,
];
