//! Choosing the operator that does a job soonest.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::cost::Cost;
use super::direct::Direct;
use super::multilevel::{Design, FarDesign, Multilevel};
use super::planar::Planar;
use super::planar_far::PlanarFar;
use super::planar_layout::Layout;
use super::ports::{Ported, Ports};
use super::regridded::{Regridded, Spreading};
use super::waves::Spherical;
use super::{Dense, Operator, Stack};
use crate::error::{ensure, input};
use crate::geometry::{Axis, Lattice, Vec3};
use crate::numeric::select;
use crate::radiation::{Dipole, Frequency, Ground, Probe, Probes, Sample};
use crate::{Error, Result};

/// The most memory for the spectra of a planar operator.
const MAX_SPECTRA_BYTES: f64 = 4e9;
/// The most dipoles on either side.
const MAX_DIPOLES: usize = 50_000_000;

/// With fewer pairs of points, the multilevel operator is not worth designing.
const MULTILEVEL_PAIRS: f64 = 2e6;

/// Some rows of an operator, with how they lie.
type Parts = Vec<(Vec<usize>, Layout)>;

/// The ways to apply an operator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum OperatorKind {
    /// Whichever is estimated to be fastest.
    #[default]
    Auto,
    /// A stored matrix.
    Dense,
    /// The sum over all pairs, with nothing stored.
    Direct,
    /// FFTs, from a planar grid to parallel grids or to the far field.
    Planar,
    /// The multilevel fast multipole method, for many sources and samples anywhere.
    Multilevel,
    /// Spherical waves, from sources in rings about the z axis to samples in rings further from the origin.
    Spherical,
}

/// Builds the [`Operator`] from a basis of dipoles to samples.
#[derive(Clone, Debug)]
pub struct Planner {
    pub(super) frequency: Frequency,
    pub(super) kind: OperatorKind,
    pub(super) probe: Probe,
    /// If there are several, each sample names its own.
    pub(super) probes: Vec<Probe>,
    pub(crate) ground: Option<Ground>,
    pub(super) tolerance: f64,
    pub(super) applies: usize,
}

impl Planner {
    /// A planner for an ideal probe that picks the kind itself.
    pub fn new(frequency: Frequency) -> Self {
        Self {
            frequency,
            kind: OperatorKind::Auto,
            probe: Probe::ideal(),
            probes: Vec::new(),
            ground: None,
            tolerance: 1e-10,
            applies: 200,
        }
    }

    /// Insists on one kind of operator.
    #[must_use]
    pub fn kind(self, kind: OperatorKind) -> Self {
        Self { kind, ..self }
    }

    /// The probe that takes the samples.
    #[must_use]
    pub fn probe(self, probe: Probe) -> Self {
        Self { probe, probes: Vec::new(), ..self }
    }

    pub(crate) fn probes(self, probes: &Probes) -> Self {
        match &probes.0[..] {
            [probe] => self.probe(probe.clone()),
            several => Self { probes: several.into(), ..self },
        }
    }

    /// The ground under the sources, or `None` for free space. Sources and samples should lie over it:
    /// under it, the operator is not the field.
    #[must_use]
    pub fn ground(self, ground: impl Into<Option<Ground>>) -> Self {
        Self { ground: ground.into(), ..self }
    }

    /// The relative error allowed to the operators that approximate; 1e-10 unless set.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// How often the operator will be applied, which is weighed against the cost of building it.
    #[must_use]
    pub fn applies(self, applies: usize) -> Self {
        Self { applies, ..self }
    }

    /// The operator whose entry (i, n) is what `samples[i]` reads of `basis[n]`.
    ///
    /// # Errors
    ///
    /// `Error::Input` if either list is empty or not finite, a sample lies on a source, a setting
    /// is out of range, or the kind insisted on does not suit the geometry. `Error::TooLarge` if
    /// that kind, or any, needs too much memory.
    pub fn plan(&self, basis: &[Dipole], samples: &[Sample]) -> Result<Box<dyn Operator>> {
        self.check(basis, samples)?;
        if basis.iter().any(|dipole| dipole.body != basis[0].body) {
            return self.plan_bodies(basis, samples);
        }
        if !self.probes.is_empty() {
            let mut rows: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
            (0..samples.len())
                .for_each(|row| rows.entry(samples[row].probe).or_default().push(row));
            let part = |(probe, rows): (u32, Vec<usize>)| {
                let planner = self.clone().probe(self.probes[probe as usize].clone());
                planner.plan(basis, &select(samples, &rows)).map(|operator| (rows, operator))
            };
            return rows.into_iter().map(part).collect::<Result<_>>().map(Stack::boxed);
        }
        if self.kind == OperatorKind::Dense {
            let direct = self.clone().kind(OperatorKind::Direct).plan(basis, samples)?;
            return Ok(Box::new(Dense::of(direct.as_ref())?));
        }
        if let Some(ground) = &self.ground {
            return self.plan_over(ground, basis, samples);
        }
        let (far, near): (Vec<usize>, Vec<usize>) =
            (0..samples.len()).partition(|&i| samples[i].place.is_far());
        match (far.len(), near.len()) {
            (0, _) => self.plan_near(basis, samples),
            (_, 0) => self.plan_far(basis, samples),
            _ => {
                let distant = self.plan_far(basis, &select(samples, &far))?;
                let close = self.plan_near(basis, &select(samples, &near))?;
                Ok(Stack::boxed(vec![(far, distant), (near, close)]))
            }
        }
    }

    fn check(&self, basis: &[Dipole], samples: &[Sample]) -> Result<()> {
        self.frequency.validated()?;
        ensure!(!basis.is_empty(), "there are no sources");
        ensure!(!samples.is_empty(), "there are no samples");
        ensure!(
            self.tolerance > 0.0 && self.tolerance < 1.0,
            "the tolerance must lie between 0 and 1"
        );
        ensure!(
            basis.iter().all(|d| d.position.is_finite() && d.moment.norm_sqr().is_finite()),
            "a source is not finite"
        );
        ensure!(
            samples.iter().all(|s| s.place.vector().is_finite() && s.axis.is_finite()),
            "a sample is not finite"
        );
        let dipoles = basis.len().max(samples.len() * self.probe.dipole_count());
        if dipoles > MAX_DIPOLES {
            return Err(Error::TooLarge(format!(
                "{dipoles} source or probe dipoles are past the limit of {MAX_DIPOLES}"
            )));
        }
        Ok(())
    }

    fn total(&self, cost: Cost) -> f64 {
        cost.total(self.applies)
    }

    /// How far a point may be off its grid: rounding in the arithmetic, no more.
    fn grid_tolerance(&self) -> f64 {
        1e-9 * self.frequency.wavelength()
    }

    fn plan_near(&self, basis: &[Dipole], samples: &[Sample]) -> Result<Box<dyn Operator>> {
        if matches!(self.kind, OperatorKind::Auto | OperatorKind::Planar) {
            let entries = (basis.len() * self.probe.dipole_count()) as f64 * samples.len() as f64;
            let limit = if self.kind == OperatorKind::Planar {
                f64::INFINITY
            } else {
                self.total(Cost { setup: 0.0, apply: 0.6 * entries })
            };
            if let Some(parts) = self.planar_parts(basis, samples, limit) {
                return Ok(self.planar(parts, basis, samples));
            }
            ensure!(
                self.kind == OperatorKind::Auto,
                "the planar operator needs sources and samples on parallel regular grids with matching steps; use `--operator auto`"
            );
            if let Some(operator) = self.regridded(basis, samples, limit)? {
                return Ok(Box::new(operator));
            }
        }
        let (sources, samples) =
            (Ports::of_basis(basis), Ports::of_near_samples(samples, &self.probe));
        self.check_apart(&sources.points, &samples.points)?;
        let halves = |ports: &Ports| ports.halves.iter().filter(|used| **used).count() as f64;
        let per_pair = 1.6 + 0.8 * halves(&sources) * halves(&samples);
        let wavenumber = self.frequency.wavenumber();
        if let Some(kernel) = self.if_waves_pay([&sources, &samples], false, per_pair)? {
            return Ok(Box::new(Ported { sources, samples, kernel }));
        }
        let design = || {
            Design::best(
                [&sources.points, &samples.points],
                wavenumber,
                self.tolerance,
                per_pair,
                self.applies,
            )
            .map(|design| (design.cost, design))
        };
        if let Some(design) = self.if_multilevel_pays([&sources, &samples], per_pair, design)? {
            return Ok(match design.is_single {
                true => {
                    Box::new(Ported { sources, samples, kernel: Multilevel::<f32>::new(design) })
                }
                false => {
                    Box::new(Ported { sources, samples, kernel: Multilevel::<f64>::new(design) })
                }
            });
        }
        let kernel = Direct { wavenumber, far: false };
        self.direct_or_dense(Ported { sources, samples, kernel }, per_pair)
    }

    fn planar(&self, parts: Parts, basis: &[Dipole], samples: &[Sample]) -> Box<dyn Operator> {
        let build = |(rows, layout): (Vec<usize>, Layout)| {
            let operator =
                Planar::new(layout, self.frequency, basis, &select(samples, &rows), &self.probe);
            (rows, Box::new(operator) as Box<dyn Operator>)
        };
        Stack::boxed(parts.into_iter().map(build).collect())
    }

    /// The planar operator for flat sources that are not on the samples' grid, if it takes under `limit`.
    fn regridded(
        &self,
        basis: &[Dipole],
        samples: &[Sample],
        limit: f64,
    ) -> Result<Option<Regridded>> {
        let (wavelength, z) = (self.frequency.wavelength(), basis[0].position.z);
        if limit < self.total(Cost { setup: 3e6, apply: 2e5 })
            || self.tolerance < 1e-9
            || basis.iter().any(|dipole| dipole.position.z != z)
        {
            return Ok(None);
        }
        let step = |axis: usize| {
            Axis::detect(
                samples.iter().map(|sample| sample.place.vector().to_array()[axis]),
                self.grid_tolerance(),
            )
            .map(|axis| axis.step)
        };
        let (Some(x), Some(y)) = (step(0), step(1)) else { return Ok(None) };
        let heights = samples
            .iter()
            .flat_map(|sample| self.probe.placed(sample))
            .map(|own| (own.position.z - z).abs());
        let distance = heights.fold(f64::MAX, f64::min);
        let spread = (distance > 0.5 * wavelength).then(|| {
            Spreading::new(basis, [x, y], self.frequency.wavenumber(), distance, self.tolerance)
        });
        let Some((spreading, sites)) = spread.flatten() else { return Ok(None) };
        let Some(parts) =
            self.planar_parts(&sites, samples, limit - spreading.time() * self.applies as f64)
        else {
            return Ok(None);
        };
        let direct = self.clone().kind(OperatorKind::Direct).plan(basis, samples)?;
        Ok(Some(Regridded { spreading, on_grid: self.planar(parts, &sites, samples), direct }))
    }

    /// The samples as one planar layout or one for each plane, if that is possible and takes under `limit`.
    fn planar_parts(&self, basis: &[Dipole], samples: &[Sample], limit: f64) -> Option<Parts> {
        let detect =
            |samples: &[Sample]| Layout::detect(basis, samples, &self.probe, self.grid_tolerance());
        let parts = match detect(samples) {
            Some(layout) => vec![((0..samples.len()).collect(), layout)],
            None => {
                let mut planes: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
                for (row, sample) in samples.iter().enumerate() {
                    planes.entry(sample.place.vector().bits()[2]).or_default().push(row);
                }
                if !(2..=16).contains(&planes.len()) {
                    return None;
                }
                let part =
                    |rows: Vec<usize>| detect(&select(samples, &rows)).map(|layout| (rows, layout));
                planes.into_values().map(part).collect::<Option<_>>()?
            }
        };
        let probe = self.probe.dipole_count() as f64;
        let (mut time, mut bytes) = (0.0, 0.0);
        for (_, layout) in &parts {
            let ([from, to], cells) = (layout.channels(), layout.cells());
            time += self.total(Cost {
                setup: cells * from * to * (10.0 + 25.0 * probe),
                apply: cells * (4.0 * (from + to) + from * to),
            });
            bytes += 16.0 * cells * (from * to + from + to);
        }
        (time < limit && bytes <= MAX_SPECTRA_BYTES).then_some(parts)
    }

    fn plan_far(&self, basis: &[Dipole], samples: &[Sample]) -> Result<Box<dyn Operator>> {
        let (sources, samples) =
            (Ports::of_basis(basis), Ports::of_far_samples(samples, self.frequency));
        let (wavenumber, per_pair) = (self.frequency.wavenumber(), 1.3);
        let (points, directions) = (sources.points.len() as f64, samples.points.len() as f64);
        let width = PlanarFar::width(self.tolerance) as f64;
        let by_fft = Cost {
            setup: 20.0 * width * directions + 5e4,
            apply: 2.0 * (width * width * directions + 60.0 * points),
        };
        let wanted = match self.kind {
            OperatorKind::Auto => {
                self.total(by_fft)
                    < self.total(Cost { setup: 0.0, apply: per_pair * points * directions })
            }
            kind => kind == OperatorKind::Planar,
        };
        if let Some(lattice) =
            wanted.then(|| Lattice::detect(&sources.points, self.grid_tolerance())).flatten()
        {
            let kernel =
                PlanarFar::new(lattice, &sources, &samples.points, wavenumber, self.tolerance);
            return Ok(Box::new(Ported { sources, samples, kernel }));
        }
        ensure!(
            self.kind != OperatorKind::Planar,
            "the planar operator needs sources on a regular planar grid; use `--operator auto`"
        );
        if let Some(kernel) = self.if_waves_pay([&sources, &samples], true, per_pair)? {
            return Ok(Box::new(Ported { sources, samples, kernel }));
        }
        let design = || {
            FarDesign::new(&sources.points, samples.points.len(), wavenumber, self.tolerance)
                .map(|design| (design.cost, design))
        };
        if let Some(design) = self.if_multilevel_pays([&sources, &samples], per_pair, design)? {
            return Ok(Box::new(Ported { sources, samples, kernel: design.build() }));
        }
        self.direct_or_dense(
            Ported { sources, samples, kernel: Direct { wavenumber, far: true } },
            per_pair,
        )
    }

    /// The kernel of spherical waves, if it is asked for or beats every other.
    fn if_waves_pay(
        &self,
        sides: [&Ports; 2],
        far: bool,
        per_pair: f64,
    ) -> Result<Option<Spherical>> {
        /// Nanoseconds for each point, which the multilevel operator never beats.
        const MULTILEVEL: f64 = 3000.0;
        let [from, to] = sides.map(|side| side.points.len() as f64);
        let kernel = |limit: f64| {
            let found = Spherical::new(
                sides,
                Direct { wavenumber: self.frequency.wavenumber(), far },
                self.tolerance,
                limit,
            );
            // Setting it up takes about three times as long as applying it.
            found
                .filter(|(time, _)| {
                    self.total(Cost { setup: 3.0 * time, apply: *time })
                        < limit * self.applies as f64
                })
                .map(|found| found.1)
        };
        match self.kind {
            OperatorKind::Spherical => kernel(f64::INFINITY).map(Some).ok_or_else(|| {
                input!("the spherical operator needs sources in rings about the z axis, and samples in rings further from the origin; use `--operator auto`")
            }),
            OperatorKind::Auto if self.tolerance >= 1e-12 => Ok(kernel((per_pair * from * to).min(MULTILEVEL * (from + to)))),
            _ => Ok(None),
        }
    }

    /// The multilevel design, if it is asked for or beats the direct sum.
    fn if_multilevel_pays<D>(
        &self,
        sides: [&Ports; 2],
        per_pair: f64,
        design: impl FnOnce() -> Option<(Cost, D)>,
    ) -> Result<Option<D>> {
        let pairs: f64 = sides.iter().map(|side| side.points.len() as f64).product();
        let direct = self.total(Cost { setup: 0.0, apply: per_pair * pairs });
        match self.kind {
            OperatorKind::Multilevel => design().map(|(_, design)| Some(design)).ok_or_else(|| {
                Error::TooLarge(
                    "the multilevel operator would need too much memory; use `--operator auto`"
                        .into(),
                )
            }),
            OperatorKind::Auto if pairs > MULTILEVEL_PAIRS && self.tolerance >= 1e-12 => {
                Ok(design()
                    .filter(|(cost, _)| self.total(*cost) < direct)
                    .map(|(_, design)| design))
            }
            _ => Ok(None),
        }
    }

    fn direct_or_dense(&self, direct: Ported<Direct>, per_pair: f64) -> Result<Box<dyn Operator>> {
        let pairs = direct.sources.points.len() as f64 * direct.samples.points.len() as f64;
        let entries = direct.rows() as f64 * direct.columns() as f64;
        let summed = Cost {
            setup: 0.0,
            apply: per_pair * pairs + 20.0 * (direct.rows() + direct.columns()) as f64,
        };
        // Past the cache, a stored matrix waits for memory.
        let per_entry = if entries < 1e6 { 0.4 } else { 0.9 };
        let stored =
            Cost { setup: 10.0 * entries + 2.0 * summed.apply, apply: per_entry * entries };
        if self.kind == OperatorKind::Auto
            && entries < 3e7
            && self.total(stored) < self.total(summed)
        {
            return Ok(Box::new(Dense::of(&direct)?));
        }
        Ok(Box::new(direct))
    }

    /// The field of a dipole is infinite at its own position.
    fn check_apart(&self, sources: &[Vec3], samples: &[Vec3]) -> Result<()> {
        let size = 1e-6 * self.frequency.wavelength();
        let cell = |point: &Vec3| point.map(|c| (c / size).round()).bits();
        let taken: HashSet<_> = sources.iter().map(cell).collect();
        match samples.iter().find(|point| taken.contains(&cell(point))) {
            Some(Vec3 { x, y, z }) => Err(input!(
                "the sample at ({x}, {y}, {z}) m lies on a source, where the field is infinite"
            )),
            None => Ok(()),
        }
    }
}
