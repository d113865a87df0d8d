//! Gain and phase that change with time.

use super::cause::Cause;
use super::run::Run;
use super::term::{Part, Quantity, Term};
use crate::Complex;
use crate::numeric::{ZERO, quantile, range};

/// The degrees at which a drift may end. The last follows about four cycles.
const DEGREES: [usize; 8] = [1, 2, 3, 5, 7, 10, 13, COUNT];
const COUNT: usize = 16;

/// The logarithm of the gain, in Legendre polynomials of time from the first degree.
pub(super) struct Drift;

fn series(coefficients: &[Complex], time: f64) -> Complex {
    let (mut sum, mut below, mut own) = (ZERO, 1.0, time);
    for (degree, coefficient) in (1..).map(f64::from).zip(coefficients) {
        sum += coefficient * own;
        (below, own) = (own, time * own + (time * own - below) * (degree / (degree + 1.0)));
    }
    sum
}

/// The plane through the times over the coordinates that do not wrap around, with tie points left out.
fn smooth_times(run: &Run<'_>) -> Vec<f64> {
    let wraps = |axis: usize| run.is_angle(axis) && (axis == 2 || !run.is_angle(2));
    let (rows, times) = (run.points.rows(), run.times());
    let (mut smooth, mut reach) = (vec![0.0; times.len()], f64::INFINITY);
    for _ in 0..3 {
        let near: Vec<usize> =
            (0..times.len()).filter(|&i| (times[i] - smooth[i]).abs() <= reach).collect();
        let mean = |value: &dyn Fn(usize) -> f64| {
            near.iter().map(|&i| value(i)).sum::<f64>() / near.len() as f64
        };
        for axis in (0..3).filter(|&axis| !wraps(axis)) {
            let (middle, offset) = (mean(&|i| rows[i][axis]), mean(&|i| times[i] - smooth[i]));
            let spread = mean(&|i| (rows[i][axis] - middle).powi(2));
            let slope =
                mean(&|i| (rows[i][axis] - middle) * (times[i] - smooth[i] - offset)) / spread;
            let slope =
                if spread > 1e-12 * middle * middle && slope.is_finite() { slope } else { 0.0 };
            smooth
                .iter_mut()
                .zip(rows)
                .for_each(|(time, row)| *time += offset + slope * (row[axis] - middle));
        }
        reach = 5.0
            * quantile(times.iter().zip(&smooth).map(|(a, b)| (a - b).abs()), 0.5).unwrap_or(0.0);
    }
    smooth
}

impl Drift {
    /// The term, unless the scan has phase and time is a smooth function of place, as on a plane that
    /// is read line by line in one direction.
    pub fn of(run: &Run<'_>) -> Option<Self> {
        let smooth_times = smooth_times(run);
        let is_rough = run
            .times()
            .iter()
            .zip(&smooth_times)
            .any(|(a, b)| (a - b).abs() > 4.0 / smooth_times.len() as f64);
        (is_rough || !run.has_phase).then_some(Self)
    }

    /// Multiplies each reading by the exponential of a function of its time, which runs from −1 to 1.
    pub fn impose(run: &Run<'_>, logarithm: impl Fn(f64) -> Complex, values: &mut [Complex]) {
        values
            .iter_mut()
            .enumerate()
            .for_each(|(reading, value)| *value *= logarithm(run.time(reading)).exp());
    }
}

impl Term for Drift {
    fn cause(&self) -> Cause {
        Cause::Drift
    }

    fn parts(&self, run: &Run<'_>) -> Vec<Part> {
        // Every shape has the same RMS over time, shared evenly among its degrees.
        let shape = |rms: Complex, last: usize| {
            let of_degree = |degree: usize| {
                rms * f64::from(degree <= last) * ((2 * degree + 1) as f64 / last as f64).sqrt()
            };
            (1..=COUNT).map(of_degree).collect()
        };
        let part = |rms: Complex| Part { shapes: DEGREES.map(|last| shape(rms, last)).into() };
        let phase = run.has_phase.then(|| part(Complex::new(0.0, 0.25)));
        phase.into_iter().chain([part(Complex::new(0.1, 0.0))]).collect()
    }

    /// From the lowest to the highest. A high degree is loose at the ends, so they are left out of it.
    fn quantities(&self, _: &Run<'_>, coefficients: &[Complex]) -> Vec<Quantity> {
        let span = |part: fn(Complex) -> f64| {
            let end = if coefficients[3..].iter().any(|&c| part(c) != 0.0) { 0.8 } else { 1.0 };
            let (low, high) = range(
                (-50..=50).map(|step| part(series(coefficients, end * f64::from(step) / 50.0))),
            );
            high - low
        };
        vec![
            Quantity::angle("phase", span(|c| c.im), "the phase drifted {}"),
            Quantity::level("gain", span(|c| c.re).exp(), "the gain drifted {}"),
        ]
    }

    fn distort(&self, run: &Run<'_>, coefficients: &[Complex], values: &mut [Complex]) {
        Self::impose(run, |time| series(used(coefficients), time), values);
    }
}

fn used(coefficients: &[Complex]) -> &[Complex] {
    &coefficients[..coefficients.iter().rposition(|&c| c != ZERO).map_or(0, |last| last + 1)]
}
