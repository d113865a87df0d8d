//! The error against the accuracy asked for, and the symptoms that explain it.
//!
//! With error bars, they alone decide, and a symptom is a note unless it is why they are too wide.
//! Without them, a symptom's own level stands for the error.

use crate::estimation::Origin;
use crate::inverse::reconstruction::answer::Answer;
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::uncertainty::Uncertainty;
use crate::numeric::{decibels, from_decibels};
use crate::range::Cause;
use crate::warning::{Warning, WarningCode};

/// The edge level, in dB, that ranges aim to stay under.
const LOW_EDGE: f64 = -30.0;
/// Without error bars: the error of a truncated scan is about this far under its edge level, in dB.
const UNDER_EDGE: f64 = 5.0;
/// Without error bars: a smooth misfit may hide an error this much larger than itself, in dB.
const HIDDEN: f64 = 10.0;

pub(super) struct Accuracy<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub answer: &'a Answer,
    pub bars: Option<&'a Uncertainty>,
}

impl Accuracy<'_> {
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        [self.error(), self.poor_fit(), self.edge(), self.peak()].into_iter().flatten()
    }

    fn limit_db(&self) -> f64 {
        decibels(self.settings.accuracy)
    }

    /// Whether these causes put the error past the limit, or without bars, whether `guess_db` is.
    fn is_to_blame(&self, causes: &[Cause], guess_db: f64) -> bool {
        self.bars.map_or(guess_db > self.limit_db(), |bars| {
            let shown = bars.budget.iter().find(|line| line.from != Origin::Assumed);
            self.is_inaccurate_anyway(bars) && shown.is_some_and(|line| causes.contains(&line.term))
        })
    }

    /// Whether the error is past the limit even without what is assumed of the range.
    fn is_inaccurate_anyway(&self, bars: &Uncertainty) -> bool {
        let known = bars.budget.iter().filter(|line| line.from != Origin::Assumed);
        known.fold(0.0, |sum, line| from_decibels(line.error_db).hypot(sum))
            > self.settings.accuracy
    }

    fn error(&self) -> Option<Warning> {
        let Some(bars) = self.bars else {
            let message = format!(
                "There are no error bars, as they were turned off, so the misfit and the edge level were held against the accuracy of {:.0} dB in their place.",
                self.limit_db()
            );
            return Some(Warning::note(WarningCode::NotChecked, message));
        };
        (bars.error_db > self.limit_db()).then_some(())?;
        if !self.is_inaccurate_anyway(bars) {
            let message = format!(
                "The far field is uncertain by {:.1} dB, more than the accuracy of {:.1} dB, but only through what is assumed of a {} range: the scans themselves show {:.1} dB. If the range is better, say so with --range or --tolerances. For a simulation, use --range ideal.",
                bars.error_db,
                self.limit_db(),
                bars.range,
                bars.scan_error_db
            );
            return Some(Warning::graded(WarningCode::Inaccurate, true, message));
        }
        let cause = bars.budget.iter().find(|line| line.from != Origin::Assumed)?.term;
        let remedy = match cause {
            Cause::Noise => "Raise the power, average, or give a tighter --source.",
            Cause::SignalNoise => "Check the probe's positioning and the cables.",
            Cause::Truncation => "Scan wider, closer or finer, or give a tighter --source.",
            Cause::SmoothMisfit | Cause::SmoothGain => {
                "Check the cables, the receiver, the distance and --source."
            }
            Cause::StrayField => {
                "Check that --source encloses all that radiates, or put a mast or a cable in --ignore."
            }
            Cause::Disagreement => "Check their distances and alignment.",
            Cause::Echo => "Add absorber, or sweep the frequency and use --gate.",
            Cause::Drift => {
                "Return to a tie point now and then during the scan. A wrong distance or --source can look the same."
            }
            Cause::Leakage | Cause::Channels | Cause::Linearity => {
                "Check the receiver and the cables."
            }
            Cause::Backlash | Cause::Pose | Cause::Jitter | Cause::Bending => {
                "Check the scanner's alignment."
            }
            Cause::Probe => "Calibrate the probe, and give it with --probe.",
            Cause::LoosePhase | Cause::Rival => {
                "Scan at a further distance, or give a tighter --source."
            }
            Cause::Love => {
                "Leave out --currents love, or give a --source further from the antenna."
            }
            Cause::Ground => "Measure the ground's level and constants more closely.",
            Cause::Reflection => "Scan further away, or leave out the samples near the ground.",
            Cause::Fixture => {
                "Give a tighter --source and --ignore, so that they stand further apart."
            }
            Cause::Method => "The method auto would do better.",
        };
        let message = format!(
            "The far field is uncertain by {:.1} dB, more than the accuracy of {:.1} dB. The largest cause is {cause}. {remedy}",
            bars.error_db,
            self.limit_db()
        );
        Some(Warning::graded(WarningCode::Inaccurate, true, message))
    }

    fn poor_fit(&self) -> Option<Warning> {
        let Self { problem, answer, .. } = self;
        let level = decibels(answer.residual(0..problem.samples.len()));
        // Magnitudes show half the power of complex noise.
        let shown = if problem.anchors > 0 { 1.5 } else { 1.2 };
        let (finding, guess_db) = match self.settings.rule.noise {
            Some(noise) if level > decibels(shown * noise) => {
                (format!("above the stated noise of {:.1} dB", decibels(noise)), f64::INFINITY)
            }
            Some(_) => return None,
            None if level + HIDDEN > self.limit_db() && answer.smoothness(problem) > 0.5 => {
                ("and what is left varies smoothly, unlike noise".to_owned(), level + HIDDEN)
            }
            None if level > self.limit_db() => ("which is above the accuracy".to_owned(), level),
            None => return None,
        };
        let message = format!(
            "The fit stops at {level:.1} dB, {finding}. Check that the source surface encloses the antenna, and the distance, the frequency, the units and the time convention (--conjugate)."
        );
        let causes = [Cause::Noise, Cause::SignalNoise, Cause::SmoothGain, Cause::StrayField];
        Some(Warning::graded(WarningCode::PoorFit, self.is_to_blame(&causes, guess_db), message))
    }

    fn edge(&self) -> Option<Warning> {
        let level = self.answer.survey.edge_level_db?;
        let serious = self.is_to_blame(&[Cause::Truncation], level - UNDER_EDGE);
        let message = format!(
            "The field at the edge of the scan is {:.1} dB below its peak. What passes outside the scan is missing, which ripples the pattern and raises the directivity. Scan wider or closer, to {} dB or more.",
            -level, -LOW_EDGE
        );
        (level > LOW_EDGE).then(|| Warning::graded(WarningCode::EdgeLevel, serious, message))
    }

    /// The stated error is that within the valid angle, so a peak outside it is judged by its own.
    fn peak(&self) -> Option<Warning> {
        let Answer { survey, pattern, .. } = self.answer;
        let peak = pattern.peak();
        let valid = survey.valid_angle.filter(|v| !v.contains(peak) && v.span_deg() > 0.0)?;
        let error = self.bars.map_or_else(
            || from_decibels(survey.edge_level_db.map_or(f64::MIN, |level| level + HIDDEN)),
            |bars| bars.field_std(peak) / pattern.cuts()[0].peak_field(),
        );
        let message = format!(
            "The peak at θ = {:.1}° lies outside the valid angle, {:.1}° to {:.1}°. Extend the scan on that side.",
            peak.angles().0.to_degrees(),
            valid.theta_min_deg,
            valid.theta_max_deg
        );
        Some(Warning::graded(
            WarningCode::PeakOutsideValidAngle,
            error > self.settings.accuracy,
            message,
        ))
    }
}
