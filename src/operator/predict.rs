//! The field of known sources, through the planner.

use super::Planner;
use crate::error::ensure;
use crate::geometry::Vec3;
use crate::numeric::{ZERO, add_scaled};
use crate::radiation::{Dipole, Probe, Sample, Sources};
use crate::scan::{Points, Scan};
use crate::{Complex, Result};

impl Sources {
    /// What each sample reads with an ideal probe.
    ///
    /// # Errors
    ///
    /// As [`Planner::plan`]. `Error::Input` if a sample is under the ground.
    pub fn field(&self, samples: &[Sample]) -> Result<Vec<Complex>> {
        self.check_over_ground(samples)?;
        self.field_with(&Planner::new(self.frequency()), samples)
    }

    /// The scan that an ideal probe would take.
    ///
    /// # Errors
    ///
    /// As [`scan_through`](Self::scan_through).
    pub fn scan(&self, points: &Points) -> Result<Scan> {
        self.scan_through(points, &Probe::ideal())
    }

    /// The scan that a given probe would take.
    ///
    /// # Errors
    ///
    /// `Error::Input` if a point lies on a source or under the ground, or the field overflows.
    /// `Error::TooLarge` if the dipoles or the points are too many.
    pub fn scan_through(&self, points: &Points, probe: &Probe) -> Result<Scan> {
        let (planner, samples) =
            (Planner::new(self.frequency()).probe(probe.clone()), points.samples());
        self.check_over_ground(&samples)?;
        Scan::new(self.frequency(), points.clone(), self.field_with(&planner, &samples)?)
    }

    pub(crate) fn check_over_ground(&self, samples: &[Sample]) -> Result<()> {
        let places = samples.iter().map(|sample| sample.place);
        self.ground().map_or(Ok(()), |own| own.check_places("the sample", places, self.frequency()))
    }

    /// The field over their own ground, whatever the planner's.
    pub(crate) fn field_with(&self, planner: &Planner, samples: &[Sample]) -> Result<Vec<Complex>> {
        // Unit dipoles along the axes show the planner any grid that the sources lie on.
        let parts = |dipole: &Dipole| {
            let Dipole { position, kind, moment, .. } = *dipole;
            let unit =
                move |axis: Vec3| (Dipole::new(position, kind, axis.phasor(1.0)), moment.dot(axis));
            Vec3::AXES.map(unit).into_iter().filter(|(_, coefficient)| *coefficient != ZERO)
        };
        let (basis, coefficients): (Vec<_>, Vec<_>) = self.dipoles().iter().flat_map(parts).unzip();
        if basis.is_empty() {
            return Ok(vec![ZERO; samples.len()]);
        }
        let planner = planner.clone().ground(self.ground()).applies(1);
        let mut values = planner.plan(&basis, samples)?.apply(&coefficients);
        if let Some(term) = planner.next_reflection((&basis, &coefficients), samples)? {
            add_scaled(&mut values, 1.0, &term);
        }
        ensure!(
            values.iter().all(|value| value.is_finite()),
            "the field is infinite at a sample: it lies on a source"
        );
        Ok(values)
    }
}
