//! Operators for what stands around an antenna: a ground under it, and other bodies beside it.
//!
//! Each is made of operators for free space, so every fast path serves, and no solver knows of it.

use super::reflected::{Weights, middle_of_image};
use super::{Beside, Dense, Operator, OperatorKind, Planner, Sum};
use crate::Result;
use crate::radiation::{Dipole, Ground, Probe, Sample};

impl Planner {
    /// One operator for each body's dipoles. Only the first must be of the kind that is insisted on.
    pub(super) fn plan_bodies(
        &self,
        basis: &[Dipole],
        samples: &[Sample],
    ) -> Result<Box<dyn Operator>> {
        let plan = |(body, own): (usize, &[Dipole])| match body {
            0 => self.plan(own, samples),
            _ => self.plan_if_suited(own, samples),
        };
        let parts = basis.chunk_by(|a, b| a.body == b.body).enumerate().map(plan);
        Ok(Box::new(Beside(parts.collect::<Result<_>>()?)))
    }

    fn plan_if_suited(&self, basis: &[Dipole], samples: &[Sample]) -> Result<Box<dyn Operator>> {
        self.plan(basis, samples).or_else(|error| match self.kind {
            OperatorKind::Auto => Err(error),
            _ => self.clone().kind(OperatorKind::Auto).plan(basis, samples),
        })
    }

    /// The direct wave, and that of the image.
    pub(super) fn plan_over(
        &self,
        ground: &Ground,
        basis: &[Dipole],
        samples: &[Sample],
    ) -> Result<Box<dyn Operator>> {
        ground.validate()?;
        let free = self.clone().ground(None);
        let direct = free.plan(basis, samples)?;
        // One matrix holds both waves, so the image is only summed column by column.
        let is_stored = direct.name() == "dense";
        let free = if is_stored { free.kind(OperatorKind::Direct) } else { free };
        let image = Vec::from_iter(basis.iter().map(|dipole| ground.image(dipole)));
        let reflected = if ground.is_soil() {
            let middle = middle_of_image(ground, basis);
            let weights = Weights::new(ground, self.frequency, &self.probe, middle, samples);
            let probes = match self.probe.is_ideal() {
                true => Vec::new(),
                false => vec![self.probe.clone(), Probe::ideal()],
            };
            let over_metal = Self { probes, ..free }.plan_if_suited(&image, &weights.samples)?;
            weights.on(over_metal)
        } else {
            free.plan_if_suited(&image, samples)?
        };
        let both = Sum([direct, reflected]);
        Ok(if is_stored { Box::new(Dense::of(&both)?) } else { Box::new(both) })
    }
}
