//! Loops over slices of complex numbers, in the instruction set found at run time.

use pulp::Simd;

use crate::Complex;

/// Multiplies values by `factors`, or by their conjugates.
pub fn multiply(values: &mut [Complex], factors: &[Complex], conjugate: bool) {
    struct Job<'a>(&'a mut [Complex], &'a [Complex], bool);
    impl pulp::WithSimd for Job<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let ((values, last), (factors, rest)) =
                (S::as_mut_simd_c64s(self.0), S::as_simd_c64s(self.1));
            for (value, &factor) in values.iter_mut().zip(factors) {
                *value = if self.2 {
                    simd.conj_mul_e_c64s(factor, *value)
                } else {
                    simd.mul_e_c64s(factor, *value)
                };
            }
            for (value, factor) in last.iter_mut().zip(rest) {
                *value *= if self.2 { factor.conj() } else { *factor };
            }
        }
    }
    pulp::Arch::new().dispatch(Job(values, factors, conjugate));
}

/// `aᴴ b`, for equal lengths.
pub fn dot(a: &[Complex], b: &[Complex]) -> Complex {
    struct Job<'a>(&'a [Complex], &'a [Complex]);
    impl pulp::WithSimd for Job<'_> {
        type Output = Complex;

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> Complex {
            // Several running sums hide the latency of the additions.
            let (mut sums, step) = (
                [simd.splat_c64s(Complex::ZERO); 4],
                4 * size_of::<S::c64s>() / size_of::<Complex>(),
            );
            let (a, b) = (self.0.chunks_exact(step), self.1.chunks_exact(step));
            let rest: Complex =
                a.remainder().iter().zip(b.remainder()).map(|(a, b)| a.conj() * b).sum();
            for (a, b) in a.zip(b) {
                for ((sum, &a), &b) in
                    sums.iter_mut().zip(S::as_simd_c64s(a).0).zip(S::as_simd_c64s(b).0)
                {
                    *sum = simd.conj_mul_add_e_c64s(a, b, *sum);
                }
            }
            let [a, b, c, d] = sums;
            simd.reduce_sum_c64s(simd.add_c64s(simd.add_c64s(a, b), simd.add_c64s(c, d))) + rest
        }
    }
    pulp::Arch::new().dispatch(Job(a, b))
}

/// `y += factor · x`, for equal lengths.
pub fn add_scaled(y: &mut [Complex], factor: Complex, x: &[Complex]) {
    struct Job<'a>(&'a mut [Complex], Complex, &'a [Complex]);
    impl pulp::WithSimd for Job<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let ((y, last), (x, rest)) = (S::as_mut_simd_c64s(self.0), S::as_simd_c64s(self.2));
            for (y, &x) in y.iter_mut().zip(x) {
                *y = simd.mul_add_e_c64s(simd.splat_c64s(self.1), x, *y);
            }
            last.iter_mut().zip(rest).for_each(|(y, x)| *y += self.1 * x);
        }
    }
    pulp::Arch::new().dispatch(Job(y, factor, x));
}
