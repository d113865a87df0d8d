//! What speaks against a gain.

use crate::inverse::reconstruction::answer::Answer;
use crate::inverse::reconstruction::level::{Level, Reference};
use crate::inverse::reconstruction::problem::Problem;
use crate::inverse::reconstruction::settings::Settings;
use crate::inverse::uncertainty::Uncertainty;
use crate::uniqueness::Obstacle;
use crate::warning::{Warning, WarningCode};

/// What a good calibration may be off by, in dB, when none is stated.
const USUAL_DB: f64 = 0.5;
/// Few antennas lose this much, and a wrong unit of field or power loses 30 dB.
const LOSSIEST_DB: f64 = -25.0;
/// A probe of more gain in dBi is no short dipole.
const DIRECTIVE_DBI: f64 = 3.0;

pub(super) fn warnings(
    problem: &Problem,
    settings: &Settings,
    answer: &Answer,
    bars: Option<&Uncertainty>,
    level: &Level,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut warn = |is_serious: bool, message: String| {
        warnings.push(Warning::graded(WarningCode::Gain, is_serious, message));
    };
    let share = answer.pattern.radiated_power() / level.power;
    let own = bars.map_or(0.0, |bars| bars.relative_power);
    let allowed = 3.0 * level.stated_db.unwrap_or(0.0).hypot(10.0 * (1.0 + own).log10());
    let check = "Check the power or gain that was given, and that the values are peak V/m, or S21 without the cables' loss.";
    match 10.0 * share.log10() {
        excess if excess > allowed.max(USUAL_DB) => warn(
            true,
            format!(
                "The gain is {excess:.1} dB above the directivity, which no passive antenna's is. {check}"
            ),
        ),
        loss if loss < LOSSIEST_DB => {
            warn(false, format!("The gain is {:.0} dB below the directivity. {check}", -loss));
        }
        _ => {}
    }
    if let Some((Reference::Probe, dbi)) = settings.known.against
        && dbi > DIRECTIVE_DBI
        && settings.probes.of_scan(problem.order[0]).is_ideal()
        && !problem.scans[0].points().is_far_field()
    {
        warn(
            false,
            format!(
                "A probe of {dbi} dBi was taken to have a short dipole's pattern. The gain holds for waves that meet it head on; give --probe for others."
            ),
        );
    }
    if settings.known.against.is_some() && level.input_power.is_some() {
        warn(
            false,
            "The input power gives only the EIRP: the gain is from the probe or the standard."
                .into(),
        );
    }
    if let Some(trust) = settings.known.standard_trust.filter(|&trust| trust != crate::Trust::Ok) {
        warn(
            true,
            format!(
                "The standard antenna's own result is {trust}, and so is the gain. Settle the warnings in its report first."
            ),
        );
    }
    if problem.grid.one_polarisation {
        warn(false, "The gain and the EIRP are those of the one polarisation that was measured. For a slanted or circular antenna, the whole gain is up to 3 dB more.".into());
    }
    if problem.obstacle().is_some_and(|obstacle| obstacle != Obstacle::PolarisationPhase)
        && !problem.scans[0].points().is_far_field()
    {
        warn(false, "There is no gain, as the scans leave the far field open.".into());
    }
    if problem.scans.len() > 1 {
        warn(false, format!("The gain rests on the level of {}.", problem.scans[0].name()));
    }
    warnings
}
