//! The directions in which errors are looked at.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::Complex;
use crate::geometry::{CVec3, Vec3};
use crate::pattern::Pattern;
use crate::radiation::Region;
use crate::sampling::ValidAngle;

/// Where an error counts towards the stated one.
pub(crate) enum Judged {
    Within(ValidAngle),
    Along(Vec<Vec3>),
}

/// An even cover of the far field, then the two cuts, then any that are judged apart.
pub(super) struct Directions {
    pub all: Vec<Vec3>,
    /// The solid angle of each direction of the cover.
    pub solid_angles: Vec<f64>,
    pub cuts: [Range<usize>; 2],
    /// The directions that count towards the stated error, each with its weight.
    judged: Vec<(usize, f64)>,
}

impl Directions {
    /// The cover is about `spacing` radians fine, and has no ring astride the valid angle's edge.
    pub fn new(region: &Region, spacing: f64, pattern: &Pattern, judged: &Judged) -> Self {
        let [first, last] = region.theta_range();
        let [from, to] = match judged {
            Judged::Within(valid) => [valid.theta_min_deg, valid.theta_max_deg],
            Judged::Along(_) => [first; 2],
        }
        .map(|theta| theta.clamp(first, last));
        let (mut all, mut solid_angles) = (Vec::new(), Vec::new());
        let [_, within, _] = [[first, from], [from, to], [to, last]].map(|zone| {
            let (start, [top, bottom]) = (all.len(), zone.map(f64::to_radians));
            let rings = ((bottom - top) / spacing).ceil();
            for ring in 0..rings as usize {
                let [upper, theta, lower] =
                    [0.0, 0.5, 1.0].map(|part| top + (bottom - top) * (ring as f64 + part) / rings);
                let around = (TAU * theta.sin() / spacing).ceil() + 4.0;
                for step in 0..around as usize {
                    all.push(Vec3::spherical_frame(theta, TAU * step as f64 / around)[0]);
                    solid_angles.push(TAU * (upper.cos() - lower.cos()) / around);
                }
            }
            start..all.len()
        });
        let mut append = |directions: &[Vec3]| {
            all.extend(directions);
            all.len() - directions.len()..all.len()
        };
        let cuts = pattern.cuts().each_ref().map(|cut| append(cut.directions()));
        let judged = match judged {
            Judged::Along(directions) => append(directions).map(|index| (index, 1.0)).collect(),
            Judged::Within(_) => {
                let within = if within.is_empty() { 0..solid_angles.len() } else { within };
                within.map(|index| (index, solid_angles[index])).collect()
            }
        };
        Self { all, solid_angles, cuts, judged }
    }

    /// The inner product of two fields over the directions that are judged.
    pub fn product(&self, a: &[CVec3], b: &[CVec3]) -> Complex {
        self.judged.iter().map(|&(index, weight)| a[index].conj().dot(b[index]) * weight).sum()
    }

    /// The directions of the cover.
    pub fn cover(&self) -> &[Vec3] {
        &self.all[..self.solid_angles.len()]
    }
}
