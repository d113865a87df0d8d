//! Currents on the vertices of an icosahedron stand for those inside it (§2.5.1).

use huygens::inverse::with_phase::{Factorisation, project};
use huygens::operator::Weighted;
use huygens::radiation::IMPEDANCE;

use crate::common::*;

const EDGE: f64 = 0.05;
/// The sphere of observation, in wavelengths, and its step in degrees.
const DISTANCE: f64 = 10.0;
const STEP_DEG: f64 = 5.0;
const CHIS: [f64; 8] = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
const THESIS: [f64; 8] = [8.0, 2.7, 1.2, 0.4, 0.2, 0.16, 0.1, 0.08];
/// The relative L2 error of an independent computation with NumPy, in per cent.
const INDEPENDENT: [f64; 8] = [13.91, 4.61, 2.14, 0.758, 0.377, 0.224, 0.149, 0.106];

/// Jθ, Jφ, Mθ and Mφ at each vertex: two on the z axis, and one of the upper ring at φ = 0.
fn basis() -> Vec<Dipole> {
    let ring = (0..10).map(|i| {
        (if i % 2 == 0 { 2f64.atan() } else { PI - 2f64.atan() }, TAU * f64::from(i) / 10.0)
    });
    let vertex = |(theta, phi): (f64, f64)| {
        let [outward, a, b] = Vec3::spherical_frame(theta, phi);
        let at = outward * (EDGE * (TAU / 5.0).sin());
        [
            Dipole::electric(at, a),
            Dipole::electric(at, b),
            Dipole::magnetic(at, a * IMPEDANCE),
            Dipole::magnetic(at, b * IMPEDANCE),
        ]
    };
    [(0.0, 0.0)].into_iter().chain(ring).chain([(PI, 0.0)]).flat_map(vertex).collect()
}

struct Projection {
    currents: Vec<Complex>,
    /// The relative L2 error, and the RMS error over the peak component, in per cent.
    errors: [f64; 2],
    charts: [Chart; 2],
}

/// Each sample counts by its area to the power of `evenness`.
fn projection(inside: &[Dipole], chi: f64, distance: f64, evenness: f64) -> Result<Projection> {
    let frequency = Frequency::from_wavelength(2.0 * EDGE * chi);
    let (truth, samples) = (
        Sources::new(frequency, inside.to_vec())?,
        Points::sphere(distance * frequency.wavelength(), STEP_DEG)?.samples(),
    );
    // The rings crowd towards the poles, so each sample counts by the area around it.
    let areas =
        entry(&samples, |sample| sample.place.vector().unit().cross(Vec3::Z).norm().powf(evenness));
    let (field, operator) = (truth.field(&samples)?, dense(frequency, &basis(), &samples)?);
    let weighted = Weighted::new(&operator, &areas)?;
    let solution = project(&weighted, &weighted.weigh(&field), Factorisation::Svd, 0.0)?;
    let (error, found) = (
        100.0 * solution.history.last(),
        Sources::from_basis(frequency, &basis(), &solution.coefficients)?,
    );

    let angles: Vec<f64> = (0..=180).map(|i| 2.0 * f64::from(i)).collect();
    let circle = |sources: &Sources, component: usize| {
        let frames = angles.iter().map(|phi| Vec3::spherical_frame(PI / 2.0, phi.to_radians()));
        sources.field(
            &frames
                .map(|frame| {
                    Sample::electric(
                        frame[0] * (2.0 * distance * frequency.wavelength()),
                        frame[component],
                    )
                })
                .collect::<Vec<_>>(),
        )
    };
    let top = peak(&[circle(&truth, 1)?, circle(&truth, 2)?].concat());
    let chart = |component: usize, name: &str| {
        let [own, other] = [&truth, &found]
            .map(|sources| Result::Ok(levels(&angles, &circle(sources, component)?, top)));
        let chart = Chart::new(format!("|{name}| at θ = 90°, χ = {chi}"), "φ (deg)", "Level (dB)");
        Result::Ok(chart.reference("Currents inside", own?).line("Projection", other?))
    };
    let charts = [chart(1, "Eθ")?, chart(2, "Eφ")?];
    let rms = norm(&weighted.weigh(&field)) / areas.iter().sum::<f64>().sqrt();
    Ok(Projection {
        currents: solution.coefficients,
        errors: [error, error * rms / peak(&field)],
        charts,
    })
}

pub fn run(report: &mut Report) -> Result<()> {
    let inside = Sources::read(shipped("icosahedron.csv"))?.dipoles().to_vec();
    report.text("# Icosahedron (§2.5.1)\n\nThe field of ten dipoles is projected on that of tangential J and M at the 12 vertices of an icosahedron about them.");
    report.set_up(
        &[
            "Edges of 5 cm, and λ = 0.1χ m.",
            "The dipoles' places and moments.",
            &format!("A sphere of observation of {DISTANCE}λ, and no noise."),
        ],
        &[
            "The signs of the places, which the text has lost.",
            "Two vertices on ±z, and one of the upper ring at φ = 0.",
            &format!("Samples every {STEP_DEG}°, each weighted by its area."),
            "The norm of the error: two are given.",
        ],
    );
    let seen = |dipoles: &[Dipole]| {
        dipoles.iter().map(|d| (100.0 * d.position.x, 100.0 * d.position.y)).collect::<Vec<_>>()
    };
    let chart = Chart::new("Seen along z", "x (cm)", "y (cm)")
        .square()
        .x_range(-5.5, 5.5)
        .y_range(-5.5, 5.5);
    report.chart("2-17", "The twelve vertices, of which the two on the axis coincide here, and the ten dipoles inside.", chart.dots("Inside", seen(&inside)).dots("Vertices", seen(&basis())));

    let all: Vec<Projection> =
        CHIS.iter().map(|&chi| projection(&inside, chi, DISTANCE, 1.0)).collect::<Result<_>>()?;
    let mut rows = Vec::new();
    for (i, found) in all.iter().enumerate() {
        let [l2, rms] = [(0, "l2"), (1, "rms")].map(|(which, key)| {
            report.number(format!("{key}.{}", CHIS[i]), found.errors[which], 0.001)
        });
        rows.push(vec![CHIS[i].to_string(), quoted(THESIS[i]), rms, l2, quoted(INDEPENDENT[i])]);
    }
    report.text("## Table 2-1: the error of the projection, in per cent\n\nThe thesis's row lies nearest to the RMS error over the peak component.");
    report.table(&["χ", "Thesis", "RMS over peak", "Relative L2", "Relative L2, by NumPy"], rows);
    let by_chi =
        |which: usize| CHIS.into_iter().zip(all.iter().map(move |found| found.errors[which]));
    let chart = Chart::new("Error of the projection", "χ", "Error (%)")
        .logarithmic(true, true)
        .line("Relative L2", by_chi(0))
        .line("RMS over peak", by_chi(1));
    report.chart(
        "2-19",
        "The error against the excess bandwidth. It is a straight line on these axes, and so a power law.",
        chart.dots("Thesis", CHIS.into_iter().zip(THESIS)),
    );
    let exponent =
        |a: usize, b: usize| (all[b].errors[0] / all[a].errors[0]).ln() / (CHIS[b] / CHIS[a]).ln();
    let overall = report.number("exponent", exponent(0, 7), 0.1);
    report.text(format!(
        "The error falls as χ to the power {overall}. The thesis calls the fall exponential."
    ));
    report.finding(
        "The relative L2 error matches the independent computation to 2 %",
        all.iter()
            .zip(INDEPENDENT)
            .all(|(found, other)| (found.errors[0] / other - 1.0).abs() < 0.02),
    );
    report.finding(
        "The error falls a hundredfold from χ = 1 to 7",
        all[7].errors[0] < all[0].errors[0] / 100.0,
    );
    report.dispute(
        "The fall is exponential, and so steepens on logarithmic axes",
        exponent(4, 7) < exponent(0, 3),
    );

    report.text("## Fields on a circle twice as far");
    for (i, found) in all.iter().take(5).enumerate() {
        let message = [
            "The projection has the lobes, but misses their levels.",
            "It is close but in the nulls.",
        ]
        .get(i)
        .unwrap_or(&"The two curves can barely be told apart.");
        let caption = format!(
            "The field with edges of λ/{}. {message} The RMS error over the peak is {:.1} %; the thesis has {} %.",
            2.0 * CHIS[i],
            found.errors[1],
            THESIS[i]
        );
        report.figure(&format!("2-{}", 20 + i), &caption, 2, found.charts.clone());
    }
    continuous(report)?;
    currents(report, &all[3].currents);
    other_causes(report, &inside, &all)
}

/// The thesis does not say where its 80 points lie; these are spread evenly.
fn continuous(report: &mut Report) -> Result<()> {
    let patches = Surface::sphere(0.015).patches(0.015 * (4.0 * PI / 79.5).sqrt())?;
    let dipole = |p: Vec3| {
        Dipole::electric(p, Vec3::new(5.0 * p.x, p.y, 2.5 * p.z).map(|c| (TAU * c / 0.015).sin()))
    };
    let found = projection(
        &patches.iter().map(|patch| dipole(patch.position)).collect::<Vec<_>>(),
        2.0,
        15.0,
        1.0,
    )?;
    let error = report.number("continuous", found.errors[1], 0.01);
    report.figure("2-25", &format!("A current on 80 points of a sphere 3 cm across. The RMS error over the peak is {error} %; the thesis has 1 %. The current varies faster than the points sample it, so the result depends on where they are put. On this circle its Eθ all but vanishes, and the projection has only its own error there."), 2, found.charts);
    Ok(())
}

fn currents(report: &mut Report, currents: &[Complex]) {
    report.text("## Table 2-2: the currents at χ = 3\n\nJ is in A·m and M in V·m, each with its phase. They depend on the orientation, so only their totals compare with the thesis's: those are about half of ours, in like proportions.");
    let cell = |(kind, value): (usize, &Complex)| {
        format!(
            "{:.*} ∠ {}°",
            if kind < 2 { 3 } else { 0 },
            value.norm() * if kind < 2 { 1.0 } else { IMPEDANCE },
            quoted(value.arg().to_degrees().round() + 0.0)
        )
    };
    report.table(
        &["Vertex", "Jθ", "Jφ", "Mθ", "Mφ"],
        (1..).zip(currents.chunks(4)).map(|(vertex, parts)| {
            [vertex.to_string()].into_iter().chain(parts.iter().enumerate().map(cell)).collect()
        }),
    );
    let totals = [0, 1, 2, 3].map(|kind| {
        IMPEDANCE * norm(&currents.iter().skip(kind).step_by(4).copied().collect::<Vec<_>>())
    });
    let ours: Vec<String> = totals
        .iter()
        .zip(["j_theta", "j_phi", "m_theta", "m_phi"])
        .map(|(&total, key)| report.number(key, total, 1.0))
        .collect();
    report.table(
        &["Norm (V·m)", "ηJθ", "ηJφ", "Mθ", "Mφ"],
        [
            ["Thesis", "702", "390", "1379", "2244"].map(String::from).to_vec(),
            [vec!["Ours".into()], ours].concat(),
        ],
    );
    report.finding(
        "The magnetic currents outweigh the electric ones",
        totals[2].hypot(totals[3]) > totals[0].hypot(totals[1]),
    );
}

/// What else could make the currents of table 2-2 half of ours.
fn other_causes(report: &mut Report, inside: &[Dipole], all: &[Projection]) -> Result<()> {
    const TURNS: u32 = 60;
    let total = |found: &Projection| IMPEDANCE * norm(&found.currents);
    let turned = |turn: u32| {
        let share = (f64::from(turn) + 0.5) / f64::from(TURNS);
        let [r, a, b] = Vec3::spherical_frame((1.0 - 2.0 * share).acos(), 2.4 * f64::from(turn));
        let of = |own: Vec3| a * own.x + b * own.y + r * own.z;
        let real = |own: &Dipole| Vec3::new(own.moment.x.re, own.moment.y.re, own.moment.z.re);
        let dipoles = Vec::from_iter(
            inside.iter().map(|own| Dipole::electric(of(own.position), of(real(own)))),
        );
        Ok(total(&projection(&dipoles, 3.0, DISTANCE, 1.0)?))
    };
    let totals = report.each(&Vec::from_iter(0..TURNS), |&turn| turned(turn))?;
    let least = totals.iter().copied().fold(f64::MAX, f64::min);
    let rows = [
        ("As above", "total", total(&all[3])),
        ("The least of 60 other orientations", "total.turned", least),
        (
            "Every sample weighted alike",
            "total.unweighted",
            total(&projection(inside, 3.0, DISTANCE, 0.0)?),
        ),
        ("At χ = 2", "total.2", total(&all[2])),
        ("At χ = 1.5", "total.1.5", total(&all[1])),
    ];
    let rows = rows.map(|(label, key, value)| vec![label.into(), report.number(key, value, 1.0)]);
    report.text("We looked for the cause in what the thesis leaves unstated, and in a slip of χ. Its four norms together make 2754 V·m.");
    report.table(&["Variation", "Norm of all the currents (V·m)"], rows);
    report.text("The orientation alone moves the norm by over a third, which is most of the difference, and the lost signs of the places may give the rest. A table made at χ = 1.5 would fit as well. The text does not let us decide. Its phases are also up to tens of degrees from the 0° and 180° that real currents must give on an evenly weighted sphere, and its M is a quarter turn from ours.");
    Ok(())
}
