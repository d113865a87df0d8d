//! Sums of eight real Legendre series of one order, on many rings at once, and their transpose.
//!
//! The functions are made in tiles, with the rings in a vector's lanes. The sums are then small matrix
//! products, with the eight series in the lanes. Even and odd degrees are summed apart, so that a ring
//! and its mirror image in the equator share the work.

use pulp::{Arch, Simd, WithSimd};

use crate::simd::Reals;

/// A coefficient or a sum of each series.
pub type Eight = [f64; 8];

/// The rings and the degrees of a tile, which fits the fastest cache.
pub const RINGS: usize = 32;
const DEGREES: usize = 64;
/// The rings whose sums stay in registers.
const HELD: usize = 8;
/// Toward a pole, a function of high order starts far under this, and its first tiles add nothing.
const FAINT: f64 = 1e-20;

/// The functions Rₖ₊₁ = aₖ x Rₖ − Rₖ₋₁, from R₋₁ = 0, on some rings.
pub struct Recurrence<'a> {
    /// One for each function, of which there is an even number.
    pub factors: &'a [f64],
    /// x and R₀ on each ring, in whole tiles.
    pub cosines: &'a [f64],
    pub starts: &'a [f64],
}

struct Job<'a, const ADJOINT: bool> {
    functions: &'a Recurrence<'a>,
    coefficients: &'a mut [Eight],
    sums: &'a mut [[Eight; 2]],
}

impl Recurrence<'_> {
    /// Adds to each ring the sums over the even and over the odd functions.
    pub fn sum(&self, coefficients: &mut [Eight], sums: &mut [[Eight; 2]]) {
        Arch::new().dispatch(Job::<false> { functions: self, coefficients, sums });
    }

    /// The transpose, which adds to the coefficients.
    pub fn project(&self, sums: &mut [[Eight; 2]], coefficients: &mut [Eight]) {
        Arch::new().dispatch(Job::<true> { functions: self, coefficients, sums });
    }
}

impl<const ADJOINT: bool> WithSimd for Job<'_, ADJOINT> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { functions, coefficients, sums } = self;
        let mut tile = [[0.0; RINGS]; DEGREES];
        let rings = functions
            .cosines
            .as_chunks::<RINGS>()
            .0
            .iter()
            .zip(functions.starts.as_chunks::<RINGS>().0);
        for ((cosines, starts), sums) in rings.zip(sums.as_chunks_mut::<RINGS>().0) {
            let mut last = [[0.0; RINGS], *starts];
            for (factors, coefficients) in
                functions.factors.chunks(DEGREES).zip(coefficients.chunks_mut(DEGREES))
            {
                advance(simd, factors, cosines, &mut last, &mut tile);
                for (group, sums) in sums.as_chunks_mut::<HELD>().0.iter_mut().enumerate() {
                    let own = group * HELD..(group + 1) * HELD;
                    if last
                        .iter()
                        .any(|values| values[own.clone()].iter().any(|value| value.abs() > FAINT))
                    {
                        multiply::<S, ADJOINT>(simd, &tile, own.start, coefficients, sums);
                    }
                }
            }
        }
    }
}

/// Fills a tile with the next functions. Four vectors go side by side, as each step waits for the last.
#[inline(always)]
fn advance<S: Simd>(
    simd: S,
    factors: &[f64],
    cosines: &[f64; RINGS],
    last: &mut [[f64; RINGS]; 2],
    tile: &mut [[f64; RINGS]; DEGREES],
) {
    let lanes = Reals::<S>::LANES;
    for first in (0..RINGS).step_by(4 * lanes) {
        let [mut x, mut before, mut now] = [[Reals::splat(simd, 0.0); 4]; 3];
        for i in 0..4 {
            x[i] = Reals::load(simd, cosines, first + i * lanes);
            before[i] = Reals::load(simd, &last[0], first + i * lanes);
            now[i] = Reals::load(simd, &last[1], first + i * lanes);
        }
        for (&factor, row) in factors.iter().zip(tile.iter_mut()) {
            let factor = Reals::splat(simd, factor);
            for i in 0..4 {
                now[i].store(row, first + i * lanes);
                (before[i], now[i]) = (now[i], (-before[i]).plus(factor * x[i], now[i]));
            }
        }
        for i in 0..4 {
            before[i].store(&mut last[0], first + i * lanes);
            now[i].store(&mut last[1], first + i * lanes);
        }
    }
}

/// The product of some columns of a tile with the coefficients, or of their transpose with the sums.
#[inline(always)]
fn multiply<S: Simd, const ADJOINT: bool>(
    simd: S,
    tile: &[[f64; RINGS]; DEGREES],
    first: usize,
    coefficients: &mut [Eight],
    sums: &mut [[Eight; 2]; HELD],
) {
    for lane in (0..8).step_by(Reals::<S>::LANES) {
        for parity in 0..2 {
            let mut held = [Reals::splat(simd, 0.0); HELD];
            for ring in 0..HELD {
                held[ring] = Reals::load(simd, &sums[ring][parity], lane);
            }
            for (pair, rows) in
                coefficients.as_chunks_mut::<2>().0.iter_mut().zip(tile.as_chunks::<2>().0)
            {
                let (values, own) =
                    (&rows[parity][first..first + HELD], Reals::load(simd, &pair[parity], lane));
                if ADJOINT {
                    let mut halves = [own, held[HELD - 1] * Reals::splat(simd, values[HELD - 1])];
                    for ring in 0..HELD - 1 {
                        halves[ring % 2] =
                            halves[ring % 2].plus(held[ring], Reals::splat(simd, values[ring]));
                    }
                    (halves[0] + halves[1]).store(&mut pair[parity], lane);
                } else {
                    for ring in 0..HELD {
                        held[ring] = held[ring].plus(own, Reals::splat(simd, values[ring]));
                    }
                }
            }
            for ring in (0..HELD).filter(|_| !ADJOINT) {
                held[ring].store(&mut sums[ring][parity], lane);
            }
        }
    }
}
