//! Diagonal translation: the pattern of one cube becomes plane waves arriving at another.

use std::collections::HashMap;

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::factors::Factors;
use super::grid::Grid;
use super::ladder::Ladder;
use crate::Complex;

use crate::numeric::ZERO;
use crate::numeric::simd::{Complexes, MAX_LANES, Reals};

/// A source cube, a sample cube, and the second's place less the first's.
pub(super) type Link = ([u32; 2], [i32; 3]);

/// For both components, the real and then the imaginary parts of some directions in a row. It starts
/// on a cache line, so that no vector straddles two.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Tile([[[f64; MAX_LANES]; 2]; 2]);

/// The most bytes of resampled patterns that are held at once.
const SLAB_BYTES: usize = 96 << 20;

/// The translations between the cubes of one level.
pub(super) struct Translations {
    factors: Factors,
    offsets: Vec<[i32; 3]>,
    /// The cubes that take part, of the sources and of the samples.
    cubes: [Vec<usize>; 2],
    /// For each of those: its partners among the other side's, each with its offset.
    partners: [Vec<Vec<[u32; 2]>>; 2],
}

impl Translations {
    /// `size` is k times the side of a cube.
    pub fn new(links: &[Link], grid: &Grid, size: f64, wavenumber: f64) -> Self {
        let cubes = [0, 1].map(|side| {
            let mut cubes: Vec<usize> = links.iter().map(|link| link.0[side] as usize).collect();
            cubes.par_sort_unstable();
            cubes.dedup();
            cubes
        });
        let mut partners = [0, 1].map(|side| vec![Vec::new(); cubes[side].len()]);
        let (mut numbers, mut offsets) = (HashMap::new(), Vec::new());
        for &(pair, offset) in links {
            let offset = *numbers.entry(offset).or_insert_with(|| {
                offsets.push(offset);
                offsets.len() as u32 - 1
            });
            let places =
                [0, 1].map(|side| cubes[side].partition_point(|&cube| cube < pair[side] as usize));
            (0..2).for_each(|side| {
                partners[side][places[side]].push([places[1 - side] as u32, offset])
            });
        }
        Self { factors: Factors::new(&offsets, grid, size, wavenumber), offsets, cubes, partners }
    }

    /// Adds the waves that arrive at the cubes of side `to` from the spectra of the other side.
    pub fn add(
        &self,
        ladder: &Ladder,
        rung: usize,
        to: usize,
        outgoing: &[Complex],
        incoming: &mut [Complex],
    ) {
        let (own, grid) = (&ladder.rungs[rung], ladder.grid_above(rung));
        let (length, row, [senders, receivers]) =
            (own.grid.spectrum_length(), own.grid.row(), [&self.cubes[1 - to], &self.cubes[to]]);
        if senders.is_empty() {
            return;
        }
        let wanted = (SLAB_BYTES / (16 * row * (senders.len() + receivers.len()))).max(16);
        let slab = grid.rings.len().div_ceil(grid.rings.len().div_ceil(wanted)).next_multiple_of(2);
        let [mut sent, mut received] =
            [senders, receivers].map(|cubes| ladder.borrow(cubes.len() * slab * row));
        let mut spectra: Vec<&mut [Complex]> = incoming
            .chunks_mut(length)
            .enumerate()
            .filter(|(cube, _)| receivers.binary_search(cube).is_ok())
            .map(|(_, spectrum)| spectrum)
            .collect();
        let mut workspaces: Vec<Workspace> =
            (0..rayon::current_num_threads().min(slab)).map(|_| Workspace::default()).collect();
        for first in (0..grid.rings.len()).step_by(slab) {
            let rings = first..grid.rings.len().min(first + slab);
            let used = rings.len() * row;
            sent.par_chunks_mut(slab * row).zip(senders).for_each(|(fine, cube)| {
                own.resampler.refine(
                    &outgoing[cube * length..][..length],
                    rings.clone(),
                    &mut fine[..used],
                );
            });
            let mut by_ring: Vec<Vec<&mut [Complex]>> =
                rings.clone().map(|_| Vec::with_capacity(receivers.len())).collect();
            for fine in received.chunks_mut(slab * row) {
                by_ring.iter_mut().zip(fine.chunks_mut(row)).for_each(|(rows, row)| rows.push(row));
            }
            let share = rings.len().div_ceil(workspaces.len());
            by_ring.par_chunks_mut(share).zip(&mut workspaces).enumerate().for_each(
                |(task, (by_ring, work))| {
                    for (index, rows) in (task * share..).zip(by_ring) {
                        let inputs =
                            sent.chunks(slab * row).map(|fine| &fine[index * row..][..row]);
                        self.on_ring(grid, first + index, to, inputs, rows, work);
                    }
                },
            );
            received.par_chunks(slab * row).zip(&mut spectra).for_each(|(fine, spectrum)| {
                own.resampler.add_coarsened(&fine[..used], rings.clone(), spectrum);
            });
        }
        [sent, received].into_iter().for_each(|buffer| ladder.give_back(buffer));
    }

    /// All translations on one ring. They run one tile of directions at a time, over all cubes, so
    /// that neighbours find each other's patterns in the cache.
    fn on_ring<'a>(
        &self,
        grid: &Grid,
        ring: usize,
        to: usize,
        inputs: impl ExactSizeIterator<Item = &'a [Complex]>,
        outputs: &mut [&mut [Complex]],
        work: &mut Workspace,
    ) {
        let (tiles, senders, receivers, mut values) =
            (grid.around / MAX_LANES, inputs.len(), outputs.len(), grid.ring());
        work.factors.resize(self.offsets.len().div_ceil(2), Tile::default());
        work.sent.resize(tiles * senders, Default::default());
        work.received.resize(tiles * receivers, Default::default());
        for (cube, row) in inputs.enumerate() {
            values.synthesise(row);
            for (index, part) in values.values.as_chunks::<MAX_LANES>().0.iter().enumerate() {
                let component = usize::from(index >= tiles);
                work.sent[(index - component * tiles) * senders + cube].0[component] =
                    [part.map(|v| v.re), part.map(|v| v.im)];
            }
        }
        let locate = |&offset: &[i32; 3]| {
            self.factors.locate(grid, ring, if to == 1 { offset } else { offset.map(|c| -c) })
        };
        let (mut starts, mut places): (Vec<usize>, Vec<usize>) =
            self.offsets.iter().map(locate).map(|(run, at)| (run + at, at)).unzip();
        for (sent, received) in work.sent.chunks(senders).zip(work.received.chunks_mut(receivers)) {
            Arch::new().dispatch(Sum {
                partners: &self.partners[to],
                factors: &self.factors,
                starts: &starts,
                gathered: &mut work.factors,
                sent,
                received,
            });
            for (start, at) in starts.iter_mut().zip(&mut places) {
                let back = if *at + MAX_LANES >= grid.around { grid.around } else { 0 };
                (*start, *at) = (*start + MAX_LANES - back, *at + MAX_LANES - back);
            }
        }
        for (cube, row) in outputs.iter_mut().enumerate() {
            for (index, part) in values.values.as_chunks_mut::<MAX_LANES>().0.iter_mut().enumerate()
            {
                let component = usize::from(index >= tiles);
                let [re, im] =
                    work.received[(index - component * tiles) * receivers + cube].0[component];
                *part = std::array::from_fn(|lane| Complex::new(re[lane], im[lane]));
            }
            values.analyse(row);
        }
    }
}

/// Indexed by tile, and then by cube.
#[derive(Default)]
struct Workspace {
    sent: Vec<Tile>,
    received: Vec<Tile>,
    /// Those of two offsets in each tile.
    factors: Vec<Tile>,
}

struct Sum<'a> {
    partners: &'a [Vec<[u32; 2]>],
    factors: &'a Factors,
    /// Where each offset's factors for this tile are.
    starts: &'a [usize],
    gathered: &'a mut [Tile],
    sent: &'a [Tile],
    received: &'a mut [Tile],
}

impl WithSimd for Sum<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        // Side by side, the factors take half the cache lines that they lie on in the table.
        for (offset, &start) in self.starts.iter().enumerate() {
            for (part, start) in self.gathered[offset / 2].0[offset % 2]
                .iter_mut()
                .zip([start, start + self.factors.run])
            {
                part.copy_from_slice(&self.factors.table[start..start + MAX_LANES]);
            }
        }
        for (partners, received) in self.partners.iter().zip(self.received) {
            for at in (0..MAX_LANES).step_by(Reals::<S>::LANES) {
                let mut sums = [Complexes::splat(simd, ZERO); 2];
                for &[cube, offset] in partners {
                    let [re, im] = &self.gathered[offset as usize / 2].0[offset as usize % 2];
                    let factor =
                        Complexes { re: Reals::load(simd, re, at), im: Reals::load(simd, im, at) };
                    for (sum, [re, im]) in sums.iter_mut().zip(&self.sent[cube as usize].0) {
                        *sum = sum.plus(
                            factor,
                            Complexes {
                                re: Reals::load(simd, re, at),
                                im: Reals::load(simd, im, at),
                            },
                        );
                    }
                }
                for (sum, [re, im]) in sums.into_iter().zip(&mut received.0) {
                    sum.re.store(re, at);
                    sum.im.store(im, at);
                }
            }
        }
    }
}
