//! Even patches on a mesh, however coarse or fine its triangles are.

use std::collections::HashMap;

use super::mesh::{Mesh, Triangle, centroid, vector_area};
use super::{Patch, Vec3};

/// A fragment of a triangle, or the middle of a patch.
#[derive(Clone, Copy)]
struct Piece {
    position: Vec3,
    /// The normal times the area.
    area: Vec3,
}

/// Cuts the triangles small, gathers the pieces around seeds that keep their distance, and evens
/// the groups out by Lloyd's iteration. No patch folds over a sharp edge.
pub(super) fn patches(mesh: &Mesh, spacing: f64) -> Vec<Patch> {
    let mut pieces = Vec::new();
    mesh.triangles.iter().for_each(|triangle| cut(triangle, spacing / 2.0, &mut pieces));
    let mut seeds = Seeds { reach: 0.8 * spacing, all: Vec::new(), cells: HashMap::new() };
    let mut groups: Vec<Vec<Piece>> = Vec::new();
    for _ in 0..3 {
        seeds = Seeds { all: Vec::new(), cells: HashMap::new(), ..seeds };
        for group in &mut groups {
            if !group.is_empty() {
                seeds.add(middle(&std::mem::take(group)));
            }
        }
        for piece in &pieces {
            let seed = seeds.nearest(piece).unwrap_or_else(|| seeds.add(*piece));
            groups.resize(groups.len().max(seed + 1), Vec::new());
            groups[seed].push(*piece);
        }
    }
    let patch = |group: &Vec<Piece>| {
        let Piece { position, area } = middle(group);
        Patch {
            position,
            tangents: area.unit().tangents(),
            area: group.iter().map(|piece| piece.area.norm()).sum(),
        }
    };
    groups.iter().filter(|group| !group.is_empty()).map(patch).collect()
}

fn cut(triangle: &Triangle, longest: f64, pieces: &mut Vec<Piece>) {
    let lengths = [0, 1, 2].map(|corner| (triangle[(corner + 1) % 3] - triangle[corner]).norm());
    let first = crate::numeric::index_of_largest(lengths);
    if lengths[first] <= longest {
        pieces.push(Piece { position: centroid(triangle), area: vector_area(triangle) });
        return;
    }
    let [a, b, c] = [0, 1, 2].map(|corner| triangle[(first + corner) % 3]);
    cut(&[a, (a + b) * 0.5, c], longest, pieces);
    cut(&[(a + b) * 0.5, b, c], longest, pieces);
}

/// The centroid of a group, dropped onto the plane of its nearest piece.
fn middle(group: &[Piece]) -> Piece {
    let sum = |part: &dyn Fn(&Piece) -> Vec3| {
        group.iter().fold(Vec3::ZERO, |sum, piece| sum + part(piece))
    };
    let size: f64 = group.iter().map(|piece| piece.area.norm()).sum();
    let mean = sum(&|piece| piece.position * (piece.area.norm() / size));
    let nearest = group[crate::numeric::index_of_largest(
        group.iter().map(|piece| -(piece.position - mean).norm()),
    )];
    let normal = nearest.area.unit();
    Piece {
        position: mean - normal * (mean - nearest.position).dot(normal),
        area: sum(&|piece| piece.area),
    }
}

struct Seeds {
    reach: f64,
    all: Vec<Piece>,
    cells: HashMap<[i64; 3], Vec<usize>>,
}

impl Seeds {
    fn cell(&self, coordinate: f64) -> i64 {
        (coordinate / (2.0 * self.reach)).floor() as i64
    }

    fn add(&mut self, seed: Piece) -> usize {
        let cell = seed.position.to_array().map(|coordinate| self.cell(coordinate));
        self.cells.entry(cell).or_default().push(self.all.len());
        self.all.push(Piece { area: seed.area.unit(), ..seed });
        self.all.len() - 1
    }

    /// The nearest seed within reach that faces the same way.
    fn nearest(&self, piece: &Piece) -> Option<usize> {
        let (low, normal) =
            (piece.position.to_array().map(|c| self.cell(c - self.reach)), piece.area.unit());
        let around = (0..8).filter_map(|corner| {
            self.cells.get(&[0, 1, 2].map(|axis| low[axis] + (corner >> axis & 1)))
        });
        let alike = around.flatten().filter(|&&seed| self.all[seed].area.dot(normal) > 0.6);
        let distances =
            alike.map(|&seed| ((self.all[seed].position - piece.position).norm(), seed));
        distances
            .filter(|(distance, _)| *distance < self.reach)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, seed)| seed)
    }
}
