//! Single and double precision behind one name, for the kernels that come in both.

use bytemuck::Pod;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use num_complex::Complex;
use pulp::{Arch, Simd, WithSimd};
use rustfft::FftNum;
use rustfft::num_traits::NumAssign;

use super::fft::{self, FftDirection, Plan};

pub trait Float: FftNum + NumAssign + Pod + Default {
    type Lanes<S: Simd>: Pod;
    /// Adding it rounds to an integer, and leaves the parity in the lowest bit.
    const ROUNDER: f64;
    /// The terms of a sine or cosine series that this precision can hold.
    const TERMS: usize;

    fn of(value: f64) -> Self;
    fn wide(self) -> f64;

    fn splat<S: Simd>(simd: S, value: Self) -> Self::Lanes<S>;
    fn negated<S: Simd>(simd: S, a: Self::Lanes<S>) -> Self::Lanes<S>;
    fn sum<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    fn difference<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    fn product<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    fn quotient<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    /// a b + c, and c − a b.
    fn plus<S: Simd>(simd: S, abc: [Self::Lanes<S>; 3]) -> Self::Lanes<S>;
    fn minus<S: Simd>(simd: S, abc: [Self::Lanes<S>; 3]) -> Self::Lanes<S>;
    /// `value`, negated where the lowest bit of `bits` is set.
    fn signed<S: Simd>(simd: S, value: Self::Lanes<S>, bits: Self::Lanes<S>) -> Self::Lanes<S>;

    /// Adds `input` times `factors`, or times their conjugates, to `output`.
    fn multiply_add(
        output: &mut [Complex<Self>],
        input: &[Complex<Self>],
        factors: &[Complex<Self>],
        conjugate: bool,
    );
    /// `lhs · rhs` on this thread, written to or added to `into`.
    fn multiply(into: MatMut<'_, Self>, add: bool, lhs: MatRef<'_, Self>, rhs: MatRef<'_, Self>);
    fn plan(length: usize, direction: FftDirection) -> Plan<Self>;

    /// Runs a job in the widest instruction set that has at most eight lanes.
    #[inline(always)]
    fn dispatch<J: WithSimd>(job: J) -> J::Output {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if size_of::<Self>() == 4 {
            return match pulp::x86::V3::try_new() {
                Some(simd) => Simd::vectorize(simd, job),
                None => job.with_simd(pulp::Scalar::new()),
            };
        }
        Arch::new().dispatch(job)
    }
}

#[inline]
pub fn narrow<F: Float>(value: Complex<f64>) -> Complex<F> {
    Complex::new(F::of(value.re), F::of(value.im))
}

#[inline]
pub fn widen<F: Float>(value: Complex<F>) -> Complex<f64> {
    Complex::new(value.re.wide(), value.im.wide())
}

macro_rules! float {
    (
        $float:ty, $lanes:ident, $rounder:expr, $terms:expr, $plan:path,
        $splat:ident $neg:ident $($name:ident = $op:ident)*, $plus:ident $minus:ident,
        $bits:ident $and:ident $splat_bits:ident $equal:ident $select:ident,
        $slice:ident $mut_slice:ident $complex_plus:ident $conjugate_plus:ident
    ) => {
        impl Float for $float {
            type Lanes<S: Simd> = S::$lanes;
            const ROUNDER: f64 = $rounder;
            const TERMS: usize = $terms;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn wide(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$lanes {
                simd.$splat(value)
            }

            #[inline(always)]
            fn negated<S: Simd>(simd: S, a: S::$lanes) -> S::$lanes {
                simd.$neg(a)
            }

            $(#[inline(always)]
            fn $name<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes) -> S::$lanes {
                simd.$op(a, b)
            })*

            #[inline(always)]
            fn plus<S: Simd>(simd: S, [a, b, c]: [S::$lanes; 3]) -> S::$lanes {
                simd.$plus(a, b, c)
            }

            #[inline(always)]
            fn minus<S: Simd>(simd: S, [a, b, c]: [S::$lanes; 3]) -> S::$lanes {
                simd.$minus(a, b, c)
            }

            #[inline(always)]
            fn signed<S: Simd>(simd: S, value: S::$lanes, bits: S::$lanes) -> S::$lanes {
                let parity = simd.$and(simd.$bits(bits), simd.$splat_bits(1));
                simd.$select(simd.$equal(parity, simd.$splat_bits(0)), value, simd.$neg(value))
            }

            fn multiply_add(
                output: &mut [Complex<Self>],
                input: &[Complex<Self>],
                factors: &[Complex<Self>],
                conjugate: bool,
            ) {
                type Value = Complex<$float>;
                struct Job<'a>(&'a mut [Value], &'a [Value], &'a [Value], bool);
                impl WithSimd for Job<'_> {
                    type Output = ();

                    #[inline(always)]
                    fn with_simd<S: Simd>(self, simd: S) {
                        let Self(output, input, factors, conjugate) = self;
                        let (output, last) = S::$mut_slice(output);
                        let ((input, rest), (factors, left)) = (S::$slice(input), S::$slice(factors));
                        for ((output, &input), &factor) in output.iter_mut().zip(input).zip(factors) {
                            *output = match conjugate {
                                true => simd.$conjugate_plus(factor, input, *output),
                                false => simd.$complex_plus(factor, input, *output),
                            };
                        }
                        for ((output, input), factor) in last.iter_mut().zip(rest).zip(left) {
                            *output += input * if conjugate { factor.conj() } else { *factor };
                        }
                    }
                }
                Arch::new().dispatch(Job(output, input, factors, conjugate));
            }

            fn multiply(into: MatMut<'_, Self>, add: bool, lhs: MatRef<'_, Self>, rhs: MatRef<'_, Self>) {
                // The kernels are fastest down the columns of the result.
                let way = if add { Accum::Add } else { Accum::Replace };
                matmul(into.transpose_mut(), way, rhs.transpose(), lhs.transpose(), 1.0, Par::Seq);
            }

            fn plan(length: usize, direction: FftDirection) -> Plan<Self> {
                $plan(length, direction)
            }
        }
    };
}

float!(
    f64, f64s, 6_755_399_441_055_744.0, 8, fft::plan,
    splat_f64s neg_f64s sum = add_f64s difference = sub_f64s product = mul_f64s quotient = div_f64s,
    mul_add_e_f64s negate_mul_add_e_f64s,
    transmute_u64s_f64s and_u64s splat_u64s equal_u64s select_f64s,
    as_simd_c64s as_mut_simd_c64s mul_add_e_c64s conj_mul_add_e_c64s
);
float!(
    f32, f32s, 12_582_912.0, 6, fft::single_plan,
    splat_f32s neg_f32s sum = add_f32s difference = sub_f32s product = mul_f32s quotient = div_f32s,
    mul_add_e_f32s negate_mul_add_e_f32s,
    transmute_u32s_f32s and_u32s splat_u32s equal_u32s select_f32s,
    as_simd_c32s as_mut_simd_c32s mul_add_e_c32s conj_mul_add_e_c32s
);
