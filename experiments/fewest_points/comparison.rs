//! `plan --fewest` against Bucci's non-redundant sampling, with one solver for both (§6.2).

use super::nonredundant::Section;
use super::*;

/// The ways in which his factors rise until the accuracy is met: their name, and the step of χ′ and of χ.
const SWEEPS: [(&str, [f64; 2]); 2] =
    [("Bucci, χ′ = χ", [0.05, 0.05]), ("Bucci, χ = 1", [0.1, 0.0])];
const MOST_STEPS: u32 = 15;

/// The errors of one case, each after its count of points.
struct Errors {
    fewest: (f64, f64),
    sweeps: [Vec<(f64, f64)>; 2],
}

impl Case {
    fn compare(&self, fewest: &FewestPoints, seeds: &[u64]) -> Result<Errors> {
        let (basis, everywhere) = (self.basis()?, fewest.regular.points.samples());
        let to_everywhere = dense(METRE, &basis, &everywhere)?;
        let noise = self.accuracy() * 10f64.powf(-QUIETER_DB / 20.0);
        let error = |samples: &[Sample]| {
            let space = FieldSpace::new(&dense(METRE, &basis, samples)?)?;
            let damping =
                noise * norm(&complex(space.singular_values())) / (samples.len() as f64).sqrt();
            let trial = |&seed: &u64| {
                let rng = &mut ChaCha8Rng::seed_from_u64(seed);
                let antenna = Sources::new(METRE, (self.antenna)(rng))?;
                let mut read = antenna.field(samples)?;
                let size = noise * norm(&read) / (2.0 * read.len() as f64).sqrt();
                let mut draw = || size * rng.sample::<f64, _>(rand_distr::StandardNormal);
                read.iter_mut().for_each(|own| *own += Complex::new(draw(), draw()));
                let found = to_everywhere.apply(&space.sources(&read, damping));
                Ok(decibels(relative_error(&found, &antenna.field(&everywhere)?)))
            };
            let errors: Vec<f64> = seeds.iter().map(trial).collect::<Result<_>>()?;
            Result::Ok((samples.len() as f64 / 2.0, median(&errors)))
        };
        let section = Section::new(&self.source, &self.scan);
        let [joint, alone] = SWEEPS.map(|(_, steps)| {
            let mut sweep: Vec<(f64, f64)> = Vec::new();
            for step in (0..MOST_STEPS).map(f64::from) {
                let samples = section.samples(steps.map(|own| 1.0 + own * step));
                let is_new = |last: &(f64, f64)| {
                    last.1 >= self.accuracy_db && 2.0 * last.0 < samples.len() as f64
                };
                if sweep.last().is_none_or(is_new) {
                    sweep.push(error(&samples)?);
                }
            }
            Result::Ok(sweep)
        });
        Ok(Errors { fewest: error(&fewest.points.samples())?, sweeps: [joint?, alone?] })
    }
}

pub fn run(report: &mut Report, cases: &[Case], plans: &[(Vec<f64>, FewestPoints)]) -> Result<()> {
    report.text(format!("## Against Bucci's non-redundant sampling\n\nO. M. Bucci, C. Gennarelli and C. Savarese (IEEE Trans. Antennas Propag. 46, 1998) place rings by the local bandwidth of the field, for a source in a body of revolution. We give them the source's own cylinder or sphere, and for the square array the disc around it. Their bandwidth is enlarged by χ′, and oversampled by χ. We raise both together, or χ′ alone, until the accuracy is met, and keep the smaller count. So that only the points are compared, both sets are solved by the same damped least squares. Each cell has the points, and the median error in dB of the field over the whole scan surface. The noise is {QUIETER_DB} dB under the accuracy."));
    let seeds = report.trials(report.count(SEEDS), Ok)?;
    let jobs = Vec::from_iter(cases.iter().zip(plans));
    let all = report.each(&jobs, |(case, plan)| case.compare(&plan.1, &seeds))?;
    let (mut rows, mut charts, mut ratios) = (Vec::new(), Vec::new(), Vec::new());
    for (case, own) in cases.iter().zip(&all) {
        let [joint, alone] = own.sweeps.each_ref().map(|sweep| sweep[sweep.len() - 1]);
        let best = if joint.0 <= alone.0 { joint } else { alone };
        let cells = [("ours", own.fewest), ("bucci", best)].map(|(key, (count, error))| {
            let count = report.number(
                format!("{}.{key}.points", case.key),
                count,
                Tolerance::unjudged(3.0),
            );
            format!(
                "{count}, {}",
                report.number(format!("{}.{key}", case.key), error, Tolerance::unjudged(1.0))
            )
        });
        rows.push([&[case.name.into(), quoted(case.accuracy_db)], &cells[..]].concat());
        let counts = [own.sweeps[0][0].0.min(own.fewest.0), joint.0.max(alone.0).max(own.fewest.0)];
        let chart = Chart::new(case.name, "Points", "Error of the field (dB)")
            .reference("Accuracy", counts.map(|count| (count, case.accuracy_db)));
        let chart = SWEEPS
            .iter()
            .zip(&own.sweeps)
            .fold(chart, |chart, (how, sweep)| chart.line(how.0, sweep.clone()));
        charts.push(chart.dots("plan --fewest", [own.fewest]));
        ratios.push(own.fewest.0 / best.0);
    }
    report.table(&["Antenna", "Accuracy", "`plan --fewest`", "Bucci"], rows);
    report.text("The comparison favours his points in one way: their count is found from the true error, which a user does not have. `plan --fewest` fixes its count beforehand, with a margin.");
    report.figure("bucci", "The error against the count of points. A dot under or to the left of Bucci's lines does better than they do.", 2, charts);
    let rod = Section::new(&cases[0].source, &cases[0].scan);
    report.finding(
        "The local bandwidth sums to Bucci's closed form, the source's perimeter, within 0.1 %",
        rod.phases()
            .last()
            .is_some_and(|total| (total / (PI * rod.bandwidth()) - 1.0).abs() < 1e-3),
    );
    report.aim(
        "In every case `plan --fewest` takes fewer points than Bucci's rings need",
        ratios.iter().all(|ratio| *ratio < 1.0),
    );
    Ok(())
}
