//! Least squares for several right-hand sides at once, by conjugate gradients that share their
//! directions. Like right-hand sides converge far faster together than alone.

use rayon::prelude::*;

use super::curvature::Curvature;
use super::system::System;
use crate::Complex;
use crate::numeric::{ZERO, add_scaled, norm};
use crate::operator::Operator;

/// The solve ends once no right-hand side loses this share of its misfit in a step.
const LEAST_GAIN: f64 = 0.02;

/// Some weighed readings, as the field of currents and a rest that no currents make.
pub(crate) struct Split {
    pub currents: Vec<Complex>,
    pub rest: Vec<Complex>,
}

/// Unknowns x, with A x.
struct Direction {
    unknowns: Vec<Complex>,
    image: Vec<Complex>,
}

impl Direction {
    fn product(&self, other: &Self, system: &System, damping: f64) -> Complex {
        system.dot(&self.image, &other.image)
            + damping * damping * system.dot(&self.unknowns, &other.unknowns)
    }

    fn make_conjugate(&mut self, others: &[Self], system: &System, damping: f64) {
        for other in others {
            let overlap = other.product(self, system, damping);
            add_scaled(&mut self.unknowns, -overlap, &other.unknowns);
            add_scaled(&mut self.image, -overlap, &other.image);
        }
    }
}

pub(super) fn solve(
    system: &System,
    curvature: Option<&Curvature>,
    sides: Vec<Vec<Complex>>,
    damping: f64,
    steps: usize,
) -> Vec<Split> {
    let split = |rest: Vec<Complex>| Split { currents: vec![ZERO; system.columns()], rest };
    let (mut splits, mut last): (Vec<Split>, Vec<Direction>) =
        (sides.into_iter().map(split).collect(), Vec::new());
    for step in 0..steps {
        let downhill = |split: &Split| {
            let mut unknowns = system.adjoint(&split.rest);
            add_scaled(&mut unknowns, -damping * damping, &split.currents);
            if let Some(curvature) = curvature {
                unknowns = curvature.solve(&unknowns);
            }
            let mut direction = Direction { image: system.apply(&unknowns), unknowns };
            let square = direction.product(&direction, system, damping).re;
            direction.make_conjugate(&last, system, damping);
            (direction, square)
        };
        let fresh: Vec<(Direction, f64)> =
            splits.par_iter().with_max_len(1).map(downhill).collect();
        last.clear();
        for (mut direction, square) in fresh {
            direction.make_conjugate(&last, system, damping);
            // What is left of a direction that the others held is rounding.
            let left = direction.product(&direction, system, damping).re;
            if left > 1e-12 * square {
                let scale = left.sqrt().recip();
                direction
                    .unknowns
                    .iter_mut()
                    .chain(&mut direction.image)
                    .for_each(|value| *value *= scale);
                last.push(direction);
            }
        }
        let advance = |split: &mut Split| {
            let before = norm(&split.rest);
            for Direction { unknowns, image } in &last {
                let length = system.dot(image, &split.rest)
                    - damping * damping * system.dot(unknowns, &split.currents);
                add_scaled(&mut split.currents, length, unknowns);
                add_scaled(&mut split.rest, -length, image);
            }
            usize::from(norm(&split.rest) < (1.0 - LEAST_GAIN) * before)
        };
        if splits.par_iter_mut().map(advance).sum::<usize>() == 0 && step > 1 {
            break;
        }
    }
    splits.iter_mut().for_each(|split| split.currents = system.currents(&split.currents));
    splits
}
