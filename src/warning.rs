//! Warnings, and the verdict that they add up to.

use std::fmt;

use serde::Serialize;

/// How far to believe a result. Later variants are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Trust {
    /// Nothing speaks against it.
    Ok,
    /// The error is above the accuracy asked for, or the data give reason to doubt its estimate.
    Doubtful,
    /// The data cannot determine the answer.
    Ambiguous,
}

impl Trust {
    /// The worst that any of the warnings allows.
    pub fn of(warnings: &[Warning]) -> Self {
        warnings.iter().map(|warning| warning.trust).max().unwrap_or(Self::Ok)
    }
}

impl fmt::Display for Trust {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ok => "ok",
            Self::Doubtful => "doubtful",
            Self::Ambiguous => "ambiguous",
        })
    }
}

/// What a [`Warning`] is about. Reports give it in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningCode {
    /// Part of a file was left out, or something that it does not state was assumed.
    Reading,
    /// A format could not hold the data as they were.
    Writing,
    /// The source surface is not where the antenna seems to be.
    SourceSurface,
    /// Some samples have no value.
    MissingSamples,
    /// The samples are too far apart, or few.
    Undersampled,
    /// The field is still strong where the scan ends.
    EdgeLevel,
    /// The samples lie along cuts, or on too small a part of a surface.
    PartialCoverage,
    /// The peak of the pattern is outside the valid angle.
    PeakOutsideValidAngle,
    /// Only one polarisation was measured.
    OnePolarisation,
    /// The scan looks conjugated.
    TimeConvention,
    /// The sources do not explain the scan down to its noise.
    PoorFit,
    /// The solver ran out of steps.
    IterationLimit,
    /// Scans differ in level, or share too little to fix the phase between them.
    ScanOffset,
    /// Some readings are at the detector's floor.
    DetectorFloor,
    /// Magnitudes, or phases within small groups, were read on one surface only.
    OneSurface,
    /// Magnitudes on planes leave the phase between Ex and Ey open.
    PolarisationPhase,
    /// A different field has the same magnitudes.
    Twin,
    /// Independent starts did not confirm the answer.
    StartsDisagree,
    /// Errors as large as the misfit leave the phase uncertain.
    WeaklyDetermined,
    /// The array model leaves out mutual coupling.
    NoCoupling,
    /// The error of the far field is above the accuracy asked for.
    Inaccurate,
    /// Some readings are far outside the noise, and were left out.
    Outliers,
    /// A check that the verdict usually rests on did not run.
    NotChecked,
    /// An error of the range was found and taken out.
    Corrected,
    /// A different field fits nearly as well.
    Rival,
    /// In a sweep, the answer differs from those at the frequencies on both sides.
    NeighboursDisagree,
    /// The gain is implausible, or rests on an assumption.
    Gain,
    /// The scans cannot tell some feeds of an array from each other.
    Inseparable,
    /// An error of the range is likely but unproven. It counts in the error bars, and was not corrected.
    Suspected,
    /// A scan repeats the readings of another.
    Repeated,
    /// The scans show the range to be worse than was assumed.
    WorseRange,
    /// The method lacks what its name calls for, and another ran in its place.
    OtherMethod,
    /// The scan looks as if it had a ground that was not stated, or has no need of the one that was.
    Ground,
}

/// Something to know before relying on a result.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub code: WarningCode,
    /// What was found, and what to do about it.
    pub message: String,
    /// The best verdict that a result with this warning can have.
    pub trust: Trust,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, trust: Trust, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), trust }
    }

    /// A warning that leaves the verdict as it is.
    pub(crate) fn note(code: WarningCode, message: impl Into<String>) -> Self {
        Self::new(code, Trust::Ok, message)
    }

    /// A warning that makes the result doubtful if it is `serious`.
    pub(crate) fn graded(code: WarningCode, serious: bool, message: impl Into<String>) -> Self {
        Self::new(code, if serious { Trust::Doubtful } else { Trust::Ok }, message)
    }
}
