//! Ordinary arithmetic notation for pulp's vectors, and a vector sine and cosine.
//!
//! Everything is inlined always: a function left out of line would lose the instruction set that
//! pulp picked at run time.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex;
use pulp::Simd;

use super::float::Float;

/// The most lanes of any instruction set. Arrays are padded to a multiple of it.
pub const MAX_LANES: usize = 8;

/// Chebyshev-economised series of cos πx and sin πx / x in x², for |x| ≤ ½, good to 2e-15.
const COSINE: [f64; 8] = [
    0.9999999999999981,
    -4.934802200543688,
    4.058712126333393,
    -1.3352627661841194,
    0.23533058834009699,
    -0.025806532133815882,
    0.001927870511963925,
    -0.00010041698903468871,
];
#[allow(clippy::approx_constant, reason = "the fit moves the first term off π")]
const SINE: [f64; 8] = [
    3.14159265358979,
    -5.167712780049385,
    2.55016403984454,
    -0.5992645284952589,
    0.08214587559062965,
    -0.007370347438502996,
    0.00046594198740363687,
    -2.1085602852487744e-05,
];

/// As many real numbers as the processor handles at once.
#[derive(Clone, Copy)]
pub struct Reals<S: Simd, F: Float = f64>(S, F::Lanes<S>);

/// As many complex numbers, their parts held apart.
#[derive(Clone, Copy)]
pub struct Complexes<S: Simd, F: Float = f64> {
    pub re: Reals<S, F>,
    pub im: Reals<S, F>,
}

macro_rules! lanewise {
    ($($trait:ident $method:ident $lanes:ident),*) => {$(
        impl<S: Simd, F: Float> $trait for Reals<S, F> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, F::$lanes(self.0, self.1, other.1))
            }
        }
    )*};
}
lanewise!(Add add sum, Sub sub difference, Mul mul product, Div div quotient);

impl<S: Simd, F: Float> Neg for Reals<S, F> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, F::negated(self.0, self.1))
    }
}

impl<S: Simd, F: Float> Reals<S, F> {
    pub const LANES: usize = size_of::<F::Lanes<S>>() / size_of::<F>();

    #[inline(always)]
    pub fn splat(simd: S, value: F) -> Self {
        Self(simd, F::splat(simd, value))
    }

    #[inline(always)]
    pub fn load(simd: S, values: &[F], at: usize) -> Self {
        Self(
            simd,
            bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[at..at + Self::LANES])),
        )
    }

    #[inline(always)]
    #[allow(clippy::manual_memcpy)]
    pub fn store(self, values: &mut [F], at: usize) {
        // The development profile would call `copy_from_slice`, and not inline it.
        let (cells, lanes) = (&mut values[at..at + Self::LANES], [self.1]);
        let lanes: &[F] = bytemuck::cast_slice(&lanes);
        for lane in 0..Self::LANES {
            cells[lane] = lanes[lane];
        }
    }

    /// `self + a b`.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0, F::plus(self.0, [a.1, b.1, self.1]))
    }

    /// `self − a b`.
    #[inline(always)]
    pub fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0, F::minus(self.0, [a.1, b.1, self.1]))
    }

    /// `scale · e^{jπ self}`. Counting in half turns makes the range reduction exact.
    #[inline(always)]
    pub fn half_turns(self, scale: Self) -> Complexes<S, F> {
        let simd = self.0;
        let rounder = Self::splat(simd, F::of(F::ROUNDER));
        let shifted = self + rounder;
        let (x, scale) =
            (self - (shifted - rounder), Self(simd, F::signed(simd, scale.1, shifted.1)));
        let square = x * x;
        Complexes { re: square.series(&COSINE) * scale, im: square.series(&SINE) * (x * scale) }
    }

    #[inline(always)]
    fn series(self, coefficients: &[f64; 8]) -> Self {
        let mut sum = Self::splat(self.0, F::of(coefficients[F::TERMS - 1]));
        for &coefficient in coefficients[..F::TERMS - 1].iter().rev() {
            sum = Self::splat(self.0, F::of(coefficient)).plus(sum, self);
        }
        sum
    }
}

impl<S: Simd> Reals<S> {
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }
}

impl<S: Simd> Reals<S, f32> {
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f32s(self.1))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f32s(self.1, other.1))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f32s(self.1, other.1))
    }

    #[inline(always)]
    pub fn lane(&mut self, lane: usize) -> &mut f32 {
        &mut bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.1))[lane]
    }
}

impl<S: Simd, F: Float> Complexes<S, F> {
    /// Re(conj(self) · other).
    #[inline(always)]
    pub fn along(self, other: Self) -> Reals<S, F> {
        (self.re * other.re).plus(self.im, other.im)
    }

    #[inline(always)]
    pub fn splat(simd: S, value: Complex<F>) -> Self {
        Self { re: Reals::splat(simd, value.re), im: Reals::splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn scale(self, factor: Reals<S, F>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self {
            re: (self.re * other.re).minus(self.im, other.im),
            im: (self.re * other.im).plus(self.im, other.re),
        }
    }

    /// `self + a b`.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.plus(a.re, b.re).minus(a.im, b.im),
            im: self.im.plus(a.re, b.im).plus(a.im, b.re),
        }
    }

    /// `self + a b` for a real `b`.
    #[inline(always)]
    pub fn plus_real(self, a: Self, b: Reals<S, F>) -> Self {
        Self { re: self.re.plus(a.re, b), im: self.im.plus(a.im, b) }
    }

    /// `self − a b` for a real `b`.
    #[inline(always)]
    pub fn minus_real(self, a: Self, b: Reals<S, F>) -> Self {
        Self { re: self.re.minus(a.re, b), im: self.im.minus(a.im, b) }
    }

    /// The lanes, padded with zeros.
    #[inline(always)]
    pub fn lanes(self) -> [Complex<F>; MAX_LANES] {
        let (mut re, mut im) = ([F::default(); MAX_LANES], [F::default(); MAX_LANES]);
        self.re.store(&mut re, 0);
        self.im.store(&mut im, 0);
        std::array::from_fn(|lane| Complex::new(re[lane], im[lane]))
    }
}
