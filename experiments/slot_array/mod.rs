//! A slot array from two cuts, with phase and without (§4.3).

mod figures;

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
/// The thesis's grids with phase and without, and the one that its §4.3.1 asks for.
const CHIS: [f64; 3] = [1.05, 1.0, 1.2];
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

struct Method {
    key: &'static str,
    label: &'static str,
    /// Which of the [`CHIS`].
    grid: usize,
}

const METHODS: [Method; 7] = [
    Method { key: "phase", label: "with phase", grid: 0 },
    Method { key: "one", label: "quasi-Gerchberg-Saxton", grid: 1 },
    Method { key: "anderson", label: "Anderson", grid: 1 },
    Method { key: "mps", label: "MPS", grid: 1 },
    Method { key: "fine.anderson", label: "Anderson at χ = 1.2", grid: 2 },
    Method { key: "fine.mps", label: "MPS at χ = 1.2", grid: 2 },
    Method { key: "fine.auto", label: "auto at χ = 1.2", grid: 2 },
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
    component: &'static str,
    lines: [Line; 3],
    /// The place of each column or row of slots, and their moments together, on the scale of the far field.
    slots: Vec<(f64, Complex)>,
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
    let (level, count) = (norm(&near) / norm(&far), SLOTS[which % 2]);
    let mut slots =
        Vec::from_iter((0..count).map(|i| ((i as f64 + 0.5) / count as f64 - 0.5, Complex::ZERO)));
    for slot in antenna.dipoles() {
        slots[((slot.position.dot(along) + 0.5) * count as f64) as usize].1 +=
            slot.moment.dot(moment) * level;
    }
    Ok(Cut {
        component: ["Eθ", "Eφ", "Eφ", "Eθ"][which],
        lines: [line(CHIS[0])?, line(CHIS[1])?, line(CHIS[2])?],
        slots,
        truth: [near, times(&far, level.into())].concat(),
        sigma,
    })
}

/// One measurement of a cut, and the currents that each of the [`METHODS`] finds.
struct Trial {
    measured: Vec<Complex>,
    currents: [Vec<Complex>; 7],
}

impl Line {
    fn inside(&self) -> Vec<bool> {
        self.places.iter().map(|place| place.abs() < SUPPORT).collect()
    }

    /// Currents that are uniform on the antenna, at the level of a field.
    fn start(&self, field: &[Complex]) -> Vec<Complex> {
        let uniform = complex(&entry(&self.inside(), |&lit| f64::from(lit)));
        times(&uniform, (norm(field) / norm(&self.both.apply(&uniform))).into())
    }

    /// Our search, among the currents on the antenna.
    fn search(&self, data: &Magnitudes, field: &[Complex], seed: u64) -> Result<Vec<Complex>> {
        let inside = self.inside();
        let columns =
            Vec::from_iter((0..DIPOLES).filter(|&n| inside[n]).map(|n| self.both.column(n)));
        let supported = Dense::from_fn(2 * SAMPLES, columns.len(), |row, n| columns[n][row])?;
        let data = data.clone().unknown_gains(true);
        let search =
            Recovery::new(&supported, &data).guesses(vec![self.both.apply(&self.start(field))]);
        let mut found = search.seed(seed).solve()?.solution.coefficients.into_iter();
        Ok(inside
            .iter()
            .map(|&lit| lit.then(|| found.next()).flatten().unwrap_or_default())
            .collect())
    }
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

    fn solve(&self, seed: u64) -> Result<Trial> {
        let (field, rule) = (self.measured(seed)?, StopRule::exactly(ITERATIONS));
        let [with_phase, coarse, fine] = &self.lines;
        let data = Magnitudes::of(&field)?
            .on_surfaces((0..2 * SAMPLES).map(|row| row / SAMPLES).collect())?;
        let cycle = |line: &Line, support: &[bool]| {
            let method = SuccessiveProjections::new(&line.both, &data).support(support);
            Result::Ok(method.solve(&line.start(&field), &rule)?.coefficients)
        };
        let (near, damping) =
            (&field[..SAMPLES], 0.01 * norm(&with_phase.near.column(DIPOLES / 2)));
        let one = Magnitudes::of(near)?;
        let currents = [
            project(&with_phase.near, near, Factorisation::Svd, damping)?.coefficients,
            quasi_gerchberg_saxton(
                &coarse.near,
                &one,
                &coarse.inside(),
                &coarse.start(&field),
                &rule,
            )?
            .coefficients,
            cycle(coarse, &[])?,
            cycle(coarse, &coarse.inside())?,
            cycle(fine, &[])?,
            cycle(fine, &fine.inside())?,
            fine.search(&data, &field, seed)?,
        ];
        Ok(Trial { measured: field, currents })
    }

    fn line(&self, method: usize) -> &Line {
        &self.lines[METHODS[method].grid]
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
    report.set_up(&["An antenna 1 m square, designed for 5308 MHz and measured at 5380 MHz.", &format!("Two cuts of {SAMPLES} samples at {DISTANCE} m, and the far field as the second surface."), &format!("A line of {DIPOLES} magnetic dipoles for each cut: at χ = {} with phase, and at χ = {} without.", CHIS[0], CHIS[1]), &format!("A support of {SUPPORT} m either way for one modulus and for MPS, and none for Anderson's method.")], &["28 × 24 slots with Taylor tapers, two empty columns, smooth phase errors, and a cross-polar part near −30 dB.", &format!("Complex Gaussian noise on the near cuts, {SNR_DB} dB under the co-polar RMS."), &format!("A uniform start, and {ITERATIONS} steps."), "The runs with a support on the cross-polar cuts, and those at χ = 1.2. That is the value which its §4.3.1 derives, and then does not use."]);
    let seeds = report.count(SEEDS);
    report.text(format!("The thesis gives its errors only inside its figures, so none are quoted. Ours are in dB: the median over {seeds} seeds, with the 10th and 90th percentiles. Figures show the first seed."));
    let antenna = antenna()?;
    let cuts: Vec<Cut> =
        (0..CUTS.len()).map(|which| cut(&antenna, which)).collect::<Result<_>>()?;
    let (mut medians, mut first) = (Vec::new(), Vec::new());
    for (which, (cut, name)) in cuts.iter().zip(CUTS).enumerate() {
        let mut trials = report.trials(seeds, |seed| cut.solve(4 * seed + which as u64))?;
        let errors = |method: usize, kind: usize| {
            entry(&trials, |own| cut.errors(method, &own.currents[method])[kind])
        };
        report.text(format!("## The cut: {name}"));
        let row = |(method, Method { key, label, .. }): (usize, &Method)| {
            let cells = [(0, "near"), (1, "far")].map(|(kind, what)| {
                report.spread(
                    format!("{which}.{key}.{what}"),
                    &errors(method, kind),
                    Tolerance::lower(1.0),
                )
            });
            [&[label.to_string()], &cells[..]].concat()
        };
        let rows = Vec::from_iter(METHODS.iter().enumerate().map(row));
        report.table(&["Method", "Near magnitudes", "Complex far field"], rows);
        medians.push(Vec::from_iter(
            (0..METHODS.len()).map(|method| [0, 1].map(|kind| median(&errors(method, kind)))),
        ));
        first.push(trials.swap_remove(0));
    }
    report.text("## Where the methods differ\n\nThe error is that of the complex far field, which is stricter than the thesis's comparison of patterns. At χ = 1 no method finds the phase on the horizontal cut, and on the vertical one a support makes it worse. The cause is the grid. Our slots lie between the dipoles, which at χ = 1 can stand for them only by currents that run on past the edge. At χ = 1.2 they need not, and the thesis's methods find the phase on both cuts.\n\n## The runs\n\nA slot's moment is spread over its pitch, so that it compares with a dipole's on any grid.");
    figures::add(report, &cuts, &first);

    let (co_polar, far) = (&medians[..2], |cut: usize, method: usize| medians[cut][method][1]);
    report.finding(
        "With phase, the co-polar far field is right to −35 dB",
        far(0, 0).max(far(1, 0)) < -35.0,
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
        (0..2).all(|cut| far(cut, 3) < far(cut, 1)),
    );
    report.finding(
        "On the horizontal cut, χ = 1.2 gains both Anderson and MPS over 10 dB",
        far(0, 4) < far(0, 2) - 10.0 && far(0, 5) < far(0, 3) - 10.0,
    );
    report.aim("The support improves the vertical cut at χ = 1", far(1, 3) < far(1, 2));
    report.aim(
        "At χ = 1.2, `auto` improves on MPS on both co-polar cuts",
        (0..2).all(|cut| far(cut, 6) < far(cut, 5)),
    );
    Ok(())
}
