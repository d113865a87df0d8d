//! Antennas over metal and soil against nec2c, and a mast that is fitted and left out.

use chacha20::ChaCha8Rng;
use huygens::formats::{parse_ground, parse_surface};
use huygens::range::{Cause, Tolerances};
use huygens::{Ground, Reconstructed, Reconstruction, Trust, WarningCode};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::common::*;
use crate::full_wave::antennas;
use crate::harness::DEVELOPMENT_SEED;
use crate::random_range::{METRE, direction};

/// The sites of the development seed, and those of every other.
const SEEN: &[&str] = &["quad", "turnstile"];
const UNSEEN: &[&str] = &["vee", "discone", "curtain", "corkscrew", "lindenblad", "quadrifilar"];
const TARGET_DB: f64 = -37.0;
/// The RMS error of each coordinate of a drone's track, in metres.
const TRACKING: f64 = 0.01;
/// The doubt in the soil's permittivity and conductivity, over each, and in its level in metres.
const DOUBTS: [f64; 3] = [0.25, 0.25, 0.02];
const SOILS: Count = Count { full: 24, slice: 1 };
const MAST_DB: f64 = -16.0;
const MAST_TARGET_DB: f64 = -33.0;
const MASTS: Count = Count { full: 30, slice: 1 };

/// A scan by nec2c, its far field, and what a user would say of it.
struct Site {
    name: String,
    scans: Vec<Scan>,
    far_field: Scan,
    source: Surface,
    ground: Option<Ground>,
}

impl Site {
    fn new(name: &str, [scan, far_field]: [&str; 2], [source, ground]: [&str; 2]) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            scans: vec![Scan::read(shipped(scan))?],
            far_field: Scan::read(shipped(far_field))?,
            source: parse_surface(source, METRE)?,
            ground: parse_ground(ground, METRE)?,
        })
    }

    /// One whose scan has its options in comments.
    fn described(name: &str) -> Result<Self> {
        let [scan, far_field] =
            ["scan", "farfield"].map(|kind| format!("nec-ground/{name}-{kind}.csv"));
        let text = std::fs::read_to_string(shipped(&scan)).unwrap_or_default();
        let option =
            |flag: &str| text.lines().find_map(|line| line.strip_prefix(flag)).unwrap_or("");
        Self::new(name, [&scan, &far_field], ["# --source ", "# --ground "].map(option))
    }

    fn car() -> Result<Self> {
        let source = "box:width=2.4m,height=1.2m,depth=1.2m,z=0.72m";
        Self::new("car", ["nec-car/scan.csv", "nec-car/farfield.csv"], [source, "pec"])
    }

    fn drone() -> Result<Self> {
        let options =
            ["box:width=1.5m,height=1m,depth=1m,z=6m", "soil:permittivity=13,conductivity=0.005"];
        Self::new("drone", ["nec-drone/scan.csv", "nec-drone/farfield.csv"], options)
    }

    fn job(&self, scans: impl IntoIterator<Item = Scan>) -> Reconstruction {
        Reconstruction::new(scans).surface(self.source.clone()).ground(self.ground)
    }

    fn error_db(&self, result: &Reconstructed) -> Result<f64> {
        error_db(&result.sources, &self.far_field)
    }
}

/// The error of a far field over the sphere's area, after one complex constant.
fn error_db(sources: &Sources, truth: &Scan) -> Result<f64> {
    let samples = truth.points().samples();
    let by_area = |values: Vec<Complex>| {
        let weigh = |(value, sample): (Complex, &Sample)| {
            value * sample.place.vector().angles().0.sin().abs().sqrt()
        };
        Vec::from_iter(values.into_iter().zip(&samples).map(weigh))
    };
    Ok(decibels(fitted_error(&by_area(sources.field(&samples)?), &by_area(truth.filled_values()))))
}

fn stated_db(result: &Reconstructed) -> f64 {
    result.uncertainty.as_ref().map_or(f64::NAN, |bars| bars.error_db)
}

fn part_db(result: &Reconstructed, cause: Cause) -> Option<f64> {
    let mut budget = result.uncertainty.iter().flat_map(|bars| &bars.budget);
    budget.find(|line| line.term == cause).map(|line| line.error_db)
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Grounds and fixtures\n\nThe scans over a ground are by nec2c, which solves soil by Sommerfeld's integrals and shares no code with `huygens`. An error is that of the far field over the sky, weighted by area, after one complex constant. All lengths are in wavelengths. [The radar](../ssr/README.md#over-soil) has a diagnosis over soil.");
    let names = if report.seed == DEVELOPMENT_SEED { SEEN } else { UNSEEN };
    let names = &names[..report.count(Count { full: names.len(), slice: 1 })];
    let mut sites: Vec<Site> =
        names.iter().map(|name| Site::described(name)).collect::<Result<_>>()?;
    let over_soil = sites.len();
    if report.is_full() {
        sites.extend([Site::car()?, Site::drone()?]);
    }
    with_phase(report, &sites)?;
    doubtful_soil(report, &sites[..over_soil])?;
    if report.is_full() {
        from_a_drone(report)?;
    }
    masts(report)
}

fn with_phase(report: &mut Report, sites: &[Site]) -> Result<()> {
    report.text(format!("## With phase\n\nEach antenna is scanned once on a dome, and solved with the defaults. The aim is {} dB. The car and the drone served development. The others did not, under any seed but {DEVELOPMENT_SEED}. The last two columns are of the same scan without `--ground`.", quoted(TARGET_DB)));
    let solved = report.each(sites, |site| {
        let job = site.job(site.scans.clone());
        Ok([job.solve()?, job.ground(None).solve()?])
    })?;
    let (mut rows, mut holds) = (Vec::new(), [true; 3]);
    for (site, [over, free]) in sites.iter().zip(&solved) {
        let (error, key) = (site.error_db(over)?, &site.name);
        let is_warned = free.warnings.iter().any(|own| own.code == WarningCode::Ground);
        holds[0] &= error <= TARGET_DB && over.trust == Trust::Ok;
        holds[1] &= error <= stated_db(over);
        holds[2] &= is_warned || site.error_db(free)? <= decibels(free.accuracy);
        let model = part_db(over, Cause::Reflection)
            .map(|db| report.number(format!("{key}.reflection"), db, Tolerance::lower(1.0)));
        rows.push(vec![
            key.clone(),
            format!("`{}`", site.ground.map(|own| own.to_string()).unwrap_or_default()),
            format!("{:.1}", site.source.centre().z),
            report.number(format!("{key}.error"), error, Tolerance::lower(1.5)),
            report.number(format!("{key}.stated"), stated_db(over), 1.0),
            model.unwrap_or("exact".into()),
            over.trust.to_string(),
            report.number(format!("{key}.free"), site.error_db(free)?, Tolerance::unjudged(1.0)),
            if is_warned { "yes" } else { "no" }.into(),
        ]);
    }
    let header = [
        "Antenna",
        "Ground",
        "Height",
        "Error (dB)",
        "Stated (dB)",
        "Of that, the reflection (dB)",
        "Verdict",
        "Error in free space (dB)",
        "Floor named",
    ];
    report.table(&header, rows);
    report.text(
        "The car's error is that between nec2c's own near and far field, on its grid of wires.",
    );
    report.aim("Every antenna over a ground reaches the aim, and is `ok`", holds[0]);
    report.finding("Each stated error covers the true one", holds[1]);
    report
        .aim("Without `--ground`, a warning names it wherever the error is over −20 dB", holds[2]);
    Ok(())
}

fn doubtful_soil(report: &mut Report, sites: &[Site]) -> Result<()> {
    let soils = Vec::from_iter(sites.iter().filter_map(|site| {
        let ground = site.ground?;
        Some((site, [ground.permittivity()?, ground.conductivity()?]))
    }));
    let count = report.count(SOILS);
    let trials = report.trials(count, |seed| {
        let (site, [permittivity, conductivity]) = soils[seed as usize % soils.len()];
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let doubts = [DOUBTS[0] * permittivity, DOUBTS[1] * conductivity, DOUBTS[2]];
        let [e, s, level] = doubts.map(|doubt| doubt * rng.sample::<f64, _>(StandardNormal));
        let guess = Ground::soil((permittivity + e).max(1.5), (conductivity + s).max(0.0));
        let tolerances = Tolerances::new().permittivity(doubts[0]).conductivity(doubts[1]);
        let job =
            site.job(site.scans.clone()).ground(guess.at(Vec3::Z, level)).range(Preset::Ideal);
        let result = job.tolerances(tolerances.ground_level(doubts[2])).solve()?;
        Ok([site.error_db(&result)?, stated_db(&result)])
    })?;
    let excess = entry(&trials, |own| own[0] - own[1]);
    report.text(format!("## Soil in doubt\n\nIn {count} trials on the antennas over soil, its permittivity and conductivity are misstated by {} % RMS and its level by {}, and those doubts are given as tolerances. The range is `ideal`. Medians, with the 10th and 90th percentiles:", 100.0 * DOUBTS[0], DOUBTS[2]));
    let row = vec![
        report.spread("soil.error", &entry(&trials, |own| own[0]), Tolerance::lower(1.5)),
        report.spread("soil.stated", &entry(&trials, |own| own[1]), Tolerance::lower(1.5)),
        report.spread("soil.excess", &excess, Tolerance::lower(1.5)),
    ];
    report.table(&["Error (dB)", "Stated (dB)", "Error over stated (dB)"], [row]);
    let covered = excess.iter().filter(|&&db| db < decibels(2.0)).count();
    report.aim(
        "With the soil in doubt, nine errors in ten are within twice the stated one",
        10 * covered >= 9 * count,
    );
    Ok(())
}

/// A scan as a tracker with some error would place it.
fn tracked(scan: &Scan, rng: &mut ChaCha8Rng) -> Result<Scan> {
    let mut miss = || Vec3::from([(); 3].map(|()| TRACKING * rng.sample::<f64, _>(StandardNormal)));
    let places = Vec::from_iter(scan.points().positions().into_iter().map(|at| at + miss()));
    Scan::new(METRE, Points::cartesian(places, scan.points().components())?, scan.filled_values())
}

fn from_a_drone(report: &mut Report) -> Result<()> {
    report.text(format!("## From a drone\n\nA Yagi 6 over soil, on spirals of 900 points. With phase it is the drone above. Without, it is another Yagi on domes of 15 and 30. A track that errs is off by {TRACKING} RMS in each coordinate, which is stated as a tolerance. Both antennas served development."));
    let (drone, mut yagi) = (Site::drone()?, Site::described("yagi-far")?);
    yagi.scans.push(Scan::read(shipped("nec-ground/yagi-near-scan.csv"))?);
    let cases = [
        ("phase.tracked", "With phase, on a track that errs", &drone, true),
        ("magnitudes", "Magnitudes on two domes", &yagi, false),
        ("magnitudes.tracked", "The same, on a track that errs", &yagi, true),
    ];
    let seed = report.seed;
    let solved = report.each(&cases, |&(_, _, site, errs)| {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut read = |scan: &Scan| {
            let scan = if errs { tracked(scan, rng)? } else { scan.clone() };
            Ok(if site.scans.len() > 1 { scan.without_phase() } else { scan })
        };
        let job =
            site.job(site.scans.iter().map(&mut read).collect::<Result<Vec<_>>>()?).seed(seed);
        if errs { job.tolerances(Tolerances::new().random_position(TRACKING)) } else { job }.solve()
    })?;
    let (mut rows, mut is_covered) = (Vec::new(), true);
    for ((key, label, site, _), result) in cases.iter().zip(&solved) {
        let error = site.error_db(result)?;
        is_covered &= error <= stated_db(result);
        rows.push(vec![
            label.to_string(),
            report.number(format!("{key}.error"), error, Tolerance::lower(1.5)),
            report.number(format!("{key}.stated"), stated_db(result), 1.5),
            result.trust.to_string(),
        ]);
    }
    report.table(&["Scans", "Error (dB)", "Stated (dB)", "Verdict"], rows);
    report.aim("From a drone, each stated error covers the true one", is_covered);
    Ok(())
}

/// The errors with and without the mast's surface, the stated error of telling it apart, and the level found.
fn mast(seed: u64) -> Result<[f64; 4]> {
    let (rng, names) = (&mut ChaCha8Rng::seed_from_u64(seed), antennas(seed / 1_000_000));
    let antenna =
        Sources::read(shipped(&format!("nec-wires/{}.csv", names[seed as usize % names.len()])))?;
    let radius = antenna.dipoles().iter().map(|own| own.position.norm()).fold(0.0, f64::max);
    let axis = [Vec3::X, Vec3::Y, Vec3::Z][rng.random_range(0..3)];
    let aside = direction(rng).cross(axis).unit();
    let (centre, wave) = (aside * (radius + 0.9), rng.random_range(0.0..TAU));
    let piece = |step: i32| {
        let offset = 0.1 * f64::from(step);
        Dipole::electric(centre + axis * offset, axis).scaled((TAU * offset + wave).cos())
    };
    let points = Points::sphere(radius + 2.5, 180.0 / (TAU * (radius + 1.5) + 5.0).ceil())?;
    let own = antenna.scan(&points)?.filled_values();
    let stray = Sources::new(METRE, (-10..=10).map(piece))?.scan(&points)?.filled_values();
    let scale = 10f64.powf(MAST_DB / 20.0) * norm(&own) / norm(&stray);
    let values: Vec<_> = own.iter().zip(stray).map(|(own, stray)| own + stray * scale).collect();
    let scan = Noise::new().gaussian(55.0).apply(&Scan::new(METRE, points, values)?, seed)?;

    let thickness = rng.random_range(0.2..0.4);
    let [x, y, z] = axis.to_array().map(|part| thickness + 2.0 * part);
    let source = Surface::sphere(radius + rng.random_range(0.1..0.25));
    let job = Reconstruction::new([scan]).surface(source).range(Preset::Ideal);
    let with = job.clone().ignore(Surface::cuboid(x, y, z).at(centre)).solve()?;
    let truth = antenna.scan(&Points::far_field([0.0, 180.0], [5.0, 10.0])?)?;
    Ok([
        error_db(&with.sources, &truth)?,
        error_db(&job.error_bars(false).solve()?.sources, &truth)?,
        with.separation_error_db().unwrap_or(f64::NAN),
        with.ignored[0].level_db,
    ])
}

fn masts(report: &mut Report) -> Result<()> {
    let count = report.count(MASTS);
    let trials = report.trials(count, mast)?;
    report.text(format!("## A mast\n\nIn {count} trials, a rod of length 2 stands 0.9 outside the least sphere of a wire antenna by nec2c, on any side. Its field is at {} dB, and the noise at −55 dB, on a whole sphere. The source is 0.1 to 0.25 larger than the antenna, and the box that is ignored is 0.2 to 0.4 thick. The aim is {} dB. Medians, with the 10th and 90th percentiles:", quoted(MAST_DB), quoted(MAST_TARGET_DB)));
    let keys = ["error", "plain", "stated", "level"].into_iter().enumerate();
    let row = keys.map(|(at, key)| {
        report.spread(format!("mast.{key}"), &entry(&trials, |own| own[at]), Tolerance::lower(2.0))
    });
    let row = Vec::from_iter(row);
    report.table(
        &["Error (dB)", "Without `--ignore` (dB)", "Stated (dB)", "Mast's field as found (dB)"],
        [row],
    );
    let worst = trials.iter().map(|own| own[0]).fold(f64::MIN, f64::max);
    let worst_text = report.number("mast.worst", worst, Tolerance::lower(2.0));
    report.text(format!("The worst error is {worst_text} dB."));
    report.aim("Every mast is taken out to the aim", worst <= MAST_TARGET_DB);
    let covered = trials.iter().filter(|own| own[0] <= own[2] + decibels(2.0)).count();
    report.aim("Each error that a mast leaves is within twice the stated one", covered == count);
    Ok(())
}
