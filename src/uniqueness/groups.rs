//! Which readings share a phase.

use std::collections::BTreeMap;

use crate::Complex;
use crate::numeric::with_modulus;

/// Readings in groups, each with one unknown phase. A scan with phase is one group, and a magnitude is
/// a group of its own.
///
/// ```
/// use huygens::uniqueness::PhaseGroups;
/// let groups = PhaseGroups::new([Some("row 1"), Some("row 1"), Some("row 2"), None, None]);
/// assert_eq!((groups.readings(), groups.count()), (5, 4));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PhaseGroups {
    /// The rows of each group that has several.
    shared: Vec<Vec<usize>>,
    /// The place of each row's group among those.
    places: Vec<Option<usize>>,
}

impl PhaseGroups {
    /// Readings with the same label share a phase. One without a label is a magnitude.
    pub fn new<L: Ord>(labels: impl IntoIterator<Item = Option<L>>) -> Self {
        let (mut members, mut places) = (BTreeMap::<L, Vec<usize>>::new(), Vec::new());
        for (row, label) in labels.into_iter().enumerate() {
            label.into_iter().for_each(|label| members.entry(label).or_default().push(row));
            places.push(None);
        }
        let shared: Vec<Vec<usize>> = members.into_values().filter(|rows| rows.len() > 1).collect();
        for (place, rows) in shared.iter().enumerate() {
            rows.iter().for_each(|&row| places[row] = Some(place));
        }
        Self { shared, places }
    }

    /// This many magnitudes.
    pub fn magnitudes(readings: usize) -> Self {
        Self { shared: Vec::new(), places: vec![None; readings] }
    }

    /// The number of readings.
    pub fn readings(&self) -> usize {
        self.places.len()
    }

    /// The number of groups, and so of unknown phases.
    pub fn count(&self) -> usize {
        self.readings() - self.shared.iter().map(|rows| rows.len() - 1).sum::<usize>()
    }

    /// The rows of each group that has several.
    pub(crate) fn shared(&self) -> &[Vec<usize>] {
        &self.shared
    }

    pub(crate) fn is_alone(&self, row: usize) -> bool {
        self.places[row].is_none()
    }

    /// The share of a complex error that a reading shows, as its group's phase takes up the rest.
    pub(crate) fn shown(&self, row: usize) -> f64 {
        1.0 - 0.5 / self.places[row].map_or(1, |place| self.shared[place].len()) as f64
    }

    /// The groups among some rows.
    pub(crate) fn among(&self, rows: &[usize]) -> Self {
        Self::new(rows.iter().map(|&row| self.places[row]))
    }

    /// Whether some group holds a row of each of two kinds.
    pub(crate) fn joins(&self, is_first_kind: impl Fn(usize) -> bool) -> bool {
        let is_mixed = |rows: &Vec<usize>| {
            rows.iter().any(|&row| is_first_kind(row) != is_first_kind(rows[0]))
        };
        self.shared.iter().any(is_mixed)
    }

    /// For each shared group, the unit factor that brings its readings nearest to a field.
    /// `overlap` is a row's weighted product of the conjugate reading and the field.
    pub(crate) fn turns(
        &self,
        overlap: impl Fn(usize) -> Complex,
    ) -> impl Iterator<Item = (&[usize], Complex)> {
        self.shared.iter().map(move |rows| {
            (&rows[..], with_modulus(rows.iter().map(|&row| overlap(row)).sum(), 1.0))
        })
    }

    /// The readings with each group's phase taken from a field.
    pub(crate) fn turned(
        &self,
        readings: &[Complex],
        field: &[Complex],
        weights: &[f64],
    ) -> Vec<Complex> {
        let mut turned: Vec<Complex> = field
            .iter()
            .zip(readings)
            .map(|(&field, reading)| with_modulus(field, reading.norm()))
            .collect();
        for (rows, turn) in self.turns(|row| readings[row].conj() * field[row] * weights[row]) {
            rows.iter().for_each(|&row| turned[row] = readings[row] * turn);
        }
        turned
    }
}
