//! The formulas of §2.4.1 and §2.4.3.

use std::f64::consts::{PI, TAU};

use crate::geometry::Surface;
use crate::radiation::Frequency;

/// Theorem 1, (2-68): the spacing λ/2χ of independent samples of a field of bandwidth χk.
///
/// ```
/// use huygens::{Frequency, sampling::spacing};
/// assert_eq!(spacing(Frequency::from_wavelength(1.0), 1.25), 0.4);
/// ```
pub fn spacing(frequency: Frequency, excess_bandwidth: f64) -> f64 {
    frequency.wavelength() / (2.0 * excess_bandwidth)
}

/// Theorem 2: the 16π(aχ/λ)² independent values on a sphere of radius `radius` around the sources.
pub fn essential_dimension(frequency: Frequency, radius: f64, excess_bandwidth: f64) -> f64 {
    4.0 * PI * (radius / spacing(frequency, excess_bandwidth)).powi(2)
}

/// Theorem 3, (2-72): the angle λ/2aχ, in radians, between independent samples on any sphere or
/// circle concentric with sources of radius `radius`. It does not hold on planes.
pub fn angular_spacing(frequency: Frequency, radius: f64, excess_bandwidth: f64) -> f64 {
    spacing(frequency, excess_bandwidth) / radius
}

/// (2-84): the χ beyond which evanescent waves have decayed to `error` at `distance` from the sources.
pub fn excess_bandwidth(frequency: Frequency, distance: f64, error: f64) -> f64 {
    (error.ln() / (frequency.wavenumber() * distance)).hypot(1.0)
}

/// The inverse of [`excess_bandwidth`]: what is left at `distance` of waves beyond χk.
pub fn truncation_error(frequency: Frequency, distance: f64, excess_bandwidth: f64) -> f64 {
    (-frequency.wavenumber() * distance * (excess_bandwidth.powi(2) - 1.0).max(0.0).sqrt()).exp()
}

/// The enlarged sphere on which a field needs the fewest samples, (2-87).
///
/// ```
/// use huygens::{Frequency, sampling::Excess};
/// let excess = Excess::optimal(Frequency::from_wavelength(1.0), 8.5, 1e-3);
/// assert!((excess.margin - 2.17).abs() < 0.01 && (excess.bandwidth - 1.12).abs() < 0.01);
/// assert_eq!(excess.dimension.round(), 7192.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Excess {
    /// δ: how far beyond the sources the sphere lies, in metres.
    pub margin: f64,
    /// χ on that sphere.
    pub bandwidth: f64,
    /// The number of samples on it, (2-87).
    pub dimension: f64,
    /// The number of samples on a great circle of it, (2-88).
    pub curve_dimension: f64,
    /// The angle between samples, in radians.
    pub angular_spacing: f64,
}

impl Excess {
    /// The minimum of (2-87), which in wavelengths is δ³ = a (ln ε / 2π)².
    pub fn optimal(frequency: Frequency, radius: f64, error: f64) -> Self {
        let wavelength = frequency.wavelength();
        Self::at(
            frequency,
            radius,
            wavelength * (radius / wavelength * (error.ln() / TAU).powi(2)).cbrt(),
            error,
        )
    }

    /// The sphere that lies `margin` beyond sources of radius `radius`.
    pub fn at(frequency: Frequency, radius: f64, margin: f64, error: f64) -> Self {
        let bandwidth = excess_bandwidth(frequency, margin, error);
        let angular_spacing = angular_spacing(frequency, radius + margin, bandwidth);
        let dimension = essential_dimension(frequency, radius + margin, bandwidth);
        Self {
            margin,
            bandwidth,
            dimension,
            curve_dimension: TAU / angular_spacing,
            angular_spacing,
        }
    }
}

/// The spacing of dipoles on a surface that gives its field to `error` from `distance` outward.
///
/// χ is the larger of what the distance (2-84) and the size (2-87) ask for. It stops at 4: finer
/// detail than λ/8 is lost in any noise.
pub fn source_spacing(frequency: Frequency, surface: &Surface, distance: f64, error: f64) -> f64 {
    let radius = surface.radius();
    let excess = Excess::optimal(frequency, radius, error);
    // A closed surface must also carry the modes of the enlarged sphere. With two polarisations of
    // J and M, each point holds four unknowns where the field needs two.
    let enlarged =
        if surface.is_closed() { (1.0 + excess.margin / radius) / 2f64.sqrt() } else { 1.0 };
    let for_size = excess.bandwidth * enlarged.max(1.0);
    let chi = excess_bandwidth(frequency, distance, error).max(for_size).min(4.0);
    spacing(frequency, chi).min(radius / 2.0)
}

/// The spacing at which white sources also pass for a white sheet.
///
/// At the usual one, **J** and **M** on a closed surface reach the waves near their cut-off only by
/// cancelling each other. A fit to many readings does not mind, but a prior would rule those waves out.
/// Twice as many sources hold them by either kind alone.
pub(crate) fn sheet_spacing(surface: &Surface, usual: f64) -> f64 {
    if surface.is_closed() { usual / 2f64.sqrt() } else { usual }
}
