//! Figures 4-26 to 4-37: one method on one cut in each.

use super::*;

/// The number, the cut, the method and the caption of each figure.
const FIGURES: [(&str, usize, usize, &str); 13] = [
    (
        "4-26",
        0,
        0,
        "The horizontal cut, with phase. The currents fall at the antenna's edge and in its two empty columns, and both fields are matched.",
    ),
    (
        "4-27",
        1,
        0,
        "The vertical cut, with phase. The taper and the wave in the phase are found, with a ripple towards the edges.",
    ),
    (
        "4-28",
        2,
        0,
        "The cross-polar horizontal cut, with phase. The noise is 30 dB closer to the signal than in figure 4-26, and leaves currents beyond the antenna.",
    ),
    ("4-29", 3, 0, "The cross-polar vertical cut, with phase. The antenna's extent still shows."),
    (
        "4-30",
        0,
        1,
        "The horizontal cut from one modulus and the support. The near field is roughly fitted, but the currents and the far field are wrong.",
    ),
    (
        "4-31",
        1,
        1,
        "The vertical cut from one modulus and the support. The near field is fitted more closely than the far field is predicted.",
    ),
    (
        "4-32",
        0,
        2,
        "The horizontal cut from two moduli and no support. Both patterns are close, but on this grid the phase is not found.",
    ),
    (
        "4-33",
        1,
        2,
        "The vertical cut from two moduli and no support. The currents are found, in modulus and in phase.",
    ),
    (
        "4-34",
        2,
        2,
        "The cross-polar horizontal cut from two moduli. The patterns are matched down to the noise, and the phase is not.",
    ),
    (
        "4-35",
        3,
        2,
        "The cross-polar vertical cut from two moduli. The currents take the antenna's extent, with an error in their phase.",
    ),
    ("4-36", 0, 3, "As figure 4-32, with the support. At χ = 1 it does not bring the phase in."),
    (
        "4-37",
        1,
        3,
        "As figure 4-33, with the support. At χ = 1 it cuts off currents that the grid needs, and the far side lobes suffer.",
    ),
    (
        "finer-grid",
        0,
        5,
        "The run of figure 4-36 on a grid of χ = 1.2. The same method now finds the currents.",
    ),
];

/// `found` has the currents of each method on each cut.
pub fn add(report: &mut Report, cuts: &[Cut], found: &[Trial]) {
    for (number, which, method, caption) in FIGURES {
        let (cut, trial) = (&cuts[which], &found[which]);
        let errors = cut.errors(method, &trial.currents[method]).map(|error| quoted(error.round()));
        let caption = format!(
            "{caption} The near magnitudes err by {} dB, and the complex far field by {} dB.",
            errors[0], errors[1]
        );
        report.figure(number, &caption, 2, panels(cut, trial, method));
    }
}

fn panels(cut: &Cut, trial: &Trial, method: usize) -> [Chart; 4] {
    let (line, name, angles) = (cut.line(method), METHODS[method].label, front(SAMPLES));
    let (field, far) = (line.both.apply(&trial.currents[method]), &cut.truth[SAMPLES..]);
    // A dipole stands for the current over one step, and a slot for that over one pitch.
    let (places, feeds): (Vec<f64>, Vec<Complex>) = cut.slots.iter().copied().unzip();
    let scale = (places[1] - places[0]) / (line.places[1] - line.places[0]) / peak(&feeds);
    let turn = fit_constant(&field[SAMPLES..], far).arg();
    let currents = times(&trial.currents[method], Complex::from_polar(scale, turn));
    let moduli = |places: &[f64], values: &[Complex], top: f64| {
        Vec::from_iter(places.iter().zip(values).map(|(&x, own)| (x, own.norm() / top)))
    };
    // No phase is drawn in an empty column, and none wraps at the half turn of a cross-polar lobe.
    let true_phases = phases(&feeds);
    let is_fed = |x: f64| {
        x.abs() < SUPPORT && !true_phases[((x + 0.5) * feeds.len() as f64) as usize].is_nan()
    };
    let on_antenna = |places: &[f64], values: &[Complex]| {
        let shown = |(&x, phase): (&f64, f64)| {
            (x, if is_fed(x) { (phase + 90.0).rem_euclid(360.0) - 90.0 } else { f64::NAN })
        };
        Vec::from_iter(
            places.iter().zip(phases(values)).map(shown).filter(|own| own.0.abs() < SUPPORT),
        )
    };
    let pattern = |title: &str, label: &str, known: &[Complex], own: &[Complex]| {
        // Every second sample draws the same curve.
        let [x, known, own] = [&complex(&angles)[..], known, own]
            .map(|all| Vec::from_iter(all.iter().step_by(2).copied()));
        let x = entry(&x, |own| own.re);
        let chart = against(
            [&format!("|{}| {title}, {name}", cut.component), "θ (deg)", label],
            &x,
            &known,
            60.0,
        );
        chart.line("Predicted", levels(&x, &own, peak(&known))).x_range(-90.0, 90.0)
    };
    [
        Chart::new(
            format!("Modulus of the currents, {name}"),
            "Position (m)",
            "Over the true peak",
        )
        .y_from(0.0)
        .reference("True slots", moduli(&places, &feeds, peak(&feeds)))
        .line("Found", moduli(&line.places, &currents, 1.0)),
        Chart::new(format!("Phase of the currents, {name}"), "Position (m)", "Phase (deg)")
            .reference("True slots", on_antenna(&places, &feeds))
            .dots("Found", on_antenna(&line.places, &currents)),
        pattern(
            &format!("at {DISTANCE} m"),
            "Measured",
            &trial.measured[..SAMPLES],
            &field[..SAMPLES],
        ),
        pattern("far away", "True", far, &field[SAMPLES..]),
    ]
}
