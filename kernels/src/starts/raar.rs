//! Relaxed averaged alternating reflections.

use pulp::Simd;

use super::{Basis, Readings, Real, Value, zeros};

/// The steps between two updates of the gains.
const BALANCE_EVERY: usize = 8;

/// y ← β (y + P(2p − y) − p) + (1 − β) p, with p the readings imposed on y and P the projection on the
/// modes. The amounts end as those of the last p.
#[inline(always)]
pub(super) fn run<S: Simd>(
    simd: S,
    basis: &Basis,
    readings: &Readings,
    betas: &[f64],
    amounts: &mut [Value<S>],
) {
    let (mut point, mut scratch) = (zeros(simd, basis.slots()), basis.scratch(simd));
    let (mut other, mut gains) = (point.clone(), vec![Real::splat(simd, 1.0); readings.surfaces]);
    basis.radiate(simd, amounts, &mut other, &mut scratch);
    readings.impose(simd, &other, &gains, &mut point);
    for (step, beta) in betas.iter().map(|&beta| beta as f32).enumerate() {
        let (rest, beta) = (Real::splat(simd, 1.0 - 2.0 * beta), Real::splat(simd, beta));
        readings.impose(simd, &point, &gains, &mut other);
        for (y, p) in point.iter_mut().zip(&mut other) {
            let reflected = Value { re: p.re + p.re - y.re, im: p.im + p.im - y.im };
            (*y, *p) = (y.scale(beta).plus_real(*p, rest), reflected);
        }
        basis.receive(simd, &other, amounts, &mut scratch);
        basis.radiate(simd, amounts, &mut other, &mut scratch);
        for (y, projected) in point.iter_mut().zip(&other) {
            *y = y.plus_real(*projected, beta);
        }
        if step % BALANCE_EVERY == BALANCE_EVERY - 1 {
            readings.balance(simd, &other, &mut gains);
        }
    }
    readings.impose(simd, &point, &gains, &mut other);
    basis.receive(simd, &other, amounts, &mut scratch);
}
