//! From an array's feeds to its currents and its field.

use rayon::prelude::*;

use super::array::{Array, Formulation, MAX_COUPLED, Unit};
use super::coupling::{Wire, impedances, mirrored};
use crate::error::ensure;
use crate::geometry::Vec3;
use crate::numeric::ZERO;
use crate::numeric::dense::{self, Matrix};
use crate::operator::{Dense, OperatorKind, Planner};
use crate::radiation::{Dipole, Frequency, IMPEDANCE, Probe, Region, Sample, Sources};
use crate::{Complex, Error, Result};

/// An array at one frequency.
pub(super) struct Response {
    frequency: Frequency,
    ground: Option<f64>,
    /// The dipoles of each radiator in turn, for a unit current in it.
    dipoles: Vec<Dipole>,
    /// The current in each radiator for each feed at nominal.
    currents: Matrix,
}

impl Response {
    /// With no `unit`, the whole array is one feed.
    pub fn new(array: &Array, unit: Option<Unit>, frequency: Frequency) -> Result<Self> {
        let (elements, feeds) = (&array.elements, unit.map_or(1, |unit| array.count(unit)));
        let feed_of = |element: usize| unit.map_or(0, |unit| array.unit_of(unit, element));
        dense::check_size(elements.len(), feeds)?;
        let mut currents = Matrix::from_fn(elements.len(), feeds, |element, feed| {
            if feed_of(element) == feed { elements[element].feed } else { ZERO }
        });
        if array.formulation == Formulation::Magnetic {
            ensure!(
                unit != Some(Unit::Element),
                "the magnetic formulation has one source for each column, so it cannot judge elements"
            );
            return Ok(Self::of_columns(array, &currents, frequency));
        }
        let wire = array
            .radiator
            .length
            .filter(|_| array.formulation == Formulation::Full)
            .map(|length| Wire { wavenumber: frequency.wavenumber(), length });
        let along = wire.as_ref().map_or(Ok(vec![(0.0, 1.0)]), |wire| {
            ensure!(
                wire.length < 0.9 * frequency.wavelength(),
                "the elements are {:.2} wavelengths long; the sinusoidal current holds below 0.9",
                wire.length / frequency.wavelength()
            );
            Ok(wire.samples(2 + (0.5 * wire.wavenumber * wire.length) as usize))
        })?;
        if let (Some(wire), Some((radius, feed))) = (&wire, array.radiator.coupling) {
            if elements.len() > MAX_COUPLED {
                return Err(Error::TooLarge(format!(
                    "mutual coupling of {} elements is past the limit of {MAX_COUPLED}",
                    elements.len()
                )));
            }
            currents = dense::solve_lu(&impedances(array, wire, radius, feed), &currents);
        }
        let mut dipoles = Vec::new();
        for (element, &(offset, moment)) in
            elements.iter().flat_map(|element| along.iter().map(move |sample| (element, sample)))
        {
            let real = (element.position + element.axis * offset, element.axis * moment);
            dipoles.extend(
                [Some(real), array.ground.map(|z| mirrored(real.0, real.1, z))]
                    .into_iter()
                    .flatten()
                    .map(|(at, moment)| Dipole::electric(at, moment)),
            );
        }
        Ok(Self { frequency, ground: array.ground, dipoles, currents })
    }

    /// (4-5): each column as one magnetic dipole at its middle.
    fn of_columns(array: &Array, currents: &Matrix, frequency: Frequency) -> Self {
        let members = |column: usize| {
            (0..array.elements.len())
                .filter(move |&element| array.unit_of(Unit::Column, element) == column)
        };
        let dipole = |column: usize| {
            let middle = members(column)
                .fold(Vec3::ZERO, |sum, element| sum + array.elements[element].position)
                * (members(column).count() as f64).recip();
            Dipole::magnetic(
                middle,
                members(column)
                    .next()
                    .map_or(Vec3::X, |first| Vec3::Z.cross(array.elements[first].axis))
                    * IMPEDANCE,
            )
        };
        let columns = array.count(Unit::Column);
        let currents = Matrix::from_fn(columns, currents.ncols(), |column, feed| {
            members(column).map(|element| currents[(element, feed)]).sum()
        });
        Self {
            frequency,
            ground: array.ground,
            dipoles: (0..columns).map(dipole).collect(),
            currents,
        }
    }

    /// The dipoles that radiate with these feeds against nominal.
    pub fn sources(&self, feeds: &[Complex]) -> Result<Sources> {
        let currents = dense::apply(self.currents.as_ref(), feeds);
        let radiators = self.dipoles.chunks(self.dipoles.len() / currents.len()).zip(currents);
        let fed = radiators.flat_map(|(dipoles, current)| {
            dipoles.iter().map(move |dipole| dipole.scaled(current))
        });
        Ok(Sources::new(self.frequency, fed)?
            .valid_in(self.ground.map_or(Region::Everywhere, Region::Above)))
    }

    /// What each sample reads of each feed at nominal.
    pub fn at(&self, samples: &[Sample], probe: &Probe) -> Result<Matrix> {
        let (radiators, each) = (self.currents.nrows(), self.dipoles.len() / self.currents.nrows());
        dense::check_size(samples.len(), radiators)?;
        let operator = Planner::new(self.frequency)
            .kind(OperatorKind::Direct)
            .probe(probe.clone())
            .plan(&self.dipoles, samples)?;
        let field = |radiator: usize| operator.column_sum(radiator * each..(radiator + 1) * each);
        let fields = dense::from_columns(
            samples.len(),
            &(0..radiators).into_par_iter().map(field).collect::<Vec<_>>(),
        );
        Ok(dense::product(fields.as_ref(), self.currents.as_ref()))
    }
}

impl Array {
    /// The dipoles, images included, that the array radiates as when fed at nominal.
    pub fn sources(&self, frequency: Frequency) -> Result<Sources> {
        Response::new(self, None, frequency.validated()?)?.sources(&[Complex::ONE])
    }

    /// The map from each column's or element's feed, against nominal, to some samples.
    pub fn operator(&self, unit: Unit, frequency: Frequency, samples: &[Sample]) -> Result<Dense> {
        Response::new(self, Some(unit), frequency.validated()?)?
            .at(samples, &Probe::ideal())
            .map(Dense)
    }
}
