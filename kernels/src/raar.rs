//! RAAR for many starts at once, one in each SIMD lane.
//!
//! Single precision is enough to find the right valley. Each step reads the basis once: a few rows
//! give their field, take the reflection, and add to the next step's amounts while in cache.

use pulp::{Arch, Simd, WithSimd};

/// Rows handled together.
pub const ROWS: usize = 4;

/// The real and imaginary part of a value.
pub type Parts = [f32; 2];

/// Rows of one surface, padded with zeros. The RMS reading is 1.
pub struct Block {
    pub surface: usize,
    pub readings: [f32; ROWS],
    /// Whether each reading only bounds the magnitude from above.
    pub bounds: [bool; ROWS],
}

pub struct Problem {
    pub blocks: Vec<Block>,
    /// An orthonormal basis: for each block and mode, the entry of each row.
    pub basis: Vec<[Parts; ROWS]>,
    pub modes: usize,
    /// The power read on each surface.
    pub powers: Vec<f64>,
    pub unknown_gains: bool,
}

impl Problem {
    /// The amounts of the modes that each start ends at. A start has a value for each row of each
    /// block. Each step has its β, or none for a plain projection.
    pub fn run(&self, starts: &[Vec<Parts>], betas: &[Option<f64>]) -> Vec<Vec<Parts>> {
        Arch::new().dispatch(Run { problem: self, starts, betas })
    }
}

struct Run<'a> {
    problem: &'a Problem,
    starts: &'a [Vec<Parts>],
    betas: &'a [Option<f64>],
}

impl WithSimd for Run<'_> {
    type Output = Vec<Vec<Parts>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let mut results = Vec::new();
        for starts in self.starts.chunks(size_of::<S::f32s>() / size_of::<f32>()) {
            results.extend(self.problem.run_lanes(simd, starts, self.betas));
        }
        results
    }
}

type Lanes<S> = [<S as Simd>::f32s; 2];

impl Problem {
    #[inline(always)]
    fn run_lanes<S: Simd>(
        &self,
        simd: S,
        starts: &[Vec<Parts>],
        betas: &[Option<f64>],
    ) -> Vec<Vec<Parts>> {
        let (zero, one) = (simd.splat_f32s(0.0), simd.splat_f32s(1.0));
        // All of the next point but for β times the projection, which the next pass supplies.
        let mut pending = vec![[[zero; 2]; ROWS]; self.blocks.len()];
        for (lane, start) in starts.iter().enumerate() {
            for (&[re, im], point) in start.iter().zip(pending.as_flattened_mut()) {
                bytemuck::cast_slice_mut::<_, f32>(&mut point[..1])[lane] = re;
                bytemuck::cast_slice_mut::<_, f32>(&mut point[1..])[lane] = im;
            }
        }
        let read = &self.powers;
        let (mut amounts, mut gains, mut carried) =
            (vec![[zero; 2]; self.modes], vec![one; read.len()], zero);
        for (step, &beta) in betas.iter().enumerate() {
            let (mut next, mut powers) = (vec![[zero; 2]; self.modes], vec![zero; read.len()]);
            for ((block, basis), pending) in
                self.blocks.iter().zip(self.basis.chunks_exact(self.modes)).zip(&mut pending)
            {
                let mut values = radiate(simd, basis, &amounts);
                for row in 0..ROWS {
                    powers[block.surface] =
                        simd.add_f32s(powers[block.surface], power(simd, values[row]));
                    let point = [
                        simd.mul_add_e_f32s(carried, values[row][0], pending[row][0]),
                        simd.mul_add_e_f32s(carried, values[row][1], pending[row][1]),
                    ];
                    let size =
                        simd.sqrt_f32s(simd.add_f32s(power(simd, point), simd.splat_f32s(1e-20)));
                    let ratio = simd.div_f32s(
                        simd.mul_f32s(gains[block.surface], simd.splat_f32s(block.readings[row])),
                        size,
                    );
                    let ratio = if block.bounds[row] { simd.min_f32s(ratio, one) } else { ratio };
                    // With p = ratio · y, these are 2p − y and β (y − p) + (1 − β) p.
                    let (target, kept) = match beta {
                        Some(beta) => (
                            simd.sub_f32s(simd.add_f32s(ratio, ratio), one),
                            simd.mul_add_e_f32s(
                                simd.splat_f32s(1.0 - 2.0 * beta as f32),
                                ratio,
                                simd.splat_f32s(beta as f32),
                            ),
                        ),
                        None => (ratio, zero),
                    };
                    values[row] =
                        [simd.mul_f32s(target, point[0]), simd.mul_f32s(target, point[1])];
                    pending[row] = [simd.mul_f32s(kept, point[0]), simd.mul_f32s(kept, point[1])];
                }
                receive(simd, basis, values, &mut next);
            }
            (amounts, carried) = (next, simd.splat_f32s(beta.unwrap_or(1.0) as f32));
            if self.unknown_gains && step > 0 {
                follow_powers(simd, &mut gains, &powers, read);
            }
        }
        let lane = |value: &S::f32s, lane: usize| {
            bytemuck::cast_slice::<_, f32>(std::slice::from_ref(value))[lane]
        };
        (0..starts.len())
            .map(|start| {
                amounts.iter().map(|[re, im]| [lane(re, start), lane(im, start)]).collect()
            })
            .collect()
    }
}

#[inline(always)]
fn power<S: Simd>(simd: S, [re, im]: Lanes<S>) -> S::f32s {
    simd.mul_add_e_f32s(re, re, simd.mul_f32s(im, im))
}

/// The field of the modes on a block's rows.
#[inline(always)]
fn radiate<S: Simd>(simd: S, basis: &[[Parts; ROWS]], amounts: &[Lanes<S>]) -> [Lanes<S>; ROWS] {
    let mut sums = [[simd.splat_f32s(0.0); 2]; ROWS];
    for (entries, &[re, im]) in basis.iter().zip(amounts) {
        for (sum, entry) in sums.iter_mut().zip(entries) {
            let (a, b) = (simd.splat_f32s(entry[0]), simd.splat_f32s(entry[1]));
            *sum = [
                simd.negate_mul_add_e_f32s(b, im, simd.mul_add_e_f32s(a, re, sum[0])),
                simd.mul_add_e_f32s(b, re, simd.mul_add_e_f32s(a, im, sum[1])),
            ];
        }
    }
    sums
}

/// Adds the adjoint of [`radiate`].
#[inline(always)]
fn receive<S: Simd>(
    simd: S,
    basis: &[[Parts; ROWS]],
    values: [Lanes<S>; ROWS],
    amounts: &mut [Lanes<S>],
) {
    for (entries, amount) in basis.iter().zip(amounts) {
        let mut sum = *amount;
        for (&[re, im], entry) in values.iter().zip(entries) {
            let (a, b) = (simd.splat_f32s(entry[0]), simd.splat_f32s(entry[1]));
            sum = [
                simd.mul_add_e_f32s(b, im, simd.mul_add_e_f32s(a, re, sum[0])),
                simd.negate_mul_add_e_f32s(b, re, simd.mul_add_e_f32s(a, im, sum[1])),
            ];
        }
        *amount = sum;
    }
}

/// Moves each surface's gain a little towards the share of the power that the field gives it.
#[inline(always)]
fn follow_powers<S: Simd>(simd: S, gains: &mut [S::f32s], powers: &[S::f32s], read: &[f64]) {
    let mut total = simd.splat_f32s(1e-20);
    for &power in powers {
        total = simd.add_f32s(total, power);
    }
    for ((gain, &power), own) in gains.iter_mut().zip(powers).zip(read) {
        let share = simd.mul_f32s(
            simd.div_f32s(power, total),
            simd.splat_f32s((read.iter().sum::<f64>() / own) as f32),
        );
        *gain = simd.mul_add_e_f32s(
            simd.splat_f32s(0.1),
            simd.sub_f32s(simd.sqrt_f32s(share), *gain),
            *gain,
        );
    }
}
