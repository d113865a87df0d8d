//! Judging a scan by the sampling theorems: its step, its edges, and the angle that it covers.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;
use serde::Serialize;

use crate::Complex;
use crate::geometry::{Surface, Turn, Vec3};
use crate::numeric::{decibels, largest, quantile, range};
use crate::radiation::{Frequency, Ground, Kind, Place};
use crate::scan::Scan;

/// The most samples whose neighbours are looked up.
const PROBES: usize = 200;

/// The far-field directions that a scan determines: all φ, over a range of θ.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ValidAngle {
    /// The least θ, in degrees.
    pub theta_min_deg: f64,
    /// The greatest θ, in degrees.
    pub theta_max_deg: f64,
    /// What takes the axis that θ is counted from to z.
    #[serde(skip)]
    pub(crate) turn: Turn,
}

impl ValidAngle {
    /// Whether it spans no whole degree, as the summary prints it.
    pub(crate) fn is_empty(&self) -> bool {
        self.span_deg() < 0.5
    }

    pub(crate) fn between(a: f64, b: f64) -> Self {
        Self { theta_min_deg: a.min(b), theta_max_deg: a.max(b), turn: Turn::NONE }
    }

    /// The axis that θ is counted from: z, unless the scan's plane faces x or y.
    pub fn axis(&self) -> Vec3 {
        self.turn.back().of(Vec3::Z)
    }

    /// The cone in which rays from all of an antenna cross a plane at `distance` in z that reaches
    /// `overhang` beyond it on every side: tan θ = (L − D)/2d.
    pub fn of_plane(overhang: f64, distance: f64) -> Self {
        let angle = overhang.max(0.0).atan2(distance.abs()).to_degrees();
        if distance >= 0.0 {
            Self::between(0.0, angle)
        } else {
            Self::between(180.0 - angle, 180.0)
        }
    }

    /// Whether a direction is in the range.
    pub fn contains(&self, direction: Vec3) -> bool {
        (self.theta_min_deg - 1e-9..=self.theta_max_deg + 1e-9)
            .contains(&self.turn.of(direction).angles().0.to_degrees())
    }

    /// The extent in θ, in degrees: for a planar scan, the half-angle of the cone.
    pub fn span_deg(&self) -> f64 {
        self.theta_max_deg - self.theta_min_deg
    }
}

/// What the sampling theorems say of some scans of one antenna.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// The step over the largest that the antenna's size allows; above 1 is undersampled.
    ///
    /// Between neighbours, the paths from different parts of the antenna may change by one
    /// wavelength relative to each other. That is theorem 1 up close and theorem 3 far away.
    pub step_ratio: f64,
    /// The usual distance between neighbours on a planar scan, in wavelengths.
    pub planar_step: Option<f64>,
    /// The strongest field where the scan ends, in dB against its peak; `None` if it is closed.
    pub edge_level_db: Option<f64>,
    /// `None` if no full ring of directions is covered.
    pub valid_angle: Option<ValidAngle>,
    /// Whether the samples lie along curves and not over a surface.
    pub along_curves: bool,
}

/// A distinct place, and the strongest reading there against the peak of its scan.
#[derive(Clone, Copy)]
struct Spot {
    place: Place,
    level: f64,
}

impl Survey {
    /// Surveys scans of an antenna that lies within a surface. Scans count together where they
    /// interleave, and by the best of them where they do not.
    pub fn of(scans: &[Scan], antenna: &Surface) -> Option<Self> {
        Self::over(None, scans, antenna)
    }

    /// The same over a ground, if there is one. The antenna and its image radiate as one, and a scan has no
    /// edge where it meets the ground.
    pub fn over(
        ground: impl Into<Option<Ground>>,
        scans: &[Scan],
        antenna: &Surface,
    ) -> Option<Self> {
        let ground = ground.into();
        let frequency = scans.first()?.frequency();
        let mut groups: Vec<(Option<f64>, Vec<Spot>)> = Vec::new();
        for scan in scans {
            let plane = scan.points().plane_z();
            let same = |z: &Option<f64>| match (z, plane) {
                (Some(a), Some(b)) => (a - b).abs() < 0.01 * frequency.wavelength(),
                (a, b) => a.is_none() && b.is_none(),
            };
            match groups.iter_mut().find(|(z, _)| same(z)) {
                Some((_, group)) => group.extend(spots(scan)),
                None => groups.push((plane, spots(scan))),
            }
        }
        let surveys = groups.iter().filter(|(_, spots)| !spots.is_empty());
        let survey = |(plane, spots): &(Option<f64>, Vec<Spot>)| {
            let over = |ground| Self::of_spots(frequency, spots, *plane, antenna, ground);
            ground.map_or_else(|| over(None), |own| over(Some(own)).or_direct(over(None), &own))
        };
        surveys.map(survey).reduce(Self::best)
    }

    /// This survey over a ground, or that of the `direct` wave alone if it covers more. A scan may catch both
    /// rays of a direction on their way out, before the one has met the ground.
    fn or_direct(self, mut direct: Self, ground: &Ground) -> Self {
        if ground.up() == Vec3::Z {
            let both = |own: ValidAngle| {
                let least = own.theta_min_deg.max(180.0 - own.theta_max_deg);
                (least < 90.0).then(|| ValidAngle::between(least, 90.0))
            };
            direct.valid_angle = direct.valid_angle.and_then(both);
        }
        let is_closed = direct.valid_angle.is_some() && direct.edge_level_db.is_none();
        if is_closed || direct.span_deg() > self.span_deg() { direct } else { self }
    }

    fn span_deg(&self) -> f64 {
        self.valid_angle.map_or(-1.0, |angle| angle.span_deg())
    }

    fn best(self, other: Self) -> Self {
        let (wide, narrow) =
            if other.span_deg() > self.span_deg() { (other, self) } else { (self, other) };
        let fine = if narrow.step_ratio < wide.step_ratio && !narrow.along_curves {
            &narrow
        } else {
            &wide
        };
        Self { step_ratio: fine.step_ratio, planar_step: fine.planar_step, ..wide.clone() }
    }

    fn of_spots(
        frequency: Frequency,
        spots: &[Spot],
        plane: Option<f64>,
        alone: &Surface,
        ground: Option<Ground>,
    ) -> Self {
        let antenna = &ground.map_or_else(|| alone.clone(), |ground| ground.with_image(alone));
        // Neighbours are found on the plane itself, or else among directions from the antenna.
        let centre = antenna.centre();
        let chart = |spot: &Spot| {
            if plane.is_some() { spot.place.vector() } else { spot.place.direction_from(centre) }
        };
        let charted: Vec<Vec3> = spots.iter().map(chart).collect();
        // The golden ratio spreads the probes without falling in step with the rows of a grid.
        let probes: Vec<usize> = (0..PROBES)
            .map(|i| ((i as f64 * 0.618_033_988_749_895).fract() * spots.len() as f64) as usize)
            .collect();
        let boxes =
            Vec::from_iter(charted.chunks(RUN).map(|run| Vec3::bounds(run.iter().copied())));
        let found: Vec<[Option<usize>; 2]> =
            probes.par_iter().map(|&at| neighbours(&charted, &boxes, at)).collect();
        let gap = |at: usize, other: Option<usize>| {
            other.map_or(f64::INFINITY, |other| (charted[other] - charted[at]).norm())
        };
        let usual = |which: usize| {
            quantile(probes.iter().zip(&found).map(|(&at, pair)| gap(at, pair[which])), 0.5)
                .unwrap_or(f64::INFINITY)
        };
        let (along, across) = (usual(0), usual(1));
        let along_curves =
            !across.is_finite() || (plane.is_none() && across > 0.3 && across > 6.0 * along);

        let (whole, own) = (outline(antenna), ground.map(|_| outline(alone)));
        // The direct wave and the reflected one each fill a band as wide as the antenna's. Twice the
        // samples of one tell them apart, however wide the gap between the bands.
        let spread = |from: Place, to: Place| {
            let in_bands = own.as_ref().map(|own| 2.0 * path_spread(own, centre, from, to));
            path_spread(&whole, centre, from, to).min(in_bands.unwrap_or(f64::INFINITY))
        };
        let ratio = |(&at, pair): (&usize, &[Option<usize>; 2])| {
            let others = pair[..if along_curves { 1 } else { 2 }].iter().flatten();
            largest(others.map(|&other| spread(spots[at].place, spots[other].place)))
                / frequency.wavelength()
        };
        // On a plane the worst place decides, as that is over the antenna. Elsewhere a few wide
        // gaps are chance.
        let step_ratio = quantile(
            probes.iter().zip(&found).map(ratio),
            if plane.is_some() { 0.98 } else { 0.6 },
        )
        .unwrap_or(0.0);
        let (edge_level_db, valid_angle) = match plane {
            _ if along_curves => (None, None),
            Some(z) => planar_coverage(spots, z, along, antenna, ground),
            None => angular_coverage(spots, &charted, across, antenna, ground),
        };
        let planar_step =
            (plane.is_some() && !along_curves).then(|| across / frequency.wavelength());
        Self { step_ratio, planar_step, edge_level_db, valid_angle, along_curves }
    }
}

fn spots(scan: &Scan) -> Vec<Spot> {
    let mut spots: Vec<Spot> = Vec::new();
    for (sample, value, _) in scan.readings() {
        let level = value.norm()
            * if sample.kind == Kind::Magnetic { crate::radiation::IMPEDANCE } else { 1.0 };
        match spots.last_mut() {
            Some(last) if last.place == sample.place => last.level = last.level.max(level),
            _ => spots.push(Spot { place: sample.place, level }),
        }
    }
    let peak = largest(spots.iter().map(|spot| spot.level)).max(f64::MIN_POSITIVE);
    spots.iter_mut().for_each(|spot| spot.level /= peak);
    spots
}

/// Points are passed over this many at a time, if their box is too far.
const RUN: usize = 128;

/// The nearest other point, and the nearest that lies more than 45° off the line to that one.
fn neighbours(points: &[Vec3], boxes: &[(Vec3, Vec3)], at: usize) -> [Option<usize>; 2] {
    let coincident = 1e-10 * points[at].dot(points[at]);
    let nearest = |accept: &dyn Fn(Vec3, f64) -> bool| {
        let mut best = (f64::INFINITY, None);
        for run in (at / RUN..boxes.len()).chain((0..at / RUN).rev()) {
            let beyond = |offset: Vec3| offset.map(|c| c.max(0.0));
            let gap = beyond(boxes[run].0 - points[at]) + beyond(points[at] - boxes[run].1);
            for index in
                (run * RUN..points.len()).take(if gap.dot(gap) <= best.0 { RUN } else { 0 })
            {
                let offset = points[index] - points[at];
                let found = (offset.dot(offset), Some(index));
                if found < best && found.0 > coincident && accept(offset, found.0) {
                    best = found;
                }
            }
        }
        best.1
    };
    let Some(first) = nearest(&|_, _| true) else { return [None; 2] };
    let line = (points[first] - points[at]).unit();
    [Some(first), nearest(&|offset, square| offset.dot(line).powi(2) < 0.49 * square)]
}

/// Points spread over the antenna, out to its extremes.
fn outline(antenna: &Surface) -> Vec<Vec3> {
    let patches = antenna.patches(antenna.radius() / 12.0).unwrap_or_default();
    patches.iter().map(|patch| patch.position).chain([antenna.centre()]).collect()
}

/// The range, over the antenna, of the change in path from one place to another.
fn path_spread(outline: &[Vec3], centre: Vec3, from: Place, to: Place) -> f64 {
    let path = |place: Place, source: Vec3| match place {
        Place::Near(point) => (point - source).norm(),
        Place::Far(direction) => -direction.dot(source),
    };
    // A step in range alone, between interleaved scans, is no gap in the sampling.
    let to = match from {
        Place::Near(point) if (point.z - to.vector().z).abs() > 1e-9 || to.is_far() => {
            Place::Near(centre + to.direction_from(centre) * (point - centre).norm())
        }
        Place::Far(_) => Place::Far(to.direction_from(centre)),
        Place::Near(_) => to,
    };
    let (low, high) = range(outline.iter().map(|&source| path(to, source) - path(from, source)));
    high - low
}

/// The edge level and valid angle of a planar scan of any convex outline.
fn planar_coverage(
    spots: &[Spot],
    z: f64,
    step: f64,
    antenna: &Surface,
    ground: Option<Ground>,
) -> (Option<f64>, Option<ValidAngle>) {
    let outline = outline(antenna);
    // A plane that stands on the ground goes on in its image.
    let is_on = |ground: &Ground| {
        ground.up().z == 0.0
            && spots.iter().any(|own| ground.height_of(own.place.vector()) <= 1.01 * step)
    };
    let image = |ground: Ground| {
        spots.iter().map(move |own| Spot {
            place: Place::Near(ground.mirrored(own.place.vector())),
            ..*own
        })
    };
    let images = ground.filter(is_on).into_iter().flat_map(image);
    let spots = Vec::from_iter(spots.iter().copied().chain(images));
    let (mut edge, mut overhang) = (0.0, f64::INFINITY);
    for side in 0..16 {
        let outward = Vec3::spherical_frame(PI / 2.0, TAU * f64::from(side) / 16.0)[0];
        let reach = range(spots.iter().map(|spot| spot.place.vector().dot(outward))).1;
        let rim = spots.iter().filter(|spot| spot.place.vector().dot(outward) > reach - step / 4.0);
        edge = largest(rim.map(|spot| spot.level)).max(edge);
        let own = if side % 4 == 0 {
            antenna.centre().dot(outward) + antenna.half_size().dot(outward.map(f64::abs))
        } else {
            range(outline.iter().map(|point| point.dot(outward))).1
        };
        overhang = overhang.min(reach - own);
    }
    let distance = z - antenna.centre().z;
    (
        Some(decibels(edge)),
        Some(ValidAngle::of_plane(overhang, distance + antenna.half_size().z.copysign(distance))),
    )
}

/// The edge level and valid angle of any other scan, from the directions in which it has samples.
fn angular_coverage(
    spots: &[Spot],
    directions: &[Vec3],
    step: f64,
    antenna: &Surface,
    ground: Option<Ground>,
) -> (Option<f64>, Option<ValidAngle>) {
    const RINGS: usize = 90;
    // The rings end at a ground that they are level with. Under any other, a direction stands for its image.
    let is_level = ground.is_some_and(|ground| ground.up() == Vec3::Z);
    let (last_ring, last_theta) = if is_level { (RINGS / 2, PI / 2.0) } else { (RINGS, PI) };
    let folded = |direction: Vec3| {
        let under = ground.filter(|ground| direction.dot(ground.up()) < 0.0);
        under.map_or(direction, |ground| ground.flipped(direction))
    };
    // A direction is covered if a sample is this near. Random points leave gaps of a few steps.
    let reach = (2.5 * step).max(1.5 * PI / RINGS as f64);
    let mut by_theta: Vec<(f64, usize)> =
        directions.iter().enumerate().map(|(i, d)| (d.angles().0, i)).collect();
    by_theta.sort_by(|a, b| a.0.total_cmp(&b.0));
    // For each ring, the sample nearest to each gap at the border of the covered part.
    let gaps = |ring: usize| -> Vec<Option<usize>> {
        let theta = PI * ring as f64 / RINGS as f64;
        let band = &by_theta[by_theta.partition_point(|s| s.0 < theta - 2.0 * reach)
            ..by_theta.partition_point(|s| s.0 < theta + 2.0 * reach)];
        let around = (TAU * theta.sin() / (reach / 2.0)).ceil().max(1.0);
        let gap = |i: usize| {
            let direction = folded(Vec3::spherical_frame(theta, TAU * i as f64 / around)[0]);
            let closeness = |s: &&(f64, usize)| directions[s.1].dot(direction);
            if band.iter().any(|s| closeness(&s) >= reach.cos()) {
                return None;
            }
            let nearest = band.iter().max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
            Some(nearest.filter(|s| closeness(s) >= (2.0 * reach).cos()).map(|s| s.1))
        };
        (0..around as usize).filter_map(gap).collect()
    };
    let rings: Vec<Vec<Option<usize>>> = (0..=last_ring).into_par_iter().map(gaps).collect();
    let (first, last) = (by_theta[0], by_theta[by_theta.len() - 1]);
    let mut rim: Vec<usize> = rings.iter().flatten().flatten().copied().collect();
    // A cylinder's samples crowd towards its ends, so the hole at a pole can be small yet real.
    let crowded_end = |end: (f64, usize), pole: f64| {
        // Seen from an antenna off the axis, a sphere's own pole is beside ours, and no ring around it.
        let ring = by_theta.iter().filter(|s| (s.0 - end.0).abs() < 1e-3);
        let heading: Complex = ring.clone().map(|s| Complex::cis(directions[s.1].angles().1)).sum();
        let count = ring.count() as f64;
        let beyond_last_ring = count >= 4.0 && heading.norm() < 0.9 * count;
        let next = range(by_theta.iter().map(|s| (s.0 - end.0).abs()).filter(|&gap| gap >= 1e-3)).0;
        beyond_last_ring && (end.0 - pole).abs() > 1.5 * next
    };
    let open = [(first, 0.0, 0), (last, last_theta, last_ring)]
        .map(|(end, pole, ring)| crowded_end(end, pole) || !rings[ring].is_empty());
    for (end, _) in [first, last].into_iter().zip(open).filter(|(_, open)| *open) {
        rim.extend(by_theta.iter().filter(|s| (s.0 - end.0).abs() < 1e-3).map(|s| s.1));
    }
    if rim.is_empty() {
        return (None, Some(ValidAngle::between(0.0, last_theta.to_degrees())));
    }

    let numbers: Vec<usize> = (0..=last_ring).collect();
    let runs = numbers.chunk_by(|&a, &b| rings[a].is_empty() == rings[b].is_empty());
    let valid =
        runs.filter(|run| rings[run[0]].is_empty()).max_by_key(|run| run.len()).and_then(|run| {
            // Rays from the far side of the antenna leave the scan sooner than those from its centre.
            let parallax = |end: usize| match spots[end].place {
                Place::Near(point) => {
                    (antenna.radius() / (point - antenna.centre()).norm()).min(1.0).asin()
                }
                Place::Far(_) => 0.0,
            };
            let theta = |ring: usize| PI * ring as f64 / RINGS as f64;
            let (top, bottom) = (run[0], run[run.len() - 1]);
            let low =
                if top > 0 || open[0] { theta(top).max(first.0) + parallax(first.1) } else { 0.0 };
            let high = if bottom < last_ring || open[1] {
                theta(bottom).min(last.0) - parallax(last.1)
            } else {
                last_theta
            };
            (low < high).then(|| ValidAngle::between(low.to_degrees(), high.to_degrees()))
        });
    (Some(decibels(largest(rim.into_iter().map(|index| spots[index].level)))), valid)
}
