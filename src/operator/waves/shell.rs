//! Spherical waves on many rings of one sphere, which share their radial factors.
//!
//! For each m, a slope dPₙ/dθ is a sum of its neighbours in degree. So both tangential components, for +m and
//! −m, are four complex series in the same functions, and one real recurrence serves them all.

use huygens_kernels::legendre_sums::{Eight, RINGS, Recurrence};
use rayon::prelude::*;

use super::legendre::{Legendre, Rescaled};
use super::rings::{Ring, Series};
use crate::Complex;
use crate::numeric::ZERO;
use crate::numeric::radial::modal_order;

/// Rings are transformed this many at a time, so that their memory is used again.
const BATCH: usize = 32;

/// For one degree: the factors of **X**, of r̂×**X** and of Y r̂.
pub(super) type Radial = [Complex; 3];

/// A ring and its mirror image in the equator, of which one may be missing.
struct Pair {
    rings: [Option<Ring>; 2],
    sin: f64,
    /// The highest |m| that reaches it.
    reach: usize,
}

/// What one pass over the degrees sums.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Tangential(usize),
    /// For m = 0 the slopes are functions of order 1.
    Axial,
    Outward(usize),
}

impl Pass {
    /// Its |m|, and the order of its functions.
    fn orders(self) -> [usize; 2] {
        match self {
            Self::Tangential(m) | Self::Outward(m) => [m; 2],
            Self::Axial => [0, 1],
        }
    }

    /// What its sums are multiplied by on a ring, and the components that they are.
    fn on_ring(self, sin: f64) -> (f64, &'static [usize]) {
        match self {
            Self::Tangential(_) => (1.0, &[1, 2]),
            Self::Axial => (sin, &[1, 2]),
            Self::Outward(m) => (if m == 0 { 1.0 } else { sin }, &[0]),
        }
    }
}

pub(super) struct Shell {
    /// From the equator toward the poles.
    pairs: Vec<Pair>,
    /// cos θ of each pair's northern ring, padded to whole tiles.
    cosines: Vec<f64>,
    radial: Vec<Radial>,
    /// The family that gives **X**.
    plain: usize,
    passes: Vec<Pass>,
    /// For each order.
    functions: Vec<Rescaled>,
    /// For each order, the first function on each pair that it reaches.
    starts: Vec<Vec<f64>>,
}

/// The four complex series of a pass: two components for +m, then for −m.
fn series(eight: &mut Eight) -> &mut [Complex; 4] {
    bytemuck::cast_mut(eight)
}

#[inline(always)]
fn add(eight: &mut Eight, at: usize, [first, second]: [Complex; 2], by: f64) {
    series(eight)[at] += first * by;
    series(eight)[at + 1] += second * by;
}

#[inline(always)]
fn take(eight: &Eight, at: usize, by: f64) -> [Complex; 2] {
    let series: &[Complex; 4] = bytemuck::cast_ref(eight);
    [series[at] * by, series[at + 1] * by]
}

#[inline(always)]
pub(super) fn times_j(value: Complex) -> Complex {
    Complex::new(-value.im, value.re)
}

/// One n and m in a pass.
struct Wave<'a> {
    pass: Pass,
    /// Of the pass among those at hand, of its function, and of the first of its two series.
    place: usize,
    k: usize,
    at: usize,
    /// The places of its two families.
    amplitudes: [usize; 2],
    radial: &'a Radial,
    /// Its share in the function of its own degree, and in those above and below.
    own: f64,
    beside: [f64; 2],
}

impl Shell {
    /// `radial` has an entry for each degree from 0, and `widest` is the highest |m| that counts.
    pub fn new(
        rings: Vec<Ring>,
        legendre: &Legendre,
        (radial, plain): (Vec<Radial>, usize),
        widest: usize,
    ) -> Self {
        let (order, has_outward) = (radial.len() - 1, rings.iter().any(|ring| ring.reads(0)));
        let mut rings = rings;
        rings.sort_by(|a, b| a.place[1].cos().abs().total_cmp(&b.place[1].cos().abs()));
        let (mut pairs, mut cosines) = (Vec::<Pair>::new(), Vec::<f64>::new());
        for ring in rings {
            let (sin, cos) = ring.place[1].sin_cos();
            let side = usize::from(cos < 0.0);
            let is_mirror = |last: &Pair| {
                last.rings[side].is_none()
                    && (last.sin - sin).abs() + (cosines[cosines.len() - 1] - cos.abs()).abs()
                        < 4e-15
            };
            if !pairs.last().is_some_and(is_mirror) {
                pairs.push(Pair {
                    rings: [None, None],
                    sin,
                    reach: modal_order(order as f64 * sin, 18.0).saturating_add(2).min(widest),
                });
                cosines.push(cos.abs());
            }
            pairs
                .last_mut()
                .into_iter()
                .zip([ring])
                .for_each(|(pair, ring)| pair.rings[side] = Some(ring));
        }
        cosines.resize(pairs.len().next_multiple_of(RINGS), 0.0);
        let tangential = (1..=widest).map(Pass::Tangential).chain([Pass::Axial]);
        let passes =
            tangential.chain((0..=widest).filter(|_| has_outward).map(Pass::Outward)).collect();
        let of_order = |m: usize| {
            let reached =
                pairs.iter().rposition(|pair| pair.reach.max(1) >= m).map_or(0, |last| last + 1);
            let mut starts: Vec<f64> =
                pairs[..reached].iter().map(|pair| legendre.first(m, pair.sin)).collect();
            starts.resize(reached.next_multiple_of(RINGS), 0.0);
            (Legendre::rescaled(m, order), starts)
        };
        let (functions, starts) = (0..=widest.max(1)).into_par_iter().map(of_order).unzip();
        Self { pairs, cosines, radial, plain, passes, functions, starts }
    }

    pub fn rings(&self) -> impl Iterator<Item = &Ring> {
        self.pairs.iter().flat_map(|pair| pair.rings.iter().flatten())
    }

    fn recurrence(&self, pass: Pass) -> Recurrence<'_> {
        let order = pass.orders()[1];
        Recurrence {
            factors: &self.functions[order].factors,
            cosines: &self.cosines,
            starts: &self.starts[order],
        }
    }

    /// The waves of some passes. They go by degree, as the amplitudes lie in memory.
    #[inline(always)]
    fn each(&self, passes: &[Pass], mut visit: impl FnMut(Wave<'_>)) {
        for n in
            passes.iter().map(|pass| pass.orders()[0]).min().unwrap_or(0).max(1)..self.radial.len()
        {
            for (place, &pass) in passes.iter().enumerate() {
                let [m, order] = pass.orders();
                if m > n {
                    continue;
                }
                let (k, Rescaled { scales, slopes, .. }) = (n - order, &self.functions[order]);
                let (own, beside) = match pass {
                    Pass::Tangential(_) => (m as f64 * scales[k], slopes[k]),
                    Pass::Axial => (-((n * (n + 1)) as f64).sqrt() * scales[k], [0.0; 2]),
                    Pass::Outward(_) => (scales[k], [0.0; 2]),
                };
                for side in 0..1 + usize::from(m > 0) {
                    let (middle, own) = match (side, pass) {
                        (0, _) => (n * (n + 1) - 1 + m, own),
                        (_, Pass::Outward(_)) => (n * (n + 1) - 1 - m, own),
                        _ => (n * (n + 1) - 1 - m, -own),
                    };
                    let amplitudes = [2 * middle + self.plain, 2 * middle + 1 - self.plain];
                    visit(Wave {
                        pass,
                        place,
                        k,
                        at: 2 * side,
                        amplitudes,
                        radial: &self.radial[n],
                        own,
                        beside,
                    });
                }
            }
        }
    }

    /// Room for the coefficients of a pass's series. One place before the first takes what the lowest degree
    /// hands down, which is zero.
    fn blank(&self, pass: Pass) -> Vec<Eight> {
        vec![[0.0; 8]; self.recurrence(pass).factors.len() + 1]
    }

    /// The coefficients of some passes.
    fn gather(&self, passes: &[Pass], x: &[Complex]) -> Vec<Vec<Eight>> {
        let mut all = Vec::from_iter(passes.iter().map(|&pass| self.blank(pass)));
        self.each(
            passes,
            #[inline(always)]
            |Wave { pass, place, k, at, amplitudes: [plain, turned], radial, own, beside }| {
                let (a, b, all) = (x[plain] * radial[0], x[turned] * radial[1], &mut all[place]);
                match pass {
                    Pass::Tangential(_) => {
                        add(&mut all[k + 1], at, [times_j(a), times_j(b)], own);
                        add(&mut all[k + 2], at, [b, -a], beside[0]);
                        add(&mut all[k], at, [b, -a], beside[1]);
                    }
                    Pass::Axial => add(&mut all[k + 1], at, [b, -a], own),
                    Pass::Outward(_) => {
                        add(&mut all[k + 1], at, [x[turned] * radial[2], ZERO], own)
                    }
                }
            },
        );
        all
    }

    /// The adjoint of that.
    fn scatter(&self, passes: &[Pass], all: &[Vec<Eight>], x: &mut [Complex]) {
        self.each(
            passes,
            #[inline(always)]
            |Wave { pass, place, k, at, amplitudes: [plain, turned], radial, own, beside }| {
                let (all, [first, second]) = (&all[place], take(&all[place][k + 1], at, own));
                let (a, b) = match pass {
                    Pass::Tangential(_) => {
                        let (above, below) =
                            (take(&all[k + 2], at, beside[0]), take(&all[k], at, beside[1]));
                        (
                            -times_j(first) - above[1] - below[1],
                            above[0] + below[0] - times_j(second),
                        )
                    }
                    Pass::Axial => (-second, first),
                    Pass::Outward(_) => return x[turned] += first * radial[2].conj(),
                };
                x[plain] += a * radial[0].conj();
                x[turned] += b * radial[1].conj();
            },
        );
    }

    /// Visits each series of a pass that reaches a pair, with its place in a ring's series and its factor.
    #[inline]
    fn on_pair(pass: Pass, pair: &Pair, mut visit: impl FnMut(usize, [usize; 2], f64)) {
        let (m, (factor, components)) = (pass.orders()[0], pass.on_ring(pair.sin));
        for (i, &component) in components.iter().enumerate().filter(|_| m <= pair.reach) {
            visit(i, [pair.reach + m, component], factor);
            if m > 0 {
                visit(2 + i, [pair.reach - m, component], factor);
            }
        }
    }

    /// Writes what its rings read of some amplitudes.
    pub fn apply(&self, x: &[Complex], y: &mut [Complex]) {
        let sum = |(&pass, mut all): (&Pass, Vec<Eight>)| {
            let functions = self.recurrence(pass);
            let mut sums = vec![[[0.0; 8]; 2]; functions.starts.len()];
            functions.sum(&mut all[1..], &mut sums);
            sums
        };
        let sums: Vec<Vec<[Eight; 2]>> = self
            .passes
            .par_chunks(8)
            .flat_map_iter(|passes| passes.iter().zip(self.gather(passes, x)).map(sum))
            .collect();
        let read = |(place, pair): (usize, &Pair)| {
            let mut sides: [Series; 2] = [(); 2].map(|()| vec![[ZERO; 3]; 2 * pair.reach + 1]);
            for (&pass, sums) in self.passes.iter().zip(&sums) {
                let Some(&[mut even, mut odd]) = sums.get(place) else { continue };
                Self::on_pair(pass, pair, |at, [m, component], factor| {
                    let (even, odd) =
                        (series(&mut even)[at] * factor, series(&mut odd)[at] * factor);
                    (sides[0][m][component], sides[1][m][component]) = (even + odd, even - odd);
                });
            }
            [0, 1].map(|side| pair.rings[side].as_ref().map(|ring| ring.read(&sides[side])))
        };
        for (batch, pairs) in self.pairs.chunks(BATCH).enumerate() {
            let readings: Vec<_> = pairs
                .par_iter()
                .enumerate()
                .map(|(own, pair)| read((batch * BATCH + own, pair)))
                .collect();
            let rings = pairs.iter().flat_map(|pair| pair.rings.iter().flatten());
            rings
                .zip(readings.iter().flatten().flatten())
                .for_each(|(ring, readings)| ring.put(readings, y));
        }
    }

    /// Adds the adjoint to some amplitudes.
    pub fn adjoint(&self, y: &[Complex], x: &mut [Complex]) {
        let spread = |pair: &Pair| {
            let sides = pair
                .rings
                .each_ref()
                .map(|ring| ring.as_ref().map(|ring| ring.spread(y, pair.reach)));
            let of_pass = |&pass: &Pass| {
                let [mut even, mut odd] = [[0.0; 8]; 2];
                Self::on_pair(pass, pair, |at, [m, component], factor| {
                    let of = |side: &Option<Series>| {
                        side.as_ref().map_or(ZERO, |own| own[m][component] * factor)
                    };
                    let (north, south) = (of(&sides[0]), of(&sides[1]));
                    (series(&mut even)[at], series(&mut odd)[at]) = (north + south, north - south);
                });
                [even, odd]
            };
            self.passes.iter().map(of_pass).collect()
        };
        let spreads: Vec<Vec<[Eight; 2]>> = self.pairs.par_iter().map(spread).collect();
        let project = |(place, &pass): (usize, &Pass)| {
            let functions = self.recurrence(pass);
            let of_pair = |pair: usize| spreads.get(pair).map_or([[0.0; 8]; 2], |own| own[place]);
            let mut all = self.blank(pass);
            functions.project(
                &mut Vec::from_iter((0..functions.starts.len()).map(of_pair)),
                &mut all[1..],
            );
            all
        };
        for (batch, passes) in self.passes.chunks(BATCH).enumerate() {
            let found: Vec<_> = passes
                .par_iter()
                .enumerate()
                .map(|(own, pass)| project((batch * BATCH + own, pass)))
                .collect();
            passes
                .chunks(8)
                .zip(found.chunks(8))
                .for_each(|(passes, all)| self.scatter(passes, all, x));
        }
    }
}
