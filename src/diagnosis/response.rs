//! From an array's feeds to its currents and its field.

use std::sync::Arc;

use rayon::prelude::*;

use super::array::{Array, Formulation, Frame, Unit, check_coupled};
use super::coupling::{Wire, impedances, mirrored};
use super::element::Element;
use crate::error::ensure;
use crate::geometry::Vec3;
use crate::numeric::ZERO;
use crate::numeric::dense::{self, Matrix};
use crate::operator::{Dense, OperatorKind, Planner};
use crate::radiation::{Dipole, Frequency, IMPEDANCE, Place, Region, Sample, Sources};
use crate::{Complex, Result};

/// An array at one frequency.
pub(super) struct Response {
    frequency: Frequency,
    region: Region,
    /// The dipoles of each radiator, for a unit current in it.
    radiators: Vec<Vec<Dipole>>,
    /// The current in each radiator for each feed at nominal.
    pub currents: Matrix,
    /// Whether each feed drives its own radiator alone.
    is_diagonal: bool,
}

/// A dipole of an element's own frame, in that of the array.
pub(super) fn placed(element: &Element, dipole: &Dipole) -> Dipole {
    let ([x, y, z], at, moment) = (element.frame(), dipole.position, dipole.moment);
    let moment = x.phasor(moment.x) + y.phasor(moment.y) + z.phasor(moment.z);
    Dipole::new(element.position + x * at.x + y * at.y + z * at.z, dipole.kind, moment)
}

impl Response {
    /// With no `unit`, the whole array is one feed.
    pub fn new(array: &Array, unit: Option<Unit>, frequency: Frequency) -> Result<Self> {
        let (elements, feeds) = (&array.elements, unit.map_or(1, |unit| array.count(unit)));
        let feed_of = |element: usize| unit.map_or(0, |unit| array.unit_of(unit, element));
        dense::check_size(elements.len(), feeds)?;
        let fed = Matrix::from_fn(elements.len(), feeds, |element, feed| {
            if feed_of(element) == feed { elements[element].feed } else { ZERO }
        });
        ensure!(
            array.formulation == Formulation::Full
                || !array.radiator.is_measured && array.network.is_none(),
            "the thesis's formulations are for uncoupled dipoles; leave out --formulation"
        );
        let region = array.region();
        if array.formulation == Formulation::Magnetic {
            ensure!(
                unit != Some(Unit::Element),
                "the magnetic formulation has one source for each column, so it cannot judge elements"
            );
            let (radiators, currents) = of_columns(array, &fed);
            return Ok(Self { frequency, region, radiators, currents, is_diagonal: false });
        }
        let radiators = if array.radiator.is_measured {
            of_models(array, frequency)?
        } else {
            of_wires(array, frequency)?
        };
        let network = array.network_at(frequency)?;
        let is_diagonal = network.is_none() && unit == Some(Unit::Element);
        let currents = network.map(|network| dense::solve_lu(&network, &fed)).unwrap_or(fed);
        Ok(Self { frequency, region, radiators, currents, is_diagonal })
    }

    /// The dipoles that radiate with these feeds against nominal.
    pub fn sources(&self, feeds: &[Complex]) -> Result<Sources> {
        let (dipoles, factors) = self.dipoles(feeds);
        let fed = dipoles.iter().zip(factors).map(|(dipole, factor)| dipole.scaled(factor));
        Ok(Sources::new(self.frequency, fed)?.valid_in(self.region.clone()))
    }

    /// The same as the radiators' dipoles, and the factor of each.
    pub fn dipoles(&self, feeds: &[Complex]) -> (Arc<[Dipole]>, Vec<Complex>) {
        let radiators = self.radiators.iter().zip(dense::apply(self.currents.as_ref(), feeds));
        let factors = radiators.flat_map(|(dipoles, current)| vec![current; dipoles.len()]);
        (self.radiators.concat().into(), factors.collect())
    }

    /// What some samples read of those.
    pub fn field(
        &self,
        feeds: &[Complex],
        samples: &[Sample],
        planner: &Planner,
    ) -> Result<Vec<Complex>> {
        let (dipoles, factors) = self.dipoles(feeds);
        Ok(planner.clone().applies(1).plan(&dipoles, samples)?.apply(&factors))
    }

    /// What each sample reads of a unit current in each radiator.
    pub fn fields(&self, samples: &[Sample], planner: &Planner) -> Result<Matrix> {
        fields(&self.radiators, samples, planner)
    }

    /// What each sample reads of each feed at nominal.
    pub fn at(&self, samples: &[Sample], planner: &Planner) -> Result<Matrix> {
        let mut fields = self.fields(samples, planner)?;
        if !self.is_diagonal {
            return Ok(dense::product(fields.as_ref(), self.currents.as_ref()));
        }
        for feed in 0..fields.ncols() {
            fields
                .col_as_slice_mut(feed)
                .iter_mut()
                .for_each(|field| *field *= self.currents[(feed, feed)]);
        }
        Ok(fields)
    }
}

/// What each sample reads of each set of dipoles.
pub(super) fn fields(
    sets: &[Vec<Dipole>],
    samples: &[Sample],
    planner: &Planner,
) -> Result<Matrix> {
    dense::check_size(samples.len(), sets.len())?;
    let operator = planner.clone().kind(OperatorKind::Direct).plan(&sets.concat(), samples)?;
    let ends: Vec<usize> = sets
        .iter()
        .scan(0, |end, set| {
            *end += set.len();
            Some(*end)
        })
        .collect();
    let mut fields = Matrix::zeros(samples.len(), sets.len());
    fields.par_col_chunks_mut(1).enumerate().for_each(|(set, mut column)| {
        let field = operator.column_sum(ends[set] - sets[set].len()..ends[set]);
        field.into_iter().enumerate().for_each(|(row, value)| column[(row, 0)] = value);
    });
    ensure!(fields.is_all_finite(), "a sample lies on the currents of an element");
    Ok(fields)
}

fn of_models(array: &Array, frequency: Frequency) -> Result<Vec<Vec<Dipole>>> {
    ensure!(
        !array.models.is_empty(),
        "the measured element has no `model`; name one, or learn it from scans of a known-good unit with --reference"
    );
    let of_element = |(element, model): (&Element, &Sources)| {
        ensure!(
            (model.frequency().hz() / frequency.hz() - 1.0).abs() < 1e-4,
            "the element's model is at {}, and is needed at {frequency}",
            model.frequency()
        );
        model.check_free_space("the models of elements")?;
        let dipoles = model.dipoles().iter();
        Ok(dipoles
            .map(|own| if array.frame == Frame::Array { *own } else { placed(element, own) })
            .collect())
    };
    array.elements.iter().zip(array.models.iter().cycle()).map(of_element).collect()
}

fn of_wires(array: &Array, frequency: Frequency) -> Result<Vec<Vec<Dipole>>> {
    let along = array.wire(frequency).map_or(Ok(vec![(0.0, 1.0)]), |wire| {
        ensure!(
            wire.length < 0.9 * frequency.wavelength(),
            "the elements are {:.2} wavelengths long; the sinusoidal current holds below 0.9",
            wire.length / frequency.wavelength()
        );
        Ok(wire.samples(2 + (0.5 * wire.wavenumber * wire.length) as usize))
    })?;
    let of_element = |element: &Element| {
        let real = along.iter().map(|&(offset, moment)| {
            (element.position + element.axis * offset, element.axis * moment)
        });
        let with_image =
            real.flat_map(|real| [Some(real), array.ground.map(|z| mirrored(real.0, real.1, z))]);
        with_image.flatten().map(|(at, moment)| Dipole::electric(at, moment)).collect()
    };
    Ok(array.elements.iter().map(of_element).collect())
}

/// (4-5): each column as one magnetic dipole at its middle, and the currents in those.
fn of_columns(array: &Array, fed: &Matrix) -> (Vec<Vec<Dipole>>, Matrix) {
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
    let currents = Matrix::from_fn(columns, fed.ncols(), |column, feed| {
        members(column).map(|element| fed[(element, feed)]).sum()
    });
    ((0..columns).map(|column| vec![dipole(column)]).collect(), currents)
}

impl Array {
    /// The dipoles, images included, that the array radiates as when fed at nominal.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the frequency is out of range, or a measured element has no model for it.
    /// `Error::TooLarge` if the elements are too many to couple.
    pub fn sources(&self, frequency: Frequency) -> Result<Sources> {
        Response::new(self, None, frequency.validated()?)?.sources(&[Complex::ONE])
    }

    /// The map from each column's or element's feed, against nominal, to some samples.
    ///
    /// # Errors
    ///
    /// As [`sources`](Self::sources) and [`Planner::plan`](crate::operator::Planner::plan).
    pub fn operator(&self, unit: Unit, frequency: Frequency, samples: &[Sample]) -> Result<Dense> {
        Response::new(self, Some(unit), frequency.validated()?)?
            .at(samples, &Planner::new(frequency))
            .map(Dense)
    }

    pub(super) fn wire(&self, frequency: Frequency) -> Option<Wire> {
        let length = self.radiator.length.filter(|_| self.formulation == Formulation::Full)?;
        Some(Wire { wavenumber: frequency.wavenumber(), length })
    }

    /// The matrix that takes the elements' currents to their feeds, if they are coupled.
    pub(super) fn network_at(&self, frequency: Frequency) -> Result<Option<Matrix>> {
        match (&self.network, self.wire(frequency), self.radiator.coupling) {
            (Some(network), ..) => Ok(Some(Matrix::clone(network))),
            (_, Some(wire), Some((radius, feed))) => check_coupled(self.elements.len())
                .map(|()| Some(impedances(self, &wire, radius, feed))),
            _ => Ok(None),
        }
    }

    /// Where its field is known: before its ground plane, or before flat models that all face +z.
    pub(super) fn region(&self) -> Region {
        let behind = |model: &Sources| !model.region().contains(Place::Far(-Vec3::Z));
        let is_flat = self.elements.iter().all(|element| element.normal == Vec3::Z);
        let front = self.elements.iter().map(|element| element.position.z).fold(f64::MIN, f64::max);
        let front = (is_flat && self.models.iter().any(behind)).then_some(front);
        self.ground.or(front).map_or(Region::Everywhere, Region::Above)
    }
}
