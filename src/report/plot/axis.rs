//! The range and the ticks of a chart's axis.

use super::chart::{Chart, Mark};
use super::lettering::tick;
use crate::numeric::range;

/// A linear axis over values or their logarithms.
#[derive(Clone, Copy)]
pub(super) struct AxisScale {
    low: f64,
    high: f64,
    logarithmic: bool,
}

impl AxisScale {
    pub fn of(chart: &Chart, axis: usize) -> Self {
        let logarithmic = chart.logarithmic[axis];
        let warp = |value: f64| if logarithmic { value.log10() } else { value };
        let values = chart.series.iter().flat_map(|series| {
            let errors = series.errors.iter().chain(std::iter::repeat(&0.0));
            series.points.iter().zip(errors).flat_map(|(&(x, y), error)| {
                if axis == 0 { [x; 3] } else { [y - error, y, y + error] }
            })
        });
        let [from, to] = chart.ranges[axis].map(|end| end.map(warp));
        let (low, high) = range(values.map(warp).filter(|value| value.is_finite()));
        let (low, high) = (from.unwrap_or(low), to.unwrap_or(high));
        let dotted = chart.series.iter().any(|own| matches!(own.mark, Mark::Dots | Mark::Stems));
        let margin = (high - low) * if axis == 1 || dotted { 0.04 } else { 0.0 };
        let (low, high) = (from.unwrap_or(low - margin), to.unwrap_or(high + margin));
        let (low, high) = match high - low {
            span if !span.is_finite() => (0.0, 1.0),
            span if span <= 1e-9 * low.abs() => (low - 1.0, low + 1.0),
            _ => (low, high),
        };
        Self { low, high, logarithmic }
    }

    pub fn between(low: f64, high: f64) -> Self {
        Self { low, high, logarithmic: false }
    }

    /// Where a value lies, from 0 at the lower end to 1 at the upper.
    pub fn share(self, value: f64) -> f64 {
        (if self.logarithmic { value.log10() } else { value } - self.low) / (self.high - self.low)
    }

    /// A value to a thousandth of the range or better.
    pub fn reading(self, value: f64) -> String {
        let places = (3.0 - (self.high - self.low).log10().floor()).clamp(0.0, 12.0) as usize;
        if self.logarithmic { format!("{value:.3e}") } else { format!("{value:.places$}") }
    }

    /// The share and the label of each tick: as many as have the `room` that their labels need, on an
    /// axis of this length.
    pub fn ticks_within(self, length: f64, room: impl Fn(&str) -> f64) -> Vec<(f64, String)> {
        let fit = |ticks: &Vec<(f64, String)>| {
            let apart =
                |[a, b]: &[(f64, String); 2]| 2.0 * length * (b.0 - a.0) >= room(&a.1) + room(&b.1);
            ticks.len() > 1 && ticks.array_windows().all(apart)
        };
        let mut each = (3..=10).rev().map(|most| self.ticks(f64::from(most)));
        each.find(fit).unwrap_or_else(|| self.ticks(5.0).into_iter().step_by(2).collect())
    }

    fn ticks(self, most: f64) -> Vec<(f64, String)> {
        let label = |value: f64| match self.logarithmic {
            true if self.high - self.low >= 2.5 && (self.low < -3.5 || self.high > 5.0) => {
                format!("1e{}", tick(value))
            }
            true => tick(format!("{:.3e}", 10f64.powf(value)).parse().unwrap_or(0.0)),
            false => tick(value),
        };
        let marked = self.round_values(most).into_iter();
        marked.map(|value| ((value - self.low) / (self.high - self.low), label(value))).collect()
    }

    fn round_values(self, most: f64) -> Vec<f64> {
        let span = self.high - self.low;
        let inside =
            |value: &f64| (self.low - 1e-9 * span..=self.high + 1e-9 * span).contains(value);
        if self.logarithmic && span < 0.25 * most.max(4.0) {
            let decades = self.low.floor() as i32..=self.high.ceil() as i32;
            return decades
                .flat_map(|decade| [1f64, 2.0, 5.0].map(|m| f64::from(decade) + m.log10()))
                .filter(inside)
                .collect();
        }
        let least = if self.logarithmic { (span / most).max(1.0) } else { span / most };
        let decade = 10f64.powf(least.log10().floor());
        // Whole and half turns are marked in the steps that angles are read in.
        let turns = [(180.0, [30.0, 45.0, 90.0]), (360.0, [60.0, 90.0, 180.0])];
        let steps = turns.into_iter().find(|(turn, _)| (span - turn).abs() < 2.0);
        let angular = steps.and_then(|(_, steps)| steps.into_iter().find(|&step| step >= least));
        let step = angular
            .or([1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|&step| step >= least))
            .unwrap_or(10.0 * decade);
        ((self.low / step).floor() as i64..=(self.high / step).ceil() as i64)
            .map(|i| i as f64 * step)
            .filter(inside)
            .collect()
    }
}
