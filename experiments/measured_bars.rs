//! The error bars on measured scans, where the truth is unknown but independent answers can be compared.

use huygens::formats::Reader;
use huygens::range::Gate;
use huygens::scan::Compare;
use huygens::{Reconstruction, Uncertainty};

use crate::common::*;
use crate::harness::external;
use crate::measured::{HORNS, horn};
use crate::random_faults::moved;
use crate::score::{Judge, bars};

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Error bars and corrections on measured scans\n\nEvery option has its default unless said. The scans are not stored here; [the index](../README.md#measured-data) says how to supply them. They were also used while the model was developed.");
    alma(report)?;
    singles(report)?;
    pairs(report)?;
    corrections(report)
}

fn alma(report: &mut Report) -> Result<()> {
    report.text("## Against a commercial range\n\nMorgan McLeod published two planar scans of an ALMA Band 1 receiver, with the far fields that NSI2000 made of them. Those are no truth: NSI2000 transforms the stray field in the scan too, which our prior partly rejects. The magnitudes are compared, with a constant fitted.");
    let (mut rows, mut holds) = (Vec::new(), [true; 2]);
    for frequency in [35, 41] {
        let folder = external("alma-band1");
        let read = |zone: &str| Scan::read(folder.join(format!("{frequency}ghz-{zone}.txt")));
        let (found, theirs) =
            (Reconstruction::new([read("near")?]).seed(report.seed).solve()?, read("far")?);
        let ours = found.sources.scan(theirs.points())?;
        let difference = Compare::new().fit(true).magnitude(true).run(&ours, &theirs)?.error_db;

        let [ours, mut sizes] =
            [ours, theirs.clone()].map(|scan| scan.without_phase().filled_values());
        sizes = times(&sizes, fit_constant(&sizes, &ours));
        let reach =
            |sample: &Sample| Uncertainty::BAND_95 * bars(&found).field_std(sample.place.vector());
        let reaches: Vec<f64> = theirs.points().samples().iter().map(reach).collect();
        let within = (0..ours.len()).filter(|&row| (ours[row] - sizes[row]).norm() <= reaches[row]);
        let held = 100.0 * within.count() as f64 / ours.len() as f64;
        holds = [holds[0] && difference <= -32.0, holds[1] && held >= 90.0];
        let numbers = [
            ("difference", difference, Tolerance::lower(0.5)),
            ("stated", bars(&found).error_db, Tolerance::unjudged(0.5)),
            ("held", held, Tolerance::towards(95.0, 0.5)),
        ];
        let numbers = numbers.map(|(key, value, tolerance)| {
            report.number(format!("alma{frequency}.{key}"), value, tolerance)
        });
        rows.push([format!("{frequency} GHz")].into_iter().chain(numbers).collect());
    }
    report.table(
        &["Scan", "Difference (dB)", "Stated error (dB)", "Directions in the 95 % band (%)"],
        rows,
    );
    report.finding("Both ALMA scans are within −32 dB of NSI2000", holds[0]);
    report.aim("The band covers the difference in at least 90 % of directions", holds[1]);
    Ok(())
}

fn singles(report: &mut Report) -> Result<()> {
    report.text("## Single planes\n\nEach of [Alan Boss's lens horns](../measured/README.md) was scanned on five planes. Each plane is solved alone, and so are the other four together. The two far fields are compared over the angle that is valid for both. Two planes' figures agree if they differ by under two deviations of their difference.");
    let (mut rows, mut excesses, mut gaps) = (Vec::new(), Vec::new(), Vec::new());
    for (band, planes) in HORNS {
        let found = report.each(&planes, |&own| {
            let others = planes.iter().filter(|&&z| z != own).map(|&z| horn(band, z));
            let others = Reconstruction::new(others.collect::<Result<Vec<_>>>()?).error_bars(false);
            Ok([
                Reconstruction::new([horn(band, own)?]).seed(report.seed).solve()?,
                others.solve()?,
            ])
        })?;
        let figures = |found: &huygens::Reconstructed| {
            let width = |cut: usize| {
                found.pattern.cuts()[cut].beamwidth_deg().zip(bars(found).beamwidths_deg[cut])
            };
            [
                Some((found.pattern.directivity_dbi(), bars(found).directivity_db)),
                width(0),
                width(1),
            ]
            .map(|own| own.unwrap_or((f64::NAN, f64::NAN)))
        };
        for (at, [own, others]) in found.iter().enumerate() {
            let difference = Judge::new(&[own, others])?.error_db(&own.sources, &others.sources)?;
            excesses.push(bars(own).error_db - difference);
            let key = format!("{band}.{}", planes[at]);
            let mut row = vec![format!("{band}: {}", planes[at])];
            for (name, value) in [
                ("difference", difference),
                ("shown", bars(own).scan_error_db),
                ("stated", bars(own).error_db),
            ] {
                row.push(report.number(format!("{key}.{name}"), value, Tolerance::unjudged(0.5)));
            }
            row.extend(figures(own).map(|(value, std)| format!("{value:.1} ± {std:.1}")));
            rows.push(row);
            for [earlier, _] in &found[..at] {
                let both = figures(own).into_iter().zip(figures(earlier));
                gaps.extend(both.map(|(a, b)| (a.0 - b.0).abs() / a.1.hypot(b.1)));
            }
        }
    }
    report.table(
        &[
            "Plane (mm)",
            "Difference (dB)",
            "The scan shows (dB)",
            "Stated (dB)",
            "Directivity (dBi)",
            "First beamwidth (°)",
            "Second (°)",
        ],
        rows,
    );
    let agreed = gaps.iter().filter(|&&gap| gap < 2.0).count() as f64;
    let numbers = [
        report.number("singles.agreed", agreed, Tolerance::higher(2.0)),
        report.number(
            "singles.furthest",
            gaps.iter().copied().fold(0.0, f64::max),
            Tolerance::lower(0.5),
        ),
    ];
    report.text(format!(
        "Of the {} comparisons of figures, {} agree. The furthest is {} deviations apart.",
        gaps.len(),
        numbers[0],
        numbers[1]
    ));
    report.aim(
        "Each plane's stated error is at most 3 dB under its difference from the others",
        excesses.iter().all(|&excess| excess >= -3.0),
    );
    report.aim("It is at most 12 dB over it in the median", median(&excesses) <= 12.0);
    report.aim(
        "The planes' directivities and beamwidths agree in at least 90 % of comparisons",
        agreed >= 0.9 * gaps.len() as f64,
    );
    Ok(())
}

fn pairs(report: &mut Report) -> Result<()> {
    report.text("## Independent pairs of planes\n\nEvery pair of planes is solved together, and any two pairs that share no plane are compared, over the angle that is valid for both. This tests what the scans themselves show, so `--range` is `ideal`. Their far fields should differ by the root sum of squares of their bars.");
    let (mut rows, mut all) = (Vec::new(), Vec::<f64>::new());
    for (band, planes) in HORNS {
        let pairs: Vec<[u32; 2]> =
            planes.iter().flat_map(|&a| planes.map(|b| [a, b])).filter(|[a, b]| a < b).collect();
        let found = report.each(&pairs, |&[a, b]| {
            Reconstruction::new([horn(band, a)?, horn(band, b)?])
                .range(Preset::Ideal)
                .seed(report.seed)
                .solve()
        })?;
        let (mut differences, mut excesses) = (Vec::new(), Vec::new());
        for (a, b) in (0..pairs.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if pairs[a].iter().all(|plane| !pairs[b].contains(plane)) {
                let (a, b) = (&found[a], &found[b]);
                let judge = Judge::new(&[a, b])?;
                let difference = judge.error_db(&a.sources, &b.sources)?;
                excesses.push(decibels(judge.stated(a)?.hypot(judge.stated(b)?)) - difference);
                differences.push(difference);
            }
        }
        let furthest =
            excesses.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN);
        all.extend_from_slice(&excesses);
        rows.push(vec![
            format!("{band}: {}", differences.len()),
            report.spread(format!("{band}.difference"), &differences, Tolerance::lower(0.5)),
            report.spread(format!("{band}.excess"), &excesses, Tolerance::towards(0.0, 0.5)),
            report.number(format!("{band}.worst"), furthest, Tolerance::towards(0.0, 0.5)),
        ]);
    }
    report.table(
        &[
            "Comparisons",
            "Difference (dB), median (10 % to 90 %)",
            "Stated less found (dB)",
            "Furthest off (dB)",
        ],
        rows,
    );
    let within = all.iter().filter(|excess| excess.abs() <= 6.0).count();
    let counted = report.number("pairs.within", within as f64, Tolerance::higher(1.0));
    report.text(format!(
        "Of the {} comparisons, {counted} are within 6 dB of what the bars say.",
        all.len()
    ));
    report.aim(
        "Independent pairs differ by what their bars say, within 3 dB in the median",
        median(&all).abs() <= 3.0,
    );
    report.aim("Every two do so within 6 dB", within == all.len());
    Ok(())
}

fn corrections(report: &mut Report) -> Result<()> {
    report.text("## A misplaced plane, and a time gate\n\nEach horn's near and far planes predict the one between, with a constant fitted. Then the far plane's file is made to say that it lies 1.5 mm aside and 6 mm further. The plane between keeps its published distance, whose error is like the far plane's, so correcting that one alone makes them agree less.");
    let predicts = |job: Reconstruction, reference: &Scan| -> Result<f64> {
        let field = job.error_bars(false).solve()?.sources.scan(reference.points())?;
        Ok(Compare::new().fit(true).run(&field, reference)?.error_db)
    };
    let (mut rows, mut holds) = (Vec::new(), true);
    for (band, [near, far, between, ..]) in HORNS {
        let (near, far, between) = (horn(band, near)?, horn(band, far)?, horn(band, between)?);
        let aside = moved(far.points(), |[x, y, z]| [x + 1.5e-3, y, z + 6e-3])?;
        let aside = Scan::new(far.frequency(), aside, far.filled_values())?;
        let [stated, aside] = [far, aside].map(|far| Reconstruction::new([near.clone(), far]));
        let jobs = [
            ("stated.none", stated.clone().correct([])),
            ("moved.none", aside.clone().correct([])),
            ("stated", stated),
            ("moved", aside),
        ];
        let errors = report.each(&jobs, |(_, job)| predicts(job.clone(), &between))?;
        holds &= (errors[3] - errors[2]).abs() <= 3.0;
        let cells = jobs.iter().zip(errors).map(|((key, _), error)| {
            report.number(format!("{band}.{key}"), error, Tolerance::lower(0.9))
        });
        rows.push([band.to_owned()].into_iter().chain(cells).collect());
    }
    report.table(
        &["Error (dB)", "`--correct none`", "The same, moved", "Default", "The same, moved"],
        rows,
    );
    report.aim("Moving a plane changes the prediction by at most 3 dB", holds);

    report.text("The Ku horn was swept over 31 frequencies. At 15.2 GHz, its plane at 50 mm predicts that at 150 mm.");
    let mut errors = Vec::new();
    for gate in [None, Some(Gate::Auto)] {
        let reader = Reader::new().frequency(Frequency::from_hz(15.2e9)).gate(gate);
        let read = |z: &str| reader.scan(external(&format!("lens-horn/ku-sweep-{z}mm.csv")));
        errors.push(predicts(Reconstruction::new([read("050")?]), &read("150")?)?);
    }
    let row = vec![
        report.number("gate.before", errors[0], Tolerance::lower(0.5)),
        report.number("gate.after", errors[1], Tolerance::lower(0.5)),
    ];
    report.table(&["As scanned (dB)", "Both with `--gate auto` (dB)"], [row]);
    report.finding("The gate takes it to −31 dB or better", errors[1] <= -31.0);
    Ok(())
}
