//! The data of a phaseless problem.

use std::sync::Arc;

use crate::error::ensure;
use crate::numeric::{difference, largest, modulus, norm, scaled, select, with_modulus};
use crate::operator::Operator;
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Result};

/// The magnitude of each row of an operator, and what else is known of the readings.
#[derive(Clone, Debug)]
pub struct Magnitudes {
    pub(super) values: Vec<f64>,
    /// Whether a value is only an upper bound.
    pub(super) bounds: Vec<bool>,
    /// The surface of each row, counted from zero.
    pub(super) surfaces: Vec<usize>,
    pub(super) unknown_gains: bool,
    pub(super) groups: Arc<PhaseGroups>,
    /// The phase of each reading within its group, as a unit phasor; empty if no group is shared.
    pub(super) phases: Vec<Complex>,
}

impl Magnitudes {
    /// Readings on one surface.
    ///
    /// # Errors
    ///
    /// `Error::Input` if a value is negative or not finite, or none is above zero.
    pub fn new(values: Vec<f64>) -> Result<Self> {
        ensure!(
            values.iter().all(|value| (0.0..1e150).contains(value)),
            "magnitudes must be finite and not negative"
        );
        ensure!(values.iter().any(|&value| value > 0.0), "the magnitudes are all zeros");
        Ok(Self::unchecked(values))
    }

    fn unchecked(values: Vec<f64>) -> Self {
        Self {
            bounds: vec![false; values.len()],
            surfaces: vec![0; values.len()],
            groups: Arc::new(PhaseGroups::magnitudes(values.len())),
            phases: Vec::new(),
            values,
            unknown_gains: false,
        }
    }

    /// The magnitudes of a complex field.
    ///
    /// # Errors
    ///
    /// `Error::Input` if a value is not finite, or none is above zero.
    pub fn of(field: &[Complex]) -> Result<Self> {
        Self::new(field.iter().map(|value| value.norm()).collect())
    }

    /// Readings whose phase counts within each group, some of them upper `bounds`.
    pub(crate) fn in_groups(
        readings: &[Complex],
        groups: Arc<PhaseGroups>,
        bounds: Vec<bool>,
    ) -> Self {
        let phased = readings.iter().filter(|_| !groups.shared().is_empty());
        let phases = phased.map(|&reading| with_modulus(reading, 1.0)).collect();
        Self {
            groups,
            phases,
            bounds,
            ..Self::unchecked(readings.iter().map(|&reading| modulus(reading)).collect())
        }
    }

    pub(super) fn has_groups(&self) -> bool {
        !self.phases.is_empty()
    }

    /// Each row of a shared group, with the phase at which its reading is nearest to a field.
    pub(super) fn nearest_phases(
        &self,
        field: &[Complex],
        weight: impl Fn(usize) -> f64,
    ) -> Vec<(usize, Complex)> {
        let overlap =
            |row: usize| self.phases[row].conj() * field[row] * (self.values[row] * weight(row));
        let turns = self.groups.turns(overlap);
        turns
            .flat_map(|(rows, turn)| rows.iter().map(move |&row| (row, self.phases[row] * turn)))
            .collect()
    }

    /// Says which surface each row is on. They are numbered from zero, with none left out.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every reading has a surface, and every surface a reading above zero.
    pub fn on_surfaces(self, surfaces: Vec<usize>) -> Result<Self> {
        ensure!(
            surfaces.len() == self.values.len() && surfaces.iter().all(|&s| s < surfaces.len()),
            "every reading needs the number of its surface"
        );
        let data = Self { surfaces, ..self };
        ensure!(
            data.powers(data.values.iter().copied()).iter().all(|&power| power > 0.0),
            "a surface has no reading above zero"
        );
        Ok(data)
    }

    /// Marks the readings at a detector's floor, where the field is at most the value read.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless there is one mark for each reading.
    pub fn with_upper_bounds(self, bounds: Vec<bool>) -> Result<Self> {
        ensure!(
            bounds.len() == self.values.len(),
            "every reading must be marked as a bound or not"
        );
        Ok(Self { bounds, ..self })
    }

    /// Whether each surface was read with its own unknown gain, which [`Recovery`](super::Recovery),
    /// [`amplitude_flow`](super::amplitude_flow) and [`gauss_newton`](super::gauss_newton) then fit.
    #[must_use]
    pub fn unknown_gains(self, unknown_gains: bool) -> Self {
        Self { unknown_gains, ..self }
    }

    /// The readings.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The nearest field that has these magnitudes: the operator 𝓜 of (3-81). It ends with the
    /// field or the readings, whichever is shorter.
    pub fn impose(&self, field: &[Complex]) -> Vec<Complex> {
        let rows = field.iter().zip(&self.values).zip(&self.bounds);
        let nearest = |((&value, &size), &bound): ((&Complex, &f64), &bool)| {
            if bound && modulus(value) <= size { value } else { with_modulus(value, size) }
        };
        let mut imposed: Vec<Complex> = rows.map(nearest).collect();
        for (row, phase) in self.nearest_phases(field, |_| 1.0) {
            imposed[row] = phase * self.values[row];
        }
        imposed
    }

    /// The distance of a field from these magnitudes, relative to their size. It is infinite for a
    /// field of another length.
    pub fn residual(&self, field: &[Complex]) -> f64 {
        if field.len() != self.values.len() {
            return f64::INFINITY;
        }
        norm(&difference(field, &self.impose(field))) / self.norm()
    }

    /// How far an amplitude is above a row's reading times `factor`; zero if it is under a bound.
    pub(super) fn error(&self, row: usize, amplitude: f64, factor: f64) -> f64 {
        let error = amplitude - factor * self.values[row];
        if self.bounds[row] { error.max(0.0) } else { error }
    }

    pub(crate) fn norm(&self) -> f64 {
        self.values.iter().map(|value| value * value).sum::<f64>().sqrt()
    }

    /// A field, scaled to the size of the readings.
    pub(crate) fn levelled(&self, field: &[Complex]) -> Vec<Complex> {
        scaled(field, self.norm() / norm(field))
    }

    pub(crate) fn surface_count(&self) -> usize {
        self.surfaces.iter().max().map_or(0, |last| last + 1)
    }

    pub(super) fn rows_of(&self, surface: usize) -> Vec<usize> {
        (0..self.values.len()).filter(|&row| self.surfaces[row] == surface).collect()
    }

    /// The magnitudes of some rows, as one surface.
    pub(crate) fn part(&self, rows: &[usize]) -> Self {
        Self { bounds: select(&self.bounds, rows), ..Self::unchecked(select(&self.values, rows)) }
    }

    /// These magnitudes as one surface, and then others as a second.
    pub(crate) fn followed_by(&self, other: &Self) -> Self {
        Self {
            bounds: [&self.bounds[..], &other.bounds].concat(),
            surfaces: [vec![0; self.values.len()], vec![1; other.values.len()]].concat(),
            ..Self::unchecked([&self.values[..], &other.values].concat())
        }
    }

    /// The sum of squares on each surface.
    pub(super) fn powers(&self, amplitudes: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut powers = vec![0.0; self.surface_count()];
        self.surfaces
            .iter()
            .zip(amplitudes)
            .for_each(|(&surface, amplitude)| powers[surface] += amplitude * amplitude);
        powers
    }

    /// These readings with each surface scaled to share the power as `field` does, if gains are
    /// unknown.
    pub(super) fn balanced_like(&self, field: &[Complex]) -> Self {
        let (found, read) = (
            self.powers(field.iter().map(|&v| modulus(v))),
            self.powers(self.values.iter().copied()),
        );
        if !self.unknown_gains || found.contains(&0.0) {
            return self.clone();
        }
        let overall = read.iter().sum::<f64>() / found.iter().sum::<f64>();
        let factors: Vec<f64> =
            found.iter().zip(read).map(|(found, read)| (overall * found / read).sqrt()).collect();
        Self {
            values: self
                .values
                .iter()
                .zip(&self.surfaces)
                .map(|(value, &s)| value * factors[s])
                .collect(),
            ..self.clone()
        }
    }

    pub(super) fn check(&self, operator: &dyn Operator, start: Option<&[Complex]>) -> Result<()> {
        ensure!(
            operator.rows() == self.values.len(),
            "the operator has {} rows but there are {} magnitudes",
            operator.rows(),
            self.values.len()
        );
        ensure!(
            start.is_none_or(|start| start.len() == operator.columns()),
            "the start needs a value for each of the {} unknowns",
            operator.columns()
        );
        Ok(())
    }
}

/// Which readings are at the floor: under the stated one, or piled up on a scan's least value.
pub(crate) fn at_floor(readings: &[f64], floor: Option<f64>) -> Vec<bool> {
    let least = (1.0 + 1e-6) * readings.iter().copied().fold(f64::INFINITY, f64::min);
    // A symmetric pattern repeats a value up to eight times.
    let piled = least > 0.0 && readings.iter().filter(|&&reading| reading <= least).count() > 8;
    let limit = floor.map_or(if piled { least } else { -1.0 }, |floor| {
        floor * (1.0 + 1e-9) * largest(readings.iter().copied())
    });
    readings.iter().map(|&reading| reading <= limit).collect()
}
