//! Telling which sign the θ and φ components have where θ is negative.
//!
//! Along a cut through the pole the field is smooth under the right rule. Under the wrong one it
//! jumps, or has a corner if the pole is a null. A difference of high order shows both.

use std::collections::BTreeMap;

use super::options::{NegativeTheta, Options};
use crate::Complex;
use crate::geometry::Coordinates;
use crate::scan::{Along, Scan};

/// The samples on each side of the pole that a difference takes.
const REACH: usize = 4;
/// The roughness, over the power, above which the samples are too far apart to tell. Noise has one.
const ROUGH: f64 = 0.15;
/// How many times smoother one rule must be to be taken, and to raise a doubt.
const CLEAR: f64 = 8.0;
const LIKELY: f64 = 2.5;

/// The places among the components of those whose sign is in question.
fn tangential(scan: &Scan) -> Vec<usize> {
    let components = scan.points().components().iter().zip(scan.phased()).enumerate();
    let is_signed = |along: Along| matches!(along, Along::Theta | Along::Phi);
    components
        .filter(|(_, (component, phased))| **phased && is_signed(component.along))
        .map(|found| found.0)
        .collect()
}

/// The roughness of the field as it stands and with the other sign, over its power, from every
/// `stride`th sample.
fn roughness(scan: &Scan, cuts: &[Vec<usize>], stride: usize) -> [f64; 2] {
    let (rows, width) = (scan.points().rows(), scan.points().components().len());
    let (mut sums, mut power) = ([0.0; 2], 0.0);
    for cut in cuts {
        let (below, above) = cut.split_at(cut.partition_point(|&row| rows[row][1] < 0.0));
        let below = below.iter().rev().skip(stride - 1).step_by(stride).take(REACH);
        let above = above.iter().step_by(stride).take(REACH);
        if below.len().min(above.len()) < 2 {
            continue;
        }
        let stencil: Vec<(usize, f64)> =
            below.chain(above).map(|&row| (row, rows[row][1])).collect();
        let weight = |&(row, theta): &(usize, f64)| {
            stencil
                .iter()
                .filter(|other| other.0 != row)
                .map(|other| theta - other.1)
                .product::<f64>()
                .recip()
        };
        let weights: Vec<f64> = stencil.iter().map(weight).collect();
        let size = weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
        for place in tangential(scan) {
            let values: Option<Vec<Complex>> =
                stencil.iter().map(|(row, _)| scan.values()[row * width + place]).collect();
            let Some(values) = values.filter(|_| size.is_normal()) else { continue };
            for (sum, sign) in sums.iter_mut().zip([1.0, -1.0]) {
                let terms = values.iter().zip(&weights).zip(&stencil);
                let terms = terms.map(|((value, weight), (_, theta))| {
                    value * (weight / size) * if *theta < 0.0 { sign } else { 1.0 }
                });
                *sum += terms.sum::<Complex>().norm_sqr();
            }
            power += values.iter().map(Complex::norm_sqr).sum::<f64>() / values.len() as f64;
        }
    }
    sums.map(|sum| sum / power)
}

/// How many times rougher the field is as it stands than with the other sign, at the step that tells most.
fn evidence(scan: &Scan) -> f64 {
    let rows = scan.points().rows();
    let mut cuts: BTreeMap<[u64; 2], Vec<usize>> = BTreeMap::new();
    rows.iter().enumerate().for_each(|(row, &[r, _, phi])| {
        cuts.entry([r, phi].map(|c| (c + 0.0).to_bits())).or_default().push(row)
    });
    let mut cuts: Vec<Vec<usize>> = cuts.into_values().collect();
    for cut in &mut cuts {
        cut.sort_by(|&a, &b| rows[a][1].total_cmp(&rows[b][1]));
        cut.dedup_by_key(|row| rows[*row][1]);
    }
    let telling = [1, 2, 4, 8, 16]
        .map(|stride| roughness(scan, &cuts, stride))
        .into_iter()
        .filter(|[a, b]| a.min(*b) < ROUGH);
    let ratios = telling.map(|[stands, other]| (stands + 1e-20) / (other + 1e-20));
    ratios.max_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs())).unwrap_or(1.0)
}

/// The scan under our rule, with a word on what was assumed.
pub(super) fn settled(mut scan: Scan, options: &Options) -> Scan {
    let (points, places) = (scan.points(), tangential(&scan));
    let is_angular = matches!(points.coordinates(), Coordinates::Spherical | Coordinates::FarField);
    if !is_angular || places.is_empty() || points.rows().iter().all(|row| row[1] >= 0.0) {
        return scan;
    }
    let rule = options.negative_theta.used().copied().unwrap_or_else(|| {
        let other = "rows with a negative theta hold the components at -theta and phi + 180°";
        let (rule, is_doubt, remark) = match evidence(&scan) {
            CLEAR.. => (NegativeTheta::Folded, false, format!("the field is smooth through the pole only if {other}, so their sign was changed; --negative-theta continued keeps it")),
            LIKELY.. => (NegativeTheta::Continued, true, format!("the field seems to jump at the pole, as if {other}; pass --negative-theta folded if they do, and continued if not")),
            ratio if ratio > LIKELY.recip() => (NegativeTheta::Continued, false, format!("the unit vectors were taken to run on through the pole; if {other}, pass --negative-theta folded")),
            _ => return NegativeTheta::Continued,
        };
        scan.remark(is_doubt, remark);
        rule
    });
    if rule == NegativeTheta::Continued {
        return scan;
    }
    let width = scan.points().components().len();
    let is_negative: Vec<bool> = scan.points().rows().iter().map(|row| row[1] < 0.0).collect();
    scan.map_samples(|sample, value| {
        if is_negative[sample / width] && places.contains(&(sample % width)) {
            -value
        } else {
            value
        }
    })
}
