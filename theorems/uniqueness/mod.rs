//! What a measurement determines, with phase (§2.2, §2.3, §3.2) and without (§3.3.1).

mod electric_and_magnetic;
mod equivalence;
mod far_field_duality;
mod intensity_space;
mod modal_isomorphism;
mod projection;
mod source_and_far_modulus;
mod two_probes;
mod two_surfaces;

pub const CLAIMS: &[crate::Claim] = &[
    equivalence::CLAIM,
    modal_isomorphism::CLAIM,
    far_field_duality::CLAIM,
    projection::CLAIM,
    source_and_far_modulus::CLAIM,
    two_surfaces::CLAIM,
    electric_and_magnetic::CLAIM,
    two_probes::CLAIM,
    intensity_space::CLAIM,
];
