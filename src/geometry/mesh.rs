//! A surface of triangles, about the centre of the box around it.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::Vec3;
use crate::error::ensure;
use crate::{Error, Result};

const MAX_TRIANGLES: usize = 5_000_000;
/// Triangles that are searched one by one.
const LEAF: usize = 8;

pub(super) type Triangle = [Vec3; 3];

#[derive(PartialEq)]
pub(crate) struct Mesh {
    /// In the order of the tree's leaves, and facing outward if the mesh is closed.
    pub triangles: Vec<Triangle>,
    pub closed: bool,
    pub area: f64,
    pub radius: f64,
    /// The boxes of a binary tree: node i has the children 2i + 1 and 2i + 2.
    boxes: Vec<(Vec3, Vec3)>,
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Mesh({} triangles)", self.triangles.len())
    }
}

/// The normal times the area.
pub(super) fn vector_area(&[a, b, c]: &Triangle) -> Vec3 {
    (b - a).cross(c - a) * 0.5
}

pub(super) fn centroid(&[a, b, c]: &Triangle) -> Vec3 {
    (a + b + c) * (1.0 / 3.0)
}

impl Mesh {
    /// The mesh, and the centre that was taken off its vertices.
    pub fn new(mut triangles: Vec<Triangle>) -> Result<(Self, Vec3)> {
        if triangles.len() > MAX_TRIANGLES {
            return Err(Error::TooLarge(format!(
                "{} triangles are past the limit of {MAX_TRIANGLES}",
                triangles.len()
            )));
        }
        ensure!(
            triangles.iter().flatten().all(|vertex| vertex.norm() < 1e15),
            "the vertices of a mesh must be finite"
        );
        triangles.retain(|triangle| vector_area(triangle).norm() > 0.0);
        ensure!(!triangles.is_empty(), "the mesh has no triangle with an area");
        let (low, high) = Vec3::bounds(triangles.iter().flatten().copied());
        let centre = (low + high) * 0.5;
        triangles.iter_mut().flatten().for_each(|vertex| *vertex = *vertex - centre);
        orient(&mut triangles);
        let area: f64 = triangles.iter().map(|triangle| vector_area(triangle).norm()).sum();
        // Vector areas cancel on a closed surface, even one whose edges do not pair up.
        let opening =
            triangles.iter().fold(Vec3::ZERO, |sum, triangle| sum + vector_area(triangle));
        let radius = triangles.iter().flatten().map(|vertex| vertex.norm()).fold(0.0, f64::max);
        let mut boxes = Vec::new();
        build_tree(&mut triangles, 0, &mut boxes);
        Ok((Self { triangles, closed: opening.norm() < 1e-4 * area, area, radius, boxes }, centre))
    }

    pub fn half_size(&self) -> Vec3 {
        self.boxes[0].1
    }

    /// Negative inside a closed mesh.
    pub fn distance(&self, point: Vec3) -> f64 {
        let mut least = f64::INFINITY;
        self.search(point, 0, &self.triangles, &mut least);
        let inside = self.closed && self.box_distance(point, 0) == 0.0 && self.winding(point) > 0.5;
        if inside { -least } else { least }
    }

    fn box_distance(&self, point: Vec3, node: usize) -> f64 {
        let (middle, half) = self.boxes[node];
        ((point - middle).map(f64::abs) - half).map(|excess| excess.max(0.0)).norm()
    }

    fn search(&self, point: Vec3, node: usize, triangles: &[Triangle], least: &mut f64) {
        if triangles.len() <= LEAF {
            *least = triangles
                .iter()
                .map(|triangle| triangle_distance(point, triangle))
                .fold(*least, f64::min);
            return;
        }
        let (first, second) = triangles.split_at(triangles.len() / 2);
        let mut children = [(2 * node + 1, first), (2 * node + 2, second)]
            .map(|(node, part)| (self.box_distance(point, node), node, part));
        children.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (bound, node, part) in children {
            if bound < *least {
                self.search(point, node, part, least);
            }
        }
    }

    /// The solid angle of the mesh over 4π: one inside, and zero outside.
    fn winding(&self, point: Vec3) -> f64 {
        let half_angle = |triangle: &Triangle| {
            let [a, b, c] = triangle.map(|vertex| (vertex - point).unit());
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        };
        self.triangles.iter().map(half_angle).sum::<f64>() / TAU
    }
}

fn build_tree(triangles: &mut [Triangle], node: usize, boxes: &mut Vec<(Vec3, Vec3)>) {
    let (low, high) = Vec3::bounds(triangles.iter().flatten().copied());
    boxes.resize(boxes.len().max(node + 1), Default::default());
    boxes[node] = ((low + high) * 0.5, (high - low) * 0.5);
    if triangles.len() > LEAF {
        let (axis, middle) =
            (crate::numeric::index_of_largest((high - low).to_array()), triangles.len() / 2);
        let along = |triangle: &Triangle| centroid(triangle).to_array()[axis];
        triangles.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
        let (first, second) = triangles.split_at_mut(middle);
        build_tree(first, 2 * node + 1, boxes);
        build_tree(second, 2 * node + 2, boxes);
    }
}

fn edges(&[a, b, c]: &Triangle) -> [(Vec3, Vec3); 3] {
    [(a, b), (b, c), (c, a)]
}

fn triangle_distance(point: Vec3, triangle: &Triangle) -> f64 {
    let normal = vector_area(triangle).unit();
    if edges(triangle).iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0)
    {
        return (point - triangle[0]).dot(normal).abs();
    }
    let to_edge = |(from, to): (Vec3, Vec3)| {
        let (edge, offset) = (to - from, point - from);
        (offset - edge * (offset.dot(edge) / edge.dot(edge)).clamp(0.0, 1.0)).norm()
    };
    edges(triangle).map(to_edge).into_iter().fold(f64::INFINITY, f64::min)
}

/// Makes neighbours agree, keeping the side that most of each piece faces, and then turns the
/// whole outward.
fn orient(triangles: &mut [Triangle]) {
    let key = |(from, to): (Vec3, Vec3)| (from.bits().min(to.bits()), from.bits().max(to.bits()));
    let mut sharing: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, triangle) in triangles.iter().enumerate() {
        edges(triangle)
            .into_iter()
            .for_each(|edge| sharing.entry(key(edge)).or_default().push(index));
    }
    let mut seen = vec![false; triangles.len()];
    for first in 0..triangles.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let (mut piece, mut next, mut flipped) = (vec![first], 0, 0);
        while let Some(&index) = piece.get(next) {
            for edge in edges(&triangles[index]) {
                let &[a, b] = &sharing[&key(edge)][..] else { continue };
                let other = a + b - index;
                if !std::mem::replace(&mut seen[other], true) {
                    if edges(&triangles[other]).contains(&edge) {
                        triangles[other].reverse();
                        flipped += 1;
                    }
                    piece.push(other);
                }
            }
            next += 1;
        }
        if 2 * flipped > piece.len() {
            piece.into_iter().for_each(|index| triangles[index].reverse());
        }
    }
    if triangles.iter().map(|triangle| triangle[0].dot(vector_area(triangle))).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
}
