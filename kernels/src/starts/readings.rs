//! The readings, and the projection of a field on them.

use num_complex::Complex32;
use pulp::Simd;

use super::{Real, TINY, Value};

/// What is known at one slot of a field. An unused slot reads zero.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub magnitude: f32,
    /// Whether that only bounds the field from above.
    pub is_bound: bool,
    pub surface: u32,
}

/// Their RMS is about 1.
pub struct Readings {
    pub slots: Vec<Reading>,
    /// The slots that share an unknown phase, each with its complex reading.
    pub groups: Vec<Vec<(usize, Complex32)>>,
    /// The power read on each surface, if each has an unknown gain.
    pub powers: Option<Vec<f32>>,
    pub surfaces: usize,
    /// What noise adds to the square of a magnitude.
    pub noise_power: f32,
}

impl Readings {
    /// The nearest field that has these readings, each times the gain of its surface.
    #[inline(always)]
    pub(super) fn impose<S: Simd>(
        &self,
        simd: S,
        field: &[Value<S>],
        gains: &[Real<S>],
        imposed: &mut [Value<S>],
    ) {
        let (floor, one) = (Real::splat(simd, self.noise_power + TINY), Real::splat(simd, 1.0));
        for ((value, reading), imposed) in field.iter().zip(&self.slots).zip(&mut *imposed) {
            let size = gains[reading.surface as usize] * Real::splat(simd, reading.magnitude);
            let ratio = size / (value.along(*value) + floor).sqrt();
            *imposed = value.scale(if reading.is_bound { ratio.min(one) } else { ratio });
        }
        for group in &self.groups {
            let mut overlap = Value::splat(simd, Complex32::ZERO);
            for &(slot, reading) in group {
                overlap = overlap.plus(Value::splat(simd, reading.conj()), field[slot]);
            }
            let size = (overlap.along(overlap) + Real::splat(simd, TINY)).sqrt();
            let turn = overlap.scale(one / size);
            for &(slot, reading) in group {
                let gain = gains[self.slots[slot].surface as usize];
                imposed[slot] = turn.times(Value::splat(simd, reading)).scale(gain);
            }
        }
    }

    /// Sets the unknown gains so that the surfaces share their power as the field does.
    #[inline(always)]
    pub(super) fn balance<S: Simd>(&self, simd: S, field: &[Value<S>], gains: &mut [Real<S>]) {
        let Some(read) = &self.powers else { return };
        gains.fill(Real::splat(simd, TINY));
        for (value, reading) in field.iter().zip(&self.slots) {
            let surface = reading.surface as usize;
            gains[surface] = gains[surface] + value.along(*value);
        }
        let mut total = Real::splat(simd, 0.0);
        for &power in &*gains {
            total = total + power;
        }
        for (gain, own) in gains.iter_mut().zip(read) {
            *gain = (*gain / total * Real::splat(simd, read.iter().sum::<f32>() / own)).sqrt();
        }
    }
}
