//! A radiating system: dipoles with their moments.

use super::{Dipole, Frequency, Ground, IMPEDANCE, Kind, Place, Region};
use crate::error::ensure;
use crate::geometry::{CVec3, Turn, Vec3};
use crate::{Complex, Result};

/// Dipoles whose fields, summed in free space or [over a ground](Self::over), are an antenna's field within
/// a [`Region`].
#[derive(Clone, Debug, PartialEq)]
pub struct Sources {
    frequency: Frequency,
    dipoles: Vec<Dipole>,
    region: Region,
    ground: Option<Ground>,
}

impl Dipole {
    /// The size of the electric moment that radiates as much.
    pub(crate) fn strength(&self) -> f64 {
        self.moment.norm_sqr().sqrt() / if self.kind == Kind::Magnetic { IMPEDANCE } else { 1.0 }
    }

    pub(crate) fn turned(&self, turn: Turn) -> Self {
        Self { position: turn.of(self.position), moment: turn.of(self.moment), ..*self }
    }
}

impl Sources {
    /// The same sources under turned axes. Only a half-space keeps its meaning as their region.
    pub(crate) fn turned(&self, turn: Turn) -> Self {
        let region = match self.region {
            Region::Above(z) => Region::beyond(turn.of(Vec3::Z), z),
            Region::Below(z) => Region::beyond(turn.of(-Vec3::Z), -z),
            Region::Beyond { normal, offset } => Region::beyond(turn.of(normal), offset),
            ref other => other.clone(),
        };
        Self {
            frequency: self.frequency,
            dipoles: self.dipoles.iter().map(|dipole| dipole.turned(turn)).collect(),
            region,
            ground: self.ground.map(|ground| ground.turned(turn)),
        }
    }

    /// Sources that are valid everywhere.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there is no dipole, one is not finite, or the frequency is out of range.
    pub fn new(frequency: Frequency, dipoles: impl IntoIterator<Item = Dipole>) -> Result<Self> {
        let dipoles: Vec<Dipole> = dipoles.into_iter().collect();
        ensure!(!dipoles.is_empty(), "there are no sources");
        ensure!(
            dipoles.iter().all(|d| d.position.is_finite() && d.moment.norm_sqr().is_finite()),
            "the positions and moments of sources must be finite"
        );
        Ok(Self {
            frequency: frequency.validated()?,
            dipoles,
            region: Region::Everywhere,
            ground: None,
        })
    }

    /// The dipoles of a basis times their coefficients. Those at one point that follow each other
    /// are merged into one of each kind.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless each dipole has one coefficient, and as [`new`](Self::new).
    pub fn from_basis(
        frequency: Frequency,
        basis: &[Dipole],
        coefficients: &[Complex],
    ) -> Result<Self> {
        ensure!(
            basis.len() == coefficients.len(),
            "{} dipoles need as many coefficients, not {}",
            basis.len(),
            coefficients.len()
        );
        let mut merged: Vec<Dipole> = Vec::new();
        for (dipole, &coefficient) in basis.iter().zip(coefficients) {
            let dipole = dipole.scaled(coefficient);
            let mut here =
                merged.iter_mut().rev().take_while(|other| other.position == dipole.position);
            match here.find(|other| other.kind == dipole.kind) {
                Some(other) => other.moment += dipole.moment,
                None => merged.push(dipole),
            }
        }
        Self::new(frequency, merged)
    }

    /// The same sources, valid only in a region.
    #[must_use]
    pub fn valid_in(self, region: Region) -> Self {
        Self { region, ..self }
    }

    /// The same dipoles over a ground, in the place of any other. Their moments stay as they are, though a
    /// real antenna's would feel the ground.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the ground is not physical, a dipole is under it, or the sources hold only below
    /// a plane that is level with it.
    pub fn over(self, ground: Ground) -> Result<Self> {
        ground.validate()?;
        let places = self.dipoles.iter().map(|dipole| Place::Near(dipole.position));
        ground.check_places("the source", places, self.frequency)?;
        ground.check_region(&self.region)?;
        Ok(Self { ground: Some(ground), ..self })
    }

    /// The same dipoles without their ground.
    #[must_use]
    pub fn in_free_space(self) -> Self {
        Self { ground: None, ..self }
    }

    /// These dipoles over a ground that is known to suit them, or none.
    pub(crate) fn with_ground(self, ground: Option<Ground>) -> Self {
        Self { ground, ..self }
    }

    /// These dipoles, with the region and the ground of others that stand where they do.
    pub(crate) fn in_place_of(self, others: &Self) -> Self {
        Self { region: others.region.clone(), ground: others.ground, ..self }
    }

    /// The ground under them, if there is one.
    pub fn ground(&self) -> Option<Ground> {
        self.ground
    }

    /// Refuses sources over a ground, which some `things` have no place for.
    pub(crate) fn check_free_space(&self, things: &str) -> Result<()> {
        ensure!(
            self.ground.is_none(),
            "these currents stand over a ground, and {things} are for free space; take it away with `huygens convert --ground none`"
        );
        Ok(())
    }

    /// Whether a place is within their region, and not under their ground.
    pub fn hold_at(&self, place: Place) -> bool {
        self.region.contains(place)
            && self.ground.is_none_or(|own| own.admits(place, self.frequency))
    }

    /// A region whose directions include all that they hold in: their own half-space, or else their ground's.
    pub(crate) fn sky(&self) -> Region {
        match (self.ground, self.region.normal()) {
            (Some(ground), None) => ground.sky(),
            _ => self.region.clone(),
        }
    }

    /// The frequency.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// The dipoles.
    pub fn dipoles(&self) -> &[Dipole] {
        &self.dipoles
    }

    /// Where they give the true field.
    pub fn region(&self) -> &Region {
        &self.region
    }

    /// Each position in turn, with the **J** and **M** that stand there.
    pub fn moments(&self) -> impl Iterator<Item = (Vec3, CVec3, CVec3)> {
        self.dipoles.chunk_by(|a, b| a.position == b.position).map(|here| {
            let total = |kind| {
                here.iter().filter(|d| d.kind == kind).fold(CVec3::ZERO, |sum, d| sum + d.moment)
            };
            (here[0].position, total(Kind::Electric), total(Kind::Magnetic))
        })
    }

    /// The centre and radius of a sphere that holds them and their image in the ground.
    pub(crate) fn radiating_sphere(&self) -> (Vec3, f64) {
        let places = self.dipoles.iter().map(|dipole| dipole.position);
        let images = places.clone().filter_map(|at| Some(self.ground?.mirrored(at)));
        Vec3::enclosing_sphere(places.chain(images))
    }

    /// The centre and radius of a sphere that holds them.
    pub fn enclosing_sphere(&self) -> (Vec3, f64) {
        Vec3::enclosing_sphere(self.dipoles.iter().map(|dipole| dipole.position))
    }
}
