//! Spherical waves about the origin, (2-60).

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rayon::prelude::*;

use super::legendre::{Legendre, Term};
use super::rings::{self, Ring};
use super::{Modes, check_frequency, check_order, check_scan, gauss_sphere};
use crate::error::ensure;
use crate::geometry::Vec3;
use crate::numeric::radial::modal_order;
use crate::numeric::radial::spherical_hankel;
use crate::numeric::{J, ZERO, add_scaled, norm};
use crate::operator::{Operator, Planner};
use crate::radiation::{Frequency, IMPEDANCE, Kind, Place, Sample, Sources};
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

    /// The place of a wave in the list of amplitudes, which is the same for every order.
    pub fn index(wave: Wave, n: usize, m: isize) -> usize {
        assert!(n > 0 && m.unsigned_abs() <= n, "there is no wave of degree {n} and order {m}");
        2 * (n * (n + 1) - 1).wrapping_add_signed(m) + usize::from(wave == Wave::TransverseMagnetic)
    }

    /// |hₙ⁽²⁾(kr)| and |(kr hₙ⁽²⁾)′/kr|: how the two families of degree n fall with the radius.
    pub fn radial_levels(frequency: Frequency, n: usize, radius: f64) -> [f64; 2] {
        let h = spherical_hankel(n, frequency.wavenumber() * radius)[n];
        [h.log.re.exp(), h.log.re.exp() * h.slope.norm()]
    }

    /// The radiated power in watts.
    pub fn radiated_power(&self, amplitudes: &[Complex]) -> f64 {
        norm(&self.rescaled(amplitudes, |n, family| -self.scales[n][family])).powi(2)
            / (2.0 * IMPEDANCE)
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
        let locate = |sample: &Sample| {
            let (theta, phi) = sample.place.vector().angles();
            let radius =
                if let Place::Near(point) = sample.place { point.norm() } else { f64::INFINITY };
            ([radius, theta], phi, Vec3::spherical_frame(theta, phi))
        };
        Transform { modes: self.clone(), rings: rings::group(samples, locate), rows: samples.len() }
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
        ensure!(
            samples.iter().all(|sample| sample.place.vector().norm().is_normal()),
            "spherical waves are infinite at the origin"
        );
        Ok(Box::new(self.transform(samples)))
    }

    fn of_sources(&self, sources: &Sources) -> Result<Vec<Complex>> {
        check_frequency(self, sources.frequency())?;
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
        check_scan(self, scan)?;
        let (samples, values): (Vec<Sample>, Vec<Complex>) =
            scan.readings().map(|(sample, value, _)| (sample, value)).unzip();
        ensure!(
            samples.len() >= self.count(),
            "{} samples cannot determine the {} waves up to order {}",
            samples.len(),
            self.count(),
            self.order
        );
        self.operator(&samples)?;
        let nearest = samples
            .iter()
            .filter(|sample| !sample.place.is_far())
            .map(|sample| sample.place.vector().norm())
            .reduce(f64::min);
        let conditioned = nearest.map_or_else(
            || Self::new(self.frequency, self.order),
            |radius| Ok(self.clone().normalised_at(radius)),
        )?;
        let transform = conditioned.transform(&samples);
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

/// Sums over n for each ring and m, then over m by FFT where the ring is regular.
struct Transform {
    modes: SphericalModes,
    rings: Vec<Ring>,
    rows: usize,
}

/// For one degree on one ring: the factors of **X**, of r̂×**X** and of Y r̂.
type Radial = [Complex; 3];

impl Transform {
    /// The factors of each degree, and the family that gives **X**. For η**H** the families swap.
    fn radial(&self, ring: &Ring) -> (Vec<Radial>, usize) {
        let (modes, radius) = (&self.modes, ring.place[0]);
        let (k, swapped) = (modes.frequency.wavenumber(), ring.kind == Kind::Magnetic);
        let hankel =
            spherical_hankel(modes.order, if radius.is_finite() { k * radius } else { 1.0 });
        let factors = |n: usize| {
            let root = ((n * (n + 1)).max(1) as f64).sqrt();
            let (log, slope, radial) = if radius.is_finite() {
                (hankel[n].log + k.ln(), J * hankel[n].slope, J * root * root / (k * radius))
            } else {
                (ZERO, Complex::ONE, ZERO)
            };
            // Capped, an order that cannot be represented does no harm unless it has an amplitude.
            let size = |family: usize| {
                Complex::from_polar(
                    (log.re - modes.scales[n][family]).min(600.0).exp() / (root * TAU.sqrt()),
                    log.im,
                )
            };
            let (plain, turned) = if swapped { (-size(1), size(0)) } else { (size(0), size(1)) };
            [plain, turned * slope, turned * radial]
        };
        ((0..=modes.order).map(factors).collect(), usize::from(swapped))
    }

    /// Visits every wave of a ring with its place in the amplitudes, its m's place in the series,
    /// its factors, and P, mP / sin θ and P′.
    #[inline]
    fn each(&self, ring: &Ring, mut visit: impl FnMut([usize; 2], usize, &Radial, Term)) {
        let ((radial, plain), order, angle) =
            (self.radial(ring), self.modes.order, ring.place[1].sin_cos());
        for m in 0..=order {
            self.modes.legendre.each(m, angle, |n, term| {
                let pair = |middle: usize| [2 * middle + plain, 2 * middle + 1 - plain];
                if n > 0 {
                    visit(pair(n * (n + 1) - 1 + m), order + m, &radial[n], term);
                }
                if m > 0 {
                    visit(
                        pair(n * (n + 1) - 1 - m),
                        order - m,
                        &radial[n],
                        Term { over_sine: -term.over_sine, ..term },
                    );
                }
            });
        }
    }

    /// The solid angle of each row times r², if the rings are few enough to be bands of a sphere.
    fn quadrature(&self) -> Vec<f64> {
        let mut angles: Vec<f64> = self.rings.iter().map(|ring| ring.place[1]).collect();
        angles.sort_by(f64::total_cmp);
        let banded = 8 * self.rings.len() <= self.rows;
        let mut counts = std::collections::BTreeMap::new();
        let band = |theta: f64| {
            (
                angles.partition_point(|&other| other < theta - 1e-9),
                angles.partition_point(|&other| other <= theta + 1e-9),
            )
        };
        self.rings.iter().for_each(|ring| {
            *counts.entry(band(ring.place[1])).or_insert(0.0) += ring.rows().len() as f64
        });
        let weights = self.rings.iter().map(|ring| {
            let ([radius, theta], (first, next)) = (ring.place, band(ring.place[1]));
            let (below, above) = (
                first.checked_sub(1).map(|i| theta - angles[i]),
                angles.get(next).map(|other| other - theta),
            );
            let (below, above) = (below.or(above).unwrap_or(PI), above.or(below).unwrap_or(PI));
            let area = (theta - below / 2.0).max(0.0).cos() - (theta + above / 2.0).min(PI).cos();
            let scale = if radius.is_finite() { radius * radius } else { 1.0 }
                * if ring.kind == Kind::Magnetic { IMPEDANCE * IMPEDANCE } else { 1.0 };
            vec![
                Complex::from(scale * if banded { area / counts[&(first, next)] } else { 1.0 });
                ring.rows().len()
            ]
        });
        rings::collect(&self.rings, weights.collect()).into_iter().map(|weight| weight.re).collect()
    }
}

impl Operator for Transform {
    fn rows(&self) -> usize {
        self.rows
    }

    fn columns(&self) -> usize {
        self.modes.count()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        assert_eq!(x.len(), self.columns(), "the vector does not fit the operator");
        let read = |ring: &Ring| {
            let mut series = vec![[ZERO; 3]; 2 * self.modes.order + 1];
            self.each(ring, |[plain, turned], m, radial, term| {
                let (a, b) = (x[plain] * radial[0], x[turned] * radial[1]);
                series[m][0] += x[turned] * radial[2] * term.value;
                series[m][1] += times_j(a) * term.over_sine + b * term.slope;
                series[m][2] += times_j(b) * term.over_sine - a * term.slope;
            });
            ring.read(&series)
        };
        rings::collect(&self.rings, self.rings.par_iter().map(read).collect())
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        assert_eq!(y.len(), self.rows, "the vector does not fit the operator");
        rings::accumulate(&self.rings, self.columns(), |ring, x| {
            let series = ring.spread(y, self.modes.order);
            self.each(ring, |[plain, turned], m, radial, term| {
                let [outward, along_theta, along_phi] = series[m];
                x[plain] -= radial[0].conj()
                    * (times_j(along_theta) * term.over_sine + along_phi * term.slope);
                x[turned] += radial[1].conj()
                    * (along_theta * term.slope - times_j(along_phi) * term.over_sine)
                    + radial[2].conj() * outward * term.value;
            });
        })
    }

    fn name(&self) -> String {
        "spherical-modes".into()
    }
}

fn times_j(value: Complex) -> Complex {
    Complex::new(-value.im, value.re)
}
