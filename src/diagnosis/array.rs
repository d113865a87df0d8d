//! The description of an array.

use std::fmt;

use serde::Serialize;

use crate::error::ensure;
use crate::geometry::Vec3;
use crate::{Complex, Error, Result};

/// The most elements of an array, and of one with mutual coupling.
const MAX_ELEMENTS: usize = 100_000;
pub(super) const MAX_COUPLED: usize = 6000;

/// What each element is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Radiator {
    pub(super) length: Option<f64>,
    /// The wire's radius and the feed's impedance.
    pub(super) coupling: Option<(f64, Complex)>,
}

impl Radiator {
    /// A point dipole, whose feed is its moment in A·m.
    pub fn hertzian() -> Self {
        Self { length: None, coupling: None }
    }

    /// A centre-fed wire with a sinusoidal current, whose feed is that current in amperes.
    pub fn dipole(length: f64) -> Self {
        Self { length: Some(length), coupling: None }
    }

    /// Such a wire with mutual coupling, whose feed is a voltage behind `feed_impedance` ohms.
    pub fn coupled_dipole(length: f64, radius: f64, feed_impedance: impl Into<Complex>) -> Self {
        Self { length: Some(length), coupling: Some((radius, feed_impedance.into())) }
    }
}

/// One element of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// Its centre.
    pub position: Vec3,
    /// The unit vector along it.
    pub axis: Vec3,
    /// Its nominal feed.
    pub feed: Complex,
    /// The number of the column that it is fed with, from 1.
    pub column: usize,
    /// The number of its row, from 1.
    pub row: usize,
}

impl Element {
    /// An element at `[column, row]`.
    pub fn new(
        position: Vec3,
        axis: Vec3,
        feed: impl Into<Complex>,
        [column, row]: [usize; 2],
    ) -> Self {
        Self { position, axis: axis.unit(), feed: feed.into(), column, row }
    }
}

/// What has a feed of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unit {
    /// Each column, with its elements in their nominal ratios.
    Column,
    /// Each element.
    Element,
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Column { "column" } else { "element" })
    }
}

/// How an array's field is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Formulation {
    /// As described, with finite elements and coupling if they are given.
    #[default]
    Full,
    /// The thesis's (4-4): an uncoupled point dipole and its image for each element.
    Conductive,
    /// The thesis's (4-5): one magnetic dipole for each column.
    Magnetic,
}

/// An array of like elements, in free space or over a ground plane.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub(super) radiator: Radiator,
    pub(super) elements: Vec<Element>,
    pub(super) ground: Option<f64>,
    pub(super) formulation: Formulation,
    /// The column numbers in use, sorted.
    columns: Vec<usize>,
}

impl Array {
    /// An array of listed elements.
    pub fn new(radiator: Radiator, elements: Vec<Element>) -> Result<Self> {
        check_count(elements.len())?;
        ensure!(
            elements
                .iter()
                .all(|e| e.position.is_finite() && e.axis.is_finite() && e.feed.norm() < 1e100),
            "the positions and feeds of elements must be finite"
        );
        ensure!(
            elements.iter().any(|element| element.feed != Complex::ZERO),
            "the array has no element with a feed"
        );
        ensure!(
            radiator.length.is_none_or(|length| length > 0.0 && length.is_finite()),
            "the length of an element must be positive"
        );
        if let (Some(length), Some((radius, impedance))) = (radiator.length, radiator.coupling) {
            ensure!(
                radius > 0.0 && radius < length / 8.0,
                "the radius of an element must be positive and under an eighth of its length"
            );
            ensure!(
                impedance.re >= 0.0 && impedance.is_finite(),
                "the feed impedance must be finite, and its resistance not negative"
            );
        }
        let mut places = std::collections::HashSet::new();
        ensure!(
            elements.iter().all(|e| places.insert((e.position.bits(), e.axis.bits()))),
            "two elements are in the same place"
        );
        let columns: std::collections::BTreeSet<usize> =
            elements.iter().map(|element| element.column).collect();
        Ok(Self {
            radiator,
            elements,
            ground: None,
            formulation: Formulation::Full,
            columns: columns.into_iter().collect(),
        })
    }

    /// Columns along x and rows along y, centred on the origin and numbered from the negative end.
    /// Each element's feed is that of its column times that of its row.
    pub fn separable(
        radiator: Radiator,
        axis: Vec3,
        spacing: [f64; 2],
        feeds: [&[Complex]; 2],
    ) -> Result<Self> {
        check_count(feeds[0].len().saturating_mul(feeds[1].len()))?;
        ensure!(
            (0..2).all(|side| spacing[side] > 0.0 || feeds[side].len() == 1),
            "the spacing of columns and rows must be positive"
        );
        let place = |side: usize, index: usize| {
            spacing[side] * (index as f64 - (feeds[side].len() - 1) as f64 / 2.0)
        };
        let element = |i: usize, j: usize| {
            Element::new(
                Vec3::new(place(0, i), place(1, j), 0.0),
                axis,
                feeds[0][i] * feeds[1][j],
                [i + 1, j + 1],
            )
        };
        Self::new(
            radiator,
            (0..feeds[0].len())
                .flat_map(|i| (0..feeds[1].len()).map(move |j| element(i, j)))
                .collect(),
        )
    }

    /// The same array, moved.
    #[must_use]
    pub fn shifted(mut self, by: Vec3) -> Self {
        self.elements.iter_mut().for_each(|element| element.position += by);
        self
    }

    /// The same array in front of an infinite conducting plane at this z.
    pub fn over_ground(self, z: f64) -> Result<Self> {
        let half = self.radiator.length.unwrap_or(0.0) / 2.0;
        ensure!(
            self.elements.iter().all(|e| e.position.z - half * e.axis.z.abs() > z),
            "every element must lie above the ground plane"
        );
        Ok(Self { ground: Some(z), ..self })
    }

    /// The same array with its field computed another way.
    #[must_use]
    pub fn formulation(self, formulation: Formulation) -> Self {
        Self { formulation, ..self }
    }

    /// The same array with the feed of each column or element multiplied.
    pub fn with_feeds(&self, unit: Unit, factors: &[Complex]) -> Result<Self> {
        ensure!(
            factors.len() == self.count(unit),
            "the array has {} {unit}s, not {}",
            self.count(unit),
            factors.len()
        );
        let scaled = |(index, element): (usize, &Element)| Element {
            feed: element.feed * factors[self.unit_of(unit, index)],
            ..*element
        };
        Ok(Self {
            elements: self.elements.iter().enumerate().map(scaled).collect(),
            ..self.clone()
        })
    }

    /// The elements.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The number of columns or of elements.
    pub fn count(&self, unit: Unit) -> usize {
        if unit == Unit::Column { self.columns.len() } else { self.elements.len() }
    }

    /// The index of the column or element that an element is part of.
    pub fn unit_of(&self, unit: Unit, element: usize) -> usize {
        if unit == Unit::Column {
            self.columns.partition_point(|&column| column < self.elements[element].column)
        } else {
            element
        }
    }

    pub(super) fn is_coupled(&self) -> bool {
        self.radiator.coupling.is_some() && self.formulation == Formulation::Full
    }
}

fn check_count(elements: usize) -> Result<()> {
    ensure!(elements > 0, "the array has no elements");
    if elements > MAX_ELEMENTS {
        Err(Error::TooLarge(format!("{elements} elements are past the limit of {MAX_ELEMENTS}")))
    } else {
        Ok(())
    }
}
