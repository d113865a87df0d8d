//! What was done about the errors of the range, and what was asked for but could not be done.

use crate::inverse::reconstruction::estimate::Estimate;
use crate::inverse::reconstruction::level::Reference;
use crate::inverse::reconstruction::method::Method;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::uncertainty::Uncertainty;
use crate::range::{Correction, Key, Tolerances};
use crate::warning::{Warning, WarningCode};

pub(super) fn warnings(
    settings: &Settings,
    estimate: &Estimate,
    bars: Option<&Uncertainty>,
) -> Vec<Warning> {
    let mut warnings = Correction::notes(&estimate.corrections);
    let mut unused =
        |message: String| warnings.push(Warning::note(WarningCode::NotChecked, message));

    let is_asked = settings.correct.as_ref().is_some_and(|allowed| !allowed.is_empty());
    if is_asked && settings.method != Method::Auto {
        unused("Nothing was corrected, as --correct needs the method auto.".into());
    }
    if settings.range.stated.get(Key::StandardGain).is_some()
        && !matches!(settings.known.against, Some((Reference::Standard(_), _)))
    {
        unused(
            "The tolerance of the standard's gain was not used, as there is no standard.".into(),
        );
    }
    if bars.is_none() && settings.range.stated != Tolerances::new() {
        unused("The tolerances were not used, as there are no error bars.".into());
    }
    warnings
}
