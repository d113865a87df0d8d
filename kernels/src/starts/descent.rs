//! Nonlinear conjugate gradients (Polak and Ribière) on the distance of a field from the readings.

use pulp::Simd;

use super::{Basis, Readings, Real, TINY, Value, zeros};

/// How many times longer than its trial a step may be, and than the safe one.
const MOST_GROWTH: f32 = 4.0;
const MOST_STRIDE: f32 = 1000.0;

/// Lowers ‖U a − p‖² + Σ penalty · |a|², with p the readings imposed on U a.
///
/// The cost curves by at most 1 + penalty, which gives a safe step. A trial is as many safe steps as
/// the last step was, and the secant through the slopes at its two ends sets this one.
#[inline(always)]
pub(super) fn run<S: Simd>(
    simd: S,
    basis: &Basis,
    readings: &Readings,
    (penalties, steps): (&[f32], usize),
    amounts: &mut [Value<S>],
) {
    let (zero, one, tiny) =
        (Real::splat(simd, 0.0), Real::splat(simd, 1.0), Real::splat(simd, TINY));
    let (mut field, mut scratch) = (zeros(simd, basis.slots()), basis.scratch(simd));
    let (mut image, mut imposed) = (field.clone(), field.clone());
    let mut direction = zeros(simd, amounts.len());
    let (mut gradient, mut last) = (direction.clone(), direction.clone());
    let (mut gains, mut stride, mut last_square) = (vec![one; readings.surfaces], one, one);
    basis.radiate(simd, amounts, &mut field, &mut scratch);
    for _ in 0..steps {
        readings.balance(simd, &field, &mut gains);
        readings.impose(simd, &field, &gains, &mut imposed);
        // The residual, not the field, goes through the product, so that its rounding is as small.
        for (excess, value) in imposed.iter_mut().zip(&field) {
            *excess = value.minus_real(*excess, one);
        }
        basis.receive(simd, &imposed, &mut gradient, &mut scratch);

        // On average a magnitude shows half of a change, so ½ + penalty is the preconditioner.
        let (mut square, mut overlap) = (tiny, zero);
        for (mode, &penalty) in penalties.iter().enumerate() {
            gradient[mode] = gradient[mode].plus_real(amounts[mode], Real::splat(simd, penalty));
            let scaled = gradient[mode].scale(Real::splat(simd, 1.0 / (0.5 + penalty)));
            square = square + scaled.along(gradient[mode]);
            overlap = overlap + scaled.along(last[mode]);
        }
        let carried = ((square - overlap) / last_square).max(zero);
        let (mut slope, mut length, mut penalised, mut held) = (zero, tiny, zero, zero);
        for (mode, &penalty) in penalties.iter().enumerate() {
            let scale = Real::splat(simd, 1.0 / (0.5 + penalty));
            let along = direction[mode].scale(carried).minus_real(gradient[mode], scale);
            slope = slope + along.along(gradient[mode]);
            length = length + along.along(along);
            penalised = penalised.plus(along.along(along), Real::splat(simd, penalty));
            held = held.plus(along.along(amounts[mode]), Real::splat(simd, penalty));
            (direction[mode], last[mode]) = (along, gradient[mode]);
        }
        last_square = square;

        basis.radiate(simd, &direction, &mut image, &mut scratch);
        let safe = -slope / (length + penalised);
        let trial = safe * stride;
        for (value, change) in field.iter_mut().zip(&image) {
            *value = value.plus_real(*change, trial);
        }
        readings.impose(simd, &field, &gains, &mut imposed);
        let mut there = held.plus(trial, penalised);
        for ((value, nearest), change) in field.iter().zip(&imposed).zip(&image) {
            there = there + value.minus_real(*nearest, one).along(*change);
        }
        let fall = ((slope - there) * slope / (slope * slope + tiny * tiny.sqrt()))
            .max(Real::splat(simd, MOST_GROWTH.recip()));
        stride = (stride / fall).max(one).min(Real::splat(simd, MOST_STRIDE));
        let step = safe * stride;
        for (value, change) in field.iter_mut().zip(&image) {
            *value = value.plus_real(*change, step - trial);
        }
        for (amount, along) in amounts.iter_mut().zip(&direction) {
            *amount = amount.plus_real(*along, step);
        }
    }
}
