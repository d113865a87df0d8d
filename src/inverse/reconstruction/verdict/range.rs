//! What was done about the errors of the range, and what was asked for but could not be done.

use crate::inverse::reconstruction::estimate::Estimate;
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::uncertainty::Uncertainty;
use crate::range::{Correction, Tolerances};
use crate::warning::{Warning, WarningCode};

pub(super) fn warnings(
    settings: &Settings,
    estimate: &Estimate,
    bars: Option<&Uncertainty>,
) -> Vec<Warning> {
    let corrected = |same: &[Correction]| {
        let clauses: Vec<&str> = same.iter().map(|correction| correction.text.as_str()).collect();
        Warning::note(
            WarningCode::Corrected,
            format!("Corrected in {}: {}.", same[0].scan, clauses.join("; ")),
        )
    };
    let same = |a: &Correction, b: &Correction| (&a.scan, a.term) == (&b.scan, b.term);
    let mut warnings: Vec<Warning> = estimate.corrections.chunk_by(same).map(corrected).collect();
    let mut unused =
        |message: String| warnings.push(Warning::note(WarningCode::NotChecked, message));

    let is_asked = settings.correct.as_ref().is_some_and(|allowed| !allowed.is_empty());
    if is_asked && settings.method != Method::Auto {
        unused("Nothing was corrected, as --correct needs the method auto.".into());
    }
    match bars {
        None if settings.tolerances != Tolerances::new() => {
            unused("The tolerances were not used, as there are no error bars.".into())
        }
        None => {}
        Some(bars) => {
            let stated = settings.tolerances.stated().map(|stated| stated.0);
            for cause in stated.filter(|&cause| bars.budget.iter().all(|line| line.term != cause)) {
                unused(format!(
                    "The tolerance for {cause} does not apply to these scans, and was not used."
                ));
            }
        }
    }
    warnings
}
