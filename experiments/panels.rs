//! The panels that the thesis's figures share.

use huygens::numeric::decibels;
use huygens::report::plot::{Chart, Map, Scale};
use huygens::{Complex, Vec3};

pub fn peak(values: &[Complex]) -> f64 {
    values.iter().map(|value| value.norm()).fold(f64::MIN_POSITIVE, f64::max)
}

/// Levels in dB against `reference`, over some abscissae.
pub fn levels(x: &[f64], values: &[Complex], reference: f64) -> Vec<(f64, f64)> {
    x.iter().zip(values).map(|(&x, value)| (x, decibels(value.norm() / reference))).collect()
}

/// Phases in degrees, with none where the level is 25 dB down and the phase means little.
pub fn phases(values: &[Complex]) -> Vec<f64> {
    let floor = 0.056 * peak(values);
    let phase = |own: &Complex| if own.norm() > floor { own.arg().to_degrees() } else { f64::NAN };
    values.iter().map(phase).collect()
}

/// A function at 200 points from `from` to `to`, evenly or in equal ratios.
pub fn curve(from: f64, to: f64, logarithmic: bool, f: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let at = |share: f64| {
        if logarithmic { from * (to / from).powf(share) } else { from + (to - from) * share }
    };
    (0..200).map(|i| at(f64::from(i) / 199.0)).map(|x| (x, f(x))).collect()
}

/// A map over x and y of levels against their peak, `depth` dB deep.
pub fn level_map(title: impl Into<String>, places: &[Vec3], values: &[Complex], depth: f64) -> Map {
    let (points, top) = (places.iter().zip(values), peak(values));
    Map::new(
        title,
        ["x (m)", "y (m)", "Level (dB)"],
        Scale::Between(-depth, 0.0),
        points.map(|(p, value)| (p.x, p.y, decibels(value.norm() / top))),
    )
}

pub fn phase_map(title: impl Into<String>, places: &[Vec3], values: &[Complex]) -> Map {
    let points = places.iter().zip(phases(values)).map(|(p, phase)| (p.x, p.y, phase));
    Map::new(title, ["x (m)", "y (m)", "Phase (deg)"], Scale::Phase, points)
}

/// A chart of levels down to `depth` dB under the peak of a field, which it holds as its reference.
pub fn against(
    [title, x_label, label]: [&str; 3],
    x: &[f64],
    field: &[Complex],
    depth: f64,
) -> Chart {
    let chart = Chart::new(title, x_label, "Level (dB)").y_from(-depth);
    chart.reference(label, levels(x, field, peak(field)))
}

/// An empty chart of what the thesis calls the error of prediction.
pub fn convergence(title: impl Into<String>) -> Chart {
    Chart::new(title, "Iteration", "Change over one step (dB)").logarithmic(true, false)
}
