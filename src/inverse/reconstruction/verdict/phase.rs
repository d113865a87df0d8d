//! What speaks against an answer whose phase was not all measured.

use crate::estimation::Origin;
use crate::inverse::phaseless::is_twin;
use crate::inverse::reconstruction::answer::Answer;
use crate::inverse::reconstruction::estimate::Estimate;
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::rivals::Rival;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::uncertainty::Uncertainty;
use crate::numeric::decibels;
use crate::range::Cause;
use crate::uniqueness::{Obstacle, obstacle};
use crate::warning::{Trust, Warning, WarningCode};

const FURTHER: &str = "A further surface at a clearly different distance, a tighter --source, or a probe at another angle would help.";
/// An error above this, in dB, leaves no answer at all.
const OPEN_DB: f64 = -10.0;
/// The error of a loose phase lies in a few directions, so about one time in seven it is this many dB over its RMS.
const SCATTER_DB: f64 = 3.0;

pub(super) fn warnings(
    problem: &Problem,
    settings: &Settings,
    estimate: &Estimate,
    answer: &Answer,
    bars: Option<&Uncertainty>,
    rivals: &[Rival],
) -> Vec<Warning> {
    if problem.has_phase() {
        return Vec::new();
    }
    let by_name = settings.method != Method::Auto;
    let obstacle =
        if by_name { obstacle(problem.frequency, &problem.samples) } else { problem.obstacle() };
    let aside = settings.choices.aside.as_ref();
    let obstacle = obstacle.filter(|own| aside.is_none() || *own == Obstacle::PolarisationPhase);
    let mut warnings = Vec::from_iter(obstacle.map(of_obstacle));
    warnings.extend(of_method(settings));
    warnings.extend(aside.into_iter().flat_map(crate::Scan::warnings));
    if let count @ 1.. = problem.bounds.iter().filter(|&&bound| bound).count() {
        let message = format!(
            "{count} readings are at the detector's floor, and were taken as upper bounds."
        );
        warnings.push(Warning::note(WarningCode::DetectorFloor, message));
    }
    if by_name && problem.scans.iter().any(crate::Scan::has_any_phase) {
        let message = format!(
            "The method {} uses only magnitudes. The method auto would use the measured phase too.",
            settings.method
        );
        warnings.push(Warning::note(WarningCode::Reading, message));
    }
    if by_name && bars.is_none() {
        let message = format!(
            "One run of {} cannot tell the right field from a wrong one that fits nearly as well.{}",
            settings.method,
            if aside.is_some() { "" } else { " The error bars would hold it against many starts." }
        );
        warnings.push(Warning::new(WarningCode::StartsDisagree, Trust::Doubtful, message));
    }
    if obstacle.is_none() {
        warnings
            .extend(of_rivals(problem, settings, answer, rivals).or_else(|| unconfirmed(estimate)));
        warnings.extend(
            bars.filter(|_| estimate.is_confirmed.is_some()).and_then(|bars| loose(settings, bars)),
        );
    } else if obstacle == Some(Obstacle::PolarisationPhase) {
        warnings.extend(unconfirmed(estimate));
    }
    warnings
}

/// What a method that needs more than the field has made of the scans.
fn of_method(settings: &Settings) -> Option<Warning> {
    let (method, choices) = (settings.method, &settings.choices);
    let lacks = method.lacks()?;
    let Some(aside) = &choices.aside else {
        let instead = match method {
            Method::Misell => "Anderson's method (3-87) ran in its place",
            _ => "the magnitudes on the first surface took their place",
        };
        let message = format!("As the thesis states it, {method} needs {lacks}. Here {instead}.");
        return Some(Warning::note(WarningCode::OtherMethod, message));
    };
    let part = if choices.moduli().is_some() {
        "the moduli of the sources"
    } else {
        "the field out of focus"
    };
    let message = format!(
        "The magnitudes in {} served as {part}. The misfit and the report leave that scan out, and there are no error bars.",
        aside.name()
    );
    Some(Warning::note(WarningCode::NotChecked, message))
}

fn of_obstacle(obstacle: Obstacle) -> Warning {
    let code = match obstacle {
        Obstacle::OneSurface | Obstacle::BetweenGroups => WarningCode::OneSurface,
        Obstacle::PolarisationPhase => WarningCode::PolarisationPhase,
    };
    Warning::new(code, Trust::Ambiguous, obstacle.to_string())
}

/// A rival is either the truth or not, so even one that adds little to the error bars casts doubt.
fn of_rivals(
    problem: &Problem,
    settings: &Settings,
    answer: &Answer,
    rivals: &[Rival],
) -> Option<Warning> {
    let residual = answer.residual(0..problem.samples.len());
    // Two answers that both leave a pattern in the misfit are not twins, but both wrong.
    let fits = residual < 0.03 || answer.smoothness(problem) < 0.4;
    let twin =
        rivals.iter().find(|rival| fits && is_twin(rival.residual, rival.distance, residual));
    if let Some(twin) = twin {
        let message = format!(
            "The readings fit two answers equally well, which differ by {:.0} dB. The magnitudes are determined, but the phase and polarisation are not. {}",
            decibels(twin.distance).round() + 0.0,
            twin.test
        );
        return Some(Warning::new(WarningCode::Twin, Trust::Ambiguous, message));
    }
    let rival = rivals
        .iter()
        .find(|rival| rival.distance * rival.probability.sqrt() > 0.5 * settings.accuracy)?;
    let message = format!(
        "Another field, {:.0} dB from the answer, leaves a misfit of {:.1} dB against {:.1} dB, and cannot be excluded. {}",
        decibels(rival.distance).round() + 0.0,
        decibels(rival.residual),
        decibels(residual),
        rival.test
    );
    Some(Warning::new(WarningCode::Rival, Trust::Doubtful, message))
}

fn unconfirmed(estimate: &Estimate) -> Option<Warning> {
    let message = format!(
        "Too few independent starts confirm the answer, so a better one may have been missed. {FURTHER}"
    );
    (estimate.is_confirmed == Some(false))
        .then(|| Warning::new(WarningCode::StartsDisagree, Trust::Doubtful, message))
}

fn loose(settings: &Settings, bars: &Uncertainty) -> Option<Warning> {
    let is_local = |cause: Cause| {
        matches!(
            cause,
            Cause::Noise
                | Cause::SignalNoise
                | Cause::SmoothGain
                | Cause::StrayField
                | Cause::LoosePhase
        )
    };
    let powers = bars
        .budget
        .iter()
        .filter(|line| line.from != Origin::Assumed && is_local(line.term))
        .map(|line| 10f64.powf(line.error_db / 10.0));
    let level = decibels(powers.sum::<f64>().sqrt());
    let message = format!(
        "These scans hold the phase only loosely: errors as large as the misfit leave the far field uncertain by {level:.0} dB, and often {SCATTER_DB} dB more. {FURTHER}"
    );
    let trust = if level > OPEN_DB { Trust::Ambiguous } else { Trust::Doubtful };
    (level + SCATTER_DB > decibels(settings.accuracy))
        .then(|| Warning::new(WarningCode::WeaklyDetermined, trust, message))
}
