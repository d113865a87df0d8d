//! The directions in which errors are looked at.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::Complex;
use crate::geometry::{CVec3, Vec3};
use crate::pattern::Pattern;
use crate::radiation::{Kind, Place, Sources};
use crate::sampling::ValidAngle;
use crate::scan::Component;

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
    /// If one polarisation was measured, its unit vector in each direction.
    measured: Vec<CVec3>,
}

impl Directions {
    /// The cover is about `spacing` radians fine, and has no ring astride the valid angle's edge.
    pub fn new(sources: &Sources, spacing: f64, pattern: &Pattern, judged: &Judged) -> Self {
        let [first, last] = sources.sky().theta_range();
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
                    let direction = Vec3::spherical_frame(theta, TAU * step as f64 / around)[0];
                    if sources.hold_at(Place::Far(direction)) {
                        all.push(direction);
                        solid_angles.push(TAU * (upper.cos() - lower.cos()) / around);
                    }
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
        Self { all, solid_angles, cuts, judged, measured: Vec::new() }
    }

    /// Judges only the part of the far field that a component reads. Where it reads none, as a radial one
    /// does, that is the polarisation of the fitted `field`.
    pub fn judge_only(&mut self, component: Component, field: &[CVec3]) {
        let unit = |(&direction, &field): (&Vec3, &CVec3)| {
            let across =
                component.along.axis(|| direction.angles()).map(|axis| match component.kind {
                    Kind::Electric => axis - direction * axis.dot(direction),
                    Kind::Magnetic => axis.cross(direction),
                });
            let own = across.filter(|own| own.norm() > 1e-6).map_or(field, |own| own.phasor(1.0));
            own * own.norm_sqr().max(f64::MIN_POSITIVE).sqrt().recip()
        };
        self.measured = self.all.iter().zip(field).map(unit).collect();
    }

    /// Takes out of an error any polarisation that was not measured.
    pub fn keep_measured(&self, error: &mut [CVec3]) {
        let each = error.iter_mut().zip(&self.measured);
        each.for_each(|(error, &unit)| *error = unit * unit.conj().dot(*error));
    }

    /// The inner product of two fields over the directions that are judged.
    pub fn product(&self, a: &[CVec3], b: &[CVec3]) -> Complex {
        let product = |index: usize| match self.measured.get(index) {
            Some(unit) => a[index].conj().dot(*unit) * unit.conj().dot(b[index]),
            None => a[index].conj().dot(b[index]),
        };
        self.judged.iter().map(|&(index, weight)| product(index) * weight).sum()
    }

    /// The directions of the cover.
    pub fn cover(&self) -> &[Vec3] {
        &self.all[..self.solid_angles.len()]
    }
}
