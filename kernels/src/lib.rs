//! The FFTs, dense algebra and SIMD of `huygens`. This crate is private to it, and promises nothing.
//!
//! Generic code is compiled in the crate that names its types. rustfft and faer are mostly generic,
//! so they are called only from functions here that are not. They are then compiled once, fully
//! optimised, and never again when `huygens` changes.

pub mod dense;
pub mod fft;
pub mod float;
pub mod legendre_sums;
pub mod simd;
pub mod slices;
pub mod starts;

type Complex = num_complex::Complex64;
const ZERO: Complex = Complex::ZERO;
