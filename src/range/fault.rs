//! Errors of a range to put into a simulated scan.

use std::f64::consts::{PI, TAU};

use rand::RngExt;

use super::alignment::Alignment;
use super::backlash::Backlash;
use super::channels::Channels;
use super::drift::Drift;
use super::echo::Echoes;
use super::leakage::Leakage;
use super::pose::Pose;
use super::position;
use super::run::Run;
use super::standing_wave::StandingWave;
use super::term::Term;
use crate::error::{ensure, input};
use crate::geometry::Vec3;
use crate::numeric::random::Rng;
use crate::numeric::{ZERO, from_decibels};
use crate::radiation::{Sample, Sources};
use crate::{Complex, Result};

/// One error of a range, for [`Noise::fault`](crate::measurement::Noise::fault). Lengths are in metres.
/// Phases that are not given are drawn from the seed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// The probe trails its travel by half this gap, on a serpentine whose lines are straight.
    Backlash(f64),
    /// The same in degrees, on a serpentine whose lines are arcs.
    AngularBacklash(f64),
    /// The surface is bent along the probe's axis by this RMS.
    Bending(f64),
    /// On a sphere, the true θ is this many degrees more than the stated one.
    ThetaZero(f64),
    /// On a sphere, the θ axis misses the φ axis by this length.
    AxesGap(f64),
    /// The scan is turned by these degrees about x and y: a plane through its middle, others through the origin.
    Tilt([f64; 2]),
    /// The whole scan lies this far from where it says.
    Shift(Vec3),
    /// A flat wall reflects the antenna.
    Wall {
        /// Its point nearest the origin.
        at: Vec3,
        /// Its reflection, in dB.
        level_db: f64,
    },
    /// The wave between probe and antenna, in dB against the reading at the peak.
    StandingWave(f64),
    /// Each of two channels reads the other at this level, in dB.
    Crosstalk(f64),
    /// The second of two channels has this gain in dB and phase in degrees.
    Imbalance([f64; 2]),
    /// The gain in dB and the phase in degrees change steadily by this much over the scan.
    Ramp([f64; 2]),
    /// The gain and phase swing to and fro.
    Cycles {
        /// How far either way, in dB and degrees.
        swing: [f64; 2],
        /// How often during the scan.
        count: f64,
    },
    /// A constant in each channel, in dB against the peak.
    Leakage(f64),
}

fn logarithm([db, degrees]: [f64; 2]) -> Complex {
    Complex::new(from_decibels(db).ln(), degrees.to_radians())
}

impl Fault {
    pub(crate) fn check(&self) -> Result<()> {
        let (sizes, level_db) = match *self {
            Self::Backlash(size)
            | Self::AngularBacklash(size)
            | Self::Bending(size)
            | Self::ThetaZero(size)
            | Self::AxesGap(size) => ([size; 3], None),
            Self::Tilt([a, b]) | Self::Imbalance([a, b]) | Self::Ramp([a, b]) => {
                ([a, b, 0.0], None)
            }
            Self::Cycles { swing: [a, b], count } => ([a, b, count], None),
            Self::Shift(by) => (by.to_array(), None),
            Self::Wall { at, level_db } => (at.to_array(), Some(level_db)),
            Self::StandingWave(level_db) | Self::Crosstalk(level_db) | Self::Leakage(level_db) => {
                ([0.0; 3], Some(level_db))
            }
        };
        ensure!(
            sizes.iter().all(|size| size.abs() <= 360.0),
            "the size of a fault must be within 360 either way"
        );
        ensure!(
            level_db.is_none_or(|level| level <= 0.0),
            "the level of a fault must be at most 0 dB, such as -30dB"
        );
        Ok(())
    }

    /// Puts the samples where the probe really was.
    pub(crate) fn displace(
        &self,
        run: &Run<'_>,
        rng: &mut Rng,
        samples: &mut [Sample],
    ) -> Result<()> {
        let near = || {
            Pose::of(run, super::Mounting::Free)
                .ok_or_else(|| input!("a far field has no positions to err in"))
        };
        let sphere = || {
            Alignment::of(run).ok_or_else(|| {
                input!("the θ zero and the gap of the axes need a sphere in r, theta and phi")
            })
        };
        let serpentine = |in_degrees: bool| {
            let term = Backlash::of(run)
                .ok_or_else(|| input!("backlash needs points that run to and fro in lines"))?;
            let unit = if in_degrees { "a length" } else { "an angle" };
            ensure!(run.is_angle(term.axis) == in_degrees, "the backlash of these lines is {unit}");
            Ok(term)
        };
        let mut by = |term: &dyn Term, sizes: &[f64]| {
            term.displace(run, &sizes.iter().map(Complex::from).collect::<Vec<_>>(), samples)
        };
        match *self {
            Self::Backlash(gap) => by(&serpentine(false)?, &[gap]),
            Self::AngularBacklash(gap) => by(&serpentine(true)?, &[gap.to_radians()]),
            Self::ThetaZero(degrees) => by(&sphere()?, &[degrees.to_radians(), 0.0]),
            Self::AxesGap(gap) => by(&sphere()?, &[0.0, gap]),
            Self::Tilt([x, y]) => {
                by(&near()?, &[0.0, 0.0, 0.0, 0.0, x.to_radians(), y.to_radians()])
            }
            Self::Shift(Vec3 { x, y, z }) => by(&near()?, &[x, y, z, 0.0, 0.0, 0.0]),
            Self::Bending(rms) => near().map(|_| position::bend(run, rms, rng, samples))?,
            _ => {}
        }
        Ok(())
    }

    /// The sources of the echo that it makes, if any.
    pub(crate) fn image(&self, sources: &Sources, samples: &[Sample]) -> Result<Option<Sources>> {
        let Self::Wall { at, level_db } = *self else { return Ok(None) };
        let before = |point: Vec3| point.dot(at) < at.dot(at);
        ensure!(
            samples.iter().all(|s| !s.place.is_far() && before(s.place.vector()))
                && sources.dipoles().iter().all(|d| before(d.position)),
            "a wall must lie beyond the antenna and every point of a near-field scan"
        );
        Echoes::impose(sources, at.unit(), at.norm(), from_decibels(level_db)).map(Some)
    }

    /// Turns the field into what the receiver read.
    pub(crate) fn distort(
        &self,
        run: &Run<'_>,
        rng: &mut Rng,
        values: &mut [Complex],
    ) -> Result<()> {
        let two = || {
            Channels::of(run)
                .ok_or_else(|| input!("imbalance and crosstalk need a scan of two components"))
        };
        let start = rng.random_range(0.0..TAU);
        match *self {
            Self::StandingWave(db) => {
                StandingWave.distort(run, &[Complex::from_polar(from_decibels(db), start)], values)
            }
            Self::Crosstalk(db) => {
                two()?.distort(run, &Channels::crosstalk(from_decibels(db), rng), values)
            }
            Self::Imbalance(gain) => two()?.distort(run, &[logarithm(gain), ZERO, ZERO], values),
            Self::Ramp(change) => Drift::impose(run, |time| logarithm(change) * time / 2.0, values),
            Self::Cycles { swing, count } => Drift::impose(
                run,
                |time| logarithm(swing) * (PI * count * time + start).sin(),
                values,
            ),
            Self::Leakage(db) => Leakage::impose(run, from_decibels(db), rng, values),
            _ => {}
        }
        Ok(())
    }
}
