//! The figures of a test report, each only where the scans determine it.

use std::f64::consts::LN_10;
use std::fmt;

use serde::Serialize;

use super::result::Reconstructed;
use crate::geometry::Vec3;
use crate::numeric::{decibels, quantile};
use crate::pattern::{Beam, Cut, Ellipse};
use crate::scan::Scan;
use crate::warning::{Trust, WarningCode};

/// A wave whose axes are in a ratio under this counts as linear, and one within this of 1 as circular.
const PURE: f64 = 0.01;
/// Scans whose levels differ by more, in dB, are in other units and say nothing of the gain.
const SAME_UNITS_DB: f64 = 1.0;

/// A value with its error bar.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The value.
    pub value: f64,
    /// Its standard deviation; `None` without error bars.
    pub std: Option<f64>,
}

/// The way that the field turns, seen along the direction of travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sense {
    /// Clockwise.
    Right,
    /// Anticlockwise.
    Left,
    /// The axial ratio is above 40 dB, or the minor axis is within two deviations of zero.
    Linear,
}

impl fmt::Display for Sense {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["right-hand", "left-hand", "linear"][*self as usize])
    }
}

/// The gain, polarisation and phase centre of an antenna. A figure is `None` where the scans do not
/// determine it.
///
/// ```
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sources, Surface, Vec3};
///
/// let dipole = Sources::new(Frequency::from_hz(3e8), [Dipole::electric(Vec3::X * 0.1, Vec3::Z)])?;
/// let fed = 2.0 * dipole.pattern()?.radiated_power();
/// let scan = dipole.scan(&Points::sphere(3.0, 15.0)?)?;
///
/// let figures = Reconstruction::new([scan]).surface(Surface::sphere(0.5)).input_power(fed).solve()?.figures();
/// assert!((figures.gain_dbi.unwrap().value - (1.761 - 3.010)).abs() < 0.01);
/// assert!((figures.phase_centre_m.unwrap()[0].value - 0.1).abs() < 0.001);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// The realized gain at the peak. It needs an input power, a probe's gain or a standard.
    pub gain_dbi: Option<Figure>,
    /// The EIRP at the peak. It needs the input power.
    pub eirp_dbm: Option<Figure>,
    /// The radiated power over the incident one, so with the mismatch. It needs a closed scan.
    pub efficiency: Option<Figure>,
    /// At the peak.
    pub axial_ratio_db: Option<Figure>,
    /// At the peak.
    pub sense: Option<Sense>,
    /// At the peak, as in [`Ellipse::tilt_deg`]. A circular wave has none.
    pub tilt_deg: Option<Figure>,
    /// As in [`Pattern::cross_polar_level_db`](crate::pattern::Pattern::cross_polar_level_db), within the valid angle.
    pub cross_polar_db: Option<Figure>,
    /// It needs a valid angle that holds the direction opposite the peak.
    pub front_to_back_db: Option<Figure>,
    /// Along x, y and z, as in [`Pattern::phase_centre`](crate::pattern::Pattern::phase_centre), within the valid angle.
    pub phase_centre_m: Option<[Figure; 3]>,
    /// The plane of each of the pattern's cuts, such as `E-plane, φ = 0°`.
    pub planes: [String; 2],
}

impl Reconstructed {
    /// The figures beyond those of its [`pattern`](Self::pattern), with their error bars.
    pub fn figures(&self) -> Figures {
        let bars = self.uncertainty.as_ref().map(|bars| bars.beam);
        let figure = |value: f64, std: Option<f64>| Figure { value, std };
        let (peak, valid) = (self.pattern.peak(), self.survey.valid_angle);
        let beam = Beam::new(self.pattern.cuts(), |direction| self.is_valid(direction));
        let is_single = self.is_single() && self.sees_peak();

        let gain = self.gain_dbi();
        let level = self.level.filter(|_| gain.is_some());
        let eirp = |(gain, watts): (Figure, f64)| {
            figure(gain.value + 10.0 * (1e3 * watts).log10(), gain.std)
        };
        // Over a level ground, the sky ends at the horizon.
        let ground = self.sources.ground();
        let whole = if ground.is_some_and(|own| own.up() == Vec3::Z) { 89.9 } else { 179.9 };
        let is_open = self.survey.edge_level_db.is_some() && ground.is_some();
        let is_closed =
            is_single && !is_open && valid.is_some_and(|valid| valid.span_deg() > whole);
        let efficiency = level.filter(|_| is_closed).map(|level| {
            let (power, scale) = (self.pattern.radiated_power(), level.power.recip());
            let stated = level.stated_db.unwrap_or(0.0) * LN_10 / 10.0;
            let bars = self.uncertainty.as_ref();
            let std =
                bars.map(|bars| power * (bars.relative_power * level.scans.sqrt()).hypot(stated));
            figure(scale * power, std.map(|std| scale * std))
        });

        let ellipse =
            Some(beam.ellipse()).filter(|_| self.knows_polarisation() && self.sees_peak());
        let blur = bars.map_or(0.0, |bars| 2.0 * bars.ellipticity).max(PURE);
        let sense = |ellipse: Ellipse| match ellipse.ellipticity() {
            ratio if ratio.abs() < blur => Sense::Linear,
            ratio if ratio > 0.0 => Sense::Right,
            _ => Sense::Left,
        };
        let has_axis = |ellipse: &Ellipse| 1.0 - ellipse.ellipticity().abs() > blur;
        let sees_back = is_single && self.are_seen(&[-peak])[0];
        let centre = |centre: Vec3| {
            [0, 1, 2].map(|i| figure(centre.to_array()[i], bars.map(|bars| bars.phase_centre[i])))
        };
        Figures {
            gain_dbi: gain,
            eirp_dbm: gain.zip(level.and_then(|level| level.input_power)).map(eirp),
            efficiency,
            axial_ratio_db: ellipse
                .map(|e| figure(e.axial_ratio_db(), bars.map(|b| b.axial_ratio_db))),
            sense: ellipse.map(sense),
            tilt_deg: ellipse
                .filter(has_axis)
                .map(|e| figure(e.tilt_deg(), bars.map(|b| b.tilt_deg))),
            cross_polar_db: ellipse
                .filter(|_| self.pattern.cuts().iter().all(|cut| self.sees_beam(cut)))
                .map(|_| figure(beam.cross_polar_db(), bars.map(|b| b.cross_polar_db))),
            front_to_back_db: beam
                .front_to_back_db()
                .filter(|_| sees_back)
                .map(|ratio| figure(ratio, bars.map(|bars| bars.front_to_back_db))),
            phase_centre_m: beam
                .phase_centre()
                .filter(|_| is_single && valid.is_some() && ground.is_none())
                .map(centre),
            planes: self.pattern.cuts().each_ref().map(|cut| self.plane_of(cut)),
        }
    }

    pub(crate) fn plane_of(&self, cut: &Cut) -> String {
        cut.plane(self.knows_polarisation().then(|| self.pattern.polarisation()))
    }

    pub(crate) fn is_valid(&self, direction: Vec3) -> bool {
        self.survey.valid_angle.is_none_or(|valid| valid.contains(direction))
    }

    /// Which of some directions the scans determine. Without a valid angle, those are the ones within a
    /// degree or a step of a sample.
    pub(crate) fn are_seen(&self, directions: &[Vec3]) -> Vec<bool> {
        if self.survey.valid_angle.is_some() {
            return directions.iter().map(|&direction| self.is_valid(direction)).collect();
        }
        let (mut seen, centre) = (vec![false; directions.len()], self.surface.centre());
        for points in self.scans().map(Scan::points) {
            let toward = |at: Vec3| if points.is_far_field() { at } else { (at - centre).unit() };
            let rows = points.positions().into_iter().step_by(points.rows().len().div_ceil(4000));
            let sampled: Vec<Vec3> = rows.map(toward).collect();
            let steps = sampled.windows(2).map(|pair| (pair[1] - pair[0]).norm());
            let reach = quantile(steps, 0.5).unwrap_or(0.0).clamp(0.02, 0.3);
            for (seen, &direction) in seen.iter_mut().zip(directions) {
                *seen = *seen
                    || sampled
                        .iter()
                        .any(|&at| (at - direction).dot(at - direction) <= reach * reach);
            }
        }
        seen
    }

    /// Whether the main beam of a cut was seen.
    pub(crate) fn sees_beam(&self, cut: &Cut) -> bool {
        let half = cut.beamwidth_deg().unwrap_or(90.0) / 2.0;
        let within =
            cut.angles_deg().iter().zip(cut.directions()).filter(|(angle, _)| angle.abs() <= half);
        self.survey.valid_angle.is_some()
            || !self.are_seen(&Vec::from_iter(within.map(|point| *point.1))).contains(&false)
    }

    /// Whether the scans leave one answer, but perhaps for directions that they do not reach.
    fn is_single(&self) -> bool {
        self.warnings
            .iter()
            .all(|own| own.trust != Trust::Ambiguous || own.code == WarningCode::PartialCoverage)
    }

    /// Whether the scans give both components, and the phase between them.
    pub(crate) fn knows_polarisation(&self) -> bool {
        let points = || self.scans().map(Scan::points);
        let has_two = points().any(|own| {
            own.components().len() > 1
                || !own.probe_axes().is_empty()
                || points().any(|other| other.components() != own.components())
        });
        has_two && self.is_single() && self.worst(WarningCode::OnePolarisation).is_none()
    }

    pub(super) fn gain_dbi(&self) -> Option<Figure> {
        let is_open = |code| self.worst(code) == Some(Trust::Ambiguous);
        // Far away, magnitudes are the gain whatever their phase.
        let is_read = self.scans().all(|scan| scan.points().is_far_field());
        let needs_phase =
            [WarningCode::OneSurface, WarningCode::WeaklyDetermined, WarningCode::PartialCoverage];
        let is_known = self.sees_peak() && (is_read || !needs_phase.into_iter().any(is_open));
        let level = self.level.filter(|_| is_known)?;
        let offsets = self.fits.iter().map(|fit| decibels(fit.gain.norm()).abs());
        let apart = offsets.filter(|&offset| offset < SAME_UNITS_DB).fold(0.0, f64::max);
        let std = self.uncertainty.as_ref().map(|bars| {
            (bars.beam.peak_db.hypot(apart) * level.scans.sqrt())
                .hypot(level.stated_db.unwrap_or(0.0))
        });
        Some(Figure { value: 10.0 * (self.pattern.eirp() / level.power).log10(), std })
    }

    fn scans(&self) -> impl Iterator<Item = &Scan> {
        self.fits.iter().map(|fit| &fit.measured)
    }

    fn sees_peak(&self) -> bool {
        match self.survey.valid_angle {
            Some(_) => self
                .worst(WarningCode::PeakOutsideValidAngle)
                .is_none_or(|trust| trust == Trust::Ok),
            None => self.are_seen(&[self.pattern.peak()])[0],
        }
    }

    fn worst(&self, code: WarningCode) -> Option<Trust> {
        self.warnings
            .iter()
            .filter(|warning| warning.code == code)
            .map(|warning| warning.trust)
            .max()
    }
}
