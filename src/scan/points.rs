//! Where a scan is taken, and what is read there.

use super::{Along, Component};
use crate::Result;
use crate::error::ensure;
use crate::geometry::{Coordinates, Lattice, Vec3};
use crate::numeric::range;
use crate::radiation::{Place, Sample};

/// Scattered points hold less than this share of the grid that their coordinates span.
const SCATTERED: f64 = 0.02;

/// The points of a scan and the components read at each, without values.
///
/// Its samples are in row order: every component of the first point, then of the second.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    pub(super) coordinates: Coordinates,
    pub(super) rows: Vec<[f64; 3]>,
    pub(super) components: Vec<Component>,
    /// The direction of [`Along::Probe`] at each point; empty if no component uses it.
    pub(super) probe_axes: Vec<Vec3>,
    /// When each point was read, in seconds; empty if that is not known.
    pub(super) times: Vec<f64>,
    /// Whether Ludwig's components are written as circular ones.
    pub(crate) circular: bool,
}

impl Points {
    /// Points in any coordinates, with the same components at each.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there is no point or no component, a coordinate is not finite, or a
    /// component is repeated or needs a probe's direction.
    pub fn new(
        coordinates: Coordinates,
        rows: Vec<[f64; 3]>,
        components: &[Component],
    ) -> Result<Self> {
        Self::with_probe_axes(coordinates, rows, components, Vec::new())
    }

    /// Points that each have their own direction for [`Along::Probe`].
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every point has a direction, finite and not zero, and otherwise as
    /// [`new`](Self::new).
    pub fn with_probe_axes(
        coordinates: Coordinates,
        rows: Vec<[f64; 3]>,
        components: &[Component],
        probe_axes: Vec<Vec3>,
    ) -> Result<Self> {
        ensure!(!rows.is_empty(), "there are no points");
        ensure!(!components.is_empty(), "there are no field components");
        ensure!(
            rows.iter().flatten().all(|c| c.abs() < 1e15),
            "coordinates must be finite and below 1e15"
        );
        let repeated = (1..components.len()).find(|&i| components[..i].contains(&components[i]));
        ensure!(
            repeated.is_none(),
            "the component {} is given twice",
            components[repeated.unwrap_or(0)]
        );
        let needed = components.iter().any(|c| c.along == Along::Probe);
        ensure!(
            probe_axes.len() == rows.len() || (!needed && probe_axes.is_empty()),
            "a plain E or H needs its direction px, py, pz at every point"
        );
        ensure!(
            probe_axes.iter().all(|axis| axis.is_finite() && axis.norm() > 0.0),
            "a probe direction is zero"
        );
        Ok(Self {
            coordinates,
            rows,
            components: components.to_vec(),
            probe_axes,
            times: Vec::new(),
            circular: false,
        })
    }

    /// The same points with other components.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there is none, one is repeated, or one needs a probe's direction that the
    /// points lack.
    pub fn with_components(&self, components: &[Component]) -> Result<Self> {
        Self::with_probe_axes(
            self.coordinates,
            self.rows.clone(),
            components,
            self.probe_axes.clone(),
        )
        .map(|points| Self { times: self.times.clone(), ..points })
    }

    /// The same points with the time at which each was read, in seconds from any start. Without it,
    /// they are taken to have been read in their order, at an even pace.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless every point has one finite time.
    pub fn timed(self, times: Vec<f64>) -> Result<Self> {
        ensure!(
            times.len() == self.rows.len() && times.iter().all(|time| time.abs() < 1e100),
            "every point needs one finite time"
        );
        Ok(Self { times, ..self })
    }

    /// The time at which each point was read, or nothing.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// How the rows are to be read.
    pub fn coordinates(&self) -> Coordinates {
        self.coordinates
    }

    /// The coordinates of each point.
    pub fn rows(&self) -> &[[f64; 3]] {
        &self.rows
    }

    /// The components read at each point.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The direction of [`Along::Probe`] at each point, or nothing.
    pub fn probe_axes(&self) -> &[Vec3] {
        &self.probe_axes
    }

    /// The position of each point, or its direction in the far field.
    pub fn positions(&self) -> Vec<Vec3> {
        self.rows.iter().map(|&row| self.coordinates.position(row)).collect()
    }

    /// Whether these are directions in the far field.
    pub fn is_far_field(&self) -> bool {
        self.coordinates == Coordinates::FarField
    }

    /// The number of samples: points times components.
    pub fn sample_count(&self) -> usize {
        self.rows.len() * self.components.len()
    }

    /// Every sample. A probe faces along z on a plane, at the axis on a cylinder, and otherwise at
    /// the origin.
    pub fn samples(&self) -> Vec<Sample> {
        let positions = self.positions();
        let plane = self.plane_z();
        let mut samples = Vec::with_capacity(self.sample_count());
        for (index, (&row, &position)) in self.rows.iter().zip(&positions).enumerate() {
            let place =
                if self.is_far_field() { Place::Far(position) } else { Place::Near(position) };
            let facing = match (plane, self.coordinates) {
                (Some(z), _) => Vec3::Z * if z < 0.0 { 1.0 } else { -1.0 },
                (None, Coordinates::Cylindrical) => Vec3::new(-position.x, -position.y, 0.0).unit(),
                _ => -position.unit(),
            };
            samples.extend(self.components.iter().map(|component| {
                let axis = component.along.axis(|| self.coordinates.angles(row));
                let axis = axis.unwrap_or_else(|| self.probe_axes[index].unit());
                Sample { place, kind: component.kind, axis, facing, probe: 0 }
            }));
        }
        samples
    }

    /// The z of the plane that the points spread over, to within the wobble of a scanner.
    pub fn plane_z(&self) -> Option<f64> {
        if !matches!(self.coordinates, Coordinates::Cartesian | Coordinates::Cylindrical) {
            return None;
        }
        let (low, high) = Vec3::bounds(self.rows.iter().map(|&row| self.coordinates.position(row)));
        let (size, middle) = (high - low, (low.z + high.z) / 2.0);
        (size.z < 0.02 * size.x.min(size.y)).then_some(middle)
    }

    /// Whether they were picked from a grid, and hold less than this share of it.
    pub(crate) fn thins_a_grid(&self, most: f64) -> bool {
        (SCATTERED..most).contains(&self.share_of_grid())
    }

    fn share_of_grid(&self) -> f64 {
        self.rows.len() as f64 / (0..3).map(|axis| self.distinct(axis) as f64).product::<f64>()
    }

    /// The number of values that one coordinate takes.
    pub(super) fn distinct(&self, axis: usize) -> usize {
        let values = self.rows.iter().map(|row| (row[axis] as f32).to_bits());
        values.collect::<std::collections::BTreeSet<_>>().len()
    }

    /// The regular planar grid that the points lie on to within `tolerance` metres.
    pub fn lattice(&self, tolerance: f64) -> Option<Lattice> {
        let (low, high) = range(self.rows.iter().map(|row| row[2]));
        let level = self.coordinates == Coordinates::Cartesian && high - low <= tolerance;
        level
            .then(|| Lattice::detect(&self.positions(), tolerance))?
            .filter(Lattice::is_two_dimensional)
    }
}
