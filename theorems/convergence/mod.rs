//! Whether the iterations reach their answer (§3.2.1.3, §3.2.3, §3.3.2.2, §4.4.2).

mod conjugate_gradient;
mod extrapolation;
mod far_field_extension;
mod intensity_gradient;
mod more_surfaces;
mod mps_against_moca;
mod phaseless_projections;
mod relaxed_iteration;
mod sparse_system;

pub const CLAIMS: &[crate::Claim] = &[
    sparse_system::CLAIM,
    conjugate_gradient::CLAIM,
    relaxed_iteration::CLAIM,
    extrapolation::CLAIM,
    far_field_extension::CLAIM,
    phaseless_projections::CLAIM,
    intensity_gradient::CLAIM,
    more_surfaces::CLAIM,
    mps_against_moca::CLAIM,
];
