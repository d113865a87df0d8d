//! What the scans' values mean in watts, which gain and EIRP need.
//!
//! Every route gives the incident power P for which the values would be in V/m. The realized gain is
//! then 2π |F|² / ηP, with F the far field of the values.

use std::f64::consts::PI;

use crate::Result;
use crate::error::ensure;
use crate::radiation::{Frequency, IMPEDANCE, Kind, Sources};
use crate::range::{Key, Tolerances};
use crate::scan::Scan;

/// What the user knows of the level.
#[derive(Clone, Debug, Default)]
pub(super) struct Known {
    /// In watts.
    pub input_power: Option<f64>,
    /// An antenna of known gain in dBi, against which the values are read.
    pub against: Option<(Reference, f64)>,
    pub standard_trust: Option<crate::Trust>,
}

#[derive(Clone, Debug)]
pub(super) enum Reference {
    Probe,
    Standard(Sources),
}

/// The absolute level of a reconstruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    /// The incident power for which the values are in V/m.
    pub power: f64,
    /// The one that the antenna was really fed.
    pub input_power: Option<f64>,
    /// The stated or assumed error of the reference, in dB.
    pub stated_db: Option<f64>,
    /// How many scans of the same quality the gain rests on.
    pub scans: f64,
}

impl Known {
    pub fn level(
        &self,
        frequency: Frequency,
        scans: &[Scan],
        tolerances: &Tolerances,
    ) -> Result<Option<Level>> {
        let input_power = self.input_power;
        ensure!(
            input_power.is_none_or(|watts| (1e-30..1e30).contains(&watts)),
            "the input power must be above zero, such as 1mW or 0dBm"
        );
        let level = |power| Level {
            power,
            input_power,
            stated_db: tolerances.get(Key::ProbeGain),
            scans: 1.0,
        };
        let Some((reference, dbi)) = &self.against else { return Ok(input_power.map(level)) };
        ensure!(
            dbi.abs() <= 100.0,
            "a gain of {dbi} dBi is not plausible; give it in dBi, not as a ratio"
        );
        let gain = 10f64.powf(dbi / 10.0);
        Ok(Some(match reference {
            // A matched probe takes |E|² λ² G / 8πη from a wave, and that is P |S21|².
            Reference::Probe => {
                let mut components = scans.iter().flat_map(|scan| scan.points().components());
                ensure!(
                    components.all(|component| component.kind == Kind::Electric),
                    "S21 through a probe of known gain stands for E, and a scan here holds H"
                );
                level(frequency.wavelength().powi(2) * gain / (8.0 * PI * IMPEDANCE))
            }
            Reference::Standard(standard) => {
                ensure!(
                    (standard.frequency().hz() / frequency.hz() - 1.0).abs() < 1e-4,
                    "the standard antenna is at {} and the scans at {frequency}; reconstruct it at each frequency",
                    standard.frequency()
                );
                let power = standard.pattern()?.eirp() / gain;
                Level { stated_db: tolerances.get(Key::StandardGain), scans: 2.0, ..level(power) }
            }
        }))
    }
}
