//! RAAR for many starts at once: the readings and a basis, packed for its kernel.

use huygens_kernels::raar::{Block, Parts, Problem, ROWS};
use huygens_kernels::single::single;
use rayon::prelude::*;

use super::Magnitudes;
use super::raar::relaxation;
use super::space::Leading;
use crate::Complex;

/// Starts in one task: the lanes of the widest instruction set.
pub(super) const BATCH: usize = 16;

pub(super) struct Packed<'a> {
    data: &'a Magnitudes,
    problem: Problem,
    /// The rows of each block.
    rows: Vec<[Option<usize>; ROWS]>,
    /// The RMS reading, which is 1 in the kernel.
    unit: f64,
}

impl<'a> Packed<'a> {
    pub fn new(basis: Leading<'_>, data: &'a Magnitudes) -> Self {
        let (unit, modes) = (data.norm() / (data.values.len() as f64).sqrt(), basis.0.ncols());
        let (mut blocks, mut rows) = (Vec::new(), Vec::new());
        for surface in 0..data.surface_count() {
            for chunk in data.rows_of(surface).chunks(ROWS) {
                let own: [_; ROWS] = std::array::from_fn(|i| chunk.get(i).copied());
                blocks.push(Block {
                    surface,
                    readings: own
                        .map(|row| row.map_or(0.0, |row| (data.values[row] / unit) as f32)),
                    bounds: own.map(|row| row.is_some_and(|row| data.bounds[row])),
                });
                rows.push(own);
            }
        }
        let entry = |row: Option<usize>, mode: usize| {
            let value = row.map_or(Complex::ZERO, |row| basis.0[(row, mode)]);
            [single(value.re), single(value.im)]
        };
        let basis = rows
            .iter()
            .flat_map(|own| (0..modes).map(move |mode| own.map(|row| entry(row, mode))))
            .collect();
        let powers = data.powers(data.values.iter().map(|value| value / unit));
        let problem = Problem { blocks, basis, modes, powers, unknown_gains: data.unknown_gains };
        Self { data, problem, rows, unit }
    }

    /// The amounts of the modes that each starting field ends at.
    pub fn run(&self, starts: &[Vec<Complex>], steps: usize) -> Vec<Vec<Complex>> {
        let betas = Vec::from_iter((0..steps).map(|step| relaxation(step, steps)));
        let widened = |amounts: Vec<Parts>| {
            amounts.iter().map(|&[re, im]| Complex::new(re.into(), im.into()) * self.unit).collect()
        };
        let batch = |starts: &[Vec<Complex>]| {
            let starts = Vec::from_iter(starts.iter().map(|start| self.packed(start)));
            self.problem.run(&starts, &betas).into_iter().map(widened)
        };
        starts.par_chunks(BATCH).flat_map_iter(batch).collect()
    }

    fn packed(&self, start: &[Complex]) -> Vec<Parts> {
        let start = self.data.impose(start);
        let value = |row: &Option<usize>| row.map_or(Complex::ZERO, |row| start[row] / self.unit);
        self.rows
            .as_flattened()
            .iter()
            .map(value)
            .map(|own| [own.re as f32, own.im as f32])
            .collect()
    }
}
