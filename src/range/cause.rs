//! The names of errors, and what is reported of one that was fitted.

use std::fmt;

use serde::Serialize;

/// A cause of error. Reports give it in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Noise that is the same at every level of the signal.
    Noise,
    /// Noise that grows with the signal, as that of a probe's jitter does.
    SignalNoise,
    /// What the samples miss: past the edge of the scan, in its holes, or between its points.
    Truncation,
    /// A misfit that varies smoothly over a scan. A reconstruction gives it as [`Self::SmoothGain`]
    /// and [`Self::StrayField`].
    SmoothMisfit,
    /// What several scans differ by, beyond what the other causes explain.
    Disagreement,
    /// How far the chosen method's answer is from that of `auto`.
    Method,
    /// A constant that leaks into a channel.
    Leakage,
    /// Gain and phase that change with time.
    Drift,
    /// Imbalance and crosstalk between two channels.
    Channels,
    /// A shift between the two directions of a serpentine.
    Backlash,
    /// The place of a further scan, or the alignment of a sphere's axes.
    Pose,
    /// Waves from outside the source, and the standing wave between probe and antenna.
    Echo,
    /// Errors of position from point to point.
    Jitter,
    /// A scan surface that is slowly bent.
    Bending,
    /// The receiver's non-linearity.
    Linearity,
    /// An error in the probe's pattern.
    Probe,
    /// Changes of the field that readings without a common phase barely show.
    LoosePhase,
    /// Other fields that such readings cannot exclude, each by its probability.
    Rival,
    /// A gain that varies smoothly with place or time, as that of a cable that flexes does.
    SmoothGain,
    /// The field of currents outside the source surface, such as those on a mast.
    StrayField,
    /// The step from the fitted currents to Love's.
    Love,
    /// The doubt in the ground's level and constants.
    Ground,
    /// What the model of the soil's reflection leaves out.
    Reflection,
    /// Currents of the antenna that pass for those of an ignored surface, and the other way round.
    Fixture,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Noise => "noise",
            Self::SignalNoise => "noise that grows with the signal",
            Self::Truncation => "what the scan misses",
            Self::SmoothMisfit => "a smooth misfit",
            Self::Disagreement => "disagreement between the scans",
            Self::Method => "the chosen method",
            Self::Leakage => "leakage",
            Self::Drift => "drift",
            Self::Channels => "the two channels",
            Self::Backlash => "backlash",
            Self::Pose => "the scan's pose",
            Self::Echo => "echoes",
            Self::Jitter => "random position errors",
            Self::Bending => "smooth position errors",
            Self::Linearity => "linearity",
            Self::Probe => "the probe",
            Self::LoosePhase => "a phase that is loosely held",
            Self::Rival => "other fields that fit",
            Self::SmoothGain => "a gain that varies over the scan",
            Self::StrayField => "a stray field",
            Self::Love => "the step to Love's currents",
            Self::Ground => "the doubt in the ground",
            Self::Reflection => "the soil's reflection model",
            Self::Fixture => "confusion with a fixture",
        })
    }
}

/// What a reconstruction may correct, where the scans ask for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Correct {
    /// Readings far outside the noise.
    Outliers,
    /// A constant in each channel.
    Leakage,
    /// Gain and phase against time.
    Drift,
    /// Imbalance and crosstalk between two channels.
    Channels,
    /// The shift between the two directions of a serpentine.
    Backlash,
    /// The offset, distance and tilt of each further scan, and the alignment of a sphere's axes.
    Pose,
    /// Waves from outside the source, and the standing wave between probe and antenna.
    Echo,
    /// The slope of the detector behind the scans that have no phase.
    Linearity,
}

impl Correct {
    /// All of them, as are allowed unless set.
    pub const ALL: &[Self] = &[
        Self::Outliers,
        Self::Leakage,
        Self::Drift,
        Self::Channels,
        Self::Backlash,
        Self::Pose,
        Self::Echo,
        Self::Linearity,
    ];

    /// The name that `--correct` knows it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Outliers => "outliers",
            Self::Leakage => "leakage",
            Self::Drift => "drift",
            Self::Channels => "channels",
            Self::Backlash => "backlash",
            Self::Pose => "pose",
            Self::Echo => "echo",
            Self::Linearity => "linearity",
        }
    }

    pub(crate) fn allows(self, cause: Cause) -> bool {
        matches!(
            (self, cause),
            (Self::Leakage, Cause::Leakage)
                | (Self::Drift, Cause::Drift)
                | (Self::Channels, Cause::Channels)
                | (Self::Backlash, Cause::Backlash)
                | (Self::Pose, Cause::Pose)
                | (Self::Echo, Cause::Echo)
                | (Self::Linearity, Cause::Linearity)
        )
    }
}

/// One quantity of an error that was found in a scan and taken out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Correction {
    /// The kind of error.
    pub term: Cause,
    /// The name of the scan.
    pub scan: String,
    /// What was measured, such as `phase` or `distance`.
    pub quantity: String,
    /// Its size.
    pub value: f64,
    /// The standard deviation of that.
    pub std: f64,
    /// The unit of both: `dB`, `deg` or `mm`.
    pub unit: &'static str,
    /// All of it as a clause, such as "the phase drifted 34.2 ± 1.9°".
    pub text: String,
}
