//! Data that this library did not make: two measured lens horns, and full-wave simulations.

use huygens::diagnosis::{Diagnosed, Diagnosis, Formulation, Verdict};
use huygens::formats::Reader;
use huygens::scan::Compare;
use huygens::{Method, Reconstructed, Reconstruction, Trust};

use crate::common::*;
use crate::harness::external;

/// A horn's band, and its planes in millimetres: the near one, the far one, the one between them
/// that is held out, and two more.
pub const HORNS: [(&str, [u32; 5]); 2] =
    [("X", [50, 200, 170, 125, 335]), ("Ku", [50, 150, 130, 100, 240])];
const RADARS: [(&str, &[usize]); 3] =
    [("healthy", &[]), ("column-8", &[8]), ("columns-8-17", &[8, 17])];

/// A horn's plane at a distance in millimetres.
pub fn horn(band: &str, z: u32) -> Result<Scan> {
    Scan::read(external(&format!("lens-horn/{}-{z:03}mm.csv", band.to_lowercase())))
}

pub fn error_db(found: &Reconstructed, reference: &Scan, fit: bool) -> Result<f64> {
    Ok(Compare::new().fit(fit).run(&found.sources.scan(reference.points())?, reference)?.error_db)
}

pub fn from_magnitudes(scans: &[&Scan], seed: u64) -> Reconstruction {
    Reconstruction::new(scans.iter().map(|&scan| scan.clone().without_phase())).seed(seed)
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Measured and full-wave data\n\nNone of these data come from the model that is fitted. Errors are relative L2 errors of the complex field, in dB, on points that the solver did not see unless a row says otherwise.");
    lens_horns(report)?;
    full_wave(report)?;
    radars(report)
}

fn lens_horns(report: &mut Report) -> Result<()> {
    report.text("## Two measured lens horns\n\nAlan Boss (INPE) measured the co-polar field of an X-band and a Ku-band lens horn on parallel planes, and published it under the MIT licence at <https://github.com/afnboss/nf-color-maps>. The scans are not stored here; [the index](../README.md#measured-data) says how to supply them. We use 10.3 and 15.2 GHz, with the published distances corrected by 5 % to agree with the phase advance between planes.\n\nEvery option has its default. Each row predicts the same held-out plane, at 170 mm (X) or 130 mm (Ku), with one complex constant fitted. The near plane is at 50 mm and the far one at 200 or 150 mm.");
    let runs = [
        ("phase", "Near plane, with phase"),
        ("two", "Near and far magnitudes, `auto`"),
        ("four", "Magnitudes on four planes, `auto`"),
        ("gerchberg_saxton", "Near and far magnitudes, plain projections"),
        ("both", "Near and far planes, with phase"),
    ];
    let mut rows = runs.map(|(_, label)| vec![label.to_string()]).to_vec();
    let mut checks = [
        vec!["With phase, on the far plane".to_string()],
        vec!["Plain projections, on the near plane whose magnitudes they had".to_string()],
    ];
    let (mut errors, mut maps) = (Vec::new(), Vec::new());
    for (band, planes) in HORNS {
        let [near, far, held_out, third, fourth] = planes.map(|z| horn(band, z));
        let (near, far, held_out) = (near?, far?, held_out?);
        let two = from_magnitudes(&[&near, &far], report.seed);
        let jobs = [
            Reconstruction::new([near.clone()]),
            two.clone(),
            from_magnitudes(&[&near, &far, &third?, &fourth?], report.seed),
            two.method(Method::GerchbergSaxton).error_bars(false),
            Reconstruction::new([near.clone(), far.clone()]),
        ];
        let found = report.each(&jobs, Reconstruction::solve)?;
        let own: Vec<f64> =
            found.iter().map(|found| error_db(found, &held_out, true)).collect::<Result<_>>()?;
        for (run, (key, _)) in runs.iter().enumerate() {
            rows[run].push(report.number(format!("{band}.{key}"), own[run], Tolerance::lower(0.5)));
            rows[run].push(format!("`{}`", found[run].trust));
        }
        for (row, (key, run, plane)) in
            checks.iter_mut().zip([("phase.far", 0, &far), ("gerchberg_saxton.near", 3, &near)])
        {
            let error = error_db(&found[run], plane, true)?;
            row.push(report.number(format!("{band}.{key}"), error, Tolerance::lower(0.5)));
        }
        errors.push(own);
        for (run, name) in [(0, "with phase"), (1, "auto"), (3, "projections")] {
            maps.push(error_map(format!("{band}: {name}"), &found[run], &held_out)?);
        }
    }
    report.table(&["From", "X (dB)", "Verdict", "Ku (dB)", "Verdict"], rows);
    report.table(&["On other planes", "X (dB)", "Ku (dB)"], checks);
    report.figure(
        "horns",
        "The error of the complex field on the held-out plane, against the peak there.",
        3,
        maps,
    );
    report.finding(
        "Two planes of magnitudes predict each horn's complex field to −20 dB",
        errors.iter().all(|own| own[1] < -20.0),
    );
    report.finding(
        "That is at least 6 dB better than plain projections between the two planes",
        errors.iter().all(|own| own[1] < own[3] - 6.0),
    );
    Ok(())
}

fn error_map(title: String, found: &Reconstructed, reference: &Scan) -> Result<Map> {
    let (field, truth) =
        (found.sources.scan(reference.points())?.filled_values(), reference.filled_values());
    let (field, top) = (times(&field, fit_constant(&field, &truth)), peak(&truth));
    let points = reference.points().positions().into_iter().zip(field.iter().zip(&truth));
    Ok(Map::new(
        title,
        ["x (mm)", "y (mm)", "Error (dB)"],
        Scale::Between(-60.0, -10.0),
        points.map(|(p, (a, b))| (1e3 * p.x, 1e3 * p.y, decibels((a - b).norm() / top))),
    ))
}

fn full_wave(report: &mut Report) -> Result<()> {
    report.text("## Full-wave antennas\n\nThe scans in `examples/data` were computed with nec2c, a method-of-moments code: a tilted Yagi, with currents sought on a sphere of 1 m, and 8 × 8 dipoles over ground, with currents on a plane 7 m square. The wavelength is 1 m. A constant is fitted only where the phase was dropped, or a row says so.");
    let read = |name: &str| Scan::read(shipped(&format!("nec-{name}.csv")));
    let (sphere, plane) = (Surface::sphere(1.0), Surface::plane(7.0, 7.0).at(Vec3::Z * 0.5));
    let (yagi, array) = (read("yagi/farfield")?, read("array/farfield")?);
    let upper = read("array/plane-7m")?;
    let ex = Scan::new(
        upper.frequency(),
        upper.points().with_components(&[Component::EX])?,
        upper.component(Component::EX).unwrap_or_default(),
    )?;
    let with_phase = |name: &str| read(name).map(|scan| Reconstruction::new([scan]));
    let both = [read("yagi/sphere-2m")?, read("yagi/sphere-8m")?];
    let spheres = from_magnitudes(&[&both[0], &both[1]], report.seed);
    let near = with_phase("yagi/sphere-2m")?;
    let planes = from_magnitudes(&[&read("array/plane-3m")?, &upper], report.seed);
    let cases = [
        ("yagi.sphere", "Yagi, sphere of 2 m", near.clone(), &yagi),
        ("yagi.modes", "The same, by spherical waves", near.method(Method::Modes), &yagi),
        ("yagi.cylinder", "Yagi, open cylinder", with_phase("yagi/cylinder")?, &yagi),
        ("yagi.scattered", "Yagi, scattered points", with_phase("yagi/scattered")?, &yagi),
        ("yagi.fitted", "Yagi, two spheres with phase, fitted", Reconstruction::new(both), &yagi),
        ("yagi.magnitudes", "Yagi, magnitudes on two spheres", spheres, &yagi),
        ("array.plane", "Array, plane at 3 m", with_phase("array/plane-3m")?, &array),
        ("array.magnitudes", "Array, magnitudes on two planes", planes, &ex),
    ];
    let found = report.each(&cases, |(key, _, job, reference)| {
        let surface = if key.starts_with("yagi") { &sphere } else { &plane };
        let found = job.clone().surface(surface.clone()).solve()?;
        let fit = key.ends_with("magnitudes") || key.ends_with("fitted");
        Ok((error_db(&found, reference, fit)?, found.trust))
    })?;
    let mut rows = Vec::new();
    for ((key, label, _, reference), &(error, trust)) in cases.iter().zip(&found) {
        let judged =
            if reference.points().is_far_field() { "Far field" } else { "Ex, upper plane" };
        let error = report.number(*key, error, Tolerance::lower(2.0));
        rows.push(vec![label.to_string(), judged.into(), error, format!("`{trust}`")]);
    }
    report.table(&["From", "Judged on", "Error (dB)", "Verdict"], rows);
    report.text("The last row is judged on a plane whose magnitudes were fitted; magnitudes on planes cannot give the phase of Ey against Ex.");
    report.finding("Every full-wave error is under −45 dB", found.iter().all(|f| f.0 < -45.0));
    report.finding(
        "Magnitudes of Ex and Ey on planes are marked `ambiguous`",
        found[cases.len() - 1].1 == Trust::Ambiguous,
    );
    Ok(())
}

fn radars(report: &mut Report) -> Result<()> {
    report.text("## Full-wave radars\n\nThe radar of §4.4 computed with nec2c, so with real mutual coupling, and with 0.3 dB and 3° of feed drift and ±0.5 dB of noise. Magnitudes on the two arcs are diagnosed with the coupled model, and with uncoupled point dipoles as in the thesis. Levels are in dB against nominal.");
    let (mut rows, mut right) = (Vec::new(), [true; 2]);
    let mut chart = Chart::new("Columns 8 and 17 dead", "Column", "Feed over nominal");
    for (case, dead) in RADARS {
        let file = |name: &str| shipped(&format!("nec-radar/{case}/{name}"));
        let scans = [Scan::read(file("arc-30m.csv"))?, Scan::read(file("arc-80m.csv"))?];
        let array = Reader::new().array(file("array.toml"), scans[0].frequency())?;
        let models =
            [("coupled", array.clone()), ("uncoupled", array.formulation(Formulation::Conductive))];
        for (model, (name, array)) in models.into_iter().enumerate() {
            let found = Diagnosis::new(array, scans.clone()).seed(report.seed).solve()?;
            let called_dead = found.findings.iter().filter(|f| f.verdict == Verdict::Dead);
            let called_dead: Vec<usize> = called_dead.map(|f| f.column).collect();
            right[model] &= called_dead == dead && found.faults() == dead;
            let mut row = vec![listed(dead), name.into(), listed(&called_dead)];
            row.extend(extremes(report, &format!("{case}.{name}"), &found, dead));
            row.push(format!("`{}`", found.trust));
            rows.push(row);
            if dead.len() == 2 {
                let feeds = found.findings.iter().map(|f| (f.column as f64, f.level));
                chart = chart.stems(format!("The {name} model"), feeds);
            }
        }
    }
    report.table(&["Dead", "Model", "Called dead", "Highest dead", "Lowest fed", "Verdict"], rows);
    report.chart(
        "radar",
        "The coupled model finds the two dead columns, and the others near nominal.",
        chart.y_from(0.0),
    );
    report.finding("The coupled model names exactly the dead columns", right[0]);
    report.aim("Uncoupled point dipoles do so too", right[1]);
    crate::patches::add_to(report)
}

/// The highest level of a dead column, and the lowest of a fed one.
fn extremes(report: &mut Report, key: &str, found: &Diagnosed, dead: &[usize]) -> [String; 2] {
    let levels = |is_dead: bool| {
        let own = found.findings.iter().filter(move |f| dead.contains(&f.column) == is_dead);
        own.map(|f| f.level_db)
    };
    [
        ("dead", levels(true).reduce(f64::max), Tolerance::lower(1.0)),
        ("fed", levels(false).reduce(f64::min), Tolerance::towards(0.0, 0.2)),
    ]
    .map(|(which, level, tolerance)| {
        level.map_or("none".into(), |level| {
            report.number(format!("{key}.{which}"), level, tolerance)
        })
    })
}
