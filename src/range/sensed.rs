//! How the field at a scan's samples changes as they move.

use std::cell::OnceCell;

use super::run::{Run, shift};
use crate::geometry::Vec3;
use crate::numeric::{ZERO, difference, scaled};
use crate::operator::Planner;
use crate::radiation::{Dipole, Ground, Sample};
use crate::{Complex, Result};

/// The share of a move over which a slope is taken. The operator's tolerance lies far under it.
const SMALL: f64 = 1e-2;

/// Some currents and their field at a run's samples.
#[derive(Clone, Copy)]
pub(crate) struct Lit<'a> {
    pub run: &'a Run<'a>,
    pub currents: (&'a [Dipole], &'a [Complex]),
    pub field: &'a [Complex],
}

/// The same, with how that field changes.
pub(crate) struct Sensed<'a> {
    pub run: &'a Run<'a>,
    pub field: Vec<Complex>,
    planner: Planner,
    basis: &'a [Dipole],
    currents: &'a [Complex],
    samples: &'a [Sample],
    /// The field again, to the tolerance of `planner`.
    exact: OnceCell<Vec<Complex>>,
    slopes: [OnceCell<Vec<Complex>>; 3],
}

fn cached(
    cell: &OnceCell<Vec<Complex>>,
    make: impl FnOnce() -> Result<Vec<Complex>>,
) -> Result<&[Complex]> {
    match cell.get() {
        Some(values) => Ok(values),
        None => make().map(|values| cell.get_or_init(|| values).as_slice()),
    }
}

impl<'a> Sensed<'a> {
    /// `field` is what `samples` read of the currents.
    pub fn new(
        run: &'a Run<'a>,
        planner: &Planner,
        basis: &'a [Dipole],
        currents: &'a [Complex],
        samples: &'a [Sample],
        field: Vec<Complex>,
    ) -> Self {
        let planner = planner.clone().kind(Default::default()).tolerance(1e-6).applies(1);
        Self {
            run,
            field,
            planner,
            basis,
            currents,
            samples,
            exact: OnceCell::new(),
            slopes: Default::default(),
        }
    }

    pub(super) fn lit(&self) -> Lit<'_> {
        Lit { run: self.run, currents: (self.basis, self.currents), field: &self.field }
    }

    fn change(&self, planner: &Planner, moved: &[Sample]) -> Result<Vec<Complex>> {
        let read = |planner: &Planner, samples: &[Sample]| {
            Ok(planner.plan(self.basis, samples)?.apply(self.currents))
        };
        let exact = cached(&self.exact, || read(&self.planner, self.samples))?;
        Ok(difference(&read(planner, moved)?, exact))
    }

    /// The change of the field if the ground were another.
    pub fn over(&self, ground: Ground) -> Result<Vec<Complex>> {
        self.change(&self.planner.clone().ground(ground), self.samples)
    }

    /// What the model of the soil's reflection leaves out of the field, if anything.
    pub fn next_reflection(&self) -> Result<Option<Vec<Complex>>> {
        self.planner.next_reflection((self.basis, self.currents), self.samples)
    }

    /// The change of the field to first order in a move. `displace` makes the given share of that move.
    pub fn to_first_order(
        &self,
        displace: impl FnOnce(f64, &mut [Sample]),
    ) -> Result<Vec<Complex>> {
        let mut moved = self.samples.to_vec();
        displace(SMALL, &mut moved);
        if !self.run.is_lattice {
            return Ok(scaled(&self.change(&self.planner, &moved)?, SMALL.recip()));
        }
        // A grid that moves as one keeps its fast operator, so any other move is made of those.
        let mut change = vec![ZERO; moved.len()];
        for (axis, slope) in [Vec3::X, Vec3::Y, Vec3::Z].into_iter().zip(&self.slopes) {
            let along = |(to, from): (&Sample, &Sample)| {
                (to.place.vector() - from.place.vector()).dot(axis) / SMALL
            };
            let moves = || moved.iter().zip(self.samples).map(along);
            if moves().any(|by| by != 0.0) {
                let slope = cached(slope, || {
                    let (mut samples, step) =
                        (self.samples.to_vec(), 1e-3 * self.run.frequency.wavelength());
                    samples.iter_mut().for_each(|sample| shift(sample, axis * step));
                    Ok(scaled(&self.change(&self.planner, &samples)?, step.recip()))
                })?;
                change
                    .iter_mut()
                    .zip(slope)
                    .zip(moves())
                    .for_each(|((change, slope), by)| *change += slope * by);
            }
        }
        Ok(change)
    }
}
