//! All that a solver sees.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::setup::Phase;
use crate::error::ensure;
use crate::geometry::Surface;
use crate::inverse::phaseless::{self, Magnitudes, Recipe};
use crate::inverse::{LinearProblem, Reconstruction};
use crate::numeric::{norm, random, relative_error, scaled};
use crate::operator::{Counted, Operator, Weighted};
use crate::radiation::Sources;
use crate::range::Preset;
use crate::scan::Scan;
use crate::uniqueness::PhaseGroups;
use crate::{Complex, Error, Result};

/// The weakest mode, over the strongest. It is 20 dB under the least noise of the suites.
const WEAKEST: f64 = 1e-4;

/// What the runs on one problem share. As an operator, it is T with all scans on one scale.
pub(super) struct Data {
    scans: Vec<Scan>,
    source: Surface,
    phase: Phase,
    linear: LinearProblem,
    roots: Vec<f64>,
    readings: Vec<Complex>,
    groups: Arc<PhaseGroups>,
    magnitudes: Magnitudes,
    /// The modes, and the seconds that they took.
    modes: OnceLock<(Option<phaseless::Modes>, f64)>,
}

impl Data {
    pub fn new(scans: Vec<Scan>, source: Surface, phase: Phase) -> Result<Self> {
        let linear = Reconstruction::new(scans.clone()).surface(source.clone()).linear_problem()?;
        let readings = Weighted::new(linear.operator(), linear.weights())?.weigh(linear.readings());
        // An RMS of 1 keeps a solver's powers of the readings in range.
        let scale = (readings.len() as f64).sqrt() / norm(&readings);
        let groups = match phase {
            Phase::Measured => PhaseGroups::new(readings.iter().map(|_| Some(0))),
            _ => linear.groups(),
        };
        let (readings, groups) = (scaled(&readings, scale), Arc::new(groups));
        // A third scan is on the near surface again.
        let surfaces =
            scans.iter().enumerate().flat_map(|(at, scan)| vec![at % 2; scan.values().len()]);
        Ok(Self {
            magnitudes: Magnitudes::in_groups(
                &readings,
                groups.clone(),
                vec![false; readings.len()],
            )
            .on_surfaces(surfaces.collect())?,
            roots: linear.weights().iter().map(|weight| scale * weight.sqrt()).collect(),
            readings,
            groups,
            modes: OnceLock::new(),
            scans,
            source,
            phase,
            linear,
        })
    }

    pub fn job(&self) -> Reconstruction {
        Reconstruction::new(self.scans.clone()).surface(self.source.clone()).range(Preset::Ideal)
    }

    fn weigh(&self, values: &[Complex]) -> Vec<Complex> {
        values.iter().zip(&self.roots).map(|(value, root)| value * root).collect()
    }

    fn modes(&self) -> Result<&phaseless::Modes> {
        let factor = || {
            let start = Instant::now();
            let modes = match self.linear.rings() {
                Some(rings) => phaseless::Modes::on_rings(self, &rings, WEAKEST),
                None => phaseless::Modes::new(self, WEAKEST),
            };
            (modes.ok(), start.elapsed().as_secs_f64())
        };
        let failed = || Error::TooLarge("its operator could not be factored".into());
        self.modes.get_or_init(factor).0.as_ref().ok_or_else(failed)
    }

    fn check(&self, field: &[Complex]) -> Result<()> {
        let (given, rows) = (field.len(), self.rows());
        ensure!(given == rows, "{rows} readings need a field of as many values, not {given}");
        Ok(())
    }

    fn project(&self, field: &[Complex]) -> Result<Vec<Complex>> {
        self.check(field)?;
        Ok(match self.phase {
            Phase::Measured => self.readings.clone(),
            _ => self.magnitudes.impose(field),
        })
    }

    pub fn misfit(&self, field: &[Complex]) -> Result<f64> {
        Ok(relative_error(field, &self.project(field)?))
    }

    /// The part of a field that the sources can radiate.
    pub fn radiated(&self, field: &[Complex]) -> Result<Vec<Complex>> {
        self.check(field)?;
        let basis = self.modes()?.leading(0.0);
        Ok(basis.apply(&basis.adjoint(field)))
    }

    pub fn currents(&self, field: &[Complex]) -> Result<Vec<Complex>> {
        let modes = self.modes()?;
        Ok(modes.sources(self, &modes.leading(0.0).adjoint(field)))
    }

    pub fn sources(&self, currents: &[Complex]) -> Result<Sources> {
        self.linear.sources(currents)
    }

    pub fn field_of(&self, sources: &Sources) -> Result<Vec<Complex>> {
        let samples = Vec::from_iter(self.scans.iter().flat_map(|scan| scan.points().samples()));
        Ok(self.weigh(&sources.field(&samples)?))
    }
}

impl Operator for Data {
    fn rows(&self) -> usize {
        self.readings.len()
    }

    fn columns(&self) -> usize {
        self.linear.operator().columns()
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.weigh(&self.linear.operator().apply(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.linear.operator().adjoint(&self.weigh(y))
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        self.weigh(&self.linear.operator().column(index))
    }

    fn name(&self) -> String {
        self.linear.operator().name()
    }
}

/// Readings y of a field T f, in one run of one solver. It holds neither the antenna nor its seed.
#[derive(Clone)]
pub struct Problem {
    data: Arc<Data>,
    operator: Arc<Counted>,
    /// Set once the run has asked for modes: the seconds that it owes, if another run had made them.
    owed: Arc<OnceLock<f64>>,
}

impl Problem {
    pub(super) fn new(data: Arc<Data>) -> Self {
        let operator = Counted { operator: data.clone(), products: Arc::new(AtomicU64::new(0)) };
        Self { data, operator: Arc::new(operator), owed: Arc::default() }
    }

    /// The products so far, and the seconds that the run did not spend itself.
    pub(super) fn spent(&self) -> (u64, f64) {
        (self.operator.products.load(Ordering::Relaxed), self.owed.get().copied().unwrap_or(0.0))
    }

    /// How much of the phase was measured.
    pub fn phase(&self) -> Phase {
        self.data.phase
    }

    /// The near scan, the far one, and on planes perhaps the near one again with the probe at 45°. The wavelength is one metre.
    pub fn scans(&self) -> &[Scan] {
        &self.data.scans
    }

    /// A surface that holds the antenna.
    pub fn source(&self) -> &Surface {
        &self.data.source
    }

    /// T, from the currents on that surface to the readings. It weighs each scan to about one level.
    pub fn operator(&self) -> &dyn Operator {
        self.operator.as_ref()
    }

    /// y, scan after scan, with an RMS of 1. A magnitude has a phase of zero.
    pub fn readings(&self) -> &[Complex] {
        &self.data.readings
    }

    /// For each reading, the number of the group whose phase it shares. They count from zero.
    pub fn groups(&self) -> Vec<usize> {
        let shared = self.data.groups.shared();
        let (mut numbers, mut next) = (vec![None; self.readings().len()], shared.len()..);
        for (number, rows) in shared.iter().enumerate() {
            rows.iter().for_each(|&row| numbers[row] = Some(number));
        }
        numbers.into_iter().filter_map(|number| number.or_else(|| next.next())).collect()
    }

    /// The readings, as the solvers of [`phaseless`] take them. The near surface is number 0, and the far one 1.
    pub fn magnitudes(&self) -> &Magnitudes {
        &self.data.magnitudes
    }

    /// The nearest field that has the readings: y, with each unknown phase taken from `field`.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless the field has a value for each reading.
    pub fn project(&self, field: &[Complex]) -> Result<Vec<Complex>> {
        self.data.project(field)
    }

    /// The distance of a field from that projection, over the norm of y. The least one picks the answer.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless the field has a value for each reading.
    pub fn misfit(&self, field: &[Complex]) -> Result<f64> {
        self.data.misfit(field)
    }

    /// Gaussian noise of the readings' RMS, to start from. Each `number` gives another.
    pub fn random_field(&self, number: u64) -> Vec<Complex> {
        random::gaussian(&mut random::stream(number, 0), self.readings().len())
    }

    /// The left singular vectors of T down to `cutoff` times the strongest, or to 10⁻⁴. The first call of a
    /// run costs it the factorisation: its time, and one product for each column of T.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless the cutoff lies from 0 to 1. `Error::TooLarge` if T is too large to factor.
    pub fn modes(&self, cutoff: f64) -> Result<Modes> {
        ensure!((0.0..=1.0).contains(&cutoff), "the cutoff must lie between 0 and 1");
        let earlier = self.data.modes.get().map_or(0.0, |made| made.1);
        let count = self.data.modes()?.leading(cutoff).columns();
        if self.owed.set(earlier).is_ok() {
            self.spend(self.data.columns() as u64);
        }
        let operator = Arc::new(First { data: self.data.clone(), count });
        let strengths = self.data.modes()?.strengths[..count].to_vec();
        Ok(Modes {
            basis: Counted { operator, products: self.operator.products.clone() },
            strengths,
        })
    }

    /// Counts products that the solver made with its own copy of T or U.
    pub fn spend(&self, products: u64) {
        let add = |spent: u64| Some(spent.saturating_add(products));
        let _ = self.operator.products.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add);
    }

    /// The scans and the source as a job on an ideal range, whose products count.
    pub fn reconstruction(&self) -> Reconstruction {
        self.with_recipe(Recipe::WHOLE)
    }

    pub(super) fn with_recipe(&self, recipe: Recipe) -> Reconstruction {
        self.data.job().on_trial(self.operator.products.clone(), recipe)
    }
}

/// The first modes of a problem that has been factored.
struct First {
    data: Arc<Data>,
    count: usize,
}

impl First {
    fn with<T: Default>(&self, work: impl FnOnce(&dyn Operator) -> T) -> T {
        self.data.modes().map(|modes| work(&modes.first(self.count))).unwrap_or_default()
    }
}

impl Operator for First {
    fn rows(&self) -> usize {
        self.data.rows()
    }

    fn columns(&self) -> usize {
        self.count
    }

    fn apply(&self, x: &[Complex]) -> Vec<Complex> {
        self.with(|basis| basis.apply(x))
    }

    fn adjoint(&self, y: &[Complex]) -> Vec<Complex> {
        self.with(|basis| basis.adjoint(y))
    }

    fn column(&self, index: usize) -> Vec<Complex> {
        self.with(|basis| basis.column(index))
    }

    fn name(&self) -> String {
        "modes".into()
    }
}

/// Orthonormal fields U that the sources radiate, the strongest first. U Uᴴ projects on them. On spheres
/// and cylinders a product goes through an FFT round each ring.
pub struct Modes {
    basis: Counted,
    strengths: Vec<f64>,
}

impl Modes {
    /// U, from the amounts of the modes to their field.
    pub fn basis(&self) -> &dyn Operator {
        &self.basis
    }

    /// U Uᴴ `field`: the nearest field among the modes. It counts as two products.
    ///
    /// # Errors
    ///
    /// `Error::Input` unless the field has a value for each reading.
    pub fn project(&self, field: &[Complex]) -> Result<Vec<Complex>> {
        Ok(self.basis.apply(&self.basis.checked_adjoint(field)?))
    }

    /// The singular value of each mode, over the first.
    pub fn strengths(&self) -> &[f64] {
        &self.strengths
    }
}
