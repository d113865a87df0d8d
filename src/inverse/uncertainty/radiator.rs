//! The far fields of many sets of currents on one basis.

use std::f64::consts::PI;
use std::ops::Range;

use rayon::prelude::*;

use super::directions::Directions;
use crate::geometry::{CVec3, Vec3};
use crate::numeric::largest;
use crate::numeric::radial::modal_order;
use crate::operator::{Operator, Planner};
use crate::radiation::{Dipole, Sample, Sources};
use crate::{Complex, Result};

/// An error bar needs few digits.
pub(super) const TOLERANCE: f64 = 1e-3;
/// A cut is summed at this many times Nyquist's rate, where a cubic joins the points to within 1 %.
const OVERSAMPLING: f64 = 3.0;

/// Operators to all the [`Directions`], planned once.
pub(super) struct Radiator {
    /// The cover, each cut, and the rest.
    parts: Vec<Part>,
}

/// Every `stride`th direction of some, and the last.
struct Part {
    operator: Box<dyn Operator>,
    samples: Vec<Sample>,
    summed: Vec<usize>,
}

impl Radiator {
    /// For about `count` sets of currents, at the frequency and over the ground of some sources.
    pub fn new(
        sources: &Sources,
        basis: &[Dipole],
        directions: &Directions,
        count: usize,
    ) -> Result<Self> {
        let (frequency, ground) = (sources.frequency(), sources.ground());
        let reach = |at: Vec3| ground.map_or(at, |own| own.mirrored(at)).norm().max(at.norm());
        let size = frequency.wavenumber() * largest(basis.iter().map(|own| reach(own.position)));
        let step = PI / modal_order(size.max(1.0), 2.0) as f64 / OVERSAMPLING;
        let planner = Planner::new(frequency).ground(ground).tolerance(TOLERANCE).applies(count);
        let part = |(range, is_cut): (Range<usize>, bool)| {
            let all = &directions.all[range];
            let stride = all.get(1).filter(|_| is_cut).map(|&next| step / (next - all[0]).norm());
            let mut summed =
                Vec::from_iter((0..all.len()).step_by(stride.map_or(1, |own| own as usize).max(1)));
            summed.push(all.len() - 1);
            summed.dedup();
            let pair = |own: Vec3| own.tangents().map(|axis| Sample::far(own, axis));
            let samples = Vec::from_iter(summed.iter().flat_map(|&at| pair(all[at])));
            Ok(Part { operator: planner.plan(basis, &samples)?, samples, summed })
        };
        let [first, second] = directions.cuts.clone();
        let rest = second.end..directions.all.len();
        let ranges = [(0..first.start, false), (first, true), (second, true), (rest, false)];
        let parts = ranges.into_par_iter().filter(|own| !own.0.is_empty()).map(part);
        Ok(Self { parts: parts.collect::<Result<_>>()? })
    }

    /// The far field of each set of currents.
    pub fn radiate(&self, currents: &[Vec<Complex>]) -> Vec<Vec<CVec3>> {
        let each =
            |own: &Vec<Complex>| self.parts.iter().flat_map(|part| part.radiate(own)).collect();
        currents.par_iter().map(each).collect()
    }
}

impl Part {
    fn radiate(&self, currents: &[Complex]) -> Vec<CVec3> {
        let (values, summed) = (self.operator.apply(currents), &self.summed);
        let field = |(pair, values): (&[Sample], &[Complex])| {
            pair[0].axis.phasor(values[0]) + pair[1].axis.phasor(values[1])
        };
        let fields = Vec::from_iter(self.samples.chunks(2).zip(values.chunks(2)).map(field));
        let mut all = vec![fields[0]];
        for next in 1..summed.len() {
            // Lagrange's cubic through the four nearest.
            let first = next.saturating_sub(2).min(summed.len().saturating_sub(4));
            let nodes = || first..summed.len().min(first + 4);
            let between = |at: usize| {
                let weight = |node: usize| {
                    let others =
                        nodes().filter(|&other| other != node).map(|other| summed[other] as f64);
                    others
                        .map(|other| (at as f64 - other) / (summed[node] as f64 - other))
                        .product::<f64>()
                };
                nodes().fold(CVec3::ZERO, |sum, node| sum + fields[node] * weight(node))
            };
            all.extend((summed[next - 1] + 1..summed[next]).map(between));
            all.push(fields[next]);
        }
        all
    }
}
