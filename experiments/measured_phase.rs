//! Magnitudes against phase on the measured horns: every pair of planes, and every frequency of the sweeps.

use huygens::formats::Reader;
use huygens::{Reconstructed, Reconstruction, Sweep, Trust};

use crate::common::*;
use crate::harness::external;
use crate::measured::{HORNS, error_db, from_magnitudes, horn};
use crate::score::bars;

/// How many of each horn's pairs of planes are solved, and of its frequencies.
const AT_MOST: Count = Count { full: usize::MAX, slice: 2 };
/// No result that errs by more than this, in dB, may be `ok`.
const WRONG_DB: f64 = -18.0;

/// One result from magnitudes, and the error of the same prediction with phase.
struct Outcome {
    error_db: f64,
    with_phase_db: f64,
    /// The first less the second, once each has had its beam turned to suit the reference.
    untilted_loss_db: f64,
    stated_db: f64,
    trust: Trust,
}

impl Outcome {
    fn new(
        found: &Reconstructed,
        with_phase: Reconstruction,
        references: &[&Scan],
    ) -> Result<Self> {
        let with_phase = &with_phase.error_bars(false).solve()?;
        let mean = |error: &dyn Fn(&Scan) -> Result<f64>| -> Result<f64> {
            let sum: f64 = references.iter().map(|&own| error(own)).sum::<Result<_>>()?;
            Ok(sum / references.len() as f64)
        };
        Ok(Self {
            error_db: mean(&|own| error_db(found, own, true))?,
            with_phase_db: mean(&|own| error_db(with_phase, own, true))?,
            untilted_loss_db: mean(&|own| {
                Ok(untilted_db(found, own)? - untilted_db(with_phase, own)?)
            })?,
            stated_db: bars(found).error_db,
            trust: found.trust,
        })
    }

    fn loss_db(&self) -> f64 {
        self.error_db - self.with_phase_db
    }
}

/// The error on a plane with a slope of phase fitted along x and y, besides the constant. The slopes are small.
fn untilted_db(found: &Reconstructed, reference: &Scan) -> Result<f64> {
    let (read, places) = (reference.filled_values(), reference.points().positions());
    let mut field = found.sources.scan(reference.points())?.filled_values();
    for axis in [Vec3::X, Vec3::Y] {
        field = times(&field, fit_constant(&field, &read));
        let each = || field.iter().zip(&places).map(|(value, place)| (value, place.dot(axis)));
        let centre =
            each().map(|(value, x)| value.norm_sqr() * x).sum::<f64>() / norm(&field).powi(2);
        let change = Vec::from_iter(each().map(|(value, x)| value * Complex::I * (x - centre)));
        let slope = fit_constant(&change, &read).re;
        field = each().map(|(value, x)| value * Complex::cis(slope * x)).collect();
    }
    Ok(decibels(fitted_error(&field, &read)))
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Magnitudes against phase on measured horns\n\nThe two lens horns that Alan Boss (INPE) measured, as in [measured](../measured/README.md). Every option has its default, and errors are those of the complex field with one constant fitted. They include the error of the plane that is predicted. These scans were also used while the method was developed.");
    let (pairs, sweeps) = (pairs(report)?, sweeps(report)?);
    let losses = [&pairs, &sweeps].map(|outcomes| median(&entry(outcomes, Outcome::loss_db)));
    let all: Vec<Outcome> = pairs.into_iter().chain(sweeps).collect();
    let trusted = || all.iter().filter(|outcome| outcome.trust == Trust::Ok);
    let worst = trusted().map(|outcome| outcome.error_db).fold(f64::MIN, f64::max);
    let (count, worst_text) = (
        report.number("ok", trusted().count() as f64, Tolerance::higher(4.0)),
        report.number("worst_ok", worst, Tolerance::lower(2.0)),
    );
    report.text(format!("## The verdicts\n\nOf all {} results, {count} are `ok`, and the worst of those errs by {worst_text} dB. The stated errors are higher than those found, as they allow for a misplaced plane, which turns the far field more than the field between the planes.", all.len()));
    let dots = |is_ok: bool| {
        all.iter()
            .filter(move |o| (o.trust == Trust::Ok) == is_ok)
            .map(|o| (o.stated_db, o.error_db))
    };
    let chart = Chart::new(
        "Found against stated error",
        "Stated, of the far field (dB)",
        "Found, on a plane (dB)",
    )
    .dots("ok", dots(true))
    .dots("Doubted", dots(false))
    .dashes("Equal", [(-35.0, -35.0), (0.0, 0.0)]);
    report.chart("bars", "Every result from magnitudes, against what it stated.", chart);
    report.aim(
        "Over the pairs of planes, magnitudes are within 3 dB of phase in the median",
        losses[0] <= 3.0,
    );
    report.finding("So they are over the frequencies", losses[1] <= 3.0);
    report.finding("No result worse than −18 dB is `ok`", worst <= WRONG_DB);
    Ok(())
}

fn pairs(report: &mut Report) -> Result<Vec<Outcome>> {
    report.text("## Every pair of planes\n\nTwo planes predict those between them, or else the nearest other one. Where there are several, the errors in dB are averaged.");
    let (mut rows, mut all) = (Vec::new(), Vec::new());
    for (band, mut planes) in HORNS {
        planes.sort_unstable();
        let scans = planes.iter().map(|&z| horn(band, z)).collect::<Result<Vec<_>>>()?;
        let pairs: Vec<[usize; 2]> = (0..planes.len())
            .flat_map(|a| (a + 1..planes.len()).map(move |b| [a, b]))
            .take(report.count(AT_MOST))
            .collect();
        let outcomes = report.each(&pairs, |&[a, b]| {
            let gap = |other: &usize| {
                planes[*other].abs_diff(planes[a]) + planes[*other].abs_diff(planes[b])
            };
            let others = || (0..planes.len()).filter(|other| ![a, b].contains(other));
            let least = others().map(|other| gap(&other)).min();
            let references: Vec<&Scan> = others()
                .filter(|other| Some(gap(other)) == least)
                .map(|other| &scans[other])
                .collect();
            let found = from_magnitudes(&[&scans[a], &scans[b]], report.seed).solve()?;
            Outcome::new(
                &found,
                Reconstruction::new([scans[a].clone(), scans[b].clone()]),
                &references,
            )
        })?;
        for ([a, b], outcome) in
            pairs.iter().map(|pair| pair.map(|plane| planes[plane])).zip(&outcomes)
        {
            let figures = [
                ("error", outcome.error_db, Tolerance::lower(2.0)),
                ("phase", outcome.with_phase_db, Tolerance::lower(2.0)),
                ("stated", outcome.stated_db, Tolerance::unjudged(2.0)),
            ];
            let figures = figures.map(|(name, value, tolerance)| {
                report.number(format!("{band}.{a}.{b}.{name}"), value, tolerance)
            });
            rows.push(
                [format!("{band}: {a}, {b}")]
                    .into_iter()
                    .chain(figures)
                    .chain([format!("`{}`", outcome.trust)])
                    .collect(),
            );
        }
        all.extend(outcomes);
    }
    report.table(
        &["Planes (mm)", "From magnitudes (dB)", "With phase (dB)", "Stated (dB)", "Verdict"],
        rows,
    );
    let loss = report.spread(
        "pairs.loss",
        &entry(&all, Outcome::loss_db),
        Tolerance::unjudged(1.0).with_a_decimal(),
    );
    let untilted = entry(&all, |own| own.untilted_loss_db);
    let untilted =
        report.spread("pairs.untilted", &untilted, Tolerance::unjudged(1.0).with_a_decimal());
    report.text(format!("Magnitudes are behind phase by {loss} dB, as the median (10 % to 90 %). With the direction of the beam fitted to the reference in both, that is {untilted} dB. Magnitudes cannot tell a turned beam from a second plane that lies a little to one side."));
    Ok(all)
}

fn sweeps(report: &mut Report) -> Result<Vec<Outcome>> {
    report.text("## Every frequency\n\nThe sweeps have only two planes. So the magnitudes of both predict the complex field on the far one, and are held against the near plane with its phase. That favours the magnitudes, which have seen those of the far plane.");
    let (mut rows, mut all) = (Vec::new(), Vec::new());
    for (band, [near, far, ..]) in HORNS {
        let read = |z: u32| {
            let name = format!("lens-horn/{}-sweep-{z:03}mm.csv", band.to_lowercase());
            let mut scans = Reader::new().scans(external(&name))?;
            scans.truncate(report.count(AT_MOST));
            Result::Ok(scans)
        };
        let (near, far) = (read(near)?, read(far)?);
        let found = Sweep::new(
            near.iter().zip(&far).map(|(near, far)| from_magnitudes(&[near, far], report.seed)),
        )
        .solve()?;
        let outcomes = report.each(&Vec::from_iter(0..found.len()), |&at| {
            Outcome::new(&found[at], Reconstruction::new([near[at].clone()]), &[&far[at]])
        })?;
        let trusted = outcomes.iter().filter(|outcome| outcome.trust == Trust::Ok).count();
        rows.push(vec![
            format!("{band}: {}", outcomes.len()),
            report.spread(
                format!("{band}.sweep.error"),
                &entry(&outcomes, |o| o.error_db),
                Tolerance::lower(1.0),
            ),
            report.spread(
                format!("{band}.sweep.loss"),
                &entry(&outcomes, Outcome::loss_db),
                Tolerance::unjudged(1.0),
            ),
            report.number(format!("{band}.sweep.ok"), trusted as f64, Tolerance::higher(2.0)),
        ]);
        all.extend(outcomes);
    }
    report.table(
        &[
            "Frequencies",
            "From magnitudes (dB), median (10 % to 90 %)",
            "Behind phase (dB)",
            "`ok`",
        ],
        rows,
    );
    Ok(all)
}
