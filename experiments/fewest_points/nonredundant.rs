//! The non-redundant sampling of O. M. Bucci, C. Gennarelli and C. Savarese, IEEE Trans. Antennas Propag. 46
//! (1998), 351–359, for a source in a convex body of revolution about z. Lengths are in wavelengths.
//!
//! With a known phase taken out, the field along a curve has the local bandwidth w = (k/2) (max − min) ∂R/∂s,
//! over the points of the source. Rings lie at equal steps of ∫ w ds along a meridian of the scan.

use crate::common::*;

const STEPS: usize = 2000;

/// A source and a scan, in the plane y = 0.
pub struct Section {
    /// The corners of the source, all the way round.
    outline: Vec<Vec3>,
    meridian: Vec<Vec3>,
    /// A plane ends this far from the axis in x and y.
    half_width: f64,
}

impl Section {
    pub fn new(source: &Surface, scan: &Surface) -> Self {
        let is_round = |surface: &Surface| {
            !surface.is_flat() && surface.radius() < 1.001 * surface.half_size().z
        };
        let circle = |radius: f64, turn: f64, steps: usize| {
            (0..=steps).map(move |i| {
                Vec3::spherical_frame(turn * i as f64 / steps as f64, 0.0)[0] * radius
            })
        };
        let Vec3 { x, z, .. } =
            if source.is_flat() { Vec3::X * source.radius() } else { source.half_size() };
        let outline = match is_round(source) {
            true => circle(z, TAU, 360).collect(),
            false => [(x, z), (x, -z), (-x, -z), (-x, z), (x, z)]
                .map(|(x, z)| Vec3::new(x, 0.0, z))
                .to_vec(),
        };
        let line = |from: Vec3, to: Vec3| {
            (0..=STEPS).map(move |i| from + (to - from) * (i as f64 / STEPS as f64)).collect()
        };
        let half = scan.half_size();
        let meridian = if scan.is_flat() {
            line(scan.centre(), scan.centre() + Vec3::X * scan.radius())
        } else if is_round(scan) {
            circle(half.z, PI, STEPS).collect()
        } else {
            line(Vec3::new(half.x, 0.0, half.z), Vec3::new(half.x, 0.0, -half.z))
        };
        Self { outline, meridian, half_width: if scan.is_flat() { half.x } else { f64::INFINITY } }
    }

    /// W, which is the perimeter in wavelengths.
    pub fn bandwidth(&self) -> f64 {
        self.outline.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
    }

    /// ∫ w ds up to each point of the meridian. From pole to pole it is πW.
    pub fn phases(&self) -> Vec<f64> {
        let step = |sum: &mut f64, pair: &[Vec3]| {
            let changes =
                self.outline.iter().map(|&own| (pair[1] - own).norm() - (pair[0] - own).norm());
            *sum +=
                PI * (changes.clone().fold(f64::MIN, f64::max) - changes.fold(f64::MAX, f64::min));
            Some(*sum)
        };
        [0.0].into_iter().chain(self.meridian.windows(2).scan(0.0, step)).collect()
    }

    /// Both tangential components at each point, for an enlarged bandwidth χ′ and an oversampling χ.
    pub fn samples(&self, [enlargement, oversampling]: [f64; 2]) -> Vec<Sample> {
        let count =
            |bandwidth: f64| 2.0 * ((oversampling * (bandwidth.floor() + 1.0)).floor() + 1.0) + 1.0;
        let (phases, bandwidth) = (self.phases(), self.bandwidth());
        let step = TAU * bandwidth / count(enlargement * bandwidth);
        // Rings start at the pole, or lie evenly about the middle of a cylinder.
        let first = if self.meridian[0].x == 0.0 { 0.0 } else { (phases[STEPS] / 2.0) % step };
        let rings = (0..)
            .map(|ring| first + step * f64::from(ring))
            .take_while(|&own| own <= phases[STEPS]);
        let mut samples = Vec::new();
        for at in rings.map(|phase| phases.partition_point(|&own| own < phase).min(STEPS - 1)) {
            let (place, along) =
                (self.meridian[at], (self.meridian[at + 1] - self.meridian[at]).unit());
            let opposite = Vec3 { x: -place.x, ..place };
            let differences =
                self.outline.iter().map(|&own| (opposite - own).norm() - (place - own).norm());
            let around = PI * differences.fold(0.0, f64::max).max(self.between_corners(place));
            let excess = 1.0 + (enlargement - 1.0) * (place.x / place.norm()).powf(-2.0 / 3.0);
            let points = if at == 0 && first == 0.0 { 1.0 } else { count(excess * around) };
            for (sin, cos) in
                (0..points as usize).map(|point| (TAU * point as f64 / points).sin_cos())
            {
                let turned = |own: Vec3| Vec3::new(own.x * cos, own.x * sin, own.z);
                if turned(place).x.abs().max(turned(place).y.abs()) <= self.half_width {
                    let axes = [turned(along), Vec3::new(-sin, cos, 0.0)];
                    samples.extend(axes.map(|axis| Sample::electric(turned(place), axis)));
                }
            }
        }
        samples
    }

    /// The difference of the two distances from the point of the source that is level with a place, which on a
    /// straight side is no corner.
    fn between_corners(&self, place: Vec3) -> f64 {
        let sides = self
            .outline
            .windows(2)
            .filter(|pair| (pair[0].z - place.z) * (pair[1].z - place.z) < 0.0);
        sides.map(|pair| 2.0 * pair[0].x.abs().min(pair[1].x.abs())).fold(0.0, f64::max)
    }
}
