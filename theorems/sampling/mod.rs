//! How many samples a radiated field needs (§2.4), and how many dipoles (§3.1.1).

mod angular_spacing;
mod beamwidth;
mod dipole_completeness;
mod dipole_layouts;
mod essential_dimension;
mod evanescent_excess;
mod half_wavelength;

pub const CLAIMS: &[crate::Claim] = &[
    half_wavelength::CLAIM,
    essential_dimension::CLAIM,
    angular_spacing::CLAIM,
    beamwidth::CLAIM,
    evanescent_excess::CLAIM,
    dipole_completeness::CLAIM,
    dipole_layouts::CLAIM,
];
