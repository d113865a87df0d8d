//! The direct sum over all pairs, with no stored matrix: a vector of targets at a time, on all
//! threads, in the instruction set found at run time.

use std::f64::consts::PI;

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::ports::{EMPTY, Halves, Kernel, Pair, Ports, Toward};
use crate::Complex;
use crate::geometry::{CVec3, Vec3};
use crate::numeric::simd::{Complexes, MAX_LANES, Reals};
use crate::numeric::{J, ZERO};
use crate::radiation::IMPEDANCE;

/// Targets in one task, and sources in one pass over them: together they stay in cache.
const TARGET_BLOCK: usize = 64;
const SOURCE_BLOCK: usize = 1024;

/// The exact kernel between points, or between points and far-field directions.
#[derive(Clone, Copy)]
pub(super) struct Direct {
    pub wavenumber: f64,
    pub far: bool,
}

impl Kernel for Direct {
    const NAME: &'static str = "direct";

    fn sum(&self, toward: Toward, from: &Ports, moments: &[Pair], to: &Ports) -> Vec<Pair> {
        // The far kernel keeps the halves apart, so only those that the sources have matter.
        let halves = match (self.far, toward) {
            (false, _) => [from.halves, to.halves],
            (true, Toward::Samples) => [from.halves; 2],
            (true, Toward::Sources) => [to.halves; 2],
        };
        let mut fields = vec![EMPTY; to.points.len()];
        let tasks = fields.par_chunks_mut(TARGET_BLOCK).zip(to.points.par_chunks(TARGET_BLOCK));
        tasks.with_min_len(SOURCE_BLOCK.div_ceil(moments.len())).for_each(|(fields, targets)| {
            for (sources, moments) in
                from.points.chunks(SOURCE_BLOCK).zip(moments.chunks(SOURCE_BLOCK))
            {
                self.add(halves, sources, moments, targets, fields);
            }
        });
        fields
    }

    fn of_few(
        &self,
        points: &[Vec3],
        moments: &[Pair],
        halves: Halves,
        to: &Ports,
    ) -> Option<Vec<Pair>> {
        let mut fields = vec![EMPTY; to.points.len()];
        self.add([halves, to.halves], points, moments, &to.points, &mut fields);
        Some(fields)
    }
}

impl Direct {
    /// Adds the fields of some sources at some targets, on this thread.
    pub fn add(
        self,
        halves: [Halves; 2],
        sources: &[Vec3],
        moments: &[Pair],
        targets: &[Vec3],
        fields: &mut [Pair],
    ) {
        Arch::new().dispatch(Block { kernel: self, halves, sources, moments, targets, fields });
    }
}

struct Block<'a> {
    kernel: Direct,
    /// Of the moments, and of the fields.
    halves: [Halves; 2],
    sources: &'a [Vec3],
    moments: &'a [Pair],
    targets: &'a [Vec3],
    fields: &'a mut [Pair],
}

type Position<S> = [Reals<S>; 3];
type Phasor<S> = [Complexes<S>; 3];

impl WithSimd for Block<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match self.halves[0] {
            [true, false] => self.with_moments::<S, true, false>(simd),
            [false, true] => self.with_moments::<S, false, true>(simd),
            _ => self.with_moments::<S, true, true>(simd),
        }
    }
}

impl Block<'_> {
    #[inline(always)]
    fn with_moments<S: Simd, const HAS_J: bool, const HAS_M: bool>(self, simd: S) {
        let k = self.kernel.wavenumber;
        let green = -J * k * k / (4.0 * PI * IMPEDANCE);
        let factors = if self.kernel.far { [Complex::ONE; 2] } else { [green, -green] };
        for first in (0..self.targets.len()).step_by(Reals::<S>::LANES) {
            let target = load(simd, &self.targets[first..]);
            let sums = match self.halves[1] {
                _ if self.kernel.far => self.far::<S, HAS_J, HAS_M>(simd, target),
                [true, false] => self.near::<S, HAS_J, HAS_M, true, false>(simd, target),
                [false, true] => self.near::<S, HAS_J, HAS_M, false, true>(simd, target),
                _ => self.near::<S, HAS_J, HAS_M, true, true>(simd, target),
            };
            for half in (0..2).filter(|&half| self.halves[1][half]) {
                let [x, y, z] =
                    [sums[half][0].lanes(), sums[half][1].lanes(), sums[half][2].lanes()];
                for (lane, field) in
                    self.fields[first..].iter_mut().take(Reals::<S>::LANES).enumerate()
                {
                    field[half] += CVec3::new(x[lane], y[lane], z[lane]) * factors[half];
                }
            }
        }
    }

    /// Σ `[ηJ, M]` e^{jk r̂·r′}.
    #[inline(always)]
    fn far<S: Simd, const HAS_J: bool, const HAS_M: bool>(
        &self,
        simd: S,
        target: Position<S>,
    ) -> [Phasor<S>; 2] {
        let scale = Reals::splat(simd, self.kernel.wavenumber / PI);
        let target = [target[0] * scale, target[1] * scale, target[2] * scale];
        let mut sums = [splat(simd, &CVec3::ZERO); 2];
        for (source, pair) in self.sources.iter().zip(self.moments) {
            let wave =
                dot(target, splat_position(simd, source)).half_turns(Reals::splat(simd, 1.0));
            if HAS_J {
                add_scaled(&mut sums[0], wave, splat(simd, &pair[0]));
            }
            if HAS_M {
                add_scaled(&mut sums[1], wave, splat(simd, &pair[1]));
            }
        }
        sums
    }

    /// **E** and η**H** over −jk²/4π. With u = 1/kR, g = u e^{−jkR} and n̂ along **R**, a moment
    /// **p** gives its own kind of field a **p** + b n̂(n̂·**p**), and the other ±d n̂×**p**, where
    /// a = g(1 − u² − ju), b = 2g − 3a and d = g(ju − 1).
    #[inline(always)]
    fn near<S: Simd, const HAS_J: bool, const HAS_M: bool, const E: bool, const H: bool>(
        &self,
        simd: S,
        target: Position<S>,
    ) -> [Phasor<S>; 2] {
        let (one, two, three) =
            (Reals::splat(simd, 1.0), Reals::splat(simd, 2.0), Reals::splat(simd, 3.0));
        let half_turns_per_metre = Reals::splat(simd, -self.kernel.wavenumber / PI);
        let metres_per_radian = Reals::splat(simd, self.kernel.wavenumber.recip());
        let [mut electric, mut magnetic] = [splat(simd, &CVec3::ZERO); 2];
        // The chain from a position to its phasor is too long for the processor to overlap, so it
        // runs in stages over a batch. The divider works on the next batch during the series.
        const BATCH: usize = 16;
        let mut waves = [(Complexes::splat(simd, ZERO), one); BATCH];
        let mut ranges = [(one, one); BATCH];
        for (range, source) in ranges.iter_mut().zip(self.sources) {
            *range = range_and_inverse(simd, target, source);
        }
        for (batch, (sources, moments)) in
            self.sources.chunks(BATCH).zip(self.moments.chunks(BATCH)).enumerate()
        {
            let mut next = self.sources.get((batch + 1) * BATCH..).unwrap_or_default().iter();
            for (wave, range) in waves.iter_mut().zip(&mut ranges).take(sources.len()) {
                let (distance, inverse) = *range;
                if let Some(source) = next.next() {
                    *range = range_and_inverse(simd, target, source);
                }
                *wave = (
                    (distance * half_turns_per_metre).half_turns(inverse * metres_per_radian),
                    inverse,
                );
            }
            for ((source, pair), &(g, inverse)) in sources.iter().zip(moments).zip(&waves) {
                let offset = minus(target, splat_position(simd, source));
                let u = inverse * metres_per_radian;
                let a = g.times(Complexes { re: one.minus(u, u), im: -u });
                let b = g.scale(two).minus_real(a, three).scale(inverse * inverse);
                let d =
                    Complexes { re: g.re.plus(g.im, u), im: g.im.minus(g.re, u) }.scale(-inverse);
                let (j, m) = (splat(simd, &pair[0]), splat(simd, &pair[1]));
                if E && HAS_J {
                    add_own(&mut electric, a, b, offset, j);
                }
                if E && HAS_M {
                    add_scaled(&mut electric, d, cross(offset, m));
                }
                if H && HAS_M {
                    add_own(&mut magnetic, a, b, offset, m);
                }
                if H && HAS_J {
                    add_scaled(&mut magnetic, Complexes { re: -d.re, im: -d.im }, cross(offset, j));
                }
            }
        }
        [electric, magnetic]
    }
}

#[inline(always)]
fn range_and_inverse<S: Simd>(simd: S, target: Position<S>, source: &Vec3) -> (Reals<S>, Reals<S>) {
    let offset = minus(target, splat_position(simd, source));
    let distance = dot(offset, offset).sqrt();
    (distance, Reals::splat(simd, 1.0) / distance)
}

/// The first points of a list, the last one repeated to fill the lanes.
#[inline(always)]
fn load<S: Simd>(simd: S, points: &[Vec3]) -> Position<S> {
    let mut lanes = [[0.0; MAX_LANES]; 3];
    for lane in 0..Reals::<S>::LANES {
        [lanes[0][lane], lanes[1][lane], lanes[2][lane]] =
            points[lane.min(points.len() - 1)].to_array();
    }
    [
        Reals::load(simd, &lanes[0], 0),
        Reals::load(simd, &lanes[1], 0),
        Reals::load(simd, &lanes[2], 0),
    ]
}

#[inline(always)]
fn splat_position<S: Simd>(simd: S, p: &Vec3) -> Position<S> {
    [Reals::splat(simd, p.x), Reals::splat(simd, p.y), Reals::splat(simd, p.z)]
}

#[inline(always)]
fn splat<S: Simd>(simd: S, p: &CVec3) -> Phasor<S> {
    [Complexes::splat(simd, p.x), Complexes::splat(simd, p.y), Complexes::splat(simd, p.z)]
}

#[inline(always)]
fn minus<S: Simd>(a: Position<S>, b: Position<S>) -> Position<S> {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
fn dot<S: Simd>(a: Position<S>, b: Position<S>) -> Reals<S> {
    (a[0] * b[0]).plus(a[1], b[1]).plus(a[2], b[2])
}

#[inline(always)]
fn cross<S: Simd>(r: Position<S>, p: Phasor<S>) -> Phasor<S> {
    [
        p[2].scale(r[1]).minus_real(p[1], r[2]),
        p[0].scale(r[2]).minus_real(p[2], r[0]),
        p[1].scale(r[0]).minus_real(p[0], r[1]),
    ]
}

#[inline(always)]
fn add_scaled<S: Simd>(sum: &mut Phasor<S>, factor: Complexes<S>, p: Phasor<S>) {
    *sum = [sum[0].plus(factor, p[0]), sum[1].plus(factor, p[1]), sum[2].plus(factor, p[2])];
}

/// Adds a **p** + b **R**(**R**·**p**).
#[inline(always)]
fn add_own<S: Simd>(
    sum: &mut Phasor<S>,
    a: Complexes<S>,
    b: Complexes<S>,
    r: Position<S>,
    p: Phasor<S>,
) {
    let radial = b.times(p[0].scale(r[0]).plus_real(p[1], r[1]).plus_real(p[2], r[2]));
    *sum = [
        sum[0].plus_real(radial, r[0]),
        sum[1].plus_real(radial, r[1]),
        sum[2].plus_real(radial, r[2]),
    ];
    add_scaled(sum, a, p);
}
