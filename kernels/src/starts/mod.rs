//! Phase recovery from many starts at once, one in each SIMD lane.
//!
//! Single precision is enough to find the right valley. The lanes never mix, so a start ends at the
//! same place whatever their number.

mod basis;
mod descent;
mod raar;
mod readings;

use num_complex::Complex32;
use pulp::{Arch, Simd, WithSimd};

pub use self::basis::{Basis, Order, ROWS};
pub use self::readings::{Reading, Readings};
use crate::simd::{Complexes, Reals};

type Real<S> = Reals<S, f32>;
type Value<S> = Complexes<S, f32>;

/// An iteration on the amounts of some modes.
#[derive(Clone, Copy)]
pub enum Iteration<'a> {
    /// RAAR, with the β of each step.
    Reflections(&'a [f64]),
    /// Conjugate gradients on the misfit plus Σ penalty · |amount|².
    Descent { penalties: &'a [f32], steps: usize },
}

/// The starts that this processor takes at once.
pub fn lanes() -> usize {
    struct Count;
    impl WithSimd for Count {
        type Output = usize;

        fn with_simd<S: Simd>(self, _: S) -> usize {
            Real::<S>::LANES
        }
    }
    Arch::new().dispatch(Count)
}

/// Takes the amounts of each start to where the iteration ends. There are at most [`lanes`] starts.
pub fn iterate(
    basis: &Basis,
    readings: &Readings,
    iteration: Iteration<'_>,
    starts: &mut [Vec<Complex32>],
) {
    Arch::new().dispatch(Job { basis, readings, iteration, starts });
}

struct Job<'a> {
    basis: &'a Basis,
    readings: &'a Readings,
    iteration: Iteration<'a>,
    starts: &'a mut [Vec<Complex32>],
}

impl WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { basis, readings, iteration, starts } = self;
        let mut amounts = zeros(simd, starts[0].len());
        // Spare lanes repeat a start, as zeros would decay through the slow subnormal numbers.
        for (lane, start) in starts.iter().cycle().take(Real::<S>::LANES).enumerate() {
            for (amount, value) in amounts.iter_mut().zip(start) {
                (*amount.re.lane(lane), *amount.im.lane(lane)) = (value.re, value.im);
            }
        }
        match iteration {
            Iteration::Reflections(betas) => raar::run(simd, basis, readings, betas, &mut amounts),
            Iteration::Descent { penalties, steps } => {
                descent::run(simd, basis, readings, (penalties, steps), &mut amounts);
            }
        }
        for (lane, start) in starts.iter_mut().enumerate() {
            for (amount, value) in amounts.iter_mut().zip(start) {
                *value = Complex32::new(*amount.re.lane(lane), *amount.im.lane(lane));
            }
        }
    }
}

#[inline(always)]
fn zeros<S: Simd>(simd: S, count: usize) -> Vec<Value<S>> {
    vec![Value::splat(simd, Complex32::ZERO); count]
}

/// What keeps a quotient finite. The RMS reading is 1.
const TINY: f32 = 1e-20;
