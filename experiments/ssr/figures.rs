//! Figures 4-41 to 4-52: one method on one case in each, under both tapers.

use super::range::{POINTS, Range, Run};
use super::{CASES, METHODS, TAPERS_DB, Trial};
use crate::common::*;

/// What to see in each method's figures.
const MESSAGES: [&str; 3] = [
    "With the lighter taper the fault stands out. With the heavier one the edges are weak, and the method often stalls with false feeds there.",
    "MOCA takes fewer steps than MPS, but fits the beam at the cost of the side lobes, and shows the fault less often.",
    "One magnetic dipole for each column cannot follow the arcs, at any noise, and the feeds err most at the edges.",
];

/// `trials` has the first of each case, for each taper.
pub fn add(report: &mut Report, ranges: &[Range], trials: [Vec<&Trial>; 2]) -> Result<()> {
    for (method, case) in (0..3).flat_map(|method| (0..CASES.len()).map(move |case| (method, case)))
    {
        let (name, (ripple, dead), both) =
            (METHODS[method], CASES[case], trials.each_ref().map(|own| own[case]));
        let mut settling = convergence(format!("Convergence of the field, {name}"));
        for ((range, trial), taper) in ranges.iter().zip(both).zip(TAPERS_DB) {
            settling =
                settling.line(format!("Taper of {taper} dB"), changes(range, trial, method)?);
        }
        let [light, heavy] =
            [0, 1].map(|own| feeds(name, TAPERS_DB[own], both[own], &both[own].runs[method]));
        let [near, far] = [0, 1].map(|arc| field(name, arc, both[0], &both[0].runs[method]));
        let error = quoted(both[0].seen.error_db(&both[0].runs[method]).round());
        let (verb, plural) = if dead.len() > 1 { ("are", "s") } else { ("is", "") };
        let caption = format!(
            "{name}, where column{plural} {} {verb} dead and the ripple is ±{ripple} dB. {} Both tapers are assumed; the fields are those of the {} dB one, and err by {error} dB.",
            listed(dead).replace(", ", " and "),
            MESSAGES[method],
            TAPERS_DB[0]
        );
        let panels = [light, heavy, near, far, settling];
        report.figure(&format!("4-{}", 41 + 4 * method + case), &caption, 2, panels);
    }
    Ok(())
}

fn feeds(name: &str, taper: f64, trial: &Trial, run: &Run) -> Chart {
    let scaled = |feeds: &[Complex]| {
        let typical = median(&entry(feeds, |feed| feed.norm()));
        Vec::from_iter((1..).map(f64::from).zip(feeds.iter().map(|feed| feed.norm() / typical)))
    };
    Chart::new(format!("Feeds by {name}, taper of {taper} dB"), "Column", "Feed over nominal")
        .y_from(0.0)
        .stems("Found", scaled(&run.feeds))
        .dots("True", scaled(&trial.seen.truth))
}

fn field(name: &str, arc: usize, trial: &Trial, run: &Run) -> Chart {
    // Every second burst draws the same curve.
    let of_arc =
        |all: &[Complex]| Vec::from_iter(all[arc * POINTS..][..POINTS].iter().step_by(2).copied());
    let (angles, measured) =
        (Vec::from_iter(front(POINTS).into_iter().step_by(2)), of_arc(&trial.seen.readings));
    let title = format!("|Ey| on the {} m arc, {name}", [30, 80][arc]);
    against([&title, "Azimuth (deg)", "Measured"], &angles, &measured, 60.0)
        .line("Predicted", levels(&angles, &of_arc(&run.field), peak(&measured)))
        .x_range(-90.0, 90.0)
}

/// The change of the field over one step, at steps that are evenly spread on a logarithmic axis.
fn changes(range: &Range, trial: &Trial, method: usize) -> Result<Vec<(f64, f64)>> {
    let last = trial.runs[method].history.iterations();
    let steps = std::iter::successors(Some(1usize), |step| Some(step + step.div_ceil(3)));
    let change = |step: usize| {
        let [before, after] = [step, step + 1].map(|own| range.solve(&trial.seen, method, own));
        Ok((step as f64, decibels(relative_error(&before?.field, &after?.field))))
    };
    steps.take_while(|&step| step + 1 < last).map(change).collect()
}
