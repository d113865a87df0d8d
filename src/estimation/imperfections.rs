//! What the stated and assumed errors of the range do to the readings, and how they grow on a worse range.

use super::drawn::{Drawn, Origin};
use super::fit::Fit;
use super::selection::Corrected;
use crate::numeric::{ZERO, add_scaled, decibels, norm, scaled};
use crate::radiation::Ground;
use crate::range::{Assumptions, Cause, Imperfection, Sensed, Tolerances};
use crate::warning::{Warning, WarningCode};
use crate::{Complex, Result};

/// A range is worse than assumed once its misfit has this many times the power that the assumed errors
/// leave on average. Few ranges that are as assumed reach it.
const SCATTER: f64 = 2.0;

/// The series for the soil's reflection lacks at most this share of its last term. Against nec2c it lacked a
/// quarter for an antenna one wavelength up, and less for higher ones.
const BEYOND_NEXT: f64 = 0.5;

/// How the range's tolerances entered the error bars.
#[derive(Clone)]
pub(crate) struct Counted {
    /// Those that apply to the scans.
    pub used: Vec<Imperfection>,
    ground: Option<Ground>,
    /// The factor on the power of the assumed gain errors, where the scans show a worse range.
    growth: f64,
}

/// Errors of the readings from each imperfection. `draws` gives
/// how many to draw in the place of a usual number.
pub(super) fn errors(
    corrected: &Corrected<'_>,
    range: &Assumptions,
    draws: impl Fn(usize) -> usize,
    seed: u64,
) -> Result<(Vec<Drawn>, Counted)> {
    let (fit, sensed, sizes) = (corrected.fit(), corrected.sensed(), range.sizes());
    let hides_offsets = fit.hides_errors() && sensed.len() > 1;
    let (mut all, mut used) = (Vec::new(), Vec::new());
    for own in Imperfection::ALL.into_iter().filter(|own| own.size(&sizes) != ZERO) {
        let (cause, size) = (own.cause(), own.size(&sizes));
        let from = if own.is_in(&range.stated) { Origin::Stated } else { Origin::Assumed };
        let count = if own.draws() > 3 { draws(own.draws()) } else { own.draws() };
        let mut errors = Vec::new();
        for (scan, sensed) in sensed.iter().enumerate() {
            // A drift or a slope that was measured takes the place of its tolerance.
            let is_measured = matches!(cause, Cause::Drift | Cause::Linearity)
                && corrected.has_measured(cause, scan);
            let is_offset = own == Imperfection::Offset;
            // A scan whose gain against the first cannot be fitted is a channel of its own.
            let is_apart = own == Imperfection::Balance
                && scan > 0
                && !fit.observations().scans[scan].has_free_gain
                && sensed.run.channels() == 1;
            if is_measured || !(own.applies(sensed.run) || is_apart) || is_offset && !hides_offsets
            {
                continue;
            }
            // Each scan takes half of an offset, so that their order does not matter.
            let rms = size.norm()
                * if is_offset { 0.5 - (scan % 2) as f64 } else { 1.0 + f64::from(is_apart) };
            let rng = &mut own.rng(scan, seed);
            let parts = own.errors(sensed, (rms, count), from == Origin::Stated, rng)?;
            errors.resize(count, vec![ZERO; fit.point.signal.len()]);
            for (error, part) in errors.iter_mut().zip(parts) {
                let rows = fit.observations().scans[scan].rows.clone();
                add_scaled(&mut error[rows], fit.point.gains[scan], &part);
            }
        }
        if !errors.is_empty() {
            // In the far field, a white error is as likely in any phase.
            let is_white = own == Imperfection::Jitter && fit.observations().has_phase();
            let parts = if is_white { Complex::new(1.0, 1.0) } else { size };
            all.push(Drawn {
                parts: Some(parts / parts.norm()),
                ..Drawn::new(cause, from, errors)
            });
            used.push(own);
        }
    }
    let ground = fit.observations().planner.ground;
    all.extend(ground.map_or(Ok(Vec::new()), |own| of_ground(fit, &sensed, &own, &sizes))?);
    Ok((all, Counted { used, ground, growth: 1.0 }))
}

/// Errors of the readings from the doubt in the ground, and from the model of its reflection.
fn of_ground(
    fit: &Fit<'_>,
    sensed: &[Sensed<'_>],
    ground: &Ground,
    sizes: &Tolerances,
) -> Result<Vec<Drawn>> {
    let of_scans = |of: &dyn Fn(&Sensed<'_>) -> Result<Vec<Complex>>| {
        let each = sensed.iter().map(of).collect::<Result<Vec<_>>>();
        each.map(|each| each.concat())
    };
    let drawn = |cause: Cause, from: Origin, mut error: Vec<Complex>| {
        for (scan, gain) in fit.observations().scans.iter().zip(&fit.point.gains) {
            error[scan.rows.clone()].iter_mut().for_each(|own| *own *= gain);
        }
        let parts = Some(Complex::ONE);
        (norm(&error) > 0.0).then(|| Drawn { parts, ..Drawn::new(cause, from, vec![error]) })
    };
    let left_out = match &fit.observations().reflection {
        Some(corrected) => scaled(corrected, BEYOND_NEXT),
        None => of_scans(&|own| Ok(own.next_reflection()?.unwrap_or(vec![ZERO; own.field.len()])))?,
    };
    let mut all = Vec::from_iter(drawn(Cause::Reflection, Origin::Model, left_out));
    for other in sizes.other_grounds(ground) {
        let own = drawn(Cause::Ground, Origin::Stated, of_scans(&|own| own.over(other))?);
        all.extend(own.map(|own| Drawn { ground: Some(other), ..own }));
    }
    Ok(all)
}

impl Counted {
    /// Raises the assumed gain errors, of which a misfit shows the least, by as much as the fit's misfit exceeds
    /// `expected`: the weighed power that the `errors` leave. Noise tells nothing of the range, so the misfit is
    /// only what its neighbours predict, or what grows with the signal. What the doubts
    /// in the terms leave of it has a cause, and is in the bars already.
    pub(super) fn grow(
        &mut self,
        fit: &Fit<'_>,
        errors: &mut [Drawn],
        expected: f64,
        of_terms: f64,
    ) {
        let ([white, growing], misfit) =
            (fit.noise_powers(&fit.noise), fit.objective.power(&fit.point.residual));
        let shown = misfit * fit.smoothness().powi(2).max((growing - white) / (growing + white));
        let growth = ((shown - of_terms) / (SCATTER * expected)).max(1.0);
        let is_gain = |own: &&mut Drawn| {
            own.from == Origin::Assumed && matches!(own.cause, Cause::SmoothGain | Cause::Drift)
        };
        for own in errors.iter_mut().filter(is_gain).filter(|_| growth.is_finite()) {
            own.scale(growth.sqrt().into());
            self.growth = growth;
        }
    }

    /// What the user should know of it.
    pub fn notes(&self, range: &Assumptions) -> Vec<Warning> {
        let unused = range
            .unused(&self.used)
            .chain(range.stated.unused_of(self.ground))
            .map(|own| Warning::note(WarningCode::NotChecked, own));
        let excess_db = decibels(self.growth.sqrt());
        let worse = (excess_db >= 0.5).then(|| {
            let message = format!(
                "The misfit is {excess_db:.0} dB above what a {} range leaves, so the errors of gain and phase that no scan can show were assumed to be that much larger too. Check the range, and that --source holds the antenna.",
                range.preset()
            );
            Warning::note(WarningCode::WorseRange, message)
        });
        unused.chain(worse).collect()
    }
}
