//! The error bars of a reconstruction, as its user sees them.

use std::fmt;

use serde::Serialize;

use super::draws::Draws;
use super::figures::BeamFigures;
use super::spread::Spread;
use crate::Result;
use crate::error::{ensure, input};
use crate::estimation::Origin;
use crate::geometry::{CVec3, Vec3};
use crate::pattern::Cut;
use crate::radiation::{Ground, Place, Region};
use crate::range::{Cause, Preset};
use crate::scan::Points;

/// How far a reconstructed far field may be from the true one. Each figure is an RMS error, and a
/// factor common to the whole pattern does not count.
///
/// ```
/// use huygens::measurement::Noise;
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sources, Surface, Vec3};
///
/// let dipole = Dipole::electric(Vec3::new(0.1, 0.0, 0.05), Vec3::Z);
/// let scan = Sources::new(Frequency::from_hz(3e8), [dipole])?.scan(&Points::sphere(3.0, 15.0)?)?;
/// let scan = Noise::new().gaussian(30.0).apply(&scan, 0)?;
///
/// let result = Reconstruction::new([scan]).surface(Surface::sphere(0.5)).solve()?;
/// let bars = result.uncertainty.expect("error bars are on unless turned off");
/// assert!((-45.0..-30.0).contains(&bars.scan_error_db) && bars.scan_error_db < bars.error_db);
/// assert!((result.pattern.directivity_dbi() - 1.761).abs() < 4.0 * bars.directivity_db);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The error of the complex field over the valid angle, in dB against the field there. Without a
    /// valid angle, it is that in the directions of the samples.
    pub error_db: f64,
    /// The part of it that the scans themselves show, without what is stated or assumed of the range.
    pub scan_error_db: f64,
    /// What was assumed of the range.
    pub range: Preset,
    /// Of the directivity, in dB.
    pub directivity_db: f64,
    /// Of the direction of the peak along each of the two cuts, in degrees.
    pub pointing_deg: [f64; 2],
    /// Of the beamwidth on each cut that has one, in degrees.
    pub beamwidths_deg: [Option<f64>; 2],
    /// Of the highest side lobe within the valid angle, in dB, if there is one.
    pub side_lobe_level_db: Option<f64>,
    /// Of the radiated power, in watts.
    pub radiated_power_w: f64,
    /// What `error_db` is made of, largest first. The parts add in power.
    pub budget: Vec<Contribution>,
    /// The errors that these scans cannot show and that are neither stated nor assumed, which the bars leave out.
    pub not_covered: Vec<Uncovered>,
    /// Of the radiated power, over that power, and without the calibration.
    pub(crate) relative_power: f64,
    pub(crate) draws: Draws,
    pub(crate) beam: BeamFigures,
    pub(super) spread: Spread,
    /// Where the sources hold, if that faces x or y. The spread is then under axes that face z.
    pub(crate) sideways: Region,
    /// Under the axes of the spread.
    pub(super) ground: Option<Ground>,
}

/// One line of the error budget.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contribution {
    /// What causes it.
    pub term: Cause,
    /// The error that it would give alone, as in [`Uncertainty::error_db`].
    pub error_db: f64,
    /// Where its size comes from.
    pub from: Origin,
}

/// An error that leaves no trace in the scans. Reports give it in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Uncovered {
    /// A scan surface that is bent or misplaced.
    Position,
    /// Slow drift of the gain and phase.
    Drift,
    /// Leakage into the receiver that the currents can imitate.
    Leakage,
    /// Reflections that the currents can imitate.
    Echoes,
    /// The receiver's non-linearity.
    Linearity,
    /// A probe that differs from its model.
    Probe,
    /// Imbalance and crosstalk between two channels.
    Channels,
    /// The polarisation that was not measured.
    CrossPolarisation,
    /// The calibration that the gain rests on.
    Calibration,
    /// An error in the soil's permittivity or conductivity.
    Soil,
}

impl fmt::Display for Uncovered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Position => "smooth position errors",
            Self::Drift => "drift",
            Self::Leakage => "leakage",
            Self::Echoes => "echoes",
            Self::Linearity => "linearity",
            Self::Channels => "crosstalk",
            Self::Probe => "the probe",
            Self::CrossPolarisation => "cross-polarisation",
            Self::Calibration => "the gain's calibration",
            Self::Soil => "the soil's constants",
        })
    }
}

impl Uncertainty {
    /// A complex Gaussian error stays within this many times its RMS with a probability of 95 %.
    pub const BAND_95: f64 = 1.731;

    /// The RMS error of the whole field r e^{+jkr} **E** along a unit vector, in volts.
    pub fn field_std(&self, direction: Vec3) -> f64 {
        if self.holds(direction) {
            self.spread.at(self.sideways.turn().of(direction)).total().sqrt()
        } else {
            0.0
        }
    }

    fn holds(&self, direction: Vec3) -> bool {
        let turned = self.sideways.turn().of(direction);
        self.sideways.contains(Place::Far(direction))
            && self.ground.is_none_or(|ground| ground.share_of(turned) > 0.0)
    }

    /// That of its product with a unit vector.
    pub(crate) fn part_std(&self, direction: Vec3, vector: CVec3) -> f64 {
        let turn = self.sideways.turn();
        self.spread.at(turn.of(direction)).of(turn.of(vector)).sqrt()
    }

    /// The RMS of the complex error of each sample of a far field, in volts: those of
    /// [`Sources::far_field`](crate::Sources::far_field), or any others, in any basis.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the points are not far-field directions with a pair of components at right angles.
    pub fn far_field_std(&self, points: &Points) -> Result<Vec<f64>> {
        use rayon::prelude::*;
        let basis = points.polarisation();
        ensure!(points.is_far_field(), "error bars are for directions in the far field");
        let places = points.places_of(basis).filter(|_| points.components().len() == 2);
        let places =
            places.ok_or_else(|| input!("error bars are for Etheta and Ephi, or Eco and Ecx"))?;
        let pair = |&[_, theta, phi]: &[f64; 3]| {
            let frame = Vec3::spherical_frame(theta.to_radians(), phi.to_radians());
            if !self.holds(frame[0]) {
                return [0.0; 2];
            }
            let [direction, along_theta, along_phi] =
                frame.map(|axis| self.sideways.turn().of(axis));
            let covariance = self.spread.at(direction);
            let [of_theta, of_phi] = [[1.0, 0.0], [0.0, 1.0]]
                .map(|unit| basis.encode(unit.map(Into::into), phi.to_radians()));
            places.map(|i| {
                covariance.of(along_theta.phasor(of_theta[i]) + along_phi.phasor(of_phi[i])).sqrt()
            })
        };
        Ok(points
            .rows()
            .par_iter()
            .with_min_len(256)
            .map(pair)
            .collect::<Vec<_>>()
            .into_flattened())
    }

    /// The lower and upper edge of the 95 % band around a cut's [`levels_db`](Cut::levels_db).
    pub fn band_db(&self, cut: &Cut) -> Vec<[f64; 2]> {
        let band = |(&direction, level): (&Vec3, f64)| {
            let level = crate::numeric::from_decibels(level);
            let reach = Self::BAND_95 * self.field_std(direction) / cut.peak_field();
            [level - reach, level + reach].map(crate::numeric::decibels)
        };
        cut.directions().iter().zip(cut.levels_db()).map(band).collect()
    }
}
