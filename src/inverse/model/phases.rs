//! The readings whose phase is unknown, but for that within groups.

use std::sync::Arc;

use crate::Complex;
use crate::inverse::phaseless::{Magnitudes, Misfit};
use crate::numeric::{ZERO, add_scaled};
use crate::uniqueness::PhaseGroups;

/// The last scans, whose phases follow the model's field. The scans before them hold that field in place.
pub(crate) struct Phases {
    /// The first of these scans, and its first row. The groups and the bounds count from that row.
    pub scan: usize,
    pub row: usize,
    pub groups: Arc<PhaseGroups>,
    /// The readings at a detector's floor.
    pub bounds: Vec<bool>,
    /// Whether the first scan is one group, whose phase the answer then takes.
    pub has_reference: bool,
}

impl Phases {
    pub(super) fn magnitudes(&self, values: &[Complex]) -> Magnitudes {
        Magnitudes::in_groups(&values[self.row..], self.groups.clone(), self.bounds.clone())
    }

    /// Gives the readings the phases of a field, and takes out what noise of this power adds to them.
    pub(super) fn complete(
        &self,
        values: &mut [Complex],
        field: &[Complex],
        weights: &[f64],
        noise_power: f64,
    ) {
        let (data, field) = (self.magnitudes(values), &field[self.row..]);
        let misfit =
            Misfit { weights: weights[self.row..].to_vec(), noise_power, ..Misfit::plain(&data) };
        let own = &mut values[self.row..];
        own.copy_from_slice(field);
        add_scaled(own, -1.0, &misfit.evaluate(&[], field).excess(field));
    }

    /// The field where the readings show it, which is not under a floor.
    pub(super) fn seen(&self, field: &[Complex]) -> Vec<Complex> {
        field
            .iter()
            .enumerate()
            .map(|(row, &value)| if self.is_bound(row) { ZERO } else { value })
            .collect()
    }

    pub(super) fn is_bound(&self, row: usize) -> bool {
        row >= self.row && self.bounds[row - self.row]
    }

    /// The share of a complex error's power that a reading shows.
    pub(super) fn shown(&self, row: usize) -> f64 {
        row.checked_sub(self.row).map_or(1.0, |row| self.groups.shown(row))
    }
}
