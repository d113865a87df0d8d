//! What the user knows of the range.

use crate::Result;
use crate::error::ensure;
use crate::numeric::from_decibels;

/// RMS errors of the range, which go into the error bars. Each replaces that of the
/// [`Preset`](super::Preset). None is stated until set.
///
/// ```
/// use huygens::range::{Cause, Tolerances};
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sources, Surface, Vec3};
///
/// let dipole = Dipole::electric(Vec3::new(0.1, 0.0, 0.05), Vec3::Z);
/// let scan = Sources::new(Frequency::from_hz(3e8), [dipole])?.scan(&Points::sphere(3.0, 15.0)?)?;
/// let job = Reconstruction::new([scan]).surface(Surface::sphere(0.5));
/// let result = job.tolerances(Tolerances::new().smooth_position(0.01)).solve()?;
/// assert_eq!(result.uncertainty.unwrap().budget[0].term, Cause::Bending);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tolerances([Option<f64>; KEYS.len()]);

/// One number of the tolerances.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Key {
    Jitter,
    Bending,
    Offset,
    CableGain,
    CablePhase,
    DriftGain,
    DriftPhase,
    ThetaZero,
    Roll,
    Reflections,
    StrayField,
    Linearity,
    BalanceGain,
    BalancePhase,
    Crosstalk,
    ProbePattern,
    ProbeGain,
    StandardGain,
    GroundLevel,
    Permittivity,
    Conductivity,
}

impl Key {
    pub const OF_GROUND: [Self; 3] = [Self::GroundLevel, Self::Permittivity, Self::Conductivity];
}

#[derive(Clone, Copy)]
enum Unit {
    Metres,
    Wavelengths,
    Degrees,
    /// A change of gain.
    Decibels,
    /// An error's level under the field.
    Level,
    Slope,
    /// A constant of the soil.
    Own,
}

/// The name and the unit of each [`Key`] in turn.
const KEYS: [(&str, Unit); 21] = [
    ("a position", Unit::Metres),
    ("a position", Unit::Metres),
    ("a position", Unit::Wavelengths),
    ("a gain", Unit::Decibels),
    ("the phase", Unit::Degrees),
    ("a gain", Unit::Decibels),
    ("the phase", Unit::Degrees),
    ("the θ zero", Unit::Degrees),
    ("the probe's roll", Unit::Degrees),
    ("the reflections", Unit::Level),
    ("the stray field", Unit::Level),
    ("the linearity", Unit::Slope),
    ("a gain", Unit::Decibels),
    ("the phase", Unit::Degrees),
    ("the crosstalk", Unit::Level),
    ("the probe's pattern", Unit::Level),
    ("a gain", Unit::Decibels),
    ("a gain", Unit::Decibels),
    ("the ground's level", Unit::Metres),
    ("the permittivity", Unit::Own),
    ("the conductivity", Unit::Own),
];

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($size:ident) $key:ident;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $size: f64) -> Self {
            self.0[Key::$key as usize] = Some($size);
            self
        }
    )*};
}

impl Tolerances {
    /// No tolerance.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Of each coordinate, from point to point, in metres.
        random_position(metres) Jitter;
        /// Of the slow bending of the surface along the probe's axis, in metres.
        smooth_position(metres) Bending;
        /// Of one scan's place against another's, in wavelengths. It counts only without phase, which hardly shows it.
        scan_offset(wavelengths) Offset;
        /// Of the gain from place to place, as a cable flexes.
        cable_gain(db) CableGain;
        /// Of the phase from place to place.
        cable_phase(degrees) CablePhase;
        /// Of the gain over the time of a scan.
        gain_drift(db) DriftGain;
        /// Of the phase over the time of a scan.
        phase_drift(degrees) DriftPhase;
        /// Of the zero of θ, on a sphere.
        theta_zero(degrees) ThetaZero;
        /// Of the probe's turn about its axis.
        probe_roll(degrees) Roll;
        /// The wave between probe and antenna, against the reading at the peak.
        reflections(level_db) Reflections;
        /// The field of the mount and the room, against the RMS of the scan.
        stray_field(level_db) StrayField;
        /// Of the receiver's slope, in dB for each dB.
        linearity(db_per_db) Linearity;
        /// Of the gain of one channel against the other.
        balance_gain(db) BalanceGain;
        /// Of the phase of one channel against the other.
        balance_phase(degrees) BalancePhase;
        /// The level at which each of two channels reads the other.
        crosstalk(level_db) Crosstalk;
        /// The error of the probe's pattern 30° from its axis, against its field on the axis.
        probe_pattern(level_db) ProbePattern;
        /// Of the probe's gain. It scales the whole pattern, so only the power and the gain feel it.
        probe_gain(db) ProbeGain;
        /// The error of a standard antenna's gain, in dB.
        standard_gain(db) StandardGain;
        /// Of the level of the [ground](crate::Ground), in metres.
        ground_level(metres) GroundLevel;
        /// Of the soil's relative permittivity.
        permittivity(relative) Permittivity;
        /// Of the soil's conductivity, in S/m.
        conductivity(siemens_per_metre) Conductivity;
    }

    /// These, and those of `others` where these have none.
    #[must_use]
    pub fn or(&self, others: &Self) -> Self {
        Self(std::array::from_fn(|key| self.0[key].or(others.0[key])))
    }

    /// A number as it was given.
    pub(crate) fn get(&self, key: Key) -> Option<f64> {
        self.0[key as usize]
    }

    /// A number with angles in radians, changes of gain in nepers and levels as ratios. Zero if there is none.
    pub(crate) fn size(&self, key: Key) -> f64 {
        self.get(key).map_or(0.0, |size| match KEYS[key as usize].1 {
            Unit::Metres | Unit::Wavelengths | Unit::Slope | Unit::Own => size,
            Unit::Degrees => size.to_radians(),
            Unit::Decibels => from_decibels(size).ln(),
            Unit::Level => from_decibels(size),
        })
    }

    pub(crate) fn check(&self, wavelength: f64) -> Result<()> {
        for (size, (name, unit)) in self.0.iter().zip(KEYS) {
            let (allowed, rule) = match unit {
                Unit::Metres => {
                    (0.0..=wavelength, "lie between zero and a wavelength; check its unit")
                }
                Unit::Wavelengths => {
                    (0.0..=1.0, "lie between zero and a wavelength; check its unit")
                }
                Unit::Degrees => (0.0..=90.0, "lie between zero and 90°"),
                Unit::Decibels => (0.0..=10.0, "lie between zero and 10 dB"),
                Unit::Slope => (0.0..=1.0, "lie between zero and 1 dB per dB"),
                Unit::Own => (0.0..=1e12, "be finite and not negative"),
                Unit::Level => (-400.0..=-f64::MIN_POSITIVE, "be a level below 0 dB, such as -45"),
            };
            ensure!(
                size.is_none_or(|size| allowed.contains(&size)),
                "the tolerance of {name} must {rule}"
            );
        }
        Ok(())
    }
}
