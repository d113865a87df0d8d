//! The whole job: scans in; sources, pattern, error bars and verdict out.
//!
//! Data flow one way, and no step imports from a later one:
//! `settings` → `problem` → `estimate` → `answer` → `bars` and `rivals` → `verdict` → `result` →
//! `figures` → `cuts`.

mod aliasing;
mod answer;
mod bars;
mod choices;
mod cost;
mod cuts;
mod estimate;
mod facing;
mod figures;
mod fingerprint;
mod ignored;
mod job;
mod level;
mod linear;
mod method;
mod problem;
mod result;
mod rivals;
mod settings;
mod source_grid;
mod surroundings;
mod sweep;
mod verdict;

pub use choices::Filter;
pub(crate) use cuts::{CutPoint, Part};
pub use figures::{Figure, Figures, Sense};
pub use ignored::Ignored;
pub use linear::LinearProblem;
pub use method::Method;
pub use result::{Reconstructed, ScanFit};
pub use rivals::Rival;
pub use sweep::Sweep;

use self::level::Reference;
use self::settings::Settings;
use crate::Result;
use crate::geometry::Surface;
use crate::operator::OperatorKind;
use crate::radiation::{Currents, Ground, Probe, Probes, Sources};
use crate::range::{Correct, Preset, Tolerances};
use crate::scan::Scan;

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
pub struct Reconstruction(Settings);

impl Reconstruction {
    /// A reconstruction from these scans.
    pub fn new(scans: impl IntoIterator<Item = Scan>) -> Self {
        Self(Settings::new(scans.into_iter().collect()))
    }

    /// Where the currents lie: around the antenna, or on a plane just in front of it. Planar scans
    /// default to the parallel plane through the origin; other scans have no default.
    #[must_use]
    pub fn surface(self, surface: Surface) -> Self {
        Self(Settings { surface: Some(surface), ..self.0 })
    }

    /// Which currents; unless set, both kinds, but on a flat surface **M**, or **J** for scans of **H**.
    #[must_use]
    pub fn currents(self, currents: Currents) -> Self {
        Self(Settings { currents: Some(currents), ..self.0 })
    }

    /// The ground under the antenna, or `None` for free space. The result's [`Sources`] keep it.
    ///
    /// ```
    /// use huygens::{Dipole, Frequency, Ground, Reconstruction, Sources, Surface, Vec3};
    /// use huygens::sampling::ScanPlan;
    ///
    /// let (frequency, soil) = (Frequency::from_hz(3e8), Ground::soil(13.0, 0.005));
    /// let (around, dome) = (Surface::sphere(0.4).at(Vec3::Z), Surface::sphere(8.0));
    /// let antenna = Sources::new(frequency, [Dipole::electric(Vec3::Z, Vec3::X)])?.over(soil)?;
    /// let points = ScanPlan::over(soil, frequency, &around, &dome, 0.01, 1.0)?.points;
    ///
    /// let result = Reconstruction::new([antenna.scan(&points)?]).surface(around).ground(soil).solve()?;
    /// assert_eq!(result.sources.ground(), Some(soil));
    /// assert!((result.pattern.directivity_dbi() - antenna.pattern()?.directivity_dbi()).abs() < 0.05);
    /// # Ok::<(), huygens::Error>(())
    /// ```
    #[must_use]
    pub fn ground(mut self, ground: impl Into<Option<Ground>>) -> Self {
        self.0.surroundings.ground = ground.into();
        self
    }

    /// Adds a surface around a mast, a cable or a fixture. Currents on it are fitted with the antenna's, and
    /// the result holds them [apart](Reconstructed::ignored). It may abut the source surface, but not overlap it.
    #[must_use]
    pub fn ignore(mut self, surface: Surface) -> Self {
        self.0.surroundings.ignored.push(surface);
        self
    }

    /// The solver.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self(Settings { method, ..self.0 })
    }

    /// The probe that took the scans.
    #[must_use]
    pub fn probe(self, probe: Probe) -> Self {
        self.probes([probe])
    }

    /// The probe that took each scan in turn, or one for all.
    #[must_use]
    pub fn probes(self, probes: impl IntoIterator<Item = Probe>) -> Self {
        Self(Settings { probes: Probes(probes.into_iter().collect()), ..self.0 })
    }

    /// The kind of operator.
    #[must_use]
    pub fn operator(self, operator: OperatorKind) -> Self {
        Self(Settings { operator, ..self.0 })
    }

    /// The RMS noise over the RMS of the scans. It is estimated unless set.
    #[must_use]
    pub fn noise(self, noise: f64) -> Self {
        Self(Settings {
            rule: self.0.rule.noise(noise).tolerance((0.1 * noise).min(1e-4)),
            ..self.0
        })
    }

    /// The most iterations of one solve, or of all the rounds of `auto`; 1,000 unless set.
    #[must_use]
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self(Settings { rule: self.0.rule.max_iterations(iterations), ..self.0 })
    }

    /// A function to call with the residual after every iteration, to show progress.
    #[must_use]
    pub fn observe(self, observer: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self(Settings { rule: self.0.rule.observe(observer), ..self.0 })
    }

    /// The seed of the random starts, and of the draws behind the error bars.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self(Settings { seed, ..self.0 })
    }

    /// The detector's floor over the peak of each scan. Magnitudes at or under it are upper bounds.
    /// Unless set, a least value that many readings share is taken as the floor.
    #[must_use]
    pub fn floor(self, floor: f64) -> Self {
        Self(Settings { floor: Some(floor), ..self.0 })
    }

    /// Sources to recover the phase from, such as the nominal design, in place of a search.
    #[must_use]
    pub fn start(self, start: Sources) -> Self {
        Self(Settings { start: Some(start), ..self.0 })
    }

    /// For a named method on magnitudes: starts from currents that are uniform on a part of the source
    /// plane, as §4.2.4 does. Unless set, the thesis's methods start so on the source surface.
    #[must_use]
    pub fn uniform_start(mut self, part: Surface) -> Self {
        self.0.choices.start = Some(part);
        self
    }

    /// For successive projections and RAAR: the weakest singular value that the inverse (3-87) keeps, over
    /// the strongest. Unless set it is 0.02, and for RAAR 0.03.
    #[must_use]
    pub fn cutoff(mut self, cutoff: f64) -> Self {
        self.0.choices.cutoff = Some(cutoff);
        self
    }

    /// For planar scans: the filter of [`Method::Fourier`] and [`Method::Extension`]. With one, successive
    /// projections invert by FFT too, under it as their constraint on the bandwidth.
    #[must_use]
    pub fn filter(mut self, filter: Filter) -> Self {
        self.0.choices.filter = Some(filter);
        self
    }

    /// For [`Method::Misell`]: the second scan was read with the aperture's phase advanced by this many
    /// radians at the [radius](Surface::radius) of the source surface, and as the square of the radius within.
    #[must_use]
    pub fn defocus(mut self, radians: f64) -> Self {
        self.0.choices.defocus = Some(radians);
        self
    }

    /// The error of the far field, over the field, above which the result is
    /// [`Doubtful`](crate::Trust::Doubtful); 0.1, or −20 dB, unless set.
    #[must_use]
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self(Settings { accuracy, ..self.0 })
    }

    /// Whether to work out the [`Uncertainty`](crate::Uncertainty), as is done unless set. Skipping
    /// it saves about half the time, and leaves the currents as they would have been.
    #[must_use]
    pub fn error_bars(self, error_bars: bool) -> Self {
        Self(Settings { error_bars, ..self.0 })
    }

    /// The errors of the range that `auto` may correct, where the scans ask for it;
    /// [all](Correct::ALL) unless set.
    #[must_use]
    pub fn correct(self, allowed: impl IntoIterator<Item = Correct>) -> Self {
        Self(Settings { correct: Some(allowed.into_iter().collect()), ..self.0 })
    }

    /// The errors that the range is assumed to have, for the error bars. Unless set it is
    /// [typical](Preset::Typical), or ideal if every scan was read from a field solver's own format.
    #[must_use]
    pub fn range(mut self, preset: Preset) -> Self {
        self.0.range.preset = Some(preset);
        self
    }

    /// What is known of the range, in the place of what is [assumed](Self::range).
    #[must_use]
    pub fn tolerances(mut self, tolerances: Tolerances) -> Self {
        self.0.range.stated = tolerances;
        self
    }

    /// The power in watts that is incident on the antenna, for its gain and EIRP. The values are then
    /// peak V/m, unless a [probe's gain](Self::probe_gain) or a [standard](Self::standard) gives the gain.
    #[must_use]
    pub fn input_power(mut self, watts: f64) -> Self {
        self.0.known.input_power = Some(watts);
        self
    }

    /// Takes the values as S21 from the antenna's port to that of a probe with this realized gain.
    /// It replaces a standard.
    #[must_use]
    pub fn probe_gain(mut self, dbi: f64) -> Self {
        self.0.known.against = Some((Reference::Probe, dbi));
        self
    }

    /// Finds the gain by comparison with an antenna of this realized gain, reconstructed from scans
    /// with the same set-up. It replaces a probe's gain.
    #[must_use]
    pub fn standard(mut self, standard: Sources, dbi: f64) -> Self {
        self.0.known.against = Some((Reference::Standard(standard), dbi));
        self
    }

    /// The verdict on the standard's own reconstruction. Unless it is `Ok`, the result is doubtful.
    #[must_use]
    pub fn standard_trust(mut self, trust: crate::Trust) -> Self {
        self.0.known.standard_trust = Some(trust);
        self
    }

    /// The bytes of memory that there are. A job that would surely need more is refused at once.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self(Settings { memory: Some(bytes), ..self.0 })
    }

    /// A short text that changes with the scans and with any setting. A [result](Reconstructed::job)
    /// carries it, so that a job which is done need not run again.
    pub fn fingerprint(&self) -> String {
        self.0.clone().facing_z().fingerprint()
    }

    /// Finds the currents and their error bars, and judges them.
    ///
    /// # Errors
    ///
    /// `Error::Input` if there is no scan, the scans are empty or at several frequencies, or a
    /// setting is out of range or does not suit them. `Error::TooLarge` if the job is past a limit
    /// on size or memory. `Error::Solve` if the fit breaks down.
    pub fn solve(&self) -> Result<Reconstructed> {
        let settings = self.0.clone().facing_z();
        Ok(job::run(&settings, None)?.turned_back(settings.turn))
    }
}
