//! A basis in single precision. A descent waits for its matrix to come from memory, and this one is
//! half the size; its seven digits are more than any search needs.

use faer::MatRef;
use pulp::{Arch, Simd, WithSimd};

use crate::Complex;
use crate::slices::dot;

/// Rows handled together: the lanes of the widest instruction set.
const ROWS: usize = 16;

/// The real and then the imaginary parts of some rows.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Strip([[f32; ROWS]; 2]);

/// Entries that would be subnormal in the products only slow them down.
#[inline]
pub fn single(value: f64) -> f32 {
    if value.abs() < 1e-15 { 0.0 } else { value as f32 }
}

/// The norm, which keeps a vector of any size within the range of single precision.
fn scale_of(values: &[Complex]) -> f64 {
    dot(values, values).re.sqrt().max(f64::MIN_POSITIVE)
}

fn strips(values: &[Complex], scale: f64) -> impl Iterator<Item = Strip> {
    values.chunks(ROWS).map(move |rows| {
        let mut strip = Strip::default();
        for (row, value) in rows.iter().enumerate() {
            [strip.0[0][row], strip.0[1][row]] =
                [value.re, value.im].map(|part| single(part * scale));
        }
        strip
    })
}

/// Columns of about unit norm, one after another.
pub struct SingleBasis {
    rows: usize,
    entries: Vec<Strip>,
}

impl SingleBasis {
    pub fn new(matrix: MatRef<'_, Complex>) -> Self {
        let mut entries = Vec::with_capacity(matrix.nrows().div_ceil(ROWS) * matrix.ncols());
        for column in matrix.col_iter() {
            entries.extend(strips(&column.iter().copied().collect::<Vec<_>>(), 1.0));
        }
        Self { rows: matrix.nrows(), entries }
    }

    pub fn first(&self, columns: usize) -> First<'_> {
        First { rows: self.rows, entries: &self.entries[..columns * self.rows.div_ceil(ROWS)] }
    }
}

/// The first columns of a basis.
#[derive(Clone, Copy)]
pub struct First<'a> {
    rows: usize,
    entries: &'a [Strip],
}

impl First<'_> {
    fn each_column(&self) -> std::slice::Chunks<'_, Strip> {
        self.entries.chunks(self.rows.div_ceil(ROWS))
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.each_column().len()
    }

    pub fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        Arch::new().dispatch(Apply(*self, x))
    }

    pub fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        Arch::new().dispatch(Adjoint(*self, y))
    }
}

#[inline(always)]
fn load<S: Simd>(strip: &Strip, vector: usize) -> [S::f32s; 2] {
    [S::as_simd_f32s(&strip.0[0]).0[vector], S::as_simd_f32s(&strip.0[1]).0[vector]]
}

/// The vectors in one part of a strip.
const fn vectors<S: Simd>() -> usize {
    ROWS * size_of::<f32>() / size_of::<S::f32s>()
}

struct Apply<'a>(First<'a>, &'a [Complex]);

impl WithSimd for Apply<'_> {
    type Output = Vec<Complex>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Complex> {
        let (Self(basis, x), size) = (&self, scale_of(self.1));
        let mut sums = vec![Strip::default(); basis.rows.div_ceil(ROWS)];
        for (column, amount) in basis.each_column().zip(*x) {
            let (c, d) = (
                simd.splat_f32s(single(amount.re / size)),
                simd.splat_f32s(single(amount.im / size)),
            );
            for (sum, strip) in sums.iter_mut().zip(column) {
                for vector in 0..vectors::<S>() {
                    let ([a, b], [re, im]) = (load::<S>(strip, vector), load::<S>(sum, vector));
                    S::as_mut_simd_f32s(&mut sum.0[0]).0[vector] =
                        simd.negate_mul_add_e_f32s(b, d, simd.mul_add_e_f32s(a, c, re));
                    S::as_mut_simd_f32s(&mut sum.0[1]).0[vector] =
                        simd.mul_add_e_f32s(b, c, simd.mul_add_e_f32s(a, d, im));
                }
            }
        }
        let value = |row: usize| {
            let [re, im] = &sums[row / ROWS].0;
            Complex::new(re[row % ROWS].into(), im[row % ROWS].into()) * size
        };
        (0..basis.rows).map(value).collect()
    }
}

struct Adjoint<'a>(First<'a>, &'a [Complex]);

impl WithSimd for Adjoint<'_> {
    type Output = Vec<Complex>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Complex> {
        let size = scale_of(self.1);
        let (field, mut amounts): (Vec<Strip>, _) =
            (strips(self.1, size.recip()).collect(), Vec::new());
        for column in self.0.each_column() {
            let [mut ac, mut bd, mut ad, mut bc] = [simd.splat_f32s(0.0); 4];
            for (values, strip) in field.iter().zip(column) {
                for vector in 0..vectors::<S>() {
                    let ([a, b], [c, d]) = (load::<S>(strip, vector), load::<S>(values, vector));
                    (ac, bd) = (simd.mul_add_e_f32s(a, c, ac), simd.mul_add_e_f32s(b, d, bd));
                    (ad, bc) = (simd.mul_add_e_f32s(a, d, ad), simd.mul_add_e_f32s(b, c, bc));
                }
            }
            let (re, im) = (
                simd.reduce_sum_f32s(simd.add_f32s(ac, bd)),
                simd.reduce_sum_f32s(simd.sub_f32s(ad, bc)),
            );
            amounts.push(Complex::new(re.into(), im.into()) * size);
        }
        amounts
    }
}
