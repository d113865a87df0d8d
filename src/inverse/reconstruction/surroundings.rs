//! What stands around the antenna: a ground, and surfaces whose currents are fitted and left out.

use std::ops::Range;

use super::method::Method;
use crate::Result;
use crate::error::ensure;
use crate::geometry::{Surface, Turn, Vec3};
use crate::radiation::{Currents, Frequency, Ground, Region};

/// Two surfaces are held against each other at points this many wavelengths apart, or at about this many
/// along each side if those are fewer.
const FINE: f64 = 0.05;
const POINTS_ACROSS: f64 = 100.0;
/// One may reach this many wavelengths into the other, as rounding leaves two that abut.
const ABUTTING: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub(super) struct Surroundings {
    pub ground: Option<Ground>,
    /// Under the user's axes, however the scans were turned.
    pub ignored: Vec<Surface>,
}

/// An ignored surface, and its unknowns among all.
pub(super) struct Fixture {
    pub surface: Surface,
    pub columns: Range<usize>,
}

impl Surroundings {
    pub fn are_free_space(&self) -> bool {
        self.ground.is_none() && self.ignored.is_empty()
    }

    /// Refuses the settings that know only an antenna alone in free space.
    pub fn check_settings(
        &self,
        method: Method,
        currents: Option<Currents>,
        has_source: bool,
    ) -> Result<()> {
        self.ground.iter().try_for_each(Ground::validate)?;
        let flag = if self.ground.is_some() { "--ground" } else { "--ignore" };
        let is_transform = matches!(method, Method::Modes | Method::Fourier | Method::Extension);
        ensure!(
            self.are_free_space() || !(is_transform || method.projects()),
            "--method {method} is for one antenna in free space, and cannot take {flag}; use auto"
        );
        ensure!(
            self.ignored.is_empty() || has_source,
            "--ignore needs a --source, which says where the antenna is"
        );
        ensure!(
            self.ignored.is_empty() || currents != Some(Currents::Love),
            "Love's currents on the antenna would hold the field of what is ignored; leave out --currents love or --ignore"
        );
        Ok(())
    }

    /// Refuses surfaces that reach under the ground or into the source. The `turn` took the user's axes to
    /// those of the source and the ground.
    pub fn check_surfaces(
        &self,
        (source, region): (&Surface, &Region),
        frequency: Frequency,
        turn: Turn,
    ) -> Result<()> {
        if let Some(ground) = &self.ground {
            ground.check_surface("the source surface", source, frequency)?;
            ground.check_region(region)?;
        }
        for surface in &self.ignored {
            let name = format!("the ignored surface {surface}");
            surface.validate()?;
            if let Some(ground) = self.ground {
                ground.turned(turn.back()).check_surface(&name, surface, frequency)?;
            }
            let wavelength = frequency.wavelength();
            ensure!(
                !reaches_into(surface, turn, source, wavelength)?
                    && !reaches_into(source, turn.back(), surface, wavelength)?,
                "{name} overlaps the source surface, so no scan could tell whose currents lie there; make them abut or stand apart"
            );
        }
        Ok(())
    }
}

/// Whether a surface, once turned, has a point inside another. An open one has no inside, so two of those
/// overlap where they meet.
fn reaches_into(surface: &Surface, turn: Turn, other: &Surface, wavelength: f64) -> Result<bool> {
    let step = (FINE * wavelength).min(surface.radius() / 2.0);
    let step = step.max(2.0 * surface.radius() / POINTS_ACROSS);
    let limit =
        if surface.is_closed() || other.is_closed() { -ABUTTING * wavelength } else { step };
    let middle = Some(surface.centre()).filter(|&at| surface.distance(at) <= 0.0);
    let mut points = surface.patches(step)?.into_iter().map(|patch| patch.position).chain(middle);
    Ok(points.any(|at: Vec3| other.distance(turn.of(at)) < limit))
}
