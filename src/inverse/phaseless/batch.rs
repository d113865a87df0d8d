//! Many starts in one product: modes and readings, packed for the kernel.

use huygens_kernels::starts::{Basis, Iteration, Order, ROWS, Reading, Readings, iterate, lanes};
use num_complex::Complex32;
use rayon::prelude::*;

use super::Magnitudes;
use super::modes::Leading;
use super::rings::Rings;
use crate::Complex;

/// Values that would be subnormal in the products only slow them down.
fn single(value: Complex) -> Complex32 {
    let part = |part: f64| if part.abs() < 1e-15 { 0.0 } else { part as f32 };
    Complex32::new(part(value.re), part(value.im))
}

/// Takes each of some amounts of the modes through an iteration. `noise_power` is what noise adds to
/// the square of a magnitude.
pub(super) fn run(
    modes: &Leading<'_>,
    (data, noise_power): (&Magnitudes, f64),
    iteration: Iteration<'_>,
    starts: &[Vec<Complex>],
) -> Vec<Vec<Complex>> {
    let (basis, unit) = (basis(modes), data.norm() / (data.values.len() as f64).sqrt());
    let readings = Readings {
        noise_power: (noise_power / (unit * unit)) as f32,
        ..readings(data, &modes.modes.rings, basis.slots(), unit)
    };
    let narrow = |start: &Vec<Complex>| start.iter().map(|amount| single(amount / unit)).collect();
    let mut all: Vec<Vec<Complex32>> = starts.iter().map(narrow).collect();
    let batches = all.par_chunks_mut(lanes()).with_max_len(1);
    batches.for_each(|batch| iterate(&basis, &readings, iteration, batch));
    let widen = |own: &Complex32| Complex::new(own.re.into(), own.im.into()) * unit;
    all.iter().map(|end| end.iter().map(widen).collect()).collect()
}

fn basis(modes: &Leading<'_>) -> Basis {
    let rings = modes.modes.rings.count();
    let order = |(modes, fields): (&[usize], faer::MatRef<'_, Complex>)| {
        let mut entries = vec![[Complex32::ZERO; ROWS]; rings.div_ceil(ROWS) * modes.len()];
        for (mode, column) in fields.col_iter().enumerate() {
            for (ring, &value) in column.iter().enumerate() {
                entries[ring / ROWS * modes.len() + mode][ring % ROWS] = single(value);
            }
        }
        Order { modes: modes.to_vec(), entries }
    };
    Basis::new(rings.div_ceil(ROWS), modes.orders().map(order).collect())
}

fn readings(data: &Magnitudes, rings: &Rings, count: usize, unit: f64) -> Readings {
    let (mut slots, mut places) =
        (vec![Reading::default(); count], vec![(0, 0.0); rings.rows.len()]);
    for (at, &(row, sign)) in rings.rows.iter().enumerate() {
        let (ring, point) = (at / rings.points, at % rings.points);
        places[row] = ((ring / ROWS * rings.points + point) * ROWS + ring % ROWS, sign);
        slots[places[row].0] = Reading {
            magnitude: (data.values[row] / unit) as f32,
            is_bound: data.bounds[row],
            surface: data.surfaces[row] as u32,
        };
    }
    let member = |&row: &usize| {
        (places[row].0, single(data.phases[row] * (places[row].1 * data.values[row] / unit)))
    };
    let powers = data.powers(data.values.iter().map(|value| value / unit));
    Readings {
        slots,
        groups: data.groups.shared().iter().map(|rows| rows.iter().map(member).collect()).collect(),
        surfaces: powers.len(),
        powers: data.unknown_gains.then(|| powers.iter().map(|&power| power as f32).collect()),
        noise_power: 0.0,
    }
}
