//! A slot array from two cuts, with phase and without (§4.3).

use huygens::convergence::StopRule;
use huygens::inverse::phaseless::{
    Magnitudes, Recovery, SuccessiveProjections, quasi_gerchberg_saxton,
};
use huygens::inverse::with_phase::{Factorisation, project};
use huygens::sampling::spacing;

use crate::common::*;

const FREQUENCY: Frequency = Frequency::from_hz(5380e6);
const DISTANCE: f64 = 5.41;
const SAMPLES: usize = 1000;
const DIPOLES: usize = 91;
const CHI_WITH_PHASE: f64 = 1.05;
const CHI: f64 = 1.0;
/// How far the antenna reaches either way, in metres.
const SUPPORT: f64 = 0.5;
/// The stand-in: slots along each side of 1 m, and those that are left out of each row.
const SLOTS: [usize; 2] = [28, 24];
const GAPS: [usize; 2] = [4, 23];
const CROSS_POLAR: f64 = 0.03;
/// Against the co-polar RMS, the same on both components.
const SNR_DB: f64 = 50.0;
const ITERATIONS: usize = 300;
const SEEDS: Count = Count { full: 9, slice: 1 };
const CUTS: [&str; 4] = [
    "horizontal, co-polar",
    "vertical, co-polar",
    "horizontal, cross-polar",
    "vertical, cross-polar",
];

fn antenna() -> Result<Sources> {
    let (across, up) = (taylor(SLOTS[0], 20.0, 3), taylor(SLOTS[1], 25.0, 4));
    let slot = |i: usize, j: usize| {
        let (x, y) =
            ((i as f64 + 0.5) / SLOTS[0] as f64 - 0.5, (j as f64 + 0.5) / SLOTS[1] as f64 - 0.5);
        let feed = across[i]
            * up[j]
            * Complex::cis(1.2 * x * x + 0.3 * (9.0 * y).sin())
            * f64::from(!GAPS.contains(&i));
        Dipole::magnetic(
            Vec3::new(x, y, 0.0),
            Vec3::new(CROSS_POLAR * (1.0 + 3.0 * x + 2.0 * y), 1.0, 0.0),
        )
        .scaled(feed)
    };
    Sources::new(FREQUENCY, (0..SLOTS[0]).flat_map(|i| (0..SLOTS[1]).map(move |j| slot(i, j))))
}

/// A line of magnetic dipoles along a cut.
struct Line {
    places: Vec<f64>,
    /// To the near cut, and to it and the far one.
    near: Dense,
    both: Dense,
}

/// One cut and polarisation.
struct Cut {
    /// The line that is used with phase, and the one without.
    lines: [Line; 2],
    /// The true field on both, the far one scaled to the near one's level.
    truth: Vec<Complex>,
    sigma: f64,
}

fn cut(antenna: &Sources, which: usize) -> Result<Cut> {
    let (phi, along, moment) = (
        PI / 2.0 * (which % 2) as f64,
        [Vec3::X, Vec3::Y][which % 2],
        [Vec3::Y, Vec3::X][which / 2],
    );
    let samples = |component: usize| {
        let frames = || {
            front(SAMPLES).into_iter().map(|angle| Vec3::spherical_frame(angle.to_radians(), phi))
        };
        frames()
            .map(|f| Sample::electric(f[0] * DISTANCE, f[component]))
            .chain(frames().map(|f| Sample::far(f[0], f[component] * DISTANCE.recip())))
            .collect::<Vec<_>>()
    };
    let (own, co_polar) = (samples([1, 2, 2, 1][which]), samples([1, 2][which % 2]));
    let line = |chi: f64| {
        let places: Vec<f64> = (0..DIPOLES)
            .map(|i| spacing(FREQUENCY, chi) * (i as f64 - (DIPOLES - 1) as f64 / 2.0))
            .collect();
        let basis: Vec<Dipole> =
            places.iter().map(|&place| Dipole::magnetic(along * place, moment)).collect();
        let near = dense(FREQUENCY, &basis, &own[..SAMPLES])?;
        Result::Ok(Line { places, near, both: dense(FREQUENCY, &basis, &own)? })
    };
    let sigma = norm(&antenna.field(&co_polar[..SAMPLES])?) / (SAMPLES as f64).sqrt()
        * 10f64.powf(-SNR_DB / 20.0);
    // A line of dipoles cannot show how the antenna's other side defocuses the near cut, which
    // changes its level. Both cuts are given the same power, as the line would give them.
    let (near, far) = (antenna.field(&own[..SAMPLES])?, antenna.field(&own[SAMPLES..])?);
    let far = times(&far, (norm(&near) / norm(&far)).into());
    Ok(Cut { lines: [line(CHI_WITH_PHASE)?, line(CHI)?], truth: [near, far].concat(), sigma })
}

impl Cut {
    /// The near cut with noise. The far one stands for a modal transform, and has none.
    fn measured(&self, seed: u64) -> Result<Vec<Complex>> {
        let clean = Scan::new(
            FREQUENCY,
            Points::plane([SAMPLES, 1], 1.0, 1.0, &[Component::EX])?,
            self.truth[..SAMPLES].to_vec(),
        )?;
        let snr = decibels(norm(&self.truth[..SAMPLES]) / (SAMPLES as f64).sqrt() / self.sigma);
        Ok([
            &Noise::new().gaussian(snr).apply(&clean, seed)?.filled_values(),
            &self.truth[SAMPLES..],
        ]
        .concat())
    }

    /// The currents by each method: with phase, one modulus, Anderson, MPS, and then MPS and `auto`
    /// with the wider support.
    fn solve(&self, seed: u64) -> Result<[Vec<Complex>; 6]> {
        let (field, rule) = (self.measured(seed)?, StopRule::exactly(ITERATIONS));
        let [fine, Line { places, near, both }] = &self.lines;
        let inside: Vec<bool> = places.iter().map(|place| place.abs() < SUPPORT).collect();
        let reach = SUPPORT + spacing(FREQUENCY, CHI);
        let wider: Vec<bool> = places.iter().map(|place| place.abs() < reach).collect();
        let uniform: Vec<Complex> = inside.iter().map(|&lit| f64::from(lit).into()).collect();
        let start = times(&uniform, (norm(&field) / norm(&both.apply(&uniform))).into());
        let data = Magnitudes::of(&field)?
            .on_surfaces((0..2 * SAMPLES).map(|row| row / SAMPLES).collect())?;
        let columns: Vec<Vec<Complex>> =
            (0..DIPOLES).filter(|&n| wider[n]).map(|n| both.column(n)).collect();
        let supported = Dense::from_fn(2 * SAMPLES, columns.len(), |row, n| columns[n][row])?;
        let mut recovered = Recovery::new(&supported, &data.clone().unknown_gains(true))
            .guesses(vec![both.apply(&start)])
            .seed(seed)
            .solve()?
            .solution;
        let mut found = recovered.coefficients.into_iter();
        recovered.coefficients = wider
            .iter()
            .map(|&lit| lit.then(|| found.next()).flatten().unwrap_or_default())
            .collect();
        Ok([
            project(
                &fine.near,
                &field[..SAMPLES],
                Factorisation::Svd,
                0.01 * norm(&fine.near.column(DIPOLES / 2)),
            )?,
            quasi_gerchberg_saxton(
                near,
                &Magnitudes::of(&field[..SAMPLES])?,
                &inside,
                &start,
                &rule,
            )?,
            SuccessiveProjections::new(both, &data).solve(&start, &rule)?,
            SuccessiveProjections::new(both, &data).support(&inside).solve(&start, &rule)?,
            SuccessiveProjections::new(both, &data).support(&wider).solve(&start, &rule)?,
            recovered,
        ]
        .map(|solution| solution.coefficients))
    }

    fn line(&self, method: usize) -> &Line {
        &self.lines[method.min(1)]
    }

    /// The errors in dB of the near magnitudes, and of the complex far field with a constant fitted.
    fn errors(&self, method: usize, currents: &[Complex]) -> [f64; 2] {
        let field = self.line(method).both.apply(currents);
        [
            modulus_error_db(&field[..SAMPLES], &self.truth[..SAMPLES]),
            decibels(fitted_error(&field[SAMPLES..], &self.truth[SAMPLES..])),
        ]
    }
}

pub fn run(report: &mut Report) -> Result<()> {
    report.text("# Slot array (§4.3)\n\n**The thesis's measurements are not available; these data are a simulated stand-in** with its geometry (figure 4-25).");
    report.set_up(&["An antenna 1 m square, designed for 5308 MHz and measured at 5380 MHz.", &format!("Two cuts of {SAMPLES} samples at {DISTANCE} m, and the far field as the second surface."), &format!("A line of {DIPOLES} magnetic dipoles for each cut: at χ = {CHI_WITH_PHASE} with phase, and at χ = {CHI} without."), &format!("A support of {SUPPORT} m either way for one modulus and for MPS, and none for Anderson's method.")], &["28 × 24 slots with Taylor tapers, two empty columns, smooth phase errors, and a cross-polar part near −30 dB.", &format!("Complex Gaussian noise on the near cuts, {SNR_DB} dB under the co-polar RMS."), &format!("A uniform start, and {ITERATIONS} steps."), "The runs with a support on the cross-polar cuts, and those with a support one cell wider."]);
    let seeds = report.count(SEEDS);
    report.text(format!("The thesis gives its errors only inside its figures, so none are quoted. Ours are in dB: the median over {seeds} seeds, with the 10th and 90th percentiles. Figures show the first seed."));
    let antenna = antenna()?;
    let methods = [
        ("phase", "With phase"),
        ("one", "One modulus"),
        ("anderson", "Anderson"),
        ("mps", "MPS"),
        ("wide", "MPS, a cell wider"),
        ("auto", "auto, a cell wider"),
    ];
    let figures = [
        "4-26, 4-30, 4-32 and 4-36",
        "4-27, 4-31, 4-33 and 4-37",
        "4-28 and 4-34",
        "4-29 and 4-35",
    ];
    let mut medians = Vec::new();
    for (which, name) in CUTS.iter().enumerate() {
        let cut = cut(&antenna, which)?;
        let trials = report.trials(seeds, |seed| cut.solve(4 * seed + which as u64))?;
        let errors = |method: usize, kind: usize| {
            entry(&trials, |found| cut.errors(method, &found[method])[kind])
        };
        report.text(format!("## The cut: {name}"));
        let row = |(method, (key, label)): (usize, &(&str, &str))| {
            vec![
                label.to_string(),
                report.spread(
                    format!("{which}.{key}.near"),
                    &errors(method, 0),
                    Tolerance::lower(1.0),
                ),
                report.spread(
                    format!("{which}.{key}.far"),
                    &errors(method, 1),
                    Tolerance::lower(1.0),
                ),
            ]
        };
        let rows: Vec<_> = methods.iter().enumerate().map(row).collect();
        report.table(&["Method", "Near magnitudes", "Complex far field"], rows);
        medians.push(
            [0, 1, 2, 3, 4, 5].map(|method| [0, 1].map(|kind| median(&errors(method, kind)))),
        );

        let (angles, far) = (front(SAMPLES), &cut.truth[SAMPLES..]);
        let mut currents = Chart::new(
            format!("Currents: {name}"),
            "Position (m)",
            "Modulus over the peak with phase",
        )
        .x_range(-0.8, 0.8)
        .y_range(0.0, 1.5);
        let mut patterns = Chart::new(format!("Far field: {name}"), "θ (deg)", "Level (dB)")
            .x_range(-45.0, 45.0)
            .y_range(-60.0, 2.0);
        for (method, (found, (_, label))) in trials[0].iter().zip(methods).enumerate() {
            let line = cut.line(method);
            currents = currents.line(
                label,
                line.places
                    .iter()
                    .zip(found)
                    .map(|(&place, value)| (place, value.norm() / peak(&trials[0][0]))),
            );
            patterns = patterns
                .line(label, levels(&angles, &line.both.apply(found)[SAMPLES..], peak(far)));
        }
        report.chart(
            &format!("currents-{}", which + 1),
            &format!("Figures {}: the currents.", figures[which]),
            currents,
        );
        report.chart(
            &format!("far-{}", which + 1),
            &format!("Figures {}: the far field.", figures[which]),
            patterns.dashes("True", levels(&angles, far, peak(far))),
        );
    }
    report.text("## Where the methods differ\n\nThe error is that of the complex far field, which is stricter than the thesis's comparison of patterns. On the horizontal cut no method finds the phase. On the vertical cut Anderson's does, and a support makes it worse. That comes from the stand-in: its slots lie between the dipoles, which at χ = 1 can stand for them only by currents that run on past the edge. A support cuts those off, so that even the near magnitudes are fitted less well. A real antenna whose currents fade before its edge would lose less, so this is no evidence against the thesis's result.");
    let co_polar = &medians[..2];
    report.finding(
        "With phase, the co-polar far field is right to −35 dB",
        co_polar.iter().all(|m| m[0][1] < -35.0),
    );
    report.finding(
        "The cross-polar cuts, with less signal, fare worse",
        (0..2).all(|side| medians[side + 2][0][0] > medians[side][0][0]),
    );
    report.finding(
        "One modulus is fitted better than the far field that it gives",
        co_polar.iter().all(|m| m[1][0] < m[1][1]),
    );
    report.finding(
        "A second modulus improves the co-polar far field of MPS",
        co_polar.iter().all(|m| m[3][1] < m[1][1]),
    );
    report.aim("It does so by 10 dB", co_polar.iter().any(|m| m[3][1] < m[1][1] - 10.0));
    report.aim("The support improves the vertical cut", medians[1][3][1] < medians[1][2][1]);
    let auto_is_best = |m: &[[f64; 2]; 6]| m[5][1] < m[2][1].min(m[4][1]);
    report.finding(
        "On the horizontal cut, `auto` improves on both Anderson and MPS",
        auto_is_best(&medians[0]),
    );
    report.aim("It does so on the vertical cut", auto_is_best(&medians[1]));
    Ok(())
}
