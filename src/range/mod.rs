//! The errors of a range: leakage, drift, a misplaced scan, echoes and the rest.
//!
//! Each kind is one file with up to three uses. [`Fault`] applies it to a simulated scan,
//! [`Reconstruction`](crate::Reconstruction) and a diagnosis fit it, and a [`Preset`] or [`Tolerances`] carry it into the error bars.
//! A [`Gate`] removes echoes from a sweep.

mod alignment;
mod assumptions;
mod backlash;
mod cause;
mod channels;
mod drift;
mod echo;
mod fault;
mod found;
mod gate;
mod ground;
mod imperfection;
mod leakage;
mod pose;
mod position;
mod preset;
mod profile;
mod run;
mod sensed;
mod slope;
mod smooth;
mod standing_wave;
mod stray;
mod term;
mod tolerances;

pub(crate) use assumptions::Assumptions;
pub use cause::{Cause, Correct, Correction};
pub(crate) use echo::Echoes;
pub use fault::Fault;
pub use gate::Gate;
pub(crate) use imperfection::Imperfection;
pub(crate) use pose::Mounting;
pub use preset::Preset;
pub(crate) use run::Run;
pub(crate) use sensed::{Lit, Sensed};
pub(crate) use slope::Slope;
pub(crate) use smooth::hartley;
pub(crate) use stray::stray_dipoles;
pub(crate) use term::{Part, Term};
pub(crate) use tolerances::Key;
pub use tolerances::Tolerances;

/// The terms that a scan's geometry allows, in the order in which they act on the field.
///
/// `distances` says that the scans lie on several surfaces.
pub(crate) fn terms(run: &Run<'_>, mounting: Mounting, distances: bool) -> Vec<Box<dyn Term>> {
    fn boxed(term: Option<impl Term + 'static>) -> Option<Box<dyn Term>> {
        term.map(|term| Box::new(term) as _)
    }
    let terms = [
        boxed(backlash::Backlash::of(run)),
        boxed(alignment::Alignment::of(run)),
        boxed(pose::Pose::of(run, mounting)),
        boxed(distances.then_some(standing_wave::StandingWave)),
        boxed(channels::Channels::fitted_on(run)),
        boxed(drift::Drift::of(run)),
        boxed(run.has_phase.then(|| leakage::Leakage::of(run))),
    ];
    terms.into_iter().flatten().collect()
}
