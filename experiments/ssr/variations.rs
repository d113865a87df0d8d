//! How table 4.6 changes with what the thesis leaves unstated, and with its remedies for MPS-M.

use super::range::{COLUMNS, NOMINAL, Observation, Range, Run};
use super::{CASES, ITERATIONS, SEEDS};
use crate::common::*;

/// Many starts are compared after this many steps, and the best goes on.
const TRIAL_STEPS: usize = 20;

type Solver<'a> = &'a (dyn Fn(&Observation, u64) -> Result<Run> + Sync);

/// The rows of a table, each with how many trials of each case were right.
#[derive(Default)]
struct Table(Vec<Vec<String>>);

impl Table {
    /// Adds a row, and returns its share of right trials.
    fn add(
        &mut self,
        report: &mut Report,
        [key, label]: [&str; 2],
        range: &Range,
        noise: fn(f64) -> Noise,
        solve: Solver<'_>,
    ) -> Result<f64> {
        let (mut row, mut total, seeds) = (vec![label.to_owned()], 0.0, report.count(SEEDS));
        for (case, &(ripple, dead)) in CASES.iter().enumerate() {
            let trials = report.trials(seeds, |seed| {
                let seen = range.observe(&noise(ripple), dead, seed)?;
                let run = solve(&seen, seed)?;
                Ok((f64::from(seen.is_named_by(&run)), seen.error_db(&run)))
            })?;
            let right: f64 = trials.iter().map(|trial| trial.0).sum();
            let count = report.number(format!("{key}.{case}.right"), right, Tolerance::higher(1.0));
            let error = report.number(
                format!("{key}.{case}"),
                median(&entry(&trials, |t| t.1)),
                Tolerance::lower(1.0),
            );
            row.push(format!("{count} ({error})"));
            total += right;
        }
        self.0.push(row);
        Ok(total / (CASES.len() * seeds) as f64)
    }

    fn write(self, report: &mut Report, subject: &str) {
        let cases = CASES.map(|(ripple, dead)| format!("{} at ±{ripple} dB", listed(dead)));
        let header: Vec<&str> =
            [subject].into_iter().chain(cases.iter().map(String::as_str)).collect();
        report.table(&header, self.0);
    }
}

/// MPS from the nominal feeds.
fn plain(operator: &Dense) -> impl Fn(&Observation, u64) -> Result<Run> + Sync {
    move |seen, _| seen.project(operator, &NOMINAL, ITERATIONS)
}

/// MPS from the best of 33 starts, each with one column dead.
fn from_each_fault(seen: &Observation, operator: &Dense) -> Result<Run> {
    let trial = |dead: usize| {
        let start: Vec<Complex> = (0..COLUMNS).map(|n| f64::from(n != dead).into()).collect();
        seen.project(operator, &start, TRIAL_STEPS)
    };
    let trials: Vec<Run> = (0..COLUMNS).map(trial).collect::<Result<_>>()?;
    let best = trials.iter().min_by(|a, b| seen.error_db(a).total_cmp(&seen.error_db(b)));
    seen.project(operator, &best.unwrap_or(&trials[0]).feeds, ITERATIONS)
}

pub fn assumptions(report: &mut Report, range: &Range) -> Result<()> {
    let seeds = report.count(SEEDS);
    report.text(format!("## What table 4.6 hangs on\n\nMPS-C on the 30 dB taper, with one assumption changed at a time: the trials out of {seeds} that name exactly the dead columns, with the median error in dB. The 33 starts are compared by their fit after {TRIAL_STEPS} steps."));
    let (operator, mut table) = (&range.conductive, Table::default());
    let mut add =
        |names, range, noise, solve: Solver<'_>| table.add(report, names, range, noise, solve);
    let nominal = add(["nominal", "As above"], range, radar_noise, &plain(operator))?;

    let placed = |ripple| radar_noise(ripple).position_offset(0.0).position_error(0.0);
    let exact = add(["placed", "No error in position"], range, placed, &plain(operator))?;
    let steady = |ripple| radar_noise(ripple).feed_drift(0.0, 0.0);
    add(["steady", "No drift of the feeds"], range, steady, &plain(operator))?;
    let patient = |seen: &Observation, _| seen.project(operator, &NOMINAL, 10 * ITERATIONS);
    let longer = add(["patient", "Ten times the steps"], range, radar_noise, &patient)?;

    let scrambled = |seen: &Observation, seed: u64| {
        // Another seed than the drift's, which is part of the truth.
        let start = Noise::new().feed_drift(0.0, 3600.0).feed_factors(COLUMNS, !seed);
        seen.project(operator, &start, ITERATIONS)
    };
    add(["scrambled", "A start of random phase"], range, radar_noise, &scrambled)?;
    let searching = |seen: &Observation, _| from_each_fault(seen, operator);
    let label = "The best of 33 starts, each with one column dead";
    let restarted = add(["restarted", label], range, radar_noise, &searching)?;
    table.write(report, "Assumption");

    report.text("So the thesis's result for MPS-C is reproduced under assumptions as likely as ours. What the table adds is that a single start cannot be relied on.");
    report.finding(
        "With the 30 dB taper, MPS-C names the dead columns nine times in ten from 33 starts",
        restarted >= 0.9,
    );
    report.finding(
        "From the nominal feeds alone it then does under six times in ten, even with exact positions or more steps",
        nominal.max(exact).max(longer) < 0.6,
    );
    Ok(())
}

pub fn remedies(report: &mut Report, below: &Range) -> Result<()> {
    report.text("## The remedies for MPS-M (§4.4.2.3)\n\nThe thesis blames the limits of MPS-M on its single dipole for a column, which has no vertical pattern. It names two remedies. They are tried with the 25 dB taper, on which MPS-C does not stall.");
    let (level, mut table) = (Range::new(25.0, 0.0)?, Table::default());
    let (point, column) = (below.columns(&[Complex::ONE])?, below.columns(&taylor(10, 20.0, 3))?);
    let mut shares = Vec::new();
    for (names, range, operator) in [
        (["points", "None"], below, &below.magnetic),
        (["level", "Arcs at the antenna's height"], &level, &level.magnetic),
        (
            ["columns", "Magnetic currents with the vertical taper"],
            below,
            &below.levelled(&column)?,
        ),
        (["unlevelled", "None, and no level from the design"], below, &point),
    ] {
        shares.push(table.add(report, names, range, radar_noise, &plain(operator))?);
    }
    table.write(report, "Remedy");
    report.text("The thesis's −15 dB for MPS-M lies between our errors with each arc's level set and with none, and it does not say how it sets them. Its “enough” is a judgement by eye, and agrees with the trials in which the dead column is the weakest. We have not explained why it fails on two dead columns, where ours does best.");
    report
        .finding("Arcs at the antenna's height make MPS-M right more often", shares[1] > shares[0]);
    report.finding("So do magnetic currents with the vertical taper", shares[2] > shares[0]);
    Ok(())
}
