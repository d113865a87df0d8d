//! The solvers, by name.

use std::fmt;
use std::str::FromStr;

use crate::error::input;
use crate::{Error, Result};

macro_rules! methods {
    ($($variant:ident $name:literal $summary:literal $phase:expr,)*) => {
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

            /// Whether it works on complex values or on magnitudes; `None` if on either.
            pub fn needs_phase(self) -> Option<bool> {
                match self { $(Self::$variant => $phase,)* }
            }

            /// What it is, in a line.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

methods! {
    Auto "auto" "The best method for the data, with nothing to tune" None,
    Lsqr "lsqr" "LSQR, stopped at the stated or estimated noise" Some(true),
    Cholesky "cholesky" "Least squares by Cholesky, damped to the noise" Some(true),
    Qr "qr" "Least squares by QR, damped to the noise" Some(true),
    Svd "svd" "Least squares by SVD, damped to the noise" Some(true),
    SteepestDescent "steepest-descent" "Steepest descent" Some(true),
    ConjugateGradient "conjugate-gradient" "The conjugate gradient" Some(true),
    Relaxed "relaxed" "The relaxed iteration" Some(true),
    Fourier "fourier" "Filtered Fourier inversion of one planar or far-field scan" Some(true),
    Extension "extension" "Fourier inversion of one planar or far-field scan, extended under the support" Some(true),
    Modes "modes" "Spherical or cylindrical waves, by FFT on a regular grid" Some(true),
    GerchbergSaxton "gerchberg-saxton" "Magnitudes: between the field and the sources' moduli, which a scan on the source plane gives" Some(false),
    QuasiGerchbergSaxton "quasi-gerchberg-saxton" "Magnitudes: with the support alone, which may have a hole" Some(false),
    Misell "misell" "Magnitudes: between two scans, the second out of focus by --defocus" Some(false),
    Anderson "anderson" "Magnitudes: any number of surfaces in turn, with no support" Some(false),
    Mps "mps" "Magnitudes: successive projections on all surfaces and the support" Some(false),
    Moca "moca" "Magnitudes: the intensity functional by Levenberg-Marquardt" Some(false),
    MocaSteepestDescent "moca-steepest-descent" "Magnitudes: the intensity functional by steepest descent" Some(false),
    MocaConjugateGradient "moca-conjugate-gradient" "Magnitudes: the intensity functional by conjugate gradient" Some(false),
    Raar "raar" "Magnitudes: relaxed averaged alternating reflections, from a spectral start" Some(false),
    AmplitudeFlow "amplitude-flow" "Magnitudes: amplitude flow by L-BFGS, from a spectral start" Some(false),
    GaussNewton "gauss-newton" "Magnitudes: noise-weighted Gauss-Newton, from a spectral start" Some(false),
}

impl Method {
    /// Whether it is one of successive projections.
    pub(super) fn projects(self) -> bool {
        self.lacks().is_some()
            || matches!(self, Self::QuasiGerchbergSaxton | Self::Anderson | Self::Mps)
    }

    /// What it needs besides readings of the field, to be the method that the thesis knows by its name.
    pub(super) fn lacks(self) -> Option<&'static str> {
        match self {
            Self::GerchbergSaxton => Some("the sources' moduli, as a scan on the source plane"),
            Self::Misell => Some("a second scan out of focus, with its --defocus"),
            _ => None,
        }
    }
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
