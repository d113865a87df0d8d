//! A flat aperture from its far field: the Fourier inverse (3-30), and its extension past a sector (3-37).

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use crate::convergence::{Solution, StopRule, relax};
use crate::error::{ensure, input};
use crate::geometry::{Axis, Surface, Vec3};
use crate::numeric::{ZERO, add_scaled, norm};
use crate::operator::{Operator, Planner, Weighted, spectral_norm};
use crate::radiation::{Currents, Dipole, Region, Sample, Sources};
use crate::scan::{Component, Scan};
use crate::{Complex, Result};

/// The Fourier inverse, as the adjoint under weights: T⁻¹ = Tᴴ W.
struct Transform {
    basis: Vec<Dipole>,
    samples: Vec<Sample>,
    values: Vec<Complex>,
    weights: Vec<f64>,
}

impl Transform {
    fn new(scan: &Scan, aperture: &Surface, spacing: f64) -> Result<Self> {
        let needs = || {
            input!(
                "Fourier inversion of a far field needs Etheta and Ephi on a regular grid in theta and phi"
            )
        };
        let rows = scan.points().rows();
        let step = |axis: usize| {
            Axis::detect(rows.iter().map(|row| row[axis]), 1e-2)
                .map(|a| a.step.to_radians())
                .filter(|&s| s > 0.0)
        };
        let (Some(theta_step), Some(phi_step), true) =
            (step(1), step(2), scan.points().is_far_field())
        else {
            return Err(needs());
        };
        let components = [Component::ETHETA, Component::EPHI];
        let places =
            components.map(|own| scan.points().components().iter().position(|&c| c == own));
        let [Some(along_theta), Some(along_phi)] = places else { return Err(needs()) };
        ensure!(aperture.is_flat(), "Fourier inversion needs a plane or a disc as the source");

        let (patches, frequency) = (aperture.patches(spacing)?, scan.frequency());
        // du dv, the area of a patch over λ², and the inverse of the |jk/4π|² that the adjoint leaves.
        let scale = theta_step * phi_step * patches[0].area / frequency.wavelength().powi(2)
            * (4.0 * PI / frequency.wavenumber()).powi(2);
        let (mut seen, mut values, mut weights) = (HashSet::new(), Vec::new(), Vec::new());
        let readings = scan.values().chunks(scan.points().components().len());
        for (direction, read) in scan.points().positions().into_iter().zip(readings) {
            let Vec3 { x, y, z: cos } = direction;
            let counts = cos > 1e-6 && seen.insert(direction.map(|c| (c * 1e6).round()).bits());
            let fade = (PI / 2.0 * (cos / 0.5).min(1.0)).sin().powi(2);
            // The trapezoidal rule gives the pole no weight; this is its correction at that end.
            let sine =
                if x.hypot(y) < 1e-9 { theta_step / 12.0 * TAU / phi_step } else { x.hypot(y) };
            for (value, factor) in [(read[along_theta], cos), (read[along_phi], cos.recip())] {
                values.push(value.unwrap_or(ZERO));
                weights.push(if counts && value.is_some() {
                    scale * sine * fade * factor
                } else {
                    0.0
                });
            }
        }
        let samples = scan.points().with_components(&components)?.samples();
        Ok(Self { basis: Currents::Magnetic.basis(&patches), samples, values, weights })
    }

    fn sources(&self, scan: &Scan, aperture: &Surface, moments: &[Complex]) -> Result<Sources> {
        let sources = Sources::from_basis(scan.frequency(), &self.basis, moments)?;
        Ok(sources.valid_in(Region::Above(aperture.centre().z)))
    }
}

/// The magnetic currents on a flat `aperture` from its far field, (3-30).
///
/// The scan must hold Eθ and Eφ on a regular grid in θ and φ. The filter fades from 60° to
/// the horizon, where the inverse of the polarisation matrix grows without bound.
///
/// # Errors
///
/// `Error::Input` unless the scan is a far field of Eθ and Eφ on a regular grid and the aperture is
/// flat, and as [`Surface::patches`].
pub fn invert_far_field(scan: &Scan, aperture: &Surface, spacing: f64) -> Result<Sources> {
    let own = Transform::new(scan, aperture, spacing)?;
    let weighted = Vec::from_iter(own.values.iter().zip(&own.weights).map(|(value, w)| value * w));
    let operator = Planner::new(scan.frequency()).applies(1).plan(&own.basis, &own.samples)?;
    own.sources(scan, aperture, &operator.adjoint(&weighted))
}

/// The same from a far field that is known only over a sector, by [`extend`]. The currents' own far field
/// goes on past the sector. The solution holds Mx and My of each in turn.
///
/// # Errors
///
/// As [`invert_far_field`]. `Error::Input` if the field in front of the aperture is zero. `Error::Solve`
/// if the iteration diverges.
pub fn extend_far_field(
    scan: &Scan,
    aperture: &Surface,
    spacing: f64,
    rule: &StopRule,
) -> Result<(Sources, Solution)> {
    let mut own = Transform::new(scan, aperture, spacing)?;
    let is_lit = own.values.iter().zip(&own.weights).any(|(value, w)| value * w != ZERO);
    ensure!(is_lit, "{} has no field in front of the aperture", scan.name());
    let operator = Planner::new(scan.frequency()).plan(&own.basis, &own.samples)?;
    // On a coarse grid the sum overstates the integral, and the iteration would run away.
    let excess = spectral_norm(&Weighted::new(operator.as_ref(), &own.weights)?).max(1.0);
    own.weights.iter_mut().for_each(|weight| *weight /= excess * excess);
    let transform = Weighted::new(operator.as_ref(), &own.weights)?;
    let known = Vec::from_iter(transform.weigh(&own.values).into_iter().map(Some));
    let solution = extend(&transform, &known, &vec![ZERO; own.basis.len()], rule)?;
    Ok((own.sources(scan, aperture, &solution.coefficients)?, solution))
}

/// The iteration (3-37): the sources' transform takes the `known` values where there are any, and is
/// transformed back onto their support.
///
/// `transform` takes the support to the field, and its adjoint is its inverse. Rows with no known value
/// may be left out of it.
///
/// # Errors
///
/// `Error::Input` if the values or the start do not match the operator. `Error::Solve` if the iteration
/// diverges.
pub fn extend(
    transform: &dyn Operator,
    known: &[Option<Complex>],
    start: &[Complex],
    rule: &StopRule,
) -> Result<Solution> {
    ensure!(
        known.len() == transform.rows() && start.len() == transform.columns(),
        "the field needs an entry for each row of the transform, and the start one for each column"
    );
    let size = norm(&Vec::from_iter(known.iter().flatten().copied())).max(f64::MIN_POSITIVE);
    relax(start.to_vec(), 1.0, rule, |sources| {
        let field = transform.apply(sources).into_iter().zip(known);
        let change =
            Vec::from_iter(field.map(|(own, known)| known.map_or(ZERO, |value| value - own)));
        let mut revised = transform.adjoint(&change);
        add_scaled(&mut revised, 1.0, sources);
        (revised, norm(&change) / size)
    })
}
