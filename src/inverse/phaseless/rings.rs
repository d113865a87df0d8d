//! Samples that a turn about the z axis carries on to each other.
//!
//! If it also carries the source surface on to itself, the fields of each azimuthal order are a space of
//! their own. A sphere or a cylinder has as many orders as points round it, and a square grid has four.

use std::f64::consts::TAU;

use crate::geometry::{Surface, Vec3};
use crate::radiation::{Dipole, Sample};

/// With fewer points round a ring, a subset of the readings is the quicker way.
const FEWEST_POINTS: usize = 4;
/// The share of a scan's readings that may lie on no whole ring.
const MOST_LEFT_OUT: f64 = 0.1;
/// How far a sample may be from its place, in wavelengths, and its axis or weight from its own.
const TOLERANCE: f64 = 3e-4;
/// How far outside their surface the turned sources may lie, in wavelengths. That adds few modes.
const BULGE: f64 = 0.25;

/// Rows in rings of equally many points.
#[derive(Clone, Debug)]
pub(crate) struct Rings {
    pub points: usize,
    /// Ring after ring, anticlockwise: each row, and −1 if its axis is against the turned one or else 1.
    pub rows: Vec<(usize, f64)>,
}

/// The readings of a problem, each with its scan and its weight.
pub(crate) struct Layout<'a> {
    pub samples: &'a [Sample],
    pub scans: &'a [usize],
    pub weights: &'a [f64],
    pub wavelength: f64,
}

fn turned(vector: Vec3, angle: f64) -> Vec3 {
    let (sin, cos) = angle.sin_cos();
    Vec3::new(cos * vector.x - sin * vector.y, sin * vector.x + cos * vector.y, vector.z)
}

impl Rings {
    /// Each row as a ring of its own.
    pub fn none(rows: usize) -> Self {
        Self { points: 1, rows: (0..rows).map(|row| (row, 1.0)).collect() }
    }

    pub fn count(&self) -> usize {
        self.rows.len() / self.points
    }

    /// The rings with the most points that suit both the samples and the sources.
    pub fn find(layout: &Layout<'_>, surface: &Surface, basis: &[Dipole]) -> Option<Self> {
        let circles = layout.circles();
        // The seam of a scan may be read twice, and a square grid has four points to a ring.
        let most = circles.iter().map(|rows| layout.places(rows)).max()?;
        let is_symmetric = |points: usize| {
            let angles = [8, 4, 2].map(|part| TAU * points.div_ceil(part) as f64 / points as f64);
            let stays = |at: Vec3| {
                angles
                    .iter()
                    .all(|&by| surface.distance(turned(at, by)) < BULGE * layout.wavelength)
            };
            basis.chunk_by(|a, b| a.position == b.position).all(|site| stays(site[0].position))
        };
        (FEWEST_POINTS..=most)
            .rev()
            .filter(|&points| most % points <= 1 || points == FEWEST_POINTS)
            .filter_map(|points| layout.rings(&circles, points))
            .find(|rings| is_symmetric(rings.points))
    }

    /// The rows on the rings in rising order, and the rings with the rows numbered among those.
    pub fn renumbered(&self) -> (Vec<usize>, Self) {
        let mut kept = Vec::from_iter(self.rows.iter().map(|own| own.0));
        kept.sort_unstable();
        let place = |&(row, sign): &(usize, f64)| (kept.partition_point(|&own| own < row), sign);
        let rows = self.rows.iter().map(place).collect();
        (kept, Self { points: self.points, rows })
    }
}

impl Layout<'_> {
    /// In wavelengths, or as a direction.
    fn position(&self, row: usize) -> Vec3 {
        let place = self.samples[row].place;
        place.vector() * if place.is_far() { 1.0 } else { self.wavelength.recip() }
    }

    /// The rows of each scan that lie on one circle about the axis.
    fn circles(&self) -> Vec<Vec<usize>> {
        let split = |mut rows: Vec<usize>, coordinate: fn(Vec3) -> f64| {
            let of = |row: &usize| coordinate(self.position(*row));
            rows.sort_by(|a, b| self.scans[*a].cmp(&self.scans[*b]).then(of(a).total_cmp(&of(b))));
            let is_same = |a: &usize, b: &usize| {
                self.scans[*a] == self.scans[*b] && of(b) - of(a) < TOLERANCE
            };
            Vec::from_iter(rows.chunk_by(is_same).map(<[_]>::to_vec))
        };
        let levels = split((0..self.samples.len()).collect(), |at| at.z);
        levels.into_iter().flat_map(|rows| split(rows, |at| at.x.hypot(at.y))).collect()
    }

    /// How many different places some rows have.
    fn places(&self, rows: &[usize]) -> usize {
        let mut places = Vec::from_iter(rows.iter().map(|&row| self.position(row).bits()));
        places.sort_unstable();
        places.dedup();
        places.len()
    }

    fn rings(&self, circles: &[Vec<usize>], points: usize) -> Option<Rings> {
        let (mut rows, mut to_spare) = (Vec::new(), vec![0.0; self.scans.iter().max()? + 1]);
        self.scans.iter().for_each(|&scan| to_spare[scan] += MOST_LEFT_OUT);
        for circle in circles {
            let mut free = circle.clone();
            while let Some(first) = free.pop() {
                let mut ring = vec![(first, 1.0)];
                for point in 1..points {
                    let angle = TAU * point as f64 / points as f64;
                    let Some((at, sign)) = self.image(first, angle, &free) else { break };
                    ring.push((free.swap_remove(at), sign));
                }
                let to_spare = &mut to_spare[self.scans[first]];
                if ring.len() == points {
                    rows.extend(ring)
                } else {
                    *to_spare -= ring.len() as f64
                }
                if *to_spare < 0.0 {
                    return None;
                }
            }
        }
        Some(Rings { points, rows })
    }

    /// Where among some rows a turned one is, and the sign of its axis.
    fn image(&self, row: usize, angle: f64, among: &[usize]) -> Option<(usize, f64)> {
        let own = &self.samples[row];
        let [position, axis] = [self.position(row), own.axis].map(|v| turned(v, angle));
        let matches = |&other: &usize| {
            let sample = &self.samples[other];
            (self.position(other) - position).norm() < TOLERANCE
                && sample.axis.cross(axis).norm() < TOLERANCE
                && (sample.kind, sample.place.is_far()) == (own.kind, own.place.is_far())
                && (self.weights[other] / self.weights[row] - 1.0).abs() < TOLERANCE
        };
        let at = among.iter().position(matches)?;
        Some((at, self.samples[among[at]].axis.dot(axis).signum()))
    }
}
