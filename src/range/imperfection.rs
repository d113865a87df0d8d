//! The errors of a range that are assumed or stated, and never fitted.
//!
//! Each is (a ξ₁ + j b ξ₂) f, for two tolerances a and b, standard Gaussians ξ and a random shape f.
//! The error bars take them to first order, and a simulation applies them in full.

use std::f64::consts::FRAC_1_SQRT_2;

use super::alignment::Alignment;
use super::cause::Cause;
use super::channels::Channels;
use super::run::{Run, shift};
use super::sensed::{Lit, Sensed};
use super::slope::Slope;
use super::standing_wave::StandingWave;
use super::stray::stray_dipoles;
use super::term::Term;
use super::tolerances::{Key, Tolerances};
use super::{position, smooth};
use crate::geometry::Vec3;
use crate::numeric::random::{self, Rng};
use crate::numeric::{J, ZERO, add_scaled, difference, norm, scaled};
use crate::operator::Planner;
use crate::radiation::Sample;
use crate::{Complex, Result};

/// The dipoles of a stray field, and their distance from the antenna in wavelengths.
const STRAY_DIPOLES: usize = 32;
const STRAY_REACH: [f64; 2] = [0.5, 3.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Imperfection {
    Jitter,
    Bending,
    Offset,
    ThetaZero,
    ProbePattern,
    Roll,
    StrayField,
    Reflections,
    Crosstalk,
    Balance,
    Cables,
    Drift,
    Linearity,
}

impl Imperfection {
    /// In the order in which they act on the field.
    pub const ALL: [Self; 13] = [
        Self::Jitter,
        Self::Bending,
        Self::Offset,
        Self::ThetaZero,
        Self::ProbePattern,
        Self::Roll,
        Self::StrayField,
        Self::Reflections,
        Self::Crosstalk,
        Self::Balance,
        Self::Cables,
        Self::Drift,
        Self::Linearity,
    ];

    /// Its cause, its tolerances, and the draws that its variance needs. One does if it has one shape.
    fn entry(self) -> (Cause, &'static [Key], usize) {
        match self {
            Self::Jitter => (Cause::Jitter, &[Key::Jitter], 2),
            Self::Bending => (Cause::Bending, &[Key::Bending], 12),
            Self::Offset => (Cause::Pose, &[Key::Offset], 3),
            Self::ThetaZero => (Cause::Pose, &[Key::ThetaZero], 1),
            Self::ProbePattern => (Cause::Probe, &[Key::ProbePattern], 8),
            Self::Roll => (Cause::Channels, &[Key::Roll], 1),
            Self::StrayField => (Cause::StrayField, &[Key::StrayField], 4),
            Self::Reflections => (Cause::Echo, &[Key::Reflections], 1),
            Self::Crosstalk => (Cause::Channels, &[Key::Crosstalk], 2),
            Self::Balance => (Cause::Channels, &[Key::BalanceGain, Key::BalancePhase], 1),
            Self::Cables => (Cause::SmoothGain, &[Key::CableGain, Key::CablePhase], 16),
            Self::Drift => (Cause::Drift, &[Key::DriftGain, Key::DriftPhase], 8),
            Self::Linearity => (Cause::Linearity, &[Key::Linearity], 1),
        }
    }

    pub fn cause(self) -> Cause {
        self.entry().0
    }

    pub fn draws(self) -> usize {
        self.entry().2
    }

    pub fn is_in(self, tolerances: &Tolerances) -> bool {
        self.entry().1.iter().any(|&key| tolerances.get(key).is_some())
    }

    /// a + j b. An echo is as likely in any phase.
    pub fn size(self, tolerances: &Tolerances) -> Complex {
        match (self, self.entry().1) {
            (Self::StrayField | Self::Reflections, &[key]) => {
                (1.0 + J) * FRAC_1_SQRT_2 * tolerances.size(key)
            }
            (_, keys) => {
                keys.iter().zip([Complex::ONE, J]).map(|(&k, j)| j * tolerances.size(k)).sum()
            }
        }
    }

    /// About the RMS error that it gives a reading, over the field.
    #[cfg(feature = "cli")]
    fn level(self, tolerances: &Tolerances, wavenumber: f64) -> f64 {
        self.size(tolerances).norm()
            * match self {
                Self::Jitter | Self::Bending => wavenumber,
                Self::Offset => 0.0,
                // Half of the difference between two channels is in each.
                Self::Balance => 0.5,
                // Most of a beam's power lies within 10 dB of its peak.
                Self::Linearity => std::f64::consts::LN_10 / 4.0,
                _ => 1.0,
            }
    }

    pub fn applies(self, run: &Run<'_>) -> bool {
        let is_near = !run.points.is_far_field();
        match self {
            Self::Jitter | Self::Bending | Self::ProbePattern => is_near,
            Self::Offset => is_near && !run.has_phase,
            Self::ThetaZero => Alignment::of(run).is_some(),
            Self::Roll | Self::Crosstalk | Self::Balance => Channels::of(run).is_some(),
            Self::Reflections => is_near && !run.is_gated,
            Self::StrayField | Self::Cables | Self::Drift | Self::Linearity => true,
        }
    }

    fn moves(self) -> bool {
        matches!(
            self,
            Self::Jitter | Self::Bending | Self::Offset | Self::ThetaZero | Self::ProbePattern
        )
    }

    /// The random numbers of one scan. All scans share the probe, the cables and the receiver.
    pub fn rng(self, scan: usize, seed: u64) -> Rng {
        let is_shared = matches!(self, Self::ProbePattern | Self::Crosstalk | Self::Cables);
        random::stream(seed, ((self as u64 + 1) << 32) + if is_shared { 0 } else { scan as u64 })
    }

    /// Moves the samples by `size` times the shape of this number.
    fn displace(
        self,
        run: &Run<'_>,
        (size, number): (f64, usize),
        rng: &mut Rng,
        samples: &mut [Sample],
    ) {
        match self {
            Self::Jitter => position::jitter(run, size, rng, samples),
            Self::Bending => position::bend(run, size, rng, samples),
            // Along x, along y and in distance, each with the variance of all three.
            Self::Offset => samples.iter_mut().for_each(|sample| {
                let along = [Vec3::X, Vec3::Y, sample.facing][number % 3];
                shift(sample, along * (3f64.sqrt() * size * run.frequency.wavelength()));
            }),
            Self::ThetaZero => Alignment.displace(run, &[size.into(), ZERO], samples),
            // A pattern that leans to one side reads the slope of the field as well.
            _ => {
                let lean = Vec3::random(rng) * (2.0 * size / run.frequency.wavenumber());
                for sample in samples {
                    let [across, up] = sample.facing.tangents();
                    shift(sample, across * lean.x + up * lean.y);
                }
            }
        }
    }

    /// Some shapes, as changes of the readings.
    fn shapes(self, lit: Lit<'_>, count: usize, rng: &mut Rng) -> Result<Vec<Vec<Complex>>> {
        let Lit { run, currents, field } = lit;
        let gains = |gain: &dyn Fn(usize) -> Complex| {
            Vec::from_iter(field.iter().enumerate().map(|(reading, own)| own * gain(reading)))
        };
        let of_points = |values: Vec<f64>| gains(&|reading| values[run.point(reading)].into());
        let slope = |term: &dyn Term, coefficients: &[Complex]| {
            const SMALL: f64 = 1e-5;
            let mut values = field.to_vec();
            term.distort(run, &scaled(coefficients, SMALL), &mut values);
            scaled(&difference(&values, field), SMALL.recip())
        };
        let (each, one) = (0..count, Complex::ONE);
        Ok(match self {
            Self::Cables => {
                let all = smooth::functions(&run.points.positions(), smooth::MATERN, count, rng);
                all.into_iter().map(of_points).collect()
            }
            Self::Drift => {
                let times = Vec::from_iter(run.times().iter().map(|&time| Vec3::X * time));
                let all = smooth::functions(&times, smooth::EXPONENTIAL, count, rng);
                all.into_iter().map(of_points).collect()
            }
            Self::StrayField => {
                let reach = STRAY_REACH.map(|reach| reach * run.frequency.wavelength());
                let dipoles = stray_dipoles(currents, run.samples, reach, STRAY_DIPOLES, rng);
                let planner = Planner::new(run.frequency).tolerance(1e-3).applies(count);
                let operator = planner.plan(&dipoles, run.samples)?;
                let fields = each.map(|_| operator.apply(&random::gaussian(rng, STRAY_DIPOLES)));
                fields.map(|own| scaled(&own, norm(field) / norm(&own).max(1e-150))).collect()
            }
            // In a wave that travels, a step along it turns the phase, and one across it does nothing.
            Self::Jitter => {
                let turns = |_| Vec::from_iter(run.times().iter().map(|_| random::normal(rng)));
                let turned = |own| scaled(&of_points(own), J * run.frequency.wavenumber());
                each.map(turns).map(turned).collect()
            }
            Self::Crosstalk => {
                each.map(|_| slope(&Channels, &Channels::crosstalk(1.0, rng))).collect()
            }
            Self::Roll => vec![slope(&Channels, &[ZERO, ZERO, one]); count],
            Self::Balance => {
                vec![gains(&|reading| (run.channel(reading) as f64 - 0.5).into()); count]
            }
            Self::Reflections => vec![slope(&StandingWave, &[one]); count],
            _ => vec![slope(&Slope, &[one]); count],
        })
    }

    /// `count` errors of one scan's readings, to first order, for a shape of this RMS `size`. A jitter that is
    /// not `exact` takes the field to be a travelling wave, which spares an operator for each draw.
    pub fn errors(
        self,
        sensed: &Sensed<'_>,
        (size, count): (f64, usize),
        is_exact: bool,
        rng: &mut Rng,
    ) -> Result<Vec<Vec<Complex>>> {
        if self.moves() && (is_exact || self != Self::Jitter) {
            let moved = |number| {
                sensed.to_first_order(|small, own| {
                    self.displace(sensed.run, (small * size, number), rng, own)
                })
            };
            return (0..count).map(moved).collect();
        }
        Ok(self.shapes(sensed.lit(), count, rng)?.iter().map(|own| scaled(own, size)).collect())
    }

    /// The two factors of one range. A shape that is random has its RMS already.
    fn factors(self, tolerances: &Tolerances, rng: &mut Rng) -> [Complex; 2] {
        let size = self.size(tolerances);
        let [re, im] = [(); 2].map(|()| if self.draws() == 1 { random::normal(rng) } else { 1.0 });
        [(size.re * re).into(), J * size.im * im]
    }

    fn present(tolerances: &Tolerances, run: &Run<'_>) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|own| own.size(tolerances) != ZERO && own.applies(run))
    }
}

impl Tolerances {
    /// About the RMS error of a reading on such a range, over the field. An error of the far field is a
    /// few dB less, as some of it is a common factor and some averages out.
    #[cfg(feature = "cli")]
    pub(crate) fn level(&self, wavenumber: f64) -> f64 {
        Imperfection::ALL.iter().fold(0.0, |sum, own| own.level(self, wavenumber).hypot(sum))
    }

    /// Puts the samples where the probe of one such range was.
    pub(crate) fn displace(&self, run: &Run<'_>, seed: u64, samples: &mut [Sample]) {
        for own in Imperfection::present(self, run).filter(|own| own.moves()) {
            let rng = &mut own.rng(0, seed);
            own.displace(run, (own.factors(self, rng)[0].re, 0), rng, samples);
        }
    }

    /// What its receiver read of a field.
    pub(crate) fn distort(&self, lit: Lit<'_>, seed: u64) -> Result<Vec<Complex>> {
        let mut values = lit.field.to_vec();
        for own in Imperfection::present(self, lit.run).filter(|own| !own.moves()) {
            let (rng, mut change) = (&mut own.rng(0, seed), vec![ZERO; values.len()]);
            for factor in own.factors(self, rng) {
                let shape = own.shapes(Lit { field: &values, ..lit }, 1, rng)?;
                add_scaled(&mut change, factor, &shape[0]);
            }
            let is_gain =
                matches!(own, Imperfection::Cables | Imperfection::Drift | Imperfection::Balance);
            for (value, change) in values.iter_mut().zip(change) {
                let ratio = Some(change.fdiv(*value)).filter(|ratio| is_gain && ratio.is_finite());
                *value = ratio.map_or(*value + change, |ratio| *value * ratio.exp());
            }
        }
        let level = self.size(Key::ProbeGain) * random::normal(&mut random::stream(seed, 200));
        Ok(scaled(&values, level.exp()))
    }
}
