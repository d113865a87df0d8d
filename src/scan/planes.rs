//! Scans that lie on several planes, or on planes that face x or y.

use super::{Along, Component, Points, Scan};
use crate::geometry::{Coordinates, Turn, Vec3};

/// A table with more levels than this samples a volume.
pub(crate) const MOST_PLANES: usize = 8;

impl Points {
    /// The points of each level in z after a turn, if every level is a plane that they fill.
    fn levels(&self, turn: Turn) -> Option<Vec<Vec<usize>>> {
        let places: Vec<Vec3> = self.rows.iter().map(|&row| turn.of(row.into())).collect();
        let (low, high) = Vec3::bounds(places.iter().copied());
        let wobble = 0.02 * (high.x - low.x).min(high.y - low.y);
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by(|&a, &b| places[a].z.total_cmp(&places[b].z));
        let levels = order.chunk_by(|&a, &b| places[b].z - places[a].z <= wobble / 2.0);
        // A ring or an arc has nothing near its middle.
        let is_filled = |level: &[usize]| {
            let (low, high) = Vec3::bounds(level.iter().map(|&point| places[point]));
            let (size, middle) = (high - low, (low + high) * 0.5);
            let is_central = |&point: &usize| {
                (places[point].x - middle.x).abs() < 0.2 * size.x
                    && (places[point].y - middle.y).abs() < 0.2 * size.y
            };
            level.len() >= 9 && size.z < 0.02 * size.x.min(size.y) && level.iter().any(is_central)
        };
        let is_planar = self.coordinates == Coordinates::Cartesian
            && levels.clone().count() <= MOST_PLANES
            && levels.clone().all(is_filled);
        let mut levels: Vec<Vec<usize>> =
            is_planar.then(|| levels.map(<[usize]>::to_vec).collect())?;
        levels.iter_mut().for_each(|level| level.sort_unstable());
        levels.sort();
        Some(levels)
    }

    /// The axis that the points' plane or planes face.
    pub(crate) fn plane_normal(&self) -> Option<Vec3> {
        if self.plane_z().is_some() || self.coordinates != Coordinates::Cartesian {
            return self.plane_z().map(|_| Vec3::Z);
        }
        let counted =
            Turn::ALL.into_iter().filter_map(|turn| Some((self.levels(turn)?.len(), turn)));
        counted.min_by_key(|found| found.0).map(|(_, turn)| turn.back().of(Vec3::Z))
    }
}

impl Scan {
    /// The same field under turned axes; `None` if it has components that turn with the origin's z.
    pub(crate) fn turned(&self, turn: Turn) -> Option<Self> {
        const FIXED: [Along; 3] = [Along::X, Along::Y, Along::Z];
        let mut scan = self.clone();
        if turn == Turn::NONE {
            return Some(scan);
        }
        let points =
            Some(&mut scan.points).filter(|points| points.coordinates == Coordinates::Cartesian)?;
        points.rows.iter_mut().for_each(|row| *row = turn.of_each(*row));
        points.probe_axes.iter_mut().for_each(|axis| *axis = turn.of(*axis));
        for Component { along, .. } in
            points.components.iter_mut().filter(|component| component.along != Along::Probe)
        {
            *along = FIXED[turn.of_each(FIXED).iter().position(|former| former == along)?];
        }
        Some(scan)
    }

    /// A scan for each plane that faces z, in the order in which they start; or itself.
    pub(crate) fn by_planes(self) -> Vec<Self> {
        let is_one =
            self.points.plane_z().is_some() || self.points.coordinates != Coordinates::Cartesian;
        let Some(levels) = (!is_one).then(|| self.points.levels(Turn::NONE)).flatten() else {
            return vec![self];
        };
        fn some<T: Copy>(each: &[T], points: &[usize], width: usize) -> Vec<T> {
            let of_point =
                |&point: &usize| each.get(point * width..(point + 1) * width).unwrap_or_default();
            points.iter().flat_map(of_point).copied().collect()
        }
        let plane = |(index, level): (usize, &Vec<usize>)| Self {
            name: format!("{} (plane {})", self.name, index + 1),
            points: Points {
                rows: some(&self.points.rows, level, 1),
                probe_axes: some(&self.points.probe_axes, level, 1),
                times: some(&self.points.times, level, 1),
                components: self.points.components.clone(),
                ..self.points
            },
            values: some(&self.values, level, self.phased.len()),
            groups: some(&self.groups, level, 1),
            weights: some(&self.weights, level, 1),
            remarks: if index == 0 { self.remarks.clone() } else { Vec::new() },
            phased: self.phased.clone(),
            is_simulated: self.is_simulated,
            gating: self.gating.clone(),
            frequency: self.frequency,
        };
        // A group that spans planes would lose the phase that it carries between them.
        if !self.groups.is_empty() && !self.has_phase() {
            return vec![self];
        }
        levels.iter().enumerate().map(plane).collect()
    }
}
