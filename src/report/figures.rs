//! The figures of currents, scans and patterns that reports are made of.

use super::page::Figure;
use super::plot::{Chart, Map, Scale};
use crate::Complex;
use crate::geometry::{Coordinates, Surface, Vec3};
use crate::inverse::phaseless::Start;
use crate::inverse::{ScanFit, Uncertainty};
use crate::numeric::{decibels, index_of_largest, largest, norm, quantile};
use crate::pattern::Cut;
use crate::radiation::{IMPEDANCE, Sources};
use crate::sampling::ValidAngle;
use crate::scan::Points;

const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];
/// The depth of maps of currents, and of fields, in dB.
const CURRENT_RANGE: f64 = 30.0;
const FIELD_RANGE: f64 = 60.0;

/// The unit that suits a size in metres, and how many of it make a metre.
fn length_unit(size: f64) -> (&'static str, f64) {
    if size < 1.0 { ("mm", 1e3) } else { ("m", 1.0) }
}

/// The amplitude of all currents and the phase of the strongest component. A closed surface is
/// seen from all six sides, starting on the axis nearest to `view`.
pub(super) fn currents(sources: &Sources, surface: &Surface, view: Vec3) -> Vec<Figure> {
    let moments: Vec<(Vec3, [Complex; 6])> = sources
        .moments()
        .map(|(at, j, m)| {
            (at, std::array::from_fn(|i| [j * IMPEDANCE, m][i / 3].to_array()[i % 3]))
        })
        .collect();
    let peak = largest(moments.iter().map(|(_, parts)| norm(parts)));
    let level = |parts: &[Complex; 6]| decibels(norm(parts) / peak);
    let (unit, per_metre) = length_unit(surface.radius());
    let label = |axis: usize| format!("{} ({unit})", AXIS_NAMES[axis]);
    let coordinate = |at: &Vec3, axis: usize| at.to_array()[axis] * per_metre;

    if surface.area() == 0.0 {
        let axis = index_of_largest(surface.half_size().to_array());
        let (name, phase) = strongest_phase(moments.iter().map(|(_, parts)| parts), peak);
        let along = |value: &dyn Fn(&[Complex; 6]) -> f64| {
            moments
                .iter()
                .map(|(at, parts)| (coordinate(at, axis), value(parts)))
                .collect::<Vec<_>>()
        };
        let amplitude = Chart::new("Current amplitude", label(axis), "Level (dB)")
            .line("", along(&level))
            .y_range(-40.0, 1.0);
        let phase = Chart::new(format!("Phase of {name}"), label(axis), "Phase (deg)")
            .dots("", along(&phase))
            .y_range(-180.0, 180.0);
        return vec![
            Figure::Chart("Current amplitude".into(), amplitude),
            Figure::Chart("Current phase".into(), phase),
        ];
    }
    let first = index_of_largest(view.map(f64::abs).to_array());
    let all_round =
        (first..first + 3).flat_map(|axis| [(axis % 3, 1.0), (axis % 3, -1.0)]).collect();
    let views = if surface.is_closed() {
        all_round
    } else if surface.is_flat() {
        vec![(2, 0.0)]
    } else {
        vec![(index_of_largest((-surface.half_size()).to_array()), 0.0)]
    };
    let mut figures = Vec::new();
    for (depth, side) in views {
        let (across, up) = [(1, 2), (0, 2), (0, 1)][depth];
        let suffix = if side == 0.0 {
            String::new()
        } else {
            format!(", {}{} side", if side > 0.0 { "+" } else { "−" }, AXIS_NAMES[depth])
        };
        let nudge = Vec3::AXES[depth] * (1e-6 * side * surface.radius());
        let faces_viewer = |at: Vec3| {
            surface.distance(at + nudge) - surface.distance(at - nudge) >= 0.2 * nudge.norm()
        };
        let seen: Vec<_> = moments.iter().filter(|(at, _)| faces_viewer(*at)).collect();
        let (name, phase) = strongest_phase(seen.iter().map(|(_, parts)| parts), peak);
        let mut draw =
            |title: String, bar: &str, scale: Scale, value: &dyn Fn(&[Complex; 6]) -> f64| {
                let points = seen
                    .iter()
                    .map(|(at, parts)| (coordinate(at, across), coordinate(at, up), value(parts)));
                figures.push(Figure::Map(
                    title.clone(),
                    Map::new(title, [&label(across), &label(up), bar], scale, points),
                ));
            };
        draw(
            format!("Current amplitude{suffix}"),
            "Level (dB)",
            Scale::Between(-CURRENT_RANGE, 0.0),
            &level,
        );
        draw(format!("Phase of {name}{suffix}"), "Phase (deg)", Scale::Phase, &phase);
    }
    figures
}

/// The name of the strongest component of some currents, and a function that gives its phase.
fn strongest_phase<'a>(
    currents: impl Iterator<Item = &'a [Complex; 6]> + Clone,
    peak: f64,
) -> (String, impl Fn(&[Complex; 6]) -> f64) {
    let strongest =
        index_of_largest((0..6).map(|i| currents.clone().map(|parts| parts[i].norm_sqr()).sum()));
    // The phase of a current that is hardly there is noise.
    let phase = move |parts: &[Complex; 6]| {
        if decibels(parts[strongest].norm() / peak) > -25.0 {
            parts[strongest].arg().to_degrees()
        } else {
            f64::NAN
        }
    };
    (format!("{}{}", ["J", "M"][strongest / 3], AXIS_NAMES[strongest % 3]), phase)
}

/// Two coordinates that lay a scan out flat, and their labels.
fn layout(points: &Points) -> (Vec<(f64, f64)>, [String; 2]) {
    let positions = points.positions();
    let (low, high) = Vec3::bounds(positions.iter().copied());
    let (unit, per_metre) = length_unit((high - low).norm() / 2.0);
    let angles = ["φ (deg)".to_owned(), "θ (deg)".to_owned()];
    let size = (high - low).to_array();
    let flat = (0..3)
        .rev()
        .find(|&axis| size[axis] < 0.02 * size[(axis + 1) % 3].min(size[(axis + 2) % 3]));
    match (points.coordinates(), flat) {
        (Coordinates::Spherical | Coordinates::FarField, _) => {
            (points.rows().iter().map(|row| (row[2], row[1])).collect(), angles)
        }
        (_, Some(normal)) => {
            let (across, up) = [(1, 2), (0, 2), (0, 1)][normal];
            let place = |p: &Vec3| (p.to_array()[across] * per_metre, p.to_array()[up] * per_metre);
            (
                positions.iter().map(place).collect(),
                [across, up].map(|axis| format!("{} ({unit})", AXIS_NAMES[axis])),
            )
        }
        (Coordinates::Cylindrical, _) => (
            points.rows().iter().map(|row| (row[1], row[2] * per_metre)).collect(),
            [angles[0].clone(), format!("z ({unit})")],
        ),
        _ => (
            positions
                .iter()
                .map(|p| p.angles())
                .map(|(theta, phi)| (phi.to_degrees(), theta.to_degrees()))
                .collect(),
            angles,
        ),
    }
}

/// The strongest component of a scan: as measured, as fitted, and the misfit.
pub(super) fn scan_fit(fit: &ScanFit, along_curves: bool) -> Vec<Figure> {
    let (scan, components) = (&fit.measured, fit.measured.points().components());
    let which = index_of_largest(
        components.iter().map(|&component| norm(&scan.component(component).unwrap_or_default())),
    );
    let file = std::path::Path::new(scan.name()).file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("{}, {}", components[which], file.chars().take(24).collect::<String>());
    let pairs = || {
        scan.values()
            .iter()
            .zip(fit.fitted.values())
            .skip(which)
            .step_by(components.len())
            .map(|(a, b)| (a.filter(|_| b.is_some()), b.unwrap_or_default()))
    };
    let peak = largest(pairs().filter_map(|(measured, _)| Some(measured?.norm())));
    let level = |size: Option<f64>| size.map_or(f64::NAN, |size| decibels(size / peak));
    let misfit = |measured: Complex, fitted: Complex| {
        if scan.has_phase() {
            (measured - fitted).norm()
        } else {
            (measured.norm() - fitted.norm()).abs()
        }
    };
    let series: [(&str, Vec<f64>); 3] = [
        ("Measured", pairs().map(|(measured, _)| level(measured.map(|m| m.norm()))).collect()),
        ("Fitted", pairs().map(|(_, fitted)| level(Some(fitted.norm()))).collect()),
        (
            "Misfit",
            pairs().map(|(measured, fitted)| level(measured.map(|m| misfit(m, fitted)))).collect(),
        ),
    ];
    if along_curves {
        let [measured, fitted, misfit] = series.map(|(_, levels)| (1..).map(f64::from).zip(levels));
        let chart = Chart::new(name.clone(), "Row of the scan", "Level (dB)")
            .dots("Measured", measured)
            .line("Fitted", fitted)
            .dots("Misfit", misfit);
        return vec![Figure::Chart(
            format!("Measured and fitted {name}"),
            chart.y_range(-FIELD_RANGE, 2.0),
        )];
    }
    let (places, [x, y]) = layout(scan.points());
    let typical =
        quantile(series[0].1.iter().copied().filter(|level| level.is_finite()), 0.1).unwrap_or(0.0);
    let floor = (((typical - 20.0) / 10.0).floor() * 10.0).clamp(-FIELD_RANGE, -40.0);
    let map = |(what, levels): (&str, Vec<f64>)| {
        let (title, points) = (
            format!("{what} {name}"),
            places.iter().zip(levels).map(|(&(x, y), level)| (x, y, level)),
        );
        Figure::Map(
            title.clone(),
            Map::new(title, [&x, &y, "Level (dB)"], Scale::Between(floor, 0.0), points),
        )
    };
    series.into_iter().map(map).collect()
}

/// One cut through the peak with its 95 % band, shaded outside the valid angle.
pub(super) fn cut(
    cut: &Cut,
    bars: Option<&Uncertainty>,
    valid: Option<ValidAngle>,
    cross_polar: bool,
) -> Figure {
    let angles = cut.angles_deg();
    let middle = angles.iter().position(|&angle| angle == 0.0).unwrap_or(0);
    let (peak, heading) = (cut.directions()[middle], cut.heading());
    let title = match peak.angles() {
        _ if peak.z.abs() > 0.996 => {
            format!("Cut near φ = {:.0}°", heading.angles().1.to_degrees().round() + 0.0)
        }
        (_, phi) if heading.dot(peak.tangents()[0]).abs() > 0.7 => {
            format!("Cut along θ, at φ = {:.0}°", phi.to_degrees().round() + 0.0)
        }
        _ => "Cut across θ".to_owned(),
    };
    let outside: Vec<(f64, bool)> = angles
        .iter()
        .zip(cut.directions())
        .map(|(&angle, &d)| (angle, valid.is_some_and(|valid| !valid.contains(d))))
        .collect();
    let shaded = outside
        .chunk_by(|a, b| a.1 == b.1)
        .filter(|run| run[0].1)
        .map(|run| (run[0].0, run[run.len() - 1].0));
    let mut chart = Chart::new(&title, "Angle from the peak (deg)", "Level (dB)")
        .line(
            if bars.is_some() { "Total, with its 95 % band" } else { "Total" },
            angles.iter().copied().zip(cut.levels_db()),
        )
        .band(bars.into_iter().flat_map(|bars| bars.band_db(cut)));
    if cross_polar {
        chart = chart.dashes("Cross-polar", angles.iter().copied().zip(cut.cross_polar_db()));
    }
    Figure::Chart(title, chart.shade("Outside the valid angle", shaded).y_range(-FIELD_RANGE, 2.0))
}

/// The residual of every start, in order and against its distance from the answer.
pub(super) fn starts(starts: &[Start]) -> [Figure; 2] {
    let mut ranked = starts.to_vec();
    ranked.sort_by(|a, b| a.residual.total_cmp(&b.residual));
    let floor = decibels(ranked[0].residual) - 20.0;
    let draw = |title: &str, x_label: &str, x: &dyn Fn(usize, &Start) -> f64| {
        let points = |polished| {
            ranked
                .iter()
                .enumerate()
                .filter(move |(_, start)| start.polished == polished)
                .map(|(rank, start)| (x(rank, start), decibels(start.residual)))
        };
        Figure::Chart(
            title.into(),
            Chart::new(title, x_label, "Residual (dB)")
                .dots("Followed to its minimum", points(true))
                .dots("Left after the search", points(false)),
        )
    };
    [
        draw("Residuals of the starts", "Start, best first", &|rank, _| (rank + 1) as f64),
        draw("Spread of the starts", "Distance from the answer (dB)", &|_, start| {
            decibels(start.distance).max(floor)
        }),
    ]
}
