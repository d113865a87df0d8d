//! How often each phaseless method succeeds, with noise alone.

use huygens::convergence::{Solution, StopRule};
use huygens::inverse::phaseless::*;
use huygens::inverse::with_phase::lsqr;
use huygens::numeric::quantile;
use huygens::operator::Planner;
use huygens::{Currents, Reconstruction, Trust};

use super::problem::{Problem, SNR_DB, STEERING_DEG, problem};
use crate::common::*;
use crate::random_range::METRE;

/// The slice has each of the seven errors of `verdicts`, on planes and on spheres.
const PROBLEMS: Count = Count { full: 200, slice: 14 };
/// The most steps of a single method.
const ITERATIONS: usize = 300;
/// A problem counts as determined if a start at the truth stays this close to it, in dB, and no
/// start finds a different field that fits as well.
const DETERMINED_DB: f64 = -20.0;
/// An error over this is a different field, not a less accurate one.
const WRONG_DB: f64 = -15.0;

const METHODS: [&str; 10] = [
    "gerchberg-saxton",
    "quasi-gerchberg-saxton",
    "anderson",
    "mps",
    "moca",
    "moca-steepest-descent",
    "moca-conjugate-gradient",
    "raar",
    "amplitude-flow",
    "gauss-newton",
];

struct Outcome {
    planar: bool,
    snr_db: f64,
    determined: bool,
    trust: Trust,
    /// For `auto` and then each method: the error in dB from its own start, and from the truth.
    errors: Vec<[f64; 2]>,
}

impl Outcome {
    fn succeeds(&self, method: usize) -> bool {
        self.errors[method][0] <= self.errors[method][1] + 3.0
    }
}

fn solve(seed: u64) -> Result<Outcome> {
    let Problem { antenna, surface, truth, scans, snr_db } = problem(seed)?;
    let job =
        Reconstruction::new(scans.clone()).surface(surface.clone()).range(Preset::Ideal).seed(seed);
    let [blind, informed] = [job.solve()?, job.start(antenna).error_bars(false).solve()?];
    let samples: Vec<_> = scans.iter().flat_map(|scan| scan.points().samples()).collect();
    let error = |field: &[Complex]| decibels(fitted_error(field, &truth));
    let mut errors =
        vec![[error(&blind.sources.field(&samples)?), error(&informed.sources.field(&samples)?)]];
    let twin = errors[0][0] > WRONG_DB && blind.residual < 1.02 * informed.residual;

    // The projections work on a plane wider than the support.
    let planar = surface.is_flat();
    let domain = if planar { Surface::plane(6.0, 6.0) } else { surface.clone() };
    let mut basis = if planar { Currents::Magnetic } else { Currents::Both }
        .basis(&domain.patches(if planar { 0.4 } else { 0.33 })?);
    basis.retain(|dipole| !planar || dipole.moment.y != Complex::ZERO);
    let support: Vec<bool> =
        basis.iter().map(|dipole| surface.distance(dipole.position) < 1e-9).collect();
    let stored = |basis: &[Dipole], samples: &[_]| {
        Dense::of(Planner::new(METRE).applies(1).plan(basis, samples)?.as_ref())
    };
    let inner: Vec<Dipole> = basis
        .iter()
        .zip(&support)
        .filter(|(_, inside)| **inside)
        .map(|(dipole, _)| *dipole)
        .collect();
    let (wide, tight, half) =
        (stored(&basis, &samples)?, stored(&inner, &samples)?, samples.len() / 2);
    let readings: Vec<Complex> = scans.iter().flat_map(Scan::filled_values).collect();
    let data = Magnitudes::of(&readings)?
        .on_surfaces((0..samples.len()).map(|row| row / half).collect())?;

    let rule = StopRule::new().max_iterations(ITERATIONS).stagnation(1e-3);
    let sources_of = |operator: &Dense, field: &[Complex]| {
        lsqr(operator, field, &StopRule::new().max_iterations(60).tolerance(1e-3))
            .map(|found| found.coefficients)
    };
    let uniform = |operator: &Dense, inside: Vec<Complex>| {
        let scale = norm(&readings) / norm(&operator.apply(&inside));
        inside.iter().map(|value| value * scale).collect::<Vec<_>>()
    };
    let (true_wide, true_tight) = (sources_of(&wide, &truth)?, sources_of(&tight, &truth)?);
    let flat = sources_of(&stored(&basis, &samples[..half])?, &readings[..half])?;
    let even_wide =
        uniform(&wide, support.iter().map(|&inside| f64::from(inside).into()).collect());
    let (even, spectral) =
        (uniform(&tight, vec![Complex::ONE; inner.len()]), spectral_start(&tight, &data, seed)?);
    let in_turn = |start: &[Complex]| SuccessiveProjections::new(&wide, &data).solve(start, &rule);
    type Solver<'a> = &'a dyn Fn(&[Complex]) -> Result<Solution>;
    let runs: [(&Dense, &[Complex], Solver<'_>); METHODS.len()] = [
        (&wide, &flat, &in_turn),
        (&wide, &even_wide, &|start| quasi_gerchberg_saxton(&wide, &data, &support, start, &rule)),
        (&wide, &even_wide, &in_turn),
        (&wide, &even_wide, &|start| {
            SuccessiveProjections::new(&wide, &data).support(&support).solve(start, &rule)
        }),
        (&tight, &even, &|start| {
            moca(
                &tight,
                &data,
                Descent::LevenbergMarquardt,
                start,
                &rule.clone().max_iterations(40),
            )
        }),
        (&tight, &even, &|start| moca(&tight, &data, Descent::Steepest, start, &rule)),
        (&tight, &even, &|start| moca(&tight, &data, Descent::ConjugateGradient, start, &rule)),
        (&tight, &spectral, &|start| raar(&tight, &data, 0.03, start, &rule)),
        (&tight, &spectral, &|start| amplitude_flow(&tight, &data, start, &rule)),
        (&tight, &spectral, &|start| {
            gauss_newton(&tight, &data, start, &rule.clone().max_iterations(40))
        }),
    ];
    for (operator, start, solver) in runs {
        let at_truth = if std::ptr::eq(operator, &wide) { &true_wide } else { &true_tight };
        errors.push([
            error(&operator.apply(&solver(start)?.coefficients)),
            error(&operator.apply(&solver(at_truth)?.coefficients)),
        ]);
    }
    Ok(Outcome {
        planar,
        snr_db,
        determined: errors[0][1] < DETERMINED_DB && !twin,
        trust: blind.trust,
        errors,
    })
}

/// Returns whether the data determine each problem.
pub fn run(report: &mut Report) -> Result<Vec<bool>> {
    let problems = report.count(PROBLEMS);
    let outcomes = report.trials(problems, solve)?;
    let determined: Vec<&Outcome> = outcomes.iter().filter(|outcome| outcome.determined).collect();
    let share = |among: &[&Outcome], counts: &dyn Fn(&Outcome) -> bool| {
        100.0 * among.iter().filter(|outcome| counts(outcome)).count() as f64 / among.len() as f64
    };
    report.text(format!(
        "{problems} simulated problems, each with magnitudes on two surfaces and complex Gaussian noise at {} to {} dB SNR. Half are arrays of 9 to 36 slots seen on two planes; half are arrays of 6 to 9 dipoles seen on two spheres. Each has a random taper, steering up to {STEERING_DEG}°, feed errors, and up to two dead elements. No antenna lies on the grid that it is reconstructed on. The range is `ideal`.",
        SNR_DB.start, SNR_DB.end
    ));
    report.text("## Which methods succeed");
    let count = report.number("determined", determined.len() as f64, Tolerance::higher(2.0));
    report.text(format!(
        "The error is that of the complex field on both surfaces, one constant fitted. A run succeeds if its error is within 3 dB of the same solver started at the truth. The data determine {count} of the problems: `auto` started at the truth stays within {} dB, and no other field was found that fits as well. The table is over those. Single methods take up to {ITERATIONS} steps (40 for the two that factor a matrix in each). On two surfaces, `misell` is `anderson`. A method that drifts away from the truth is easy to match, so read its success beside its error.", quoted(DETERMINED_DB)
    ));
    let mut rows = Vec::new();
    for (method, name) in ["auto"].iter().chain(&METHODS).enumerate() {
        let tolerance = Tolerance::higher(if method == 0 { 2.0 } else { 5.0 }).with_a_decimal();
        let mut rate = |key: &str, among: &[&Outcome]| {
            report.number(
                format!("{name}.{key}"),
                share(among, &|outcome| outcome.succeeds(method)),
                tolerance,
            )
        };
        let (planes, spheres): (Vec<&Outcome>, Vec<&Outcome>) =
            determined.iter().partition(|outcome| outcome.planar);
        let mut row = vec![
            format!("`{name}`"),
            rate("success", &determined),
            rate("planes", &planes),
            rate("spheres", &spheres),
        ];
        for (start, key) in ["error", "from_truth"].iter().enumerate() {
            row.push(
                report.number(
                    format!("{name}.{key}"),
                    quantile(determined.iter().map(|outcome| outcome.errors[method][start]), 0.5)
                        .unwrap_or(f64::NAN),
                    Tolerance::lower(3.0),
                ),
            );
        }
        rows.push(row);
    }
    report.table(
        &[
            "Method",
            "Success (%)",
            "Planes (%)",
            "Spheres (%)",
            "Median error (dB)",
            "From the truth (dB)",
        ],
        rows,
    );

    let all: Vec<&Outcome> = outcomes.iter().collect();
    let false_trust = share(&all, &|outcome| {
        outcome.trust == Trust::Ok && !(outcome.succeeds(0) && outcome.determined)
    });
    let (wrong, trusted) = (
        report.number("failures_marked_ok", false_trust, Tolerance::lower(0.9)),
        report.number(
            "marked_ok",
            share(&all, &|outcome| outcome.trust == Trust::Ok),
            Tolerance::higher(3.0),
        ),
    );
    report.text(format!("`auto` marks {trusted} % of all runs `ok`. In {wrong} % of all runs it marks a failure `ok`."));
    let worst = |pick: &dyn Fn([f64; 2]) -> f64| {
        let trusted = outcomes.iter().filter(|outcome| outcome.trust == Trust::Ok);
        trusted.map(|outcome| pick(outcome.errors[0])).fold(f64::MIN, f64::max)
    };
    let worst_error = worst(&|[blind, _]| blind);
    let (error, excess) = (
        report.number("worst_ok", worst_error, Tolerance::lower(3.0)),
        report.number(
            "worst_ok_excess",
            worst(&|[blind, informed]| blind - informed),
            Tolerance::lower(3.0),
        ),
    );
    report.text(format!("The aim for failures marked `ok` is 1 % at most. Of all the runs marked `ok`, the worst errs by {error} dB, and none is more than {excess} dB behind its start at the truth."));
    let points = |method: usize| {
        outcomes.iter().map(move |outcome| (outcome.snr_db, outcome.errors[method][0]))
    };
    let chart = Chart::new("Error of the recovered field", "SNR (dB)", "Error (dB)")
        .dots("auto", points(0))
        .dots("mps", points(4))
        .dots("moca", points(5));
    report.chart(
        "errors",
        "Every problem, for `auto` and the two methods that the thesis recommends.",
        chart,
    );

    let success = |method: usize| share(&determined, &|outcome| outcome.succeeds(method));
    report.finding(
        "`auto` succeeds on 95 % of the problems that their data determine",
        success(0) >= 95.0,
    );
    report.finding("At most 1 % of all runs are failures marked `ok`", false_trust <= 1.0);
    report.finding(
        "No run marked `ok` is a different field, with an error over −15 dB",
        worst_error < WRONG_DB,
    );
    report.aim(
        "MPS or MOCA from a uniform start succeeds nine times in ten",
        success(4).max(success(5)) >= 90.0,
    );
    Ok(outcomes.iter().map(|outcome| outcome.determined).collect())
}
