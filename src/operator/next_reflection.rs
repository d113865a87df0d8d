//! What the operator over soil leaves out of the reflected wave, to the next order in 1/kR.
//!
//! Soil multiplies the image's pattern **F** by weights **w** that depend on direction. At a distance R a pattern
//! gives the field (1 + (j/2kR) ∇²) **F** e^{−jkR}/R, with ∇ over the sphere. So weighting the field in the place of the
//! pattern leaves out (j/2kR)(2 ∇**w** : ∇**F** + ∇²**w** · **F**). The first part gives each wave its own angle, and the
//! second is the start of the surface wave.

use super::Planner;
use super::reflected::{Ray, middle_of_image, polarisation};
use crate::geometry::{CVec3, Vec3};
use crate::numeric::{J, ZERO};
use crate::radiation::{Dipole, Ground, Place, Sample, Sources};
use crate::{Complex, Result};

/// The start of a ray moves by this share of its length, for the derivatives of its weights.
const STEP: f64 = 1e-4;
/// The term is small, and needs few digits.
const TOLERANCE: f64 = 1e-3;

/// At one place, the fields from which ∇**F** follows.
struct Fields {
    own: CVec3,
    /// Of each moment times its offset from the middle along x, y and z.
    weighted: [CVec3; 3],
    /// Of x̂ ×, ŷ × and ẑ × each moment.
    turned: [CVec3; 3],
}

impl Planner {
    /// That term for some currents, or `None` where the operator is exact.
    pub(crate) fn next_reflection(
        &self,
        (basis, mut currents): (&[Dipole], &[Complex]),
        samples: &[Sample],
    ) -> Result<Option<Vec<Complex>>> {
        let Some(ground) = self.ground.filter(Ground::is_soil) else { return Ok(None) };
        if samples.iter().all(|sample| sample.place.is_far()) {
            return Ok(None);
        }
        let places = || samples.chunk_by(|a, b| a.place == b.place && a.kind == b.kind);
        let mut terms = vec![ZERO; samples.len()];
        for body in basis.chunk_by(|a, b| a.body == b.body) {
            let own;
            (own, currents) = currents.split_at(body.len());
            let image = Vec::from_iter(body.iter().map(|dipole| ground.image(dipole)));
            let image = Sources::from_basis(self.frequency, &image, own)?;
            let middle = middle_of_image(&ground, body);
            let fields = fields(&image, middle, places().map(|here| here[0]))?;
            let each =
                places().zip(&fields).flat_map(|(here, own)| here.iter().map(move |s| (s, own)));
            for (term, (sample, fields)) in terms.iter_mut().zip(each) {
                *term += self.term(&ground, middle, sample, fields);
            }
        }
        Ok(Some(terms))
    }

    fn term(&self, ground: &Ground, middle: Vec3, sample: &Sample, fields: &Fields) -> Complex {
        let Place::Near(point) = sample.place else { return ZERO };
        let probe = self.probes.get(sample.probe as usize).unwrap_or(&self.probe);
        let polarisation = polarisation(self.frequency, probe, middle, sample);
        let weights =
            |from: Vec3| Ray::new(ground, self.frequency, from, sample).weights(polarisation);
        let (range, way, here) =
            ((point - middle).norm(), (point - middle).unit(), weights(middle));
        let (step, k) = (STEP * range, self.frequency.wavenumber());
        let around = Vec3::AXES.map(|axis| [step, -step].map(|by| weights(middle + axis * by)));
        let slope = |along: Vec3| {
            let each = around.iter().zip(along.to_array());
            each.fold(CVec3::ZERO, |sum, ([ahead, behind], part)| {
                sum + (*ahead - *behind) * (0.5 * part / step)
            })
        };
        // A pattern changes with direction through its dipoles' places, and through their own patterns. A
        // turn about a changes one of those by a × F(m) − F(a × m).
        let of_axis = |(i, axis): (usize, Vec3)| {
            let of_turn = -fields.own.cross(axis) - fields.turned[i];
            slope(axis).dot(fields.weighted[i]) - J / k * slope(axis.cross(way)).dot(of_turn)
        };
        let of_angles: Complex = Vec3::AXES.into_iter().enumerate().map(of_axis).sum();
        let curvature =
            around.iter().fold(here * -6.0, |sum, [ahead, behind]| sum + *ahead + *behind);
        let surface_wave = curvature * (J * range / (2.0 * k * step * step));
        // Near the horizon of a good conductor the series fails, and the surface wave makes up at most
        // what the soil lacks of metal.
        let lack = (polarisation - here).norm_sqr().max(f64::MIN_POSITIVE);
        (of_angles + surface_wave.dot(fields.own))
            / (surface_wave.norm_sqr() / lack).sqrt().max(1.0)
    }
}

fn fields(
    image: &Sources,
    middle: Vec3,
    places: impl Iterator<Item = Sample>,
) -> Result<Vec<Fields>> {
    let samples =
        Vec::from_iter(places.flat_map(|own| Vec3::AXES.map(|axis| Sample { axis, ..own })));
    let units =
        |own: &Dipole| Vec3::AXES.map(|axis| Dipole::new(own.position, own.kind, axis.phasor(1.0)));
    let basis = Vec::from_iter(image.dipoles().iter().flat_map(units));
    let moments = |moment: &dyn Fn(&Dipole) -> CVec3| {
        Vec::from_iter(image.dipoles().iter().flat_map(|own| moment(own).to_array()))
    };
    let mut sets = vec![moments(&|own| own.moment)];
    sets.extend(
        Vec3::AXES.map(|axis| moments(&|own| own.moment * (own.position - middle).dot(axis))),
    );
    sets.extend(Vec3::AXES.map(|axis| moments(&|own| -own.moment.cross(axis))));
    let planner = Planner::new(image.frequency()).tolerance(TOLERANCE).applies(sets.len());
    let all = planner.plan(&basis, &samples)?.apply_many(&sets);
    let at_place = |at: usize| {
        let field = |set: usize| CVec3::new(all[set][at], all[set][at + 1], all[set][at + 2]);
        Fields { own: field(0), weighted: [1, 2, 3].map(field), turned: [4, 5, 6].map(field) }
    };
    Ok((0..samples.len()).step_by(3).map(at_place).collect())
}
