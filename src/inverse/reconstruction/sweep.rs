//! One antenna at several frequencies, where neighbours start and check each other.

use std::collections::VecDeque;
use std::sync::{Arc, mpsc};

use super::estimate::Starts;
use super::method::Method;
use super::problem::Problem;
use super::result::Reconstructed;
use super::settings::Settings;
use super::{Reconstruction, job};
use crate::numeric::{decibels, fitted_error};
use crate::radiation::{Frequency, Sample, Sources};
use crate::warning::{Trust, Warning, WarningCode};
use crate::{Complex, Error, Result};

/// An answer stands out if it is this many times further from both neighbours than they are from each other.
const STANDS_OUT: f64 = 2.0;

/// A job of more readings keeps every thread busy by itself, and may need the memory.
const SMALL: usize = 50_000;
const MOST_AT_ONCE: usize = 8;

/// Reconstructions of one antenna at several frequencies.
///
/// Where the phase must be recovered, each frequency also starts from the answers on either side of it,
/// and is doubtful if it differs from both. Frequencies with phase are solved as they would be alone.
///
/// ```
/// use huygens::{Dipole, Frequency, Points, Reconstruction, Sources, Surface, Sweep, Vec3};
///
/// let mut jobs = Vec::new();
/// for hz in [2.9e8, 3.0e8, 3.1e8] {
///     let dipole = Sources::new(Frequency::from_hz(hz), [Dipole::electric(Vec3::X * 0.1, Vec3::Z)])?;
///     let scan = dipole.scan(&Points::sphere(3.0, 15.0)?)?;
///     jobs.push(Reconstruction::new([scan]).surface(Surface::sphere(0.4)));
/// }
/// for result in Sweep::new(jobs).solve()? {
///     assert!((result.pattern.directivity_dbi() - 1.761).abs() < 0.01);
/// }
/// # Ok::<(), huygens::Error>(())
/// ```
#[derive(Clone)]
pub struct Sweep {
    jobs: Vec<Settings>,
    observer: Arc<dyn Fn(usize) + Send + Sync>,
}

impl std::fmt::Debug for Sweep {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(&self.jobs).finish()
    }
}

impl Sweep {
    /// A sweep of these reconstructions, in any order.
    pub fn new(jobs: impl IntoIterator<Item = Reconstruction>) -> Self {
        Self {
            jobs: jobs.into_iter().map(|job| job.0.facing_z()).collect(),
            observer: Arc::new(drop),
        }
    }

    /// A function to call with the place of each reconstruction once it is solved, to show progress.
    #[must_use]
    pub fn observe(self, observer: impl Fn(usize) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// The results, in the order of the reconstructions.
    ///
    /// # Errors
    ///
    /// The first that any of them meets.
    pub fn solve(&self) -> Result<Vec<Reconstructed>> {
        let mut results = Vec::new();
        self.solve_each(|job, result| {
            results.push((job, result));
            Ok(())
        })?;
        results.sort_by_key(|result| result.0);
        Ok(results.into_iter().map(|result| result.1).collect())
    }

    /// Hands over each result with its place as soon as it is final, so that none is lost if a later
    /// one fails. Without phase, the first is final once every frequency has been searched.
    ///
    /// # Errors
    ///
    /// The first that any reconstruction or `deliver` meets.
    pub fn solve_each(
        &self,
        mut deliver: impl FnMut(usize, Reconstructed) -> Result<()>,
    ) -> Result<()> {
        let mut deliver = |job: usize, result: Reconstructed| {
            (self.observer)(job);
            deliver(job, result.turned_back(self.jobs[job].turn))
        };
        let (mut searched, alone): (Vec<usize>, Vec<usize>) =
            (0..self.jobs.len()).partition(|&job| is_searched(&self.jobs[job]));
        let hz = |job: usize| self.jobs[job].scans[0].frequency().hz();
        searched.sort_by(|&a, &b| hz(a).total_cmp(&hz(b)));

        // Upward, each search is led by the last. Downward, each fit also starts from the last answer.
        let (mut all_starts, mut below) = (Vec::new(), Vec::new());
        for &job in &searched {
            let problem = Problem::tested(&self.jobs[job])?;
            let starts = Starts::search(&problem, &self.jobs[job], &below)?;
            below = vec![problem.sources(&starts.minima[0])?];
            all_starts.push(starts);
        }
        // An answer is final once it has been held against the next one below.
        let (mut above, mut latest) = (None::<Sources>, None::<(usize, Reconstructed)>);
        for (&job, starts) in searched.iter().zip(all_starts).rev() {
            let neighbours = Vec::from_iter(latest.as_ref().map(|last| last.1.sources.clone()));
            let below = job::run(&Settings { neighbours, ..self.jobs[job].clone() }, Some(starts))?;
            if let Some((place, mut middle)) = latest.take() {
                let doubt = above.map(|above| stands_out(&middle, [&above, &below.sources]));
                if let Some(warning) = doubt.transpose()?.flatten() {
                    let place =
                        middle.warnings.partition_point(|other| other.trust > warning.trust);
                    middle.warnings.insert(place, warning);
                    middle.trust = Trust::of(&middle.warnings);
                }
                above = Some(middle.sources.clone());
                deliver(place, middle)?;
            }
            latest = Some((job, below));
        }
        latest.map_or(Ok(()), |(job, result)| deliver(job, result))?;
        self.side_by_side(&alone, deliver)
    }

    /// Solves some jobs, a few at a time if they are small, and delivers them in order.
    fn side_by_side(
        &self,
        jobs: &[usize],
        mut deliver: impl FnMut(usize, Reconstructed) -> Result<()>,
    ) -> Result<()> {
        let is_small = |&job: &usize| {
            self.jobs[job].scans.iter().map(|scan| scan.values().len()).sum::<usize>() <= SMALL
        };
        let threads = rayon::current_num_threads();
        // A thread of the pool must not wait for the pool.
        if jobs.len() < 2
            || threads == 1
            || rayon::current_thread_index().is_some()
            || !jobs.iter().all(is_small)
        {
            return jobs.iter().try_for_each(|&job| deliver(job, job::run(&self.jobs[job], None)?));
        }
        rayon::in_place_scope_fifo(|scope| {
            let mut started = jobs.iter().map(|&job| {
                let (sender, receiver) = mpsc::channel();
                scope.spawn_fifo(move |_| drop(sender.send(job::run(&self.jobs[job], None))));
                (job, receiver)
            });
            let mut running = VecDeque::from_iter(started.by_ref().take(threads.min(MOST_AT_ONCE)));
            while let Some((job, receiver)) = running.pop_front() {
                let result = receiver
                    .recv()
                    .map_err(|_| Error::Solve("a reconstruction was cut short".into()))??;
                running.extend(started.next());
                deliver(job, result)?;
            }
            Ok(())
        })
    }
}

fn is_searched(job: &Settings) -> bool {
    let has_none = !job.scans.is_empty() && !job.scans.iter().any(crate::Scan::has_phase);
    has_none && job.method == Method::Auto && job.start.is_none()
}

/// Compares the three sets of currents by the field that they give at the middle one's frequency and points.
fn stands_out(middle: &Reconstructed, beside: [&Sources; 2]) -> Result<Option<Warning>> {
    if middle.trust == Trust::Ambiguous {
        return Ok(None);
    }
    let frequency: Frequency = middle.sources.frequency();
    let samples: Vec<Sample> = middle.fits[0].measured.points().samples();
    let field = |sources: &Sources| -> Result<Vec<Complex>> {
        Sources::new(frequency, sources.dipoles().iter().copied())?
            .in_place_of(sources)
            .field(&samples)
    };
    let [above, own, below] = [field(beside[0])?, field(&middle.sources)?, field(beside[1])?];
    let (nearest, apart) =
        (fitted_error(&own, &above).min(fitted_error(&own, &below)), fitted_error(&above, &below));
    Ok((nearest > middle.accuracy.max(STANDS_OUT * apart)).then(|| {
        let message = format!(
            "The field is {:.0} dB or more from those at the frequencies on both sides, which agree to {:.0} dB. Unless the antenna resonates here, the phase may be wrong.",
            decibels(nearest),
            decibels(apart)
        );
        Warning::new(WarningCode::NeighboursDisagree, Trust::Doubtful, message)
    }))
}
