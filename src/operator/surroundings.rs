//! Operators for what stands around an antenna: a ground under it, and other bodies beside it.
//!
//! Each is made of operators for free space, so every fast path serves, and no solver knows of it.

use super::reflected::{Ray, Weights, middle_of_image, polarisation};
use super::{Beside, Dense, Operator, OperatorKind, Planner, Sum};
use crate::geometry::{CVec3, Vec3};
use crate::numeric::{J, ZERO};
use crate::radiation::{Dipole, Ground, Place, Probe, Sample};
use crate::{Complex, Result};

/// The start of a ray moves by this share of its length, for the slopes of its factors.
const STEP: f64 = 1e-4;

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

    /// What the operator over soil lacks of the field of some currents, to the next order in 1/kR.
    ///
    /// With **w**(**r**′) the weights on the image's field **E** for a ray of length R from **r**′, that is
    /// Σ ∂**w**/∂r′ᵢ · **E**[(r′ᵢ − cᵢ) f] + (jR/2k) ∇′²**w** · **E**[f]. The first part gives each dipole its own
    /// angle, and the second is the start of the surface wave (Brekhovskikh, *Waves in Layered Media*, §28).
    /// It is `None` where the operator is exact.
    pub(crate) fn next_reflection(
        &self,
        (basis, currents): (&[Dipole], &[Complex]),
        samples: &[Sample],
    ) -> Result<Option<Vec<Complex>>> {
        let Some(ground) = self.ground.filter(Ground::is_soil) else { return Ok(None) };
        if samples.iter().all(|sample| sample.place.is_far()) {
            return Ok(None);
        }
        let places = || samples.chunk_by(|a, b| a.place == b.place && a.kind == b.kind);
        let components = Vec::from_iter(
            places().flat_map(|here| Vec3::AXES.map(|axis| Sample { axis, ..here[0] })),
        );
        let (planner, mut error, mut rest) = (
            Self::new(self.frequency).tolerance(1e-3).applies(4),
            vec![ZERO; samples.len()],
            currents,
        );
        for body in basis.chunk_by(|a, b| a.body == b.body) {
            let own;
            (own, rest) = rest.split_at(body.len());
            let image = Vec::from_iter(body.iter().map(|dipole| ground.image(dipole)));
            let middle = middle_of_image(&ground, body);
            let moment = |axis: Vec3| {
                let each = image.iter().zip(own);
                Vec::from_iter(each.map(|(dipole, f)| f * (dipole.position - middle).dot(axis)))
            };
            let [x, y, z] = Vec3::AXES.map(moment);
            let fields = planner.plan(&image, &components)?.apply_many(&[x, y, z, own.to_vec()]);
            let each =
                places().enumerate().flat_map(|(at, here)| here.iter().map(move |s| (at, s)));
            for (error, (at, sample)) in error.iter_mut().zip(each) {
                let field = |part: usize| {
                    let [x, y, z] = [0, 1, 2].map(|axis| fields[part][3 * at + axis]);
                    CVec3::new(x, y, z)
                };
                *error += self.next_order(&ground, middle, sample, [0, 1, 2, 3].map(field));
            }
        }
        Ok(Some(error))
    }

    /// That error at one sample, from the fields of the image's three first moments and of the image itself.
    fn next_order(
        &self,
        ground: &Ground,
        middle: Vec3,
        sample: &Sample,
        fields: [CVec3; 4],
    ) -> Complex {
        let Place::Near(point) = sample.place else { return ZERO };
        let probe = self.probes.get(sample.probe as usize).unwrap_or(&self.probe);
        let polarisation = polarisation(self.frequency, probe, middle, sample);
        let weights =
            |from: Vec3| Ray::new(ground, self.frequency, from, sample).weights(polarisation);
        let (range, here) = ((point - middle).norm(), weights(middle));
        let (step, mut error) = (STEP * range, ZERO);
        for (axis, field) in Vec3::AXES.into_iter().zip(fields) {
            let [ahead, behind] = [step, -step].map(|by| weights(middle + axis * by));
            let curvature = (ahead + behind - here * 2.0).dot(fields[3]) / (step * step);
            error += (ahead - behind).dot(field) / (2.0 * step)
                + J * range / (2.0 * self.frequency.wavenumber()) * curvature;
        }
        // Near the horizon of a good conductor the series fails, and the surface wave makes up at most
        // what the soil lacks of metal.
        let most = (polarisation - here).dot(fields[3]).norm().max(here.dot(fields[3]).norm());
        if error.norm() > most { error * (most / error.norm()) } else { error }
    }
}
