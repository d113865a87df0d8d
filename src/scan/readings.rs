//! The values of a scan.

use super::{Component, Gating, Points};
use crate::error::ensure;
use crate::geometry::Lattice;
use crate::radiation::{Frequency, Sample};
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

/// Readings at one frequency: complex, magnitudes alone, or with phase that holds within groups.
///
/// ```
/// use huygens::{Component, Dipole, Frequency, Points, Sources, Vec3};
/// let antenna = Sources::new(Frequency::from_hz(1e9), [Dipole::electric(Vec3::ZERO, Vec3::X)])?;
/// let scan = antenna.scan(&Points::plane([11, 11], 0.1, 1.0, &[Component::EX])?)?;
/// assert_eq!(scan.values().len(), 121);
/// assert!(!scan.without_phase().has_phase());
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scan {
    pub(super) name: String,
    pub(super) frequency: Frequency,
    pub(super) points: Points,
    pub(super) values: Vec<Option<Complex>>,
    /// Whether each component was read with its phase.
    pub(super) phased: Vec<bool>,
    /// The phase group of each point; empty if all share one.
    pub(super) groups: Vec<i64>,
    /// The π of (3-3) for each point; empty if all are 1.
    pub(super) weights: Vec<f64>,
    /// What its reader left out or assumed, and whether each gives reason for doubt.
    pub(super) remarks: Vec<(bool, String)>,
    pub(super) gating: Option<Gating>,
    /// Whether it was read from a field solver's own format.
    pub(super) is_simulated: bool,
}

impl Scan {
    /// A scan with a complex value for every sample.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every sample has one finite value, and the frequency is in range.
    pub fn new(
        frequency: Frequency,
        points: Points,
        values: impl IntoIterator<Item = Complex>,
    ) -> Result<Self> {
        Self::with_gaps(frequency, points, values.into_iter().map(Some).collect())
    }

    /// A scan in which some samples are missing.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every sample has one finite value or `None`, and the frequency is in
    /// range.
    pub fn with_gaps(
        frequency: Frequency,
        points: Points,
        values: Vec<Option<Complex>>,
    ) -> Result<Self> {
        let expected = points.sample_count();
        ensure!(
            values.len() == expected,
            "{expected} samples need as many values, not {}",
            values.len()
        );
        ensure!(
            values.iter().flatten().all(|v| v.re.abs() < 1e100 && v.im.abs() < 1e100),
            "field values must be finite and below 1e100"
        );
        let frequency = frequency.validated()?;
        Ok(Self {
            name: "scan".into(),
            frequency,
            phased: vec![true; points.components.len()],
            groups: Vec::new(),
            points,
            values,
            weights: Vec::new(),
            remarks: Vec::new(),
            gating: None,
            is_simulated: false,
        })
    }

    /// The same scan under the name that messages and reports call it by.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn simulated(self) -> Self {
        Self { is_simulated: true, ..self }
    }

    pub(crate) fn is_simulated(&self) -> bool {
        self.is_simulated
    }

    /// The same scan with a weight for each point: the π of (3-3).
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every point has one weight, finite and not negative.
    pub fn weighted(self, weights: Vec<f64>) -> Result<Self> {
        ensure!(weights.len() == self.points.rows.len(), "every point needs one weight");
        ensure!(
            weights.iter().all(|w| (0.0..1e100).contains(w)),
            "weights must be finite and not negative"
        );
        Ok(Self { weights, ..self })
    }

    /// The scan in the other time convention.
    #[must_use]
    pub fn conjugated(self) -> Self {
        self.map(|value| value.conj())
    }

    /// The scan as a receiver with this complex gain would have read it.
    #[must_use]
    pub fn scaled(self, gain: Complex) -> Self {
        self.map(|value| value * gain)
    }

    pub(crate) fn noting(mut self, note: Option<String>) -> Self {
        self.remarks.extend(note.map(|note| (false, note)));
        self
    }

    pub(crate) fn remark(&mut self, is_doubt: bool, remark: impl Into<String>) {
        self.remarks.push((is_doubt, remark.into()));
    }

    /// The same values as other components.
    pub(crate) fn relabelled(self, components: &[Component]) -> Result<Self> {
        Ok(Self { points: self.points.with_components(components)?, ..self })
    }

    /// The scan with the values that a gate left of some samples.
    pub(crate) fn gated(
        mut self,
        values: impl Iterator<Item = (usize, Complex)>,
        gating: Gating,
    ) -> Self {
        values.for_each(|(sample, value)| self.values[sample] = Some(value));
        Self { gating: Some(gating), ..self }
    }

    /// The time gate that it went through, if any.
    pub fn gating(&self) -> Option<&Gating> {
        self.gating.as_ref()
    }

    /// The scan with every value changed. Magnitudes stay magnitudes.
    pub(crate) fn map(self, mut f: impl FnMut(Complex) -> Complex) -> Self {
        self.map_samples(|_, value| f(value))
    }

    /// The same, given the place of each.
    pub(crate) fn map_samples(mut self, mut f: impl FnMut(usize, Complex) -> Complex) -> Self {
        for ((sample, value), &phased) in
            self.values.iter_mut().enumerate().zip(self.phased.iter().cycle())
        {
            *value = value
                .map(|old| f(sample, old))
                .map(|new| if phased { new } else { new.norm().into() });
        }
        self
    }

    /// The name: its file's, if it was read from one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The frequency.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// Where and what it samples.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// The value of each sample, or `None` where it is missing. Magnitudes are real.
    pub fn values(&self) -> &[Option<Complex>] {
        &self.values
    }

    /// The values, with zero for any that is missing.
    pub fn filled_values(&self) -> Vec<Complex> {
        self.values.iter().map(|value| value.unwrap_or_default()).collect()
    }

    /// The [`filled_values`](Self::filled_values) of one component, if the scan has it.
    pub fn component(&self, component: Component) -> Option<Vec<Complex>> {
        let components = &self.points.components;
        let first = components.iter().position(|&c| c == component)?;
        Some(
            self.values[first..]
                .iter()
                .step_by(components.len())
                .map(|v| v.unwrap_or_default())
                .collect(),
        )
    }

    /// One component at every site of a grid that the points lie on, with zero where there is none.
    pub(crate) fn on_lattice(
        &self,
        component: Component,
        lattice: &Lattice,
    ) -> Option<Vec<Complex>> {
        let mut grid = vec![Complex::ZERO; lattice.x.count * lattice.y.count];
        for (position, value) in self.points.positions().into_iter().zip(self.component(component)?)
        {
            grid[lattice.index(position)?] = value;
        }
        Some(grid)
    }

    /// The weight of each point, or nothing if none were given.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The number of samples without a value.
    pub fn missing(&self) -> usize {
        self.values.iter().filter(|value| value.is_none()).count()
    }

    /// Its missing samples, and what was left out or assumed in reading it.
    pub fn warnings(&self) -> Vec<Warning> {
        let (name, missing, all) = (&self.name, self.missing(), self.values.len());
        let gaps = (missing > 0).then(|| {
            Warning::note(
                WarningCode::MissingSamples,
                format!(
                    "{missing} of the {all} samples in {name} have no value and were left out."
                ),
            )
        });
        let notes = self.remarks.iter().map(|(is_doubt, remark)| {
            Warning::graded(WarningCode::Reading, *is_doubt, format!("{name}: {remark}."))
        });
        gaps.into_iter()
            .chain(notes)
            .chain(self.gating.as_ref().map(|gating| gating.note(name)))
            .collect()
    }

    pub(super) fn weight_of(&self, sample: usize) -> f64 {
        self.weights.get(sample / self.points.components.len()).copied().unwrap_or(1.0)
    }

    /// The places of the samples that have a value and a weight above zero.
    pub(crate) fn counted(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|&i| self.values[i].is_some() && self.weight_of(i) > 0.0)
    }

    /// Those samples, with their values and weights.
    pub(crate) fn readings(&self) -> impl Iterator<Item = (Sample, Complex, f64)> {
        let samples = self.points.samples();
        self.counted()
            .map(move |i| (samples[i], self.values[i].unwrap_or_default(), self.weight_of(i)))
    }

    /// Moves points whose coordinates were rounded back onto their regular grid.
    ///
    /// Rounding gives every point of a row or column the same error. Positions that differ from
    /// point to point were measured, and stay as they are.
    pub(crate) fn snapped(mut self) -> Self {
        let Some(lattice) = self.points.lattice(self.frequency.grid_slack()) else {
            return self;
        };
        let distinct = |axis: usize| self.points.distinct(axis);
        if distinct(0) <= lattice.x.count + 1
            && distinct(1) <= lattice.y.count + 1
            && distinct(2) == 1
        {
            self.points
                .rows
                .iter_mut()
                .for_each(|row| *row = lattice.snap((*row).into()).to_array());
        }
        self
    }
}
