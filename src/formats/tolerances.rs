//! The file of `--tolerances`, in TOML.

use std::path::Path;

use toml::Value;

use super::quantity::{Length, parse_angle, parse_decibels};
use super::section::{Section, plain, words};
use super::text::parse_file;
use crate::Result;
use crate::radiation::Frequency;
use crate::range::Tolerances;

type Key<'a> = (&'a str, &'a dyn Fn(Value) -> Result<f64>, fn(Tolerances, f64) -> Tolerances);

impl Tolerances {
    /// Reads a file of tolerances. The frequency sets the size of those in wavelengths.
    ///
    /// # Errors
    ///
    /// `Error::Io` if the file cannot be read. `Error::File` if it holds a key that is unknown or a
    /// value that is implausible.
    pub fn read(path: impl AsRef<Path>, frequency: Frequency) -> Result<Self> {
        let length =
            |value| Ok::<_, crate::Error>(words(value)?.parse::<Length>()?.metres(frequency));
        let (level, angle) =
            (|value| parse_decibels(&words(value)?), |value| parse_angle(&words(value)?));
        let tables: [(&str, &[Key<'_>]); 9] = [
            (
                "position",
                &[
                    ("random", &length, Self::random_position),
                    ("smooth", &length, Self::smooth_position),
                    (
                        "offset",
                        &|value| length(value).map(|metres| metres / frequency.wavelength()),
                        Self::scan_offset,
                    ),
                ],
            ),
            (
                "drift",
                &[("phase_deg", &angle, Self::phase_drift), ("gain_db", &level, Self::gain_drift)],
            ),
            (
                "cables",
                &[("phase_deg", &angle, Self::cable_phase), ("gain_db", &level, Self::cable_gain)],
            ),
            (
                "alignment",
                &[
                    ("theta_zero_deg", &angle, Self::theta_zero),
                    ("probe_roll_deg", &angle, Self::probe_roll),
                ],
            ),
            (
                "echoes",
                &[
                    ("reflections_db", &level, Self::reflections),
                    ("stray_db", &level, Self::stray_field),
                ],
            ),
            (
                "receiver",
                &[
                    ("linearity", &plain, Self::linearity),
                    ("crosstalk_db", &level, Self::crosstalk),
                    ("balance_db", &level, Self::balance_gain),
                    ("balance_deg", &angle, Self::balance_phase),
                ],
            ),
            (
                "probe",
                &[
                    ("pattern_db", &level, Self::probe_pattern),
                    ("gain_db", &level, Self::probe_gain),
                ],
            ),
            ("standard", &[("gain_db", &level, Self::standard_gain)]),
            (
                "ground",
                &[
                    ("level", &length, Self::ground_level),
                    ("permittivity", &plain, Self::permittivity),
                    ("conductivity", &plain, Self::conductivity),
                ],
            ),
        ];
        parse_file(path.as_ref(), |text| {
            let (mut file, mut tolerances) = (Section::parse("the tolerances", text)?, Self::new());
            for (name, keys) in tables {
                let Some(mut table) = file.optional(name, |value| Section::new(name, value))?
                else {
                    continue;
                };
                for &(key, parse, set) in keys {
                    tolerances = table.optional(key, parse)?.into_iter().fold(tolerances, set);
                }
                table.finish()?;
            }
            file.finish()?;
            tolerances.check(frequency.wavelength()).map(|()| tolerances)
        })
    }
}
