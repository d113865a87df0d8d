//! The far field of some sources, for many calls with many directions.

use rayon::prelude::*;

use crate::Result;
use crate::geometry::{CVec3, Vec3};
use crate::operator::{PlanarPattern, Planner};
use crate::radiation::{Sample, Sources};

/// The error of the fast sums behind a pattern: −120 dB is below any side lobe.
const TOLERANCE: f64 = 1e-6;

/// Directions are summed this many at a time, which bounds the memory of a fine pattern of few sources.
const AT_ONCE: usize = 250_000;

pub(crate) struct FarField<'a> {
    pub sources: &'a Sources,
    planar: Option<PlanarPattern>,
    tolerance: f64,
}

impl<'a> FarField<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self::within(sources, TOLERANCE)
    }

    /// The far field to a relative error.
    pub fn within(sources: &'a Sources, tolerance: f64) -> Self {
        let planar = sources.ground().is_none().then(|| PlanarPattern::new(sources, tolerance));
        Self { sources, planar: planar.flatten(), tolerance }
    }

    /// What `read` makes of each direction's index and field.
    pub fn each<T: Send>(
        &self,
        directions: &[Vec3],
        read: impl Fn(usize, CVec3) -> T + Sync,
    ) -> Result<Vec<T>> {
        if let Some(planar) = &self.planar {
            let directions = directions.par_iter().enumerate().with_min_len(256);
            return Ok(directions
                .map(|(index, &direction)| read(index, planar.at(direction)))
                .collect());
        }
        let planner = Planner::new(self.sources.frequency()).tolerance(self.tolerance);
        let mut all = Vec::with_capacity(directions.len());
        // A ground has two waves, and soil two more components of one of them.
        let at_once = self.sources.ground().map_or(AT_ONCE, |_| AT_ONCE / 8);
        for directions in directions.chunks(at_once.max(4 * self.sources.dipoles().len())) {
            let samples: Vec<Sample> = directions
                .iter()
                .flat_map(|&d| d.tangents().map(|axis| Sample::far(d, axis)))
                .collect();
            let (values, first) = (self.sources.field_with(&planner, &samples)?, all.len());
            let fields =
                samples.par_chunks(2).zip(values.par_chunks(2)).map(|(samples, values)| {
                    samples[0].axis.phasor(values[0]) + samples[1].axis.phasor(values[1])
                });
            all.par_extend(
                fields
                    .enumerate()
                    .with_min_len(256)
                    .map(|(index, field)| read(first + index, field)),
            );
        }
        Ok(all)
    }

    /// |r E|² in each direction.
    pub fn intensities(&self, directions: &[Vec3]) -> Result<Vec<f64>> {
        self.each(directions, |_, field| field.norm_sqr())
    }
}

#[test]
fn a_grid_of_dipoles_has_the_sum_of_their_far_fields() {
    use crate::numeric::random;
    use crate::radiation::{Dipole, Frequency, Kind};
    let (frequency, rng) = (Frequency::from_wavelength(0.7), &mut random::stream(0, 0));
    let dipole = |index: u32| {
        let (moment, site) = (random::gaussian(rng, 3), index / 2);
        let position = Vec3::new(f64::from(site % 15), f64::from(site / 15), -2.0) * 0.3;
        let (kind, size) = [(Kind::Electric, 1.0), (Kind::Magnetic, 377.0)][index as usize % 2];
        Dipole::new(position, kind, CVec3::new(moment[0], moment[1], moment[2]) * size)
    };
    let sources = Sources::new(frequency, (0..600).map(dipole)).unwrap();
    let (far, directions) =
        (FarField::new(&sources), [Vec3::Z, Vec3::X, Vec3::new(0.36, -0.48, -0.8)]);
    assert!(far.planar.is_some());
    for (found, direction) in
        far.each(&directions, |_, field| field).unwrap().into_iter().zip(directions)
    {
        let fields = sources.dipoles().iter().map(|d| d.far_field(frequency, direction).electric);
        let exact = fields.fold(CVec3::ZERO, |sum, field| sum + field);
        assert!((found - exact).norm_sqr() < TOLERANCE.powi(2) * exact.norm_sqr());
    }
}
