//! Orthonormal modes on rings: a matrix for each azimuthal order, then a Fourier sum round each ring.
//!
//! Samples that form no rings are rings of one point, and the one matrix is then the whole basis.

use std::f64::consts::TAU;

use num_complex::Complex32;
use pulp::Simd;

use super::{Real, Value, zeros};

/// Rings handled together, as a strip.
pub const ROWS: usize = 4;

/// The modes that vary round every ring as e^{2πj · order · point / points}.
#[derive(Default)]
pub struct Order {
    /// The number of each among all modes.
    pub modes: Vec<usize>,
    /// For each strip and mode, its value at the first point of each ring.
    pub entries: Vec<[Complex32; ROWS]>,
}

/// A field has its values by strip, then by point, then by ring.
pub struct Basis {
    strips: usize,
    /// As many as a ring has points.
    orders: Vec<Order>,
    /// The largest |order| that has a mode.
    reach: usize,
    /// The cosines and the sines of 2π a b / points, for a and b up to half of the points.
    table: [Vec<f32>; 2],
}

type Strip<S> = [Value<S>; ROWS];

/// The room that the products work in.
pub(super) struct Scratch<S: Simd> {
    /// The amounts of each order's modes.
    amounts: Vec<Vec<Value<S>>>,
    /// One strip, by order.
    spectrum: Vec<Strip<S>>,
    /// The even and the odd part of a sequence.
    halves: [Vec<Strip<S>>; 2],
}

impl Basis {
    pub fn new(strips: usize, orders: Vec<Order>) -> Self {
        let (points, half) = (orders.len(), orders.len() / 2 + 1);
        let used = (0..points).filter(|&order| !orders[order].modes.is_empty());
        let reach = used.map(|order| order.min(points - order)).max().unwrap_or(0);
        let table = [f64::cos, f64::sin].map(|wave| {
            let angle = |at: usize| TAU * (at / half * (at % half)) as f64 / points as f64;
            (0..half * half).map(|at| wave(angle(at)) as f32).collect()
        });
        Self { strips, orders, reach, table }
    }

    /// The values of a field.
    pub fn slots(&self) -> usize {
        self.strips * self.orders.len() * ROWS
    }

    #[inline(always)]
    pub(super) fn scratch<S: Simd>(&self, simd: S) -> Scratch<S> {
        let (mut amounts, points) = (Vec::new(), self.orders.len());
        for order in &self.orders {
            amounts.push(zeros(simd, order.modes.len()));
        }
        let spectrum = vec![[Value::splat(simd, Complex32::ZERO); ROWS]; points];
        Scratch { amounts, halves: [spectrum.clone(), spectrum.clone()], spectrum }
    }

    /// The field of some amounts.
    #[inline(always)]
    pub(super) fn radiate<S: Simd>(
        &self,
        simd: S,
        amounts: &[Value<S>],
        field: &mut [Value<S>],
        scratch: &mut Scratch<S>,
    ) {
        let Scratch { amounts: by_order, spectrum, halves } = scratch;
        for (order, own) in self.orders.iter().zip(by_order.iter_mut()) {
            for (&mode, amount) in order.modes.iter().zip(own) {
                *amount = amounts[mode];
            }
        }
        let (points, zero) = (self.orders.len(), Value::splat(simd, Complex32::ZERO));
        for (strip, values) in field.as_chunks_mut().0.chunks_exact_mut(points).enumerate() {
            for ((order, own), out) in self.orders.iter().zip(&*by_order).zip(&mut *spectrum) {
                let mut sums = [zero; ROWS];
                for (entries, &amount) in order.entries[strip * own.len()..].iter().zip(own) {
                    for row in 0..ROWS {
                        sums[row] = sums[row].plus(Value::splat(simd, entries[row]), amount);
                    }
                }
                *out = sums;
            }
            self.transform(simd, (spectrum, self.reach), (values, points / 2), false, halves);
        }
    }

    /// The adjoint of [`Self::radiate`].
    #[inline(always)]
    pub(super) fn receive<S: Simd>(
        &self,
        simd: S,
        field: &[Value<S>],
        amounts: &mut [Value<S>],
        scratch: &mut Scratch<S>,
    ) {
        let Scratch { amounts: by_order, spectrum, halves } = scratch;
        let (points, zero) = (self.orders.len(), Value::splat(simd, Complex32::ZERO));
        for own in by_order.iter_mut() {
            own.fill(zero);
        }
        for (strip, values) in field.as_chunks().0.chunks_exact(points).enumerate() {
            self.transform(simd, (values, points / 2), (spectrum, self.reach), true, halves);
            for ((order, own), &values) in self.orders.iter().zip(&mut *by_order).zip(&*spectrum) {
                for (entries, amount) in order.entries[strip * own.len()..].iter().zip(own) {
                    let mut sum = *amount;
                    for row in 0..ROWS {
                        let Value { re, im } = Value::splat(simd, entries[row]);
                        sum = Value {
                            re: sum.re.plus(re, values[row].re).plus(im, values[row].im),
                            im: sum.im.plus(re, values[row].im).minus(im, values[row].re),
                        };
                    }
                    *amount = sum;
                }
            }
        }
        for (order, own) in self.orders.iter().zip(&*by_order) {
            for (&mode, amount) in order.modes.iter().zip(own) {
                amounts[mode] = *amount;
            }
        }
    }

    /// output(±b) = Σ input(a) e^{±2πj a b / points}, or with `conjugate` the other way round, each up to
    /// its own reach. Taking a and −a together leaves a quarter of the products.
    #[inline(always)]
    fn transform<S: Simd>(
        &self,
        simd: S,
        (input, from): (&[Strip<S>], usize),
        (output, to): (&mut [Strip<S>], usize),
        conjugate: bool,
        [even, odd]: &mut [Vec<Strip<S>>; 2],
    ) {
        let (points, half) = (self.orders.len(), self.orders.len() / 2 + 1);
        let (zero, one) = (Value::splat(simd, Complex32::ZERO), Real::splat(simd, 1.0));
        let mirror = |index: usize| if index == 0 { 0 } else { points - index };
        for a in 0..=from {
            (even[a], odd[a]) = (input[a], [zero; ROWS]);
            for row in (0..ROWS).filter(|_| mirror(a) != a) {
                even[a][row] = input[a][row].plus_real(input[mirror(a)][row], one);
                odd[a][row] = input[a][row].minus_real(input[mirror(a)][row], one);
            }
        }
        for b in 0..=to {
            let cosines = weighted_sum(simd, even, &self.table[0][b * half..][..=from]);
            let sines = weighted_sum(simd, odd, &self.table[1][b * half..][..=from]);
            let [ahead, behind] = if conjugate { [mirror(b), b] } else { [b, mirror(b)] };
            for row in 0..ROWS {
                let (c, s) = (cosines[row], sines[row]);
                output[ahead][row] = Value { re: c.re - s.im, im: c.im + s.re };
                output[behind][row] = Value { re: c.re + s.im, im: c.im - s.re };
            }
        }
    }
}

#[inline(always)]
fn weighted_sum<S: Simd>(simd: S, strips: &[Strip<S>], weights: &[f32]) -> Strip<S> {
    let mut sums = [Value::splat(simd, Complex32::ZERO); ROWS];
    for (strip, &weight) in strips.iter().zip(weights) {
        for row in 0..ROWS {
            sums[row] = sums[row].plus_real(strip[row], Real::splat(simd, weight));
        }
    }
    sums
}
