//! The solvers, by name.

use std::fmt;
use std::str::FromStr;

use crate::error::input;
use crate::{Error, Result};

macro_rules! methods {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// The solver of a [`Reconstruction`](super::Reconstruction). It prints and parses as the
        /// name that `--method` takes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Method {
            $(#[doc = $summary] $variant,)*
        }

        impl Method {
            /// Every method.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it is, in a line.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

methods! {
    Auto "auto" "The best method for the data, with nothing to tune",
    Lsqr "lsqr" "LSQR, stopped at the stated or estimated noise",
    Cholesky "cholesky" "The projection (3-15) by Cholesky, damped to the noise",
    Qr "qr" "The projection (3-15) by QR, damped to the noise",
    Svd "svd" "The projection (3-15) by SVD, damped to the noise",
    SteepestDescent "steepest-descent" "Steepest descent (3-21)",
    ConjugateGradient "conjugate-gradient" "The conjugate gradient (3-25)",
    Relaxed "relaxed" "The relaxed iteration (3-27)",
    Fourier "fourier" "Filtered Fourier inversion of one planar or far-field scan, (4-2) and (3-30)",
    Extension "extension" "Fourier inversion of one planar scan, extended under the support (3-35)",
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names = || Self::ALL.iter().map(|method| method.name()).collect::<Vec<_>>().join(", ");
        let found = Self::ALL.iter().find(|method| method.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| input!("`{text}` is not a method; choose from {}", names()))
    }
}
