//! Points sorted into cubes that double in size from level to level.

use std::ops::Range;

use rayon::prelude::*;

use crate::geometry::Vec3;

/// The most levels, which the bits of a key allow.
const MAX_DEPTH: u32 = 20;

/// The cubes of the finest level that both sides share.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    corner: Vec3,
    side: f64,
    /// The level at which one cube holds everything.
    pub depth: usize,
}

impl Frame {
    /// Cubes of this side, whose root is centred on the points.
    pub fn around((low, high): (Vec3, Vec3), side: f64) -> Option<Self> {
        let depth = (extent((low, high)) / side).log2().ceil().max(0.0);
        let half = side * depth.exp2() / 2.0;
        let corner = ((low + high) * 0.5).map(|middle| middle - half);
        (depth <= f64::from(MAX_DEPTH)).then_some(Self { corner, side, depth: depth as usize })
    }

    pub fn side(&self, level: usize) -> f64 {
        self.side * (1u64 << level) as f64
    }

    pub fn centre(&self, level: usize, cube: &Cube) -> Vec3 {
        self.corner + Vec3::from(cube.place.map(|index| f64::from(index) + 0.5)) * self.side(level)
    }
}

/// The longest side of a box, and a little more so that no point lies on the far face.
pub(super) fn extent((low, high): (Vec3, Vec3)) -> f64 {
    let size = high - low;
    size.x.max(size.y).max(size.z) * (1.0 + 1e-9)
}

pub(super) struct Cube {
    pub place: [i32; 3],
    /// Among the sorted points.
    pub points: Range<usize>,
    /// Among the cubes of the level below.
    pub children: Range<usize>,
}

impl Cube {
    /// Which eighth of its parent it is: bit 0 for x, 1 for y and 2 for z.
    pub fn octant(&self) -> usize {
        (0..3).map(|axis| (self.place[axis] as usize & 1) << axis).sum()
    }
}

pub(super) struct Tree {
    /// The index that each sorted point had.
    pub order: Vec<u32>,
    pub points: Vec<Vec3>,
    /// The cubes that hold points, finest first, each level in Morton order.
    pub levels: Vec<Vec<Cube>>,
}

impl Tree {
    pub fn new(frame: &Frame, points: &[Vec3]) -> Self {
        let last = (1 << frame.depth) - 1;
        let place = |point: Vec3| {
            (point - frame.corner).to_array().map(|c| ((c / frame.side) as i32).clamp(0, last))
        };
        let key = |place: [i32; 3]| {
            (0..3 * frame.depth)
                .map(|bit| (place[bit % 3] as u64 >> (bit / 3) & 1) << bit)
                .sum::<u64>()
        };
        let mut keyed: Vec<(u64, u32)> = points
            .par_iter()
            .enumerate()
            .map(|(index, &point)| (key(place(point)), index as u32))
            .collect();
        keyed.par_sort_unstable();
        let sorted: Vec<Vec3> = keyed.iter().map(|&(_, index)| points[index as usize]).collect();
        let leaf = |points: Range<usize>| Cube {
            place: place(sorted[points.start]),
            points,
            children: 0..0,
        };
        let mut levels = vec![runs(&keyed, |a, b| a.0 == b.0).map(leaf).collect::<Vec<_>>()];
        for level in 0..frame.depth {
            let (below, halved) = (&levels[level], |cube: &Cube| cube.place.map(|index| index / 2));
            let parent = |children: Range<usize>| Cube {
                place: halved(&below[children.start]),
                points: below[children.start].points.start..below[children.end - 1].points.end,
                children,
            };
            let parents = runs(below, |a, b| halved(a) == halved(b)).map(parent).collect();
            levels.push(parents);
        }
        Self { order: keyed.into_iter().map(|(_, index)| index).collect(), points: sorted, levels }
    }

    pub fn sorted<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.order.iter().map(|&index| values[index as usize]).collect()
    }

    pub fn unsorted<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let mut restored = values.to_vec();
        self.order.iter().zip(values).for_each(|(&index, &value)| restored[index as usize] = value);
        restored
    }
}

fn runs<T>(items: &[T], alike: impl FnMut(&T, &T) -> bool) -> impl Iterator<Item = Range<usize>> {
    items.chunk_by(alike).scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    })
}

/// Consecutive parts of a slice, of the given lengths.
pub(super) fn split<T>(
    mut values: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> Vec<&mut [T]> {
    lengths.filter_map(|length| values.split_off_mut(..length)).collect()
}
