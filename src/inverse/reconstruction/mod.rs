//! The whole job: scans in; sources, pattern and verdict out.

mod assess;
mod complex;
mod guesses;
mod love;
mod magnitude;
mod method;
mod modal;
mod problem;
mod source_grid;

pub use method::Method;

use self::problem::Problem;
use super::phaseless::Start;
use crate::convergence::{History, StopReason, StopRule};
use crate::geometry::Surface;
use crate::operator::OperatorKind;
use crate::pattern::Pattern;
use crate::radiation::{Currents, Probe, Sources};
use crate::sampling::Survey;
use crate::scan::Scan;
use crate::warning::{Trust, Warning};
use crate::{Complex, Result};

/// A reconstruction of one antenna from scans at one frequency. Every setting has a default.
///
/// ```
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sources, Surface, Trust, Vec3};
///
/// let dipole = Dipole::electric(Vec3::new(0.1, 0.0, 0.05), Vec3::Z);
/// let scan = Sources::new(Frequency::from_hz(3e8), [dipole])?.scan(&Points::sphere(3.0, 15.0)?)?;
///
/// let result = Reconstruction::new([scan]).surface(Surface::sphere(0.5)).solve()?;
/// assert_eq!(result.trust, Trust::Ok);
/// assert!((result.pattern.directivity_dbi() - 1.761).abs() < 0.01);
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reconstruction {
    scans: Vec<Scan>,
    surface: Option<Surface>,
    currents: Option<Currents>,
    method: Method,
    probe: Probe,
    operator: OperatorKind,
    rule: StopRule,
    seed: u64,
    floor: Option<f64>,
    start: Option<Sources>,
}

/// What a [`Reconstruction`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reconstructed {
    /// The equivalent currents.
    pub sources: Sources,
    /// The surface that they lie on.
    pub surface: Surface,
    /// Their far-field pattern.
    pub pattern: Pattern,
    /// The verdict.
    pub trust: Trust,
    /// The reasons for it, worst first, and whatever else should be known.
    pub warnings: Vec<Warning>,
    /// The scans' step, edge level and valid angle.
    pub survey: Survey,
    /// How the sources explain each scan.
    pub fits: Vec<ScanFit>,
    /// The weighted misfit of all scans, relative to their size.
    pub residual: f64,
    /// The name of the solver that ran.
    pub method: String,
    /// The name of the operator that it ran on.
    pub operator: String,
    /// The number of readings used.
    pub samples: usize,
    /// The number of complex unknowns.
    pub unknowns: usize,
    /// Why the solver stopped.
    pub stop_reason: StopReason,
    /// Its residual after each step.
    pub history: History,
    /// Where each start ended, if the phase was recovered from many.
    pub starts: Vec<Start>,
}

/// One scan beside the field of the reconstructed sources.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScanFit {
    /// The scan.
    pub measured: Scan,
    /// What the sources give at its samples, times the gain.
    pub fitted: Scan,
    /// The complex gain of this scan against the first: its level and phase offset.
    pub gain: Complex,
    /// The misfit relative to the scan's size.
    pub residual: f64,
}

/// What a solver hands back to be judged.
struct Solved {
    solution: crate::convergence::Solution,
    gains: Vec<Complex>,
    method: String,
    starts: Vec<Start>,
}

impl Reconstruction {
    /// A reconstruction from these scans.
    pub fn new(scans: impl IntoIterator<Item = Scan>) -> Self {
        Self {
            scans: scans.into_iter().collect(),
            surface: None,
            currents: None,
            method: Method::Auto,
            probe: Probe::ideal(),
            operator: OperatorKind::Auto,
            rule: StopRule::new().tolerance(1e-4),
            seed: 0,
            floor: None,
            start: None,
        }
    }

    /// Where the currents lie: around the antenna, or on a plane just in front of it. Planar scans
    /// default to the plane z = 0 under the scan; other scans have no default.
    #[must_use]
    pub fn surface(self, surface: Surface) -> Self {
        Self { surface: Some(surface), ..self }
    }

    /// Which currents; **M** on a flat surface and both kinds on any other, unless set.
    #[must_use]
    pub fn currents(self, currents: Currents) -> Self {
        Self { currents: Some(currents), ..self }
    }

    /// The solver.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The probe that took the scans.
    #[must_use]
    pub fn probe(self, probe: Probe) -> Self {
        Self { probe, ..self }
    }

    /// The kind of operator.
    #[must_use]
    pub fn operator(self, operator: OperatorKind) -> Self {
        Self { operator, ..self }
    }

    /// The RMS noise over the RMS of the scans. It is estimated unless set.
    #[must_use]
    pub fn noise(self, noise: f64) -> Self {
        Self { rule: self.rule.noise(noise).tolerance((0.1 * noise).min(1e-4)), ..self }
    }

    /// The most iterations of one solve; 1,000 unless set.
    #[must_use]
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self { rule: self.rule.max_iterations(iterations), ..self }
    }

    /// A function to call with the residual after every iteration, to show progress.
    #[must_use]
    pub fn observe(self, observer: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { rule: self.rule.observe(observer), ..self }
    }

    /// The seed of the random starts.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The detector's floor over the peak of each scan. Magnitudes at or under it are upper bounds.
    /// Unless set, a least value that many readings share is taken as the floor.
    #[must_use]
    pub fn floor(self, floor: f64) -> Self {
        Self { floor: Some(floor), ..self }
    }

    /// Sources to recover the phase from, such as the nominal design, in place of a search.
    #[must_use]
    pub fn start(self, start: Sources) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Finds the currents, and judges them.
    pub fn solve(&self) -> Result<Reconstructed> {
        let problem = Problem::new(self)?;
        let mut solved = match self.method {
            Method::Modes => modal::solve(&problem, self),
            _ if problem.has_phase => complex::solve(&problem, self),
            _ => magnitude::solve(&problem, self),
        }?;
        if self.currents == Some(Currents::Love) {
            let solution = &mut solved.solution;
            solution.warnings.extend(love::impose(&problem, &mut solution.coefficients)?);
        }
        assess::judge(&problem, self, solved)
    }
}
