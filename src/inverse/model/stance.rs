//! How far a fit trusts its prior against its readings.

/// The settings in which the usual fit and a firm one differ.
#[derive(Clone, Copy)]
pub(super) struct Stance {
    /// The prior levels off above this share of the power on the antenna.
    pub knee: f64,
    /// No reading weighs more than this many times a strong one.
    pub range: f64,
}

impl Stance {
    /// Levelling off early keeps the prior from sharpening the antenna's own taper. Weak readings are
    /// the first to hold what the model lacks, and a wide range of weights slows the solve.
    pub const USUAL: Self = Self { knee: 0.03, range: 3.0 };
    /// The prior follows the taper, as a wrong phase shows first in currents beyond the antenna's edge.
    pub const FIRM: Self = Self { knee: 1.0, range: 10.0 };
}
