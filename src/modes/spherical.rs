//! Spherical waves about the origin, (2-60).

use std::sync::Arc;

use super::limits::check_order;
use super::{Modes, check_scan, check_sources, gauss_sphere};
use crate::error::ensure;
use crate::numeric::radial::modal_order;
use crate::numeric::radial::spherical_hankel;
use crate::numeric::{ZERO, add_scaled, norm};
use crate::operator::waves::{Legendre, Transform, Waves};
use crate::operator::{Operator, Planner};
use crate::radiation::{Frequency, IMPEDANCE, Sample, Sources};
use crate::scan::Scan;
use crate::{Complex, Result};

/// The two families of spherical waves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave {
    /// **E** has no radial part. The far field is **X** = ∇Y × r̂ / √(n(n+1)).
    TransverseElectric,
    /// **H** has no radial part. The far field is r̂ × **X**.
    TransverseMagnetic,
}

/// Outgoing waves of degrees n from 1 to an order, and |m| ≤ n.
///
/// Y is Pₙ^|m|(cos θ) e^{jmφ} with unit norm over the sphere and no Condon-Shortley sign. The far
/// fields are orthonormal, so amplitudes are in volts and the power is Σ |a|² / 2η.
#[derive(Clone)]
pub struct SphericalModes {
    frequency: Frequency,
    order: usize,
    /// For each degree and family, the logarithm of what a unit amplitude is divided by.
    scales: Vec<[f64; 2]>,
    legendre: Arc<Legendre>,
}

impl std::fmt::Debug for SphericalModes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "SphericalModes(order {}, {})", self.order, self.frequency)
    }
}

impl SphericalModes {
    /// The 2 N (N + 2) waves up to order N.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the order is zero, or the frequency out of range. `Error::TooLarge` if the
    /// order is past [`MAX_ORDER`](super::MAX_ORDER).
    pub fn new(frequency: Frequency, order: usize) -> Result<Self> {
        check_order(order)?;
        Ok(Self {
            frequency: frequency.validated()?,
            order,
            scales: vec![[0.0; 2]; order + 1],
            legendre: Legendre::new(order).into(),
        })
    }

    /// The same waves, scaled so that r times their tangential **E** is orthonormal on the sphere of
    /// this radius. From there outward no order overflows, and solvers are well conditioned.
    #[must_use]
    pub fn normalised_at(self, radius: f64) -> Self {
        let x = self.frequency.wavenumber() * radius;
        let scales = spherical_hankel(self.order, x)
            .into_iter()
            .map(|h| [h.log.re + x.ln(), h.log.re + (x * h.slope.norm()).ln()])
            .collect();
        Self { scales, ..self }
    }

    /// The highest degree.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The place of a wave in the list of amplitudes, which is the same for every order. For a
    /// wave that does not exist it is `usize::MAX`, which is in no list.
    pub fn index(wave: Wave, n: usize, m: isize) -> usize {
        Self::checked_index(wave, n, m).unwrap_or(usize::MAX)
    }

    /// The [`index`](Self::index) of a wave, if it exists: n ≥ 1 and |m| ≤ n.
    pub fn checked_index(wave: Wave, n: usize, m: isize) -> Option<usize> {
        if m.unsigned_abs() > n {
            return None;
        }
        let pair = n.checked_mul(n)?.checked_add(n)?.checked_sub(1)?.checked_add_signed(m)?;
        Some(pair.checked_mul(2)? + usize::from(wave == Wave::TransverseMagnetic))
    }

    /// |hₙ⁽²⁾(kr)| and |(kr hₙ⁽²⁾)′/kr|: how the two families of degree n fall with the radius.
    /// Both are NaN past degree one million.
    pub fn radial_levels(frequency: Frequency, n: usize, radius: f64) -> [f64; 2] {
        // The recurrence holds every lower degree.
        const HIGHEST: usize = 1_000_000;
        if n > HIGHEST {
            return [f64::NAN; 2];
        }
        let h = spherical_hankel(n, frequency.wavenumber() * radius)[n];
        [h.log.re.exp(), h.log.re.exp() * h.slope.norm()]
    }

    /// The radiated power in watts; NaN if a wave past the order has an amplitude.
    pub fn radiated_power(&self, amplitudes: &[Complex]) -> f64 {
        let log = |n: usize, family: usize| self.scales.get(n).map_or(f64::NAN, |own| -own[family]);
        norm(&self.rescaled(amplitudes, log)).powi(2) / (2.0 * IMPEDANCE)
    }

    /// The amplitudes of a far field that is given at samples with their solid angles.
    pub(crate) fn of_far_field(&self, samples: &[Sample], weighted: &[Complex]) -> Vec<Complex> {
        let plain = Self { scales: vec![[0.0; 2]; self.order + 1], ..self.clone() };
        self.rescaled(&plain.transform(samples).adjoint(weighted), |n, family| {
            self.scales[n][family]
        })
    }

    /// Multiplies each amplitude by the exponential of a function of its degree and family.
    fn rescaled(&self, amplitudes: &[Complex], log: impl Fn(usize, usize) -> f64) -> Vec<Complex> {
        let scale = |(index, &amplitude): (usize, &Complex)| {
            if amplitude == ZERO {
                ZERO
            } else {
                amplitude * log((index / 2 + 1).isqrt(), index % 2).exp()
            }
        };
        amplitudes.iter().enumerate().map(scale).collect()
    }

    fn transform(&self, samples: &[Sample]) -> Transform {
        Transform::new(self.waves(), samples, self.order)
    }

    fn waves(&self) -> Waves {
        Waves {
            wavenumber: self.frequency.wavenumber(),
            scales: self.scales.clone(),
            legendre: self.legendre.clone(),
            is_regular: false,
            slack: 0.0,
        }
    }
}

impl Modes for SphericalModes {
    fn frequency(&self) -> Frequency {
        self.frequency
    }

    fn count(&self) -> usize {
        2 * self.order * (self.order + 2)
    }

    fn operator(&self, samples: &[Sample]) -> Result<Box<dyn Operator>> {
        check_samples(samples)?;
        Ok(Box::new(self.transform(samples)))
    }

    fn of_sources(&self, sources: &Sources) -> Result<Vec<Complex>> {
        check_sources(self, sources)?;
        let ka = self.frequency.wavenumber()
            * crate::numeric::largest(
                sources.dipoles().iter().map(|dipole| dipole.position.norm()),
            );
        let own_order = modal_order(ka.max(1.0), 16.0);
        let patches = gauss_sphere(1.0, self.order.max((self.order + own_order).div_ceil(2)))?;
        let samples: Vec<Sample> = patches
            .iter()
            .flat_map(|patch| patch.tangents.map(|axis| Sample::far(patch.position, axis)))
            .collect();
        let field = sources.field_with(&Planner::new(self.frequency).tolerance(1e-13), &samples)?;
        Ok(self.of_far_field(
            &samples,
            &field
                .iter()
                .enumerate()
                .map(|(row, value)| value * patches[row / 2].area)
                .collect::<Vec<_>>(),
        ))
    }

    /// Least squares on any samples. On rings that cover a sphere the areas of their bands make
    /// the waves nearly orthonormal, so a few conjugate-gradient steps are enough.
    fn analyse(&self, scan: &Scan) -> Result<Vec<Complex>> {
        let readings = scan.values().len() - scan.missing();
        ensure!(
            readings >= self.count(),
            "{readings} samples cannot determine the {} waves up to order {}",
            self.count(),
            self.order
        );
        self.analyse_within(scan, self.order)
    }
}

impl SphericalModes {
    /// The [`analyse`](Modes::analyse) of a scan that holds no |m| above `widest`.
    pub(super) fn analyse_within(&self, scan: &Scan, widest: usize) -> Result<Vec<Complex>> {
        check_scan(self, scan)?;
        let (samples, values): (Vec<Sample>, Vec<Complex>) =
            scan.readings().map(|(sample, value, _)| (sample, value)).unzip();
        check_samples(&samples)?;
        let nearest = samples
            .iter()
            .filter(|sample| !sample.place.is_far())
            .map(|sample| sample.place.vector().norm())
            .reduce(f64::min);
        let conditioned = nearest.map_or_else(
            || Self::new(self.frequency, self.order),
            |radius| Ok(self.clone().normalised_at(radius)),
        )?;
        let transform = Transform::new(conditioned.waves(), &samples, widest.min(self.order));
        let weights = transform.quadrature();
        let normal = |values: Vec<Complex>| {
            transform.adjoint(
                &values
                    .iter()
                    .zip(&weights)
                    .map(|(value, weight)| value * weight)
                    .collect::<Vec<_>>(),
            )
        };

        let (mut amplitudes, mut residual) = (vec![ZERO; self.count()], normal(values));
        let (mut direction, mut square) = (residual.clone(), norm(&residual).powi(2));
        let first = square;
        for step in 0..200 {
            // A partial scan leaves some waves nearly unseen, and more steps would raise its noise.
            if square <= first * if step < 30 { 1e-29 } else { 1e-10 } {
                break;
            }
            let image = normal(transform.apply(&direction));
            let length = square / crate::numeric::dot(&direction, &image).re;
            add_scaled(&mut amplitudes, length, &direction);
            add_scaled(&mut residual, -length, &image);
            let previous = std::mem::replace(&mut square, norm(&residual).powi(2));
            direction =
                residual.iter().zip(&direction).map(|(r, d)| r + d * (square / previous)).collect();
        }
        Ok(self.rescaled(&amplitudes, |n, family| {
            self.scales[n][family] - conditioned.scales[n][family]
        }))
    }
}

fn check_samples(samples: &[Sample]) -> Result<()> {
    ensure!(
        samples.iter().all(|sample| sample.place.vector().norm().is_normal()),
        "spherical waves are infinite at the origin"
    );
    Ok(())
}
