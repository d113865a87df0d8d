//! An array whose element and coupling are unknown, as the estimator sees it.
//!
//! The currents are I = (Y − Σ cₖ Kₖ)⁻¹ (1 + ρ) f, with f the nominal feeds, Y the described coupling or the
//! identity, a few links Kₖ, and a small factor ρ of each feed for what those leave. The field is linear in I
//! and in the element's currents g. The unknowns are g, c and ρ in turn. An element that is known has one g.

use std::sync::{Arc, Mutex};

use crate::diagnosis::array::{Array, Frame, Unit};
use crate::diagnosis::coupling::{Wire, impedances};
use crate::diagnosis::element::Element;
use crate::diagnosis::estimate::of_unit_rms;
use crate::diagnosis::neighbours::{Link, links};
use crate::diagnosis::readings::Readings;
use crate::diagnosis::response::{Response, fields, placed};
use crate::error::{ensure, input};
use crate::estimation::{ForwardModel, Prior};
use crate::geometry::Vec3;
use crate::numeric::dense::{self, Matrix};
use crate::numeric::{
    J, ZERO, add_scaled, fit_constant, fitted_error, index_of_largest, norm, range, scaled,
};
use crate::operator::{Dense, Operator, Planner};
use crate::radiation::{Currents, Dipole, Frequency, Kind, Place, Region, Sample, Sources};
use crate::sampling::length;
use crate::{Complex, Result};

/// The spacing of the element's dipoles in wavelengths, and the most along a side. Closer ones add nothing.
const SPACING: f64 = 0.16;
const MOST_ALONG: f64 = 16.0;
/// The spread of the prior on g, over its RMS.
const ELEMENT_SPREAD: f64 = 1.5;
/// No sound unit's feeds scatter by more.
pub(super) const MOST_SPREAD: f64 = 0.3;

/// A Jacobian, and the unknowns that it is for.
type Linearised = (Vec<Complex>, Arc<Dense>);

#[derive(Clone)]
pub(super) struct UnknownArray {
    pub described: Array,
    pub unit: Unit,
    pub links: Vec<Link>,
    /// The least spread of ρ.
    pub spread: f64,
    /// Y, with a diagonal of about 1.
    network: Arc<Matrix>,
    /// The element's dipoles in its own frame, if it is to be learnt, and where they hold.
    basis: Vec<Dipole>,
    region: Region,
    frequency: Frequency,
    planner: Planner,
    weight_range: f64,
    samples: Arc<[Sample]>,
    /// What those read of each element, if it is known.
    known_fields: Option<Arc<Matrix>>,
    /// The estimator asks for one Jacobian several times.
    last: Arc<Mutex<Option<Linearised>>>,
}

impl UnknownArray {
    /// The model, and the unknowns to start from.
    pub fn new(array: &Array, readings: &Readings) -> Result<(Self, Vec<Complex>)> {
        let (frequency, count) = (readings.frequency, array.elements.len());
        let unit = if readings.along_curves { Unit::Column } else { Unit::Element };
        let normalised = |matrix: Matrix, own: Complex| {
            Matrix::from_fn(count, count, |m, n| matrix[(m, n)] / own)
        };
        let mean_own =
            |matrix: &Matrix| (0..count).map(|n| matrix[(n, n)]).sum::<Complex>() / count as f64;
        let mutual = |matrix: &Matrix, spread: f64| {
            let pairs = (0..count).flat_map(|m| (0..count).map(move |n| (m, n, -matrix[(m, n)])));
            Link {
                pairs: pairs.filter(|&(m, n, weight)| m != n && weight.norm() > 1e-4).collect(),
                spread,
            }
        };
        let stated = array
            .network_at(frequency)?
            .map(|network| normalised(network.clone(), mean_own(&network)));
        // Wires couple in known ratios, whatever their radius and their feed. A matched one takes half.
        let (main, first) = match &stated {
            Some(network) => {
                (Some(mutual(network, if array.network.is_some() { 1.0 } else { 0.3 })), ZERO)
            }
            None if array.radiator.is_measured => (None, ZERO),
            None => {
                let wire = array.wire(frequency).unwrap_or(Wire {
                    wavenumber: frequency.wavenumber(),
                    length: 0.02 * frequency.wavelength(),
                });
                let impedances = impedances(array, &wire, wire.length / 100.0, ZERO);
                let resistance = mean_own(&impedances).re;
                (Some(mutual(&normalised(impedances, resistance.into()), 0.7)), 0.25.into())
            }
        };
        let mut links = links(array, frequency.wavelength());
        let is_known = main.is_some() || array.models.len() > 1;
        links.iter_mut().filter(|_| is_known).for_each(|link| link.spread *= 0.2);
        let mut coupling = vec![ZERO; links.len()];
        coupling.extend(main.as_ref().map(|_| first));
        links.extend(main);
        let (basis, region) = match array.radiator.is_measured && array.models.is_empty() {
            true => element_basis(array, readings)?,
            false => (Vec::new(), Region::Everywhere),
        };
        let mut start = vec![Complex::ONE; basis.len().max(1)];
        start.extend(coupling.into_iter().chain(vec![ZERO; array.count(unit)]));
        let model = Self {
            described: array.clone(),
            unit,
            links,
            spread: 0.0,
            network: Arc::new(stated.unwrap_or_else(|| Matrix::identity(count, count))),
            basis,
            region,
            frequency,
            planner: readings.planner.clone(),
            weight_range: readings.weight_range(),
            samples: Arc::new([]),
            known_fields: None,
            last: Arc::default(),
        };
        Ok((model.moved(&readings.samples)?, start))
    }

    fn moved(&self, samples: &[Sample]) -> Result<Self> {
        let known =
            || Response::new(&self.described, None, self.frequency)?.fields(samples, &self.planner);
        let known_fields = self.basis.is_empty().then(known).transpose()?.map(Arc::new);
        Ok(Self { samples: samples.into(), known_fields, last: Arc::default(), ..self.clone() })
    }

    /// g, c and ρ.
    pub fn parts<'a>(&self, unknowns: &'a [Complex]) -> [&'a [Complex]; 3] {
        let (element, rest) = unknowns.split_at(self.basis.len().max(1));
        let (coupling, factors) = rest.split_at(self.links.len());
        [element, coupling, factors]
    }

    /// The array that some unknowns stand for, with an element of unit RMS.
    pub fn array(&self, unknowns: &[Complex]) -> Result<Array> {
        let ([element, coupling, factors], mut network) =
            (self.parts(unknowns), Matrix::clone(&self.network));
        self.links
            .iter()
            .zip(coupling)
            .for_each(|(link, &factor)| link.add_to(&mut network, factor));
        let factors = Vec::from_iter(factors.iter().map(|factor| 1.0 + factor));
        let mut array = self.described.with_feeds(self.unit, &factors)?;
        array.network = Some(Arc::new(network));
        if self.basis.is_empty() {
            return Ok(array);
        }
        let model = Sources::from_basis(self.frequency, &self.basis, &of_unit_rms(element))?;
        array.with_models(vec![model.valid_in(self.region.clone())], Frame::Element)
    }

    /// What that array's currents I are multiplied by: g's scale, and ‖f‖² / fᴴ I. Without the latter, the
    /// prior on g would favour a coupling that amplifies.
    fn level(&self, unknowns: &[Complex], currents: &[Complex]) -> [Complex; 2] {
        let ([element, ..], nominal) = (self.parts(unknowns), self.described.nominal());
        let scale = if self.basis.is_empty() { element[0] } else { rms(element).into() };
        [scale, fit_constant(&nominal, currents).inv()]
    }

    /// That array as one radiator, and its feed.
    fn whole(&self, unknowns: &[Complex]) -> Result<(Response, [Complex; 1])> {
        let response = Response::new(&self.array(unknowns)?, None, self.frequency)?;
        let feed = self.level(unknowns, response.currents.col_as_slice(0)).iter().product();
        Ok((response, [feed]))
    }

    fn fields(&self, response: &Response) -> Result<Arc<Matrix>> {
        let afresh = || Ok(Arc::new(response.fields(&self.samples, &self.planner)?));
        self.known_fields.clone().map_or_else(afresh, Ok)
    }

    fn try_jacobian(&self, unknowns: &[Complex]) -> Result<Matrix> {
        let (array, [element, _, factors]) = (self.array(unknowns)?, self.parts(unknowns));
        let response = Response::new(&array, Some(self.unit), self.frequency)?;
        let currents = dense::apply(response.currents.as_ref(), &vec![Complex::ONE; factors.len()]);
        let drives = Vec::from_iter(self.links.iter().map(|link| link.drive(&currents)));
        let network = array.network.as_ref().unwrap_or(&self.network);
        let by_links = dense::solve_lu(network, &dense::from_columns(currents.len(), &drives));
        let ([scale, level], nominal) = (self.level(unknowns, &currents), self.described.nominal());
        let currents = scaled(&currents, level);
        let of_factor = |(feed, factor): (usize, &Complex)| {
            scaled(response.currents.col_as_slice(feed), (1.0 + factor).inv())
        };
        let mut changes = dense::to_columns(&by_links);
        changes.extend(factors.iter().enumerate().map(of_factor));
        for change in &mut changes {
            *change = scaled(change, scale * level);
            let common = fit_constant(&nominal, change);
            add_scaled(change, -common, &currents);
        }
        let changes = dense::from_columns(currents.len(), &changes);
        let of_elements = self.fields(&response)?;
        let of_currents = dense::product(Matrix::as_ref(&of_elements), changes.as_ref());
        let copies = |dipole: &Dipole| {
            let elements = array.elements.iter().zip(&currents);
            elements.map(|(at, &current)| placed(at, dipole).scaled(current)).collect()
        };
        let of_element = match self.basis.is_empty() {
            true => dense::from_columns(
                self.samples.len(),
                &[dense::apply(Matrix::as_ref(&of_elements), &currents)],
            ),
            false => fields(
                &Vec::from_iter(self.basis.iter().map(copies)),
                &self.samples,
                &self.planner,
            )?,
        };
        let entry = |row: usize, column: usize| match column.checked_sub(element.len()) {
            None => of_element[(row, column)],
            Some(after) => of_currents[(row, after)],
        };
        Ok(Matrix::from_fn(self.samples.len(), unknowns.len(), entry))
    }

    /// Starts the element as the even aperture, linear or circular, that fits best.
    pub fn polarise(&self, unknowns: &mut [Complex], readings: &Readings) -> Result<()> {
        if self.basis.is_empty() {
            return Ok(());
        }
        let (jacobian, one) = (self.try_jacobian(unknowns)?, Complex::ONE);
        let elements = [[one, ZERO], [ZERO, one], [one, one], [one, -one], [one, J], [one, -J]]
            .map(|[x, y]| {
                let field = Vec3::X.phasor(x) + Vec3::Y.phasor(y);
                let share = |dipole: &Dipole| {
                    let along = dipole.moment.map(|part| part.re).unit();
                    if dipole.kind == Kind::Magnetic {
                        field.cross(Vec3::Z).dot(along)
                    } else {
                        -field.dot(along)
                    }
                };
                of_unit_rms(&Vec::from_iter(self.basis.iter().map(share)))
            });
        let misfit = |element: &Vec<Complex>| {
            let field = dense::apply(jacobian.subcols(0, element.len()), element);
            let turned = readings.groups.turned(&readings.values, &field, &readings.weights);
            let own = |rows: &std::ops::Range<usize>| {
                fitted_error(&field[rows.clone()], &turned[rows.clone()])
            };
            readings.ranges.iter().map(own).sum::<f64>()
        };
        let best = &elements[index_of_largest(elements.iter().map(|own| -misfit(own)))];
        unknowns[..best.len()].copy_from_slice(best);
        Ok(())
    }
}

pub(super) fn rms(values: &[Complex]) -> f64 {
    norm(values) / (values.len() as f64).sqrt()
}

/// Only a step into a resonance fails. Its field is no number, and so the step is refused.
impl ForwardModel for UnknownArray {
    fn predict(&self, unknowns: &[Complex]) -> Vec<Complex> {
        let field = |(response, feed): (Response, [Complex; 1])| {
            let currents = dense::apply(response.currents.as_ref(), &feed);
            Ok(dense::apply(Matrix::as_ref(&*self.fields(&response)?), &currents))
        };
        self.whole(unknowns)
            .and_then(field)
            .unwrap_or_else(|_| vec![f64::NAN.into(); self.samples.len()])
    }

    fn predict_at(&self, samples: &[Sample], unknowns: &[Complex]) -> Result<Vec<Complex>> {
        self.whole(unknowns)
            .and_then(|(response, feed)| response.field(&feed, samples, &self.planner))
    }

    fn jacobian(&self, unknowns: &[Complex]) -> Arc<dyn Operator> {
        let last = self.last.lock().ok().and_then(|last| last.clone());
        if let Some((_, jacobian)) = last.filter(|last| last.0 == unknowns) {
            return jacobian;
        }
        let none = |_| Matrix::zeros(self.samples.len(), unknowns.len());
        let jacobian = Arc::new(Dense(self.try_jacobian(unknowns).unwrap_or_else(none)));
        if let Ok(mut last) = self.last.lock() {
            *last = Some((unknowns.to_vec(), jacobian.clone()));
        }
        jacobian
    }

    fn is_linear(&self) -> bool {
        false
    }

    fn at(&self, samples: &[Sample]) -> Result<Arc<dyn ForwardModel>> {
        Ok(Arc::new(self.moved(samples)?))
    }

    fn sources(&self, unknowns: &[Complex]) -> Result<(Arc<[Dipole]>, Vec<Complex>)> {
        self.whole(unknowns).map(|(response, feed)| response.dipoles(&feed))
    }

    /// Over a surface, freer factors would trade against the element for whatever else the model lacks,
    /// such as the board's edge. Along a cut they are needed, for the reference's own drift.
    fn prior(&self, unknowns: &[Complex]) -> Prior {
        let [element, _, factors] = self.parts(unknowns);
        let found = if self.unit == Unit::Column { rms(factors).min(MOST_SPREAD) } else { 0.0 };
        let spreads = vec![ELEMENT_SPREAD * rms(element); element.len()]
            .into_iter()
            .chain(self.links.iter().map(|link| link.spread))
            .chain(vec![self.spread.max(found); factors.len()]);
        let variances = spreads.map(|spread| spread * spread).collect();
        Prior { mean: vec![ZERO; unknowns.len()], variances, has_free_scale: false }
    }

    fn weight_range(&self) -> f64 {
        self.weight_range
    }
}

/// Dipoles over the element's square: magnetic ones if it is only seen from the front, or else both kinds.
fn element_basis(array: &Array, readings: &Readings) -> Result<(Vec<Dipole>, Region)> {
    let size = array.radiator.size.ok_or_else(|| input!("to be learnt, the element needs its `size`: the side of the square that holds its currents"))?;
    let along = (size / (SPACING * readings.frequency.wavelength())).ceil().max(2.0);
    ensure!(
        along < 3.0 * MOST_ALONG,
        "an element of {} is too large to be learnt; reconstruct one, and name it as the `model`",
        length(size)
    );
    // A close scan resolves detail of half its distance.
    let near = readings.samples.iter().filter(|sample| !sample.place.is_far());
    let from = |element: &Element| {
        range(near.clone().map(|sample| (sample.place.vector() - element.position).norm())).0
    };
    let some = || array.elements.iter().step_by(array.elements.len().div_ceil(32));
    let along = along.max((2.0 * size / range(some().map(from)).0).ceil());
    let (along, sees) =
        (along.min(MOST_ALONG), |element: &Element, sample: &Sample| match sample.place {
            Place::Near(point) => (point - element.position).dot(element.normal) > 0.0,
            Place::Far(direction) => direction.dot(element.normal) > -1e-9,
        });
    let is_in_front =
        readings.samples.iter().all(|sample| some().all(|element| sees(element, sample)));
    let currents = if is_in_front { Currents::Magnetic } else { Currents::Both };
    let places = || (0..along as usize).map(|index| size * ((index as f64 + 0.5) / along - 0.5));
    let points = places().flat_map(|y| places().map(move |x| Vec3::new(x, y, 0.0)));
    let basis = points.flat_map(|point| {
        [Vec3::X, Vec3::Y].into_iter().flat_map(move |axis| currents.along(point, axis))
    });
    Ok((basis.collect(), if is_in_front { Region::Above(0.0) } else { Region::Everywhere }))
}

#[test]
fn the_jacobian_is_the_slope_of_the_field() {
    use crate::diagnosis::{Radiator, settings::Settings};
    use crate::numeric::{difference, random, relative_error};
    use crate::scan::{Component, Points};

    const STEP: f64 = 1e-5;
    let (frequency, feeds) = (Frequency::from_wavelength(1.0), [Complex::ONE, J, 0.5.into()]);
    let grid =
        |radiator| Array::separable(radiator, Vec3::X, [0.6; 2], [&feeds, &feeds[..2]]).unwrap();
    let points = Points::plane([9, 9], 0.5, 2.0, &[Component::EX, Component::EY]).unwrap();
    let scan = grid(Radiator::hertzian()).sources(frequency).unwrap().scan(&points).unwrap();
    for array in [Radiator::measured(0.4), Radiator::coupled_dipole(0.47, 0.002, 50.0)].map(grid) {
        let readings =
            Readings::new(std::slice::from_ref(&scan), &array, &Settings::default()).unwrap();
        let (model, mut unknowns) = UnknownArray::new(&array, &readings).unwrap();
        let [offset, step] =
            [0, 1].map(|seed| random::gaussian(&mut random::stream(seed, 0), unknowns.len()));
        add_scaled(&mut unknowns, 0.1, &offset);
        let [after, before] = [STEP, -STEP].map(|by| {
            let mut moved = unknowns.clone();
            add_scaled(&mut moved, by, &step);
            model.predict(&moved)
        });
        let slope = scaled(&difference(&after, &before), 0.5 / STEP);
        assert!(relative_error(&model.jacobian(&unknowns).apply(&step), &slope) < 1e-6);
        let elsewhere = model.predict_at(&readings.samples, &unknowns).unwrap();
        assert!(relative_error(&elsewhere, &model.predict(&unknowns)) < 1e-4);
    }
}
